"""A table of excitations, as beamformers, solvers and scripts write it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Complexes, Floats, Integers
from ...errors import InputError
from ...inputs import subsets
from ...inputs.columns import Columns
from ...inputs.header_parser import LEVELS, heading
from ...inputs.upload import Option
from .port_names import as_names

_CLOSE = 2e-3
_OFF_DB = -1000


def read_weights(
    columns: Columns, choices: Mapping[str, Any], *, is_panel: bool = False
) -> tuple[dict[str, Any], Sequence[Option]]:
    """Return the fields of `Excitations`, and the choices of beam and frequency."""
    columns = _with_off_elements(_upright(columns))
    frequency_ghz, options = subsets.one_frequency(columns, choices)
    if (beam := _beam_column(columns)) is not None:
        options += subsets.one_of(columns, beam, "beam", choices)
    numbers, names = _element_numbers(columns)
    unit, places = _places(columns)
    along = None if is_panel or places is None else _along_line(columns, places)
    _take_modal_sources_as_powers(columns, names)
    amplitude, phase_deg = _polar(columns, choices, options)
    if "beam" in choices and beam is None and not any(each.key == "beam" for each in options):
        raise InputError(f"{columns.name} holds one beam: remove beam.")
    amplitude = np.where(amplitude > 10 ** ((_OFF_DB + 1) / 20), amplitude, 0)
    _check_repeats(columns, amplitude * np.exp(1j * np.radians(phase_deg)))
    columns.pass_over_counts()
    for column in columns.all("row", "column") if is_panel else ():
        columns.take(column, "place in the lattice")
    order = _order(columns, numbers, along)
    fields = {
        "amplitude": amplitude[order].tolist(),
        "phase_deg": phase_deg[order].tolist(),
        "frequency_ghz": frequency_ghz,
        "port_names": as_names([names[row] for row in order]) if names else (),
        "is_numbered": numbers is not None or not names,
    }
    if along is not None:
        fields |= {"positions": along[order].tolist(), "position_unit": unit}
    elif is_panel and places is not None:
        fields |= {"places": places[order].tolist(), "position_unit": unit}
    return fields, options


def _take_modal_sources_as_powers(columns: Columns, names: Sequence[str]) -> None:
    """Take the magnitude of an HFSS Modal source, such as Port1:1, as a power even with no unit."""
    level = next(iter(columns.levels()), None)
    if level is None or not names or not all(re.search(r":\d+$", name) for name in names):
        return
    said = columns.headings[level]
    is_bare = said.mentions("modulus") and not said.unit and not said.qualifiers
    if (
        is_bare
        and not columns.column_map.is_reheaded(level)
        and columns.table.values[:, level].min() >= 0
    ):
        columns.headings[level] = heading("power (W)")
        columns.column_map.warn(level, "has no unit, and is taken as watts, like HFSS's sources.")


def _upright(columns: Columns) -> Columns:
    """Turn a script's row vector into a column."""
    table = columns.table
    if table.headers or len(table.values) > 1 or table.labels:
        return columns
    last = table.header(columns.width - 1)
    parts = ["real", last] if last == "imag" else [last]
    own = {table.header(at) for at in range(columns.width) if not table.column_map.is_reheaded(at)}
    if not own <= {*parts} or columns.width % len(parts):
        return columns
    values = table.values.reshape(-1, len(parts))
    lines = table.lines * len(values)
    return Columns(
        replace(
            table, values=values, lines=lines, implied=dict(enumerate(parts))
        ).with_user_headers()
    )


def _with_off_elements(columns: Columns) -> Columns:
    """Take an empty level in dB as an element that is off, which is how build.csv writes one."""
    table, level = columns.table, next(iter(columns.levels()), None)
    if level is None or columns.headings[level].scale != "db" or level in table.garbled:
        return columns
    empty = np.isnan(table.values[:, level])
    if level in table.labels or not empty.any() or empty.all():
        return columns
    values = table.values.copy()
    values[empty, level] = _OFF_DB
    columns = Columns(replace(table, values=values))
    lines = ", ".join(str(table.lines[row]) for row in np.flatnonzero(empty)[:6])
    columns.column_map.warn(level, f"is empty on line {lines}, which is taken as off.")
    return columns


def _beam_column(columns: Columns) -> int | None:
    """Return the column of beams: as headed, or the one that tells repeated elements apart."""
    table, element = columns.table, columns.find("element", "port")
    if (named := columns.find("beam")) is not None or element is None:
        return named

    def cells(column: int) -> Sequence[object]:
        return table.labels.get(column) or table.values[:, column].tolist()

    rounds = len(table.values) / len(set(cells(element)))
    for column in columns.all("angle", "count", "") if rounds > 1 else ():
        pairs = set(zip(cells(column), cells(element), strict=True))
        if len(set(cells(column))) == rounds and len(pairs) == len(table.values):
            return column
    return None


def _element_numbers(columns: Columns) -> tuple[Integers | None, Sequence[str]]:
    """Return each row's element number and its port's name, as far as the table has them."""
    table, column = columns.table, columns.find("element", "port", "count")
    if column is None and (unnamed := columns.all("")) and min(unnamed) == 0:
        # Without a name, 1, 2, 3… in any order are no amplitudes.
        first, rows = np.sort(table.values[:, 0]), len(table.values)
        counts = any(np.array_equal(first, np.arange(rows) + one) for one in (0, 1))
        is_third = not table.headers and len(unnamed) > 2 and (first == first.round()).all()
        if 0 in table.labels or is_third or (counts and columns.width > 1 and rows > 2):
            column = 0
    if column is None:
        return None, ()
    names = table.labels.get(column, ())
    if names and not columns.label_numbers(column):
        columns.take(column, "name")
        return None, names
    numbers = columns.whole_numbers(column, "element")
    if (port := columns.find("port")) is not None:  # beside the element, as in build.csv
        columns.take(port, "port")
        names = table.labels.get(port, ())
    return numbers, names


def _order(columns: Columns, numbers: Integers | None, positions: Floats | None) -> Integers:
    if numbers is None:
        rows = np.arange(len(columns.table.values))
        return rows if positions is None else np.argsort(positions, kind="stable")
    order = np.argsort(numbers, kind="stable")
    broken = np.flatnonzero(np.diff(numbers[order]) != 1)
    if broken.size:
        row = order[broken[0] + 1]
        raise InputError(
            f"{columns.name}, line {columns.table.lines[row]}: element {numbers[row]:g} repeats or "
            "follows a gap. List each element once, an unused one with amplitude 0."
        )
    return order


def _places(columns: Columns) -> tuple[str, Floats | None]:
    """Return "λ" or "mm", and each row's x, y and z in that unit; None if they do not vary."""
    found: dict[str, dict[str, Floats]] = {"λ": {}, "mm": {}}
    for column in columns.all("x", "position", "y", "z"):
        unit, axis = columns.unit(column, "length", "length"), columns.headings[column].name
        values = columns.table.numbers(column, "position").clip(-1e9, 1e9)
        symbol = unit.symbol if unit else "λ" if np.ptp(values) <= 2 * values.size else "mm"
        columns.take(column, f"position, {symbol}")
        if not unit and np.ptp(values):
            columns.column_map.warn(column, f"has no unit, and is taken as {symbol}.")
        found["λ" if symbol == "λ" else "mm"][axis] = values * ((unit.size or 1) if unit else 1)
    varied = {key: [v for v in axes.values() if np.ptp(v)] for key, axes in found.items()}
    unit_key = max(varied, key=lambda key: len(varied[key]))
    if not varied[unit_key]:
        return unit_key, None
    axes = found[unit_key]
    axes.setdefault("x", axes.get("position", 0 * varied[unit_key][0]))
    return unit_key, np.array([axes.get(axis, 0 * axes["x"]) for axis in "xyz"]).T


def _along_line(columns: Columns, places: Floats) -> Floats | None:
    """Return each element's position along the line on which they all lie, if there is one."""
    points = places[:, np.ptp(places, axis=0) > 0]
    if not points.size:
        return None
    _, spreads, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    if spreads[1:].max(initial=0) > _CLOSE * spreads[0]:
        columns.column_map.warn(
            None,
            "Its positions are planar, not on a line, and are not used: the elements are taken as "
            "one row, in order. Use the planar array for them.",
        )
        return None
    along = directions[0] * np.sign(directions[0][0])
    return points @ along


def _polar(
    columns: Columns, choices: Mapping[str, Any], options: list[Option]
) -> tuple[Floats, Floats]:
    """Return amplitudes and phases, from real and imaginary parts or from a level and a phase."""
    real, imag = sorted(columns.all("real")), sorted(columns.all("imag"))
    levels, phases = columns.levels(), columns.all("phase") or columns.all("angle")
    is_cartesian = bool(real) and not any(map(columns.column_map.is_reheaded, levels))
    pairs = (real, imag) if is_cartesian else (sorted(levels), sorted(phases))
    if _are_beams(columns, *pairs):
        names = [str(number) for number in range(1, len(pairs[0]) + 1)]
        options.append(subsets.choose("beam", names, choices, columns))
        for column in (*pairs[0], *pairs[1]):
            columns.take(column, "another beam")
        real, imag = levels, phases = [
            [each[names.index(str(options[-1].value))]] for each in pairs
        ]
    if is_cartesian:
        if not imag:
            raise columns.table.lacks("imag")
        weights = columns.complex(real[0], imag[0])
        return np.abs(weights), np.angle(weights, deg=True)
    if levels or columns.unnamed() or not phases:
        level = levels[0] if levels else columns.need(*LEVELS, called="amplitude")
        amplitude = columns.amplitude(level)
    else:
        level, amplitude = None, np.ones(len(columns.table.values))
        columns.column_map.warn(None, "It has phases alone, so all amplitudes are taken as equal.")
    # Any column that is not understood might be the phases, under a name that is not known.
    phases = phases or sorted(columns.unnamed())
    phase_deg = columns.degrees(phases[0], "phase") if phases else 0 * amplitude
    if amplitude.min() < 0 and level is not None and phases:
        text = "has negative values, which are taken as linear, at 180°. If it is in dB, say so."
        columns.column_map.warn(level, text)
    return np.abs(amplitude), np.where(amplitude < 0, phase_deg + 180, phase_deg)


def _are_beams(columns: Columns, first: list[int], second: list[int]) -> bool:
    """Return whether there are several pairs of columns, headed alike but for a number."""
    kinds = [
        {re.sub(r"\d+", "", columns.table.header(i)) for i in each} for each in (first, second)
    ]
    return len(first) == len(second) > 1 and len(kinds[0]) == len(kinds[1]) == 1


def _check_repeats(columns: Columns, weights: Complexes) -> None:
    """Take the further columns that give the same weights in another form, as our tables do."""
    unit = weights / (np.abs(weights).max() or 1)

    def same_levels(trial: Columns, column: int) -> bool:
        again = np.abs(trial.amplitude(column))
        return bool(np.abs(again / (again.max() or 1) - np.abs(unit)).max() < _CLOSE)

    def same_phases(trial: Columns, column: int) -> bool:
        again = np.abs(unit) * np.exp(1j * np.radians(trial.degrees(column, "phase")))
        return bool(np.abs(again - unit).max() < _CLOSE)

    columns.check_repeats(LEVELS, same_levels)
    columns.check_repeats(["phase"], same_phases)
