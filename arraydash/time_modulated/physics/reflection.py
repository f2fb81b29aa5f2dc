"""Switches that reflect when they are off, so that a silent element scatters its neighbours.

With Γ = Γ₀(1 − U) on each port, the waves into the elements are a = (I − ΓS)⁻¹ U w. Beyond the
U w of absorbing switches that adds (I − ΓS)⁻¹ Γ S U w, which is held constant over each piece of
the period: exactly so between sharp edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Complexes, Floats

from .switching import Switch, Timing, corners, waveforms

_PIECES_OF_A_RAMP = 8
_ENTRIES_AT_ONCE = 2**20


@dataclass(frozen=True, eq=False)
class Pieces:
    """A period cut into pieces, over each of which the switches hardly move."""

    edges: Floats
    states: Floats
    """Each switch's transmission U, shape (pieces, elements)."""

    @classmethod
    def of(cls, timing: Timing, switch: Switch) -> "Pieces":
        """Cut the period at every corner of the waveforms, and each ramp into several pieces."""
        edges = corners(timing, switch)
        if switch.shortest:
            edges = np.unique(np.linspace(edges[:-1], edges[1:], _PIECES_OF_A_RAMP + 1))
        return cls(edges, waveforms(timing, switch, (edges[:-1] + edges[1:]) / 2).T)

    def transform(self, harmonics: ArrayLike) -> Complexes:
        """Return the matrix, shape (harmonics, pieces), from values to Fourier coefficients."""
        h, width = np.asarray(harmonics, float)[:, None], np.diff(self.edges)
        return width * np.sinc(h * width) * np.exp(-2j * np.pi * h * (self.edges[1:] - width / 2))


@dataclass(frozen=True, eq=False)
class Reflection:
    """The array's S-matrix, and the reflection coefficient of a switch that is off."""

    s_matrix: Complexes
    off: complex
    """The coefficient Γ₀, which is 1 for an open circuit at the port, and −1 for a short."""

    def added(self, pieces: Pieces, feeds: Complexes) -> Complexes:
        """Return the wave that reflections add at each element, shape (pieces, elements)."""
        return np.concatenate([each[..., 0] for _, each in self._solved(pieces, feeds[:, None])])

    def mixing(self, pieces: Pieces, harmonics: ArrayLike) -> Complexes:
        """Return that wave's Fourier coefficients per feed, shape (harmonics, elements, feeds)."""
        transform, each_feed = pieces.transform(harmonics), np.eye(len(self.s_matrix))
        solved = self._solved(pieces, each_feed)
        return np.sum([np.tensordot(transform[:, rows], each, 1) for rows, each in solved], axis=0)

    def _solved(self, pieces: Pieces, feeds: Complexes) -> Iterator[tuple[slice, Complexes]]:
        step = max(_ENTRIES_AT_ONCE // self.s_matrix.size, 1)
        for first in range(0, len(pieces.states), step):
            states = pieces.states[first : first + step, :, None]
            returned = self.off * (1 - states) * self.s_matrix
            system = np.eye(len(self.s_matrix)) - returned
            yield slice(first, first + step), np.linalg.solve(system, returned @ (states * feeds))
