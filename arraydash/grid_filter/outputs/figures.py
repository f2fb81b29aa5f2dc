"""The plots of a grid filter's response."""

from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.errors import Changes
from arraydash.plots import Figure, Trace
from arraydash.plots.contours import contour
from arraydash.progress import Step
from arraydash.results.problem import Handle

from ..inputs.design import Design
from ..inputs.specify import band_ghz, cut_frequencies_ghz, cuts_outside_ghz, specify
from ..physics.measure import AZIMUTHS_DEG, THETA_DEG, Survey
from ..physics.stack import Waves
from .result import Result

_LEVEL = "Transmission (dB)"
_MODELS = {"converged": "Converged", "paper": "Constant current"}
_CUT_COLORS = (plots.ORANGE, plots.GREEN, plots.SKY)
_CONTOURS = {-3: plots.PINK, -30: plots.SKY}


def cuts(result: Result) -> Figure:
    """Draw the transmission against θ across the band, with the specification."""
    design = result.design
    traces = _judged_cuts(result)
    other = "Perpendicular" if design.polarisation == "parallel" else "Parallel"
    level = result.other_polarisation_db
    traces.append(plots.line(THETA_DEG, level, other, color=plots.GREY, dash="dot", width=1.5))
    if (angle := result.metrics["half_power_angle_deg"]) is not None:
        name = f"−3 dB at {angle:.1f}°"
        traces.append(plots.markers([angle], [-3], name, color=plots.GREY, symbol="diamond"))
    misses = [(theta, max(level, _floor_db(design))) for theta, level in result.misses()]
    return on_specification(design, traces + plots.miss_marks(misses))


def mask(design: Design) -> list[Trace]:
    """Return the traces of the specification."""
    return [_mask(design)]


def handles(design: Design) -> list[Handle]:
    """Return the handles that drag the specification. No edge can pass its neighbour."""
    passing, stop, end = design.pass_angle_deg, design.stop_angle_deg, design.stop_end_deg
    loss, rejection, floor = -design.ripple_db, -design.rejection_db, _floor_db(design)

    def angle(key: str, low: float, high: float) -> Callable[[float], Changes]:
        return lambda theta: {key: min(max(round(2 * theta) / 2, low), high)}

    def level(key: str, low: float, high: float, decimals: int) -> Callable[[float], Changes]:
        return lambda db: {key: min(max(round(-db, decimals), low), high)}

    to_pass = angle("pass_angle_deg", 0, min(stop - 1, 80))
    to_stop = angle("stop_angle_deg", passing + 1, min(end, 85))
    to_loss = level("ripple_db", 0.05, min(-rejection - 0.5, 20), 1)
    to_rejection = level("rejection_db", 1 - loss, 120, 0)
    return [
        Handle("Pass angle", "x", passing, (floor, loss), to_pass),
        Handle("Insertion loss", "y", loss, (0, passing), to_loss),
        Handle("Stop angle", "x", stop, (rejection, 0), to_stop),
        Handle("Rejection", "y", rejection, (stop, end), to_rejection),
        Handle("Largest stop angle", "x", end, (rejection, 0), angle("stop_end_deg", stop, 89)),
    ]


def live_cuts(design: Design, step: Step) -> Figure | None:
    """Draw the transmission of the best stack so far, while a synthesis runs."""
    if step.pattern is None:
        return None
    ratios, theta, frequencies = specify(design).edges(), THETA_DEG[::4], band_ghz(design)
    levels = Survey(step.pattern()).level(Waves.at(ratios[:, None], theta))
    traces = _by_frequency(design, frequencies, theta, levels.reshape(ratios.size, -1))
    return on_specification(design, traces)


def cone(result: Result) -> Figure:
    """Draw the insertion loss within the pass cone, on an enlarged scale."""
    design = result.design
    traces = _judged_cuts(result)
    depth = max(2.5 * design.ripple_db, min(1.2 * result.metrics["pass_loss_db"], 10))
    reach = (design.pass_angle_deg + design.stop_angle_deg) / 2
    level = plots.axis(_LEVEL, (-depth, 0.05 * depth))
    return plots.figure([*traces, _mask(design)], plots.theta_axis((0, reach)), level)


def azimuths(result: Result) -> Figure:
    """Draw the transmission against θ at three azimuths."""
    design, frequencies = result.design, cut_frequencies_ghz(result.design)
    index = _nearest(design, frequencies)
    styles = zip(AZIMUTHS_DEG, result.cuts_db[index], plots.COLORS, strict=False)
    traces = [
        plots.line(THETA_DEG, level, f"Azimuth {azimuth}°", color=color, compare=azimuth == 45)
        for azimuth, level, color in styles
    ]
    title = f"Transmission at {frequencies[index]:.5g} GHz (dB)"
    return on_specification(design, traces, title=title)


def models(result: Result) -> Figure | None:
    """Draw the transmission by the converged and by the constant-current model."""
    if len(result.models_db) < 2:
        return None
    traces = [
        plots.line(
            THETA_DEG, level, _MODELS[model], color=color, compare=model == result.stack.model
        )
        for (model, level), color in zip(result.models_db.items(), plots.COLORS, strict=False)
    ]
    return on_specification(result.design, traces, reach=result.sweep.theta_deg[-1])


def sky(result: Result) -> Figure:
    """Draw the transmission over u and v, at the centre frequency."""
    every = 1 if result.map.sines.size <= 201 else 2
    sines, levels = result.map.sines[::every], result.map.transmission_db[::every, ::every]
    return plots.figure(
        _map_traces(result.design, sines, sines, levels),
        plots.axis("u, across the strips", (-1, 1), constrain="domain", showgrid=False),
        plots.axis(
            "v, along the strips", (-1, 1), scaleanchor="x", constrain="domain", showgrid=False
        ),
    )


def sweep(result: Result) -> Figure:
    """Draw the transmission over θ and frequency, at azimuth 0°."""
    design, found = result.design, result.sweep
    frequencies = found.frequencies * design.frequency_ghz
    traces = _map_traces(design, found.theta_deg, frequencies, found.level_db)
    low, high = design.frequency_ghz * (1 + specify(design).half_band * np.array([-1, 1]))
    passing, stop, last = design.pass_angle_deg, design.stop_angle_deg, found.theta_deg[-1]
    x = [0, passing, passing, 0, np.nan, last, stop, stop, last]
    y = [low, low, high, high, np.nan, low, low, high, high]
    if low == high:  # or the dashes there and back would fill each other's gaps
        x, y = [0, passing, np.nan, stop, last], [low] * 5
    traces.append(plots.limit(x, y, "Specification"))
    limits = frequencies[0], frequencies[-1]
    return plots.figure(traces, plots.theta_axis((0, last)), plots.axis("Frequency (GHz)", limits))


def antenna(result: Result) -> Figure | None:
    """Draw the antenna's pattern without the filter and through it."""
    pattern = result.design.pattern_file
    if pattern is None or result.filtered_db is None:
        return None
    theta, gain = np.array(pattern.theta_deg), np.array(pattern.gain_db)
    shown = np.abs(theta) < 90 if np.any(np.abs(theta) < 90) else np.full(theta.size, True)
    traces = [
        plots.line(theta[shown], gain[shown], pattern.name, color=plots.GREY, width=1.2),
        plots.line(theta[shown], result.filtered_db[shown], "Through the filter", compare=True),
    ]
    peak = gain[shown].max()
    lobes = [beam for beam in result.beams if beam.sidelobe_deg is not None]
    if lobes:
        at, top = np.array(
            [(each.sidelobe_deg, each.peak_db + each.sidelobe_db) for each in lobes]
        ).T
        traces.append(plots.markers(at, top, "Highest side lobe", color=plots.ORANGE))
    edges = np.repeat([-1, 1], 3) * result.design.stop_angle_deg
    traces.append(plots.limit(edges, np.tile([peak - 80, peak + 4, np.nan], 2), "Stop angle"))
    level = plots.axis(f"Gain ({pattern.unit})", (peak - 80, peak + 4))
    return plots.figure(traces, plots.theta_axis(), level)


def convergence(costs: Sequence[float]) -> Figure | None:
    """Draw the margin at each step of the synthesis."""
    return plots.convergence(costs, "Margin (dB)", "Margin", goal="Specification just met")


def _nearest(design: Design, frequencies: Sequence[float]) -> int:
    return int(np.abs(np.array(frequencies) - design.frequency_ghz).argmin())


def _judged_cuts(result: Result) -> list[Trace]:
    """Return the cuts of the band and of the user, and any worse cut that those would hide."""
    design = result.design
    levels = dict(zip(band_ghz(design), result.band_db, strict=False))
    levels |= zip(cut_frequencies_ghz(design), result.cuts_db[:, 0], strict=True)
    frequencies = sorted(levels)
    traces = _by_frequency(
        design, frequencies, THETA_DEG, np.array([*map(levels.get, frequencies)])
    )
    for (ratio, azimuth), level in result.worst_cuts_db.items():
        hover = f"The worst cut, at {ratio * design.frequency_ghz:.5g} GHz"
        style: dict[str, Any] = {"color": plots.PINK, "width": 1.4, "hovertext": hover}
        traces.append(plots.line(THETA_DEG, level, f"Azimuth {azimuth:.0f}°", **style))
    return traces


def _by_frequency(
    design: Design, frequencies: Sequence[float], theta: Floats, levels: Floats
) -> list[Trace]:
    main, colors, traces = _nearest(design, frequencies), cycle(_CUT_COLORS), []
    for index, (frequency, level) in enumerate(zip(frequencies, levels, strict=True)):
        name = f"{frequency:.5g} GHz"
        style: dict[str, Any] = {"compare": True}
        if index != main:
            style = {"color": next(colors), "width": 1.4, "dash": "solid" if index < 4 else "dash"}
        if frequency in cuts_outside_ghz(design):
            name, style = f"{name}, not judged", style | {"dash": "dot"}
        traces.append(plots.line(theta, level, name, **style))
    return traces


def _floor_db(design: Design) -> float:
    return -10 * np.ceil(design.rejection_db / 10 + 3)


def _mask(design: Design) -> Trace:
    passing, stop, end = design.pass_angle_deg, design.stop_angle_deg, design.stop_end_deg
    loss, rejection = -design.ripple_db, -design.rejection_db
    x = [0, passing, passing, np.nan, stop, stop, end, end]
    y = [loss, loss, _floor_db(design), np.nan, 0, rejection, rejection, 0]
    return plots.limit(x, y, "Specification")


def on_specification(
    design: Design, traces: list[Trace], reach: float = 90, title: str = _LEVEL
) -> Figure:
    """Return a plot of these traces against θ, with the specification over them."""
    level = plots.axis(title, (_floor_db(design), 3))
    return plots.figure([*traces, _mask(design)], plots.theta_axis((0, reach)), level)


def _map_traces(design: Design, x: Floats, y: Floats, levels: Floats) -> list[Trace]:
    traces = [plots.heatmap(x, y, levels, _LEVEL, limits=(_floor_db(design), 0))]
    for level, color in _CONTOURS.items():
        points = contour(x, y, levels, level)
        traces.append(
            plots.line(*points, f"−{-level} dB", color=color, width=1.5, hoverinfo="skip")
        )
    return traces
