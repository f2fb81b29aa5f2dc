"""Blocks with angles along a row: chamber matrices, and tables on their side."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...inputs.header_parser import heading
from ...inputs.sheets import Sheet
from ...inputs.synonyms import words
from ..series import MAX_SERIES, MIN_ANGLES, Frame, Quantity, Rank, Series, check_count
from ..stated import NUMBER, frequency_label, frequency_unit, to_float
from .labels import captioned_polarisation, conditions, is_total, meaning, polarisation

_OTHER_AXIS = {"theta": "phi", "phi": "theta", "elevation": "azimuth", "azimuth": "elevation"}


@dataclass(frozen=True)
class _Context:
    """What the lines above a block have said so far."""

    frequency: str = ""
    frequency_unit: str = ""
    polarisation: str = ""

    def after(self, text: str) -> "_Context":
        return _Context(
            conditions(text).frequency or self.frequency,
            frequency_unit(text) or self.frequency_unit,
            captioned_polarisation(text) or self.polarisation,
        )


def read(sheet: Sheet) -> list[Series]:
    """Return the series of a sheet's matrices, or nothing if no row holds angles."""
    sheet, corners = _with_first_angles(sheet)
    heads = dict(islice(_rows_of_angles(sheet), MAX_SERIES + 1))
    check_count(len(heads), sheet.name)
    series: list[Series] = []
    context, last = _Context().after(sheet.title), 0
    starts = list(heads)
    for index, (row, end) in enumerate(zip(starts, [*starts[1:], len(sheet.texts)], strict=False)):
        for text in sheet.texts[last:row][-100:]:
            context = context.after(text[:200])
        columns, context = heads[row], context.after(corners.get(row, ""))
        if not (rows := _rows_of_levels(sheet, row + 1, end, columns)):
            continue
        last = rows.stop
        block = sheet.title if index == 0 and sheet.title else f"{sheet.title} block {index + 1}"
        found = _block(sheet, row, rows, columns, context, corners.get(row, ""))
        series += [replace(each, block=block.strip()) for each in found]
        check_count(len(series), sheet.name)
    return series


def _with_first_angles(sheet: Sheet) -> tuple[Sheet, dict[int, str]]:
    """Return the sheet with Satimo's rows of angles in degrees, and each row's quantity.

    Satimo hides the first angle, in radians, behind the quantity: "E Total. dB=-3.14159".
    """
    corners: dict[int, str] = {}
    if sheet.values.shape[1] <= MIN_ANGLES:
        return sheet, corners
    rows = np.flatnonzero(sheet.worded[:, 1] & (np.abs(sheet.values[:, 2:6]) <= 360).all(axis=1))
    values, worded = (
        (sheet.values.copy(), sheet.worded.copy()) if rows.size else (sheet.values, sheet.worded)
    )
    for row in rows.tolist():
        if found := re.fullmatch(rf"(.*)= ?({NUMBER})", sheet.cells(row)[1][:100]):
            first, rest = to_float(found[2]), values[row, 2:].clip(-1e9, 1e9)
            rest = np.degrees(rest).round(3) if np.nanmax(np.abs(rest)) < 7 else rest
            before = 2 * rest[0] - rest[1]
            if min(abs(first - before), abs(np.degrees(first) - before)) < 0.01:
                values[row, 1:], worded[row, 1], corners[row] = np.r_[before, rest], False, found[1]
    return replace(sheet, values=values, worded=worded), corners


def _rows_of_angles(sheet: Sheet) -> Iterator[tuple[int, slice]]:
    """Yield each row of rising or falling angles that opens a block, with their columns."""
    numeric = ~np.isnan(sheet.values)
    count = numeric.sum(axis=1)
    opens = np.r_[True, count[1:] != count[:-1]] | sheet.worded.any(axis=1)
    rows = np.flatnonzero(opens & (count >= MIN_ANGLES))
    with np.errstate(all="ignore"):
        steps = np.diff(sheet.values[rows], axis=1)
    one_way = np.maximum((steps > 0).sum(axis=1), (steps < 0).sum(axis=1))
    for row in rows[one_way >= np.maximum(count[rows] - 3, MIN_ANGLES - 1)].tolist():
        stop = int(np.flatnonzero(numeric[row])[-1]) + 1
        start = stop - int(np.r_[numeric[row, :stop][::-1], False].argmin())
        is_named = start > 0 and meaning(sheet.cells(row)[start - 1]).role == "angle"
        for first in (start, start + 1):  # the corner may hold a number
            if _are_angles(sheet.values[row, first:stop], is_named and first == start):
                yield row, slice(first, stop)
                break


def _rows_of_levels(sheet: Sheet, first: int, end: int, columns: slice) -> slice | None:
    """Return the rows under a row of angles. A label where they have none starts a summary."""
    is_full = (~np.isnan(sheet.values[first:end, columns])).mean(axis=1) > 0.5
    if not is_full[:3].any():
        return None
    start = first + int(is_full.argmax())
    fits = is_full[start - first :]
    if not sheet.worded[start, : columns.start].any():
        fits = fits & ~sheet.worded[start:end, : columns.start].any(axis=1)
    size = int(np.r_[fits, False].argmin())
    garbled = sheet.worded[start : start + size, columns].any(axis=1)
    if garbled.any() or (fits[size + 1 : size + 2].any() and is_full[start - first + size]):
        line = sheet.lines[start + (garbled.argmax() if garbled.any() else size)]
        raise InputError(f"{sheet.name}, line {line}: a cell of the matrix needs a number.")
    return slice(start, start + size)


def _are_angles(values: Floats, is_named: bool) -> bool:
    if values.size < MIN_ANGLES or np.abs(values).max() > 360:
        return False
    steps = np.diff(values)
    is_even = np.allclose(steps, steps[0], rtol=0.02, atol=0)
    spans_angles = values.min() <= 0 <= values.max() or np.ptp(values) >= 270
    return bool((is_even or is_named) and (steps * steps[0] > 0).all() and spans_angles)


def _block(
    sheet: Sheet, head: int, rows: slice, columns: slice, context: _Context, hidden: str
) -> list[Series]:
    across, levels = sheet.values[head, columns], sheet.values[rows, columns]
    side = columns.start - 1
    corner = " ".join(sheet.cells(head)[: columns.start][-(3 if sheet.separator == " " else 1) :])
    _check_corner(sheet, head, rows, side)
    below = sheet.cells(head + 1) if rows.start > head + 1 else []
    side_name = below[side] if 0 <= side < len(below) else ""
    leading = sheet.values[head, : max(side, 0)]
    if (stated := leading[np.isfinite(leading)]).size:
        context = replace(context, frequency=frequency_label(stated[0], context.frequency_unit))
    above = " ".join([*sheet.texts[max(head - 3, 0) : head], corner, hidden])[-1000:]
    quantity = _quantity(" ".join(below[columns][:1]), above, context.polarisation)
    speaks_of_loss = any(heading(word).name == "loss" for word in words(above) if len(word) > 3)
    is_loss = speaks_of_loss and not (levels < 0).any()
    levels = -levels if is_loss else levels
    as_loss = "Its title speaks of a loss and no level is negative, so they are taken as losses."
    warnings = (as_loss,) if is_loss else ()
    radians = meaning(corner).radians
    base = Series(
        quantity, across, (), radians=radians, frequency=context.frequency, warnings=warnings
    )
    down = sheet.values[rows, side] if side >= 0 else np.full(len(levels), np.nan)
    is_number = np.abs(down) < 1e15
    if 0.5 < is_number.mean() < 1:
        line = sheet.lines[rows.start + is_number.argmin()]
        raise InputError(f"{sheet.name}, line {line}: the row's angle needs a number.")
    if not is_number.all():
        labels = [
            " ".join(sheet.cells(row)[: columns.start]) for row in range(rows.start, rows.stop)
        ]
        return list(_named_rows(base, labels, levels))
    if hidden and (axis := meaning(corner).axis) in _OTHER_AXIS:
        down = np.degrees(down).round(3) if np.abs(down).max() < 7 else down
        return [_on_grid(replace(base, radians=False), down, levels, axis, False)]
    unit = frequency_unit(f"{corner} {side_name}")
    names_both = sum(meaning(part).axis in _OTHER_AXIS for part in re.split(r"[/\\|]", corner)) > 1
    is_band = not names_both and down.min() > 0 and (down.max() > 360 or np.ptp(down) < 10)
    if unit or is_band or "freq" in f"{corner} {side_name}".lower():
        unit = unit or context.frequency_unit
        return [
            replace(base, parts=(level,), frequency=frequency_label(value, unit))
            for value, level in zip(down, levels, strict=True)
        ]
    return [_on_grid(base, down, levels, *_axis_names(corner, side_name, down, across))]


def _check_corner(sheet: Sheet, head: int, rows: slice, side: int) -> None:
    """Refuse a lost first angle, whose levels would pass for the angles down the side."""
    if side < 1 or not np.isnan(sheet.values[head, side]):
        return
    corner, down = sheet.cells(head)[side], sheet.values[rows, side]
    beside = ~np.isnan(sheet.values[rows, side - 1]) | sheet.worded[rows, side - 1]
    is_blank = corner.lower() in ("", "nan", "n/a") and beside.all() and np.isfinite(down).all()
    is_lost = is_blank and not _are_angles(down, is_named=True)
    if is_lost or re.search(r"\d\S?$|^#", corner):
        raise InputError(f"{sheet.name}, line {sheet.lines[head]}: an angle needs a number.")


def _quantity(header: str, above: str, polarised: str) -> Quantity:
    unit = re.search(r"(?i)(?<![a-z])db[im]?(?![a-z])", above)
    meant = meaning(header)
    quantity = meant.quantity if meant.role == "level" else Quantity("Level", scale=None)
    if unit and quantity.scale is None:
        quantity = replace(quantity, scale="db", unit="dB" + unit[0][2:].lower())
    if not polarised:
        return quantity
    component = "" if is_total(polarised) else polarisation(polarised)
    rank = Rank.COMPONENT if component else Rank.GAIN
    return replace(quantity, name=polarised, component=component, rank=rank)


def _named_rows(base: Series, labels: list[str], levels: Floats) -> Iterator[Series]:
    for index, (label, level) in enumerate(zip(labels, levels, strict=True), 1):
        meant = meaning(label.strip() or f"row {index}")
        if meant.role in ("level", "unknown"):
            quantity, fixed = meant.quantity, meant.conditions
            if quantity.scale is None:
                quantity = replace(quantity, scale=base.quantity.scale, unit=base.quantity.unit)
            yield replace(
                base,
                quantity=quantity,
                parts=(np.clip(level, -1e100, 1e100) * meant.gain + meant.offset,),
                frequency=fixed.frequency or base.frequency,
                plane=" ".join(f"{axis}={value:g}" for axis, value in fixed.angles.items()),
            )


def _axis_names(corner: str, side: str, down: Floats, across: Floats) -> tuple[str, bool]:
    """Return the name of the angle down the side, and whether that is a guess."""
    if (axis := meaning(side).axis) in _OTHER_AXIS:
        return axis, False
    named = [meaning(part).axis for part in re.split(r"[/\\|]|\bvs\b", corner)]
    named = [axis for axis in named if axis in _OTHER_AXIS]
    if len(named) > 1:  # "Theta\Phi": rows first
        return named[0], False
    polar, around = (
        ("theta", "phi") if {"theta", "phi"} & {*named} or not named else ("elevation", "azimuth")
    )
    if (
        not named
        and min(down.min(), across.min()) == -90
        and max(np.ptp(down), np.ptp(across)) > 270
    ):
        polar, around = "elevation", "azimuth"
    is_turn = [np.ptp(values) > 181 and values.min() >= 0 for values in (down, across)]
    if is_turn[0] != is_turn[1]:
        return around if is_turn[0] else polar, not named
    return (named or [around if np.ptp(down) > np.ptp(across) else polar])[0], True


def _on_grid(base: Series, down: Floats, levels: Floats, axis: str, is_guess: bool) -> Series:
    grids = [grid.ravel() for grid in np.meshgrid(down, base.angle, indexing="ij")]
    angle, around = grids if axis in ("theta", "elevation") else grids[::-1]
    frame: Frame = "sphere" if axis in ("theta", "phi") else "horizon"
    guess = f"The matrix is taken as {axis} down and {_OTHER_AXIS[axis]} across."
    guess += " Head its corner theta\\phi or phi\\theta to be sure."
    return replace(
        base,
        angle=angle,
        around=around,
        parts=(levels.ravel(),),
        frame=frame,
        warnings=(*base.warnings, guess) if is_guess else base.warnings,
    )
