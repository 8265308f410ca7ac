"""Run notebooks from top to bottom and store their outputs."""

import argparse
import contextlib
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from execnb.shell import CaptureShell
from fastcore.nbio import read_nb, write_nb
from nbdev.clean import clean_nb

from tools.solutions import COLLAPSED


def execute(path: Path, slow: bool) -> str | None:
    """Run one notebook and save it, or leave it as it was and say why."""
    notebook = read_nb(path)
    shell = CaptureShell(mpl_format="png")
    for cell in notebook.cells:
        if cell.cell_type != "code" or cell.directive("eval") == "false":
            continue
        if cell.has_directive("slow") and not slow:
            continue
        with contextlib.chdir(path.parent):
            shell.cell(cell)
        if shell.exc:
            trace = "".join(traceback.format_exception(shell.exc))
            return f"{path} failed in this cell:\n\n{cell.source}\n\n{trace}"
        # Progress bars and warnings, which quote local paths, go to stderr.
        cell.outputs = [o for o in cell.outputs if o.get("name") != "stderr"]
    clean_nb(notebook, allowed_cell_metadata_keys=[COLLAPSED])
    write_nb(notebook, path)
    return None


def main() -> None:
    parser = argparse.ArgumentParser("dev.py execute", description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")
    parser.add_argument(
        "--slow",
        action="store_true",
        help="run `slow` cells too; otherwise they keep their stored outputs",
    )
    args = parser.parse_args()
    for path in args.notebooks:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook")

    # A new process for each notebook, so that none sees another's state.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for path in args.notebooks:
            if failure := pool.submit(execute, path, args.slow).result():
                sys.exit(failure)
            print(f"Stored the outputs of {path}")


if __name__ == "__main__":
    main()
