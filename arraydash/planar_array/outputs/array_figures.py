"""The plots of the hardware: the aperture, its lattice, the beam table and the errors."""

from typing import Any

import numpy as np

from arraydash import as_built, plots
from arraydash.arrays import Floats
from arraydash.arrays.directions import from_az_el, mesh, to_az_el
from arraydash.arrays.factor import field_db
from arraydash.plots import Figure, Trace
from arraydash.plots.traces import plain

from ..inputs import specify
from .figures import DIRECTIVITY
from .mask_figures import CIRCLE, path, plane_axes
from .result import Result

_APERTURE_PX = 230
_PHASE_COLORS = [plots.PINK, plots.BLUE, plots.GREEN, plots.ORANGE, plots.PINK]
_COVERAGE_DEPTH_DB = 12
_QUIET: Any = {"color": plots.GREY, "width": 1, "showlegend": False}


def _element_labels(result: Result) -> Any:
    """Each element's number, with its port if the user's files know it by another."""
    numbers = np.arange(result.weights.size) + 1
    if not (ports := as_built.ports_of(result.design).columns().get("port")):
        return numbers
    return np.array([f"{n}, port {plain(str(port))}" for n, port in enumerate(ports, 1)], object)


def on_aperture(result: Result, values: Floats, label: str, **colors: Any) -> Figure:
    """Return a plot of one value for each element, shape (elements,), at its place."""
    unit, scale = result.design.length_unit
    x, y, works = result.x_wl * scale, result.y_wl * scale, specify.working(result.design)
    widths = specify.widths_wl(result.design)
    pitch = np.sqrt(widths[0] * widths[1] / x.size) / max(widths[0] / 1.5, widths[1])
    size = float(np.clip(0.85 * _APERTURE_PX * pitch, 2, 22))
    numbers, name, suffix = _element_labels(result), *label.removesuffix(")").split(" (")
    place = f"Element %{{customdata}}<br>x: %{{x:.4~g}} {unit}<br>y: %{{y:.4~g}} {unit}<br>"
    dots = plots.markers(x[works], y[works], name, size=size, showlegend=False)
    bar = {"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0}
    dots["marker"] |= {"color": values[works], "colorbar": bar, **colors}
    dots["customdata"] = numbers[works].tolist()
    dots["hovertemplate"] = f"{place}{name}: %{{marker.color:.2f}} {suffix}<extra></extra>"
    traces = [dots]
    if not works.all():
        style: Any = {"color": plots.RED, "symbol": "x", "size": max(size, 6)}
        crosses = plots.markers(
            x[~works], y[~works], "Failed", customdata=numbers[~works].tolist(), **style
        )
        traces.append(crosses | {"hovertemplate": f"{place}Failed<extra></extra>"})
    down = plots.axis(f"y ({unit})", scaleanchor="x", showgrid=False)
    return plots.figure(traces, plots.axis(f"x ({unit})", showgrid=False), down, showlegend=True)


def amplitudes(result: Result) -> Figure:
    depth = min(max(result.metrics["dynamic_range_db"], 3), result.design.depth_db)
    colors: Any = {"colorscale": "Viridis", "cmin": -depth, "cmax": 0}
    return on_aperture(result, field_db(result.weights), "Amplitude (dB)", **colors)


def phases(result: Result) -> Figure:
    scale = [[index / 4, color] for index, color in enumerate(_PHASE_COLORS)]
    colors: Any = {"colorscale": scale, "cmin": -180, "cmax": 180}
    return on_aperture(result, np.angle(result.weights, deg=True), "Phase (°)", **colors)


def grating_lobes(result: Result) -> Figure | None:
    """A copy of the beam is in view when the beam enters a neighbour's circle."""
    design = result.design
    if not (grid := specify.lattice(design)) or not (offsets := grid.grating_offsets()).size:
        return None
    offsets = offsets[np.abs(offsets) <= max(2.9, abs(offsets[0]))][:60]
    beam, top = result.measurement.peak.at, 1 + design.fractional_bandwidth / 2
    free = np.sin(np.radians(result.metrics["grating_free_scan_deg"]))
    copies, nearest = beam + offsets, offsets[:12] / top
    traces = [
        path([each + CIRCLE for each in nearest], "Neighbours", **_QUIET),
        path([CIRCLE], "In view", showlegend=False),
        path([free * CIRCLE], "Free scan", color=plots.GREEN, dash="dot"),
        plots.markers([beam.real], [beam.imag], "Beam", size=9),
        plots.markers(copies.real, copies.imag, "Copies", color=plots.RED, size=9),
    ]
    return plots.figure(traces, *plane_axes(max(2.5, abs(offsets[0]) + 0.5)))


def coverage(result: Result) -> Figure | None:
    """The best beam's directivity, against azimuth and elevation."""
    if not (table := result.beam_table):
        return None
    reach, _ = to_az_el(mesh(table.u[[0, -1]], table.v[[table.v.size // 2]]))
    aimed = np.array(result.design.beam_angles_deg).T
    az = np.linspace(min(reach.min(), aimed[0].min()), max(reach.max(), aimed[0].max()), 161)
    el = np.degrees(np.arcsin(table.v))
    rows = zip(from_az_el(az, el[:, None]).real, table.best_dbi, strict=True)
    level = [np.interp(u, table.u, row, left=np.nan, right=np.nan) for u, row in rows]
    top = table.directivity_dbi.max()
    span = min(top - _COVERAGE_DEPTH_DB, table.directivity_dbi.min() - 3), top
    numbers = [f"Beam {number + 1}" for number in range(aimed.shape[1])]
    traces = [
        plots.heatmap(az, el, np.array(level), DIRECTIVITY, limits=span),
        plots.markers(aimed[0], aimed[1], "Beams", color=plots.RED, size=4, hovertext=numbers),
    ]
    across = plots.axis("Azimuth (°)", az[[0, -1]].tolist(), showgrid=False)
    return plots.figure(traces, across, plots.axis("Elevation (°)", el[[0, -1]].tolist()))


def beam_sidelobes(result: Result) -> Figure | None:
    if not (table := result.beam_table) or not np.isfinite(table.sidelobe_db).any():
        return None
    numbers, limit_db = np.arange(table.sidelobe_db.size) + 1, result.design.sidelobe_db
    angles = [f"az {az:g}°, el {el:g}°" for az, el in result.design.beam_angles_deg]
    traces = [
        plots.markers(numbers, table.sidelobe_db, "Side lobes", compare=True, hovertext=angles),
        plots.limit([0.5, numbers.size + 0.5], [limit_db] * 2, "Limit"),
    ]
    return plots.figure(traces, plots.axis("Beam"), plots.axis("Side lobes (dB)"))


def _histogram(values: Floats, title: str, nominal: float, limit: float | None = None) -> Figure:
    counts, edges = np.histogram(values.round(6), 24)
    ends = [0, counts.max()]
    traces: list[Trace] = [
        plots.bars((edges[1:] + edges[:-1]) / 2, counts, "Trials"),
        plots.line([nominal] * 2, ends, "Without errors", color=plots.GREEN),
    ]
    if limit is not None:
        traces.append(plots.limit([limit] * 2, ends, "Limit"))
    shown = np.concatenate([edges, *(trace["x"] for trace in traces)])
    shown = shown[np.isfinite(shown)]
    across = plots.axis(title, (shown.min() - np.ptp(shown) / 25, shown.max() + np.ptp(shown) / 25))
    return plots.figure(traces, across, plots.axis("Trials"), bargap=0.05)


def sidelobe_spread(result: Result) -> Figure | None:
    if not (trials := result.trials) or not (seen := np.isfinite(trials.sidelobe_db)).any():
        return None
    levels = result.measurement.sidelobe_db, result.design.sidelobe_db
    return _histogram(trials.sidelobe_db[seen], "Side lobes (dB)", *levels)


def directivity_spread(result: Result) -> Figure | None:
    if not result.trials:
        return None
    found, values = result.measurement, result.trials.directivity_dbi
    if found.mask.footprint:
        return _histogram(values, "Edge directivity (dBi)", found.edge_directivity_dbi)
    return _histogram(values, DIRECTIVITY, found.directivity_dbi)
