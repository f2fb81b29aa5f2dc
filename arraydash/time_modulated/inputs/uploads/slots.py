"""A sequence as a matrix of equal time slots, 1 where an element is on."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.guesses import Option
from arraydash.inputs.header_parser import heading
from arraydash.inputs.synonyms import words
from arraydash.inputs.tables import Table

LAYOUTS = {"rows": "Rows", "columns": "Columns"}
_MOST_ELEMENTS = 128


def read_slots(found: Columns, choices: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return the fields of a sequence file, or None if the table is not a matrix of 0 and 1."""
    table = found.table
    columns = [at for at in range(found.width) if at not in table.labels and found.is_free(at)]
    if not columns:
        return None
    first_row = int(len(table.values) > 1 and _is_counter(table.values[0, columns[1:]]))
    values, lines = table.values[first_row:], table.lines[first_row:]
    counter = _counter_column(table, values, columns)
    states = values[:, _in_order(table, [column for column in columns if column != counter])]
    is_state = (states == 0) | (states == 1)
    is_pulse_list = not table.headers and not first_row and states.shape[1] == 2
    if is_pulse_list and (counter is not None or not is_state.all()):
        return None
    if not is_state.size or is_state.mean() < 0.8:
        return None
    if not is_state.all():
        line = lines[np.flatnonzero(~is_state.all(axis=1))[0]]
        raise InputError(f"{table.name}, line {line}: every time slot needs a 0 or a 1.")
    is_long = len(states) > _MOST_ELEMENTS
    told = _stated_layout(table, counter) or ("columns" if is_long else None)
    stated = found.guesses.choose(
        Option("layout", "Elements are", "choice", told or "rows", LAYOUTS),
        {"layout": told, **choices},
        table.name,
        "Each row is taken as an element, each column as a slot. Choose the layout to be sure.",
    ).value
    if counter is not None:
        _check_counter(values[:, counter], stated != "columns", table.name, lines)
    states = states.T if stated == "columns" else states
    if len(states) > _MOST_ELEMENTS:
        raise InputError(f"{table.name} has over {_MOST_ELEMENTS} elements.")
    own, other = ("element", "time slot")[:: 1 if stated == "columns" else -1]
    table.column_map.taken |= dict.fromkeys(columns, own)
    table.column_map.taken |= {
        at: f"{other}'s name" for at in (counter, *table.labels) if at is not None
    }
    element, start, duty = zip(*_runs(states), strict=True)
    return {
        "element": element,
        "start": start,
        "duty": duty,
        "layout": stated,
        "slots": states.shape[1],
    }


def _is_counter(values: Floats) -> bool:
    """Return whether the values number the slots or the elements: they rise, and are not states."""
    is_sound = values.size > 1 and bool(np.all(np.abs(values) < 1e12))
    return is_sound and bool(np.all(np.diff(values) > 0)) and values.tolist() != [0, 1]


def _counter_column(table: Table, values: Floats, columns: list[int]) -> int | None:
    """Return the column that numbers the rows: one that is headed so, or a first that counts."""
    for column in columns if table.headers else []:
        header = table.headers[column][:40]
        if _counted_by(header) and not re.search(r"\d", header):
            return column
    return columns[0] if _is_counter(values[:, columns[0]]) else None


def _in_order(table: Table, columns: list[int]) -> list[int]:
    """Sort the columns by the numbers in their headers, if each has one."""
    found = [re.findall(r"\d+(?:[.,]\d+)?", header[:40]) for header in table.headers]
    if not found or any(len(found[column]) != 1 for column in columns):
        return columns
    return sorted(columns, key=lambda column: float(found[column][0].replace(",", ".")))


def _check_counter(numbers: Floats, are_elements: bool, name: str, lines: tuple[int, ...]) -> None:
    """Refuse a row that is missing or out of place, which would shift all the others."""
    numbers = numbers.clip(-1e15, 1e15)
    steps = np.diff(numbers)
    step = 1 if are_elements or not steps.size else steps[0]
    is_first = numbers[0] in (0, 1) if are_elements else np.isfinite(numbers[0])
    is_next = np.r_[is_first, np.abs(steps - step) < 0.05 * step]
    if not is_next.all():
        rule = "the elements must be numbered 1, 2, 3…" if are_elements else "slots must be equal"
        raise InputError(f"{name}, line {lines[is_next.argmin()]}: {rule} and in order.")


def _stated_layout(table: Table, counter: int | None) -> str | None:
    """Return the layout that the columns' headers or the rows' labels state, or None."""
    labels = [cells[0] for cells in table.labels.values()]
    heads = [h for index, h in enumerate(table.headers) if index not in (counter, *table.labels)]
    corner = [h for index, h in enumerate(table.headers) if index in (counter, *table.labels)]
    for names, if_elements, if_slots in (
        (heads[-1:], "columns", "rows"),
        ([*corner, *labels, *table.caption[-1:]], "rows", "columns"),
    ):
        for name in names:
            if counted := _counted_by(re.split(r"[,;\t]", name)[0][:40]):
                return if_elements if counted == "elements" else if_slots
    return None


def _counted_by(header: str) -> str:
    """Return "elements" or "slots" if a header such as "E3" or "Time (µs)" speaks of either."""
    said, spelt = heading(header), [word for word in words(header) if not word.isdigit()]
    if len(spelt) == 1 and said.mentions("element", "switch", "element letter"):
        return "elements"
    is_first = any(term in ("slot", "time") for term in heading("".join(spelt[:1])).terms)
    return "slots" if is_first and not header.lower().startswith("time-mod") else ""


def _runs(states: Floats) -> list[tuple[int, float, float]]:
    """Return each unbroken run of ones as a pulse. An element that has none gets an empty one."""
    slots, found = states.shape[1], []
    for number, row in enumerate(states, 1):
        edges = np.flatnonzero(np.diff(np.r_[0, row, 0])).reshape(-1, 2).tolist() or [[0, 0]]
        if len(edges) > 1 and row[0] and row[-1]:
            edges[-1][1] += edges.pop(0)[1]
        found += [(number, on / slots, (off - on) / slots) for on, off in edges]
    return found
