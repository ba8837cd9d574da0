"""The modules of the package import each other in one direction only."""

import ast
import graphlib
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[2] / "python" / "polarsim"


def imported_names(source):
    """The full name of everything that `source` imports, even in a function or under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = ["polarsim"] if node.level > 0 else []
            if node.module:
                origin.append(node.module)
            yield from (".".join([*origin, alias.name]) for alias in node.names)


def find_circle(sources):
    """A circle of imports among `sources`, which maps each module's name to its text, or None."""
    graph = graphlib.TopologicalSorter()
    for module, source in sources.items():
        for name in imported_names(source):
            package, *inside = name.split(".")
            if package != "polarsim":
                continue
            names_a_module = bool(inside) and inside[0] in sources
            graph.add(module, inside[0] if names_a_module else "__init__")
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        # graphlib lists each module before the module that imports it.
        return " imports ".join(reversed(error.args[1]))
    return None


def test_the_package_has_no_circle_of_imports():
    files = sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pyi")])
    assert {file.parent for file in files} == {PACKAGE}, "this test expects a package without subpackages"
    circle = find_circle({file.stem: file.read_text(encoding="utf-8") for file in files})
    assert circle is None, circle


@pytest.mark.parametrize(
    "way_back",
    [
        "from .first import Name",
        "from . import first",
        "from . import Name",
        "import polarsim.first",
        "from polarsim import first",
        "if TYPE_CHECKING:\n    from .first import Name",
        "def late():\n    from .first import Name",
    ],
)
def test_each_form_of_import_can_close_a_circle(way_back):
    sources = {"__init__": "from .first import Name", "first": "from . import second", "second": ""}
    assert find_circle(sources) is None
    assert find_circle({**sources, "second": way_back}) is not None
