"""The cosecant-squared mask, and how a cut measures against it."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Floats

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
