"""Excitations on the steps of real phase shifters and attenuators."""

from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.factor import field_db
from arraydash.progress import Progress, Step, silent

from .roots import normalised
from .sampled import SampledMask

SAMPLES_PER_LOBE = 12
_OFFSETS = 16
_FINALISTS = 8


@dataclass(frozen=True)
class Steps:
    """The hardware's resolution; 0 is continuous."""

    phase_bits: int
    amplitude_step_db: float
    range_db: float = np.inf
    """How far the attenuators reach."""

    @property
    def phase_step(self) -> float:
        return 2 * np.pi / 2**self.phase_bits

    @property
    def moves(self) -> Complexes:
        """The factors by which one step changes an element."""
        exponents = [1j * self.phase_step] if self.phase_bits else []
        exponents += [self.amplitude_step_db * np.log(10) / 20] if self.amplitude_step_db else []
        return np.exp(np.concatenate([exponents, np.negative(exponents)]).astype(complex))

    @property
    def weakest(self) -> float:
        """The least amplitude on offer."""
        step = self.amplitude_step_db
        return 10 ** (
            -(step * np.floor(self.range_db / step + 1e-9) if step else self.range_db) / 20
        )

    def rounded(self, weights: Complexes) -> Complexes:
        """The nearest steps, for weights whose strongest has amplitude 1."""
        amplitude, phase = np.abs(weights), np.angle(weights).astype(float)
        if self.amplitude_step_db:
            steps = np.round(field_db(amplitude) / self.amplitude_step_db)
            stepped = np.maximum(10 ** (steps * self.amplitude_step_db / 20), self.weakest)
            amplitude = np.where(amplitude > 0, stepped, 0)
        if self.phase_bits:
            phase = np.round(phase / self.phase_step) * self.phase_step
        return amplitude * np.exp(1j * phase)

    def at_offsets(self, weights: Complexes) -> Complexes:
        """Rounded at several common phases within one step: (..., offsets, elements)."""
        offsets = np.arange(_OFFSETS if self.phase_bits else 1) * self.phase_step / _OFFSETS
        return self.rounded(weights[..., None, :] * np.exp(1j * offsets)[:, None])


def quantise(
    candidates: Complexes, steps: Steps, mask: SampledMask, progress: Progress = silent
) -> list[tuple[int, Complexes]]:
    """Quantised arrays near the candidates, the best first, and which one each came from.

    Each candidate is rounded at 16 common phase offsets within one step. The best eight then
    descend, one step of one element at a time.
    """
    mask = replace(mask, fields=mask.fields.astype(np.complex64))
    rounded = steps.at_offsets(candidates)
    offsets, rounded = rounded.shape[1], rounded.reshape(-1, candidates.shape[1])
    finalists = np.argsort(mask.excess_db(mask.radiated(rounded.astype(np.complex64))))[:_FINALISTS]
    descended = []
    for done, row in enumerate(finalists):
        progress(Step(done / finalists.size, "Quantising"))
        descended.append((*_descend(rounded[row], steps, mask), int(row) // offsets))
    descended.sort(key=lambda each: each[0])
    return [(row, normalised(weights)) for _, weights, row in descended]


def _descend(weights: Complexes, steps: Steps, mask: SampledMask) -> tuple[float, Complexes]:
    weights, moves = weights.copy(), steps.moves
    by_element = np.ascontiguousarray(mask.fields.transpose(2, 0, 1))
    score = np.inf
    for _ in range(4 * weights.size):
        radiated = mask.radiated(weights.astype(np.complex64))
        score = float(mask.excess_db(radiated))
        changes = ((moves[:, None] - 1) * weights).astype(np.complex64)
        scores = mask.excess_db(radiated + changes[..., None, None] * by_element)
        if steps.weakest:
            amplitude = np.abs(moves[:, None] * weights)
            scores[(amplitude > 1 + 1e-9) | (amplitude < steps.weakest - 1e-9)] = np.inf
        if scores.min() > score - 1e-3:
            break
        move, element = np.unravel_index(scores.argmin(), scores.shape)
        weights[element] *= moves[move]
    return score, weights
