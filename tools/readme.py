"""Write README.md from nbs/index.ipynb and its stored outputs."""

import base64
import posixpath
import re
import shutil
from collections.abc import Iterator
from typing import Any

from fastcore.nbio import read_nb

from tools import NOTEBOOKS, ROOT
from tools.links import rewrite_prose

FIGURES = ROOT / "README_files"
NOTICE = "<!-- Written from nbs/index.ipynb by `python3 dev.py export`. -->"
# The target of a link that has no scheme and is not an anchor on this page.
RELATIVE_LINK = re.compile(r"(?<=\]\()(?![a-z]+:|#)[^)\s]+")


def from_root(link: re.Match[str]) -> str:
    """A link written in nbs/, as seen from the top of the repository."""
    target = re.sub(r"\.html(?=#|$)", ".ipynb", link[0].lstrip("/"))
    return posixpath.normpath(f"{NOTEBOOKS.name}/{target}")


def fenced(text: str, language: str) -> str:
    lines = [line.rstrip() for line in text.strip("\n").splitlines()]
    return "\n".join([f"```{language}", *lines, "```"])


def save_figure(png: str, description: str) -> str:
    """Write the next figure's file and return the Markdown that shows it."""
    FIGURES.mkdir(exist_ok=True)
    path = FIGURES / f"figure-{len(list(FIGURES.iterdir())) + 1}.png"
    path.write_bytes(base64.b64decode(png))
    return f"![{description}]({path.relative_to(ROOT).as_posix()})"


def output_blocks(cell: Any) -> Iterator[str]:
    for output in cell.outputs:
        data = output.get("data", {})
        if output.get("name") == "stdout":
            yield fenced("".join(output["text"]), "text")
        elif "image/png" in data:
            description = cell.directive("fig-alt", "Figure").strip("\"'")
            yield save_figure("".join(data["image/png"]), description)
        elif "text/markdown" in data:
            yield "".join(data["text/markdown"])
        elif "text/plain" in data:
            yield fenced("".join(data["text/plain"]), "text")


def cell_blocks(cell: Any) -> Iterator[str]:
    """What a reader sees of one cell, as blocks of Markdown."""
    directives = cell.directives
    if "hide" in directives or directives.get("include") == "false":
        return
    if cell.cell_type == "markdown":
        yield rewrite_prose(cell.source, RELATIVE_LINK, from_root)
    elif cell.cell_type == "code":
        if directives.get("output") == "false":
            cell.outputs = []
        outputs = list(output_blocks(cell))
        cell.remove_directives()
        if cell.source.strip() and directives.get("echo") != "false":
            yield fenced(cell.source, "python")
        yield from outputs


def write_readme() -> None:
    cells = read_nb(NOTEBOOKS / "index.ipynb").cells
    shutil.rmtree(FIGURES, ignore_errors=True)
    blocks = [block.strip() for cell in cells for block in cell_blocks(cell)]
    text = "\n\n".join([NOTICE, *blocks]) + "\n"
    (ROOT / "README.md").write_text(text, "utf-8", newline="\n")
