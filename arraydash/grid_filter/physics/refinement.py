"""The optimisation of widths and gaps from one start, for the most margin or the best yield."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Floats

from . import cascade, metal
from .coupled import Pulse
from .mask import Specification, Worst, worst_case
from .nearby import Errors, Nearby
from .stack import Stack, Waves, decibels
from .tolerance import Sigmas
from .variables import Variables

_ROUNDS = 7
_STEP = 1e-5
_DRAWS = 300
_SHARPNESS = 10
"""The slope of the tanh that stands in for pass or fail. A gentler one wastes rejection."""
_LEAST_MARGIN = 0.01
"""Centring keeps this much ln m on the exact stack, for what lies between the samples."""


@dataclass(frozen=True)
class Candidate:
    """A stack that a search has reached, with the waves that it is judged on."""

    variables: Variables
    x: Floats
    samples: tuple[Waves, Waves]
    margin: float
    """The margin ln m. A positive one is from the dense search, and others may be from samples."""

    @property
    def stack(self) -> Stack:
        return self.variables.stack(self.x)

    @property
    def is_cramped(self) -> bool:
        """Whether a strip or a slot is as narrow as allowed, which a longer period would ease."""
        planes = self.variables.planes
        bounds = np.array(self.variables.bounds)[planes]
        return bool(np.abs(self.x[planes, None] - bounds).min() < 1e-3)


@dataclass(frozen=True)
class Refinement:
    """An optimiser on a stack's `Nearby` model, renewed until it agrees with the solver."""

    spec: Specification
    report: Callable[[Stack, float], None]
    """This is called with the best stack so far, and its ln m."""
    spend: Callable[[Stack, int, bool], None]
    """This is called with the number of waves solved, and whether that was in full."""

    def refine(self, variables: Variables, x: Floats) -> Candidate:
        """Return the stack with the most margin near the start ``x``.

        The margin is maximised on a sparse set of waves. A dense search then adds its worst waves
        to that set, and the two steps repeat.
        """
        passing, stopped = self.spec.samples(count=max(17, 4 * len(variables.start.gaps)))
        found, promised, reach = list[Candidate](), np.inf, 1.5
        for rounds_left in range(_ROUNDS, -1, -1):
            stack = variables.stack(x)
            model = self._model(variables, stack, passing, stopped)
            margin = float(model(x[None]).min())
            is_settled = abs(promised - margin) < 0.02 or not rounds_left
            if margin >= 0 and is_settled:
                worst = self.worst(stack)
                dense = worst.margin(self.spec)
                if dense >= max(margin - 0.05, 0):
                    return Candidate(variables, x, (passing, stopped), dense)
                passing, stopped, margin = passing + worst.passing, stopped + worst.stopped, dense
                model, is_settled = self._model(variables, stack, passing, stopped), False
            if found and margin < found[-1].margin:
                reach /= 2
            found.append(Candidate(variables, x, (passing, stopped), margin))
            if is_settled or not rounds_left or max(promised, margin) < -1:
                break
            x, promised = self._maximise(variables, x, model, len(passing), reach)
        best = max(found, key=lambda candidate: candidate.margin)
        if best.margin >= 0:
            best = replace(best, margin=self.worst(best.stack).margin(self.spec))
        return best

    def worst(self, stack: Stack) -> Worst:
        """Return the stack's worst case by the dense search, which the cascade guides."""
        thin = metal.thin(stack)

        def level(waves: Waves) -> Floats:
            return decibels(cascade.scatter(stack, waves, pulse=self._pulse(stack)).transmission)

        def scout(waves: Waves) -> Floats:
            self.spend(stack, 4 * len(waves), False)
            return decibels(cascade.Cascade(thin, waves).scatter(np.array(thin.gaps)).transmission)

        return worst_case(level, self.spec, mirrored=True, scout=scout)

    def _pulse(self, stack: Stack) -> Pulse:
        return lambda count: self.spend(stack, count, True)

    def _model(
        self, variables: Variables, stack: Stack, passing: Waves, stopped: Waves
    ) -> Callable[[Floats], Floats]:
        """Return a model of ln m that is exact at ``stack``.

        It maps points of shape (points, variables) to margins of shape (points, waves).
        """
        waves = passing + stopped
        around = Nearby(stack, waves, pulse=self._pulse(stack))
        self.spend(stack, 10_000, False)  # for its sheets

        def margins(points: Floats) -> Floats:
            self.spend(stack, len(points) * (len(waves) + 300), False)
            levels = around.levels(Errors.of(np.array([variables.move(stack, x) for x in points])))
            return np.hstack(self.spec.margins(*np.split(levels, [len(passing)], axis=1)))

        return margins

    def _maximise(
        self,
        variables: Variables,
        x: Floats,
        model: Callable[[Floats], Floats],
        split: int,
        reach: float,
    ) -> tuple[Floats, float]:
        """Maximise ln m by SLSQP. In the cone it bounds √(1/|T|² − 1), which is nearly linear."""
        from scipy.optimize import minimize

        best = [(float(model(x[None]).min()), x)]

        def slacks(z: Floats) -> Floats:
            found = model(z[:, :-1])
            if found[0].min() > best[0][0]:
                best[0] = float(found[0].min()), z[0, :-1].copy()
            in_cone = np.exp(-z[:, -1:] / 2) - np.exp(-found[:, :split] / 2)
            return np.hstack([in_cone, (found[:, split:] - z[:, -1:]) / 2])

        def slopes(z: Floats) -> Floats:
            """Return differences towards the start, so that a variable on its bound has a slope."""
            steps = np.where(z > 0, -_STEP, _STEP)
            found = slacks(np.vstack([z, z + np.diag(steps)]))
            return (found[1:] - found[0]).T / steps

        def report(*_: object) -> None:
            self.report(variables.stack(best[0][1]), best[0][0])

        report()
        low, high = np.array(variables.bounds).T
        near = zip(np.maximum(low, x - reach), np.minimum(high, x + reach), strict=True)
        minimize(
            lambda z: -z[-1],
            np.r_[x, np.clip(best[0][0], -20, 20)],
            jac=lambda z: np.r_[np.zeros(x.size), -1.0],
            method="SLSQP",
            bounds=[*near, (-80, 25)],
            constraints={"type": "ineq", "fun": lambda z: slacks(z[None])[0], "jac": slopes},
            callback=lambda z: report(),
            options={"maxiter": 25, "ftol": 1e-4},
        )
        return best[0][1], best[0][0]

    def centre(self, found: Candidate, sigmas: Sigmas) -> Candidate:
        """Return the stack near ``found`` that has the best yield under these errors.

        Nelder–Mead maximises a smoothed yield, which is the mean tanh of the margin over fixed
        random draws.
        """
        from scipy.optimize import minimize

        variables, stack = found.variables, found.stack
        passing, stopped = found.samples
        # The cone is nearly round, and the stop band matters only where its margin is least.
        passing = passing[np.flatnonzero(np.abs(passing.v) < 1e-9)[::2].tolist()] + Waves.at(
            self.spec.edges()[:, None], self.spec.pass_deg, [0, 90]
        )
        leaks = np.abs(cascade.scatter(stack, stopped, pulse=self._pulse(stack)).transmission)
        waves = passing + stopped[np.argsort(-leaks)[:8].tolist()]
        waves += Waves.at(1 + self.spec.half_band, self.spec.stop_deg, [0, 90])
        around = Nearby(stack, waves, pulse=self._pulse(stack))
        half = sigmas.draw(stack, _DRAWS // (2 if stack.in_air else 4), seed=0)
        rows = np.vstack([np.zeros_like(half[0]), half, -half])
        best = [(np.inf, found.x, found.margin)]

        def cost(x: Floats) -> float:
            self.spend(stack, len(rows) * len(waves), False)
            levels = around.levels(Errors.of(rows + variables.move(stack, x)).possible(stack))
            margins = np.hstack(self.spec.margins(*np.split(levels, [len(passing)], axis=1)))
            least = margins.min(axis=1)
            value = 10 * max(_LEAST_MARGIN - least[0], 0) - np.tanh(_SHARPNESS * least[1:]).mean()
            if value < best[0][0]:
                best[0] = value, x.copy(), float(least[0])
            return float(value)

        def report(_: Floats) -> None:
            self.report(variables.stack(best[0][1]), best[0][2])

        simplex = found.x + np.vstack([np.zeros(variables.size), 0.3 * np.eye(variables.size)])
        most = 100 * variables.size if stack.in_air else 300
        options = {"initial_simplex": simplex, "maxfev": most, "xatol": 0.005, "fatol": 0.002}
        bounds = variables.bounds
        minimize(
            cost, found.x, method="Nelder-Mead", bounds=bounds, callback=report, options=options
        )
        for share in (1, 0.9, 0.7, 0.4):  # back off if it has left the specification
            x = found.x + share * (best[0][1] - found.x)
            margin = self.worst(variables.stack(x)).margin(self.spec)
            if margin > 1e-3:
                return replace(found, x=x, margin=margin)
        return found
