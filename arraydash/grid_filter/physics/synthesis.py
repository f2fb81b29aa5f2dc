"""Full-wave refinement of the textbook design, and centring for yield."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from arraydash.arrays import Floats
from arraydash.progress import Progress, Step

from . import cascade, prototype
from .mask import Specification, Worst, worst_case
from .stack import LEAST_GAP_WL, MAX_PLANES, Plane, Stack, Waves, decibels
from .tolerance import built_gaps

_DRAWS = 300
_SHARPNESS = 10
"""Of the tanh that stands in for pass or fail. A softer one leaves rejection unspent."""
_STEP = 1e-5
_LEAST_MARGIN = 0.01
"""Centring keeps this much ln m on the exact stack, for what lies between the samples."""


class _Variables:
    """A stack as numbers of order 1: each plane's ln(−1/B), and each gap's detuning.

    A gap follows its two planes so as to stay at resonance, or the search would crawl along a
    narrow valley. Without a substrate, mirror images share one number.
    """

    def __init__(self, start: Stack, spec: Specification, least: float) -> None:
        self.start, self.band = start, prototype.Band.of(spec, start.spacer.real)
        planes, gaps = np.arange(len(start.planes)), np.arange(len(start.gaps))
        if not start.thickness:
            planes, gaps = np.minimum(planes, planes[::-1]), np.minimum(gaps, gaps[::-1])
        self.planes, self.gaps = planes, gaps + planes.max() + 1
        widths = np.array([plane.widths[0] for plane in start.planes])
        self.reactances = prototype.reactance(widths, start.period)
        self.detuned = np.array(start.gaps) - self._resonant(self.reactances)
        self.size = int(self.gaps.max()) + 1
        self.limits = prototype.width_limits(start.period, least)
        high, low = np.log(prototype.reactance(np.array(self.limits), start.period))
        own = np.log(self.reactances[: planes.max() + 1])
        self.bounds = [(min(low - x, 0), max(high - x, 0)) for x in own]
        self.bounds += [(-3.0, 3.0)] * (self.size - own.size)

    def _resonant(self, reactances: Floats) -> Floats:
        centre = self.band.centre
        return prototype.resonant_gaps(self.start, -1 / (reactances * centre), centre)

    def stack(self, x: Floats) -> Stack:
        start = self.start
        reactances = self.reactances * np.exp(x[self.planes])
        widths = prototype.width_of(reactances, start.period).clip(*self.limits)
        tuning = x[self.gaps] * min(self.band.width, 0.3) / (4 * np.sqrt(start.spacer.real))
        gaps = self._resonant(reactances) + self.detuned + tuning
        planes = tuple(Plane((width,)) for width in widths.tolist())
        least = start.thickness + 2 * LEAST_GAP_WL
        return replace(start, planes=planes).with_gaps(np.maximum(gaps, least))


@dataclass(frozen=True)
class _Candidate:
    variables: _Variables
    x: Floats
    samples: tuple[Waves, Waves]
    margin: float
    """ln m, by the dense search."""

    @property
    def stack(self) -> Stack:
        return self.variables.stack(self.x)


@dataclass
class Synthesis:
    """Finds the fewest planes that meet a specification. ``costs`` logs the margin in dB."""

    blank: Stack
    spec: Specification
    response: prototype.Response
    least: float
    progress: Progress
    costs: list[float] = field(default_factory=list)
    _step: Step = field(default_factory=lambda: Step(0, "Refining"))

    def run(self, sigma: float) -> Stack:
        """The stack with the most margin, or with the best yield if its gaps err by ``sigma``."""
        band = prototype.Band.of(self.spec, self.blank.spacer.real)
        order = min(prototype.cavities(self.spec, band, "chebyshev"), MAX_PLANES - 1)
        best = self._refine(order)
        for fewer in range(order - 1, 0, -1):
            found = self._refine(fewer)
            if found.margin < min(best.margin, 0):
                break
            best = found
        for more in range(order + 1, MAX_PLANES):
            if best.margin >= 0:
                break
            found = self._refine(more)
            if found.margin > min(best.margin + 0.05, 0):
                best = found
            elif more > len(best.stack.gaps) + 1:  # two more did not help: loss or width limits it
                break
        if sigma and best.margin > 0:
            best = self._centre(best, sigma)
        self._report(best.stack, best.margin, "Checking")
        return best.stack

    def _report(self, stack: Stack, margin: float, stage: str) -> None:
        self.costs.append(10 * margin / np.log(10))
        fraction = len(self.costs) / (len(self.costs) + 40)
        self._step = Step(fraction, stage, tuple(self.costs), lambda: stack)
        self._pulse()

    def _pulse(self) -> None:
        self.progress(self._step)

    def _level(self, stack: Stack, waves: Waves) -> Floats:
        return decibels(cascade.scatter(stack, waves, pulse=self._pulse).transmission)

    def _worst(self, stack: Stack) -> Worst:
        return worst_case(lambda waves: self._level(stack, waves), self.spec, mirrored=True)

    def _refine(self, order: int) -> _Candidate:
        """Maximise the margin on the samples; add the dense search's worst points, and repeat."""
        start = prototype.textbook(self.blank, self.spec, order, self.response, self.least)
        variables = _Variables(start, self.spec, self.least)
        x: Floats = np.zeros(variables.size)
        passing, stopped = self.spec.samples(count=max(17, 4 * order))
        found = []
        for _ in range(4):
            x, sampled = self._maximise(variables, x, passing, stopped)
            worst = self._worst(variables.stack(x))
            passing, stopped = passing + worst.passing, stopped + worst.stopped
            found.append(_Candidate(variables, x, (passing, stopped), worst.margin(self.spec)))
            if sampled < 0 or found[-1].margin >= max(sampled - 0.05, 0):
                break
        return max(found, key=lambda candidate: candidate.margin)

    def _maximise(
        self, variables: _Variables, x: Floats, passing: Waves, stopped: Waves
    ) -> tuple[Floats, float]:
        """SLSQP on (x, ln m). In the cone it bounds √(1/|T|² − 1), which is nearly linear."""
        from scipy.optimize import minimize

        waves, split = passing + stopped, len(passing)
        best = [(-np.inf, x)]

        @lru_cache(maxsize=64)
        def margins(*point: float) -> Floats:
            levels = self._level(variables.stack(np.array(point)), waves)
            found = np.concatenate(self.spec.margins(levels[:split], levels[split:]))
            if found.min() > best[0][0]:
                best[0] = found.min(), np.array(point)
            return found

        def slack(z: Floats) -> Floats:
            found = margins(*z[:-1])
            in_cone = np.exp(-z[-1] / 2) - np.exp(-found[:split] / 2)
            return np.r_[in_cone, (found[split:] - z[-1]) / 2]

        def report(*_: object) -> None:
            stage = f"Refining {len(variables.start.planes)} planes"
            self._report(variables.stack(best[0][1]), best[0][0], stage)

        first = float(np.clip(margins(*x).min(), -20, 20))
        report()
        minimize(
            lambda z: -z[-1],
            np.r_[x, first],
            jac=lambda z: np.r_[np.zeros(x.size), -1.0],
            method="SLSQP",
            bounds=[*variables.bounds, (-80, 25)],
            constraints={"type": "ineq", "fun": slack, "jac": lambda z: _slopes(slack, z)},
            callback=lambda z: report(),
            options={"maxiter": 50, "ftol": 1e-4},
        )
        return best[0][1], float(best[0][0])

    def _centre(self, found: _Candidate, sigma: float) -> _Candidate:
        """Nelder–Mead on the mean tanh of the margin over fixed draws: a smoothed yield."""
        from scipy.optimize import minimize

        variables, stack = found.variables, found.stack
        passing, stopped = found.samples
        # Errors matter on the principal planes, and in the stop band where it has least in hand.
        passing = passing[np.flatnonzero(np.abs(passing.u * passing.v) < 1e-9).tolist()]
        stopped = stopped[np.argsort(-self._level(stack, stopped))[:12].tolist()]
        waves, split = passing + stopped, len(passing)
        half = np.random.default_rng(0).standard_normal((_DRAWS // 2, len(stack.gaps))) * sigma
        errors = np.vstack([np.zeros_like(half[0]), half, -half])
        # What the cascade leaves out of a coupled stack hardly changes over so short a move.
        alone = cascade.Cascade(stack, waves).scatter(np.array(stack.gaps)).transmission
        correction = self._level(stack, waves) - decibels(alone)
        best = [(np.inf, found.x, found.margin)]

        def cost(x: Floats) -> float:
            self._pulse()
            trial = variables.stack(x)
            through = cascade.Cascade(trial, waves).scatter(built_gaps(trial, errors)).transmission
            levels = decibels(through) + correction
            margins = np.hstack(self.spec.margins(levels[:, :split], levels[:, split:])).min(axis=1)
            value = (
                10 * max(_LEAST_MARGIN - margins[0], 0) - np.tanh(_SHARPNESS * margins[1:]).mean()
            )
            if value < best[0][0]:
                best[0] = value, x.copy(), margins[0]
            return float(value)

        def report(_: Floats) -> None:
            self._report(variables.stack(best[0][1]), best[0][2], "Centring for yield")

        simplex = found.x + np.vstack([np.zeros(variables.size), 0.3 * np.eye(variables.size)])
        limits = {"maxfev": 100 * variables.size, "xatol": 0.005, "fatol": 0.002}
        options = {"initial_simplex": simplex, **limits}
        bounds = variables.bounds
        minimize(
            cost, found.x, method="Nelder-Mead", bounds=bounds, callback=report, options=options
        )
        for share in (1, 0.9, 0.7, 0.4):  # back off if it has left the specification
            x = found.x + share * (best[0][1] - found.x)
            margin = self._worst(variables.stack(x)).margin(self.spec)
            if margin > 1e-3:
                return replace(found, x=x, margin=margin)
        return found


def _slopes(function: Callable[[Floats], Floats], z: Floats) -> Floats:
    """Differences towards the start, so that a variable on its bound still has a slope."""
    here, steps = function(z), np.where(z > 0, -_STEP, _STEP)
    return np.array([(function(z + move) - here) / move.sum() for move in np.diag(steps)]).T
