"""The library's folders depend on each other in one direction, by public names.

Each check reads sources, as a mapping from paths under spectest/ to their text,
and lists its faults. It is tried on made-up sources and then on the library.
"""

import ast
from collections import defaultdict
from pathlib import Path, PurePosixPath

import pytest

LIBRARY = Path(__file__).resolve().parent.parent / "spectest"

# Each may import from those before it.
ORDER = [
    "base",
    "io",
    "sample",
    "sums",
    "smoothing",
    "models",
    "adapters",
    "plots",
    "inference",
    "papers",
    "diagnosis",
    "studies",
    "__init__",
    "cli",
    "__main__",
]
MAY_IMPORT_IO = {"io", "__init__", "cli"}
MAY_IMPORT_MATPLOTLIB = {"plots", "cli"}
NAMEDTUPLE_METHODS = {"_asdict", "_replace"}
NAME_AN_ATTRIBUTE = {"getattr", "hasattr", "setattr", "delattr", "__setattr__"}


def folder_of(path):
    """The folder of a file. A module at the top counts as a folder."""
    return PurePosixPath(path).parts[0].removesuffix(".py")


def nodes(sources):
    """Every node of every syntax tree, with the path of its file."""
    for path, text in sources.items():
        for node in ast.walk(ast.parse(text)):
            yield path, node


def strings_given(node, functions):
    """The literal strings in `node`, if it calls one of these functions."""
    if not isinstance(node, ast.Call):
        return []
    if ast.unparse(node.func).split(".")[-1] not in functions:
        return []
    literals = (arg for arg in node.args if isinstance(arg, ast.Constant))
    return [arg.value for arg in literals if isinstance(arg.value, str)]


def imported(path, node):
    """The full dotted names that a node imports, each as a list of parts."""
    if isinstance(node, ast.Import):
        names = [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        module = [node.module] if node.module else []
        if node.level:
            package = ("spectest", *PurePosixPath(path).parts)[: -node.level]
            module = [*package, *module]
        names = [".".join([*module, alias.name]) for alias in node.names]
    else:
        names = strings_given(node, {"load", "import_module"})
    return [name.split(".") for name in names]


def library_imports(sources):
    """Each import from the library: file, line, folder reached and name."""
    folders = set(map(folder_of, sources)) | set(ORDER)
    for path, node in nodes(sources):
        for package, *parts in imported(path, node):
            if package == "spectest":
                target = parts[0] if folders & set(parts[:1]) else "__init__"
                yield path, node.lineno, target, parts


def order_faults(sources):
    unplaced = set(map(folder_of, sources)) - set(ORDER)
    faults = [f"{folder} has no place in the order" for folder in unplaced]
    for path, line, target, _ in library_imports(sources):
        folder = folder_of(path)
        if unplaced & {folder, target}:
            continue
        backwards = ORDER.index(target) > ORDER.index(folder)
        if backwards or (target == "io" and folder not in MAY_IMPORT_IO):
            faults.append(f"{path}:{line} imports {target}")
    return sorted(set(faults))


def matplotlib_faults(sources):
    return [
        f"{path}:{node.lineno} imports matplotlib"
        for path, node in nodes(sources)
        if folder_of(path) not in MAY_IMPORT_MATPLOTLIB
        and any(parts[0] == "matplotlib" for parts in imported(path, node))
    ]


def is_private(name):
    dunder = name.startswith("__") and name.endswith("__")
    exempt = dunder or name == "_" or name in NAMEDTUPLE_METHODS
    return name.startswith("_") and not exempt


def is_on_self(node):
    return isinstance(node, ast.Attribute) and ast.unparse(node.value) in (
        "self",
        "cls",
    )


def defined(node):
    """The names that a node defines. Setting `other._x` is only a use."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.arg):
        return [node.arg]
    if isinstance(getattr(node, "ctx", None), ast.Store):
        if isinstance(node, ast.Name):
            return [node.id]
        if is_on_self(node):
            return [node.attr]
    return []


def used(node):
    """The attributes and keywords that a node names."""
    if isinstance(node, ast.Attribute):
        return [node.attr]
    if isinstance(node, ast.keyword) and node.arg:
        return [node.arg]
    return strings_given(node, NAME_AN_ATTRIBUTE)


def members(definition):
    """The methods, fields and attributes of `self` in a class, with lines."""
    for statement in definition.body:
        inside = list(ast.walk(statement))
        if isinstance(statement, ast.FunctionDef):
            yield statement.name, statement.lineno
            inside = filter(is_on_self, inside)
        for node in inside:
            for name in defined(node) + used(node):
                yield name, node.lineno


def inherited_faults(sources):
    """Private members that a class shares with a base in another folder."""
    classes, aliases = defaultdict(list), {}
    for path, node in nodes(sources):
        if isinstance(node, ast.ClassDef):
            classes[node.name].append((path, node))
        elif isinstance(node, ast.alias) and node.asname:
            aliases[path, node.asname] = node.name

    def ancestors(path, definition):
        for base in definition.bases:
            name = ast.unparse(base).split("[")[0].split(".")[-1]
            found = classes.get(aliases.get((path, name), name), [])
            found = [pair for pair in found if pair[1] is not definition]
            for pair in [pair for pair in found if pair[0] == path] or found:
                yield pair
                yield from ancestors(*pair)

    for namesakes in classes.values():
        for path, definition in namesakes:
            for base_path, base in ancestors(path, definition):
                if folder_of(base_path) == folder_of(path):
                    continue
                theirs = dict(members(base))
                for name, line in members(definition):
                    if is_private(name) and name in theirs:
                        yield path, line, name, folder_of(base_path)


def privacy_faults(sources):
    """Underscored names used outside the folder that defines them.

    Objects are not traced to their classes. So an attribute is taken to be the
    folder's own if the folder defines that name, and to be another library's
    if no folder does.
    """
    owners = defaultdict(set)
    for path, node in nodes(sources):
        for name in filter(is_private, defined(node)):
            owners[name].add(folder_of(path))

    faults = set(inherited_faults(sources))
    for path, line, target, parts in library_imports(sources):
        if target != folder_of(path):
            for name in filter(is_private, parts):
                faults.add((path, line, name, target))
    for path, node in nodes(sources):
        for name in used(node):
            if name in owners and folder_of(path) not in owners[name]:
                faults.add((path, node.lineno, name, min(owners[name])))
    return ["{}:{} uses {} of {}".format(*fault) for fault in sorted(faults)]


@pytest.mark.parametrize(
    ("path", "text", "target"),
    [
        ("models/a.py", "from spectest.papers.b import f", "papers"),
        ("models/a.py", "def f():\n import spectest.plots.b", "plots"),
        ("models/a.py", "from spectest import papers", "papers"),
        ("models/a.py", "from ..papers.b import f", "papers"),
        ("models/a.py", "load('spectest.papers.b')", "papers"),
        ("models/a.py", "from spectest import whang", "__init__"),
        ("models/a.py", "import spectest as st", "__init__"),
        ("models/a.py", "from spectest.io.files import read_table", "io"),
        ("models/a.py", "from spectest.base.b import f", None),
        ("models/a.py", "from .b import f\nimport io", None),
        ("cli.py", "import spectest.io.files, spectest", None),
        ("__init__.py", "from spectest.io import datasets", None),
    ],
)
def test_an_import_against_the_order_is_found(path, text, target):
    found = [fault.split()[-1] for fault in order_faults({path: text})]
    assert found == ([target] if target else [])


def test_a_folder_without_a_place_is_found():
    assert order_faults({"misc/a.py": ""}) == ["misc has no place in the order"]


@pytest.mark.parametrize(
    "text", ["import matplotlib.pyplot", "def f():\n from matplotlib import cm"]
)
def test_drawing_in_the_wrong_folder_is_found(text):
    assert matplotlib_faults({"papers/a.py": text})
    assert not matplotlib_faults({"plots/a.py": text, "cli.py": text})


MODELS = """
def _helper(_flag): ...

class Model:
    _field: int
    def __init__(self):
        self._state = 0
    def _refit(self): ...
    def _replace(self): ...

class Linear(Model): ...
"""


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("from spectest.models.a import _helper", "_helper"),
        ("a._helper()", "_helper"),
        ("model._refit()", "_refit"),
        ("model._state = 1", "_state"),
        ("getattr(model, '_state', None)", "_state"),
        ("replace(model, _field=1)", "_field"),
        ("f(_flag=True)", "_flag"),
        ("class B(Model):\n def f(self): return self._state", "_state"),
        ("class B(Model):\n def f(self): self._state = 1", "_state"),
        ("class B(Linear):\n def _refit(self): ...", "_refit"),
        ("from x import Model as M\nclass B(M):\n _field = 1", "_field"),
    ],
)
def test_a_private_name_of_another_folder_is_found(text, name):
    (fault,) = privacy_faults({"models/a.py": MODELS, "papers/b.py": text})
    assert fault.endswith(f"uses {name} of models")
    assert not privacy_faults({"models/a.py": MODELS, "models/b.py": text})


@pytest.mark.parametrize(
    "text",
    [
        "model.__init__()",
        "record._replace(x=1)",
        "reader._of_pandas",
        "class B:\n def f(self): self._state = 1",
        "class B(Model):\n def f(self): self._own = 1",
    ],
)
def test_other_underscored_names_are_allowed(text):
    assert not privacy_faults({"models/a.py": MODELS, "papers/b.py": text})


@pytest.mark.parametrize(
    "check", [order_faults, privacy_faults, matplotlib_faults]
)
def test_the_library_keeps_its_layout(check):
    sources = {
        path.relative_to(LIBRARY).as_posix(): path.read_text("utf-8")
        for path in LIBRARY.rglob("*.py")
        if path.name != "_modidx.py"  # nbdev's index
    }
    faults = check(sources)
    assert not faults, "\n".join(faults)
