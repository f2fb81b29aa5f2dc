"""The one table reader under every upload."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError, shown
from . import thousands, units
from .cells import complex_number, with_unit
from .column_map import AS_READ, IGNORE, SHOWN_ROWS, ColumnMap, current_import
from .foreign import ForeignFormatError
from .header_parser import LEVELS, heading, stated_factor
from .headers import find_header
from .sheets import COMMENT, FORMULA_ERROR, Sheet, read_sheets, with_rich_cells
from .synonyms import words
from .text import decode, number
from .touchstone import is_touchstone

__all__ = ["Table", "decode", "read_table", "tables_in"]

MAX_TABLES = 5000
_MOST_QUANTITIES = 8
_SUMMARY = re.compile(r"\W*(totals?|sum|mean|average|avg|max\w*|min\w*|peak|count)\b", re.I)
_CONDITION = re.compile(r"[$\w]{1,60}=(?:'[^']*'|[^\s;,)}]+)")
_NUMBER_LIKE = re.compile(r"(?=.*\d)(?:[\W\d]+|\W*\w{1,12}[.,]\w{1,20}\W*)")
_Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Table:
    """The numbers of a file, with the header above them."""

    name: str
    headers: tuple[str, ...]
    """The header of each column. This is empty when the file has no header."""
    values: Floats
    """The numbers, shape (rows, columns). A cell that holds no number is NaN."""
    lines: tuple[int, ...]
    """Each row's line in the file, for messages."""
    labels: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """The cells of each column that holds mostly words."""
    caption: tuple[str, ...] = ()
    """The lines of text above the numbers, the header among them."""
    caption_line: int = 0
    """The line on which the caption ends."""
    garbled: Mapping[int, int] = field(default_factory=dict)
    """For each column of numbers that has words in a cell, the first such line."""
    implied: Mapping[int, str] = field(default_factory=dict)
    """In a table with no header, what a column's cells imply: their unit, or real or imag."""
    unsure: Mapping[int, str] = field(default_factory=dict)
    """For each column whose numbers may be scaled wrongly, the warning that says so."""
    column_map: ColumnMap = field(default_factory=ColumnMap, compare=False)

    def header(self, column: int) -> str:
        """Return a column's header, or else what its cells imply, or else ""."""
        return self.headers[column] if self.headers else self.implied.get(column, "")

    def is_ignored(self, column: int) -> bool:
        """Return whether the user chose to ignore this column."""
        return self.column_map.chosen.get(column) == IGNORE

    def with_user_headers(self) -> "Table":
        """Return the table with the user's headers, and with a column map that the user
        will see.
        """
        own = list(self.headers) or [""] * self.values.shape[1]
        rows = [
            [self._cell(row, column) for column in range(len(own))]
            for row in range(min(len(self.values), SHOWN_ROWS))
        ]
        column_map = current_import().open(own, rows, self.name)
        for column, text in self.unsure.items():
            if column not in column_map.chosen:
                column_map.warn(column, text)
        return self.headed(column_map)

    def headed(self, column_map: ColumnMap) -> "Table":
        """Return the table with this map's headers. Each keeps conditions such as Freq='2.4GHz'."""
        new = {
            column: " ".join([text, *_CONDITION.findall(self.header(column))])
            for column, text in column_map.chosen.items()
            if text != AS_READ
        }
        if not self.headers:
            return replace(self, implied={**self.implied, **new}, column_map=column_map)
        headers = tuple(new.get(column, text) for column, text in enumerate(self.headers))
        return replace(self, headers=headers, column_map=column_map)

    def untracked(self) -> "Table":
        """Return a copy for a trial reading, whose guesses and warnings the user will not see."""
        return replace(
            self, column_map=ColumnMap(self.column_map.headers, chosen=self.column_map.chosen)
        )

    def _cell(self, row: int, column: int) -> str:
        if column in self.labels:
            return self.labels[column][row][:40]
        return "" if np.isnan(value := self.values[row, column]) else f"{value:.6g}"

    def with_rows(self, is_kept: NDArray[np.bool_]) -> "Table":
        """Return the table with only the rows for which ``is_kept`` is true."""
        rows = np.flatnonzero(is_kept).tolist()
        return replace(
            self,
            values=self.values[rows],
            lines=tuple(self.lines[row] for row in rows),
            labels={at: tuple(cells[row] for row in rows) for at, cells in self.labels.items()},
        )

    def numbers(
        self, index: int, called: str, *, blanks: bool = False, nulls: bool = False
    ) -> Floats:
        """Return a column's values, shape (rows,), or raise `InputError` at the first bad line.

        With ``blanks`` an empty cell is allowed, as NaN. With ``nulls`` −∞ is allowed.
        """
        values = self.values[:, index]
        wrong = np.isinf(values) if blanks and index not in self.labels else ~np.isfinite(values)
        wrong &= ~(np.isneginf(values) & nulls)
        line = self.lines[int(wrong.argmax())] if wrong.any() else self.garbled.get(index)
        if line is not None:
            raise InputError(f"{self.name}, line {line}: {called} needs a number.")
        return values

    def lacks(self, called: str) -> InputError:
        """Return the error that says that this column is missing."""
        found = ", ".join(header[:40] for header in self.headers[:12])
        hint = f" Its columns are {found}." if found else ""
        return InputError(f"{self.name} needs a column {called}.{hint}")


def read_table(data: bytes, name: str) -> Table:
    """Read the rows of numbers in a text file or a workbook, and the header above them.

    Of several tables, on one sheet or more, this is the largest.
    """
    if is_touchstone(data, name):
        raise ForeignFormatError(name, "a Touchstone file")
    sheets = map(with_rich_cells, read_sheets(data, name))
    tables = [table for sheet in sheets for table in tables_in(sheet)]
    if not tables:
        raise InputError(f"{name} holds no rows of numbers.")
    sizes = [np.isfinite(t.values).sum() * (2 if t.headers else 1) for t in tables]
    table = _upright(
        _without_column_numbers(_check_header(tables.pop(int(np.argmax(sizes)))))
    ).with_user_headers()
    if others := [each for each in tables if min(each.values.shape) > 1 and each.headers]:
        table.column_map.warn(
            None,
            f"Its largest table is used, from line {table.lines[0]}. It has {len(others)} more, "
            f"which are left out, such as the one from line {others[0].lines[0]}.",
        )
    return table


def _check_header(table: Table) -> Table:
    """Refuse a first row of mistyped numbers, such as (20.5), that passed for the header."""
    cells = [cell for cell in table.headers if cell]
    wrong = [cell for cell in cells if number(cell) is None]
    if not wrong or any(heading(cell).terms for cell in wrong):
        return table
    # Numbered columns are whole and positive, so any other number is a row's.
    has_value = len(wrong) < len(cells) <= _MOST_QUANTITIES and any(
        not cell.isdecimal() for cell in cells if cell not in wrong
    )
    if has_value or all(map(_NUMBER_LIKE.fullmatch, cells)):
        raise InputError(
            f"{table.name}, line {table.caption_line}: {shown(wrong[0])} is neither a number nor "
            "the name of a column. Correct that row, or remove it."
        )
    return table


def _without_column_numbers(table: Table) -> Table:
    """Drop the row 0, 1, 2… with which pandas heads columns that have no names."""
    real = [at for at in range(1, table.values.shape[1]) if table.header(at) != "imag"]
    counts = table.values[0, real], table.values[1:, 0]
    is_counted = all(each.size and (each == np.arange(each.size)).all() for each in counts)
    if table.headers or table.labels or not np.isnan(table.values[0, 0]) or not is_counted:
        return table
    return replace(table, values=table.values[1:], lines=table.lines[1:])


def _upright(table: Table) -> Table:
    """Transpose a table that has a row for each quantity, named in the row's first cell."""
    names = table.labels.get(0, ())
    said = {heading(name).name for name in names[:_MOST_QUANTITIES]}
    is_sideways = len(said) > 1 and "" not in said and len(table.labels) == 1
    is_sideways &= all(re.search(r"\d", header) for header in table.headers[1:])
    if not is_sideways or len(names) > min(_MOST_QUANTITIES, table.values.shape[1] - 2):
        return table
    values, labels = table.values[:, 1:].T, {}
    if table.headers:
        names, labels = (table.headers[0] or "name", *names), {0: table.headers[1:]}
        values = np.c_[np.full(len(values), np.nan), values]
    lines = table.lines[:1] * len(values)
    return Table(table.name, names, values, lines, labels, table.caption)


def tables_in(sheet: Sheet, *, captions_divide: bool = False) -> list[Table]:
    """Return a sheet's tables, from the top. A new header starts a new one.

    Other words among the rows are a row that lacks its numbers, so that a slip of typing loses
    nothing silently; but with ``captions_divide`` they, and comments, start a new table too.
    """
    parts: list[tuple[list[str], range, list[_Rows]]] = []
    for above, rows in _runs(sheet):
        columns = np.flatnonzero(~np.isnan(sheet.values[rows]).all(axis=0)).tolist()
        above, rows = _with_damaged_ends(sheet, above, rows, columns)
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
    """Yield each unbroken run of data rows, with the other rows that stand above it."""
    edges = np.flatnonzero(np.diff(np.r_[False, _is_data(sheet), False])).reshape(-1, 2)
    if len(edges) > MAX_TABLES:
        raise InputError(f"{sheet.name} has over {MAX_TABLES} blocks of rows. Export less of it.")
    last = 0
    for start, stop in edges:
        yield range(last, start), np.arange(start, stop)
        last = stop


def _with_damaged_ends(
    sheet: Sheet, above: range, rows: _Rows, columns: list[int]
) -> tuple[range, _Rows]:
    """Add the damaged rows at either end of a table, lest they pass for a title or a footer.

    Such a row holds only a spreadsheet's errors, or has numbers after a mistyped first cell.
    """

    def is_damaged(row: int) -> bool:
        cells = sheet.cells(row)
        if any(cells) and all(FORMULA_ERROR.match(cell) for cell in cells if cell):
            return True
        if not sheet.worded[row, columns[0]] or sheet.worded[row, columns[1:]].any():
            return False
        has_numbers = not np.isnan(sheet.values[row, columns[1:]]).all()
        return has_numbers and re.match(r"[-+.#]|\D{0,6}\d", cells[columns[0]]) is not None

    damaged = len(list(takewhile(is_damaged, above[:0:-1])))
    if damaged and find_header(sheet, above[-damaged - 1 : -damaged], columns):
        above, rows = above[:-damaged], np.r_[above[-damaged:], rows]
    # Rows of #N/A alone hold no word. Below a table they are a formula that was filled down.
    below = range(rows[-1] + 1, len(sheet.texts))
    if all(sheet.worded[row].any() and is_damaged(row) for row in below):
        rows = np.r_[rows, np.array(below, np.intp)]
    return above, rows


def _is_data(sheet: Sheet) -> NDArray[np.bool_]:
    """Mark the data rows. They start with a number, unless most rows start with a label."""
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
    """Return the faulty rows between two runs of one table, or None if a new table starts."""
    before = np.flatnonzero(~np.isnan(sheet.values[last[-50:]]).all(axis=0))
    spoken = [row for row in above if not COMMENT.match(sheet.texts[row])]
    if not spoken and (known or len(last) > 1 or not header):
        return np.array([], np.intp)
    if header and header == known:
        return np.array([], np.intp)
    has_numbers = not np.isnan(sheet.values[spoken]).all()
    is_a_row = any(cell[:1].isdigit() or FORMULA_ERROR.match(cell) for cell in header)
    is_new_header = header and not has_numbers and not is_a_row
    if is_new_header or len(columns) != len(before):
        return None
    return np.array(spoken, np.intp)


@dataclass
class _Column:
    name: str
    values: Floats
    implied: str = ""
    labels: tuple[str, ...] = ()
    garbled: int | None = None
    """The first row with words."""
    unsure: str = ""


def _table(sheet: Sheet, header: list[str], above: range, rows: _Rows) -> Table:
    columns: list[_Column] = []
    for column in _columns(sheet, header, rows):
        unit = units.find(column.labels[0]) if len(set(column.labels)) == 1 else None
        is_unit = unit and (len(unit.symbol) > 1 or column.name.lower() in ("", "unit", "units"))
        if unit and is_unit and columns and not columns[-1].labels and len(rows) > 1:
            _owner(unit, columns).implied = f"[{unit.symbol}]"  # it only repeats a unit
            continue
        columns.append(column)
    lines = sheet.lines[rows].tolist()
    return Table(
        sheet.name,
        tuple(f"{each.name} {each.implied}".strip() for each in columns) if header else (),
        np.column_stack([each.values for each in columns]),
        tuple(lines),
        labels={index: each.labels for index, each in enumerate(columns) if each.labels},
        caption=tuple(sheet.texts[row][:500] for row in above[-100:]),
        caption_line=int(sheet.lines[above[-1]]) if above else 0,
        garbled={i: lines[c.garbled] for i, c in enumerate(columns) if c.garbled is not None},
        implied={i: each.implied for i, each in enumerate(columns) if each.implied and not header},
        unsure={index: each.unsure for index, each in enumerate(columns) if each.unsure},
    )


def _owner(unit: units.Unit, columns: list[_Column]) -> _Column:
    """Return the column that a column of units belongs to, which is usually the one before it."""
    if unit.dimension in units.SCALES and heading(columns[-1].name).name in ("phase", "angle"):
        return next((c for c in columns[::-1] if heading(c.name).name in LEVELS), columns[-1])
    return columns[-1]


def _columns(sheet: Sheet, header: list[str], rows: _Rows) -> Iterator[_Column]:
    width = max(sheet.values.shape[1], len(header))
    padding = ((0, 0), (0, width - sheet.values.shape[1]))
    values = np.pad(sheet.values[rows], padding, constant_values=np.nan)
    worded = np.pad(sheet.worded[rows], padding)
    names = header + [""] * (width - len(header))
    is_label = worded.mean(axis=0) > 0.5
    used = np.flatnonzero(~np.isnan(values).all(axis=0) | is_label | [bool(n) for n in names])
    ends = [sheet.cells(row) for row in (rows[0], rows[-1])]
    has_unit = {at for cells in ends for at, cell in enumerate(cells) if with_unit(cell)}
    spelt = (has_unit | sheet.rich) - {*np.flatnonzero(is_label)}
    cells = [sheet.cells(row) for row in rows] if is_label.any() or spelt else []
    unsure = thousands.regroup(sheet, rows, names, values)
    for at in used.tolist():
        column = _Column(names[at], values[:, at], unsure=unsure.get(at, ""))
        if factor := stated_factor(names[at]):
            column.unsure = (
                f'has "{factor}" in its header, but its numbers are taken as they stand.'
            )
        texts = [row[at] if at < len(row) else "" for row in cells if is_label[at] or at in spelt]
        if is_label[at]:
            column.labels = tuple(texts)
        elif worded[:, at].any():
            column.garbled = int(worded[:, at].argmax())
        yield from _spelt(column, texts) if at in spelt else [column]


def _spelt(column: _Column, texts: list[str]) -> list[_Column]:
    """Split a column of complex cells in two, or convert cells with units to one unit."""
    found = [complex_number(text) for text in texts]
    if any(each is not None for each in found):
        imag = np.array([0.0 if each is None else each.imag for each in found])
        return [replace(column, implied="real"), replace(column, values=imag, implied="imag")]
    given = {row: each for row, text in enumerate(texts) if (each := with_unit(text))}
    if not given:
        return [column]
    first, stated = next(iter(given.values()))[1], heading(column.name).unit
    if first.symbol == "%":  # the header decides whether 50% is 50 or 0.5
        is_per_cent = {"%", "percent", "pct"} & {*words(column.name)}
        return [replace(column, values=column.values * (100 if is_per_cent else 1))]
    is_alike = stated and units.SCALES.get(stated.dimension, stated.dimension) == units.SCALES.get(
        first.dimension, first.dimension
    )
    wanted = stated if stated and is_alike and len(given) < len(texts) else first
    for row, (value, unit) in given.items():
        try:
            if unit != wanted:
                column.values[row] = units.convert(value, unit, wanted, _no_size)
        except InputError:
            column.garbled = row if column.garbled is None else column.garbled
    return [replace(column, implied="" if wanted == stated else f"[{wanted.symbol}]")]


def _no_size(unit: str) -> float:
    raise InputError(f"nothing here says how large {unit} is")
