"""What Quarto runs before and after it renders, in nbdev's copy of nbs/.

_quarto.yml names these steps, so nbdev's commands and dev.py both take them.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from tools import NOTEBOOKS, ROOT
from tools.readme import write_readme
from tools.reference import write_reference
from tools.slides import slides_link, write_slides

KATEX_ONLINE = re.compile(r"https://cdn\.jsdelivr\.net/npm/katex@[^/]+/dist")
KATEX_FOLDERS = [
    ROOT / "node_modules/katex/dist",
    Path("/usr/share/javascript/katex"),
]
# Quarto adds these for widgets beside any HTML output. Ours are plain tables.
WIDGET_SCRIPTS = re.compile(
    r'<script src="https:[^"]*/(?:jquery|require)\.min\.js"[^>]*></script>'
    r"|<script[^>]*>define\('jquery'.*?</script>"
)
TITLE_BLOCK = re.compile(r'(?s)<header id="title-block-header".*?(?=</header>)')
DOWNLOAD = (
    '<p class="download"><a href="{}" download>'
    '<i class="bi bi-download"></i> Download this notebook</a></p>\n'
)


def relative(target: Path, page: Path) -> str:
    return Path(os.path.relpath(target, page.parent)).as_posix()


def bundle_katex(site: Path, pages: list[Path]) -> None:
    """Point the pages at a copy of KaTeX, so that they need no network."""
    source = next(filter(Path.is_dir, KATEX_FOLDERS), None)
    if source is None:
        print("KaTeX is not installed: the pages will load it from the web.")
        return
    copy = site / "site_libs/katex"
    shutil.copytree(source, copy, dirs_exist_ok=True)
    for page in pages:
        text = KATEX_ONLINE.sub(relative(copy, page), page.read_text("utf-8"))
        page.write_text(text, "utf-8")


def offer_download(site: Path, page: Path) -> None:
    """Link a page to its notebook as written, with the cells the page hides."""
    name = page.relative_to(site).with_suffix(".ipynb")
    text = page.read_text("utf-8")
    if not (NOTEBOOKS / name).exists() or 'class="download"' in text:
        return
    copy = site / "notebooks" / name
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(NOTEBOOKS / name, copy)
    link = DOWNLOAD.format(relative(copy, page)) + slides_link(NOTEBOOKS / name)
    page.write_text(TITLE_BLOCK.sub(rf"\g<0>{link}", text, count=1), "utf-8")


def replace_readme(rendered: Path) -> None:
    """Have nbdev-readme deliver the README that `dev.py export` writes."""
    write_readme()
    shutil.copy(ROOT / "README.md", rendered)
    shutil.rmtree(rendered.with_name("index_files"), ignore_errors=True)


def before() -> None:
    write_reference(Path("reference"))
    write_slides(Path("slides"))


def after() -> None:
    site = Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"]).resolve()
    names = os.environ["QUARTO_PROJECT_OUTPUT_FILES"].splitlines()
    outputs = [Path(name).resolve() for name in names]
    for path in outputs:
        if path.name == "README.md":
            replace_readme(path)
    if pages := [path for path in outputs if path.suffix == ".html"]:
        bundle_katex(site, pages)
    for page in pages:
        text = WIDGET_SCRIPTS.sub("", page.read_text("utf-8"))
        page.write_text(text, "utf-8")
        offer_download(site, page)


if __name__ == "__main__":
    {"before": before, "after": after}[sys.argv[1]]()
