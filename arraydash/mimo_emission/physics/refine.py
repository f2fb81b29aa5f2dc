"""The refined method: gradient descent on the phases, with the nulls in the PCFM waveform."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.descent import descend
from arraydash.progress import Enough, Progress, Step, part, silent

from . import pcfm
from .beamforming import beamformer
from .depth import worst_db
from .nulling import TRUNCATION
from .objective import NullEnergy, Objective, PcfmNulls, RecordedNulls, together
from .projections import Run, accelerated
from .scene import Scene

_STAGES = ((1, 140), (10, 140), (100, 130), (1000, 130), (10_000, 100))
"""Each stage's null weight μ and evaluations. A slow rise lets the beams keep their shape."""
_EVALUATIONS = sum(count for _, count in _STAGES)
_PROJECTIONS = 200
_PROJECTIONS_SHARE = 0.12
_STUCK_ENERGY = 1e-5
"""Nulls that converge end well below this share of the energy, and stuck ones well above."""
_MARGIN_DB = 3
"""The stages aim this far below a wanted depth, since each moves the nulls a little."""
_DB_A_DECADE = 12
"""Ten times the weight deepens the nulls by about this much."""
_COARSEST, _COARSEST_DB = 1e-2, -50
"""A truncation of the projector, and the depth that it serves. Weaker constraints would cost the
beams much, and deepen the nulls little."""
_ALIASES_DB = -12
"""A safe bound on the aliases in a null at one sample per chip. They fall by 40 dB a decade."""
_DEEPEST_DB = -70
"""The nulls go about this deep when no depth is required."""
_MOST_RECORDED_SAMPLES = 2_000_000


@dataclass(frozen=True)
class _StepRule:
    """How firmly the phase steps are kept from passing π: the penalty's onset, and ν by stage."""

    name: str
    largest: float
    weights: tuple[float, ...]


_LOOSE = _StepRule("Refining", 3.0, (0, 1, 10, 200, 7500))
"""Steps slip past π and are wrapped between stages. That frees the phases, and lowers J and FRP."""
_FIRM = _StepRule("Refining again with smaller steps", 2.8, (0, 30, 300, 3000, 10_000))
"""This rule suits a small array, where one late slip can leave the nulls in a local minimum."""


def refine(
    start: Complexes,
    scene: Scene,
    *,
    evaluations: int,
    depth_db: float | None = None,
    per_chip: float | None = None,
    progress: Progress = silent,
) -> Run:
    """Shape the beams by projections, then descend with ever more weight on the nulls.

    With ``depth_db`` the weight rises only as far as that needs, and the beams have the rest.
    Without it, or if that fails, the nulls go as deep as they will. ``per_chip`` is a
    generator's samples per chip: the nulls are then also made in those samples, aliases included.
    """
    if per_chip and not _needs_recorded_nulls(scene, per_chip, depth_db):
        per_chip = None
    search = _Search(start, scene, evaluations / _EVALUATIONS, per_chip, progress)
    if search.rough.stopped:
        return search.rough
    runs: list[Run] = []
    if depth_db is not None and scene.regions:
        share = 10 ** (min(depth_db - _COARSEST_DB, 0) / 10)
        sparing = search.nulls(max(_COARSEST * share, TRUNCATION))
        runs.append(search.staged(sparing, _LOOSE, depth_db - _MARGIN_DB))
        if runs[-1].stopped or search.depth_db(runs[-1].phases) <= depth_db:
            return runs[-1]
    nulls = search.nulls(TRUNCATION) if scene.regions else None
    runs.append(search.staged(nulls, _LOOSE))
    if nulls is None:
        return runs[-1]
    if depth_db is None:
        is_stuck = nulls(_variables(runs[-1].phases))[0] >= _STUCK_ENERGY
    else:
        is_stuck = search.depth_db(runs[-1].phases) > depth_db
    if is_stuck and not runs[-1].stopped:
        runs.append(search.staged(nulls, _FIRM))
    best = min(runs, key=lambda run: search.depth_db(run.phases)) if runs[1:] else runs[0]
    return replace(best, stopped=runs[-1].stopped)


def _needs_recorded_nulls(scene: Scene, per_chip: float, depth_db: float | None) -> bool:
    """Return whether aliases could fill the nulls of a recording that is not too long."""
    aliases_db = _ALIASES_DB - 40 * np.log10(per_chip)
    size = scene.geometry.elements * scene.geometry.samples * per_chip
    return aliases_db > (depth_db or _DEEPEST_DB) and size <= _MOST_RECORDED_SAMPLES


class _Search:
    """Descents from one rough design. The first of them fills the progress bar."""

    def __init__(
        self,
        start: Complexes,
        scene: Scene,
        effort: float,
        per_chip: float | None,
        progress: Progress,
    ) -> None:
        self._scene, self._effort, self._per_chip = scene, effort, per_chip
        self._former = beamformer(scene.geometry, scene.beamlets.sines)
        count, shaping = round(_PROJECTIONS * effort), part(progress, 0, _PROJECTIONS_SHARE)
        self.rough = accelerated(start, self._former, scene.beamlets, count, shaping)
        self._progress = part(progress, _PROJECTIONS_SHARE, 1)

    def nulls(self, truncation: float) -> NullEnergy:
        scene = self._scene
        stated = scene.geometry, scene.regions, scene.shaping
        setting_up = part(self._progress, 0, 0)
        sent = PcfmNulls(*stated, element=scene.element, truncation=truncation, progress=setting_up)
        if not self._per_chip:
            return sent
        recorded = RecordedNulls(
            *stated, self._per_chip, element=scene.element, truncation=truncation
        )
        return together(sent, recorded)

    def depth_db(self, phases: Floats) -> float:
        """Return the highest level in any null, in the PCFM waveform or the generator's samples."""
        scene = self._scene
        sent_db = worst_db(pcfm.Signal.continuous(phases, scene.shaping), scene)
        if not self._per_chip:
            return sent_db
        return max(sent_db, worst_db(pcfm.Recording(phases, scene.shaping, self._per_chip), scene))

    def staged(self, nulls: NullEnergy | None, rule: _StepRule, aim_db: float | None = None) -> Run:
        progress, self._progress = self._progress, part(self._progress, 1, 1)
        objective = Objective(self._scene.geometry, self._former, self._scene.beamlets, nulls)
        objective.largest_step = rule.largest
        phases, costs, spent, done = self.rough.phases, self.rough.costs.tolist(), 0, 0
        energies: list[float] = []

        def report(point: Floats) -> None:
            nonlocal phases, done
            phases, done = point, done + 1
            costs.append(objective.cost_j)
            energies.append(objective.null_energy)
            fraction = (spent + min(done / self._effort, count)) / _EVALUATIONS
            current = partial(_run, phases, costs, energies)
            progress(Step(fraction, stage, costs, current, can_stop=True))

        for index, (weight, count) in enumerate(_STAGES):
            needed = np.inf
            if aim_db is not None and index:
                decades = max(self.depth_db(phases) - aim_db, 0) / _DB_A_DECADE
                needed = objective.null_weight * 10**decades
            objective.null_weight, objective.step_weight = min(weight, needed), rule.weights[index]
            stage = f"{rule.name}, stage {index + 1} of {len(_STAGES)}"
            try:
                descend(objective, _variables(phases), round(count * self._effort), report)
            except Enough:
                return replace(_run(phases, costs, energies), stopped=True)
            spent, done = spent + count, 0
        return _run(phases, costs, energies)


def _variables(phases: Floats) -> Floats:
    return pcfm.unwrapped(phases).astype(np.float32)


def _run(phases: Floats, costs: list[float], energies: list[float]) -> Run:
    wrapped = np.angle(np.exp(1j * phases.astype(float)))
    return Run(wrapped, np.array(costs), np.array([energies]))
