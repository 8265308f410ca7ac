"""Ichimura's estimator against R's np 0.70-6, on wage1."""

import numpy as np
import pytest
from np_values import WAGE1

from spectest.base.errors import SpecTestWarning
from spectest.models.single_index import SingleIndex

TERMS = ["educ", "exper", "tenure"]
FORMULA = "lwage ~ " + " + ".join(TERMS)
CV_ERROR, PARAMS, BANDWIDTH = 0.185092, [1, 0.02748, 0.16788], 0.15409
ROUNDING = 5e-7


@pytest.fixture(scope="module")
def wages():
    return WAGE1.data


def plain_error(wages, params, h):
    v, y = wages[TERMS].to_numpy() @ params, wages.lwage.to_numpy()
    K = np.exp(-(((v[:, None] - v) / h) ** 2) / 2)
    np.fill_diagonal(K, 0)
    return np.mean((y - K @ y / K.sum(axis=1)) ** 2)


def test_the_criterion_is_the_same(wages):
    error = plain_error(wages, PARAMS, BANDWIDTH)
    assert error == pytest.approx(CV_ERROR, abs=ROUNDING)


@pytest.mark.parametrize("bandwidth", ["cv", BANDWIDTH])
def test_search_matches_or_beats_the_optimum(wages, bandwidth):
    model = SingleIndex(FORMULA, wages, bandwidth=bandwidth)
    found = model.params.to_numpy(), model.bandwidth["index"]
    assert model.cv_error == pytest.approx(plain_error(wages, *found))
    assert model.cv_error <= CV_ERROR + ROUNDING


def test_fit_does_not_depend_on_the_normalisation(wages):
    model = SingleIndex(FORMULA, wages)
    other = SingleIndex("lwage ~ tenure + exper + educ", wages[::-1])
    np.testing.assert_allclose(other.fitted[::-1], model.fitted, atol=1e-5)


def test_an_index_of_dummies_is_not_identified(wages):
    with pytest.warns(SpecTestWarning, match="not identified"):
        SingleIndex("lwage ~ female + married", wages)
