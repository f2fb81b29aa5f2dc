"""Contours of a map, as line segments. Plotly's own are too slow to follow a slider."""

import numpy as np

from ..arrays import Floats


def contour(x: Floats, y: Floats, z: Floats, level: float) -> tuple[Floats, Floats]:
    """Return x and y of the line where ``z[y, x]`` crosses the level, with NaN between segments."""
    above = z > level
    round_a_cell = [(0, 0), (0, 1), (1, 1), (1, 0)]
    count = np.sum([above[i : i + y.size - 1, j : j + x.size - 1] for i, j in round_a_cell], 0)
    down, across = np.array(round_a_cell).T
    rows, columns = np.nonzero(count % 4)
    rows, columns = rows[:, None] + down, columns[:, None] + across
    whole = ~np.isnan(z[rows, columns]).any(axis=1)
    rows, columns = rows[whole], columns[whole]
    heights, corners = z[rows, columns] - level, x[columns] + 1j * y[rows]
    next_heights, next_corners = np.roll(heights, -1, axis=1), np.roll(corners, -1, axis=1)
    crossed = (heights > 0) != (next_heights > 0)
    share = heights[crossed] / (heights - next_heights)[crossed]
    ends = (corners[crossed] + share * (next_corners - corners)[crossed]).reshape(-1, 2)
    points = np.c_[ends, np.full(len(ends), complex(np.nan, np.nan))].ravel()
    return points.real, points.imag
