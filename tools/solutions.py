"""Find the solutions in a lesson, and fold them on the site and in Jupyter."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from fastcore.nbio import mk_cell, read_nb, write_nb

from tools import NOTEBOOKS

COURSE = NOTEBOOKS / "course"
HEADING = "#### Solution"
COLLAPSED = "jp-MarkdownHeadingCollapsed"


def lessons() -> list[Path]:
    return sorted(set(COURSE.glob("*.ipynb")) - {COURSE / "lecturers.ipynb"})


def solutions(cells: Sequence[Any]) -> Iterator[slice]:
    """Each solution: from its heading to the next one. The last comes first."""
    end = len(cells)
    for at in reversed(range(end)):
        if cells[at].cell_type == "markdown" and cells[at].source[:1] == "#":
            if cells[at].source.strip() == HEADING:
                yield slice(at, end)
            end = at


def collapse_for_jupyter() -> None:
    """Have JupyterLab open each lesson with its solutions folded."""
    for path in COURSE.glob("*.ipynb"):
        notebook = read_nb(path)
        for span in solutions(notebook.cells):
            notebook.cells[span.start].metadata[COLLAPSED] = True
        write_nb(notebook, path)


class FoldSolutions:
    """An nbdev processor that puts each solution in a folded box."""

    def __init__(self, nb: Any) -> None:
        self.nb = nb

    def begin(self) -> None:
        cells = self.nb.cells
        opening = '::: {.callout-tip collapse="true" title="Solution"}'
        for span in list(solutions(cells)):
            cells.insert(span.stop, mk_cell(":::", "markdown"))
            cells[span.start] = mk_cell(opening, "markdown")
