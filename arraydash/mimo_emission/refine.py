"""The refined method: gradient descent on the phases, with the nulls in the PCFM waveform."""

from functools import partial

import numpy as np

from ..arrays import Complexes, Floats
from ..progress import Progress, Step, part, silent
from . import pcfm
from .beamforming import Beamformer
from .beamlets import Beamlets
from .geometry import Geometry
from .lbfgs import descend
from .objective import Objective, PcfmNulls
from .projections import Run, accelerated

_STAGES = ((1, 0, 140), (10, 1e-4, 140), (100, 1e-3, 130), (1000, 0.03, 130), (10_000, 1, 100))
"""The nulls' weight μ, the steps' weight ν, and the evaluations.

Raised slowly, μ leaves the beams their shape. While ν is small a step can slip past π and be
wrapped before the next stage, which frees the phases: J falls by an eighth and FRP by a third.
"""
EVALUATIONS = sum(count for *_, count in _STAGES)
_PROJECTIONS = 200
_PROJECTIONS_SHARE = 0.12


def refine(
    start: Complexes,
    geometry: Geometry,
    former: Beamformer,
    beamlets: Beamlets,
    nulls: PcfmNulls | None,
    *,
    evaluations: int = EVALUATIONS,
    progress: Progress = silent,
) -> Run:
    """Shape the beams by projections, then descend with ever more weight on the nulls."""
    effort = evaluations / EVALUATIONS
    shaping = part(progress, 0, _PROJECTIONS_SHARE)
    rough = accelerated(start, former, beamlets, round(_PROJECTIONS * effort), shaping)
    objective = Objective(geometry, former, beamlets, nulls)
    phases, costs, spent = rough.phases, rough.costs.tolist(), 0
    energies: list[float] = []
    descending = part(progress, _PROJECTIONS_SHARE, 1)
    for number, (null_weight, step_weight, count) in enumerate(_STAGES, 1):
        objective.null_weight, objective.step_weight = null_weight, step_weight
        stage = f"Refining, stage {number} of {len(_STAGES)}"
        points = descend(
            objective, pcfm.unwrapped(phases).astype(np.float32), round(count * effort)
        )
        for done, phases in enumerate(points):
            costs.append(objective.cost_j)
            if nulls:
                energies.append(objective.null_energy)
            current = partial(_run, phases, costs, energies)
            descending(Step((spent + done / effort) / EVALUATIONS, stage, costs, current))
        spent += count
    return _run(phases, costs, energies)


def _run(phases: Floats, costs: list[float], energies: list[float]) -> Run:
    wrapped = np.angle(np.exp(1j * phases.astype(float)))
    return Run(wrapped, np.array(costs), np.array([energies]))
