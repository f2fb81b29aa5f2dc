"""The simplest model that explains the readings: its wiring, drift and pointing error."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from arraydash.arrays import Floats, Integers

from . import starts
from .fit import Fit, Readings, refined

WORTH_DB = 1.0
"""A further unknown, or a change of wiring, is kept only if it lowers the misfit this much."""
POOR_FIT_DB = -15.0
_NEGATED_DB = 3.0
_TRIAL_GAIN_DB = 0.1
_MOST_DRIFTS = 600  # settings, each of which adds two unknowns
_WIDEST_PANEL_WL = 8.0  # of the search for its offset, which costs the square of this

Report = Callable[[Fit], None]
"""A listener that is told each fit that was tried, so that a job can show its progress
and be stopped.
"""


@dataclass(frozen=True)
class Found:
    """The best fit, and what else fits."""

    fit: Fit
    is_ambiguous: bool
    """Whether quite different gains fit as well."""
    sees_wiring: bool
    """False if the elements in reverse order fit as well."""
    prefers_negated: bool
    """Whether the settings fit much better with their phases negated."""


def can_see_range(readings: Readings) -> bool:
    """Return whether the settings were measured in enough directions for drift and pointing."""
    settings, channels = readings.weights.shape
    is_dense = np.median(np.bincount(readings.setting)) >= 2 * channels
    return bool(is_dense and settings <= _MOST_DRIFTS)


def search(readings: Readings, places_wl: Floats, is_dense: bool, report: Report) -> Found:
    """Return the best model of the readings.

    Parameters
    ----------
    places_wl : ndarray, shape (elements, 3)
        The elements' places, about the array's centre.
    is_dense
        Whether `can_see_range` held for the readings before they were thinned.
    """
    in_order, half_width_wl = np.arange(len(places_wl)), float(np.abs(places_wl).max())
    if np.ptp(readings.points.imag) > 1e-6:
        half_width_wl = min(half_width_wl, _WIDEST_PANEL_WL)

    def candidates(readings: Readings, wiring: Integers) -> list[Fit]:
        drift = np.zeros(len(readings.weights) if is_dense and len(readings.weights) > 1 else 0)
        blank = Fit(np.ones(wiring.size, complex), wiring, np.zeros(3), np.zeros(0), drift + 0j)
        if readings.has_phase:
            guesses = starts.with_phases(readings, blank, half_width_wl)
        else:
            guesses = starts.without_phases(readings, blank)
        fits = [refined(guess, readings, _TRIAL_GAIN_DB) for guess in guesses]
        fits.sort(key=lambda fit: fit.misfit_db)
        report(fits[0])
        return fits

    fits, backwards = (candidates(readings, order) for order in (in_order, in_order[::-1]))
    margin_db = fits[0].misfit_db - backwards[0].misfit_db
    sees_wiring = len(readings.weights) > 1 and abs(margin_db) > WORTH_DB
    if sees_wiring and margin_db > 0:
        fits = backwards
    for wiring in _mirrored(places_wl) if len(readings.weights) > 1 else ():
        if fits[0].misfit_db > POOR_FIT_DB:
            mirrored = candidates(readings, wiring)
            fits = mirrored if mirrored[0].misfit_db < fits[0].misfit_db - WORTH_DB else fits
    fit = _with_extras(fits[0], readings, is_dense, report)

    others = fits[1:] if readings.has_phase else [*fits[1:], starts.twin(fit, readings)]
    alternatives = [
        refined(replace(fit, gains=each.gains, offset_wl=each.offset_wl), readings, _TRIAL_GAIN_DB)
        for each in others
    ]
    fit, *alternatives = sorted([fit, *alternatives], key=lambda each: each.misfit_db)
    is_driven = readings.weights.any(axis=0)
    is_ambiguous = any(
        each.misfit_db < fit.misfit_db + WORTH_DB
        and starts.are_distinct(fit.gains[is_driven], each.gains[is_driven])
        for each in alternatives
    )
    prefers_negated = False
    if fit.misfit_db > POOR_FIT_DB or (fit.wiring != in_order).all():
        negated = replace(readings, weights=readings.weights.conj())
        best_db = min(candidates(negated, way)[0].misfit_db for way in (in_order, in_order[::-1]))
        prefers_negated = best_db < fit.misfit_db - _NEGATED_DB
    return Found(fit, is_ambiguous, sees_wiring or (fit.wiring != in_order).any(), prefers_negated)


def _mirrored(places_wl: Floats) -> Iterator[Integers]:
    """Yield the wiring of a panel that was numbered from the back, mirrored in x and in y."""
    for mirror in ([-1, 1, 1], [1, -1, 1]) if np.ptp(places_wl[:, 1]) else ():
        wiring = np.linalg.norm(places_wl[:, None] * mirror - places_wl, axis=2).argmin(axis=1)
        if np.unique(wiring).size == wiring.size:
            yield wiring


def _with_extras(fit: Fit, readings: Readings, is_dense: bool, report: Report) -> Fit:
    """Add the pointing error and one swap at a time, and then drop what is not worth its place.

    The starts allow for drift wherever it can be seen, since they would fail without it.
    """
    if is_dense:
        turns = 3 if np.abs(readings.points.imag).max() > 1e-6 else 1
        fit = refined(replace(fit, pointing_rad=np.zeros(turns)), readings, _TRIAL_GAIN_DB)
    for _ in range(fit.gains.size if len(readings.weights) > 1 else 0):
        trials = [refined(each, readings, WORTH_DB / 2) for each in _swapped(fit, readings)]
        best = min(trials, key=lambda each: each.misfit_db)
        if best.misfit_db > fit.misfit_db - WORTH_DB:
            break
        report(fit := refined(best, readings, _TRIAL_GAIN_DB))
    fit = refined(fit, readings)
    if fit.pointing_rad.size:
        fit = _simpler(fit, replace(fit, pointing_rad=np.zeros(0)), readings)
    if fit.drift.size:
        gains = fit.gains * np.exp(fit.drift).mean()
        fit = _simpler(fit, replace(fit, gains=gains, drift=np.zeros(0, complex)), readings)
    report(fit)
    return fit


def _simpler(fit: Fit, without: Fit, readings: Readings) -> Fit:
    without = refined(without, readings)
    return without if without.misfit_db < fit.misfit_db + WORTH_DB else fit


def _swapped(fit: Fit, readings: Readings) -> Iterator[Fit]:
    """Yield the fit with each of the likeliest pairs of cables crossed.

    If channel m feeds the element of channel n, the residual holds w_km e_n, less what the two
    channels' weights share. Crossed channels also look dead, so the weakest are tried too.
    """
    residuals = fit.residuals(readings) * fit.range_factor(readings).conj()
    if not readings.has_phase:
        residuals *= np.exp(1j * np.angle(fit.predicted(readings)))
    weights, fields = readings.weights[readings.setting], fit.fields(readings)[readings.direction]
    matches = np.abs((weights.conj().T * residuals) @ fields.conj()) ** 2
    shared = np.abs(weights.conj().T @ weights)
    own = shared.diagonal() + 1e-30
    matches /= 1.001 * own[:, None] - shared**2 / own
    likeliest = np.argsort(-np.triu(matches + matches.T, 1), axis=None)[:3]
    pairs = set(zip(*np.unravel_index(likeliest, matches.shape), strict=True))
    pairs |= set(combinations(np.sort(np.argsort(np.abs(fit.gains))[:3]), 2))
    for one, other in sorted(pairs):
        wiring = fit.wiring.copy()
        wiring[[one, other]] = wiring[[other, one]]
        yield replace(fit, wiring=wiring)
