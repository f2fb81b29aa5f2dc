"""NSMA and TIA-804 .adf: ``KEY:,value`` lines, and cuts of angle and level."""

import re
from dataclasses import replace

import numpy as np

from ...inputs.header_parser import DIPOLE_DBI
from ...inputs.sheets import Sheet
from ..planes import wrap
from ..series import PatternFile, Quantity, Rank, Series
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, matches, runs

_PLANES = {"H": "horizontal", "AZ": "horizontal", "V": "vertical", "EL": "vertical"}
_KEY = r'(\w{6}):[\s,;"]*([^!]*)'


def read(sheet: Sheet) -> PatternFile | None:
    """Read an NSMA antenna file, or return None for another format."""
    if not any(matches(sheet, "PATCUT:")):
        return None
    lines = {row: (m[1].upper(), m[2].strip(' \t,;"').upper()) for row, m in matches(sheet, _KEY)}
    keys: dict[str, str] = {}
    series, last = [], 0
    for index, (start, stop) in enumerate(runs(~np.isnan(sheet.values[:, 0]), sheet.name), 1):
        keys.pop("NUPOIN", None)
        keys.update(lines[row] for row in range(last, start) if row in lines)
        if "PATCUT" in keys:
            series.append(replace(_cut(sheet, start, stop, keys), block=f"cut {index}"))
        last = stop
    return PatternFile("nsma-adf", _in_dbi(series, keys))


def _value(text: str) -> float | None:
    found = re.match(NUMBER, text)
    return to_float(found[0]) if found else None


def _cut(sheet: Sheet, start: int, stop: int, keys: dict[str, str]) -> Series:
    # Converters often miscount by one, between 360 and 361.
    promised = int(_value(keys.get("NUPOIN", "")) or 0) - 1
    angle, level = block(sheet, start, max(stop - start, promised), 2).T
    megahertz = _value(keys.get("PATFRE", ""))
    polarisation = keys.get("POLARI", "")[:40]
    own, _, probe = polarisation.partition("/")
    rank = Rank.COMPONENT if probe and own != probe else Rank.GAIN
    series = Series(
        Quantity(polarisation or "Gain", rank=rank),
        wrap(angle),
        (level,),
        frequency=frequency_label(megahertz, "mhz") if megahertz else "",
        plane=_PLANES.get(keys["PATCUT"], f"cut {keys['PATCUT'][:40]}"),
    )
    if not re.fullmatch(NUMBER, keys["PATCUT"]):
        return series
    phi = np.full(angle.size, to_float(keys["PATCUT"]))  # the spherical geometry: rows are θ
    return replace(series, around=phi, frame="sphere", plane="")


def _in_dbi(series: list[Series], keys: dict[str, str]) -> list[Series]:
    """Convert the cuts to dBi by GUNITS, which gives the gain's unit and then the rows'."""
    gain_unit, _, row_unit = keys.get("GUNITS", "DBI/DBR").replace(" ", "").partition("/")
    gain, to_dbi = _value(keys.get("MDGAIN", "")), DIPOLE_DBI if gain_unit == "DBD" else 0.0
    levels = [each.parts[0] for each in series]
    if row_unit == "LIN":
        with np.errstate(divide="ignore"):
            levels = [20 * np.log10(np.abs(level)) for level in levels]
    top = max((level.max() for level in levels), default=0)
    offset, unit = (0.0, "dB") if gain is None else (gain + to_dbi, "dBi")
    warnings: tuple[str, ...] = ()
    if row_unit in ("DBI", "DBD"):
        offset, unit = DIPOLE_DBI if row_unit == "DBD" else 0.0, "dBi"
    elif top > 1 and gain is not None:
        warnings = (
            f"Its gain is ambiguous: rows marked as relative rise to {top:+.1f} dB, so they are "
            f"taken as absolute. By its header the peak would be {top + offset:.1f} dBi.",
        )
        offset = to_dbi
    return [
        replace(
            each,
            quantity=replace(each.quantity, unit=unit),
            parts=(level + offset,),
            warnings=warnings,
        )
        for each, level in zip(series, levels, strict=True)
    ]
