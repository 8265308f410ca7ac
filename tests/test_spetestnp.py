"""Agreement with R's SpeTestNP 1.1.0."""

import pytest
from np_values import WAGE1

from spectest.papers.bierens import bierens

pytestmark = pytest.mark.filterwarnings("ignore:Rows of high leverage")

BIERENS = 0.00357130  # on the model of WAGE1, recorded to eight decimals


@pytest.mark.parametrize(
    "kinds",
    [None, {"female": "continuous", "married": "ordered", "educ": "ordered"}],
    ids=["inferred", "declared"],
)
def test_bierens(kinds):
    result = bierens(WAGE1.formula, WAGE1.data, kinds=kinds, n_resamples=9)
    assert result.statistic == pytest.approx(BIERENS, abs=5e-9)


def test_bierens_with_words_for_dummies():
    data = WAGE1.data
    data = data.assign(female=data.female.map({0: "man", 1: "a woman"}))
    result = bierens(WAGE1.formula, data, n_resamples=9)
    assert result.statistic == pytest.approx(BIERENS, abs=5e-9)
