"""Fixed directions, at which the field of many different weights is wanted.

A probe is the linear map A from the ports' weights to the field, whose first axis is its
components. It is 0 beyond the horizon.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Protocol

import numpy as np

from . import Bools, Complexes, Floats
from .aperture import BLOCK
from .directions import is_visible

_MOST_KEPT = 24_000_000  # entries of A; a larger one is made anew, block by block, at each use


def power_of(field: Complexes) -> Floats:
    """Return |F|² summed over the components, which are the first axis."""
    power = field.real**2 + field.imag**2
    return power[0] if len(power) == 1 else power.sum(axis=0)


class Factor(Protocol):
    """The array factor at fixed directions, as `Grid` and `Points` give it."""

    def field(self, weights: Complexes) -> Complexes: ...

    def transposed(self, values: Complexes) -> Complexes: ...


class Probe:
    """The base of `ModeProbe` and `RowProbe`."""

    @property
    def is_lit(self) -> Bools:
        """Return whether the elements radiate at all in each direction."""
        raise NotImplementedError

    def field(self, weights: Complexes) -> Complexes:
        """Return A w, shape (components, *directions)."""
        raise NotImplementedError

    def transposed(self, values: Complexes) -> Complexes:
        """Return Aᵀ values, shape (ports,), for values in the shape of `field`."""
        raise NotImplementedError

    def power(self, weights: Complexes) -> Floats:
        """Return |F|² summed over the components, in the shape of the directions."""
        return power_of(self.field(weights))

    def magnitude(self, weights: Complexes) -> Floats:
        """Return the root of `power`."""
        return np.sqrt(self.power(weights))


class ModeProbe(Probe):
    """The probe of elements that share their modes: F = Σ_k g_k AF(M_k w), with one component."""

    def __init__(self, factor: Factor, gains: Complexes, mixing: Complexes | None) -> None:
        """Take the gains, shape (modes, *directions), and any mixing (modes, elements, ports)."""
        self.factor, self.gains, self.mixing = factor, gains, mixing

    @cached_property
    def is_lit(self) -> Bools:
        return self.gains[0] != 0

    def field(self, weights: Complexes) -> Complexes:
        currents = weights[None] if self.mixing is None else self.mixing @ weights
        total = self.factor.field(currents[0])
        total *= self.gains[0]
        for mode in range(1, len(currents)):
            total += self.gains[mode] * self.factor.field(currents[mode])
        return total[None]

    def magnitude(self, weights: Complexes) -> Floats:
        if self.mixing is None:
            return self._sizes * np.abs(self.factor.field(weights))
        return np.abs(self.field(weights)[0])

    @cached_property
    def _sizes(self) -> Floats:
        return np.abs(self.gains[0])

    def transposed(self, values: Complexes) -> Complexes:
        if self.mixing is None:
            return self.factor.transposed(self.gains[0] * values[0])
        gathered = np.concatenate([self.factor.transposed(gain * values[0]) for gain in self.gains])
        return gathered @ self.mixing.reshape(gathered.size, -1)


class RowProbe(Probe):
    """The probe of ports with patterns of their own, which holds a row of A for each direction."""

    def __init__(
        self,
        rows_at: Callable[[Complexes], Complexes],
        points: Complexes,
        ports: int,
        kind: type = complex,
    ) -> None:
        """Take the function that gives A for directions, shape (components, directions, ports)."""
        self._is_lit, self._rows_at, self._kind = is_visible(points), rows_at, kind
        self._points, self._block = points[self.is_lit], BLOCK // (2 * ports)
        self._kept = None
        if 2 * self._points.size * ports <= _MOST_KEPT:
            self._kept = list(self._blocks())

    @property
    def is_lit(self) -> Bools:
        return self._is_lit

    def _blocks(self) -> Iterator[Complexes]:
        if self._kept is not None:
            yield from self._kept
            return
        for start in range(0, max(self._points.size, 1), self._block):
            rows = self._rows_at(self._points[start : start + self._block])
            yield np.ascontiguousarray(rows, self._kind)

    def field(self, weights: Complexes) -> Complexes:
        weights = weights.astype(self._kind)
        seen = np.concatenate([rows @ weights for rows in self._blocks()], axis=1)
        field: Complexes = np.zeros((len(seen), *self.is_lit.shape), self._kind)
        field[:, self.is_lit] = seen
        return field

    def transposed(self, values: Complexes) -> Complexes:
        seen: Complexes = values[:, self.is_lit].astype(self._kind)
        parts = np.split(seen, range(self._block, seen.shape[1], self._block), axis=1)
        pairs = zip(parts, self._blocks(), strict=True)
        return np.sum([np.tensordot(part, rows, 2) for part, rows in pairs], axis=0)
