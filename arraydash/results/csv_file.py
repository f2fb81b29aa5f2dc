"""The one CSV writer: UTF-8, one header row, twelve significant digits."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

Columns = Mapping[str, Any]
"""Arrays or lists of one length, by header. None and NaN are written as empty cells."""


def to_csv(columns: Columns) -> bytes:
    """Return the columns as the bytes of a CSV file, in which no text can act as a formula."""
    cells = [_cells(values) for values in columns.values()]
    rows = [",".join(map(_text, columns)), *map(",".join, zip(*cells, strict=True)), ""]
    return "\n".join(rows).encode()


def _cells(values: Any) -> list[str]:
    if not isinstance(values, np.ndarray):
        return [_cell(value) for value in values]
    if values.dtype.kind in "iuf" and np.isfinite(values).all():
        return [f"{value:.12g}" for value in (values + 0).tolist()]  # + 0 turns −0 into 0
    return [_cell(value) for value in values.tolist()]


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return f"{value + 0:.12g}" if math.isfinite(value) else ""


def _text(text: str) -> str:
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        text = "'" + text  # or a spreadsheet would run it as a formula
    if any(mark in text for mark in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text
