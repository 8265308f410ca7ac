"""Build the documentation site in _docs/ from the notebooks' stored outputs."""

import argparse
import contextlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import yaml
from fastcore.nbio import read_nb, write_nb
from nbdev.doclinks import nbglob
from nbdev.serve import proc_nbs
from smalldocs.layout import KATEX

from tools import NOTEBOOKS, ROOT

CONFIG = ROOT / "_quarto.yml"
SITE = ROOT / "_docs"
KATEX_FOLDERS = [
    ROOT / "node_modules/katex/dist",
    Path("/usr/share/javascript/katex"),
]


def sidebar_patterns(entry: Any) -> Iterator[str]:
    """The paths and globs under an entry of the sidebar."""
    if isinstance(entry, str):
        yield entry
    elif isinstance(entry, dict):
        yield from sidebar_patterns([entry.get("href"), entry.get("contents")])
    elif isinstance(entry, list):
        for item in entry:
            yield from sidebar_patterns(item)


def check_sidebar() -> None:
    """Stop unless the sidebar and nbs/ hold the same notebooks."""
    sidebar = yaml.safe_load(CONFIG.read_text("utf-8"))["website"]["sidebar"]
    unlisted = set(nbglob(NOTEBOOKS, as_path=True))
    problems = []
    for pattern in sidebar_patterns(sidebar):
        matches = set(NOTEBOOKS.glob(pattern))
        unlisted -= matches
        if not matches:
            problems.append(f"{pattern} is in the sidebar but not in nbs/")
    problems += [
        f"{path.relative_to(NOTEBOOKS)} is missing from the sidebar"
        for path in sorted(unlisted)
    ]
    if problems:
        sys.exit("\n".join(f"{CONFIG.name}: {text}" for text in problems))


def stage() -> Path:
    """Have nbdev turn the notebooks into pages, and return their folder."""
    shutil.copy(CONFIG, NOTEBOOKS)
    # nbdev skips every file if any folder in the path given starts with a dot.
    folder = Path(proc_nbs(os.path.relpath(NOTEBOOKS), force=True))
    for path in folder.rglob("*.ipynb"):
        notebook = read_nb(path)
        # smalldocs refuses this key, which only repeats the default.
        front = notebook.cells[0]
        front.source = re.sub(r"(?m)^output-file: .*\n", "", front.source)
        write_nb(notebook, path)
    return folder


def bundle_katex() -> None:
    """Point the pages at a copy of KaTeX, so that they need no network."""
    source = next(filter(Path.is_dir, KATEX_FOLDERS), None)
    if source is None:
        print("KaTeX is not installed: the pages will load it from the web.")
        return
    copy = SITE / "site_libs/katex"
    shutil.copytree(source, copy)
    # Debian ships this script under its unminified name only.
    script = copy / "contrib/auto-render.min.js"
    if not script.exists():
        shutil.copy(script.with_name("auto-render.js"), script)
    for page in SITE.rglob("*.html"):
        local = Path(os.path.relpath(copy, page.parent)).as_posix()
        page.write_text(page.read_text("utf-8").replace(KATEX, local), "utf-8")


def local_server(port: int) -> ThreadingHTTPServer:
    """A server of the site for this machine only. Search needs one."""
    handler = partial(SimpleHTTPRequestHandler, directory=str(SITE))
    return ThreadingHTTPServer(("127.0.0.1", port), handler)


def build() -> None:
    check_sidebar()
    pages = stage()
    quarto = shutil.which("quarto")
    render = (
        [quarto, "render"] if quarto else ["smalldocs", "render", "--strict"]
    )
    if status := subprocess.run(render, cwd=pages).returncode:
        sys.exit(status)
    shutil.rmtree(SITE, ignore_errors=True)
    shutil.move(pages / SITE.name, SITE)
    if not quarto:
        bundle_katex()


def main() -> None:
    parser = argparse.ArgumentParser("dev.py site", description=__doc__)
    parser.add_argument("--serve", action="store_true", help="then serve it")
    args = parser.parse_args()
    build()
    if not args.serve:
        print(f"Open {SITE / 'index.html'}. For its search, add --serve.")
        return
    with local_server(0) as server, contextlib.suppress(KeyboardInterrupt):
        print(f"Open http://127.0.0.1:{server.server_port}/", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
