"""Each lesson has its parts, and its slides and copies have no solutions."""

import re
import subprocess
import sys

import nbformat
import pytest
from fastcore.nbio import read_nb

from tools import ROOT
from tools.slides import THEOREM, Deck
from tools.solutions import COLLAPSED, lessons, solutions

each_lesson = pytest.mark.parametrize("path", lessons(), ids=lambda p: p.stem)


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
def test_a_lesson_states_a_theorem_and_links_to_a_derivation(path):
    cells = read_nb(path).cells
    _, _, section = text_of(cells).partition("## Assumptions and main theorem")
    section = section.partition("\n## ")[0]
    assert "\n1. " in section and "\n**Theorem 1 (" in section
    assert re.search(r"\]\(\.\./(papers|diagnosis)/", section)


@each_lesson
def test_slides_have_the_figures_and_theorems_and_no_solution(path):
    cells, deck = read_nb(path).cells, Deck(path)
    text, titles = deck.markdown(), [slide.title for slide in deck.slides]
    spans = list(solutions(cells))
    assert sum(title.startswith("Exercise") for title in titles) == len(spans)
    for span in spans:
        assert not any(cell.source[-80:] in text for cell in cells[span])
        del cells[span]
    outputs = [o for cell in cells for o in cell.get("outputs", [])]
    figures = sum("image/png" in o.get("data", {}) for o in outputs)
    assert text.count("data:image/png") == figures
    theorems = [m[1] for cell in cells if (m := THEOREM.match(cell.source))]
    assert {"Aims", "Assumptions", "Summary", *theorems} <= set(titles)
    assert "<!--" not in text


def test_marks_choose_what_a_slide_shows(tmp_path):
    def deck(*sources):
        cells = map(nbformat.v4.new_markdown_cell, ["# 1. A\n\n> B", *sources])
        notebook = nbformat.v4.new_notebook(cells=list(cells))
        nbformat.write(notebook, tmp_path / "a.ipynb")
        return Deck(tmp_path / "a.ipynb")

    (slide,) = deck(
        "## Part\n\nBefore.\n\n<!-- slide: Title -->\n\nSo\n\n$$x$$\n\nholds.",
        "Aside.\n\n<!-- slide -->\n\n[A](#a), [B](b.ipynb). <!-- notes -->Cut.",
    ).slides
    links = "[A](../course/a.ipynb#a), [B](../course/b.ipynb)."
    assert slide.blocks == ["So\n\n$$x$$\n\nholds.", links]
    assert (slide.title, slide.notes) == (
        "Title",
        ["Before.", "Aside.", "Cut."],
    )
    with pytest.raises(ValueError, match="no text follows"):
        deck("<!-- slide -->")


@each_lesson
def test_a_copy_has_the_exercises_and_no_solution(path, copies):
    copy = nbformat.read(copies / path.name, as_version=4)
    nbformat.validate(copy)
    cells, text = read_nb(path).cells, text_of(copy.cells)
    spans = list(solutions(cells))
    assert text.count("### Exercise") == len(spans)
    assert text.count("# Your solution") == len(spans)
    assert "<!--" not in text and "#|" not in text
    solved = {c.id for span in spans for c in cells[span][1:]}
    assert not solved & {cell.id for cell in copy.cells}
    for target in re.findall(r"\]\(([^)#]+\.ipynb)", text):
        assert (copies / target).exists()


def test_copies_use_no_name_that_only_a_solution_defines(copies):
    assert len(list(copies.iterdir())) == 7
    done = run("ruff", "check", "--isolated", "--select=F821", copies)
    assert done.returncode == 0, done.stdout


def test_a_students_work_is_not_overwritten(copies):
    done = run("tools.students", copies)
    assert done.returncode == 2
    assert "exists" in done.stderr
