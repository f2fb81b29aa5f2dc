"""The maps of a MIMO emission."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.plots import Figure, Trace
from arraydash.progress import Step

from ..inputs.design import Design
from ..inputs.specify import built, geometry_of, regions_of, scale_of, scene_of
from ..physics import maps
from ..physics.manifold import degrees
from ..physics.maps import Map
from ..physics.measure import transmitted
from .mask import OUTLINE, mask
from .result import Result

FREQUENCY = "Frequency (GHz)"
_LEVEL = "Level (dB)"
_FLOOR_DB = -60
_MAP_SHARE = 0.79
"""The map takes this share of the main plot's width, when the nulls' depth is beside it."""


def angle_axis(symbol: str = "θ") -> dict[str, Any]:
    """Return an axis of the angle from broadside, from −90° to 90°."""
    return plots.axis(f"Angle from broadside {symbol} (°)", (-90, 90), dtick=30, tickangle=0)


def joined(parts: list[Floats]) -> Floats:
    """Return the values of one trace, with a break between the parts."""
    return np.concatenate([np.r_[each, np.nan] for each in parts])


def transmitted_map(result: Result) -> Figure:
    """Draw the transmitted emission over angle and frequency, with the nulls' depth."""
    figure = _against_angle(result.design, result.emission.pcfm_map)
    figure["data"] += plots.miss_marks(result.misses())
    return _with_depths(figure, result) if result.design.nulls else figure


def depth_traces(result: Result) -> list[Trace]:
    """Return the traces of each null's highest level against GHz, and of its limit."""
    design, nulls = result.design, result.emission.nulls
    ideal = [null.ideal for null in nulls if null.ideal]
    curves = [("Ideal array", plots.GREEN, ideal)] if ideal else []
    curves.append(
        ("With coupling" if ideal else "Transmitted", plots.BLUE, [null.pcfm for null in nulls])
    )
    traces = [
        plots.line(
            design.frequency_ghz * joined([cut.freqs for cut in cuts]),
            joined([cut.level_db for cut in cuts]),
            name,
            color=color,
            width=1.4,
            compare=color == plots.BLUE,
        )
        for name, color, cuts in curves
    ]
    spans = design.frequency_ghz * joined([np.array(null.region.freqs) for null in design.nulls])
    if (p95 := result.metrics.get("null_p95_db")) is not None:
        traces.append(
            plots.line(spans, np.full(spans.size, p95), "With errors", color=plots.ORANGE)
        )
    if design.null_depth_db is not None:
        traces.append(plots.limit(spans, np.full(spans.size, design.null_depth_db), "Limit"))
    return traces


def depth_range(traces: list[Trace]) -> tuple[float, float]:
    """Return the range in dB that holds these traces."""
    levels = np.concatenate([trace["y"] for trace in traces])
    return max(np.nanmin(levels), -120) - 3, max(np.nanmax(levels), -100) + 3


def _with_depths(figure: Figure, result: Result) -> Figure:
    """Add the nulls' depth beside the map, on its axis of frequency."""
    traces = depth_traces(result)
    turned = [trace | {"x": trace["y"], "y": trace["x"], "xaxis": "x2"} for trace in traces]
    beside = plots.axis(
        "In the nulls (dB)", depth_range(traces), domain=[_MAP_SHARE + 0.025, 1], anchor="y"
    )
    axes = {
        "xaxis": figure["layout"]["xaxis"] | {"domain": [0, _MAP_SHARE]},
        "xaxis2": beside | {"nticks": 4, "tickangle": 0},
    }
    return {"data": [*figure["data"], *turned], "layout": figure["layout"] | axes}


def live_map(design: Design, step: Step) -> Figure | None:
    """Draw the transmitted emission of the latest iteration."""
    if step.pattern is None:
        return None
    scene = scene_of(design)
    spectra = transmitted(scene, step.pattern().phases)
    return _against_angle(design, maps.against_angle(*spectra, scene.geometry, scene.element))


def samples_map(result: Result) -> Figure:
    """Draw the emission of the phase samples alone."""
    return _against_angle(result.design, result.emission.samples_map)


def electrical_map(result: Result) -> Figure | None:
    """Draw the emission against electrical angle, which only an evenly spaced line has."""
    if built(result.design).array.spacing_wl is None:
        return None
    design, picture = result.design, result.emission.pcfm_electrical_map
    half_wave, lowest = geometry_of(design).half_wave, picture.y[0]
    outlines = [_null_outlines(design, half_wave)] if design.nulls else []
    if lowest < half_wave:
        horizon = 180 * lowest / half_wave
        angles = np.outer([-1, 1], [horizon, 180, 180, horizon, np.nan]).ravel()
        freqs = design.frequency_ghz * np.tile([lowest, half_wave, lowest, lowest, np.nan], 2)
        outlines.append(
            plots.line(angles, freqs, "Invisible space", color=plots.ORANGE, hoverinfo="skip")
        )
    axis = plots.axis("Electrical angle φ (°)", (-180, 180), dtick=90, ticks="")
    return _spectral(design, picture, outlines, axis)


def autocorrelation_map(result: Result) -> Figure:
    """Draw the autocorrelation over angle and delay."""
    picture = result.emission.autocorrelation_map
    delays_us = picture.y * result.metrics["samples"] * scale_of(result.design).chip_us
    trace = plots.heatmap(
        degrees(picture.x), delays_us, picture.level_db, "Correlation (dB)", limits=(-45, 0)
    )
    return plots.figure(
        [trace], angle_axis(), plots.axis("Delay (µs)", delays_us[[0, -1]].tolist())
    )


def cross_correlation_map(result: Result) -> Figure:
    """Draw the peak cross-correlation between each pair of directions."""
    picture = result.emission.cross_correlation_map
    angles = degrees(picture.x), degrees(picture.y)
    trace = plots.heatmap(*angles, picture.level_db, "Peak over all delays (dB)", limits=(-50, 0))
    return plots.figure([trace], angle_axis(), angle_axis("β"))


def _against_angle(design: Design, picture: Map) -> Figure:
    return _spectral(design, picture, mask(design), angle_axis())


def _null_outlines(design: Design, half_wave: float) -> Trace:
    """Return the nulls' outlines against φ in degrees, in every period that shows."""
    xs: list[Floats] = []
    ys: list[Floats] = []
    for region in regions_of(design):
        freqs = np.array(region.freqs)[[0, 0, 1, 1, 0]]
        angles = 180 * np.array(region.sines)[[0, 1, 1, 0, 0]] * freqs / half_wave
        periods = range(round(angles.min() / 360), round(angles.max() / 360) + 1)
        xs += [angles - 360 * period for period in periods]
        ys += [design.frequency_ghz * freqs] * len(periods)
    return plots.line(joined(xs), joined(ys), "Nulls", color=OUTLINE, width=1.5, hoverinfo="skip")


def _spectral(design: Design, picture: Map, outlines: list[Trace], x: dict[str, Any]) -> Figure:
    top_db = max(5 * np.ceil(float(picture.level_db.max()) / 5), _FLOOR_DB + 20)
    ghz = design.frequency_ghz * picture.y
    trace = plots.heatmap(picture.x, ghz, picture.level_db, _LEVEL, limits=(_FLOOR_DB, top_db))
    y = plots.axis(FREQUENCY, (ghz[0], ghz[-1]), showgrid=False)
    return plots.figure([trace, *outlines], x, y, showlegend=True)
