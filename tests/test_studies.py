"""Studies give the same results on a cluster, and after being stored."""

import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from dask.distributed import Client, LocalCluster
from joblib import parallel_config

import spectest as st


def test_a_dask_cluster_gives_the_same_study(tmp_path):
    def design(rng):
        return {"x": rng.normal(size=40), "y": rng.normal(size=40)}

    tests = {"J": lambda d, rng: st.zheng("y ~ x", d, n_resamples=19, rng=rng)}
    options = {"n_replications": 8, "rng": 5}
    cluster = LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    )
    with (
        cluster,
        Client(cluster) as client,
        parallel_config(backend="dask"),
    ):
        study = st.simulate(design, tests, n_jobs=-1, **options)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) > 0
    assert study.records.equals(st.simulate(design, tests, **options).records)


def test_a_version_1_checkpoint_opens_whole(tmp_path):
    stored = Path(__file__).with_name("checkpoint_v1.jsonl")
    path = shutil.copy(stored, tmp_path)

    def fresh(data, rng):
        return SimpleNamespace(statistic=0.0, pvalue=1.0)

    with pytest.warns(st.SpecTestWarning, match="1 of 6 runs failed"):
        study = st.simulate(
            lambda rng: None,
            {"a": fresh, "b": fresh},
            n_replications=3,
            checkpoint=path,
        )
    assert study.seed == 7
    assert study.pvalues["a"].tolist() == [0.25, 1.0, 0.5]
    assert study.statistics["b"].dropna().tolist() == [-1.5, 0.0]
    assert study.failures["error"].tolist() == ["InputError: too few rows"]


def uniform_study(count, **options):
    def test(data, rng):
        return SimpleNamespace(statistic=0.0, pvalue=rng.random())

    return st.simulate(
        lambda rng: None, {"u": test}, n_replications=count, rng=1, **options
    )


HOLDER = """
import sys, spectest as st
def design(rng):
    print("running", flush=True)
    sys.stdin.read()
path = sys.argv[1]
st.simulate(design, {"u": print}, n_replications=1, rng=1, checkpoint=path)
"""


def test_a_checkpoint_is_refused_in_use_and_free_after_a_kill(tmp_path):
    path, pipe = tmp_path / "study.jsonl", subprocess.PIPE
    command, root = (
        [sys.executable, "-c", HOLDER, path],
        Path(__file__).parents[1],
    )
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=root) as holder:
        try:
            assert holder.stdout.readline().strip() == b"running"
            stored = path.read_bytes()
            with pytest.raises(st.InputError, match="Another study"):
                uniform_study(3, checkpoint=path)
            assert path.read_bytes() == stored
        finally:
            holder.kill()
    resumed = uniform_study(3, checkpoint=path)
    assert resumed.records.equals(uniform_study(3).records)


def test_repeated_lines_of_a_checkpoint_count_once(tmp_path):
    path = tmp_path / "study.jsonl"
    uniform_study(3, checkpoint=path)
    path.write_bytes(2 * path.read_bytes())
    for count in 2, 5:
        resumed = uniform_study(count, checkpoint=path)
        assert resumed.records.equals(uniform_study(count).records)
    path.write_bytes(path.read_bytes() + b"[]\n")
    with pytest.raises(st.InputError, match="not a replication"):
        uniform_study(3, checkpoint=path)


def test_the_multiprocessing_backend_is_refused_with_a_remedy():
    with (
        parallel_config(backend="multiprocessing"),
        pytest.raises(st.InputError, match="Use 'loky'"),
    ):
        uniform_study(2, n_jobs=2)
