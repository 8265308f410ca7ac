"""Write copies of the lessons without their solutions."""

import argparse
import re
from pathlib import Path
from typing import Any

from fastcore.nbio import mk_cell, read_nb, write_nb

from tools.links import rewrite_prose
from tools.slides import without_marks
from tools.solutions import COURSE, solutions

# A link to a page outside the course, which students will not have.
OUTSIDE_LINK = re.compile(r"\[([^\]]*)\]\((?:\.\./|lecturers\.)[^)]*\)")


def student_copy(path: Path) -> Any:
    """A lesson with an empty cell for each solution, or None if it has none."""
    notebook = read_nb(path)
    spans = list(solutions(notebook.cells))
    for span in spans:
        blank = mk_cell("# Your solution", id=notebook.cells[span.start].id)
        notebook.cells[span] = [blank]
    notebook.cells = [c for c in notebook.cells if not c.has_directive("hide")]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = rewrite_prose(
                without_marks(cell.source), OUTSIDE_LINK, lambda link: link[1]
            )
        else:
            cell.remove_directives()
    return notebook if spans else None


def main() -> None:
    parser = argparse.ArgumentParser("dev.py students", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("students")
    )
    folder = parser.parse_args().folder
    copies = {
        folder / path.name: copy
        for path in sorted(COURSE.glob("*.ipynb"))
        if (copy := student_copy(path))
    }
    if taken := [path for path in copies if path.exists()]:
        parser.error(f"{taken[0]} exists. Remove it, or name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, copy in copies.items():
            write_nb(copy, path)
    except OSError as error:
        parser.error(f"cannot write in {folder}: {error.strerror}")
    print(f"Wrote {len(copies)} lessons without solutions in {folder}")


if __name__ == "__main__":
    main()
