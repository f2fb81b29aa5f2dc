"""Complex values known at a few frequencies, and found at any other."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Sweep:
    """A cubic spline over frequency. Beyond its ends the last value is held."""

    freq_ratios: Floats
    """The frequencies over the design's, in rising order."""
    values: Complexes
    """The values, whose first axis is the frequencies."""
    delay_rad: Floats
    """The phase that all values share at each frequency, which is interpolated as an angle."""

    @classmethod
    def of(cls, freq_ratios: ArrayLike, values: Complexes) -> Self:
        """Make a sweep from ``values``, whose first axis is the frequencies.

        A feed line turns all values by the same phase. That phase is interpolated as an angle,
        because the chord of its arc would lose level.
        """
        flat = values.reshape(len(values), -1)
        turns = np.angle(np.sum(flat[1:] * flat[:-1].conj(), axis=1))
        return cls(np.asarray(freq_ratios, float), values, np.r_[0, turns.cumsum()])

    def at(self, freq_ratio: ArrayLike) -> Complexes:
        """Return the interpolated values, in the shape of ``freq_ratio`` and then of one value."""
        shape = (*np.shape(freq_ratio), *self.values.shape[1:])
        if self.freq_ratios.size == 1:
            return np.broadcast_to(self.values[0], shape)
        shares = self._shares(np.clip(freq_ratio, self.freq_ratios[0], self.freq_ratios[-1]))
        turn = np.exp(1j * np.subtract.outer(shares @ self.delay_rad, self.delay_rad))
        return np.tensordot(shares * turn, self.values, 1)

    def held_at(self, freq_ratio: float) -> Self:
        """Return a sweep that has this frequency's value at every frequency."""
        return self.of((1.0,), self.at(freq_ratio)[None])

    @cached_property
    def _shares(self) -> Any:
        """Return the spline that says what each sample adds to the value at a frequency."""
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.freq_ratios, np.eye(self.freq_ratios.size))
