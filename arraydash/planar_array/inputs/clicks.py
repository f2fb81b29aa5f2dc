"""The changes that a click, a drawn outline or a dragged handle makes to a design."""

from collections.abc import Sequence

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.directions import to_polar
from arraydash.errors import Changes, InputError
from arraydash.results.problem import Handle

from ..physics.polygon import Polygon
from . import specify
from .fields import Fields
from .uploads import check_polygon

_FARTHEST = 0.985  # sin 80°
_ON_A_CORNER = 0.03
_SLIGHT_AREA = 0.004  # of a drawn outline's own, below which a corner is a shake of the hand
_MOST_DRAWN = 24


def on_map(design: Fields, u: float, v: float) -> Changes:
    """Return the changes for a click at u, v on the main map.

    The click steers a beam, or chooses a table's nearest beam. On a footprint it removes the corner
    that is there, or adds one.
    """
    if design.describes_table:
        return _nearest_beam(design, u, v)
    point = complex(_in_view(np.array(u + 1j * v)))
    if design.method == "given" and not design.has_footprint:
        return {}
    if not design.has_footprint:
        theta, phi = to_polar(point)
        return {"steer_theta_deg": round(float(theta), 1), "steer_phi_deg": round(float(phi), 1)}
    polygon = Polygon.through(specify.corners(design))
    gaps = np.abs(polygon.corners - point)
    if gaps.min() < _ON_A_CORNER:
        return _as_footprint(design, np.delete(polygon.corners, gaps.argmin()))
    larger = polygon.with_corner(point)
    return _as_footprint(design, larger.corners) if larger else {}


def _nearest_beam(design: Fields, az_deg: float, el_deg: float) -> Changes:
    """Return the changes that steer the design's own beam to the table's nearest beam."""
    gaps = np.hypot(*(np.array(design.beam_angles_deg) - [az_deg, el_deg]).T)
    theta, phi = to_polar(specify.beams(design)[gaps.argmin()])
    return {"steer_theta_deg": round(float(theta), 6), "steer_phi_deg": round(float(phi), 6)}


def on_outline(design: Fields, u: Sequence[float], v: Sequence[float]) -> Changes:
    """Return the changes that make a drawn outline the footprint, reduced to a few corners."""
    drawn = Polygon.through(_in_view(np.array(u) + 1j * np.array(v)))
    area = abs(drawn.area) * _SLIGHT_AREA
    return _as_footprint(design, drawn.simplified(area, _MOST_DRAWN).untangled().corners)


def _in_view(points: Complexes) -> Complexes:
    return (points / np.maximum(np.abs(points) / _FARTHEST, 1)).round(3)


def _as_footprint(design: Fields, corners: Complexes) -> Changes:
    check_polygon(corners, "footprint")
    rows = [{"u": corner.real, "v": corner.imag} for corner in corners.tolist()]
    chosen = {"judged_as" if design.method == "given" else "method": "footprint"}
    return {**chosen, "footprint": rows, "footprint_file": None}


def on_aperture(design: Fields, x: float, y: float) -> Changes:
    """Return the changes that fail the element nearest to x, y, or restore it."""
    aperture, scale = specify.aperture(design), design.length_unit[1]
    nearest = int(np.hypot(aperture.x_wl * scale - x, aperture.y_wl * scale - y).argmin()) + 1
    failed = sorted({*design.failed_elements} ^ {nearest})
    if len(failed) == aperture.size:
        raise InputError("At least one element must keep working.", "failed_elements")
    return {"failed_elements": failed}


def handles(design: Fields) -> list[Handle]:
    """Return the handles with which a pencil beam's main lobe is dragged wider or narrower."""
    if (
        design.has_footprint
        or design.describes_table
        or not (semi_axes := specify.mask(design).main_lobe)
    ):
        return []
    centre, (a, b) = specify.steer(design), semi_axes
    u, v = centre.real, centre.imag

    def width(key: str, middle: float, at: float) -> Changes:
        return {key: max(round(abs(at - middle), 3), 0.005)}

    across = (v - b / 2, v + b / 2), lambda at: width("mainlobe_u", u, at)
    down = (u - a / 2, u + a / 2), lambda at: width("mainlobe_v", v, at)
    return [
        Handle("Main lobe in u", "x", u + (a if u <= 0 else -a), *across),
        Handle("Main lobe in v", "y", v + (b if v <= 0 else -b), *down),
    ]
