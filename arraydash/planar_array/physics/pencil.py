"""The least side lobe outside a main-lobe ellipse, with nulls and a floor on the efficiency.

The problem is convex. With the steered field held at 1, Newton's method minimises

    ‖side fields‖_p / t  +  K ‖1, null fields / limits‖_p  −  (c/p) ln(1 − ηN‖I‖²)

for a rising p, where t is the last side-lobe level. A norm with a 1 in it is flat until its limit
is reached, so a limit within reach is kept, and one out of reach is still approached. The terms'
shares of the cost are multipliers, which prove a bound by duality.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.probes import power_of

from .measure import PatternEvaluator
from .samples import Samples
from .search import Found, Search

_POWERS = (4, 10, 24, 50, 100, 160, 240, 240, 320, 320, 320)
_NEWTON_STEPS = 12
_NULL_PRICE = 8.0  # the most dB of side lobe that are paid for one dB of null
_BARRIER = 1.5  # c: the efficiency's barrier then costs 13/p dB at the most
_FIRST_BOUND = 4  # the stage from which one is worth its cost
GAP_DB = 0.15
"""The search ends this close to its bound."""
CONVERGED_DB = 0.3


def _norm(values: Floats, power: float, floor: float = 0.0) -> tuple[float, Floats]:
    """‖floor, values‖_p, and each value's share s: the norm's gradient is s times the value."""
    top = max(values.max(initial=0), floor, 1e-150)
    terms = np.maximum(values / top, 1e-60 ** (1 / power)) ** (power - 2)  # underflow is slow
    total = terms @ (values / top) ** 2 + (floor / top) ** power
    norm = top * total ** (1 / power)
    return float(norm), terms * (top / norm) ** (power - 2) / norm


@dataclass
class _Cost:
    """One stage's cost. Weights are those of all elements, with 0 for the failed."""

    samples: Samples
    scale: Floats
    """Of each sample's field, so that its limit is 1."""
    radius: float
    """The largest ‖I‖ that the efficiency allows."""
    power: float
    null_price: float = _NULL_PRICE

    def terms(self, field: Complexes, weights: Complexes) -> tuple[float, Floats, Floats]:
        """The cost, each sample's share of it, and its two norms with the share of ‖I‖."""
        ratio, split = _magnitude(field) * self.scale, self.samples.slices[-1].start
        side, side_shares = _norm(ratio[split:], self.power)
        null, null_shares = _norm(ratio[:split], self.power, 1)
        room = self.radius**2 - np.vdot(weights, weights).real
        barrier = -_BARRIER / self.power * np.log(room) if room > 0 else np.inf
        cost = side + self.null_price * (null - 1) + barrier
        shares = np.r_[self.null_price * null_shares, side_shares] * self.scale**2
        return cost, shares, np.array([side, null, 2 * _BARRIER / (self.power * (room or 1))])

    def derivatives(self, field: Complexes, weights: Complexes) -> tuple[Floats, Floats]:
        """The gradient and the Hessian, in the real parts and then the imaginary ones."""
        samples, p = self.samples, self.power
        _, shares, (side, null, ridge) = self.terms(field, weights)
        shares = samples.significant(shares)
        is_null = np.arange(shares.size) < samples.slices[-1].start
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
        bends = [(1 - p) / side, (1 - p) / (self.null_price * null), p / _BARRIER]
        hessian += (slopes.T * bends) @ slopes
        return slopes.sum(axis=0), hessian


def _magnitude(field: Complexes) -> Floats:
    return np.abs(field[0]) if len(field) == 1 else np.sqrt(power_of(field))


def _real(values: Complexes) -> Floats:
    return np.r_[values.real, values.imag]


def _solver(matrix: Floats, working: Bools) -> Callable[[Floats], Floats]:
    """Solves for the working elements, with the least ridge that rounding needs."""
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
    cost: _Cost, weights: Complexes, steering: Complexes, working: Bools
) -> Iterator[Complexes]:
    """Yield each better point. Every step leaves the steered field as it is."""
    held = np.array([_real(steering.conj()), _real(1j * steering.conj())]).T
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


def _bound(
    cost: _Cost, weights: Complexes, steering: Complexes, working: Bools, slack: float
) -> float:
    """A power below which no weights can hold every side-lobe sample; 0 if none is proven.

    For any shares λ ≥ 0 and R = Σ λ G a aᴴ + γI, every I with a steered field of 1 has
    Iᴴ R I ≥ 1/(a₀ᴴ R⁻¹ a₀). The limits cap the nulls' and the efficiency's parts of Iᴴ R I, so the
    side lobes must make up the rest. ``slack`` is the nulls' true limit over the one aimed at.
    """
    _, shares, (*_, ridge) = cost.terms(cost.samples.field(weights), weights)
    shares, split = cost.samples.significant(shares), cost.samples.slices[-1].start
    matrix = cost.samples.hermitian(shares) + ridge * np.eye(weights.size)
    least = 1 / (steering @ _solver(matrix, working)(steering.conj())).real
    capped = (shares[:split] * (slack / cost.scale[:split]) ** 2).sum() + ridge * cost.radius**2
    return max(float((least - capped) / shares[split:].sum()), 0.0)


def synthesise(
    evaluator: PatternEvaluator,
    working: Bools,
    min_efficiency: float,
    margin_db: float,
    search: Search,
) -> Found:
    """The search's costs are side-lobe levels in dB. Nulls are aimed ``margin_db`` deeper."""
    mask, row = evaluator.mask, evaluator.steering_row(evaluator.mask.steer, working)
    steered = float(np.linalg.norm(row) / np.sqrt(working.sum()))
    steering = row / steered  # of unit rms, so that the efficiency bounds ‖I‖ alone
    samples = Samples(evaluator.antenna, [*evaluator.nulls, evaluator.side], memory=4)
    limits = [steered * 10 ** ((limit_db - margin_db) / 20) for _, limit_db in mask.nulls]
    radius = 1 / np.sqrt(min_efficiency * working.sum())
    weights, bound, gap_db = steering.conj() / working.sum(), 0.0, np.inf

    def side_level(weights: Complexes) -> float:
        return max(float(_magnitude(samples.field(weights))[samples.slices[-1]].max()), 1e-9)

    with search:
        for stage, power in enumerate(_POWERS):
            counts = [part.stop - part.start for part in samples.slices]
            scale = 1 / np.repeat([*limits, side_level(weights)], counts)
            cost, start = _Cost(samples, scale, radius, power), weights
            cost.null_price /= cost.terms(samples.field(start), start)[2][1]
            for weights in _newton(cost, start, steering, working):
                level_db = 20 * np.log10(side_level(weights) / steered)
                search.report(stage / 8, "Lowering the side lobes", level_db, weights)
            if stage >= _FIRST_BOUND:
                bound = max(bound, _bound(cost, weights, steering, working, 10 ** (margin_db / 20)))
            samples.add_peaks(weights)
            gap_db = float(power_db(side_level(weights) ** 2) - power_db(bound))
            if gap_db < GAP_DB and max(evaluator.measure(weights).null_excesses_db, default=0) <= 0:
                break
    # A bound above the level reached says only that the nulls are out of reach.
    bound_db = float(power_db(bound / steered**2)) if bound and gap_db >= 0 else None
    is_deep = side_level(weights) < 1e-5 * steered
    converged = not search.was_stopped and (gap_db < CONVERGED_DB or is_deep)
    return Found(weights, tuple(search.costs), converged, bound_db)
