"""The smoothing models: agreement with R's np, and awkward data."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from np_values import BOSTON, ROBINSON, WAGE1

from spectest.base.errors import InputError
from spectest.models.nonparametric import Nonparametric
from spectest.models.partially_linear import PartiallyLinear
from spectest.papers.hsiao_li_racine import zheng

pytestmark = pytest.mark.filterwarnings("ignore:Rows of high leverage")

MODELS = {
    "constant": partial(Nonparametric, "y ~ z + g"),
    "linear": partial(Nonparametric, "y ~ z + g", degree=1),
    "order4": partial(Nonparametric, "y ~ z + g", order=4),
    "order6": partial(Nonparametric, "y ~ z + g", order=6),
    "partial": partial(PartiallyLinear, "y ~ x", smooth=["z", "g"]),
}
each_model = pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(0)
    x, z, e = rng.normal(size=(3, 120))
    g, z = rng.integers(0, 2, 120), z.round(1)
    y = x / 2 + np.sin(2 * z) + g + e / 2
    return pd.DataFrame({"y": y, "x": x, "z": z, "g": g})


@pytest.mark.parametrize("case", [WAGE1, BOSTON], ids=lambda c: c.source[1])
def test_local_linear_cv_error(case):
    fit = partial(Nonparametric, case.formula, case.data, kinds=case.kinds)
    error = fit(bandwidth=case.bandwidth, degree=1).cv_error
    assert error == pytest.approx(case.cv_error_local_linear, abs=1e-8)
    assert fit(degree=1).cv_error < error


def test_robinson():
    model = PartiallyLinear(
        ROBINSON["formula"],
        WAGE1.data,
        smooth="exper",
        bandwidth=ROBINSON["bandwidth"],
    )
    expected = pytest.approx(ROBINSON["params"], abs=1e-11)
    assert model.params.to_dict() == expected


@each_model
@pytest.mark.parametrize(("shift", "scale"), [(3.5e6, 10), (0, 1e-9)])
def test_units_labels_and_row_order(make, frame, shift, scale):
    moved = shift + scale * frame[::-1]
    moved["g"] = frame.g.map({0: "b", 1: "a"})
    model, other = make(frame), make(moved)
    assert other.bandwidth["z"] / scale == pytest.approx(
        model.bandwidth["z"], rel=1e-4
    )
    np.testing.assert_allclose(
        other.residuals[::-1] / scale, model.residuals, atol=1e-4
    )


@each_model
def test_refit_is_a_fit_to_the_drawn_response(make, frame):
    model = make(frame, bandwidth="rule")
    errors = np.random.default_rng(1).normal(size=(120, 2))
    drawn = frame.assign(y=model.fitted + errors[:, 1])
    expected = make(drawn, bandwidth="rule").residuals
    np.testing.assert_allclose(model.refit(errors)[:, 1], expected, atol=1e-10)


@each_model
@pytest.mark.parametrize("kernel", ["gaussian", "epanechnikov", "quartic"])
def test_a_far_point_is_its_own_fit(make, frame, kernel):
    far = frame.assign(z=np.r_[1e4, frame.z[1:]])
    options = {"kernel": kernel, "bandwidth": {"z": 0.5, "g": 0.1}}
    model, rest = make(far, **options), make(far[1:], **options)
    assert model.residuals[0] == pytest.approx(0, abs=1e-9)
    assert model.leverage[0] == pytest.approx(1)
    np.testing.assert_allclose(model.fitted[1:], rest.fitted, atol=1e-6)
    np.testing.assert_allclose(model.predict(far), model.fitted, atol=1e-8)
    assert np.isfinite(model.cv_error)
    assert np.isfinite(model.predict(far.assign(z=far.z - 500))).all()
    assert np.isfinite(make(far, kernel=kernel).fitted).all()


@each_model
def test_gaps_clusters_and_pickling(make, frame):
    gappy = frame.assign(
        z=frame.z.mask(frame.index == 0),
        c=pd.Series(frame.index // 4).mask(frame.index == 1),
        w=np.sin(frame.index.to_series()).mask(frame.index == 2),
    )
    fitted = make(gappy, cluster="c")
    model = pickle.loads(pickle.dumps(fitted))
    assert model.nobs == 118
    assert model.cv_error == make(gappy[2:], cluster="c").cv_error
    assert np.isnan(model.predict(gappy)).sum() == 1
    assert zheng(fitted, against=["z", "w"], n_resamples=19).nobs == 117
    # A pickle keeps only the columns that the model used.
    with pytest.raises(InputError, match="Unknown column 'w'"):
        zheng(model, against=["z", "w"], n_resamples=19)


def test_smooth_columns_are_in_the_default_alternative(frame):
    result = zheng(MODELS["partial"](frame), n_resamples=19)
    assert list(result.kinds) == ["x", "z", "g"]
