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
_HIGHEST_ORIGIN_WL = 4.0  # above or below a panel
_GRID_WL = 0.05


def neighbour_steps_wl(theta_deg: Floats, fields: Complexes) -> Floats:
    """Return the distance from each element to the next in wavelengths, to about 0.02 λ.

    ``fields`` has shape (elements, angles).
    """
    grid = np.arange(-_WIDEST_STEP_WL, _WIDEST_STEP_WL + _GRID_WL / 2, _GRID_WL)
    match = _transform(theta_deg, fields[1:] * fields[:-1].conj(), grid)
    return np.array([vertex(grid, row, row.argmax(keepdims=True))[0] for row in match])


def has_own_origins(steps_wl: Floats) -> bool:
    """Return whether the steps are so short that each pattern must have its own origin."""
    return bool(np.median(np.abs(steps_wl)) < OWN_ORIGINS_WL)


def origin_offset_wl(theta_deg: Floats, fields: Complexes, positions_wl: Floats) -> float:
    """Return what to add to the positions so that they count from the fields' origin."""
    own = fields * np.exp(-2j * np.pi * np.outer(positions_wl, np.sin(np.radians(theta_deg))))
    reach = np.ptp(positions_wl) / 2 + _FARTHEST_ORIGIN_WL
    grid = np.arange(-reach, reach, _GRID_WL) - positions_wl.mean()
    match = np.sum(_transform(theta_deg, own, grid) ** 2, axis=0)
    return float(vertex(grid, match, match.argmax(keepdims=True))[0])


def lone_origin_wl(theta_deg: Floats, field: Complexes) -> float:
    """Return the x from which one element's field, of shape (angles,), seems to come."""
    grid = np.arange(-4 * _FARTHEST_ORIGIN_WL, 4 * _FARTHEST_ORIGIN_WL, _GRID_WL)
    return float(grid[_transform(theta_deg, field, grid).argmax()])


def _transform(theta_deg: Floats, rows: Complexes, grid_wl: Floats) -> Floats:
    """Return |∫ row · e^{−jkx sin θ} d sin θ| for each row, at each x."""
    sine = np.sin(np.radians(theta_deg))
    waves = np.exp(-2j * np.pi * np.outer(sine, grid_wl))
    return np.abs((rows * np.abs(np.gradient(sine))) @ waves)


def find_places_wl(
    towards: Floats, values: Complexes, reach_wl: float, step_wl: float = 0.2
) -> tuple[Floats, Floats]:
    """Return the x and y at which |Σ values · e^{−j2π(xu + yv)}| peaks, and that peak.

    ``towards`` holds unit vectors, shape (directions, 3), and ``values`` a row for each search.
    The places have shape (rows, 2), and lie within ``reach_wl`` of the origin along each axis.
    """
    grid = step_wl * np.arange(-round(reach_wl / step_wl), round(reach_wl / step_wl) + 1)
    along_u, along_v = (
        np.exp(-2j * np.pi * np.outer(grid, sines)).astype(np.complex64) for sines in towards.T[:2]
    )
    places, peaks = [], []
    for row in values.astype(np.complex64):
        match = np.abs((along_u * row) @ along_v.T).astype(float)
        i, j = np.unravel_index(match.argmax(), match.shape)
        x, y = vertex(grid, match[:, j], np.array([i])), vertex(grid, match[i], np.array([j]))
        places.append((x[0], y[0]))
        peaks.append(match[i, j])
    return np.array(places), np.array(peaks)


def phase_centre_wl(towards: Floats, values: Complexes, reach_wl: float) -> Floats:
    """Return the x, y and z from which one field seems to come, to about 0.2 λ."""
    heights = np.arange(-_HIGHEST_ORIGIN_WL, _HIGHEST_ORIGIN_WL + 0.1, 0.4)
    raised = values * np.exp(-2j * np.pi * np.outer(heights, towards[:, 2]))
    places, peaks = find_places_wl(towards, raised, reach_wl, 0.3)
    return np.r_[places[peaks.argmax()], vertex(heights, peaks, np.array([peaks.argmax()]))]
