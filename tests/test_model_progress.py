"Models that search show progress when they are asked to, and only then."

from functools import partial

import numpy as np
import pytest

import spectest as st

MODELS = [
    partial(st.Nonparametric, "wage ~ age"),
    partial(st.Nonparametric, "wage ~ age", degree=1),
    partial(st.PartiallyLinear, "wage ~ education", smooth="age"),
    partial(st.SingleIndex, "wage ~ age + education"),
]


@pytest.mark.parametrize("model", MODELS)
def test_progress(model, capsys, monkeypatch):
    workers = st.datasets.cps()[:120]
    shown = model(workers, progress=True)
    assert "%|" in capsys.readouterr().err

    # In a terminal, and with no delay, the default would show a bar.
    monkeypatch.setattr("spectest.base.progress._SLOW_AFTER", 0.0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    model(workers)
    assert "%|" in capsys.readouterr().err
    quiet = model(workers, progress=False)
    assert capsys.readouterr().err == ""
    np.testing.assert_array_equal(shown.fitted, quiet.fitted)

    with pytest.raises(st.InputError, match="progress setting"):
        model(workers, progress="yes")
