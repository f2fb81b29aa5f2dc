"""A stack's response over angle and frequency, as the plots and the exports need it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Floats

from . import cascade
from .coupled import Pulse
from .stack import Polarisation, Scattering, Stack, Waves, decibels

THETA_DEG = np.arange(357) / 4
AZIMUTHS_DEG = (0, 45, 90)


@dataclass(frozen=True)
class Map:
    """Levels in dB over the direction cosines, shape (v, u), with NaN outside visible space."""

    sines: Floats
    transmission_db: Floats
    reflection_db: Floats
    cross_polar_db: Floats

    def cross_polar_peak(self, reach_deg: float = 90) -> tuple[float, Waves]:
        """Return the highest cross-polar level in dB out to this angle, and its wave."""
        u, v = np.meshgrid(self.sines, self.sines)
        within = np.hypot(u, v) <= np.sin(np.radians(reach_deg))
        levels = np.where(within, self.cross_polar_db, np.nan)[::-1, ::-1]  # u, v > 0 first
        at = -1 - int(np.nanargmax(levels))
        return float(np.nanmax(levels)), Waves(np.ones(1), u.ravel()[[at]], v.ravel()[[at]])


@dataclass(frozen=True)
class Sweep:
    """The transmission in dB at azimuth 0, shape (frequencies, angles)."""

    frequencies: Floats
    theta_deg: Floats
    level_db: Floats


@dataclass(frozen=True)
class Survey:
    """The response of one stack in one polarisation. Frequencies are given as f/f₀."""

    stack: Stack
    polarisation: Polarisation = "parallel"
    pulse: Pulse = lambda count: None

    def scatter(self, waves: Waves, backward: bool = False) -> Scattering:
        """Return the complex transmission and reflection of each wave."""
        return cascade.scatter(
            self.stack, waves, self.polarisation, backward=backward, pulse=self.pulse
        )

    def level(self, waves: Waves) -> Floats:
        """Return the co-polar transmission of each wave in dB, shape (waves,)."""
        return decibels(self.scatter(waves).transmission)

    def cut(self, frequency: float = 1.0, azimuth_deg: ArrayLike = 0) -> Floats:
        """Return the transmission in dB at the angles `THETA_DEG`."""
        return self.level(Waves.at(frequency, THETA_DEG, azimuth_deg))

    def cuts(self, frequencies: Sequence[float]) -> Floats:
        """Return the transmission in dB, shape (frequencies, azimuths, angles)."""
        azimuths = np.array(AZIMUTHS_DEG)[:, None]
        return np.array([self.cut(f, azimuths).reshape(azimuths.size, -1) for f in frequencies])

    def map(self, points: int) -> Map:
        """Return the levels on a grid of ``points`` × ``points`` direction cosines.

        Only v ≥ 0 is solved, and only u ≥ 0 if the stack is its own mirror image.
        """
        steps = 2 * np.arange(points) - (points - 1)  # whole numbers, so that the rim is exact
        rows = np.unique(np.abs(steps), return_inverse=True)
        columns = rows if self.stack.is_mirrored else (steps, np.arange(points))
        visible = rows[0][:, None] ** 2 + columns[0] ** 2 < (points - 1) ** 2
        v, u = np.nonzero(visible)
        waves = Waves(np.ones(u.size), columns[0][u] / (points - 1), rows[0][v] / (points - 1))
        found = self.scatter(waves)
        levels = np.full((3, *visible.shape), np.nan)
        levels[:, visible] = [
            *map(decibels, (found.transmission, found.reflection, found.cross_polar))
        ]
        return Map(steps / (points - 1), *levels.take(rows[1], axis=1).take(columns[1], axis=2))

    def sweep(self, span: float, reach_deg: float) -> Sweep:
        """Return the transmission for f/f₀ = 1 ± ``span``, out to ``reach_deg``.

        The grid is coarser if the solver is slow.
        """
        rows, columns = (81, 61) if cascade.effort(self.stack, 1 + span) < 100 else (41, 41)
        frequencies, theta = 1 + span * np.linspace(-1, 1, rows), np.linspace(0, reach_deg, columns)
        levels = self.level(Waves.at(frequencies[:, None], theta))
        return Sweep(frequencies, theta, levels.reshape(frequencies.size, -1))

    def filtered(self, theta_deg: ArrayLike, gain_db: ArrayLike, azimuth_deg: float) -> Floats:
        """Return an antenna's gain in dB through the filter, in the shape of ``gain_db``.

        Beyond ±90° the gain is unchanged. Reflections between the filter and the antenna are left
        out.
        """
        theta, gain = np.array(theta_deg), np.array(gain_db)
        front = np.abs(theta) < 90
        if front.any():
            gain[front] += self.level(Waves.at(1, theta[front], azimuth_deg))
        return gain
