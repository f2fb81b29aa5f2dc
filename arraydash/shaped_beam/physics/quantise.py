"""Excitations on the steps of real phase shifters and attenuators."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.codes import descend
from arraydash.arrays.steps import Steps
from arraydash.progress import Progress, Step, silent

from .roots import normalised
from .sampled import SampledMask

SAMPLES_PER_LOBE = 12
_FINALISTS = 8


def quantise(
    candidates: Complexes, steps: Steps, mask: SampledMask, progress: Progress = silent
) -> list[tuple[int, Complexes]]:
    """Return quantised weights near the candidates, best first, each with its candidate's row.

    ``candidates`` has shape (candidates, elements).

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
    by_element = np.ascontiguousarray(mask.fields.reshape(-1, weights.size).T)

    def excess_db(fields: Complexes) -> Floats:
        return mask.excess_db(fields.reshape(*fields.shape[:-1], *mask.fields.shape[:2]))

    return descend(weights, steps.neighbours, by_element, excess_db)
