"""MSI/Planet: a gain, then a horizontal and a vertical cut of attenuation."""

import re

import numpy as np

from ...inputs.header_parser import DIPOLE_DBI
from ...inputs.sheets import Sheet
from ..planes import wrap
from ..series import PatternFile, Quantity, Series, check_count
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, counts, matches


def read(sheet: Sheet) -> PatternFile | None:
    """Read an MSI/Planet file, or return None for another format."""
    cuts = list(matches(sheet, r'(horizontal|vertical)[\s,;"]+(\d{1,7})[\s,;"]*$'))
    if not cuts or counts(sheet)[: cuts[0][0]].sum() > 4:
        return None
    check_count(len(cuts), sheet.name)
    gain_dbi, unit, notes = _gain(sheet)
    stated = _key(sheet, "frequency", "[kmg]?hz")
    frequency = frequency_label(to_float(stated[1]), stated[2] or "mhz") if stated else ""
    series, widths = [], counts(sheet)
    for index, (row, found) in enumerate(cuts, 1):
        stated_rows = int(found[2])
        rows = max(int(np.r_[widths[row + 1 :] == 2, False].argmin()), stated_rows)
        angle, loss = block(sheet, row + 1, rows, 2).T
        surplus = f"It says {found[1]} {stated_rows}, but has {rows} rows there. All are read."
        plane, said = found[1].lower(), notes
        if loss.max() <= 0 and loss.min() < -1:
            loss, said = -loss, (*said, "Its rows are negative, so they are gain, not attenuation.")
        if plane == "vertical":
            angle, said = -angle, (*said, "Angles are elevation: a downtilt is negative.")
        else:
            said = (
                *said,
                "Azimuth is as listed. Makers differ in its sense: mirror it if need be.",
            )
        series.append(
            Series(
                Quantity("Gain", unit),
                wrap(angle),
                (gain_dbi - loss,),
                frequency=frequency,
                plane=plane,
                block=f"cut {index}",
                notes=said,
                warnings=(surplus,) if rows > stated_rows + 1 else (),
            )
        )
    return PatternFile("msi", series)


def _key(sheet: Sheet, key: str, units: str) -> re.Match[str] | None:
    pattern = rf'{key}[\s,;:"]+(?:[(\[]\w+[)\]][\s:]*)?({NUMBER})[\s,;(\[]*({units})?'
    return next((found for _, found in matches(sheet, pattern)), None)


def _gain(sheet: Sheet) -> tuple[float, str, tuple[str, ...]]:
    stated = _key(sheet, "gain", "db[id]")
    if not stated:
        return 0, "dB", ("It states no gain, so levels are relative.",)
    gain, text = to_float(stated[1]), stated[0].lower()
    if "dbi" in text:
        return gain, "dBi", ()
    notes = () if "dbd" in text else ("Its gain has no unit, so it is taken as the format's dBd.",)
    return gain + DIPOLE_DBI, "dBi", notes
