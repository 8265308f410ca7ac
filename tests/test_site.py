"""The built site, as headless Chromium shows it without a network.

Run `python3 dev.py site`, then `python3 dev.py test -m site`.
"""

import shutil
import threading
from urllib.parse import unquote, urldefrag

import pytest
from fastcore.nbio import read_nb
from nbdev.doclinks import nbglob
from playwright.sync_api import expect, sync_playwright

from tools import NOTEBOOKS
from tools.site import SITE, local_server

pytestmark = pytest.mark.site

PAGES = {
    path.relative_to(NOTEBOOKS).with_suffix(".html").as_posix(): path
    for path in sorted(nbglob(NOTEBOOKS, as_path=True))
}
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
    links: all("a[href]").map(a => a.href),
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
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, root):
    """A tab that can reach only the site, and must load all it asks for."""
    page, failed = browser.new_page(), []
    page.route(lambda url: not url.startswith(root), lambda r: r.abort())
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.on("response", lambda r: r.ok or failed.append(r.url))
    page.on("pageerror", lambda error: failed.append(str(error)))
    yield page
    page.wait_for_load_state()
    seen = [url for url in failed if not url.endswith("favicon.ico")]
    page.close()
    assert not seen


def stored_figures(notebook):
    return sum(
        "image/png" in output.get("data", {})
        for cell in read_nb(notebook).cells
        if not cell.has_directive("hide")
        for output in cell.get("outputs", [])
    )


def leads_somewhere(url):
    path, anchor = urldefrag(unquote(url))
    file = SITE / (path or "index.html")
    if not file.is_file():
        return False
    return not anchor or f'id="{anchor}"' in file.read_text("utf-8")


def faults(page, root):
    page.evaluate("document.fonts.ready")
    found = page.evaluate(INSPECT)
    inside = {u.removeprefix(root) for u in found["links"] if root in u}
    broken = sorted(url for url in inside if not leads_somewhere(url))
    every = found["faults"] | {"broken link": broken}
    return {k: v for k, v in every.items() if v}, found["figures"]


@pytest.mark.parametrize("name", PAGES)
def test_page(name, page, root):
    page.goto(root + name)
    assert faults(page, root) == ({}, stored_figures(PAGES[name]))


def test_planted_faults_are_found(page, root):
    page.goto(root + "papers/whang.html")
    page.evaluate(
        r"""() => {
          const main = document.querySelector("main");
          main.insertAdjacentHTML("beforeend", `<a href="#absent">a</a><img>
            <span class="math">x</span> $y$ <p id="bad"></p><p id="wide"></p>`);
          katex.render("\\nosuch", bad, {throwOnError: false});
          katex.render("x+".repeat(200), wide, {displayMode: true});
        }"""
    )
    assert len(faults(page, root)[0]) == 7


@pytest.mark.parametrize(
    ("query", "target"),
    [("put-call parity", "tutorials/options"), ("npcmstest", "guide/from_np")],
)
def test_search_leads_to_the_page(query, target, page, root):
    page.goto(root + "papers/whang.html")
    page.get_by_placeholder("Search").fill(query)
    hits = page.locator(f".smalldocs-search-results a[href*='{target}']")
    hits.first.click()
    page.wait_for_url(f"{root}{target}.html*")
    expect(page.locator("main")).to_contain_text(query, ignore_case=True)


def test_a_solution_is_folded_until_asked_for(page, root):
    page.goto(root + "course/reset.html")
    box = page.locator(".callout-tip").first
    code = box.locator("pre").first
    expect(code).to_be_hidden()
    box.locator(".callout-header").click()
    expect(code).to_be_visible()
