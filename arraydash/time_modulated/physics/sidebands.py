"""What a sequence radiates over all its harmonics: the highest sideband, and the power."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db

from .radiation import Line
from .switching import Switch, Timing, coefficients, mean_products

LAST_HARMONIC = 4096
_BLOCK = 32
_SLACK = 1.005  # in power: 0.02 dB


@dataclass(frozen=True, eq=False)
class Array:
    """All of a time-modulated array but its sequence."""

    line: Line
    switch: Switch
    errors_deg: Floats
    """Each feed's phase; a lead is positive."""

    def weights(self, timing: Timing, harmonics: ArrayLike) -> Complexes:
        """u_hn e^{jφ_n}, harmonics by elements."""
        found = coefficients(timing, self.switch, harmonics)
        return found * np.exp(1j * np.radians(self.errors_deg))

    def carrier_peak(self, timing: Timing) -> float:
        """The power that every level is relative to."""
        return float(self.line.peaks(self.weights(timing, [0]))[1][0])

    @property
    def coupling(self) -> Floats:
        """sinc(2d(m − n)): the mean over the sphere of two isotropic elements' product."""
        n = np.arange(self.line.elements)
        return np.sinc(2 * self.line.spacing_wl * (n[:, None] - n))


@dataclass(frozen=True)
class Sideband:
    """The highest sideband. A sequence that never switches has none."""

    level_db: float | None
    harmonic: int | None
    is_certain: bool = True
    """False if a harmonic beyond `LAST_HARMONIC` could be higher."""


@dataclass(frozen=True)
class Power:
    """Mean powers over the sphere, of isotropic elements."""

    total: float
    carrier: float
    always_on: float

    @property
    def sideband_frac(self) -> float:
        return max(1 - self.carrier / self.total, 0.0)


def highest_sideband(array: Array, timing: Timing) -> Sideband:
    """Over every angle and every h ≠ 0, of either sign.

    A pulse's coefficient is at most 1/(π|h|), so the search ends where all of them in phase
    could not pass the highest level yet found.
    """
    if not timing.switched.any():
        return Sideband(None, None)
    best, harmonic, most_gain = 0.0, None, array.line.gains.max()
    for first in range(1, LAST_HARMONIC, _BLOCK):
        block = np.arange(first, first + _BLOCK)
        orders = np.c_[block, -block].ravel()
        weights = array.weights(timing, orders)
        rivals = np.abs(weights).sum(axis=1) ** 2 * most_gain > best
        if rivals.any():
            heights = array.line.peaks(weights[rivals])[1]
            if heights.max() > best:
                first_of_equals = np.argmax(heights > heights.max() * (1 - 1e-6))
                best, harmonic = heights.max(), int(orders[rivals][first_of_equals])
        is_certain = _bound(timing, array.switch, first + _BLOCK) ** 2 * most_gain <= best * _SLACK
        if is_certain:
            break
    level_db = float(power_db(best / array.carrier_peak(timing))) if best else None
    return Sideband(level_db, harmonic, bool(is_certain))


def power(array: Array, timing: Timing) -> Power:
    """P = Σ_mn cos(φ_m − φ_n) sinc(2d(m − n)) mean(U_m U_n): every harmonic, exactly."""
    phase = np.radians(array.errors_deg)
    pairs = np.cos(phase[:, None] - phase) * array.coupling
    mean = coefficients(timing, array.switch, [0])[0].real
    total = np.sum(pairs * mean_products(timing, array.switch))
    return Power(float(total), float(mean @ pairs @ mean), float(pairs.sum()))


def harmonic_powers(array: Array, weights: Complexes) -> Floats:
    """The part of `power` that each row of weights radiates."""
    return np.maximum(np.sum((weights @ array.coupling) * weights.conj(), axis=1).real, 0)


def _bound(timing: Timing, switch: Switch, harmonic: int) -> float:
    """No |AF| from this harmonic on is higher. Short pulses and short gaps are weak at every h."""
    each = np.minimum(timing.duty, 1 - timing.duty) + abs(switch.rise - switch.fall)
    return (1 - switch.leak) * np.minimum(each, 1 / (np.pi * harmonic))[timing.switched].sum()
