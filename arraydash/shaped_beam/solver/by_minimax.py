"""The minimax method: the search, then its centring for yield, then the hardware's steps."""

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Progress, part

from ..inputs.design import Design
from ..inputs.specify import working
from ..physics import centring, minimax, quantise
from ..physics.mask import Specification
from ..physics.measure import shortfall_db
from .found import Found, hardware_steps

_CENTRED = 3
_JUDGING_DRAWS = 1000


def design_by_minimax(design: Design, spec: Specification, progress: Progress) -> Found:
    """Return the excitations with the least worst error against the contour's mask."""
    if not design.compensates:
        spec = spec.without_element(design.elements)
    search = minimax.Search(spec, working(design), design.max_range_db)
    # A stream of its own, so that the yield is not measured on the draws that it was centred on.
    rng = np.random.default_rng([design.seed, 1])
    share = 0.6 if design.has_errors or design.is_quantised else 1
    optimum = minimax.optimise(search, rng, part(progress, 0, share))
    candidates, gains = [optimum.weights], None
    if design.has_errors:
        gains = random_gains(
            rng,
            (centring.DRAWS + _JUDGING_DRAWS, optimum.weights.size),
            amplitude_sigma_db=design.amplitude_sigma_db,
            phase_sigma_deg=design.phase_sigma_deg,
        )
        fitted, gains = np.split(gains, [centring.DRAWS])
        candidates += _centred(search, optimum, fitted, part(progress, 0.6, 0.8))
    if design.is_quantised:
        candidates = _quantised(design, search, candidates, optimum, part(progress, 0.8, 1))
    weights = _best(search, candidates, gains)
    return Found(search.whole(weights), costs=optimum.costs_db, cost="minimax")


def _centred(
    search: minimax.Search, optimum: minimax.Optimum, gains: Complexes, progress: Progress
) -> list[Complexes]:
    """Centre the few most promising optima for yield, in which optima of one pattern differ."""
    mask, weakest = search.mask(quantise.SAMPLES_PER_LOBE), search.freedom().weakest[0]
    starts = [optimum.weights, *optimum.runners_up]
    starts.sort(key=lambda weights: centring.risk(weights, mask, gains))
    return [
        centring.centre(
            weights, mask, gains, weakest, part(progress, n / _CENTRED, (n + 1) / _CENTRED)
        )
        for n, weights in enumerate(starts[:_CENTRED])
    ]


def _quantised(
    design: Design,
    search: minimax.Search,
    ideals: list[Complexes],
    optimum: minimax.Optimum,
    progress: Progress,
) -> list[Complexes]:
    """Return quantised candidates. A centred design is only rounded, which keeps it centred."""
    steps, mask = hardware_steps(design), search.mask(quantise.SAMPLES_PER_LOBE)
    stepped = minimax.on_steps(search, optimum.weights, steps, part(progress, 0, 0.6))
    starts = np.vstack([stepped, *ideals[1:], *optimum.runners_up])
    found = quantise.quantise(starts, steps, mask, part(progress, 0.6, 1))
    rounded = [each for ideal in ideals[1:] for each in steps.at_offsets(ideal)]
    return [weights for _, weights in found] + rounded


def _best(
    search: minimax.Search, candidates: list[Complexes], gains: Complexes | None
) -> Complexes:
    """Return, of the candidates that miss least, the one with the best yield, or else the first."""
    missed_db = [shortfall_db(search.whole(weights), search.spec) for weights in candidates]
    best = [
        each for each, miss in zip(candidates, missed_db, strict=True) if miss == min(missed_db)
    ]
    if gains is None:
        return best[0]
    mask = search.mask(quantise.SAMPLES_PER_LOBE)
    return min(best, key=lambda each: np.mean(mask.excess_db(mask.radiated(gains * each)) > 0))
