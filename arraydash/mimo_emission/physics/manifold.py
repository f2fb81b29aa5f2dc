"""What each element radiates, for an array that is not an even line of like elements."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.model import Array

_BLOCK_VALUES = 400_000


def degrees(sines: Floats) -> Floats:
    """θ from sin θ."""
    return np.degrees(np.arcsin(np.clip(sines, -1, 1)))


def blocks(rows: int, values_a_row: int) -> list[slice]:
    """Runs of rows that are cheap to hold at once."""
    size = 1 + _BLOCK_VALUES // values_a_row
    return [slice(start, start + size) for start in range(0, rows, size)]


@dataclass(frozen=True, eq=False)
class Manifold:
    """e_m(f, u) about the first element, over the peak of the mean pattern at the centre."""

    array: Array

    def steering(self, freqs: Floats, sines: Floats) -> Complexes:
        """Frequencies by elements by directions."""
        return self.array.fields(degrees(sines), freqs) * self._common(freqs, sines)[:, None]

    def field(self, spectra: Complexes, freqs: Floats, sines: Floats) -> Complexes:
        """Σ_m S_m(f) e_m(f, u), frequencies by directions."""
        field, count = np.empty((freqs.size, sines.size), spectra.dtype), self.array.elements
        for block in blocks(freqs.size, count * max(count, sines.size)):
            field[block] = self.array.band_field(spectra[block], degrees(sines), freqs[block])
            field[block] *= self._common(freqs[block], sines)
        return field

    def reflected(self, spectra: Complexes, freqs: Floats) -> Floats | None:
        """The share of each port's power that comes back to it; None without an S-matrix."""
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
