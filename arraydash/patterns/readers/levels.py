"""A table's columns of levels: their values and phases, and the warnings about them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...inputs.column_map import AS_READ
from ...inputs.guesses import unlike_decibels
from ...inputs.tables import Table
from ..series import MAX_ANGLE_DEG, NoPatternError, Rank
from .labels import Meaning, polarisation


def find_levels(
    table: Table, meanings: list[Meaning], taken: list[int]
) -> list[tuple[int, Meaning, Floats]]:
    """Return each column of levels, with its meaning and values. Complex parts are joined."""
    _check_labels(table, meanings)
    free = [i for i in range(len(meanings)) if i not in taken and i not in table.labels]
    imaginary = {_trace(meanings[i]): i for i in free if meanings[i].complex_part == "im"}
    found, names = [], Counter[object]()
    for column in free:
        meant = meanings[column]
        if meant.role not in ("level", "unknown") or meant.complex_part == "im":
            continue
        if (
            meant.role == "unknown"
            and (meant := _by_its_numbers(table, column, meant, len(free))).role == "other"
        ):
            continue
        key = _trace(meant)
        level = _scaled(table, column, meant)
        if meant.complex_part:
            if key not in imaginary:
                continue
            check_cells(table, imaginary[key], is_angle=False)
            level = level + 1j * _scaled(table, imaginary[key], meanings[imaginary[key]])
        names[key] += 1
        if names[key] > 1:
            name = f"{meant.quantity.name} ({names[key]})"
            meant = replace(meant, quantity=replace(meant.quantity, name=name, family=name))
        found.append((column, meant, level))
    if any(re.search(r"(?i)\btot(al)?\b", meant.quantity.name) for _, meant, _ in found):
        found = [(column, _beside_a_total(meant), level) for column, meant, level in found]
    if not found:
        listed = ", ".join(dict.fromkeys(h.split(" - ")[0][:40] for h in table.headers[:8]))
        phases = any(meant.role == "phase" for meant in meanings)
        raise NoPatternError(
            f"{table.name} holds {'phase but ' if phases else ''}no level. Export gain, "
            f"directivity or field too. Its columns are {listed}."
        )
    return found


def _by_its_numbers(table: Table, column: int, meant: Meaning, competing: int) -> Meaning:
    """Judge one of several columns with no known name by its numbers.

    A constant or a count is no level, and one that covers most of a turn is likelier a phase.
    """
    values = table.values[:, column].clip(-1e9, 1e9)
    is_count = values[0] in (0, 1) and (np.diff(values) == 1).all()
    if (competing > 1 and is_count) or distinct(values) < 2 < competing:
        return Meaning("other")
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if competing > 1 and low >= -180 and 90 < high <= 360 and high - low > 200:
        return replace(meant, quantity=replace(meant.quantity, rank=Rank.STATISTIC))
    return meant


def _check_labels(table: Table, meanings: list[Meaning]) -> None:
    """Refuse levels in a spelling that is not read, which would pass for a column of words."""
    for column in table.labels:
        if meanings[column].role == "level" and re.search(r"\d\.\d", table.labels[column][0]):
            header = table.headers[column][:60]
            raise InputError(f"{table.name}, line {table.lines[0]}: {header} needs a number.")


def _beside_a_total(meant: Meaning) -> Meaning:
    """Take "horizontal" and "vertical" as polarisations, and not planes, beside a total."""
    if not polarisation(meant.quantity.name):
        return meant
    return replace(meant, quantity=replace(meant.quantity, rank=Rank.COMPONENT))


def _trace(meant: Meaning) -> object:
    """Return a key that is equal for two columns of one quantity under the same conditions."""
    return meant.quantity, *_fixed(meant)


def _fixed(meant: Meaning) -> tuple[object, ...]:
    fixed = meant.conditions
    return tuple(fixed.angles.items()), fixed.frequency, fixed.variation


def _scaled(table: Table, column: int, meant: Meaning) -> Floats:
    values = np.clip(table.values[:, column], -1e100, 1e100)
    is_gain = meant.is_loss and not (values > 0).any()
    return values * (1 if is_gain else meant.gain) + meant.offset


def record_roles(
    table: Table,
    meanings: list[Meaning],
    keys: list[int],
    levels: list[tuple[int, Meaning, Floats]],
) -> None:
    """Write each column's role into the column map. Levels stay on offer until one is chosen."""
    taken = table.column_map.taken
    for column, meant in enumerate(meanings[: len(table.column_map.headers)]):
        unit = {True: ", rad", False: ", °", None: ""}[meant.radians]
        role = {
            "angle": f"{meant.axis or 'angle'}{unit}",
            "other": "not needed",
            "unknown": "not needed",
        }
        if not table.is_ignored(column):
            taken.setdefault(column, role.get(meant.role, meant.role))
    taken |= {column: "variation" for column in keys if taken.get(column) == "not needed"}
    taken |= {column: "another level" for column, _, _ in levels if column in taken}


def level_warnings(
    table: Table, column: int, meant: Meaning, unknown_columns: list[int]
) -> tuple[str, ...]:
    """Return the warnings about a column of levels, and about the unknown ones beside it."""
    chosen, found = table.column_map.chosen, []
    own = table.column_map.headers[column : column + 1] or [table.headers[column]]
    name = f"Its column {column + 1} ({own[0][:60]})"
    if meant.role == "unknown" and own[0] and not own[0].startswith("column "):
        found.append(f"{name} is taken as the level, but its header is not understood.")
    if meant.unknown:
        found.append(
            f'{name} is taken as the level, but "{meant.unknown[0][:40]}" is not understood.'
        )
    if meant.quantity.scale == "db" and (meant.is_loss or column not in chosen):
        is_relative = meant.quantity.unit == "dB"
        as_written = table.values[:, column]
        if fault := unlike_decibels(as_written, is_loss=meant.is_loss, is_relative=is_relative):
            found.append(f"{name} {fault}")
    if chosen.get(column) == AS_READ:
        found = []
    if meant.role != "unknown" and (idle := [i for i in unknown_columns if i not in chosen]):
        listed = ", ".join(table.headers[i][:40] for i in idle[:6])
        found.append(
            f"These columns are not understood, and not used: {listed}. Say what each holds, or "
            "choose to ignore it."
        )
    return tuple(found)


def angle_warnings(
    table: Table, meanings: list[Meaning], columns: Iterable[int]
) -> tuple[str, ...]:
    """Return a warning for each column of angles whose header has a word that does not fit."""
    return tuple(
        f'Its column {at + 1} ({table.headers[at][:60]}) is taken as an angle, but "{word[:40]}" '
        "does not fit one."
        for at in columns
        for word in meanings[at].unknown[:1]
        if at not in table.column_map.chosen
    )


def phase_columns(meanings: list[Meaning]) -> dict[object, tuple[int, bool]]:
    """Return each phase's column, and whether it is in radians, by polarisation and conditions."""
    return {
        (polarisation(rest), *_fixed(meant)): (column, bool(meant.radians))
        for column, meant in enumerate(meanings)
        if meant.role == "phase" and (rest := meant.conditions.rest)
    }


def phase_deg(
    table: Table, meant: Meaning, level: Floats, phases: dict[object, tuple[int, bool]]
) -> Floats | None:
    """Return the phase that goes with a column of levels, shape (rows,), or None if it has none."""
    if np.iscomplexobj(level):
        return np.angle(level, deg=True)
    if (found := phases.get((meant.quantity.component, *_fixed(meant)))) is None:
        return None
    return table.values[:, found[0]].clip(-1e9, 1e9) * (180 / np.pi if found[1] else 1)


def check_cells(table: Table, column: int, is_angle: bool) -> None:
    """Raise `InputError` at a column's first cell that is no number, or no possible angle."""
    header = table.headers[column][:60]
    if column in table.garbled:
        raise InputError(f"{table.name}, line {table.garbled[column]}: {header} needs a number.")
    if is_angle and (wild := np.abs(table.values[:, column]) > MAX_ANGLE_DEG).any():
        row = int(wild.argmax())
        raise NoPatternError(
            f"{table.name}, line {table.lines[row]}: {table.values[row, column]:g} under {header} "
            "is too large for an angle."
        )


def distinct(values: Floats) -> int:
    """Return the number of distinct values, not counting NaN."""
    return np.unique(values[~np.isnan(values)]).size
