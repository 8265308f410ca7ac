"""Each lesson has its parts, and a student's copy has no solutions."""

import re
import subprocess
import sys

import nbformat
import pytest
from fastcore.nbio import read_nb

from tools import ROOT
from tools.solutions import COLLAPSED, COURSE, solutions

LESSONS = sorted(set(COURSE.glob("*.ipynb")) - {COURSE / "lecturers.ipynb"})
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda p: p.stem)


def run(*command):
    return subprocess.run(
        [sys.executable, "-m", *command],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )


def text_of(cells):
    return "\n".join(cell.source for cell in cells)


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    done = run("tools.students", folder)
    assert done.returncode == 0, done.stderr
    return folder


@each_lesson
def test_a_lesson_has_its_parts(path):
    cells = read_nb(path).cells
    text, spans = text_of(cells), list(solutions(cells))
    assert "## Aims" in text and "## Worked example" in text
    outputs = [o for cell in cells for o in cell.get("outputs", [])]
    assert sum("image/png" in o.get("data", {}) for o in outputs) >= 2
    assert len(re.findall("(?m)^### Exercise", text)) == len(spans) >= 3
    for span in spans:
        assert cells[span.start].metadata[COLLAPSED]
        assert "assert" in text_of(cells[span])
        assert "## Exercise" not in text_of(cells[span])


@each_lesson
def test_a_copy_has_the_exercises_and_no_solution(path, copies):
    copy = nbformat.read(copies / path.name, as_version=4)
    nbformat.validate(copy)
    cells, text = read_nb(path).cells, text_of(copy.cells)
    spans = list(solutions(cells))
    assert text.count("### Exercise") == len(spans)
    assert text.count("# Your solution") == len(spans)
    solved = {c.id for span in spans for c in cells[span][1:]}
    assert not solved & {cell.id for cell in copy.cells}
    for target in re.findall(r"\]\(([^)#]+\.ipynb)", text):
        assert (copies / target).exists()


def test_copies_use_no_name_that_only_a_solution_defines(copies):
    assert len(list(copies.iterdir())) == 6
    done = run("ruff", "check", "--isolated", "--select=F821", copies)
    assert done.returncode == 0, done.stdout


def test_a_students_work_is_not_overwritten(copies):
    done = run("tools.students", copies)
    assert done.returncode == 2
    assert "exists" in done.stderr
