"""A switching sequence from a file: a list of pulses, or a matrix of time slots."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats, Integers
from arraydash.errors import InputError, shown
from arraydash.inputs.columns import Columns
from arraydash.inputs.header_parser import heading
from arraydash.inputs.tables import Table, read_table
from arraydash.inputs.upload import Option, Upload, import_file

from .slots import LAYOUTS, read_slots

MAX_ELEMENTS = 128
MAX_PULSES = 2048
SWITCHING_LIMITS_KHZ = (1e-3, 1e6)

_ELEMENT = ("element", "elem", "antenna", "channel", "port", "switch", "n")
_START = ("start", "t on", "switch on", "delay", "begin", "rise", "rising", "on")
_DUTY = ("duty", "width", "duration", "length", "pulse width", "pulse duration", "on time", "tau")
_STOP = ("stop", "end", "t off", "switch off", "fall", "falling", "off")
_PLAIN_WORDS = "pulse edge instant cent tick ticks"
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
        Counted from 1.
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
    """Of a matrix: what the elements are."""
    slots: int = 0
    guesses: tuple[str, ...] = Field((), max_length=5)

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
    def read(cls, data: bytes, name: str) -> Self:
        return import_file(cls, data, name, {}).upload

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        layout = choices.get("layout")
        if set(choices) - {"layout"} or layout not in (None, *LAYOUTS):
            raise InputError(
                f'{name}: the one choice is layout = "rows" or "columns", not {shown(choices)}.'
            )
        table = read_table(data, name)
        is_list = table.untracked().find(*_START, *_DUTY, *_STOP) is not None
        fields = (None if is_list else read_slots(table, layout)) or _read_pulses(table)
        if len(fields["element"]) > MAX_PULSES:
            raise InputError(f"{name} has over {MAX_PULSES} pulses.")
        file = cls(name=name[-255:], **fields)
        option = Option("layout", "Elements are", "choice", file.layout, LAYOUTS)
        return file, [option] if file.layout else []

    @property
    def elements(self) -> int:
        return max(self.element)

    @property
    def has_times(self) -> bool:
        return "s" in (self.start_unit, self.duty_unit)

    def pulses(self, switching_khz: float) -> tuple[Integers, Floats, Floats]:
        """Each pulse's element, from 1, and its start and duty as fractions of the period."""
        scale = {"period": 1, "s": 1e3 * (self.switching_khz or switching_khz)}
        start = np.array(self.start) * scale[self.start_unit]
        duty = np.array(self.duty) * scale[self.duty_unit]
        if self.duty_is_stop:
            duty = (duty - start).round(12)
            duty += duty < 0
        return np.array(self.element), start.round(12), duty.round(12)

    def facts(self) -> list[str]:
        lines = [f"{len(self.element)} pulses on {self.elements} elements"]
        if self.layout:
            lines.append(f"A matrix of {self.slots} time slots")
        if self.has_times:
            rate = f"{self.switching_khz:g} kHz, as the file says" if self.switching_khz else ""
            lines.append(f"Times, read at {rate or 'the switching frequency'}")
        return lines

    def doubts(self) -> list[str]:
        return [*self.guesses, *self.warnings]

    def preview(self) -> plots.Figure | None:
        if self.has_times and not self.switching_khz:
            return None
        element, start, duty = self.pulses(1)
        trace = plots.bars(duty, element, self.name, base=start, orientation="h", width=0.7)
        return plots.figure([trace], plots.axis("Time (periods)"), plots.axis("Element"))


def _read_pulses(table: Table) -> dict[str, Any]:
    numbered = table.values.shape[1] > 2 or table.find(*_ELEMENT) is not None
    if not table.headers and table.values.shape[1] > 3:
        raise InputError(
            f"{table.name} is neither a matrix of 0 and 1 nor three columns: element, start, duty."
        )
    is_stop = table.find(*_DUTY) is None and table.find(*_STOP) is not None
    start, start_unit = _times(table, _START, int(numbered))
    duty, duty_unit = _times(table, _STOP if is_stop else _DUTY, int(numbered) + 1)
    if table.headers and table.find(*_START) == table.find(*_DUTY):
        raise InputError(f"{table.name} needs a column start beside the pulses' lengths.")
    is_duty = not table.headers or table.find("duty") is not None
    guesses = []
    if duty_unit is None and (duty.max() > 1 + is_stop or (start_unit == "s" and not is_duty)):
        # Only a duty is commonly in per cent, and one duty above 1 among many is a slip.
        if not (is_duty and duty.max() <= 100 and np.median(duty[duty > 0]) > 1):
            raise _needs_unit(table, duty)
        duty, guesses = duty / 100, ["Duties with no unit are taken as per cent."]
    is_per_cent = bool(guesses) or table.says(table.find(*_DUTY), "%", "percent", "pct", "cent")
    if start_unit is None and start.any():
        if is_per_cent and np.abs(start).max() > 1:
            start, guesses = start / 100, ["Times with no unit are taken as per cent."]
        elif duty_unit == "s" or np.abs(start).max() > 1:
            raise _needs_unit(table, start)
    return {
        "element": _elements(table) if numbered else list(range(1, start.size + 1)),
        "start": start.tolist(),
        "duty": duty.tolist(),
        "start_unit": start_unit or "period",
        "duty_unit": duty_unit or "period",
        "duty_is_stop": is_stop,
        "switching_khz": _stated_khz(table),
        "guesses": guesses,
    }


def _needs_unit(table: Table, times: Floats) -> InputError:
    row = np.abs(times).argmax()
    doubt = "is more than a period" if abs(times[row]) > 1 else "could be a time or a fraction"
    return InputError(
        f"{table.name}, line {table.lines[row]}: {times[row]:g} {doubt}. "
        "Name the unit in the header: frac, %, ms, us or ns."
    )


def _elements(table: Table) -> list[int]:
    index = table.find(*_ELEMENT, position=0)
    labelled = [] if index is None else Columns(table).label_numbers(index)  # such as SW1
    numbers = np.array(labelled) if labelled else table.column(*_ELEMENT, position=0)
    wrong = np.flatnonzero((numbers < 1) | (numbers > MAX_ELEMENTS) | (numbers % 1 != 0))
    if wrong.size:
        raise InputError(
            f"{table.name}, line {table.lines[wrong[0]]} (row {wrong[0] + 1}): there is no element "
            f"{numbers[wrong[0]]:g}. Elements count from 1 to {MAX_ELEMENTS}."
        )
    return numbers.astype(int).tolist()


def _times(table: Table, names: tuple[str, ...], position: int) -> tuple[Floats, _Unit | None]:
    """A column in periods or in seconds, and which; None if its header names no unit."""
    index = table.find(*names)
    known = _PLAIN_WORDS + " period" * table.says(index, "of")  # but an off period is no instant
    values = table.column(*names, position=position, known=known).clip(-1e15, 1e15)
    if table.says(index, "tick", "ticks"):
        return values / table.column("period_ticks").clip(1, None), "period"
    unit = None if index is None else heading(table.header(index).replace("per cent", "%")).unit
    if index is None or unit is None:
        return values, None
    table.column_map.taken[index] = f"{names[0]}, {unit.symbol or 'of the period'}"
    sizes = {"ratio": 1, "angle": 1 / 360, "time": 1e-6 if unit.size else 1}
    if unit.dimension not in sizes or unit.symbol == "1/B":
        raise InputError(f"{table.name}: {table.header(index)[:40]} is in no unit of time.")
    is_time = unit.dimension == "time" and unit.size
    return values * ((unit.size or 1) * sizes[unit.dimension]), "s" if is_time else "period"


def _stated_khz(table: Table) -> float | None:
    """The switching frequency, from a column of it or of the period, or from the title."""
    rates = table.find("switching", "modulation", "fm", "f m", "frequency", "freq")
    for index, dimension in ((rates, "frequency"), (table.find("period"), "time")):
        unit = None if index is None else heading(table.header(index)).unit
        if index is not None and unit and unit.size and unit.dimension == dimension:
            value = float(table.values[0, index]) * unit.size
            if not value > 0:
                raise InputError(f"{table.name}: {table.header(index)[:40]} must be above 0.")
            return float(f"{value * 1e6 if dimension == 'frequency' else 1e3 / value:.14g}")
    stated = _STATED_RATE.search(" ".join(table.caption))
    return float(stated[1].replace(",", ".")) * _HERTZ[stated[2].lower()] / 1e3 if stated else None
