"""What the boxes, cells and sliders are to show: each number, in the unit shown."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from arraydash.errors import InputError
from arraydash.inputs.display import Display
from arraydash.inputs.settings import Setting, settings
from arraydash.results.problem import Knob
from arraydash.workbench.messages import KnobState, Reading, Slider, Values


def readings(display: Display, values: Values, sliders: Mapping[str, Slider]) -> dict[str, Reading]:
    """Each field is read by itself, so that a wrong one leaves the others on show."""
    found: dict[str, Reading] = {}
    for key, field in display.fields.items():
        if field.kind == "table":
            found |= dict(_columns(display, field, values.get(key)))
        elif field.numeric or field.kind == "list":
            found[key] = _reading(display, field, values.get(key), sliders.get(key, field.slider))
    return found


def numbers(display: Display, values: Values) -> Values:
    """The values, with each text that can be read as its number in the stored unit."""
    read = dict(values)
    for key in values.keys() & display.fields.keys():
        with suppress(InputError):
            read[key] = display.read(display.fields[key], values[key])
    return read


def knob_setting(knob: Knob) -> Setting:
    return Setting(knob.label, "", knob.unit)


def knob_state(display: Display, knob: Knob) -> KnobState:
    return {"label": knob.label, **_reading(display, knob_setting(knob), knob.value, knob.slider)}


def _reading(display: Display, field: Setting, value: Any, slider: Slider | None) -> Reading:
    reading: Reading = {"unit": display.unit(field), "value": _shown(display, field, value)}
    if slider and field.numeric:
        start, stop, step = map(float, display.slider(field, slider))
        reading["slider"] = start, stop, step
    if field.limits:
        low, high = field.limits
        reading["limits"] = display.number(field, low), display.number(field, high)
    return reading


def _columns(display: Display, table: Setting, rows: Any) -> Iterator[tuple[str, Reading]]:
    rows = [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
    for key, column in settings(table.model).items():
        cells = [_shown(display, column, row.get(key, column.default)) for row in rows]
        yield f"{table.key}.{key}", {"unit": display.unit(column), "value": cells}


def _shown(display: Display, field: Setting, value: Any) -> Any:
    """None for what cannot be read."""
    with suppress(InputError, TypeError):
        stored = display.read(field, value)
        if isinstance(stored, list):
            return [display.number(field, entry) for entry in stored]
        return None if stored is None else display.number(field, stored)
    return None
