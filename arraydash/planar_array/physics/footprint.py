"""A flat or isoflux beam over a polygon, by amplitude and phase or by phase alone.

L-BFGS raises the least of P − S − 10 log Σ|I|², less a price on the worst excess over the mask.
Dividing by Σ|I|² keeps power out of invisible space. Every maximum is a soft one,
(1/β) ln Σ e^{βP} in dB, sharpened in stages. The problem is not convex, so several starts race.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.lbfgs import descend
from arraydash.arrays.probes import power_of

from .measure import PatternEvaluator
from .peaks import Zone
from .regions import WithinPolygon
from .samples import Samples
from .search import Found, Search
from .starts import quadratic_phases, windowed_transform

RIPPLE_WORTH = 4
"""A dB of ripple counts as so many dB of side lobe."""
_DB = 10 / np.log(10)
_PRICE = 6.0  # dB of directivity for a dB of excess
_OVERSHOOT_DB = 1.0  # of the transition band, above the ripple
_HEAT = ((0.3, 80), (0.8, 100))  # β and evaluations, for every start
_FINAL = ((1.5, 250), (3, 250))  # for the best few
_POLISH = ((5, 300), (8, 300), (12, 300), (20, 250), (30, 150))
_FINALISTS = 2
_REPORT_EVERY = 25


def _soft_max(values: Floats, beta: float) -> tuple[float, Floats]:
    """And its gradient."""
    top = values.max()
    terms = np.exp(np.maximum(beta * (values - top), -40))
    total = terms.sum()
    return float(top + np.log(total) / beta), terms / total


@dataclass(frozen=True)
class _Variables:
    """The real numbers that the search moves, and the weights that they stand for."""

    of: Callable[[Complexes], Floats]
    weights: Callable[[Floats], Complexes]
    gradient: Callable[[Complexes, Complexes], Floats]
    """From the weights, and the gradient in their real and imaginary parts as one number."""


def _phases(amplitudes: Floats) -> _Variables:
    return _Variables(
        np.angle,
        lambda phases: amplitudes * np.exp(1j * phases),
        lambda weights, slope: (slope * weights.conj()).imag,
    )


def _central_row(evaluator: PatternEvaluator) -> Complexes:
    """Return each port's field towards the middle of the footprint, about its own position."""
    assert evaluator.mask.footprint
    middle = complex(evaluator.mask.footprint.polygon.corners.mean())
    return evaluator.steering_row(middle) * evaluator.antenna.aperture.steering(middle).conj()


def _free(evaluator: PatternEvaluator, working: Floats) -> _Variables:
    """Moves that radiate into a deep null are shrunk, or they alone would set every step."""
    aperture, rows = evaluator.antenna.aperture, [np.zeros((1, working.size), complex)]
    is_coupled = evaluator.antenna.is_coupled
    scale = np.linalg.norm(_central_row(evaluator)) / np.sqrt(working.size) if is_coupled else 1
    for cone, limit_db in evaluator.mask.nulls:
        at = np.r_[cone.rim(0.5 / aperture.width_wl), cone.centre]
        depth = 0.3 * 10 ** ((evaluator.mask.sidelobe_db - limit_db) / 20) / np.sqrt(at.size)
        fields = evaluator.antenna.port_fields(at) if is_coupled else aperture.phases(at)
        rows.append(depth * fields.reshape(-1, working.size) / scale)
    _, sizes, ways = np.linalg.svd(np.concatenate(rows) * working, full_matrices=False)
    ways, shrink = ways[sizes > 0.3], 1 - 1 / np.hypot(1, sizes[sizes > 0.3])

    def scaled(values: Complexes, less: Floats = shrink) -> Complexes:
        return working * (values - ((less * (ways @ values)).conj() @ ways).conj())

    return _Variables(
        lambda weights: scaled(weights, -shrink / (1 - shrink)).view(float),
        lambda point: scaled(point.view(complex)),
        lambda _, slope: scaled(slope * working).view(float),
    )


class _Cost:
    """Its zones are the nulls, the footprint, the side lobes, and the footprint with its skirt."""

    def __init__(
        self, evaluator: PatternEvaluator, variables: _Variables, margin_db: float
    ) -> None:
        mask, area = evaluator.mask, evaluator.mask.footprint
        assert area
        self.evaluator, self.variables = evaluator, variables
        skirt = Zone(evaluator.antenna, WithinPolygon(area.polygon, area.transition), 5)
        zones = [*evaluator.nulls, evaluator.area, evaluator.side, skirt]
        self.samples = Samples(evaluator.antenna, zones, memory=2, kind=np.complex64)
        self._area = len(mask.nulls)
        self._ripple_db = max(area.ripple_db - margin_db / RIPPLE_WORTH, area.ripple_db / 2)
        lobes = [*(limit for _, limit in mask.nulls), 0, mask.sidelobe_db]
        self._limits = np.r_[np.array(lobes) - margin_db, area.ripple_db + _OVERSHOOT_DB]
        self._sharpness = np.ones(len(zones) + 1)
        self._sharpness[[self._area, -1]] = RIPPLE_WORTH

    def _levels(self, field: Complexes) -> list[Floats]:
        """Of each zone, and last the footprint's turned over, for its least."""
        level = np.float32(_DB) * np.log(power_of(field) + np.float32(1e-20))
        zones = [level[part] for part in self.samples.slices]
        return [*zones, -zones[self._area]]

    def _excesses(self, tops: Floats) -> Floats:
        high, low = tops[self._area], -tops[-1]
        excesses = tops[:-1] - (high + low) / 2 - self._limits
        excesses[self._area] = RIPPLE_WORTH * ((high - low) / 2 - self._ripple_db)
        return excesses

    def standing(self, weights: Complexes) -> tuple[float, float]:
        """The cost and the worst excess, with true maxima over the samples."""
        tops = np.array([each.max() for each in self._levels(self.samples.field(weights))], float)
        excess = float(self._excesses(tops).max())
        spent = _DB * np.log(np.vdot(weights, weights).real)
        return tops[-1] + spent + _PRICE * max(excess, 0), excess

    def objective(self, beta: float, start: Complexes) -> Callable[[Floats], tuple[float, Floats]]:
        """A soft maximum reads high, so each is lowered by what it overstates at the start."""
        samples, area, betas = self.samples, self._area, (beta * self._sharpness).tolist()
        levels = zip(self._levels(samples.field(start)), betas, strict=True)
        bias = np.array([_soft_max(level, each)[0] - level.max() for level, each in levels])

        def cost(point: Floats) -> tuple[float, Floats]:
            weights = self.variables.weights(point)
            field = samples.field(weights)
            tops, shares = zip(*map(_soft_max, self._levels(field), betas), strict=True)
            excess, blame = _soft_max(np.r_[self._excesses(tops - bias), 0], beta)
            pull = _PRICE * blame  # on each of the tops, once those on the footprint's are set
            ripple, lobes = RIPPLE_WORTH * pull[area], pull[:-1].sum() - pull[area]
            pull[area], pull[-1] = (ripple - lobes) / 2, (ripple + lobes) / 2 + 1
            slopes = [each * share for each, share in zip(pull.tolist(), shares, strict=True)]
            slopes[area] -= slopes.pop()
            power = power_of(field) + np.float32(1e-20)
            spent = np.vdot(weights, weights).real
            slope = samples.adjoint(np.concatenate(slopes) / power * field) + weights / spent
            value = tops[-1] + _DB * np.log(spent) + _PRICE * excess
            return value, self.variables.gradient(weights, 2 * _DB * slope)

        return cost

    def descent(self, weights: Complexes, beta: float, evaluations: int) -> Iterator[Complexes]:
        """The weights now and then on the way down, and at the end."""
        point = self.variables.of(weights)
        points = descend(self.objective(beta, self.variables.weights(point)), point, evaluations)
        for count, point in enumerate(points, 1):
            if count % _REPORT_EVERY == 0:
                yield self.variables.weights(point)
        yield self.variables.weights(point)


def classical(evaluator: PatternEvaluator, amplitudes: Floats, is_phase_only: bool) -> Complexes:
    """The windowed transform, or for phase alone a quadratic phase."""
    area = evaluator.mask.footprint
    assert area
    if is_phase_only:
        return quadratic_phases(evaluator.antenna.aperture, amplitudes, area)[0]
    return windowed_transform(evaluator.antenna, area) * (amplitudes != 0)


def _starts(
    evaluator: PatternEvaluator, amplitudes: Floats, is_phase_only: bool, seed: int
) -> list[Complexes]:
    """A little noise breaks their symmetry, which the gradient would otherwise keep."""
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
    evaluator: PatternEvaluator,
    amplitudes: Floats,
    search: Search,
    *,
    is_phase_only: bool,
    margin_db: float,
    seed: int,
) -> Found:
    """The search's costs are the worst excess over the mask, in dB, of the best weights so far.

    ``amplitudes`` are 0 for a failed element. For the others they are the taper that phase alone
    keeps, or else 1.
    """
    variables = _phases(amplitudes) if is_phase_only else _free(evaluator, amplitudes)
    cost = _Cost(evaluator, variables, margin_db)
    runners = _starts(evaluator, amplitudes, is_phase_only, seed)
    rounds = ((_HEAT, len(runners)), (_FINAL, _FINALISTS), (_POLISH, 1))
    total = sum(count * evaluations for stages, count in rounds for _, evaluations in stages)
    best, done = runners[0], 0
    with search:
        for stages, count in rounds:
            runners = sorted(runners, key=cost.standing)[:count]
            for beta, evaluations in stages:
                if stages is _POLISH:
                    cost.samples.add_peaks(runners[0], evaluator.area)
                    best = runners[0]
                record = cost.standing(best)
                for index, start in enumerate(runners):
                    for runners[index] in cost.descent(start, beta, evaluations):
                        if (standing := cost.standing(runners[index])) < record:
                            best, record = runners[index], standing
                        stage = "Shaping the footprint" if count == 1 else f"Trying {count} starts"
                        search.report(done / total, stage, record[1] - margin_db, best)
                    done += evaluations
    return Found(best, tuple(search.costs), not search.was_stopped)
