"""Figures as the page draws them, with the specification that is being edited."""

from collections.abc import Sequence
from typing import Any

from arraydash.inputs.design import BaseDesign
from arraydash.plots import Figure
from arraydash.plots.convert import for_browser
from arraydash.plots.layout import with_hover
from arraydash.results.problem import Handle, Plot
from arraydash.workbench.messages import HandleState

_FADED = 0.3


def for_page(figure: Figure | None, plot: Plot | None = None) -> Any:
    if not figure:
        return None
    boxes = {"dragmode": "select"} if plot and plot.on_box else {}
    return for_browser(with_hover(figure | {"layout": figure["layout"] | boxes}))


def remasked(figure: Figure, plot: Plot, earlier: BaseDesign, design: BaseDesign) -> Figure:
    """An earlier design's figure, faded, under this design's specification in place of its own."""
    assert plot.mask
    mask = list(plot.mask(design))
    replaced = {trace.get("name") for trace in (*plot.mask(earlier), *mask)}
    faded = [t | {"opacity": _FADED} for t in figure["data"] if t.get("name") not in replaced]
    handles = plot.handles(design) if plot.handles else ()
    return {"data": [*faded, *mask], "layout": _reaching(figure["layout"], handles)}


def handle_states(handles: Sequence[Handle]) -> list[HandleState]:
    return [
        {
            "label": each.label,
            "axis": each.axis,
            "at": float(each.at),
            "span": (float(each.span[0]), float(each.span[1])),
        }
        for each in handles
    ]


def _reaching(layout: dict[str, Any], handles: Sequence[Handle]) -> dict[str, Any]:
    """With its ranges widened to show every handle."""
    for handle in handles:
        axis = layout.get(f"{handle.axis}axis", {})
        low, high = axis.get("range", (handle.at, handle.at))
        if axis.get("type") != "log" and low < high and not low <= handle.at <= high:
            margin = (high - low) / 20
            wider = [min(low, handle.at - margin), max(high, handle.at + margin)]
            layout = layout | {f"{handle.axis}axis": axis | {"range": wider}}
    return layout
