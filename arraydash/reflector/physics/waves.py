"""A feed's field at any distance, from its far field over the whole sphere.

Each Cartesian part of E and of ηH solves the scalar wave equation. So if its far field is
Σ a_lm Y_lm, it is Σ a_lm Y_lm k (−j)^(l+1) h_l⁽²⁾(kr) everywhere outside the feed.
The Y_lm are real, with cos mφ + sin mφ for their azimuth. Everything here is
in the feed's own axes, with its boresight along z.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats

_NEGLIGIBLE = 1e-6
"""The degrees and orders that are dropped may hold this share of the power."""
_MOST_DEGREES = 90
_FADE = (0.8, 0.9)
"""Degrees fade out over these shares of kr, since higher ones would only magnify a file's noise."""
_BLOCK = 2**19
BOTH, ELECTRIC, MAGNETIC = slice(6), slice(3), slice(3, 6)


@dataclass(frozen=True, eq=False)
class SphericalWaves:
    """The spherical-wave expansion of a feed's E and ηH."""

    coefficients: Complexes
    """The coefficients of E and then ηH at unit power, shape (degrees, 6, orders).

    The orders run from 0 to M, and then from −M to −1.
    """
    unresolved: float
    """The share of the file's power that is finer than its grid, or noise."""

    @classmethod
    def of_far_field(cls, e_theta: Complexes, e_phi: Complexes) -> "SphericalWaves":
        """Expand a far field of any level, given on an even grid of shape (θ, φ).

        θ runs from 0 to π, and φ from 0 to one step short of 2π.
        """
        from scipy.special import sph_legendre_p_all

        rings, turns = e_theta.shape
        theta, phi = np.linspace(0, np.pi, rings), 2 * np.pi * np.arange(turns) / turns
        down, around = _unit_vectors(*np.meshgrid(theta, phi, indexing="ij"))
        fields = np.r_[e_theta * down + e_phi * around, e_theta * around - e_phi * down]
        by_order = fields / np.abs(fields).max() @ _azimuths(turns, phi).T / turns
        degree = min(rings - 3, _MOST_DEGREES)
        most = min((turns - 1) // 2, degree)
        legendre = sph_legendre_p_all(degree, most, theta)[0]
        weight = np.sqrt(np.sin(theta) + theta[1] / 8)[:, None]
        found, missed = np.zeros((degree + 1, 6, 2 * most + 1), complex), weight * by_order
        for m in range(-most, most + 1):
            basis = weight * legendre[abs(m) :, m].T
            found[abs(m) :, :, m] = np.linalg.lstsq(basis, missed[:, :, m].T)[0]
            missed[:, :, m] -= (basis @ found[abs(m) :, :, m]).T
        unresolved = np.sum(np.abs(missed) ** 2) / np.sum(np.abs(weight * by_order) ** 2)
        found *= np.sqrt(8 * np.pi) / np.linalg.norm(found)
        # Power in the last degrees that the grid can hold is a sign of more beyond them.
        unresolved += np.sum(np.abs(found[int(0.9 * degree) + 1 :]) ** 2) / (8 * np.pi)
        return cls(_trimmed(found), float(unresolved))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def lost_within(self, kr: float) -> float:
        """Return the share of the power in waves that `envelope` leaves out at this distance."""
        beyond = self.coefficients[int(_FADE[0] * kr) + 1 :]
        return float(np.sum(np.abs(beyond) ** 2) / (8 * np.pi))

    def envelope(self, rays: Floats, kr: Floats | None = None, parts: slice = BOTH) -> Complexes:
        """Return the fields times r exp(jkr) along unit vectors, or with no ``kr`` the far field.

        The shape is (6, points) for E and ηH, or (3, points) for the one that ``parts`` picks.
        The sums are in single precision, which is good to about −110 dB.
        """
        weights = self._weights[:, parts]
        step = max(_BLOCK // self.coefficients[:, 0].size, 64)
        total = np.empty((weights.shape[1], rays.shape[1]), complex)
        weights = weights.reshape(self.degree + 1, -1, weights.shape[-1])
        for first in range(0, rays.shape[1], step):
            block = slice(first, first + step)
            by_degree = weights @ self._harmonics(rays[:, block])
            if kr is None:
                sums = by_degree.sum(axis=0)
            else:
                radial = _radial(self.degree, kr[block].astype(np.float32))
                real, imaginary = (
                    np.einsum("lip,lp->ip", by_degree, np.ascontiguousarray(part))
                    for part in (radial.real, radial.imag)
                )
                sums = real + 1j * imaginary
            total[:, block] = sums[::2] + 1j * sums[1::2]
        return total

    def _harmonics(self, rays: Floats) -> Floats:
        """Return P_l^m(cos θ) times cos mφ and then sin mφ, shape (degrees, 2 × orders, points)."""
        x, y, z = rays
        degrees, orders, _ = self._legendre.shape
        sine, steps = np.hypot(x, y), np.arange(degrees, dtype=np.float32)[:, None]
        theta, phi = np.array([np.arctan2(sine, z), np.arctan2(y, x)], np.float32)
        legendre = self._legendre.reshape(-1, degrees) @ np.cos(steps * theta)
        turns = steps[:orders] * phi
        around = np.array([np.cos(turns), np.sin(turns)])
        around[:, 1::2] *= sine.astype(np.float32)
        return (legendre.reshape(degrees, 1, orders, -1) * around).reshape(degrees, 2 * orders, -1)

    @cached_property
    def _legendre(self) -> Floats:
        """Each P_l^m as a series in cos nθ, (degrees, orders, n). Odd orders lack a factor sin θ.

        One matrix product then replaces a recurrence at every point.
        """
        from scipy.special import sph_legendre_p_all

        count, most = self.degree + 1, self.coefficients.shape[2] // 2
        theta = np.pi * (np.arange(count) + 0.5) / count
        values = sph_legendre_p_all(self.degree, most, theta)[0][:, : most + 1]
        values[:, 1::2] /= np.sin(theta)
        to_series = np.linalg.inv(np.cos(np.outer(np.arange(count), theta)))
        return (values @ to_series).astype(np.float32)

    @cached_property
    def _weights(self) -> Floats:
        """The coefficients of `_harmonics`, as (degrees, 6, real and imaginary, 2 × orders)."""
        m = np.arange(self.coefficients.shape[2] // 2 + 1)
        positive = self.coefficients[:, :, m]
        negative = self.coefficients[:, :, -m] * np.where(m > 0, (-1.0) ** m, 0)
        weights = np.concatenate([positive + negative, positive - negative], axis=2)
        return np.stack([weights.real, weights.imag], axis=2).astype(np.float32)


def _azimuths(orders: int, phi: Floats) -> Floats:
    turns = np.outer(np.fft.fftfreq(orders, 1 / orders), phi)
    return np.cos(turns) + np.sin(turns)


def _unit_vectors(theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    down = [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)]
    return np.array(down), np.array([-np.sin(phi), np.cos(phi), np.zeros_like(phi)])


def _trimmed(coefficients: Complexes) -> Complexes:
    power = np.sum(np.abs(coefficients) ** 2, axis=1) / (8 * np.pi)
    orders = np.abs(np.fft.fftfreq(power.shape[1], 1 / power.shape[1])).round().astype(int)

    def needed(shares: Floats) -> int:
        return int(np.count_nonzero(shares[::-1].cumsum() > _NEGLIGIBLE))

    degrees, most = needed(power.sum(axis=1)), needed(np.bincount(orders, power.sum(axis=0)))
    return coefficients[:degrees][:, :, orders < min(most, degrees)]


def _radial(degree: int, kr: Floats) -> Complexes:
    """Return kr (−j)^(l+1) h_l⁽²⁾(kr) exp(jkr), which is 1 far away, shape (degrees, points)."""
    degrees = np.arange(degree + 1, dtype=np.float32)[:, None]
    fade = np.clip((_FADE[1] - degrees / kr) / (_FADE[1] - _FADE[0]), 0, 1)
    # A degree that has faded out is held still, since it would overflow.
    steps = -1j * np.where(fade[1:] > 0, (2 * degrees[:-1] + 1) / kr, 0)
    radial = np.ones((degree + 2, kr.size), np.complex64)  # from l = −1
    for n in range(degree):
        radial[n + 2] = radial[n] + steps[n] * radial[n + 1]
    return radial[1:] * fade
