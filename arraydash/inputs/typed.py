"""A design's values, with every typed quantity turned into a number in its field's own unit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, shown
from . import quantities
from .settings import Setting, settings


@dataclass(frozen=True)
class Typed:
    fields: Mapping[str, Setting]
    values: Mapping[str, Any]
    unit_size: Callable[[str, Callable[[str], float]], float]
    wary: bool = False

    def numbers(self) -> dict[str, Any]:
        """What is not text, or not for a number, is left for the fields' own checks."""
        return {
            key: self._read(self.fields[key], value, key, key) if key in self.fields else value
            for key, value in self.values.items()
        }

    def read(self, field: Setting, value: Any) -> Any:
        """Any value for a field or a column, in the light of the design's own values."""
        return self._read(field, value, field.key, field.key or field.label)

    def size_of(self, unit: str) -> float:
        return self._size_of(None)(unit)

    def _read(self, field: Setting, value: Any, key: str, where: str) -> Any:
        if field.kind == "table" and isinstance(value, list | tuple):
            return [self._row(field, row, number) for number, row in enumerate(value, 1)]
        try:
            if field.kind == "list" and isinstance(value, str):
                value = quantities.entries(value, wary=self.wary and field.model is not int)
            if field.kind == "list" and isinstance(value, list | tuple):
                return [self._number(field, entry) for entry in value]
            return self._number(field, value) if field.numeric else value
        except InputError as error:
            if error.key:  # in the key that sizes this one's unit
                raise
            raise InputError(f"{where} = {shown(value)}: {error}.", key) from None

    def _row(self, table: Setting, row: Any, number: int) -> Any:
        if not isinstance(row, Mapping):
            return row
        columns, where = settings(table.model), f"{table.key}, row {number}"
        return {
            key: self._read(columns[key], cell, table.key, f"{where}, {key}")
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
            value = self._read(field, self.values.get(key, field.default), key, key)
            if not isinstance(value, int | float) or not 0 < value < 1e15:
                raise InputError(f"needs a {key} above 0")
            return value

        return lambda unit: self.unit_size(unit, number)
