"""A sequence as a matrix of equal time slots, 1 where an element is on."""

import re
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..inputs.tables import Table

LAYOUTS = {"rows": "Rows", "columns": "Columns"}
_MOST_ELEMENTS = 128
_NAMES_ELEMENTS = re.compile(
    r"\W*(e|el|elem\w*?|ant\w*?|ch|channel|sw|switch|n|u)[\W_]*\d*\W*$", re.I
)
_NAMES_SLOTS = re.compile(r"\W*(slot|time|tick|step|[ts](?![a-z]))", re.I)


def read_slots(table: Table, layout: str | None) -> dict[str, Any] | None:
    """The fields of a sequence file, or None if the table is no such matrix."""
    kept = [column for column in range(table.values.shape[1]) if column not in table.labels]
    states, lines = table.values[:, kept], table.lines
    if len(states) > 1 and _is_counter(states[0, 1:]):
        states, lines = states[1:], lines[1:]
    is_headed = bool(table.headers) and not re.search(r"\d", table.headers[kept[0]])
    is_numbered = states.shape[1] > 1 and (is_headed or _is_counter(states[:, 0]))
    counter, states = states[:, 0], states[:, int(is_numbered) :]
    is_state = (states == 0) | (states == 1)
    if not is_state.all():
        if states.shape[1] <= 2 or is_state.mean() < 0.8:
            return None
        line = lines[np.flatnonzero(~is_state.all(axis=1))[0]]
        raise InputError(f"{table.name}, line {line}: every time slot needs a 0 or a 1.")
    stated = (
        layout or _stated_layout(table) or ("columns" if len(states) > _MOST_ELEMENTS else None)
    )
    if is_numbered and not np.all(np.diff(counter) > 0):
        raise InputError(f"{table.name}: the rows of a matrix must be numbered in rising order.")
    if is_numbered and not np.allclose(np.diff(counter), np.diff(counter[:2]), rtol=0.05, atol=0):
        raise InputError(f"{table.name}: the rows of a matrix must be numbered in equal steps.")
    states = states.T if stated == "columns" else states
    if len(states) > _MOST_ELEMENTS:
        raise InputError(f"{table.name} has over {_MOST_ELEMENTS} elements.")
    element, start, duty = zip(*_runs(states), strict=True)
    return {
        "element": element,
        "start": start,
        "duty": duty,
        "layout": stated or "rows",
        "slots": states.shape[1],
        "guesses": [] if stated else ["Each row is taken as an element, each column as a slot."],
    }


def _is_counter(values: Floats) -> bool:
    """Whether these number the slots or the elements: they rise, and are no states."""
    is_sound = values.size > 1 and bool(np.all(np.abs(values) < 1e12))
    return is_sound and bool(np.all(np.diff(values) > 0)) and values.tolist() != [0, 1]


def _stated_layout(table: Table) -> str | None:
    """From the headers of the columns, or else from what heads or labels the rows."""
    labels = [cells[0] for cells in table.labels.values()]
    for names, if_elements, if_slots in (
        (table.headers[-1:], "columns", "rows"),
        ([*table.headers[:1], *labels, *table.caption[-1:]], "rows", "columns"),
    ):
        for name in names:
            first = re.split(r"[,;\t]", name)[0][:40]
            if _NAMES_ELEMENTS.match(first):
                return if_elements
            if _NAMES_SLOTS.match(first) and not first.lower().startswith("time-mod"):
                return if_slots
    return None


def _runs(states: Floats) -> list[tuple[int, float, float]]:
    """Each unbroken run of ones. An element that has none gets an empty pulse."""
    slots, found = states.shape[1], []
    for number, row in enumerate(states, 1):
        edges = np.flatnonzero(np.diff(np.r_[0, row, 0])).reshape(-1, 2).tolist() or [[0, 0]]
        if len(edges) > 1 and row[0] and row[-1]:
            edges[-1][1] += edges.pop(0)[1]
        found += [(number, on / slots, (off - on) / slots) for on, off in edges]
    return found
