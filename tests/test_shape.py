"""The shape of the tree. `make lint` holds the layers; this holds what it cannot see."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from arraydash import problems

from .servers import ROOT

SCRIPT = ROOT / "assets" / "js"
_IMPORT = re.compile(r'(?:import|from) "(\.[^"]+)"')


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports_of(path, modules):
    """Those in functions and under TYPE_CHECKING too."""
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            base = ".".join(filter(None, [*start, node.module]))
            for name in (f"{base}.{alias.name}" for alias in node.names):
                yield name if name in modules else base


def test_no_python_module_imports_itself_by_any_way_round():
    folders = ("arraydash", "callbacks", "layouts")
    modules = {module_of(path): path for each in folders for path in (ROOT / each).rglob("*.py")}
    graph = {name: set(imports_of(path, modules)) for name, path in modules.items()}
    assert "arraydash.errors" in graph["arraydash.problems"]
    TopologicalSorter(graph).prepare()  # raises, naming the circle


def test_the_scripts_modules_import_one_way_and_the_history_knows_no_component():
    graph = {
        path: {(path.parent / name).resolve() for name in _IMPORT.findall(path.read_text("utf-8"))}
        for path in SCRIPT.rglob("*.js")
    }
    TopologicalSorter(graph).prepare()
    assert SCRIPT / "history.js" in graph[SCRIPT / "callbacks.js"]
    for path, imported in graph.items():
        if path.parent.name == "base":
            assert all(each.parent.name == "base" for each in imported), path.name
    assert graph[SCRIPT / "history.js"] == {SCRIPT / "base" / "storage.js"}


@pytest.mark.parametrize("key", problems.KEYS)
def test_a_problem_that_is_split_up_uses_the_usual_subpackages(key):
    folder = problems.find(key).folder
    parts = {path.stem for path in folder.iterdir()} - {"__pycache__", "__init__"}
    needed = {"problem", "theory", "examples"}
    assert needed <= parts <= needed | {"solver", "inputs", "physics", "outputs"}
