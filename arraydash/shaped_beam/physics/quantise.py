"""Excitations on the steps of real phase shifters and attenuators."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.factor import field_db, steering
from arraydash.progress import Progress, Step, silent

from .mask import Specification
from .measure import Measurement
from .roots import normalised

_OFFSETS = 16
_FINALISTS = 8
_SAMPLES_PER_LOBE = 10
_RIPPLE_WEIGHT = 10  # a tenth of a dB of ripple counts as a dB of side lobe


@dataclass(frozen=True)
class Steps:
    """The hardware's resolution; 0 is continuous."""

    phase_bits: int
    amplitude_step_db: float

    @property
    def phase_step(self) -> float:
        return 2 * np.pi / 2**self.phase_bits

    @property
    def moves(self) -> Complexes:
        """The factors by which one step changes an element."""
        exponents = [1j * self.phase_step] if self.phase_bits else []
        exponents += [self.amplitude_step_db * np.log(10) / 20] if self.amplitude_step_db else []
        return np.exp(np.concatenate([exponents, np.negative(exponents)]).astype(complex))

    def rounded(self, weights: Complexes) -> Complexes:
        """The nearest steps, for weights whose strongest has amplitude 1."""
        amplitude, phase = np.abs(weights), np.angle(weights).astype(float)
        if self.amplitude_step_db:
            steps = np.round(field_db(amplitude) / self.amplitude_step_db)
            amplitude = np.where(amplitude > 0, 10 ** (steps * self.amplitude_step_db / 20), 0)
        if self.phase_bits:
            phase = np.round(phase / self.phase_step) * self.phase_step
        return amplitude * np.exp(1j * phase)


class _Judge:
    """Scores patterns on a coarse grid, by their worst excess over the specification."""

    def __init__(self, spec: Specification, ideal: Measurement, elements: int) -> None:
        step = 2 * np.pi / (elements * _SAMPLES_PER_LOBE)
        shaped = ideal.shaped_deg[_thinned(spec.psi(ideal.shaped_deg), step)]
        sides = [
            np.flatnonzero(ideal.outside & s)
            for s in (ideal.theta_deg < spec.start_deg, ideal.theta_deg > spec.stop_deg)
        ]
        lobes = np.concatenate(
            [side[_thinned(spec.psi(ideal.theta_deg[side]), step)] for side in sides]
        )
        theta = np.concatenate([shaped, ideal.theta_deg[lobes]])
        level_db = np.concatenate([spec.contour_db(shaped), ideal.limit_db[lobes]])
        scale = 10 ** ((spec.element_db(theta) - level_db) / 20)
        self.fields = (steering(elements, spec.psi(theta)) * scale).astype(np.complex64)
        self._shaped = shaped.size
        self._ripple_db = spec.ripple_db

    def score(self, fields: Complexes) -> Floats:
        size = np.abs(fields)
        shaped, lobes = size[..., : self._shaped], size[..., self._shaped :]
        high, low = field_db(shaped.max(axis=-1)), field_db(shaped.min(axis=-1))
        lobe_excess = field_db(lobes.max(axis=-1, initial=0)) - (high + low) / 2
        return np.maximum(_RIPPLE_WEIGHT * ((high - low) / 2 - self._ripple_db), lobe_excess)


def quantise(
    candidates: Complexes,
    steps: Steps,
    spec: Specification,
    ideal: Measurement,
    progress: Progress = silent,
) -> tuple[int, Complexes]:
    """The best quantised array near any of the candidates, and which one it came from.

    Each candidate is rounded at 16 common phase offsets within one step. The best eight then
    descend, one step of one element at a time.
    """
    judge = _Judge(spec, ideal, candidates.shape[1])
    offsets = np.arange(_OFFSETS if steps.phase_bits else 1) * steps.phase_step / _OFFSETS
    rounded = steps.rounded(candidates[:, None] * np.exp(1j * offsets)[:, None])
    rounded = rounded.reshape(-1, candidates.shape[1])
    finalists = np.argsort(judge.score(rounded.astype(np.complex64) @ judge.fields))[:_FINALISTS]
    descended = []
    for done, row in enumerate(finalists):
        progress(Step(done / finalists.size, "Quantising"))
        descended.append(_descend(rounded[row], steps.moves, judge))
    best = int(np.argmin([score for score, _ in descended]))
    return int(finalists[best]) // offsets.size, normalised(descended[best][1])


def _descend(weights: Complexes, moves: Complexes, judge: _Judge) -> tuple[float, Complexes]:
    weights = weights.copy()
    score = np.inf
    for _ in range(4 * weights.size):
        fields = weights.astype(np.complex64) @ judge.fields
        score = float(judge.score(fields))
        changes = ((moves[:, None] - 1) * weights).astype(np.complex64)
        scores = judge.score(fields + changes[..., None] * judge.fields)
        if scores.min() > score - 1e-3:
            break
        move, element = np.unravel_index(scores.argmin(), scores.shape)
        weights[element] *= moves[move]
    return score, weights


def _thinned(psi: Floats, step: float) -> Integers:
    """Indices about ``step`` apart, with both ends."""
    _, first = np.unique(psi // step, return_index=True)
    return np.union1d(first, np.arange(psi.size)[-1:])
