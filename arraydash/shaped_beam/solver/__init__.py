"""The solver of a line array, which turns a design into its result."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes
from arraydash.errors import InputError
from arraydash.progress import Enough, Progress, Step, part, silent

from ..inputs.beam_fields import MAX_CONVEX_ELEMENTS
from ..inputs.design import Design
from ..inputs.specify import built, specify, working
from ..outputs import verdict
from ..outputs.result import Result
from ..physics import convex
from ..physics.mask import Specification
from ..physics.measure import Measurement, measure, measure_band
from ..physics.roots import normalised
from . import assess
from .by_minimax import design_by_minimax
from .by_pencil import design_pencil, sum_beam
from .by_roots import design_by_roots, designed_for, power_pattern
from .found import Found, hardware_steps

_DEEPEST_ELEMENT_DB = -60


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Design the array, or analyse the one given.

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
    AF(θ) = Σ I_n e^{+jnkd sin θ}, with time as e^{+jωt}. With coupling the field is
    Σ I_n e_n(θ, f), where e_n is the embedded pattern of port n.

    References
    ----------
    Orchard, Elliott and Stern, IEE Proceedings H, 1985.
    Bruintjes, Kokkeler, Karagiannis and Smit, Proceedings of EuCAP, 2015.

    Examples
    --------
    >>> from arraydash.shaped_beam import Design, solve
    >>> result = solve(Design(elements=24, ripple_db=0.2))
    >>> round(result.metrics["sidelobe_db"])
    -30
    """
    spec, model, listener = specify(design), built(design), _Listener(progress)
    found = _find(design, spec, part(listener, 0, 0.7))
    weights = normalised(found.weights * working(design))
    band = measure_band(weights, spec)
    metrics = found.metrics | assess.pattern_metrics(design, spec, weights, band)
    sum_weights = sum_pattern = None
    if design.is_difference and not design.given:
        sum_weights, sum_spec = sum_beam(design, spec, part(listener, 0.7, 0.9))
        sum_band = measure_band(sum_weights, sum_spec)
        sum_pattern = sum_band[spec.freq_ratios.index(1)]
        metrics["sum_sidelobe_db"] = max(each.sidelobe_db for each in sum_band)
    # The methods on the polynomial made their promise before any element failed.
    ideal = _on_ideal_array(design, spec, found.weights)

    other = _other_case(design, spec, part(listener, 0.7, 0.75))
    if design.method == "convex" and design.find_min_elements:
        with suppress(Enough):
            metrics["min_elements"] = convex.min_elements(
                designed_for(spec, design.compensate),
                design.elements,
                (4, MAX_CONVEX_ELEMENTS),
                part(listener, 0.75, 0.9),
            )
    tolerance = None
    if design.has_errors:
        tolerance = assess.with_errors(design, weights, spec, band, part(listener, 0.9, 1))
        metrics |= assess.tolerance_metrics(tolerance, spec)

    converged = found.converged and not listener.was_stopped
    judged = verdict.judge(design, spec, band, ideal, metrics)
    warnings = verdict.other_warnings(design, model, metrics, converged)
    return Result(
        design=design,
        metrics=metrics,
        verdict=(*judged, *found.notes, *warnings),
        judged_on=as_built.judged_on(design, model),
        converged=converged,
        excitations=weights,
        sum_excitations=sum_weights,
        sum_pattern=sum_pattern,
        roots=_roots_of(weights) if found.roots is None or design.failed_elements else found.roots,
        root_path=found.path,
        pattern=band[spec.freq_ratios.index(1)],
        band=band,
        ideal=ideal,
        other_case=other,
        flip_ranges_db=found.flip_ranges_db,
        costs=found.costs,
        cost=found.cost,
        tolerance=tolerance,
    )


def redraw(result: Result, design: Design) -> Result:
    """Return the result with or without its comparison, and solve nothing else again."""
    other = (result.other_case or _other_case(design, specify(design))) if design.overlay else None
    return replace(result, design=design, other_case=other)


class _Listener:
    """This listener stops every later search, once the user has stopped one."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self.was_stopped = False

    def __call__(self, step: Step) -> None:
        try:
            self._progress(step)
        except Enough:
            self.was_stopped = True
        if self.was_stopped and step.can_stop:
            raise Enough


def _find(design: Design, spec: Specification, progress: Progress) -> Found:
    if design.given:
        return Found(hardware_steps(design).rounded(normalised(design.given.weights)))
    if design.shape == "pencil":
        return design_pencil(design, spec, progress)
    method = design_by_minimax if design.method == "minimax" else design_by_roots
    return method(design, spec, progress)


def _roots_of(weights: Complexes) -> Complexes:
    return np.roots(np.where(np.abs(weights) > 1e-12, weights, 0)[::-1]).astype(complex)


def _on_ideal_array(design: Design, spec: Specification, weights: Complexes) -> Measurement | None:
    """Return the centre frequency's pattern without coupling, if the array as built differs."""
    if design.method in ("orchard", "convex"):
        flaws = design.positions_wl or design.failed_elements or design.fractional_bandwidth
        return measure(weights, spec.ideal()) if design.is_coupled or flaws else None
    uncoupled = replace(spec, model=spec.array(weights.size).ideal())
    return measure(weights, uncoupled) if design.is_coupled else None


def _other_case(
    design: Design, spec: Specification, progress: Progress = silent
) -> Measurement | None:
    """Return the comparison's pattern, unquantised: the other compensation, or root synthesis."""
    if not design.overlay or design.given or not design.has_contour:
        return None
    if design.method == "minimax" and design.is_coupled:
        mean_db = spec.array(design.elements).element_db
        target = replace(
            spec.ideal(),
            element_db=lambda theta_deg: np.maximum(mean_db(theta_deg), _DEEPEST_ELEMENT_DB),
            transitions_deg=None,
        )
    elif design.method != "minimax" and design.element_pattern_file:
        target = designed_for(spec, not design.compensate)
    else:
        return None

    def quietly(step: Step) -> None:  # the live plots stay on the design that was asked for
        progress(Step(step.fraction, "The comparison"))

    try:
        found = power_pattern(design, target, quietly, falls_back=False)
    except InputError:
        return None
    return measure(found.weights * working(design), spec)
