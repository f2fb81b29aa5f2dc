"""Stacks built with errors in their gaps, their strips and their dielectrics."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.tolerance import PERCENTILES
from arraydash.progress import Enough, Progress, Step

from . import cascade, nearby
from .coupled import Pulse
from .mask import Specification, Worst
from .nearby import Errors, Nearby
from .stack import Polarisation, Stack, Waves, decibels

CUT_POINTS = 101
_BAND_TRIALS = 1000
_BATCH_POINTS = 20_000


@dataclass(frozen=True)
class Sigmas:
    """The rms of Gaussian errors: of each gap and each plane's strips, and of each dielectric."""

    gap: float = 0.0
    width: float = 0.0
    spacer: float = 0.0
    substrate: float = 0.0

    def __bool__(self) -> bool:
        return any(astuple(self))

    def draw(self, stack: Stack, trials: int, seed: int) -> Floats:
        """Return random errors for `Errors.of`, with a row for each trial.

        Each kind of error keeps its draws when another kind is switched on.
        """
        rng, counts = np.random.default_rng(seed), (len(stack.gaps), len(stack.planes), 1, 1)
        kinds = zip(astuple(self), counts, strict=True)
        return np.hstack([sigma * rng.standard_normal((trials, n)) for sigma, n in kinds])


@dataclass(frozen=True)
class ToleranceSpec:
    """The errors with which a stack will be built, their trials, and the wanted yield."""

    sigmas: Sigmas
    trials: int
    seed: int
    wanted_frac: float | None

    def draw(self, stack: Stack) -> Floats:
        """Return the errors of all trials, as `Sigmas.draw` does."""
        return self.sigmas.draw(stack, self.trials, self.seed)


@dataclass(frozen=True)
class Tolerance:
    """The Monte Carlo results: each trial's worst figures, the yield and a percentile cut."""

    pass_loss_db: Floats
    """The worst insertion loss of each trial that was run, shape (trials,)."""
    rejection_db: Floats
    passed: float
    """The share of the trials that meet the specification."""
    theta_deg: Floats
    percentiles_db: Floats
    """The cut at azimuth 0 and f₀ over the first 1000 trials, shape (percentiles, angles)."""


@dataclass(frozen=True)
class ToleranceAnalysis:
    """A judge of a stack's builds, on sparse waves and where the exact stack is worst."""

    stack: Stack
    spec: Specification
    worst: Worst
    polarisation: Polarisation = "parallel"

    @property
    def is_quick(self) -> bool:
        """Whether the fast model serves.

        Otherwise each build needs a coupled solution of its own.
        """
        return nearby.serves(self.stack, 1 + self.spec.half_band)

    def samples(self) -> tuple[Waves, Waves]:
        """Return the waves to pass and the waves to stop, on which each build is judged."""
        passing, stopped = self.spec.samples(self.stack.is_mirrored)
        return passing + self.worst.passing, stopped + self.worst.stopped

    def margins_db(self, rows: Floats, pulse: Pulse = lambda count: None) -> Floats:
        """Return the margin 10 log m of the build in each row of errors. It passes from 0 up."""
        passing, stopped = self.samples()
        levels = np.vstack(list(self._levels(rows, passing + stopped, pulse)))
        margins = self.spec.margins(*np.split(levels, [len(passing)], axis=1))
        return np.hstack(margins).min(axis=1) * 10 / np.log(10)

    def simulate(self, rows: Floats, progress: Progress) -> Tolerance:
        """Run a trial for each row of errors, or as many as fit before the user stops them."""
        spec, (passing, stopped) = self.spec, self.samples()
        theta = np.linspace(0, min(2 * spec.stop_deg, spec.end_deg), CUT_POINTS)
        waves, edges = passing + stopped + Waves.at(1, theta), [len(passing), -theta.size]
        loss, rejection, cuts = list[float](), list[float](), list[Floats]()
        solved = 0.0

        def pulse(count: int) -> None:
            nonlocal solved
            solved += 0 if self.is_quick else count / len(waves)
            done, stage = max(len(loss), solved), f"Trials: {len(loss)} of {len(rows)}"
            can_stop = 0 < len(loss) < len(rows)
            progress(Step(done / len(rows), stage, can_stop=can_stop, trials_done=done))

        try:
            for levels in self._levels(rows, waves, pulse):
                in_cone, beyond, cut = np.split(levels, edges, axis=1)
                loss += (-in_cone.min(axis=1)).tolist()
                rejection += (-beyond.max(axis=1)).tolist()
                cuts += list(cut[: _BAND_TRIALS - len(cuts)].copy())
        except Enough:
            pass
        good = (np.array(loss) <= spec.ripple_db) & (np.array(rejection) >= spec.rejection_db)
        bands = np.percentile(cuts, PERCENTILES, axis=0)
        return Tolerance(np.array(loss), np.array(rejection), float(good.mean()), theta, bands)

    def _levels(self, rows: Floats, waves: Waves, pulse: Pulse) -> Iterator[Floats]:
        """Yield the transmission in dB for a batch of trials at a time, shape (trials, waves)."""
        if not self.is_quick:
            for stack in Errors.of(rows).possible(self.stack).built(self.stack):
                found = cascade.scatter(stack, waves, self.polarisation, pulse=pulse)
                yield decibels(found.transmission)[None]
                pulse(0)
            return
        around = Nearby(self.stack, waves, self.polarisation, pulse)
        size = _BATCH_POINTS // len(waves) + 1
        for start in range(0, len(rows), size):
            yield around.levels(Errors.of(rows[start : start + size]).possible(self.stack))
            pulse(0)
