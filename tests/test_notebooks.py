"""Run each notebook's examples and assertions against the exported library."""

import importlib
import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from execnb.shell import CaptureShell
from IPython.core.interactiveshell import InteractiveShell
from nbdev.doclinks import nbglob
from nbdev.test import nb_test_cells

from spectest import SpecTestWarning

NOTEBOOKS = Path(__file__).resolve().parent.parent / "nbs"
EXPORTED = {"export", "exports", "exporti"}


def cases():
    """Each notebook without its slow cells, and with them if it has any."""
    for path in sorted(nbglob(NOTEBOOKS, as_path=True)):
        name = path.relative_to(NOTEBOOKS).with_suffix("").as_posix()
        yield pytest.param(path, ["slow"], id=name)
        if any("slow" in cell.directives_ for cell in nb_test_cells(path)):
            yield pytest.param(
                path, [], id=f"{name}-slow", marks=pytest.mark.slow
            )


def exported_names(cells):
    """Every name, private ones too, of the module that these cells export."""
    for cell in cells:
        if name := cell.directives_.get("default_exp"):
            names = vars(importlib.import_module(f"spectest.{name}"))
            return {k: v for k, v in names.items() if not k.startswith("__")}
    return {}


def filters_on_our_warnings():
    """The filters that would hide a warning of ours, or raise it."""
    return {
        (action, message)
        for action, message, category, module, _ in warnings.filters
        if action in ("ignore", "error")
        and issubclass(SpecTestWarning, category)
        and module is None
        and (message is None or message.pattern.startswith("Rows"))
    }


@pytest.fixture
def shell(monkeypatch):
    """An IPython shell that later tests in this process will not notice."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(InteractiveShell, "_instance", None)
    with plt.rc_context():
        shell = CaptureShell(mpl_format="png")
        yield shell
        shell.close()
        plt.close("all")
        plt.switch_backend("agg")


@pytest.mark.parametrize(("path", "skip_flags"), list(cases()))
def test_notebook(path, skip_flags, shell, monkeypatch):
    monkeypatch.chdir(path.parent)
    cells = nb_test_cells(path, skip_flags)
    shell.user_ns.update(exported_names(cells))
    before = filters_on_our_warnings()
    for cell in cells:
        if EXPORTED & cell.directives_.keys():
            continue
        shell.cell(cell)
        if shell.exc:
            shell.exc.add_note(f"\nIn this cell of {path.name}:\n{cell.source}")
            raise shell.exc
    # nbdev-test runs many notebooks in one process, in no fixed order.
    assert filters_on_our_warnings() <= before
