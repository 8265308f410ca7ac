"""Every strategy for the dominance sums equals the plain formula."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from spectest.base.errors import InputError
from spectest.sample.variables import typed_variables
from spectest.sums import dominance
from spectest.sums.dominance import Dominance


def typed(columns, kinds=None):
    return typed_variables(pd.DataFrame(columns), list(columns), kinds)


def random_problem(seed, ordering):
    """So many ordering variables among categories, with ties and lone rows."""
    rng = np.random.default_rng(seed)
    n = rng.choice([9, 70, 400])
    kinds = [*rng.choice(["continuous", "ordered"], ordering)]
    kinds += ["unordered"] * rng.integers(ordering == 0, 3)
    kinds = dict(zip("abcdef", rng.permutation(kinds), strict=False))
    columns, fine = {}, 2 if ordering <= 2 else 1
    for name, kind in kinds.items():
        if kind == "continuous":
            x = rng.normal(size=n).round(rng.choice([0, 1, 12]) * (fine > 0))
            x[0], fine = 9, fine - 1
            unit, origin = rng.choice([1e-9, -1, 1e4]), rng.choice([0, 3.5e6])
            columns[name] = unit * (x + origin)
        else:
            columns[name] = np.r_[7, rng.choice([0, 1, 2.5, 4], n - 1)]
    return typed(columns, kinds), rng.normal(size=(n, rng.choice([1, 5, 19])))


def plain(variables, u):
    below = np.ones((len(u), len(u)), dtype=bool)
    for x, kind in zip(variables.values.T, variables.kinds, strict=True):
        below &= x == x[:, None] if kind == "unordered" else x <= x[:, None]
    return below @ u


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("name", "ordering"),
    [("_Running", 0), ("_Running", 1)]
    + [(s, k) for s in ("_Lattice", "_Tree", "_Tiles") for k in range(5)],
)
def test_strategy(name, ordering, seed, monkeypatch):
    monkeypatch.setattr(dominance, "_STRATEGIES", [getattr(dominance, name)])
    if seed % 2:  # many pieces, tiles, threads and runs of columns
        small = {"_PIECE": 900, "_HEIGHT": 17, "_WIDTH": 40, "_ROOM": 300}
        for setting, value in small.items():
            monkeypatch.setattr(dominance, setting, value)
        monkeypatch.setattr("spectest.base.threads.thread_count", lambda: 3)
    variables, u = random_problem([seed, ordering], ordering)
    sums, before = pickle.loads(pickle.dumps(Dominance(variables))), u.copy()
    n, index, expected = len(u), sums.cells.index, plain(variables, u)
    assert_allclose(sums.apply(u)[index], expected, 1e-10, 1e-10)
    assert_allclose(sums.apply(u[:, 0])[index], expected[:, 0], 1e-10, 1e-10)
    ks, cm = sums.statistics(np.asfortranarray(u))
    assert_allclose(ks, np.abs(expected).max(axis=0) / np.sqrt(n), 1e-10)
    assert_allclose(cm, (expected**2).mean(axis=0) / n, 1e-10)
    assert_array_equal(sums.counts[index], plain(variables, np.ones(n)))
    assert_array_equal(sums.cells.points.T[index], variables.values)
    assert_array_equal(u, before)


def test_many_variables_do_not_overflow_the_costs():
    x = np.random.default_rng(0).normal(size=(50, 200)) + np.c_[:50]
    variables = typed({f"x{v}": column for v, column in enumerate(x.T)})
    sums = Dominance(variables)
    assert_allclose(sums.apply(x)[sums.cells.index], plain(variables, x))


@pytest.mark.parametrize(
    "values", [[10**9], [10**9, 10**9], [50, 10**9, 12], [30, 20, 10]]
)
def test_large_samples_avoid_the_tiles(values):
    rng, n = np.random.default_rng(0), 60_000
    x = rng.integers(values, size=(n, len(values)))
    sums = Dominance(typed(dict(zip("abc", x.T, strict=False))))
    assert not isinstance(sums._strategy, dominance._Tiles)
    u, rows = rng.normal(size=(n, 8)), rng.integers(n, size=20)
    expected = (x <= x[rows, None]).all(axis=2) @ u
    assert_allclose(sums.apply(u)[sums.cells.index[rows]], expected, 1e-9, 1e-9)


def test_a_job_of_hours_is_refused(monkeypatch):
    monkeypatch.setattr(dominance, "thread_count", lambda: 2)
    x = np.random.default_rng(0).normal(size=(3, 500_000))
    with pytest.raises(InputError, match=r"a, b, c would take about .* hours"):
        Dominance(typed(dict(zip("abc", x, strict=True))), 1000)
