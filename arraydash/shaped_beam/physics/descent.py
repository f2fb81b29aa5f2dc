"""Damped Gauss–Newton on a smooth maximum of the mask's errors.

Each sample has a ratio q that is 1 on its limit: |B − S − c|/ripple in the shaped region, and
|F| over its limit elsewhere, where c is a free level for each frequency. The cost is log ‖q‖_p.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.descent import log_norm

from .sampled import SampledMask

_DB_PER_NEPER = 20 / np.log(10)
_NEGLIGIBLE = 1e-7  # of the largest weight in the Hessian
_SETTLED = 2e-4  # of the cost, in a step
_TINY = 1e-150


@dataclass(frozen=True)
class Freedom:
    """The range of each element's linear amplitude, and whether its phase may change."""

    weakest: Floats
    strongest: Floats
    turns: Bools
    """Whether each element's phase is free, shape (elements,)."""

    def moved(self, weights: Complexes, radial: Floats, tangential: Floats) -> Complexes:
        """Return the weights after a step along and across each one, clipped to their ranges."""
        amplitude = np.abs(weights)
        along = np.where(self.turns, amplitude + radial, np.maximum(amplitude + radial, _TINY))
        return self.clipped((along + 1j * tangential) * weights / amplitude)

    def clipped(self, weights: Complexes) -> Complexes:
        """Return the weights with each amplitude moved into its range, and the phases kept."""
        amplitude = np.abs(weights)
        allowed = np.minimum(np.maximum(amplitude, self.weakest), self.strongest)
        return allowed * np.exp(1j * np.angle(weights))


@dataclass(frozen=True)
class Point:
    """One set of weights, with its fields and its errors against the mask."""

    weights: Complexes
    level: Floats
    """The free level c of each frequency, in nepers."""
    radiated: Complexes
    """The field F over e^c. This and the next two have shape (frequencies, samples)."""
    scatter: Floats
    """√Σ|w_n e_n|² over e^c: what errors in the elements would radiate."""
    ratios: Floats

    @property
    def worst(self) -> float:
        return float(self.ratios.max())

    def cost(self, power: float) -> float:
        """Return log ‖q‖_p for p = ``power``, which is a smooth maximum of the ratios q."""
        return log_norm(self.ratios, power)[0]


@dataclass(frozen=True)
class Descent:
    """The search for the weights with the lowest worst error against one sampled mask."""

    mask: SampledMask
    guard: float
    """The share of the scatter that is added to each error, against superdirectivity."""

    def start(self, weights: Complexes) -> Point:
        """Return the point of these weights, with each frequency's level centred in its ripple."""
        shaped = np.log(np.abs(self.mask.radiated(weights)[:, self.mask.shaped]) + _TINY)
        return self._point(weights, (shaped.max(axis=1) + shaped.min(axis=1)) / 2, 1.0)

    def descend(self, point: Point, freedom: Freedom, power: float, steps: int) -> Point:
        """Return the point after at most ``steps`` damped steps that lower `Point.cost`."""
        damping = 1e-4
        for _ in range(steps):
            # The overshoot stays a plain limit, however well or badly the rest does.
            skirts = self._worst_of_rest(point)
            point = self._point(point.weights, point.level, skirts)
            cost = point.cost(power)
            gradient, hessian, free = self._model(point, freedom, power, skirts)
            for _ in range(8):
                step = np.zeros(free.size)
                step[free] = _damped_step(hessian, gradient, damping)
                found, lower = self._along(point, step, freedom, power, skirts)
                if lower < cost:
                    break
                damping *= 8
            else:
                break
            point, damping = found, max(damping / 4, 1e-9)
            if cost - lower < _SETTLED:
                break
        return point

    @cached_property
    def _powers(self) -> Floats:
        return np.abs(self.mask.fields) ** 2

    @cached_property
    def _per_ripple(self) -> float:
        return _DB_PER_NEPER / self.mask.ripple_db

    def _worst_of_rest(self, point: Point) -> float:
        ratios, mask = point.ratios, self.mask
        return float(max(ratios[:, mask.shaped].max(), ratios[:, mask.lobes].max(initial=0)))

    def _point(self, weights: Complexes, level: Floats, skirts: float) -> Point:
        scale, shaped = np.exp(-level)[:, None], self.mask.shaped
        radiated = self.mask.fields @ weights * scale
        scatter = np.sqrt(self._powers @ np.abs(weights) ** 2) * scale
        size = np.abs(radiated)
        ratios = size + self.guard * scatter
        error = np.abs(np.log(size[:, shaped] + _TINY)) + self.guard * scatter[:, shaped]
        ratios[:, shaped] = self._per_ripple * error
        ratios[:, self.mask.skirts] *= skirts
        return Point(weights, level, radiated, scatter, ratios)

    def _along(
        self, point: Point, step: Floats, freedom: Freedom, power: float, skirts: float
    ) -> tuple[Point, float]:
        """Take the step, and double it while that pays, since Newton's falls short on a
        high power.
        """
        count, best, lowest = point.weights.size, point, np.inf
        for _ in range(6):
            weights = freedom.moved(point.weights, step[:count], step[count : 2 * count])
            found = self._point(weights, point.level + np.clip(step[2 * count :], -2, 2), skirts)
            if not (cost := found.cost(power)) < lowest:
                break
            best, lowest, step = found, cost, 2 * step
        return best, lowest

    def _model(
        self, point: Point, freedom: Freedom, power: float, skirts: float
    ) -> tuple[Floats, Floats, Bools]:
        """Return the gradient and Hessian by the free amplitudes, phases and levels, and their
        mask.
        """
        mask, amplitude = self.mask, np.abs(point.weights)
        share = np.maximum(point.ratios / point.worst, 1e-100 ** (1 / power)) ** (power - 2)
        frequency, sample = at = np.nonzero(share > _NEGLIGIBLE)
        is_shaped, is_lobe = sample < mask.shaped.stop, sample >= mask.lobes.start
        size, scatter = np.abs(point.radiated[at]) + _TINY, point.scatter[at] + _TINY
        scale = np.exp(-point.level)[frequency]

        # A step δ in an element's own frame changes |F| by Re(turned · δ).
        turned = mask.fields[at] * (point.weights / amplitude)
        turned *= (point.radiated[at].conj() / size * scale)[:, None]
        stretch = np.where(is_shaped, self._per_ripple, np.where(is_lobe, 1, skirts))
        by_size = stretch * np.where(is_shaped, np.sign(size - 1) / size, 1)
        by_scatter = stretch * self.guard
        radial = by_size[:, None] * turned.real
        radial += (by_scatter * scale**2 / scatter)[:, None] * self._powers[at] * amplitude
        by_level = (
            np.eye(point.level.size)[frequency] * -(by_size * size + by_scatter * scatter)[:, None]
        )
        jacobian = np.hstack([radial, -by_size[:, None] * turned.imag, by_level])

        gradient = (share[at] * point.ratios[at]) @ jacobian
        jacobian *= np.sqrt((power - 1) * share[at])[:, None]
        hessian = jacobian.T @ jacobian
        # |F| curves across its own direction, which matters where it is small.
        across = turned[~is_shaped] * (stretch * np.sqrt(share[at]))[~is_shaped, None]
        bend = np.hstack([across.imag, across.real])
        hessian[: bend.shape[1], : bend.shape[1]] += bend.T @ bend

        pull = gradient[: amplitude.size]
        is_held = (amplitude <= freedom.weakest * (1 + 1e-9)) & (pull >= 0)
        is_held |= (amplitude >= freedom.strongest * (1 - 1e-9)) & (pull <= 0)
        free = np.concatenate([~is_held, freedom.turns, np.ones(point.level.size, bool)])
        return gradient[free], hessian[free][:, free], free


def _damped_step(hessian: Floats, gradient: Floats, damping: float) -> Floats:
    damped = hessian + damping * hessian.trace() / gradient.size * np.eye(gradient.size)
    *_, step, failed = lapack.dposv(damped, -gradient)
    return np.zeros_like(gradient) if failed else step
