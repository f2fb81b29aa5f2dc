"""A design's values, with every typed quantity turned into a number in its field's own unit."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, shown
from ..message import Key, Message, Part
from . import quantities
from .settings import Setting, settings


@dataclass(frozen=True)
class Typed:
    """A design's values as they were given, which may be text with units.

    ``unit_size`` sizes a unit such as λ. A ``wary`` reading refuses 9,4 in a list as ambiguous.
    """

    fields: Mapping[str, Setting]
    values: Mapping[str, Any]
    unit_size: Callable[[str, Callable[[str], float]], float]
    wary: bool = False

    def numbers(self) -> dict[str, Any]:
        """Return the values with each quantity as a number. Anything else is left as it is."""
        return {
            key: self._read(self.fields[key], value, key, Key(key)) if key in self.fields else value
            for key, value in self.values.items()
        }

    def read(self, field: Setting, value: Any) -> Any:
        """Convert one value for a field or a column. The design's own values size λ and f₀."""
        return self._read(field, value, field.key, Key(field.key) if field.key else field.label)

    def size_of(self, unit: str) -> float:
        """Return the size in mm, GHz or µs that this design gives to a unit such as λ."""
        return self._size_of(None)(unit)

    def _read(self, field: Setting, value: Any, key: str, where: Part) -> Any:
        if field.kind == "table" and isinstance(value, list | tuple):
            return [self._row(field, row, number) for number, row in enumerate(value, 1)]
        try:
            if field.kind == "list" and isinstance(value, str):
                value = quantities.entries(value, wary=self.wary and field.model is not int)
            if field.kind == "list" and isinstance(value, list | tuple):
                return [self._number(field, each) for entry in value for each in _spelt_out(entry)]
            return self._number(field, value) if field.numeric else value
        except InputError as error:
            if error.key:  # in the key that sizes this one's unit
                raise
            text = Message.of(where, f" = {shown(value)}: ", error.message, ".")
            raise InputError(text, key) from None

    def _row(self, table: Setting, row: Any, number: int) -> Any:
        if not isinstance(row, Mapping):
            return row
        columns, where = settings(table.model), Message.of(Key(table.key), f", row {number}, ")
        return {
            key: self._read(columns[key], cell, table.key, Message.of(where, Key(key, table.key)))
            if key in columns
            else cell
            for key, cell in row.items()
        }

    def _number(self, field: Setting, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if not value.strip() and field.optional:
            return None
        whole = field.kind == "integer" or field.model is int
        number = quantities.read(value, field.unit, self._size_of(field), whole=whole)
        return int(number) if whole and number.is_integer() else number

    def _size_of(self, asker: Setting | None) -> Callable[[str], float]:
        def number(key: str) -> float:
            field = self.fields[key]
            if field is asker:
                raise InputError("cannot be a multiple of itself")
            value = self._read(field, self.values.get(key, field.default), key, Key(key))
            if not isinstance(value, int | float) or not 0 < value < 1e15:
                raise InputError(Message("needs a {key} above 0", key=Key(key)))
            return value

        return lambda unit: self.unit_size(unit, number)


def _spelt_out(entry: Any) -> list[Any]:
    return quantities.entries(entry) if quantities.is_range(entry) else [entry]


def typed_as_text(fields: Mapping[str, Setting], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the numbers, lists and tables in ``values`` that hold text, and so perhaps a unit."""

    def has_text(value: Any) -> bool:
        if isinstance(value, Mapping):
            value = list(value.values())
        return isinstance(value, str) or (
            isinstance(value, list | tuple) and any(map(has_text, value))
        )

    kinds = ("integer", "number", "list", "table")
    return {
        key: deepcopy(value)
        for key, value in values.items()
        if key in fields and fields[key].kind in kinds and has_text(value)
    }
