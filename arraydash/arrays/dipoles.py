"""A row of parallel thin dipoles, over perfect ground or in free space, by the method of moments.

The wires lie along y, in a row along x. Each carries 15 piecewise sinusoids, tested by Galerkin's
method. Their mutual impedances are closed forms in Si and Ci, and the ground is an image.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .model import MixedArray
from .sweep import Sweep

_MODES = 15
_OHM = 29.9792458  # Z₀/4π


@dataclass(frozen=True)
class Dipoles:
    """Lengths are in wavelengths at the design's frequency."""

    length_wl: float
    height_wl: float
    """Above the ground; 0 is no ground."""
    radius_wl: float
    source_ohm: float


@dataclass(frozen=True, eq=False, kw_only=True)
class DipoleArray(MixedArray):
    """In the plane across the wires only the sum of a wire's current counts, so one mode does."""

    dipoles: Dipoles

    def _shared(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        """The wire and its image."""
        if not self.dipoles.height_wl:
            return np.ones((1, theta_deg.size))
        rise = np.multiply.outer(freq_ratio, np.cos(np.radians(theta_deg)))
        return 2j * np.sin(2 * np.pi * self.dipoles.height_wl * rise)[..., None, :]


def coupled_dipoles(
    dipoles: Dipoles, positions_wl: Floats, freq_ratios: ArrayLike = (1.0,)
) -> DipoleArray:
    """The array, solved at these rising frequencies and interpolated between them."""
    solved = [_solve(dipoles, positions_wl, ratio) for ratio in np.asarray(freq_ratios)]
    mixing, scattering = (
        Sweep.of(freq_ratios, np.array(each)) for each in zip(*solved, strict=True)
    )
    return DipoleArray(
        positions_wl, scattering=scattering, has_gain=True, mixing=mixing, dipoles=dipoles
    )


def _solve(dipoles: Dipoles, positions_wl: Floats, ratio: float) -> tuple[Complexes, Complexes]:
    """The field of each wire for a unit wave into each port, as √gain; and the S-matrix."""
    count, ohm, k = positions_wl.size, dipoles.source_ohm, 2 * np.pi * ratio
    segment = k * dipoles.length_wl / (_MODES + 1)
    apart = np.abs(np.subtract.outer(positions_wl, positions_wl)).round(9)
    distances, which = np.unique(apart, return_inverse=True)
    by_lag = _mutual_ohm(k * np.maximum(distances, dipoles.radius_wl), segment)
    if dipoles.height_wl:
        by_lag -= _mutual_ohm(k * np.hypot(distances, 2 * dipoles.height_wl), segment)

    # Currents are even about the feed, so mode q, counted from there, stands for −q too.
    modes = np.arange(_MODES // 2 + 1)
    blocks = by_lag[:, abs(modes[:, None] - modes)] + by_lag[:, modes[:, None] + modes] * (
        modes > 0
    )
    impedance = blocks[which.reshape(count, count)].transpose(2, 0, 3, 1)
    impedance = impedance.reshape(modes.size * count, -1)
    impedance[:count, :count] += ohm * np.eye(count)
    volts = 2 * np.sqrt(ohm) * np.eye(len(impedance), count)
    currents = np.linalg.solve(impedance, volts).reshape(modes.size, count, count)

    moments = 2 * np.tan(segment / 2) * (2 * currents.sum(axis=0) - currents[0])
    return -1j * np.sqrt(_OHM) * moments, np.eye(count) - np.sqrt(ohm) * currents[0]


def _mutual_ohm(distance: Floats, segment: float) -> Complexes:
    """Between two modes, for each distance between their wires and each lag along them.

    Lengths are in radians. A mode's field is that of three spherical waves, from its middle and
    its ends, and each integrates against a sinusoid to Ci − j Si.
    """
    from scipy.special import sici

    z = segment * np.arange(-2, _MODES + 2)
    far = np.hypot(distance[:, None], z) + np.abs(z)
    near = distance[:, None] ** 2 / far  # R − |z|, without the cancellation

    def over_segments(path: Floats) -> Complexes:
        si, ci = sici(path)
        return np.diff(ci - 1j * si)

    # ∫ e^{−jR}/R · e^{±jz} dz over each segment.
    forward = -over_segments(np.where(z > 0, near, far))
    backward = over_segments(np.where(z > 0, far, near))

    def against_sine(zero: Floats) -> Complexes:
        return (forward * np.exp(-1j * zero) - backward * np.exp(1j * zero)) / 2j

    waves = against_sine(z[:-1])[:, :-1] - against_sine(z[1:])[:, 1:]
    three = waves[:, :-2] + waves[:, 2:] - 2 * np.cos(segment) * waves[:, 1:-1]
    return 1j * _OHM * three / np.sin(segment) ** 2
