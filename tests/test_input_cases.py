"""Awkward data gives the right value, or a message that names the cause.

Changes of units, labels, order and dtype are in test_invariance.py, and awkward
names in test_text.py.
"""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from test_house_rules import TESTS

import spectest as st

pytestmark = pytest.mark.filterwarnings(
    "error::spectest.SpecTestWarning", "ignore:Rows of high leverage"
)

FORMULA = "np.log(wage) ~ sex + age"
FEW = {"n_resamples": 19, "rng": 0}
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda t: t.__name__)
# The tests of the errors' distribution refuse clusters.
each_test_of_the_mean = pytest.mark.parametrize(
    "test",
    [t for t in TESTS if t.__name__ not in ("error_test", "scaled_normal")],
    ids=lambda t: t.__name__,
)
MODELS = {
    "Linear": st.Linear,
    "GLM": lambda f, d: st.GLM(f, d, family="gaussian"),
    "Nonlinear": lambda f, d: st.Nonlinear(
        f, d, mean=lambda x, b: b[0] + b[1] * x.education, start=[0, 1]
    ),
    "Nonparametric": st.Nonparametric,
    "PartiallyLinear": lambda f, d: st.PartiallyLinear(
        f, d, smooth=["education"]
    ),
    "SingleIndex": st.SingleIndex,
    "Sieve": lambda f, d: st.Sieve(f, d, blocks=2),
}
each_model = pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)


@pytest.fixture
def data():
    return st.datasets.cps()[:150]


def refused(*phrases):
    def names_all(error):
        return all(phrase in str(error) for phrase in phrases)

    return pytest.raises(st.InputError, check=names_all)


def assert_same(found, expected):
    assert found.statistic == pytest.approx(expected.statistic, rel=1e-7)
    assert (found.pvalue, found.nobs) == (expected.pvalue, expected.nobs)


def with_gaps(data, name, rows=(3, 40)):
    return data.assign(**{name: data[name].mask(data.index.isin(rows))})


def plain_j(u, x, group, h, lam):
    """Hsiao, Li and Racine's statistic, for one variable of each kind."""
    K = np.exp(-0.5 * ((x[:, None] - x) / h) ** 2)
    K *= np.where(group[:, None] == group, 1, lam)
    np.fill_diagonal(K, 0)
    return u @ K @ u / np.sqrt(2 * u**2 @ K**2 @ u**2)


@each_test
@pytest.mark.parametrize("name", ["wage", "age"])
def test_a_gap_drops_the_row(test, name, data):
    found = test(FORMULA, with_gaps(data, name), **FEW)
    assert_same(found, test(FORMULA, data.drop([3, 40]), **FEW))
    assert found.n_dropped == 2
    assert "148 used, 2 dropped" in str(found)


@each_test_of_the_mean
def test_a_gap_in_the_clusters_drops_the_row(test, data):
    data["firm"] = [f"firm {i % 30}" for i in data.index]
    found = test(FORMULA, with_gaps(data, "firm"), cluster="firm", **FEW)
    assert_same(found, test(FORMULA, data.drop([3, 40]), cluster="firm", **FEW))
    assert found.n_dropped == 2


@each_model
def test_a_gap_in_against_refits_the_model(make, data):
    def run(frame):
        model = make("wage ~ age + education", frame)
        against = ["age", "education", "union"]
        return st.bickel_ritov_stoker(model, against=against, **FEW)

    found = run(with_gaps(data, "union"))
    assert_same(found, run(data.drop([3, 40])))
    assert found.n_dropped == 2


@pytest.mark.parametrize(
    "run",
    [
        lambda d: st.whang(st.Linear(FORMULA, d, weights="weeks"), **FEW),
        lambda d: st.whang(
            st.GLM("wage ~ age", d, family="gamma", offset=d.weeks / 52), **FEW
        ),
        lambda d: st.ait_sahalia_bickel_stoker(
            FORMULA, d, weight=d.weeks.to_numpy(), **FEW
        ),
    ],
)
def test_a_gap_in_a_weight_or_offset_drops_the_row(run, data):
    data["weeks"] += 1
    assert_same(run(with_gaps(data, "weeks")), run(data.drop([3, 40])))


def test_a_statsmodels_fit_keeps_its_own_rows(data):
    shuffled = with_gaps(data, "age").sample(frac=1, random_state=0)
    options = {"against": ["age", "education"], **FEW}
    found = st.zheng(smf.ols(FORMULA, shuffled).fit(), **options)
    assert_same(found, st.zheng(FORMULA, shuffled.dropna(), **options))
    assert found.n_dropped == 2


@each_model
def test_an_infinity_names_the_term_and_counts_rows(make, data):
    data.loc[:2, "wage"] = 0
    with refused("np.log(wage)", "3 rows"):
        make("np.log(wage) ~ age + education", data)


@each_test
def test_a_constant_column_is_left_out_with_a_note(test, data):
    if test.__name__ == "fan_li":
        model = st.Nonparametric("wage ~ age", data.assign(wave=1))
        test, arguments = st.fan_li, (model,)
    else:
        arguments = FORMULA, data.assign(wave=1)
    found = test(*arguments, against=["sex", "age", "wave"], **FEW)
    assert_same(found, test(*arguments, against=["sex", "age"], **FEW))
    assert any("constant: wave" in note for note in found.notes)


@pytest.mark.parametrize("bandwidth", ["rule", "cv"])
def test_a_zero_interquartile_range_has_a_bandwidth(bandwidth, data):
    data["overtime"] = np.where(data.index % 5, 0, data.age)
    assert data.overtime.quantile(0.75) == 0
    # Nearly all the kernel's weight is on pairs of zeros, whose mean is fitted.
    with pytest.warns(st.SpecTestWarning, match="all that the kernel can see"):
        found = st.hsiao_li_racine(
            "wage ~ overtime", data, bandwidth=bandwidth, **FEW
        )
    assert found.bandwidth["overtime"] > 0.01 * data.overtime.std()


@each_test
def test_a_far_point_and_a_lone_category_are_finite(test, data):
    data.loc[0, "age"], data.loc[1, "sex"] = 10**6, "not given"
    with warnings.catch_warnings():
        # The far point widens the rule of thumb, and kernel tests say so.
        warnings.filterwarnings("ignore", "The bandwidths are so wide")
        assert np.isfinite(test(FORMULA, data, **FEW).statistic)


def test_a_far_point_that_blinds_the_kernel_is_a_warning(data):
    data.loc[0, "age"] = 10**6
    with pytest.warns(st.SpecTestWarning, match="so wide"):
        st.zheng(FORMULA, data, **FEW)


@pytest.mark.parametrize("lam", [0, 0.3])
def test_a_far_point_and_a_lone_category_match_the_formula(lam, data):
    data.loc[0, "age"], data.loc[1, "sex"] = 10**6, "not given"
    found = st.hsiao_li_racine(
        FORMULA, data, bandwidth={"age": 4, "sex": lam}, **FEW
    )
    u = smf.ols(FORMULA, data).fit().resid.to_numpy()
    expected = plain_j(u, data.age.to_numpy(), data.sex.to_numpy(), 4, lam)
    assert found.statistic == pytest.approx(expected, rel=1e-7)


def test_a_squared_dummy_changes_nothing(data):
    data["sex"] = (data.sex == "male") * 1
    found = st.zheng(FORMULA + " + I(sex**2)", data, **FEW)
    assert_same(found, st.zheng(FORMULA, data, **FEW))
    assert any("collinear" in note for note in found.notes)


@each_test
def test_nothing_to_test(test, data):
    if test.__name__ != "fan_li":
        with refused("nothing to test", "saturated"):
            test("wage ~ sex * union", data)
    with refused("nothing to test", "perfectly"):
        test(FORMULA, data.assign(wage=7.0))


def test_a_perfect_iterated_fit_leaves_nothing_to_test(data):
    def mean(x, b):
        return np.exp(b[0] + b[1] * x.age)

    exact = data.assign(y=mean(data, [1, 0.03]))
    in_the_limit = data.assign(y=(data.age == data.age.max()) * 1.0)
    for model in (
        st.GLM("y ~ age", exact, family="gamma"),
        st.GLM("y ~ age", exact, family="poisson"),
        st.Nonlinear("y ~ age", exact, mean=mean, start=[0, 0]),
        st.Nonlinear("y ~ age", in_the_limit, mean=mean, start=[0, 0]),
    ):
        with refused("nothing to test", "perfectly"):
            st.zheng(model)


@each_test
def test_too_few_rows_gives_both_numbers(test, data):
    with refused("at least 8", "have 6"):
        test(FORMULA, data[:6])


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (st.hsiao_li_racine, {"smooth_discrete": False}),
        (st.hsiao_li_racine, {"kernel": "epanechnikov"}),
        (st.zheng, {"calibration": "normal"}),
        (st.fan_linton, {"order": 1}),
        (st.ait_sahalia_bickel_stoker, {"centre": False}),
        (st.hardle_mammen, {}),
    ],
)
def test_a_given_bandwidth_is_used(test, options, data):
    found = test("wage ~ age", data, bandwidth=6.5, **options)
    assert found.bandwidth["age"] == 6.5


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ({"bandwidth": 0}, ["age", "positive"]),
        ({"bandwidth": {"age": -1, "sex": 0}}, ["age", "positive"]),
        ({"bandwidth": {"age": 1, "sex": 1.5}}, ["sex", "1.5"]),
        ({"bandwidth": {"aeg": 1, "sex": 0}}, ["'aeg'", "mean 'age'"]),
        ({"bandwidth": "rul"}, ["'rul'", "mean 'rule'"]),
        ({"against": ["Age"]}, ["'Age'", "mean 'age'"]),
        ({"cluster": "industy"}, ["'industy'", "mean 'industry'"]),
        ({"kernel": "gausian"}, ["'gausian'", "mean 'gaussian'"]),
        ({"kinds": {"age": "orderd"}}, ["'orderd'", "mean 'ordered'"]),
    ],
)
def test_a_bad_option_is_named(options, phrases, data):
    with refused(*phrases):
        st.hsiao_li_racine(FORMULA, data, **options)


AS_TEXT = {
    "decimals": (lambda x: (x + 0.5).astype(str), ".5'"),
    "thousands": (lambda x: (x * 101).map("{:,}".format), ","),
    "one gap": (lambda x: x.astype(object).mask(x.index == 9, "n/a"), "'n/a'"),
    "identifier": (lambda x: [f"p{i}" for i in x.index], "'p0'"),
    "dates": (lambda x: pd.to_datetime(x, unit="D").astype(str), "1970-"),
}


@each_model
@pytest.mark.parametrize(("as_text", "shown"), AS_TEXT.values(), ids=AS_TEXT)
def test_text_is_not_taken_for_categories(make, as_text, shown, data):
    data["z"] = as_text(data.age)
    with refused("'z'", shown):
        make("wage ~ z + education", data)
    with refused("'z'", shown):
        make("np.log(z) ~ age + education", data)


@pytest.mark.parametrize(("as_text", "shown"), AS_TEXT.values(), ids=AS_TEXT)
def test_text_in_against_or_in_a_statsmodels_fit(as_text, shown, data):
    data["z"] = as_text(data.age)
    with refused("'z'", shown):
        st.check(FORMULA, data, against=["age", "z"])
    data["z"] = data.z.astype(str)
    with refused("'z'", shown):
        st.check(smf.ols(FORMULA, data).fit(), against=["age", "z"])


def test_codes_are_categories_when_declared(data):
    data["zip"] = [f"{i % 12:05}" for i in data.index]
    words = data.assign(zip="zone " + data.zip)
    expected = st.zheng("wage ~ age + zip", words, **FEW)
    for formula, frame, kinds in [
        ("wage ~ age + C(zip)", data, None),
        ("wage ~ age + zip", data.astype({"zip": "category"}), None),
        ("wage ~ age + zip", data, {"zip": "unordered"}),
    ]:
        assert_same(st.zheng(formula, frame, kinds=kinds, **FEW), expected)


@each_test
def test_labels_that_nearly_agree_are_named(test, data):
    data.loc[:20, "sex"] = "Male "
    with pytest.warns(st.SpecTestWarning, match="'Male ' and 'male'"):
        found = test(FORMULA, data, **FEW)
    assert any("'Male ' and 'male'" in note for note in found.notes)


def test_cluster_labels_that_nearly_agree_are_named(data):
    firms = [f"f{i % 30}" for i in data.index[1:]]
    with pytest.warns(st.SpecTestWarning, match="'F1' and 'f1'"):
        st.whang(FORMULA, data, cluster=["F1", *firms], **FEW)


@pytest.mark.parametrize(
    "stored",
    [
        lambda d: d,
        lambda d: d.dt.date,
        lambda d: d.dt.tz_localize("UTC"),
        lambda d: d.dt.to_period("D"),
    ],
)
def test_a_date_is_continuous_in_days(stored, data):
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(data.age, unit="D")
    found = st.zheng("wage ~ t", data.assign(t=stored(dates)), **FEW)
    expected = st.zheng("wage ~ age", data, **FEW)
    assert_same(found, expected)
    assert found.kinds == {"t": "continuous"}
    assert found.bandwidth["t"] == pytest.approx(expected.bandwidth["age"])


def test_weights_offsets_and_trials_are_kept_in_refits(data):
    rng = np.random.default_rng(0)
    X, size = sm.add_constant(data.age), 20.0 * rng.integers(1, 30, len(data))
    data["y"] = rng.binomial(size.astype(int), 0.3)
    data["share"] = data.y / size
    poisson, binomial = sm.families.Poisson(), sm.families.Binomial()
    for model, again in [
        (
            st.Linear("y ~ age", data, weights=size),
            lambda y: sm.WLS(y, X, weights=size),
        ),
        (
            st.GLM("y ~ age", data, family="poisson", offset=np.log(size)),
            lambda y: sm.GLM(y, X, poisson, exposure=size),
        ),
        (
            st.GLM("share ~ age", data, family="binomial", trials=size),
            lambda y: sm.GLM(y, X, binomial, var_weights=size),
        ),
    ]:
        errors = model.residuals.to_numpy() * rng.uniform(-1, 1, len(data))
        y = model.fitted + errors
        expected = y - again(y).fit().fittedvalues
        exact = model._refit_fully(errors[:, None])[:, 0]
        np.testing.assert_allclose(exact, expected, atol=1e-5 * errors.std())
        one_step = model.refit(errors[:, None])[:, 0]
        np.testing.assert_allclose(one_step, expected, atol=2e-3 * errors.std())


def test_separation_and_divergence_are_errors(data):
    with refused("separat"):
        st.GLM("I(age > 40) ~ age", data, family="binomial")
    with refused("converge"):
        st.Nonlinear(
            "wage ~ age",
            data.assign(wage=-data.wage),
            mean=lambda x, b: np.exp(b[0] + b[1] * x.age),
            start=[0, 0],
        )


def test_failed_refits_are_counted_and_not_used():
    rare = pd.DataFrame(
        {"x": np.arange(14.0), "y": [0] * 5 + [1, 0] * 2 + [1] * 5}
    )
    model = st.GLM("y ~ x", rare, family="binomial")
    with pytest.warns(st.SpecTestWarning, match="of 199 draws failed"):
        found = st.whang(
            model,
            calibration=st.Parametric(refit="full"),
            n_resamples=199,
            rng=0,
        )
    draws = found.null_distribution
    assert np.isfinite(draws).all()
    assert f"{199 - len(draws)} of 199 draws failed" in " ".join(found.notes)


@each_test_of_the_mean
def test_four_clusters_of_any_type_run_with_a_warning(test, data):
    codes, results = data.index % 4, []
    for labels in (codes, [f"s{c}" for c in codes], pd.to_datetime(codes)):
        with pytest.warns(st.SpecTestWarning, match=r"few clusters \(4\)"):
            results.append(test(FORMULA, data, cluster=labels, **FEW))
    assert_same(results[1], results[0])
    assert_same(results[2], results[0])


@each_test
def test_a_seed_repeats_inside_the_callers_own_loop(test, data):
    np.random.seed(1)  # noqa: NPY002
    expected = np.random.random(2)  # noqa: NPY002
    np.random.seed(1)  # noqa: NPY002
    results = []
    for value in expected:
        results.append(test(FORMULA, data, **FEW))
        assert np.random.random() == value  # noqa: NPY002
    assert_same(*results)
