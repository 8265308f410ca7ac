"""An nbdev processor that documents each public definition where it stands.

nbdev's `show_doc` runs the notebook, shows a class as a function and leaves out
its fields and methods. This quotes the source instead, comments included, and
renders the docstring as Markdown.
"""

import ast
import inspect
from typing import Any

from fastcore.nbio import mk_cell

import spectest
from tools.docstrings import as_markdown, sections

Definition = ast.FunctionDef | ast.ClassDef
# Decorators that change how a name is used. Others, such as `njit`, do not.
SHOWN_DECORATORS = (
    "property",
    "cached_property",
    "classmethod",
    "staticmethod",
)


def is_public(name: str) -> bool:
    return not name.startswith("_") or name in ("__init__", "__call__")


def header(node: Definition, lines: list[str]) -> list[str]:
    """The source of a definition, from `def` or `class` up to its body."""
    body = node.body[0]
    decorators = getattr(body, "decorator_list", [])
    body_line = min(part.lineno for part in [body, *decorators])
    found = lines[node.lineno - 1 : max(body_line - 1, node.lineno)]
    while not found[-1].strip() or found[-1].lstrip().startswith("#"):
        found.pop()
    marks = [
        lines[decorator.lineno - 1]
        for decorator in node.decorator_list
        if ast.unparse(decorator).endswith(SHOWN_DECORATORS)
    ]
    return marks + found


def docstring(node: Definition) -> str:
    """A definition's docstring, with any shared parameters filled in."""
    text = ast.get_docstring(node) or ""
    if "{shared}" in map(str.strip, text.splitlines()):
        return inspect.getdoc(getattr(spectest, node.name)) or ""
    return text


def has_sections(node: Definition) -> bool:
    return len(sections(ast.get_docstring(node) or "")) > 1


def members(node: ast.ClassDef, lines: list[str]) -> list[str]:
    """The source of a class's public fields, and its methods without bodies."""
    found = []
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            if is_public(ast.unparse(member.target)):
                found += lines[member.lineno - 1 : member.end_lineno]
        elif isinstance(member, ast.FunctionDef) and is_public(member.name):
            found += ["", *header(member, lines)]
            if has_sections(member):
                summary = docstring(member).split("\n\n")[0]
                found.append(f'        "{" ".join(summary.split())}"')
            elif ast.get_docstring(member):
                quoted = member.body[0]
                found += lines[quoted.lineno - 1 : quoted.end_lineno]
    return found[1:] if found[:1] == [""] else found


def method_entries(node: ast.ClassDef) -> list[str]:
    """The Markdown for methods whose docstrings are too long to quote."""
    return [
        f"#### `{node.name}.{member.name}`\n\n{as_markdown(docstring(member))}"
        for member in node.body
        if isinstance(member, ast.FunctionDef)
        and is_public(member.name)
        and has_sections(member)
    ]


def entry(node: Definition, lines: list[str], *, signature: bool) -> str:
    """The Markdown for one definition."""
    blocks = [f"### `{node.name}`"]
    if signature:
        source = header(node, lines)
        if isinstance(node, ast.ClassDef):
            source += members(node, lines)
        code = "\n".join(source).removesuffix(":")
        summary, _, details = as_markdown(docstring(node)).partition("\n\n")
        blocks.append(summary)
        blocks.append(f"::: {{.signature}}\n```python\n{code}\n```\n:::")
        blocks.append(details)
        if isinstance(node, ast.ClassDef):
            blocks += method_entries(node)
    return "\n\n".join(blocks).rstrip()


def entries(cell: Any) -> list[str]:
    """The entries of a cell. An `exports` cell shows its own source."""
    if cell.cell_type != "code" or cell.directives_.get("include") == "false":
        return []
    if not cell.directives_.keys() & {"export", "exports"}:
        return []
    lines = cell.source.splitlines()
    return [
        entry(node, lines, signature="export" in cell.directives_)
        for node in ast.parse(cell.source).body
        if isinstance(node, Definition) and is_public(node.name)
    ]


class AddSignatures:
    def __init__(self, nb: Any) -> None:
        self.nb = nb

    def begin(self) -> None:
        cells = []
        for cell in self.nb.cells:
            cells += [mk_cell(text, "markdown") for text in entries(cell)]
            cells.append(cell)
        self.nb.cells = cells
