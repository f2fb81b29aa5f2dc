"""What the commands that solve a design have in common."""

import tomllib
from collections.abc import Callable, Iterator, Sequence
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
    help="The folder to write to.",
)
set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="KEY=VALUE",
    help="Replaces a value of the design. A path is relative to the design, or else to here.",
)


def changes(assignments: Sequence[str], design_file: Path) -> dict[str, Any]:
    """Each ``KEY=VALUE``, with the value read as TOML or else as text. Empty means none."""
    found: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (piece.strip() for piece in assignment.partition("="))
        if not equals:
            raise InputError(f"--set {shown(assignment)} must have the form KEY=VALUE.")
        value = _value(text)
        is_path = key.endswith("_file") and isinstance(value, str)
        if is_path and not (design_file.parent / value).is_file() and Path(value).is_file():
            value = str(Path(value).resolve())
        found[key] = value
    return found


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A bar on a terminal's standard error, which goes when the work is done."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Solving", total=1)
        yield lambda done, stage: bar.update(task, completed=done, description=stage or "Solving")


def _value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text or None
