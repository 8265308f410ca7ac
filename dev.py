"""Run, test and build spectest in a virtual environment of its own.

usage: python3 dev.py COMMAND [ARGS]

  run [ARGS]                    python -m spectest
  lab [ARGS]                    open the first tutorial in JupyterLab
  students [FOLDER]             write the lessons without their solutions
  test [ARGS]                   pytest; `-m slow` runs the long tests
  record CASE...                store corrected results in tests/release.json
  export                        write spectest/ and README.md from nbs/
  execute [--slow] NOTEBOOK...  run notebooks and store their outputs
  nbdev-test [ARGS]             run each notebook from top to bottom
  lint                          ruff and mypy
  site [--serve]                build the documentation in _docs/; needs Quarto

The environment is .venv, or the folder that SPECTEST_VENV names.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import threading
import time
from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parent
SETTINGS = ROOT / "settings.ini"
VENV = Path(os.environ.get("SPECTEST_VENV") or ROOT / ".venv").resolve()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
OLDEST_PYTHON = (3, 11)

# Each command's steps; the user's arguments go to the last.
COMMANDS = {
    "run": [[PYTHON, "-m", "spectest"]],
    "lab": [
        [
            *(PYTHON, "-m", "jupyterlab", "--ip=127.0.0.1"),
            "--LabApp.default_url=/lab/tree/nbs/tutorials/getting_started.ipynb",
        ]
    ],
    "students": [[PYTHON, "-m", "tools.students"]],
    "test": [[PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal"]],
    "record": [[PYTHON, "tests/release.py"]],
    "export": [[PYTHON, "-m", "tools.export"]],
    "execute": [[PYTHON, "-m", "tools.execute"]],
    "nbdev-test": [[str(SCRIPTS / "nbdev-test"), "--n-workers", "2"]],
    "lint": [
        [PYTHON, "-m", "ruff", "check"],
        [PYTHON, "-m", "ruff", "format", "--check"],
        [PYTHON, "-m", "mypy", "--strict"],
    ],
    "site": [[PYTHON, "-m", "tools.site"]],
}
# The requirement lists beyond the library's, where not those for development.
EXTRAS = {
    "run": [],
    "lab": ["tutorials_requirements"],
    "students": ["tutorials_requirements"],
}

# Two workers that each started a thread for every core would only contend.
ONE_THREAD = {
    f"{library}_NUM_THREADS": "1"
    for library in ("MKL", "NUMBA", "OMP", "OPENBLAS")
}

# What each list brings, to name during the wait.
CONTENTS = {
    "requirements": "the library's requirements",
    "dev_requirements": "the tools for tests and documentation",
    "tutorials_requirements": "JupyterLab and the tutorials' data",
}
PATIENCE = 15  # seconds of silence before saying that pip is still at work


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def pip_install(requirements: list[str]) -> None:
    """Run pip, and report its stages in place of its hundreds of lines."""
    pip = [PYTHON, "-u", "-m", "pip", "--disable-pip-version-check"]
    command = [*pip, "install", *requirements]
    start, stage = time.monotonic(), "finding packages"
    finished = threading.Event()

    def report() -> None:
        say(f"  {time.monotonic() - start:3.0f} s  {stage}")

    def keep_reporting() -> None:
        while not finished.wait(PATIENCE):
            report()

    threading.Thread(target=keep_reporting, daemon=True).start()
    report()
    try:
        # pip's errors go to standard error, and so straight to the user.
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, errors="replace"
        ) as process:
            for line in process.stdout or ():
                if line.startswith("Collecting "):
                    stage = f"fetching {line.split()[1]}"
                elif line.startswith("Installing collected packages"):
                    stage = f"unpacking {line.count(',') + 1} packages"
                    report()
    finally:
        finished.set()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    stage = "done"
    report()


def add_checkout_to_path() -> None:
    """Let the environment's own commands, such as nbdev's, import from here."""
    ask = "import sysconfig; print(sysconfig.get_path('purelib'))"
    folder = subprocess.check_output([PYTHON, "-c", ask], text=True).strip()
    Path(folder, "spectest-checkout.pth").write_text(f"{ROOT}\n")


def install(groups: list[str]) -> None:
    """Make the environment hold these requirement lists of settings.ini."""
    digest = hashlib.sha256(SETTINGS.read_bytes()).hexdigest()
    stamps = [VENV / f"spectest-{group}.sha256" for group in groups]
    if all(stamp.exists() and stamp.read_text() == digest for stamp in stamps):
        return

    say(f"Installing {', and '.join(CONTENTS[group] for group in groups)}")
    say(f"in {VENV}. This takes a minute or two, the first time only.")
    if not any(SCRIPTS.glob("pip*")):
        subprocess.run([sys.executable, "-m", "venv", str(VENV)], check=True)
    parser = ConfigParser(interpolation=None)
    parser.read(SETTINGS, encoding="utf-8")
    requirements = [
        line
        for group in groups
        for line in parser["DEFAULT"][group].strip().splitlines()
    ]
    pip_install(requirements)
    add_checkout_to_path()
    for stamp in stamps:
        stamp.write_text(digest)


def environment(command: str) -> dict[str, str]:
    """Variables that put the virtual environment and this checkout first."""
    variables = dict(os.environ)
    for name, folder in (("PATH", SCRIPTS), ("PYTHONPATH", ROOT)):
        paths = [str(folder), variables.get(name)]
        variables[name] = os.pathsep.join(filter(None, paths))
    if command in ("test", "nbdev-test"):
        variables.update(ONE_THREAD)
    return variables


def main(command: str = "--help", *args: str) -> int:
    """Carry out one command and return its exit status."""
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command not in COMMANDS:
        print(f"Unknown command {command!r}.\n\n{__doc__}", file=sys.stderr)
        return 2
    if sys.version_info < OLDEST_PYTHON:
        oldest = ".".join(map(str, OLDEST_PYTHON))
        print(f"spectest needs Python {oldest} or later.", file=sys.stderr)
        return 2

    extra = EXTRAS.get(command, ["dev_requirements"])
    # These take file names, which are relative to where the user is.
    folder = None if command in ("run", "execute", "students") else ROOT
    *first, last = COMMANDS[command]
    try:
        install(["requirements", *extra])
        for step in [*first, [*last, *args]]:
            subprocess.run(
                step, cwd=folder, env=environment(command), check=True
            )
    except subprocess.CalledProcessError as error:
        return error.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
