"""A design's values, and the messages about them, in the page's words and units."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..message import Key, Message, Part, Quantity, parts_of
from . import units
from .design import BaseDesign
from .display import Display, Units
from .settings import Setting, settings

_NUMBER = r"[-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_WORD = re.compile(r"(?<![\w./'-])[a-z][a-z\d_]*(?![\w'-]|\.\w)")
_VALUE = re.compile(rf" = ({_NUMBER})(?![\w]|\.\d|, [-−\d])")
_LIMITS = re.compile(rf": must be from ({_NUMBER}) to ({_NUMBER})")
_CHOICE = re.compile(r""" = ['"]?([\w-]+)['"]?""")


class Link(NamedTuple):
    """A field's label in a message, which leads to its control."""

    text: str
    key: str


def describe(design: BaseDesign, chosen: Units | None = None) -> dict[str, str]:
    """The value of each field that the design uses, by key."""
    values, display = dict(design), Display.of(design, chosen)
    return {
        key: in_words(field, values[key], display)
        for key, field in display.fields.items()
        if field.applies(values)
    }


def in_words(field: Setting, value: Any, display: Display) -> str:
    if value is None or value == ():
        return field.blank
    if field.kind == "switch":
        return "yes" if value else "no"
    if field.kind == "choice":
        return field.choices.get(value, value)
    if field.kind == "file":
        return value.name
    if field.kind == "table":
        columns = settings(field.model).values()
        return "\n".join(
            ", ".join(f"{c.label} {in_words(c, getattr(row, c.key), display)}" for c in columns)
            for row in value
        )
    entries = value if field.kind == "list" else [value]
    numbers = ", ".join(f"{display.number(field, entry):.10g}" for entry in entries)
    return with_unit(numbers, display.unit(field))


def labelled(
    message: str, display: Display, key: str | None = None, labels: Mapping[str, str] | None = None
) -> Iterator[str | Link]:
    """A message with labels for its keys, and their values in the units shown.

    ``key`` is the field that it is about, and ``labels`` has those of other names, such as metrics.
    """
    if not isinstance(message, Message):
        yield from _searched(message, display, key, labels)
        return
    for part in message.parts:
        if isinstance(part, Key):
            field, control = _field(part.name, part.table or key, display, bool(part.table))
            yield Link(field.label, control) if field else (labels or {}).get(part.name, part.name)
        elif isinstance(part, Quantity):
            field, _ = _field(part.key, part.table or key, display, bool(part.table))
            yield _quantity(part, field, display) if field else str(part)
        else:
            yield part


def _field(
    name: str, table_key: str | None, display: Display, is_column: bool
) -> tuple[Setting | None, str]:
    """A design's field, or else a column of the table; and the key of the control that has it."""
    table = display.fields.get(table_key or "")
    columns = settings(table.model) if table and table.kind == "table" else {}
    if name in columns and (is_column or name not in display.fields):
        return columns[name], str(table_key)
    return display.fields.get(name), name


def _quantity(quantity: Quantity, field: Setting, display: Display) -> str:
    """In the unit shown. A value that does not fit its field stays as the user wrote it."""
    value = quantity.value
    entries = value if isinstance(value, list | tuple) else [value]
    if value is None or field.kind == "switch" or (isinstance(value, str) and field.choices):
        return in_words(field, value, display)
    is_numbers = all(type(each) is not bool and isinstance(each, int | float) for each in entries)
    if not is_numbers or not (field.numeric or field.kind == "list") or not entries:
        return str(quantity)
    if field.unit == units.SINE and max(map(abs, entries)) > 1:
        return str(quantity)  # it is no angle
    numbers = ", ".join(f"{display.number(field, each):.10g}" for each in entries)
    if quantity.stop is not None:
        numbers += f" to {display.number(field, quantity.stop):.10g}"
    return with_unit(numbers, display.unit(field))


def _searched(
    message: str, display: Display, key: str | None, labels: Mapping[str, str] | None
) -> Iterator[str | Link]:
    table = display.fields.get(key or "")
    columns = settings(table.model) if table and table.kind == "table" else {}
    done = 0
    for word in _WORD.finditer(message):
        name, rest = word[0], message[word.end() :]
        field = display.fields.get(name)
        if name in columns and (field is None or re.search(r"row \d+, $", message[: word.start()])):
            field = columns[name]
        # A key such as elements is also a plain word.
        is_key = "_" in name or rest.startswith(" = ") or (name == key and word.start() == 0)
        if word.start() < done or not is_key or not (field or name in (labels or {})):
            continue
        yield message[done : word.start()]
        done = word.end()
        if field:
            yield Link(field.label, str(key) if field is columns.get(name) else name)
            value, length = _value(field, rest, display)
            done += length
            yield value
        elif labels:
            yield labels[name]
    yield message[done:]


def column_title(header: str) -> str:
    """A CSV file's header as a label: Position (mm) for position_mm."""
    *words, last = header.replace("_s_per_m", "_S/m").split("_")
    unit = units.find(last) if words else None
    label = " ".join(words if unit else [*words, last])
    label = label if len(label.split(" ")[0]) == 1 else label[:1].upper() + label[1:]
    return f"{label} ({unit.symbol or 'fraction'})" if unit else label


def _value(field: Setting, rest: str, display: Display) -> tuple[str, int]:
    """What follows a key, as in " = 9: must be from 1 to 4 λ", reworded; and its length before."""
    if (choice := _CHOICE.match(rest)) and choice[1] in field.choices:
        return f" = {field.choices[choice[1]]}", choice.end()
    if not (found := _VALUE.match(rest)):
        return "", 0

    def shown(text: str) -> str:
        return f"{display.number(field, float(text.replace('−', '-'))):.10g}"

    def past_unit(end: int) -> int:
        own = with_unit("", field.unit)
        return end + len(own) if rest.startswith(own, end) else end

    unit, end = display.unit(field), past_unit(found.end())
    if unit == field.unit and not unit:
        return "", 0
    if field.unit == units.SINE and abs(float(found[1].replace("−", "-"))) > 1:
        return "", 0  # it is no angle
    text = f" = {with_unit(shown(found[1]), unit)}"
    if limits := _LIMITS.match(rest, end):
        text += f": must be from {with_unit(f'{shown(limits[1])} to {shown(limits[2])}', unit)}"
        end = past_unit(limits.end())
    return text, end


def with_unit(numbers: str, unit: str) -> str:
    gap = "" if unit in ("", "°") else " "
    return typeset(f"{numbers}{gap}{unit}")


def typeset(text: str) -> str:
    """With a true minus sign before each negative number. A message keeps its parts."""
    if isinstance(text, Message):
        return Message.of(*map(_typeset_part, parts_of(text)))
    return re.sub(r"(?<![\w.-])-(?=\d)", "−", text)


def _typeset_part(part: Part) -> Part:
    if isinstance(part, Quantity):
        return replace(part, text=typeset(str(part)))
    return typeset(part) if isinstance(part, str) else part
