"""The plots of a sequence and of what it radiates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import main_lobe
from arraydash.errors import Changes
from arraydash.plots import Figure, Trace
from arraydash.progress import Step
from arraydash.results.problem import Handle

from ..inputs import specify
from ..inputs.design import Design
from ..physics import measure
from ..physics.measure import Beams
from ..physics.radiation import Line
from ..physics.sidebands import Array
from ..physics.switching import Switch, Timing
from .result import Result

_SIDEBAND_COLORS = plots.COLORS[1:]
_DASHES = ("solid", "dot", "dashdot")
_MOST_IN_LEGEND = 12


def style(harmonics: Sequence[int], harmonic: int) -> dict[str, Any]:
    """Return a harmonic's colour and dashes, which are alike in every plot."""
    if harmonic == 0:
        return {"color": plots.BLUE, "dash": "solid"}
    turn, place = divmod([h for h in harmonics if h].index(harmonic), len(_SIDEBAND_COLORS))
    return {"color": _SIDEBAND_COLORS[place], "dash": _DASHES[turn % len(_DASHES)]}


def label(harmonic: int) -> str:
    """Return a harmonic's name in a legend."""
    return f"h = {harmonic}".replace("-", "−") if harmonic else "Carrier"


def patterns(result: Result) -> Figure:
    """Draw the main plot: each drawn harmonic's level against θ, with the limits."""
    beams = result.beams
    traces = [*_ideal_traces(result), *_result_traces(result), *plots.miss_marks(result.misses())]
    row = beams.harmonics.index(result.design.main_harmonic)
    if not np.isnan(beams.peak_deg[row]):
        traces += plots.lobe_marks(main_lobe(beams.theta_deg, beams.power_db[row]))
    return _cartesian(result.design, beams, traces)


def mask(design: Design) -> list[Trace]:
    """Draw the design's limits on the carrier's side lobes and the sidebands, and its aim."""
    traces, theta = [], np.linspace(-90, 90, 91)
    if design.is_synthesised:
        traces.append(plots.limit(theta, 0 * theta + design.sidelobe_db, "Carrier SLL"))
    if (level := _sideband_limit_db(design)) is not None:
        traces.append(plots.limit(theta, 0 * theta + level, "Sideband limit"))
    if design.mode == "steer":
        traces.append(plots.limit([design.steer_deg] * 2, [-100, 0], "Aim", showlegend=False))
    return traces


def handles(design: Design) -> list[Handle]:
    """Return the limits and the steering angle, which can be dragged."""

    def setter(key: str, low: float, high: float) -> Callable[[float], Changes]:
        return lambda value: {key: round(2 * min(max(value, low), high)) / 2}

    found = []
    if design.is_synthesised:
        move = setter("sidelobe_db", -80, -10)
        found.append(Handle("Carrier SLL", "y", design.sidelobe_db, (-90, 90), move))
    if (level := _sideband_limit_db(design)) is not None:
        found.append(
            Handle("Sideband level", "y", level, (-90, 90), setter("sideband_level_db", -80, 0))
        )
    if design.mode == "steer":
        span = (design.sidelobe_db, 0.0)
        found.append(
            Handle("Steering angle", "x", design.steer_deg, span, setter("steer_deg", -90, 90))
        )
    return found


def live_patterns(design: Design, step: Step) -> Figure | None:
    """Draw the patterns of the best sequence that a running search has found."""
    if step.pattern is None:
        return None
    beams = measure.beams(specify.array(design), step.pattern(), specify.drawn(design))
    return _cartesian(design, beams, _pattern_traces(design, beams))


def polar(result: Result) -> Figure:
    """Draw the harmonics' patterns on a half disc."""
    floor, top = _level_range(result.design, result.beams)
    traces = [plots.polar(trace, floor) for trace in _result_traces(result)]
    return plots.polar_figure(traces, floor, top)


def timing(result: Result) -> Figure:
    """Draw when each element is on during one period."""
    return _timing(result.design, result.timing, result.clocked)


def live_timing(design: Design, step: Step) -> Figure | None:
    """Draw the best sequence that a running search has found."""
    return _timing(design, step.pattern(), None) if step.pattern else None


def harmonic_map(result: Result) -> Figure:
    """Draw the level as a map over angle and harmonic."""
    own, (floor, _) = result.spectrum, _level_range(result.design, result.beams)
    level = np.maximum(own.power_db, floor)
    trace = plots.heatmap(own.theta_deg, own.harmonics, level, "Level (dB)", limits=(floor, 0))
    return plots.figure([trace], plots.theta_axis(dtick=30), plots.axis("Harmonic h"))


def spectrum(result: Result) -> Figure:
    """Draw each harmonic's share of the power, and its peak level."""
    own = result.spectrum
    share_db = power_db(own.power_frac)
    floor = 10 * np.floor(max(float(np.median(share_db[share_db > -100])), -80) / 10 - 1.5)
    shown = share_db > floor
    orders = own.harmonics[shown]
    stems = np.c_[np.full(orders.size, floor), share_db[shown], np.full(orders.size, np.nan)]
    width = min(120 / own.harmonics.size, 8)
    traces = [
        plots.line(orders.repeat(3), stems.ravel(), "Share of the power", width=width),
        plots.markers(
            orders,
            own.level_db[shown],
            "Peak, relative to the carrier",
            color=plots.ORANGE,
            symbol="diamond",
            compare=True,
        ),
    ]
    reach = own.harmonics[-1] + 0.7
    top = max(own.level_db.max(), 0) + 3
    return plots.figure(
        traces, plots.axis("Harmonic h", (-reach, reach)), plots.axis("Level (dB)", (floor, top))
    )


def convergence(costs: Sequence[float]) -> Figure | None:
    """Draw the sideband level after each descent of the search, and the best so far."""
    each = plots.markers(np.arange(len(costs)), costs, "Each descent", color=plots.GREY, size=5)
    best = np.minimum.accumulate(costs).tolist()
    return plots.convergence(
        best, "Sideband level (dB)", "Best so far", step="Descent", behind=[each]
    )


def _result_traces(result: Result) -> list[Trace]:
    design, beams = result.design, result.beams
    traces = _pattern_traces(design, beams)
    if specify.errors_deg(design).any():
        rows = np.flatnonzero(~np.isnan(result.aims_deg))
        colors = [style(beams.harmonics, beams.harmonics[row])["color"] for row in rows]
        aims = plots.markers(
            result.aims_deg[rows], beams.level_db[rows] + 1.5, "Direction without errors"
        )
        traces.append(aims | {"marker": {"color": colors, "symbol": "triangle-down", "size": 9}})
    if design.mode == "suppress" and (level := result.metrics["sideband_level_db"]) is not None:
        theta = np.linspace(-90, 90, 91)
        traces.append(
            plots.line(theta, 0 * theta + level, "All sidebands", color=plots.GREY, dash="dot")
        )
    if measured := design.measured_patterns_file:
        for harmonic in measured.orders:
            angles, level_db = measured.cut(harmonic)
            traces.append(
                plots.markers(
                    angles,
                    level_db - result.measured_reference_db,
                    f"{label(harmonic)}, measured",
                    color=style(beams.harmonics, harmonic)["color"],
                    symbol="circle-open",
                    size=5,
                    legendgroup="measured",
                    showlegend=harmonic == measured.orders[0],
                )
            )
    return traces


def _pattern_traces(design: Design, beams: Beams) -> list[Trace]:
    main = {0, design.target_harmonic if design.mode != "analyse" else beams.harmonics[:2][-1]}
    traces = [
        plots.line(
            beams.theta_deg,
            level_db,
            label(harmonic),
            **style(beams.harmonics, harmonic),
            width=2 if harmonic in main else 1.4,
            compare=harmonic in main,
            showlegend=row < _MOST_IN_LEGEND,
        )
        for row, (harmonic, level_db) in enumerate(
            zip(beams.harmonics, beams.power_db, strict=True)
        )
    ]
    return traces + mask(design)


def _ideal_traces(result: Result) -> list[Trace]:
    """Return the patterns that the same sequence would give without coupling."""
    array = specify.array(result.design)
    if not array.line.model.is_coupled:
        return []
    ideal = Array(Line(array.line.model.ideal()), array.switch, array.errors_deg)
    beams = measure.beams(ideal, result.timing, sorted({0, result.design.main_harmonic}, key=abs))
    look: dict[str, Any] = {"color": plots.GREY, "width": 1.2, "legendgroup": "ideal"}
    return [
        plots.line(beams.theta_deg, level_db, "Ideal", showlegend=row == 0, **look)
        for row, level_db in enumerate(beams.power_db)
    ]


def _sideband_limit_db(design: Design) -> float | None:
    return design.sideband_level_db if design.mode in ("suppress", "analyse") else None


def _level_range(design: Design, beams: Beams) -> tuple[float, float]:
    lowest = max(beams.level_db[beams.level_db > -100].min(), -50)
    lowest = min(lowest, design.sidelobe_db if design.is_synthesised else -20)
    return 10 * np.floor(lowest / 10 - 1.4), min(max(beams.level_db.max(), 0) + 4, 60)


def _cartesian(design: Design, beams: Beams, traces: list[Trace]) -> Figure:
    level = plots.axis("From the carrier's peak (dB)", _level_range(design, beams))
    return plots.figure(traces, plots.theta_axis(dtick=30), level)


def _timing(design: Design, exact: Timing, clocked: Timing | None) -> Figure:
    switch = specify.array(design).switch
    fill = {"fill": "toself", "fillcolor": plots.translucent(plots.BLUE, 0.55)}
    traces = [plots.line(*_outlines(exact, switch), "On", width=1, compare=True, **fill)]
    if clocked:
        outlines = _outlines(clocked, switch)
        traces.append(plots.line(*outlines, "On the clock", color=plots.ORANGE, width=1))
    count = design.elements
    ticks = {"dtick": 1 if count <= 16 else 2 ** (count - 1).bit_length() // 8, "showgrid": False}
    return plots.figure(
        traces,
        plots.axis("Time (fraction of the period)", (0, 1), dtick=0.1),
        plots.axis("Element", (count + 0.6, 0.4), **ticks),
    )


def _outlines(sequence: Timing, switch: Switch) -> tuple[Floats, Floats]:
    """Return a trapezium for each pulse, drawn again a period away where it crosses 0 or 1."""
    ramps = np.array([-switch.rise, switch.rise, -switch.fall, switch.fall, -switch.rise]) / 2
    start = np.where(sequence.switched, sequence.start, 0)[:, None]
    time = start + sequence.duty[:, None] * [0, 0, 1, 1, 0]
    time = np.where(sequence.switched[:, None], time + ramps, time)
    height = sequence.element[:, None] + 1 + 0.36 * np.array([1, -1, -1, 1, 1])
    time, height = np.vstack([time - 1, time, time + 1]), np.tile(height, (3, 1))
    shown = (time.max(axis=1) > 0) & (time.min(axis=1) < 1) & np.tile(sequence.duty > 0, 3)
    gap = np.full(shown.sum(), np.nan)
    return np.c_[time[shown], gap].ravel(), np.c_[height[shown], gap].ravel()
