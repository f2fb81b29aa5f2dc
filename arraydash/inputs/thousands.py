"""Whether the mark in 2,400 or 2.400 groups thousands, judging by the rest of its column."""

import re
from collections.abc import Mapping, Sequence

from .header_parser import Heading

_SHORT = re.compile(r"[-+]?\d{1,3}")
_OPEN = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CERTAIN = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)")


def could_be_large(said: Heading) -> bool:
    """Angles and decibels never reach thousands."""
    return said.scale != "db" and said.name not in ("phase", "angle", "loss")


def could_be_grouped(cells: Sequence[str]) -> bool:
    """Whether some cells read either way, and none shows the mark to be a decimal point."""
    marked = [
        _OPEN.fullmatch(cell) or _CERTAIN.fullmatch(cell)
        for cell in cells
        if cell and not _SHORT.fullmatch(cell)
    ]
    marks = {found[1] if found else "" for found in marked}
    return marks in ({"."}, {","}) and any(map(_OPEN.fullmatch, cells))


def grouped(columns: Mapping[int, tuple[Heading, Sequence[str]]]) -> dict[int, dict[int, float]]:
    """Of columns that `could_be_grouped`, those that are, with the value in each open row."""
    shown = {_mark(cells) for said, cells in columns.values() if _shows_grouping(said, cells)}
    return {
        column: {
            row: float(re.sub("[.,]", "", cell))
            for row, cell in enumerate(cells)
            if _OPEN.fullmatch(cell)
        }
        for column, (_, cells) in columns.items()
        if _mark(cells) in shown
    }


def _mark(cells: Sequence[str]) -> str:
    return next(found[1] for found in map(_OPEN.fullmatch, cells) if found)


def _shows_grouping(said: Heading, cells: Sequence[str]) -> bool:
    """726 beside 1,944 does, as only thousands continue it. 200 beside 133.333 does not.

    A lone −999 may mark a null, and a lone 100 a peak.
    """
    if any(map(_CERTAIN.fullmatch, cells)):
        return True
    hundreds = {
        size for cell in cells if _SHORT.fullmatch(cell) and (size := abs(int(cell))) >= 100
    }
    sizes = [int(re.sub(r"\D", "", cell)) for cell in cells if _OPEN.fullmatch(cell)]
    is_enough = len(hundreds) > (0 if said.name == "frequency" else 1)
    return is_enough and min(sizes) < 10 * max(hundreds) and max(sizes) < 30_000
