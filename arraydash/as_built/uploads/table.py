"""Embedded patterns from a table: each element has its own rows, or its own pair of columns."""

from collections.abc import Mapping

import numpy as np

from ...arrays import Complexes, Floats, Integers
from ...errors import InputError
from ...inputs.columns import Columns
from ...inputs.header_parser import ANGLE_HEADERS, COMPLEX_HEADERS, LEVEL_HEADERS, LEVELS
from ...inputs.tables import read_table
from .samples import Samples, gridded

MEANINGS = (
    *("element", "frequency (GHz)", "frequency (MHz)"),
    *(*ANGLE_HEADERS, *LEVEL_HEADERS, *COMPLEX_HEADERS),
)


def read(files: Mapping[str, bytes], name: str) -> Samples:
    if len(files) != 1:
        raise InputError(f"{name} must hold one table, or the far fields of a solver.")
    ((path, data),) = files.items()
    columns = Columns(read_table(data, path))
    if not (columns.table.headers or columns.column_map.chosen):
        raise InputError(
            f"{name} needs a header, such as element, theta_deg, gain_db, phase_deg, with only "
            "numbers below it."
        )
    frequency_ghz = _frequency_ghz(columns)
    numbers: Integers
    if wide := _wide_fields(columns):
        theta = columns.degrees(columns.need("angle", called="theta_deg"), "angle")
        fields, numbers = np.concatenate(wide), np.repeat(np.arange(len(wide)) + 1, theta.size)
        theta = np.tile(theta, len(wide))
        frequency_ghz = None if frequency_ghz is None else np.tile(frequency_ghz, len(wide))
    else:
        fields, numbers = _fields(columns), _numbers(columns)
        theta = _theta_deg(columns, numbers, frequency_ghz)
    columns.pass_over_counts()
    samples = gridded(name, numbers, frequency_ghz, theta, fields)
    samples.warnings.extend(columns.column_map.warnings())
    return samples


def _theta_deg(columns: Columns, numbers: Integers, frequency_ghz: Floats | None) -> Floats:
    """A table with one row for each element, and no angle, is a calibration at broadside."""
    rounds = 1 if frequency_ghz is None else np.unique(frequency_ghz).size
    if columns.find("angle") is None and numbers.size == rounds * np.unique(numbers).size:
        return np.zeros(numbers.size)
    return columns.degrees(columns.need("angle", called="theta_deg"), "angle")


def _numbers(columns: Columns) -> Integers:
    numbers = columns.whole_numbers(columns.need("element", "port"), "element")
    listed = np.unique(numbers)
    if listed[0] not in (0, 1) or np.any(np.diff(listed) != 1):
        raise InputError(f"{columns.name} must number its elements 1, 2, 3 and so on, with no gap.")
    return numbers


def _frequency_ghz(columns: Columns) -> Floats | None:
    if (column := columns.find("frequency")) is None:
        return None
    unit = columns.unit(column, "frequency", "frequency")
    if not (unit and unit.size):
        answers = {f"frequency ({symbol})": symbol for symbol in ("GHz", "MHz", "Hz")}
        raise columns.ask(column, "has no unit. Which is it?", answers)
    return unit.size * columns.values(column, f"frequency, {unit.symbol}")


def _fields(columns: Columns) -> Complexes:
    real, imag, phase = (columns.find(name) for name in ("real", "imag", "phase"))
    if real is not None and imag is not None:
        return columns.complex(real, imag)
    if phase is None:
        raise InputError(
            f"{columns.name} has no phases, and coupling cannot be modelled from levels alone. It "
            "needs gain_db and phase_deg, or real and imag."
        )
    column = (columns.levels() or [columns.need(*LEVELS, called="gain_db")])[0]
    return _polar(columns, column, phase)


def _wide_fields(columns: Columns) -> list[Complexes]:
    """Each element's, from a numbered pair of columns; empty if a column numbers the elements."""
    if columns.find("element", "port") is not None:
        return []
    real, imag = columns.numbered("real"), columns.numbered("imag")
    if real and real.keys() == imag.keys():
        return [columns.complex(real[number], imag[number]) for number in real]
    levels, phases = columns.numbered(*LEVELS), columns.numbered("phase")
    if levels.keys() != phases.keys():
        return []
    return [_polar(columns, levels[number], phases[number]) for number in levels]


def _polar(columns: Columns, column: int, phase: int) -> Complexes:
    level, scale = columns.level(column, "db")
    amplitude = 10 ** (level.clip(-1000, 1000) / 20) if scale == "db" else level
    return amplitude * np.exp(1j * np.radians(columns.degrees(phase, "phase")))
