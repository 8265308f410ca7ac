"""nbdev processors that link equations, theorems and citations on the site.

The notebooks hold plain Markdown, which Jupyter can show: `\\tag{3}` and "(3)",
a cell that starts `**Theorem 1 (Name).**` and "Theorem 1", and "Whang (2000)".
Every number stays as it is written, since it is often a paper's own.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from tools import NOTEBOOKS

BIBLIOGRAPHY = NOTEBOOKS / "references.bib"
BIBLIOGRAPHY_PAGE = NOTEBOOKS / "guide" / "bibliography.ipynb"

# What no link may be put inside. Each alternative is matched to be passed over.
NOT_PROSE = "|".join(
    [
        r"^```(?s:.*?)^```",
        r"^(?:#|:::).*",
        r"`[^`\n]+`",
        r"\\\$",
        r"(?P<display>\$\$(?s:.*?)\$\$)",
        r"\$[^$\n]+\$",
        r"\[[^\[\]\n]*\]\([^)\n]*\)",
    ]
)
TAG = re.compile(r"\\tag\{([\w.]+)\}")
EQUATION = r"\(([\w.]+)\)"
KINDS = {
    "Theorem": "thm",
    "Lemma": "lem",
    "Proposition": "prp",
    "Corollary": "cor",
}
THEOREM = rf"({'|'.join(KINDS)}) ((?:[A-Z]\.?)?\d+(?:\.\d+)*)\b"
STATEMENT = re.compile(rf"\*\*{THEOREM}(?: \((.+?)\))?\.\*\*\s*")

# Words that give a number to another text: "their (3)", "Theorem 5 of Hall".
OWNER_BEFORE = re.compile(
    r"(?:(?<!this page)(?<!this lesson)['’]s|\b(?:their|its|his|her|whose)"
    r"|\]\([^)]*\),|\d{4}\)?,) (?:equations? )?$",
    re.IGNORECASE,
)
OWNER_AFTER = re.compile(
    r"(?:\(\w+\))? (?:of|in|from) (?:\[|[A-Z]|lesson|(?:the|that|their) "
    r"(?:\w+ )?(?:paper|book|lesson|page))"
)


def markdown_cells(nb: Any) -> list[Any]:
    return [c for c in nb.cells if c.cell_type == "markdown" and c.source]


def matches(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches of `pattern`, as group "found", and what is not prose."""
    return re.finditer(f"{NOT_PROSE}|(?P<found>{pattern})", text, re.MULTILINE)


def rewrite(
    text: str,
    pattern: str,
    replace: Callable[[re.Match[str]], str],
    group: str = "found",
) -> str:
    """Replace `pattern` in prose, or with group "display" each formula."""
    for match in reversed(list(matches(text, pattern))):
        if match[group]:
            text = text[: match.start()] + replace(match) + text[match.end() :]
    return text


def link_numbers(text: str, number: str, links: Mapping[str, str]) -> str:
    """Link each mention in `links`, unless the prose gives it to another text.

    A list such as "the paper's (1), (2) and (4)" has one owner.
    """

    def link_list(match: re.Match[str]) -> str:
        before, after = text[: match.start()], text[match.end() :]
        if OWNER_BEFORE.search(before[-200:]) or OWNER_AFTER.match(after):
            return match[0]
        return re.sub(number, lambda one: links.get(one[0], one[0]), match[0])

    # A bracket that touches a word, as in "AR(1)", is no reference.
    listed = rf"(?<![\w$)\]]){number}(?:(?:,|,? and|,? or| to) {number})*"
    return rewrite(text, listed, link_list)


def anchor(prefix: str, number: str) -> str:
    return f"{prefix}-{number.replace('.', '-').lower()}"


class LinkEquations:
    """Anchor each tagged equation, and link the page's mentions of it.

    Quarto's own `#eq-` labels would number the equation a second time.
    """

    def __init__(self, nb: Any) -> None:
        self.nb = nb
        self.links: dict[str, str] = {}

    def begin(self) -> None:
        cells = markdown_cells(self.nb)
        for cell in cells:
            cell.source = rewrite(cell.source, "(?!)", self.mark, "display")
        for cell in cells:
            cell.source = link_numbers(cell.source, EQUATION, self.links)

    def mark(self, display: re.Match[str]) -> str:
        anchors = ""
        for tag in TAG.findall(display[0]):
            if f"({tag})" in self.links:
                raise ValueError(f"{self.nb.path_} has two equations ({tag}).")
            label = anchor("equation", tag)
            self.links[f"({tag})"] = f"[({tag})](#{label})"
            anchors += f"[]{{#{label}}}"
        return anchors + display[0]


class LinkTheorems:
    """Make each theorem a Quarto environment, and refer to it by its label."""

    def __init__(self, nb: Any) -> None:
        self.nb = nb

    def begin(self) -> None:
        cells = markdown_cells(self.nb)
        links: dict[str, str] = {}
        numbers = defaultdict(list)
        for cell in cells:
            if not (statement := STATEMENT.match(cell.source)):
                continue
            kind, number, name = statement.groups()
            if f"{kind} {number}" in links:
                raise ValueError(f"{self.nb.path_} repeats {kind} {number}.")
            label = anchor(KINDS[kind], number)
            links[f"{kind} {number}"] = f"[@{label}]"
            numbers[KINDS[kind]].append(number)
            title = f"## {name}\n\n" if name else ""
            body = cell.source[statement.end() :].rstrip()
            cell.source = f"::: {{#{label}}}\n{title}{body}\n:::"
        for cell in cells:
            # Markdown would read "[@cor-3](a)" as a link to the address "a".
            linked = link_numbers(cell.source, THEOREM, links)
            cell.source = re.sub(r"(\[@[\w-]+\])\(", r"\1\\(", linked)
        if numbers:
            self.keep_numbers(numbers)

    def keep_numbers(self, numbers: Mapping[str, list[str]]) -> None:
        """Give Quarto the numbers, or it would count each kind from 1.

        Quarto 1.9 fails on a list of labels, but accepts a string of spans.
        """
        labels = {
            f"{kind}-labels": "".join(f"[{number}]{{}}" for number in written)
            for kind, written in numbers.items()
        }
        options = yaml.safe_dump({"crossref": labels})
        front = self.nb.cells[0]
        front.source = front.source.replace("---\n", f"---\n{options}", 1)


@cache
def works() -> dict[tuple[str, str], str]:
    """The key of each work, by its authors as prose names them and its year.

    Of two works by the same authors in one year, prose means the first.
    """
    found: dict[tuple[str, str], str] = {}
    for entry in re.split(r"(?m)^@\w+\{", BIBLIOGRAPHY.read_text("utf-8"))[1:]:
        fields = dict(re.findall(r"(?m)^ +(\w+) = \{(.*)\},$", entry))
        *others, last = (
            author.partition(",")[0].strip("{}")
            for author in fields["author"].split(" and ")
        )
        names = f"{', '.join(others)} and {last}" if others else last
        found.setdefault((names, fields["year"]), entry.partition(",")[0])
    return found


class LinkCitations:
    """Link each citation of a work in the bibliography to its entry there."""

    def __init__(self, nb: Any) -> None:
        folder = Path(nb.path_).resolve().parent
        self.page = Path(os.path.relpath(BIBLIOGRAPHY_PAGE, folder)).as_posix()
        names = "|".join(sorted({re.escape(names) for names, _ in works()}))
        self.citation = (
            rf"(?<![\w-])(?P<names>{names})"
            r"(?:(?:['’]s)? \((?P<year>\d{4})(?:, [^()\[\]\n]*)?\)"
            r"|, (?P<bare_year>\d{4})(?=[),;]))"
        )

    def __call__(self, cell: Any) -> None:
        if cell.cell_type == "markdown" and cell.source:
            cell.source = rewrite(cell.source, self.citation, self.link)

    def link(self, match: re.Match[str]) -> str:
        key = works().get((match["names"], match["year"] or match["bare_year"]))
        # "Wang and Whang (2000)" is not "Whang (2000)".
        coauthor = re.search(r"[A-Z]\w+ and $", match.string[: match.start()])
        if key is None or coauthor:
            return match[0]
        return f"[{match[0]}]({self.page}#ref-{key})"
