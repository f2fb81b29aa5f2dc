"""The least side lobe outside a main-lobe ellipse, with nulls and a floor on the efficiency.

The problem is convex. With the steered field held at 1, Newton's method minimises

    ‖side fields‖_p / t  +  K ‖1, null fields / limits‖_p  −  (c/p) ln(1 − ηN‖I‖²)

for a rising p, where t is the last side-lobe level. A norm with a 1 in it is flat until its limit
is reached, so a limit within reach is kept, and one out of reach is still approached. The terms'
shares of the cost are multipliers, which prove a bound by duality.

A difference beam holds the slope at 1 and the field at 0 instead. The side fields are those of
every frequency, each over its own limit.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.descent import log_norm
from arraydash.arrays.factor import power_db
from arraydash.arrays.probes import power_of

from .band_samples import BandSamples
from .mask import LOBE_ALLOWANCE_DB
from .measure import along
from .panel import Channel
from .search import Found, Search

_POWERS = (4, 10, 24, 50, 100, 160, 240, 240, 320, 320, 320)
_LAST_TRIES, _NEAR_MISS_DB = (160, 320, 320), 1.0
"""Newton's method can stall when a stage's new peaks dwarf every other sample. More stages then
follow, from a lower power, if the search is within so many dB of its goal."""
_NEWTON_STEPS = 12
_NULL_WEIGHT = 8.0  # the most dB of side lobe that are given up for one dB of null
_BARRIER = 1.5  # c: the efficiency's barrier then costs 13/p dB at the most
_FIRST_BOUND = 4  # the stage from which one is worth its cost
GAP_DB = 0.15
"""The search ends this close to its bound."""
CONVERGED_DB = 0.3
_ROOM = 0.9  # the share of the best efficiency that is kept, if the floor is out of reach


def _norm(values: Floats, power: float, floor: float = 0.0) -> tuple[float, Floats]:
    """‖floor, values‖_p, and each value's share s: the norm's gradient is s times the value."""
    log, shares = log_norm(np.append(values, floor), power)
    norm = float(np.exp(log))
    return norm, shares[:-1] ** (1 - 2 / power) / norm


@dataclass
class _Cost:
    """One stage's cost. Its weights are those of the subarrays, or of all elements."""

    samples: BandSamples
    scale: Floats
    """The factor on each sample's field that makes its limit 1."""
    radius: float
    """The largest ‖I‖ that the efficiency allows."""
    power: float
    null_weight: float = _NULL_WEIGHT

    def terms(self, field: Complexes, weights: Complexes) -> tuple[float, Floats, Floats]:
        """Return the cost, each sample's share of it, and its two norms with the share of ‖I‖."""
        ratio, split = _magnitude(field) * self.scale, self.samples.split
        side, side_shares = _norm(ratio[split:], self.power)
        null, null_shares = _norm(ratio[:split], self.power, 1)
        room = self.radius**2 - np.vdot(weights, weights).real
        barrier = -_BARRIER / self.power * np.log(room) if room > 0 else np.inf
        cost = side + self.null_weight * (null - 1) + barrier
        shares = np.r_[self.null_weight * null_shares, side_shares] * self.scale**2
        return cost, shares, np.array([side, null, 2 * _BARRIER / (self.power * (room or 1))])

    def derivatives(self, field: Complexes, weights: Complexes) -> tuple[Floats, Floats]:
        """Return the gradient and the Hessian, in the real parts and then the imaginary ones."""
        samples, p = self.samples, self.power
        _, shares, (side, null, ridge) = self.terms(field, weights)
        shares = samples.significant(shares)
        is_null = np.arange(shares.size) < samples.split
        pulls = [samples.adjoint(shares * field * part) for part in (~is_null, is_null)]
        slopes = np.array([_real(each) for each in (*pulls, ridge * weights)])
        outer, inner = samples.curvature(shares, field, p)
        n = weights.size
        hessian = np.empty((2 * n, 2 * n))
        np.add(outer.real, inner.real, out=hessian[:n, :n])
        np.subtract(outer.real, inner.real, out=hessian[n:, n:])
        np.subtract(outer.imag, inner.imag, out=hessian[n:, :n])
        hessian[:n, n:] = hessian[n:, :n].T
        hessian[np.diag_indices(2 * n)] += ridge
        bends = [(1 - p) / side, (1 - p) / (self.null_weight * null), p / _BARRIER]
        hessian += (slopes.T * bends) @ slopes
        return slopes.sum(axis=0), hessian


def _magnitude(field: Complexes) -> Floats:
    return np.abs(field[0]) if len(field) == 1 else np.sqrt(power_of(field))


def _real(values: Complexes) -> Floats:
    return np.r_[values.real, values.imag]


def _solver(matrix: Floats, working: Bools) -> Callable[[Floats], Floats]:
    """Return a solver of this system for the working elements.

    The diagonal is loaded by the least amount that lets the factorisation survive rounding.
    """
    failed = np.flatnonzero(~working)
    diagonal = matrix.diagonal().real.copy()
    matrix[failed], matrix[:, failed], diagonal[failed] = 0, 0, diagonal.mean()
    for ridge in 10.0 ** np.arange(-13, 3, 2):
        np.fill_diagonal(matrix, diagonal + ridge * np.abs(diagonal).mean())
        try:
            factor = cho_factor(matrix.T.conj(), lower=True, check_finite=False)
        except LinAlgError:
            continue
        return lambda sides: cho_solve(factor, (sides.T * working).T, check_finite=False)
    raise LinAlgError("the Hessian is not finite")


def _newton(
    cost: _Cost, weights: Complexes, rows: Complexes, working: Bools
) -> Iterator[Complexes]:
    """Yield each better point. Every step leaves the products ``rows @ weights`` as they are."""
    held = np.array([_real(turn * row.conj()) for row in rows for turn in (1, 1j)]).T
    field = cost.samples.field(weights)
    value = cost.terms(field, weights)[0]
    for _ in range(_NEWTON_STEPS):
        gradient, hessian = cost.derivatives(field, weights)
        # The cost is nearly linear along the weights themselves, a way that is barred anyway.
        hessian += (held * (hessian.diagonal().mean() / weights.size)) @ held.T
        solved = _solver(hessian, np.tile(working, 2))(np.c_[gradient, held])
        free, forced = solved[:, 0], solved[:, 1:]
        step = forced @ np.linalg.solve(held.T @ forced, held.T @ free) - free
        move = step[: weights.size] + 1j * step[weights.size :]
        change, lengths = cost.samples.field(move), 2.0 ** np.arange(2, -24, -0.5)
        best, length = value, 0.0
        for each in lengths:  # the cost is convex along the line
            tried = cost.terms(field + each * change, weights + each * move)[0]
            if tried >= best and length:
                break
            best, length = (tried, each) if tried < best else (best, length)
        weights, field, value = weights + length * move, field + length * change, best
        yield weights
        if not length or -gradient @ step < 0.05 / cost.power:
            return


def _bound(cost: _Cost, weights: Complexes, rows: Complexes, working: Bools, slack: float) -> float:
    """Return a power, over the stage's own limit, below which no weights hold every side lobe.

    For any shares λ ≥ 0 and R = Σ λ G a aᴴ + γI, every I with a steered field of 1 has
    Iᴴ R I ≥ 1/(a₀ᴴ R⁻¹ a₀). The limits cap the nulls' and the efficiency's parts of Iᴴ R I, so the
    side lobes must make up the rest. ``slack`` is the nulls' true limit over the one aimed at. The
    power is 0 if none is proven.
    """
    _, shares, (*_, ridge) = cost.terms(cost.samples.field(weights), weights)
    shares, split = cost.samples.significant(shares), cost.samples.split
    matrix = cost.samples.hermitian(shares) + ridge * np.eye(weights.size)
    least = np.linalg.inv(rows @ _solver(matrix, working)(rows.conj().T))[0, 0].real
    at_limits = shares / cost.scale**2
    capped = at_limits[:split].sum() * slack**2 + ridge * cost.radius**2
    return max(float((least - capped) / at_limits[split:].sum()), 0.0)


def _held_rows(channel: Channel, working: Bools) -> Complexes:
    """Return the row whose product with the weights is held at 1, and any that is held at 0.

    Each has unit rms over the working elements, so that the efficiency bounds ‖I‖ alone.
    """
    evaluator, mask = channel.evaluator, channel.evaluator.mask
    rows = evaluator.steering_row(mask.steer, working)[None]
    if mask.difference:
        places = along(evaluator.antenna, mask.difference)
        rows = np.r_[(places - places[working].mean()) * rows, rows]
    return rows * np.sqrt(working.sum()) / np.linalg.norm(rows, axis=1, keepdims=True)


def _largest_norm(least_gain: float, least_norm: float) -> float:
    """Return the largest ‖I‖ that the efficiency allows. Subarrays may be unable to reach that."""
    radius = float(1 / np.sqrt(least_gain))
    return radius if least_norm <= 0.998 * radius else least_norm / _ROOM**0.5


def _has_one_reference(channels: Sequence[Channel], matrix: Any, working: Bools) -> bool:
    """Return whether holding the steered field at the centre holds it at every frequency too."""
    rows = np.array(
        [c.evaluator.steering_row(c.evaluator.mask.steer, working) * c.factors for c in channels]
    )
    sizes = np.linalg.svd(rows if matrix is None else rows @ matrix, compute_uv=False)
    return bool((sizes[1:] < 1e-6 * sizes[0]).all())


def synthesise(
    channels: Sequence[Channel],
    working: Bools,
    search: Search,
    *,
    min_efficiency: float,
    margin_db: float,
    matrix: Any = None,
) -> Found:
    """Return the weights with the least side lobes at the worst of these frequencies.

    Nulls are aimed ``margin_db`` deeper. ``matrix`` is the feed's T, if subarrays share weights.
    The search's costs are side-lobe levels in dB, or with an envelope the excess over it.
    """
    mask, rows = channels[0].evaluator.mask, _held_rows(channels[0], working)
    samples, free = BandSamples(channels, matrix, memory=4), working
    if matrix is not None:
        rows, free = rows @ matrix, np.ones(matrix.shape[1], bool)
    controls = np.linalg.pinv(rows)[:, 0] * free  # the most efficient that there are
    radius = _largest_norm(min_efficiency * working.sum(), float(np.linalg.norm(controls)))
    limit_db = 0.0 if mask.envelope else mask.sidelobe_db
    bound, gap_db, miss_db = 0.0, np.inf, np.inf

    def limits(controls: Complexes) -> Floats:
        weights = samples.weights(controls)
        levels_db = np.array([c.evaluator.limits_db(weights * c.factors) for c in channels]).T
        levels_db[:-1] -= margin_db
        return 10 ** (levels_db / 20)

    def over_limit(controls: Complexes, zone_limits: Floats) -> float:
        ratio = _magnitude(samples.field(controls)) / samples.for_each_sample(zone_limits)
        return max(float(ratio[samples.split :].max()), 1e-9)

    with search:
        zone_limits = limits(controls)
        for stage, power in enumerate(_POWERS + _LAST_TRIES):
            if stage >= len(_POWERS) and not 0 < miss_db < _NEAR_MISS_DB:
                break
            reached, aimed = over_limit(controls, zone_limits), zone_limits.copy()
            aimed[-1] *= reached
            cost, start = (
                _Cost(samples, 1 / samples.for_each_sample(aimed), radius, power),
                controls,
            )
            cost.null_weight /= cost.terms(samples.field(start), start)[2][1]
            for controls in _newton(cost, start, rows, free):
                level_db = limit_db + 20 * np.log10(over_limit(controls, zone_limits))
                weights = samples.weights(controls)
                search.report(stage / 8, "Lowering the side lobes", level_db, weights)
            before, zone_limits = zone_limits[-1, 0], limits(controls)
            if stage >= _FIRST_BOUND:
                found = _bound(cost, controls, rows, free, 10 ** (margin_db / 20))
                bound = max(bound, found * reached**2)
            bound *= (before / zone_limits[-1, 0]) ** 2
            samples.add_peaks(controls)
            gap_db = float(power_db(over_limit(controls, zone_limits) ** 2) - power_db(bound))
            if gap_db < GAP_DB or stage >= len(_POWERS) - 1:
                null_db = _null_excess_db(channels, samples.weights(controls))
                if gap_db < GAP_DB and null_db <= 0:
                    break
                miss_db = max(gap_db - CONVERGED_DB, null_db - LOBE_ALLOWANCE_DB)
    # The bound is for fixed references, so it is proven only where the constraint fixes them. One
    # above the level reached says only that the nulls are out of reach.
    is_proven = not (mask.difference or mask.envelope) and bound > 0 and gap_db >= 0
    is_proven = is_proven and _has_one_reference(channels, matrix, working)
    bound_db = limit_db + float(power_db(bound)) if is_proven else None
    is_deep = limit_db + 20 * np.log10(over_limit(controls, zone_limits)) < -100
    converged = not search.was_stopped and bool(gap_db < CONVERGED_DB or is_deep)
    return Found(
        samples.weights(controls), tuple(search.costs), converged, bound_db, search.was_stopped
    )


def _null_excess_db(channels: Sequence[Channel], weights: Complexes) -> float:
    if not channels[0].evaluator.mask.nulls:
        return 0.0
    return max(max(each.measure(weights).null_excesses_db) for each in channels)
