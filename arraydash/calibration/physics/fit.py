"""What a range reads from an array with channel errors, and the least-squares fit of that model.

Setting k commands the weights w_kn. Towards the unit vector û the range reads

    y = g_k · e^{j2π r·û} · Σ_n c_n w_kn e_p(n)(û turned by δ),

or its size alone. Here c_n is the gain of channel n, p(n) the element that it feeds, and e that
element's field. The range adds the offset r, the pointing error δ and the drift g_k.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial.transform import Rotation

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.directions import vectors
from arraydash.arrays.factor import power_db

NOISE_FLOOR = 1e-8
"""The least misfit that counts, as a share of the power. Files hold about five digits."""
_BLOCK = 4096  # readings at a time, which bounds the memory
_TURN_STEP_RAD = 1e-4
_MOST_STEPS = 40


@dataclass(frozen=True, eq=False)
class Readings:
    """The measured values, with the settings and the model that are to explain them."""

    weights: Complexes
    """The commanded weights w, shape (settings, channels)."""
    port_fields: Callable[[Complexes], Complexes]
    """This gives e about the array's centre towards u + jv, shape (directions, elements)."""
    points: Complexes
    """The distinct directions, as u + jv."""
    setting: Integers
    direction: Integers
    """Each reading's row of `weights` and index in `points`. Neighbours on a cut are adjacent."""
    values: Complexes
    """The readings y, with an rms of about 1. They are real if the range gave no phases."""
    trust: Floats
    """One over each reading's standard deviation, or all 1 before that is known."""

    @property
    def has_phase(self) -> bool:
        return np.iscomplexobj(self.values)

    @cached_property
    def towards(self) -> Floats:
        """Return the unit vector û of each of `points`, shape (directions, 3)."""
        return vectors(self.points)

    @cached_property
    def fields(self) -> Callable[[tuple[float, ...]], Complexes]:
        """Return the function from a pointing error to e at `points`, which keeps its last few."""
        towards, port_fields = self.towards, self.port_fields

        def turned(pointing_rad: tuple[float, ...]) -> Complexes:
            about_y, about_x, about_z = (*pointing_rad, 0, 0, 0)[:3]
            x, y, _ = Rotation.from_rotvec([about_x, about_y, about_z]).apply(towards).T
            return port_fields(x + 1j * y)

        return lru_cache(maxsize=5)(turned)

    def some(self, rows: Integers) -> "Readings":
        """Return these readings alone. The settings keep their indices."""
        kept, direction = np.unique(self.direction[rows], return_inverse=True)
        chosen = self.setting[rows], direction, self.values[rows], self.trust[rows]
        return Readings(self.weights, self.port_fields, self.points[kept], *chosen)

    def thinned(self, most: int) -> "Readings":
        """Return at most so many readings. They are drawn at random, as a stride could alias."""
        if self.values.size <= most:
            return self
        return self.some(np.sort(np.random.default_rng(0).permutation(self.values.size)[:most]))

    def terms(self, fields: Complexes, rows: slice = slice(None)) -> Complexes:
        """Return w_kn e_n of each reading, shape (readings, channels)."""
        return self.weights[self.setting[rows]] * fields[self.direction[rows]]

    def blocks(self) -> Iterator[slice]:
        """Yield slices of the readings that are small enough to bound the memory."""
        return (slice(start, start + _BLOCK) for start in range(0, self.values.size, _BLOCK))


@dataclass(frozen=True, eq=False)
class Fit:
    """The model's unknowns. An empty `pointing_rad` or `drift` is left out of the model."""

    gains: Complexes
    """The channels' complex gains c, shape (channels,)."""
    wiring: Integers
    """The wiring p, which is the index of the element that each channel feeds."""
    offset_wl: Floats
    """The offset r of the array's centre from the turntable's axis, as x, y and z."""
    pointing_rad: Floats
    """The pointing error δ about y, and for readings off the x, z plane also about x and z."""
    drift: Complexes
    """The logarithm of each setting's drift g, shape (settings,)."""
    misfit_db: float = 0.0
    """The mean square of the residuals, each times its trust."""

    @property
    def unknowns(self) -> Floats:
        """Return the real unknowns, in the order of the Jacobian's columns."""
        parts = self.gains.real, self.gains.imag, self.offset_wl, self.pointing_rad
        return np.concatenate([*parts, self.drift.real, self.drift.imag])

    def moved(self, step: Floats) -> "Fit":
        """Return the fit with this step added to its `unknowns`."""
        sizes = [self.gains.size, self.gains.size, 3, self.pointing_rad.size, self.drift.size]
        real, imag, offset, pointing, level, phase = np.split(
            self.unknowns + step, np.cumsum(sizes)
        )
        drift = level.clip(-20, 20) + 1j * phase
        return Fit(real + 1j * imag, self.wiring, offset, pointing, drift)

    def fields(self, readings: Readings, nudge: Floats | float = 0.0) -> Complexes:
        """Return e_p(n), shape (directions, channels). ``nudge`` is added to the pointing."""
        return readings.fields(tuple(self.pointing_rad + nudge))[:, self.wiring]

    def range_factor(self, readings: Readings) -> Complexes:
        """Return g_k · e^{j2π r·û} for each reading."""
        factor = np.exp(2j * np.pi * (readings.towards @ self.offset_wl))[readings.direction]
        return factor * np.exp(self.drift)[readings.setting] if self.drift.size else factor

    def predicted(self, readings: Readings) -> Complexes:
        """Return the model's y, with its phase."""
        fields = self.fields(readings)
        sums = [readings.terms(fields, rows) @ self.gains for rows in readings.blocks()]
        return np.concatenate(sums) * self.range_factor(readings)

    def residuals(self, readings: Readings) -> Complexes:
        """Return each reading less the model. They are real if the readings are."""
        predicted = self.predicted(readings)
        return readings.values - (predicted if readings.has_phase else np.abs(predicted))

    def scored(self, readings: Readings) -> "Fit":
        """Return the fit with its misfit to these readings filled in."""
        misfit = np.mean(np.abs(self.residuals(readings) * readings.trust) ** 2)
        return replace(self, misfit_db=float(power_db(misfit + NOISE_FLOOR)))


def normal_equations(fit: Fit, readings: Readings) -> tuple[Floats, Floats]:
    """Return JᵀJ and Jᵀ times the residuals, where J is the Jacobian of `Fit.unknowns`."""
    fields, factors = fit.fields(readings), fit.range_factor(readings)
    nudges = _TURN_STEP_RAD * np.eye(fit.pointing_rad.size)
    slopes = [(fit.fields(readings, nudge) - fields) / _TURN_STEP_RAD for nudge in nudges]
    hessian, gradient = np.zeros((fit.unknowns.size,) * 2), np.zeros(fit.unknowns.size)
    for rows in readings.blocks():
        factor = (factors[rows] * readings.trust[rows])[:, None]
        by_gain = readings.terms(fields, rows) * factor
        model = by_gain @ fit.gains[:, None]
        by_offset = 2j * np.pi * readings.towards[readings.direction[rows]] * model
        by_turn = [readings.terms(slope, rows) @ fit.gains[:, None] * factor for slope in slopes]
        by_drift = model * (readings.setting[rows, None] == np.arange(fit.drift.size))
        jacobian = np.hstack([by_gain, 1j * by_gain, by_offset, *by_turn, by_drift, 1j * by_drift])
        values = readings.values[rows] * readings.trust[rows]
        if readings.has_phase:
            residuals = values - model[:, 0]
            jacobian = np.vstack([jacobian.real, jacobian.imag])
            residuals = np.r_[residuals.real, residuals.imag]
        else:
            jacobian = np.ascontiguousarray((jacobian * np.exp(-1j * np.angle(model))).real)
            residuals = values - np.abs(model[:, 0])
        hessian += jacobian.T @ jacobian
        gradient += residuals @ jacobian
    return hessian, gradient


def refined(fit: Fit, readings: Readings, least_gain_db: float = 0.01) -> Fit:
    """Return the fit after damped Gauss–Newton steps, which end when one gains so little."""
    fit, damping = fit.scored(readings), 1e-5
    for _ in range(_MOST_STEPS):
        hessian, gradient = normal_equations(fit, readings)
        # An unknown that no reading depends on, such as a common phase, must still be damped.
        scale = np.diag(hessian.diagonal() + 1e-4 * hessian.diagonal().mean() + 1e-30)
        while damping < 1e3:
            step = np.linalg.solve(hessian + damping * scale, gradient)
            trial = fit.moved(step).scored(readings)
            if trial.misfit_db <= fit.misfit_db:
                break
            damping *= 10
        else:
            break
        gain_db, fit, damping = fit.misfit_db - trial.misfit_db, trial, max(damping / 10, 1e-8)
        if gain_db < least_gain_db:
            break
    return fit
