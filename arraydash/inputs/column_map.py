"""What became of each column of a file: what it was taken for, and what was guessed.

Whoever reads an upload opens an `ImportSession`. Any table that is read meanwhile takes the user's
headers from it and leaves its `ColumnMap` there.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, shown
from .guesses import Guesses

IGNORE = "ignore"
"""The user gives this in place of a header to leave the column out."""
AS_READ = "as read"
"""The user gives this in place of a header to confirm the guess, which ends its warning."""
SHOWN_ROWS = 4
MAX_SHOWN_COLUMNS = 24


@dataclass
class ColumnMap:
    """One table's columns, as the import panel shows them."""

    headers: Sequence[str] = ()
    """The file's own header for each column, which is empty where it has none."""
    rows: Sequence[Sequence[str]] = ()
    """The cells of the first few rows."""
    chosen: dict[int, str] = field(default_factory=dict)
    """The headers that the user gave, by column."""
    taken: dict[int, str] = field(default_factory=dict)
    """What each column in use was taken for, in words for the user."""
    guesses: Guesses = field(default_factory=Guesses)

    def is_reheaded(self, column: int) -> bool:
        """Return whether the user gave this column another header."""
        return self.chosen.get(column, AS_READ) != AS_READ

    def name(self, column: int) -> str:
        """Return the words that name a column in a message, such as "column 2 (Gain)"."""
        header = self.headers[column][:60] if column < len(self.headers) else ""
        return f"column {column + 1}" + (f" ({header})" if header else "")

    def warn(self, column: int | None, text: str) -> None:
        """Warn of a guess until the user confirms the column. ``text`` follows the column's name.

        With no column, ``text`` is a whole sentence about the file.
        """
        if column is None:
            self.guesses.warn(text)
        elif self.chosen.get(column) != AS_READ:
            self.guesses.warn(f"Its {self.name(column)} {text}")

    def warnings(self) -> list[str]:
        """Return the warnings of the guesses, and of columns that were neither used nor ignored."""
        found = list(self.guesses.warnings)
        idle = [i for i in range(len(self.headers)) if i not in self.taken and i not in self.chosen]
        if idle and self.taken:
            listed = ", ".join(map(self.name, idle[:6])) + (" and more" if idle[6:] else "")
            found.append(
                f"Not used: its {listed}. Say what each such column holds, or choose to ignore it."
            )
        return found[-20:]

    def taken_for(self, column: int) -> str:
        """Return what the column was taken for, in words for the import panel."""
        unused = "ignored" if self.chosen.get(column) == IGNORE else "not used"
        return self.taken.get(column, unused)


@dataclass
class ImportSession:
    """The reading of one file, from which its table takes the user's headers."""

    wanted: Mapping[str, str] = field(default_factory=dict)
    """The user's header for each column, which is named by its own or by its number from 1."""
    column_map: ColumnMap | None = None

    def open(self, headers: Sequence[str], rows: Sequence[Sequence[str]], name: str) -> ColumnMap:
        """Start the column map of a table with these headers and first rows."""
        chosen = {_column(key, headers, name): text for key, text in self.wanted.items()}
        self.column_map = ColumnMap(headers, rows, chosen)
        return self.column_map


_SESSION: ContextVar[ImportSession | None] = ContextVar("import session", default=None)


def current_import() -> ImportSession:
    """Return the session of the file that is being read, or an empty one."""
    return _SESSION.get() or ImportSession()


@contextmanager
def importing(choices: dict[str, Any], name: str) -> Iterator[ImportSession]:
    """Open the session for reading one file.

    It takes ``columns``, and any keys such as ``columns.2``, out of ``choices``.
    """
    given = choices.pop("columns", {})
    if isinstance(given, list | tuple):
        given = {str(number): text for number, text in enumerate(given, 1) if text != ""}
    if not isinstance(given, Mapping):
        raise InputError(
            f'{name}: columns must be like {{ Magnitude = "power (W)", 3 = "ignore" }}.'
        )
    dotted = {key[8:]: choices.pop(key) for key in list(choices) if key.startswith("columns.")}
    wanted = {str(key): text for key, text in {**given, **dotted}.items()}
    if not all(isinstance(text, str) and 0 < len(text) <= 200 for text in wanted.values()):
        raise InputError(f'{name}: each entry of columns must be a header, such as "phase (rad)".')
    opened = ImportSession({key: _tidied(text) for key, text in wanted.items()})
    if not wanted and (outer := _SESSION.get()):
        opened = outer
    token = _SESSION.set(opened)
    try:
        yield opened
    finally:
        _SESSION.reset(token)
    if wanted and opened.column_map is None:
        raise InputError(f"{name} has a format that fixes its columns: remove columns.")


def _tidied(text: str) -> str:
    text = " ".join(text.split())
    return text.lower() if text.lower() in (IGNORE, AS_READ) else text


def _column(key: str, headers: Sequence[str], name: str) -> int:
    def bare(text: str) -> str:
        return re.sub(r"[\W_]", "", text).lower()

    if (number := re.fullmatch(r"(?:column ?)?(\d{1,5})", key)) and 0 < int(number[1]) <= len(
        headers
    ):
        return int(number[1]) - 1
    for fits in (str.__eq__, str.startswith):
        found = [
            i for i, header in enumerate(headers) if bare(key) and fits(bare(header), bare(key))
        ]
        if len(found) == 1:
            return found[0]
    listed = ", ".join(header[:40] for header in headers[:12] if header)
    raise InputError(
        f"{name} has no single column {shown(key)}. Give its number, from 1 to {len(headers)}"
        + (f", or one of {listed}." if listed else ".")
    )
