"""Axes and whole figures. Extra keywords go into Plotly's layout as they are."""

import re
from collections.abc import Sequence
from typing import Any

from .traces import GREY, Trace, plain, translucent

Figure = dict[str, Any]

CLEAR = "rgba(0,0,0,0)"
_LINES = {"gridcolor": translucent(GREY, 0.2), "linecolor": translucent(GREY, 0.55)}
_LAYOUT = {
    "paper_bgcolor": CLEAR,
    "plot_bgcolor": CLEAR,
    "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#495057"},
    # Room for one line of legend spares Plotly a second pass over the layout on every redraw.
    "margin": {"l": 64, "r": 16, "t": 32, "b": 44},
    # At the container's top, since one placed on the axes is left behind when a plot is resized.
    "legend": {
        "orientation": "h",
        "x": 0,
        "y": 1,
        "yref": "container",
        "yanchor": "top",
        "traceorder": "normal",  # or a group would stack, and take a second line
        "bgcolor": CLEAR,
    },
    "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": "#1f83d0"},
    "hoverlabel": {"namelength": -1},
    "uirevision": "keep the zoom",
}


def axis(title: str, limits: Sequence[float] | None = None, **extra: Any) -> dict[str, Any]:
    """Return an axis. Its ``title`` ends in its unit, as in "Level (dB)"."""
    return {
        "title": {"text": plain(title), "standoff": 8},
        "zeroline": False,
        "showline": True,
        "ticks": "",
        "hoverformat": ".5~g",
        "exponentformat": "power",
        **_LINES,
        **({"range": [float(value) for value in limits]} if limits is not None else {}),
        **extra,
    }


def theta_axis(limits: Sequence[float] = (-90, 90), **extra: Any) -> dict[str, Any]:
    """Return the axis of the angle from broadside, in degrees."""
    return axis("Angle from broadside θ (°)", limits, **extra)


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **extra: Any) -> Figure:
    """Return a figure of these traces, with the axes ``x`` and ``y``."""
    return {"data": list(traces), "layout": {**_LAYOUT, "xaxis": x, "yaxis": y, **extra}}


def polar_figure(traces: Sequence[Trace], floor_db: float, top_db: float, **extra: Any) -> Figure:
    """Return a figure on a half disc, with broadside up and positive θ to the right."""
    angles = list(range(-90, 91, 30))
    disc = {
        "bgcolor": CLEAR,
        "sector": [0, 180],
        "radialaxis": {"range": [floor_db, top_db], "title": {"text": "<br>Level (dB)"}, **_LINES},
        "angularaxis": {
            "rotation": 90,
            "direction": "clockwise",
            "tickvals": angles,
            "ticktext": [f"{angle}°".replace("-", "−") for angle in angles],
            **_LINES,
        },
    }
    margin = {"l": 44, "r": 44, "t": 52, "b": 58}
    layout = {**_LAYOUT, "polar": disc, "margin": margin, **extra}
    return {"data": list(traces), "layout": layout}


def scene_figure(traces: Sequence[Trace], titles: Sequence[str], **scene: Any) -> Figure:
    """Return a 3-D figure with one scale. Its text is grey, as the style sheet cannot reach it."""
    axes = {
        f"{name}axis": {"title": {"text": plain(title)}, "color": GREY, "showbackground": False}
        for name, title in zip("xyz", titles, strict=True)
    }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    layout = {**_LAYOUT, "scene": {"aspectmode": "data", **axes, **scene}, "margin": margin}
    return {"data": list(traces), "layout": layout}


def for_narrow_screen(figure: Figure) -> Figure:
    """Return the figure with a compact legend, and with a panel that stood beside it below it."""
    layout = dict(figure["layout"])
    compact = {"font": {"size": 10}, "maxheight": 0.25, "xref": "container"}
    layout["legend"] = layout.get("legend", {}) | compact
    if layout.get("xaxis2", {}).get("domain", [0])[0] == 0 or "yaxis2" not in layout:
        return figure | {"layout": layout}
    domains = {"xaxis": [0, 1], "xaxis2": [0, 1], "yaxis": [0.44, 1], "yaxis2": [0, 0.3]}
    layout |= {name: layout[name] | {"domain": domain} for name, domain in domains.items()}
    layout["xaxis"] |= {"constraintoward": "center"}
    layout["yaxis2"] |= {"side": "left"}
    beside = {"x": 1.02, "xanchor": "left", "y": 1, "yanchor": "top", "len": 0.56}
    data = [
        trace | {"colorbar": trace["colorbar"] | beside} if "colorbar" in trace else trace
        for trace in figure["data"]
    ]
    # The page's style sheet makes a plot taller if it is marked so.
    return {"data": data, "layout": layout | {"meta": layout.get("meta", {}) | {"stacked": True}}}


def with_hover(figure: Figure) -> Figure:
    """Return the figure with hover labels that give each number its axis's name and unit."""
    return figure | {"data": [_hovered(trace, figure["layout"]) for trace in figure["data"]]}


def _hovered(trace: Trace, layout: dict[str, Any]) -> Trace:
    if "hovertemplate" in trace or trace.get("hoverinfo") in ("skip", "none", "text"):
        return trace
    if "theta" in trace:
        level = _title(layout.get("polar", {}).get("radialaxis", {})).removeprefix("<br>")
        lines = ["θ: %{theta:.4~g}°", _reading(level, "r:.4~g")]
    elif "scene" in layout:
        lines = [_reading(_title(layout["scene"].get(f"{n}axis", {})), f"{n}:.4~g") for n in "xyz"]
    else:
        axes = {n: layout.get(f"{n}axis{trace.get(f'{n}axis', n)[1:]}", {}) for n in "xy"}
        lines = [_reading(_title(axes[n]), n) for n in "xy"]
        if "z" in trace:
            lines.append(_reading(_title(trace.get("colorbar", {})), "z:.4~g"))
    lines += [f"%{{{name}}}" for name in ("hovertext", "text") if name in trace][:1]
    beside = "<extra></extra>" if "z" in trace else ""
    return trace | {"hovertemplate": "<br>".join(lines) + beside}


def _title(titled: dict[str, Any]) -> str:
    return titled.get("title", {}).get("text", "")


def _reading(title: str, variable: str) -> str:
    """Return the hover template that shows "Level: −3 dB" for the title "Level (dB)"."""
    found = re.fullmatch(r"(.*) \(([^()]{1,8})\)", title)
    name, unit = found.groups() if found else (title, "")
    number = f"%{{{variable}}}{'' if unit in ('', '°') else ' '}{unit}"
    return f"{name}: {number}" if name else number
