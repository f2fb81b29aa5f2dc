"""A design's values, and the messages about them, in the page's words and units."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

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
    """With a true minus sign before each negative number."""
    return re.sub(r"(?<![\w.-])-(?=\d)", "−", text)
