"""A switching sequence from a file: a list of pulses, or a matrix of time slots."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats, Integers
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.tables import Table, read_table
from arraydash.inputs.units import SINE
from arraydash.inputs.upload import Option, Upload

from .slots import read_slots

MAX_ELEMENTS = 128
MAX_PULSES = 2048
SWITCHING_LIMITS_KHZ = (1e-3, 1e6)

_EXPECTED = ("pulse", "ticks", "switch")
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6}
_STATED_RATE = re.compile(
    r"(?:switch|modulat|\bf_?[mp]\b)\D{0,25}(\d{1,9}(?:[.,]\d{1,9})?)[\s,;]*([km]?hz)", re.I
)

_Unit = Literal["period", "s"]


class SequenceFile(Upload):
    """Pulses as a file gave them: in fractions of the period, or in seconds.

    Parameters
    ----------
    element : sequence of int, shape (pulses,)
        Each pulse's element, counted from 1.
    start, duty : sequence of float, shape (pulses,)
        When each pulse begins and how long it lasts, in ``start_unit`` and ``duty_unit``.

    Examples
    --------
    >>> from arraydash.time_modulated import SequenceFile
    >>> SequenceFile(element=(1, 2), start=(0, 0.5), duty=(0.5, 0.5)).elements
    2
    """

    meanings: ClassVar[tuple[str, ...]] = (
        "element",
        *(
            f"{time} ({unit})"
            for time in ("start", "duty", "stop")
            for unit in ("frac", "%", "µs", "ns")
        ),
    )
    takes: ClassVar[str] = "a table of element, start and duty, or a matrix of 0 and 1"

    element: tuple[int, ...] = Field(max_length=MAX_PULSES)
    start: tuple[float, ...] = Field(max_length=MAX_PULSES)
    duty: tuple[float, ...] = Field(max_length=MAX_PULSES)
    start_unit: _Unit = "period"
    duty_unit: _Unit = "period"
    duty_is_stop: bool = False
    """Whether ``duty`` holds the instants at which the pulses end."""
    switching_khz: float | None = Field(
        None, ge=SWITCHING_LIMITS_KHZ[0], le=SWITCHING_LIMITS_KHZ[1]
    )
    """If the file states it, its times are read at this frequency, not at the design's."""
    layout: Literal["rows", "columns"] | None = None
    """Whether the elements are the rows or the columns, if the file is a matrix."""
    slots: int = 0
    guesses: tuple[str, ...] = Field((), max_length=5)
    """The warnings of a stored design from before they were all kept in ``warnings``."""

    @model_validator(mode="after")
    def _is_a_sequence(self) -> Self:
        if not len(self.element) == len(self.start) == len(self.duty) > 0:
            raise InputError("a sequence needs a pulse or more, each with element, start and duty.")
        for row, pulse in enumerate(zip(self.element, self.start, self.duty, strict=True), 1):
            if not 1 <= pulse[0] <= MAX_ELEMENTS:
                raise InputError(f"row {row}: elements count from 1 to {MAX_ELEMENTS}.")
            if max(map(abs, pulse[1:])) > 1e6:
                raise InputError(f"row {row}: its times lie far outside any period.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        cls.check_choices(choices, name, "layout")
        columns = Columns(read_table(data, name))
        times = columns.by_term("start", "duty", "stop", also=_EXPECTED)
        matrix = None if times else read_slots(columns, choices)
        fields = matrix or _read_pulses(columns, times)
        if len(fields["element"]) > MAX_PULSES:
            raise InputError(f"{name} has over {MAX_PULSES} pulses.")
        warnings = tuple(columns.guesses.warnings)
        return cls(name=name[-255:], warnings=warnings, **fields), columns.guesses.options

    @property
    def elements(self) -> int:
        return max(self.element)

    @property
    def has_times(self) -> bool:
        return "s" in (self.start_unit, self.duty_unit)

    def pulses(self, switching_khz: float) -> tuple[Integers, Floats, Floats]:
        """Return each pulse's element (from 1), and its start and duty as fractions of
        the period.
        """
        scale = {"period": 1, "s": 1e3 * (self.switching_khz or switching_khz)}
        start = np.array(self.start) * scale[self.start_unit]
        duty = np.array(self.duty) * scale[self.duty_unit]
        if self.duty_is_stop:
            duty = (duty - start).round(12)
            duty = np.where(duty < 0, duty + 1, duty)
        return np.array(self.element), start.round(12), duty.round(12)

    def facts(self) -> list[str]:
        lines = [f"{len(self.element)} pulses on {self.elements} elements"]
        if self.layout:
            lines.append(f"A matrix of {self.slots} time slots")
        if self.has_times:
            rate = f"{self.switching_khz:g} kHz, as the file says" if self.switching_khz else ""
            lines.append(f"Times, read at {rate or 'the modulation frequency'}")
        return lines

    def doubts(self) -> list[str]:
        return [*self.guesses, *self.warnings]

    def preview(self) -> plots.Figure | None:
        if self.has_times and not self.switching_khz:
            return None
        element, start, duty = self.pulses(1)
        trace = plots.bars(duty, element, self.name, base=start, orientation="h", width=0.7)
        return plots.figure([trace], plots.axis("Time (periods)"), plots.axis("Element"))


def _locate(columns: Columns, times: dict[str, int]) -> tuple[int | None, dict[str, int]]:
    """Return the column of elements, if any, and those of times: as headed, or else by position."""
    table = columns.table
    named = [
        column
        for column, said in enumerate(columns.headings)
        if said.name in ("element", "port", "count") or said.mentions("switch")
    ]
    element = next((at for at in named if columns.is_free(at) and at not in times.values()), None)
    if not table.headers:
        free = [column for column in range(columns.width) if columns.is_free(column)]
        if len(free) not in (2, 3):
            raise InputError(
                f"{table.name} is neither a matrix of 0 and 1 nor three columns: element, start, "
                "duty."
            )
        times = times or {"start": free[-2], "duty": free[-1]}
        element = free[0] if element is None and len(free) == 3 else element
    elif element is None and 0 not in times.values() and columns.is_free(0):
        raise table.lacks("element")
    return element, times


def _read_pulses(columns: Columns, headed: dict[str, int]) -> dict[str, Any]:
    """Read a row for each pulse. ``headed`` holds the columns headed start, duty or stop."""
    table, (element, times) = columns.table, _locate(columns, headed)
    length = "stop" if "stop" in times and "duty" not in times else "duty"
    for term in ("start", length):
        if term not in times:
            raise table.lacks(term)
        # "Off period" is a length of time, not the instant at which a pulse stops.
        columns.expect(times[term], term, *_EXPECTED, *([] if term == "stop" else ["period"]))
        columns.take(times[term], term)
    period = columns.by_term("period", also=["ticks"]).get("period")
    start, start_unit = _times(columns, times["start"], "start", period)
    duty, duty_unit = _times(columns, times[length], length, period)
    said = columns.headings[times[length]]
    is_duty = not table.headers or said.mentions("duty cycle")
    is_per_cent = bool(said.unit and said.unit.symbol == "%")
    is_too_long = duty.max() > (2 if length == "stop" else 1)
    if duty_unit is None and (is_too_long or (start_unit == "s" and not is_duty)):
        # Only a duty is commonly in per cent, and one duty above 1 among many is a slip.
        if not (is_duty and duty.max() <= 100 and np.median(duty[duty > 0]) > 1):
            raise _needs_unit(table, duty)
        duty, is_per_cent = duty / 100, True
        columns.column_map.warn(times[length], "has no unit, and is taken as per cent.")
    if start_unit is None and start.any():
        if is_per_cent and np.abs(start).max() > 1:
            start = start / 100
            columns.column_map.warn(times["start"], "has no unit, and is taken as per cent.")
        elif duty_unit == "s" or np.abs(start).max() > 1:
            raise _needs_unit(table, start)
    return {
        "element": range(1, start.size + 1) if element is None else _elements(columns, element),
        "start": start.tolist(),
        "duty": duty.tolist(),
        "start_unit": start_unit or "period",
        "duty_unit": duty_unit or "period",
        "duty_is_stop": length == "stop",
        "switching_khz": _stated_khz(columns),
    }


def _needs_unit(table: Table, times: Floats) -> InputError:
    row = np.abs(times).argmax()
    fault = "is more than a period" if abs(times[row]) > 1 else "could be a time or a fraction"
    return InputError(
        f"{table.name}, line {table.lines[row]}: {times[row]:g} {fault}. "
        "Name the unit in the header: frac, %, ms, us or ns."
    )


def _elements(columns: Columns, column: int) -> list[int]:
    columns.expect(column, "switch")
    if labelled := columns.label_numbers(column):  # such as SW1
        columns.take(column, "element")
    numbers = np.array(labelled) if labelled else columns.values(column, "element")
    wrong = np.flatnonzero((numbers < 1) | (numbers > MAX_ELEMENTS) | (numbers % 1 != 0))
    if wrong.size:
        raise InputError(
            f"{columns.name}, line {columns.table.lines[wrong[0]]} (row {wrong[0] + 1}): there is "
            f"no element {numbers[wrong[0]]:g}. Elements count from 1 to {MAX_ELEMENTS}."
        )
    return numbers.astype(int).tolist()


def _times(
    columns: Columns, column: int, called: str, period: int | None
) -> tuple[Floats, _Unit | None]:
    """Return a column in periods or in seconds, and which. That is None if it names no unit.

    ``period`` is the column that gives the ticks in a period, if there is one.
    """
    if columns.headings[column].mentions("ticks"):
        if period is None:
            raise columns.table.lacks("period_ticks")
        ticks = columns.values(column, f"{called}, ticks")
        return ticks / columns.values(period, "period, ticks").clip(1), "period"
    unit = columns.stated_unit(column)
    if unit is None:
        return columns.values(column, called), None
    values = columns.values(column, f"{called}, {unit.symbol or 'of the period'}")
    sizes = {"ratio": 1, "angle": 1 / 360, "time": 1e-6 if unit.size else 1}
    if unit.dimension not in sizes or unit.symbol in ("1/B", SINE):
        header = columns.table.header(column)[:40]
        raise InputError(f"{columns.name}: {header} is in no unit of time.")
    is_time = unit.dimension == "time" and unit.size
    return values * ((unit.size or 1) * sizes[unit.dimension]), "s" if is_time else "period"


def _stated_khz(columns: Columns) -> float | None:
    """Return the modulation frequency that a column or the title states, or None."""
    found = columns.by_term("carrier", "switching", "frequency", "period", also=["period"])
    found.pop("carrier", None)
    for column in found.values():
        unit = columns.headings[column].unit
        if unit and unit.size and unit.dimension in ("frequency", "time"):
            columns.take(column, f"switching {unit.dimension}, {unit.symbol}")
            value = float(columns.table.values[0, column]) * unit.size
            if not value > 0:
                header = columns.table.header(column)[:40]
                raise InputError(f"{columns.name}: {header} must be above 0.")
            return float(f"{value * 1e6 if unit.dimension == 'frequency' else 1e3 / value:.14g}")
    stated = _STATED_RATE.search(" ".join(columns.table.caption))
    return float(stated[1].replace(",", ".")) * _HERTZ[stated[2].lower()] / 1e3 if stated else None
