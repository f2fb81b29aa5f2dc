"""The plots of a shaped beam."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.lobes import main_lobe
from arraydash.plots import Figure, Trace
from arraydash.progress import Step

from ..inputs.beam_fields import COSECANTS
from ..inputs.design import Design
from ..inputs.specify import contour, element_fit, specify
from ..physics.measure import Measurement, measure
from ..physics.roots import Snapshot
from . import mask_figures
from .result import Result

_CASES = {True: "Compensated", False: "Uncompensated"}
_COST_TITLES = {
    "orchard": "Largest error (dB)",
    "convex": "Bound (dB)",
    "sidelobe_bound": "Best possible SLL (dB)",
    "ripple_bound": "Best possible ripple (dB)",
    "minimax": "Worst error over its limit (dB)",
    "pencil": "Directivity (dBi)",
}


def pattern(result: Result) -> Figure:
    """Draw the main plot: the level against θ, with the mask and any band or errors."""
    design, own = result.design, result.pattern
    traces = _pattern_traces(result)
    if len(result.band) > 1:
        levels = np.array([each.total_db for each in result.band])
        spread = levels.min(axis=0), levels.max(axis=0)
        traces.insert(0, plots.band(own.theta_deg, *spread, "Over the band", color=plots.GREEN))
    if tolerance := result.tolerance:
        low, _, high = tolerance.percentiles_db
        traces.insert(0, plots.band(tolerance.theta_deg, low, high, "5 to 95 % with errors"))
    if own.null_deg is None:
        traces += plots.lobe_marks(main_lobe(own.theta_deg, own.total_db))
    return _cartesian(design, own, traces + plots.miss_marks(result.misses()))


def live_pattern(design: Design, step: Step) -> Figure | None:
    """Draw the pattern that a running search has reached."""
    if step.pattern is None:
        return None
    now = measure(step.pattern(), specify(design))
    traces = [plots.line(now.theta_deg, now.total_db, "Pattern"), mask_figures.judged(design, now)]
    return _cartesian(design, now, traces)


def polar(result: Result) -> Figure:
    """Draw the pattern on a half disc."""
    floor, top = _level_range(result.design, result.pattern)
    traces = [plots.polar(trace, floor) for trace in _pattern_traces(result)]
    return plots.polar_figure(traces, floor, top)


def deviation(result: Result) -> Figure | None:
    """Draw the pattern's deviation from the contour, across the shaped region."""
    design, own = result.design, result.pattern
    if not design.has_contour:
        return None
    start, stop = design.interval_deg
    bounds = design.ripple_db * np.array([1, 1, np.nan, -1, -1])
    name = "Your array" if result.ideal else "Pattern − contour"
    traces = [
        plots.limit([start, stop, np.nan, start, stop], bounds, "Ripple allowed"),
        plots.line(own.shaped_deg, own.deviation_db, name, compare=True),
    ]
    # Here the uncompensated case would dwarf the ripple.
    for other, name, style in _beside(result):
        if other is not result.other_case or design.method == "minimax":
            traces.insert(0, plots.line(other.shaped_deg, other.deviation_db, name, **style))
    if len(result.band) > 1:
        errors = np.array([each.deviation_db for each in result.band])
        spread = errors.min(axis=0), errors.max(axis=0)
        traces.insert(0, plots.band(own.shaped_deg, *spread, "Over the band", color=plots.GREEN))
    if tolerance := result.tolerance:
        inside = (tolerance.theta_deg >= start) & (tolerance.theta_deg <= stop)
        theta = tolerance.theta_deg[inside]
        low, _, high = tolerance.percentiles_db[:, inside] - contour(design)(theta)
        traces.insert(0, plots.band(theta, low, high, "5 to 95 %"))
    return plots.figure(traces, plots.theta_axis((start, stop)), plots.axis("Deviation (dB)"))


def band_ripple(result: Result) -> Figure | None:
    """Draw the ripple against frequency, if the design has a band and a contour."""
    levels = [each.ripple_db for each in result.band]
    limit_db = None if not result.design.has_contour else result.design.ripple_db
    return _over_band(
        result, levels, limit_db, "Ripple", plots.axis("Ripple (± dB)", rangemode="tozero")
    )


def band_sidelobes(result: Result) -> Figure | None:
    """Draw the side-lobe level against frequency, if the design has a band."""
    levels = [each.sidelobe_db for each in result.band]
    limit_db = result.design.sidelobe_db if np.isfinite(levels).any() else None
    return _over_band(result, levels, limit_db, "SLL", plots.axis("SLL (dB)"))


def _over_band(
    result: Result, levels: list[float], limit_db: float | None, name: str, axis: dict[str, Any]
) -> Figure | None:
    if len(levels) == 1 or limit_db is None:
        return None
    ghz = result.design.centre_ghz * np.array([each.freq_ratio for each in result.band])
    return plots.against_frequency(ghz, levels, name, axis, limit_db)


def roots(result: Result) -> Figure | None:
    """Draw the array polynomial's roots, with their paths during the synthesis."""
    return _loci(result.design, result.roots, result.root_path)


def live_roots(design: Design, step: Step) -> Figure | None:
    """Draw the roots that a running synthesis has reached."""
    if not isinstance(step.pattern, Snapshot):
        return None
    return _loci(design, step.pattern.loci[-1], step.pattern.loci)


def _loci(design: Design, roots: Complexes, path: Complexes | None) -> Figure | None:
    spec = specify(design)
    if spec.model and spec.model.spacing_wl is None:  # then the array is no polynomial
        return None
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    start, stop = spec.edges_psi
    arc = np.exp(1j * np.linspace(start, stop, 60))
    traces = [
        plots.line(*_plane(circle), "Unit circle", color=plots.GREY, width=1, showlegend=False)
    ]
    if not spec.from_peak:
        traces.append(plots.line(*_plane(arc), "Shaped", color=plots.GREEN, width=4))
    if path is not None:
        strokes = np.vstack([path, np.full(path.shape[1], complex(np.nan, np.nan))]).T.ravel()
        traces.append(
            plots.markers(*_plane(strokes), "Iterations", color=plots.ORANGE, size=3, joined=True)
        )
    traces.append(plots.markers(*_plane(roots), "Roots", compare=True))
    reach = 1.1 * np.clip(np.abs(roots).max(initial=1), 1, 2.5)
    return plots.figure(
        traces,
        plots.axis("Re w", (-reach, reach)),
        plots.axis("Im w", (-reach, reach), scaleanchor="x"),
    )


def amplitudes(result: Result) -> Figure:
    """Draw each element's amplitude."""
    axis = plots.axis("Amplitude (linear)", (0, 1.06))
    return plots.by_number(np.abs(result.excitations), "Amplitude", "Element", axis)


def phases(result: Result) -> Figure:
    """Draw each element's phase."""
    axis = plots.axis("Phase (°)", (-195, 195), dtick=90)
    return plots.by_number(np.angle(result.excitations, deg=True), "Phase", "Element", axis)


def flips(result: Result) -> Figure | None:
    """Draw the amplitude range of each choice of root flips, and mark the one in use."""
    ranges = result.flip_ranges_db
    if ranges is None:
        return None
    chosen = result.metrics["flip_rank"]
    traces = [
        plots.markers(np.arange(ranges.size) + 1, ranges, "Same pattern", color=plots.GREY),
        plots.markers([chosen], [ranges[chosen - 1]], "In use", size=12),
    ]
    return plots.figure(traces, plots.axis("Rank"), plots.axis("Amplitude range (dB)"))


def element(result: Result) -> Figure | None:
    """Draw the measured element's samples, and the curve that was fitted to them."""
    measured = result.design.element_pattern_file
    if measured is None:
        return None
    fit, peak_db = element_fit(result.design, measured)
    theta, gain = np.array(measured.theta_deg), np.array(measured.gain_db) - peak_db
    front, angles = np.abs(theta) <= 90, np.linspace(-90, 90, 721)
    traces = [
        plots.markers(theta[front], gain[front], measured.name, color=plots.GREY, size=5),
        plots.line(angles, fit(angles) - peak_db, "Fit", compare=True),
    ]
    lowest = max(gain[front].min(), -60)
    return plots.figure(
        traces, plots.theta_axis(), plots.axis("Element gain (dB)", (lowest - 1, 1.5))
    )


def convergence(result: Result) -> Figure | None:
    """Draw the search's cost at each step."""
    return _convergence(result.costs, result.cost)


def live_convergence(design: Design, step: Step) -> Figure | None:
    """Draw a running search's cost at each step so far."""
    return _convergence(step.costs, "pencil" if design.shape == "pencil" else design.method)


def _convergence(costs: Sequence[float], cost: str) -> Figure | None:
    title = _COST_TITLES.get(cost, "")
    if cost == "minimax":
        return plots.convergence(costs, title, "Best so far", step="Start, then stage", goal="Met")
    scale: dict[str, Any] = {"type": "log", "dtick": 1} if cost == "orchard" else {}
    return plots.convergence(costs, title, **scale)


def _beside(result: Result) -> list[tuple[Measurement, str, dict[str, Any]]]:
    """Return the patterns that are drawn for comparison, with their names and styles."""
    design = result.design
    other = "Root synthesis" if design.method == "minimax" else _CASES[not design.compensate]
    found = [
        (result.other_case, other, {"color": plots.GREY, "width": 1.2}),
        (result.sum_pattern, "Sum beam", {"color": plots.GREY, "width": 1.2}),
        (result.ideal, "Ideal array", {"color": plots.PINK, "width": 1.2}),
    ]
    return [(each, name, style) for each, name, style in found if each]


def _pattern_traces(result: Result) -> list[Trace]:
    design, own = result.design, result.pattern
    name = "Your array" if result.ideal else "Pattern"
    name = _CASES[design.compensate] if result.other_case and not result.ideal else name
    return [
        *(plots.line(e.theta_deg, e.total_db, n, **style) for e, n, style in _beside(result)),
        plots.line(own.theta_deg, own.total_db, name, compare=True),
        mask_figures.judged(design, own),
    ]


def _level_range(design: Design, own: Measurement) -> tuple[float, float]:
    lowest = min(design.sidelobe_db, own.sidelobe_db if own.outside.any() else 0)
    lowest = own.limit_db[own.outside].min(initial=lowest)
    return 10 * np.floor(lowest / 10 - 1.4), min(5 * np.ceil(own.total_db.max() / 5 + 0.1), 40)


def _cartesian(design: Design, own: Measurement, traces: list[Trace]) -> Figure:
    angle = plots.theta_axis()
    if design.shape in COSECANTS and design.tilt_deg:
        tilt = f"{'−' if design.tilt_deg > 0 else '+'} {abs(design.tilt_deg):g}"
        angle = plots.axis(f"Angle from broadside θ = elevation {tilt} (°)", (-90, 90))
    return plots.figure(traces, angle, plots.axis("Level (dB)", _level_range(design, own)))


def _plane(points: Complexes) -> tuple[Floats, Floats]:
    return points.real, points.imag
