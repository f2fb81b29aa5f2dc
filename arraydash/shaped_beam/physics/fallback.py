"""What to try where root synthesis misses: fewer elements, and then the convex method.

Every candidate is measured as root synthesis is, with its beam ending at the first minimum.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from arraydash.arrays import Floats
from arraydash.progress import Enough, Progress, Step, part, silent

from . import convex, orchard
from .mask import Specification
from .measure import Measurement, measure, shortfall_db
from .roots import excitations

_FEWEST_ELEMENTS = 4
_SMALLER_TRIED = 6
_MOST_CONVEX = 64  # elements; beyond that a programme takes many seconds
_PROGRAMMES = 6
_FIRST_LOBES, _MOST_LOBES = 2.0, 4.0  # the width of a skirt
_WORTH_DB = 0.5  # what a fall-back that also misses must gain
_NEAR_GRATING_DB = 6

Candidate = orchard.Synthesis | convex.Optimum


def improve(
    first: orchard.Synthesis, spec: Specification, elements: int, progress: Progress = silent
) -> Candidate:
    """Return the first design that meets the specification, or else the one that misses least.

    If only a grating lobe is at fault, the contour is not given up to hide that lobe.
    """
    pattern = measure(excitations(first.roots.positions), spec)
    if not pattern.shortfall_db(spec):
        return first
    best: Candidate = first
    to_beat_db = max(pattern.shortfall_db(spec) - _WORTH_DB, 1e-9)
    eases_ripple = not pattern.only_returns(spec)
    grating_db = _grating_lobe_db(spec)
    is_reachable = grating_db <= spec.sidelobe_db + spec.ripple_db
    can_gain = is_reachable or grating_db < pattern.sidelobe_db - _NEAR_GRATING_DB
    if not (eases_ripple or (can_gain and elements <= _MOST_CONVEX)):
        return first
    with suppress(Enough):
        if is_reachable and (smaller := _smaller(spec, elements, part(progress, 0, 0.3))):
            return smaller
        size = min(elements, _MOST_CONVEX)
        for found, missed_db in _programmes(spec, size, eases_ripple, part(progress, 0.3, 1)):
            if missed_db < to_beat_db:
                best, to_beat_db = found, max(missed_db - 0.1, 1e-9)
            if not missed_db:
                break
    return best


def _grating_lobe_db(spec: Specification) -> float:
    """Return the level of the shaped region's highest grating lobe, which no excitation lowers."""
    theta = np.linspace(spec.start_deg, spec.stop_deg, 101)
    aliases = spec.psi(theta) + 2 * np.pi * np.array([[-1], [1]])
    gain_db = np.interp(aliases, *spec.element_by_psi, -np.inf, -np.inf)
    return float(np.max(spec.wanted_factor_db(theta) + gain_db))


def _smaller(spec: Specification, elements: int, progress: Progress) -> orchard.Synthesis | None:
    """Return a smaller array that passes. Its roots lie wider apart, so one fewer may do."""
    sizes = range(elements - 1, max(elements - 1 - _SMALLER_TRIED, _FEWEST_ELEMENTS - 1), -1)
    for done, size in enumerate(sizes):
        progress(Step(done / len(sizes), f"Trying {size} elements", can_stop=True))
        if orchard.has_room(spec, size) and (found := orchard.meeting(spec, size)):
            return found
    return None


def _programmes(
    spec: Specification, elements: int, eases_ripple: bool, progress: Progress
) -> Iterator[tuple[convex.Optimum, float]]:
    """Yield convex designs with their shortfalls, for transitions of several widths.

    A narrow transition costs side lobes, and a wide one may hold a lobe.
    """
    lowest_db = min((spec.sidelobe_db, *spec.left_db, *spec.right_db))
    goal = convex.Goal(floor_db=spec.ripple_db + 1, from_edges=True)
    flattest = replace(goal, holds_ripple=False)
    widths = np.array(spec.lobe_widths_deg(elements, _FIRST_LOBES))
    widest = np.array(spec.lobe_widths_deg(elements, _MOST_LOBES))
    last_gap_db = np.inf
    for done in range(_PROGRAMMES):
        progress(Step(done / _PROGRAMMES, "Trying the convex method", can_stop=True))
        mask = replace(spec, sidelobe_db=lowest_db, transitions_deg=tuple(widths))
        gap_db, crowded = np.inf, np.zeros(2, bool)
        if (found := convex.pursue(mask, elements, goal)) and found.converged:
            pattern = measure(excitations(found.roots), spec)
            yield found, pattern.shortfall_db(spec)
            gap_db = max(found.bounds_db[-1] - lowest_db - 0.05, 0)
            crowded = _has_lobe_in_skirt(pattern, spec, widths, gap_db)
            reached = np.minimum(np.abs(pattern.beam_deg - spec.edges_deg), widths)
            widest = np.where(crowded, (reached + widths) / 2, widest)
        may_miss = eases_ripple and gap_db > 0 and not done
        if may_miss and (eased := convex.pursue(mask, elements, flattest)):
            yield eased, shortfall_db(excitations(eased.roots), spec)
        before, widths = widths, np.minimum(1.4 * widths if gap_db else widths, widest)
        is_stuck = done > 0 and gap_db > max(0.8 * last_gap_db, 1) and not crowded.any()
        if is_stuck or np.array_equal(widths, before):
            break
        last_gap_db = gap_db
    # Last, a skirt beside a low edge may climb as high as any.
    mask = replace(mask, transitions_deg=spec.lobe_widths_deg(elements, _FIRST_LOBES))
    has_low_edge = spec.contour_db(spec.edges_deg).min() < -1
    if has_low_edge and (found := convex.pursue(mask, elements, replace(goal, from_edges=False))):
        yield found, shortfall_db(excitations(found.roots), spec)


def _has_lobe_in_skirt(
    pattern: Measurement, spec: Specification, widths: Floats, gap_db: float
) -> Floats:
    """Return, for each side, whether the transition holds a lobe that is above the others."""
    too_high = pattern.theta_deg[pattern.total_db > pattern.limit_db + gap_db + 0.15]
    beyond = np.outer([-1, 1], too_high) - (spec.edges_deg * [-1, 1])[:, None]
    return ((beyond > 0) & (beyond < 0.98 * widths[:, None])).any(axis=1)
