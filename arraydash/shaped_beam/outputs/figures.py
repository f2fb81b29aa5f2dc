"""The plots of a shaped beam."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.plots import Figure, Trace
from arraydash.progress import Step

from ..inputs.design import Design
from ..inputs.specify import element_fit, specify
from ..physics.mask import Specification
from ..physics.measure import Measurement, measure
from .result import Result

_CASES = {True: "Compensated", False: "Uncompensated"}


def pattern(result: Result) -> Figure:
    design = result.design
    traces = _pattern_traces(design, result.pattern, result.other_case)
    if tolerance := result.tolerance:
        low, _, high = tolerance.percentiles_db
        traces.insert(0, plots.band(tolerance.theta_deg, low, high, "5 to 95 % with errors"))
    return _cartesian(design, result.pattern, traces)


def live_pattern(design: Design, step: Step) -> Figure | None:
    if step.pattern is None:
        return None
    current = measure(step.pattern(), specify(design))
    return _cartesian(design, current, _pattern_traces(design, current, None))


def polar(result: Result) -> Figure:
    floor, top = _level_range(result.design, result.pattern)
    traces = _pattern_traces(result.design, result.pattern, result.other_case)
    return plots.polar_figure([plots.polar(trace, floor) for trace in traces], floor, top)


def deviation(result: Result) -> Figure:
    design, own = result.design, result.pattern
    start, stop = design.interval_deg
    bounds = design.ripple_db * np.array([1, 1, np.nan, -1, -1])
    traces = [
        plots.limit([start, stop, np.nan, start, stop], bounds, "Ripple allowed"),
        plots.line(own.shaped_deg, own.deviation_db, "Pattern less contour", compare=True),
    ]
    if tolerance := result.tolerance:
        inside = (tolerance.theta_deg >= start) & (tolerance.theta_deg <= stop)
        theta = tolerance.theta_deg[inside]
        low, _, high = tolerance.percentiles_db[:, inside] - specify(design).contour_db(theta)
        traces.insert(0, plots.band(theta, low, high, "5 to 95 %"))
    return plots.figure(traces, plots.theta_axis((start, stop)), plots.axis("Deviation (dB)"))


def roots(result: Result) -> Figure:
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    start, stop = specify(result.design).edges_psi
    arc = np.exp(1j * np.linspace(start, stop, 60))
    traces = [
        plots.line(*_plane(circle), "Unit circle", color=plots.GREY, width=1, showlegend=False),
        plots.line(*_plane(arc), "Shaped", color=plots.GREEN, width=4),
    ]
    if (path := result.root_path) is not None:
        strokes = np.vstack([path, np.full(path.shape[1], complex(np.nan, np.nan))]).T.ravel()
        traces.append(
            plots.markers(*_plane(strokes), "Iterations", color=plots.ORANGE, size=3, joined=True)
        )
    traces.append(plots.markers(*_plane(result.roots), "Roots", compare=True))
    reach = 1.1 * np.clip(np.abs(result.roots).max(initial=1), 1, 2.5)
    return plots.figure(
        traces,
        plots.axis("Re w", (-reach, reach)),
        plots.axis("Im w", (-reach, reach), scaleanchor="x"),
    )


def amplitudes(result: Result) -> Figure:
    axis = plots.axis("Amplitude (linear)", (0, 1.06))
    return _by_element(np.abs(result.excitations), "Amplitude", axis)


def phases(result: Result) -> Figure:
    axis = plots.axis("Phase (°)", (-195, 195), dtick=90)
    return _by_element(np.angle(result.excitations, deg=True), "Phase", axis)


def flips(result: Result) -> Figure | None:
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
    return _convergence(result.design, result.costs, result.cost_title)


def live_convergence(design: Design, step: Step) -> Figure | None:
    title = "Bound (dB)" if design.method == "convex" else "Largest error (dB)"
    return _convergence(design, step.costs, title)


def _convergence(design: Design, costs: Sequence[float], title: str) -> Figure | None:
    scale: dict[str, Any] = {"type": "log", "dtick": 1} if design.method == "orchard" else {}
    return plots.convergence(costs, title, **scale)


def _pattern_traces(design: Design, own: Measurement, other: Measurement | None) -> list[Trace]:
    name = _CASES[design.compensate] if other else "Pattern"
    traces = [
        plots.line(own.theta_deg, own.total_db, name, compare=True),
        _mask(specify(design), own),
    ]
    if other:
        name = _CASES[not design.compensate]
        traces.insert(
            0, plots.line(other.theta_deg, other.total_db, name, color=plots.GREY, width=1.2)
        )
    return traces


def _mask(spec: Specification, own: Measurement) -> Trace:
    """The contour inside the shaped region and the side-lobe levels outside the beam."""
    inside = (own.theta_deg >= spec.start_deg) & (own.theta_deg <= spec.stop_deg)
    level = own.limit_db.copy()
    level[inside] = spec.contour_db(own.theta_deg[inside])
    return plots.limit(own.theta_deg, level, "Specification")


def _level_range(design: Design, own: Measurement) -> tuple[float, float]:
    lowest = min(design.sidelobe_db, own.sidelobe_db if own.outside.any() else 0)
    lowest = own.limit_db[own.outside].min(initial=lowest)
    return 10 * np.floor(lowest / 10 - 1.4), min(5 * np.ceil(own.total_db.max() / 5 + 0.1), 40)


def _cartesian(design: Design, own: Measurement, traces: list[Trace]) -> Figure:
    return plots.figure(
        traces, plots.theta_axis(), plots.axis("Level (dB)", _level_range(design, own))
    )


def _by_element(values: Floats, name: str, axis: dict[str, object]) -> Figure:
    numbers, size = np.arange(values.size) + 1, 7 if values.size <= 48 else 4
    trace = plots.markers(numbers, values, name, size=size, joined=True, compare=True)
    return plots.figure([trace], plots.axis("Element"), axis)


def _plane(points: Complexes) -> tuple[Floats, Floats]:
    return points.real, points.imag
