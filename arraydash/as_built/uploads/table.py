"""Embedded patterns from a table: a row for each element, angle and frequency."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arrays import Complexes, Floats
from ...errors import InputError
from ...inputs import units
from ...inputs.headers import words
from ...inputs.tables import Table, read_table
from ...patterns.pattern import ANGLE_NAMES
from .samples import Samples, gridded

_ELEMENT = ("element", "port", "channel")
_FREQUENCY = ("frequency", "freq", "f")
_LEVEL = ("gain", "realized gain", "realised gain", "level", "amplitude", "magnitude", "mag")


def read(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples:
    if len(files) != 1:
        raise InputError(f"{name} must hold one table, or the far fields of a solver.")
    ((path, data),) = files.items()
    table = read_table(data, path)
    theta = table.column(*ANGLE_NAMES)
    if table.says(table.find(*ANGLE_NAMES), "rad", "radians"):
        theta = np.degrees(theta.clip(-1e9, 1e9))
    return gridded(name, _numbers(table), _frequency_ghz(table), theta, _fields(table))


def _numbers(table: Table) -> Floats:
    numbers = table.column(*_ELEMENT)
    listed = np.unique(numbers)
    if listed[0] not in (0, 1) or np.any(np.diff(listed) != 1):
        raise InputError(f"{table.name} must number its elements 1, 2, 3 and so on, with no gap.")
    return numbers


def _frequency_ghz(table: Table) -> Floats | None:
    if (index := table.find(*_FREQUENCY)) is None:
        return None
    stated = filter(None, map(units.find, words(table.headers[index])))
    size = next((unit.size for unit in stated if unit.dimension == "frequency"), None)
    if not size:
        raise InputError(f"{table.name} must say its frequency's unit, as in frequency_ghz.")
    return size * table.column(*_FREQUENCY)


def _fields(table: Table) -> Complexes:
    if table.find("real", "re") is not None:
        return table.column("real", "re") + 1j * table.column("imag", "imaginary", "im")
    if table.find("phase") is None:
        raise InputError(
            f"{table.name} has no phases, and coupling cannot be modelled from levels alone. It "
            "needs gain_db and phase_deg, or real and imag."
        )
    phase, level = table.column("phase").clip(-1e9, 1e9), table.column(*_LEVEL)
    if not table.says(table.find(*_LEVEL), "db", "dbi"):
        raise InputError(f"{table.name} must have its levels in dB, headed gain_db.")
    radians = phase if table.says(table.find("phase"), "rad", "radians") else np.radians(phase)
    return 10 ** (level.clip(-1000, 1000) / 20) * np.exp(1j * radians)
