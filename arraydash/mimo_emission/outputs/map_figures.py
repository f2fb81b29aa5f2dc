"""The maps of a MIMO emission."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.plots import Figure, Trace
from arraydash.progress import Step

from ..inputs.design import Design
from ..inputs.specify import geometry_of, regions_of, scene_of
from ..physics import maps
from ..physics.maps import Map
from ..physics.measure import transmitted
from .result import Result

FREQUENCY = "Frequency / centre"
_LEVEL = "Level (dB)"
_FLOOR_DB = -60
_OUTLINE = "#ff5a47"


def sine_axis(symbol: str = "θ") -> dict[str, Any]:
    return plots.axis(f"Direction sin {symbol}", (-1, 1), tickangle=0, ticks="")


def with_second_scale(figure: Figure, over: str, title: str, factor: float, **extra: Any) -> Figure:
    """The x or y axis again along the far side, multiplied by the factor."""
    side, anchor = ("top", "y") if over == "x" else ("right", "x")
    limits = [factor * limit for limit in figure["layout"][f"{over}axis"]["range"]]
    scale = plots.axis(title, limits, overlaying=over, side=side, anchor=anchor, tickmode="auto")
    scale |= {"showgrid": False, "showline": False}
    scale["title"]["standoff"] = 22 if over == "x" else 8
    # Plotly draws only the axes that some trace uses.
    empty = plots.line([], [], title, showlegend=False) | {f"{over}axis": f"{over}2"}
    layout = figure["layout"] | {f"{over}axis2": scale, **extra}
    return {"data": [*figure["data"], empty], "layout": layout}


def transmitted_map(result: Result) -> Figure:
    return _main_map(result.design, result.emission.pcfm_map)


def live_map(design: Design, step: Step) -> Figure | None:
    if step.pattern is None:
        return None
    scene = scene_of(design)
    spectra = transmitted(scene, step.pattern().phases)
    return _main_map(design, maps.against_sine(*spectra, scene.geometry, scene.element))


def samples_map(result: Result) -> Figure:
    return _against_sine(result.design, result.emission.samples_map)


def electrical_map(result: Result) -> Figure:
    design, picture = result.design, result.emission.pcfm_electrical_map
    half_wave, lowest = geometry_of(design).half_wave, picture.y[0]
    outlines = [_null_outlines(design, half_wave)] if design.nulls else []
    if lowest < half_wave:
        horizon = 180 * lowest / half_wave
        angles = np.outer([-1, 1], [horizon, 180, 180, horizon, np.nan]).ravel()
        freqs = np.tile([lowest, half_wave, lowest, lowest, np.nan], 2)
        outlines.append(
            plots.line(angles, freqs, "Invisible space", color=plots.ORANGE, hoverinfo="skip")
        )
    axis = plots.axis("Electrical angle φ (°)", (-180, 180), dtick=90, ticks="")
    return _spectral(picture, outlines, axis)


def autocorrelation_map(result: Result) -> Figure:
    picture = result.emission.autocorrelation_map
    delays = plots.axis("Delay τ / T", (picture.y[0], picture.y[-1]), ticks="")
    return plots.figure([_heatmap(picture, "Correlation (dB)", (-45, 0))], sine_axis(), delays)


def cross_correlation_map(result: Result) -> Figure:
    trace = _heatmap(result.emission.cross_correlation_map, "Most over delay (dB)", (-50, 0))
    return plots.figure([trace], sine_axis(), sine_axis("β"))


def _heatmap(picture: Map, label: str, limits: tuple[float, float]) -> Trace:
    return plots.heatmap(picture.x, picture.y, picture.level_db, label, limits=limits)


def _main_map(design: Design, picture: Map) -> Figure:
    figure = _against_sine(design, picture)
    figure["data"][0]["colorbar"] |= {"x": 1, "xpad": 60}  # clear of the second scale
    margin = figure["layout"]["margin"] | {"r": 128, "autoexpand": False}
    # The margin is fixed, so the legend needs the whole width to keep to one line on a phone.
    room = {
        "margin": margin,
        "legend": figure["layout"]["legend"] | {"xref": "container", "x": 0.05},
    }
    return with_second_scale(figure, "y", "Frequency (GHz)", design.frequency_ghz, **room)


def _against_sine(design: Design, picture: Map) -> Figure:
    centres = [beam.sin_theta for beam in design.beams]
    beams = plots.markers(
        centres,
        np.full(len(centres), picture.y[-1]),
        "Beams",
        color=plots.ORANGE,
        symbol="triangle-down",
        size=11,
        cliponaxis=False,
    )
    outlines = [_null_outlines(design, None)] if design.nulls else []
    return _spectral(picture, [*outlines, beams], sine_axis())


def _null_outlines(design: Design, half_wave: float | None) -> Trace:
    """Against sin θ; or, given f_d, against φ in degrees, in every period that shows."""
    xs: list[Floats] = []
    ys: list[Floats] = []
    for region in regions_of(design):
        freqs = np.r_[np.array(region.freqs)[[0, 0, 1, 1, 0]], np.nan]
        sines = np.r_[np.array(region.sines)[[0, 1, 1, 0, 0]], np.nan]
        copies = [sines]
        if half_wave:
            angles = 180 * sines * freqs / half_wave
            periods = range(round(np.nanmin(angles) / 360), round(np.nanmax(angles) / 360) + 1)
            copies = [angles - 360 * period for period in periods]
        xs += copies
        ys += [freqs] * len(copies)
    x, y = np.concatenate(xs), np.concatenate(ys)
    return plots.line(x, y, "Null regions", color=_OUTLINE, width=1.5, hoverinfo="skip")


def _spectral(picture: Map, outlines: list[Trace], x: dict[str, Any]) -> Figure:
    top_db = max(5 * np.ceil(float(picture.level_db.max()) / 5), _FLOOR_DB + 20)
    trace = _heatmap(picture, _LEVEL, (_FLOOR_DB, top_db))
    y = plots.axis(FREQUENCY, (picture.y[0], picture.y[-1]), ticks="")
    return plots.figure([trace, *outlines], x, y, showlegend=True)
