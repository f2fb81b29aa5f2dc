"""GRASP .cut: for each cut a line of text, a line of parameters, and rows of complex fields."""

import re
from dataclasses import replace

import numpy as np

from ...arrays import Complexes, Floats
from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Quantity, Series, check_count
from ..stated import stated_frequency
from .blocks import (
    block,
    complex_pair,
    component_powers,
    counts,
    from_ludwig,
    on_sphere,
    with_components,
)

_COMPONENTS: dict[float, tuple[str, str]] = {
    0: ("First component", "Second component"),
    1: ("Theta", "Phi"),
    2: ("RHCP", "LHCP"),
    3: ("Co-polar", "Cross-polar"),
    4: ("Major axis", "Minor axis"),
}


def read(sheet: Sheet) -> PatternFile | None:
    """Read a GRASP cut file, or return None for another format."""
    starts = _parameter_rows(sheet)
    if not starts or starts[0] > 20 or np.count_nonzero(counts(sheet)[: starts[0]]) > 1:
        return None
    check_count(len(starts), sheet.name)
    series: list[Series] = []
    seen: set[tuple[float, float]] = set()
    last, frequency, count = 0, "", 1
    for row in starts:
        if row < last:
            continue
        stated = stated_frequency(" ".join(sheet.texts[last:row])[-1000:]) or frequency
        if stated != frequency:
            frequency, count, seen = stated, 1, set()
        values = sheet.values[row]
        constant = values[3], np.nan_to_num(values[5:6]).sum()
        if constant in seen:  # nothing else marks the next frequency or beam
            count, seen = count + 1, set()
        seen.add(constant)
        series += [
            replace(each, frequency=frequency, variation=(f"set {count}",))
            for each in _cut(sheet, row)
        ]
        last = row + 1 + int(values[2])
    if (left := np.flatnonzero(counts(sheet)[last:] > 1)).size:
        line = sheet.lines[last + left[0]]
        raise NoPatternError(f"{sheet.name}, line {line}: these rows belong to no cut.")
    return PatternFile("grasp-cut", series)


def _parameter_rows(sheet: Sheet) -> list[int]:
    """Return the rows that hold a cut's start, step, count, constant angle and codes."""
    widths = counts(sheet)
    rows = np.flatnonzero(np.isin(widths[:-1], (5, 7)) & np.isin(widths[1:], (4, 6)))
    if not rows.size:
        return []
    values = np.nan_to_num(sheet.values[rows, :7], nan=1, posinf=0.5, neginf=0.5)
    is_coded = np.isin(np.abs(values[:, 4:]), range(1, 10)).all(axis=1)
    is_angle = (np.abs(values[:, [0, 1, 3]]) <= 1e6).all(axis=1)
    return rows[is_coded & is_angle & (values[:, 2] % 1 == 0) & (values[:, 2] > 1)].tolist()


def _spherical(pair: Complexes, components: float, phi: Floats) -> Complexes | None:
    """Return E_θ and E_φ, or None if ICOMP refers the polarisation to axes that the file lacks."""
    if components == 2:  # the unit vectors are (co ∓ j cross)/√2
        pair = pair @ np.array([[1, -1j], [1, 1j]]) / np.sqrt(2)
    return pair if components == 1 else from_ludwig(pair, phi) if components in (2, 3) else None


def field_series(
    sheet: Sheet, theta: Floats, phi: Floats, fields: Floats, components: float, row: int
) -> list[Series]:
    """Return the series of the total and of its components, which ICOMP names.

    ``components`` is ICOMP, or 0 for the measured variant of the format, which has no such code.
    """
    first, second = component_powers(fields)
    quantity = Quantity("Total", "dBi" if components else "dB", "power")
    if abs(components) == 9:  # the total field, then a ratio
        return [on_sphere(quantity, theta, phi, first)]
    if abs(components) not in _COMPONENTS:
        raise NoPatternError(
            f"{sheet.name}, line {sheet.lines[row]}: ICOMP {abs(components):g} holds ratios, not "
            "fields. Export θ and φ, circular or Ludwig-3 components."
        )
    total = on_sphere(quantity, theta, phi, first + second)
    total = replace(total, fields=_spherical(complex_pair(fields), components, phi))
    return with_components(total, _COMPONENTS[abs(components)], (first, second))


def _cut(sheet: Sheet, row: int) -> list[Series]:
    start, step, count, constant, *codes = sheet.values[row, :7][~np.isnan(sheet.values[row, :7])]
    components, kind, parts = codes if len(codes) == 3 else (0, 1, 2)
    fields = block(sheet, row + 1, int(count), 4)
    swept, fixed = start + step * np.arange(count), np.full(int(count), constant)
    # The title is free text, but GRASP's own names these two kinds of near field.
    is_near = re.search(r"(?i)(planar|surface) cuts?\b", sheet.texts[max(row - 1, 0)])
    if kind not in (1, 2) or (is_near and parts == 3) or np.abs(swept).max() > 361:
        raise NoPatternError(f"{sheet.name}, line {sheet.lines[row]}: this is not a spherical cut.")
    theta, phi = (swept, fixed) if kind == 1 else (fixed, swept)
    notes = (
        () if components else ("It is a measurement with no calibration, so levels are relative.",)
    )
    warnings: tuple[str, ...] = ()
    if parts == 3:
        warnings = ("It has three components, as a near field does.",)
    elif is_near:
        warnings = ("Its title speaks of a cut through a near field.",)
    found = field_series(sheet, theta, phi, fields, components, row)
    return [replace(each, notes=notes, warnings=warnings) for each in found]
