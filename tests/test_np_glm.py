"""Agreement with R's np on a logit."""

import pytest
from np_values import BIRTHWT

import spectest as st
from spectest.models.glm import GLM

pytestmark = pytest.mark.filterwarnings("ignore:Rows of high leverage")


def test_statistic():
    result = st.hsiao_li_racine(
        GLM(BIRTHWT.formula, BIRTHWT.data, family="binomial"),
        kinds=BIRTHWT.kinds,
        bandwidth=BIRTHWT.bandwidth,
        calibration="normal",
    )
    assert result.statistic == pytest.approx(BIRTHWT.J, abs=1e-8)
