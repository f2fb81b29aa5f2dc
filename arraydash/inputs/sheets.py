"""Any delimited text or worksheet as a grid of cells, before it is known where its tables are."""

import csv
import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError
from . import parsed
from .cells import SPACED_COMPLEX, rich_value
from .text import number, read_lines, split_lines
from .upload import check_size
from .workbook import MAX_CELLS, is_workbook, read_workbook

MAX_LINE_LENGTH = 2_000_000
_ERROR_NAMES = r"N/A|DIV|VALUE|REF|NUM|NAME\?|NULL!"
FORMULA_ERROR = re.compile(rf"#(?:{_ERROR_NAMES})\S*$")
COMMENT = re.compile(rf"\s*\"?(?:#+(?!{_ERROR_NAMES})|%+|//+|!+|\*+)")
_RULE = re.compile(r"[-=_+|:#*\s,;\"]*")
_SPACES, _TABS = " ", "\t\t"  # a run of either is one separator
# Spaces split nearly anything into some numbers, so they must do so clearly better.
_SEPARATORS = {"\t": 1.0, ";": 1.0, "|": 1.0, ",": 1.0, _SPACES: 0.8}


@dataclass(frozen=True)
class Sheet:
    """A sheet's rows are the lines of its file that are not blank."""

    name: str
    """The file's name, for messages."""
    title: str
    """A worksheet's title; empty for a text file."""
    separator: str
    texts: Sequence[str]
    lines: NDArray[np.int64]
    """Each row's line in the file."""
    values: Floats
    """The numbers, shape (rows, columns). A cell without one is NaN, as is all of a comment."""
    worded: NDArray[np.bool_]
    """True where a cell holds words."""
    rich: frozenset[int] = frozenset()
    """The columns in which `with_rich_cells` found a complex number or a number with a unit."""

    def cells(self, row: int) -> list[str]:
        """Return the text of each cell of a row."""
        return [cell.strip() for cell in split(self.texts[row], self.separator)]


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """Return the sheets of a workbook, or a text file as one sheet."""
    check_size(len(data), name)
    return parsed.once(lambda: _sheets(data, name), data, "sheets", name)


def _sheets(data: bytes, name: str) -> list[Sheet]:
    parsed.report(0, f"Reading {name}")
    if not is_workbook(data):
        return [to_sheet(read_lines(data, name), name)]
    return [
        to_sheet(split_lines(text, name), name, title, "\t" if "\t" in text else None)
        for title, text in read_workbook(data, name).items()
    ]


def to_sheet(lines: list[str], name: str, title: str = "", separator: str | None = None) -> Sheet:
    """Split lines into a grid of cells.

    The separator is found from the lines unless it is given.
    """
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        raise InputError(f"{name} has a line of over {MAX_LINE_LENGTH:,} characters.")
    lines = _with_cells_rejoined(lines)
    kept = np.flatnonzero([not _RULE.fullmatch(line) for line in lines])
    texts = [lines[index] for index in kept]
    if all(re.fullmatch(r'"[^"]*"\s*', text) for text in texts):  # a CSV pasted into one column
        texts = [text.strip()[1:-1] for text in texts]
    if any(SPACED_COMPLEX.search(text[:1000]) for text in texts[:50]):
        texts = [SPACED_COMPLEX.sub(r"\1", text) for text in texts]
    sample = [text[:1000] for text in texts[:: len(texts) // 150 + 1] if not COMMENT.match(text)]
    separator = separator or _separator(sample)
    values, worded = _grid(texts, separator, _has_decimal_commas(sample, separator), name)
    return Sheet(name, title, separator, texts, kept + 1, values, worded)


def with_rich_cells(sheet: Sheet, *, frequencies: bool = True) -> Sheet:
    """Return the sheet with cells such as 0.5W and 1+2j as numbers, except in a title.

    Without ``frequencies`` 2.4 GHz stays a label, since in a pattern it heads a row or a column.
    """
    found: dict[int, dict[int, float]] = {}
    for row in np.flatnonzero(sheet.worded.any(axis=1)).tolist():
        cells = sheet.cells(row)
        for column in np.flatnonzero(sheet.worded[row, : len(cells)]).tolist():
            if (value := rich_value(cells[column], frequencies=frequencies)) is not None:
                found.setdefault(column, {})[row] = value
    if not found:
        return sheet
    values, worded = sheet.values.copy(), sheet.worded.copy()
    for column, own in found.items():
        values[list(own), column], worded[list(own), column] = list(own.values()), False
    numbers = (~np.isnan(values)).sum(axis=1)
    is_plain = ~worded.any(axis=1) & (numbers > 1)
    for column, own in found.items():
        plain = np.flatnonzero(~np.isnan(sheet.values[:, column]))
        if len(own) <= max(1, plain.size):
            titles = [row for row in own if not is_plain[row] and row < plain.min(initial=row + 1)]
            values[titles, column], worded[titles, column] = np.nan, True
    return replace(sheet, values=values, worded=worded, rich=frozenset(found))


def split(text: str, separator: str) -> list[str]:
    """Split one line into cells, keeping a quoted cell whole."""
    if separator == _TABS:
        return [cell for cell in split(text, "\t") if cell.strip()]
    if '"' in text:
        if separator == _SPACES:
            return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s"]+', text)]
        try:
            return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass
    return text.split(None if separator == _SPACES else separator)


def _with_cells_rejoined(lines: list[str]) -> list[str]:
    """Join the lines of a header cell that a spreadsheet wrapped, and so saved across lines."""
    lines = list(lines)
    for index in range(min(len(lines), 100) - 1):
        first, second = lines[index : index + 2]
        if first.count('"') % 2 and '"' in second and re.search(r'(^|[,;\t])"[^"]*$', first):
            lines[index : index + 2] = "", f"{first} {second}"
    return lines


def _is_numeric(cell: str) -> bool:
    return number(cell) is not None or rich_value(cell, frequencies=False) is not None


def _separator(sample: list[str]) -> str:
    """Return the separator that best splits the lines into numbers."""

    def score(separator: str) -> float:
        total = 0.0
        for text in sample:
            cells = [cell for cell in split(text, separator) if cell.strip()]
            found = sum(map(_is_numeric, cells))
            total += found / max(len(cells), 1) * (1 if found > 1 else 0.4)
        return total * _SEPARATORS[separator]

    present = [mark for mark in _SEPARATORS if any(mark in text.strip() for text in sample)]
    best = max(present or ",", key=score)
    return _TABS if best == "\t" and _tabs_only_align(sample) else best


def _tabs_only_align(sample: list[str]) -> bool:
    rows = [text.rstrip().split("\t") for text in sample if re.match(r"\s*[-+.]?\d", text)]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    gapless = any(all(cell.strip() for cell in row) for row in rows)
    # A header with more names than a row has numbers means that the gaps are empty cells.
    widest = max(len(split(text, _TABS)) for text in sample)
    return filled == {widest} and (gapless or len(set(map(len, rows))) > 1)


def _has_decimal_commas(sample: list[str], separator: str) -> bool:
    """Return whether 1,234 is a little over one, judging by the numbers that leave no doubt."""
    cells = [cell.strip() for text in sample for cell in split(text, separator)]
    if any(re.fullmatch(r"[-+]?(0,\d+|\d+,(\d\d?|\d{4,}))([eE].*)?", cell) for cell in cells):
        return True
    return not any(re.fullmatch(r"[-+]?[\d,]*\.\d+([eE].*)?", cell) for cell in cells)


def _grid(
    texts: list[str], separator: str, decimal_comma: bool, name: str
) -> tuple[Floats, NDArray[np.bool_]]:
    flat, words, counts = array("d"), array("q"), array("q")
    for text in texts:
        if len(counts) % 10_000 == 0:
            parsed.report(0.15 + 0.45 * len(counts) / len(texts), f"Reading {name}")
        plain = text.replace(",", ".") if decimal_comma and separator != "," else text
        try:
            row = list(map(float, split(plain, separator)))
        except ValueError:
            cells = [] if COMMENT.match(text) else split(text.partition(" # ")[0], separator)
            found = [number(cell, decimal_comma) for cell in cells]
            words.extend(len(flat) + at for at, value in enumerate(found) if value is None)
            row = [math.nan if value is None else value for value in found]
        flat.extend(row)
        counts.append(len(row))
        if len(flat) > MAX_CELLS:
            break
    widths = np.array(counts)
    width = max(int(widths.max(initial=0)), 1)
    if len(texts) * width > MAX_CELLS:
        raise InputError(f"{name} has over {MAX_CELLS:,} cells. Export less of it.")
    filled = np.arange(width) < widths[:, None]
    values, worded = np.full(filled.shape, np.nan), np.zeros(filled.shape, bool)
    values[filled] = flat
    is_word = np.zeros(len(flat), bool)
    is_word[np.array(words)] = True
    worded[filled] = is_word
    return values, worded
