"""The choice of phase-shifter and attenuator codes against a mask.

Rounding each weight alone scatters power into the side lobes. Moving single elements to
neighbouring states, while that lowers the pattern against its mask, wins most of it back.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from . import Complexes, Floats, Integers
from .factor import field_db
from .steps import Steps

Cost = Callable[[Complexes], Floats]
"""A function from fields of shape (..., samples) to costs in dB, of shape (...)."""
Alternatives = Callable[[Complexes], Complexes]
"""A function that gives the states next to each weight, shape (moves, elements), or NaN."""

_LEAST_GAIN_DB = 1e-3
_UNLIMITED = 10**9
_POWERS = (8, 32)
"""The norms that are minimised in turn. A low one sees every lobe, and a high one the worst."""
_STARTS, _DESCENTS, _SHAKEN = 8, 24, 6
_WORST_SAMPLES = 96
_SHORTLIST = 24
_MANY_MOVES, _STEEPEST = 512, 128


@dataclass(frozen=True, eq=False)
class LevelMask:
    """Limits on the field in sampled directions, each relative to a reference such as the peak.

    Sample k passes if |rows_k·w| is under |references_r·w|, or over it for a floor.
    """

    rows: Complexes
    """Each element's field divided by the sample's limit, shape (samples, elements)."""
    references: Complexes
    """Each element's field at each reference, such as a peak, shape (references, elements)."""
    reference_of: Integers
    """The reference r of each sample, shape (samples,)."""
    weight: Floats
    """Each sample's weight: 1 for a side lobe's ceiling, negative for a floor. A tight limit, such
    as a ripple's, needs a larger size for its decibels to count as much."""

    @cached_property
    def by_element(self) -> Complexes:
        """Return the rows and references by element, shape (elements, samples + references)."""
        return np.ascontiguousarray(np.vstack([self.rows, self.references]).T, np.complex64)

    def fields(self, weights: Complexes) -> Complexes:
        """Return the samples and then the references, for weights of shape (..., elements)."""
        return weights.astype(np.complex64) @ self.by_element

    def excess_db(self, fields: Complexes, samples: Integers | slice = slice(None)) -> Floats:
        """Return how far each sample is past its limit, times its weight; negative if it holds.

        ``fields`` holds those of ``samples``, and then all of the references.
        """
        level_db, count = field_db(fields), len(self.references)
        reference_db = level_db[..., -count:][..., self.reference_of[samples]]
        return (level_db[..., :-count] - reference_db) * self.weight[samples].astype(np.float32)

    def worst_db(self, weights: Complexes) -> Floats:
        """Return the largest excess, for weights of shape (..., elements)."""
        return self.excess_db(self.fields(weights)).max(axis=-1)

    def norm_db(
        self, fields: Complexes, power: float, samples: Integers | slice = slice(None)
    ) -> Floats:
        """Return the ``power``-norm of the samples' ratios to their limits, in dB."""
        excess_db = self.excess_db(fields, samples)
        worst_db = excess_db.max(axis=-1, keepdims=True)
        nepers = np.maximum((excess_db - worst_db) * np.float32(power * np.log(10) / 20), -60)
        return worst_db[..., 0] + 20 / power * np.log10(np.exp(nepers).sum(axis=-1))

    def promising(self, fields: Complexes, changes: Complexes, power: float) -> Integers:
        """Return the flat indices of the few ``changes`` that do most for the worst samples."""
        worst = np.argsort(-self.excess_db(fields))[:_WORST_SAMPLES]
        kept = np.r_[worst, len(self.rows) : fields.size]
        tried, own = np.arange(changes.size), self.by_element[:, kept]
        if changes.size > _MANY_MOVES:  # each then changes little, so the gradient ranks them well
            excess_db = self.excess_db(fields[kept], worst)
            shares = self.weight[worst] * 10 ** ((excess_db - excess_db.max()) * power / 20)
            pulls = np.r_[
                shares, -np.bincount(self.reference_of[worst], shares, len(self.references))
            ]
            slopes = (changes * (own @ (pulls / (fields[kept] + 1e-20)).astype(own.dtype))).real
            tried = np.argsort(slopes, axis=None)[:_STEEPEST]
        moved = fields[kept] + changes.flat[tried][:, None] * own[tried % len(own)]
        return tried[np.argsort(self.norm_db(moved, power, worst))[:_SHORTLIST]]


def descend(
    weights: Complexes,
    alternatives: Alternatives,
    by_element: Complexes,
    cost: Cost,
    shortlist: Callable[[Complexes, Complexes], Integers] | None = None,
    is_done: Callable[[Complexes], bool] | None = None,
) -> tuple[float, Complexes]:
    """Move one element at a time to the state that lowers the cost most, until none does.

    Parameters
    ----------
    weights : complex ndarray, shape (elements,)
        The states to start from.
    by_element : complex ndarray, shape (elements, samples)
        Each element's field, for a weight of 1.
    shortlist
        Given the present fields and the changes of weight, shape (moves, elements), this returns
        the flat indices of the moves that are worth their full cost. Without it, all are tried.
    is_done
        Given the present fields, this says whether to stop. It is asked before each move.

    Returns
    -------
    cost : float
    weights : complex ndarray, shape (elements,)
    """
    weights = weights.copy()
    for _ in range(4 * weights.size):
        fields, states = weights.astype(by_element.dtype) @ by_element, alternatives(weights)
        if is_done and is_done(fields):
            break
        changes = (states - weights).astype(by_element.dtype)
        tried = shortlist(fields, changes) if shortlist else np.arange(changes.size)
        tried = tried[np.isfinite(changes.flat[tried])]
        costs = cost(fields + changes.flat[tried][:, None] * by_element[tried % weights.size])
        if not tried.size or costs.min() > cost(fields) - _LEAST_GAIN_DB:
            break
        best = tried[costs.argmin()]
        weights[best % weights.size] = states.flat[best]
    return float(cost(weights.astype(by_element.dtype) @ by_element)), weights


def best_states(
    starts: Complexes,
    alternatives: Alternatives,
    mask: LevelMask,
    tried: int = _DESCENTS,
    most_moves: int = _UNLIMITED,
    enough_db: float = -np.inf,
) -> Complexes:
    """Return the states that do best on the mask after ``tried`` descents, shape (elements,).

    The first descents are from the best of ``starts``, shape (starts, elements). Each later one is
    from the best result so far with a few elements moved at random, which frees it from a local
    minimum. The draws are always the same, and the result is never worse than the best start.

    The search ends once all descents together have made ``most_moves``, or once the worst excess is
    down to ``enough_db``. Going on past the ideal weights would lower the side lobes further, but
    only by tapering the beam, at a cost in directivity.
    """

    def is_done(fields: Complexes) -> bool:
        nonlocal most_moves
        most_moves -= 1
        return most_moves < 0 or bool(mask.excess_db(fields).max() <= enough_db)

    rng, found, costs = np.random.default_rng(0), list(starts), list(mask.worst_db(starts))
    if enough := [index for index, cost_db in enumerate(costs) if cost_db <= enough_db]:
        return found[max(enough, key=costs.__getitem__)]
    first = starts[np.argsort(mask.norm_db(mask.fields(starts), _POWERS[0]))[:_STARTS]]
    for attempt in range(tried):
        if most_moves <= 0 or min(costs) <= enough_db:
            break
        is_fresh = attempt < len(first)
        weights = (
            first[attempt] if is_fresh else _shaken(found[np.argmin(costs)], alternatives, rng)
        )
        for power in _POWERS:
            cost, shortlist = (
                partial(mask.norm_db, power=power),
                partial(mask.promising, power=power),
            )
            _, weights = descend(weights, alternatives, mask.by_element, cost, shortlist, is_done)
            found.append(weights)
            costs.append(mask.worst_db(weights))
    return found[np.argmin(costs)]


def search_codes(
    weights: Complexes, steps: Steps, mask: LevelMask, tried: int = _DESCENTS
) -> Complexes:
    """Return weights on the hardware's steps that keep the mask best, shape (elements,).

    The strongest of ``weights`` has amplitude 1. They are rounded at several common phases. The
    search wins back what rounding loses, and stops once it does as well as ``weights``.
    """
    starts, enough_db = steps.at_offsets(weights), float(mask.worst_db(weights))
    return best_states(starts, steps.neighbours, mask, tried, enough_db=enough_db)


def _shaken(weights: Complexes, alternatives: Alternatives, rng: np.random.Generator) -> Complexes:
    states, chosen = alternatives(weights), rng.permutation(weights.size)[:_SHAKEN]
    moved, shaken = states[rng.integers(len(states), size=chosen.size), chosen], weights.copy()
    shaken[chosen] = np.where(np.isnan(moved), weights[chosen], moved)
    return shaken
