"""Studies give the same results on a cluster, and after being stored."""

import shutil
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
