"""The built site, as headless Chromium shows it without a network.

Run `python3 dev.py site`, then `python3 dev.py test -m site`.
"""

import shutil
import threading
from pathlib import Path

import pytest
from fastcore.nbio import read_nb
from playwright.sync_api import expect, sync_playwright

from tools import NOTEBOOKS
from tools.site import SITE, broken_links, local_server, source_pages
from tools.solutions import lessons

pytestmark = pytest.mark.site

PAGES = {
    Path(name).with_suffix(".html").as_posix(): NOTEBOOKS / name
    for name in sorted(source_pages())
}
# Playwright's own way to block requests would turn off the browser's cache.
OFFLINE = [
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 375, "height": 800}
# What a reader would see as wrong, with everything unfolded.
INSPECT = r"""() => {
  const all = query => [...document.querySelectorAll(query)];
  const say = nodes => nodes.map(node => node.textContent.slice(0, 80));
  all("details").forEach(box => box.open = true);
  all(".callout-collapse").forEach(box => box.classList.add("show"));
  const prose = document.querySelector("main").cloneNode(true);
  prose.querySelectorAll("pre, code, .katex, .cell-output table, style")
    .forEach(node => node.remove());
  const images = all("main img");
  const where = bad => images.flatMap((image, at) => bad(image) ? [at] : []);
  return {
    figures: images.length,
    faults: {
      "formula with an error": say(all(".katex-error, .katex [mathcolor]")),
      "formula not rendered": say(all(".math:not(:has(.katex))")),
      "markup in the prose": prose.textContent.match(
        /.{0,30}(\$|\\[a-zA-Z(\[]|:::|#\||\]\(|\*\*\w).{0,30}/g) || [],
      "formula too wide": say(all(".katex-display")
        .filter(box => box.scrollWidth > box.clientWidth + 2)),
      "figure not loaded": where(image => !image.naturalWidth),
      "figure not described": where(image => !image.alt),
    },
  };
}"""
# The first elements that reach beyond the screen and do not scroll.
TOO_WIDE = """() => {
  const {scrollWidth, clientWidth} = document.documentElement;
  if (scrollWidth <= clientWidth) return [];
  const scrolls = node => node && (
    getComputedStyle(node).overflowX != "visible" || scrolls(node.parentElement)
  );
  const wide = [...document.querySelectorAll("main *")].filter(node =>
    node.getBoundingClientRect().right > clientWidth
    && !scrolls(node.parentElement));
  return [scrollWidth, ...wide.slice(0, 3).map(n => n.outerHTML.slice(0, 80))];
}"""


@pytest.fixture(scope="module")
def root():
    assert SITE.is_dir(), "Build the site first: python3 dev.py site"
    with local_server(0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    names = "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, as with `apt-get install chromium`."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for every test, and a list of what it fails to load or run."""
    page, failed = browser.new_page(), []
    page.on("requestfailed", lambda r: cancelled(r) or failed.append(r.url))
    page.on("response", lambda r: r.status < 400 or failed.append(r.url))
    page.on("pageerror", lambda error: failed.append(str(error)))
    return page, failed


def cancelled(request):
    """Whether the tab only left the page before this request was answered."""
    return request.failure == "net::ERR_ABORTED"


@pytest.fixture
def page(tab):
    """A tab that can reach only the site, and must load all it asks for."""
    page, failed = tab
    failed.clear()
    page.set_viewport_size(DESKTOP)
    yield page
    page.wait_for_load_state()
    assert not [url for url in failed if not url.endswith("favicon.ico")]


def stored_figures(notebook):
    if notebook.suffix != ".ipynb":
        return 0
    return sum(
        "image/png" in output.get("data", {})
        for cell in read_nb(notebook).cells
        if not cell.has_directive("hide")
        for output in cell.get("outputs", [])
    )


def faults(page):
    page.evaluate("document.fonts.ready")
    found = page.evaluate(INSPECT)
    page.set_viewport_size(PHONE)
    every = found["faults"] | {"wider than a phone": page.evaluate(TOO_WIDE)}
    return {k: v for k, v in every.items() if v}, found["figures"]


@pytest.mark.parametrize("name", PAGES)
def test_page(name, page, root):
    source = PAGES[name]
    page.goto(root + name)
    assert faults(page) == ({}, stored_figures(source))
    if source.suffix == ".ipynb":
        link = page.locator(".download a").get_attribute("href")
        assert (SITE / name).parent.joinpath(link).name == source.name


def test_no_link_or_reference_is_broken(root):
    assert broken_links(SITE) == []


def test_planted_links_are_found(tmp_path):
    (tmp_path / "a.html").write_text('<p id="here">')
    (tmp_path / "index.html").write_text(
        '<a href="a.html#here"><a href="./"><a href="https://example.org">'
        '<a href="a.html#absent"><a class="x" href="b.ipynb"><img src="c.png">'
        '<a href="/a.html"><strong>?@eq-1</strong><strong>whang2000?</strong>'
    )
    found = [problem.split()[-1] for problem in broken_links(tmp_path)]
    links = ["/a.html", "a.html#absent", "b.ipynb", "c.png"]
    assert found == [*links, "?@eq-1", "whang2000?"]


def test_planted_faults_are_found(page, root):
    page.goto(root + "papers/whang.html")
    page.evaluate(
        r"""() => {
          const main = document.querySelector("main");
          main.insertAdjacentHTML("beforeend", `<img><hr style="width: 50em">
            <span class="math">x</span> $y$ <p id="bad"></p><p id="wide"></p>`);
          katex.render("\\nosuch", bad, {throwOnError: false});
          katex.render("x+".repeat(200), wide, {displayMode: true});
        }"""
    )
    assert len(faults(page)[0]) == 7


@pytest.mark.parametrize(
    ("query", "target"),
    [("npcmstest", "guide/from_np"), ("SpecTestWarning", "reference/SpecTest")],
)
def test_search_leads_to_the_page(query, target, page, root):
    page.goto(root + "papers/whang.html")
    page.locator("#quarto-search button").click()
    page.locator(".aa-Input").fill(query)
    page.locator(f".aa-Item a[href*='{target}']").first.click()
    page.wait_for_url(f"{root}{target}*")
    expect(page.locator("main")).to_contain_text(query, ignore_case=True)


def test_the_top_navigation_leads_to_a_docstring(page, root):
    page.goto(root + "index.html")
    page.locator(".navbar").get_by_role("link", name="Reference").click()
    page.wait_for_url("**/guide/reference.html")
    page.locator("main").get_by_role("link", name="check").first.click()
    expect(page.locator("#parameters")).to_contain_text("n_resamples")


def test_a_download_is_the_notebook_as_written(page, root):
    page.goto(root + "papers/whang.html")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this notebook").click()
    notebook = NOTEBOOKS / "papers/whang.ipynb"
    assert download.value.path().read_bytes() == notebook.read_bytes()


def test_the_compatibility_tables_are_whole(page, root):
    page.goto(root + "compatibility.html")
    hidden = page.locator(".cell-output").evaluate_all(
        "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
    )
    assert hidden and not any(hidden)


def test_a_solution_is_folded_until_asked_for(page, root):
    page.goto(root + "course/reset.html")
    box = page.locator(".callout-tip").first
    code = box.locator("pre").first
    expect(code).to_be_hidden()
    box.locator(".callout-header").click()
    expect(code).to_be_visible()


@pytest.mark.parametrize("lesson", [path.stem for path in lessons()])
def test_a_lesson_leads_to_its_slides(lesson, page, root):
    page.goto(f"{root}course/{lesson}.html")
    page.locator(".slides-link a").click()
    page.wait_for_url(f"{root}slides/{lesson}.html*")
    page.wait_for_function("window.Reveal?.isReady()")
    assert page.locator(".katex").count()
    assert not page.locator(
        ".katex-error, .slide > p .math:not(:has(.katex))"
    ).count()
