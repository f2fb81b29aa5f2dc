"""Excitations on the steps of real phase shifters and attenuators."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.steps import Steps
from arraydash.progress import Progress, Step, silent

from .roots import normalised
from .sampled import SampledMask

SAMPLES_PER_LOBE = 12
_FINALISTS = 8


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
