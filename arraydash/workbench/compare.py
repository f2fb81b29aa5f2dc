"""Draws pinned results over the present one, and names them for how they differ."""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import plots
from ..inputs.design import BaseDesign
from ..inputs.display import Units
from ..inputs.settings import Setting, settings
from ..inputs.wording import describe
from ..plots import Figure, Trace
from ..plots.traces import COMPARED
from ..results.problem import Plot
from ..results.solution import Result

# Pins are dotted, and have colours that no curve or mask has.
PIN_COLORS = ("#9467e0", "#a5733f", "#8a9a1b", "#e0489f")
MAX_PINS = len(PIN_COLORS)
_NAMED_INPUTS = 2


@dataclass(frozen=True)
class Pin:
    """A pinned design, with its name and its colour on the plots."""

    name: str
    color: str
    design: BaseDesign
    result: Result | None
    """The result is None until the design has been solved."""


def overlaid(plot: Plot, result: Result, pins: Sequence[Pin]) -> Figure | None:
    """Return the plot's figure, with the compared traces of each pin that has the same axes."""
    figure = plot.draw(result)
    if not figure or not any(trace.get("meta") == COMPARED for trace in figure["data"]):
        return figure
    added = []
    for pin in pins:
        other = plot.draw(pin.result) if pin.result else None
        if other and _axis_titles(other) == _axis_titles(figure):
            traces = [trace for trace in other["data"] if trace.get("meta") == COMPARED]
            added += [
                _restyled(trace, pin, index, len(traces)) for index, trace in enumerate(traces)
            ]
    return figure | {"data": [*figure["data"], *added]}


def differing_inputs(
    designs: Sequence[BaseDesign], chosen: Units | None = None
) -> dict[str, list[str]]:
    """Return each design's value in words, for the keys on which the designs differ.

    A key that only some of them use counts if it has been changed from its default.
    """
    worded = [describe(design, chosen) for design in designs]
    found = {}
    for key, field in type(designs[0]).model_fields.items():
        used = [getattr(d, key) for d, words in zip(designs, worded, strict=True) if key in words]
        usual = used[0] if len(used) == len(designs) else field.default
        if any(value != usual for value in used):
            found[key] = [words.get(key, "not used") for words in worded]
    return found


def names_by_difference(
    present: BaseDesign, pinned: Sequence[BaseDesign], chosen: Units | None = None
) -> list[str]:
    """Return a name for each pinned design, such as "16 elements", from what sets it apart."""
    fields = settings(type(present))
    names = []
    for design in pinned:
        differing = differing_inputs([design, present], chosen)
        in_use = describe(design, chosen)
        keys = [key for key in differing if key in in_use]
        # Keys that also tell it from the other pins come first. Lists and tables come last,
        # since they have mostly just followed another key.
        sharers = {k: sum(getattr(d, k) == getattr(design, k) for d in pinned) for k in keys}
        keys.sort(key=lambda key: (fields[key].kind in ("table", "list"), sharers[key]))
        named = ", ".join(_phrase(fields[key], differing[key][0]) for key in keys[:_NAMED_INPUTS])
        names.append(f"{named} …" if len(keys) > _NAMED_INPUTS else named or "Same design")
    return names


def _phrase(field: Setting, words: str) -> str:
    if field.kind in ("table", "list"):
        return f"Other {field.label[0].lower()}{field.label[1:]}"
    if field.kind == "integer" and not field.unit and words.isdigit() and field.label[-1] == "s":
        return f"{words} {field.label.lower()}"
    return f"{field.label}{' ' if field.numeric else ': '}{words}"


def _axis_titles(figure: Figure) -> list[object]:
    return [figure["layout"].get(axis, {}).get("title") for axis in ("xaxis", "yaxis")]


def _restyled(trace: Trace, pin: Pin, index: int, count: int) -> Trace:
    name = plots.plain(pin.name)
    return trace | {
        "name": name if count == 1 else f"{name}: {trace['name']}",
        "legendgroup": pin.color,
        "showlegend": index == 0,
        "line": trace.get("line", {}) | {"color": pin.color, "width": 2, "dash": "2px,2px"},
        "marker": trace.get("marker", {}) | {"color": pin.color},
    }
