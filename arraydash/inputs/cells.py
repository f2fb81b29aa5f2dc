"""Cells that hold more than a plain number: one with its unit, or a complex one."""

import cmath
import math
import re
from functools import lru_cache

from . import units
from .header_parser import plain_units
from .synonyms import in_english
from .text import number
from .units import Unit

_UNSIGNED = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
_REAL = rf"[-+]?{_UNSIGNED}"
_WITH_UNIT = re.compile(rf"({_REAL}) ?([^\d\s.,+-].{{0,11}})", re.I)
_IMAGINARY = rf"(?:({_UNSIGNED})\*?[ij]|[ij]\*?({_UNSIGNED}))"
_CARTESIAN = re.compile(rf"(?:({_REAL})(?=[-+]))?\+?([-+]?){_IMAGINARY}", re.I)
_POLAR = re.compile(rf"({_REAL})(db)?[∠<@]({_REAL})(°|deg|rad)?", re.I)
SPACED_COMPLEX = re.compile(rf"(?<=\d) ([-+]) +(?={_UNSIGNED}[ij]\b)", re.I)
"""A complex number with spaces, as MATLAB prints it: 0.5 - 0.2i."""


@lru_cache(maxsize=4096)
def with_unit(cell: str) -> tuple[float, Unit] | None:
    """Return the number and the unit of a cell such as 0.5W or 2.4 GHz, or None for any other."""
    found = _WITH_UNIT.fullmatch(cell.strip()) if len(cell) < 60 else None
    if not found:
        return None
    value, unit = number(found[1]), units.find(plain_units(in_english(found[2])))
    return (value, unit) if unit and value is not None else None


def complex_number(cell: str) -> complex | None:
    """Return the value of a cell such as 0.5-0.2i, 0.5-j0.2 or 0.5∠30°, or None for any other."""
    text = cell[:120].replace(" ", "").strip("()")
    if found := _CARTESIAN.fullmatch(text):
        imaginary = found[2] + (found[3] or found[4])
        return complex(*(float(part.replace(",", ".")) for part in (found[1] or "0", imaginary)))
    if found := _POLAR.fullmatch(text):
        size, angle = (float(found[part].replace(",", ".")) for part in (1, 3))
        angle = angle if (found[4] or "").lower() == "rad" else math.radians(angle)
        size = 10 ** (min(size, 1000) / 20) if found[2] else size
        return cmath.rect(size, angle) if math.isfinite(size + angle) else None
    return None


def rich_value(cell: str, *, frequencies: bool) -> float | None:
    """Return the number in a cell with a unit, or the real part of a complex cell, or None.

    Without ``frequencies``, a cell such as 2.4 GHz counts as a label and gives None.
    """
    if not re.match(r"\s*\(?\s*[-+.]{0,2}\d", cell[:20]):
        return None
    if found := with_unit(cell):
        return found[0] if frequencies or found[1].dimension != "frequency" else None
    value = complex_number(cell)
    return None if value is None else value.real
