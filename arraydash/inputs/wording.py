"""A design's values in words, for the report and the comparison of results."""

import re
from typing import Any

from .design import BaseDesign
from .settings import Setting, settings


def describe(design: BaseDesign) -> dict[str, str]:
    """The value of each field that the design uses, by key."""
    values = dict(design)
    fields = settings(type(design)).values()
    return {
        field.key: in_words(field, values[field.key]) for field in fields if field.applies(values)
    }


def in_words(field: Setting, value: Any) -> str:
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
            ", ".join(f"{c.label} {in_words(c, getattr(row, c.key))}" for c in columns)
            for row in value
        )
    numbers = ", ".join(f"{v:.10g}" for v in (value if field.kind == "list" else [value]))
    return with_unit(numbers, field.unit)


def with_unit(numbers: str, unit: str) -> str:
    gap = "" if unit in ("", "°") else " "
    return typeset(f"{numbers}{gap}{unit}")


def typeset(text: str) -> str:
    """With a true minus sign before each negative number."""
    return re.sub(r"(?<![\w.-])-(?=\d)", "−", text)
