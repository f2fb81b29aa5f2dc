"""Where sampled patterns say that their elements are: the phase reference of a file.

A pattern about a far origin carries e^{jkx sin θ}, so x is where its transform over sin θ peaks.
"""

import numpy as np

from . import Complexes, Floats
from .lobes import vertex

OWN_ORIGINS_WL = 0.1
"""Neighbours that seem closer than this each have an origin of their own."""

_WIDEST_STEP_WL = 5.0
_FARTHEST_ORIGIN_WL = 10.0  # beyond the ends of the array
_GRID_WL = 0.05


def neighbour_steps_wl(theta_deg: Floats, fields: Complexes) -> Floats:
    """From each element to the next, good to about 0.02 λ; ``fields`` is elements by angles."""
    grid = np.arange(-_WIDEST_STEP_WL, _WIDEST_STEP_WL + _GRID_WL / 2, _GRID_WL)
    match = _transform(theta_deg, fields[1:] * fields[:-1].conj(), grid)
    return np.array([vertex(grid, row, row.argmax(keepdims=True))[0] for row in match])


def has_own_origins(steps_wl: Floats) -> bool:
    return bool(np.median(np.abs(steps_wl)) < OWN_ORIGINS_WL)


def origin_offset_wl(theta_deg: Floats, fields: Complexes, positions_wl: Floats) -> float:
    """What to add to the positions, so that they count from the origin of the fields."""
    own = fields * np.exp(-2j * np.pi * np.outer(positions_wl, np.sin(np.radians(theta_deg))))
    reach = np.ptp(positions_wl) / 2 + _FARTHEST_ORIGIN_WL
    grid = np.arange(-reach, reach, _GRID_WL) - positions_wl.mean()
    match = np.sum(_transform(theta_deg, own, grid) ** 2, axis=0)
    return float(vertex(grid, match, match.argmax(keepdims=True))[0])


def _transform(theta_deg: Floats, rows: Complexes, grid_wl: Floats) -> Floats:
    """|∫ row · e^{−jkx sin θ} d sin θ| at each x."""
    sine = np.sin(np.radians(theta_deg))
    waves = np.exp(-2j * np.pi * np.outer(sine, grid_wl))
    return np.abs((rows * np.abs(np.gradient(sine))) @ waves)
