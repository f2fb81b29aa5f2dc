"""Whether a set of phase errors keeps every listed beam in its place and in its shape."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.progress import Progress, Step, silent

from .radiation import Line, period_samples
from .sidebands import fed

_SAMPLES_AT_ONCE = 300_000
RATIO_SLACK = 1e-4  # the accuracy of the lobes' heights
_TILT_STEP_DEG = 2.0


@dataclass(frozen=True, eq=False)
class Outcome:
    """The effect of several sets of errors, as arrays of shape (harmonics, sets)."""

    shift_deg: Floats
    lobe_ratio: Floats
    strain: Floats
    """The share of the nearer limit that is used, which is 1 at the edge of the tolerance."""

    @property
    def passes(self) -> Bools:
        """Return whether each set of errors passes at every harmonic, shape (sets,)."""
        return self.strain.max(axis=0) <= 1


@dataclass(frozen=True, eq=False)
class Criterion:
    """The beams that phase errors must not spoil, and the limits that they must keep."""

    line: Line
    coefficients: Complexes
    """The Fourier coefficients of each harmonic, as `Array.mixing` gives them."""
    aims_deg: Floats
    """Where each harmonic should peak."""
    max_shift_deg: float
    min_lobe_ratio: float

    def judge(self, errors_deg: Floats, progress: Progress = silent) -> Outcome:
        """Return the outcome for ``errors_deg``, shape (sets, elements).

        A few sets are judged at a time, so that little memory is needed.
        """
        shift, ratio = np.empty((2, len(self.aims_deg), len(errors_deg)))
        for first in range(0, len(errors_deg), self.batch):
            rows = slice(first, first + self.batch)
            phasors = np.exp(1j * np.radians(errors_deg[rows]))
            for index, aim in enumerate(self.aims_deg):
                weights = fed(self.coefficients[index], phasors)
                shift[index, rows] = np.abs(self.line.peaks(weights, aim)[0] - aim)
                ratio[index, rows] = self.line.two_lobes(weights).ratio
            progress(Step(first / len(errors_deg), "Tolerance maps"))
        least = self.min_lobe_ratio * (1 - RATIO_SLACK)
        return Outcome(shift, ratio, np.maximum(shift / self.max_shift_deg, least / ratio))

    @property
    def batch(self) -> int:
        samples = self.line.theta_deg.size + period_samples(self.line.elements)
        return max(_SAMPLES_AT_ONCE // samples, 64)


@dataclass(frozen=True, eq=False)
class Trials:
    """A Monte Carlo run. Each trial is judged by its worst harmonic."""

    yield_frac: float
    shares: Floats
    """The shares of the trials, from 0 to 1, at which the next two arrays are quantiles."""
    shift_deg: Floats
    lobe_ratio: Floats


def run_trials(
    criterion: Criterion,
    errors_deg: Floats,
    sigma_deg: float,
    trials: int,
    seed: int,
    progress: Progress = silent,
) -> Trials:
    """Run trials that add an independent Gaussian phase error to every element.

    ``errors_deg`` holds the known errors, shape (elements,). The first element gets a random error
    too.
    """
    rng = np.random.default_rng(seed)
    shift, ratio = np.empty((2, trials))
    passed = 0
    for first in range(0, trials, criterion.batch):
        rows = slice(first, min(first + criterion.batch, trials))
        drawn = rng.normal(errors_deg, sigma_deg, (rows.stop - first, errors_deg.size))
        outcome = criterion.judge(drawn)
        shift[rows], ratio[rows] = outcome.shift_deg.max(axis=0), outcome.lobe_ratio.min(axis=0)
        passed += int(outcome.passes.sum())
        progress(Step(rows.stop / trials, f"Yield {passed / rows.stop:.1%}"))
    shares = np.linspace(0, 1, 401)
    shifts, ratios = np.quantile([shift, ratio], shares, axis=1, method="nearest").T
    return Trials(passed / trials, shares, shifts, ratios)


def tilt_limits(criterion: Criterion) -> tuple[float, float] | None:
    """Return the lowest and highest error of the last element that pass, in degrees.

    The errors grow linearly along the array. For three elements that gives φ₃ with φ₂ = φ₃/2, the
    middle line of the paper's region. The result is None if there is no such range.
    """
    slope = np.linspace(0, 1, criterion.line.elements)
    limits = []
    for sign in (-1, 1):
        tilts = sign * np.arange(0, 360 + _TILT_STEP_DEG, _TILT_STEP_DEG)
        for _ in range(3):
            fails = ~criterion.judge(tilts[:, None] * slope).passes
            if fails[0] or not fails.any():
                return None
            tilts = np.linspace(tilts[fails.argmax() - 1], tilts[fails.argmax()], 17)
        limits.append(float(tilts.mean()))
    return limits[0], limits[1]
