"""The command line gives the library's result, or one line and status 2."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import spectest as st
from spectest import cli

ROOT = Path(__file__).resolve().parent.parent
FORMULA = "np.log(wage) ~ sex + age"
FILE = ["workers.csv", FORMULA]


@pytest.fixture(autouse=True)
def workers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = st.datasets.cps()[:200]
    frame = frame.assign(member=(frame.union == "yes") * 1, lift=frame.age / 64)
    frame.to_csv("workers.csv", index=False)
    return frame


def result(capsys, *args):
    assert cli.main([*args, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_every_test_is_offered():
    others = {"datasets", "local_power", "read_table", "simulate"}
    others.add("bootstrap_test")  # it needs a function
    others.add("repair")  # it gives a formula, not a result
    assert set(cli._TESTS) == {n for n in st.__all__ if n.islower()} - others


@pytest.mark.parametrize("name", cli._TESTS)
def test_each_test_gives_the_librarys_result(name, workers, capsys):
    names = ["sex", "age", "education"]
    model = (st.Nonparametric if name == "fan_li" else st.Linear)(
        FORMULA, workers
    )
    expected = getattr(st, name)(model, against=names, rng=5)
    flags = ["--test", name, "--seed", "5", "--against", *names]
    assert result(capsys, *FILE, *flags) == expected.to_dict()


def test_flags_reach_the_model_and_the_test(workers, capsys):
    model = st.GLM(
        "member ~ education",
        workers,
        family="binomial",
        link="probit",
        offset="lift",
        weights="weight",
    )
    kinds = {"education": "ordered"}
    expected = st.zheng(
        model, kinds=kinds, cluster="age", n_resamples=49, rng=0
    )
    flags = (
        "--test zheng --family binomial --link probit --offset lift --weights "
        "weight --kinds education=ordered --cluster age --n-resamples 49"
    )
    found = result(capsys, "workers.csv", "member ~ education", *flags.split())
    assert found == expected.to_dict()


def test_focus_takes_several_variables(workers, capsys):
    expected = st.check(FORMULA, workers, focus=["sex", "age"], rng=0)
    found = result(capsys, *FILE, "--focus", "sex", "age")
    assert found == expected.to_dict()
    assert len(found["focus"]) == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--focus agee", "Did you mean 'age'?"),
        ("--focus union", "--focus names 'union', which has no coefficient"),
        ("--focus age --test whang", "--focus does not suit whang"),
        ("--focus age --quantile 0.5", "Leave --focus out"),
    ],
)
def test_a_bad_focus_is_explained(flags, message, capsys):
    assert cli.main([*FILE, *flags.split()]) == 2
    assert message in capsys.readouterr().err


def test_no_arguments_test_the_bundled_survey(capsys):
    assert cli.main([]) == 0
    assert "16,888 used" in capsys.readouterr().out


def test_plot_is_saved(capsys):
    result(capsys, *FILE, "--plot", "fit.png")
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


def test_a_warning_is_one_line_and_not_part_of_the_json(capsys):
    assert cli.main([*FILE, "--cluster", "industry", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["nobs"] == 200
    assert err.startswith("spectest: warning: There are few clusters")
    assert err.count("\n") == 1


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["workers.csv"], "then a FORMULA"),
        (["absent.csv", FORMULA], "absent.csv"),
        ([".", FORMULA], "directory"),
        (["workers.csv", "wage"], "A formula looks like"),
        (["workers.csv", "wage ~ (age\n+"], "Cannot use the formula"),
        (["workers.csv", "wage ~ Age"], "Did you mean 'age'"),
        (["workers.csv", "np.log(member) ~ age"], "infinite"),
        ([*FILE, "--test", "wang"], "Did you mean 'whang'"),
        ([*FILE, "--tset", "whang"], "--tset"),
        ([*FILE, "--seed", "x"], "--seed"),
        ([*FILE, "--seed", "-1"], "--seed must be"),
        ([*FILE, "--family", "logit"], "binomial"),
        ([*FILE, "--family", "binomial"], "binomial"),
        ([*FILE, "--link", "probit"], "--link needs --family"),
        ([*FILE, "--test", "fan_li", "--weights", "age"], "--weights does"),
        ([*FILE, "--kinds", "age"], "COLUMN=KIND"),
        ([*FILE, "--cluster", "firm"], "Unknown column 'firm'"),
        ([*FILE, "--n-resamples", "99999999"], "Too many draws"),
        ([*FILE, "--plot", "workers.csv"], "--plot extension"),
        ([*FILE, "--plot", "absent/fit.png"], "no folder 'absent'"),
        ([*FILE, "--sheet", "one"], "sheet"),
        (["--encoding", "utf-8"], "needs a FILE"),
    ],
)
def test_bad_input_is_one_line_and_status_2(args, cause, capsys):
    assert cli.main(args) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert err.startswith("spectest: error: ")
    assert cause in err


def test_an_ambiguous_file_names_the_flag_that_settles_it(workers, capsys):
    days = np.arange(len(workers)) % 12 + 1
    dated = workers.assign(day=[f"{d:02}/{13 - d:02}/2020" for d in days])
    dated.to_csv("dated.csv", index=False)
    assert cli.main(["dated.csv", "wage ~ day"]) == 2
    assert "--dayfirst" in capsys.readouterr().err
    found = result(capsys, "dated.csv", "wage ~ day", "--dayfirst")
    assert found["kinds"] == {"day": "continuous"}


def test_an_interrupt_is_status_130(monkeypatch):
    def interrupted(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(st, "check", interrupted)
    assert cli.main(FILE) == 130


def test_module_runs_on_a_console_without_greek_letters():
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "spectest", *FILE, "--test", "zheng"]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "200 used" in done.stdout


def test_a_closed_pipe_is_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed:
        done = subprocess.run(
            [sys.executable, "-m", "spectest", *FILE, "--test", "whang"],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=closed,
            stderr=subprocess.PIPE,
        )
    assert (done.returncode, done.stderr) == (0, b"")
