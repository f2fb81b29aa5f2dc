"""What the readers of measurements, settings and states share."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.factor import FLOOR_DB, field_db
from arraydash.as_built.uploads.port_names import natural
from arraydash.errors import InputError
from arraydash.inputs.archive import Members, is_zip
from arraydash.inputs.columns import Columns
from arraydash.inputs.header_parser import Scale

CODES = ("phase_code", "attenuator_code")
NUMBER = re.compile(r"([^\W\d_]*)[\s_=-]*(\d{1,9}(?:\.\d{1,4})?)")
"""A number in a file's name, after the word before it."""


def files_in(data: bytes, name: str) -> Mapping[str, bytes]:
    """Return the files of a zip, or else the one file. A workbook is one file."""
    if is_zip(data) and "[Content_Types].xml" not in (members := Members(data, name)):
        if not members:
            raise InputError(f"{name} holds no files.")
        return members
    return {name: data}


def in_order(files: Mapping[str, bytes]) -> list[str]:
    """Return the files' paths in natural order, so that cut_2 comes before cut_10."""
    return sorted(files, key=natural)


def numbers_in(path: str) -> list[tuple[str, str]]:
    """Return each number in a file's name, without its extension, with the word before it."""
    return NUMBER.findall(re.sub(r"\.[^\W\d]\w*$", "", PurePosixPath(path).name))


def read_codes(columns: Columns, *, state_is_code: bool = False) -> dict[str, Floats]:
    """Return the columns of `CODES` that the table has. A bare "code" is the phase shifter's."""
    found: dict[str, Floats] = {}
    for column, said in enumerate(columns.headings):
        is_state = "beam" in said.names and (state_is_code or said.name in ("phase", "loss"))
        is_code = (said.mentions("code") or is_state) and not said.unit
        header = "attenuator_code" if said.name == "loss" else "phase_code"
        if is_code and header not in found and columns.is_free(column):
            columns.expect(column, "code")
            found[header] = columns.values(column, header.replace("_", " "), blanks=True)
    return found


def read_polar(columns: Columns, usual: Scale, *, blanks: bool = False) -> list[Floats | None]:
    """Return the level in dB and the phase in degrees, each None if the table lacks it.

    With ``blanks`` an empty level is an element that is off.
    """
    real, imag, phase = (columns.find(name) for name in ("real", "imag", "phase"))
    if (
        phase is not None
        and np.isnan(columns.table.values[:, phase]).all()
        and phase not in columns.table.labels
    ):
        columns.take(phase, "phase, empty")
        phase = None
    level, level_db, turn_deg = next(iter(columns.levels()), None), None, np.zeros(1)
    if real is not None and (level is None or phase is None):
        if imag is None:
            raise columns.table.lacks("imag")
        return [*in_polar(columns.complex(real, imag))]
    if level is not None:
        values, scale = columns.level(level, usual, blanks=blanks)
        level_db = values if scale == "db" else field_db(values)
        level_db = np.nan_to_num(level_db, nan=FLOOR_DB).clip(FLOOR_DB, -FLOOR_DB)
        turn_deg = np.where((scale != "db") & (values < 0), 180.0, 0.0)
    phase_deg = None if phase is None else columns.degrees(phase, "phase") + turn_deg
    for column in columns.all("real", "imag") if phase is not None else ():
        columns.take(column, "the same again")
    return [level_db, turn_deg if phase_deg is None and turn_deg.any() else phase_deg]


def in_polar(values: Complexes) -> tuple[Floats, Floats]:
    """Return the level in dB and the phase in degrees of complex values."""
    return field_db(values), np.angle(values, deg=True)


def as_complex(level_db: Floats, phase_deg: Floats) -> Complexes:
    """Return the values of levels and phases. A level at the floor is exactly 0."""
    amplitude = np.where(level_db <= FLOOR_DB, 0, 10 ** (level_db.clip(max=-FLOOR_DB) / 20))
    return amplitude * np.exp(1j * np.radians(phase_deg))


def read_elements(columns: Columns) -> Integers | None:
    """Return each row's element, counted from 1 even if the table counts from 0."""
    if (column := columns.find("element", "port")) is None:
        return None
    numbers = columns.whole_numbers(column, "element")
    for port in columns.all("port"):
        columns.take(port, "port")
    return numbers + 1 if numbers.min() == 0 else numbers


def count_of(elements: Floats) -> int:
    """Return how many elements are listed, or raise `InputError` unless they run from 1."""
    listed = np.unique(elements)
    if not np.array_equal(listed, np.arange(listed.size) + 1):
        raise InputError("it must number its elements 1, 2, 3 and so on, with no gap.")
    return listed.size
