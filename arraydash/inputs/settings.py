"""A design's field, stated once: controls, messages and the docs all come from here."""

import inspect
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, Field

from .upload import Upload

Kind = Literal["integer", "number", "switch", "choice", "list", "table", "file"]
Wanted = bool | str | tuple[str, ...] | None
"""A value, or one of several. True is "set", False is "empty or 0", and None is "empty"."""
Condition = Mapping[str, Wanted]
"""A condition holds when every one of its keys has the wanted value."""


@dataclass(frozen=True)
class Setting:
    """All that is known of a field. The last five attributes come from its annotation."""

    label: str
    help: str
    unit: str = ""
    group: str = ""
    limits: tuple[float, float] | None = None
    slider: tuple[float, float, float] | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    when: Sequence[Condition] = ()
    blank: str = "off"
    shown_in: str = ""
    view: bool = False
    key: str = ""
    kind: Kind = "number"
    optional: bool = False
    default: Any = None
    model: Any = None
    """The class of a table's rows, of a file's data, or of a list's entries."""

    @property
    def numeric(self) -> bool:
        """Return whether the field is one number."""
        return self.kind in ("integer", "number")

    @property
    def title(self) -> str:
        """Return the label with its unit, for an axis or a column."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def applies(self, values: Mapping[str, Any]) -> bool:
        """Return whether a design with these values uses this field."""
        return holds(self.when, values)


def holds(when: Sequence[Condition], values: Mapping[str, Any]) -> bool:
    """Return whether any of the conditions holds, or there is none."""

    def matches(value: Any, wanted: Wanted) -> bool:
        if isinstance(wanted, bool):
            return bool(value) == wanted
        return value in wanted if isinstance(wanted, tuple) else value == wanted

    return not when or any(all(matches(values[k], v) for k, v in c.items()) for c in when)


def setting(
    default: Any,
    label: str,
    help: str,
    *,
    unit: str = "",
    group: str = "",
    limits: tuple[float, float] | None = None,
    slider: tuple[float, float, float] | None = None,
    choices: Mapping[str, str] | None = None,
    when: Condition | Sequence[Condition] = (),
    blank: str = "off",
    max_length: int | None = None,
    shown_in: str = "",
    view: bool = False,
) -> Any:
    """Declare a field of a design, or a column of one of its tables.

    Parameters
    ----------
    default
        ``...`` for a column that must be given. An optional field defaults to None, since
        TOML can only say None by leaving the key out.
    unit
        The unit of the stored number, from `units`. Text in a like unit is converted to it.
    limits
        The least and the greatest value allowed; for a list, of each entry.
    slider
        The slider's start, stop and step. The box beside it takes anything within the limits.
    choices
        The label of each value of a ``Literal``.
    when
        The field is in use, and its control shown, while any of these conditions holds.
    blank
        What an empty optional field means.
    max_length
        The most entries of a list, or rows of a table.
    shown_in
        The unit on the page, where engineers think in another than the stored one.
    view
        Whether it only changes what is drawn or listed, so that no search is repeated for it.
    """
    conditions = (when,) if isinstance(when, Mapping) else tuple(when)
    stated = Setting(
        label, help, unit, group, limits, slider, choices or {}, conditions, blank, shown_in, view
    )
    extra: Any = {"setting": stated}
    return Field(
        default, title=label, description=help, max_length=max_length, json_schema_extra=extra
    )


@cache
def settings(model: type[BaseModel]) -> dict[str, Setting]:
    """Return the fields of a design or a row by their keys, in order."""
    found = {}
    for key, info in model.model_fields.items():
        extra: Any = info.json_schema_extra
        annotation, optional = _without_none(info.annotation)
        kind, inner = _kind(annotation)
        default = None if info.is_required() else info.default
        found[key] = replace(
            extra["setting"], key=key, kind=kind, optional=optional, default=default, model=inner
        )
    return found


def with_parameters(docstring: str, fields: Iterable[Setting]) -> str:
    """Return a class's docstring with a section on its keys, placed before any example."""
    lines = ["Parameters", "----------"]
    for each in fields:
        limits = "{:.10g} to {:.10g}".format(*each.limits) if each.limits else ""
        allowed = [each.kind, *map(repr, each.choices), f"{limits} {each.unit}".strip()]
        if each.default is not None and each.kind != "table":
            allowed.append(f"default {each.default!r}")
        lines.append(f"{each.key} : {', '.join(filter(None, allowed))}")
        lines += textwrap.wrap(each.help, 96, initial_indent="    ", subsequent_indent="    ")
    head, title, examples = inspect.cleandoc(docstring).partition("Examples\n--------")
    return "\n".join([head.rstrip(), "", *lines, "", title + examples]).rstrip()


def _without_none(annotation: Any) -> tuple[Any, bool]:
    if get_origin(annotation) not in (Union, UnionType):
        return annotation, False
    (inner,) = (member for member in get_args(annotation) if member is not NoneType)
    return inner, True


def _kind(annotation: Any) -> tuple[Kind, Any]:
    if get_origin(annotation) is Literal:
        return "choice", None
    if get_origin(annotation) is tuple:
        entry = get_args(annotation)[0]
        return ("table", entry) if issubclass(entry, BaseModel) else ("list", entry)
    if issubclass(annotation, Upload):
        return "file", annotation
    scalars: dict[type, Kind] = {bool: "switch", int: "integer", float: "number"}
    return scalars[annotation], None
