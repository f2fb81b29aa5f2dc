"""Pinned results, drawn over the present one."""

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

# Dotted, and in colours that no curve or mask has.
PIN_COLORS = ("#9467e0", "#a5733f", "#8a9a1b", "#e0489f")
MAX_PINS = len(PIN_COLORS)
_NAMED_INPUTS = 2


@dataclass(frozen=True)
class Pin:
    name: str
    color: str
    design: BaseDesign
    result: Result | None
    """None while it has yet to be solved."""


def overlaid(plot: Plot, result: Result, pins: Sequence[Pin]) -> Figure | None:
    """The plot, with the compared traces of each pin that has the same axes."""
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
    """Each design's value, in words, of the keys on which they disagree.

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
    """A name for each pinned design, such as "16 elements", from what sets it apart."""
    fields = settings(type(present))
    names = []
    for design in pinned:
        differing = differing_inputs([design, present], chosen)
        keys = [key for key, (own, _) in differing.items() if own != "not used"]
        # First what also tells it from the other pins; lists and tables have mostly just followed.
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
