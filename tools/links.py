"""An nbdev processor that links names in backticks to their definitions.

A public name leads to its page in the reference, and any other to its notebook.
nbdev's own links need the address of a published site. These are relative, so
they work from disk and the build checks them.
"""

import os
import re
import runpy
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from tools import LIBRARY, NOTEBOOKS

FENCED = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)
# Headings and links are matched so that the code inside them is passed over.
CODE_SPAN = re.compile(
    r"^#.*|\[[^\]\n]*\]\([^)\n]*\)|`(?P<code>[^`\n]+)`", re.MULTILINE
)
# A name that is linked by hand to its heading in a notebook.
LINKED_NAME = re.compile(r"\[`([\w.]+)`\]\([^)#]*\.ipynb#(\w+)\)")
NAME = re.compile(r"(?:st\.(?:datasets\.)?)?(\w+)(?:\(\))?")


def rewrite_prose(
    markdown: str,
    pattern: re.Pattern[str],
    replace: Callable[[re.Match[str]], str],
) -> str:
    """Replace the matches of `pattern` that lie outside fenced code."""
    parts = FENCED.split(markdown)
    parts[::2] = [pattern.sub(replace, part) for part in parts[::2]]
    return "".join(parts)


@cache
def definitions() -> dict[str, Path]:
    """The notebook of each public name that only one notebook defines."""
    index = runpy.run_path(str(LIBRARY / "_modidx.py"))["d"]["syms"]
    found = defaultdict(list)
    for module, symbols in index.items():
        for symbol, (page, _) in symbols.items():
            notebook = NOTEBOOKS / page.partition("#")[0]
            name = symbol.removeprefix(f"{module}.")
            found[name].append(notebook.with_suffix(".ipynb"))
    return {
        name: notebooks[0]
        for name, notebooks in found.items()
        if len(notebooks) == 1 and not name.startswith("_")
    }


@cache
def public_names() -> dict[str, Any]:
    """What `import spectest` offers, each of which has a reference page."""
    # The export uses this module before the library has been written.
    import spectest

    datasets = spectest.datasets
    return {name: getattr(spectest, name) for name in spectest.__all__} | {
        f"datasets.{name}": getattr(datasets, name) for name in datasets.__all__
    }


def reference_page(name: str) -> Path | None:
    for public in (name, f"datasets.{name}"):
        if public in public_names():
            return Path("reference", f"{public}.qmd")
    return None


def link(page: Path, span: re.Match[str]) -> str:
    """A span of `page`, linked if it names a definition on another page."""
    code, anchor, target = span["code"] or "", "", None
    if linked := LINKED_NAME.fullmatch(span[0]):
        if linked[1].lower().endswith(linked[2]):
            code, target = linked[1], reference_page(linked[1])
    # A plain word, such as `kernel`, is more often an argument.
    elif (name := NAME.fullmatch(code)) and not re.fullmatch("[a-z]+", code):
        target = reference_page(name[1])
        if target is None and (notebook := definitions().get(name[1])):
            target = notebook.relative_to(NOTEBOOKS)
            anchor = f"#{name[1].lower()}"
    if target is None or target == page:
        return span[0]
    path = Path(os.path.relpath(target.with_suffix(".html"), page.parent))
    return f"[`{code}`]({path.as_posix()}{anchor})"


def link_names(markdown: str, page: Path) -> str:
    """The text of `page`, a path within nbs/, with its names linked."""
    return rewrite_prose(markdown, CODE_SPAN, partial(link, page))


class AddLinks:
    def __init__(self, nb: Any) -> None:
        self.page = Path(nb.path_).resolve().relative_to(NOTEBOOKS)

    def __call__(self, cell: Any) -> None:
        if cell.cell_type == "markdown":
            cell.source = link_names(cell.source, self.page)
