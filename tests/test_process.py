"""The process around a call: its console, its pickles and its other threads."""

import ast
import io
import pickle
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import spectest as st
from spectest import cli
from spectest.base.console import plainly_spelled

ROOT = Path(__file__).resolve().parent.parent
OPTIONS = {"n_resamples": 19, "rng": 0}

pytestmark = pytest.mark.filterwarnings("ignore::spectest.SpecTestWarning")


def simulated():
    x, z, noise = np.random.default_rng(0).normal(size=(3, 120))
    columns = {"x": x, "z": z, "y": x + x * z + noise, "g": list("abc") * 40}
    return pd.DataFrame(columns).assign(unused="confidential")


@pytest.fixture(scope="module")
def results():
    "One from every test, and from functions and classes that cannot pickle."

    class Constant(st.Model):
        def fit(self):
            return np.full(self.nobs, self.y.mean())

    class Normal(st.Scheme):
        def sampler(self, model, dependence):
            return lambda rng, k: rng.normal(size=(k, model.nobs)).T

        def describe(self, dependence):
            return "_normal"

    data = simulated()
    curve = st.Nonlinear("y ~ x", data, mean=lambda x, b: b[0] * x.x, start=[1])
    calls = {
        name: (name, curve, {"against": ["x", "g"]}) for name in cli._TESTS
    } | {
        "fan_li": (
            "fan_li",
            st.Nonparametric("y ~ x", data),
            {"against": ["x", "z"]},
        ),
        "fan_linton": ("fan_linton", st.Linear("y ~ x", data), {}),
        "map": ("check", st.Linear("y ~ x + z", data), {}),
        "statistic": (
            "bootstrap_test",
            curve,
            {"statistic": lambda x, u: u[0]},
        ),
        "model": ("zheng", Constant("y ~ x", data), {}),
        "scheme": ("whang", curve, {"calibration": Normal()}),
        "weight": (
            "ait_sahalia_bickel_stoker",
            curve,
            {"weight": lambda d: d.x**2},
        ),
        "directions": (
            "bickel_ritov_stoker",
            curve,
            {
                "directions": [lambda d: d.x**2, lambda d: d.x**3],
                "statistic": "cm",
                "weights": lambda table: np.arange(1.0, len(table) + 1),
            },
        ),
    }
    return {
        case: getattr(st, test)(model, **options, **OPTIONS)
        for case, (test, model, options) in calls.items()
    }


def test_results_print_in_ascii(results):
    for result in results.values():
        assert repr(result).isascii()
        assert repr(result.to_dict() | {"method": None}).isascii()


def test_no_message_needs_more_than_ascii():
    # These folders draw, or recognise the symbols in other people's text.
    exempt = {"plots", "io", "sample"}
    drawn = {"share of rows along ω", "cumulated residual / √n"}
    drawn.add("rows × terms")  # the name of a limit, which is printed in words
    found = set()
    for path in (ROOT / "spectest").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {n.value for n in nodes if isinstance(n, ast.Expr)}
        if path.parent.name not in exempt and path.name != "limits.py":
            texts = {n for n in nodes if isinstance(n, ast.Constant)}
            found |= {str(n.value) for n in texts - docstrings}
    # Authors' names are printed in their plain spelling.
    assert {t for t in found if not plainly_spelled(t).isascii()} <= drawn


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [("utf-8", "âβ"), ("cp1252", r"â\u03b2"), ("ascii", r"\xe2\u03b2")],
)
def test_names_are_escaped_only_where_the_console_lacks_them(encoding, shown):
    model = st.Linear("y ~ âβ", simulated().rename(columns={"x": "âβ"}))
    rows = {"replication": [0], "test": "âβ", "pvalue": 0.5}
    study = st.Study(0, pd.DataFrame(rows))
    for item in model, study, st.zheng(model, **OPTIONS):
        with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as out:
            print(item, flush=True)
        assert shown in out.buffer.getvalue().decode(encoding)


def test_the_command_line_needs_no_standard_error(
    tmp_path, capsys, monkeypatch
):
    simulated().to_csv(path := tmp_path / "data.csv", index=False)
    monkeypatch.setattr(sys, "stderr", None)
    assert cli.main([str(path), "y ~ absent"]) == 2
    assert not capsys.readouterr().out
    assert cli.main([str(path), "y ~ x", "--test", "zheng"]) == 0
    assert "120 used" in capsys.readouterr().out


OPEN = """
import pickle, sys
import matplotlib.pyplot as plt
plt.switch_backend("agg")
found = {}
for case, result in pickle.load(sys.stdin.buffer).items():
    found[case] = repr(result), [ax.dataLim.bounds for ax in result.plot().axes]
    plt.close()
pickle.dump(found, sys.stdout.buffer)
"""


def test_a_pickle_opens_in_a_new_process_with_the_same_figure(results):
    stored = pickle.dumps(results)
    for absent in (
        b"confidential",
        b"unused",
        b"spectest.models",
        b"spectest.sample",
    ):
        assert absent not in stored
    command = [sys.executable, "-c", OPEN]
    found = pickle.loads(
        subprocess.check_output(command, input=stored, cwd=ROOT)
    )
    for case, result in results.items():
        limits = [ax.dataLim.bounds for ax in result.plot().axes]
        plt.close()
        np.testing.assert_equal(found[case], (repr(result), limits))


def test_a_legend_keeps_labels_that_start_with_an_underscore(results):
    rows = {"replication": 0, "test": ["_a", "b"], "pvalue": 0.5}
    for item, labels in (
        (st.Study(0, pd.DataFrame(rows)), ["_a", "b"]),
        (results["scheme"], ["_normal", "observed"]),
    ):
        legend = item.plot().axes[0].get_legend()
        plt.close()
        assert [text.get_text() for text in legend.get_texts()] == labels


def settings():
    return list(warnings.filters), [x["num_threads"] for x in threadpool_info()]


@pytest.mark.parametrize("call", ["test", "model", "study"])
def test_overlapping_calls_leave_the_settings_as_they_began(call):
    def run(callback):
        class Own(st.Model):
            def fit(self):
                callback()
                return np.full(self.nobs, self.y.mean())

        def statistic(x, residuals):
            callback()
            return residuals[0]

        def test(data, rng):
            return st.bootstrap_test(
                "y ~ x", data, statistic=statistic, **OPTIONS
            )

        if call == "model":
            Own("y ~ x", simulated())
        elif call == "test":
            test(simulated(), None)
        else:
            st.simulate(lambda rng: simulated(), {"T": test}, n_replications=1)

    def meeting(arrived, leave):
        def callback():
            if not arrived.is_set():
                with warnings.catch_warnings(action="ignore"):  # as in pandas
                    arrived.set()
                    assert leave.wait(60)

        return callback

    run(lambda: None)  # loads every library
    first_in, second_in, first_out = (threading.Event() for _ in range(3))
    with threadpool_limits(2), ThreadPoolExecutor(2) as pool:
        before = settings()
        first = pool.submit(run, meeting(first_in, second_in))
        assert first_in.wait(60)
        second = pool.submit(run, meeting(second_in, first_out))
        first.result()
        first_out.set()
        second.result()
        assert settings() == before
