"""The options and the output of the commands that show how a file is read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError, shown

if TYPE_CHECKING:
    from ..inputs.column_map import ColumnMap
    from ..inputs.upload import Option

_LISTED = 10

columns_option = click.option(
    "--columns",
    multiple=True,
    metavar="COLUMN=HEADER",
    help='Say what a column is, by its header or number: "3=phase (rad)", or Remarks=ignore.',
)


def given_columns(assignments: Sequence[str]) -> dict[str, Any]:
    """Return the ``--columns`` arguments as the choice ``columns``, or nothing without any."""
    pieces = [assignment.rpartition("=") for assignment in assignments]
    for assignment, (column, _, _) in zip(assignments, pieces, strict=True):
        if not column:
            raise InputError(f"--columns {shown(assignment)} must have the form COLUMN=HEADER.")
    return {"columns": {column.strip(): header for column, _, header in pieces}} if pieces else {}


def listed_columns(column_map: "ColumnMap | None") -> list[dict[str, Any]]:
    """Return each column's header, its first cells, and what it was taken for."""
    if column_map is None:
        return []
    return [
        {
            "header": header,
            "taken_for": column_map.taken_for(at),
            "cells": [r[at] for r in column_map.rows],
        }
        for at, header in enumerate(column_map.headers)
    ]


def echo_reading(
    facts: Sequence[str],
    options: "Sequence[Option]",
    flag: str,
    column_map: "ColumnMap | None",
    warnings: Sequence[str],
) -> None:
    """Print how a file was read, and the choices that could be made instead.

    ``flag`` is the argument that makes a choice, with {} in place of the choice's key.
    """
    lines = list(facts)
    for number, column in enumerate(listed_columns(column_map)[: 3 * _LISTED], 1):
        header = f" ({column['header'][:60]})" if column["header"] else ""
        lines.append(
            f"Column {number}{header}: {column['taken_for']}. {', '.join(column['cells'])}"
        )
    for option in options:
        if len(names := list(option.choices)) > 1 and option.key != "scale":
            more = f"; and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
            key = option.key if " " in flag else option.key.replace("_", "-")
            lines.append(f"{flag.format(key)}: {'; '.join(names[:_LISTED])}{more}")
    for line in lines:
        click.echo(printable(line))
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def printable(text: str) -> str:
    """Return the text without control characters, so that a file cannot work the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
