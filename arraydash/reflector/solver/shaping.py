"""The shaping of a reflector by the design's method."""

from dataclasses import replace
from functools import partial

import numpy as np

from arraydash.progress import Progress, Step, part

from ..inputs import specify
from ..inputs.design import Design
from ..inputs.sheets import UnbuildableError, buildable, geometric, given, to_height
from ..physics import minimax, weeds
from ..physics.curve import Curve
from ..physics.geometric import Limits, first_guess
from ..physics.measure import measured
from ..physics.model import Model
from ..physics.search import Probe, Search

_TERMS = {"iwo": 6, "minimax": 24}
_MORE_TERMS = 36
_NEAR_MISS_DB = 0.6
"""A miss below this is tried again with more terms."""


def shape(design: Design, progress: Progress) -> Search:
    """Return the curve that the design's method gives. The method must not be "surface"."""
    if design.method == "given":
        return Search(given(design))
    branches = ("rising", "falling") if design.branch == "either" else (design.branch,)
    found, refusals = [], []
    for index, branch in enumerate(branches):
        share = part(progress, index / len(branches), (index + 1) / len(branches))
        try:
            found.append(_on_branch(design, branch == "rising", share))
        except UnbuildableError as refusal:
            refusals.append(refusal)
        if found and found[-1].stopped:
            break
    if not found:
        raise refusals[0]
    best = found[0] if len(found) == 1 else min(found, key=partial(_excess_db, design))
    return replace(best, stopped=found[-1].stopped)


def _on_branch(design: Design, rising: bool, progress: Progress) -> Search:
    exact = geometric(design, rising)
    if design.method == "go":
        return Search(buildable(design, exact))
    terms = design.terms or _TERMS[design.method]
    guess = first_guess(exact, terms, Limits(exact.frame, terms, design.max_ray_slope))
    start = buildable(design, to_height(design, guess))
    found = (_weeds if design.method == "iwo" else _minimax)(design, start, progress)
    return replace(found, curve=buildable(design, to_height(design, found.curve)))


def _weeds(design: Design, start: Curve, progress: Progress) -> Search:
    model, mask = specify.search_model(design, design.frequency_ghz), specify.mask(design)
    probe = Probe(start, model, mask, weeds.SAMPLES_PER_LOBE)
    limits = Limits(start.frame, start.coefficients.size, design.max_ray_slope)
    colony = weeds.Colony(**{key: getattr(design, key) for key in weeds.Colony.__match_args__})
    rng = np.random.default_rng(design.seed)
    return weeds.grow(start, probe, limits, design.sidelobe_goal_db, colony, rng, progress)


def _minimax(design: Design, start: Curve, progress: Progress) -> Search:
    """Shape for a point source, which is quick and finds a better basin, and then for the real
    feed.

    Optima are local, so a miss is tried again from the start, and a near miss with more terms.
    """
    real = {f: specify.search_model(design, f) for f in specify.shaped_for_ghz(design)}
    ideal = {f: Model(model.feed.as_point()) for f, model in real.items()}
    history = _History(design, progress)
    found = history.run(start, ideal, 0.6 if real == ideal else 0.25)
    if real != ideal and not found.stopped:
        found = history.run(found.curve, real, 0.6)
        if found.costs[-1] > 0 and not found.stopped:
            found = _better(found, history.run(start, real, 0.8))
    if 0 < found.costs[-1] < _NEAR_MISS_DB and not (found.stopped or design.terms):
        padded = np.pad(found.curve.coefficients, (0, _MORE_TERMS - start.coefficients.size))
        found = _better(found, history.run(Curve(start.frame, padded), real, 1))
    return replace(found, costs=history.costs, patterns=history.patterns)


class _History:
    """Several runs of minimax, reported as one."""

    def __init__(self, design: Design, progress: Progress) -> None:
        self._design, self._progress, self._done = design, progress, 0.0
        self.costs: tuple[float, ...] = ()
        self.patterns = 0

    def run(self, start: Curve, models: dict[float, Model], until: float) -> Search:
        design, terms = self._design, start.coefficients.size
        probes = [
            Probe(start, model, specify.mask(design, frequency), minimax.SAMPLES_PER_LOBE)
            for frequency, model in models.items()
        ]
        limits = Limits(start.frame, terms, design.max_ray_slope, design.height_mm)
        share = part(self._report, self._done, until)
        goals, steps = specify.goals(design), design.minimax_steps
        found = minimax.minimise(start, probes, limits, goals, steps, share)
        self.costs, self.patterns = self.costs + found.costs, self.patterns + found.patterns
        self._done = until
        return found

    def _report(self, step: Step) -> None:
        costs, best = (*self.costs, *step.costs), step.pattern
        pattern = (lambda: replace(best(), costs=costs)) if best else None
        self._progress(replace(step, costs=costs, pattern=pattern))


def _better(first: Search, second: Search) -> Search:
    best = min(first, second, key=lambda search: search.costs[-1])
    return replace(best, stopped=second.stopped)


def _excess_db(design: Design, found: Search) -> float:
    scene = specify.scene(design)
    if design.method == "minimax":
        scene = replace(scene, model=partial(specify.search_model, design))
    cuts = (measured(scene, found.curve, f)[1] for f in specify.shaped_for_ghz(design))
    return max(specify.goals(design).excess_db(cut.ripple_db, cut.sidelobe_db) for cut in cuts)
