"""Absorbed effects and instruments, in every test and at the command line."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import spectest as st
from spectest import cli

pytestmark = pytest.mark.filterwarnings("ignore::spectest.SpecTestWarning")

TESTS = [name for name in cli._TESTS if name not in ("fan_li", "error_test")]
EFFECTS, DUMMIES = " | firm + year", " + C(firm) + C(year)"
KINDS = {  # the model, its formula without effects, and its options
    "linear": (st.Linear, "y ~ x + z", {}),
    "weighted": (st.Linear, "y ~ x + z", {"weights": "w"}),
    "poisson": (st.GLM, "count ~ x + z", {"family": "poisson"}),
    "iv": (st.IV, "y ~ x + [s ~ z]", {}),
    "weighted iv": (st.IV, "y ~ x + [s ~ z]", {"weights": "w"}),
}
every_kind = pytest.mark.parametrize("kind", KINDS)
every_test = pytest.mark.parametrize("name", TESTS)


@pytest.fixture
def panel():
    """Twelve firms in eight years, less six rows."""
    rng = np.random.default_rng(0)
    firm, year = np.divmod(np.sort(rng.permutation(96)[:90]), 8)
    (x, z, v, e), own = rng.normal(size=(4, 90)), rng.normal(size=12)[firm]
    frame = pd.DataFrame({"firm": firm, "year": year, "x": x + own, "z": z})
    return frame.assign(
        s=2 * z + v,
        y=x + 2 * z + v + own + np.sin(year) + e,
        count=rng.poisson(np.exp(1.5 + (x + own) / 3)),
        w=rng.uniform(0.5, 2, 90),
    )


def fit(kind, frame, groups=EFFECTS):
    model, formula, options = KINDS[kind]
    return model(formula + groups, frame, **options)


def run(name, model, data=None, **options):
    if name == "fan_linton":  # or dummies would get the Edgeworth expansion
        options.setdefault("calibration", "wild")
    options = {"against": ["x", "z"], "n_resamples": 19, "rng": 0} | options
    return getattr(st, name)(model, data, **options)


def statistics(result):
    """What does not depend on the draws."""
    if isinstance(result, st.Report):
        rows = result.tests.itertuples()
        return {f"{r.family} {r.along} {r.scale}": r.statistic for r in rows}
    return {"statistic": result.statistic}


def assert_same(found, expected):
    assert statistics(found) == pytest.approx(statistics(expected), rel=1e-5)
    assert found.nobs == expected.nobs


@every_test
@pytest.mark.parametrize(
    ("kind", "cluster"),
    [*((kind, None) for kind in KINDS), ("weighted", "firm")],
)
def test_effects_give_the_statistics_of_dummies(kind, name, cluster, panel):
    assert_same(
        run(name, fit(kind, panel), cluster=cluster),
        run(name, fit(kind, panel, DUMMIES), cluster=cluster),
    )


@pytest.mark.parametrize("kind", ["poisson", "weighted iv"])
@every_test
def test_row_order_and_labels_do_not_matter(kind, name, panel):
    moved = panel.sample(frac=1, random_state=0).assign(
        firm=lambda d: "f" + (5 * d.firm % 12).astype(str),
        year=lambda d: pd.Categorical(2000 - d.year, range(1990, 2010)),
    )
    assert_same(
        run(name, fit(kind, moved, " | year + firm")),
        run(name, fit(kind, panel)),
    )


@every_kind
def test_models_and_reports_can_be_pickled(kind, panel):
    model = fit(kind, panel)
    report = run("check", model, cluster="firm")
    stored, kept = pickle.loads(pickle.dumps((model, report)))
    assert run("check", stored, cluster="firm").to_dict() == report.to_dict()
    assert str(kept) == str(report)


@every_kind
@pytest.mark.parametrize("where", ["against", "cluster", "array"])
def test_gaps_that_make_a_singleton_drop_it_too(kind, where, panel):
    first = panel.firm == 0
    gaps = first & first.duplicated()
    panel["extra"] = (panel.w if where == "against" else panel.firm).mask(gaps)

    def on(frame):
        options = {
            "against": {"against": ["x", "z", "extra"]},
            "cluster": {"cluster": "extra"},
            "array": {"cluster": frame.extra.to_numpy()},
        }
        return run("check", fit(kind, frame), **options[where])

    found, expected = on(panel), on(panel[~first])
    assert_same(found, expected)
    assert (found.pvalue, found.n_dropped) == (expected.pvalue, first.sum())
    assert any("Dropped 1 row that" in note for note in found.notes)


@every_kind
def test_the_command_line_gives_the_librarys_result(
    kind, panel, tmp_path, capsys
):
    path = str(tmp_path / "panel.csv")
    panel.to_csv(path, index=False)
    _, formula, options = KINDS[kind]
    flags = [f"--{name}={value}" for name, value in options.items()]
    flags += ["--cluster=firm", "--n-resamples=19", "--json"]
    assert cli.main([path, formula + EFFECTS, *flags]) == 0
    model = fit(kind, st.read_table(path))
    expected = run("check", model, against=None, cluster="firm")
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_the_command_line_refuses_instruments_in_a_glm(panel, tmp_path, capsys):
    panel.to_csv(path := str(tmp_path / "panel.csv"), index=False)
    assert cli.main([path, "count ~ [s ~ z]", "--family=poisson"]) == 2
    assert "instruments" in capsys.readouterr().err


SMOOTHING, SCORES = "ait_sahalia_bickel_stoker", "bickel_ritov_stoker"


@pytest.mark.parametrize("kind", ["weighted", "poisson", "iv"])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        (SMOOTHING, {"bias": "paper"}),
        (SMOOTHING, {"bandwidth": "cv"}),
        (SCORES, {"calibration": "gaussian"}),
        (SCORES, {"directions": "rectangles", "statistic": "cm"}),
        (SCORES, {"directions": [lambda d: d.x**2, lambda d: d.x * d.z]}),
        *((SCORES, {"statistic": s}) for s in ("chi2", "br", "f", "rao")),
        ("bierens", {"studentise": False}),
        ("hardle_mammen", {"debias": False}),
        ("whang", {"statistic": "ks"}),
        ("zheng", {"calibration": st.DependentWild(time="year")}),
    ],
)
def test_options_give_the_statistics_of_dummies(kind, name, options, panel):
    assert_same(
        run(name, fit(kind, panel), **options),
        run(name, fit(kind, panel, DUMMIES), **options),
    )


@pytest.mark.parametrize("kind", ["linear", "poisson", "iv"])
@pytest.mark.parametrize(
    ("name", "options", "remedy"),
    [
        (SMOOTHING, {"calibration": "m-out-of-n"}, "calibration='wild'"),
        (SMOOTHING, {"centre": False}, "centre=True"),
        (SCORES, {"calibration": "within_cell"}, "calibration='wild'"),
        ("bierens", {"calibration": "bound"}, "calibration='wild'"),
        ("fan_linton", {"calibration": "edgeworth"}, "calibration='wild'"),
        ("zheng", {"calibration": "parametric"}, "calibration='wild'"),
        ("fan_li", {}, "hsiao_li_racine"),
        ("error_test", {}, "check"),
    ],
)
def test_a_refusal_names_what_works(kind, name, options, remedy, panel):
    with pytest.raises(st.InputError, match=remedy):
        run(name, fit(kind, panel), **options)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (SMOOTHING, {"calibration": "normal"}),
        (SCORES, {"calibration": "chi2", "statistic": "rao"}),
        ("fan_linton", {"calibration": "normal"}),
        ("zheng", {"calibration": "normal"}),
    ],
)
def test_a_limit_warns_of_many_effects(name, options, panel):
    with pytest.warns(st.SpecTestWarning, match="this many effects"):
        run(name, fit("linear", panel), **options)


def test_local_power_refuses_effects_and_takes_instruments(panel):
    with pytest.raises(st.InputError, match="simulate"):
        st.local_power(run(SMOOTHING, fit("linear", panel)), 0.1)
    assert st.local_power(run(SMOOTHING, fit("iv", panel, "")), 0.1) > 0.05
