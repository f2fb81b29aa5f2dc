"""The plots of the pattern: the u, v map, the cuts, the 3-D view and the search's progress."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import cosine, from_polar, mesh, sines
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure, Trace
from arraydash.plots.contours import contour
from arraydash.progress import Step

from ..inputs import specify
from ..inputs.design import Design
from ..physics.regions import WithinPolygon
from . import table_figures
from .mask_figures import graticule, mask, plane_axes
from .result import Result

DIRECTIVITY = "Directivity (dBi)"
_BELOW_NULL_DB = 15
_BESIDE: Any = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}  # a click there must not steer


def map_axis(design: Design, most: int = 200) -> Floats:
    """Return the u or v of a map, with at most ``most`` steps on each side of 0."""
    return sines(min(max(25 * math.ceil(specify.aperture(design).width_wl / 4), 75), most))


def level_span(design: Design, top_dbi: float) -> tuple[float, float]:
    """Return the lowest and the highest level of a plot whose peak is ``top_dbi``."""
    return math.ceil(top_dbi) - design.depth_db, math.ceil(top_dbi)


def _map(design: Design, axis: Floats, level: Floats, span: tuple[float, float]) -> list[Trace]:
    image = plots.heatmap(axis, axis, level, DIRECTIVITY, limits=span, zsmooth="fast")
    return [image, graticule(), *mask(design)]


def drag_mode(design: Design) -> str:
    """Return what a drag on the map does: it draws a footprint, or else zooms."""
    return "lasso" if design.has_footprint else "zoom"


def main_map(result: Result) -> Figure:
    """Draw the main plot: a table's coverage, or else the pattern of the design's own beam."""
    return (
        table_figures.coverage_map(result) if result.design.describes_table else pattern_map(result)
    )


def main_mask(design: Design) -> list[Trace]:
    """Return the traces of the specification on the main plot."""
    return table_figures.specification(design) if design.describes_table else mask(design)


def steered_map(result: Result) -> Figure | None:
    """Draw the pattern of the design's own beam, if the main plot shows the table instead."""
    return pattern_map(result) if result.design.describes_table else None


def pattern_map(result: Result) -> Figure:
    """Draw the directivity over u and v, with the two cuts through the peak beside it."""
    design, found, axis = result.design, result.measurement, map_axis(result.design)
    level = result.directivity_dbi(axis, axis)
    span = level_span(design, max(found.directivity_dbi, np.nanmax(level)))
    traces = _map(design, axis, level, span)
    traces[0]["colorbar"] |= {
        "x": 0.45,
        "len": 0.85,
        "xanchor": "left",
        "title": {"text": "dBi", "side": "top"},
    }
    traces[0]["hovertemplate"] = (
        "u: %{x:.3f}<br>v: %{y:.3f}<br>Directivity: %{z:.2f} dBi<extra></extra>"
    )
    half = contour(axis, axis, level, found.reference_db - found.isotropic_db - 3.01)
    style: Any = {"color": "#30363d", "width": 1, "hoverinfo": "skip", "showlegend": False}
    traces.append(plots.line(*half, "−3 dB", compare=True, **style))
    if math.isfinite(found.sidelobe_db):
        at = found.worst_lobe.at
        style = {"color": plots.ORANGE, "symbol": "triangle-up", "size": 8, "hoverinfo": "skip"}
        traces.append(
            plots.markers(
                [at.real], [at.imag], "Worst lobe" if design.envelope else "Highest lobe", **style
            )
        )
    misses = [] if design.describes_table else result.misses()  # those are on the table's map
    traces += [each | {"hoverinfo": "skip"} for each in plots.miss_marks(misses)]
    traces += [each | _BESIDE for each in _cuts(result)]
    return plots.figure(
        traces,
        *plane_axes(domain=[0, 0.45], constraintoward="right"),
        xaxis2=plots.axis("u or v", (-1, 1), domain=[0.65, 1], anchor="y2", tickangle=0),
        yaxis2=plots.axis(DIRECTIVITY, (span[0], span[1] + 2), anchor="x2", side="right"),
        margin={"l": 52, "r": 56, "t": 32, "b": 44},
        dragmode=drag_mode(design),
    )


def live_map(design: Design, step: Step) -> Figure | None:
    """Draw the directivity of the best weights so far, while a search runs."""
    if step.pattern is None or design.describes_table:
        return None
    antenna, weights, axis = specify.antenna(design), step.pattern(), map_axis(design, 100)
    level = power_db(antenna.power_map(weights, axis, axis) / antenna.mean_power(weights))
    return plots.figure(
        _map(design, axis, level, level_span(design, np.nanmax(level))), *plane_axes()
    )


def _cuts(result: Result) -> list[Trace]:
    """Return the cuts along u and v, each with the side-lobe limit where that applies."""
    table, found, traces = result.table("cuts.csv"), result.measurement, []
    sine, peak = table["sine"], found.peak.at
    reference_dbi = found.reference_db - found.isotropic_db
    ways = {"u": (sine + 1j * peak.imag, plots.BLUE), "v": (peak.real + 1j * sine, plots.GREEN)}
    for name, (points, color) in ways.items():
        style: Any = {"color": color, "width": 1.5, "legendgroup": name}
        level = table[f"along_{name}_dbi"]
        limit = reference_dbi + found.upper_db(points)
        traces += [
            plots.line(sine, level, f"Along {name}", compare=True, **style),
            plots.line(sine, limit, f"Limit along {name}", dash="dash", showlegend=False, **style),
        ]
    return traces


def cuts(result: Result) -> Figure:
    """Draw the cuts through the peak, against u and v."""
    across = plots.axis("u or v, through the peak", (-1, 1))
    return plots.figure(_cuts(result), across, _cut_axis(result))


def theta_cuts(result: Result) -> Figure:
    """Draw the cuts through broadside against θ, with the limits that hold in each plane."""
    table, found = result.table("theta_cuts.csv"), result.measurement
    theta, planes = result.cut_angles_deg(), result.cut_planes_deg()[: len(plots.COLORS)]
    reference_dbi, traces = found.reference_db - found.isotropic_db, []
    levels = table["directivity_dbi"].reshape(-1, theta.size)
    for phi, level, color in zip(planes, levels, plots.COLORS, strict=False):
        style: Any = {"color": color, "width": 1.5, "legendgroup": f"{phi:g}"}
        points = from_polar(theta, phi)
        limit, name = found.upper_db(points), f"φ = {phi:g}°"
        has_null = any(cone.contains(points).any() for cone, _ in found.mask.nulls)
        if found.mask.nulls and phi != planes[0] and not has_null:  # or they would hide the nulls
            style["visible"] = "legendonly"
        name += ", through a null" if has_null else ""
        traces.append(plots.line(theta, level, name, compare=phi == planes[0], **style))
        style |= {"dash": "dash", "showlegend": False}
        traces.append(plots.line(theta, reference_dbi + limit, f"Limit at φ = {phi:g}°", **style))
    return plots.figure(traces, plots.theta_axis(dtick=30), _cut_axis(result))


def _through_aim(result: Result, way: complex) -> tuple[Floats, Complexes, dict[str, Any]]:
    """Return a cut through the beam's aim along ``way``: its abscissa, directions and axis.

    A cut that also passes through broadside is against θ, and any other against u or v.
    """
    aim, theta = result.measurement.mask.aim, result.cut_angles_deg()
    sine = np.sin(np.radians(theta))
    if abs((aim / way).imag) < 1e-9:
        title = f"θ in the plane φ = {np.angle(way, deg=True):z.4g}° (°)".replace("-", "−")
        return theta, sine * way, plots.axis(title, (-90, 90), dtick=30)
    points = way * (sine + 1j * (aim / way).imag)
    name = "u" if way == 1 else "v"
    seen = np.abs(points) <= 1
    return sine[seen], points[seen], plots.axis(f"{name}, through the null", (-1, 1))


def monopulse(result: Result) -> Figure | None:
    """Draw the difference beam and its sum beam, along the axis of the difference."""
    if not (beside := result.beams.sum):
        return None
    found = result.measurement
    x, points, across = _through_aim(result, found.mask.difference)
    named = {"Difference": (result.beams.own, plots.BLUE), "Sum": (beside, plots.GREEN)}
    traces = []
    for name, (beam, color) in named.items():
        antenna, weights = result.radiator(beam)
        level = power_db(antenna.power(weights, points)) - beam.centre.isotropic_db
        limit = beam.centre.upper_db(points) + beam.centre.reference_db - beam.centre.isotropic_db
        style: Any = {"color": color, "width": 1.5, "legendgroup": name}
        traces.append(plots.line(x, level, name, compare=True, **style))
        traces.append(plots.line(x, limit, f"{name} limit", dash="dash", showlegend=False, **style))
    low, high = level_span(result.design, beside.centre.directivity_dbi)
    return plots.figure(traces, across, plots.axis(DIRECTIVITY, (low, high + 2)))


def band_cuts(result: Result) -> Figure | None:
    """Draw the cut in the plane of the scan, at the centre of the band and at its edges."""
    design, beam = result.design, result.beams.own
    if not beam.edges:
        return None
    aim = beam.centre.mask.aim
    x, points, across = _through_aim(result, aim / abs(aim) if abs(aim) > 1e-5 else 1 + 0j)
    traces, colors = [], (plots.BLUE, plots.GREEN, plots.ORANGE)
    for index, (found, color) in enumerate(zip(beam.patterns, colors, strict=True)):
        antenna, weights = result.radiator(beam, index)
        power = antenna.power(weights, points)
        ratio, centre_ghz = found.mask.freq_ratio, design.known_frequency_ghz
        name = f"{ratio * centre_ghz:.5g} GHz" if centre_ghz else f"{ratio:.4g} f₀"
        style: Any = {"color": color, "width": 1.5, "legendgroup": name}
        traces.append(plots.line(x, power_db(power) - found.reference_db, name, **style))
        style |= {"dash": "dash", "showlegend": False}
        traces.append(plots.line(x, found.upper_db(points), f"Limit at {name}", **style))
    return plots.figure(traces, across, plots.axis("Level (dB)", (-design.depth_db, 3)))


def _cut_axis(result: Result) -> dict[str, Any]:
    """Return the axis of directivity, which reaches below the deepest null's limit."""
    found = result.measurement
    low, high = level_span(result.design, found.directivity_dbi)
    for _, limit_db in found.mask.nulls:
        low = min(low, found.reference_db - found.isotropic_db + limit_db - _BELOW_NULL_DB)
    return plots.axis(DIRECTIVITY, (low, high + 2))


def ripple(result: Result) -> Figure | None:
    """Draw the level's deviation from the wanted shape over a footprint."""
    found = result.measurement
    if not (area := found.mask.footprint):
        return None
    region = WithinPolygon(area.polygon)
    low, high = region.box()
    u, v = np.linspace(low.real, high.real, 121), np.linspace(low.imag, high.imag, 121)
    points, middle_dbi = mesh(u, v), found.reference_db - found.isotropic_db
    level = (
        result.directivity_dbi(u, v, found.mask.polarisation)
        - power_db(area.shape(points))
        - middle_dbi
    )
    reach = max(area.ripple_db, found.ripple_db)
    image = plots.heatmap(
        u,
        v,
        np.where(region.contains(points), level, np.nan),
        "Deviation (dB)",
        limits=(-reach, reach),
        colorscale="RdBu",
    )
    traces = [image, mask(result.design)[0]]
    return plots.figure(traces, plots.axis("u"), plots.axis("v", scaleanchor="x"))


def solid(result: Result) -> Figure:
    """Draw the pattern in three dimensions, with its level above the plots' floor as the radius."""
    axis = map_axis(result.design, 90)
    level, points = result.directivity_dbi(axis, axis), mesh(axis, axis)
    low, high = level_span(result.design, np.nanmax(level))
    level = np.fmax(level, low)
    x, y, z = (level - low) * np.array([points.real, points.imag, cosine(points)])
    surface = plots.heatmap(x, y, z, DIRECTIVITY, surfacecolor=level, cmin=low, cmax=high)
    del surface["hoverongaps"]
    surface |= {"type": "surface", "hoverinfo": "skip"}
    surface["colorbar"]["len"] = 0.8
    camera = {"eye": {"x": 1.6, "y": -2.0, "z": 0.9}, "center": {"z": -0.15}}
    figure = plots.scene_figure([surface], [f"{name} (dB)" for name in "xyz"], camera=camera)
    for name in "xyz":
        figure["layout"]["scene"][f"{name}axis"] |= {"nticks": 4, "gridcolor": plots.GREY}
    return figure


def _convergence(design: Design, costs: Sequence[float], *behind: Trace) -> Figure | None:
    step = "Newton step" if design.method == "pencil" else "Round"
    if design.method == "pencil" and not design.envelope:
        return plots.convergence(costs, "SLL (dB)", step=step, behind=behind)
    return plots.convergence(costs, "Worst excess (dB)", step=step, goal="The mask")


def convergence(result: Result) -> Figure | None:
    """Draw the search's cost at each step, with the proven bound if there is one."""
    bound_db, ends = result.metrics.get("sidelobe_bound_db"), [0, len(result.costs) - 1]
    behind = [] if bound_db is None else [plots.limit(ends, [bound_db] * 2, "Best possible")]
    return _convergence(result.design, result.costs, *behind)


def live_convergence(design: Design, step: Step) -> Figure | None:
    """Draw the search's costs so far."""
    return _convergence(design, step.costs)
