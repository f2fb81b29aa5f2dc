"""An aperture with its element: the power pattern P = G·|AF|², and all that it radiates."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array
from scipy.special import roots_legendre

from arraydash.arrays import Complexes, Floats

from .aperture import Aperture, Grid
from .directions import cosine, mesh, to_polar

ROUNDING = 1e-9
_SAMPLES_PER_LOBE = 5
_STENCIL = np.arange(-2, 4)


@dataclass(frozen=True, eq=False)
class Element:
    """Power gain at u + jv, about 1 at its peak."""

    front: Callable[[Any], Floats]
    back: Callable[[Any], Floats] = lambda point: np.zeros(np.shape(point))
    """In the mirror image of each direction, behind the array."""

    @classmethod
    def of_cosine(cls, power: float) -> Self:
        return cls(lambda point: cosine(point) ** power)

    @classmethod
    def of_levels(cls, level_db: Callable[[Floats, Floats], Floats], peak_db: float) -> Self:
        """From dB against θ and φ in degrees."""

        def gain(point: Any, is_behind: bool = False) -> Floats:
            theta, phi = to_polar(point)
            return 10 ** ((level_db(180 - theta if is_behind else theta, phi) - peak_db) / 10)

        return cls(gain, lambda point: gain(point, is_behind=True))

    def gain(self, points: Any) -> Floats:
        """In front, and 0 beyond the horizon."""
        return self.front(points) * (np.abs(points) <= 1 + ROUNDING)


@dataclass(frozen=True, eq=False)
class Antenna:
    aperture: Aperture
    element: Element

    def power(self, weights: Complexes, points: Any) -> Floats:
        return self.element.gain(points) * np.abs(self.aperture.factor(weights, points)) ** 2

    def power_map(self, weights: Complexes, u: Floats, v: Floats) -> Floats:
        """Shape (v, u); NaN beyond the horizon."""
        points, field = mesh(u, v), Grid(self.aperture, u, v).field(weights)
        power = self.element.front(points) * np.abs(field) ** 2
        return np.where(np.abs(points) <= 1 + ROUNDING, power, np.nan)

    def mean_power(self, weights: Complexes) -> float:
        """P averaged over the whole sphere. Directivity is P over this."""
        grid, shares = self._quadrature
        field = grid.field(weights).ravel()
        return float(np.vdot(field, shares.ravel() * field).real)

    def at_frequency(self, freq_ratio: float) -> "Antenna":
        """With the element's pattern held."""
        return Antenna(self.aperture.scaled(freq_ratio), self.element)

    @cached_property
    def _quadrature(self) -> tuple[Grid, Floats]:
        axis, shares = sphere_shares(self.element, math.ceil(self.aperture.width_wl))
        return Grid(self.aperture, axis, axis), shares


@lru_cache(maxsize=4)
def sphere_shares(element: Element, width_wl: int) -> tuple[Floats, Floats]:
    """An axis for u and v, and G dΩ/4π spread on to that grid.

    |AF|² is smooth in u and v, even across the horizon, where dΩ is not. So the sphere is sampled
    in θ and φ, and each sample is shared among the grid points that would interpolate it.
    """
    diagonal, steps = math.sqrt(2) * width_wl, _SAMPLES_PER_LOBE * width_wl
    nodes, weights = roots_legendre(math.ceil(2.5 * diagonal) + 40)
    theta, turns = (nodes + 1) * np.pi / 4, math.ceil(2 * np.pi * diagonal) + 72
    points = np.outer(np.sin(theta), np.exp(2j * np.pi * np.arange(turns) / turns))
    rings = weights * np.sin(theta) * np.pi / (8 * turns)
    shares = ((element.front(points) + element.back(points)) * rings[:, None]).ravel()
    half = steps + _STENCIL[-1]
    u, v = (part.ravel() * steps + half for part in (points.real, points.imag))
    spread = _interpolation(v, 2 * half + 1, shares).T @ _interpolation(u, 2 * half + 1, 1.0)
    return np.arange(-half, half + 1) / steps, spread.toarray()


def _interpolation(places: Floats, size: int, scale: Any) -> csr_array:
    """Lagrange's weights on a grid of whole numbers: a row for each place, times its scale."""
    below = places.astype(np.int32)
    gaps = (places - below) - _STENCIL[:, None]
    weights = np.empty((places.size, _STENCIL.size))
    for index, node in enumerate(_STENCIL):
        others = node != _STENCIL
        weights[:, index] = scale * gaps[others].prod(axis=0) / (node - _STENCIL[others]).prod()
    columns = (below[:, None] + _STENCIL).ravel()
    starts = np.arange(places.size + 1) * _STENCIL.size
    return csr_array((weights.ravel(), columns, starts), shape=(places.size, size))
