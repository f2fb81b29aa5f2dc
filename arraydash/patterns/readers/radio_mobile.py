"""Radio Mobile .ant: one relative level a line, 360 in azimuth, then down from the zenith."""

import re

import numpy as np

from ...inputs.sheets import COMMENT, Sheet
from ..planes import wrap
from ..series import PatternFile, Quantity, Series
from .blocks import block, counts

_LENGTHS = (360, 540, 541, 720)


def read(sheet: Sheet) -> PatternFile | None:
    """Read a Radio Mobile antenna file, or return None for another format."""
    rows = np.flatnonzero(counts(sheet))
    if rows.size not in _LENGTHS or np.ptp(rows) >= rows.size:
        return None
    if any(
        re.search(r"[^\W\d]", text) and not COMMENT.match(text) for text in sheet.texts[: rows[0]]
    ):
        return None  # it has no header
    if counts(sheet).max() == 1:
        level = block(sheet, rows[0], rows.size, 1)[:, 0]
    elif (
        sheet.separator == "," and counts(sheet).max() == 2 and _has_decimal_commas(sheet, rows[0])
    ):
        level = np.array([float(sheet.texts[int(row)].strip().replace(",", ".")) for row in rows])
    else:
        return None
    if not -30 < level.max() < 1 or level.min() > 0 or (level.min() == 0 < level.max()):
        return None  # not dB below the peak
    quantity, notes = (
        Quantity("Relative gain"),
        ("It lists no angles, so its levels are 1° apart.",),
    )
    guess = "It is taken as a Radio Mobile file, in steps of 1°. If it is not, give its angles."
    warnings = () if sheet.name.lower().endswith(".ant") else (guess,)
    azimuth, elevation = np.arange(360.0), 90.0 - np.arange(level.size - 360)
    cuts = {"horizontal": (azimuth, level[:360]), "vertical": (elevation, level[360:])}
    return PatternFile(
        "radiomobile-ant",
        [
            Series(quantity, wrap(angle), (part,), plane=plane, notes=notes, warnings=warnings)
            for plane, (angle, part) in cuts.items()
        ],
    )


def _has_decimal_commas(sheet: Sheet, start: int) -> bool:
    """Return whether "-6,3" is one level. As an angle, −6 would differ on most lines."""
    texts = [text.strip().lstrip("-").replace(",", "", 1) for text in sheet.texts[start:]]
    return all(map(str.isdecimal, texts)) and np.unique(sheet.values[start:, 0]).size < 100
