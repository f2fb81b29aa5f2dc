"""The search for the curve whose worst miss of the goals, over a band, is least.

A few least-squares steps on the paper's (7) find the basin. Sequential quadratic programming
then minimises z, subject at each frequency to

    |G − csc² − level| ≤ (ripple goal + z)/2   in the sector, with a free level,
    G − peak ≤ side-lobe goal + 3z             in the side lobes.

The second is posed in amplitude, which stays smooth through the nulls.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from arraydash.arrays import Floats, Integers
from arraydash.arrays.factor import field_db
from arraydash.progress import Enough, Progress, Step

from .curve import Curve
from .geometric import Limits
from .mask import Goals
from .search import Probe, Search

SAMPLES_PER_LOBE = 7.0
_LEAST_SQUARES_STEPS = 20
_PATIENCE = 12
_LEAST_GAIN_DB = 0.003
_LIMIT_WEIGHT = 10.0
_USUAL_SAMPLES = 50
_MOST_CONSTRAINTS = 4000
_DB_PER_NEPER = 20 / np.log(10)


def minimise(
    start: Curve,
    probes: Sequence[Probe],
    limits: Limits,
    goals: Goals,
    steps: int,
    progress: Progress,
) -> Search:
    """Return the best unfolded curve that the search meets in at most ``steps`` steps.

    There is one probe for each frequency. The optimum is a local one.
    """
    band = _Band(start, probes, limits, goals, _LEAST_SQUARES_STEPS + steps, progress)
    try:
        _search(band, goals, steps)
    except Enough:
        return Search(band.best, tuple(band.costs), patterns=band.patterns, stopped=True)
    return Search(band.best, tuple(band.costs), patterns=band.patterns)


def _search(band: "_Band", goals: Goals, steps: int) -> None:
    from scipy.optimize import least_squares

    unknowns = band.best.coefficients / band.scale
    unknowns = least_squares(
        band.residuals, unknowns, band.residual_slopes, max_nfev=_LEAST_SQUARES_STEPS
    ).x
    last_step = len(band.costs) + steps
    # A dip in the sector can spoil the method's Hessian, so it starts afresh while that helps.
    while (done := len(band.costs)) < last_step:
        with suppress(_StalledError):
            _descend(band, unknowns, goals, last_step - done)
        unknowns = band.best.coefficients / band.scale
        if band.costs[done - 1] - band.costs[-1] < _LEAST_GAIN_DB:
            break


class _StalledError(Exception):
    """This ends a descent that has stopped gaining."""


def _descend(band: "_Band", unknowns: Floats, goals: Goals, steps: int) -> None:
    from scipy.optimize import minimize

    first, done = band.with_levels(unknowns), len(band.costs)
    last = np.eye(first.size)[-1]

    def slopes(unknowns: Floats) -> Floats:
        band.record(unknowns)
        recent = band.costs[done:][-_PATIENCE:]
        if len(recent) == _PATIENCE and recent[0] - recent[-1] < _LEAST_GAIN_DB:
            raise _StalledError
        return band.slack_slopes(unknowns)

    found = minimize(
        lambda unknowns: unknowns[-1],
        first,
        jac=lambda unknowns: last,
        method="SLSQP",
        bounds=[(None, None)] * (first.size - 1) + [(-goals.ripple_db, 1000)],
        constraints={"type": "ineq", "fun": band.slack, "jac": slopes},
        options={"maxiter": steps, "ftol": 1e-5},
    )
    band.record(found.x)


class _Band:
    """The least-squares and the minimax problem, in scaled coefficients.

    The minimax problem's unknowns also hold a level for each frequency, and z.
    """

    def __init__(
        self,
        start: Curve,
        probes: Sequence[Probe],
        limits: Limits,
        goals: Goals,
        steps: int,
        progress: Progress,
    ) -> None:
        self._probes, self._limits, self._goals = probes, limits, goals
        self._steps, self._progress = steps, progress
        self._terms = start.coefficients.size
        # The surface is the integral of θ, so a high term moves it little.
        self.scale = np.radians(np.sqrt(1 + np.arange(self._terms)))
        self.best, self._least = start, np.inf
        self.costs: list[float] = []
        self.patterns = 0
        self._evaluated: Floats = np.empty(0)
        samples = sum(2 * probe.sector.size + probe.sidelobes.size for probe in probes)
        self._run = -(-samples // _MOST_CONSTRAINTS)

    def record(self, unknowns: Floats) -> None:
        """Keep this curve if it is the best yet and can be built, and report the step."""
        coefficients = self._evaluate(unknowns)
        excess, curve = self._excess_db(), Curve(self.best.frame, coefficients)
        is_better = excess < self._least and (not self.costs or self._limits.admits(coefficients))
        if is_better and not (curve.folds() or curve.grazes()):
            self.best, self._least = curve, excess
        self.costs.append(self._least)
        fraction, costs = min(len(self.costs) / self._steps, 1), tuple(self.costs)
        found = partial(Search, self.best, costs)
        self._progress(Step(fraction, "Minimax", costs, found, can_stop=True))

    def residuals(self, unknowns: Floats) -> Floats:
        coefficients = self._evaluate(unknowns)
        errors = [
            probe.errors_db(gain, self._goals.sidelobe_db) / _weight(probe)
            for probe, gain in zip(self._probes, self._gains_db, strict=True)
        ]
        beyond = _LIMIT_WEIGHT * np.minimum(self._limits.slack(coefficients), 0)
        return np.concatenate([*errors, beyond])

    def residual_slopes(self, unknowns: Floats) -> Floats:
        self.record(unknowns)
        parts = []
        for index, (probe, gain) in enumerate(zip(self._probes, self._gains_db, strict=True)):
            over = gain[probe.sidelobes] > gain.max() + self._goals.sidelobe_db
            shaped, lobes = self._slopes_db(index, probe.sector, probe.sidelobes[over])
            excess = np.zeros((over.size, self._terms))
            excess[over] = lobes
            weight = _weight(probe)
            parts += [(shaped - shaped.mean(axis=0)) / weight, excess / weight]
        beyond = self._limits.slack(self._evaluated) < 0
        return np.vstack(
            [
                *parts,
                _LIMIT_WEIGHT * beyond[:, None] * self._limits.slopes(self._evaluated) * self.scale,
            ]
        )

    def with_levels(self, unknowns: Floats) -> Floats:
        """Return the minimax problem's unknowns, at a point that meets its constraints."""
        self._evaluate(unknowns)
        shaped = map(self._shaped_db, range(len(self._probes)))
        return np.r_[unknowns, [(s.max() + s.min()) / 2 for s in shaped], self._excess_db()]

    def slack(self, unknowns: Floats) -> Floats:
        coefficients = self._evaluate(unknowns)
        *levels, z = unknowns[self._terms :]
        half, parts = (self._goals.ripple_db + z) / 2, []
        for index, level in enumerate(levels):
            error, lobes = self._shaped_db(index) - level, self._lobes(index)
            parts += [
                half - error[self._worst(error)],
                half + error[self._worst(-error)],
                self._allowed(z) - lobes[self._worst(lobes)],
            ]
        return np.concatenate([*parts, self._limits.slack(coefficients)])

    def slack_slopes(self, unknowns: Floats) -> Floats:
        self._evaluate(unknowns)
        unit, parts = np.eye(len(self._probes) + 1), []
        allowed_slope = self._allowed(unknowns[-1]) * self._goals.exchange / _DB_PER_NEPER
        for index, probe in enumerate(self._probes):
            error, lobes = self._shaped_db(index), self._lobes(index)
            high, low, loud = self._worst(error), self._worst(-error), self._worst(lobes)
            needed, places = np.unique(np.r_[high, low], return_inverse=True)
            shaped, relative = self._slopes_db(index, probe.sector[needed], probe.sidelobes[loud])
            parts += [
                _beside(-shaped[places[: high.size]], unit[-1] / 2 + unit[index]),
                _beside(shaped[places[high.size :]], unit[-1] / 2 - unit[index]),
                _beside(-relative * lobes[loud, None] / _DB_PER_NEPER, unit[-1] * allowed_slope),
            ]
        return np.vstack(
            [*parts, _beside(self._limits.slopes(self._evaluated) * self.scale, 0 * unit[-1])]
        )

    def _evaluate(self, unknowns: Floats) -> Floats:
        """Compute the cuts, unless they are those of the last call; return the coefficients."""
        coefficients = np.clip(np.nan_to_num(unknowns[: self._terms]) * self.scale, -10, 10)
        if not np.array_equal(coefficients, self._evaluated):
            self._fields = [probe.cut.fields(coefficients[None])[0] for probe in self._probes]
            self._gains_db = [field_db(field) for field in self._fields]
            self._evaluated = coefficients
            self.patterns += len(self._probes)
        return coefficients

    def _excess_db(self) -> float:
        return max(
            self._goals.excess_db(*map(float, probe.mask.levels(probe.theta_deg, gain)))
            for probe, gain in zip(self._probes, self._gains_db, strict=True)
        )

    def _shaped_db(self, index: int) -> Floats:
        probe = self._probes[index]
        return self._gains_db[index][probe.sector] - probe.cosecant_db

    def _lobes(self, index: int) -> Floats:
        """Return the side lobes' amplitudes, in the unit of `_allowed`."""
        gain = self._gains_db[index]
        return self._amplitude(gain[self._probes[index].sidelobes] - gain.max())

    def _allowed(self, z: float) -> Floats:
        return self._amplitude(np.array(self._goals.sidelobe_db + self._goals.exchange * z))

    def _amplitude(self, level_db: Floats) -> Floats:
        """Return an amplitude so scaled that, near the goal, one unit weighs as 1 dB of ripple."""
        return (
            10 ** ((level_db - self._goals.sidelobe_db) / 20) * _DB_PER_NEPER / self._goals.exchange
        )

    def _slopes_db(self, index: int, sector: Integers, lobes: Integers) -> tuple[Floats, Floats]:
        """Return the derivatives of the gain at ``sector``, and of the gain less the peak at
        ``lobes``.
        """
        chosen = np.r_[sector, lobes, self._gains_db[index].argmax()]
        jacobian = self._probes[index].cut.jacobian(self._evaluated, chosen) * self.scale
        field = self._fields[index][chosen, None]
        slopes = _DB_PER_NEPER * (jacobian * field.conj()).real / (np.abs(field) ** 2 + 1e-30)
        return slopes[: sector.size], slopes[sector.size : -1] - slopes[-1]

    def _worst(self, values: Floats) -> Integers:
        """Return the largest of each run of samples, since there may be too many to
        constrain each.
        """
        runs = np.r_[values, np.full(-values.size % self._run, -np.inf)].reshape(-1, self._run)
        return runs.argmax(axis=1) + self._run * np.arange(len(runs))


def _weight(probe: Probe) -> float:
    """Return the divisor of a frequency's residuals, so that more samples do not count for more."""
    return np.sqrt(probe.sector.size / _USUAL_SAMPLES)


def _beside(slopes: Floats, others: Floats) -> Floats:
    return np.hstack([slopes, np.broadcast_to(others, (len(slopes), others.size))])
