"""The cosecant-squared mask, and how a cut measures against it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from .optics import Cut

_SAMPLES_PER_LOBE = 24
_DB_OF_SIDELOBE_PER_DB_OF_RIPPLE = 3.0


def spaced(start: float, stop: float, step: float) -> Floats:
    """Even steps no longer than ``step``, both ends included; nothing if stop is below start."""
    if stop < start:
        return np.empty(0)
    return np.linspace(start, stop, int(np.ceil((stop - start) / step)) + 1)


def cosecant_db(theta_deg: Floats) -> Floats:
    return -20 * np.log10(np.sin(np.radians(theta_deg)))


@dataclass(frozen=True)
class Mask:
    """Elevations in degrees at one frequency. Side lobes lie from ``below`` down, ``above`` up."""

    below: float
    start: float
    stop: float
    above: float

    def in_sector(self, theta_deg: Floats) -> Bools:
        return (theta_deg >= self.start) & (theta_deg <= self.stop)

    def in_sidelobes(self, theta_deg: Floats) -> Bools:
        return (theta_deg <= self.below) | (theta_deg >= self.above)

    def angles(self, step_deg: float) -> Floats:
        """−90° to 90° with the four edges exactly, and a sector that follows csc² when steep."""
        edges = np.clip([self.below, self.start, self.stop, self.above], -90, 90)
        sector = np.geomspace(self.start, self.stop, 24)
        return np.unique(np.r_[spaced(-90, 90, step_deg), edges, sector])

    def levels(self, theta_deg: Floats, gain_db: Floats) -> tuple[Floats, Floats]:
        """The ripple and the side-lobe level of cuts sampled along the last axis.

        The level is −∞ if the transitions leave no room for side lobes.
        """
        inside = self.in_sector(theta_deg)
        ripple = np.ptp(gain_db[..., inside] - cosecant_db(theta_deg[inside]), axis=-1)
        highest = gain_db[..., self.in_sidelobes(theta_deg)].max(axis=-1, initial=-np.inf)
        return ripple, highest - gain_db.max(axis=-1)


@dataclass(frozen=True)
class Goals:
    ripple_db: float
    sidelobe_db: float
    exchange: float = _DB_OF_SIDELOBE_PER_DB_OF_RIPPLE

    def excess_db(self, ripple_db: float, sidelobe_db: float) -> float:
        """The worse miss, in dB of ripple; negative when both goals are met."""
        return max(ripple_db - self.ripple_db, (sidelobe_db - self.sidelobe_db) / self.exchange)


@dataclass(frozen=True)
class Measurement:
    """The figures of one elevation cut."""

    frequency_ghz: float
    peak_dbi: float
    peak_deg: float
    ripple_db: float
    sidelobe_db: float
    level_dbi: float
    """This plus csc² θ in dB runs through the middle of the ripple."""


def measure(cut: Cut, mask: Mask, frequency_ghz: float) -> Measurement:
    """Sample densely, then again round the peak and round the deepest dip, which may be a null."""
    step = min(cut.lobe_deg / _SAMPLES_PER_LOBE, 0.25)
    theta = mask.angles(step)
    gain = cut.co_dbi(theta)
    sector = theta[mask.in_sector(theta)]
    dip = sector[np.argmin(gain[mask.in_sector(theta)] - cosecant_db(sector))]
    closer = np.add.outer([dip, theta[gain.argmax()]], np.linspace(-step, step, 41))
    closer = np.clip(closer, -90, 90).ravel()
    theta, gain = np.r_[theta, closer], np.r_[gain, cut.co_dbi(closer)]
    ripple, sidelobe = map(float, mask.levels(theta, gain))
    inside = mask.in_sector(theta)
    top = np.max(gain[inside] - cosecant_db(theta[inside]))
    return Measurement(
        frequency_ghz, gain.max(), theta[gain.argmax()], ripple, sidelobe, top - ripple / 2
    )


def half_power_width(angle_deg: Floats, gain_db: Floats) -> float | None:
    """The full width of the highest lobe; None if it does not fall by half on both sides."""
    peak = int(gain_db.argmax())
    excess = gain_db - gain_db[peak] + 10 * np.log10(2)
    low = np.flatnonzero(excess < 0)
    if not (low.size and low[0] < peak < low[-1]):
        return None
    left, right = low[low < peak][-1], low[low > peak][0]
    first, last = (
        np.interp(0, excess[pair], angle_deg[pair])
        for pair in ([left, left + 1], [right, right - 1])
    )
    return float(last - first)
