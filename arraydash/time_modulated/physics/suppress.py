"""The lowest sidebands for given duties, by moving and splitting each element's pulses.

An element has an offset, and softmax shares of its on-time and of its off-time. So its pulses
cannot overlap and its duty cannot change, and L-BFGS needs no constraints.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.descent import log_norm
from arraydash.arrays.factor import steering
from arraydash.progress import Enough, Progress, Step, silent

from .radiation import Line
from .sidebands import Array, highest_sideband
from .switching import Switch, Timing
from .synthesis import start_together

_LEAST_SHARE = 0.01  # of an even share: a pulse that shrank to nothing could not grow again


@dataclass(frozen=True)
class _Round:
    """The best ``kept`` candidates each descend on a p-norm, which nears the peak as p grows."""

    kept: int
    norm: float
    points_per_lobe: int
    harmonics_per_pulse: int
    iterations: int


_ROUNDS = (
    _Round(32, 3, 4, 3, 50),
    _Round(16, 16, 4, 5, 80),
    _Round(4, 64, 12, 5, 200),
    _Round(2, 512, 12, 7, 300),
)


@dataclass(frozen=True)
class Search:
    """The best sequence that a search found, with its history."""

    timing: Timing
    levels_db: tuple[float, ...] = ()
    """The sideband level at the start, and after each descent."""
    stopped: bool = False


class Layout:
    """This class turns free variables into edges. Each element has an offset and 2P logits."""

    def __init__(self, duties: Floats, pulses: int, switch: Switch) -> None:
        self.duties, self.pulses = duties, pulses
        self.totals = np.c_[duties, 1 - duties][:, None, :]  # elements, pulses, on and off
        room = self.totals.min(axis=2)
        # An element takes only as many pulses as leave its ramps room.
        counts = np.clip(room // max(switch.shortest, 1e-6), 1, pulses)[:, :, None]
        self.used = np.arange(pulses)[:, None] < counts
        self.switched = self.used[:, :, 0] & (room > 1e-9)
        even = self.totals / counts
        self.floors = np.clip(switch.shortest, _LEAST_SHARE * even, even)
        self.spare = self.totals - counts * self.floors

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return random variables, from which a descent can start."""
        logits = rng.normal(0, 0.5, (self.duties.size, 2 * self.pulses))
        return np.c_[rng.uniform(0, 2 * np.pi, self.duties.size), logits].ravel()

    def edges(self, variables: Floats) -> tuple[Floats, Floats, Callable[[Floats, Floats], Floats]]:
        """Return when each pulse goes on and off, and the function from slopes there to a
        gradient.
        """
        rows = variables.reshape(self.duties.size, -1)
        shares = np.exp(rows[:, 1:].clip(-200, 200)).reshape(-1, self.pulses, 2) * self.used
        shares /= shares.sum(axis=1, keepdims=True)
        lengths = self.floors * self.used + self.spare * shares
        ends = rows[:, :1] / (2 * np.pi) + lengths.reshape(len(rows), -1).cumsum(axis=1)
        off = ends[:, ::2]

        def gradient(by_on: Floats, by_off: Floats) -> Floats:
            # A length moves every edge after it.
            by_edge = np.stack([by_on, by_off], axis=2).reshape(len(rows), -1)
            total = by_edge.sum(axis=1, keepdims=True)
            by_share = (total - by_edge.cumsum(axis=1)).reshape(shares.shape) * self.spare
            by_logit = shares * (by_share - (shares * by_share).sum(axis=1, keepdims=True))
            return np.hstack([total / (2 * np.pi), by_logit.reshape(len(rows), -1)]).ravel()

        return off - lengths[:, :, 0], off, gradient

    def timing(self, variables: Floats) -> Timing:
        """Return the sequence that these variables describe."""
        on, off, _ = self.edges(variables)
        element, pulse = np.nonzero(
            self.used[:, :, 0] & (self.switched | (np.arange(self.pulses) == 0))
        )
        width = np.where(self.switched, off - on, self.duties[:, None])
        return Timing.of(self.duties.size, element, on[element, pulse], width[element, pulse])


class Objective:
    """The logarithm of the p-norm of |AF_h|² G over h > 0 and ψ, with its exact gradient."""

    def __init__(self, layout: Layout, array: Array, stage: _Round) -> None:
        self.layout, self.norm = layout, stage.norm
        orders = np.arange(1, stage.harmonics_per_pulse * layout.pulses + 2)
        self.orders = orders[:, None, None]
        self.rise, self.fall = (
            np.sinc(self.orders * width) * layout.switched
            for width in (array.switch.rise, array.switch.fall)
        )
        self.waves = _waves(array.line, stage.points_per_lobe)
        self.back = self.waves.T.copy()

    def __call__(self, variables: Floats) -> tuple[float, Floats]:
        on, off, gradient = self.layout.edges(variables)
        rising, falling = self.rise * self._phasors(on), self.fall * self._phasors(off)
        field = ((rising - falling).sum(axis=2) / self.orders[:, 0]) @ self.waves
        power = field.real**2 + field.imag**2
        cost, shares = log_norm(power, self.norm)
        slopes = shares ** (1 - 1 / self.norm) * (4 * np.pi / np.exp(cost))  # shares over power
        pull = ((slopes * field.conj()) @ self.back)[:, :, None]
        by_on, by_off = (pull * rising).imag.sum(axis=0), -(pull * falling).imag.sum(axis=0)
        return cost, gradient(by_on, by_off)

    def _phasors(self, time: Floats) -> Floats:
        """Return e^{−j2πht} for each harmonic h, by repeated products."""
        first = np.exp(-2j * np.pi * time)
        return np.broadcast_to(first, self.rise.shape).cumprod(axis=0)


def suppress(
    array: Array, duties: Floats, pulses: int, seed: int, progress: Progress = silent
) -> Search:
    """Return the sequence with the lowest sidebands found, with ``pulses`` pulses per element.

    ``duties`` holds each element's total on-time as a fraction of the period, shape (elements,).

    Each candidate is judged on all its harmonics, not only on those that were optimised.
    """
    from scipy.optimize import minimize

    best = start_together(duties)
    level_db = highest_sideband(array, best).level_db
    if level_db is None:
        return Search(best)
    levels = [level_db]
    layout, rng = Layout(duties, pulses, array.switch), np.random.default_rng(seed)
    candidates = [layout.draw(rng) for _ in range(_ROUNDS[0].kept)]
    work, done = sum(stage.kept * stage.iterations for stage in _ROUNDS), 0
    for number, stage in enumerate(_ROUNDS, 1):
        objective, scored = Objective(layout, array, stage), []
        for start in candidates[: stage.kept]:
            title = f"Round {number} of {len(_ROUNDS)}"
            step = Step(done / work, title, levels, partial(_same, best), can_stop=True)
            report, options = partial(_report, progress, step), {"maxiter": stage.iterations}
            try:
                found = minimize(
                    objective, start, jac=True, method="L-BFGS-B", callback=report, options=options
                )
            except Enough:
                return Search(best, tuple(levels), stopped=True)
            scored.append((found.fun, found.x))
            timing = layout.timing(found.x)
            level_db = highest_sideband(array, timing).level_db
            if level_db is not None:
                best = timing if level_db < min(levels) else best
                levels = [*levels, level_db]
            done += stage.iterations
        candidates = [variables for _, variables in sorted(scored, key=lambda pair: pair[0])]
    return Search(best, tuple(levels))


def _same(timing: Timing) -> Timing:
    return timing


def _report(progress: Progress, step: Step, variables: Floats) -> None:
    progress(step)


def _waves(line: Line, points_per_lobe: int) -> Complexes:
    """Return the fields, shape (elements, directions). Harmonic −h sees their conjugates."""
    if line.is_regular:
        psi, gain = _one_period(line, points_per_lobe)
        return steering(line.elements, psi) * np.sqrt(gain)
    count = points_per_lobe * max(round(2 * line.elements * line.spacing_wl), 4) + 1
    fields = line.model.fields(np.degrees(np.arcsin(np.linspace(-1, 1, count))))
    return np.hstack([fields, fields.conj()])


def _one_period(line: Line, points_per_lobe: int) -> tuple[Floats, Floats]:
    """Return the visible ψ within ±π, and the highest gain at any angle with each ψ or −ψ.

    Harmonic −h is the mirror image of +h, so the mirrored gain stands in for it.
    """
    reach = min(2 * line.spacing_wl, 1)
    count = max(round(points_per_lobe * line.elements * reach), 4 * points_per_lobe)
    psi = np.pi * reach * np.linspace(-1, 1, count + 1)
    periods = np.arange(-np.ceil(line.spacing_wl), np.ceil(line.spacing_wl) + 1)[:, None]
    theta = line.visible_deg(psi + 2 * np.pi * periods)
    gain = np.where(np.isnan(theta), 0, line.gain(np.nan_to_num(theta))).max(axis=0)
    return psi, np.maximum(gain, gain[::-1]) / line.gains.max()
