"""The traces that draw the specification and the grid lines on the u, v plane."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Complexes
from arraydash.arrays.directions import from_az_el
from arraydash.plots import Trace

from ..inputs import specify
from ..inputs.design import Design
from ..physics.regions import Region

BREAK = complex(math.nan, math.nan)
CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
_STEP = 0.01


def path(curves: Iterable[Complexes], name: str, **style: Any) -> Trace:
    """Return several curves of u + jv as one trace, which ignores clicks."""
    points = np.concatenate([np.r_[curve, BREAK] for curve in curves])
    return plots.line(points.real, points.imag, name, hoverinfo="skip", **style)


def plane_axes(reach: float = 1.02, **across: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return square axes of u and v that reach this far from broadside."""
    square: Any = {"limits": (-reach, reach), "constrain": "domain", "showgrid": False}
    return plots.axis("u", **square, **across), plots.axis("v", **square, scaleanchor="x")


def graticule() -> Trace:
    """Return a trace of the horizon, and of azimuth and elevation in steps of 30°."""
    sweep = np.linspace(-90, 90, 31)
    lines = [from_az_el(sweep[[0, -1]], el) for el in range(-60, 61, 30)]
    lines += [from_az_el(az, sweep) for az in range(-60, 61, 30)]
    style: Any = {"color": plots.translucent(plots.GREY, 0.55), "width": 0.7, "showlegend": False}
    return path([CIRCLE, *lines], "Azimuth and elevation", **style)


def _rim(region: Region) -> Complexes:
    """Return the region's edge as u + jv, with a break wherever it leaves visible space."""
    points = region.rim(_STEP)
    return np.insert(points, np.flatnonzero(np.abs(np.diff(points)) > 3 * _STEP) + 1, BREAK)


def mask(design: Design) -> list[Trace]:
    """Return the traces of the steered direction or footprint, the side-lobe region and
    the nulls.
    """
    wanted, traces = specify.mask(design), []
    if area := wanted.footprint:
        corners = np.r_[area.polygon.corners, area.polygon.corners[0]]
        size = 6 if corners.size < 40 else 1
        style: Any = {"color": plots.RED, "size": size, "joined": True, "hoverinfo": "skip"}
        traces.append(plots.markers(corners.real, corners.imag, "Footprint", **style))
    elif not design.given:
        style = {"color": plots.RED, "symbol": "cross-thin-open", "size": 9, "hoverinfo": "skip"}
        traces.append(plots.markers([wanted.steer.real], [wanted.steer.imag], "Steered", **style))
    if wanted.footprint or wanted.main_lobe:
        edge = _rim(wanted.side_region)
        traces.append(plots.limit(edge.real, edge.imag, "Side-lobe region", hoverinfo="skip"))
    if wanted.nulls:
        centres = [cone.centre + 0.004 * CIRCLE[::15] for cone, _ in wanted.nulls]
        rims = [_rim(cone) for cone, _ in wanted.nulls]
        traces.append(path([*rims, *centres], "Nulls", color=plots.PINK))
    return traces
