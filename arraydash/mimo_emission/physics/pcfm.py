"""Polyphase-coded FM: the continuous waveform through the phase samples (eqs. 40 to 42).

Each of the N − 1 chips turns the phase by one step α, at a rate set by the shaping filter.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy import fft

from arraydash.arrays import Complexes, Floats, Integers

from .beamforming import phasors
from .geometry import ROUNDING, gauss_legendre

Shaping = Literal["rectangular", "raised-cosine"]

FULL_SCALE = 2**15 - 1
_EXACT_NODES = {"rectangular": 10, "raised-cosine": 20}
"""This many Gauss–Legendre nodes per chip give the spectrum to better than −140 dB."""


def steps(phases: Floats) -> Floats:
    """Return the steps α of eq. 40 in radians, shape (elements, samples − 1).

    Each is a change of phase, wrapped to ±π. An exact half turn keeps its sign.
    """
    change = np.diff(phases)
    wrapped = (change + np.pi) % (2 * np.pi) - np.pi
    return np.where(np.abs(change) <= np.pi + ROUNDING, change, wrapped)


def unwrapped(phases: Floats) -> Floats:
    """Return the same phase samples, unwrapped so that their differences are the `steps`."""
    return np.cumsum(np.c_[phases[:, 0], steps(phases)], axis=1)


def turned(time: Floats, shaping: Shaping) -> Floats:
    """Return the share of its step that a chip has made at ``time``, which runs from 0 to 1."""
    return time if shaping == "rectangular" else time - np.sin(2 * np.pi * time) / (2 * np.pi)


def rate(time: Floats, shaping: Shaping) -> Floats:
    """Return the shaping filter w(t), which is the derivative of `turned`."""
    return np.ones_like(time) if shaping == "rectangular" else 1 - np.cos(2 * np.pi * time)


def midpoints(count: int) -> Floats:
    """Return evenly spaced times within a chip, half a step from its ends, which alias least."""
    return (np.arange(count) + 0.5) / count


def sample_times(samples: int, per_chip: float) -> Floats:
    """Return the times, in chips, at which a generator samples ``samples`` − 1 chips."""
    return (np.arange(round((samples - 1) * per_chip)) + 0.5) / per_chip


def sampled(phases: Floats, shaping: Shaping, times: Floats) -> Complexes:
    """Return the waveforms in single precision, shape (elements, times).

    The ``times`` are in chips, and must rise.
    """
    chips = np.minimum(times.astype(int), phases.shape[1] - 2)
    near, own = phases[:, chips[0] : chips[-1] + 2], chips - chips[0]
    inside = near[:, own] + steps(near)[:, own] * turned(times - chips, shaping)
    return phasors(inside.astype(np.float32))


@dataclass(frozen=True)
class Recording:
    """The waveforms sampled at any rate, each sample at the middle of its interval."""

    phases: Floats
    shaping: Shaping
    per_chip: float
    is_16_bit: bool = False
    """Whether I and Q are each rounded to a 16-bit integer, of which ±32767 is full scale."""

    @property
    def times(self) -> Floats:
        return sample_times(self.phases.shape[1], self.per_chip)

    def channel(self, element: int) -> Complexes:
        """Return one element's I/Q samples, as its generator would play them."""
        exact = sampled(self.phases[element : element + 1], self.shaping, self.times)[0]
        return np.round(exact * FULL_SCALE) / FULL_SCALE if self.is_16_bit else exact

    def on_grid(self, length: int, indices: Integers) -> Complexes:
        """Return the spectra as `Signal.on_grid` does. The indices must be consecutive."""
        from scipy.signal import ZoomFFT

        edges = [indices[0] / length, (indices[-1] + 1) / length]
        zoom = ZoomFFT(self.times.size, edges, indices.size, fs=self.per_chip)
        spectra = np.transpose([zoom(self.channel(m)) for m in range(len(self.phases))])
        delay = phasors(-np.pi * indices / (length * self.per_chip)) / self.per_chip
        return (spectra * delay[:, None]).astype(np.complex64)

    def at(self, omega: Floats) -> Complexes:
        """Return the spectra as `Signal.at` does, at a few frequencies in radians per chip."""
        kernel = (phasors(-np.outer(omega, self.times)) / self.per_chip).astype(np.complex64)
        return np.transpose([kernel @ self.channel(m) for m in range(len(self.phases))])


@dataclass(frozen=True)
class Signal:
    """Phase samples as they are sent: a weighted sum of sequences, each offset within a chip."""

    phases: Floats
    steps: Floats
    offsets: Floats
    weights: Floats
    shaping: Shaping = "rectangular"

    @classmethod
    def bare(cls, phases: Floats) -> Self:
        """Make the signal of the N samples alone, which is what the paper designs."""
        return cls(phases, np.zeros_like(phases), np.zeros(1), np.ones(1))

    @classmethod
    def continuous(cls, phases: Floats, shaping: Shaping) -> Self:
        """Make the signal of the continuous PCFM waveform."""
        return cls(phases[:, :-1], steps(phases), *gauss_legendre(_EXACT_NODES[shaping]), shaping)

    @classmethod
    def recorded(cls, phases: Floats, shaping: Shaping, per_chip: int) -> Self:
        """Make the signal of a `Recording` that has a whole number of samples per chip."""
        weights = np.full(per_chip, 1 / per_chip)
        return cls(phases[:, :-1], steps(phases), midpoints(per_chip), weights, shaping)

    def on_grid(self, length: int, indices: Integers) -> Complexes:
        """Return the spectra S_m at 2π·indices/length radians per sample.

        The shape is (indices, elements). The sums are in single precision, which is accurate to
        −120 dB.
        """
        omega = 2 * np.pi * indices / length
        total = np.zeros((len(self.phases), indices.size), np.complex64)
        for sequences, factor in self._terms(omega):
            total += fft.fft(sequences, length).take(indices, axis=1, mode="wrap") * factor
        return total.T

    def at(self, omega: Floats) -> Complexes:
        """Return the spectra at a few frequencies ``omega``, in radians per sample."""
        kernel = phasors(-np.outer(np.arange(self.phases.shape[1]), omega)).astype(np.complex64)
        return np.sum([each @ kernel * factor for each, factor in self._terms(omega)], axis=0).T

    def _terms(self, omega: Floats) -> Iterator[tuple[Complexes, Complexes]]:
        for offset, weight in zip(self.offsets, self.weights, strict=True):
            phases = self.phases + self.steps * turned(offset, self.shaping)
            factor = weight * phasors(-omega * offset)
            yield phasors(phases.astype(np.float32)), factor.astype(np.complex64)
