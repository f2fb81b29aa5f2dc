"""Lines, bands and maps. Extra keywords go into Plotly's trace as they are."""

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Trace = dict[str, Any]

# After Okabe and Ito's colour-blind-safe set, shifted to read on both themes.
BLUE, ORANGE, GREEN, PINK, SKY, RED = (
    "#1f83d0",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
)
GREY = "#8b939c"
COLORS = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
COMPARED = "compared"


def plain(text: str) -> str:
    """Escape a user's text, so that Plotly does not read it as markup or TeX."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def translucent(color: str, opacity: float) -> str:
    """Return a colour such as "#1f83d0" with an opacity from 0 to 1."""
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    *,
    color: str = BLUE,
    dash: str = "solid",
    width: float = 2,
    compare: bool = False,
    **extra: Any,
) -> Trace:
    """Return a curve, which NaN breaks. Pinned results draw their own copy of a ``compare`` one."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": plain(name),
        "line": {"color": color, "dash": dash, "width": width},
        **({"meta": COMPARED} if compare else {}),
        **extra,
    }


def markers(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    *,
    color: str = BLUE,
    symbol: str = "circle",
    size: float = 7,
    joined: bool = False,
    **extra: Any,
) -> Trace:
    """Return a trace of points, which may be ``joined`` by a thin line."""
    return line(x, y, name, color=color, width=1.2, **extra) | {
        "mode": "lines+markers" if joined else "markers",
        "marker": {"color": color, "symbol": symbol, "size": size},
    }


def limit(x: ArrayLike, y: ArrayLike, name: str, **extra: Any) -> Trace:
    """Return the trace of a specification's limit, which is always drawn in red dashes."""
    return line(x, y, name, color=RED, dash="6px,4px", width=1.5, **extra)


def band(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, *, color: str = BLUE, **extra: Any
) -> Trace:
    """Return the shaded area between two curves."""
    x, low, high = np.broadcast_arrays(x, low, high)
    outline = line(np.r_[x, x[::-1]], np.r_[low, high[::-1]], name, color=color, width=0)
    fill = {"fill": "toself", "fillcolor": translucent(color, 0.22), "hoverinfo": "skip"}
    return outline | fill | extra


def bars(x: ArrayLike, y: ArrayLike, name: str, *, color: str = BLUE, **extra: Any) -> Trace:
    """Return a trace with a bar of height y at each x."""
    values = {"x": np.asarray(x), "y": np.asarray(y)}
    return {"type": "bar", **values, "name": plain(name), "marker": {"color": color}, **extra}


def color_bar(label: str, **extra: Any) -> dict[str, Any]:
    """Return a slim colour bar. ``label`` names its quantity and unit."""
    title = {"text": plain(label), "side": "right"}
    return {"title": title, "thickness": 12, "outlinewidth": 0, **extra}


def heatmap(
    x: ArrayLike,
    y: ArrayLike,
    z: ArrayLike,
    label: str,
    *,
    limits: tuple[float, float] | None = None,
    **extra: Any,
) -> Trace:
    """Return a map of ``z[row of y, column of x]``. ``label`` names the colour bar and its unit."""
    return {
        "type": "heatmap",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "z": np.asarray(z),
        "name": plain(label),
        "colorscale": "Viridis",
        "colorbar": color_bar(label),
        "hoverongaps": False,
        **({"zmin": limits[0], "zmax": limits[1]} if limits else {}),
        **extra,
    }


def polar(trace: Trace, floor_db: float) -> Trace:
    """Convert a trace of level against θ for `polar_figure`. Levels below the floor are clipped."""
    rest = {key: value for key, value in trace.items() if key not in ("x", "y")}
    level = np.maximum(trace["y"], floor_db)
    return rest | {"type": "scatterpolar", "theta": trace["x"], "r": level}
