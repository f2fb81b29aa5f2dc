"""Pinned results, drawn over the present one."""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import plots
from ..inputs.design import BaseDesign
from ..inputs.wording import describe
from ..plots import Figure, Trace
from ..plots.traces import COMPARED
from ..results.problem import Plot
from ..results.solution import Result

PIN_COLORS = (plots.ORANGE, plots.GREEN, plots.PINK, plots.SKY)
MAX_PINS = len(PIN_COLORS)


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


def differing_inputs(designs: Sequence[BaseDesign]) -> dict[str, list[str]]:
    """Each design's value, in words, of the keys on which they disagree.

    A key that only some of them use counts if it has been changed from its default.
    """
    worded = [describe(design) for design in designs]
    found = {}
    for key, field in type(designs[0]).model_fields.items():
        used = [getattr(d, key) for d, words in zip(designs, worded, strict=True) if key in words]
        usual = used[0] if len(used) == len(designs) else field.default
        if any(value != usual for value in used):
            found[key] = [words.get(key, "not used") for words in worded]
    return found


def _axis_titles(figure: Figure) -> list[object]:
    return [figure["layout"].get(axis, {}).get("title") for axis in ("xaxis", "yaxis")]


def _restyled(trace: Trace, pin: Pin, index: int, count: int) -> Trace:
    name = plots.plain(pin.name)
    return trace | {
        "name": name if count == 1 else f"{name}: {trace['name']}",
        "legendgroup": pin.color,
        "showlegend": index == 0,
        "line": trace.get("line", {}) | {"color": pin.color, "width": 1.6, "dash": "5px,2px"},
        "marker": trace.get("marker", {}) | {"color": pin.color},
    }
