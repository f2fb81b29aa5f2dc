"""The mean of a power pattern over the sphere, by which directivity is scaled."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from . import Complexes, Floats
from .aperture import Aperture, Grid
from .element import Element

_SAMPLES_PER_LOBE = 5
_STENCIL = np.arange(-2, 4)


@lru_cache(maxsize=4)
def hemisphere(width_wl: int) -> tuple[Complexes, Floats]:
    """Return directions u + jv over the front hemisphere, and the dΩ/4π of each.

    They are Gauss's nodes in θ and even steps in φ, enough for an aperture of this width.
    """
    from scipy.special import roots_legendre

    diagonal = math.sqrt(2) * width_wl
    nodes, weights = roots_legendre(math.ceil(2.5 * diagonal) + 40)
    theta, turns = (nodes + 1) * np.pi / 4, math.ceil(2 * np.pi * diagonal) + 72
    points = np.outer(np.sin(theta), np.exp(2j * np.pi * np.arange(turns) / turns))
    return points.ravel(), np.repeat(weights * np.sin(theta) * np.pi / (8 * turns), turns)


@lru_cache(maxsize=4)
def sphere_shares(element: Element, width_wl: int) -> tuple[Floats, Floats]:
    """Return an axis for u and v, and the G dΩ/4π of an element of one mode on that grid.

    |AF|² is smooth in u and v, even across the horizon, where dΩ is not. So the sphere is sampled
    in θ and φ, and each sample is shared among the grid points that would interpolate it.
    """
    points, solid = hemisphere(width_wl)
    front, back = (np.abs(element.modes(points, behind)[0]) ** 2 for behind in (False, True))
    shares, steps = (front + back) * solid, _SAMPLES_PER_LOBE * width_wl
    half = steps + _STENCIL[-1]
    u, v = (part * steps + half for part in (points.real, points.imag))
    spread = _interpolation(v, 2 * half + 1, shares).T @ _interpolation(u, 2 * half + 1, 1.0)
    return np.arange(-half, half + 1) / steps, spread.toarray()


def pattern_overlaps(element: Element, aperture: Aperture) -> Complexes:
    """Return the mean of G·e^{j2π(r_n − r_m)·r̂} over the sphere, shape (m, n), divided by G's.

    Currents I in these elements radiate a power that is proportional to Iᴴ·overlaps·I.
    """
    axis, shares = sphere_shares(element, math.ceil(aperture.width_wl))
    grid = Grid(aperture, axis, axis)
    rows = [grid.transposed(shares * grid.field(one).conj()) for one in np.eye(aperture.size)]
    return np.array(rows) / shares.sum()


def _interpolation(places: Floats, size: int, scale: Any) -> Any:
    """Return Lagrange's weights on a grid of whole numbers, a row for each place, scaled."""
    from scipy.sparse import csr_array

    below = places.astype(np.int32)
    gaps = (places - below) - _STENCIL[:, None]
    weights = np.empty((places.size, _STENCIL.size))
    for index, node in enumerate(_STENCIL):
        others = node != _STENCIL
        weights[:, index] = scale * gaps[others].prod(axis=0) / (node - _STENCIL[others]).prod()
    columns = (below[:, None] + _STENCIL).ravel()
    starts = np.arange(places.size + 1) * _STENCIL.size
    return csr_array((weights.ravel(), columns, starts), shape=(places.size, size))
