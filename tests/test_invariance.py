"""A result depends on the information in the data, not on how it is held.

Each case pairs a test with a null model, draws a simulated frame, and
compares the result with that for another form of the same frame.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
import polars as pl
import pytest

import spectest as st

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore::spectest.SpecTestWarning"
)

TERMS = "x + z + group + grade + flag"
AGAINST = ["x", "z", "group", "grade", "flag"]
GRADES = ["low", "middle", "high"]


def simulated(seed):
    "Numbers with and without ties, categories, and three responses."
    rng = np.random.default_rng(seed)
    n = rng.integers(110, 150)
    # Multiples of 1/1024, which float32 holds exactly.
    x, noise, w = np.round(1024 * rng.normal(size=(3, n))) / 1024
    z, flag = rng.integers(0, 25, n), rng.integers(0, 2, n)
    group, grade = rng.integers(0, 3, (2, n))
    index = x + z / 16 + (group + grade - flag) / 4 + np.round(x**2) / 4 - 1.5
    return pd.DataFrame(
        {
            "y": index + noise / 2,
            "count": 1.0 * rng.poisson(np.exp(index / 2)),
            "yes": 1.0 * (index + rng.logistic(size=n) > 0),
            "x": x,
            "z": 1.0 * z,
            "group": np.array(["a", "b", "c"])[group],
            "grade": pd.Categorical.from_codes(grade, GRADES, ordered=True),
            "flag": 1.0 * flag,
            "w": 1 + np.abs(w),
            "site": 1.0 * rng.permutation(np.arange(n) % 25),
        }
    )


def linear(data, more=""):
    return st.Linear(f"y ~ {TERMS}{more}", data)


def quadratic(data, more=""):
    return st.Linear(f"y ~ {TERMS} + I(x**2){more}", data)


def weighted(data, more=""):
    return st.Linear(f"y ~ {TERMS}{more}", data, weights="w")


def logit(data, more=""):
    return st.GLM(f"yes ~ {TERMS}{more}", data, family="binomial")


def poisson(data, more=""):
    formula = f"count ~ {TERMS} + I(x**2){more}"
    return st.GLM(formula, data, family="poisson", offset="w")


def curve(frame, theta):
    x, z = ((frame[v] - frame[v].mean()) / frame[v].std() for v in "xz")
    return theta[0] + theta[1] * np.exp(theta[2] * x) + theta[3] * z


def nonlinear(data):
    y = pd.Series(data["y"].to_numpy()).astype(float)
    start = [y.mean(), y.std(), 0.5, 0]
    return st.Nonlinear("y ~ x + z", data, mean=curve, start=start)


def local_constant(data):
    return st.Nonparametric("y ~ x + group", data)


def local_linear(data):
    return st.Nonparametric("y ~ x + grade", data, degree=1)


def partially_linear(data, more=""):
    formula = f"y ~ z + group + flag{more}"
    return st.PartiallyLinear(formula, data, smooth="x")


def single_index(data, more=""):
    return st.SingleIndex(f"y ~ x + z + group + flag{more}", data)


def sieve(data):
    return st.Sieve("y ~ x + group", data, blocks=4)


@dataclass(frozen=True)
class Case:
    test: Callable
    model: Callable
    cluster: str | None = None

    def __str__(self):
        names = self.test.__name__, self.model.__name__, self.cluster
        return "-".join(filter(None, names))

    def run(self, data, **options):
        test = partial(self.test, against=AGAINST, cluster=self.cluster, rng=0)
        if self.test is not st.fan_linton:
            test = partial(test, n_resamples=39)
        return test(self.model(data, **options))


PARAMETRIC = [
    st.check,
    st.hsiao_li_racine,
    st.zheng,
    st.whang,
    st.fan_linton,
    st.ait_sahalia_bickel_stoker,
    st.bickel_ritov_stoker,
    st.hardle_mammen,
    st.bierens,
    st.horowitz_spokoiny,
    st.escanciano,
]
CASES = [
    *(Case(test, m) for test in PARAMETRIC for m in (linear, quadratic)),
    Case(st.check, linear, "site"),
    Case(st.zheng, linear, "site"),
    Case(st.check, weighted),
    Case(st.fan_linton, weighted),
    Case(st.check, logit),
    Case(st.whang, logit),
    Case(st.check, poisson),
    Case(st.bierens, poisson),
    Case(st.check, nonlinear),
    Case(st.hardle_mammen, nonlinear),
    Case(st.fan_li, local_constant),
    Case(st.check, local_constant),
    Case(st.ait_sahalia_bickel_stoker, local_linear),
    Case(st.fan_li, partially_linear),
    Case(st.ait_sahalia_bickel_stoker, single_index),
    Case(st.bickel_ritov_stoker, sieve),
]
every_case = pytest.mark.parametrize("case", CASES, ids=str)

# The power of the response's unit that a statistic carries. The rest have none.
POWERS = {
    st.whang: 2,
    st.bickel_ritov_stoker: 1,
    st.bierens: 2,
    st.escanciano: 2,
}


@cache
def original(case):
    data = simulated(list(str(case).encode()))
    return data, case.run(data)


def observed(result):
    "The statistics that use no draws. That of `check` itself does."
    if not hasattr(result, "tests"):
        return result.statistic
    table = result.tests.sort_values(["family", "along", "scale"])
    return table["statistic"].to_numpy()


def assert_same(result, expected, *, draws=True, factor=1, units=(), rtol=1e-6):
    close = partial(np.testing.assert_allclose, rtol=rtol, atol=rtol)
    assert (result.nobs, result.kinds) == (expected.nobs, expected.kinds)
    close(observed(result) / factor, observed(expected))
    if expected.bandwidth is not None:
        scales = [dict(units).get(v, 1) for v in result.bandwidth.index]
        close(result.bandwidth / scales, expected.bandwidth)
    if draws or expected.null_distribution is None:
        close(result.pvalue, expected.pvalue)
    if hasattr(expected, "misfit"):
        close(result.misfit, expected.misfit)


@every_case
def test_row_order(case):
    data, expected = original(case)
    shuffled = data.sample(frac=1, random_state=1)
    assert_same(case.run(shuffled), expected, draws=False)


@every_case
@pytest.mark.parametrize("kind", ["unsorted", "duplicated", "dates"])
def test_index(case, kind):
    data, expected = original(case)
    order = np.random.default_rng(1).permutation(len(data))
    index = {
        "unsorted": order,
        "duplicated": order % 7,
        "dates": pd.date_range("2020-01-01", periods=len(data))[order],
    }[kind]
    assert_same(case.run(data.set_axis(index)), expected)


def recoded(data):
    return data.assign(
        flag=1000 - 1000 * data["flag"],
        group=data["group"].map({"a": "west", "b": "east", "c": "north"}),
        grade=data["grade"].cat.rename_categories([1, 50, 51]),
        site=-3 * data["site"],
    )


def reordered(data):
    return data.assign(
        flag=data["flag"].map({0: "without", 1: "with"}),
        group=pd.Categorical(data["group"], ["unused", "c", "a", "spare", "b"]),
        grade=data["grade"].cat.set_categories(["low", "fair", *GRADES[1:]]),
        site=[f"site {site:g}" for site in data["site"]],
    )


@every_case
@pytest.mark.parametrize("relabel", [recoded, reordered])
def test_labels(case, relabel):
    data, expected = original(case)
    assert_same(case.run(relabel(data)), expected)


@every_case
@pytest.mark.parametrize(("shift", "unit"), [(3_500_000, 10), (0, 1e-9)])
def test_units_of_regressors(case, shift, unit):
    data, expected = original(case)
    moved = data.assign(x=shift + unit * data["x"], z=0.3 * data["z"] - 2020)
    units = {"x": unit, "z": 0.3}
    # The square of 3,500,000 ± 10 holds its curvature to five digits only.
    rounded = shift and case.model in (quadratic, poisson)
    rtol = 1e-3 if rounded else 1e-6
    assert_same(case.run(moved), expected, units=units, rtol=rtol)


@pytest.mark.parametrize(
    "case", [c for c in CASES if c.model not in (logit, poisson)], ids=str
)
@pytest.mark.parametrize(("shift", "unit"), [(3_500_000, 10), (0, 1e-9)])
def test_units_of_the_response(case, shift, unit):
    data, expected = original(case)
    result = case.run(data.assign(y=shift + unit * data["y"]))
    factor = unit ** POWERS.get(case.test, 0)
    assert_same(result, expected, factor=factor)


def narrow(data):
    return data.astype(
        {"y": "float32", "x": "float32", "w": "float32", "z": "uint8"}
        | {"count": "int16", "site": "int64", "flag": bool, "yes": bool}
    )


def nullable(data):
    return narrow(data).convert_dtypes()


def arrow(data):
    return narrow(data).convert_dtypes(dtype_backend="pyarrow")


def polars(data):
    return pl.from_pandas(narrow(data))


@every_case
@pytest.mark.parametrize("store", [narrow, nullable, arrow, polars])
def test_dtypes(case, store):
    data, expected = original(case)
    if store is polars:  # which has no ordered categorical
        data = data.assign(grade=data["grade"].astype(str))
        expected = case.run(data)
    assert_same(case.run(store(data)), expected)


@pytest.mark.parametrize(
    "case",
    [c for c in CASES if "more" in c.model.__code__.co_varnames],
    ids=str,
)
def test_redundant_terms(case):
    data, expected = original(case)
    result = case.run(data, more=" + I(flag**2) + I(0.1 * z - 3 * flag)")
    assert_same(result, expected)
    assert any("collinear" in note for note in result.notes)


@every_case
def test_a_row_with_a_gap_is_a_row_removed(case):
    data, _ = original(case)
    columns = [["y", "count", "yes"], *AGAINST]
    columns += ["w"] * (case.model in (weighted, poisson))
    columns += ["site"] * bool(case.cluster)
    rows = np.random.default_rng(1).choice(len(data), len(columns), False)
    gappy = data.copy()
    for row, column in zip(rows, columns, strict=True):
        gappy.loc[row, column] = np.nan
    result = case.run(gappy)
    assert_same(result, case.run(data.drop(rows)))
    assert result.n_dropped == len(rows)
