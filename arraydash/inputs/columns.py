"""A table's columns as quantities. Each is converted, listed, and warned of if it is a guess."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from ..arrays import Complexes, Floats, Integers
from ..errors import InputError
from . import units
from .column_map import AS_READ
from .guesses import (
    AmbiguousFileError,
    Option,
    looks_like_radians,
    question,
    unlike_decibels,
    unstated_scale,
)
from .header_parser import LEVELS, Scale
from .letter_pairs import table_headings
from .tables import Table

_DEEPEST_DB = 300
_LARGEST = 1e15
_CAPTIONED_UNIT = r"(?:\bin |[(\[]|\b[Uu]nits?[\s:=,;]+)([^\W\d]{1,11})\b"
_IN_WORDS = {"db": "dB", "power": "linear power", "field": "linear amplitude"}
_SCALE_HEADERS = {"level (dB)": "dB", "power (linear)": "Power", "amplitude (linear)": "Amplitude"}


class Columns:
    """This class finds a table's columns by their meaning, and gives their values in our units.

    A column is free until a reader takes it. Columns count from 0, and values have shape (rows,).
    """

    def __init__(self, table: Table) -> None:
        self.table, self.column_map, self.name = table, table.column_map, table.name
        self.guesses = table.column_map.guesses
        self.width = table.values.shape[1]
        self.headings = table_headings(table)
        self._claimed: set[int] = set()
        self._with_unit_heeded: set[int] = set()
        self._expected: dict[int, Collection[str]] = {}

    def all(self, *names: str) -> list[int]:
        """Return the free columns with these names, in the names' order and the plainest first."""
        found = [
            column
            for column, said in enumerate(self.headings)
            if said.name in names and self.is_free(column)
        ]

        def rank(column: int) -> tuple[bool, bool, int]:
            said, is_chosen = self.headings[column], self.column_map.is_reheaded(column)
            return not is_chosen, bool(said.unknown), names.index(said.name)

        return sorted(found, key=rank)

    def find(self, *names: str) -> int | None:
        """Return the first of `all` the columns with these names, or None."""
        return next(iter(self.all(*names)), None)

    def by_term(self, *terms: str, also: Sequence[str] = ()) -> dict[str, int]:
        """Return the plainest free column for each of these `TERMS` or `NAMES` that has one.

        A header that mentions several counts for the first in its words. The words of that term,
        and of those in ``also``, are then understood in it.
        """
        candidates: dict[str, list[int]] = {}
        for column in filter(self.is_free, range(self.width)):
            if term := next((each for each in self.headings[column].terms if each in terms), ""):
                candidates.setdefault(term, []).append(column)
                self.expect(column, term, *also)

        def rank(column: int) -> tuple[bool, int]:
            return not self.column_map.is_reheaded(column), len(self._unexplained(column))

        return {term: min(columns, key=rank) for term, columns in candidates.items()}

    def expect(self, column: int, *terms: str) -> None:
        """Say which `TERMS` the reader understands in this header, so that they do not warn."""
        self._expected[column] = terms

    def _unexplained(self, column: int) -> tuple[str, ...]:
        return self.headings[column].unexplained(self._expected.get(column, ()))

    def numbered(self, *names: str) -> dict[int, int]:
        """Return the columns with these names by the number in each header.

        The result is empty unless there are several, and their numbers are consecutive.
        """
        found = [(re.findall(r"\d{1,4}", self.table.header(i)), i) for i in self.all(*names)]
        listed = {int(digits[0]): column for digits, column in found if len(digits) == 1}
        is_run = len(listed) == len(found) > 1 and max(listed) - min(listed) < len(listed)
        return dict(sorted(listed.items())) if is_run else {}

    def is_free(self, column: int) -> bool:
        """Return whether the column has been neither taken by a reader nor ignored by the user."""
        return column not in self._claimed and not self.table.is_ignored(column)

    def unnamed(self) -> list[int]:
        """Return the free columns of numbers whose headers, if they have any, name no quantity."""
        return [column for column in self.all("") if column not in self.table.labels]

    def need(self, *names: str, called: str = "") -> int:
        """Return the column so named, or else the first without a name, or raise `InputError`."""
        column, unnamed = self.find(*names), self.unnamed()
        if column is None and not unnamed:
            raise self.table.lacks(called or names[0])
        return min(unnamed) if column is None else column

    def take(self, column: int, meaning: str) -> None:
        """Mark a column as used. ``meaning`` is what the import panel shows beside it."""
        self._claimed.add(column)
        self.column_map.taken[column] = meaning
        if unknown := self._unexplained(column):
            listed = ", ".join(f'"{word[:40]}"' for word in unknown[:4])
            self.column_map.warn(column, f"is taken as {meaning}, but {listed} is not understood.")

    def values(self, column: int, meaning: str, *, blanks: bool = False) -> Floats:
        """Take a column's numbers as they stand.

        So that no unit is ignored, a column that states one is refused unless the reader has first
        asked for it, by `unit` or `stated_unit`.
        """
        called = meaning.partition(",")[0]
        if column not in self._with_unit_heeded:
            self.unit(column, "", called)
        self.take(column, meaning)
        return self.table.numbers(column, called, blanks=blanks).clip(-_LARGEST, _LARGEST)

    def drop_gaps(self, *columns: int) -> None:
        """Leave out the rows in which any of these columns is empty, and warn with their count."""
        numeric = [at for at in columns if at not in self.table.labels]
        is_gap = np.isnan(self.table.values[:, numeric]).any(axis=1)
        if is_gap.any() and not is_gap.all() and self.table.garbled.keys().isdisjoint(columns):
            line = self.table.lines[is_gap.argmax()]
            self.guesses.warn(
                f"Rows that lack a value are left out: {is_gap.sum()}, the first on line {line}."
            )
            self.table = self.table.with_rows(np.asarray(~is_gap))

    def ask(self, column: int, text: str, answers: Mapping[str, str]) -> AmbiguousFileError:
        """Return the error that asks about a column. ``answers`` labels each possible header."""
        headers = " or ".join(f'"{header}"' for header in answers)
        return question(
            f"In {self.name}, {self.column_map.name(column)} {text}",
            Option(f"columns.{column + 1}", f"Column {column + 1}", "choice", None, answers),
            f"Head it {headers}, or give that beside path: "
            f'columns = {{ {column + 1} = "{next(iter(answers))}" }}.',
        )

    def stated_unit(self, column: int) -> units.Unit | None:
        """Return the unit in a column's header, which the caller must then convert or refuse."""
        self._with_unit_heeded.add(column)
        return self.headings[column].unit

    def unit(self, column: int, dimension: str, called: str) -> units.Unit | None:
        """Return the `stated_unit`, and refuse one of any other dimension."""
        unit = self.stated_unit(column)
        if unit and unit.dimension != dimension:
            raise InputError(
                f"{self.name}: its {self.column_map.name(column)} is in "
                f"{unit.symbol or 'fractions'}, which is no unit of {called}."
            )
        return unit

    def whole_numbers(self, column: int, meaning: str) -> Integers:
        """Take a column of whole numbers, which may be written as labels such as Port3:1 or E07."""
        if found := self.label_numbers(column):
            self.take(column, meaning)
            return np.array(found)
        values = self.values(column, meaning)
        if (wrong := (values != np.floor(values)) | (np.abs(values) > 1e9)).any():
            line, value = self.table.lines[wrong.argmax()], values[wrong.argmax()]
            raise InputError(
                f"{self.name}, line {line}: {meaning} = {value:g} needs a whole number."
            )
        return values.astype(int)

    def label_numbers(self, column: int) -> list[int]:
        """Return the one number that differs among a column's labels, or nothing if none does."""
        pieces = [re.split(r"(\d{1,9})", cell[:60]) for cell in self.table.labels.get(column, ())]
        if len(set(map(len, pieces))) != 1:
            return []
        varied = [at for at, cells in enumerate(zip(*pieces, strict=True)) if len(set(cells)) > 1]
        is_one = len(varied) == 1 and varied[0] % 2
        return [int(each[varied[0]]) for each in pieces] if is_one else []

    def counts(self, column: int) -> bool:
        """Return whether the column runs 1, 2, 3… or 0, 1, 2…"""
        values = np.array(self.label_numbers(column) or self.table.values[:, column])
        return any(np.array_equal(values, np.arange(values.size) + one) for one in (0, 1))

    def pass_over_counts(self) -> None:
        """Take the columns that only number or name the rows, so that they do not warn."""
        for column in self.all("count", "sample"):
            if self.counts(column) or column in self.table.labels:
                self.take(column, "row number")
        has_gap = bool(self.table.headers) and not self.table.header(0)
        if has_gap and self.is_free(0) and self.counts(0):
            self.take(0, "row number")

    def degrees(self, column: int, called: str) -> Floats:
        """Take a column of angles or phases, in degrees.

        A column with no unit that stays within 2π may be in radians, and brings a warning or a
        question.
        """
        unit = self.unit(column, "angle", "angle")
        values = self.table.numbers(column, called).clip(-_LARGEST, _LARGEST)
        reach, is_whole = np.abs(values).max(), (values == values.round()).all()
        radians = looks_like_radians(values)
        if unit is None and radians:
            unit = units.find("rad")
            self.column_map.warn(
                column, f"has no unit and reaches only {reach:.4g}, so it is taken as radians."
            )
        elif unit is None and radians is None and self.column_map.chosen.get(column) != AS_READ:
            answers = {f"{called} (deg)": "Degrees", f"{called} (rad)": "Radians"}
            raise self.ask(
                column,
                f"has no unit and reaches {reach:.3g}. Is it in degrees or radians?",
                answers,
            )
        elif unit and unit.symbol == "°" and radians and np.unique(values.round(3)).size > 3:
            self._contradict(column, "is headed degrees, but its numbers look like radians.")
        elif unit and unit.symbol == "rad" and reach > 20 and (is_whole or 90 < reach <= 360):
            self._contradict(column, f"is headed radians but reaches {reach:g}, as degrees do.")
        if called == "phase" and "lag" in self.headings[column].qualifiers:
            called, values = "phase lag", -values
        self.take(column, f"{called}, {unit.symbol if unit else '°'}")
        if unit and unit.symbol == units.SINE:
            if reach > 1 + 1e-9:
                raise InputError(
                    f"{self.name}: its {self.column_map.name(column)} is headed as a sine, but "
                    "passes 1. Give it the unit of its angles."
                )
            return np.degrees(np.arcsin(values.clip(-1, 1)))
        return values * (unit.size or 1) if unit else values

    def sines(self, column: int, called: str) -> Floats:
        """Take a direction cosine such as u.

        A column with a unit of angle gives the angle's sine.
        """
        unit = self.headings[column].unit
        if unit and unit.dimension == "angle" and unit.symbol != units.SINE:
            return np.sin(np.radians(self.degrees(column, called)))
        if unit and unit.symbol == units.SINE:
            self.stated_unit(column)
        return self.values(column, called)

    def _contradict(self, column: int, text: str) -> None:
        if column not in self.column_map.chosen:
            self.column_map.warn(column, text)

    def level(self, column: int, usual: Scale, *, blanks: bool = False) -> tuple[Floats, Scale]:
        """Take a column of levels, and return them with their scale: "db" or "field".

        A loss becomes a gain, and a linear power becomes an amplitude.

        ``usual`` is what this upload takes a level to be when neither words nor numbers tell.
        """
        said = self.headings[column]
        values = self.table.values[:, column]
        scale = said.scale or self._unstated_scale(column, values[np.isfinite(values)], usual)
        if said.is_linear and said.scale == "power" and usual == "field" and said.name == "level":
            self.column_map.warn(
                column,
                "is a linear gain, so it is taken as power. Head a voltage gain as amplitude.",
            )
        is_loss = said.name == "loss"
        unit = said.unit.symbol if said.unit and said.unit.symbol else _IN_WORDS[scale]
        called = "loss" if is_loss else {"db": "level", "power": "power"}.get(scale, "amplitude")
        self.take(column, f"{called}, {unit.replace(f' {called}', '')}")
        values = self.table.numbers(column, called, blanks=blanks, nulls=scale == "db")
        if scale == "db":
            return self._decibels(column, values), "db"
        if (is_huge := np.abs(values) > _LARGEST).any():
            raise InputError(
                f"{self.name}, line {self.table.lines[is_huge.argmax()]}: "
                f"{values[is_huge][0]:.3g} is too large for a linear {called}. If its digits are "
                "separate codes, put a separator between them."
            )
        values = values * ((said.unit.size or 1) if said.unit else 1)
        if scale == "power" and (values < 0).any():
            line = self.table.lines[int((values < 0).argmax())]
            raise InputError(f"{self.name}, line {line}: a power is negative. Is it in dB?")
        return np.sqrt(values) if scale == "power" else values, "field"

    def _decibels(self, column: int, values: Floats) -> Floats:
        said = self.headings[column]
        is_loss, is_relative = said.name == "loss", said.measures("level")
        fault = unlike_decibels(values, is_loss=is_loss, is_relative=is_relative)
        if fault and is_loss:
            self.column_map.warn(column, fault)
        elif is_loss:
            values = -values
        elif fault and said.scale:
            self._contradict(column, fault)
        values = values * said.db_factor + said.db_offset
        values = np.where(np.isneginf(values), -_DEEPEST_DB, values)
        return values.clip(-_LARGEST, _LARGEST)

    def _unstated_scale(self, column: int, values: Floats, usual: Scale) -> Scale:
        said = self.headings[column]
        self.unit(column, "ratio", "level")
        if said.is_linear:
            if said.name == "loss" or usual == "db":
                raise self.ask(column, "is linear. Is it a power or an amplitude?", _SCALE_HEADERS)
            self.column_map.warn(
                column, f"is linear, and is taken as {_IN_WORDS[usual]}, not power."
            )
            return usual
        if said.name == "loss":
            self.column_map.warn(column, "has no unit, so it is taken as a loss in dB.")
            return "db"
        low, high = (values.min(), values.max()) if values.size else (0, 0)
        # A bare gain is as often in dB as not, so only negative numbers settle it.
        is_gain = said.name == "level" and said.mentions("gain")
        sense = None if is_gain else said.sense
        scale = unstated_scale(values, sense, are_weights=usual != "db" and not is_gain)
        is_told = high <= 0 or low < 0
        if scale is None and not (is_gain or sense or 0 <= low <= high <= 1):
            scale = "db"
        if scale is None:
            text = f"runs from {low:.3g} to {high:.3g} and has no unit. Is it in dB?"
            raise self.ask(column, text, _SCALE_HEADERS)
        if (hint := self.captioned_unit(*units.SCALES)) and units.SCALES[hint.dimension] != scale:
            said_above = f"but the lines above speak of {hint.symbol}"
            self.column_map.warn(column, f"is taken as {_IN_WORDS[scale]}, {said_above}.")
        elif (
            scale != usual
            or sense not in (None, scale)
            or (scale == "db" and not (is_told or hint))
        ):
            self.column_map.warn(
                column,
                f"has no unit and runs from {low:.3g} to {high:.3g}, so it is taken as "
                f"{_IN_WORDS[scale]}.",
            )
        elif scale == "field" and not hint and _could_be_db(low, high):
            self.column_map.warn(
                column,
                f"has no unit and runs from {low:.3g} to {high:.3g}, so it is taken as linear "
                "amplitude. If it is in dB, say so in its header.",
            )
        return scale

    def captioned_unit(self, *dimensions: str) -> units.Unit | None:
        """Return a unit of these dimensions that the title states, as in "Units: inches"."""
        title = " ".join(self.table.caption[: -1 if self.table.headers else None])[-2000:]
        found = map(units.find, re.findall(_CAPTIONED_UNIT, title))
        return next((unit for unit in found if unit and unit.dimension in dimensions), None)

    def level_db(self, column: int, *, blanks: bool = False) -> Floats:
        """Take a column of levels, in dB. Any power comes in dBm, so that columns can be
        compared.
        """
        values, scale = self.level(column, "db", blanks=blanks)
        unit = self.headings[column].unit
        if scale != "db":
            values = 20 * np.log10(np.maximum(np.abs(values), 10 ** (-_DEEPEST_DB / 20)))
        is_in_dbw = unit and (unit.dimension == "power" or unit.symbol == "dBW")
        return values + 30 if is_in_dbw else values

    def amplitude(self, column: int) -> Floats:
        """Take a column of levels as linear amplitudes, which are negative where the file's are."""
        values, scale = self.level(column, "field")
        return 10 ** (values.clip(-1000, 1000) / 20) if scale == "db" else values

    def complex(self, first: int, second: int) -> Complexes:
        """Take two columns as complex numbers: real and imaginary parts, or level and phase."""
        if self.headings[first].name == "real":
            return self._part(first, "real") + 1j * self._part(second, "imag")
        return self.amplitude(first) * np.exp(1j * np.radians(self.degrees(second, "phase")))

    def _part(self, column: int, called: str) -> Floats:
        unit = self.unit(column, "field", "a field's part")
        return self.values(column, called) * ((unit.size or 1) if unit else 1)

    def levels(self) -> list[int]:
        """Return the free columns of levels, starting with the one whose header is clearest."""

        def rank(column: int) -> tuple[bool, bool, bool]:
            said, is_chosen = self.headings[column], self.column_map.is_reheaded(column)
            return not is_chosen, bool(said.unknown or said.qualifiers - {"linear"}), not said.scale

        return sorted(sorted(self.all(*LEVELS)), key=rank)

    def check_repeats(self, names: Sequence[str], agrees: Callable[["Columns", int], bool]) -> None:
        """Take the further columns of these names that only repeat what was read."""
        trial = Columns(self.table.untracked())
        for column in self.all(*names):
            try:
                trial.stated_unit(column)  # the comparison allows for any unit
                if agrees(trial, column):
                    self.take(column, "the same again")
            except InputError:
                continue


def _could_be_db(low: float, high: float) -> bool:
    """Return whether levels in this range could as well be in dB as linear.

    Linear amplitudes are mostly scaled to 1 at the peak or the edge, to 100, or to a DAC's codes.
    """
    is_code = low == high == round(high)
    return low >= 0 and 2 < high < 150 and low != 1 and high != 100 and not is_code
