"""Maps of an emission, reduced to a size that suits a screen however long the pulse is."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.progress import Progress

from .beamforming import far_field, power
from .correlation import autocorrelation_db, cross_correlation
from .geometry import Element, Geometry
from .pcfm import Signal

_MOST_ROWS = 500
_MOST_DELAYS = 125
_SHOWN_BANDWIDTHS = 1.6
"""A map reaches this many bandwidths from f₀, where the Gaussian window is 120 dB down."""


@dataclass(frozen=True)
class Map:
    """Levels in dB on a grid."""

    x: Floats
    y: Floats
    level_db: Floats
    """The shape is (y, x)."""


def _map(x: Floats, y: Floats, level_db: Floats) -> Map:
    return Map(x, y, level_db.astype(np.float32))


def directions(geometry: Geometry, least: int, most: int) -> Floats:
    """Return even steps of sin θ from −1 to 1, four per element if ``most`` allows that."""
    return np.linspace(-1, 1, min(max(least, 4 * geometry.elements + 1), most))


def shown_band(geometry: Geometry, reach: float) -> tuple[float, float]:
    """Return the range of f/f₀ to draw, for nulls that lie up to ``reach`` from the centre."""
    half = max(_SHOWN_BANDWIDTHS * geometry.bandwidth, reach + geometry.bandwidth / 4)
    return max(1 - half, geometry.band[0]), min(1 + half, geometry.band[1])


def band_spectra(
    signal: Signal, geometry: Geometry, band: tuple[float, float]
) -> tuple[Floats, Complexes]:
    """Return the rising frequencies of the band's bins, and the spectra (bins, elements)."""
    indices = np.arange(-geometry.samples, geometry.samples)
    freqs = 1 + geometry.sample_rate * indices / geometry.bins
    shown = (freqs >= band[0]) & (freqs <= band[1])
    return freqs[shown], signal.on_grid(geometry.bins, indices[shown])


def against_angle(freqs: Floats, spectra: Complexes, geometry: Geometry, element: Element) -> Map:
    """Return the map of |g|² over θ in degrees and f/f₀, on the scale of null depths."""
    theta_deg = 90 * directions(geometry, 241, 513)
    sines = np.sin(np.radians(theta_deg))
    density = power(far_field(spectra, freqs, sines, geometry)) * element(sines) ** 2
    return _map(theta_deg, _pooled(freqs), power_db(_pooled(density) / geometry.even_power))


def against_electrical_angle(freqs: Floats, spectra: Complexes, geometry: Geometry) -> Map:
    """Return the map of the array factor over one period of φ in degrees, and over f/f₀."""
    count = 2 * max(120, geometry.elements)
    field = fft.fftshift(fft.ifft(spectra, count, norm="forward"), axes=1) / geometry.elements
    density = _pooled(power(np.c_[field, field[:, 0]])) / geometry.even_power
    return _map(np.linspace(-180, 180, count + 1), _pooled(freqs), power_db(density))


def _pooled(rows: Floats) -> Floats:
    """Average as few neighbouring rows together as will fit the screen."""
    size = -(-len(rows) // _MOST_ROWS)
    return rows[: len(rows) // size * size].reshape(-1, size, *rows.shape[1:]).mean(axis=1)


def correlations(
    spectra: Complexes, geometry: Geometry, element: Element, progress: Progress
) -> tuple[Map, Map]:
    """Return the maps of the autocorrelation and the cross-correlation, against sin θ.

    The first covers delays τ/T of ±½. The second is eq. 48 over sin β, relative to its peak.
    """
    sines = directions(geometry, 121, 257)
    field = far_field(spectra, geometry.freqs, sines, geometry)
    lags_db = autocorrelation_db(power(field))
    size = -(-geometry.samples // (2 * _MOST_DELAYS))
    count = geometry.samples // 2 // size
    later = lags_db[1 : 1 + count * size].reshape(count, size, -1).max(axis=1)
    delays = np.arange(-count, count + 1) * size / geometry.samples
    crossed = cross_correlation(field, sines, geometry, progress).T * element(sines) ** 2
    return (
        _map(sines, delays, np.vstack([later[::-1], lags_db[:1], later])),
        _map(sines, sines, power_db(crossed) - power_db(crossed.max())),
    )
