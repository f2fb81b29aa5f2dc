"""The elevation cut against its mask, whose edges and levels can be dragged.

Levels count from the peak, as the specification does, so the mask can be drawn with no result.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.lobes import main_lobe
from arraydash.errors import Changes
from arraydash.plots import Figure, Trace
from arraydash.progress import Step
from arraydash.results.problem import Handle

from ..inputs import sheets, specify
from ..inputs.design import Design
from ..physics import measure
from ..physics.mask import cosecant_db
from ..physics.measure import Gains, Measurement
from ..physics.search import Search
from .result import Result

_ELEVATION = "Elevation θ (°)"


def elevation(result: Result) -> Figure:
    """Draw the elevation cut against its mask, relative to the peak."""
    own, peak = result.elevation, result.measurement.peak_dbi
    extras = []
    if cut := result.shadowed:
        extras.append(_line(cut, peak, "With blockage", color=plots.GREEN, width=1.2))
    if trials := result.tolerance:
        low, _, high = trials.percentiles_dbi - peak
        extras.append(plots.band(trials.theta_deg, low, high, "10 to 90 %"))
    figure = _elevation(result.design, own, result.measurement, result.baseline, extras)
    figure["data"] += plots.lobe_marks(main_lobe(own.angle_deg, own.co_dbi - peak))
    figure["data"] += plots.miss_marks(result.misses())
    return figure


def live_elevation(design: Design, step: Step) -> Figure | None:
    """Draw the elevation cut of the best reflector so far, while a search runs."""
    if step.pattern is None:
        return None
    search: Search = step.pattern()
    scene = specify.scene(design)
    quick = replace(scene, model=lambda f: replace(scene.model(f), bounce=False))
    cut, found = measure.measured(quick, search.curve, design.frequency_ghz)
    return _elevation(design, Gains.along(cut), found, sheets.baseline(design, search.curve), [])


def mask(design: Design) -> list[Trace]:
    """Return the mask's trace before there is a result, when csc² θ starts from the peak."""
    start_db = cosecant_db(np.array(design.csc_start_deg))
    return [_mask(design, float(-start_db) - design.ripple_goal_db / 2)]


def handles(design: Design) -> list[Handle]:
    """Return the handles that drag the mask. No edge can pass its neighbour."""
    edges, ceiling = specify.mask(design), design.sidelobe_goal_db
    start, stop, floor = edges.start, edges.stop, ceiling - 12
    end_db = float(np.diff(cosecant_db(np.array([start, stop])))[0])

    def angle(key: str, low: float, high: float) -> Callable[[float], Changes]:
        return lambda theta: {key: _snapped(theta, 0.5, low, high)}

    def transition(key: str, edge: float, sign: int) -> Callable[[float], Changes]:
        return lambda theta: {key: _snapped(sign * (theta - edge), 0.5, 0.5, 90)}

    def level(db: float) -> Changes:
        return {"sidelobe_goal_db": _snapped(db, 0.5, -80, -3)}

    to_start = angle("csc_start_deg", min(0.5, start), max(stop - 1, 0.1))
    to_stop = angle("csc_stop_deg", min(start + 1, 89.9), 89.5)
    found = [
        Handle("Sector start", "x", start, (-8, 2), to_start),
        Handle("Sector stop", "x", stop, (end_db - 5, end_db + 5), to_stop),
    ]
    for name, edge, at, sign in (
        ("lower", start, edges.below, -1),
        ("upper", stop, edges.above, 1),
    ):
        if abs(at) < 90:
            move = transition(f"{name}_transition_deg", edge, sign)
            span = min(at, 90 * sign), max(at, 90 * sign)
            found += [
                Handle(f"{name.title()} transition", "x", at, (floor, ceiling), move),
                Handle("Elevation SLL", "y", ceiling, span, level),
            ]
    return found


def deviation(result: Result) -> Figure:
    """Draw the gain's deviation from csc² θ over the sector."""
    design, own, edges = result.design, result.elevation, specify.mask(result.design)

    def less_cosecant(theta: Floats, gain: Floats) -> tuple[Floats, Floats]:
        sector = np.unique(np.r_[edges.start, theta[edges.in_sector(theta)], edges.stop])
        ideal = result.measurement.level_dbi + cosecant_db(sector)
        return sector, np.interp(sector, theta, gain) - ideal

    traces = [
        *corridor(design),
        plots.line(*less_cosecant(own.angle_deg, own.co_dbi), "Gain − csc²", compare=True),
    ]
    if trials := result.tolerance:
        (theta, low), _, (_, high) = (
            less_cosecant(trials.theta_deg, p) for p in trials.percentiles_dbi
        )
        traces.insert(0, plots.band(theta, low, high, "10 to 90 %"))
    return plots.figure(
        traces, plots.axis(_ELEVATION, (edges.start, edges.stop)), plots.axis("Deviation (dB)")
    )


def corridor(design: Design) -> list[Trace]:
    """Return the trace of the ripple's limits."""
    start, stop = design.csc_start_deg, design.csc_stop_deg
    bounds = design.ripple_goal_db / 2 * np.array([1, 1, np.nan, -1, -1])
    return [plots.limit([start, stop, np.nan, start, stop], bounds, "Limit")]


def corridor_handles(design: Design) -> list[Handle]:
    """Return the handles that drag the ripple's limits."""

    def move(db: float) -> Changes:
        return {"ripple_goal_db": _snapped(2 * abs(db), 0.1, 0.1, 40)}

    sector, half = (design.csc_start_deg, design.csc_stop_deg), design.ripple_goal_db / 2
    return [Handle("Ripple", "y", level, sector, move) for level in (half, -half)]


def _elevation(
    design: Design, own: Gains, found: Measurement, baseline: Gains | None, extras: Sequence[Trace]
) -> Figure:
    peak = found.peak_dbi
    traces = [
        *extras,
        _line(own, peak, "Co-polar", compare=True, legendrank=1),
        _mask(design, found.level_dbi - peak),
    ]
    if baseline:
        traces.insert(0, _line(baseline, peak, "Geometrical optics", color=plots.GREY, width=1.2))
    edges = specify.mask(design)
    low, high = min(edges.below, found.peak_deg) - 25, max(edges.above, found.peak_deg) + 25
    lowest = min(design.sidelobe_goal_db, found.level_dbi - peak)
    return plots.figure(
        traces,
        plots.axis(_ELEVATION, (max(low, -90), min(high, 90))),
        plots.axis("Level from the peak (dB)", (5 * np.floor(lowest / 5 - 3), 3)),
    )


def _line(cut: Gains, peak_dbi: float, name: str, **style: Any) -> Trace:
    return plots.line(cut.angle_deg, cut.co_dbi - peak_dbi, name, **style)


def _mask(design: Design, level_db: float) -> Trace:
    """Return the ripple's limits round this level plus csc² θ, and the limit on the side lobes."""
    edges, ceiling = specify.mask(design), design.sidelobe_goal_db
    sector = np.geomspace(edges.start, edges.stop, 60)
    middle, half = level_db + cosecant_db(sector), design.ripple_goal_db / 2
    strokes = [np.array([sector, middle + half]), np.array([sector, middle - half])]
    for first, last in ((-90, edges.below), (edges.above, 90)):
        if first < last:
            strokes.append(np.array([[first, last], [ceiling, ceiling]]))
    theta, level = np.hstack([np.c_[stroke, np.full(2, np.nan)] for stroke in strokes])
    return plots.limit(theta, level, "Mask", legendrank=2)


def _snapped(value: float, step: float, low: float, high: float) -> float:
    return min(max(round(round(value / step) * step, 9), low), high)
