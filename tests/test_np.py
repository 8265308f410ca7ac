"""Agreement with R's np."""

import pytest
from np_values import BIRTHWT, BOSTON, WAGE1

import spectest as st

pytestmark = pytest.mark.filterwarnings("ignore:Rows of high leverage")


def named(*cases):
    return pytest.mark.parametrize("case", cases, ids=lambda c: c.source[1])


@named(WAGE1, BOSTON)
def test_statistic(case):
    result = st.hsiao_li_racine(
        case.formula,
        case.data,
        kinds=case.kinds,
        bandwidth=case.bandwidth,
        calibration="normal",
    )
    assert result.statistic == pytest.approx(case.J, abs=1e-10)


@named(WAGE1, BOSTON, BIRTHWT)
def test_cv_error(case):
    model = st.Nonparametric(
        case.formula, case.data, kinds=case.kinds, bandwidth=case.bandwidth
    )
    assert model.cv_error == pytest.approx(case.cv_error, abs=1e-11)


@named(WAGE1, BOSTON, BIRTHWT)
def test_search_matches_or_beats_the_optimum(case):
    model = st.Nonparametric(case.formula, case.data, kinds=case.kinds)
    assert model.cv_error <= case.optimal_cv_error * (1 + 1e-11)
