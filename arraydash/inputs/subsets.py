"""Choosing among the beams or frequencies that one file holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, shown
from . import quantities
from .columns import Columns
from .upload import Option, nearest


def choose(key: str, names: Sequence[str], choices: Mapping[str, Any], columns: Columns) -> Option:
    """The user's, or else the first, with a doubt."""
    wanted = choices.get(key)
    text = f"{wanted:g}" if type(wanted) in (int, float) else str(wanted)
    found = [name for name in names if name.lower() == text.strip().lower()]
    if wanted is None:
        columns.column_map.warn(
            None, f"Of its {len(names)} {key}s, this is {names[0]}. Choose the {key}."
        )
    elif not found:
        listed = "; ".join(names[:12])
        raise InputError(f"{columns.name} has no {key} {shown(wanted)}. Choose from {listed}.")
    return Option(key, key.capitalize(), "choice", (found or names)[0], {n: n for n in names[:500]})


def choose_frequency(
    held_ghz: Sequence[float], choices: Mapping[str, Any], name: str
) -> tuple[int, Option, list[str]]:
    """The user's, or the nearest to the design's, or else the middle one, with a doubt."""
    wanted, near = choices.get("frequency"), choices.get("near_ghz")
    labels = [f"{each:.9g} GHz" for each in held_ghz]
    if wanted is not None:
        try:
            near = quantities.read(str(wanted), "GHz", _no_size)
        except InputError as error:
            raise InputError(f"{name}: frequency = {shown(wanted)} {error}.") from None
    index = nearest(held_ghz, near) if near else len(held_ghz) // 2
    if wanted is not None and not 0.99 * min(held_ghz) <= (near or 0) <= 1.01 * max(held_ghz):
        raise InputError(
            f"{name} has no frequency {shown(wanted)}: only {labels[0]} to {labels[-1]}."
        )
    offered = {
        label: label
        for label in sorted({*labels[:: len(labels) // 200 + 1], labels[index]}, key=labels.index)
    }
    doubts = [unchosen_frequency(labels[index])] if not near and labels[1:] else []
    return index, Option("frequency", "Frequency", "choice", labels[index], offered), doubts


def unchosen_frequency(label: str) -> str:
    return f"Of its several frequencies, this is {label}. Choose the frequency to be sure."


def without_unchosen_frequency(warnings: Sequence[str]) -> tuple[str, ...]:
    """Once a design's frequency has decided."""
    return tuple(text for text in warnings if not text.startswith(unchosen_frequency("")[:26]))


def one_frequency(
    columns: Columns, choices: Mapping[str, Any]
) -> tuple[float | None, list[Option]]:
    """Keeps the rows of one frequency, and gives it in GHz if its unit is known."""
    column = columns.find("frequency")
    if column is None:
        return None, []
    unit = columns.unit(column, "frequency", "frequency")
    values = columns.values(column, f"frequency, {unit.symbol if unit else 'no unit'}")
    if not unit or not unit.size or values.min() <= 0:
        return None, one_of(columns, column, "frequency", choices)
    held = np.unique(values)
    index, option, doubts = choose_frequency((held * unit.size).tolist(), choices, columns.name)
    columns.column_map.doubted += [(None, doubt) for doubt in doubts]
    _keep(columns, values == held[index])
    return float(f"{held[index] * unit.size:.12g}"), [option] * (held.size > 1)


def one_of(columns: Columns, column: int, key: str, choices: Mapping[str, Any]) -> list[Option]:
    """Keeps the rows that agree in this column."""
    columns.take(column, key)
    table = columns.table
    cells = table.labels.get(column) or [f"{value:.9g}" for value in table.numbers(column, key)]
    names = list(dict.fromkeys(cell[:60] for cell in cells))
    if len(names) == 1:
        return []
    option = choose(key, names, choices, columns)
    _keep(columns, np.array([cell[:60] == option.value for cell in cells]))
    return [option]


def _keep(columns: Columns, is_kept: Any) -> None:
    table, rows = columns.table, np.flatnonzero(is_kept).tolist()
    columns.table = replace(
        table,
        values=table.values[rows],
        lines=tuple(table.lines[row] for row in rows),
        labels={at: tuple(cells[row] for row in rows) for at, cells in table.labels.items()},
    )


def _no_size(unit: str) -> float:
    raise InputError("must be in Hz, MHz or GHz")
