"""Peaks, dips, beamwidth and side lobes of a sampled pattern."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import Floats, Integers

_HALF_POWER_DB = 10 * np.log10(2)
_ZOOMS = 9  # each narrows a peak's bracket four times


def maxima(level: Floats) -> Integers:
    """Return the indices of the local maxima, without the two ends."""
    return np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:])) + 1


def minima(level: Floats) -> Integers:
    """Return the indices of the local minima, without the two ends."""
    return maxima(-level)


def parabola(before: Floats, at: Floats, after: Floats) -> tuple[Floats, Floats]:
    """Return an extremum's offset from the middle of three samples, in steps, and its height."""
    curvature = before - 2 * at + after
    shift = np.divide(before - after, 2 * curvature, out=np.zeros_like(at), where=curvature != 0)
    return shift, at - (before - after) * shift / 4


def vertex(grid: Floats, level: Floats, index: Integers) -> Floats:
    """Return where the extrema at ``index`` of an even grid lie, between its samples."""
    inner = np.clip(index, 1, grid.size - 2)
    shift, _ = parabola(level[inner - 1], level[inner], level[inner + 1])
    return grid[index] + np.where(inner == index, np.clip(shift, -1, 1), 0) * (grid[1] - grid[0])


def peak_angles(level: Callable[[Floats], Floats], grid: Floats) -> Floats:
    """Return the angle of every local maximum of ``level``, in the end intervals too."""
    index = maxima(np.r_[-np.inf, level(grid), -np.inf]) - 1
    low, high = grid[np.maximum(index - 1, 0)], grid[np.minimum(index + 1, grid.size - 1)]
    each = np.arange(index.size)
    for _ in range(_ZOOMS):
        samples = np.linspace(low, high, 9)
        best = level(samples).argmax(axis=0)
        low, high = samples[np.maximum(best - 1, 0), each], samples[np.minimum(best + 1, 8), each]
    return (low + high) / 2


def half_power_width(angle_deg: Floats, gain_db: Floats) -> float | None:
    """Return the half-power beamwidth in degrees, or None as `half_power_angles` does."""
    angles = half_power_angles(angle_deg, gain_db)
    return angles[1] - angles[0] if angles else None


def half_power_angles(angle_deg: Floats, gain_db: Floats) -> tuple[float, float] | None:
    """Return the two half-power angles of the highest lobe, in degrees.

    The result is None if the pattern does not fall by half on both sides.
    """
    peak = int(gain_db.argmax())
    excess = gain_db - gain_db[peak] + _HALF_POWER_DB
    low = np.flatnonzero(excess < 0)
    if not (low.size and low[0] < peak < low[-1]):
        return None
    left, right = low[low < peak][-1], low[low > peak][0]
    first, last = (
        np.interp(0, excess[pair], angle_deg[pair])
        for pair in ([left, left + 1], [right, right - 1])
    )
    return float(first), float(last)


def highest_sidelobe(level: Floats, dips: Integers) -> int | None:
    """Return the index of the highest side lobe, which may be at either end, or None.

    The main lobe ends at the nearest of ``dips`` on each side of the peak.
    """
    peak = level.argmax()
    left, right = dips[dips < peak].max(initial=0), dips[dips > peak].min(initial=level.size)
    lobes = maxima(np.r_[-np.inf, level, -np.inf]) - 1
    lobes = lobes[(lobes < left) | (lobes > right)]
    return int(lobes[level[lobes].argmax()]) if lobes.size else None


@dataclass(frozen=True)
class MainLobe:
    """A pattern's figures from its own peak, which need no mask."""

    peak_deg: float
    peak_db: float
    half_power_deg: tuple[float, float] | None
    """The two half-power angles, or None if the pattern does not fall by half on both sides."""
    sidelobe_db: float
    """The highest side lobe relative to the peak, or −∞ if the main lobe fills the view."""
    sidelobe_deg: float | None

    @property
    def beamwidth_deg(self) -> float | None:
        return self.half_power_deg[1] - self.half_power_deg[0] if self.half_power_deg else None


def main_lobe(angle_deg: Floats, level_db: Floats) -> MainLobe:
    """Return the peak, the half-power angles and the highest side lobe of a cut in dB.

    The main lobe ends at the first dips below half power, so that a ripple does not count as a side
    lobe.
    """
    peak, dips = level_db.argmax(), minima(level_db)
    lobe = highest_sidelobe(level_db, dips[level_db[dips] < level_db[peak] - _HALF_POWER_DB])
    return MainLobe(
        float(angle_deg[peak]),
        float(level_db[peak]),
        half_power_angles(angle_deg, level_db),
        -np.inf if lobe is None else float(level_db[lobe] - level_db[peak]),
        None if lobe is None else float(angle_deg[lobe]),
    )
