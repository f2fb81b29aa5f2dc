"""Figures as the page draws them, with the specification that is being edited."""

from collections.abc import Mapping, Sequence
from typing import Any

from arraydash.inputs.design import BaseDesign
from arraydash.plots import Figure
from arraydash.plots.convert import for_browser
from arraydash.plots.layout import for_narrow_screen, with_hover
from arraydash.results.problem import Handle, Plot
from arraydash.workbench.messages import HandleState

_FADED = 0.3
_SMALL = {"showlegend": False, "margin": {"l": 56, "r": 10, "t": 8, "b": 44}}


def for_page(figure: Figure, request: Mapping[str, Any], plot: Plot | None = None) -> Any:
    """Return the figure as JSON data. It keeps the user's zoom until the request's changes."""
    layout = figure["layout"] | {
        "uirevision": f"{figure['layout'].get('uirevision')} {request.get('zoom', 0)}"
    }
    if plot and plot.on_box:
        layout["dragmode"] = "select"
    figure = figure | {"layout": layout}
    return for_browser(with_hover(for_narrow_screen(figure) if request.get("isNarrow") else figure))


def small(figure: Figure) -> Figure:
    """Return the figure with no legend and narrow margins, to stand beside the main plot."""
    return figure | {"layout": figure["layout"] | _SMALL}


def out_of_date(figure: Figure, plot: Plot, earlier: BaseDesign, design: BaseDesign) -> Figure:
    """Return an earlier design's figure, faded, under the present design's mask and layout."""
    data, layout = figure["data"], dict(figure["layout"])
    for name, entry in (plot.layout(design) if plot.layout else {}).items():
        layout[name] = layout.get(name, {}) | entry if isinstance(entry, dict) else entry
    if plot.mask:
        mask = list(plot.mask(design))
        replaced = {trace.get("name") for trace in (*plot.mask(earlier), *mask)}
        data = [*(t | {"opacity": _FADED} for t in data if t.get("name") not in replaced), *mask]
        layout = _reaching(layout, plot.handles(design) if plot.handles else ())
    return {"data": data, "layout": layout}


def with_handles(figure: Figure, handles: Sequence[Handle]) -> Figure:
    """Return the figure with its mask's handles in ``layout.meta``, where the script finds them."""
    states: list[HandleState] = [
        {
            "label": each.label,
            "axis": each.axis,
            "at": float(each.at),
            "span": (float(each.span[0]), float(each.span[1])),
        }
        for each in handles
    ]
    return figure | {"layout": figure["layout"] | {"meta": {"handles": states}}}


def _reaching(layout: dict[str, Any], handles: Sequence[Handle]) -> dict[str, Any]:
    """Return the layout with its ranges widened to show every handle."""
    for handle in handles:
        axis = layout.get(f"{handle.axis}axis", {})
        low, high = axis.get("range", (handle.at, handle.at))
        if axis.get("type") != "log" and low < high and not low <= handle.at <= high:
            margin = (high - low) / 20
            wider = [min(low, handle.at - margin), max(high, handle.at + margin)]
            layout = layout | {f"{handle.axis}axis": axis | {"range": wider}}
    return layout
