"""Invasive weed optimisation (Mehrabian and Lucas, 2006) of the paper's fitness (7).

Seeds scatter in the Chebyshev coefficients of σ, round a first plant from geometrical optics.
From random coefficients of the powers in (6), as the paper has it, the colony stalls.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arraydash.arrays import Floats, Integers
from arraydash.arrays.factor import field_db
from arraydash.progress import Enough, Progress, Step

from .curve import Curve
from .geometric import Limits
from .search import Probe, Search

SAMPLES_PER_LOBE = 3.4
_FIRST_SCATTER_DEG = 2.0
_BATCH = 32


@dataclass(frozen=True)
class Colony:
    """The settings of the optimiser. Each plant is one candidate curve."""

    iterations: int
    first_plants: int
    max_plants: int
    min_seeds: int
    max_seeds: int
    initial_sd_deg: float
    final_sd_deg: float
    modulation_index: float

    def sd_deg(self, iteration: int) -> float:
        """Return the seeds' standard deviation at this iteration, by the paper's eq. 5."""
        remaining = (1 - iteration / self.iterations) ** self.modulation_index
        return remaining * (self.initial_sd_deg - self.final_sd_deg) + self.final_sd_deg

    def seeds(self, costs: Floats) -> Integers:
        """Return each plant's number of seeds, which is linear in its cost."""
        spread = np.ptp(costs)
        fitness = (costs.max() - costs) / spread if spread else np.ones_like(costs)
        return (self.min_seeds + fitness * (self.max_seeds - self.min_seeds)).astype(int)


def grow(
    start: Curve,
    probe: Probe,
    limits: Limits,
    sidelobe_db: float,
    colony: Colony,
    rng: np.random.Generator,
    progress: Progress,
) -> Search:
    """Run the colony, and return its best curve. A seed whose surface would fold is discarded."""
    plants = start.coefficients[None]
    scores = _scores(plants, probe, sidelobe_db)
    history: list[Floats] = []
    costs: list[float] = []
    patterns, step = 1, Step(0, "Growing weeds")
    for iteration in range(colony.iterations + 1):
        counts = colony.seeds(scores[:, 0]) if iteration else colony.first_plants - 1
        sd_deg = colony.sd_deg(iteration) if iteration else _FIRST_SCATTER_DEG
        seeds = rng.normal(np.repeat(plants, counts, axis=0), np.radians(sd_deg))
        seeds = seeds[limits.slack(seeds).min(axis=1) >= 0]
        patterns += len(seeds)
        plants = np.vstack([plants, seeds])
        for first in range(0, len(seeds), _BATCH):
            if first:  # a large colony must not hold up a cancellation
                progress(step)
            scores = np.vstack([scores, _scores(seeds[first : first + _BATCH], probe, sidelobe_db)])
        kept = _survivors(start, plants, scores[:, 0])[: colony.max_plants]
        plants, scores = plants[kept], scores[kept]

        costs.append(scores[0, 0])
        history.append(np.c_[np.full(kept.size, iteration), scores])
        found = partial(_search, Curve(start.frame, plants[0]), tuple(costs), history, patterns)
        step = Step(iteration / colony.iterations, "Growing weeds", tuple(costs), found)
        try:
            progress(replace(step, can_stop=True))
        except Enough:
            return replace(found(), stopped=True)
    return found()


def _scores(plants: Floats, probe: Probe, sidelobe_db: float) -> Floats:
    """Return each plant's cost, ripple and SLL, shape (plants, 3)."""
    gain_db = field_db(probe.cut.fields(plants))
    cost = np.mean(probe.errors_db(gain_db, sidelobe_db) ** 2, axis=1)
    return np.column_stack([cost, *probe.mask.levels(probe.theta_deg, gain_db)])


def _survivors(start: Curve, plants: Floats, costs: Floats) -> Integers:
    """Return the plants' order, best first, without any leaders that fold between the samples."""
    order = np.argsort(costs, kind="stable")
    while order[0] and Curve(start.frame, plants[order[0]]).folds():
        order = order[1:]
    return order


def _search(best: Curve, costs: tuple[float, ...], history: list[Floats], patterns: int) -> Search:
    return Search(best, costs, np.vstack(history[: len(costs)]), patterns)
