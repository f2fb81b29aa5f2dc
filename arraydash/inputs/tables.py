"""The one table reader under every upload."""

import csv
import re
from dataclasses import dataclass

import numpy as np
from charset_normalizer import from_bytes

from ..arrays import Floats
from ..errors import InputError
from .upload import check_size


@dataclass(frozen=True)
class Table:
    """The numbers of a file, with the header above them."""

    name: str
    headers: tuple[str, ...]
    """Empty when the file has none."""
    values: Floats
    """Rows by columns; NaN where a cell holds no number."""
    lines: tuple[int, ...]
    """Each row's line in the file, for messages."""

    def find(self, *names: str, position: int | None = None) -> int | None:
        """The column headed by the first of these names, whatever its case and unit.

        Without a header it is the column at ``position``.
        """
        if not self.headers:
            return position if position is not None and position < self.values.shape[1] else None
        headers = [_words(header) for header in self.headers]
        for name in map(_words, names):
            for index, header in enumerate(headers):
                if header[: len(name)] == name:
                    return index
        return None

    def column(self, *names: str, position: int | None = None) -> Floats:
        """The values under `find`'s column, none missing."""
        index = self.find(*names, position=position)
        if index is None:
            found = f" Its columns are {', '.join(self.headers[:12])}." if self.headers else ""
            raise InputError(f"{self.name} needs a column {names[0]}.{found}")
        values = self.values[:, index]
        missing = np.flatnonzero(~np.isfinite(values))
        if missing.size:
            line = self.lines[missing[0]]
            raise InputError(f"{self.name}, line {line}: {names[0]} needs a number.")
        return values

    def says(self, index: int | None, *words: str) -> bool:
        """Whether a column's header has one of these words, such as a unit."""
        if index is None or not self.headers:
            return False
        return not set(words).isdisjoint(_words(self.headers[index]))


def decode(data: bytes) -> str:
    """A file's text, in whichever encoding it was saved."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return str(from_bytes(data).best() or data.decode("latin-1"))


def read_table(data: bytes, name: str) -> Table:
    """Read the rows of numbers in a delimited text file, and the header above them."""
    check_size(len(data), name)
    lines = decode(data).replace("−", "-").splitlines()
    separator = _separator(lines)
    headers: list[str] = []
    rows: dict[int, list[float]] = {}
    for number, line in enumerate(lines, 1):
        cells = next(csv.reader([line], delimiter=separator)) if separator else line.split()
        row = [_number(cell) for cell in cells]
        if np.isfinite(row).any() and not line.lstrip().startswith("#"):
            rows[number] = row
        elif not rows and any(cell.strip() for cell in cells):
            headers = [cell.strip("# ") for cell in cells]
    if not rows:
        raise InputError(f"{name} holds no rows of numbers.")
    width = max(map(len, rows.values()))
    values = np.array([row + [np.nan] * (width - len(row)) for row in rows.values()])
    return Table(name, tuple(headers[:width] if len(headers) >= width else ()), values, tuple(rows))


def _separator(lines: list[str]) -> str | None:
    sample = [line for line in lines[:200] if re.search(r"\d", line)]
    return next((s for s in "\t;," if sum(s in line for line in sample) > len(sample) / 2), None)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", header.lower())
