"""Formulas as people write them give the result of the plain spelling.

All data here are simulated.
"""

import pickle
import subprocess
import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from test_house_rules import TESTS

import spectest as st
from spectest import cli

pytestmark = pytest.mark.filterwarnings(
    "error::spectest.SpecTestWarning",
    "ignore:Rows of high leverage",
    "ignore:The model has a rule-of-thumb",
)

FEW = {"n_resamples": 19, "rng": 0}
MODELS = {
    "Linear": st.Linear,
    "GLM": partial(st.GLM, family="gaussian"),
    "Nonlinear": partial(
        st.Nonlinear,
        mean=lambda x, b: b[0] + x.to_numpy() @ b[1:],
        start=[0, 1, 1],
    ),
    "Nonparametric": partial(st.Nonparametric, bandwidth="rule"),
    "PartiallyLinear": partial(
        st.PartiallyLinear, smooth="z", bandwidth="rule"
    ),
    "SingleIndex": st.SingleIndex,
    "Sieve": partial(st.Sieve, blocks=2),
    "statsmodels": lambda formula, data: smf.ols(formula, data).fit(),
}
each_model = pytest.mark.parametrize("name", MODELS)


def simulated(seed=0, n=120):
    rng = np.random.default_rng(seed)
    d = pd.DataFrame({"x": rng.uniform(1, 4, n), "z": rng.normal(size=n)})
    d["a"], d["b"] = rng.random((2, n)) < 0.5
    d["firm"] = rng.integers(24, size=n)
    d["day"] = pd.date_range("2020-01-01", periods=n, freq="5D")
    return d.assign(y=10 + d.x + d.z + rng.normal(size=n))


@pytest.fixture
def d():
    return simulated()


def zheng(*model, **options):
    return st.zheng(*model, **FEW, **options)


def assert_same(found, expected):
    assert found.statistic == pytest.approx(expected.statistic, rel=1e-6)
    assert (found.pvalue, found.nobs) == (expected.pvalue, expected.nobs)
    assert found.n_dropped == expected.n_dropped


def previous(values):
    "A lag under a name that says nothing."
    return pd.Series(np.r_[np.nan, values[:-1]], values.index)


# Terms that are not functions of their own row


def fan_li(formula, data, **options):
    against = formula.split(" ~ ")[1].split(" + ")
    model = st.Nonparametric(f"y ~ {against[1]}", data, bandwidth="rule")
    return st.fan_li(model, against=against, **options)


@pytest.mark.parametrize(
    "test",
    [fan_li if test.__name__ == "fan_li" else test for test in TESTS],
    ids=lambda test: test.__name__,
)
def test_a_lagged_response_is_a_variable_in_every_test(test, d):
    found = test("y ~ x + y.shift(1)", d, **FEW)
    assert_same(found, test("y ~ x + w", d.assign(w=d.y.shift(1)), **FEW))
    assert list(found.kinds) == ["x", "y.shift(1)"]


@each_model
def test_and_in_every_model(name, d):
    make, stored = MODELS[name], d.assign(w=d.y.shift(1))
    test = partial(st.bickel_ritov_stoker, **FEW)
    model = make("y ~ x + y.shift(1)", d)
    assert_same(
        test(model, against=["x", "y.shift(1)", "a"]),
        test(make("y ~ x + w", stored), against=["x", "w", "a"]),
    )
    if name != "statsmodels":
        assert_allclose(
            model.predict(d), make("y ~ x + w", stored).predict(stored)
        )


ACROSS_ROWS = {
    "lag(x, 2)": lambda d: d.x.shift(2),
    "previous(x)": lambda d: d.x.shift(1),
    "I(x - previous(x))": lambda d: d.x.diff(),
    "np.log(x).diff()": lambda d: np.log(d.x).diff(),
    "(x - z).shift(1)": lambda d: (d.x - d.z).shift(1),
    "x.rolling(4).mean()": lambda d: d.x.rolling(4).mean(),
    "x.groupby(firm).transform('mean')": lambda d: d.groupby(
        "firm"
    ).x.transform("mean"),
    "x.groupby(firm).rolling(2).mean()": lambda d: (
        (d.x + d.groupby("firm").x.shift(1)) / 2
    ),
    "np.arange(len(x))": lambda d: range(len(d)),
    "other['x']": lambda d: simulated(1).x,
    "array": lambda d: simulated(1).x,
}


@pytest.mark.parametrize("term", ACROSS_ROWS)
def test_a_term_of_other_rows_is_as_if_stored(term, d):
    other = simulated(1).sample(frac=1, random_state=0)
    array = other.x.sort_index().to_numpy()  # noqa: F841
    stored = d.assign(w=ACROSS_ROWS[term](d))
    assert_same(zheng(f"y ~ x + {term}", d), zheng("y ~ x + w", stored))
    # A moving average, a firm's mean or a trend makes a dependent response.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*takes rows to be independent")
        found, expected = zheng(f"{term} ~ z", d), zheng("w ~ z", stored)
    assert_same(found, expected)
    assert found.notes == expected.notes


def test_functions_of_a_lag_share_its_variable(d):
    terms = "bs({0}, df=4) + I({0}**2 * z) + C({1})"
    found = zheng("y ~ " + terms.format("x.shift(1)", "a.shift(1)"), d)
    stored = d.assign(v=d.x.shift(1), w=d.a.shift(1))
    assert_same(found, zheng("y ~ " + terms.format("v", "w"), stored))
    assert list(found.kinds) == ["x.shift(1)", "z", "a.shift(1)"]


def test_a_suggested_term_in_a_lag_can_be_pasted(d):
    d["y"] += 2 * (d.x.diff().fillna(0)) ** 2
    formula = "y ~ z + x.diff()"
    term = st.check(formula, d, **FEW).suggestions.term[0]
    assert term == "I(x.diff()**2)"
    assert list(zheng(f"{formula} + {term}", d).kinds) == ["z", "x.diff()"]


def test_a_function_of_one_whole_column_keeps_that_variable(d):
    def standardise(values):
        return (values - values.mean()) / values.std()

    for term in ("standardise(x)", "I((x - x.mean())**2)", "pd.qcut(x, 3)"):
        assert list(zheng(f"y ~ {term}", d).kinds) == ["x"]
        model = st.Linear(f"y ~ {term}", d)
        assert_allclose(model.predict(d[:3]), model.fitted[:3])


def test_outside_data_are_not_lent_to_other_rows(d):
    w = d.z**2
    for model in (st.Linear("y ~ x + w", d), st.Linear.from_arrays(d.y, d.x)):
        assert_allclose(model.predict(d), model.fitted)
    model = st.Linear("y ~ x + w", d)
    with pytest.raises(st.InputError, match="need a column named 'w'"):
        model.predict({"x": [2.0]})
    new = {"x": [d.x[5]], "w": [w[5]]}
    assert model.predict(new)[0] == pytest.approx(model.fitted[5])


def test_a_dynamic_regression_holds_its_level():
    rng, count, rejected = np.random.default_rng(0), 300, 0
    for _ in range(count):
        x, e = rng.normal(size=(2, 100))
        y = np.convolve(x + e, 0.5 ** np.arange(100))[:100]
        data = pd.DataFrame({"x": x, "y": y})
        result = st.zheng("y ~ x + y.shift(1)", data, n_resamples=19, rng=rng)
        rejected += result.pvalue <= 0.05
    assert abs(rejected / count - 0.05) < 3.5 * np.sqrt(0.05 * 0.95 / count)


# Random formulas, against statsmodels and against stored columns

OF_A_ROW = ["x", "z", "C(a)", "np.log(x)", "I(z**2)", "bs(x, df=4)",
            "C(x > cut)", "center(z)", "halve(x)", "C(firm % 3)",
            "I(x * z)"]  # fmt: skip
OF_OTHER_ROWS = ["y.shift(1)", "z.shift(2)", "x.diff()", "previous(z)",
                 "np.log(x).shift(3)", "z.rolling(3).mean()", "other['z']",
                 "x.groupby(firm).transform('mean')", "array"]  # fmt: skip


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.parametrize("seed", range(40))
def test_a_random_formula(seed):
    rng, d = np.random.default_rng(seed), simulated(seed)
    other, cut = simulated(seed + 1), rng.uniform(2, 3)
    array, halve = other.x.to_numpy(), lambda v: v / 2
    d.loc[rng.choice(len(d), 3), "y"] = np.nan
    d.index = other.index = rng.permutation(len(d))
    own = rng.choice(OF_A_ROW, rng.integers(1, 4), replace=False).tolist()
    far = rng.choice(OF_OTHER_ROWS, rng.integers(1, 4), replace=False).tolist()
    left = str(rng.choice(["y", "np.log(y)", "y.diff(2)"]))
    names = globals() | locals() | dict(d.items())
    stored = d.assign(**{f"w{i}": eval(t, names) for i, t in enumerate(far)})
    signs = rng.choice([" + ", " + ", " * ", ":"], 1).tolist() + [" + "] * 5
    order = rng.permutation(len(own) + len(far))

    def written(parts):
        terms = [parts[i] + sign for i, sign in zip(order, signs, strict=False)]
        return f"{left} ~ {''.join(terms)}1"

    formula = written(own + far)
    fit = smf.ols(formula, d).fit()
    model = st.Linear(formula, d)
    assert_allclose(model.fitted, fit.fittedvalues, atol=1e-7)
    assert model.fitted.index.equals(fit.fittedvalues.index)
    plain = written(own + [f"w{i}" for i in range(len(far))])
    expected = zheng(plain, stored)
    assert_same(zheng(formula, d), expected)
    assert_same(zheng(fit), expected)


# What the caller wrote


def test_names_are_the_callers_after_the_columns(d):
    cut, x, C, log = 2.5, 0, 1.0, None  # noqa: F841

    def scale(values):
        return np.log(values)

    expected = zheng("y ~ np.log(x) + I(x > 2.5) + a", d)
    formula = "y ~ scale(x) + I(x > cut) + C(a)"
    assert_same(zheng(formula, d), expected)
    assert_same(next(zheng(formula, d) for _ in "1"), expected)
    assert_same(zheng("y ~ log(x) + I(x > cut) + a", d), expected)


def test_a_model_of_ones_own_sees_its_callers_names(d):
    class Scaled(st.Linear):
        def __init__(self, *arguments):
            super().__init__(*arguments)

    cut = 2.5  # noqa: F841
    assert len(Scaled("y ~ I(x > cut)", d).params) == 2


def test_a_function_does_not_see_the_names_of_its_caller(d):
    def inner():
        return st.Linear("y ~ I(x > cut)", d)

    cut = 2.5  # noqa: F841
    assert len(inner().params) == 2  # this one encloses it
    with pytest.raises(st.InputError, match="Unknown column 'cut'"):
        unrelated(d)


def unrelated(d):
    return st.Linear("y ~ I(x > cut)", d)


@each_model
def test_a_square_that_adds_nothing_is_pointed_out(name, d):
    with pytest.warns(st.SpecTestWarning, match=r"I\(x\*\*2\)") as caught:
        model = MODELS[name]("y ~ y.shift(1) + x + x**2", d)
        result = st.bickel_ritov_stoker(model, against=["x", "a"], **FEW)
    assert {warning.filename for warning in caught} == {__file__}
    assert sum("I(x**2)" in note for note in result.notes) == 1


def test_an_exclusive_or_in_a_fit_is_pointed_out(d):
    with pytest.warns(st.SpecTestWarning, match=r"write firm \*\* 2"):
        zheng(smf.ols("y ~ x + I(firm ^ 2)", d).fit())


SPELLINGS = {
    "sqrt(x)": lambda d: np.sqrt(d.x),
    "I(x^2 + 1)": lambda d: d.x**2 + 1,
    "factor(firm)": lambda d: d.firm.astype("category"),
    "I(a & ~b)": lambda d: d.a & ~d.b,
    "I(a + b)": lambda d: 1 * d.a + d.b,
    "I(day >= '2021-01-01')": lambda d: d.day >= "2021-01-01",
    "I(day >= 2021)": lambda d: d.day >= "2021-01-01",
    "C(day.dt.month)": lambda d: d.day.dt.month_name(),
    "I((day - day.min())**2)": lambda d: (5 * d.index) ** 2,
    "x.apply(lambda x: np.log(x))": lambda d: np.log(d.x),
    "np.log(Petal.Width)": lambda d: np.log(d.x),
    "pd.to_numeric(text)": lambda d: d.x,
    "level": lambda d: d.x,
}


@pytest.mark.parametrize("term", SPELLINGS)
def test_ordinary_spellings(term, d):
    stored = st.Linear("y ~ z + w", d.assign(w=SPELLINGS[term](d)))
    more = {"Petal.Width": d.x, "text": d.x.map(repr), "level": d.x}
    d = d.assign(**more).set_index("level")
    model = st.Linear(f"y ~ z + {term}", d)
    assert_allclose(model.fitted, stored.fitted)
    assert_allclose(model.predict(d.iloc[:9]), stored.fitted[:9])
    assert 0 < zheng(model).pvalue <= 1


def test_an_index_level_is_a_column_everywhere(d):
    panel = d.set_index(["firm", "day"])
    options = {"cluster": "firm", "against": ["x", "day"]}
    expected = zheng("y ~ x", d, **options)
    assert_same(zheng("y ~ x", panel, **options), expected)
    assert_same(zheng(smf.ols("y ~ x", panel).fit(), **options), expected)
    assert len(st.Linear("y ~ .", panel).params) == 5
    by_firm = st.Linear(
        "y ~ x", panel, weights=lambda f: f.groupby("firm").x.transform("size")
    )
    assert by_firm.nobs == len(d)


def test_rows_are_dropped_after_the_terms_are_evaluated(d):
    d.loc[:9, "z"] = np.nan
    stored = d.assign(w=d.z.fillna(0), v=d.z.isna())
    expected = zheng("y ~ x + w + v", stored)
    formula = "y ~ x + z.fillna(0) + z.isna()"
    assert_same(zheng(formula, d), expected)
    assert_same(zheng(smf.ols(formula, d).fit()), expected)
    # pandas calls a gap not greater than zero, which nobody means.
    assert st.Linear("y ~ I(z > 0)", d).nobs == len(d) - 10
    assert st.Linear("y ~ x.where(x > 2)", d).nobs == (d.x > 2).sum()


def test_names_alike_but_for_punctuation_get_their_own_knots(d):
    odd = d.rename(columns={"x": "a b", "z": "a-b"})
    model = st.Linear("y ~ bs(`a b`, df=4) + bs(`a-b`, df=4)", odd)
    plain = st.Linear("y ~ bs(x, df=4) + bs(z, df=4)", d)
    assert_allclose(model.predict(odd[:9]), plain.fitted[:9])


def test_a_labelled_response_is_binary(d):
    d["works"] = np.where(d.a, "yes", "no")
    model = st.GLM("works ~ x", d, family="binomial")
    assert_allclose(model.fitted, st.GLM("a ~ x", d, family="binomial").fitted)
    assert any("success is works = 'yes'" in n for n in zheng(model).notes)


def test_a_fit_with_two_responses_is_refused(d):
    with pytest.raises(st.InputError, match="2 responses"):
        zheng(sm.OLS(d[["y", "z"]], d[["x"]]).fit())


LABELLED = {
    "y ~ x + size": "y ~ x + C(code)",
    "y ~ x + I(size == 5)": "y ~ x + I(code == 5)",
    "y ~ x + I(size == 'large')": "y ~ x + I(code == 5)",
    "y ~ I(size.isin([1, 5]) | (x > 3))": "y ~ I(code.isin([1, 5]) | (x > 3))",
    "y ~ I(size * x) + np.log(size)": "y ~ I(code * x) + np.log(code)",
    "y ~ x + size.apply(lambda v: v == 5)": "y ~ x + I(code == 5)",
    "y ~ lag(size) + I(x * lag(size))": "y ~ C(lag(code)) + x:lag(code)",
    "size ~ x": "code ~ x",
}


@pytest.mark.parametrize("formula", LABELLED)
def test_a_labelled_column_is_a_category_or_its_codes(formula, d, tmp_path):
    d["size"] = d["code"] = np.array([1, 2, 5], dtype="int8")[d.firm % 3]
    labels = {"size": {1: "small", 2: "medium", 5: "large"}}
    d.drop(columns="day").to_stata(tmp_path / "d.dta", value_labels=labels)
    read = st.read_table(tmp_path / "d.dta").query("z > -9")
    expected = st.Linear(LABELLED[formula], d)
    assert_allclose(st.Linear(formula, read).fitted, expected.fitted)
    with pytest.raises(st.InputError, match="holds labels"):
        st.Linear("y ~ I(size == 5)", pd.read_stata(tmp_path / "d.dta"))


def test_the_command_line_reads_the_same_formulas(d, tmp_path, capsys):
    d.to_csv(tmp_path / "d.csv", index=False)
    formula = "np.log(y).diff() ~ sqrt(x) + z^2 + C(day.dt.year) + y.shift(1)"
    flags = ["--test", "zheng", "--n-resamples", "19", "--seed", "0"]
    assert cli.main([str(tmp_path / "d.csv"), formula, *flags]) == 0
    out, err = capsys.readouterr()
    with warnings.catch_warnings(action="ignore"):
        assert out.strip() == str(zheng(formula, d))
    assert "I(z**2)" in err


OPEN = """
import pickle, sys, spectest as st
models, new = pickle.load(sys.stdin.buffer)
for model in models:
    result = st.bickel_ritov_stoker(model, n_resamples=19, rng=0)
    print(result.statistic, model.predict(new).sum())
"""


def test_a_pickled_model_opens_elsewhere_without_unused_columns(d):
    d["note"] = "confidential"
    curve = lambda v: np.sqrt(v)  # noqa: E731, F841
    models = [
        st.Linear("y ~ curve(x) + lag(z) + d['a']", d),
        *(make("y ~ x + lag(z)", d) for make in list(MODELS.values())[1:3]),
        MODELS["PartiallyLinear"]("y ~ curve(x)", d),
        MODELS["SingleIndex"]("y ~ x + z", d),
    ]
    stored = pickle.dumps((models, d[["x", "z"]]))
    assert b"confidential" not in stored
    run = subprocess.run(
        [sys.executable, "-c", OPEN], input=stored, capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()
    expected = [
        [st.bickel_ritov_stoker(m, **FEW).statistic, m.predict(d).sum()]
        for m in models
    ]
    assert_allclose(np.loadtxt(run.stdout.splitlines()), expected)
