"""The peaks and dips of a pattern within a region: found on a grid and its rim, then climbed."""

import math
from typing import NamedTuple

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import mesh
from arraydash.arrays.factor import field_db
from arraydash.arrays.lobes import maxima, parabola
from arraydash.arrays.model import Array

from .regions import Region

_AROUND = np.array([1, -1, 1j, -1j, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
_LEAST_SAMPLES = 12  # across a small region: the lobes in a deep null are narrow
_RIM_FINER = 3
_GRID_ERROR_DB = 1.0  # by which a grid may misjudge a narrow lobe
_MOST_CLIMBED = 400
_SILENT = 1e-10  # of the peak gain; a measured element's floor is above this


class Spot(NamedTuple):
    """A level in dB, and its direction as u + jv."""

    level_db: float
    at: complex


NOWHERE = Spot(-math.inf, 0j)


def climb(
    antenna: Array,
    weights: Complexes,
    starts: Complexes,
    steps: tuple[float, float],
    region: Region,
    sign: int = 1,
) -> tuple[Complexes, Floats]:
    """Return the top of the lobe under each start and |field| there, or its dip for sign −1.

    Each moves to the best of eight neighbours within the region, or else shortens its step, from
    the first of ``steps`` to the last.
    """
    points, step = starts.copy(), np.full(starts.size, steps[0])
    best = sign * antenna.power(weights, points)
    for _ in range(400):
        if not (moving := np.flatnonzero(step > steps[1])).size:
            break
        near = points[moving, None] + step[moving, None] * _AROUND
        near /= np.maximum(np.abs(near), 1)  # so that it can slide along the horizon
        power = np.where(region.contains(near), sign * antenna.power(weights, near), -np.inf)
        chosen = np.arange(moving.size), power.argmax(axis=1)
        gains = power[chosen] > best[moving] + 1e-13 * np.abs(best[moving])
        points[moving[gains]], best[moving[gains]] = near[chosen][gains], power[chosen][gains]
        step[moving[~gains]] /= 3
    return points, np.sqrt(np.abs(best))


class Zone:
    """A region with a fixed number of samples per lobe, in which any weights can be measured."""

    def __init__(self, antenna: Array, region: Region, density: float) -> None:
        self.antenna, self.region = antenna, region
        low, high = region.box()
        step = 1 / (density * antenna.aperture.width_wl)
        self.step = step = min(step, max(abs(high - low) / _LEAST_SAMPLES, step / 8))
        u, v = (
            step * np.arange(math.floor(start / step) - 1, math.ceil(stop / step) + 2)
            for start, stop in ((low.real, high.real), (low.imag, high.imag))
        )
        self._points, self._grid = mesh(u, v), antenna.grid_probe(u, v)
        self._rim = np.r_[region.rim(step / _RIM_FINER), horizon(antenna, region, step)]
        self._along_rim = antenna.probe(self._rim)

    def candidates(self, weights: Complexes, sign: int = 1) -> tuple[Complexes, Floats]:
        """Return every sampled peak (or dip, for ``sign`` −1) and its level in dB, worst first."""
        inner, heights = self._on_grid(sign * self._grid.magnitude(weights))
        kept = self.region.contains(inner)
        rim = sign * self._along_rim.magnitude(weights)
        tops = maxima(np.r_[-np.inf, rim, -np.inf]) - 1
        points, heights = np.r_[inner[kept], self._rim[tops]], np.r_[heights[kept], rim[tops]]
        order = np.argsort(-heights)
        return points[order], field_db(np.maximum(sign * heights[order], 0))

    def climbed(
        self, weights: Complexes, points: Complexes, levels_db: Floats, sign: int = 1
    ) -> tuple[Complexes, Floats]:
        """Return the candidates that may be the worst, at their exact places, worst first."""
        contenders = points[np.abs(levels_db - levels_db[:1]) <= _GRID_ERROR_DB][:_MOST_CLIMBED]
        steps = self.step / 4, self.step / 50
        points, fields = climb(self.antenna, weights, contenders, steps, self.region, sign)
        order = np.argsort(-sign * fields)
        return points[order], field_db(fields[order])

    def extreme(self, weights: Complexes, sign: int = 1, *, exact: bool = True) -> Spot:
        """Return the highest level in the region, or the lowest for ``sign`` −1."""
        points, levels_db = self.candidates(weights, sign)
        if exact:
            points, levels_db = self.climbed(weights, points, levels_db, sign)
        return Spot(float(levels_db[0]), complex(points[0])) if points.size else NOWHERE

    def _on_grid(self, height: Floats) -> tuple[Complexes, Floats]:
        inner = height[1:-1, 1:-1]
        is_top = (inner > height[1:-1, :-2]) & (inner >= height[1:-1, 2:])
        is_top &= (inner >= height[:-2, 1:-1]) & (inner >= height[2:, 1:-1])
        row, column = (index + 1 for index in np.nonzero(is_top))
        at, is_lit = height[row, column], self._grid.is_lit
        du, along_u = parabola(height[row, column - 1], at, height[row, column + 1])
        dv, along_v = parabola(height[row - 1, column], at, height[row + 1, column])
        # No parabola holds across the horizon.
        is_whole = is_lit[row, column - 1] & is_lit[row, column + 1]
        is_whole &= is_lit[row - 1, column] & is_lit[row + 1, column]
        points = self._points[row, column] + np.where(is_whole, self.step * (du + 1j * dv), 0)
        return points, np.where(is_whole, along_u + along_v - at, at)


def horizon(antenna: Array, region: Region, step: float) -> Complexes:
    """Return a region's points on the horizon, or just above it if the element is 0 there."""
    is_silent = antenna.element_gain(_AROUND[:4]).max() < _SILENT * antenna.peak_element_gain
    return region.ring(1 - step / 4 if is_silent else 1, step)
