"""The arguments, options and progress bar of the commands that solve a design."""

import json
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ..errors import InputError, shown

design_argument = click.argument("design_file", type=click.Path(path_type=Path))
out_option = click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The files are written to this folder.",
)
set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="KEY=VALUE",
    help="Replace a value of the design. A path is looked for beside the design file, and then in "
    "the current folder. "
    "A file's choices follow a dot: excitations_file.columns.3=ignore.",
)


def changes(assignments: Sequence[str], design_file: Path) -> dict[str, Any]:
    """Return the new value of each ``KEY=VALUE``, by key.

    A value is read as TOML, or else as text. An empty value becomes None.
    """
    found: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (piece.strip() for piece in assignment.partition("="))
        if not equals:
            raise InputError(f"--set {shown(assignment)} must have the form KEY=VALUE.")
        key, dot, choice = key.partition(".")
        value = _value(text)
        if dot:
            value = _file(found, key, design_file) | {choice: value}
        elif key.endswith("_file") and isinstance(value, str):
            value = _located(value, design_file)
        elif isinstance(value, dict) and isinstance(value.get("path"), str):
            value["path"] = _located(value["path"], design_file)
        found[key] = value
    return found


def as_arguments(values: Mapping[str, Any]) -> str:
    """Return the ``--set`` arguments that give these values, quoted for a shell."""
    from pydantic_core import to_jsonable_python

    texts = {key: _as_toml(to_jsonable_python(value)) for key, value in values.items()}
    return " ".join(f"--set {shlex.quote(f'{key}={text}')}" for key, text in texts.items())


def _as_toml(value: Any) -> str:
    """Return the value as one line of TOML. None, which TOML lacks, becomes empty text."""
    if isinstance(value, dict):
        pairs = (f"{key} = {_as_toml(each)}" for key, each in value.items() if each is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_toml, value))}]"
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _located(path: str, design_file: Path) -> str:
    is_here = not (design_file.parent / path).is_file() and Path(path).is_file()
    return str(Path(path).resolve()) if is_here else path


def _file(found: dict[str, Any], key: str, design_file: Path) -> dict[str, Any]:
    """Return the path and the choices that a file's key has so far."""
    from ..inputs.design_file import read_document
    from ..inputs.upload import read_bytes

    value = found.get(key) or read_document(read_bytes(design_file), design_file.name).get(key)
    named = {"path": value} if isinstance(value, str | list) else value
    if not key.endswith("_file") or not isinstance(named, dict) or "path" not in named:
        raise InputError(f"--set: {shown(key)} names no file. Set its path first.")
    return named


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Show a progress bar on a terminal's standard error until the work is done."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Solving", total=1)
        yield lambda done, stage: bar.update(task, completed=done, description=stage or "Solving")


def _value(text: str) -> Any:
    from ..inputs.design_file import parse_toml

    try:
        return parse_toml(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text or None
