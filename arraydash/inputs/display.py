"""The unit in which the page and the report show each field, which need not be the stored one."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from ..errors import InputError
from . import units
from .design import BaseDesign
from .settings import Setting, settings
from .typed import Typed

Units = Mapping[str, str]
"""The user's choice for each of the `SWITCHES` that they have set."""
SWITCHES = {"length": ("mm", "λ"), "angle": ("°", units.SINE)}


@cache
def switched(kind: type[BaseDesign]) -> dict[str, list[Setting]]:
    """Return the fields and columns that each unit switch of a design's page converts.

    Where some lengths are stored in λ, those in mm are a data sheet's, and stay in mm.
    """
    fields = list(settings(kind).values())
    fields += [c for f in fields if f.kind == "table" for c in settings(f.model).values()]
    lengths = [f for f in fields if f.unit == "λ"] or [f for f in fields if f.unit == "mm"]
    found = {
        "length": lengths if "frequency_ghz" in settings(kind) else [],
        "angle": [f for f in fields if f.unit == units.SINE and f.shown_in == "°"],
    }
    return {name: members for name, members in found.items() if members}


class Display:
    """This class converts one design's values, which may still be text or wrong, for display."""

    def __init__(
        self, kind: type[BaseDesign], values: Mapping[str, Any], chosen: Units | None = None
    ) -> None:
        self.fields = settings(kind)
        self._typed = Typed(self.fields, values, kind.unit_size, wary=True)
        self._switched = switched(kind)
        self._chosen = {
            name: unit for name, unit in (chosen or {}).items() if unit in SWITCHES.get(name, ())
        }
        self._size_of = cache(self._typed.size_of)

    @classmethod
    def of(cls, design: BaseDesign, chosen: Units | None = None) -> Self:
        """Return the display of a checked design, in the units that the user has ``chosen``."""
        return cls(type(design), dict(design), chosen)

    def switches(self) -> dict[str, str]:
        """Return the unit to which each of the page's switches is set."""
        return {name: self.unit(members[0]) for name, members in self._switched.items()}

    def unit(self, field: Setting) -> str:
        """Return the unit in which a field is shown.

        That is the stored unit while the chosen one has no size, as λ has none without a frequency.
        """
        wanted = field.shown_in or field.unit
        if wanted == field.unit and not self._chosen:
            return wanted
        for name, unit in self._chosen.items():
            is_knob = not field.key and field.unit in SWITCHES["length"] and name == "length"
            if is_knob or any(field is each for each in self._switched.get(name, ())):
                wanted = unit
        try:
            self._convert(0, field.unit, wanted)
        except InputError:
            return field.unit
        return wanted

    def title(self, field: Setting) -> str:
        """Return the field's label with the unit in which it is shown."""
        unit = self.unit(field)
        return f"{field.label} ({unit})" if unit else field.label

    def read(self, field: Setting, value: Any) -> Any:
        """Return typed text as numbers in the stored unit, or raise `InputError`."""
        return self._typed.read(field, value)

    def number(self, field: Setting, stored: float) -> float:
        """Return a stored number in the unit shown, rounded to six digits if it was converted."""
        unit = self.unit(field)
        if unit == field.unit:
            return stored
        if field.unit == units.SINE:
            stored = min(max(stored, -1), 1)
        return float(f"{self._convert(stored, field.unit, unit):.6g}")

    def slider(self, field: Setting, stored: tuple[float, float, float]) -> tuple[float, ...]:
        """Return a slider's start, stop and step in the unit shown, as round numbers in
        its range.
        """
        if self.unit(field) == field.unit:
            return stored
        start, stop = (self.number(field, end) for end in stored[:2])
        rough = (stop - start) * stored[2] / (stored[1] - stored[0] or 1) or 1
        decade = 10 ** math.floor(math.log10(rough))
        step = decade * max(size for size in (1, 2, 5) if size * decade <= rough * 1.001)
        ends = math.ceil(start / step - 1e-9) * step, math.floor(stop / step + 1e-9) * step
        return tuple(float(f"{each:.10g}") for each in (*ends, step))

    def _convert(self, value: float, stored: str, shown: str) -> float:
        if stored == shown:
            return value
        if (stored, shown) == ("period", "%"):
            return 100 * value
        given, wanted = units.find(stored), units.find(shown)
        assert given, f"{stored} is missing from the vocabulary"
        assert wanted, f"{shown} is missing from the vocabulary"
        return units.convert(value, given, wanted, self._size_of)
