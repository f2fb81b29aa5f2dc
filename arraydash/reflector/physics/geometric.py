"""Shaping by geometrical optics, and the limits within which an optimiser may reshape it."""

import numpy as np
from numpy.polynomial import chebyshev

from arraydash.arrays import Floats

from .curve import MAX_SIGMA, NODES, Curve, Frame, basis, evaluate, log_rho_slope, series
from .feed import Feed
from .mask import Mask

_PASSES = 12
STEEPEST = 12.0
_FOLD_MARGIN = 0.2
_HEIGHT_PLAY = 0.001
_HEIGHT_WEIGHT = 50.0
_OVERSTEP = 0.02


def geometrical_optics(frame: Frame, feed: Feed, mask: Mask, *, rising: bool) -> Curve:
    """Return the curve whose rays carry csc² θ, for which cot θ is linear in ∫ I(φ)/ρ dφ.

    This is the paper's (4), integrated once. ρ depends on θ, so the two are found in turn.
    """
    phi = frame.phi(NODES)
    power = feed.gain(np.array([np.zeros_like(phi), np.sin(phi), -np.cos(phi)]))
    first, last = 1 / np.tan(np.radians([mask.start, mask.stop]))[:: 1 if rising else -1]
    power, rho = power / power.max(), np.ones_like(phi)
    for _ in range(_PASSES):
        summed = chebyshev.chebint(series(power * rho.min() / rho), lbnd=-1)
        share = np.clip(evaluate(summed, NODES) / summed.sum(), 0, 1)  # every T_n(1) is 1
        curve = Curve(frame, series(np.arctan2(1, first + (last - first) * share)))
        rho = curve.rho(NODES)
    return curve


class Limits:
    """The limits that keep a curve buildable, as functions that must not go negative.

    Left free, an optimiser curls the rim until the sheet folds through itself, which fakes a
    good pattern. So dθ/dφ is bounded, ρ + t dθ/dφ keeps a margin, and σ stays short of grazing.
    A design may bound |dθ/dφ| more tightly, and hold the height of the central curve.
    """

    def __init__(
        self,
        frame: Frame,
        terms: int,
        steepest: float | None = None,
        height_mm: float | None = None,
    ) -> None:
        self._steepest, self._is_strict = steepest or STEEPEST, bool(steepest or height_mm)
        count = 4 * terms + 9
        v = np.cos(np.linspace(0, np.pi, count))
        self._phi, self._theta, self._slope = (
            frame.phi(v),
            basis(v, terms),
            frame.slope_basis(v, terms),
        )
        summed = chebyshev.chebint(np.linalg.inv(basis(v, count)), lbnd=frame.tilt_v)
        self._integral = basis(v, count + 1) @ summed * frame.half_span
        slenderness = (frame.focal_mm / frame.width_mm) ** 2
        self._fold = (1 - _FOLD_MARGIN) * 16 * slenderness
        self._fall = min(self._steepest, 8 * slenderness)
        rims = np.sin(self._phi[[0, -1]]) * [1, -1]
        self._rims = rims * frame.focal_mm / height_mm if height_mm else None

    def slack(self, coefficients: Floats) -> Floats:
        """Return each limit's value, shape (..., limits), for coefficients (..., terms).

        A curve can be built if none of its values is negative.
        """
        slope, sigma = coefficients @ self._slope.T, self._phi + coefficients @ self._theta.T
        fall = np.minimum(self._fall, self._folding_fall(sigma))
        upright = 0.98 * MAX_SIGMA - np.abs(sigma[..., ::4])
        parts = [fall + slope, self._steepest - slope, upright]
        if self._rims is not None:
            excess = self._heights(sigma).sum(axis=-1, keepdims=True) - 1
            parts.append(_HEIGHT_WEIGHT * (_HEIGHT_PLAY + excess * [1, -1]))
        return np.concatenate(parts, axis=-1)

    def admits(self, coefficients: Floats) -> bool:
        """Return whether a curve keeps the design's own bounds on its slope and its height.

        The other limits have a margin to spare.
        """
        return not self._is_strict or bool(self.slack(coefficients).min() >= -_OVERSTEP)

    def slopes(self, coefficients: Floats) -> Floats:
        """Return the derivatives of `slack`, shape (limits, terms)."""
        sigma = self._phi + self._theta @ coefficients
        growth, fall = log_rho_slope(sigma), self._folding_fall(sigma)[:, None]
        log_fall = self._integral * (1 + growth**2) @ self._theta - growth[:, None] * self._theta
        folding = np.where(fall < self._fall, fall * log_fall, 0)
        upright = -np.sign(sigma[::4, None]) * self._theta[::4]
        parts = [folding + self._slope, -self._slope, upright]
        if self._rims is not None:
            taller = self._heights(sigma) @ self._integral[[0, -1]] * (1 + growth**2) / 2
            parts.append(_HEIGHT_WEIGHT * np.outer([1, -1], taller @ self._theta))
        return np.vstack(parts)

    def _heights(self, sigma: Floats) -> Floats:
        """Return how far the two rims lie above and below the feed, as shares of the height."""
        return np.exp(log_rho_slope(sigma) @ self._integral[[0, -1]].T) * self._rims

    def _folding_fall(self, sigma: Floats) -> Floats:
        """Return the fall of θ at which the surface would fold: ρ/t at the sides, less a margin."""
        growth = log_rho_slope(sigma)
        return self._fold * np.exp(2 * growth @ self._integral.T) / (1 + growth**2)


def first_guess(exact: Curve, terms: int, limits: Limits) -> Curve:
    """Return a fit of the curve in a few terms, flattened towards a pencil beam if it folds."""
    v = np.linspace(-1, 1, 401)
    fit = chebyshev.chebfit(v, exact.theta(v), terms - 1)
    pencil = np.zeros(terms)
    pencil[0] = min(exact.theta(v).min(), 0.9 * MAX_SIGMA - exact.frame.phi_max)
    for share in 0.8 ** np.arange(60):
        curve = Curve(exact.frame, pencil + share * (fit - pencil))
        if limits.slack(curve.coefficients).min() >= 0 and not curve.folds():
            return curve
    return Curve(exact.frame, pencil)
