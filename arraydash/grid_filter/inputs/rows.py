"""The table of strip rows, its reader, and its conversion to planes and back."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.design import Row
from arraydash.inputs.settings import setting
from arraydash.inputs.tables import read_table

from ..physics.stack import Plane, Stack

MAX_ROWS = 24
DECIMALS = 9
"""A length in wavelengths is rounded to this many decimals."""

_KEY_OF_TERM = {
    **{"x": "position", "position": "position", "spacing": "spacing", "strip width": "width"},
    **{"y": "offset", "offset": "offset", "period": "period"},
}
_WITHOUT_HEADER = ("position", "width", "offset")


class Grid(Row):
    """One strip in each period. Rows at one position form a plane.

    Examples
    --------
    >>> from arraydash.grid_filter import Design, Grid
    >>> grids = [Grid(position_wl=z, width_wl=0.03) for z in (0, 0.45)]
    >>> len(Design(grids=grids).grids)
    2
    """

    position_wl: float = setting(
        ...,
        "Position",
        "The row lies at this position along the filter's normal. Planes are numbered from the "
        "lowest position.",
        unit="λ",
        shown_in="mm",
        limits=(-100, 100),
    )
    width_wl: float = setting(
        ..., "Width", "The strip is this wide.", unit="λ", shown_in="mm", limits=(1e-6, 1)
    )
    offset_wl: float = setting(
        0.0,
        "Offset",
        "The strip's centre is shifted this far across the strips.",
        unit="λ",
        shown_in="mm",
        limits=(-100, 100),
    )

    @classmethod
    def read(cls, data: bytes, name: str, design: Mapping[str, Any]) -> dict[str, Any]:
        """Read positions or spacings, widths, and any offsets and period, in any unit of length."""
        table = read_table(data, name)
        if len(table.values) > MAX_ROWS:
            raise InputError(f"{name} has {len(table.values)} rows, and the limit is {MAX_ROWS}.")
        lengths = _Lengths(Columns(table), design)
        if "position" in lengths.found:
            positions = lengths.column("position")
        elif "spacing" in lengths.found:
            positions = _positions(lengths)
        else:
            found = ", ".join(header[:40] for header in table.headers[:12])
            raise InputError(f"{name} needs a column position or spacing. Its columns are {found}.")
        widths = lengths.column("width")
        offsets = 0 * widths if "offset" not in lengths.found else lengths.column("offset")
        cells = np.c_[positions, widths, offsets].round(DECIMALS).tolist()
        read: dict[str, Any] = {
            "rows": [dict(zip(cls.model_fields, r, strict=True)) for r in cells]
        }
        if "period" in lengths.found:
            periods = lengths.column("period", blanks=True)
            periods = periods[~np.isnan(periods)]
            if not periods.size or np.ptp(periods) > 1e-6:
                raise InputError(
                    f"{name} must give one period for all rows. Enter a grid of half the period "
                    "as two rows at one position, half a period apart."
                )
            read["period_wl"] = round(float(periods[0]), DECIMALS)
        return read


class _Lengths:
    """A table's columns in wavelengths. A column with no unit takes that of the others."""

    def __init__(self, columns: Columns, design: Mapping[str, Any]) -> None:
        self.columns, self.table = columns, columns.table
        self.frequency_ghz, table = design.get("frequency_ghz", 9.7), columns.table
        named = columns.by_term(*_KEY_OF_TERM, also=("strip", "next"))
        self.found = {key: named[term] for term, key in _KEY_OF_TERM.items() if term in named}
        if not table.headers and not named:
            self.found = dict(
                zip(_WITHOUT_HEADER, filter(columns.is_free, range(columns.width)), strict=False)
            )
        self.scales = {key: self._scale(column) for key, column in self.found.items()}
        stated = {scale for scale in self.scales.values() if scale}
        self.usual = stated.pop() if len(stated) == 1 else None
        if not any(self.scales.values()):
            self.usual = 1.0
            columns.column_map.warn(
                self.found.get("width"), "has no unit, so all lengths are assumed to be in λ."
            )
            if self.column("width").max() >= 1 or self._longest_step() > 2:
                raise InputError(
                    f"{table.name} gives no unit, and its lengths are too long for wavelengths. "
                    "Name the columns position_mm and width_mm."
                )

    def _longest_step(self) -> float:
        if "position" in self.found:
            return float(np.diff(np.sort(self.column("position"))).max(initial=0))
        if "spacing" in self.found:
            return float(np.nan_to_num(self.column("spacing", blanks=True)).max())
        return 0

    def column(self, key: str, blanks: bool = False) -> Floats:
        if key not in self.found:
            raise self.table.lacks(key)
        unit = self.columns.stated_unit(self.found[key])
        meaning = f"{key}, {unit.symbol}" if unit else key
        values = self.columns.values(self.found[key], meaning, blanks=blanks)
        scale = self.scales[key] or self.usual
        if scale is None:
            raise InputError(
                f"{self.table.name} mixes units, and its {key} has none. Add _mm or _wl."
            )
        return values.clip(-1e9, 1e9) * scale

    def _scale(self, column: int) -> float | None:
        unit = self.columns.unit(column, "length", "length")
        if unit is None:
            return None
        if (size := unit.size) is None:
            return 1.0
        if not isinstance(self.frequency_ghz, int | float) or not 0 < self.frequency_ghz < 1e6:
            raise InputError("Set the frequency first, to convert the lengths to wavelengths.")
        return size * self.frequency_ghz / LIGHT_MM_GHZ


def _positions(lengths: _Lengths) -> Floats:
    """Return the positions from the gap before each row, or after it.

    The one row that has no such gap leaves its cell empty or 0.
    """
    table, gaps = lengths.table, lengths.column("spacing", blanks=True)
    if np.isnan(gaps[1:-1]).any() or np.any(gaps < 0):
        line = table.lines[int(np.argmax(np.r_[False, np.isnan(gaps[1:])] | (gaps < 0)))]
        raise InputError(f"{table.name}, line {line}: spacing needs a number, 0 or more.")
    says_after = lengths.columns.headings[lengths.found["spacing"]].mentions("next")
    if gaps[0] > 0 or np.isnan(gaps[-1]) or says_after:
        if gaps[-1] > 0 and not says_after:
            raise InputError(
                f"{table.name} has a spacing on every row, which is one too many. Leave the first "
                "empty if each is the gap before its row, or the last if it is the gap after."
            )
        gaps = np.roll(gaps, 1)
    return np.r_[0, np.cumsum(np.nan_to_num(gaps[1:]))]


def planes_of(grids: Sequence[Grid]) -> list[list[Grid]]:
    """Return the rows of each plane, from the lowest position up."""
    ordered = sorted(grids, key=lambda grid: grid.position_wl)
    steps = np.diff([grid.position_wl for grid in ordered], prepend=-np.inf)
    numbered = zip(np.cumsum(steps > 1e-8), ordered, strict=True)
    return [[grid for _, grid in rows] for _, rows in groupby(numbered, key=lambda pair: pair[0])]


def plane(rows: Sequence[Grid]) -> Plane:
    """Return the plane that these rows form."""
    return Plane(tuple(row.width_wl for row in rows), tuple(row.offset_wl for row in rows))


def grids_of(stack: Stack) -> list[dict[str, float]]:
    """Return a stack as the rows of its table."""
    return [
        {"position_wl": round(position, DECIMALS), "width_wl": width, "offset_wl": offset}
        for position, each in zip(stack.positions.tolist(), stack.planes, strict=True)
        for width, offset in zip(each.widths, each.offsets, strict=True)
    ]
