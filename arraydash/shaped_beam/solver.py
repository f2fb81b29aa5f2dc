"""From a design to its result."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.element import isotropic
from arraydash.arrays.factor import field_db, mean_power, power_db, taper_efficiency
from arraydash.arrays.tolerance import random_gains
from arraydash.errors import InputError
from arraydash.progress import Progress, Step, part, silent

from .inputs.design import Design
from .inputs.fields import MAX_CONVEX_ELEMENTS, MAX_FLIPS
from .inputs.specify import specify
from .outputs import verdict
from .outputs.result import Result
from .physics import convex, orchard
from .physics.flips import best_flips
from .physics.mask import Specification
from .physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement, measure
from .physics.quantise import Steps, quantise
from .physics.roots import excitations, normalised
from .physics.tolerance import Tolerance, simulate


@dataclass(frozen=True)
class _Found:
    """What a method gives: a power pattern as its roots, and how it got there."""

    roots: Complexes
    metrics: dict[str, Any] = field(default_factory=dict)
    costs: tuple[float, ...] = ()
    cost_title: str = ""
    path: Complexes | None = None
    converged: bool = True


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
    AF(θ) = Σ I_n e^{+jnkd sin θ}, with time as e^{+jωt}.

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
    spec = specify(design)
    if design.method == "given" and design.excitations_file:
        weights = normalised(design.excitations_file.weights)
        steps = _steps(design)
        weights = steps.rounded(weights)
        found, flip_ranges = _Found(_roots_of(weights)), None
    else:
        found = _synthesise(design, spec, design.compensate, part(progress, 0, 0.4))
        found, weights, flip_ranges = _realise(design, spec, found, part(progress, 0.4, 0.5))
    pattern = measure(weights, spec)
    metrics = found.metrics | _pattern_metrics(weights, pattern, spec)

    other = _other_case(design, spec, part(progress, 0.5, 0.7))
    if design.method == "convex" and design.find_min_elements:
        metrics["min_elements"] = convex.min_elements(
            _designed_for(spec, design.compensate),
            design.elements,
            (4, MAX_CONVEX_ELEMENTS),
            part(progress, 0.7, 0.9),
        )
    tolerance = None
    if design.has_errors:
        tolerance = _with_errors(design, weights, spec, pattern, part(progress, 0.9, 1))
        metrics |= _tolerance_metrics(tolerance, spec)

    metrics["meets_spec"] = all(c.passed for c in verdict.checks(design, pattern).values())
    return Result(
        design=design,
        metrics=metrics,
        warnings=tuple(verdict.warnings(design, spec, pattern, metrics, found.converged)),
        converged=found.converged,
        excitations=weights,
        roots=found.roots,
        root_path=found.path,
        pattern=pattern,
        other_case=other,
        flip_ranges_db=flip_ranges,
        costs=found.costs,
        cost_title=found.cost_title,
        tolerance=tolerance,
    )


def _steps(design: Design) -> Steps:
    return Steps(design.phase_bits or 0, design.amplitude_step_db or 0.0)


def _roots_of(weights: Complexes) -> Complexes:
    return np.roots(np.where(np.abs(weights) > 1e-12, weights, 0)[::-1]).astype(complex)


def _designed_for(spec: Specification, compensate: bool) -> Specification:
    return spec if compensate else replace(spec, element_db=isotropic)


def _synthesise(
    design: Design, spec: Specification, compensate: bool, progress: Progress
) -> _Found:
    spec = _designed_for(spec, compensate)
    if design.method == "convex":
        best = convex.optimise(spec, design.elements, progress)
        bounded = "sidelobe" if best.holds_ripple else "ripple"
        # The bound speaks for the element that was designed for, which must be the real one.
        proven = compensate or not design.element_pattern_file
        at_floor = best.bounds_db[-1] < spec.sidelobe_db - convex.FLOOR_BELOW_SPEC_DB + 0.01
        bound = {f"{bounded}_bound_db": best.bounds_db[-1]} if proven and not at_floor else {}
        title = "Side-lobe bound (dB)" if best.holds_ripple else "Ripple bound (dB)"
        return _Found(best.roots, bound, best.bounds_db, title, converged=best.converged)
    run = orchard.synthesise(
        spec, design.elements, pinned=design.edges == "pinned", progress=progress
    )
    return _Found(
        run.roots.positions,
        {"filled_roots": run.roots.depth.size, "iterations": len(run.path) - 1},
        run.errors_db,
        "Largest error (dB)",
        np.array([roots.positions for roots in run.path]),
        run.converged,
    )


def _realise(
    design: Design, spec: Specification, found: _Found, progress: Progress
) -> tuple[_Found, Complexes, Floats]:
    """Choose among the excitations that give the pattern, and put them on the hardware's steps."""
    progress(Step(0, "Choosing root flips"))
    flips = best_flips(found.roots, MAX_FLIPS)
    chosen = min(design.flip_rank or 1, len(flips.weights)) - 1
    weights, roots = flips.weights[chosen], flips.roots[chosen]
    if design.is_quantised:
        target = _designed_for(spec, design.compensate)
        candidates = weights[None] if design.flip_rank else flips.weights
        row, weights = quantise(
            candidates, _steps(design), target, measure(weights, target), progress
        )
        chosen += row
        roots = _roots_of(weights)
    path = found.path
    if path is not None:  # draw each path on the side of the circle where its root ended
        flipped = np.abs(flips.roots[chosen] - found.roots) > 1e-12
        path = np.where(flipped, 1 / path.conj(), path)
    metrics = found.metrics | {"flip_rank": chosen + 1}
    return replace(found, roots=roots, path=path, metrics=metrics), weights, flips.range_db


def _other_case(design: Design, spec: Specification, progress: Progress) -> Measurement | None:
    """The pattern with compensation the other way, before any quantisation."""
    if not (design.overlay and design.element_pattern_file) or design.method == "given":
        return None

    def quietly(step: Step) -> None:  # the live plots stay on the design that was asked for
        progress(Step(step.fraction, "The overlaid case"))

    try:
        found = _synthesise(design, spec, not design.compensate, quietly)
    except InputError:
        return None
    return measure(excitations(found.roots), spec)


def _pattern_metrics(
    weights: Complexes, pattern: Measurement, spec: Specification
) -> dict[str, Any]:
    weakest = np.abs(weights).min()
    factor_db = pattern.total_db + pattern.reference_db - spec.element_db(pattern.theta_deg)
    return {
        "ripple_db": pattern.ripple_db,
        "sidelobe_db": pattern.sidelobe_db,
        "dynamic_range_db": -field_db(weakest) if weakest else None,
        "directivity_dbi": factor_db.max() - power_db(mean_power(weights, spec.spacing_wl)),
        "taper_efficiency_frac": taper_efficiency(weights),
        "overshoot_db": max(pattern.overshoot_db, 0.0),
        "peak_deg": pattern.theta_deg[pattern.total_db.argmax()],
    }


def _with_errors(
    design: Design,
    weights: Complexes,
    spec: Specification,
    pattern: Measurement,
    progress: Progress,
) -> Tolerance:
    gains = random_gains(
        np.random.default_rng(design.seed),
        (design.trials, weights.size),
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )
    gains *= weights
    return simulate(gains, spec, pattern, progress)


def _tolerance_metrics(tolerance: Tolerance, spec: Specification) -> dict[str, Any]:
    holds_ripple = tolerance.ripple_db <= spec.ripple_db + RIPPLE_ALLOWANCE_DB
    passes = holds_ripple & (tolerance.sidelobe_excess_db <= SIDELOBE_ALLOWANCE_DB)
    return {"yield_frac": passes.mean()} | {
        f"{name}_p{rank}_db": np.percentile(levels, rank, method="nearest")
        for name, levels in (("ripple", tolerance.ripple_db), ("sidelobe", tolerance.sidelobe_db))
        for rank in (50, 95)
    }
