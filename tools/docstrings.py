"""Read docstrings in SciPy's form, and write them as Markdown for the site."""

import re
import textwrap

LISTS = {"Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns"}


def sections(docstring: str) -> dict[str, str]:
    """The text under each underlined title. The opening has the title ""."""
    parts = ["", *re.split(r"(?m)^(\w.*)\n-{3,}$", docstring)]
    return {
        title: text.strip("\n")
        for title, text in zip(parts[::2], parts[1::2], strict=True)
    }


def items(section: str) -> list[tuple[str, str]]:
    """Each unindented line of a list, and the indented text beneath it."""
    found = re.findall(r"(?m)^(\S.*)((?:\n(?: .*|$))*)", section)
    return [(head, textwrap.dedent(text).strip()) for head, text in found]


def bullet(head: str, text: str) -> str:
    """One item of a list, whose head is `name : type` or only one of them."""
    name, _, kind = map(str.strip, head.partition(":"))
    label = f"**`{name}`**"
    if kind:
        plain = re.sub(r"[^\w\s,]", r"\\\g<0>", kind)
        label += f" (*{plain}*)"
    if not text:
        return f"- {label}"
    return f"- {label}: {textwrap.indent(text, '  ').lstrip()}"


def fence_examples(text: str) -> str:
    """`text` with each run of prompts and their output as a code block."""
    return re.sub(r"(?m)^>>> .*(?:\n.+)*", "\n```python\n\\g<0>\n```", text)


def as_markdown(docstring: str, title: str = "**{}**") -> str:
    """A docstring as Markdown. Titles in bold stay out of a page's contents."""
    blocks = []
    for name, text in sections(docstring).items():
        if name:
            blocks.append(title.format(name))
        if name in LISTS:
            blocks.append("\n".join(bullet(*item) for item in items(text)))
        else:
            blocks.append(fence_examples(text).strip())
    return "\n\n".join(blocks)
