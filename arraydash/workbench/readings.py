"""What the boxes and sliders show: each of a design's values, in the unit that the user chose."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..inputs.display import SWITCHES, Display
from ..inputs.settings import Setting, settings
from ..inputs.wording import with_unit
from ..results.problem import Knob
from .messages import Values

SliderRange = tuple[float, float, float]
"""Start, stop and step."""

# The script has the same pattern, to tell whether what was typed is a bare number.
_ENDS_IN_A_UNIT = re.compile(r'(?:[^\W\d_]|[°%"″]|[λf][0₀])[\s.,;\]\u200b-\u200f\ufeff]*$')
_SWITCHED_UNITS = tuple(unit for units in SWITCHES.values() for unit in units)
_SUMMARISED_KEYS = 4


def numbers(display: Display, values: Values) -> Values:
    """Return the values, with each text that can be read as its number in the stored unit."""
    read = dict(values)
    for key in values.keys() & display.fields.keys():
        with suppress(InputError):
            read[key] = display.read(display.fields[key], values[key])
    return read


def shown_number(display: Display, field: Setting, value: Any) -> Any:
    """Return a value's number, or its list of numbers, in the unit shown; None if it has none."""
    with suppress(InputError, TypeError):
        stored = display.read(field, value)
        if isinstance(stored, list | tuple):
            return [display.number(field, entry) for entry in stored]
        return None if stored is None else display.number(field, stored)
    return None


def box_text(display: Display, field: Setting, value: Any) -> str:
    """Return a value's text for its box. What the user typed is kept wherever it is still true.

    A number or a bare text is in the stored unit, and is converted if another unit is shown. Text
    with a unit of its own stays, unless that unit is one that the page's switches choose.
    """
    if value is None:
        return ""
    unit, read = display.unit(field), shown_number(display, field, value)
    text = value if isinstance(value, str) else _joined(value)
    if unit and text.endswith(f" {unit}"):
        return text.removesuffix(f" {unit}")
    if isinstance(value, str) and ends_in_a_unit(text):
        return _joined(read) if text.endswith(_SWITCHED_UNITS) and read is not None else text
    if unit == field.unit:
        return text
    return f"{text} {field.unit}" if read is None else _joined(read)


def ends_in_a_unit(text: str) -> bool:
    """Say whether a box's text has a unit of its own."""
    return _ENDS_IN_A_UNIT.search(text) is not None


def in_unit(text: str, unit: str) -> str:
    """Return a box's text with the unit added, if the text is a bare number."""
    is_bare = text.strip() and not ends_in_a_unit(text)
    return f"{text.strip()} {unit}" if is_bare else text


def as_typed(display: Display, field: Setting, text: str) -> str:
    """Return a box's text so that it can be read by itself: a bare number is in the unit shown."""
    unit = display.unit(field)
    return text if unit == field.unit else in_unit(text, unit)


def slider_props(
    display: Display, field: Setting, value: Any, stated: SliderRange
) -> dict[str, float]:
    """Return a slider's min, max, step and value, in the unit shown.

    A range that does not hold the value grows to hold it, so that a step is only ever a step.
    """
    start, stop, step = map(float, display.slider(field, stated))
    lowest, highest = shown_limits(display, field)
    number = shown_number(display, field, value)
    if not isinstance(number, int | float) or not math.isfinite(number):
        number = start
    at = min(max(number, lowest), highest)
    room = max(stop - start, abs(at)) / 2
    if at < start:
        start -= step * math.floor((start - max(at - room, lowest)) / step)
    if at > stop:
        stop = min(at + room, highest)
    return {"min": float(f"{start:.10g}"), "max": stop, "step": step, "value": at}


def shown_limits(display: Display, field: Setting) -> tuple[float, float]:
    """Return a field's lowest and highest values, in the unit shown."""
    if not field.limits:
        return -math.inf, math.inf
    return display.number(field, field.limits[0]), display.number(field, field.limits[1])


def knob_setting(knob: Knob) -> Setting:
    """Return a knob as a field, so that it is converted and read like any other."""
    return Setting(knob.label, "", knob.unit)


def also_changed(
    display: Display,
    values: Values,
    earlier_display: Display,
    earlier: Values,
    edited: Sequence[str],
) -> Iterator[tuple[Setting, str]]:
    """Yield each field in use that was not edited, yet reads otherwise than before, and how.

    Either its dependent default has changed it, or its unit has changed in size: a length that is
    stored in λ and shown in mm, after a new frequency.
    """
    stored = numbers(display, values)
    for key, field in display.fields.items():
        if key in edited or key not in values or not field.applies(stored):
            continue
        is_stored_number = (
            isinstance(values[key], int | float) and display.unit(field) == field.unit
        )
        if is_stored_number and values[key] == earlier[key]:
            continue
        if field.numeric:
            old = shown_number(earlier_display, field, earlier[key])
            new = shown_number(display, field, values[key])
            if old != new:
                change = f"{_short(old, field)} → {_short(new, field)}"
                yield field, with_unit(change, "" if new is None else display.unit(field))
        elif _contents(display, field, values[key]) != _contents(
            earlier_display, field, earlier[key]
        ):
            yield field, ""


def summary(display: Display, values: Values, own: Sequence[str]) -> str:
    """Return the user's last few settings in words, to describe a saved design."""
    words = []
    for key in own[-_SUMMARISED_KEYS:]:
        field, value = display.fields.get(key), values.get(key)
        if field is None or value is None:
            continue
        if field.kind == "choice":
            words.append(field.choices.get(str(value), ""))
        elif field.kind == "file" and isinstance(value, dict):
            words.append(str(value.get("name", "")))
        elif field.numeric and (number := shown_number(display, field, value)) is not None:
            words.append(f"{field.label} {with_unit(_joined(number), display.unit(field))}")
    return ", ".join(filter(None, words))


def rows_of(value: Any) -> list[Values]:
    """Return a table's rows from a value that has not been checked."""
    return [row for row in value if isinstance(row, dict)] if isinstance(value, list) else []


def _contents(display: Display, field: Setting, value: Any) -> Any:
    if field.kind == "list":
        return shown_number(display, field, value)
    if field.kind != "table":
        return value
    columns = settings(field.model).values()
    return [
        [_contents_of_cell(display, column, row.get(column.key)) for column in columns]
        for row in rows_of(value)
    ]


def _contents_of_cell(display: Display, column: Setting, value: Any) -> Any:
    return shown_number(display, column, value) if column.numeric else value


def _short(number: Any, field: Setting) -> str:
    return f"{number:.5g}" if isinstance(number, int | float) else field.blank


def _joined(value: Any) -> str:
    entries = value if isinstance(value, list | tuple) else [value]
    return ", ".join(str(entry).removesuffix(".0") for entry in entries)
