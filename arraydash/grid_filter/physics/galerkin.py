"""Galerkin's equations for the currents on the strips, with their edge singularities.

A current T_i(t)/√(1 − t²) has the spectrum F_ip = J_i(g_p a/2) exp(j g_p y). The currents across
the strip, J_(i+1)(x)/x = (J_i + J_(i+2))/(2i + 2), and their charges are sums of the same ones.
So every case is built from the matrices M = Σ_p F* F G_p of two scalar Green's functions: that of
the current and that of the charge, which are equal in air.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import j0, j1, jv

from arraydash.arrays import Complexes, Floats

from .layers import Ends, Lines, normal_wavenumber
from .stack import Stack, Waves

Currents = Literal["parallel", "perpendicular", "both"]
"""The currents run along the strips, across them, or both ways, as dielectrics need."""

_MOST_FUNCTIONS = 32
_TAIL_BLOCK = 2000
_TAIL_PROBES = np.array([[1, 0, 0], [1, 1, 0], [1, -1, 0], [1, 0, 1], [2, 0, 0]]).T
"""The k, k_y and k_z, in small steps, from which the tail's five coefficients are found."""


class Galerkin:
    """Galerkin's equations for one stack, which are valid up to the frequency ratio ``top``."""

    def __init__(self, stack: Stack, currents: Currents, top: float, ends: Ends = (1, 1)) -> None:
        self.stack, self.currents, self.ends = stack, currents, ends
        index = math.sqrt(max(stack.densest, ends[0].real, ends[1].real)) * top
        self._near = 6 + int(6 * stack.period * index)
        extra = 0 if currents == "parallel" else 2
        self._strips = [(n, a, y, count + extra) for n, a, y, count in _strips(stack, index)]
        plane_of = np.repeat([s[0] for s in self._strips], [s[3] for s in self._strips])
        edges = np.searchsorted(plane_of, np.arange(len(stack.planes) + 1)).tolist()
        self._blocks = [slice(start, stop) for start, stop in pairwise(edges)]
        self.size = plane_of.size
        self._along, self._across, self._slope, first = self._combinations()
        self.plane_of = plane_of[first]
        """The plane of each unknown."""
        broadside = self._spectra(0, 0)[0]
        self.fundamental = np.array([broadside @ self._across, broadside @ self._along])
        """The mean y and z current of each unknown, shape (2, unknowns)."""
        self._tail = self._sum_tail()

    def matrix(self, waves: Waves, *, fundamental: bool, beyond: int = 0) -> Complexes:
        """Return the impedance matrix Z for each wave, shape (waves, unknowns, unknowns).

        Without the ``fundamental`` it holds only the stored energy, which is that of the harmonics
        above the order ``beyond``.
        """
        matrix = self._lossless(waves, 0 if fundamental else beyond + 1)
        resistances = np.array([plane.resistance for plane in self.stack.planes])
        if self.currents == "perpendicular" or not resistances.any():
            return matrix
        mean, own = self.fundamental[1].real, self.plane_of[:, None] == self.plane_of
        scale = np.sqrt(waves.frequency)
        if self.currents == "parallel":
            scale = scale / (waves.k * (1 - waves.v**2))
        return matrix + scale[:, None, None] * own * np.outer(
            resistances[self.plane_of] * mean, mean
        )

    def harmonics(self, orders: NDArray[np.int_]) -> Complexes:
        """Return each unknown's current in these harmonics, shape (2, harmonics, unknowns).

        The first axis is the y and the z component.
        """
        spectra = self._spectra(-self._near, self._near)[orders + self._near]
        return np.array([spectra @ self._across, spectra @ self._along])

    def _lossless(self, waves: Waves, lowest: int) -> Complexes:
        k = waves.k[:, None, None]
        ky, kz = k * waves.u[:, None, None], k * waves.v[:, None, None]
        potentials = self._potentials(waves, lowest)
        if self.currents == "parallel":
            return potentials[0]
        divergence = self._slope + ky * self._across + kz * self._along
        charge = divergence.mT @ potentials[-1] @ divergence
        current = self._across.T @ potentials[0] @ self._across
        if self.currents == "perpendicular":
            return (k**2 - kz**2) * current - charge
        return k * (current + self._along.T @ potentials[0] @ self._along) - charge / k

    def interface(self, plane: int) -> int:
        """Return a plane's index among the interfaces of the dielectric layers."""
        return plane * (2 if self.stack.thickness else 1)

    def _potentials(self, waves: Waves, lowest: int) -> Complexes:
        """Return M, shape (Green's functions, waves, functions, functions)."""
        k, ky, kz = waves.k, waves.k * waves.u, waves.k * waves.v
        orders = np.arange(-self._near, self._near + 1)
        kept = np.abs(orders) >= lowest
        spectra = self._spectra(-self._near, self._near)[kept]
        beta = ky[:, None] + 2 * np.pi * orders[kept] / self.stack.period
        green = self._green(k[:, None], beta**2 + kz[:, None] ** 2)
        total = _tail_terms(k, ky, kz) @ self._tail.reshape(*self._tail.shape[:2], -1)
        total = total.reshape(-1, len(waves), self.size, self.size)
        for m, n in self._pairs():
            weights = green(m, n)
            for rows, columns in self._both_ways(m, n):
                products = spectra[:, rows, None].conj() * spectra[:, None, columns]
                total[..., rows, columns] += np.tensordot(weights, products, 1)
        return total

    def _sum_tail(self) -> Complexes:
        """Return the sum of the far harmonics, as a quadratic in k, k_y and k_z."""
        stack = self.stack
        finest = min([s[1] / 10 for s in self._strips] + [gap / 2 for gap in stack.gaps])
        last = int(np.clip(stack.period / finest, 1000, 20_000))
        k, ky, kz = _TAIL_PROBES * 0.1 / stack.period
        unmix = np.linalg.inv(_tail_terms(k, ky, kz))
        tail = np.zeros((1 if self.currents != "both" else 2, 5, self.size, self.size), complex)
        for start in range(self._near + 1, last + 1, _TAIL_BLOCK):
            stop = min(start + _TAIL_BLOCK - 1, last)
            spectra, g = self._spectra(start, stop), np.arange(start, stop + 1) / stack.period
            green = self._green(k[:, None], (ky[:, None] + 2 * np.pi * g) ** 2 + kz[:, None] ** 2)
            for m, n in self._pairs():
                weights = unmix @ green(m, n)
                for rows, columns in self._both_ways(m, n):
                    tail[..., rows, columns] += self._both_signs(spectra, weights, rows, columns)
        return tail + self._remainder(last)

    def _both_signs(
        self, spectra: Complexes, weights: Complexes, rows: slice, columns: slice
    ) -> Complexes:
        """Return the sum over p and −p, where F(−p) = (−1)^i F(p)* and only the k_y term is odd."""
        parity = np.concatenate([(-1.0) ** np.arange(s[3]) for s in self._strips])
        weighted = weights[..., None, :] * spectra[:, rows].conj().T
        forward = weighted @ spectra[:, columns]
        backward = (weights[..., None, :] * spectra[:, rows].T) @ spectra[:, columns].conj()
        signs = np.array([1, -1, 1, 1, 1])[:, None, None] * np.outer(parity[rows], parity[columns])
        return forward + signs * backward

    def _remainder(self, last: int) -> Complexes:
        """Return the sum beyond the last harmonic, where G ∝ 1/|g| and a strip sees only itself."""
        period = self.stack.period
        g = 4 * np.pi * last / period
        green = self._green(np.array([1.0]), np.array([g**2]))
        rest = np.zeros((1 if self.currents != "both" else 2, 5, self.size, self.size), complex)
        start = 0
        for plane, width, _, count in self._strips:
            own, orders = slice(start, start + count), np.arange(count)
            mean = np.cos((orders[:, None] - orders) * np.pi / 2).round()
            scale = g * period**2 / (np.pi**3 * width * (last + 0.5))
            rest[:, 0, own, own] = green(plane, plane)[..., None] * scale * mean
            start += count
        return rest

    def _green(self, k: Floats, transverse2: Floats) -> Callable[[int, int], Complexes]:
        """Return the Green's functions between two planes, which in air are exp(−jK|Δx|)/2K."""
        if self.currents != "both":
            normal, x = normal_wavenumber(k**2 - transverse2), self.stack.positions
            own = (0.5 / normal)[None]
            return lambda m, n: own if m == n else own * np.exp(-1j * normal * (x[n] - x[m]))
        transverse2 = np.maximum(transverse2, 1e-12 * k**2)  # the charge's is 0/0 at broadside
        lines = Lines(self.stack.layers(), self.ends, k, transverse2)

        def between(m: int, n: int) -> Complexes:
            te, tm = lines.between(self.interface(m), self.interface(n))
            return np.array([te / k, k * (te - tm) / transverse2])

        return between

    def _pairs(self) -> Iterator[tuple[int, int]]:
        return combinations_with_replacement(range(len(self._blocks)), 2)

    def _both_ways(self, m: int, n: int) -> list[tuple[slice, slice]]:
        one, other = self._blocks[m], self._blocks[n]
        return [(one, one)] if m == n else [(one, other), (other, one)]

    def _spectra(self, first: int, last: int) -> Complexes:
        """Return the spectra F, shape (harmonics, functions)."""
        period, orders = self.stack.period, np.arange(first, last + 1)[:, None]
        return np.hstack(
            [
                _bessels(width / period, count, first, last)
                * np.exp(2j * np.pi * orders * offset / period)
                for _, width, offset, count in self._strips
            ]
        )

    def _combinations(self) -> tuple[Floats, Floats, Floats, list[int]]:
        """Return J_z, J_y and g J_y of each unknown in the functions, and its first function."""
        unit, none, start = np.eye(self.size), np.zeros(self.size), 0
        unknowns = []
        for _, width, _, count in self._strips:
            if self.currents != "perpendicular":
                unknowns += [(unit[start + i], none, none, start) for i in range(count)]
            for i in range(0 if self.currents == "parallel" else count - 2):
                across = (unit[start + i] + unit[start + i + 2]) / (2 * i + 2)
                unknowns.append((none, across, unit[start + i + 1] * 2 / width, start))
            start += count
        along, across_all, slope, first = zip(*unknowns, strict=True)
        return np.array(along).T, np.array(across_all).T, np.array(slope).T, list(first)


def _strips(stack: Stack, index: float) -> Iterator[tuple[int, float, float, int]]:
    """Yield each strip's plane, width, offset and number of basis functions.

    A strip has more functions, the nearer it is to other metal.
    """
    gaps = [math.inf, *stack.gaps, math.inf]
    for number, plane in enumerate(stack.planes):
        slots = plane.slots(stack.period)
        for width, offset, slot in zip(plane.widths, plane.offsets, slots, strict=True):
            nearest = min(slot, gaps[number], gaps[number + 1])
            count = math.ceil(1.8 + 2.8 * math.sqrt(width / nearest) + 3 * width * index)
            yield number, width, offset, min(count, _MOST_FUNCTIONS)


def _tail_terms(k: Floats, ky: Floats, kz: Floats) -> Floats:
    return np.stack([np.ones_like(k), ky, ky**2, kz**2, k**2], axis=-1)


@lru_cache(maxsize=64)
def _bessels(fill: float, count: int, first: int, last: int) -> Floats:
    """Return J_i(π p a/d), shape (harmonics p, orders i).

    The recurrence is far quicker than jv, and is stable while x > i.
    """
    x = np.pi * fill * np.arange(first, last + 1)
    small = np.abs(x) < count
    values = np.empty((count, x.size))
    values[0], values[1] = j0(x), j1(x)
    inverse = 2 / np.where(small, count, x)
    for order in range(2, count):
        values[order] = (order - 1) * inverse * values[order - 1] - values[order - 2]
    values[2:, small] = jv(np.arange(2, count)[:, None], x[small])
    return values.T
