"""The formats of planning tools: EDX, Atoll and SPLAT!. Each holds cuts about the horizon."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...inputs.header_parser import DIPOLE_DBI, heading
from ...inputs.sheets import Sheet, split
from ...inputs.text import number
from ..planes import wrap
from ..series import MIN_ANGLES, PatternFile, Quantity, Series, check_count
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, counts

_UPWARD = "Angles are elevation: a downtilt is negative."
_EDX_TITLE = re.compile(
    rf"""\s*(?:'[^']*'|"[^"]*"|[^\W\d][^,;]*)[\s,;]+({NUMBER})[\s,;]+([12])[\s,;]*"""
)
_ATOLL_CELL = re.compile(r"[12] +[01] +[-\d.]+ +\d+(?: +[-+\d.,eE]+){10}")


def read_edx(sheet: Sheet) -> PatternFile | None:
    """Read an EDX file, or return None for another format.

    It holds a name, the gain in dBi, and 1 for fields or 2 for dB. The azimuths follow, then 999,
    and then the vertical slices.
    """
    title, ends = (
        _EDX_TITLE.fullmatch(sheet.texts[0][:200]),
        np.flatnonzero(sheet.values[:, 0] == 999),
    )
    if not title or not ends.size or ends[0] <= MIN_ANGLES or counts(sheet)[1] != 2:
        return None

    def cut(start: int, count: int, plane: str, *notes: str) -> Series:
        angle, level = block(sheet, start, count, 2).T
        level = to_float(title[1]) + (_field_db(level) if title[2] == "1" else level)
        return Series(Quantity("Gain", "dBi"), wrap(angle), (level,), plane=plane, notes=notes)

    row = int(ends[0]) + 1
    series = [cut(1, row - 2, "horizontal")]
    slices, size = map(int, block(sheet, row, 1, 2)[0]) if row < len(sheet.texts) else (0, 0)
    check_count(slices, sheet.name)
    for index in range(slices):
        start = row + 1 + index * (size + 1)
        azimuth = block(sheet, start, 1, 1)[0, 0]
        plane = f"vertical {azimuth:g}" if index else "vertical"
        series.append(cut(start + 1, size, plane, f"At azimuth {azimuth:g}°. {_UPWARD}"))
    return PatternFile("edx-pat", series)


def _field_db(field: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 20 * np.log10(np.abs(field))


def read_splat(sheet: Sheet) -> PatternFile | None:
    """Read a SPLAT! file, or return None for another format.

    It holds a rotation (.az), or a tilt and its azimuth (.el), and then angles and fields up to 1.
    """
    widths = counts(sheet)
    if widths.size <= MIN_ANGLES or widths[0] not in (1, 2) or (widths[1:] != 2).any():
        return None
    first, (angle, field) = sheet.values[0, 0], sheet.values[1:, :2].T
    is_rising = np.abs(angle).max() <= 360 and (np.diff(angle) > 0).all()
    if not is_rising or field.min() < 0 or not 0.5 < field.max() <= 1.001 or np.isnan(first):
        return None
    if widths[0] == 1 and angle[0] == 0 and angle[-1] > 270 and first != angle.size:
        plane, mounting, notes = "horizontal", "rotation", []
    elif widths[0] == 2 and angle[0] == -10 < first and angle[-1] <= 90:
        plane, mounting, notes, angle = "vertical", "mechanical tilt", [_UPWARD], -angle
    else:
        return None
    if first:
        notes.append(f"Its {mounting} of {first:g}° belongs to the site, and is not applied.")
    quantity = Quantity("Relative field", scale="field")
    return PatternFile(
        "splat", [Series(quantity, wrap(angle), (field,), plane=plane, notes=(*notes,))]
    )


def read_atoll(sheet: Sheet) -> PatternFile | None:
    """Read an Atoll table, or return None for another format.

    It has a row for each antenna, with all its pairs of angle and attenuation in one cell.
    """
    separator = next((mark for mark in "\t;," if mark in sheet.texts[0]), "\t")
    headers = [cell.strip().lower() for cell in split(sheet.texts[0][:5000], separator)]
    if "pattern" not in headers or not any(_ATOLL_CELL.search(t[:5000]) for t in sheet.texts[1:3]):
        return None
    series: list[Series] = []
    for text, line in zip(sheet.texts[1:], sheet.lines[1:], strict=True):
        cells = dict(zip(headers, split(text, separator), strict=False))
        if cells.get("pattern", "").strip():
            series += _antenna(cells, f"{sheet.name}, line {line}")
            check_count(len(series), sheet.name)
    return PatternFile("atoll", series)


def _antenna(cells: dict[str, str], where: str) -> Iterator[Series]:
    header = next((header for header in cells if header.startswith("gain")), "")
    gain = number(cells.get(header, ""))
    has_gain = gain is not None and abs(gain) < 1000
    megahertz = number(cells.get("frequency", "")) or 0
    unit = heading(header).unit
    to_dbi = DIPOLE_DBI if unit and unit.symbol == "dBd" else 0.0
    offset = (gain or 0) + to_dbi if has_gain else 0
    base = Series(
        Quantity("Gain", "dBi" if has_gain else "dB"),
        np.empty(0),
        (),
        frequency=frequency_label(megahertz, "mhz") if 0 < megahertz < 1e9 else "",
        variation=(cells.get("name", where).strip()[:80],),
        block=where.rpartition(", ")[2],
    )
    for is_vertical, angle, loss in _atoll_cuts(cells["pattern"], where):
        cut = replace(base, angle=wrap(angle), parts=(offset - loss,), plane="horizontal")
        upright = replace(cut, angle=wrap(-angle), plane="vertical", notes=(_UPWARD,))
        yield upright if is_vertical else cut


def _atoll_cuts(cell: str, where: str) -> Iterator[tuple[bool, Floats, Floats]]:
    """Yield whether each cut is vertical, with its angles and attenuations.

    The cell holds the number of cuts, and for each: 1 if vertical, its angle, its count and its
    pairs.
    """
    values, at = np.array([number(piece) for piece in cell.split()], float), 1
    fault = InputError(f"{where}: this pattern is damaged or cut short. Export it again.")
    if not (np.abs(values) < 1e9).all():
        raise fault
    for _ in range(min(int(values[0]), 2)):
        count = int(values[at + 2]) if at + 2 < values.size else 0
        pairs = values[at + 3 : at + 3 + 2 * count]
        if count < 1 or pairs.size < 2 * count:
            raise fault
        yield values[at] == 1, pairs[::2], pairs[1::2]
        at += 3 + 2 * count
