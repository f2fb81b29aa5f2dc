"""The line plots of a MIMO emission."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure
from arraydash.progress import Step

from ..inputs.design import Design
from ..inputs.specify import geometry_of, in_degrees, scale_of
from ..physics import pcfm
from ..physics.manifold import degrees
from .map_figures import FREQUENCY, angle_axis, depth_range, depth_traces, joined
from .result import Result

_MOST_ITERATIONS = 100
_BY_DIRECTION = {"title": {"text": "θ"}}


def pattern(result: Result) -> Figure:
    """Draw the pattern averaged over the pulse, with the beamlets' wanted levels."""
    emission, beamlets = result.emission, result.emission.beamlets
    size = 9 if beamlets.sines.size < 20 else 5
    theta, wanted = degrees(emission.sines), (degrees(beamlets.sines), beamlets.wanted_db)
    traces = [
        plots.line(theta, emission.pattern_db, "Pattern", compare=True),
        plots.markers(*wanted, "Wanted", color=plots.RED, symbol="x", size=size),
        *(mark | {"showlegend": False} for mark in plots.lobe_marks(emission.lobe)),
    ]
    if (ideal_db := emission.ideal_pattern_db) is not None:
        traces.insert(1, plots.line(theta, ideal_db, "Ideal array", color=plots.GREEN, width=1.2))
    top = max(emission.pattern_db.max(), beamlets.wanted_db.max())
    floor = min(max(emission.pattern_db.min(), top - 35), beamlets.wanted_db.min())
    limit = result.metrics["beamlet_limit"]
    if limit > 0:
        sides = degrees(limit) * np.array([-1, -1, np.nan, 1, 1])
        levels = [floor - 2, top + 2, np.nan, floor - 2, top + 2]
        traces.append(
            plots.line(sides, levels, "Beamlet limit", color=plots.GREY, dash="dot", width=1)
        )
    return plots.figure(traces, angle_axis(), plots.axis("Level (dB)", (floor - 2, top + 2)))


def null_cuts(result: Result) -> Figure | None:
    """Draw the highest level in each null against frequency."""
    design, nulls = result.design, result.emission.nulls
    if not nulls:
        return None
    bare = [null.samples for null in nulls]
    samples = plots.line(
        design.frequency_ghz * joined([cut.freqs for cut in bare]),
        joined([cut.level_db for cut in bare]),
        "Phase samples alone",
        color=plots.GREY,
        width=1.2,
    )
    traces = [samples, *depth_traces(result)]
    spans = [design.frequency_ghz * np.array(null.region.freqs) for null in design.nulls]
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    shade |= {"fillcolor": plots.translucent(plots.RED, 0.08), "layer": "below"}
    return plots.figure(
        traces,
        plots.axis(FREQUENCY),
        plots.axis("Highest level (dB)", depth_range(traces)),
        shapes=[shade | {"x0": low, "x1": high} for low, high in spans],
    )


def spectra(result: Result) -> Figure:
    """Draw the spectra of a few beamlets, each with its wanted window."""
    centre_ghz = result.design.frequency_ghz
    freqs = centre_ghz * np.fft.fftshift(geometry_of(result.design).freqs)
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
    band = (centre_ghz * result.emission.pcfm_map.y[[0, -1]]).tolist()
    axes = plots.axis(FREQUENCY, band), plots.axis("Level (dB)", (top - 75, top))
    return _by_direction(plots.figure(traces, *axes))


def autocorrelation(result: Result) -> Figure:
    """Draw the autocorrelation of a few beamlets against delay."""
    samples, chip_us = result.metrics["samples"], scale_of(result.design).chip_us
    delays = np.arange(-samples, samples + 1)
    traces = [
        plots.line(
            delays * chip_us,
            cut.autocorrelation_db[np.abs(delays)],
            _direction(cut.sine),
            color=color,
            width=1.3,
            compare=True,
        )
        for cut, color in zip(result.emission.beamlets.cuts, plots.COLORS, strict=False)
    ]
    delay = plots.axis("Delay (µs)", (-samples * chip_us, samples * chip_us))
    return _by_direction(plots.figure(traces, delay, plots.axis("Correlation (dB)", (-60, 2))))


def zero_delay(result: Result) -> Figure:
    """Draw each beam's ambiguity function at zero delay, against the receiver's angle β."""
    emission, beams = result.emission, result.design.beams
    shown = np.unique(np.linspace(0, len(beams) - 1, len(plots.COLORS)).round().astype(int))
    traces = [
        plots.line(
            degrees(emission.zero_delay_sines),
            emission.zero_delay_db[index],
            _direction(beams[index].sin_theta),
            color=color,
            width=1.5,
            compare=True,
        )
        for index, color in zip(shown, plots.COLORS, strict=False)
    ]
    axis = plots.axis("Ambiguity (dB)", (-60, 2))
    return _by_direction(plots.figure(traces, angle_axis("β"), axis))


def instantaneous_frequency(result: Result) -> Figure:
    """Draw the first element's frequency against time. The legend adds two more."""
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
    """Draw the spectrum error J at each iteration."""
    return _cost(result.costs)


def live_cost(design: Design, step: Step) -> Figure | None:
    """Draw the spectrum error J of the iterations so far."""
    return _cost(np.array(step.costs))


def null_cost(result: Result) -> Figure | None:
    """Draw the cost of the nulls at each step."""
    return _null_cost(result.design, result.null_costs)


def live_null_cost(design: Design, step: Step) -> Figure | None:
    """Draw the cost of the nulls in the steps so far."""
    return _null_cost(design, step.pattern().null_costs) if step.pattern else None


def _cost(costs: Floats) -> Figure | None:
    if costs.size < 2:
        return None
    trace = plots.line(np.arange(costs.size), costs, "J", compare=True)
    return plots.figure([trace], plots.axis("Iteration i"), _log_axis("Spectrum error J", costs))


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
    last = plots.markers(steps, costs[-1], "Last iteration", size=5, joined=True, compare=True)
    return plots.figure([every, last], plots.axis("RUWO step k"), _log_axis("Null cost H", costs))


def _log_axis(title: str, values: Floats) -> dict[str, Any]:
    """Return a logarithmic axis with ticks at 1, 2 and 5, or only at decades if it has many."""
    if values.max() > 300 * values.min():
        return plots.axis(title, None, type="log", dtick=1)
    steps: dict[str, Any] = {"dtick": "D2"} if values.max() > 4 * values.min() else {}
    return plots.axis(title, type="log", minorloglabels="complete", tickformat=".3~g", **steps)


def _direction(sine: float) -> str:
    return in_degrees(sine).replace("-", "−")


def _by_direction(figure: Figure) -> Figure:
    legend = figure["layout"]["legend"] | _BY_DIRECTION
    return figure | {"layout": figure["layout"] | {"legend": legend, "showlegend": True}}
