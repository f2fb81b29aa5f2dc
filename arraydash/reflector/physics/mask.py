"""The cosecant-squared mask, and how a cut measures against it."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Floats

_DB_OF_SIDELOBE_PER_DB_OF_RIPPLE = 3.0


def spaced(start: float, stop: float, step: float) -> Floats:
    """Return even steps of at most ``step``, with both ends, or none if stop is below start."""
    if stop < start:
        return np.empty(0)
    return np.linspace(start, stop, int(np.ceil((stop - start) / step)) + 1)


def cosecant_db(theta_deg: Floats) -> Floats:
    """Return csc² θ in dB."""
    return -20 * np.log10(np.sin(np.radians(theta_deg)))


@dataclass(frozen=True)
class Mask:
    """The edges of the mask at one frequency, as elevations in degrees.

    The sector runs from ``start`` to ``stop``. Side lobes lie from ``below`` downwards and from
    ``above`` upwards.
    """

    below: float
    start: float
    stop: float
    above: float

    def in_sector(self, theta_deg: Floats) -> Bools:
        """Return which elevations lie in the csc² sector."""
        return (theta_deg >= self.start) & (theta_deg <= self.stop)

    def in_sidelobes(self, theta_deg: Floats) -> Bools:
        """Return which elevations lie beyond the transitions."""
        return (theta_deg <= self.below) | (theta_deg >= self.above)

    def angles(self, step_deg: float) -> Floats:
        """Return elevations from −90° to 90° that include the four edges exactly.

        Extra angles are added where csc² θ is steep.
        """
        edges = np.clip([self.below, self.start, self.stop, self.above], -90, 90)
        sector = np.geomspace(self.start, self.stop, 24)
        return np.unique(np.r_[spaced(-90, 90, step_deg), edges, sector])

    def levels(self, theta_deg: Floats, gain_db: Floats) -> tuple[Floats, Floats]:
        """Return the peak-to-peak ripple and the SLL, in dB, of cuts along the last axis.

        The level is −∞ if the transitions leave no room for side lobes.
        """
        inside = self.in_sector(theta_deg)
        ripple = np.ptp(gain_db[..., inside] - cosecant_db(theta_deg[inside]), axis=-1)
        highest = gain_db[..., self.in_sidelobes(theta_deg)].max(axis=-1, initial=-np.inf)
        return ripple, highest - gain_db.max(axis=-1)


@dataclass(frozen=True)
class Goals:
    """The limits on the ripple and the SLL, and how many dB of SLL weigh as 1 dB of ripple."""

    ripple_db: float
    sidelobe_db: float
    exchange: float = _DB_OF_SIDELOBE_PER_DB_OF_RIPPLE

    def excess_db(self, ripple_db: float, sidelobe_db: float) -> float:
        """Return the worse miss, in dB of ripple. It is negative if both limits are met."""
        return max(ripple_db - self.ripple_db, (sidelobe_db - self.sidelobe_db) / self.exchange)
