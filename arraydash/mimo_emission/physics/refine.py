"""The refined method: gradient descent on the phases, with the nulls in the PCFM waveform."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.lbfgs import descend
from arraydash.progress import Progress, Step, part, silent

from . import pcfm
from .beamforming import Beamformer
from .beamlets import Beamlets
from .geometry import Geometry
from .objective import Objective, PcfmNulls
from .projections import Run, accelerated

_STAGES = ((1, 140), (10, 140), (100, 130), (1000, 130), (10_000, 100))
"""The nulls' weight μ, and its evaluations. Raised slowly, it leaves the beams their shape."""
_EVALUATIONS = sum(count for _, count in _STAGES)
_PROJECTIONS = 200
_PROJECTIONS_SHARE = 0.12
_STUCK_ENERGY = 1e-5
"""Nulls that converge end well below this share of the energy, and stuck ones well above."""


@dataclass(frozen=True)
class _StepRule:
    """How firmly the phase steps are kept from passing π: the penalty's onset, and ν by stage."""

    name: str
    largest: float
    weights: tuple[float, ...]


_LOOSE = _StepRule("Refining", 3.0, (0, 1, 10, 200, 7500))
"""Steps slip past π and are wrapped between stages. That frees the phases, and lowers J and FRP."""
_FIRM = _StepRule("Refining again with smaller steps", 2.8, (0, 30, 300, 3000, 10_000))
"""For a small array, where one late slip can leave the nulls in a local minimum."""


def refine(
    start: Complexes,
    geometry: Geometry,
    former: Beamformer,
    beamlets: Beamlets,
    nulls: PcfmNulls | None,
    *,
    evaluations: int,
    progress: Progress = silent,
) -> Run:
    """Shape the beams by projections, then descend with ever more weight on the nulls."""
    effort = evaluations / _EVALUATIONS
    shaping = part(progress, 0, _PROJECTIONS_SHARE)
    rough = accelerated(start, former, beamlets, round(_PROJECTIONS * effort), shaping)
    objective = Objective(geometry, former, beamlets, nulls)
    run = _staged(objective, rough, _LOOSE, effort, part(progress, _PROJECTIONS_SHARE, 1))
    if nulls is None:
        return run

    def null_energy(run: Run) -> float:
        return nulls(_variables(run.phases))[0]

    if null_energy(run) < _STUCK_ENERGY:
        return run
    again = _staged(objective, rough, _FIRM, effort, part(progress, 1, 1))
    return min(run, again, key=null_energy)


def _staged(
    objective: Objective, rough: Run, rule: _StepRule, effort: float, progress: Progress
) -> Run:
    phases, costs, spent = rough.phases, rough.costs.tolist(), 0
    energies: list[float] = []
    objective.largest_step = rule.largest
    for index, (weight, count) in enumerate(_STAGES):
        objective.null_weight, objective.step_weight = weight, rule.weights[index]
        stage = f"{rule.name}, stage {index + 1} of {len(_STAGES)}"
        points = descend(objective, _variables(phases), round(count * effort))
        for done, phases in enumerate(points):
            costs.append(objective.cost_j)
            energies.append(objective.null_energy)
            current = partial(_run, phases, costs, energies)
            progress(Step((spent + done / effort) / _EVALUATIONS, stage, costs, current))
        spent += count
    return _run(phases, costs, energies)


def _variables(phases: Floats) -> Floats:
    return pcfm.unwrapped(phases).astype(np.float32)


def _run(phases: Floats, costs: list[float], energies: list[float]) -> Run:
    wrapped = np.angle(np.exp(1j * phases.astype(float)))
    return Run(wrapped, np.array(costs), np.array([energies]))
