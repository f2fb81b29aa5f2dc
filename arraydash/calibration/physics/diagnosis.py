"""Each channel's error with its uncertainty, and whether the readings determine it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import nnls

from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.factor import field_db, power_db
from arraydash.progress import Progress, Step, silent

from .fit import NOISE_FLOOR, Fit, Readings, normal_equations, refined
from .search import can_see_range, search
from .starts import offset_axes

DEAD_DB = -15.0
"""A channel this far under the median is dead."""
KNOWN_DB, KNOWN_DEG = 1.5, 10.0
"""A live channel is known if its standard deviations are under these."""
NEPER_DB = 20 / np.log(10)
_PRIOR_SIGMA = 10.0  # of every unknown: wide enough to say nothing
_KNOWN_OFFSET_WL = 0.25
_STEERING_DB, _STEERING_DEG = 3.0, 45.0
_WIDEST_STEERED_WL = 24  # a wider panel's steering is sought on a coarser grid
_FOLDS = 5

Obstacle = Literal["", "too few", "steering", "ambiguous", "negated"]
"""Why no channel is known, whatever its standard deviation."""


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """What the readings say. The arrays of shape (channels,) are in the order commanded."""

    gains: Complexes
    """Each channel's complex gain c. The live channels average 0 dB and 0°."""
    gain_sigma_db: Floats
    phase_sigma_deg: Floats
    is_ok: Bools
    is_dead: Bools
    obstacle: Obstacle
    sees_wiring: bool
    is_steering: bool
    """Whether the settings differ only by steering."""
    fit: Fit
    """The fitted unknowns, on the scale of the readings."""
    offset_wl: float | None
    """The offset's size, if the readings determine it."""
    predicted: Complexes
    """The model of each reading."""
    fit_error_db: float
    systematic_db: float
    """The part of `fit_error_db` that neighbouring readings share, which is not noise."""
    setting_errors_db: Floats
    holdout_error_db: float | None
    costs: tuple[float, ...]
    """The least misfit so far in dB, after each model that was tried."""


def diagnose(readings: Readings, places_wl: Floats, progress: Progress = silent) -> Diagnosis:
    """Fit the readings, for elements at ``places_wl`` about their centre, shape (elements, 3)."""
    costs: list[float] = []

    def report(fit: Fit) -> None:
        costs.append(min([fit.misfit_db, *costs]))
        progress(Step(0.7 * (1 - 0.7 ** len(costs)), "Fitting the channels", tuple(costs)))

    settings, channels = readings.weights.shape
    sample = readings.thinned(max(1500, 24 * channels, 12 * settings))
    is_dense = can_see_range(readings)
    found = search(sample, places_wl, is_dense, report)
    progress(Step(0.7, "Finding the uncertainty", tuple(costs)))
    weighted = replace(readings, trust=_trust(found.fit, readings))
    fit = refined(found.fit, weighted, 0.05)
    spare = _equations(readings) - _unknowns(fit, readings)
    spread, correlation = _spread(fit, weighted, spare)
    gains, sigmas, is_dead = _relative(fit.gains, spread, np.abs(readings.weights).sum(axis=0) > 0)
    is_steering = _differ_by_steering(readings.weights, places_wl)
    obstacles: dict[Obstacle, bool] = {
        "negated": found.prefers_negated,
        "too few": spare < channels,
        "steering": is_steering and not readings.has_phase and len(readings.points) > 1,
        "ambiguous": found.is_ambiguous,
    }
    obstacle: Obstacle = next((name for name, holds in obstacles.items() if holds), "")
    is_known = (sigmas[0] < KNOWN_DB) & (sigmas[1] < KNOWN_DEG)
    errors, powers = np.abs(fit.residuals(readings)) ** 2, np.abs(readings.values) ** 2
    offset_sigmas = np.linalg.norm(offset_axes(readings) @ spread[2 * channels :][:3], axis=1)
    has_offset = is_dense and not obstacle and 0 < offset_sigmas.max(initial=0) < _KNOWN_OFFSET_WL
    progress(Step(0.8, "Cross-validating", tuple(costs)))
    return Diagnosis(
        gains=gains,
        gain_sigma_db=sigmas[0],
        phase_sigma_deg=sigmas[1],
        is_ok=is_known & ~is_dead & (not obstacle),
        is_dead=is_dead & (not obstacle),
        obstacle=obstacle,
        sees_wiring=bool(found.sees_wiring),
        is_steering=is_steering,
        fit=fit,
        offset_wl=float(np.linalg.norm(fit.offset_wl)) if has_offset else None,
        predicted=fit.predicted(readings),
        fit_error_db=float(power_db(errors.sum() / powers.sum())),
        systematic_db=float(power_db(correlation * errors.sum() / powers.sum())),
        setting_errors_db=power_db(
            np.bincount(readings.setting, errors) / (np.bincount(readings.setting, powers) + 1e-30)
        ),
        holdout_error_db=_holdout_error_db(found.fit, sample),
        costs=tuple(costs),
    )


def _equations(readings: Readings) -> int:
    """Count the real equations. A direction measured twice, such as a pole, counts once."""
    distinct = np.unique(readings.setting * len(readings.points) + readings.direction).size
    return 2 * distinct if readings.has_phase else distinct


def _unknowns(fit: Fit, readings: Readings) -> int:
    drifts = max(fit.drift.size - 1, 0)
    shared = 2 * fit.gains.size + fit.pointing_rad.size + drifts
    return shared + drifts + len(offset_axes(readings)) if readings.has_phase else shared - 1


def _trust(fit: Fit, readings: Readings) -> Floats:
    """Return 1/σ of each reading, for a variance a + b|y|² that is fitted to the residuals."""
    errors = np.abs(fit.residuals(readings)) ** 2 + NOISE_FLOOR
    terms = np.c_[np.ones(errors.size), np.abs(fit.predicted(readings)) ** 2]
    variances = np.full(errors.size, errors.mean())
    for _ in range(3):
        fitted = terms @ nnls(terms / variances[:, None], errors / variances)[0]
        variances = np.maximum(fitted, 0.02 * errors.mean())  # or a null would outweigh the rest
    return variances**-0.5


def _spread(fit: Fit, readings: Readings, spare: int) -> tuple[Floats, float]:
    """Return S, where S Sᵀ is the unknowns' covariance, and ρ of neighbouring residuals.

    Residuals with the correlation ρ hold less evidence, by the factor (1 − ρ)/(1 + ρ).
    """
    errors = fit.residuals(readings) * readings.trust
    power = np.vdot(errors, errors).real + 1e-30
    correlation = float(np.clip(np.vdot(errors[1:], errors[:-1]).real / power, 0, 0.98))
    variance = max(power, NOISE_FLOOR * np.sum(readings.trust**2)) / max(spare, 1)
    variance *= (1 + correlation) / (1 - correlation)
    evidence, mixes = np.linalg.eigh(normal_equations(fit, readings)[0] / variance)
    evidence[evidence < 1e-13 * evidence[-1]] = 0  # that much is rounding
    return mixes / np.sqrt(evidence + _PRIOR_SIGMA**-2), correlation


def _relative(
    gains: Complexes, spread: Floats, is_driven: Bools
) -> tuple[Complexes, Floats, Bools]:
    """Return the gains over their mean, σ in dB and in degrees as two rows, and which are dead.

    The mean is that of the live channels that are roughly known, or one that is not known would
    make all of them uncertain.
    """
    shifts = spread[: gains.size] + 1j * spread[gains.size : 2 * gains.size]
    sizes = np.abs(gains[is_driven])
    typical = np.median(sizes)
    if field_db(typical) < field_db(np.quantile(sizes, 0.9)) + DEAD_DB:  # over half are dead
        typical = np.quantile(sizes, 0.9)
    typical += 1e-30
    is_live = is_driven & (field_db(gains / typical) > DEAD_DB)
    gains = np.where(is_driven & (gains != 0), gains, typical)
    logs = shifts / gains[:, None]

    def sigmas(reference: Bools | Integers) -> Floats:
        own = logs - logs[reference].mean(axis=0)
        return np.linalg.norm([NEPER_DB * own.real, np.degrees(own.imag)], axis=-1)

    surest = np.where(is_live, np.linalg.norm(logs, axis=1), np.inf).argmin(0, keepdims=True)
    is_reference = is_live & (sigmas(surest) < 4 * np.c_[[KNOWN_DB, KNOWN_DEG]]).all(axis=0)
    if is_reference.sum() < 2:
        is_reference = is_live | (np.arange(gains.size) == surest)
    found, chosen = sigmas(is_reference), gains[is_reference]
    middle = np.exp(1j * np.angle(np.sum(chosen / np.abs(chosen))))
    gains = gains / (middle * np.exp(np.log(chosen / middle).mean()))
    is_surely_weak = np.abs(gains) * (1 + 2 * found[0] / NEPER_DB) < 0.5
    return gains, np.minimum(found, np.c_[[99.0, 180.0]]), is_driven & ~is_live & is_surely_weak


def _differ_by_steering(weights: Complexes, places_wl: Floats) -> bool:
    """Return whether every setting is the first one, steered. One setting alone counts too.

    The powers of such settings show one pattern, whose roots can flip without changing them.
    """
    is_on = weights[0] != 0
    if ((weights != 0) != is_on).any():
        return False
    ratios, places = weights[1:, is_on] / weights[0, is_on], places_wl[is_on, :2]
    if not ratios.size:
        return True
    widths = np.ptp(places, axis=0)
    widths = widths.clip(max=_WIDEST_STEERED_WL if widths.all() else np.inf)
    axes = [np.linspace(-2, 2, int(64 * width) + 1) for width in widths]
    along_x, along_y = (np.exp(-2j * np.pi * np.outer(axes[n], places[:, n])) for n in (0, 1))
    # A few elements come close to some steering by chance, so they must come closer.
    free = 1 + np.count_nonzero(np.ptp(places, axis=0))
    within_deg = _STEERING_DEG * max(1 - free / len(places), 0.15)
    for ratio in ratios:
        beam = np.abs((along_y * ratio) @ along_x.T)
        row, column = np.unravel_index(beam.argmax(), beam.shape)
        left = ratio * along_y[row] * along_x[column]
        left = left / (left.mean() or 1)
        is_near = np.abs(np.angle(left, deg=True)).max() <= within_deg
        if not is_near or np.ptp(field_db(left)) > 2 * _STEERING_DB:
            return False
    return True


def _holdout_error_db(fit: Fit, readings: Readings) -> float | None:
    """Return the error in settings that the fit has not seen, but for their own drift."""
    present, setting = np.unique(readings.setting, return_inverse=True)
    if present.size < 3:
        return None
    total = 0.0
    for fold in range(folds := min(present.size, _FOLDS)):
        is_held = setting % folds == fold
        held = readings.some(np.flatnonzero(is_held))
        seen = readings.some(np.flatnonzero(~is_held))
        # A channel that only the held settings drive must not keep what they said of it.
        is_driven = seen.weights[np.unique(seen.setting)].any(axis=0)
        start = replace(fit, gains=np.where(is_driven, fit.gains, 0))
        model = refined(start, seen, 0.2).predicted(held)
        model = model if held.has_phase else np.abs(model)
        for rows in (held.setting == k for k in np.unique(held.setting) if fit.drift.size):
            own = model[rows]
            model[rows] *= np.vdot(own, held.values[rows]) / (np.vdot(own, own) + 1e-30)
        total += float(np.sum(np.abs(held.values - model) ** 2))
    return float(power_db(total / np.sum(np.abs(readings.values) ** 2)))
