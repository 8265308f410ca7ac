"""One step past a limit is refused, with little memory and time to do it in."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="caps the address space"
)

ROOT = Path(__file__).resolve().parent.parent
CAPPED = """
import resource
import numpy as np, pandas as pd, spectest as st

resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def frame(rows, columns=2, labels=2):
    noise = np.random.default_rng(0).normal(size=(rows, columns))
    labels = pd.Categorical(np.arange(rows) % labels)
    return pd.DataFrame(noise).add_prefix("x").assign(g=labels, h=labels[::-1])


for call in {calls}:
    try:
        print(eval(call))
    except st.InputError as error:
        print(error)
"""
CROSSED = "*".join(f"x{i}" for i in range(1, 40))
CASES = {
    "st.check('x0 ~ x1', frame(10**7 + 1))": "rows: the data have 10,000,001",
    "st.whang('x0 ~ .', frame(500, 200))": "variables: there are 201",
    "st.zheng('x0 ~ x1', frame(20_000, labels=5001), against=['x1', 'g'])": (
        "categories: column 'g' has 5,001"
    ),
    "st.Linear('x0 ~ x1 + g', frame(9000, labels=3000))": (
        "terms: the formula makes 3,001"
    ),
    "st.Linear('x0 ~ g * h', frame(10**5, labels=2000))": (
        "terms: the formula makes 4,000,000"
    ),
    f"st.Linear('x0 ~ {CROSSED}', frame(100, 40))": "terms: the formula",
    "st.Linear('x0 ~ bs(x1, df=1000000)', frame(10**4))": "terms",
    "st.Linear('x0 ~ g', frame(10**6, labels=201))": (
        "rows times terms: the model has 201,000,000"
    ),
    "st.check('x0 ~ x1', frame(100), n_resamples=10**6 + 1)": (
        "draws: n_resamples is 1,000,001"
    ),
}


def capped(calls):
    """What each call gives, or the error it raises, under the caps."""
    one_thread = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS")}
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", CAPPED.format(calls=calls)],
        cwd=ROOT,
        env=os.environ | one_thread,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.splitlines()


@pytest.fixture(scope="module")
def messages():
    return dict(zip(CASES, capped(list(CASES)), strict=True))


@pytest.mark.parametrize(("call", "cause"), CASES.items(), ids=CASES.values())
def test_past_a_limit(call, cause, messages):
    assert messages[call].startswith(f"Too many {cause}")
    assert "the limit is" in messages[call]


def test_a_file_past_the_limit_is_not_read(tmp_path):
    path = tmp_path / "sparse.csv"
    path.write_text("y,x\n")
    os.truncate(path, 4 * 10**9 + 1)
    [message] = capped([f"st.read_table({str(path)!r})"])
    path.unlink()
    assert "over 4,000,000,000 bytes, the limit" in message
