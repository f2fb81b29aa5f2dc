"""The paper's method (its Table I): alternating projections, with RUWO for the nulls."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.progress import Enough, Progress, Step, silent

from .beamforming import Beamformer, from_spectra, to_spectra
from .beamlets import Beamlets
from .nulling import NullProjector

_TINY = 1e-30
_LEAST_SCALE = 1e-9
_MOMENTUM = 0.9


@dataclass(frozen=True)
class Run:
    """The phases that a method has reached, in radians, with the history of its costs."""

    phases: Floats
    costs: Floats
    """The cost J of the starting waveforms, and then after each iteration."""
    null_costs: Floats
    """The paper's H, shape (iterations, steps), or one row of the refined method's null energy."""
    stopped: bool = False
    """Whether its user ended it early."""


def run_of(waveforms: Complexes, costs: Sequence[float], null_costs: Floats) -> Run:
    """Return the run that has reached these waveforms."""
    return Run(np.angle(waveforms.astype(complex)), np.array(costs), null_costs)


def to_unit(values: Complexes) -> Floats:
    """Replace each z by z/|z| in place, and 0 by 1. Return the magnitudes that they had."""
    magnitude = np.abs(values)
    if magnitude.min() < _TINY:
        zero = magnitude < _TINY
        values[zero] = 1
        values *= 1 / np.where(zero, 1, magnitude)
    else:
        values *= 1 / magnitude
    return magnitude


def noise(shape: tuple[int, int], seed: int) -> Complexes:
    """Return unit phasors with uniform random phases, as white Gaussian noise has."""
    return np.exp(2j * np.pi * np.random.default_rng(seed).random(shape))


def independent(start: Complexes, window: Floats, iterations: int = 100) -> Complexes:
    """Give each element the window's spectrum by itself, which radiates in every direction."""
    waveforms = start
    for _ in range(iterations):
        spectra = to_spectra(waveforms)
        to_unit(spectra)
        waveforms = from_spectra(spectra * window[:, None])
        to_unit(waveforms)
    return waveforms


class _Shaper:
    """Eqs. 30 to 36: one projection onto the windows, and back onto constant amplitude."""

    def __init__(self, former: Beamformer, beamlets: Beamlets, exponent: float) -> None:
        self._former, self._beamlets, self._exponent = former, beamlets, exponent
        self._windows = beamlets.array_windows.astype(np.float32)
        self._scales = np.ones(beamlets.sines.size)

    def cost(self, waveforms: Complexes) -> float:
        return self._beamlets.cost(np.abs(self._former.forward(to_spectra(waveforms))))

    def project(self, waveforms: Complexes) -> tuple[Complexes, float]:
        """Return the next waveforms, and the cost J of the given ones."""
        field = self._former.forward(to_spectra(waveforms))
        magnitude = to_unit(field)
        powers = np.einsum("qp,qp->p", magnitude, magnitude).astype(float) + _TINY
        self._scales *= (self._beamlets.array_powers / powers) ** self._exponent
        # Only their ratios count, and a level out of reach would drive them to overflow.
        self._scales = np.maximum(self._scales / self._scales.max(), _LEAST_SCALE)
        field *= self._windows * self._scales.astype(np.float32)
        shaped = from_spectra(self._former.adjoint(field))
        to_unit(shaped)
        return shaped, self._beamlets.cost(magnitude)


def alternate(
    start: Complexes,
    former: Beamformer,
    beamlets: Beamlets,
    projector: NullProjector | None,
    *,
    iterations: int,
    null_iterations: int,
    adaptive: bool,
    progress: Progress = silent,
) -> Run:
    """Run the algorithm of the paper's Table I, for exactly the given numbers of iterations.

    ``start`` holds unit phasors, shape (elements, samples). With no ``projector``, the nulls are
    left out.
    """
    shaper = _Shaper(former, beamlets, 0.5 if adaptive else 0)
    waveforms = start.astype(np.complex64)
    costs: list[float] = []
    null_costs = np.zeros((iterations, null_iterations if projector else 0))
    for done in range(1, iterations + 1):
        waveforms, cost = shaper.project(waveforms)
        costs.append(cost)
        if projector:
            _ruwo(waveforms, projector, null_costs[done - 1])
        current = partial(run_of, waveforms, costs, null_costs[:done])
        stage = f"Iteration {done} of {iterations}"
        try:
            progress(Step(done / iterations, stage, costs, current, can_stop=True))
        except Enough:
            costs.append(shaper.cost(waveforms))
            return replace(current(), stopped=True)
    return run_of(waveforms if iterations else start, [*costs, shaper.cost(waveforms)], null_costs)


def _ruwo(waveforms: Complexes, projector: NullProjector, costs: Floats) -> None:
    """Apply eq. 37 in place once for each entry of ``costs``, and store there the H of eq. 38."""
    for step in range(costs.size):
        waveforms -= projector.rejected(waveforms)
        shortfall = to_unit(waveforms).ravel()
        shortfall -= 1
        costs[step] = shortfall @ shortfall


def accelerated(
    start: Complexes,
    former: Beamformer,
    beamlets: Beamlets,
    iterations: int,
    progress: Progress = silent,
) -> Run:
    """Run the projections without nulls, each from a point extrapolated along the last step."""
    shaper = _Shaper(former, beamlets, 0.25)
    waveforms = previous = start.astype(np.complex64)
    costs: list[float] = []
    no_nulls = np.zeros((1, 0))
    for done in range(1, iterations + 1):
        ahead = waveforms + _MOMENTUM * (waveforms - previous)
        previous, (waveforms, cost) = waveforms, shaper.project(ahead)
        costs.append(cost)
        current = partial(run_of, waveforms, costs, no_nulls)
        try:
            progress(Step(done / iterations, "Shaping the beams", costs, current, can_stop=True))
        except Enough:
            return replace(current(), stopped=True)
    return run_of(waveforms, costs, no_nulls)
