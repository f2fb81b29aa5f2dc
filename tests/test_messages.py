"""A sentence that names a key is a `Message`, so that the page can show the key's label."""

import ast
import re

from arraydash import problems
from arraydash.inputs.settings import settings
from arraydash.message import numbered

from .servers import ROOT

KEYS = {key for problem in problems.every() for key in settings(problem.design) if "_" in key}
KEYS |= {key for problem in problems.every() for key in problem.result.METRICS if "_" in key}
# These are also the headers of columns, which a reader asks for by name.
_OF_FILES = {"frequency_ghz", "width_mm"}
_NOT_MESSAGES = {"Message", "setting", "Metric", "Problem", "Plot", "option", "compile"}
SOURCES = sorted(path for path in (ROOT / "arraydash").rglob("*.py") if path.parent.name != "cli")


def sentences(tree):
    """Every string with a space in it, but for docstrings, help and the templates of messages."""
    skipped = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in _NOT_MESSAGES:
            parts = node.args[:1] if ast.unparse(node.func) == "Message" else [node]
            skipped |= {id(inner) for part in parts for inner in ast.walk(part)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and id(node) not in skipped and " " in str(node.value):
            yield node


def test_no_plain_sentence_names_a_key():
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}: {word}"
        for path in SOURCES
        for node in sentences(ast.parse(path.read_text(encoding="utf-8")))
        for word in re.findall(r"(?<![\w./{])\w+(?![\w}=]|\.\w)", str(node.value))
        if word in KEYS - _OF_FILES
    ]
    assert not found, "\n".join(found)


def test_every_field_of_a_template_is_an_argument_or_a_key():
    """A misspelt name would otherwise be shown as if it were a key."""
    known = {key for problem in problems.every() for key in problem.result.METRICS}
    for problem in problems.every():
        for key, field in settings(problem.design).items():
            known |= {key, *(settings(field.model) if field.kind == "table" else ())}
    for path in SOURCES:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not (isinstance(call, ast.Call) and ast.unparse(call.func) == "Message"):
                continue
            assert not isinstance(call.args[0], ast.JoinedStr), f"{path.name}:{call.lineno}"
            given = {keyword.arg for keyword in call.keywords}
            names = set(re.findall(r"\{(\w+)", ast.unparse(call.args[0])))
            assert None in given or names <= known | given, f"{path.name}:{call.lineno}"


def test_a_noun_is_followed_by_its_numbers_and_a_long_list_is_cut_short():
    assert numbered("harmonic", [-3]) == "harmonic −3"
    assert numbered("setting", [1.0, 2.5]) == "settings 1 and 2.5"
    assert numbered("element", range(1, 9)) == "elements 1, 2, 3, 4, 5, 6, 7 and 8"
    assert numbered("element", range(1, 10)) == "elements 1, 2, 3, 4, 5, 6, 7 and 2 more"
