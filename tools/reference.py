"""Write a page for each public name, from its signature and docstring."""

import dataclasses
import inspect
import json
from functools import cache
from pathlib import Path
from typing import Any

from tools import NOTEBOOKS
from tools.docstrings import as_markdown
from tools.links import link_names, public_names

WIDTH = 72


def signature(name: str, thing: Any) -> str:
    """How to call `thing`. The docstring gives the types."""
    if inspect.ismodule(thing):
        return name
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return name  # it has a built-in constructor, as an exception does
    shown: list[str] = []
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.name == "self" or parameter.name.startswith("_"):
            continue
        starred = any(text.startswith("*") for text in shown)
        if parameter.kind is parameter.KEYWORD_ONLY and not starred:
            shown.append("*")
        shown.append(str(parameter.replace(annotation=parameter.empty)))
    line = f"{name}({', '.join(shown)})"
    if len(line) <= WIDTH:
        return line
    return "\n".join([f"{name}(", *(f"    {text}," for text in shown), ")"])


def boxed(code: str) -> str:
    return f"::: {{.signature}}\n```python\n{code}\n```\n:::"


def methods(owner: type) -> list[str]:
    """An entry for each public method, or a link if it is inherited."""
    entries, inherited = [], []
    for name, method in inspect.getmembers(owner, inspect.isroutine):
        module = getattr(method, "__module__", None) or ""
        if name.startswith("_") or not module.startswith("spectest."):
            continue
        parent = method.__qualname__.partition(".")[0]
        if parent != owner.__name__ and parent in public_names():
            inherited.append(f"[`{parent}.{name}`]({parent}.html#{name})")
            continue
        entries += [
            f"### `{name}` {{#{name}}}",
            boxed(signature(f"{owner.__name__}.{name}", method)),
            as_markdown(inspect.getdoc(method) or ""),
        ]
    if inherited:
        entries.insert(0, f"It inherits {', '.join(inherited)}.")
    return ["## Methods", *entries] if entries else []


@cache
def notebook_title(notebook: str) -> str:
    cells = json.loads((NOTEBOOKS / notebook).read_text("utf-8"))["cells"]
    lines = (line for cell in cells for line in cell["source"])
    return str(
        next(line for line in lines if line.startswith("# "))[2:].strip()
    )


def page(name: str) -> str:
    """The Markdown of one name's page."""
    thing = public_names()[name]
    module = thing.__name__ if inspect.ismodule(thing) else thing.__module__
    notebook = module.removeprefix("spectest.").replace(".", "/") + ".ipynb"
    text = as_markdown(inspect.getdoc(thing) or "", title="## {}")
    summary, _, details = text.partition("\n\n")
    blocks = [summary]
    # A result is returned to its user, who never calls its constructor.
    if not dataclasses.is_dataclass(thing) or "## Parameters" in details:
        blocks.append(boxed(signature(f"st.{name}", thing)))
    blocks.append(
        f"For the method and worked examples, see the page "
        f"[{notebook_title(notebook)}](../{notebook})."
    )
    blocks.append(details)
    if inspect.isclass(thing):
        blocks += methods(thing)
    body = link_names("\n\n".join(blocks), Path("reference", f"{name}.qmd"))
    return f'---\ntitle: "{name}"\n---\n\n{body}\n'


def write_reference(folder: Path) -> None:
    """Write the pages that have changed, since a preview watches them."""
    folder.mkdir(exist_ok=True)
    for name in public_names():
        path, text = folder / f"{name}.qmd", page(name)
        if not path.exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")
