"""The surface that programs and stored files rely on, as data.

Each `frozen/*/surface.json` is what one release gave. Later releases may only add to it.
"""

import dataclasses
import inspect
import json
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

import arraydash
from arraydash import problems
from arraydash.cli import main
from arraydash.inputs.settings import settings
from arraydash.progress import Step

FROZEN = Path(__file__).parent / "frozen"
_METHODS = ("replace", "values", "table", "figure", "save", "load", "from_samples")
_RESULT_FIELDS = ("design", "metrics", "warnings", "converged")


def releases():
    """Each release's surface, by the name of its folder."""
    paths = sorted(FROZEN.glob("*/surface.json"))
    return {path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in paths}


def names():
    """Each public name's parameters, and those of its public methods."""
    packages = [import_module(f"arraydash.{problems.module_name(key)}") for key in problems.KEYS]
    found = {"Step": {field.name: None for field in dataclasses.fields(Step)}}
    for package in (arraydash, *packages):
        for name in package.__all__:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = _members(value)
            for method in _METHODS:
                if callable(getattr(value, method, None)):
                    found[f"{path}.{method}"] = _parameters(getattr(value, method))
    return found


def keys(model):
    """Each key's default, its limits and choices, and the keys of its rows."""
    return {
        key: {
            "default": to_jsonable_python(field.default),
            "limits": field.limits and list(field.limits),
            "choices": list(field.choices),
            "rows": keys(field.model) if field.kind == "table" else {},
        }
        for key, field in settings(model).items()
    }


def commands():
    """Each command's arguments and flags, with their defaults."""
    return {
        name: {
            flag: each.default if isinstance(each.default, str | int) else None
            for each in command.params
            for flag in each.opts
        }
        for name, command in main.commands.items()
    }


def files(folder):
    """The header of each CSV file that a run wrote, and the names of the others."""
    return {
        path.name: path.read_text(encoding="utf-8").partition("\n")[0]
        if path.suffix == ".csv"
        else None
        for path in sorted(folder.iterdir())
    }


def assert_files_hold(folder, released):
    """Every released file is written, and a CSV file starts with the columns that it had."""
    written = files(folder)
    for name, header in released.items():
        assert name in written, f"{name} is gone"
        assert header is None or f"{written[name]},".startswith(f"{header},"), name


def _members(value):
    if not isinstance(value, type):
        return _parameters(value)
    if issubclass(value, BaseModel):
        return {key: field.is_required() for key, field in value.model_fields.items()}
    if dataclasses.is_dataclass(value):
        return {f.name: None for f in dataclasses.fields(value) if f.name in _RESULT_FIELDS}
    return _parameters(value.__init__)


def _parameters(function):
    """Each parameter's kind, its place if it has one, and whether it must be given."""
    return {
        name: [
            each.kind.name,
            place if each.kind is each.POSITIONAL_OR_KEYWORD else None,
            each.default is each.empty,
        ]
        for place, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }
