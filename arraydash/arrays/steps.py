"""The steps of real phase shifters and attenuators."""

from dataclasses import dataclass

import numpy as np

from . import Complexes, Floats
from .factor import field_db

_OFFSETS = 16


@dataclass(frozen=True)
class Steps:
    """The resolution of the phase shifters and attenuators. A value of 0 means continuous."""

    phase_bits: int
    amplitude_step_db: float
    range_db: float = np.inf
    """How far the attenuators reach."""
    delay_phase: Floats | float = 0.0
    """The phase that each element's time delay gives at the centre frequency, in radians. The
    shifter's steps count from it."""

    @property
    def phase_step(self) -> float:
        """Return the phase shifter's step, in radians."""
        return 2 * np.pi / 2**self.phase_bits

    def neighbours(self, weights: Complexes) -> Complexes:
        """Return each weight moved by one step, shape (moves, elements); NaN past the range."""
        exponents = [1j * self.phase_step] if self.phase_bits else []
        exponents += [self.amplitude_step_db * np.log(10) / 20] if self.amplitude_step_db else []
        factors = np.exp(np.concatenate([exponents, np.negative(exponents)]).astype(complex))
        moved = factors[:, None] * weights
        is_on_offer = (np.abs(moved) <= 1 + 1e-9) & (np.abs(moved) >= self.weakest - 1e-9)
        return np.where(is_on_offer, moved, np.nan)

    @property
    def weakest(self) -> float:
        """Return the least linear amplitude that the attenuators can set."""
        step = self.amplitude_step_db
        return 10 ** (
            -(step * np.floor(self.range_db / step + 1e-9) if step else self.range_db) / 20
        )

    def rounded(self, weights: Complexes) -> Complexes:
        """Return the weights on the nearest steps. The strongest must have amplitude 1."""
        amplitude, phase = np.abs(weights), np.angle(weights).astype(float)
        if self.amplitude_step_db:
            steps = np.round(field_db(amplitude) / self.amplitude_step_db)
            stepped = np.maximum(10 ** (steps * self.amplitude_step_db / 20), self.weakest)
            amplitude = np.where(amplitude > 0, stepped, 0)
        if self.phase_bits:
            codes = np.round((phase - self.delay_phase) / self.phase_step)
            phase = self.delay_phase + codes * self.phase_step
        return amplitude * np.exp(1j * phase)

    def at_offsets(self, weights: Complexes) -> Complexes:
        """Return the weights rounded at several common phases, shape (..., offsets, elements)."""
        offsets = np.arange(_OFFSETS if self.phase_bits else 1) * self.phase_step / _OFFSETS
        return self.rounded(weights[..., None, :] * np.exp(1j * offsets)[:, None])
