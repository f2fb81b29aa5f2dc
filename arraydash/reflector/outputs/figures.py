"""The plots of a reflector's other patterns, and of the search for it."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays.factor import field_db
from arraydash.plots import Figure, Trace
from arraydash.progress import Step

from ..inputs import specify
from ..inputs.design import Design
from ..physics import coverage
from ..physics.feed import PSI, CosinePattern
from ..physics.mask import cosecant_db
from ..physics.measure import Gains
from ..physics.search import Search
from .result import Result

_ELEVATION, _GAIN = "Elevation θ (°)", "Gain (dBi)"
_RIPPLE, _SIDELOBES = "Ripple, peak to peak (dB)", "Elevation SLL (dB)"
_RIPPLE_TICKS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50]
_MOST_POINTS, _MOST_CUTS = 2500, 4


def azimuth(result: Result) -> Figure:
    """Draw the co- and cross-polar azimuth cut through the peak, with any limit on its SLL."""
    reach = min(2 * result.sky.azimuth_deg[-1], 90)
    figure = _both_polarisations(result.sky.cut, plots.axis("Azimuth (°)", (-reach, reach)))
    lobe, goal_db = result.sky.lobe, result.design.azimuth_sidelobe_goal_db
    figure["data"] += plots.lobe_marks(lobe)
    if goal_db is not None:
        edge = min(1.4 * (lobe.beamwidth_deg or 0), 90)
        level = lobe.peak_db + goal_db * np.array([1, 1, np.nan, 1, 1])
        figure["data"].append(plots.limit([-90, -edge, np.nan, edge, 90], level, "Limit"))
        if lobe.sidelobe_deg is not None and lobe.sidelobe_db > goal_db:
            figure["data"] += plots.miss_marks(
                [(lobe.sidelobe_deg, lobe.peak_db + lobe.sidelobe_db)]
            )
    return figure


def polarisation(result: Result) -> Figure:
    """Draw the co- and cross-polar elevation cut."""
    return _both_polarisations(result.elevation, plots.axis(_ELEVATION, (-90, 90)))


def _both_polarisations(cut: Gains, angles: dict[str, Any]) -> Figure:
    traces = [
        plots.line(cut.angle_deg, cut.co_dbi, "Co-polar", compare=True),
        plots.line(cut.angle_deg, cut.cross_dbi, "Cross-polar", color=plots.PINK, width=1.2),
    ]
    top = 5 * np.ceil(cut.co_dbi.max() / 5 + 0.3)
    return plots.figure(traces, angles, plots.axis(_GAIN, (top - 75, top)))


def sky(result: Result) -> Figure:
    """Draw the co-polar gain over azimuth and elevation."""
    found, top = result.sky, float(np.ceil(result.sky.co_dbi.max()))
    gain = plots.heatmap(
        found.azimuth_deg,
        found.elevation_deg,
        found.co_dbi,
        _GAIN,
        limits=(top - 50, top),
        zsmooth="best",
    )
    return plots.figure([gain], plots.axis("Azimuth (°)"), plots.axis(_ELEVATION))


def band_gain(result: Result) -> Figure:
    """Draw the peak gain against frequency."""
    return _across_band(result, "peak_dbi", _GAIN, None)


def band_ripple(result: Result) -> Figure:
    """Draw the ripple against frequency."""
    return _across_band(result, "ripple_db", _RIPPLE, result.design.ripple_goal_db)


def band_sidelobes(result: Result) -> Figure:
    """Draw the elevation SLL against frequency."""
    return _across_band(result, "sidelobe_db", _SIDELOBES, result.design.sidelobe_goal_db)


def _across_band(result: Result, key: str, title: str, goal: float | None) -> Figure:
    frequency, level = np.array([(m.frequency_ghz, getattr(m, key)) for m in result.band.trend]).T
    listed = np.isin(frequency, list(result.band.listed)) & np.isfinite(level)
    marks = plots.markers(frequency[listed], level[listed], "Listed", size=10)
    return plots.against_frequency(frequency, level, "Computed", plots.axis(title), goal, [marks])


def band_cuts(result: Result) -> Figure | None:
    """Draw the elevation cut at a few of the band's frequencies."""
    cuts = result.band.cuts
    if len(cuts) == 1:
        return None
    shown = np.unique(np.linspace(0, len(cuts) - 1, _MOST_CUTS).round().astype(int))
    traces = [
        plots.line(cuts[f].angle_deg, cuts[f].co_dbi, f"{f:g} GHz", color=color, width=1.5)
        for f, color in zip(np.array(list(cuts))[shown], plots.COLORS, strict=False)
    ]
    top = 5 * np.ceil(max(cut.co_dbi.max() for cut in cuts.values()) / 5 + 0.3)
    return plots.figure(
        traces, plots.axis(_ELEVATION, (-30, 90), dtick=30), plots.axis(_GAIN, (top - 50, top))
    )


def radar(result: Result) -> Figure:
    """Draw the radar's coverage in ground range and height."""
    design, table = result.design, result.table("coverage.csv")
    sector = np.linspace(design.csc_start_deg, design.csc_stop_deg, 60)
    ideal_db = result.measurement.level_dbi + cosecant_db(sector) - result.measurement.peak_dbi
    ideal = coverage.ground_and_height_km(
        coverage.slant_range_km(ideal_db, design.radar_range_km), sector
    )
    ground, height = (np.r_[0, table[name], 0] for name in ("ground_range_km", "height_km"))
    fill = {"fill": "toself", "fillcolor": plots.translucent(plots.BLUE, 0.15)}
    traces = [
        plots.line(ground, height, "Detection", compare=True) | fill,
        plots.limit(*ideal, "Ideal csc²"),
    ]
    return plots.figure(
        traces,
        plots.axis("Ground range (km)", (0, 1.04 * design.radar_range_km)),
        plots.axis("Height (km)", rangemode="tozero"),
    )


def feed(result: Result) -> Figure:
    """Draw the feed's gain in its two principal planes, with the angles of the rims."""
    psi = PSI[::10]
    pattern, names = specify.feed(result.design).pattern, ("E-plane", "H-plane")
    fields = pattern.amplitudes(np.cos(psi))
    if isinstance(pattern, CosinePattern):
        fields = fields[0], pattern.amplitudes(np.cos(psi), np.sin(psi))[0]
        names = "Elevation plane", "Azimuth plane"
    planes = field_db(fields)
    first, second = np.where(planes > -100, planes, np.nan)
    top = 5 * np.ceil(planes.max() / 5 + 0.1)
    rims = np.abs(result.mesh.phi_deg[[0, -1]] - result.design.feed_tilt_deg)
    traces = [
        plots.line(np.degrees(psi), first, names[0], compare=True),
        plots.line(np.degrees(psi), second, names[1], color=plots.ORANGE, dash="dash"),
        plots.line(
            np.repeat(rims, 3),
            np.tile([top - 45, top, np.nan], 2),
            "Upper and lower rims",
            color=plots.GREY,
            width=1,
        ),
    ]
    reach = 180 if result.design.feed_file else min(max(90, 1.5 * rims.max()), 180)
    angles = plots.axis("Angle off the feed's axis (°)", (0, reach))
    return plots.figure(traces, angles, plots.axis(_GAIN, (top - 45, top)))


def trials(result: Result) -> Figure | None:
    """Draw each trial's SLL against its ripple."""
    found = result.tolerance
    if found is None or np.isinf(found.sidelobe_db).any():
        return None
    ripple, sidelobe = found.ripple_db[:_MOST_POINTS], found.sidelobe_db[:_MOST_POINTS]
    own = result.measurement
    traces = [
        plots.markers(ripple, sidelobe, "Trials", size=4, opacity=0.6),
        plots.markers(
            [own.ripple_db], [own.sidelobe_db], "Without errors", color=plots.ORANGE, size=10
        ),
    ]
    return _against_goals(result.design, traces)


def convergence(result: Result) -> Figure | None:
    """Draw the search's cost at each step."""
    return _convergence(result.design, result.search)


def live_convergence(design: Design, step: Step) -> Figure | None:
    """Draw the search's costs so far."""
    return _convergence(design, step.pattern() if step.pattern else None)


def _convergence(design: Design, search: Search | None) -> Figure | None:
    if not (search and search.costs):
        return None
    if design.method == "minimax":
        return plots.convergence(search.costs, "Worst miss (dB)", "Best", goal="Limits just met")
    worst = np.zeros(len(search.costs))
    np.maximum.at(worst, search.plants[:, 0].astype(int), search.plants[:, 1])
    colony = plots.band(np.arange(worst.size), search.costs, worst, "Colony")
    ticks = 1 if worst.max() > 30 * search.costs[-1] else "D2"
    title = "Mean square error (dB²)"
    return plots.convergence(search.costs, title, "Best", behind=[colony], type="log", dtick=ticks)


def population(result: Result) -> Figure | None:
    """Draw the ripple and the SLL of every plant of the weed optimisation."""
    return _population(result.design, result.search)


def live_population(design: Design, step: Step) -> Figure | None:
    """Draw the ripple and the SLL of the plants so far."""
    return _population(design, step.pattern() if step.pattern else None)


def _population(design: Design, search: Search | None) -> Figure | None:
    """Draw every plant that survived, coloured by the iteration in which it first appeared."""
    if not (search and search.plants.size) or np.isinf(search.plants).any():
        return None
    first = np.sort(np.unique(search.plants[:, 1], return_index=True)[1])
    born, _, ripple, sidelobe = search.plants[first[:: 1 + first.size // _MOST_POINTS]].T
    bar = plots.color_bar("Iteration")
    shades: dict[str, Any] = {"color": born, "colorscale": "Viridis", "colorbar": bar, "size": 5}
    _, _, *best = search.plants[search.plants[:, 0].argmax()]
    traces = [
        plots.markers(ripple, sidelobe, "Plants") | {"marker": shades},
        plots.markers(best[:1], best[1:], "Best", color=plots.RED, symbol="star", size=12),
    ]
    return _against_goals(design, traces)


def _against_goals(design: Design, traces: list[Trace]) -> Figure:
    ripple, sidelobe = design.ripple_goal_db, design.sidelobe_goal_db
    lowest = min(sidelobe, *(trace["y"].min() for trace in traces)) - 1
    least = 0.8 * min(ripple, *(trace["x"].min() for trace in traces))
    corner = plots.limit([least, ripple, ripple], [sidelobe, sidelobe, lowest], "Limits")
    spread = {"type": "log", "tickvals": _RIPPLE_TICKS} if traces[0]["x"].max() > 8 * least else {}
    return plots.figure(
        [*traces, corner], plots.axis(_RIPPLE, None, **spread), plots.axis(_SIDELOBES)
    )
