"""A table's columns as quantities. Each is converted, accounted for, and doubted if need be."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from ..arrays import Complexes, Floats, Integers
from ..errors import InputError
from . import units
from .column_map import AS_READ
from .header_parser import LEVELS, Scale, heading
from .tables import Table, read_table
from .upload import AmbiguousFileError, Option, Upload, import_file

FROM_ZERO_UP = "is taken as a gain, but rises from 0 dB as a loss does. If it is one, head it so."
_DEEPEST_DB = 300
_LARGEST = 1e15
_CAPTIONED_UNIT = r"(?:\bin |[(\[]|\b[Uu]nits?[\s:=,;]+)([^\W\d]{1,11})\b"
_SENSES: dict[str, Scale] = {"power": "power", "field": "field"}
_QUADRATURE = {"I": "real", "Q": "imag"}
_IN_WORDS = {"db": "dB", "power": "linear power", "field": "linear amplitude"}
_SCALE_HEADERS = {"level (dB)": "dB", "power (linear)": "Power", "amplitude (linear)": "Amplitude"}


class Columns:
    """Finds columns by what they are, and gives their values in our units."""

    def __init__(self, table: Table) -> None:
        self.table, self.column_map, self.name = table, table.column_map, table.name
        self.width = table.values.shape[1]
        headers = [table.header(column) for column in range(self.width)]
        letters = [re.sub(r"[ _]?\d+$", "", header).upper() for header in headers]
        if {*letters} >= _QUADRATURE.keys():  # I alone is a current
            headers = [_QUADRATURE.get(*pair) for pair in zip(letters, headers, strict=True)]
        self.headings = list(map(heading, headers))
        self._claimed: set[int] = set()

    def all(self, *names: str) -> list[int]:
        """The free columns with these names, in the order of the names; the plainest first."""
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
        return next(iter(self.all(*names)), None)

    def numbered(self, *names: str) -> dict[int, int]:
        """Such columns by the number in each header, if there are several and those run on."""
        found = [(re.findall(r"\d{1,4}", self.table.header(i)), i) for i in self.all(*names)]
        listed = {int(digits[0]): column for digits, column in found if len(digits) == 1}
        is_run = len(listed) == len(found) > 1 and max(listed) - min(listed) < len(listed)
        return dict(sorted(listed.items())) if is_run else {}

    def is_free(self, column: int) -> bool:
        return column not in self._claimed and not self.table.is_ignored(column)

    def unnamed(self) -> list[int]:
        """The free columns of numbers whose headers, if they have any, mean nothing to us."""
        return [column for column in self.all("") if column not in self.table.labels]

    def need(self, *names: str, called: str = "") -> int:
        """The column so named, or else the first that has no name."""
        column, unnamed = self.find(*names), self.unnamed()
        if column is None and not unnamed:
            raise self.table.lacks(called or names[0])
        return min(unnamed) if column is None else column

    def take(self, column: int, meaning: str) -> None:
        self._claimed.add(column)
        self.column_map.taken[column] = meaning
        if unknown := self.headings[column].unknown:
            listed = ", ".join(f'"{word[:40]}"' for word in unknown[:4])
            self.column_map.warn(column, f"is taken as {meaning}, but {listed} is not understood.")

    def values(self, column: int, meaning: str, *, blanks: bool = False) -> Floats:
        self.take(column, meaning)
        called = meaning.partition(",")[0]
        return self.table.numbers(column, called, blanks=blanks).clip(-_LARGEST, _LARGEST)

    def ask(self, column: int, question: str, answers: Mapping[str, str]) -> AmbiguousFileError:
        asked = f"In {self.name}, {self.column_map.name(column)} {question}"
        headers = " or ".join(f'"{header}"' for header in answers)
        option = Option(f"columns.{column + 1}", f"Column {column + 1}", "choice", None, answers)
        return AmbiguousFileError(
            f"{asked} Head it {headers}, or give that beside path: "
            f'columns = {{ {column + 1} = "{next(iter(answers))}" }}.',
            [option],
            asked,
        )

    def unit(self, column: int, dimension: str, called: str) -> units.Unit | None:
        unit = self.headings[column].unit
        if unit and unit.dimension != dimension:
            raise InputError(
                f"{self.name}: its {self.column_map.name(column)} is in "
                f"{unit.symbol or 'fractions'}, which is no unit of {called}."
            )
        return unit

    def whole_numbers(self, column: int, meaning: str) -> Integers:
        """Of a column that numbers things, also as labels such as Port3:1 or E07."""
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
        """The one number that differs among labels which are otherwise alike, if there is one."""
        pieces = [re.split(r"(\d{1,9})", cell[:60]) for cell in self.table.labels.get(column, ())]
        if len(set(map(len, pieces))) != 1:
            return []
        varied = [at for at, cells in enumerate(zip(*pieces, strict=True)) if len(set(cells)) > 1]
        is_one = len(varied) == 1 and varied[0] % 2
        return [int(each[varied[0]]) for each in pieces] if is_one else []

    def counts(self, column: int) -> bool:
        """Whether it runs 1, 2, 3… or 0, 1, 2…"""
        values = np.array(self.label_numbers(column) or self.table.values[:, column])
        return any(np.array_equal(values, np.arange(values.size) + one) for one in (0, 1))

    def pass_over_counts(self) -> None:
        """A column that only numbers the rows, or names them, holds nothing to lose."""
        for column in self.all("count", "sample"):
            if self.counts(column) or column in self.table.labels:
                self.take(column, "row number")
        has_gap = bool(self.table.headers) and not self.table.header(0)
        if has_gap and self.is_free(0) and self.counts(0):
            self.take(0, "row number")

    def degrees(self, column: int, called: str) -> Floats:
        """An angle or a phase. One with no unit that stays within 2π may be in radians."""
        unit = self.unit(column, "angle", "angle")
        values = self.table.numbers(column, called).clip(-_LARGEST, _LARGEST)
        reach, is_whole = np.abs(values).max(), (values == values.round()).all()
        is_small = 0.02 < reach <= 2 * np.pi + 0.01 and not is_whole
        as_degrees = np.degrees(values)
        is_round = is_small and reach > 0.7 and np.abs(as_degrees - as_degrees.round()).max() < 0.03
        if unit is None and is_round:
            unit = units.find("rad")
            self.column_map.warn(
                column, f"has no unit and reaches only {reach:.4g}: taken as radians."
            )
        elif unit is None and is_small and self.column_map.chosen.get(column) != AS_READ:
            answers = {f"{called} (deg)": "Degrees", f"{called} (rad)": "Radians"}
            raise self.ask(
                column, f"has no unit and reaches {reach:.3g}. Degrees or radians?", answers
            )
        elif unit and unit.symbol == "°" and is_round and np.unique(values.round(3)).size > 3:
            self._contradict(column, "is headed degrees, but its numbers look like radians.")
        elif unit and unit.symbol == "rad" and reach > 20 and (is_whole or 90 < reach <= 360):
            self._contradict(column, f"is headed radians but reaches {reach:g}, as degrees do.")
        if called == "phase" and "lag" in self.headings[column].qualifiers:
            called, values = "phase lag", -values
        self.take(column, f"{called}, {unit.symbol if unit else '°'}")
        if unit and unit.symbol == units.SINE:
            if reach > 1 + 1e-9:
                raise InputError(
                    f"{self.name}: its {self.column_map.name(column)} passes 1: no sine."
                )
            return np.degrees(np.arcsin(values.clip(-1, 1)))
        return values * (unit.size or 1) if unit else values

    def _contradict(self, column: int, text: str) -> None:
        if column not in self.column_map.chosen:
            self.column_map.warn(column, text)

    def level(self, column: int, usual: Scale, *, blanks: bool = False) -> tuple[Floats, Scale]:
        """Levels in dB or as amplitudes, and which. A loss becomes a gain.

        ``usual`` is what this upload takes a level to be when neither words nor numbers tell.
        """
        said = self.headings[column]
        values = self.table.values[:, column]
        scale = said.scale or self._unstated_scale(column, values[np.isfinite(values)], usual)
        is_loss = said.name == "loss"
        unit = said.unit.symbol if said.unit and said.unit.symbol else _IN_WORDS[scale]
        called = "loss" if is_loss else {"db": "level", "power": "power"}.get(scale, "amplitude")
        self.take(column, f"{called}, {unit.replace(f' {called}', '')}")
        values = self.table.numbers(column, called, blanks=blanks, nulls=scale == "db")
        if scale == "db":
            return self._decibels(column, values), "db"
        values = values.clip(-_LARGEST, _LARGEST) * ((said.unit.size or 1) if said.unit else 1)
        if scale == "power" and (values < 0).any():
            line = self.table.lines[int((values < 0).argmax())]
            raise InputError(f"{self.name}, line {line}: a power is negative. Is it in dB?")
        return np.sqrt(values) if scale == "power" else values, "field"

    def _decibels(self, column: int, values: Floats) -> Floats:
        said, real = self.headings[column], values[np.isfinite(values)]
        low, high = real.min(initial=np.inf), real.max(initial=-np.inf)
        if said.name == "loss" and high <= 0 > low:
            self.column_map.warn(column, "is a loss, but negative: taken as a gain below 0 dB.")
        elif said.name == "loss":
            values = -values
        elif said.scale and 0 < low < 0.7 and high == 1:
            self._contradict(column, "is headed dB, but peaks at exactly 1, as linear levels do.")
        elif said.scale and said.measures("level") and low == 0 and high > 2:
            self._contradict(column, FROM_ZERO_UP)
        if said.decade:  # ten times the logarithm of a field is half its level
            values = values * {("field", 10): 2, ("power", 20): 0.5}.get(
                (said.name, said.decade), 1
            )
        values = np.where(np.isneginf(values), -_DEEPEST_DB, values)
        return values.clip(-_LARGEST, _LARGEST)

    def _unstated_scale(self, column: int, values: Floats, usual: Scale) -> Scale:
        said = self.headings[column]
        self.unit(column, "ratio", "level")
        named = _SENSES.get(said.name)
        if "linear" in said.qualifiers or said.measures("ratio"):
            if said.name == "loss" or not (named or usual != "db"):
                raise self.ask(column, "is linear. Is it a power or an amplitude?", _SCALE_HEADERS)
            if not named:
                self.column_map.warn(column, f"is linear: taken as {_IN_WORDS[usual]}, not power.")
            return named or usual
        if said.name == "loss":
            self.column_map.warn(column, "has no unit: taken as a loss in dB.")
            return "db"
        low, high = (values.min(), values.max()) if values.size else (0, 0)
        scale, why = _by_numbers(low, high, named, usual)
        if scale is None:
            question = f"runs from {low:.3g} to {high:.3g} and has no unit. Is it in dB?"
            raise self.ask(column, question, _SCALE_HEADERS)
        if (hint := self.captioned_unit(*units.SCALES)) and units.SCALES[hint.dimension] != scale:
            said_above = f"but the lines above speak of {hint.symbol}"
            self.column_map.warn(column, f"is taken as {_IN_WORDS[scale]}, {said_above}.")
        elif scale != usual or named not in (None, scale):
            self.column_map.warn(column, f"has no unit{why}: taken as {_IN_WORDS[scale]}.")
        elif scale == "field" and not hint and _could_be_db(low, high):
            self.column_map.warn(
                column,
                f"has no unit and runs from {low:.3g} to {high:.3g}: taken as linear amplitude. "
                "If it is in dB, head it so.",
            )
        return scale

    def captioned_unit(self, *dimensions: str) -> units.Unit | None:
        """Such a unit in the title, as in "amplitudes in dB" or "Units: inches"."""
        title = " ".join(self.table.caption[: -1 if self.table.headers else None])[-2000:]
        found = map(units.find, re.findall(_CAPTIONED_UNIT, title))
        return next((unit for unit in found if unit and unit.dimension in dimensions), None)

    def level_db(self, column: int, *, blanks: bool = False) -> Floats:
        """Any power comes in dBm, so that columns in different units can be compared."""
        values, scale = self.level(column, "db", blanks=blanks)
        unit = self.headings[column].unit
        if scale != "db":
            values = 20 * np.log10(np.maximum(np.abs(values), 10 ** (-_DEEPEST_DB / 20)))
        return values + 30 * bool(unit and (unit.dimension == "power" or unit.symbol == "dBW"))

    def amplitude(self, column: int) -> Floats:
        """Linear, and negative where the file's is."""
        values, scale = self.level(column, "field")
        return 10 ** (values.clip(-1000, 1000) / 20) if scale == "db" else values

    def complex(self, first: int, second: int) -> Complexes:
        """From the columns of a real and an imaginary part, or of a level and a phase."""
        if self.headings[first].name == "real":
            parts = self.values(first, "real"), self.values(second, "imag")
            return parts[0] * self._size(first) + 1j * parts[1] * self._size(second)
        return self.amplitude(first) * np.exp(1j * np.radians(self.degrees(second, "phase")))

    def _size(self, column: int) -> float:
        unit = self.unit(column, "field", "a field's part")
        return (unit.size or 1) if unit else 1

    def levels(self) -> list[int]:
        """The columns of levels: those whose words and unit leave least doubt first."""

        def rank(column: int) -> tuple[bool, bool, bool]:
            said, is_chosen = self.headings[column], self.column_map.is_reheaded(column)
            return not is_chosen, bool(said.unknown or said.qualifiers - {"linear"}), not said.scale

        return sorted(sorted(self.all(*LEVELS)), key=rank)

    def check_repeats(self, names: Sequence[str], agrees: Callable[["Columns", int], bool]) -> None:
        """Further columns of these names are accounted for if they say the same again."""
        trial = Columns(self.table.untracked())
        for column in self.all(*names):
            try:
                if agrees(trial, column):
                    self.take(column, "the same again")
            except InputError:
                continue


def _could_be_db(low: float, high: float) -> bool:
    """Linear amplitudes are mostly scaled to 1 at the peak or the edge, to 100, or to a DAC."""
    is_code = low == high == round(high)
    return low >= 0 and 2 < high < 150 and low != 1 and high != 100 and not is_code


def _by_numbers(
    low: float, high: float, named: Scale | None, usual: Scale
) -> tuple[Scale | None, str]:
    """The scale of levels with no unit, and why. ``named`` is what their header suggests."""
    if high <= 0 and (low < 0 or not named):
        return "db", " and never rises above 0"
    if low < 0 and (usual == "db" or named == "power" or low < -1.5 * high):
        return "db", " and goes well below 0"
    if usual != "db":
        return named or usual, ""
    if named:
        return named if high <= 1.5 else None, " and stays between 0 and 1"
    return None if 0 < low < 0.8 * high <= 0.8001 else "db", ""


class TableUpload(Upload):
    """An upload that is read from the columns of one table."""

    choosable: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        """The values of its fields, and all that can be chosen."""
        raise NotImplementedError

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        return import_file(cls, data, name, {}).upload

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        cls.check_choices(choices, name, *cls.choosable)
        columns = Columns(read_table(data, name))
        fields, options = cls.from_columns(columns, choices)
        return cls(
            name=name[-255:], warnings=tuple(columns.column_map.warnings()), **fields
        ), options
