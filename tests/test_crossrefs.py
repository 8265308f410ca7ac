"""The site links a page's own equations and theorems, and no others."""

import json
import re

import pytest
import yaml
from fastcore.nbio import mk_cell, new_nb
from nbdev.process import NBProcessor

from tools import NOTEBOOKS
from tools.crossrefs import (
    BIBLIOGRAPHY,
    LinkCitations,
    LinkEquations,
    LinkTheorems,
    works,
)

EQUATIONS = "$$a \\tag{1}$$\n\n$$\nb \\tag{A.2}\n$$"
THEOREM = "**Theorem 5 (The $n$ limit).** It holds.\n\n$$c$$\n"
PAGE = "../guide/bibliography.ipynb"


def processed(*texts):
    """The front matter and the cells of a page, after the processors."""
    notebook = new_nb([mk_cell("---\ntitle: A page\n---", "raw")])
    notebook.cells += [mk_cell(text, "markdown") for text in texts]
    notebook.path_ = str(NOTEBOOKS / "papers" / "page.ipynb")
    procs = [LinkCitations, LinkTheorems, LinkEquations]
    NBProcessor(nb=notebook, procs=procs, process=True)
    return [cell.source for cell in notebook.cells]


def test_equations_keep_their_tags():
    _, before, formulas = processed("By (1) and (A.2), not (3).", EQUATIONS)
    assert before == (
        "By [(1)](#equation-1) and [(A.2)](#equation-a-2), not (3)."
    )
    assert formulas == (
        "[]{#equation-1}$$a \\tag{1}$$\n\n[]{#equation-a-2}$$\nb \\tag{A.2}\n$$"
    )


def test_theorems_keep_their_numbers():
    front, theorem, lemma, _, prose = processed(
        THEOREM,
        "**Lemma A.1.** So does this.",
        "**Theorem 2.1.** And this.",
        "By Theorem 5(a), Lemma A.1 and Theorem 2.1. Not Theorem 2.",
    )
    assert (
        theorem == "::: {#thm-5}\n## The $n$ limit\n\nIt holds.\n\n$$c$$\n:::"
    )
    assert lemma == "::: {#lem-a-1}\nSo does this.\n:::"
    assert prose == (
        "By [@thm-5]\\(a), [@lem-a-1] and [@thm-2-1]. Not Theorem 2."
    )
    assert yaml.safe_load(front.strip("-")) == {
        "title": "A page",
        "crossref": {"thm-labels": "[5]{}[2.1]{}", "lem-labels": "[A.1]{}"},
    }


@pytest.mark.parametrize(
    "text",
    [
        "This is the paper's (1), and their equation (A.2).",
        "The paper's (7), (1) and (A.2) agree.",
        "See (1) and (A.2) of the paper, and (1) in [a lesson](a.ipynb).",
        "See (1) of lesson 2, or [that page](a.ipynb), equation (1).",
        "An AR(1) error, $O_p (1)$, $f$(1), `f (1)` and [see (1)](a.ipynb).",
        "```python\nx = (1)\n\n$$ \\tag{1} $$\n```",
        "## From (1) to Theorem 5",
        "Theorem 5 of Hall, Theorem 5(a) in the paper, and Hall's Theorem 5.",
        "Theorem 5.1, Theorem 50 and Smith (1990, Theorem 5).",
        "Wang and Whang (2000), Whang (1999) and [Whang (2000)](whang.ipynb).",
        "# Whang (2000)",
    ],
)
def test_other_mentions_are_left_alone(text):
    assert processed(EQUATIONS, THEOREM, text)[-1] == text


@pytest.mark.parametrize("text", [EQUATIONS, THEOREM])
def test_a_number_is_used_once(text):
    with pytest.raises(ValueError, match=r"page\.ipynb"):
        processed(text, text)


@pytest.mark.parametrize(
    ("citation", "key"),
    [
        ("Whang (2000)", "whang2000"),
        ("Robinson's (1988)", "robinson1988"),
        ("Hsiao, Li and Racine (2007)", "hsiao2007"),
        ("Pollard (1990, Theorem 5)", "pollard1990"),
        ("Brown, 1971", "brown1971"),
        ("van der Vaart and Wellner (1996)", "vandervaart1996"),
        ("Fan and Li (1996)", "fanli1996"),
    ],
)
def test_citations_lead_to_the_bibliography(citation, key):
    found = processed(THEOREM, f"(see {citation})")[-1]
    assert found == f"(see [{citation}]({PAGE}#ref-{key}))"


def test_the_bibliography_has_every_listed_reference():
    keys = re.findall(r"(?m)^@\w+\{(.*),", BIBLIOGRAPHY.read_text("utf-8"))
    assert len(set(keys)) == len(keys)
    known = {(re.split(",| and ", names)[0], year) for names, year in works()}
    reference = re.compile(r"(?m)^([\w -]+), [A-Z]\w?\..*? \((\d{4})\)\. ")
    missing = [
        f"{path.relative_to(NOTEBOOKS)}: {author} ({year})"
        for path in NOTEBOOKS.glob("*/*.ipynb")
        for cell in json.loads(path.read_text("utf-8"))["cells"]
        if cell["cell_type"] == "markdown"
        for author, year in reference.findall("".join(cell["source"]))
        if (author, year) not in known
    ]
    assert not missing, f"Add these to {BIBLIOGRAPHY.name}: {missing}"
