"""The doubly curved reflector: a central curve, and a parabola across each of its points.

A feed ray of elevation φ runs along (0, sin φ, −cos φ) and leaves along u = (0, sin θ, cos θ).
Both angles count upwards, so σ = φ + θ, where the paper's (2) has θ − φ. The coordinate v runs
from −1 at the lower rim to 1 at the upper one, and w from −1 to 1 across the width.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from arraydash.arrays import Floats

MAX_SIGMA = np.radians(160)
"""Towards 180° the rays graze the sheet, and ρ grows without bound."""

_MOST_KEPT = 2**16
"""The most entries of a basis that is kept for its next use."""
_SAMPLES = 256
NODES = np.cos(np.pi * (np.arange(_SAMPLES)[::-1] + 0.5) / _SAMPLES)
"""Chebyshev's points in v, rising."""
CHECKED = np.r_[-1, NODES, 1]


def basis(v: Floats, terms: int) -> Floats:
    """Return the Chebyshev polynomials T_n(v), shape (points, terms)."""
    return np.cos(np.multiply.outer(np.arccos(np.clip(v, -1, 1)), np.arange(terms)))


_TRANSFORM = basis(NODES, _SAMPLES).T * np.r_[1, np.full(_SAMPLES - 1, 2)][:, None] / _SAMPLES


def series(values: Floats) -> Floats:
    """Return the Chebyshev coefficients of values at `NODES`, without a negligible tail."""
    return chebyshev.chebtrim(_TRANSFORM @ values, 1e-10)


def interpolation(count: int, at: Floats) -> tuple[Floats, Floats]:
    """Return ``count`` Chebyshev points, and the matrix from values there to values ``at``."""
    nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    to_series = basis(nodes, count).T * np.r_[1, np.full(count - 1, 2)][:, None] / count
    return nodes, basis(at, count) @ to_series


def evaluate(coefficients: Floats, v: Floats) -> Floats:
    """Return a Chebyshev series at the points ``v``."""
    terms = coefficients.size
    if np.ndim(v) != 1 or v.size * terms > _MOST_KEPT:
        return basis(v, terms) @ coefficients
    return _kept_basis(v.astype(float).tobytes(), -(-terms // 32) * 32)[:, :terms] @ coefficients


@lru_cache(maxsize=64)
def _kept_basis(points: bytes, terms: int) -> Floats:
    """Return a cached `basis`, since a search evaluates hundreds of curves at the same points."""
    return basis(np.frombuffer(points), terms)


@lru_cache(maxsize=8)
def _derivative(terms: int) -> Floats:
    """Return the matrix that differentiates a series of this many terms."""
    return chebyshev.chebder(np.eye(terms))


def _integral(coefficients: Floats, start: float) -> Floats:
    """Return the series of the integral from ``start``, without the slow loop of `chebint`."""
    padded = np.concatenate([2 * coefficients[:1], coefficients[1:], [0, 0]])
    orders = np.arange(1, coefficients.size + 1)
    terms = (padded[:-2] - padded[2:]) / (2 * orders)
    return np.concatenate([[-terms @ np.cos(orders * np.arccos(start))], terms])


def log_rho_slope(sigma: Floats) -> Floats:
    """Return d ln ρ/dφ = tan(σ/2), kept finite for the curves that an optimiser only tries."""
    return np.tan(np.clip(sigma, -MAX_SIGMA, MAX_SIGMA) / 2)


@dataclass(frozen=True)
class Frame:
    """The dimensions that are fixed before shaping: the focal distance, width, tilt and rims.

    The angles are in radians.
    """

    focal_mm: float
    width_mm: float
    tilt: float
    phi_min: float
    phi_max: float

    @property
    def half_span(self) -> float:
        """Half of the angle between the rims, which is dφ/dv."""
        return (self.phi_max - self.phi_min) / 2

    @property
    def tilt_v(self) -> float:
        return (self.tilt - self.phi_min) / self.half_span - 1

    def phi(self, v: Floats) -> Floats:
        """Return the elevation φ of the feed's ray at each v, in radians."""
        return self.phi_min + (v + 1) * self.half_span

    def slope_basis(self, v: Floats, terms: int) -> Floats:
        """Return dT_n/dφ, shape (points, terms)."""
        return basis(v, terms - 1) @ _derivative(terms) / self.half_span

    def surface(
        self, phi: Floats, theta: Floats, slope: Floats, rho: Floats, w: Floats
    ) -> tuple[Floats, Floats]:
        """Return what `Curve.patch` does, from each row's φ, θ, dθ/dφ and ρ, given as columns."""
        x = w * self.width_mm / 2 + np.zeros_like(rho)
        focal = rho * np.cos((phi + theta) / 2) ** 2
        t = x**2 / (4 * focal)
        leaving = np.array([np.zeros_like(theta), np.sin(theta), np.cos(theta)])
        points = np.array(
            [x, rho * np.sin(phi) + t * leaving[1], t * leaving[2] - rho * np.cos(phi)]
        )
        scale = (rho + t * slope) / (2 * focal) * self.half_span * self.width_mm / 2
        return points, (leaving * (rho + t) - points) * scale


@dataclass(frozen=True, eq=False)
class Curve:
    """A reflector, given by the elevation θ to which each feed ray is sent."""

    frame: Frame
    coefficients: Floats
    """The Chebyshev series in v of θ, in radians."""

    @classmethod
    def of_sigma(cls, frame: Frame, sigma: Callable[[Floats], Floats]) -> "Curve":
        """Make the curve whose angle σ = φ + θ is this function of φ, both in radians."""
        phi = frame.phi(NODES)
        return cls(frame, series(sigma(phi) - phi))

    @property
    def detail(self) -> tuple[int, int]:
        return self.coefficients.size // 2, 0

    def sigma_powers(self) -> Floats:
        """Return the coefficients of σ(φ) in ascending powers, as in the paper's (6)."""
        theta = Chebyshev(self.coefficients, [self.frame.phi_min, self.frame.phi_max])
        return np.array((theta.convert(kind=Polynomial) + Polynomial([0, 1])).coef, float)

    def theta(self, v: Floats) -> Floats:
        """Return the elevation of the reflected ray at each v, in radians."""
        return evaluate(self.coefficients, v)

    def sigma(self, v: Floats) -> Floats:
        """Return the angle σ = φ + θ between each ray and its reflection, in radians."""
        return self.frame.phi(v) + self.theta(v)

    def slope(self, v: Floats) -> Floats:
        """Return dθ/dφ at each v."""
        return evaluate(self._slope, v)

    def rho(self, v: Floats) -> Floats:
        """Return the distance from the feed in mm, by integrating d ln ρ/dφ = tan(σ/2)."""
        return self.frame.focal_mm * np.exp(evaluate(self._log_rho, v))

    @cached_property
    def _slope(self) -> Floats:
        return _derivative(self.coefficients.size) @ self.coefficients / self.frame.half_span

    @cached_property
    def _log_rho(self) -> Floats:
        growth = log_rho_slope(self.sigma(NODES))
        return _integral(series(growth), self.frame.tilt_v) * self.frame.half_span

    def depth(self, v: Floats) -> Floats:
        """Return the depth t = x²/4f of each parabola at the side rims, in mm."""
        return self.frame.width_mm**2 / (16 * self.rho(v) * np.cos(self.sigma(v) / 2) ** 2)

    def folds(self) -> bool:
        """Return whether neighbouring parabolas cross within the width: ρ + t dθ/dφ ≤ 0."""
        return bool(np.any(self.rho(CHECKED) + self.depth(CHECKED) * self.slope(CHECKED) <= 0))

    def grazes(self) -> bool:
        """Return whether a ray meets the reflector so obliquely that |σ| reaches `MAX_SIGMA`."""
        return bool(np.abs(self.sigma(CHECKED)).max() >= MAX_SIGMA)

    def patch(self, v: Floats, w: Floats) -> tuple[Floats, Floats]:
        """Return the points in mm and n dS per dv dw, each of shape (3, v, w).

        The points are S = ρ (0, sin φ, −cos φ) + (x, 0, 0) + t u.
        """
        phi, theta, slope, rho = (
            along(v)[:, None] for along in (self.frame.phi, self.theta, self.slope, self.rho)
        )
        return self.frame.surface(phi, theta, slope, rho, w)

    def scaled(self, factor: float) -> "Curve":
        """Return the same central curve at another size. The width does not change."""
        return Curve(replace(self.frame, focal_mm=self.frame.focal_mm * factor), self.coefficients)

    @property
    def height_mm(self) -> float:
        """The height of the central curve."""
        return float(np.ptp(self.rho(CHECKED) * np.sin(self.frame.phi(CHECKED))))
