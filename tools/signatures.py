"""An nbdev processor that documents each public definition where it stands.

nbdev's `show_doc` runs the notebook, shows a class as a function and leaves out
its fields and methods. This quotes the source instead, comments included.
"""

import ast
from typing import Any

from fastcore.nbio import mk_cell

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


def members(node: ast.ClassDef, lines: list[str]) -> list[str]:
    """The source of a class's public fields, and its methods without bodies."""
    found = []
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            if is_public(ast.unparse(member.target)):
                found += lines[member.lineno - 1 : member.end_lineno]
        elif isinstance(member, ast.FunctionDef) and is_public(member.name):
            found += ["", *header(member, lines)]
            if ast.get_docstring(member):
                docstring = member.body[0]
                found += lines[docstring.lineno - 1 : docstring.end_lineno]
    return found[1:] if found[:1] == [""] else found


def entry(node: Definition, lines: list[str], *, signature: bool) -> str:
    """The Markdown for one definition."""
    blocks = [f"### `{node.name}`"]
    if signature:
        source = header(node, lines)
        if isinstance(node, ast.ClassDef):
            source += members(node, lines)
        code = "\n".join(source).removesuffix(":")
        blocks.append(ast.get_docstring(node) or "")
        blocks.append(f"::: {{.signature}}\n```python\n{code}\n```\n:::")
    return "\n\n".join(blocks)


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
