"""Files and workbooks that are tables, of whichever shape."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...inputs.guesses import Guesses
from ...inputs.sheets import COMMENT, Sheet, with_rich_cells
from ...inputs.tables import Table, tables_in
from ..choices import Choices
from ..series import NoPatternError, PatternFile, Series, check_count
from . import columns, dialects, matrix, sweeps, unlabelled
from .frequency_row import with_frequency_row
from .labels import Conditions, captioned_polarisation, conditions, is_total, polarisation


def read(sheets: Sequence[Sheet], name: str, choices: Choices) -> PatternFile:
    """Return the series in the tables of these sheets, with the guesses about their layout."""
    guesses = Guesses()
    found = replace(_read(sheets, name, choices, guesses), guesses=guesses)
    is_workbook = any(sheet.title for sheet in sheets) and found.format != "script-csv"
    return replace(found, format="xlsx" if is_workbook else found.format, is_table=True)


def _read(sheets: Sequence[Sheet], name: str, choices: Choices, guesses: Guesses) -> PatternFile:
    for sheet in sheets:
        check_count(sheet.values.shape[1], name)
    if matrices := [series for sheet in sheets for series in matrix.read(sheet)]:
        return PatternFile("chamber-matrix", matrices)
    found = [
        (with_frequency_row(table, choices, guesses), sheet.title)
        for sheet in sheets
        for table in _tables(sheet)
    ]
    if not found:
        raise NoPatternError(f"{name} holds no rows of numbers.")
    tables = [
        (*dialects.standardised(table, choices.column), title)
        for table, title in _with_user_headers(found)
    ]
    largest, kind, _ = max(tables, key=lambda entry: entry[0].values.size)
    # Other tables are summaries and settings, if any one names its angles.
    if headed := [entry for entry in tables if columns.has_angles(entry[0])]:
        kind = max(headed, key=lambda entry: entry[0].values.size)[1]
        return PatternFile(kind, _series([(table, title) for table, _, title in headed]))
    if sweeps.lacks_angles(largest) and not choices.angle_column:
        swept = [
            (sweeps.with_angles(t, choices), title)
            for t, _, title in tables
            if t.headers == largest.headers and sweeps.lacks_angles(t)
        ]
        return PatternFile(kind, _series(swept), has_given_angles=True)
    if unlabelled.is_bare_matrix(largest):
        return PatternFile("script-csv", [unlabelled.bare_matrix(largest, choices)])
    model, offered, guess = unlabelled.labelled(largest, choices)
    alike = [
        (replace(table, headers=model.headers), title)
        for table, _, title in tables
        if (table.headers, table.values.shape[1]) == (largest.headers, largest.values.shape[1])
    ]
    is_usual = model.headers[0] == "angle" and not re.search(r"\w\w", "".join(largest.headers[:1]))
    said = (guess,) if guess else ()
    series = [
        replace(each, notes=said) if is_usual else replace(each, warnings=(*said, *each.warnings))
        for each in _series(alike)
    ]
    return PatternFile(kind, series, offered)


def _with_user_headers(found: list[tuple[Table, str]]) -> Iterator[tuple[Table, str]]:
    """Put the user's headers on the largest table, which they see, and on all that are like it."""
    largest = max((table for table, _ in found), key=lambda table: table.values.size)
    column_map = largest.with_user_headers().column_map
    for table, title in found:
        width = table.values.shape[1]
        if (table.headers, width) == (largest.headers, largest.values.shape[1]):
            table = table.headed(column_map)
        if not table.headers and table.implied:
            table = replace(
                table, headers=tuple(table.header(i) or f"column {i + 1}" for i in range(width))
            )
        yield table, title


def _tables(sheet: Sheet) -> Iterator[Table]:
    """Yield a sheet's tables. One under a mere caption keeps the header of the one before."""
    last = None
    for table in tables_in(with_rich_cells(sheet, frequencies=False), captions_divide=True):
        table = sweeps.with_analyser_headers(table, sheet)
        same_width = last and last.values.shape[1] == table.values.shape[1]
        if last and same_width and columns.has_angles(last) and not columns.has_angles(table):
            is_caption = not table.headers or any(h[:1].isdigit() for h in table.headers)
            table = replace(table, headers=last.headers) if is_caption else table
        yield (last := table)


def _series(tables: list[tuple[Table, str]]) -> list[Series]:
    found: list[Series] = []
    refusals = []
    caption, sheet = Conditions(), None
    blocks = _block_names(tables)
    for (table, title), block, polarised in zip(
        tables, blocks, _polarisations(tables), strict=True
    ):
        caption = _caption(table, title, caption if title == sheet else Conditions())
        caption = replace(caption, polarisation=polarised)
        skipped = _skipped(table) if title == sheet else ()
        sheet = title
        try:
            found += [
                replace(series, block=block, warnings=(*series.warnings, *skipped))
                for series in columns.read(table, caption)
            ]
        except NoPatternError as refusal:
            refusals.append((table.values.size, refusal))
        check_count(len(found) // 10, table.name)
    if refusals:
        size, worst = max(refusals, key=lambda entry: entry[0])
        if not found or size == max(table.values.size for table, _ in tables):
            raise worst
    return found


def _remarks(table: Table) -> list[str]:
    """Return the lines of the caption other than the header."""
    first = re.split(r"[\[(]", table.headers[0])[0].strip()
    last = re.split(r"[\[(]", table.headers[-1])[0].strip()
    is_header = [
        first in text and (last in text or index == len(table.caption) - 1)
        for index, text in enumerate(table.caption)
    ]
    return [text for text, header in zip(table.caption, is_header, strict=True) if not header]


def _caption(table: Table, title: str, before: Conditions) -> Conditions:
    """Return the conditions that a table's caption states, or else those of earlier captions."""
    said = conditions(" \n ".join([title, *_remarks(table)]))
    return Conditions(
        said.frequency or before.frequency,
        before.angles | said.angles,
        tuple(item[:80] for item in said.variation[:50]) or before.variation,
    )


def _polarisations(tables: list[tuple[Table, str]]) -> list[str]:
    """Return each table's polarisation, if captions or sheets tell the tables apart by that."""

    def stated(line: str) -> str:
        text = captioned_polarisation(line)
        is_sure = "pol" in line.lower() or "(" in text or is_total(text)
        return (
            text
            if is_sure or polarisation(text, is_certain=False) not in ("", "theta", "phi")
            else ""
        )

    found, last = [], ""
    for table, title in tables:
        last = next(filter(None, map(stated, [*_remarks(table)[::-1], title])), last)
        found.append(last)
    return found if len(set(found)) > 1 else [""] * len(found)


def _block_names(tables: list[tuple[Table, str]]) -> list[str]:
    """Name each table by its sheet and caption if those tell them apart, or else by its number."""
    names = [
        " ".join([title, *(text.strip(' \t#%,;"') for text in _remarks(table)[-1:])]).strip()[:60]
        for table, title in tables
    ]
    titles = [title for _, title in tables]
    for labels in (titles, names):
        if all(labels) and len(set(labels)) == len(labels):
            return labels
    return [f"block {number}" for number in range(1, len(tables) + 1)]


def _skipped(table: Table) -> tuple[str, ...]:
    """Warn of a mistyped row, which divides a table as a caption does and would else vanish."""
    remarks = _remarks(table)
    if len(remarks) != 1 or len(table.caption) != 1 or COMMENT.match(remarks[0]):
        return ()
    said = conditions(remarks[0])
    if said.frequency or said.angles or said.variation or not re.search(r"\d", remarks[0]):
        return ()
    return (f"The line before line {table.lines[0]} is not a row of numbers, and is left out.",)
