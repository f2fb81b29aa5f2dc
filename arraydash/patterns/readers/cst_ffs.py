"""CST .ffs: each frequency's powers, then for each a block of φ, θ and the two fields."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...inputs.sheets import Sheet
from ..series import PatternFile, Quantity, Series, Source
from ..stated import frequency_label
from .blocks import (
    GAIN_OHM,
    block,
    complex_pair,
    component_powers,
    counts,
    far_field,
    matches,
    mean_over_sphere,
    on_sphere,
    with_components,
)

_KINDS = {"Gain": 1, "Realized gain": 2, "Directivity": 0}  # by accepted, stimulated, radiated


def read(sheet: Sheet) -> PatternFile | None:
    """Read a CST far-field source, or return None for another format."""
    if not any("cst farfield source" in text.lower() for text in sheet.texts[:5]):
        return None
    widths = counts(sheet)
    sizes = np.flatnonzero((widths[:-1] == 2) & (widths[1:] != 2))
    if not sizes.size:
        raise InputError(f"{sheet.name} is a CST source file with no far field. Export it again.")
    heading = next(matches(sheet, r"//\s*radiated"), None)
    rows = np.flatnonzero(widths[: sizes[0]] == 1)
    powers = sheet.values[rows[rows > heading[0]], 0] if heading else np.array([])
    if powers.size > 4 * sizes.size:
        raise InputError(f"{sheet.name} is cut short: it has {sizes.size} of its frequencies.")
    series = []
    for index, row in enumerate(sizes.tolist()):
        start = row + 1 + int(np.argmax(widths[row + 1 : row + 5] > 0))
        values = block(sheet, start, int(block(sheet, row, 1, 2).prod()), 6)
        own = powers[4 * index : 4 * index + 4]
        source = _source(sheet, own)
        series += [replace(each, source=source) for each in _series(values, own)]
    return PatternFile("cst-ffs", series)


def _source(sheet: Sheet, powers: Floats) -> Source:
    stated = {
        text.strip(' /\t,;"').lower(): tuple(sheet.values[row + 1, :3].tolist())
        for row, text in enumerate(sheet.texts[:30][:-1])
        if np.isfinite(sheet.values[row + 1, :3]).all()
    }
    axes = stated.get("zaxis", (0, 0, 1)), stated.get("xaxis", (1, 0, 0))
    return Source(
        origin_mm=tuple(1e3 * metres for metres in stated.get("position", ())) or None,
        power_w=float(powers[2]) if powers.size == 4 and powers[2] > 0 else None,
        is_turned=axes != ((0, 0, 1), (1, 0, 0)),
    )


def _checked(
    theta: Floats, phi: Floats, fields: Floats, radiated_w: float
) -> tuple[Floats, tuple[str, ...]]:
    """Compare the stated radiated power with the fields' own. Return the fields, and any warning.

    CST lets a file state exactly 1 W with fields of any scale, and then works out the scale itself.
    """
    power = np.add(*component_powers(fields)) / (GAIN_OHM * radiated_w)
    mean = mean_over_sphere(theta, phi, power)
    if mean is None:
        if radiated_w != 1:
            return fields, ()
        return fields, (
            "It states a radiated power of 1 W, with which its fields may have any scale, and has "
            "too few directions to check that. Its gain may be off by a constant.",
        )
    excess_db = 10 * np.log10(mean)
    found = f"It states a radiated power of {radiated_w:g} W, but its fields hold "
    found += f"{mean * radiated_w:.3g} W"
    if radiated_w == 1 and abs(excess_db) > 0.5:
        return fields / np.sqrt(mean), (f"{found}. They are scaled to 1 W, as CST does.",)
    if abs(excess_db) > 1:
        return fields, (
            f"{found}, so its gain may be off by {excess_db:+.1f} dB. Check its powers, or export "
            "finer steps.",
        )
    return fields, ()


def _series(values: Floats, powers: Floats) -> list[Series]:
    phi, theta, fields = values[:, 0], values[:, 1], values[:, 2:]
    frequency = frequency_label(powers[3], "hz") if powers.size == 4 else ""
    warnings: tuple[str, ...] = ()
    if frequency and 1e-30 < powers[0] < 1e30:
        fields, warnings = _checked(theta, phi, fields, powers[0])
    first, second = component_powers(fields)
    found: list[Series] = []
    for kind, index in _KINDS.items():
        if frequency and 1e-30 < powers[index] < 1e30:  # −1 stands for unknown
            scale = GAIN_OHM * powers[index]
            total = on_sphere(Quantity(kind, "dBi", "power"), theta, phi, (first + second) / scale)
            total = replace(
                total,
                frequency=frequency,
                fields=None if found else complex_pair(fields),
                warnings=warnings,
            )
            parts = first / scale, second / scale
            found += [total] if found else with_components(total, ("Theta", "Phi"), parts)
    return found or far_field(theta, phi, fields, frequency)
