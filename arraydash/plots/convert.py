"""A figure as JSON for the browser, and as a table of its data."""

import base64
import html
from typing import Any

import numpy as np

from .layout import Figure
from .traces import Trace

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,  # it would send the plot to another site
    "modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d", "lasso2d"],
}

_TYPED_FROM = 200


def for_browser(value: Any) -> Any:
    """Return a figure, or a part of one, as JSON data. Long arrays become binary float32."""
    if isinstance(value, dict):
        return {key: for_browser(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [for_browser(entry) for entry in value]
    if isinstance(value, np.ndarray):
        if value.dtype.kind != "f" or value.size < _TYPED_FROM:
            is_plain = value.dtype.kind in "iuf" and np.isfinite(value).all()
            return value.tolist() if is_plain else for_browser(value.tolist())
        data = base64.b64encode(value.astype("<f4").tobytes()).decode()
        return {"dtype": "f4", "bdata": data, "shape": ",".join(map(str, value.shape))}
    if isinstance(value, float | np.floating):
        return float(value) if np.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value


def plotted_data(figure: Figure) -> dict[str, list[Any]]:
    """Return the columns of a table with a row for every plotted point, at full precision."""
    layout = figure["layout"].get("scene", figure["layout"])
    traces = []
    for trace in figure["data"]:
        titles = _titles(layout, trace)
        columns = {titles[name]: values for name, values in _points(trace).items()}
        count = len(columns[titles["x"]])
        traces.append({"trace": [html.unescape(trace.get("name", ""))] * count, **columns})
    headers = dict.fromkeys(header for columns in traces for header in columns)
    return {
        header: [cell for each in traces for cell in each.get(header, [None] * len(each["trace"]))]
        for header in headers
    }


def _titles(layout: dict[str, Any], trace: Trace) -> dict[str, str]:
    titles = {"x": "θ (°)", "y": "Level (dB)", "z": "Value"}
    for name in "xyz":
        if axis := layout.get(f"{name}axis{trace.get(f'{name}axis', name)[1:]}"):
            titles[name] = html.unescape(axis["title"]["text"])
    if titles["x"] == titles["y"]:
        titles |= {name: f"{titles[name]}, {name}" for name in "xy"}
    return titles


def _points(trace: Trace) -> dict[str, list[Any]]:
    x = np.asarray(trace.get("x", trace.get("theta", [])))
    y = np.asarray(trace.get("y", trace.get("r", [])))
    if "z" not in trace:
        return {"x": x.tolist(), "y": y.tolist()}
    z = np.asarray(trace["z"])
    if z.ndim == 2 and x.ndim == 1:
        x, y = np.meshgrid(x, y)
    return {"x": x.ravel().tolist(), "y": y.ravel().tolist(), "z": z.ravel().tolist()}
