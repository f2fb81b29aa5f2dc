"""Excitations for any array as built: the least worst error against the mask, over a band.

It needs no roots, so any positions and patterns serve. The problem is not convex, so many starts
race, and the few that lead go on to ever sharper maxima.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import field_db
from arraydash.arrays.steps import Steps
from arraydash.progress import Enough, Progress, Step, silent

from .descent import Descent, Freedom, Point
from .flips import best_flips
from .mask import Specification
from .roots import normalised
from .sampled import SampledMask

_STARTS = 64
_PROJECTIONS = 30
_RACE = ((2, 7, 18), (4, 8, 12), (8, 10, 5), (16, 15, 3), (32, 20, 1))
"""Each stage's power, its most steps, and the starts that it keeps."""
_FINISH = ((64, 25, 1), (128, 25, 1), (256, 25, 1), (512, 25, 1), (2048, 25, 1))
_RUNNERS_UP_AT = 8  # the power after which the runners are kept as alternatives
_FLIPS = 6
_COARSE, _FINE = 8, 16  # samples a lobe
_GUARD = 0.001
_OFFSETS, _GROUPS = 8, 8


@dataclass(frozen=True)
class Search:
    """The problem for the minimax method: a specification, and what the hardware allows."""

    spec: Specification
    working: Bools
    """Whether each element works, shape (elements,)."""
    range_db: float

    def mask(self, per_lobe: float, spec: Specification | None = None) -> SampledMask:
        """Return the mask for the working elements, with ``per_lobe`` samples across each lobe."""
        return SampledMask.of(spec or self.spec, self.working.size, per_lobe).only(self.working)

    def descent(self, per_lobe: float, spec: Specification | None = None) -> Descent:
        """Return the descent on this mask, with a guard that does not use up a very tight one."""
        tightest = min(10 ** (self.spec.sidelobe_db / 20) / 10, self.spec.ripple_db / 50)
        return Descent(self.mask(per_lobe, spec), min(_GUARD, tightest))

    def freedom(self, weakest: float | None = None) -> Freedom:
        """Return the limits on the working elements: the amplitude range, and any phase."""
        ones = np.ones(self.working.sum())
        return Freedom(ones * (weakest or 10 ** (-self.range_db / 20)), ones, ones > 0)

    def whole(self, weights: Complexes) -> Complexes:
        """Return normalised weights for all elements, given those of the working ones."""
        everyone = np.zeros(self.working.size, complex)
        everyone[self.working] = weights
        return normalised(everyone)


@dataclass(frozen=True)
class Optimum:
    """The best weights that the search found, with its runners-up and its history."""

    weights: Complexes
    """The weights of the working elements."""
    runners_up: list[Complexes]
    """Other local optima, less finished. One may stand errors or rounding better."""
    costs_db: tuple[float, ...]
    """The leader's worst error over its limit, after each start and then after each stage."""


def optimise(search: Search, rng: np.random.Generator, progress: Progress = silent) -> Optimum:
    """Return the weights with the lowest worst error against the mask, over the band."""
    ratios, freedom = search.spec.freq_ratios, search.freedom()
    few = replace(search.spec, freq_ratios=tuple(sorted({ratios[0], 1.0, ratios[-1]})))
    coarse, fine = search.descent(_COARSE, few), search.descent(_FINE)
    fine = replace(fine, guard=fine.guard / 4)  # by now it would only tilt the balance
    stages = [(coarse, *each) for each in _RACE] + [(fine, *each) for each in _FINISH]
    positions = search.spec.array(search.working.size).positions_wl[search.working]
    runners = list(_starts(coarse.mask, positions, freedom, rng))
    runs, done = len(runners) + sum(keep for *_, keep in stages[:-1]) + 2 * _FLIPS, 0
    leader, runners_up, costs = runners[0], runners[:0], []
    with suppress(Enough):
        for stage, (descent, power, steps, keep) in enumerate(stages):
            reached: list[tuple[float, Point]] = []
            for weights in runners:
                point = descent.descend(descent.start(weights), freedom, power, steps)
                reached.append((point.cost(power), point))
                reached.sort(key=lambda each: each[0])
                if not stage or len(reached) == len(runners):
                    leader = reached[0][1].weights
                    costs.append(float(field_db(reached[0][1].worst)))
                done += 1
                now = partial(search.whole, leader)
                progress(Step(done / runs, f"Minimax, p = {power}", tuple(costs), now, True))
            runners_up = (
                [point.weights for _, point in reached] if power == _RUNNERS_UP_AT else runners_up
            )
            runners = [point.weights for _, point in reached[:keep]]
            runners += _flipped(search, leader) if power < _RUNNERS_UP_AT else []
    return Optimum(normalised(leader), [*map(normalised, runners_up)], tuple(costs))


def _flipped(search: Search, weights: Complexes) -> list[Complexes]:
    """Return the leader's root flips of least range, which are far from it with a like pattern."""
    is_cramped = 0 < search.range_db < np.ptp(field_db(weights)) + 0.01
    if not (is_cramped and search.working.all() and search.spec.array(weights.size).spacing_wl):
        return []
    flips = best_flips(np.roots(weights[::-1]), _FLIPS // 2).weights
    return [search.freedom().clipped(each) for each in (*flips, *flips[:, ::-1].conj())]


def _starts(
    mask: SampledMask, positions_wl: Floats, freedom: Freedom, rng: np.random.Generator
) -> Complexes:
    """Return the starting weights, by least squares and then projections on to the mask.

    Each start has the phase of a source that sweeps between two points of the aperture.
    """
    tolerance = mask.ripple_db * np.log(10) / 20
    emphasis = np.full(mask.sine.size, tolerance)
    emphasis[mask.shaped], emphasis[mask.skirts] = 1, 0.01
    fields = mask.fields[len(mask.fields) // 2]
    rows = fields * emphasis[:, None]
    gram = rows.conj().T @ rows
    gram += 1e-5 * gram.trace().real / len(gram) * np.eye(len(gram))
    fit = np.linalg.solve(gram, rows.conj().T * emphasis).T

    first, last = rng.uniform(positions_wl.min(), positions_wl.max(), (2, _STARTS, 1))
    first[:2, 0], last[:2, 0] = positions_wl[[0, -1]], positions_wl[[-1, 0]]
    offset = mask.sine[mask.shaped] - mask.sine[0]
    turns = first * offset + (last - first) * offset**2 / (2 * offset[-1])
    weights = np.exp(2j * np.pi * turns) @ fit[mask.shaped]
    for _ in range(_PROJECTIONS):
        weights = freedom.clipped(weights / np.abs(weights).max(axis=1, keepdims=True))
        radiated = weights @ fields.T
        size = np.abs(radiated) + 1e-150
        level = size[:, mask.shaped].mean(axis=1, keepdims=True)
        wanted = np.minimum(size, level)
        wanted[:, mask.shaped] = level
        weights = (radiated * (wanted / size)) @ fit
    return freedom.clipped(weights / np.abs(weights).max(axis=1, keepdims=True))


def on_steps(
    search: Search, weights: Complexes, steps: Steps, progress: Progress = silent
) -> Complexes:
    """Return ``weights`` and several quantised versions of it, shape (versions, working).

    The strongest elements are rounded first, and the others are optimised again to make up for
    them.
    """
    descent, found = search.descent(_COARSE), []
    groups = np.array_split(np.argsort(-np.abs(weights)), min(_GROUPS, weights.size))
    offsets = _OFFSETS if steps.phase_bits else 1
    with suppress(Enough):
        for done in range(offsets):
            progress(Step(done / offsets, "Rounding in turn", can_stop=True))
            freedom = search.freedom(steps.weakest)
            current = freedom.clipped(weights) * np.exp(1j * steps.phase_step * done / offsets)
            for group in groups:
                current[group] = steps.rounded(current[group])
                freedom = _fixed(freedom, group, np.abs(current[group]), steps)
                current = descent.descend(descent.start(current), freedom, 16, 4).weights.copy()
            found.append(current)
    return np.array([weights, *found])


def _fixed(freedom: Freedom, group: Floats, amplitudes: Floats, steps: Steps) -> Freedom:
    weakest, strongest, turns = (each.copy() for each in vars(freedom).values())
    if steps.amplitude_step_db:
        weakest[group] = strongest[group] = amplitudes
    turns[group] = not steps.phase_bits
    return Freedom(weakest, strongest, turns)
