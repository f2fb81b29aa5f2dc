"""NEC output: tables of θ, φ, two components and the total in dBi, each under its frequency."""

import re
from bisect import bisect
from dataclasses import replace

import numpy as np

from ...arrays import Complexes
from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Quantity, Series, Source
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, matches, on_sphere, runs, with_components

_PASTED_ROW = re.compile(rf"(?:[\s,;]*{NUMBER}(?=[\s,;])){{7}}[\s,;]+(?:LINEAR|RIGHT|LEFT)\b", re.I)
_INPUTS = r"-[- ]{0,80}ANTENNA INPUT PARAMETERS"
_FORTRAN = re.compile(r"[-+]?\d\.\d+E[-+]\d\d")  # such numbers may touch


def read(sheet: Sheet) -> PatternFile | None:
    """Read the radiation patterns in NEC's output, or return None for another format."""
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
    sources = {row: _source(sheet, row) for row, _ in matches(sheet, _INPUTS)}
    fed, lit = list(sources), [row for row, _ in matches(sheet, r"PLANE WAVE\s*-?\s*THETA")]
    is_radiated = [_last(lit, start) <= _last(fed, start) for start, _ in tables]
    if tables and not any(is_radiated):
        raise NoPatternError(
            f"{sheet.name} holds the field scattered from a plane wave, not an antenna's pattern. "
            "Feed it with a voltage source: EX 0."
        )
    for index, (start, stop) in enumerate(tables, 1):
        if not is_radiated[index - 1]:
            continue
        source = sources.get(_last(fed, start), Source())
        before = bisect(rows, start)
        found = stated[rows[before - 1]] if before else None
        frequency = frequency_label(to_float(found[1]), found[2] or "mhz") if found else ""
        series += [
            replace(each, frequency=frequency, block=f"table {index}", source=source)
            for each in _table(sheet, start, stop)
        ]
    return PatternFile("nec-out", series)


def _last(rows: list[int], before: int) -> int:
    return rows[at - 1] if (at := bisect(rows, before)) else -1


def _source(sheet: Sheet, title: int) -> Source:
    """Read the excitation from NEC's table of each source's voltage, current and power."""
    fed = []
    for text in sheet.texts[title + 3 : title + 1003]:
        place = re.match(r"\s*(\d+)[\s*]+(\d+)", text)
        if not place or len(numbers := _FORTRAN.findall(text[:200])) != 9:
            break
        fed.append((f"tag {place[1]} segment {place[2]}", list(map(float, numbers))))
    # NEC takes a source of 0 V for 1 V, so idle ports are given a tiny voltage.
    strongest = max((abs(complex(*row[:2])) for _, row in fed), default=0)
    live = [(name, row) for name, row in fed if abs(complex(*row[:2])) > 1e-5 * strongest]
    return Source(
        ", ".join(name for name, _ in live)[:200],
        power_w=sum(row[8] for _, row in live) or None,
        volts=complex(*live[0][1][:2]) if len(live) == 1 else None,
    )


def _fields(sheet: Sheet, start: int, stop: int) -> Complexes | None:
    """Return E_θ and E_φ from the last four numbers of each row, whose SENSE may be blank."""
    values = sheet.values[start:stop]
    known = np.abs(values) < 1e100
    if (known.sum(axis=1) != 11).any():
        return None
    polar = values[known].reshape(-1, 11)[:, 7:]
    return polar[:, 0::2] * np.exp(1j * np.radians(polar[:, 1::2]))


def _table(sheet: Sheet, start: int, stop: int) -> list[Series]:
    theta, phi, first, second, total = block(sheet, start, stop - start, 5).T
    header = " ".join(sheet.texts[max(start - 4, 0) : start]).upper()
    names = ("First component", "Second component")
    if "MAJOR" in header or "VERT" in header:
        names = ("Major axis", "Minor axis") if "MAJOR" in header else ("Vertical", "Horizontal")
    quantity = Quantity("Directivity" if "DIRECTIVE" in header else "Gain", "dBi")
    series = replace(on_sphere(quantity, theta, phi, total), fields=_fields(sheet, start, stop))
    return with_components(series, names, (first, second))
