"""Monte Carlo trials of a pattern with random errors and failed elements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Progress, Step, silent

from .measure import Measurement
from .panel import Channel


@dataclass(frozen=True)
class Errors:
    """The rms of each element's random errors, its chance of failure, and the trials to run."""

    amplitude_sigma_db: float
    phase_sigma_deg: float
    failure_frac: float
    trials: int
    seed: int

    def builds(self, weights: Complexes) -> Iterator[Complexes]:
        """Yield the weights as each trial's hardware sets them. At least one element works."""
        rng = np.random.default_rng(self.seed)
        for _ in range(self.trials):
            gains = random_gains(
                rng,
                weights.shape,
                amplitude_sigma_db=self.amplitude_sigma_db,
                phase_sigma_deg=self.phase_sigma_deg,
            )
            draws = np.where(weights != 0, rng.random(weights.size), 0)
            yield np.where(draws >= min(self.failure_frac, draws.max()), weights * gains, 0)


@dataclass(frozen=True)
class Trials:
    """Monte Carlo results, each of shape (trials,)."""

    directivity_dbi: Floats
    """The directivity at the nominal peak, or the lowest over a footprint."""
    sidelobe_db: Floats
    """The SLL and the excess over the mask are those at the worst of the judged frequencies."""
    excess_db: Floats
    passes: Bools

    def excess_at_db(self, share: float) -> float:
        """Return the excess over the mask that this share of the trials stays at or under."""
        return float(np.quantile(self.excess_db, share, method="higher"))


def simulate(
    channels: Sequence[Channel],
    weights: Complexes,
    nominal: Measurement,
    errors: Errors,
    progress: Progress = silent,
) -> Trials:
    """Return each trial's figures. A trial passes if it keeps the mask in every channel."""
    rows, centre = [], channels[0].evaluator
    for done, built in enumerate(errors.builds(weights)):
        progress(Step(done / errors.trials, "Random errors", trials_done=done))
        band = [each.measure(built) for each in channels]
        level_db = band[0].lowest.level_db
        if not centre.mask.footprint:
            level_db = float(power_db(centre.beam.power(built, nominal.peak.at)))
        worst = max(each.sidelobe_db for each in band), max(each.excess_db for each in band)
        rows.append((level_db - band[0].isotropic_db, *worst, all(each.passes for each in band)))
    return Trials(*map(np.array, zip(*rows, strict=True)))


def yield_frac(
    channels: Sequence[Channel], weights: Complexes, errors: Errors, progress: Progress = silent
) -> float:
    """Return the share of `simulate`'s trials that pass, without their other figures."""
    passed = 0
    for done, built in enumerate(errors.builds(weights)):
        progress(Step(done / errors.trials, "Random errors of each beam"))
        if all(each.evaluator.passes(built * each.factors) for each in channels):
            passed += 1
    return passed / errors.trials
