"""The plots of the hardware: the aperture, its delays, its lattice and the errors."""

from typing import Any

import numpy as np

from arraydash import as_built, plots
from arraydash.arrays import Floats
from arraydash.arrays.factor import field_db
from arraydash.plots import Figure, Trace
from arraydash.plots.traces import plain

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam
from . import causes
from .figures import DIRECTIVITY
from .mask_figures import CIRCLE, path, plane_axes
from .result import Result

_APERTURE_PX = 230
_PHASE_COLORS = [plots.PINK, plots.BLUE, plots.GREEN, plots.ORANGE, plots.PINK]
_QUIET: Any = {"color": plots.GREY, "width": 1, "showlegend": False}


def _element_labels(result: Result) -> Any:
    """Return each element's number, with its port if the user's files name it otherwise."""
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
    is_on = works & (result.weights != 0)
    dots = plots.markers(x[is_on], y[is_on], name, size=size, showlegend=False)
    dots["marker"] |= {"color": values[is_on], "colorbar": plots.color_bar(label), **colors}
    dots["customdata"] = numbers[is_on].tolist()
    dots["hovertemplate"] = f"{place}{name}: %{{marker.color:.2f}} {suffix}<extra></extra>"
    traces = [dots]
    if (is_off := works & ~is_on).any():
        style: Any = {"color": plots.translucent(plots.GREY, 0.5), "size": max(size / 3, 2)}
        style["customdata"] = numbers[is_off].tolist()
        off = plots.markers(x[is_off], y[is_off], "Off", **style)
        traces.append(off | {"hovertemplate": f"{place}Off<extra></extra>"})
    if result.design.has_subarrays:
        traces.append(_subarray_borders(result.design, x, y))
    if not works.all():
        style = {"color": plots.RED, "symbol": "x", "size": max(size, 6)}
        crosses = plots.markers(
            x[~works], y[~works], "Failed", customdata=numbers[~works].tolist(), **style
        )
        traces.append(crosses | {"hovertemplate": f"{place}Failed<extra></extra>"})
    down = plots.axis(f"y ({unit})", scaleanchor="x", showgrid=False)
    return plots.figure(traces, plots.axis(f"x ({unit})", showgrid=False), down, showlegend=True)


def _subarray_borders(design: Design, x: Floats, y: Floats) -> Trace:
    """Return a box about the elements of each subarray, a little short of its neighbours."""
    subarray, places, boxes = specify.feed(design).subarray, np.array([x, y]), []
    axes = zip(places, specify.columns_and_rows(design) or (), strict=True)
    pitches = [np.ptp(along) / max(count - 1, 1) for along, (_, count) in axes]
    room = 0.45 * np.array([pitch or max(pitches) for pitch in pitches])
    for index in range(subarray.max() + 1):
        own = places[:, subarray == index]
        (left, low), (right, high) = own.min(axis=1) - room, own.max(axis=1) + room
        boxes.append(
            np.array([left, right, right, left, left]) + 1j * np.r_[low, low, high, high, low]
        )
    return path(boxes, "Subarrays", color=plots.GREY, width=0.7)


def amplitudes(result: Result) -> Figure:
    """Draw each element's amplitude in dB on the aperture."""
    depth = min(max(result.metrics["dynamic_range_db"], 3), result.design.depth_db)
    colors: Any = {"colorscale": "Viridis", "cmin": -depth, "cmax": 0}
    return on_aperture(result, field_db(result.weights), "Amplitude (dB)", **colors)


def phases(result: Result) -> Figure:
    """Draw each element's phase on the aperture."""
    scale = [[index / 4, color] for index, color in enumerate(_PHASE_COLORS)]
    colors: Any = {"colorscale": scale, "cmin": -180, "cmax": 180}
    return on_aperture(result, np.angle(result.weights, deg=True), "Phase (°)", **colors)


def delays(result: Result) -> Figure | None:
    """Draw each element's time delay on the aperture, if the feed has delays."""
    delays_ps = specify.feed(result.design).delays_ps(result.measurement.mask.aim)
    if delays_ps is None:
        return None
    return on_aperture(result, delays_ps, "Delay (ps)", colorscale="Viridis")


def grating_lobes(result: Result) -> Figure | None:
    """Draw the grating-lobe diagram.

    A grating lobe becomes visible when the beam enters one of the neighbouring circles.
    """
    design = result.design
    if not (grid := specify.lattice(design)) or not (offsets := grid.grating_offsets()).size:
        return None
    offsets = offsets[np.abs(offsets) <= max(2.9, abs(offsets[0]))][:60]
    beam, top = result.measurement.peak.at, 1 + design.fractional_bandwidth / 2
    free = np.sin(np.radians(result.metrics["grating_free_scan_deg"]))
    copies, nearest = beam + offsets, offsets[:12] / top
    traces = [
        path([each + CIRCLE for each in nearest], "Neighbouring circles", **_QUIET),
        path([CIRCLE], "Visible space", showlegend=False),
        path([free * CIRCLE], "Grating-free scan", color=plots.GREEN, dash="dot"),
        plots.markers([beam.real], [beam.imag], "Beam", size=9),
        plots.markers(copies.real, copies.imag, "Grating lobes", color=plots.RED, size=9),
    ]
    return plots.figure(traces, *plane_axes(max(2.5, abs(offsets[0]) + 0.5)))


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


def _least_yielding(result: Result) -> Beam:
    return min(result.beams.all, key=lambda each: each.yield_frac or 0)


def sidelobe_spread(result: Result) -> Figure | None:
    """Draw the histogram of the trials' SLL, for the beam with the lowest yield."""
    if not (trials := result.trials) or not (seen := np.isfinite(trials.sidelobe_db)).any():
        return None
    patterns = causes.judged(result.design, _least_yielding(result))
    limit_db = None if result.design.envelope else result.design.sidelobe_db
    nominal_db = max(each.sidelobe_db for each in patterns)
    return _histogram(trials.sidelobe_db[seen], "SLL (dB)", nominal_db, limit_db)


def directivity_spread(result: Result) -> Figure | None:
    """Draw the histogram of the trials' directivity, for the beam with the lowest yield."""
    if not result.trials:
        return None
    found, values = _least_yielding(result).centre, result.trials.directivity_dbi
    if found.mask.footprint:
        return _histogram(values, "Edge directivity (dBi)", found.edge_directivity_dbi)
    return _histogram(values, DIRECTIVITY, found.directivity_dbi)
