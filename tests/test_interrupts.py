"""An interrupt stops a job, and leaves the interpreter as it found it."""

import json
import multiprocessing
import os
import re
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
        [
            v.get()
            for v in (threads._held, interrupts._stops, progress._display)
        ],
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
        lambda: st.Nonparametric(  # three variables, so that no grid serves
            "y ~ a + b + c", FRAME, bandwidth=1, degree=1
        ).fitted,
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
    assert 0 < max(len(c[1]) * c[3].shape[1] for c in calls) <= 2**12


def test_uninterrupted_work_ends_before_the_interrupt():
    def work():
        signal.raise_signal(signal.SIGINT)
        assert interrupts._stops.get()[0].wait(30)
        done.append("all")

    before, done = state(), []
    with pytest.raises(KeyboardInterrupt):
        interrupts.uninterrupted(work)
    assert done == ["all"] and state() == before


def test_an_interrupt_as_a_worker_starts_loses_no_thread(monkeypatch):
    start, started = threading.Thread.start, []

    def interrupted(thread):
        start(thread)
        if thread.name.startswith("ThreadPool") and not started:
            started.append(thread)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    monkeypatch.setattr(threading.Thread, "start", interrupted)
    with pytest.raises(KeyboardInterrupt):
        threads.in_threads(time.sleep, [0.1] * 100)
    assert not started[0].is_alive()


def python(script, *arguments, **environment):
    "The words that a script prints in a new process."
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments],
        capture_output=True, text=True, timeout=300,
        env=os.environ | environment,
    )  # fmt: skip
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


FRAGILE = """
import importlib, signal, sys
import numba, numpy as np
from numba.core.typing.context import BaseContext
from spectest.base.interrupts import load
from spectest.base.threads import compiled

signal.signal(signal.SIGINT, signal.default_int_handler)
if sys.argv[1] == "plain":
    load, compiled = importlib.import_module, numba.njit

def twice(job):
    for _ in range(2):
        try:
            job()
            print("works")
        except KeyboardInterrupt:
            print("stopped")
        except Exception:
            print("broken")

def interrupted(self, template):  # while numba fills its tables
    if template.key is numba.types.Array:
        BaseContext.insert_attributes = insert
        signal.raise_signal(signal.SIGINT)
    insert(self, template)

first = compiled(lambda x: x.sum() + x.shape[0])
insert = BaseContext.insert_attributes
BaseContext.insert_attributes = interrupted
twice(lambda: first(np.ones(2)))

class Finder:  # while asyncio, which formulaic needs, is half imported
    def find_spec(self, name, *_):
        if name == "asyncio.sslproto":
            sys.meta_path[0] = Idle()
            signal.raise_signal(signal.SIGINT)

class Idle:
    def find_spec(self, *_):
        pass

sys.meta_path.insert(0, Finder())
twice(lambda: load("formulaic"))
"""


@pytest.mark.parametrize(
    ("way", "then"), [("plain", "broken"), ("ours", "works")]
)
def test_an_interrupt_breaks_only_a_plain_compile_or_import(way, then):
    assert python(FRAGILE, way) == ["stopped", then] * 2


COLD = """
import os, signal, sys, threading

signal.signal(signal.SIGINT, signal.default_int_handler)
handlers = []
signal.signal = lambda *arguments: handlers.append(arguments)

import numpy as np, pandas as pd
from numba.core import event
import spectest as st
from spectest.base import threads
from spectest.sums import dominance

threads.thread_count = lambda: 2
frame = pd.DataFrame(
    np.random.default_rng(0).normal(size=(2500, 5)), columns=list("abcdy")
)
armed = []

def reach(moment):
    try:
        armed.remove(moment)
    except ValueError:
        return
    os.kill(os.getpid(), signal.SIGINT)

class Finder:
    def find_spec(self, name, *_):
        if name == "formulaic.parser":
            reach("import")

class Passes(event.Listener):
    def on_start(self, _):
        pooled = threading.current_thread().name.startswith("ThreadPool")
        reach("compile in pool" if pooled else "compile in main")

    def on_end(self, _):
        pass

def fill(*arguments, fill=dominance._fill):
    reach("pool")
    return fill(*arguments)

def job():
    return st.whang("y ~ a + b + c + d", frame, n_resamples=19, rng=0)

sys.meta_path.insert(0, Finder())
event.register("numba:run_pass", Passes())
dominance._fill = fill
for moment in sys.argv[1:]:
    armed[:] = [moment]
    try:
        job()
        sys.exit(f"not stopped at {moment}")
    except KeyboardInterrupt:
        assert threading.active_count() == 1, moment
result = job()
assert threading.active_count() == 1 and not handlers
print(result.statistic, *result.null_distribution)
"""


def test_a_first_call_survives_interrupts_and_sets_no_handler(tmp_path):
    moments = ["import", "compile in pool", "pool", "compile in main"]
    found = python(COLD, *moments, NUMBA_CACHE_DIR=str(tmp_path))
    result = st.whang(MODEL, **OPTIONS)
    np.testing.assert_allclose(
        np.array(found, float), [result.statistic, *result.null_distribution]
    )


@pytest.mark.parametrize("name", JOBS)
def test_no_call_sets_a_signal_handler(name, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    with monkeypatch.context() as patch:
        calls = spy(patch, signal, "signal")
        JOBS[name][2]()
    assert not calls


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
    assert tuples
    assert all(re.fullmatch(r"tuple\[(float(, )?)+\]", text) for text in tuples)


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
        if len(path.read_bytes().splitlines()) == 4:  # a header and three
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
