"""The specification of a filter, and the search for a stack's worst case against it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Floats

from .stack import Waves

Level = Callable[[Waves], Floats]
"""A function that gives the transmission of each wave in dB."""


@dataclass(frozen=True)
class Specification:
    """The limits on a filter's loss and rejection.

    They hold at every azimuth, for f/f₀ from 1 − ``half_band`` to 1 + ``half_band``.
    """

    pass_deg: float
    ripple_db: float
    stop_deg: float
    rejection_db: float
    half_band: float
    end_deg: float = 85.0
    """The largest angle of the stop band."""

    def edges(self) -> Floats:
        """Return f/f₀ at the band's edges and at its centre."""
        return np.unique(1 + self.half_band * np.array([-1, 0, 1]))

    def short_of_grazing(self) -> "Specification":
        """Return the specification with its stop band ending before dielectrics begin to leak."""
        return replace(self, end_deg=min(self.end_deg, max(self.stop_deg + 10, 50)))

    def frequencies(self, density: int = 1) -> Floats:
        """Return values of f/f₀ across the band, so close that their cones overlap in f cos θ.

        Otherwise a ripple could hide between two of them.
        """
        if not self.half_band:
            return np.ones(1)
        depth = max(1 - math.cos(math.radians(self.pass_deg)), 1e-9)
        each_side = density * min(math.ceil(self.half_band / depth), 15)
        return 1 + self.half_band * np.linspace(-1, 1, 2 * each_side + 1)

    def cone_deg(self, count: int) -> Floats:
        """Return angles across the pass cone that are evenly spaced in θ², as the response is."""
        return self.pass_deg * np.sqrt(np.linspace(0, 1, count))

    def samples(self, mirrored: bool = True, count: int = 17) -> tuple[Waves, Waves]:
        """Return a sparse set of waves to pass and a set to stop, for searches and trials."""
        azimuths = np.arange(0, 91 if mirrored else 181, 45)[:, None]
        skirt = self.stop_deg + (self.end_deg - self.stop_deg) * np.linspace(0, 1, count) ** 1.5
        rim = Waves.at(self.edges()[[0, -1], None], self.end_deg, [60, 70, 75, 80, 83, 86, 88])
        return (
            Waves.at(self.frequencies()[:, None, None], self.cone_deg(count), azimuths),
            Waves.at(self.edges()[:, None, None], skirt, azimuths) + rim,
        )

    def margins(self, pass_db: Floats, stop_db: Floats) -> tuple[Floats, Floats]:
        """Return the margins ln m of transmissions in dB, in the pass cone and the stop band.

        m is the factor by which 1/|T|² − 1 is better than its limit, so ln m = 0 just passes.
        """
        return (
            _log_excess(self.ripple_db) - _log_excess(-pass_db),
            _log_excess(-stop_db) - _log_excess(self.rejection_db),
        )


def _log_excess(loss_db: Floats | float) -> Floats:
    return np.log(np.maximum(np.expm1(np.asarray(loss_db) * math.log(10) / 10), 1e-12))


@dataclass(frozen=True)
class Worst:
    """The highest insertion loss and the lowest rejection, each with its wave."""

    pass_loss_db: float
    rejection_db: float
    passing: Waves
    stopped: Waves

    def margin(self, spec: Specification) -> float:
        """Return the smaller of the two margins ln m. It is negative if the filter fails."""
        levels = np.array(-self.pass_loss_db), np.array(-self.rejection_db)
        return float(np.min(spec.margins(*levels)))


def worst_case(
    level: Level, spec: Specification, mirrored: bool, scout: Level | None = None
) -> Worst:
    """Return the worst loss and rejection, from a dense search over frequency and direction.

    ``level`` gives the transmission in dB of any waves. ``scout`` is a cheaper approximation of it,
    which says where in the stop band to look.
    """
    azimuths = np.arange(0, 91 if mirrored else 181, 15.0)
    loss, passing = _highest(lambda w: -level(w), spec.frequencies(2), azimuths, spec.cone_deg(33))
    leak, stopped = _leak(level, spec, azimuths, scout or level)
    return Worst(max(0, loss), max(0, -leak), passing, stopped)


def _leak(level: Level, spec: Specification, azimuths: Floats, scout: Level) -> tuple[float, Waves]:
    # Dielectrics leak near grazing, a few degrees from the strips' direction: between the cuts.
    edges, rim = spec.edges(), np.arange(0, azimuths[-1] + 0.1, 0.25)
    on_rim = scout(Waves.at(edges[:, None], spec.end_deg, rim)).reshape(edges.size, -1)
    leakiest = np.union1d(azimuths, rim[on_rim.argmax(axis=1)])
    return _highest(level, edges, leakiest, np.linspace(spec.stop_deg, spec.end_deg, 161), scout)


def last_good_angle(level: Level, spec: Specification, mirrored: bool) -> float | None:
    """Return the last whole degree up to which the rejection holds.

    The result is None unless the rejection fails only towards grazing incidence.
    """
    azimuths, first = np.arange(0, 91 if mirrored else 181, 15.0), spec.short_of_grazing().end_deg
    rim = np.arange(45, 91 if mirrored else 136, 1.5)
    theta = np.arange(math.ceil(first), spec.end_deg)
    if not theta.size:
        return None
    waves = Waves.at(spec.edges()[[0, -1], None, None], theta[:, None], rim)
    highest = level(waves).reshape(2, theta.size, -1).max(axis=(0, 2))
    good = theta[np.maximum.accumulate(highest) < -spec.rejection_db - 0.2]
    for end in good[::-1][:3].tolist():
        if _leak(level, replace(spec, end_deg=end), azimuths, level)[0] <= -spec.rejection_db:
            return float(end)
    return None


def _highest(
    level: Level, frequencies: Floats, azimuths: Floats, theta: Floats, scout: Level | None = None
) -> tuple[float, Waves]:
    """Return the highest level and its wave.

    A peak can be thinner than the samples, so the search closes in on the highest samples and on
    each cut's highest inner peak.
    """
    f, azimuth = (grid.reshape(-1, 1) for grid in np.meshgrid(frequencies, azimuths))
    levels = (scout or level)(Waves.at(f, theta, azimuth)).reshape(f.size, -1)
    inner = levels[:, 1:-1]
    peaks = np.where((inner > levels[:, :-2]) & (inner >= levels[:, 2:]), inner, -np.inf)
    starts = {(int(row), int(levels[row].argmax())) for row in levels.max(axis=1).argsort()[-8:]}
    starts |= {
        (row, int(c) + 1)
        for row, c in enumerate(peaks.argmax(axis=1))
        if c or peaks[row, 0] > -np.inf
    }
    rows, columns = np.array(sorted(starts)).T
    low, high = theta[np.maximum(columns - 1, 0)], theta[np.minimum(columns + 1, theta.size - 1)]
    each = np.arange(rows.size)
    for _ in range(4):
        angles = np.linspace(low, high, 9, axis=1)
        waves = Waves.at(f[rows], angles, azimuth[rows])
        levels = level(waves).reshape(angles.shape)
        best = levels.argmax(axis=1)
        low, high = angles[each, np.maximum(best - 1, 0)], angles[each, np.minimum(best + 1, 8)]
    return float(levels.max()), waves[[int(levels.argmax())]]


def falling_angles(level: Level, thresholds_db: tuple[float, ...]) -> list[float | None]:
    """Return the outermost angle at which the transmission falls through each threshold.

    The angles are in degrees, at azimuth 0 and the centre frequency.
    """
    theta = np.arange(900) / 10
    levels, found = level(Waves.at(1, theta)), list[float | None]()
    for threshold in thresholds_db:
        falls = np.flatnonzero((levels[:-1] >= threshold) & (levels[1:] < threshold))
        if not falls.size:
            found.append(None)
            continue
        fine = np.linspace(theta[falls[-1]], theta[falls[-1] + 1], 21)
        found.append(float(np.interp(-threshold, -level(Waves.at(1, fine)), fine)))
    return found
