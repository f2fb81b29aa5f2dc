"""The one table reader under every upload."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError
from .headers import find_header, match, words
from .sheets import COMMENT, Sheet, read_sheets
from .text import decode

__all__ = ["Table", "decode", "read_table", "tables_in"]

MAX_TABLES = 5000
_SUMMARY = re.compile(r"\W*(totals?|sum|mean|average|avg|max\w*|min\w*|peak|count)\b", re.I)
_Rows = NDArray[np.intp]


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
    labels: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """The cells of each column that holds mostly words."""
    caption: tuple[str, ...] = ()
    """The lines of text above the numbers, the header among them."""
    garbled: Mapping[int, int] = field(default_factory=dict)
    """For each column of numbers that has words in a cell, the first such line."""

    def find(self, *names: str, position: int | None = None) -> int | None:
        """The column headed by the first of these names, whatever its case and unit.

        Failing all, it is one whose header starts with a name. Without a header it is the
        column at ``position``.
        """
        if not self.headers:
            return position if position is not None and position < self.values.shape[1] else None
        return match(self.headers, names)

    def column(self, *names: str, position: int | None = None, blanks: bool = False) -> Floats:
        """The values under `find`'s column. With ``blanks``, an empty cell is NaN, not a fault."""
        index = self.find(*names, position=position)
        if index is None:
            found = ", ".join(header[:40] for header in self.headers[:12])
            hint = f" Its columns are {found}." if found else ""
            raise InputError(f"{self.name} needs a column {names[0]}.{hint}")
        values = self.values[:, index]
        wrong = np.isinf(values) if blanks and index not in self.labels else ~np.isfinite(values)
        line = self.lines[int(wrong.argmax())] if wrong.any() else self.garbled.get(index)
        if line is not None:
            raise InputError(f"{self.name}, line {line}: {names[0]} needs a number.")
        return values

    def says(self, index: int | None, *wanted: str) -> bool:
        """Whether a column's header has one of these words, such as a unit."""
        if index is None or not self.headers:
            return False
        return not set(words(" ".join(wanted))).isdisjoint(words(self.headers[index]))


def read_table(data: bytes, name: str) -> Table:
    """Read the rows of numbers in a text file or a workbook, and the header above them.

    Of several tables, on one sheet or more, this is the largest.
    """
    tables = [table for sheet in read_sheets(data, name) for table in tables_in(sheet)]
    if not tables:
        raise InputError(f"{name} holds no rows of numbers.")
    return max(tables, key=lambda t: np.isfinite(t.values).sum() * (2 if t.headers else 1))


def tables_in(sheet: Sheet, *, captions_divide: bool = False) -> list[Table]:
    """A sheet's tables, from the top. A new header starts a new one.

    Other words among the rows are a row that lacks its numbers, so that a slip of typing loses
    nothing silently; but with ``captions_divide`` they, and comments, start a new table too.
    """
    parts: list[tuple[list[str], range, list[_Rows]]] = []
    for above, rows in _runs(sheet):
        columns = np.flatnonzero(~np.isnan(sheet.values[rows]).all(axis=0)).tolist()
        above, rows = _with_mistyped_ends(sheet, above, rows, columns)
        header = find_header(sheet, above, columns)
        strays = None
        if parts and not captions_divide:
            strays = _rows_between(sheet, above, header, parts[-1][0], parts[-1][2][0], columns)
        if strays is None:
            parts.append((header, above, [rows]))
        else:
            parts[-1][2].extend([strays, rows])
    return [_table(sheet, header, above, np.concatenate(rows)) for header, above, rows in parts]


def _runs(sheet: Sheet) -> Iterator[tuple[range, _Rows]]:
    """Each unbroken run of data, after the other rows since the last."""
    edges = np.flatnonzero(np.diff(np.r_[False, _is_data(sheet), False])).reshape(-1, 2)
    if len(edges) > MAX_TABLES:
        raise InputError(f"{sheet.name} has over {MAX_TABLES} blocks of rows. Export less of it.")
    last = 0
    for start, stop in edges:
        yield range(last, start), np.arange(start, stop)
        last = stop


def _with_mistyped_ends(
    sheet: Sheet, above: range, rows: _Rows, columns: list[int]
) -> tuple[range, _Rows]:
    """A slip in the first cell of the first or last row must not pass for a title or a footer."""

    def is_mistyped(row: int) -> bool:
        rest = sheet.values[row, columns[1:]]
        if not sheet.worded[row, columns[0]] or not rest.size or np.isnan(rest).any():
            return False
        return re.match(r"[-+.#]|\D{0,6}\d", sheet.cells(row)[columns[0]]) is not None

    if len(above) > 1 and is_mistyped(above[-1]) and find_header(sheet, above[-2:-1], columns):
        above, rows = above[:-1], np.r_[above[-1], rows]
    if rows[-1] + 2 == len(sheet.texts) and is_mistyped(rows[-1] + 1):
        rows = np.r_[rows, rows[-1] + 1]
    return above, rows


def _is_data(sheet: Sheet) -> NDArray[np.bool_]:
    """Data starts with a number, unless most rows of numbers start with a label."""
    numeric = ~np.isnan(sheet.values)
    count, lead = numeric.sum(axis=1), numeric.argmax(axis=1)
    labelled = sheet.worded.any(axis=1) & (sheet.worded.argmax(axis=1) < lead)
    data = (count > 0) & ~labelled
    if count[labelled].sum() > 4 * count[data].sum():
        data = (count > 0) & (lead == np.bincount(lead, count).argmax())
        last = np.flatnonzero(data)[-5:]
        data[last] = [not _SUMMARY.match(sheet.texts[row]) for row in last]
        # "Frequency, 2.4" in the title has fewer cells than the header and the rows below it.
        filled = count + sheet.worded.sum(axis=1)
        data &= np.maximum.accumulate(filled >= np.median(filled[labelled]))
    if not data.any():
        return data
    # A title may start with a number too: "2.4 GHz patch".
    stray_words = sheet.worded[:, sheet.worded[data].mean(axis=0) <= 0.5].sum(axis=1)
    return data & (stray_words <= count)


def _rows_between(
    sheet: Sheet, above: range, header: list[str], known: list[str], last: _Rows, columns: list[int]
) -> _Rows | None:
    """The faulty rows between two runs of one table, or None if a new table starts."""
    before = np.flatnonzero(~np.isnan(sheet.values[last[-50:]]).all(axis=0))
    spoken = [row for row in above if not COMMENT.match(sheet.texts[row])]
    if not spoken and (known or len(last) > 1 or not header):
        return np.array([], np.intp)
    if header and header == known:
        return np.array([], np.intp)
    has_numbers = not np.isnan(sheet.values[spoken]).all()
    is_new_header = header and not has_numbers and not any(c[:1].isdigit() for c in header)
    if is_new_header or len(columns) != len(before):
        return None
    return np.array(spoken, np.intp)


def _table(sheet: Sheet, header: list[str], above: range, rows: _Rows) -> Table:
    width = max(sheet.values.shape[1], len(header))
    padding = ((0, 0), (0, width - sheet.values.shape[1]))
    values = np.pad(sheet.values[rows], padding, constant_values=np.nan)
    worded = np.pad(sheet.worded[rows], padding)
    names = header + [""] * (width - len(header))
    is_label = worded.mean(axis=0) > 0.5
    used = np.flatnonzero(~np.isnan(values).all(axis=0) | is_label | [bool(n) for n in names])
    first = sheet.cells(rows[0]) + [""] * width
    for column in used:
        unit = re.search(r"\d ?(°|%|deg|dB[imd]?)$", first[column][-20:])
        if unit and unit[1] == "%":  # the header decides whether 50% is 50 or 0.5
            values[:, column] *= 100 if {"%", "percent", "pct"} & {*words(names[column])} else 1
        elif unit:
            names[column] += f" [{unit[1]}]"
    cells = [sheet.cells(row) for row in rows] if is_label.any() else []
    return Table(
        sheet.name,
        tuple(names[column] for column in used) if header else (),
        values[:, used],
        tuple(sheet.lines[rows].tolist()),
        labels={
            index: tuple(row[column] if column < len(row) else "" for row in cells)
            for index, column in enumerate(used)
            if is_label[column]
        },
        caption=tuple(sheet.texts[row][:500] for row in above[-100:]),
        garbled={
            index: int(sheet.lines[rows[worded[:, column].argmax()]])
            for index, column in enumerate(used)
            if worded[:, column].any() and not is_label[column]
        },
    )
