"""Reads our CSV files as another program would."""

import csv
import io

import numpy as np


def read_csv(source):
    """Columns by header, from a path or bytes: arrays where they are numbers, else lists."""
    text = source.decode() if isinstance(source, bytes) else source.read_text(encoding="utf-8")
    headers, *rows = csv.reader(io.StringIO(text))
    return dict(zip(headers, map(_column, zip(*rows, strict=True)), strict=False))


def _column(cells):
    try:
        return np.array([float(cell) if cell else np.nan for cell in cells])
    except ValueError:
        return list(cells)
