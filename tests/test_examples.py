"""Every example on a user's page runs when pasted after the page's imports.

The notebooks are executed elsewhere, with their hidden and exported cells. This
reads only the cells that the site shows as examples, in order, and looks for
what a reader who pastes them would lack.
"""

import ast
import builtins
import configparser
import json
import re
import symtable
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = ROOT / "nbs"
FOLDERS = ["tutorials", "guide", "papers", "models", "course"]
PAGES = [
    *(path for name in FOLDERS for path in (NOTEBOOKS / name).glob("*.ipynb")),
    NOTEBOOKS / "diagnosis" / "check.ipynb",
]

EXPORTED = re.compile(r"^#\| *export[si]?\b", re.MULTILINE)
HIDDEN = re.compile(r"^#\| *(hide$|(echo|include): *false)", re.MULTILINE)
# Jupyter provides `display` without an import.
BUILT_IN = {*dir(builtins), "display"}
IMPORTED_AS = {"scikit-learn": "sklearn", "jupyterlab": "IPython"}
Import = ast.Import | ast.ImportFrom


def installed_for_users():
    """The packages that `pip install "spectest[tutorials]"` names."""
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    lists = ("requirements", "tutorials_requirements")
    listed = " ".join(settings["DEFAULT"][key] for key in lists).split()
    names = (re.match(r"[\w-]*", requirement)[0] for requirement in listed)
    packages = {IMPORTED_AS.get(name, name) for name in names}
    return {"spectest", *packages, *sys.stdlib_module_names}


def global_names(statement):
    """The global names that a statement reads, and those that it binds."""
    module = symtable.symtable(ast.unparse(statement), "cell", "exec")
    read, scopes = set(), [module]
    while scopes:
        scope = scopes.pop()
        scopes += scope.get_children()
        read |= {
            symbol.get_name()
            for symbol in scope.get_symbols()
            if symbol.is_referenced() and symbol.is_global()
        }
    bound = {
        symbol.get_name()
        for symbol in module.get_symbols()
        if symbol.is_assigned() or symbol.is_imported()
    }
    if isinstance(statement, ast.AugAssign):
        read |= bound
    return read, bound


def missing_names(tree, known):
    """The names that a cell reads too early. Adds its own names to `known`."""
    missing, deferred = set(), set()
    for statement in tree.body:
        read, bound = global_names(statement)
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            deferred |= read
        elif isinstance(statement, ast.Assign | ast.AugAssign):
            missing |= read - known - inner_targets(statement)
        else:
            missing |= read - known - bound
        known |= bound
    return missing | (deferred - known)


def inner_targets(statement):
    """The names that comprehensions and `:=` bind inside a statement."""
    return {
        name.id
        for node in ast.walk(statement)
        if isinstance(node, ast.comprehension | ast.NamedExpr)
        for name in ast.walk(node.target)
        if isinstance(name, ast.Name)
    }


def packages_of(node):
    if isinstance(node, ast.ImportFrom):
        return {(node.module or "").partition(".")[0]}
    return {alias.name.partition(".")[0] for alias in node.names}


def faults(cells, packages):
    """What is wrong with a page, given as a mapping from cell ids to code."""
    known, defined, found = set(BUILT_IN), set(), []
    for cell, source in cells.items():
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", source))
        if EXPORTED.search(source):
            for statement in tree.body:
                if not isinstance(statement, Import):
                    defined |= global_names(statement)[1]
            continue
        if HIDDEN.search(source):
            continue
        missing = missing_names(tree, known)
        found += [f"{cell} uses {name}" for name in sorted(missing)]
        known |= missing  # report each name once
        for node in ast.walk(tree):
            if isinstance(node, Import):
                lacking = sorted(packages_of(node) - packages)
                found += [f"{cell} needs {name}" for name in lacking]
                # nbdev-test would then test the last export, not the notebook.
                replaced = sorted(global_names(node)[1] & defined)
                found += [f"{cell} imports over {name}" for name in replaced]
    return found


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["import numpy as np", "x = [np.e * i for i in range(3)]"], []),
        (["#| hide\nimport numpy as np", "np.e"], ["1 uses np"]),
        (["#| echo: false\nx = 1", "x += 1"], ["1 uses x"]),
        (["#| exports\ndef f(): ...", "f()"], ["1 uses f"]),
        (["#| slow\ny = x\nx = 1"], ["0 uses x"]),
        (["x = x + 1"], ["0 uses x"]),
        (["def f(a):\n    return a + b + c\nb = 1"], ["0 uses c"]),
        (["for i in range(3):\n    print(i)", "#| hide\nunknown"], []),
        (["from fastcore.test import test_eq"], ["0 needs fastcore"]),
        (["from spectest import f", "#| export\ndef f(): ...", "f()"], []),
        (
            ["#| export\ndef f(): ...", "from spectest import f"],
            ["1 imports over f"],
        ),
    ],
)
def test_faults_are_found(cells, expected):
    assert faults(dict(enumerate(cells)), {"numpy", "spectest"}) == expected


@pytest.mark.parametrize(
    "path", sorted(PAGES), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_examples_need_only_the_visible_imports(path):
    cells = {
        cell["id"]: "".join(cell["source"])
        for cell in json.loads(path.read_text("utf-8"))["cells"]
        if cell["cell_type"] == "code"
    }
    found = faults(cells, installed_for_users())
    assert not found, "; ".join(found)
