"""First guesses from which the fit can be refined, with phases and without."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers

from .fit import Fit, Readings

OFFSET_REACH_WL = 3.0
"""How far from the aperture the turntable's axis is sought."""
_COARSE_WL, _FINE_WL = 0.2, 0.02
_DIPS = 3
_STARTS, _PROJECTIONS = 24, 150
_DISTINCT = 0.25  # of the rms gain, in any one channel

Score = Callable[[Floats], Floats]
"""A function that says how much of the readings each offset explains, for (candidates, 3)."""


def offset_axes(readings: Readings) -> Floats:
    """Return the unit vectors along which an offset shows, as rows. z comes last, if it shows."""
    towards = readings.towards - readings.towards.mean(axis=0)
    spreads, axes = np.linalg.eigh(towards[:, :2].T @ towards[:, :2] / len(towards))
    across = np.c_[axes.T, [0, 0]][spreads > 1e-6]
    return np.vstack([across, [0, 0, 1]]) if towards[:, 2].std() > 1e-3 else across


def are_distinct(one: Complexes, other: Complexes) -> bool:
    """Return whether two sets of gains differ by more than a common factor and small errors."""
    aligned = other * np.vdot(other, one) / (np.vdot(other, other).real + 1e-300)
    return bool(np.abs(aligned - one).max() > _DISTINCT * np.sqrt(np.mean(np.abs(one) ** 2)))


def with_phases(readings: Readings, blank: Fit, half_width_wl: float) -> list[Fit]:
    """Return a start at each of the best few offsets, with the wiring and drift of ``blank``.

    At a given offset the gains are linear, so the search is for the offset at which the most of
    the readings lies in the span of the model. A shift by one spacing can fit nearly as well.
    """
    terms = readings.terms(blank.fields(readings))
    whitening = _whitening(terms, 1e-6)
    groups = _by_setting(readings) if blank.drift.size else [np.arange(len(terms))]
    projectors = [_projector(readings, rows, terms[rows] @ whitening) for rows in groups]

    def aligned(offsets: Floats) -> tuple[Complexes, Floats]:
        """Turn each group's share of the solution onto the first's, to undo any drift."""
        parts = np.array([project(offsets) for project in projectors])
        phases = np.angle(np.sum(parts * parts[0].conj(), axis=-1))
        return np.sum(parts * np.exp(-1j * phases)[..., None], axis=0), phases

    def score(offsets: Floats) -> Floats:
        return np.linalg.norm(aligned(offsets)[0], axis=-1)

    offsets = _dips(score, _score_by_setting(readings), offset_axes(readings), half_width_wl)
    solutions, phases = aligned(offsets)
    drifts = 1j * phases.T[:, : blank.drift.size]
    return [
        replace(blank, gains=whitening @ solution, offset_wl=offset, drift=drift)
        for offset, solution, drift in zip(offsets, solutions, drifts, strict=True)
    ]


def _whitening(terms: Complexes, least: float) -> Complexes:
    """Return the matrix that makes the columns orthonormal, without the weakest combinations."""
    powers, mixes = np.linalg.eigh(terms.conj().T @ terms)
    is_kept = powers > least * powers[-1]
    return mixes[:, is_kept] / np.sqrt(powers[is_kept])


def _by_setting(readings: Readings) -> list[Integers]:
    return [np.flatnonzero(readings.setting == k) for k in range(len(readings.weights))]


def _projector(readings: Readings, rows: Integers, basis: Complexes) -> Score:
    """Return the map from offsets to the parts along ``basis`` of the readings without them."""
    towards = (-2 * np.pi * readings.towards[readings.direction[rows]].T).astype(np.float32)
    weighted = (basis.conj() * readings.values[rows, None]).astype(np.complex64)

    def project(offsets: Floats) -> Complexes:
        phases = offsets.astype(np.float32) @ towards
        return (np.cos(phases) + 1j * np.sin(phases)) @ weighted

    return project


def _score_by_setting(readings: Readings) -> Score | None:
    """Return a score that lets each setting have any weights, if the cuts are dense enough.

    It falls slowly as the aperture is shifted sideways, so each axis can be searched on its own.
    """
    projectors = []
    for rows in sorted(_by_setting(readings), key=len, reverse=True)[:4]:
        fields = readings.fields(())[readings.direction[rows]]
        if (basis := fields @ _whitening(fields, 1e-4)).shape[1] <= rows.size / 2:
            projectors.append(_projector(readings, rows, basis))
    if not projectors:
        return None
    return lambda offsets: np.linalg.norm(np.hstack([each(offsets) for each in projectors]), axis=1)


def _dips(score: Score, broad: Score | None, axes: Floats, half_width_wl: float) -> Floats:
    """Return the best few offsets, shape (dips, 3). Two axes at most are searched at once."""
    across, along = axes[axes[:, 2] == 0], axes[axes[:, 2] != 0]
    wide, narrow = _steps(OFFSET_REACH_WL + half_width_wl), _steps(OFFSET_REACH_WL)
    best = np.zeros(3)

    def best_of(judge: Score, lines: list[Floats]) -> Floats:
        offsets = best + np.array([sum(steps, np.zeros(3)) for steps in product(*lines)])
        batches = np.array_split(offsets, len(offsets) // 500 + 1)
        return offsets[np.concatenate([judge(batch) for batch in batches]).argmax()]

    def from_zero(axis: Floats, steps: Floats) -> Floats:
        return np.outer(steps - best @ axis, axis)

    for axis in across:
        lines = [from_zero(axis, wide), *(from_zero(z, narrow) for z in along)]
        best = best_of(broad or score, lines)
    best = best_of(score, [from_zero(axis, wide) for axis in across])
    for axis in (*along, *across, *along):
        best = best_of(score, [np.outer(_steps(_COARSE_WL, _FINE_WL), axis)])
    dips = [(float(score(best[None])[0]), best)]
    for axis in across:
        steps = _steps(1.5, _FINE_WL)
        scores = score(offsets := best + np.outer(steps, axis))
        is_peak = (scores > np.roll(scores, 1)) & (scores >= np.roll(scores, -1))
        is_contender = is_peak & (np.abs(steps) > _COARSE_WL) & (scores > 0.85 * dips[0][0])
        dips += zip(scores[is_contender], offsets[is_contender], strict=True)
    return np.array([offset for _, offset in sorted(dips, key=lambda dip: -dip[0])[:_DIPS]])


def _steps(reach_wl: float, step_wl: float = _COARSE_WL) -> Floats:
    count = round(reach_wl / step_wl)
    return step_wl * np.arange(-count, count + 1)


def without_phases(readings: Readings, blank: Fit) -> list[Fit]:
    """Return the best few distinct starts from alternating projections.

    Each step gives the readings the model's phases, and solves for the gains. Halfway, the worst
    starts are replaced by twins of the best, since conjugates are what powers cannot tell apart.
    """
    terms = readings.terms(blank.fields(readings)).astype(np.complex64)
    whitening = _whitening(terms.astype(complex), 1e-6)
    solver = (whitening @ (terms @ whitening).conj().T).astype(np.complex64)
    values = readings.values.astype(np.float32)[:, None]
    by_setting = (readings.setting == np.arange(blank.drift.size)[:, None]).astype(np.float32)
    measured = by_setting @ values**2
    spreads = np.linspace(0, np.pi, _STARTS)
    phases = spreads * np.random.default_rng(0).uniform(-1, 1, (terms.shape[1], _STARTS))
    gains = np.exp(1j * phases).astype(np.complex64)
    for step in range(_PROJECTIONS):
        model = terms @ gains
        sizes, wanted = np.abs(model) + 1e-20, values
        drifts = np.sqrt((measured + 1e-20) / (by_setting @ sizes**2 + 1e-20))
        if blank.drift.size:
            wanted = values / drifts[readings.setting]
        gains = solver @ (model * (wanted / sizes))
        gains /= np.sqrt(np.mean(np.abs(gains) ** 2, axis=0)) if blank.drift.size else 1
        if step in (_PROJECTIONS // 2, _PROJECTIONS - 1):
            order = np.argsort(np.sum((sizes - wanted) ** 2, axis=0) / np.sum(wanted**2, axis=0))
            gains, drifts = gains[:, order], drifts[:, order]
        if step == _PROJECTIONS // 2:
            gains[:, -8:] = np.hstack([gains[:, :4], gains[::-1, :4]]).conj()
    starts: list[Fit] = []
    for each, drift in zip(gains.T.astype(complex), drifts.T, strict=True):
        if len(starts) < _DIPS and all(are_distinct(start.gains, each) for start in starts):
            starts.append(replace(blank, gains=each, drift=np.log(drift).astype(complex)))
    return starts


def twin(fit: Fit, readings: Readings) -> Fit:
    """Return the conjugate gains, which give the same powers if the settings turn only by 180°."""
    terms = readings.terms(fit.fields(readings))
    strongest = terms[:, np.linalg.norm(terms, axis=0).argmax()]
    turns = np.angle(strongest.conj() ** 2 @ terms**2)
    return replace(fit, gains=fit.gains.conj() * np.exp(-1j * turns))
