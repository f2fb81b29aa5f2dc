"""HFSS .ffd: the ranges of θ and φ, then rE in volts with no angles, φ running fastest."""

import numpy as np

from ...errors import InputError
from ...inputs.sheets import Sheet
from ..series import PatternFile
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, counts, far_field, matches, runs


def read(sheet: Sheet) -> PatternFile | None:
    """Read an HFSS far-field data file, or return None for another format."""
    widths = counts(sheet)
    numeric = np.flatnonzero(widths[:20])
    if widths[numeric[:3]].tolist() != [3, 3, 4]:
        return None
    ranges = block(sheet, numeric[0], 2, 3)
    if (ranges[:, 2] % 1).any() or ranges[:, 2].min() < 1 or np.abs(ranges[:, :2]).max() > 720:
        return None
    size = int(ranges[:, 2].prod())
    labels = {
        row + 1: frequency_label(to_float(found[1]), found[2] or "hz")
        for row, found in matches(sheet, rf"frequency[\s,;]+({NUMBER})\s*([kmg]?hz)?")
    }
    blocks = runs(
        (np.arange(widths.size) >= numeric[2]) & ~np.isnan(sheet.values[:, 0]), sheet.name
    )
    promised = [int(found[1]) for _, found in matches(sheet, r"freq(?:uencies)?[\s,;]+(\d{1,9})\b")]
    if promised and promised[0] > len(blocks):
        raise InputError(f"{sheet.name} is cut short: it has {len(blocks)} of its frequencies.")
    series = []
    for start, stop in blocks:
        fields = block(sheet, start, size, 4)
        if stop - start > size:
            raise InputError(f"{sheet.name} has {stop - start} rows where its header says {size}.")
        axes = [np.linspace(first, last, int(count)) for first, last, count in ranges]
        theta, phi = (grid.ravel() for grid in np.meshgrid(*axes, indexing="ij"))
        series += far_field(theta, phi, fields, labels.get(start, ""))
    return PatternFile("hfss-ffd", series)
