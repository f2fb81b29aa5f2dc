"""Whether the mark in 2,400 or 2.400 groups thousands, judging by the rest of its table."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .column_map import MAX_SHOWN_COLUMNS
from .header_parser import Heading, heading
from .sheets import Sheet

_NEXT_UNIT = {"Hz": "kHz", "kHz": "MHz", "MHz": "GHz"}
_DECIMAL = re.compile(r"[-+]?(?:0?([.,])\d+|\d+([.,])(?:\d\d?|\d{4,}))")
"""A number whose mark can only be the decimal one."""
_SHORT = re.compile(r"[-+]?\d{1,3}")
_OPEN = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CERTAIN = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)")


def regroup(
    sheet: Sheet, rows: NDArray[np.intp], names: Sequence[str], values: Floats
) -> dict[int, str]:
    """Put thousands into ``values`` where 2,400 must mean them. Return each column's warning."""
    if sheet.title:  # a workbook holds numbers, not their spelling
        return {}
    width = min(values.shape[1], MAX_SHOWN_COLUMNS)
    sample = [sheet.cells(row)[:width] for row in rows[:: len(rows) // 300 + 1]]
    wanted = [at for at in range(width) if _could_be_large(heading(names[at]))]
    # A few rows clear nearly every column, which spares splitting all of a long table again.
    wanted = [at for at in wanted if _could_be_grouped(_column(sample, at))]
    cells = [sheet.cells(row) for row in rows] if wanted else []
    suspects = {at: own for at in wanted if _could_be_grouped(own := _column(cells, at))}
    grouping = {_mark(own) for at, own in suspects.items() if _shows_grouping(names[at], own)}
    decimal = _decimal_marks([cell for row in sample for cell in row]) if suspects else set()
    if len(decimal) == 1:  # the other mark can then only group
        grouping |= {".", ","} - decimal
    warnings = {}
    for at, texts in suspects.items():
        unit = heading(names[at]).unit
        if _mark(texts) in grouping:
            open_rows = [row for row, text in enumerate(texts) if _OPEN.fullmatch(text)]
            whole = [float(re.sub("[.,]", "", texts[row])) for row in open_rows]
            if values[open_rows[0], at] != whole[0]:
                first = texts[open_rows[0]]
                warnings[at] = f"has numbers such as {first}, taken as thousands: {whole[0]:g}."
            values[open_rows, at] = whole
        elif unit and unit.symbol in _NEXT_UNIT and np.nanmax(values[:, at]) < 100:
            warnings[at] = (
                f"has numbers such as {max(texts, key=len)}, taken as decimals. If they are "
                f"thousands, head it {_NEXT_UNIT[unit.symbol]}."
            )
    return warnings


def _column(rows: Sequence[Sequence[str]], at: int) -> list[str]:
    return [row[at] if at < len(row) else "" for row in rows]


def _decimal_marks(cells: Sequence[str]) -> set[str]:
    return {found[1] or found[2] for found in map(_DECIMAL.fullmatch, cells) if found}


def _could_be_large(said: Heading) -> bool:
    """Return whether the column could reach thousands, as angles and decibels never do."""
    return said.scale != "db" and said.name not in ("phase", "angle", "loss")


def _could_be_grouped(cells: Sequence[str]) -> bool:
    """Return whether some cells read either way, and no other shows their mark to be decimal."""
    marks = {found[1] for found in map(_OPEN.fullmatch, cells) if found}
    if len(marks) != 1:
        return False
    (mark,) = marks
    other = "," if mark == "." else "."
    grouped = re.compile(rf"(?:[-+]?\d{{1,3}}(?:[{mark}]\d{{3}})*(?:[{other}]\d+)?)?")
    return all(map(grouped.fullmatch, cells)) and mark not in _decimal_marks(cells)


def _mark(cells: Sequence[str]) -> str:
    return next(found[1] for found in map(_OPEN.fullmatch, cells) if found)


def _shows_grouping(header: str, cells: Sequence[str]) -> bool:
    """Return whether the column's other numbers show that its mark groups thousands.

    726 beside 1,944 shows that, but 200 beside 133.333 does not.

    A lone −999 may mark a null, and a lone 100 a peak.
    """
    if any(map(_CERTAIN.fullmatch, cells)) or _decimal_marks(cells):
        return True
    hundreds = {
        size for cell in cells if _SHORT.fullmatch(cell) and (size := abs(int(cell))) >= 100
    }
    sizes = [int(re.sub(r"\D", "", cell)) for cell in cells if _OPEN.fullmatch(cell)]
    is_enough = len(hundreds) > (0 if heading(header).name == "frequency" else 1)
    return is_enough and min(sizes) < 10 * max(hundreds) and max(sizes) < 30_000
