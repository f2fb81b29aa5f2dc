"""NEC output: tables of θ, φ, two components and the total in dBi, each under its frequency."""

import re
from bisect import bisect
from dataclasses import replace

import numpy as np

from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Quantity, Series
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, matches, on_sphere, runs, with_components

_PASTED_ROW = re.compile(rf"(?:[\s,;]*{NUMBER}(?=[\s,;])){{7}}[\s,;]+(?:LINEAR|RIGHT|LEFT)\b", re.I)


def read(sheet: Sheet) -> PatternFile | None:
    titles = [row for row, _ in matches(sheet, r"-[- ]{0,80}RADIATION PATTERNS")]
    if not titles and not any(_PASTED_ROW.match(text[:200]) for text in sheet.texts[:400]):
        if any("NUMERICAL ELECTROMAGNETICS CODE" in text for text in sheet.texts[:30]):
            raise NoPatternError(f"{sheet.name} is NEC output with no pattern. Add an RP card.")
        return None
    numeric = ~np.isnan(sheet.values)
    tables = runs(numeric[:, 0] & (numeric.sum(axis=1) > 3), sheet.name)
    if titles:  # currents and impedances are tables too
        starts = [start for start, _ in tables]
        wanted = {(bisect(starts, title), title) for title in titles}
        tables = [tables[i] for i, row in sorted(wanted) if i < len(starts) and starts[i] < row + 9]
    stated = dict(matches(sheet, rf"FREQUENCY\s*[=:]\s*({NUMBER})\s*([kmg]?hz)?"))
    rows, series = list(stated), []
    for index, (start, stop) in enumerate(tables, 1):
        before = bisect(rows, start)
        found = stated[rows[before - 1]] if before else None
        frequency = frequency_label(to_float(found[1]), found[2] or "mhz") if found else ""
        series += [
            replace(each, frequency=frequency, block=f"table {index}")
            for each in _table(sheet, start, stop)
        ]
    return PatternFile("nec-out", series)


def _table(sheet: Sheet, start: int, stop: int) -> list[Series]:
    theta, phi, first, second, total = block(sheet, start, stop - start, 5).T
    header = " ".join(sheet.texts[max(start - 4, 0) : start]).upper()
    names = ("First component", "Second component")
    if "MAJOR" in header or "VERT" in header:
        names = ("Major axis", "Minor axis") if "MAJOR" in header else ("Vertical", "Horizontal")
    quantity = Quantity("Directivity" if "DIRECTIVE" in header else "Gain", "dBi")
    return with_components(on_sphere(quantity, theta, phi, total), names, (first, second))
