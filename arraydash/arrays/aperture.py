"""The array factor AF = Σ I_n e^{+j2π(x_n u + y_n v)}, by matrix products.

With the weights laid out as W on the distinct x and y, AF = E_v W E_uᵀ on any grid of u and v.
Irregular positions make W diagonal.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats, Integers
from .directions import cosine

BLOCK = 2**21  # directions × elements at a time, which bounds the memory
_SPARSEST = 16  # sites of W for each element, beyond which a diagonal is cheaper
_WORTH_POWERS = 1500


def phasors(sines: Floats, places: Floats) -> Complexes:
    """Return e^{j2π s x}, shape (sines, places), for places x in wavelengths.

    Where either has even steps, repeated products replace the exponentials.
    """
    if sines.size * places.size > _WORTH_POWERS:
        if is_even(places):
            return _powers(places, sines).T
        if is_even(sines):
            return _powers(sines, places)
    return np.exp((2j * np.pi * sines)[:, None] * places)


def is_even(values: Floats, within: float = 1e-11) -> bool:
    """Return whether there are three values or more, with equal steps between them."""
    return values.size > 2 and bool(np.ptp(values[1:] - values[:-1]) < within)


def _powers(even: Floats, other: Floats) -> Complexes:
    rows = np.empty((even.size, other.size), complex)
    rows[0] = np.exp(2j * np.pi * even[0] * other)
    factor, done = np.exp(2j * np.pi * (even[-1] - even[0]) / (even.size - 1) * other), 1
    while done < even.size:
        count = min(done, even.size - done)
        np.multiply(rows[:count], factor, out=rows[done : done + count])
        factor, done = factor * factor, done + count
    return rows


def distinct(values: Floats) -> tuple[Floats, Integers]:
    """Return the values that differ by more than rounding, and each value's index among them."""
    _, first, index = np.unique(values.round(9), return_index=True, return_inverse=True)
    return values.ravel()[first], index.reshape(values.shape)


@dataclass(frozen=True, eq=False)
class Aperture:
    """The elements' positions in wavelengths, each of shape (elements,)."""

    x_wl: Floats
    y_wl: Floats
    z_wl: Floats | None = None
    """The heights, if the elements lie in no plane. Only `phases` and `steering` use them, since
    such elements face different ways and so share no array factor."""

    @classmethod
    def of_line(cls, positions_wl: ArrayLike) -> "Aperture":
        """Return one row of elements along x."""
        x = np.asarray(positions_wl, float)
        return cls(x, np.zeros(x.size))

    @classmethod
    def of_places(cls, places_wl: Floats) -> "Aperture":
        """Return the aperture of x, y and z, shape (elements, 3). A level z is dropped."""
        x, y, z = np.array(places_wl, float).T
        return cls(x, y, z if np.ptp(z) > 1e-6 else None)

    @property
    def places_wl(self) -> Floats:
        """Return each element's x, y and z, shape (elements, 3)."""
        return np.c_[self.x_wl, self.y_wl, np.zeros(self.size) if self.z_wl is None else self.z_wl]

    @property
    def size(self) -> int:
        return self.x_wl.size

    @cached_property
    def width_wl(self) -> float:
        """Return the width L by which lobes are sampled: none is much narrower than 1/L
        in u or v.
        """
        return max(float(np.ptp(self.places_wl, axis=0).max()) + 0.5, 4.0)

    @cached_property
    def layout(self) -> tuple[Floats, Floats, tuple[Integers, Integers] | None]:
        """Return the x and y of W, and each element's row and column in it, or None if diagonal."""
        (x, column), (y, row) = distinct(self.x_wl), distinct(self.y_wl)
        if x.size * y.size > _SPARSEST * self.size:
            return self.x_wl, self.y_wl, None
        return x, y, (row, column)

    @cached_property
    def is_regular(self) -> bool:
        """Return whether the elements lie on a lattice, so that few distances occur
        between them.
        """
        x, y, sites = self.layout
        if sites is None or max(x.size, y.size) > 1024:
            return False
        lags = [distinct(np.subtract.outer(each, each))[0].size for each in (x, y)]
        return lags[0] * lags[1] <= 4 * _SPARSEST * self.size

    def scaled(self, freq_ratio: float) -> "Aperture":
        """Return the same positions, in wavelengths at this multiple of the frequency."""
        return Aperture.of_places(self.places_wl * freq_ratio)

    def phases(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return e^{j2π r_n·r̂} towards a list of directions, shape (directions, elements)."""
        x, y, sites = self.layout
        along_u, along_v = phasors(points.real, x), phasors(points.imag, y)
        rows = along_u[:, sites[1]] * along_v[:, sites[0]] if sites else along_u * along_v
        if self.z_wl is not None:
            rows *= phasors(-cosine(points) if behind else cosine(points), self.z_wl)
        return rows

    def paths_wl(self, point: complex) -> Floats:
        """Return r_n·r̂: how far each element is ahead of the origin in one direction."""
        paths = self.x_wl * point.real + self.y_wl * point.imag
        return paths if self.z_wl is None else paths + self.z_wl * cosine(point)

    def steering(self, point: complex) -> Complexes:
        """Return each element's term of AF in one direction. Its conjugate steers a beam there."""
        return np.exp(2j * np.pi * self.paths_wl(point))


class _Factor:
    """Fixed directions, at which the factor of many weights is wanted."""

    def __init__(self, aperture: Aperture, u: Floats, v: Floats, kind: type = complex) -> None:
        x, y, self._sites = aperture.layout
        self._along_u: Complexes = phasors(u, x).astype(kind, copy=False)
        self._along_v: Complexes = phasors(v, y).astype(kind, copy=False)

    def _spread(self, weights: Complexes) -> Complexes:
        """Return the product E_v W for these weights."""
        kind = self._along_v.dtype
        if self._sites is None:
            return self._along_v * weights.astype(kind)
        laid = np.zeros((self._along_v.shape[1], self._along_u.shape[1]), kind)
        laid[self._sites] = weights
        return self._along_v @ laid

    def _gathered(self, rows: Complexes) -> Complexes:
        """Apply the transpose of `_spread`, which gives one value for each element."""
        if self._sites is None:
            return np.einsum("kn,kn->n", self._along_v, rows)
        return (self._along_v.T @ rows)[self._sites]


class Grid(_Factor):
    """The array factor at every pair of some values of u and some of v."""

    def field(self, weights: Complexes) -> Complexes:
        """Return AF, shape (v, u), for weights of shape (elements,)."""
        return self._spread(weights) @ self._along_u.T

    def transposed(self, values: Complexes) -> Complexes:
        """Return Σ_k values_k e^{j2π(x_n u_k + y_n v_k)} for each element, shape (elements,)."""
        return self._gathered(values @ self._along_u)


class Points(_Factor):
    """The array factor at a list of directions u + jv."""

    def __init__(self, aperture: Aperture, points: Complexes, kind: type = complex) -> None:
        self._whole: Complexes | None = None
        if aperture.layout[2] is not None:
            super().__init__(aperture, points.real, points.imag, kind)
            return
        is_large = points.size * aperture.size > BLOCK
        self._whole = np.empty((points.size, aperture.size), np.complex64 if is_large else kind)
        block = BLOCK // aperture.size
        for at in range(0, points.size, block):
            some = points[at : at + block, None]
            turns = some.real * aperture.x_wl + some.imag * aperture.y_wl
            self._whole[at : at + block] = np.exp(2j * np.pi * turns)

    def field(self, weights: Complexes) -> Complexes:
        """Return AF, shape (directions,), for weights of shape (elements,)."""
        if self._whole is not None:
            return self._whole @ weights.astype(self._whole.dtype)
        return np.einsum("kn,kn->k", self._spread(weights), self._along_u)

    def transposed(self, values: Complexes) -> Complexes:
        """Return Σ_k values_k e^{j2π(x_n u_k + y_n v_k)} for each element, shape (elements,)."""
        if self._whole is not None:
            return values.astype(self._whole.dtype) @ self._whole
        return self._gathered(values[:, None] * self._along_u)
