"""Build the documentation site in _docs/ from the notebooks' stored outputs."""

import argparse
import contextlib
import html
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
from urllib.parse import unquote, urlsplit

import yaml
from nbdev.doclinks import nbglob
from nbdev.serve import proc_nbs

from tools import NOTEBOOKS, ROOT
from tools.links import public_names

CONFIG = ROOT / "_quarto.yml"
SITE = ROOT / "_docs"
NO_QUARTO = """The site needs Quarto on the PATH. Get it from quarto.org, or run
  micromamba create -n quarto -c conda-forge quarto=1.9.38
  micromamba run -n quarto python3 dev.py site"""
LINK = re.compile(r'<(?:a|img|link|script)\b[^>]*? (?:href|src)="([^"]*)"')
# How Quarto prints a cross-reference or a citation that it cannot find.
UNRESOLVED = re.compile(r"<strong>(\?@[\w:.-]+|[a-z][\w:-]*\d\w*\?)</strong>")


def sidebar_pages(entry: Any) -> Iterator[str]:
    """The paths under an entry of the sidebar."""
    if isinstance(entry, str):
        yield entry
    elif isinstance(entry, dict):
        yield from sidebar_pages([entry.get("href"), entry.get("contents")])
    elif isinstance(entry, list):
        for item in entry:
            yield from sidebar_pages(item)


def source_pages() -> set[str]:
    """Each notebook, and each page of the reference, as a path within nbs/."""
    notebooks = nbglob(NOTEBOOKS, as_path=True)
    return {path.relative_to(NOTEBOOKS).as_posix() for path in notebooks} | {
        f"reference/{name}.qmd" for name in public_names()
    }


def check_sidebar() -> None:
    """Stop unless the sidebars list exactly the site's pages."""
    sidebar = yaml.safe_load(CONFIG.read_text("utf-8"))["website"]["sidebar"]
    listed, pages = set(sidebar_pages(sidebar)), source_pages()
    problems = [
        *(f"{p} is in the sidebar but does not exist" for p in listed - pages),
        *(f"{p} is missing from the sidebar" for p in pages - listed),
    ]
    if problems:
        sys.exit("\n".join(f"{CONFIG.name}: {p}" for p in sorted(problems)))


def broken_links(site: Path) -> list[str]:
    """Each link, anchor, cross-reference or citation that leads nowhere."""
    site = site.resolve()
    pages = {path: path.read_text("utf-8") for path in site.rglob("*.html")}
    anchors = {
        path: {"", *re.findall(r' id="([^"]*)"', text)}
        for path, text in pages.items()
    }

    def leads_somewhere(page: Path, link: str) -> bool:
        url = urlsplit(html.unescape(link))
        if url.scheme or url.netloc:
            return True
        path = page.parent / unquote(url.path) if url.path else page
        path = Path(os.path.normpath(path))
        if path.is_dir():
            path /= "index.html"
        if path in anchors:
            # A slide's address is #/name.
            return unquote(url.fragment).lstrip("/") in anchors[path]
        return path.is_relative_to(site) and path.is_file()

    problems = []
    for page, text in sorted(pages.items()):
        name = page.relative_to(site).as_posix()
        problems += [
            f"{name}: broken link {link}"
            for link in sorted(set(LINK.findall(text)))
            if not leads_somewhere(page, link)
        ]
        problems += [
            f"{name}: unresolved reference {key}"
            for key in UNRESOLVED.findall(text)
        ]
    return problems


def local_server(port: int) -> ThreadingHTTPServer:
    """A server of the site for this machine only. Search needs one."""
    handler = partial(SimpleHTTPRequestHandler, directory=str(SITE))
    return ThreadingHTTPServer(("127.0.0.1", port), handler)


def build() -> None:
    """Do what nbdev-docs does, from scratch, and then check the links."""
    if not shutil.which("quarto"):
        sys.exit(NO_QUARTO)
    check_sidebar()
    # nbdev skips every file if any folder in the path given starts with a dot.
    pages = Path(proc_nbs(os.path.relpath(NOTEBOOKS), force=True))
    if status := subprocess.run(["quarto", "render"], cwd=pages).returncode:
        sys.exit(status)
    shutil.rmtree(SITE, ignore_errors=True)
    shutil.move(pages / SITE.name, SITE)
    if problems := broken_links(SITE):
        sys.exit("\n".join(problems))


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
