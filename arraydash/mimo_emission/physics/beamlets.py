"""The directions in which the spectrum is shaped, and the window that each is to follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Floats

from .geometry import Geometry, Region

_NORMAL_QUANTILE_99 = 2.3263
_NEGLIGIBLE = 1e-15
"""Smaller magnitudes would become subnormal in single precision, which is slow."""


def gaussian_window(geometry: Geometry) -> Floats:
    """Return the Gaussian magnitude on each bin that puts 98 % of the power within B."""
    sigma = geometry.bandwidth / (2 * _NORMAL_QUANTILE_99)
    return np.exp(-((geometry.freqs - 1) ** 2) / (4 * sigma**2))


def notched(window: Floats, freqs: Floats, sines: Floats, regions: Sequence[Region]) -> Floats:
    """Return the window for each direction, shape (bins, directions), with 0 inside the nulls."""
    windows = np.repeat(window[:, None], sines.size, axis=1)
    for region in regions:
        windows[region.covers(freqs, sines)] = 0
    return windows


@dataclass(frozen=True)
class Beamlets:
    """P directions, each with its wanted level."""

    sines: Floats
    wanted_db: Floats
    shapes: Floats
    """The wanted magnitudes at any scale, shape (bins, beamlets)."""
    element: Floats
    """The element's amplitude towards each beamlet."""

    @cached_property
    def windows(self) -> Floats:
        """u(θ_p) of eq. 26, each with the power of its level, and all together with power 1."""
        windows = self.shapes / np.linalg.norm(self.shapes, axis=0) * 10 ** (self.wanted_db / 20)
        return windows / np.linalg.norm(windows)

    @cached_property
    def array_windows(self) -> Floats:
        """The magnitudes that the array factor must follow for the array to radiate `windows`."""
        windows = self.windows / self.element
        windows /= np.linalg.norm(windows)
        return np.where(windows > _NEGLIGIBLE, windows, 0)

    @cached_property
    def array_powers(self) -> Floats:
        """The share of the array factor's power that each beamlet is to have."""
        powers = 10 ** (self.wanted_db / 10) / self.element**2
        return powers / powers.sum()

    def cost(self, magnitude: Floats) -> float:
        """Return the cost J of eq. 31, with the element's pattern included.

        ``magnitude`` is that of the array factor, shape (bins, beamlets).
        """
        radiated = magnitude * self.element
        return float(2 - 2 * np.vdot(radiated, self.windows) / np.linalg.norm(radiated))
