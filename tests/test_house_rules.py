"""What every test promises about seeds, state and the caller's data."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import spectest as st

FORMULA = "np.log(wage) ~ sex + age"


def fan_li(formula, data, **options):
    model = st.Nonparametric("np.log(wage) ~ age", data)
    return st.fan_li(model, against=["age", "sex"], **options)


def fan_linton(formula, data, **options):
    return st.fan_linton(formula, data, calibration="wild", **options)


def scaled_normal(formula, data, **options):
    return st.error_test(formula, data, null="scaled_normal", **options)


TESTS = [
    st.check,
    st.hsiao_li_racine,
    st.zheng,
    st.whang,
    fan_linton,
    st.ait_sahalia_bickel_stoker,
    st.bickel_ritov_stoker,
    st.hardle_mammen,
    st.bierens,
    st.horowitz_spokoiny,
    fan_li,
    st.escanciano,
    st.error_test,
    scaled_normal,
]

pytestmark = pytest.mark.parametrize("test", TESTS, ids=lambda t: t.__name__)


@pytest.fixture(scope="module")
def workers():
    return st.datasets.cps()[:300]


def test_draws_do_not_depend_on_batches_or_threads(test, workers, monkeypatch):
    expected = test(FORMULA, workers, n_resamples=49, rng=3)
    monkeypatch.setattr("spectest.inference.bootstrap._BATCH", 1)
    monkeypatch.setattr("spectest.base.threads.thread_count", lambda: 3)
    result = test(FORMULA, workers, n_resamples=49, rng=3)
    assert result.pvalue == expected.pvalue
    np.testing.assert_allclose(
        result.null_distribution, expected.null_distribution, 1e-9, 1e-11
    )


def test_nothing_of_the_callers_is_changed(test, workers):
    def state():
        return pickle.dumps(np.random.get_state()), dict(plt.rcParams)  # noqa: NPY002

    data, before = workers.copy(), state()
    figure = test(FORMULA, data, n_resamples=19).plot()
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    assert all(ax.get_xlabel() and ax.get_ylabel() for ax in panels)
    plt.close(figure)
    assert state() == before
    pd.testing.assert_frame_equal(data, workers)


def test_results_survive_json_and_pickle(test, workers):
    result = test(FORMULA, workers, n_resamples=19, rng=0)
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (stored["pvalue"], stored["nobs"]) == (result.pvalue, 300)
    assert pickle.loads(pickle.dumps(result)).to_dict() == stored
