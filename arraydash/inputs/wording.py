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


class Link(NamedTuple):
    """A field's label in a message, which leads to its control."""

    text: str
    key: str


def describe(design: BaseDesign, chosen: Units | None = None) -> dict[str, str]:
    """Return the value of each field that the design uses, as text, by key."""
    values, display = dict(design), Display.of(design, chosen)
    return {
        key: in_words(field, values[key], display)
        for key, field in display.fields.items()
        if field.applies(values)
    }


def in_words(field: Setting, value: Any, display: Display) -> str:
    """Return a field's value as the page would say it, with its unit."""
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
    """Yield a message's pieces, with labels for its keys and its values in the units shown.

    ``key`` is the field that it is about, and ``labels`` has those of other names, such as metrics.
    """
    for part in parts_of(message):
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
    """Return the design's field or table column of this name, and the key of its control."""
    table = display.fields.get(table_key or "")
    columns = settings(table.model) if table and table.kind == "table" else {}
    if name in columns and (is_column or name not in display.fields):
        return columns[name], str(table_key)
    return display.fields.get(name), name


def _quantity(quantity: Quantity, field: Setting, display: Display) -> str:
    """Return the quantity in the unit shown. One that does not fit its field stays as written."""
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


def column_title(header: str) -> str:
    """Return a CSV file's header as a label, such as "Position (mm)" for position_mm."""
    *words, last = header.replace("_s_per_m", "_S/m").split("_")
    unit = units.find(last) if words else None
    label = " ".join(words if unit else [*words, last])
    label = label if len(label.split(" ")[0]) == 1 else label[:1].upper() + label[1:]
    return f"{label} ({unit.symbol or 'fraction'})" if unit else label


def with_unit(numbers: str, unit: str) -> str:
    """Return the numbers followed by their unit, with true minus signs."""
    gap = "" if unit in ("", "°") else " "
    return typeset(f"{numbers}{gap}{unit}")


def typeset(text: str) -> str:
    """Put a true minus sign before each negative number. A message keeps its parts."""
    if isinstance(text, Message):
        return Message.of(*map(_typeset_part, parts_of(text)))
    return re.sub(r"(?<![\w.-])-(?=\d)", "−", text)


def _typeset_part(part: Part) -> Part:
    if isinstance(part, Quantity):
        return replace(part, text=typeset(str(part)))
    return typeset(part) if isinstance(part, str) else part
