"""The fast sums equal the plain formula on seeded random problems."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spectest.sample.variables import typed_variables
from spectest.smoothing.cross_validation import leave_one_out
from spectest.sums import strategies
from spectest.sums.cells import Exclusion, collapse
from spectest.sums.kernel_sums import KernelSums
from spectest.sums.kernels import get_kernel
from tools.dense import kernel_matrix


@pytest.fixture(params=["tiles", "pruned tiles", "grid", "trimmed grid"])
def tolerance(request, monkeypatch):
    """Force one strategy wherever it applies, and give its accuracy."""

    def forced(tiles, grid, within, columns):
        if grid is None or "tiles" in request.param:
            return tiles
        return strategies.Gridded(grid, tiles, within)

    monkeypatch.setattr(strategies, "_cheaper", forced)
    monkeypatch.setattr(strategies, "_FEW", 0)
    monkeypatch.setattr("spectest.sums.grid._MOST_NODES", 2**19)
    if request.param in ("pruned tiles", "trimmed grid"):
        monkeypatch.setattr("spectest.sums.space.LEAF", 16)
        monkeypatch.setattr("spectest.sums.tiles._FEW", 0)
    if request.param == "pruned tiles":
        monkeypatch.setattr("spectest.sums.tiles.Tiles.density", 0.1)
    if request.param == "trimmed grid":
        monkeypatch.setattr("spectest.sums.axes._SMALL", 0)
        monkeypatch.setattr("spectest.sums.axes._TAIL_POINT", 0)
    return 1e-10 if "tiles" in request.param else 1e-8


def random_problem(seed):
    """Variables of every kind, with ties, outliers and extreme bandwidths."""
    rng = np.random.default_rng(seed)
    n = rng.choice([12, 90, 400])
    columns, kinds, bandwidth = {}, {}, []
    for name in "abcd"[: rng.integers(1, 5)]:
        kinds[name] = rng.choice(["continuous"] * 2 + ["ordered", "unordered"])
        if kinds[name] == "continuous":
            x = rng.standard_t(3, n).round(rng.choice([0, 1, 12]))
            x[0] = rng.choice([0.5, 9])
            unit = rng.choice([1e-9, 1, 1e4])
            columns[name] = unit * (x + rng.choice([0, 1e3]))
            bandwidth.append(unit * rng.choice([0.33, 1.03, 1e3]))
        else:
            columns[name] = np.r_[7, rng.choice([0, 1, 2.5, 4], n - 1)]
            bandwidth.append(rng.choice([0, 1e-4, 0.3, 0.9, 1]))
    exclusions = [
        None,
        None,
        Exclusion(np.arange(n) % 5),
        Exclusion(np.arange(n), 2),
    ]
    exclusion = exclusions[rng.choice(len(exclusions))]
    position = np.arange(n) if exclusion is None else exclusion.position
    reach = 0 if exclusion is None else exclusion.reach
    variables = typed_variables(pd.DataFrame(columns), list(columns), kinds)
    kernel = get_kernel(
        rng.choice(["gaussian"] * 3 + ["epanechnikov", "quartic"])
    )
    apart = np.abs(position[:, None] - position) > reach
    cells = collapse(variables, exclusion)
    return cells, np.array(bandwidth), kernel, apart, rng.normal(size=(n, 3))


@pytest.mark.parametrize("seed", range(80))
def test_sums(seed, tolerance):
    cells, bandwidth, kernel, apart, u = random_problem(seed)
    whole = kernel_matrix(cells.variables, bandwidth, kernel)
    for leave_out, K in [(True, whole * apart), (False, whole)]:
        sums = KernelSums(cells, bandwidth, kernel, leave_out=leave_out)
        for power in (1, 2):
            expected = K**power @ u
            assert_allclose(sums.apply(u, power), expected, 0, tolerance)
            forms = (u * expected).sum(axis=0)
            scale = np.sqrt(np.sum(K ** (2 * power)) + 1)  # their spread
            assert_allclose(
                sums.quadratic(u, power), forms, 0, tolerance * scale
            )


def plain_average(cells, bandwidth, kernel, apart, u):
    """Leave-out means, in a type whose weights do not underflow here."""
    wide = bandwidth.astype(np.longdouble)
    K = np.ones(apart.shape, dtype=np.longdouble) * apart
    for name, b in zip(cells.variables.names, wide, strict=True):
        one = cells.variables.select([name])
        if one.kinds == ("continuous",):
            K *= kernel((one.values - one.values.T) / b)
        else:
            K *= kernel_matrix(one, [b], kernel)
    K = np.where(K.any(axis=1, keepdims=True), K, apart)
    return (K @ u / K.sum(axis=1, keepdims=True)).astype(float)


@pytest.mark.parametrize("seed", range(40))
def test_averages_and_cross_validation(seed, tolerance):
    cells, bandwidth, kernel, _, u = problem = random_problem(seed)
    expected = plain_average(*problem)
    average = KernelSums(cells, bandwidth, kernel).average(u)
    assert_allclose(average, expected, atol=1e-8)
    objective = leave_one_out(cells, u[:, 0], kernel)
    error, gradient = objective(bandwidth)
    assert_allclose(error, np.mean((u - expected)[:, 0] ** 2), tolerance)
    step = np.exp(1e-5 * u[: len(bandwidth), 1] * (bandwidth != 1))
    change = objective(bandwidth * step)[0] - objective(bandwidth / step)[0]
    assert_allclose(2 * gradient @ np.log(step), change, 1e-3, 1e-10)
