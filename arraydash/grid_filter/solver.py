"""The solve finds or takes a stack, analyses it, and then runs the trials of its errors."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.progress import Progress, Step, part, silent

from .inputs import consistency
from .inputs.design import Design
from .inputs.rows import DECIMALS
from .inputs.specify import (
    antenna_cut,
    blank_stack,
    cut_frequencies_ghz,
    given_stack,
    least_width_mm,
    sigmas,
    specify,
    tolerance_spec,
)
from .outputs import verdict
from .outputs.result import Result
from .physics import beam, cascade, metal, nearby, prototype
from .physics.coupled import Pulse
from .physics.mask import Specification, Worst, falling_angles, last_good_angle, worst_case
from .physics.measure import THETA_DEG, Map, Survey
from .physics.sheet import susceptance, susceptance_curve
from .physics.stack import Plane, Stack, Waves, decibels
from .physics.synthesis import Synthesis
from .physics.tolerance import CUT_POINTS, ToleranceAnalysis

SIZE_STEPS = 3
"""The filter extends this many field spreads beyond the aperture, which holds 96 % of the power."""
_CHART_PERIODS_WL = (0.05, 0.1, 0.3, 0.45)
_DENSE_MAP = 201
"""The cross-polar level comes from a map of this size, whichever is drawn."""
_ANALYSIS_WAVES = 25_000
"""An analysis solves about this many waves, which sets the pace of the progress bar."""


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Analyse the design's stack, or synthesise one and analyse that.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        This is called often, with a step that has ``fraction``, ``stage`` and ``costs``.

    Returns
    -------
    Result
        If a requirement is out of reach, the best design found, with ``meets_spec`` false and
        a warning that says what to relax.

    Notes
    -----
    The planes are infinite, and a plane wave lights them. Transmission is in dB, 0 for no loss.

    References
    ----------
    Mailloux and Franchi, Rome Air Development Center report RADC-TR-79-10, 1979.

    Examples
    --------
    >>> from arraydash.grid_filter import Design, solve
    >>> result = solve(Design())
    >>> result.metrics["planes"]
    4
    """
    begun = 0.0 if design.mode == "analyse" else 0.7
    stack, search = _stack(design, part(progress, 0, begun))
    costs, stopped = (tuple(search.costs), search.stopped) if search else ((), False)
    spec, rest, analysed = specify(design), part(progress, begun, 1), _analysis_share(design, stack)
    survey = Survey(stack, design.polarisation, _pulse(part(rest, 0, analysed), stack, costs))
    worst = worst_case(survey.level, spec, stack.is_mirrored)
    last_good = None
    if verdict.is_grazing(design, stack, worst):
        last_good = last_good_angle(survey.level, spec, stack.is_mirrored)
    sky = survey.map(design.map_points if stack.in_air else _DENSE_MAP)
    band = np.array([survey.cut(ratio) for ratio in spec.edges()])
    compared, other = _comparisons(survey)
    metrics = _metrics(design, survey, worst)
    metrics["other_polarisation_db"] = np.interp(spec.stop_deg, THETA_DEG, other)
    cross_polar = None
    if not stack.in_air:
        metrics["cross_polar_db"], wave = sky.cross_polar_peak()
        rim = survey.scatter(Waves.at(1, spec.end_deg, np.arange(181))).cross_polar
        cross_polar = wave, max(sky.cross_polar_peak(spec.end_deg)[0], decibels(rim).max())
    drawn = _views(design, survey, sky) | {
        "sweep": survey.sweep(max(0.06, spec.half_band), min(2 * spec.stop_deg, spec.end_deg)),
        "worst_cuts_db": _worst_cuts(survey, spec, worst, band),
    }
    metrics |= _beam_metrics(drawn["beams"])
    tolerance = None
    if sigmas(design):
        analysis = ToleranceAnalysis(stack, spec, worst, design.polarisation)
        tolerance = analysis.simulate(tolerance_spec(design).draw(stack), part(rest, analysed, 1))
        metrics |= {"yield_frac": tolerance.passed, "trials_done": tolerance.pass_loss_db.size}
    findings = verdict.Findings(worst, last_good, cross_polar, _is_free(design, stack), stopped)
    was_cut_short = stopped or metrics.get("trials_done", design.trials) < design.trials
    has_missed = design.mode == "synthesise" and design.refine and worst.margin(spec) < 0
    periods, planes = sorted({*_CHART_PERIODS_WL, stack.period}), metal.thin(stack).planes
    return Result(
        design=design,
        metrics=metrics,
        verdict=tuple(verdict.judge(design, stack, metrics, findings)),
        judged_on=verdict.judged_on(design),
        converged=not (was_cut_short or has_missed),
        stack=stack,
        findings=findings,
        susceptances=np.array([susceptance(p, stack.period, stack.model) for p in planes]),
        band_db=band,
        models_db=compared,
        other_polarisation_db=other,
        chart={period: susceptance_curve(period, stack.model) for period in periods},
        tolerance=tolerance,
        costs=costs,
        **drawn,
    )


def redraw(result: Result, design: Design) -> Result:
    """Return the same stack under other view settings, without repeating a search or a trial."""
    stack = result.stack
    consistency.check_cuts(design, stack.period)
    drawn = _views(design, Survey(stack, design.polarisation), result.map)
    of_old_pattern = _beam_metrics(result.beams)
    metrics = {key: value for key, value in result.metrics.items() if key not in of_old_pattern}
    metrics |= _beam_metrics(drawn["beams"])
    metrics["filter_size_mm"] = _size_mm(design, metrics["size_step_mm"])
    return replace(
        result,
        design=design,
        metrics=metrics,
        verdict=tuple(verdict.judge(design, stack, metrics, result.findings)),
        **drawn,
    )


def _views(design: Design, survey: Survey, sky: Map) -> dict[str, Any]:
    """Return the result's fields that depend on view settings. ``sky`` is reused if it fits."""
    pattern, filtered = design.pattern_file, None
    if pattern:
        filtered = survey.filtered(pattern.theta_deg, pattern.gain_db, design.pattern_azimuth_deg)
    return {
        "map": sky if sky.sines.size == design.map_points else survey.map(design.map_points),
        "cuts_db": survey.cuts([f / design.frequency_ghz for f in cut_frequencies_ghz(design)]),
        "filtered_db": filtered,
        "beams": _beams(design, filtered),
    }


def _beams(design: Design, filtered_db: Floats | None) -> tuple[beam.Beam, ...]:
    """Return the antenna's beam without the filter and with it, if there is a pattern."""
    if filtered_db is None or not (design.pattern_file and (cut := antenna_cut(design))):
        return ()
    theta, gain = cut
    main = beam.main_beam(theta, gain, design.pass_angle_deg)
    levels = gain, filtered_db[beam.in_front(np.array(design.pattern_file.theta_deg))]
    return tuple(beam.measure_beam(theta, each, main, design.stop_angle_deg) for each in levels)


def _beam_metrics(beams: tuple[beam.Beam, ...]) -> dict[str, Any]:
    if not beams:
        return {}
    metrics: dict[str, Any] = {"gain_loss_db": beams[0].peak_db - beams[1].peak_db}
    for prefix, each in zip(("antenna", "filtered"), beams, strict=True):
        for name in ("sidelobe_db", "beamwidth_deg", "stop_band_db"):
            metrics[f"{prefix}_{name}"] = getattr(each, name)
    return metrics


def _stack(design: Design, progress: Progress) -> tuple[Stack, Synthesis | None]:
    """Return the stack, and the search that found it if there was one."""
    if design.mode == "analyse":
        return given_stack(design), None
    blank, spec, search = blank_stack(design), specify(design), None
    least = least_width_mm(design) / design.wavelength_mm
    if design.refine:
        search = Synthesis(blank, spec, design.response, least, progress)
        stack = search.run(tolerance_spec(design))
    else:
        band = prototype.Band.of(spec, design.spacer_permittivity)
        order = prototype.cavities(spec, band, design.response)
        stack = prototype.textbook(blank, spec, order, design.response, least)
    consistency.check_cuts(design, stack.period)
    # Rounded as the table will hold it, so that carrying it there changes nothing.
    planes = tuple(Plane((round(plane.widths[0], DECIMALS),)) for plane in stack.planes)
    return replace(stack, planes=planes).with_gaps(np.round(stack.gaps, DECIMALS)), search


def _is_free(design: Design, stack: Stack) -> bool:
    """Return whether every strip and slot is wider than the minimum line width."""
    widths = np.array([plane.widths[0] for plane in stack.planes])
    limits = prototype.width_limits(stack.period, least_width_mm(design) / design.wavelength_mm)
    return bool(np.abs(widths[:, None] - limits).min() > 1e-7)


def _analysis_share(design: Design, stack: Stack) -> float:
    """Return the analysis's share of the work with the trials, to pace the progress bar."""
    top = 1 + design.bandwidth_percent / 200
    analysis = _waves_to_solve(stack) * cascade.effort(stack, top)
    waves = sum(map(len, specify(design).samples(stack.is_mirrored))) + CUT_POINTS
    each = waves * cascade.effort(stack, top, in_full=not nearby.serves(stack, top))
    return analysis / (analysis + each * design.trials) if sigmas(design) else 1.0


def _waves_to_solve(stack: Stack) -> int:
    return _ANALYSIS_WAVES * (1 if stack.is_mirrored else 2)


def _pulse(progress: Progress, stack: Stack, costs: tuple[float, ...]) -> Pulse:
    solved, total = 0, _waves_to_solve(stack)

    def pulse(waves: int) -> None:
        nonlocal solved
        progress(Step(min(solved / total, 1), "Analysing", costs))
        solved += waves

    return pulse


def _worst_cuts(
    survey: Survey, spec: Specification, worst: Worst, band_db: Floats
) -> dict[tuple[float, float], Floats]:
    """Return a cut through each worst point that the band's own cuts would hide."""
    in_cone = band_db[:, spec.pass_deg >= THETA_DEG]
    beyond = band_db[:, np.abs(THETA_DEG - THETA_DEG.clip(spec.stop_deg, spec.end_deg)) < 0.13]
    loss, rejection, hidden = -in_cone.min(), -beyond.max(), []
    if worst.pass_loss_db > loss + 0.1 or loss <= spec.ripple_db < worst.pass_loss_db:
        hidden.append(worst.passing)
    if worst.rejection_db < rejection - 1 or rejection >= spec.rejection_db > worst.rejection_db:
        hidden.append(worst.stopped)
    places = ((float(wave.frequency[0]), float(wave.azimuth_deg[0])) for wave in hidden)
    return {place: survey.cut(*place) for place in places}


def _size_mm(design: Design, step_mm: float | None) -> float | None:
    return design.aperture_mm + 2 * SIZE_STEPS * step_mm if step_mm else None


def _metrics(design: Design, survey: Survey, worst: Worst) -> dict[str, Any]:
    stack = survey.stack
    half_power, deep = falling_angles(survey.level, (-3.0, -30.0))
    angle = math.radians(half_power or 0)
    step_mm = design.wavelength_mm / (2 * math.sin(angle)) if angle else None
    return {
        "pass_loss_db": worst.pass_loss_db,
        "stop_rejection_db": worst.rejection_db,
        "half_power_angle_deg": half_power,
        "angle_30db_deg": deep,
        "broadside_db": survey.level(Waves.at(1, 0))[0],
        "planes": len(stack.planes),
        "thickness_mm": (sum(stack.gaps) + stack.thickness + stack.metal) * design.wavelength_mm,
        "bandwidth_limit_percent": 100 * (1 - math.cos(angle)) if angle else None,
        "size_step_mm": step_mm,
        "filter_size_mm": _size_mm(design, step_mm),
        "coupled": not cascade.is_valid(metal.thin(stack), 1 + design.bandwidth_percent / 200),
    }


def _comparisons(survey: Survey) -> tuple[dict[str, Floats], Floats]:
    """Return the cut at azimuth 0 by each model that applies, and the other polarisation's."""
    true = replace(survey, stack=replace(survey.stack, model="converged"))
    models = {"converged": true.cut()}
    if survey.polarisation == "perpendicular":
        return models, replace(true, polarisation="parallel").cut()
    if survey.stack.in_air and not survey.stack.metal:
        models["paper"] = replace(survey, stack=replace(survey.stack, model="paper")).cut()
    return models, replace(true, polarisation="perpendicular").cut()
