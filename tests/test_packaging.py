"""The package installs, runs away from the checkout and imports lightly."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "spectest"
LOADED_ON_DEMAND = {
    "formulaic",
    "matplotlib",
    "scipy.optimize",
    "scipy.stats",
    "statsmodels",
}
USE_THE_PACKAGE = """
import spectest as st

workers = st.datasets.cps()
print(st.__file__)
print(len(workers), st.Linear("wage ~ age", workers).nobs)
"""


def run(*command, cwd, pythonpath=""):
    """What a command prints. It must succeed."""
    # Under a git hook, GIT_DIR and its kin would point git at the checkout.
    env = {k: v for k, v in os.environ.items() if not k.startswith("GIT_")}
    env["PYTHONPATH"] = str(pythonpath)
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def library_files(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder)
        for path in files
        if path.parent.name != "__pycache__" and not path.name.startswith(".")
    }


@pytest.fixture
def project(tmp_path):
    """A copy of what a build reads, so that building litters no checkout."""
    copy = tmp_path / "project"
    caches = shutil.ignore_patterns("__pycache__")
    shutil.copytree(LIBRARY, copy / LIBRARY.name, ignore=caches)
    for path in filter(Path.is_file, ROOT.iterdir()):
        if path.name != ".git":
            shutil.copy(path, copy)
    return copy


def as_wheel(project):
    # `build` makes the wheel from the source distribution, so both are tried.
    run(sys.executable, "-m", "build", "--no-isolation", cwd=project)
    (wheel,) = project.glob("dist/*.whl")
    return wheel


def as_git_url(project):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    run(*git, "init", cwd=project)
    run(*git, "add", "--all", cwd=project)
    run(*git, "commit", "--no-gpg-sign", "--message=Test", cwd=project)
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("source", [as_wheel, as_git_url])
def test_installs_and_runs_outside_the_checkout(source, project, tmp_path):
    target = tmp_path / "installed"
    pip = [sys.executable, "-m", "pip", "install", "--target", target]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    run(*pip, *offline, source(project), cwd=tmp_path)
    assert library_files(target / "spectest") == library_files(LIBRARY)

    outside = {"cwd": tmp_path, "pythonpath": target}
    printed = run(sys.executable, "-c", USE_THE_PACKAGE, **outside)
    location, counts = printed.splitlines()
    assert Path(location).is_relative_to(target)
    assert counts == "16888 16888"
    assert "usage" in run(target / "bin/spectest", "--help", **outside)


def test_import_leaves_heavy_libraries_unloaded():
    code = "import sys, spectest; print(*sys.modules)"
    loaded = set(run(sys.executable, "-c", code, cwd=ROOT).split())
    assert not loaded & LOADED_ON_DEMAND
