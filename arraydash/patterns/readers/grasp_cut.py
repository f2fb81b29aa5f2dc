"""GRASP .cut: for each cut a line of text, a line of parameters, and rows of complex fields."""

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

_COMPONENTS = {1: ("Theta", "Phi"), 2: ("RHCP", "LHCP"), 3: ("Co-polar", "Cross-polar")}


def read(sheet: Sheet) -> PatternFile | None:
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
    """Start, step, count, constant and one or three small codes, above four or six numbers."""
    widths = counts(sheet)
    rows = np.flatnonzero(np.isin(widths[:-1], (5, 7)) & np.isin(widths[1:], (4, 6)))
    if not rows.size:
        return []
    values = np.nan_to_num(sheet.values[rows, :7], nan=1, posinf=0.5, neginf=0.5)
    is_coded = np.isin(np.abs(values[:, 4:]), range(1, 10)).all(axis=1)
    is_angle = (np.abs(values[:, [0, 1, 3]]) <= 1e6).all(axis=1)
    return rows[is_coded & is_angle & (values[:, 2] % 1 == 0) & (values[:, 2] > 1)].tolist()


def _spherical(pair: Complexes, components: float, phi: Floats) -> Complexes | None:
    """E_θ and E_φ. A negative ICOMP refers the polarisation to axes that the file lacks."""
    if components == 2:  # the unit vectors are (co ∓ j cross)/√2
        pair = pair @ np.array([[1, -1j], [1, 1j]]) / np.sqrt(2)
    return pair if components == 1 else from_ludwig(pair, phi) if components in (2, 3) else None


def _cut(sheet: Sheet, row: int) -> list[Series]:
    start, step, count, constant, *codes = sheet.values[row, :7][~np.isnan(sheet.values[row, :7])]
    is_standard = len(codes) == 3
    components, kind = (abs(codes[0]), codes[1]) if is_standard else (0, 1)
    if is_standard and components not in _COMPONENTS:
        raise NoPatternError(
            f"{sheet.name}, line {sheet.lines[row]}: ICOMP {components:g} holds no pair of field "
            "components. Export θ and φ, circular or Ludwig-3 components."
        )
    fields = block(sheet, row + 1, int(count), 4)
    swept, fixed = start + step * np.arange(count), np.full(int(count), constant)
    is_planar = "planar" in sheet.texts[max(row - 1, 0)].lower()
    if kind not in (1, 2) or is_planar or np.abs(swept).max() > 361:
        raise NoPatternError(f"{sheet.name}, line {sheet.lines[row]}: this is no spherical cut.")
    first, second = component_powers(fields)
    quantity = Quantity("Total", "dBi" if is_standard else "dB", "power")
    theta, phi = (swept, fixed) if kind == 1 else (fixed, swept)
    total = on_sphere(quantity, theta, phi, first + second)
    if is_standard:
        total = replace(total, fields=_spherical(complex_pair(fields), codes[0], phi))
    if not is_standard:
        total = replace(total, notes=("A measured variant with no calibration: relative levels.",))
    elif codes[2] == 3:
        total = replace(total, warnings=("It has three components, as a near field does.",))
    names = _COMPONENTS.get(int(components), ("First component", "Second component"))
    return with_components(total, names, (first, second))
