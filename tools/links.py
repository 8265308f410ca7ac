"""An nbdev processor that links names in backticks to their definitions.

nbdev's own links need the address of a published site. These are relative, so
they work from disk and the strict build checks them.
"""

import os
import re
import runpy
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from tools import LIBRARY, NOTEBOOKS

FENCED = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)
# Headings and links are matched so that the code inside them is passed over.
CODE_SPAN = re.compile(
    r"^#.*|\[[^\]\n]*\]\([^)\n]*\)|`(?P<code>[^`\n]+)`", re.MULTILINE
)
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


class AddLinks:
    def __init__(self, nb: Any) -> None:
        self.path = Path(nb.path_).resolve()

    def __call__(self, cell: Any) -> None:
        if cell.cell_type == "markdown":
            cell.source = rewrite_prose(cell.source, CODE_SPAN, self.link)

    def link(self, span: re.Match[str]) -> str:
        code = span["code"] or ""
        name = NAME.fullmatch(code)
        # A plain word, such as `kernel`, is more often an argument.
        if not name or (code.isalpha() and code.islower()):
            return span[0]
        notebook = definitions().get(name[1])
        if notebook is None or notebook == self.path:
            return span[0]
        target = Path(os.path.relpath(notebook, self.path.parent)).as_posix()
        return f"[{span[0]}]({target}#{name[1].lower()})"
