"""The plots of patterns: the design, the unit as it is, and the unit as corrected."""

from typing import Any

import numpy as np

from arraydash import as_built, plots
from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.directions import from_polar, mesh, sines
from arraydash.arrays.factor import field_db, power_db
from arraydash.plots import Figure, Trace

from ..inputs import specify
from .result import Result

_IN_PLANE = 2e-3  # in u and v
_MOST_MARKERS = 1000
_LEVEL = "Level (dB)"


def plane_deg(result: Result) -> float:
    """Return the φ of the plotted cut."""
    if not specify.is_panel(result.design):
        return 0.0
    if result.design.cut_phi_deg is not None:
        return result.design.cut_phi_deg
    is_steered = abs(result.peak) > 0.03
    return 5.0 * round(float(np.angle(result.peak, deg=True)) / 5) % 180 if is_steered else 0.0


def along_cut(points: Complexes, phi_deg: float) -> tuple[Floats, Bools]:
    """Return the signed θ of directions in the plane φ, and which of them lie in it."""
    turned = points * np.exp(-1j * np.radians(phi_deg))
    return np.degrees(np.arcsin(turned.real.clip(-1, 1))), np.abs(turned.imag) < _IN_PLANE


def place_on_cut(result: Result, point: complex) -> float | None:
    """Return the signed θ of the direction u + jv, or None if it is not in the plotted plane."""
    theta, is_in = along_cut(np.array([point]), plane_deg(result))
    return float(theta[0]) if is_in[0] else None


def _level_db(result: Result, waves: Complexes, points: Complexes) -> Floats:
    """Return the pattern of these waves into the elements, with 0 dB where the mask has it."""
    array, limits = specify.built(result.design).array, specify.limits(result.design)
    level_db = power_db(array.power(waves, points))
    reference_db = max(level_db.max(), float(power_db(array.power(waves, result.peak))))
    if limits and limits.is_beam.any():
        reference_db = limits.score(power_db(array.power(waves, limits.points)), 0).reference_db
    return level_db - reference_db


def _waves(result: Result) -> list[tuple[str, Complexes, dict[str, Any]]]:
    """Return the name, the waves into the elements and the line style of each pattern."""
    wanted = specify.weights(result.design)
    found: list[tuple[str, Complexes, dict[str, Any]]] = [
        ("Design", wanted, {"color": plots.GREY, "width": 1.5, "compare": not result.score})
    ]
    if result.excitations is None:
        return found
    if result.measured:
        found.append(("Uncorrected", result.radiated(wanted), {"color": plots.PINK, "width": 1.2}))
    if result.measured or not np.allclose(result.excitations, wanted) or result.score:
        name = "Corrected (predicted)" if result.measured else "On the hardware's states"
        found.append((name, result.radiated(result.excitations), {"compare": True}))
    return found


def _cut(result: Result) -> tuple[Floats, Complexes]:
    width_wl = as_built.aperture_of(result.design).width_wl
    theta = 90 * sines(max(360, int(16 * width_wl)))
    return theta, from_polar(theta, plane_deg(result))


def _measured(result: Result) -> tuple[Floats, Floats] | None:
    """Return θ and the level of the design's own measurement, in the plotted plane."""
    if not (measured := result.measured) or measured.design_setting is None:
        return None
    rows = measured.setting == measured.design_setting
    points, level_db = measured.points[rows], field_db(measured.values[rows])
    reference_db = float(level_db.max())
    if limits := specify.limits(result.design):
        reference_db = limits.at(points).score(level_db, reference_db).reference_db
    theta, is_in = along_cut(points, plane_deg(result))
    kept = np.flatnonzero(is_in)[:: is_in.sum() // _MOST_MARKERS + 1]
    return (theta[kept], level_db[kept] - reference_db) if kept.size > 1 else None


def _depth_db(result: Result) -> float:
    mask = result.design.mask_file
    lowest = np.nanmin(mask["upper_db"]) if mask and mask.has("upper_db") else -30
    return float(np.clip(lowest - 15, -100, -40))


def _angle_axis(result: Result, limits: tuple[float, float] = (-90, 90)) -> dict[str, Any]:
    if specify.is_panel(result.design):
        return plots.axis(
            f"In the plane φ = {plane_deg(result):g}°, angle from broadside θ (°)", limits
        )
    return plots.theta_axis(limits)


def pattern(result: Result) -> Figure:
    """Draw the main plot: the designed, uncorrected and corrected patterns, with the mask."""
    theta, points = _cut(result)
    traces = [
        plots.line(theta, _level_db(result, waves, points), name, **style)
        for name, waves, style in _waves(result)
    ]
    if read := _measured(result):
        traces.insert(1, plots.markers(*read, "Measured", color=plots.PINK, size=4))
    top_db = max(np.max(trace["y"]) for trace in traces)
    if limits := specify.limits(result.design):
        seen = limits.at(points)
        floor_db = seen.floor_db + np.max(traces[-1]["y"])
        rows = np.concatenate([np.r_[e, np.nan] for e in (seen.upper_db, seen.lower_db, floor_db)])
        traces.append(plots.limit(np.tile(np.r_[theta, np.nan], 3), rows, "Mask"))
    level = plots.axis(_LEVEL, (_depth_db(result), top_db + 2))
    return plots.figure([*traces, *plots.miss_marks(result.misses())], _angle_axis(result), level)


def deviation(result: Result) -> Figure | None:
    """Draw each pattern's deviation from the mask's contour, across the beam."""
    theta, points = _cut(result)
    if (
        not (limits := specify.limits(result.design))
        or (seen := limits.at(points)).is_beam.sum() < 2
    ):
        return None
    contour_db, allowed = (seen.upper_db + seen.lower_db) / 2, (seen.upper_db - seen.lower_db) / 2
    traces: list[Trace] = [
        plots.line(theta, _level_db(result, waves, points) - contour_db, name, **style)
        for name, waves, style in _waves(result)
    ]
    if read := _measured(result):
        left_db = read[1] - np.interp(read[0], theta, contour_db)
        traces.insert(1, plots.markers(read[0], left_db, "Measured", color=plots.PINK, size=4))
    both = np.r_[theta, np.nan, theta], np.r_[allowed, np.nan, -allowed]
    inside = theta[seen.is_beam]
    return plots.figure(
        [*traces, plots.limit(*both, "Mask")],
        _angle_axis(result, (inside[0] - 1, inside[-1] + 1)),
        plots.axis("Deviation from the contour (dB)"),
    )


def _map(result: Result, commands: Complexes | None) -> Figure | None:
    if commands is None or not specify.is_panel(result.design):
        return None
    axis = sines(int(np.clip(6 * as_built.aperture_of(result.design).width_wl, 40, 100)))
    points, depth_db = mesh(axis, axis), _depth_db(result)
    level_db = _level_db(result, result.radiated(commands), points).clip(depth_db)
    level_db[np.abs(points) > 1] = np.nan
    trace = plots.heatmap(axis, axis, level_db, _LEVEL, limits=(depth_db, 0), zsmooth="best")
    square: dict[str, Any] = {"showgrid": False, "constrain": "domain"}
    down = plots.axis("v = sin θ sin φ", (-1, 1), scaleanchor="x", **square)
    return plots.figure([trace], plots.axis("u = sin θ cos φ", (-1, 1), **square), down)


def uncorrected_map(result: Result) -> Figure | None:
    """Draw a panel's pattern over u and v, as it is without the correction."""
    is_known = result.measured and result.excitations is not None
    return _map(result, specify.weights(result.design) if is_known else None)


def corrected_map(result: Result) -> Figure | None:
    """Draw a panel's predicted pattern over u and v, after the correction."""
    return _map(result, result.excitations)
