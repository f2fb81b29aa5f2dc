"""Peaks and dips of a sampled pattern."""

import numpy as np

from . import Floats, Integers


def maxima(level: Floats) -> Integers:
    """The indices of the local maxima, the two ends left out."""
    return np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:])) + 1


def minima(level: Floats) -> Integers:
    """The indices of the local minima, the two ends left out."""
    return maxima(-level)


def vertex(grid: Floats, level: Floats, index: Integers) -> Floats:
    """Where the extrema at ``index`` of an even grid lie, by a parabola through three samples."""
    inner = np.clip(index, 1, grid.size - 2)
    before, at, after = level[inner - 1], level[inner], level[inner + 1]
    curvature = before - 2 * at + after
    curved = (curvature != 0) & (inner == index)
    shift = np.divide(before - after, 2 * curvature, out=np.zeros_like(at), where=curved)
    return grid[index] + np.clip(shift, -1, 1) * (grid[1] - grid[0])
