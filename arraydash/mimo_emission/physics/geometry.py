"""The array, the sampled pulse, and regions of the space-frequency plane.

Frequencies are over the centre frequency, time is in samples, and u = sin θ. Waveforms are
elements by samples. Spectra are bins by elements or by directions, in the FFT's order.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Bools, Floats

from .manifold import Manifold

Element = Callable[[Floats], Floats]
"""One element's amplitude over its own peak, against u."""

ROUNDING = 1e-9
"""A value this near to an edge is on it."""


def isotropic(sines: Floats) -> Floats:
    """Return the amplitude 1 for every direction."""
    return np.ones_like(sines)


@dataclass(frozen=True)
class Geometry:
    """M elements, half a wavelength apart at f_d, each sending N samples at γB."""

    elements: int
    samples: int
    bandwidth: float
    oversampling: float
    half_wave: float
    """The ratio f_d/f₀. If the spacing is uneven, it is that of the mean spacing."""
    manifold: Manifold | None = None
    """The manifold replaces e^{jmφ} for elements that couple or are unevenly spaced."""

    @property
    def uneven_places(self) -> Floats | None:
        """The elements' distances from the first, in mean spacings; None if they are even."""
        if self.manifold is None or self.manifold.array.spacing_wl is not None:
            return None
        positions = self.manifold.array.positions_wl
        return 2 * self.half_wave * (positions - positions[0])

    @property
    def sample_rate(self) -> float:
        return self.oversampling * self.bandwidth

    @property
    def bins(self) -> int:
        return 2 * self.samples

    @property
    def freqs(self) -> Floats:
        """The f/f₀ of each bin (eqs. 12 and 13), in the FFT's order."""
        return 1 + self.sample_rate * np.fft.fftfreq(self.bins)

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies that the samples tell apart."""
        return 1 - self.sample_rate / 2, 1 + self.sample_rate / 2

    @property
    def transit_samples(self) -> float:
        """The longest delay across the array (eq. 44)."""
        return self.sample_rate * (self.elements - 1) / (2 * self.half_wave)

    @property
    def beamlet_limit(self) -> float:
        """The largest |u| whose main lobe is visible over the whole bandwidth (eq. 45)."""
        return 1 - self.beamwidth(1 - self.bandwidth / 2)

    @property
    def first_sidelobe(self) -> int:
        """The least whole delay of 3/B or more."""
        return math.ceil(3 * self.oversampling - ROUNDING)

    @property
    def even_power(self) -> float:
        """|g|² of the pulse's energy spread evenly over all directions and over B."""
        return self.samples * self.oversampling / self.elements

    def beamwidth(self, freq: float) -> float:
        """Return the width of the beam from peak to null, in u, at this f/f₀."""
        return 2 * self.half_wave / (self.elements * freq)

    def omega(self, freqs: ArrayLike) -> Floats:
        """Return the baseband frequency of each f/f₀, in radians per sample."""
        return 2 * np.pi * (np.asarray(freqs) - 1) / self.sample_rate

    def electrical_angle(self, freqs: ArrayLike, sines: ArrayLike) -> Floats:
        """Return φ = π u f / f_d (eq. 5) in radians, shape (frequencies, directions)."""
        return np.pi / self.half_wave * np.multiply.outer(freqs, sines)


@dataclass(frozen=True)
class Region:
    """A rectangle of frequency and u."""

    freqs: tuple[float, float]
    sines: tuple[float, float]

    @property
    def area(self) -> float:
        return (self.freqs[1] - self.freqs[0]) * (self.sines[1] - self.sines[0])

    def covers(self, freqs: Floats, sines: Floats) -> Bools:
        """Return which points lie inside or on its edge, shape (frequencies, directions)."""
        return np.outer(within(freqs, self.freqs), within(sines, self.sines))

    def cells(self, geometry: Geometry) -> tuple[float, float]:
        """Return how many resolution cells it spans in frequency, and how many in u."""
        (low, high), (left, right) = self.freqs, self.sines
        return (
            (high - low) * geometry.samples / geometry.sample_rate,
            (right - left) / geometry.beamwidth(high),
        )


def within(values: Floats, edges: tuple[float, float]) -> Bools:
    """Return which values lie between the edges, or on one but for rounding error."""
    return (values >= edges[0] - ROUNDING) & (values <= edges[1] + ROUNDING)


def gauss_legendre(count: int, edges: tuple[float, float] = (0, 1)) -> tuple[Floats, Floats]:
    """Return Gauss–Legendre nodes between the edges, and weights that sum to 1."""
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(count)
    return edges[0] + (edges[1] - edges[0]) * (nodes + 1) / 2, weights / 2
