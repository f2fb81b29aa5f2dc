"""Parallel thin dipoles, over perfect ground or in free space, by the method of moments.

The wires lie along y, anywhere in the x, y plane. Each carries 15 piecewise sinusoids, whose
mutual impedances are closed forms in Si and Ci, and the ground is an image. A wire's current is a
mix of three shapes: those of a lone wire when it is fed, lit evenly and lit oddly. Galerkin's
method on these three is as close to nec2c as on all 15, with a fifth of the unknowns.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .aperture import Aperture
from .directions import cosine
from .element import Element
from .model import Array
from .sweep import Sweep

_SINUSOIDS = 15
_FEED = _SINUSOIDS // 2
_PLACES = np.arange(_SINUSOIDS) - _FEED  # of the sinusoids, in segments from the feed
_LAGS = np.subtract.outer(_PLACES, _PLACES) + _SINUSOIDS - 1  # each pair's, in `_mutual_ohm`
_OHM = 29.9792458  # Z₀/4π
_PAIRS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Dipoles:
    """The dimensions of the dipoles, in wavelengths at the design's frequency."""

    length_wl: float
    height_wl: float
    """The height above the ground. With 0 there is no ground."""
    radius_wl: float
    source_ohm: float

    def scaled(self, freq_ratio: float) -> Self:
        """Return the same dipoles, in wavelengths at this multiple of the frequency."""
        lengths = ("length_wl", "height_wl", "radius_wl")
        return replace(self, **{key: freq_ratio * getattr(self, key) for key in lengths})

    @property
    def segment_rad(self) -> float:
        """Return half the length of one sinusoid, in radians."""
        return 2 * np.pi * self.length_wl / (_SINUSOIDS + 1)


@dataclass(frozen=True, eq=False)
class Wire(Element):
    """One dipole with its image. Its modes are the three shapes of its current."""

    dipoles: Dipoles
    shapes: Complexes
    """The currents, shape (modes, sinusoids). Across the wire only the first mode radiates."""

    @classmethod
    def of(cls, dipoles: Dipoles) -> Self:
        """Solve one wire alone, for the shapes of its current."""
        impedance = _between(dipoles, np.zeros(1), np.zeros(1))[0, _LAGS]
        impedance[_FEED, _FEED] += dipoles.source_ohm
        drives = np.c_[_PLACES == 0, np.ones(_SINUSOIDS), _PLACES]
        fed, even, odd = np.linalg.solve(impedance, drives).T
        moment = 2 * np.tan(dipoles.segment_rad / 2)
        fed /= moment * fed.sum()
        even -= moment * even.sum() * fed
        return cls(dipoles, np.array([fed, even / np.abs(even).max(), odd / np.abs(odd).max()]))

    @property
    def is_polarised(self) -> bool:
        return True

    def modes(self, points: Complexes, behind: bool = False) -> Complexes:
        if behind and self.dipoles.height_wl:
            return np.zeros((len(self.shapes), *np.shape(points)), complex)
        v, segment = np.clip(np.imag(points), -1, 1), self.dipoles.segment_rad
        turns = segment / (2 * np.pi)
        sinusoid = (
            segment**2 / np.sin(segment) * np.sinc(turns * (1 + v)) * np.sinc(turns * (1 - v))
        )
        along = np.polynomial.polynomial.polyval(np.exp(1j * segment * v), self.shapes.T)
        across = np.sqrt(1 - v**2) * self._ground(cosine(points))
        return along * (np.exp(-1j * _FEED * segment * v) * sinusoid * across)

    def polarisation(self, points: Complexes, behind: bool = False) -> Complexes:
        phi, dip = np.angle(points), 1 - (-cosine(points) if behind else cosine(points))
        field = np.array([-dip * np.sin(phi) * np.cos(phi), 1 - dip * np.sin(phi) ** 2])
        return field / np.maximum(np.linalg.norm(field, axis=0), 1e-150)

    def cut(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        rise = np.multiply.outer(freq_ratio, np.cos(np.radians(theta_deg)))
        return self._ground(rise)[..., None, :]

    def at_frequency(self, freq_ratio: float) -> Self:
        return self.of(self.dipoles.scaled(freq_ratio))

    def _ground(self, cos_theta: Floats) -> Complexes:
        """Return the array factor of the wire and its image."""
        if not self.dipoles.height_wl:
            return np.ones(np.shape(cos_theta))
        return 2j * np.sin(2 * np.pi * self.dipoles.height_wl * cos_theta)


def coupled_dipoles(dipoles: Dipoles, aperture: Aperture, freq_ratios: ArrayLike = (1.0,)) -> Array:
    """Return the array, solved at these rising frequencies and interpolated between them."""
    wire = Wire.of(dipoles)
    ratios = np.asarray(freq_ratios)
    solved = [_solve(wire.at_frequency(ratio), aperture.scaled(ratio)) for ratio in ratios]
    mixing, scattering = (Sweep.of(ratios, np.array(each)) for each in zip(*solved, strict=True))
    return Array(aperture, wire, mixing, scattering, has_gain=True)


def _solve(wire: Wire, aperture: Aperture) -> tuple[Complexes, Complexes]:
    """Return the mixing M, scaled so that fields are √gain; and the S-matrix."""
    count, ohm, shapes = aperture.size, wire.dipoles.source_ohm, wire.shapes
    modes, at_feed = len(shapes), shapes[:, _FEED]
    across, along = (np.subtract.outer(each, each) for each in (aperture.x_wl, aperture.y_wl))
    apart, which = np.unique((np.abs(across) + 1j * np.abs(along)).round(9), return_inverse=True)

    # Entry (lag, a, b) sums the products of shapes a and b over the sinusoids that lag apart.
    by_lag = np.zeros((2 * _SINUSOIDS - 1, modes, modes), complex)
    np.add.at(by_lag, _LAGS, np.einsum("ap,bq->pqab", shapes, shapes))
    runs = np.array_split(apart, apart.size // _PAIRS_AT_ONCE + 1)
    blocks = np.concatenate(
        [np.tensordot(_between(wire.dipoles, run.real, run.imag), by_lag, 1) for run in runs]
    )
    # By reciprocity, the block for the opposite offset along the wires is the transpose.
    blocks = np.concatenate([blocks, blocks.swapaxes(1, 2)])
    blocks = blocks[which.reshape(count, count) + np.where(along < 0, apart.size, 0)]
    blocks[np.diag_indices(count)] += ohm * np.outer(at_feed, at_feed)

    impedance = blocks.transpose(2, 0, 3, 1).reshape(modes * count, -1)
    del blocks  # 150 MB for the largest array
    volts = 2 * np.sqrt(ohm) * np.kron(at_feed[:, None], np.eye(count))
    currents = np.linalg.solve(impedance, volts).reshape(modes, count, count)
    s_matrix = np.eye(count) - np.sqrt(ohm) * np.tensordot(at_feed, currents, 1)
    return -1j * np.sqrt(_OHM) * currents, s_matrix


def _between(dipoles: Dipoles, across_wl: Floats, along_wl: Floats) -> Complexes:
    """Return `_mutual_ohm` for wires at these offsets, with the ground."""
    segment, along = dipoles.segment_rad, 2 * np.pi * along_wl
    ohms = _mutual_ohm(2 * np.pi * np.maximum(across_wl, dipoles.radius_wl), along, segment)
    if dipoles.height_wl:
        ohms -= _mutual_ohm(2 * np.pi * np.hypot(across_wl, 2 * dipoles.height_wl), along, segment)
    return ohms


def _mutual_ohm(distance: Floats, offset: Floats, segment: float) -> Complexes:
    """Return the impedance between two sinusoids, shape (pairs of wires, lags from −14 to 14).

    The wires are ``distance`` apart, and their feeds ``offset`` apart along them, in radians. A
    sinusoid's field is that of three spherical waves, from its middle and its ends, and each
    integrates against another sinusoid to Ci − j Si.
    """
    from scipy.special import sici

    z = offset[:, None] + segment * np.arange(-_SINUSOIDS - 1, _SINUSOIDS + 2)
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

    waves = against_sine(z[:, :-1])[:, :-1] - against_sine(z[:, 1:])[:, 1:]
    three = waves[:, :-2] + waves[:, 2:] - 2 * np.cos(segment) * waves[:, 1:-1]
    return 1j * _OHM * three / np.sin(segment) ** 2
