"""The package in forked processes, with few threads, and without a cache."""

import errno
import multiprocessing
import threading

import numba
import numpy as np
import pytest

import spectest as st
from spectest.base import threads


def pvalue(seed):
    x = np.random.default_rng(0).normal(size=(3000, 4))
    model = st.Linear.from_arrays(x[:, 0], x[:, 1:])
    return st.zheng(model, n_resamples=99, rng=seed).pvalue


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_workers_agree_with_a_parent_that_has_used_threads(method, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    expected = [pvalue(1), pvalue(2)]
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.map_async(pvalue, [1, 2]).get(timeout=300) == expected


@pytest.mark.parametrize("setting", threads._SETTINGS)
def test_a_limit_of_one_starts_no_thread(setting, monkeypatch):
    def refuse(self):
        raise AssertionError("a thread was started")

    for name in threads._SETTINGS:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(setting, "1")
    expected = pvalue(1)  # a first call imports and compiles in a thread
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert pvalue(1) == expected


def test_code_compiles_where_no_cache_can_be_written(monkeypatch):
    def read_only(self):
        raise PermissionError("read-only file system")

    def double(x):
        return 2 * x

    monkeypatch.setattr(
        "numba.core.caching._CacheLocator.ensure_cache_path", read_only
    )
    function = threads.compiled(double)
    assert function(21) == 42
    assert function.stats.cache_path is None


def test_code_is_left_as_it_is_when_numba_is_switched_off(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    assert threads.compiled(pvalue) is pvalue


def test_code_compiles_as_under_njit_and_can_be_called_from_it():
    ratio = threads.compiled(lambda x: 1 // x)
    assert numba.njit(lambda x: ratio(x))(1.0) == 1
    assert ratio(0) == 0  # NumPy's rule, where Python's would raise
    assert ratio.nopython_signatures == [
        numba.float64(numba.float64),
        numba.int64(numba.int64),
    ]


@pytest.mark.parametrize("step", ["_save_index", "_save_data", "_load_index"])
@pytest.mark.parametrize(
    "error",
    [OSError(errno.ENOSPC, "No space left"), AttributeError("a renamed type")],
)
def test_code_runs_when_its_cache_fails(step, error, monkeypatch, tmp_path):
    def full(*arguments):
        raise error

    def triple(x):
        return 3 * x

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(f"numba.core.caching.IndexDataCacheFile.{step}", full)
    function = threads.compiled(triple)
    assert function.stats.cache_path.startswith(str(tmp_path))
    assert function(14) == 42
    assert not list(tmp_path.rglob("*.nbi"))  # no index without its code


@pytest.mark.parametrize("cluster", [None, "g"])
def test_the_fast_path_is_the_same_on_any_threads(cluster, monkeypatch):
    x = np.random.default_rng(0).normal(size=(6, 6000))
    data = dict(zip("abcdye", x, strict=True), g=np.arange(6000) // 4)
    reports = []
    for count in (1, 3):
        monkeypatch.setattr(
            "spectest.base.threads.thread_count", lambda count=count: count
        )
        options = {"cluster": cluster, "n_resamples": 299, "rng": 0}
        reports.append(st.check("y ~ a + b + c + d", data, **options))
    one, three = (report.null_distribution for report in reports)
    np.testing.assert_array_equal(one, three)
