"""A pattern against a mask: its ripple, its side lobes, and how far each is past its limit."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from arraydash.arrays import Bools, Complexes, Floats

_ON_ROW = 1e-7


@dataclass(frozen=True)
class Excess:
    """How far the worst direction of one kind is past its limit, in dB; negative if it holds."""

    db: float
    point: complex
    level_db: float
    limit_db: float


@dataclass(frozen=True)
class Score:
    """A pattern's figures. Each is None if the mask has no row of its kind."""

    reference_db: float
    """The pattern's level at the mask's 0 dB."""
    ripple_db: float | None
    sidelobe_db: float | None
    beam: Excess | None
    sidelobes: Excess | None
    floor: Excess | None


@dataclass(frozen=True, eq=False)
class Limits:
    """A mask in sampled directions u + jv. A limit is NaN where there is none."""

    points: Complexes
    lower_db: Floats
    upper_db: Floats
    floor_db: Floats
    """The least level from the pattern's peak."""

    @property
    def is_beam(self) -> Bools:
        return ~np.isnan(self.lower_db) & ~np.isnan(self.upper_db)

    @property
    def is_sidelobe(self) -> Bools:
        return np.isnan(self.lower_db) & ~np.isnan(self.upper_db)

    def at(self, points: Complexes) -> "Limits":
        """Return the limits in other directions. Only those between rows of one kind have any."""
        limits = np.c_[self.lower_db, self.upper_db, self.floor_db]
        if np.abs(self.points.imag).max() < _ON_ROW:
            order = np.argsort(self.points.real)
            after = np.searchsorted(self.points.real[order], points.real).clip(1, order.size - 1)
            rows = order[np.c_[after - 1, after]]
        else:
            tree = KDTree(np.c_[self.points.real, self.points.imag])
            rows = tree.query(np.c_[points.real, points.imag], min(4, tree.n))[1]
        gaps = np.abs(self.points[rows] - points[:, None])
        is_on_row = gaps.min(axis=1) < _ON_ROW
        rows[is_on_row] = rows[is_on_row, gaps[is_on_row].argmin(axis=1), None]
        shares = 1 / (gaps + 1e-12)
        found = np.einsum("pr,prl->pl", shares / shares.sum(axis=1)[:, None], limits[rows])
        is_mixed = (np.isnan(limits[rows, 0]) != np.isnan(found[:, :1])).any(axis=1)
        span = np.abs(self.points[rows] - self.points[rows[:, :1]]).max(axis=1)
        found[is_mixed | (gaps.min(axis=1) > span + _ON_ROW)] = np.nan
        return Limits(points, *found.T)

    def score(self, level_db: Floats, peak_db: float, total_db: Floats | None = None) -> Score:
        """Judge the levels at `points`. Side lobes count ``total_db``, if it differs.

        The mask's 0 dB is the middle of the beam's spread about its contour, or else the peak.
        """
        is_beam, reference_db, ripple_db, beam = self.is_beam, peak_db, None, None
        if is_beam.any():
            errors = level_db - (self.lower_db + self.upper_db) / 2
            ripple_db = float(np.ptp(errors[is_beam])) / 2
            reference_db = float(errors[is_beam].min()) + ripple_db
            allowed = (self.upper_db - self.lower_db) / 2
            beam = self._worst(np.abs(errors - reference_db), allowed, level_db - reference_db)
        lobes = (level_db if total_db is None else total_db) - reference_db
        lobes = np.where(self.is_sidelobe, lobes, np.nan)
        sidelobes = self._worst(lobes, self.upper_db, lobes)
        sidelobe_db = float(np.nanmax(lobes)) if sidelobes else None
        floor = self._worst(peak_db - level_db, -self.floor_db, level_db - reference_db)
        return Score(reference_db, ripple_db, sidelobe_db, beam, sidelobes, floor)

    def _worst(self, values: Floats, limits: Floats, level_db: Floats) -> Excess | None:
        if np.isnan(excess := values - limits).all():
            return None
        at = np.nanargmax(excess)
        return Excess(float(excess[at]), self.points[at], float(level_db[at]), float(limits[at]))
