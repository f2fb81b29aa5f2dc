"""Root synthesis and the convex method: a power pattern, its root flips, and its rounding."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.element import isotropic
from arraydash.errors import InputError
from arraydash.progress import Enough, Progress, Step, part

from ..inputs.design import Design
from ..inputs.fields import MAX_FLIPS
from ..outputs import verdict
from ..physics import convex, fallback, orchard, quantise
from ..physics.flips import Flips, best_flips
from ..physics.mask import Specification
from ..physics.measure import Measurement, measure, shortfall_db
from ..physics.roots import excitations
from ..physics.sampled import SampledMask
from .found import Found, hardware_steps

_MARGINS = 5
_NEAR_RANGE_DB = 3.0  # flips within this of the least amplitude range are as easy to feed


def designed_for(spec: Specification, compensate: bool) -> Specification:
    """Return the specification as these methods see it: one element, even spacing, one
    frequency.
    """
    return spec.ideal() if compensate else replace(spec.ideal(), element_db=isotropic)


def design_by_roots(design: Design, spec: Specification, progress: Progress) -> Found:
    """Return the excitations of root synthesis or the convex method, quantised if need be."""
    target = designed_for(spec, design.compensate)
    found = power_pattern(design, target, part(progress, 0, 0.5 if design.is_quantised else 1))
    if design.is_quantised:
        found = _quantised(design, target, found, part(progress, 0.5, 1))
    else:
        flips = best_flips(_roots(found), MAX_FLIPS)
        found = _flipped(found, flips, _asked_flip(design, flips))
    unused = design.elements - found.weights.size
    if not unused:
        return found
    note = verdict.smaller_array(design, found.weights.size)
    return replace(found, weights=np.pad(found.weights, (0, unused)), notes=(note, *found.notes))


def power_pattern(
    design: Design, spec: Specification, progress: Progress, *, falls_back: bool = True
) -> Found:
    """Design the power pattern, and return it with all its roots on one side of the circle."""
    if design.method == "convex":
        best = convex.optimise(spec, design.elements, progress)
        bounded = "sidelobe" if best.holds_ripple else "ripple"
        at_floor = best.bounds_db[-1] < spec.sidelobe_db - convex.FLOOR_BELOW_SPEC_DB + 0.01
        # The bound speaks for the array that was designed for, which must be the real one.
        is_proof = design.compensates and not (at_floor or design.is_coupled or design.positions_wl)
        bound = {f"{bounded}_bound_db": best.bounds_db[-1]} if is_proof else {}
        return replace(_of_optimum(best), metrics=bound)
    pinned = design.edges == "pinned"
    run: fallback.Candidate
    run = orchard.synthesise(spec, design.elements, pinned=pinned, progress=part(progress, 0, 0.5))
    if pinned and falls_back:
        run = fallback.improve(run, spec, design.elements, part(progress, 0.5, 1))
    if isinstance(run, convex.Optimum):
        filled = np.sum(np.abs(run.roots) < 1 - 0.02 / design.elements)
        metrics = {"filled_roots": filled, "iterations": len(run.bounds_db)}
        return replace(_of_optimum(run), metrics=metrics, notes=(verdict.CONVEX_FALLBACK,))
    return Found(
        excitations(run.roots.positions),
        run.roots.positions,
        {"filled_roots": run.roots.depth.size, "iterations": len(run.path) - 1},
        run.errors_db,
        "orchard",
        np.array([roots.positions for roots in run.path]),
        converged=run.converged,
    )


def _of_optimum(best: convex.Optimum) -> Found:
    cost = "sidelobe_bound" if best.holds_ripple else "ripple_bound"
    weights = excitations(best.roots)
    return Found(weights, best.roots, {}, best.bounds_db, cost, converged=best.converged)


def _roots(found: Found) -> Complexes:
    assert found.roots is not None
    return found.roots


def _asked_flip(design: Design, flips: Flips) -> int:
    return min(design.flip_rank or 1, len(flips.weights)) - 1


def _flipped(found: Found, flips: Flips, chosen: int) -> Found:
    path = found.path
    if path is not None:  # draw each path on the side of the circle where its root ended
        path = np.where(np.abs(flips.roots[chosen] - _roots(found)) > 1e-12, 1 / path.conj(), path)
    return replace(
        found,
        weights=flips.weights[chosen],
        roots=flips.roots[chosen],
        path=path,
        flip_ranges_db=flips.range_db,
        metrics=found.metrics | {"flip_rank": chosen + 1},
    )


@dataclass(frozen=True, eq=False)
class _Rounded:
    ideal: Found
    found: Found
    pattern: Measurement
    shortfall_db: float


def _quantised(design: Design, spec: Specification, first: Found, progress: Progress) -> Found:
    """Return quantised excitations, asking for more margin until the rounded weights pass.

    Flips of a wider amplitude range come last, since they are harder to feed.
    """
    tried = [_rounded(design, spec, first, _NEAR_RANGE_DB, part(progress, 0, 0.1))]
    asked, ideal = spec, first
    with suppress(Enough, InputError):
        for done in range(1, _MARGINS + 1):
            stalls = len(tried) > 3 and min(tried, key=_missed) in tried[:-3]
            if not tried[-1].shortfall_db or stalls or shortfall_db(ideal.weights, asked):
                break
            progress(Step(done / (_MARGINS + 2), "Taking a margin for the steps", can_stop=True))
            asked = _tightened(asked, spec, tried[-1])
            ideal = power_pattern(design, asked, _quietly(progress, done / (_MARGINS + 2)))
            tried.append(_rounded(design, spec, ideal, _NEAR_RANGE_DB, _quietly(progress, 0.9)))
    best = min(tried, key=_missed)
    if best.shortfall_db and not design.flip_rank:
        ideals = [first] if best.ideal is first else [best.ideal, first]
        tried += [_rounded(design, spec, each, np.inf, _quietly(progress, 0.9)) for each in ideals]
    found = min(tried, key=_missed).found
    # A proof is of the specification as it was asked, without the margin.
    metrics = {key: value for key, value in found.metrics.items() if "bound" not in key}
    return replace(found, metrics=first.metrics | metrics)


def _missed(rounded: _Rounded) -> float:
    return rounded.shortfall_db


def _quietly(progress: Progress, fraction: float) -> Progress:
    return lambda step: progress(Step(fraction, "Quantising", can_stop=step.can_stop))


def _tightened(asked: Specification, spec: Specification, last: _Rounded) -> Specification:
    """Ask for more of whatever the rounding spoilt."""
    pattern = last.pattern
    if pattern.ripple_db > spec.ripple_db:
        reached_db = measure(last.ideal.weights, spec).ripple_db
        asked = replace(asked, ripple_db=max(0.6 * min(asked.ripple_db, reached_db), 0.005))
    if (above_db := pattern.overshoot_db - spec.highest_skirt_db) > 0:
        asked = replace(asked, overshoot_db=max(asked.overshoot_db - above_db - 0.2, 0))
    if pattern.sidelobe_excess_db > 0:
        margin_db = min(pattern.sidelobe_excess_db + 1, 4)
        asked = replace(
            asked,
            sidelobe_db=asked.sidelobe_db - margin_db,
            left_db=tuple(level - margin_db for level in asked.left_db),
            right_db=tuple(level - margin_db for level in asked.right_db),
        )
    return asked


def _rounded(
    design: Design, spec: Specification, ideal: Found, near_db: float, progress: Progress
) -> _Rounded:
    """Return the best rounding of the flips within ``near_db`` of the least amplitude range."""
    flips = best_flips(_roots(ideal), MAX_FLIPS)
    rows = np.flatnonzero(flips.range_db <= flips.range_db[0] + near_db)
    rows = np.array([_asked_flip(design, flips)]) if design.flip_rank else rows
    nominal = measure(ideal.weights, spec)
    mask = SampledMask.of(spec, ideal.weights.size, quantise.SAMPLES_PER_LOBE, nominal)
    finalists = quantise.quantise(flips.weights[rows], hardware_steps(design), mask, progress)
    row, weights = min(finalists, key=lambda each: shortfall_db(each[1], spec))
    found = replace(_flipped(ideal, flips, int(rows[row])), weights=weights, roots=None)
    if not design.flip_rank and flips.range_db[rows[row]] > flips.range_db[0] + _NEAR_RANGE_DB:
        note = verdict.wide_flip(int(rows[row]) + 1, flips.range_db)
        found = replace(found, notes=(*found.notes, note))
    pattern = measure(weights, spec)
    return _Rounded(ideal, found, pattern, pattern.shortfall_db(spec))
