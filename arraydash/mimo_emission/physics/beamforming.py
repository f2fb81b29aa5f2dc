"""The far field of wideband waveforms, and their reactive power in invisible space."""

from typing import Any

import numpy as np
from scipy import fft

from arraydash.arrays import Complexes, Floats

from .geometry import Geometry
from .manifold import blocks

_CACHED_POINTS = 16_384


def power(values: Complexes) -> Floats:
    """Return |z|² for each value, without taking a square root."""
    return values.real**2 + values.imag**2


def phasors(phases: Floats) -> Complexes:
    """Return e^{jψ} in the precision of ψ.

    In single precision this is ten times faster than exp.
    """
    result = np.empty(phases.shape, np.result_type(phases, np.complex64))
    result.real, result.imag = np.cos(phases), np.sin(phases)
    return result


def to_spectra(waveforms: Complexes) -> Complexes:
    """Return the spectra S_m(f_q), shape (2N, elements), of waveforms of shape (elements, N)."""
    return fft.fft(waveforms.T, 2 * waveforms.shape[1], axis=0)


def from_spectra(spectra: Complexes) -> Complexes:
    """Apply the adjoint of `to_spectra`, which gives the shape (elements, N)."""
    return np.ascontiguousarray(fft.ifft(spectra, axis=0, norm="forward")[: len(spectra) // 2].T)


def steering(freqs: Floats, sines: Floats, geometry: Geometry) -> Complexes:
    """Return the factor on each element's spectrum, shape (frequencies, elements, directions)."""
    if geometry.manifold:
        return geometry.manifold.steering(freqs, sines)
    angle = geometry.electrical_angle(freqs, sines)
    return phasors(angle[:, None] * np.arange(geometry.elements)[:, None])


def far_field(spectra: Complexes, freqs: Floats, sines: Floats, geometry: Geometry) -> Complexes:
    """Return g(f, u) = (1/M) Σ_m S_m(f) e^{jmφ(f, u)} (eq. 6), shape (frequencies, directions).

    ``spectra`` has shape (frequencies, elements). The sum is by Horner's rule, on blocks that stay
    in the processor's cache, and in the precision of the spectra.
    """
    if geometry.manifold:
        return geometry.manifold.field(spectra, freqs, sines) / geometry.elements
    field = np.zeros((freqs.size, sines.size), spectra.dtype)
    rows = 1 + _CACHED_POINTS // sines.size
    for start in range(0, freqs.size, rows):
        block = slice(start, start + rows)
        angle = geometry.electrical_angle(freqs[block], sines).astype(field.real.dtype)
        step, total = phasors(angle), field[block]
        for column in spectra[block].T[::-1]:
            total *= step
            total += column[:, None]
    field *= 1 / geometry.elements
    return field


class Beamformer:
    """The operators Tᴴ/M and T/M of eq. 25 for fixed directions, as one small product per bin.

    Phases count from the array's middle, which leaves |g| as it is. The steering vectors are then
    a fixed unitary map of the real cos mφ + sin mφ: half the memory, which is what sets the speed.
    """

    def __init__(self, geometry: Geometry, sines: Floats, dtype: Any = np.float32) -> None:
        count = geometry.elements
        angle = geometry.electrical_angle(geometry.freqs, sines)
        step = phasors(angle)
        vector = phasors(np.pi / 4 - angle * (count - 1) / 2) * (np.sqrt(2) / count)
        self._steering = np.empty((geometry.bins, 1, count, sines.size), dtype)
        for element in range(count):
            self._steering[:, 0, element] = vector.imag
            vector *= step

    def forward(self, spectra: Complexes) -> Complexes:
        """Return the beamlets' spectra, shape (bins, beamlets), from (bins, elements)."""
        parts = _split(from_real_basis(spectra))
        return _joined((parts[:, :, None, :] @ self._steering)[:, :, 0])

    def adjoint(self, field: Complexes) -> Complexes:
        """Apply the adjoint of `forward`, from (bins, beamlets) to (bins, elements)."""
        parts = (self._steering @ _split(field)[..., None])[..., 0]
        return from_real_basis(_joined(parts))[:, ::-1]


class ManifoldBeamformer(Beamformer):
    """A `Beamformer` for any elements, whose steering vectors have no symmetry to use."""

    def __init__(self, geometry: Geometry, sines: Floats, dtype: Any = np.float32) -> None:
        count, freqs = geometry.elements, geometry.freqs
        shape = (geometry.bins, count, sines.size)
        self._steering = np.empty(shape, np.result_type(dtype, np.complex64))
        for block in blocks(geometry.bins, count * max(count, sines.size)):
            self._steering[block] = steering(freqs[block], sines, geometry) / count

    def forward(self, spectra: Complexes) -> Complexes:
        return (spectra[:, None] @ self._steering)[:, 0]

    def adjoint(self, field: Complexes) -> Complexes:
        return (self._steering @ field.conj()[..., None])[..., 0].conj()


def beamformer(geometry: Geometry, sines: Floats, dtype: Any = np.float32) -> Beamformer:
    """Return the `Beamformer` that suits this array, for the directions ``sines``."""
    return (ManifoldBeamformer if geometry.manifold else Beamformer)(geometry, sines, dtype)


def from_real_basis(rows: Floats | Complexes) -> Complexes:
    """Apply the unitary map from cos x + sin x to e^{jx}, along rows in which x is odd."""
    return (0.5 + 0.5j) * rows + (0.5 - 0.5j) * rows[:, ::-1]


def _split(rows: Complexes) -> Floats:
    return np.stack([rows.real, rows.imag], axis=1)


def _joined(parts: Floats) -> Complexes:
    rows = np.empty(parts[:, 0].shape, np.result_type(parts, np.complex64))
    rows.real, rows.imag = parts[:, 0], parts[:, 1]
    return rows


class InvisibleSpace:
    """The part of each bin's power at electrical angles beyond ±π f / f_d (eq. 22).

    That is Sᴴ(I − K)S with K_mm' = x sinc(πx(m − m')) and x = min(f / f_d, 1). K is Toeplitz,
    so an FFT along the array applies it exactly, with no grid of angles. Uneven elements
    take their own distances in K, and the positive part of I − K.
    """

    def __init__(self, geometry: Geometry, dtype: Any = float) -> None:
        self._bins = np.flatnonzero(geometry.freqs < geometry.half_wave)
        self._length = fft.next_fast_len(2 * geometry.elements)
        visible = geometry.freqs[self._bins, None] / geometry.half_wave
        lags = fft.fftfreq(self._length, 1 / self._length)
        self._mask = (1 - fft.fft(visible * np.sinc(visible * lags)).real).astype(dtype)
        self._matrices = None
        if (places := geometry.uneven_places) is not None:
            self._matrices = np.empty((len(visible), places.size, places.size), dtype)
            for matrix, x in zip(self._matrices, visible, strict=True):
                values, vectors = np.linalg.eigh(x * np.sinc(x * np.subtract.outer(places, places)))
                matrix[:] = vectors * np.maximum(1 - values, 0) @ vectors.T

    def part(self, spectra: Complexes) -> Complexes:
        """Return (I − K)S, the invisible part of spectra of shape (bins, elements)."""
        found = np.zeros_like(spectra)
        if self._matrices is not None:
            found[self._bins] = _joined(_split(spectra[self._bins]) @ self._matrices)
            return found
        across = fft.fft(spectra[self._bins], self._length)
        across *= self._mask
        found[self._bins] = fft.ifft(across, overwrite_x=True)[:, : spectra.shape[1]]
        return found

    def fraction(self, spectra: Complexes) -> float:
        """Return the fractional reactive power of these spectra, from 0 to 1."""
        return max(float(np.vdot(spectra, self.part(spectra)).real / power(spectra).sum()), 0.0)
