"""An interrupt stops a job, and leaves the interpreter as it found it."""

import json
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import spectest as st
from spectest.base import interrupts, progress, threads
from spectest.smoothing import local_linear
from spectest.studies.checkpoints import Checkpoint
from spectest.sums import dominance, grid, tiles

FRAME = pd.DataFrame(
    np.random.default_rng(0).normal(size=(2500, 5)), columns=list("abcdy")
)
OPTIONS = {"n_resamples": 19, "rng": 0, "progress": True}
MODEL = st.Linear("y ~ a + b + c + d", FRAME)


@pytest.fixture(autouse=True)
def usual_handler():
    "A shell starts a background job with the signal ignored."
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def state():
    return (
        set(threading.enumerate()),
        [library["num_threads"] for library in threadpool_info()],
        [v.get() for v in (threads._held, interrupts._heed, progress._display)],
        signal.getsignal(signal.SIGINT),
    )


def spy(monkeypatch, module, name, interrupt=False):
    "The arguments of each call to a function; the first may interrupt."
    calls, function, once = [], getattr(module, name), threading.Lock()

    def watched(*arguments):
        calls.append(arguments)
        if interrupt and once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)
            # In a worker: stay in this call until the pool is abandoned.
            for _ in range(3000):
                interrupts.heed_interrupt()
                time.sleep(0.01)
        elif interrupt:
            time.sleep(0.1)
        return function(*arguments)

    monkeypatch.setattr(module, name, watched)
    return calls


JOBS = {
    "tiles": (
        tiles, "fill_tile", lambda: st.zheng(MODEL, **OPTIONS).null_distribution
    ),
    "dominance": (
        dominance, "_fill", lambda: st.whang(MODEL, **OPTIONS).null_distribution
    ),
    "local lines": (
        local_linear, "_moments",
        lambda: st.Nonparametric("y ~ a", FRAME, bandwidth=1, degree=1).fitted,
    ),
}  # fmt: skip


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("name", JOBS)
def test_a_job_stops_early_and_runs_again(name, count, monkeypatch):
    module, kernel, job = JOBS[name]
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    with monkeypatch.context() as patch:
        whole, expected = spy(patch, module, kernel), job()
    with threadpool_limits(2), monkeypatch.context() as patch:
        before, begun = state(), spy(patch, module, kernel, interrupt=True)
        with pytest.raises(KeyboardInterrupt) as kept:
            job()
        assert state() == before
    assert kept.tb and len(begun) < len(whole) / 2
    np.testing.assert_array_equal(job(), expected)


def test_an_interrupt_between_results_stops_the_pool(monkeypatch):
    def take(result):
        raise KeyboardInterrupt

    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    threads._libraries()
    before, begun = state(), []
    with pytest.raises(KeyboardInterrupt) as kept:
        threads.feed(take, begun.append, range(1000))
    assert kept.tb and state() == before and len(begun) <= 5


def test_no_bar_stays_while_the_traceback_is_kept(capsys):
    with pytest.raises(KeyboardInterrupt) as kept, progress.reporting(True):
        steps = progress.tracked(range(3), "Drawing")
        next(steps)
        raise KeyboardInterrupt
    *shown, last, rest = capsys.readouterr().err.split("\r")
    assert kept.tb and "Drawing" in shown[-1] and not (last + rest).strip()


def test_grid_pieces_are_bounded_and_change_nothing(monkeypatch):
    def job():
        return st.zheng("y ~ a", FRAME, **OPTIONS).null_distribution

    expected = job()
    monkeypatch.setattr(grid, "_PIECE", 2**14)
    calls = spy(monkeypatch, grid, "_transfer")
    np.testing.assert_array_equal(job(), expected)
    sizes = [(stop - at) * u.shape[1] for *_, u, _, _, at, stop in calls]
    assert 0 < max(sizes) * grid.STENCIL <= 2**14


def test_slope_pieces_are_bounded_and_change_nothing(monkeypatch):
    def job():
        return st.Nonparametric("y ~ a", FRAME[:200], kernel="epanechnikov")

    expected = job().bandwidth
    monkeypatch.setattr(tiles, "_LONGEST", 2**12)
    calls = spy(monkeypatch, tiles, "fill_slopes")
    assert job().bandwidth.equals(expected)
    assert 0 < max(len(c[4]) * c[6].shape[1] for c in calls) <= 2**12


def test_an_uninterrupted_block_ends_before_the_interrupt():
    before, done = state(), []
    with pytest.raises(KeyboardInterrupt), interrupts.uninterrupted():
        signal.raise_signal(signal.SIGINT)
        done.append("all")
    assert done == ["all"] and state() == before


COMPILING = """
import signal
import numba.core.typing.context as context
from spectest.base.threads import compiled
import numpy as np

signal.signal(signal.SIGINT, signal.default_int_handler)
first = compiled(lambda x: x[0] + x.shape[0])
insert = context.BaseContext.insert_attributes

def interrupted(self, template):  # while numba fills its tables
    context.BaseContext.insert_attributes = insert
    signal.raise_signal(signal.SIGINT)
    insert(self, template)

context.BaseContext.insert_attributes = interrupted
try:
    first(np.ones(2))
except KeyboardInterrupt:
    print(len(first.signatures), first(np.ones(2)))
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""


def test_an_interrupt_stops_the_compiler_and_leaves_it_whole():
    done = subprocess.run(
        [sys.executable, "-c", COMPILING], capture_output=True, text=True
    )
    assert (done.stdout.strip(), done.returncode) == ("0 3.0", 0), done.stderr


def test_no_compiled_function_returns_a_tuple_of_arrays():
    "numba would turn an interrupt into a SystemError."
    returns = {
        function.py_func.__annotations__["return"]
        for name, module in list(sys.modules.items())
        if name.startswith("spectest.")
        for function in vars(module).values()
        if hasattr(function, "py_func")
    }
    tuples = {text for text in returns if text.startswith("tuple")}
    assert tuples == {"tuple[float, float, float]"}


def study(path, **options):
    tests = {"t": lambda p, rng: SimpleNamespace(statistic=p, pvalue=p)}
    return st.simulate(
        lambda rng: rng.random(), tests,
        n_replications=200, rng=0, checkpoint=path, **options,
    )  # fmt: skip


@pytest.mark.filterwarnings("error")
def test_a_study_stops_its_workers_and_resumes(tmp_path, monkeypatch):
    path, append, workers = tmp_path / "study", Checkpoint.append, set()
    others = set(multiprocessing.active_children())

    def interrupted(self, entry):
        append(self, entry)
        if len(self.entries) == 3:
            workers.update(set(multiprocessing.active_children()) - others)
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoint, "append", interrupted)
        with pytest.raises(KeyboardInterrupt) as kept:
            study(path, n_jobs=2)
    assert kept.tb and not any(worker.is_alive() for worker in workers)
    assert workers or others
    assert len(list(map(json.loads, path.read_text().splitlines()))) == 4
    assert study(path).pvalues.equals(study(None).pvalues)


def test_a_wrapped_interrupt_is_not_recorded_as_a_failure():
    def design(rng):
        raise SystemError from KeyboardInterrupt()

    with pytest.raises(KeyboardInterrupt):
        st.simulate(design, {"t": st.zheng}, n_replications=2)


@pytest.mark.parametrize("place", ["formula", "mean"])
def test_an_interrupt_in_the_users_code_is_not_bad_input(place):
    def stop(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        if place == "formula":
            st.Linear("y ~ stop(a)", FRAME)
        else:
            st.Nonlinear("y ~ a", FRAME, mean=stop, start=[0])


@pytest.mark.parametrize("name", ["fan_linton", "escanciano"])
def test_cubic_work_is_the_same_in_pieces(name, monkeypatch):
    def job():
        return getattr(st, name)("y ~ a + b", FRAME[:150], rng=0)

    expected = job()
    monkeypatch.setattr(f"spectest.papers.{name}._PIECE", 2**18)
    found = job()
    assert found.statistic == expected.statistic
    assert found.pvalue == pytest.approx(expected.pvalue, rel=1e-12)


def test_a_large_glm_needs_no_long_factorisation(monkeypatch):
    data = FRAME.assign(y=FRAME.y > FRAME.a, split=FRAME.a > 0)
    expected = st.GLM("y ~ a + b", data, family="binomial").params
    monkeypatch.setattr("spectest.models.scoring._LARGE", 0)
    with pytest.raises(st.InputError, match="separat"):
        st.GLM("split ~ a + b", data, family="binomial")
    monkeypatch.delattr("statsmodels.genmod.generalized_linear_model.GLM.fit")
    monkeypatch.delattr("statsmodels.base.model.LikelihoodModel.fit")
    found = st.GLM("y ~ a + b", data, family="binomial").params
    np.testing.assert_allclose(found, expected, atol=1e-9)
