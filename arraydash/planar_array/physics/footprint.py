"""A flat or isoflux beam over a polygon, by amplitude and phase or by phase alone.

L-BFGS raises the least of P − S − 10 log Σ|I|², less a penalty on the worst excess over the mask.
Dividing by Σ|I|² keeps power out of invisible space. Every maximum is a soft one,
(1/β) ln Σ e^{βP} in dB, sharpened in stages. The problem is not convex, so it has several starts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.descent import descend, soft_max
from arraydash.arrays.probes import power_of

from .mask import RIPPLE_WORTH
from .measure import PatternEvaluator
from .panel import Channel
from .peaks import Zone
from .regions import WithinPolygon
from .samples import Samples
from .search import Found, Search
from .starts import quadratic_phases, windowed_transform

_DB = 10 / np.log(10)
_PENALTY = 6.0  # dB of directivity for a dB of excess
_OVERSHOOT_DB = 1.0  # of the transition band, above the ripple
_SCREENING = ((0.3, 80), (0.8, 100))  # β and evaluations, for every start
_FINAL = ((1.5, 250), (3, 250))  # for the best few
_POLISH = ((5, 300), (8, 300), (12, 300), (20, 250), (30, 150))
_FINALISTS = 2
_REPORT_EVERY = 25


@dataclass(frozen=True)
class _Variables:
    """The real numbers that the search moves, and the weights that they stand for."""

    of: Callable[[Complexes], Floats]
    weights: Callable[[Floats], Complexes]
    gradient: Callable[[Complexes, Complexes], Floats]
    """This maps the weights, and the complex gradient in them, to the gradient in the variables."""


def _phases(amplitudes: Floats) -> _Variables:
    return _Variables(
        np.angle,
        lambda phases: amplitudes * np.exp(1j * phases),
        lambda weights, slope: (slope * weights.conj()).imag,
    )


def _through(matrix: Any, controls: _Variables) -> _Variables:
    """Return the variables of subarrays, whose feed has these orthonormal columns."""
    back = matrix.conj().T.tocsr()
    return _Variables(
        lambda weights: controls.of(back @ weights),
        lambda point: matrix @ controls.weights(point),
        lambda weights, slope: controls.gradient(back @ weights, back @ slope),
    )


def _central_row(evaluator: PatternEvaluator) -> Complexes:
    """Return each port's field towards the middle of the footprint, about its own position."""
    middle = evaluator.mask.aim
    return evaluator.steering_row(middle) * evaluator.antenna.aperture.steering(middle).conj()


def _free(evaluator: PatternEvaluator, working: Floats, matrix: Any) -> _Variables:
    """Return the variables for control of both amplitude and phase.

    Moves that radiate into a deep null are scaled down, or they alone would set the length of every
    step.
    """
    aperture, rows = evaluator.antenna.aperture, [np.zeros((1, working.size), complex)]
    is_coupled = evaluator.antenna.is_coupled
    scale = np.linalg.norm(_central_row(evaluator)) / np.sqrt(working.size) if is_coupled else 1
    for cone, limit_db in evaluator.mask.nulls:
        at = np.r_[cone.rim(0.5 / aperture.width_wl), cone.centre]
        depth = 0.3 * 10 ** ((evaluator.mask.sidelobe_db - limit_db) / 20) / np.sqrt(at.size)
        fields = evaluator.antenna.port_fields(at) if is_coupled else aperture.phases(at)
        rows.append(depth * fields.reshape(-1, working.size) / scale)
    into_nulls = np.concatenate(rows) * working
    if matrix is not None:
        into_nulls, working = into_nulls @ matrix, np.ones(matrix.shape[1])
    _, sizes, ways = np.linalg.svd(into_nulls, full_matrices=False)
    ways, shrink = ways[sizes > 0.3], 1 - 1 / np.hypot(1, sizes[sizes > 0.3])

    def scaled(values: Complexes, less: Floats = shrink) -> Complexes:
        return working * (values - ((less * (ways @ values)).conj() @ ways).conj())

    return _Variables(
        lambda weights: scaled(weights, -shrink / (1 - shrink)).view(float),
        lambda point: scaled(point.view(complex)),
        lambda _, slope: scaled(slope * working).view(float),
    )


class _Levels:
    """The levels at one frequency.

    Its zones are the nulls, the footprint, the side lobes, and the footprint with its skirt.
    """

    def __init__(self, channel: Channel) -> None:
        evaluator, area = channel.evaluator, channel.evaluator.mask.footprint
        assert area
        self.factors, self.area = channel.factors, evaluator.area
        skirt = Zone(evaluator.antenna, WithinPolygon(area.polygon, area.transition), 5)
        zones = [*evaluator.nulls, evaluator.area, evaluator.side, skirt]
        self.samples = Samples(evaluator.antenna, zones, memory=2, kind=np.complex64)

    def of(self, weights: Complexes) -> tuple[Complexes, list[Floats]]:
        """Return the field, and the levels of each zone. Last come the footprint's, negated."""
        field = self.samples.field(weights * self.factors)
        level = np.float32(_DB) * np.log(power_of(field) + np.float32(1e-20))
        zones = [level[part] for part in self.samples.slices]
        return field, [*zones, -zones[-3]]


class _Cost:
    """The cost to minimise: a penalty on the worst excess in the band, less the centre's gain."""

    def __init__(
        self, channels: Sequence[Channel], variables: _Variables, margin_db: float
    ) -> None:
        mask = channels[0].evaluator.mask
        area = mask.footprint
        assert area
        self.variables, self._band = variables, [_Levels(each) for each in channels]
        self._area = len(mask.nulls)
        self._ripple_db = max(area.ripple_db - margin_db / RIPPLE_WORTH, area.ripple_db / 2)
        lobes = [*(limit for _, limit in mask.nulls), 0, mask.sidelobe_db]
        self._limits = np.r_[np.array(lobes) - margin_db, area.ripple_db + _OVERSHOOT_DB]
        self._sharpness = np.ones(self._limits.size + 1)
        self._sharpness[[self._area, -1]] = RIPPLE_WORTH

    def add_peaks(self, weights: Complexes) -> None:
        for each in self._band:
            each.samples.add_peaks(weights * each.factors, each.area)

    def _excesses(self, tops: Floats) -> Floats:
        """Return each zone's excess from the highest levels, with a row for each frequency."""
        high, low = tops[:, self._area], -tops[:, -1]
        excesses = tops[:, :-1] - (high + low)[:, None] / 2 - self._limits
        excesses[:, self._area] = RIPPLE_WORTH * ((high - low) / 2 - self._ripple_db)
        return excesses

    def score(self, weights: Complexes) -> tuple[float, float]:
        """Return the cost and the worst excess, with true maxima over the samples."""
        tops = np.array([[zone.max() for zone in one.of(weights)[1]] for one in self._band], float)
        excess = float(self._excesses(tops).max())
        spent = _DB * np.log(np.vdot(weights, weights).real)
        return tops[0, -1] + spent + _PENALTY * max(excess, 0), excess

    def objective(self, beta: float, start: Complexes) -> Callable[[Floats], tuple[float, Floats]]:
        """Return the smooth cost and its gradient, as a function of the variables.

        A soft maximum reads high, so each is lowered by the amount that it overstates at ``start``.
        """
        band, area, betas = self._band, self._area, (beta * self._sharpness).tolist()
        bias = np.array(
            [
                [soft_max(z, b)[0] - z.max() for z, b in zip(one.of(start)[1], betas, strict=True)]
                for one in band
            ]
        )

        def cost(point: Floats) -> tuple[float, Floats]:
            weights = self.variables.weights(point)
            fields, levels = zip(*(one.of(weights) for one in band), strict=True)
            softened = [list(map(soft_max, zones, betas)) for zones in levels]
            tops = np.array([[top for top, _ in zones] for zones in softened])
            excess, blame = soft_max(np.append(self._excesses(tops - bias), 0), beta)
            spent = np.vdot(weights, weights).real
            slope = weights / spent
            for index, blamed in enumerate(_PENALTY * blame[:-1].reshape(len(band), -1)):
                pull = np.append(blamed, 1 if index == 0 else 0)  # on each of the tops
                ripple, lobes = RIPPLE_WORTH * blamed[area], blamed.sum() - blamed[area]
                pull[area], pull[-1] = (ripple - lobes) / 2, pull[-1] + (ripple + lobes) / 2
                pairs = zip(pull.tolist(), softened[index], strict=True)
                slopes = [each * share for each, (_, share) in pairs]
                slopes[area] -= slopes.pop()
                power = power_of(fields[index]) + np.float32(1e-20)
                back = band[index].samples.adjoint(np.concatenate(slopes) / power * fields[index])
                slope = slope + back * np.conj(band[index].factors)
            value = tops[0, -1] + _DB * np.log(spent) + _PENALTY * excess
            return value, self.variables.gradient(weights, 2 * _DB * slope)

        return cost

    def descent(
        self, weights: Complexes, beta: float, evaluations: int, show: Callable[[Complexes], None]
    ) -> Complexes:
        """Yield the weights at intervals during the descent, and at its end."""
        start, steps = self.variables.of(weights), count(1)

        def on_step(point: Floats) -> None:
            if next(steps) % _REPORT_EVERY == 0:
                show(self.variables.weights(point))

        objective = self.objective(beta, self.variables.weights(start))
        found = self.variables.weights(descend(objective, start, evaluations, on_step))
        show(found)
        return found


def classical(
    evaluator: PatternEvaluator, amplitudes: Floats, is_phase_only: bool, matrix: Any = None
) -> Complexes:
    """Return the windowed transform, or for phase alone a quadratic phase.

    Subarrays that share weights through the feed's ``matrix`` take the nearest that they can set.
    """
    area = evaluator.mask.footprint
    assert area
    if is_phase_only:
        weights = quadratic_phases(evaluator.antenna.aperture, amplitudes, area)[0]
    else:
        weights = np.where(amplitudes != 0, windowed_transform(evaluator.antenna, area), 0)
    if matrix is None:
        return weights
    nearest = matrix @ (weights @ matrix.conj())
    return amplitudes * np.exp(1j * np.angle(nearest)) if is_phase_only else nearest


def _starts(
    evaluator: PatternEvaluator, amplitudes: Floats, is_phase_only: bool, seed: int
) -> list[Complexes]:
    """Return the starting weights, with noise to break the symmetry that a gradient would keep."""
    aperture, area = evaluator.antenna.aperture, evaluator.mask.footprint
    assert area
    transform = windowed_transform(evaluator.antenna, area)
    if is_phase_only:
        starts = [amplitudes * np.exp(1j * np.angle(transform))]
        for stretch in (0.8, 1.1, 1.4):
            starts += quadratic_phases(aperture, amplitudes, area, stretch)
    else:
        x, y = ((a - a.mean()) / (np.ptp(a) + 0.5) for a in (aperture.x_wl, aperture.y_wl))
        bell = amplitudes * np.exp(-6 * (x**2 + y**2))
        starts = [transform * amplitudes, *quadratic_phases(aperture, bell, area)]
    if evaluator.antenna.is_coupled:  # a port may be fed in antiphase, or through a longer line
        starts = [start * np.exp(-1j * np.angle(_central_row(evaluator))) for start in starts]
    noise = np.random.default_rng(seed).standard_normal((len(starts), amplitudes.size))
    return [each / np.abs(each).max() for each in starts * np.exp(0.05j * noise)]


def synthesise(
    channels: Sequence[Channel],
    amplitudes: Floats,
    search: Search,
    *,
    is_phase_only: bool,
    margin_db: float,
    seed: int,
    matrix: Any = None,
) -> Found:
    """Return the footprint's weights. The search's costs are the worst excess so far, in dB.

    ``amplitudes`` are 0 for a failed element. For the others they are the taper that phase alone
    keeps, or else 1. ``matrix`` is the feed's T, if subarrays share weights.
    """
    evaluator = channels[0].evaluator
    candidates = _starts(evaluator, amplitudes, is_phase_only, seed)
    if is_phase_only:
        variables = _phases(amplitudes if matrix is None else amplitudes @ abs(matrix))
    else:
        variables = _free(evaluator, amplitudes, matrix)
    if matrix is not None:
        variables = _through(matrix, variables)
        candidates = [variables.weights(variables.of(each)) for each in candidates]
    cost = _Cost(channels, variables, margin_db)
    rounds = ((_SCREENING, len(candidates)), (_FINAL, _FINALISTS), (_POLISH, 1))
    total = sum(kept * evaluations for stages, kept in rounds for _, evaluations in stages)
    best, record, done = candidates[0], (np.inf, np.inf), 0

    def show(weights: Complexes) -> None:
        nonlocal best, record
        if (score := cost.score(weights)) < record:
            best, record = weights, score
        stage = "Shaping the footprint" if kept == 1 else f"Trying {kept} starts"
        search.report(done / total, stage, record[1] - margin_db, best)

    with search:
        for stages, kept in rounds:
            candidates = sorted(candidates, key=cost.score)[:kept]
            for beta, evaluations in stages:
                if stages is _POLISH:
                    cost.add_peaks(candidates[0])
                    best = candidates[0]
                record = cost.score(best)
                for index, start in enumerate(candidates):
                    candidates[index] = cost.descent(start, beta, evaluations, show)
                    done += evaluations
    return Found(best, tuple(search.costs), not search.was_stopped, was_stopped=search.was_stopped)
