"""A table whose first row of numbers may hold each column's frequency."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...inputs.guesses import Guesses, Option
from ...inputs.tables import Table
from ..choices import Choices
from ..planes import wrap
from ..series import MIN_ANGLES
from ..stated import frequency_label, frequency_unit
from .labels import meaning

_MEANINGS = {"frequencies": "Frequencies", "levels": "Levels"}


def with_frequency_row(table: Table, choices: Choices, guesses: Guesses) -> Table:
    """Return the table headed by its first row, if that is chosen or guessed to be frequencies."""
    values = table.values
    if table.labels or len(values) <= MIN_ANGLES:
        return table
    # A positioner's idle axes may follow the angle, as columns of zeros.
    idle = 0 if table.headers else int(np.r_[values[:, 1:].any(axis=0), True].argmax())
    places = _places(values[0, 1 + idle :].clip(-1e15, 1e15))
    places = {column + idle: frequency for column, frequency in places.items()}
    roles = [meaning(header).role for header in table.headers]
    if not places or (roles and [roles[0], *{roles[at] for at in places}] != ["angle", "level"]):
        return table
    frequencies = np.array(list(places.values()))
    signs = _signs(values.clip(-1e15, 1e15), list(places), frequencies)
    if signs < (1 if frequencies.size > 1 and not roles else 2) and not choices.first_row:
        return table
    guess = "frequencies" if signs > 1 else "levels"
    span = (
        f"{frequencies[0]:g} to {frequencies[-1]:g}" if len(places) > 1 else f"{frequencies[0]:g}"
    )
    has_phases = len(places) < values.shape[1] - 1 - idle
    over = ", each over a level and a phase" if has_phases and guess == "frequencies" else ""
    chosen = guesses.choose(
        Option("first_row", "First row", "choice", guess, _MEANINGS),
        {"first_row": choices.first_row},
        table.name,
        f"Its first row of numbers, {span}, could be frequencies or levels. It is taken as "
        f"{guess}{over}. Choose the first_row to be sure.",
    )
    if chosen.value == "levels":
        return table
    unit = frequency_unit(" ".join(table.caption))
    headers = list(table.headers) or ["angle", *["ignore"] * (values.shape[1] - 1)]
    for column, frequency in places.items():
        name = headers[column] if table.headers else "Level"
        headers[column] = f"{name} f={frequency_label(frequency, unit)}"
        if has_phases and not table.headers and column + 1 < len(headers):
            headers[column + 1] = f"phase f={frequency_label(frequency, unit)}"
    return replace(table.with_rows(np.arange(len(values)) > 0), headers=tuple(headers))


def _places(row: Floats) -> dict[int, float]:
    """Return each level column's frequency, if the row rises over one or two columns at a time."""
    listed = np.flatnonzero(row > 0)
    frequencies, first = np.unique(row[listed], return_index=True)
    columns, count = listed[first], frequencies.size
    if not count or row.size not in (count, 2 * count) or (np.diff(columns) < 0).any():
        return {}
    if (row < 0).any():
        return {}
    if listed.size == count == listed[-1] + 1 < row.size:  # a short row over pairs of columns
        columns = 2 * columns
    return dict(zip((columns + 1).tolist(), frequencies.tolist(), strict=True))


def _signs(values: Floats, columns: list[int], frequencies: Floats) -> int:
    """Count the ways in which the first row is unlike a row of levels. An empty corner is two."""
    if np.isnan(values[0, 0]):
        return 2
    first_step, *steps = wrap(np.diff(values[:, 0]))
    usual = np.median(steps)
    is_steady = np.mean(np.sign(steps) == np.sign(usual)) > 0.9
    breaks_the_angles = is_steady and usual != 0 and not 0 < first_step / usual < 5
    low, high = np.fmin.reduce(values[1:, columns]), np.fmax.reduce(values[1:, columns])
    margin = 0.1 * (high - low)
    is_apart = ((frequencies > high + margin) | (frequencies < low - margin)).all()
    gaps = np.diff(frequencies)
    is_even = gaps.size > 1 and np.allclose(gaps, gaps[0], rtol=1e-3)
    signs = int(breaks_the_angles) + int(is_apart)
    return signs + 1 if signs and is_even else signs
