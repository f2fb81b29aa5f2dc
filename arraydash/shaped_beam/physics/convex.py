"""The lowest side lobes that any excitation can give, by linear programming.

The power pattern P = c_0 + 2 Re Σ c_n e^{jnψ} is linear in the autocorrelation c of the
excitations, and by Fejér and Riesz every P ≥ 0 belongs to some excitation. The programme holds P to
the mask at a few angles, adds those at which its answer strays most, and solves again. Its optimum
on some of the angles is a lower bound for all of them: that is the proof when a mask cannot be met.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from scipy.optimize import linprog

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import array_factor, power_db, steering
from arraydash.arrays.lobes import maxima, minima
from arraydash.errors import InputError
from arraydash.message import Message
from arraydash.progress import Enough, Progress, Step, silent

from .mask import Specification
from .measure import SIDELOBE_ALLOWANCE_DB
from .roots import excitations

FLOOR_BELOW_SPEC_DB = 20
"""Minimising stops this far under the level asked for, where the arithmetic is still sound."""

_START_PER_ROOT = 6
_FINER = 16
_MAX_ROUNDS = 30
# At the floor many patterns tie, and the rounds would wander among them. A slight price on the
# mean power c_0 singles one out, and moves a bound above the specification by under 0.001 dB.
_TIE_BREAK = 1e4
_TOLERANCE = 1e-3  # of a bound, 0.004 dB
_RIPPLE_TOLERANCE = 3e-4


@dataclass(frozen=True)
class Goal:
    """What the linear programme minimises, and what it holds fixed."""

    holds_ripple: bool = True
    """Whether the side lobes are minimised within the ripple, or the other way round."""
    floor_db: float = FLOOR_BELOW_SPEC_DB
    from_edges: bool = False
    """Whether each skirt's overshoot counts from the contour's level at its own edge."""


@dataclass(frozen=True)
class Optimum:
    """The roots of the best array polynomial, with the bounds that prove it the best."""

    roots: Complexes
    bounds_db: tuple[float, ...]
    """The programme's optimum in each round: of the side lobes, or else of the ripple."""
    holds_ripple: bool
    """False when nothing holds the ripple with side lobes under +10 dB. The optimum is then the
    least ripple with the side lobes as specified."""
    converged: bool


@dataclass(frozen=True)
class _Mask:
    """Rows of the form gain · P(ψ) ≤ fixed + scaled · t, where t is what is minimised.

    Each row is divided by its own bound, so that the solver's tolerance means the same in all.
    """

    psi: Floats
    gain: Floats
    fixed: Floats
    scaled: Floats
    tolerance: Floats

    def __add__(self, other: "_Mask") -> "_Mask":
        return _Mask(
            *map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def take(self, rows: Bools) -> "_Mask":
        return _Mask(*(column[rows] for column in vars(self).values()))


def _rows(
    psi: Floats, gain: Floats | float, fixed: float, scaled: float, tolerance: float
) -> _Mask:
    return _Mask(*np.broadcast_arrays(psi, gain, fixed, scaled, tolerance))


def optimise(spec: Specification, elements: int, progress: Progress = silent) -> Optimum:
    """Return the best pattern within the mask, as roots that all lie inside the unit circle.

    The side lobes are minimised within the ripple. If the ripple cannot be held, it is minimised
    instead. `InputError` is raised if neither programme has a solution.
    """
    for goal in (Goal(), Goal(holds_ripple=False)):
        if found := pursue(spec, elements, goal, progress):
            return found
    raise InputError(
        Message(
            "No excitation of {count} elements comes near this mask. Widen the transitions, raise "
            "{sidelobe_db}, add elements, or reduce {spacing_wl} if the beam has a grating lobe.",
            count=elements,
        ),
        "elements",
    )


def pursue(
    spec: Specification, elements: int, goal: Goal, progress: Progress = silent
) -> Optimum | None:
    """Return the optimum for one goal, or None if no pattern holds what the goal keeps fixed."""
    bounds: list[float] = []
    last = None
    with suppress(Enough):
        for last in _rounds(spec, elements, goal):
            bounds.append(_in_db(last.bound, spec, goal.holds_ripple))
            weights, done = partial(_weights, last.correlation), 1 - 0.7 ** len(bounds)
            progress(Step(done, "Linear programme", tuple(bounds), weights, last.feasible))
    if not (last and last.feasible):
        return None
    return Optimum(_inner_roots(last.correlation), tuple(bounds), goal.holds_ripple, last.settled)


def min_elements(
    spec: Specification, guess: int, limits: tuple[int, int], progress: Progress = silent
) -> int | None:
    """Return the fewest elements within ``limits`` that meet the mask, or None if none do.

    An array can copy any smaller one, so the optimum never worsens with size and bisection holds.
    """
    fails, meets = limits[0] - 1, limits[1] + 1
    size, tries = guess, 0
    while meets - fails > 1:
        progress(Step(1 - 0.75**tries, f"Trying {size} elements", can_stop=True))
        if _can_meet(spec, size):
            meets = size
        else:
            fails = size
        bracketed = meets <= limits[1]
        size = (fails + meets) // 2 if bracketed else min(fails * 3 // 2, limits[1])
        tries += 1
    return meets if meets <= limits[1] else None


def _can_meet(spec: Specification, elements: int) -> bool:
    allowed = 10 ** (0.9 * SIDELOBE_ALLOWANCE_DB / 10)  # the rest is the last round's tolerance
    verdict = False
    for last in _rounds(spec, elements, Goal()):
        verdict = last.feasible and last.bound <= allowed
        if not verdict:
            break
    return verdict


@dataclass(frozen=True)
class _Round:
    correlation: Complexes
    bound: float
    feasible: bool = True
    settled: bool = False


def _rounds(spec: Specification, elements: int, goal: Goal) -> Iterator[_Round]:
    """Solve, and add the worst violators, until there are none or the mask proves impossible."""
    pieces, holds_ripple = _mask_pieces(spec, elements, goal), goal.holds_ripple
    fine = sum(pieces[1:], pieces[0])
    starts = np.concatenate([_thinned(piece.psi.size) for piece in pieces])
    sidelobe = 10 ** (spec.sidelobe_db / 10)
    limits = (10 ** (-goal.floor_db / 10), 10 / sidelobe) if holds_ripple else (0, 0.99)
    circle = np.linspace(-np.pi, np.pi, _START_PER_ROOT * elements, endpoint=False)
    mask = fine.take(starts) + _rows(circle, -1 / sidelobe, 0, 0, 0)
    last = None
    for _ in range(_MAX_ROUNDS):
        solved = _solve(mask, elements, limits)
        if isinstance(solved, str):
            if last and solved == "infeasible":
                yield replace(last, feasible=False)
            return
        correlation, bound = solved
        allowed = fine.fixed + fine.scaled * bound
        excess = (fine.gain * _power(correlation, fine.psi) - allowed) / np.abs(allowed)
        worst = np.zeros(excess.size, bool)
        worst[maxima(excess)] = True
        # At the floor, 0.1 dB more or less of side lobe is not worth further rounds.
        slack = 20 if holds_ripple and bound < 1.001 * limits[0] else 1
        worst &= excess > fine.tolerance * np.where(fine.scaled > 0, slack, 1)
        dips, depth = _dips(correlation)
        negative = depth < -slack * _TOLERANCE * sidelobe * (bound if holds_ripple else 1)
        last = _Round(correlation, bound, settled=not (worst.any() or negative.any()))
        yield last
        if last.settled:
            return
        mask += fine.take(worst) + _rows(dips[negative], -1 / sidelobe, 0, 0, 0)


def _thinned(count: int) -> Bools:
    chosen = np.arange(count) % _FINER == 0
    chosen[-1:] = True
    return chosen


def _mask_pieces(spec: Specification, elements: int, goal: Goal) -> list[_Mask]:
    """Return the mask on the fine grid, by region. t scales the side lobes, or else the ripple."""
    step = 2 * np.pi / (elements * _START_PER_ROOT * _FINER)
    left, right = spec.transitions_deg or (0.0, 0.0)
    low, high = spec.start_deg - left, spec.stop_deg + right

    def region(start_deg: float, stop_deg: float, level_db: float) -> tuple[Floats, Floats]:
        theta = _fine_angles(spec, max(start_deg, -90), min(stop_deg, 90), step)
        return spec.psi(theta), 10 ** ((spec.element_db(theta) - level_db) / 10)

    theta = np.union1d(_fine_angles(spec, spec.start_deg, spec.stop_deg, step), spec.corners_deg)
    psi, gain = spec.psi(theta), 10 ** (-spec.wanted_factor_db(theta) / 10)
    ripple = 10 ** (spec.ripple_db / 10)
    upper, lower, shaped = (ripple, 1 / ripple, 0) if goal.holds_ripple else (1, 1, 1)
    pieces = [
        _rows(psi, gain, upper, shaped, _RIPPLE_TOLERANCE),
        _rows(psi, -gain, -lower, shaped, _RIPPLE_TOLERANCE),
    ]
    overshoot_db = max(spec.overshoot_db, spec.ripple_db if goal.holds_ripple else 3)
    tops_db = overshoot_db + (spec.contour_db(spec.edges_deg) if goal.from_edges else np.zeros(2))
    for skirt in ((low, spec.start_deg, tops_db[0]), (spec.stop_deg, high, tops_db[1])):
        pieces.append(_rows(*region(*skirt), 1, 0, _TOLERANCE))
    for start, stop in ((-90, low), (high, 90)):
        if start <= stop:
            lobes = region(start, stop, spec.sidelobe_db)
            pieces.append(_rows(*lobes, shaped, 1 - shaped, _TOLERANCE))
    if spec.horizon_psi < np.pi:
        # Past the horizon the pattern may not grow, or the array would be superdirective.
        invisible = np.arange(spec.horizon_psi + step, 2 * np.pi - spec.horizon_psi, step)
        pieces.append(_rows(invisible, 1, 1, 0, _TOLERANCE))
    return pieces


def _fine_angles(spec: Specification, start_deg: float, stop_deg: float, step: float) -> Floats:
    """Return angles that are even in ψ, and past 60° also in θ, where ψ hardly changes."""
    low, high = spec.psi(np.array([start_deg, stop_deg]))
    even = spec.theta_deg(np.linspace(low, high, int(abs(high - low) / step) + 2))
    wide = np.arange(start_deg, stop_deg, 0.25)
    return np.union1d(np.clip(even, start_deg, stop_deg), wide[np.abs(wide) > 60])


def _solve(
    mask: _Mask, elements: int, limits: tuple[float, float]
) -> tuple[Complexes, float] | Literal["infeasible", "failed"]:
    """Return the autocorrelation with the least t, and that t, or else why there is none."""
    harmonics = steering(elements, mask.psi)[1:].T
    power = np.column_stack([np.ones(mask.psi.size), 2 * harmonics.real, -2 * harmonics.imag])
    rows = np.column_stack([mask.gain[:, None] * power, -mask.scaled])
    cost = np.r_[1, np.zeros(2 * elements - 2), _TIE_BREAK]
    bounds = [*[(None, None)] * (2 * elements - 1), limits]
    answer = linprog(cost, rows, mask.fixed, bounds=bounds, options={"presolve": False})
    if not answer.success:
        return "infeasible" if answer.status == 2 else "failed"
    return answer.x[:elements] + 1j * np.r_[0, answer.x[elements:-1]], float(answer.x[-1])


def _in_db(bound: float, spec: Specification, holds_ripple: bool) -> float:
    if holds_ripple:
        return float(spec.sidelobe_db + power_db(bound))
    return float(power_db((1 + bound) / (1 - bound)) / 2)


def _power(correlation: Complexes, psi: Floats) -> Floats:
    return 2 * array_factor(correlation, psi).real - correlation[0].real


def _dips(correlation: Complexes) -> tuple[Floats, Floats]:
    """Return ψ and P at the local minima of P, found on a fine grid and refined by
    Newton's method.
    """
    count = _START_PER_ROOT * _FINER * correlation.size
    step = 2 * np.pi / count
    grid = np.arange(-1, count + 1) * step
    psi = grid[minima(_power(correlation, grid))]
    lags = np.arange(correlation.size)
    for _ in range(2):
        slope, bend = array_factor([1j * lags * correlation, -(lags**2) * correlation], psi).real
        psi = psi - np.clip(slope / np.maximum(bend, 1e-30), -step, step)
    return psi, _power(correlation, psi)


def _inner_roots(correlation: Complexes) -> Complexes:
    """Factorise P: the roots of w^(N−1)·P pair off across the circle, so keep the inner ones."""
    lift = 1e-12 * correlation[0].real - 1.01 * _dips(correlation)[1].min(initial=0)
    ahead = correlation[:0:-1]
    roots = np.roots(np.concatenate([ahead, [correlation[0] + lift], ahead[::-1].conj()]))
    return roots[np.argsort(np.abs(roots))[: correlation.size - 1]].astype(complex)


def _weights(correlation: Complexes) -> Complexes:
    return excitations(_inner_roots(correlation))
