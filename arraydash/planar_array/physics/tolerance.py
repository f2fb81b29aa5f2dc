"""What random errors and failures do to a pattern."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Progress, Step, silent

from .measure import Measurement, PatternEvaluator


@dataclass(frozen=True)
class Errors:
    amplitude_sigma_db: float
    phase_sigma_deg: float
    failure_frac: float
    trials: int
    seed: int

    def builds(self, weights: Complexes) -> Iterator[Complexes]:
        """The weights as each trial's hardware sets them. At least one element works."""
        rng = np.random.default_rng(self.seed)
        for _ in range(self.trials):
            gains = random_gains(
                rng,
                weights.shape,
                amplitude_sigma_db=self.amplitude_sigma_db,
                phase_sigma_deg=self.phase_sigma_deg,
            )
            luck = rng.random(weights.size) * (weights != 0)
            yield weights * gains * (luck >= min(self.failure_frac, luck.max()))


@dataclass(frozen=True)
class Trials:
    """An entry for each."""

    directivity_dbi: Floats
    """At the nominal peak, or the least over a footprint."""
    sidelobe_db: Floats
    passes: Bools


def simulate(
    evaluator: PatternEvaluator,
    weights: Complexes,
    nominal: Measurement,
    errors: Errors,
    progress: Progress = silent,
) -> Trials:
    rows = []
    for done, built in enumerate(errors.builds(weights)):
        progress(Step(done / errors.trials, "Random errors", trials_done=done))
        found = evaluator.measure(built)
        level_db = found.lowest.level_db
        if not evaluator.mask.footprint:
            level_db = float(power_db(evaluator.beam.power(built, nominal.peak.at)))
        rows.append((level_db - found.isotropic_db, found.sidelobe_db, found.passes))
    return Trials(*map(np.array, zip(*rows, strict=True)))


def reaches_yield(
    evaluator: PatternEvaluator,
    weights: Complexes,
    errors: Errors,
    wanted_frac: float,
    progress: Progress,
) -> bool:
    """Gives up at the first miss too many."""
    misses = 0
    for built in errors.builds(weights):
        progress(Step(1, "Looking for a remedy"))
        misses += not evaluator.measure(built).passes
        if (errors.trials - misses) / errors.trials < wanted_frac:
            return False
    return True
