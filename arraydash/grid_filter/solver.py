"""From a design to its result."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.progress import Progress, Step, part, silent

from .inputs import consistency
from .inputs.design import Design
from .inputs.rows import DECIMALS
from .inputs.specify import blank_stack, cut_frequencies_ghz, given_stack, specify
from .outputs import verdict
from .outputs.result import Result
from .physics import cascade, prototype
from .physics.mask import LAST_ANGLE_DEG, Worst, falling_angles, worst_case
from .physics.measure import THETA_DEG, Survey
from .physics.sheet import susceptance, susceptance_curve
from .physics.stack import Plane, Stack, Waves
from .physics.synthesis import Synthesis
from .physics.tolerance import Tolerance, simulate

SIZE_STEPS = 3
"""On each side of the aperture. They hold 96 % of the power that the paper's filter spreads."""
_CHART_PERIODS_WL = (0.05, 0.1, 0.3, 0.45)


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Analyse the design's stack, or synthesise one and analyse that.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        Called often with a step that has ``fraction``, ``stage`` and ``costs``.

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
    stack, costs, widths_fit = _stack(design, part(progress, 0, begun))
    spec, rest = specify(design), part(progress, begun, 1)
    analysed = 0.4 if design.spacing_sigma_mm else 1.0
    survey = Survey(stack, design.polarisation, _pulse(part(rest, 0, analysed), costs))
    worst = worst_case(survey.level, spec, stack.is_mirrored)
    sky = survey.map(design.map_points)
    cuts = survey.cuts([f / design.frequency_ghz for f in cut_frequencies_ghz(design)])
    sweep = survey.sweep(max(0.06, spec.half_band), min(2 * spec.stop_deg, LAST_ANGLE_DEG))
    compared, other = _comparisons(survey)
    pattern = design.pattern_file
    filtered = None
    if pattern:
        filtered = survey.filtered(pattern.theta_deg, pattern.gain_db, design.pattern_azimuth_deg)
    metrics = _metrics(design, survey, worst)
    metrics["other_polarisation_db"] = np.interp(spec.stop_deg, THETA_DEG, other)
    if not stack.in_air:
        metrics["cross_polar_db"] = sky.cross_polar_db
    tolerance = _tolerance(design, stack, worst, part(rest, analysed, 1))
    if tolerance:
        metrics["yield_frac"] = tolerance.passed
    metrics["meets_spec"] = all(check.passed for check in verdict.checks(design, metrics).values())
    periods = sorted({*_CHART_PERIODS_WL, stack.period})
    return Result(
        design=design,
        metrics=metrics,
        warnings=tuple(verdict.warnings(design, stack, metrics, worst, widths_fit)),
        converged=design.mode == "analyse" or not design.refine or worst.margin(spec) >= 0,
        stack=stack,
        susceptances=np.array([susceptance(p, stack.period, stack.model) for p in stack.planes]),
        map=sky,
        cuts_db=cuts,
        sweep=sweep,
        models_db=compared,
        other_polarisation_db=other,
        chart={period: susceptance_curve(period, stack.model) for period in periods},
        filtered_db=filtered,
        tolerance=tolerance,
        costs=costs,
    )


def _stack(design: Design, progress: Progress) -> tuple[Stack, tuple[float, ...], bool]:
    """The stack, the history of its margin, and whether the least width left it free."""
    if design.mode == "analyse":
        return given_stack(design), (), True
    blank, spec = blank_stack(design), specify(design)
    least = design.min_width_mm / design.wavelength_mm
    search = Synthesis(blank, spec, design.response, least, progress)
    if design.refine:
        stack = search.run(design.spacing_sigma_mm / design.wavelength_mm)
    else:
        band = prototype.Band.of(spec, design.spacer_permittivity)
        order = prototype.cavities(spec, band, design.response)
        stack = prototype.textbook(blank, spec, order, design.response, least)
    consistency.check_cuts(design, stack.period)
    widths = np.array([plane.widths[0] for plane in stack.planes])
    limits = np.array(prototype.width_limits(stack.period, least))
    is_free = bool(np.abs(widths[:, None] - limits).min() > 1e-7)
    # Rounded as the table will hold it, so that carrying it there changes nothing.
    planes = tuple(Plane((width,)) for width in widths.round(DECIMALS).tolist())
    gaps = np.round(stack.gaps, DECIMALS)
    return replace(stack, planes=planes).with_gaps(gaps), tuple(search.costs), is_free


def _pulse(progress: Progress, costs: tuple[float, ...]) -> Callable[[], None]:
    """The number of batches is not known ahead, so the fraction only approaches 1."""
    count = 0

    def pulse() -> None:
        nonlocal count
        count += 1
        progress(Step(count / (count + 100), "Analysing", costs))

    return pulse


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
        "thickness_mm": (sum(stack.gaps) + stack.thickness) * design.wavelength_mm,
        "bandwidth_limit_percent": 100 * (1 - math.cos(angle)) if angle else None,
        "size_step_mm": step_mm,
        "filter_size_mm": design.aperture_mm + 2 * SIZE_STEPS * step_mm if step_mm else None,
        "coupled": not cascade.is_valid(stack, 1 + design.bandwidth_percent / 200),
    }


def _comparisons(survey: Survey) -> tuple[dict[str, Floats], Floats]:
    """The cut at azimuth 0 by each model that applies, and that of the other polarisation."""
    true = replace(survey, stack=replace(survey.stack, model="converged"))
    models = {"converged": true.cut()}
    if survey.polarisation == "perpendicular":
        return models, replace(true, polarisation="parallel").cut()
    if survey.stack.in_air:
        models["paper"] = replace(survey, stack=replace(survey.stack, model="paper")).cut()
    return models, replace(true, polarisation="perpendicular").cut()


def _tolerance(design: Design, stack: Stack, worst: Worst, progress: Progress) -> Tolerance | None:
    if not design.spacing_sigma_mm:
        return None
    draws = np.random.default_rng(design.seed).standard_normal((design.trials, len(stack.gaps)))
    errors = draws * design.spacing_sigma_mm / design.wavelength_mm
    return simulate(stack, specify(design), worst, design.polarisation, errors, progress)
