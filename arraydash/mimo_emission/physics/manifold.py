"""The array manifold of an array whose elements couple or are unevenly spaced."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.model import Array

_BLOCK_VALUES = 400_000


def degrees(sines: Floats) -> Floats:
    """Return θ in degrees from sin θ."""
    return np.degrees(np.arcsin(np.clip(sines, -1, 1)))


def blocks(rows: int, values_a_row: int) -> list[slice]:
    """Split the rows into slices that each need little memory."""
    size = 1 + _BLOCK_VALUES // values_a_row
    return [slice(start, start + size) for start in range(0, rows, size)]


@dataclass(frozen=True, eq=False)
class Manifold:
    """Each element's field e_m(f, u), with its phase about the first element.

    The fields are relative to the peak of the mean pattern at the centre frequency.
    """

    array: Array

    def steering(self, freqs: Floats, sines: Floats) -> Complexes:
        """Return e_m(f, u), shape (frequencies, elements, directions)."""
        return self.array.fields(degrees(sines), freqs) * self._common(freqs, sines)[:, None]

    def field(self, spectra: Complexes, freqs: Floats, sines: Floats) -> Complexes:
        """Return Σ_m S_m(f) e_m(f, u), shape (frequencies, directions)."""
        field, count = np.empty((freqs.size, sines.size), spectra.dtype), self.array.elements
        for block in blocks(freqs.size, count * max(count, sines.size)):
            field[block] = self.array.band_field(spectra[block], degrees(sines), freqs[block])
            field[block] *= self._common(freqs[block], sines)
        return field

    def reflected(self, spectra: Complexes, freqs: Floats) -> Floats | None:
        """Return the share of each port's power that is reflected, or None with no S-matrix."""
        if (scattering := self.array.scattering) is None:
            return None
        returned = np.zeros(self.array.elements)
        for block in blocks(freqs.size, self.array.elements**2):
            waves = scattering.at(freqs[block]) @ spectra[block, :, None]
            returned += np.sum(np.abs(waves) ** 2, axis=(0, 2))
        return returned / np.sum(np.abs(spectra) ** 2, axis=0)

    def _common(self, freqs: Floats, sines: Floats) -> Complexes:
        first = self.array.positions_wl[0]
        turn = np.exp(-2j * np.pi * first * np.outer(freqs, sines)) if first else np.ones((1, 1))
        return turn / self._peak

    @cached_property
    def _peak(self) -> float:
        fields = self.array.fields(np.linspace(-90, 90, 721))
        return float(np.sqrt(np.mean(np.abs(fields) ** 2, axis=0).max()))
