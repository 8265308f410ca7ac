"""`help` is enough to use each public name, and its example runs."""

import dataclasses
import doctest
import inspect
from importlib import metadata

import matplotlib.pyplot as plt
import pytest

import spectest as st
from tools.docstrings import as_markdown, items, sections

PUBLIC = {name: getattr(st, name) for name in st.__all__} | {
    f"datasets.{name}": getattr(st.datasets, name)
    for name in st.datasets.__all__
}


def public_methods():
    """The library's public methods of public classes, inherited ones too."""
    found = {}
    for owner in filter(inspect.isclass, PUBLIC.values()):
        for name, method in inspect.getmembers(owner, inspect.isroutine):
            module = getattr(method, "__module__", None) or ""
            if module.startswith("spectest.") and not name.startswith("_"):
                found[method.__qualname__] = method
    return found


METHODS = public_methods()


def arguments(thing):
    """The public names in a signature."""
    if inspect.ismodule(thing):
        return []
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return []  # it has a built-in constructor, as an exception does
    names = inspect.signature(thing).parameters
    return [n for n in names if n != "self" and not n.startswith("_")]


def described(section):
    """The names in a list that have some text beneath them."""
    return {
        name.strip(" *\\")
        for head, text in items(section)
        for name in head.partition(":")[0].split(",")
        if text
    }


def omissions(thing, *, method=False):
    """What a docstring lacks. A method needs no Returns and no example."""
    docstring = inspect.getdoc(thing) or ""
    parts = sections(docstring)
    lacking = []
    if not parts[""].strip():
        lacking.append("a summary")
    if "{shared}" in docstring:
        lacking.append("the shared parameters")
    known = described(parts.get("Parameters", ""))
    if dataclasses.is_dataclass(thing):
        known |= described(parts.get("Attributes", ""))
    lacking += [name for name in arguments(thing) if name not in known]
    if method:
        return lacking
    if inspect.isroutine(thing) and not parts.get("Returns"):
        lacking.append("Returns")
    examples = doctest.DocTestParser().get_examples(parts.get("Examples", ""))
    if all(example.options.get(doctest.SKIP) for example in examples):
        lacking.append("Examples")
    return lacking


def example_failures(thing):
    """doctest's report on the examples, which start with nothing imported."""
    docstring = inspect.getdoc(thing) or ""
    test = doctest.DocTestParser().get_doctest(docstring, {}, "help", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=flags)
    runner.run(test, out=report.append)
    plt.close("all")
    return "".join(report)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_described(name):
    assert omissions(PUBLIC[name]) == []


@pytest.mark.parametrize("name", METHODS)
def test_a_public_method_is_described(name):
    assert omissions(METHODS[name], method=True) == []


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_the_examples_run(name):
    needs_volkit = name == "datasets.spx_options"
    if needs_volkit and not list(metadata.distributions(name="volkit")):
        pytest.skip("the quotes come with volkit, which is not installed")
    report = example_failures((PUBLIC | METHODS)[name])
    assert not report, report


COMPLETE = """Add two numbers.

Parameters
----------
a, b : float
    The numbers,
    of any sign.

Returns
-------
float
    Their sum.

Examples
--------
>>> 1 + 2
3
"""


def documented(docstring):
    def add(a, b):
        return a + b

    add.__doc__ = docstring
    return add


@pytest.mark.parametrize(
    ("old", "new", "lacking"),
    [
        ("Add two numbers.", "", ["a summary"]),
        ("a, b :", "a :", ["b"]),
        ("    The numbers,\n    of any sign.\n", "", ["a", "b"]),
        ("Parameters", "Attributes", ["a", "b"]),
        ("a, b :", "{shared}\na, b :", ["the shared parameters"]),
        ("Returns", "Notes", ["Returns"]),
        (">>> 1 + 2", "1 + 2", ["Examples"]),
        ("1 + 2", "1 + 2  # doctest: +SKIP", ["Examples"]),
    ],
)
def test_an_omission_is_found(old, new, lacking):
    assert omissions(documented(COMPLETE)) == []
    assert omissions(documented(COMPLETE.replace(old, new))) == lacking


def test_a_wrong_example_is_found():
    assert not example_failures(documented(COMPLETE))
    assert example_failures(documented(COMPLETE.replace("3", "4")))


def test_the_site_shows_lists_and_code():
    assert as_markdown(COMPLETE).split("\n\n") == [
        "Add two numbers.",
        "**Parameters**",
        "- **`a, b`** (*float*): The numbers,\n  of any sign.",
        "**Returns**",
        "- **`float`**: Their sum.",
        "**Examples**",
        "```python\n>>> 1 + 2\n3\n```",
    ]
