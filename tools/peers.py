"""Run R's np on the benchmark's job, to time it beside ours."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd

from tools import ROOT

HOME = ROOT / ".peers"  # ignored by git

_JOB = """
suppressMessages(library(np))
options(np.messages = FALSE)
given <- commandArgs(trailingOnly = TRUE)
data <- read.csv(given[1], check.names = FALSE)
formula <- as.formula(given[2])
for (name in given[-(1:3)]) data[[name]] <- factor(data[[name]])
seconds <- system.time({
  model <- lm(formula, data, x = TRUE, y = TRUE)
  test <- npcmstest(
    model = model, xdat = data[all.vars(formula[[3]])], ydat = model$y,
    boot.method = "wild", boot.num = as.integer(given[3]),
    ukertype = "liracine"
  )
})[["elapsed"]]
cat("\\nversion", packageDescription("np")$Version)
cat("\\nseconds", seconds)
cat("\\nJ", format(test$Jn, digits = 15))
cat("\\nnames", test$bws$xnames)
cat("\\nbandwidths", format(test$bws$bw, digits = 15), "\\n")
"""


@dataclass(frozen=True)
class NpRun:
    "What np found, and how long it took."

    seconds: float  # by the clock, without starting R or reading the data
    bandwidths: dict[str, float]
    statistic: float  # J
    version: str


def _succeeds(*command: str | Path) -> bool:
    try:
        return not subprocess.run(command, capture_output=True).returncode
    except OSError:
        return False


def _has_np(program: str | Path) -> bool:
    return _succeeds(program, "-e", "library(np)")


@cache
def rscript() -> str | None:
    "An Rscript that has np: SPECTEST_RSCRIPT, or else one from conda-forge."
    if (named := os.environ.get("SPECTEST_RSCRIPT")) and _has_np(named):
        return named
    own = HOME / "np" / "bin" / "Rscript"
    if not _has_np(own) and (micromamba := shutil.which("micromamba")):
        _succeeds(
            micromamba, "create", "--yes", "--prefix", HOME / "np",
            "--override-channels", "--channel", "conda-forge", "r-np",
        )  # fmt: skip
    return str(own) if _has_np(own) else None


def time_np(
    formula: str,  # One that R reads, in columns with plain names
    frame: pd.DataFrame,
    n_resamples: int = 399,
    unordered: Sequence[str] | None = None,  # Default: labels, or two values
) -> NpRun | None:
    "Fit, cross-validate and make wild draws in np; None if there is no np."
    if (program := rscript()) is None:
        return None
    if unordered is None:
        response = formula.partition("~")[0].strip()
        unordered = [
            str(name)
            for name, column in frame.items()
            if name != response
            and (column.dtype.kind not in "fiu" or column.nunique() == 2)
        ]
    with tempfile.TemporaryDirectory() as folder:
        script, data = Path(folder, "job.R"), Path(folder, "data.csv")
        script.write_text(_JOB, encoding="utf-8")
        frame.to_csv(data, index=False)
        arguments = [str(script), str(data), formula, str(n_resamples)]
        done = subprocess.run(
            [program, *arguments, *unordered], capture_output=True, text=True
        )
    if done.returncode:
        raise RuntimeError(f"np failed on {formula!r}:\n{done.stderr}")
    lines = map(str.split, done.stdout.splitlines())
    found = {words[0]: words[1:] for words in lines if words}
    values = map(float, found["bandwidths"])
    return NpRun(
        float(found["seconds"][0]),
        dict(zip(found["names"], values, strict=True)),
        float(found["J"][0]),
        found["version"][0],
    )
