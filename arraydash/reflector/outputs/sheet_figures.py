"""The plots of a reflector's shape."""

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure, Trace

from ..inputs import specify
from ..physics.blockage import strikes_feed
from ..physics.feed import dot, length
from .result import Result

_UNLISTED = {"showlegend": False}
_RAYS = 15
_DRAWN_ROWS, _DRAWN_COLUMNS = 61, 31


def section(result: Result) -> Figure:
    """Draw the central curve and its rays in the plane x = 0, with the beam leaving to
    the right.
    """
    mesh, diameter = result.mesh, result.design.feed_diameter_mm or 0.0
    chosen = _thinned(mesh.central.shape[1], _RAYS)
    hits, leaving = mesh.central[:, chosen], mesh.leaving[:, chosen]
    blocked = strikes_feed(hits, leaving - hits / length(hits), diameter)
    ends = hits + leaving * np.where(blocked, -dot(hits, leaving), _reach(hits, leaving))
    _, y, z = mesh.central
    traces = [
        _strokes(0 * hits, hits, "Feed rays", plots.translucent(plots.GREY, 0.5)) | _UNLISTED,
        _strokes(hits[:, ~blocked], ends[:, ~blocked], "Reflected", plots.ORANGE),
        plots.line(z, y, "Reflector", width=3.5, compare=True),
        _horn(np.radians(result.design.feed_tilt_deg), diameter or 0.12 * length(hits).min()),
    ]
    if blocked.any():
        traces.insert(2, _strokes(hits[:, blocked], ends[:, blocked], "Blocked", plots.RED))
    return plots.figure(traces, plots.axis("z (mm)"), plots.axis("y (mm)", scaleanchor="x"))


def mapping(result: Result) -> Figure:
    """Draw the elevation of each reflected ray against that of the feed's ray."""
    trace = plots.line(result.mesh.phi_deg, result.mesh.theta_deg, "Reflected ray", compare=True)
    return plots.figure([trace], plots.axis("Feed ray φ (°)"), plots.axis("Reflected ray θ (°)"))


def surface(result: Result) -> Figure:
    """Draw the surface in three dimensions, coloured by the feed's illumination."""
    _, rows, columns = result.mesh.points.shape
    points = result.mesh.points[:, _thinned(rows, _DRAWN_ROWS)][
        ..., _thinned(columns, _DRAWN_COLUMNS)
    ]
    feed = specify.feed(result.design)
    lit_db = power_db(feed.gain(feed.rays(points)) / length(feed.reach(points)) ** 2)
    x, y, z = points
    sheet = {
        "type": "surface",
        "name": "Reflector",
        "x": z,  # the scene's third axis is the upright one
        "y": x,
        "z": y,
        "surfacecolor": np.maximum(lit_db - lit_db.max(), -40),
        "colorscale": "Viridis",
        "colorbar": plots.color_bar("Illumination (dB)", len=0.8),
        "hovertemplate": "x %{y:.1f}<br>y %{z:.1f}<br>z %{x:.1f}<extra></extra>",
    }
    x, y, z = _broken(np.zeros((3, 4)), points[:, [0, 0, -1, -1], [0, -1, 0, -1]])
    struts = plots.line(z, x, "Feed", color=plots.GREY) | {"type": "scatter3d", "z": y}
    horn = plots.markers([0], [0], "Feed", color=plots.ORANGE, size=5) | {
        "type": "scatter3d",
        "z": [0],
    }
    traces = [
        sheet,
        struts | _UNLISTED | {"hoverinfo": "skip"},
        horn | _UNLISTED,
    ]
    camera = {
        "eye": {"x": 1.55, "y": -1.45, "z": 0.5},
        "center": {"x": 0, "y": 0, "z": -0.2},
    }
    figure = plots.scene_figure(traces, ("z (mm)", "x (mm)", "y (mm)"), camera=camera)
    for name in "xyz":  # few ticks, or those of two axes collide at their corner
        figure["layout"]["scene"][f"{name}axis"] |= {"nticks": 4, "gridcolor": plots.GREY}
    return figure


def _reach(hits: Floats, leaving: Floats) -> Floats:
    """Return how far to draw each ray: past the feed, but not so far as to dwarf the reflector."""
    margin = 0.15 * np.ptp(hits[1])
    room = np.where(leaving[1] > 0, hits[1].max() - hits[1], hits[1] - hits[1].min()) + margin
    return np.minimum(1.6 * length(hits).min(), room / np.maximum(np.abs(leaving[1]), 1e-9))


def _thinned(count: int, kept: int) -> list[int]:
    return np.linspace(0, count - 1, min(kept, count)).round().astype(int).tolist()


def _broken(starts: Floats, ends: Floats) -> Floats:
    """Return separate segments as one line with breaks, shape (3, points)."""
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=-1).reshape(3, -1)


def _strokes(starts: Floats, ends: Floats, name: str, color: str) -> Trace:
    _, y, z = _broken(starts, ends)
    return plots.line(z, y, name, color=color, width=1, hoverinfo="skip")


def _horn(tilt: float, mouth_mm: float) -> Trace:
    """Return the outline of a horn whose mouth is at the origin, facing the reflector."""
    outline = mouth_mm * np.array(
        [0.5j, 0.8 + 0.15j, 1.2 + 0.15j, 1.2 - 0.15j, 0.8 - 0.15j, -0.5j, 0.5j]
    )
    turned = outline * np.exp(-1j * tilt)
    fill = {"fill": "toself", "fillcolor": plots.translucent(plots.GREEN, 0.35)}
    return plots.line(turned.real, turned.imag, "Feed", color=plots.GREEN, width=1.5) | fill
