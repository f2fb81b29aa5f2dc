"""The line plots of a MIMO emission."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure
from arraydash.progress import Step

from ..inputs.design import Design
from ..inputs.specify import geometry_of, scale_of
from ..physics import pcfm
from .map_figures import FREQUENCY, sine_axis, with_second_scale
from .result import Result

_MOST_ITERATIONS = 100
_BY_DIRECTION = {"title": {"text": "sin θ"}}
_ROOM_ON_TOP = {"l": 64, "r": 16, "t": 76, "b": 44}


def pattern(result: Result) -> Figure:
    emission, beamlets = result.emission, result.emission.beamlets
    size = 9 if beamlets.sines.size < 20 else 5
    traces = [
        plots.line(emission.sines, emission.pattern_db, "Pattern", compare=True),
        plots.markers(
            beamlets.sines, beamlets.wanted_db, "Wanted", color=plots.RED, symbol="x", size=size
        ),
    ]
    top = max(emission.pattern_db.max(), beamlets.wanted_db.max())
    floor = min(max(emission.pattern_db.min(), top - 35), beamlets.wanted_db.min())
    limit = result.metrics["beamlet_limit"]
    if limit > 0:
        sides = limit * np.array([-1, -1, np.nan, 1, 1])
        levels = [floor - 2, top + 2, np.nan, floor - 2, top + 2]
        traces.append(
            plots.line(sides, levels, "Beamlet limit", color=plots.GREY, dash="dot", width=1)
        )
    return plots.figure(traces, sine_axis(), plots.axis("Level (dB)", (floor - 2, top + 2)))


def null_cuts(result: Result) -> Figure | None:
    design, nulls = result.design, result.emission.nulls
    if not nulls:
        return None

    def joined(parts: list[Floats]) -> Floats:
        return np.concatenate([np.r_[each, np.nan] for each in parts])

    traces = [
        plots.line(
            joined([cut.freqs for cut in cuts]),
            joined([cut.level_db for cut in cuts]),
            name,
            color=color,
            width=1.5,
            compare=color == plots.BLUE,
        )
        for name, color, cuts in (
            ("Samples", plots.GREY, [null.samples for null in nulls]),
            ("As sent (PCFM)", plots.BLUE, [null.pcfm for null in nulls]),
        )
    ]
    levels = np.concatenate([trace["y"] for trace in traces])
    floor, top = max(np.nanmin(levels), -120) - 3, max(np.nanmax(levels), -100) + 3
    spans = [np.array(null.region.freqs) for null in design.nulls]
    if design.null_depth_db is not None:
        floor = min(floor, design.null_depth_db - 3)
        required = np.full(3 * len(spans), design.null_depth_db)
        traces.append(plots.limit(joined(spans), required, "Required"))
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    shade |= {"fillcolor": plots.translucent(plots.RED, 0.08), "layer": "below"}
    return plots.figure(
        traces,
        plots.axis(FREQUENCY),
        plots.axis("Highest level (dB)", (floor, top)),
        shapes=[shade | {"x0": low, "x1": high} for low, high in spans],
    )


def spectra(result: Result) -> Figure:
    freqs = np.fft.fftshift(geometry_of(result.design).freqs)
    cuts, traces = result.emission.beamlets.cuts, []
    for cut, color in zip(cuts, plots.COLORS, strict=False):
        name = _direction(cut.sine)
        level, window = np.fft.fftshift([cut.spectrum_db, cut.window_db], axes=1)
        traces += [
            plots.line(freqs, level, name, color=color, width=1.4, legendgroup=name, compare=True),
            plots.line(freqs, window, f"Window at {name}", color=color, dash="dot", width=1.2)
            | {"legendgroup": name, "showlegend": False},
        ]
    top = max(max(cut.spectrum_db.max(), cut.window_db.max()) for cut in cuts) + 3
    band = result.emission.pcfm_map.y[[0, -1]].tolist()
    axes = plots.axis(FREQUENCY, band), plots.axis("Level (dB)", (top - 75, top))
    figure = plots.figure(traces, *axes)
    return _with_top_scale(figure, "Frequency (GHz)", result.design.frequency_ghz)


def autocorrelation(result: Result) -> Figure:
    samples = result.metrics["samples"]
    delays = np.arange(-samples, samples + 1)
    traces = [
        plots.line(
            delays / samples,
            cut.autocorrelation_db[np.abs(delays)],
            _direction(cut.sine),
            color=color,
            width=1.3,
            compare=True,
        )
        for cut, color in zip(result.emission.beamlets.cuts, plots.COLORS, strict=False)
    ]
    span_us = samples * scale_of(result.design).chip_us
    axes = plots.axis("Delay τ / T", (-1, 1)), plots.axis("Correlation (dB)", (-60, 2))
    return _with_top_scale(plots.figure(traces, *axes), "Delay (µs)", span_us)


def zero_delay(result: Result) -> Figure:
    emission, beams = result.emission, result.design.beams
    shown = np.unique(np.linspace(0, len(beams) - 1, len(plots.COLORS)).round().astype(int))
    traces = [
        plots.line(
            emission.zero_delay_sines,
            emission.zero_delay_db[index],
            _direction(beams[index].sin_theta),
            color=color,
            width=1.5,
            compare=True,
        )
        for index, color in zip(shown, plots.COLORS, strict=False)
    ]
    axis = plots.axis("Ambiguity (dB)", (-60, 2))
    figure = plots.figure(traces, sine_axis("β"), axis, showlegend=True)
    return figure | {
        "layout": figure["layout"] | {"legend": figure["layout"]["legend"] | _BY_DIRECTION}
    }


def instantaneous_frequency(result: Result) -> Figure:
    """The first element's; the legend brings in the middle one's and the last one's."""
    design, chip_us = result.design, scale_of(result.design).chip_us
    steps = pcfm.steps(np.radians(result.phase_deg))
    within = np.linspace(0, 1, 2 if design.shaping == "rectangular" else 9)
    times = np.add.outer(np.arange(steps.shape[1]), within).ravel() * chip_us
    ghz_a_radian = result.metrics["sample_rate_ghz"] / (2 * np.pi)
    shape = pcfm.rate(within, design.shaping) * ghz_a_radian
    traces = [
        plots.line(
            times,
            design.frequency_ghz + np.outer(steps[index], shape).ravel(),
            f"Element {index + 1}",
            color=color,
            width=1.3,
            compare=index == 0,
            visible=True if index == 0 else "legendonly",
        )
        for index, color in zip(
            sorted({0, design.elements // 2, design.elements - 1}), plots.COLORS, strict=False
        )
    ]
    edges = design.frequency_ghz + result.metrics["bandwidth_ghz"] / 2 * np.array([-1, -1, 0, 1, 1])
    traces.append(plots.limit([0, times[-1], np.nan, 0, times[-1]], edges, "Bandwidth"))
    return plots.figure(traces, plots.axis("Time (µs)"), plots.axis("Frequency (GHz)"))


def cost(result: Result) -> Figure | None:
    return _cost(result.costs)


def live_cost(design: Design, step: Step) -> Figure | None:
    return _cost(np.array(step.costs))


def null_cost(result: Result) -> Figure | None:
    return _null_cost(result.design, result.null_costs)


def live_null_cost(design: Design, step: Step) -> Figure | None:
    return _null_cost(design, step.pattern().null_costs) if step.pattern else None


def _cost(costs: Floats) -> Figure | None:
    if costs.size < 2:
        return None
    trace = plots.line(np.arange(costs.size), costs, "J", compare=True)
    return plots.figure([trace], plots.axis("Iteration i"), _log_axis("Cost J", costs))


def _null_cost(design: Design, costs: Floats) -> Figure | None:
    if not (costs.size and design.nulls):
        return None
    if design.method == "refined":
        trace = plots.line(np.arange(costs.size), power_db(costs[0]), "In the nulls", compare=True)
        axes = plots.axis("Descent step"), plots.axis("Energy in the nulls (dB)")
        return plots.figure([trace], *axes)
    steps = np.arange(costs.shape[1]) + 1
    rows = costs[:: -(-len(costs) // _MOST_ITERATIONS)]
    every = plots.line(
        np.tile(np.r_[steps, np.nan], len(rows)),
        np.c_[rows, np.full(len(rows), np.nan)].ravel(),
        "Each iteration",
        color=plots.translucent(plots.GREY, 0.45),
        width=0.8,
    )
    last = plots.markers(steps, costs[-1], "The last", size=5, joined=True, compare=True)
    return plots.figure([every, last], plots.axis("RUWO step k"), _log_axis("Cost H", costs))


def _log_axis(title: str, values: Floats) -> dict[str, Any]:
    """Ticks at 1, 2 and 5, or at decades alone if there are many."""
    if values.max() > 300 * values.min():
        return plots.axis(title, None, type="log", dtick=1)
    steps: dict[str, Any] = {"dtick": "D2"} if values.max() > 4 * values.min() else {}
    return plots.axis(title, type="log", minorloglabels="complete", tickformat=".3~g", **steps)


def _direction(sine: float) -> str:
    return f"{round(sine, 3) + 0:g}".replace("-", "−")


def _with_top_scale(figure: Figure, title: str, factor: float) -> Figure:
    legend = figure["layout"]["legend"] | _BY_DIRECTION
    room = {"margin": _ROOM_ON_TOP, "legend": legend, "showlegend": True}
    return with_second_scale(figure, "x", title, factor, **room)
