"""What a sequence radiates over all its harmonics: the highest sideband, and the power."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db

from .radiation import Line
from .reflection import Pieces, Reflection
from .switching import Switch, Timing, coefficients, mean_products

LAST_HARMONIC = 4096
_BLOCK = 32
_SLACK = 1.005  # in power: 0.02 dB


@dataclass(frozen=True, eq=False)
class Array:
    """The hardware of a time-modulated array: its elements, switches and feed errors."""

    line: Line
    switch: Switch
    errors_deg: Floats
    """Each feed's phase error, shape (elements,). A lead is positive."""
    reflection: Reflection | None = None
    """The reflection from switches that are off, or None if they absorb."""

    @property
    def feeds(self) -> Complexes:
        return np.exp(1j * np.radians(self.errors_deg))

    def weights(self, timing: Timing, harmonics: ArrayLike) -> Complexes:
        """Return the waves into the elements, shape (harmonics, elements).

        They are u_hn e^{jφ_n}, plus any waves that the switches reflect.
        """
        found = coefficients(timing, self.switch, harmonics) * self.feeds
        if not self.reflection:
            return found
        pieces, added = _reflected(self, timing)
        return found + pieces.transform(harmonics) @ added

    def mixing(self, timing: Timing, harmonics: ArrayLike) -> Complexes:
        """Return the linear map from any feeds to `weights`, which `fed` applies.

        With absorptive switches each feed reaches only its own element, and the shape is
        (harmonics, elements). With reflective ones it is (harmonics, elements, feeds).
        """
        own = coefficients(timing, self.switch, harmonics)
        if not self.reflection:
            return own
        reflected = self.reflection.mixing(Pieces.of(timing, self.switch), harmonics)
        return reflected + own[:, :, None] * np.eye(self.line.elements)

    def carrier_peak(self, timing: Timing) -> float:
        """Return the carrier's peak power, to which every level is relative."""
        return float(self.line.peaks(self.weights(timing, [0]))[1][0])


def fed(mixing: Complexes, feeds: Complexes) -> Complexes:
    """Return one harmonic's weights, shape (rows, elements), for each row of ``feeds``.

    ``mixing`` is that harmonic's part of `Array.mixing`.
    """
    return mixing * feeds if mixing.ndim == 1 else feeds @ mixing.T


@lru_cache(maxsize=2)
def _reflected(array: Array, timing: Timing) -> tuple[Pieces, Complexes]:
    assert array.reflection
    pieces = Pieces.of(timing, array.switch)
    return pieces, array.reflection.added(pieces, array.feeds)


@dataclass(frozen=True)
class Sideband:
    """The highest sideband. A sequence that never switches has none."""

    level_db: float | None
    harmonic: int | None
    is_certain: bool = True
    """False if a harmonic beyond `LAST_HARMONIC` could be higher."""


@dataclass(frozen=True)
class Power:
    """Mean radiated powers: of all harmonics, of the carrier, and with every switch on."""

    total: float
    carrier: float
    always_on: float

    @property
    def sideband_frac(self) -> float:
        return max(1 - self.carrier / self.total, 0.0)


def highest_sideband(array: Array, timing: Timing) -> Sideband:
    """Return the highest level at any angle and any harmonic h ≠ 0, from the carrier's peak.

    A pulse's coefficient is at most 1/(π|h|), so the search ends where all of them in phase
    could not pass the highest level yet found.
    """
    if not timing.switched.any():
        return Sideband(None, None)
    best, harmonic, most_gain = 0.0, None, array.line.most_gain
    for first in range(1, LAST_HARMONIC, _BLOCK):
        block = np.arange(first, first + _BLOCK)
        orders = np.c_[block, -block].ravel()
        weights = array.weights(timing, orders)
        could_win = np.abs(weights).sum(axis=1) ** 2 * most_gain > best
        if could_win.any():
            heights = array.line.peaks(weights[could_win])[1]
            if heights.max() > best:
                first_of_equals = np.argmax(heights > heights.max() * (1 - 1e-6))
                best, harmonic = heights.max(), int(orders[could_win][first_of_equals])
        is_certain = _bound(array, timing, first + _BLOCK) ** 2 * most_gain <= best * _SLACK
        if is_certain:
            break
    level_db = float(power_db(best / array.carrier_peak(timing))) if best else None
    return Sideband(level_db, harmonic, bool(is_certain))


def power(array: Array, timing: Timing) -> Power:
    """Return the radiated powers, with the total summed exactly over every harmonic.

    The total is P = Σ_mn e^{j(φ_m − φ_n)} ⟨e_m e_n*⟩ mean(U_m U_n).
    """
    pairs = (np.outer(array.feeds, array.feeds.conj()) * array.line.overlaps).real
    total = np.sum(pairs * mean_products(timing, array.switch))
    if array.reflection:
        pieces, added = _reflected(array, timing)
        direct = pieces.states * array.feeds
        more = harmonic_powers(array, direct + added) - harmonic_powers(array, direct)
        total += np.diff(pieces.edges) @ more
    carrier = harmonic_powers(array, array.weights(timing, [0]))[0]
    return Power(float(total), float(carrier), float(pairs.sum()))


def harmonic_powers(array: Array, weights: Complexes) -> Floats:
    """Return the power that each row of ``weights``, shape (rows, elements), radiates."""
    return np.maximum(np.sum((weights @ array.line.overlaps) * weights.conj(), axis=1).real, 0)


def _bound(array: Array, timing: Timing, harmonic: int) -> float:
    """Return a bound on |AF| from this harmonic on. Short pulses and gaps are weak at every h."""
    switch = array.switch
    each = np.minimum(timing.duty, 1 - timing.duty) + abs(switch.rise - switch.fall)
    bound = (1 - switch.leak) * np.minimum(each, 1 / (np.pi * harmonic))[timing.switched].sum()
    if array.reflection:  # each step of a waveform adds its size over 2πh at most
        added = _reflected(array, timing)[1]
        bound += np.abs(added - np.roll(added, 1, axis=0)).sum() / (2 * np.pi * harmonic)
    return bound
