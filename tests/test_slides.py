"""The lessons' slides, as headless Chromium shows them without a network.

Run `python3 dev.py site`, then `python3 dev.py test -m site -k slides`.
"""

import pytest
from test_site import browser, root  # noqa: F401

from tools.slides import Deck
from tools.solutions import lessons

pytestmark = pytest.mark.site

# What an audience would see as wrong on the current slide.
INSPECT = r"""() => {
  const slide = Reveal.getCurrentSlide();
  const all = query => [...slide.querySelectorAll(query)];
  const frame = slide.getBoundingClientRect();
  const outside = node => {
    const box = node.getBoundingClientRect();
    return box.bottom > frame.bottom + 2 || box.right > frame.right + 2
      || box.width > 0 && box.left < frame.left - 2;
  };
  const prose = slide.cloneNode(true);
  prose.querySelectorAll("pre, code, .katex, style").forEach(n => n.remove());
  const faults = {
    "overflows": all("p, li, pre, table, img, .base").some(outside)
      || all("pre, pre code").some(n => n.scrollWidth > n.clientWidth + 2),
    "formula not rendered": all(
      ".math:not(:has(.katex)), .katex-error, .katex [mathcolor]").length,
    "markup in the prose": /\$|\\[a-z]|:::|\]\(|\*\*/.test(prose.textContent),
    "figure missing": all("img").some(
      image => !(image.naturalWidth && image.alt && image.clientHeight > 200)),
  };
  const found = Object.keys(faults).filter(name => faults[name]);
  return found.map(name => `${slide.id}: ${name}`);
}"""
SETTLE = """async () => {
  const slide = Reveal.getCurrentSlide();
  await Promise.all([...slide.querySelectorAll("img")].map(i => i.decode()));
  slide.getBoundingClientRect();  // asks for the fonts
  await document.fonts.ready;
}"""


@pytest.fixture
def tab(browser, root):  # noqa: F811
    """A tab at the site, which can reach nothing else."""
    tab, outside = browser.new_page(base_url=root), []
    tab.route(
        lambda url: not url.startswith(root),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield tab
    tab.close()
    assert not outside


def faults(tab, number):
    tab.evaluate("number => Reveal.slide(number)", number)
    tab.evaluate(SETTLE)
    return tab.evaluate(INSPECT)


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_a_lesson_leads_to_its_slides(lesson, tab):
    tab.goto(f"course/{lesson.stem}.html", wait_until="networkidle")
    tab.locator(".slides-link a").click()
    tab.wait_for_function("window.Reveal?.isReady()")
    count = tab.evaluate("Reveal.getTotalSlides()")
    assert count == 1 + len(Deck(lesson).slides)
    assert tab.locator(".slide .katex").count()
    assert [fault for k in range(count) for fault in faults(tab, k)] == []


def test_faults_planted_in_slides_are_found(tab):
    tab.goto("slides/reset.html")
    tab.wait_for_function("window.Reveal?.isReady()")
    assert faults(tab, 1) == []
    tab.evaluate(
        """Reveal.getCurrentSlide().insertAdjacentHTML("beforeend",
          `<img><span class="math">x</span>` + "<p>$y$</p>".repeat(20))"""
    )
    assert len(tab.evaluate(INSPECT)) == 4
