"""A table's cells as a person reads them, on the page and in the report."""

import math
from typing import Any

import numpy as np

from ..inputs.wording import typeset
from .csv_file import Columns

BUILD = "build.csv"
_DIGITS = 6
_DECIMALS = {"db": 2, "dbi": 2, "deg": 2, "mm": 4}


def row_count(columns: Columns) -> int:
    """Return the number of rows of a table."""
    return len(next(iter(columns.values()), ()))


def readable_rows(columns: Columns, most: int) -> list[tuple[str, ...]]:
    """Return the first ``most`` rows as text. A column's numbers all have the same decimals."""
    cells = [_cells(header, values[:most]) for header, values in columns.items()]
    return list(zip(*cells, strict=True))


def _cells(header: str, values: Any) -> list[str]:
    values = [each.item() if isinstance(each, np.generic) else each for each in values]
    numbers = np.array([each for each in values if isinstance(each, float) and math.isfinite(each)])
    largest = np.abs(numbers).max(initial=0)
    most = _DIGITS - 1 - math.floor(math.log10(largest or 1))
    most = max(min(most, _DECIMALS.get(header.rpartition("_")[2], most)), 0)
    decimals = next(n for n in range(most + 1) if (numbers.round(n) == numbers.round(most)).all())
    # Fixed decimals would show an error rate of 1e-9 as 0.
    is_spread = header.rpartition("_")[2] not in _DECIMALS and any(
        largest * 1e-12 < abs(each) < 10.0**-most for each in numbers
    )
    form = ".4g" if is_spread or most > 9 else f"z.{decimals}f"
    return [_cell(each, form) for each in values]


def _cell(value: Any, form: str) -> str:
    if isinstance(value, float):
        return format(value, form).replace("-", "−") if math.isfinite(value) else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else typeset(str(value))
