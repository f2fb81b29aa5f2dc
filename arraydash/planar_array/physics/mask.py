"""The limits that a panel's pattern is judged against."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.directions import angles_from_deg, cosine
from arraydash.arrays.model import Array

from .polygon import Polygon
from .regions import BeyondEllipse, BeyondPolygon, Cone, Region, WithinPolygon

EARTH_RADIUS_KM = 6371.0
LOBE_ALLOWANCE_DB = 0.1
RIPPLE_ALLOWANCE_DB = 0.01
RIPPLE_WORTH = 4
"""In a search, 1 dB of excess ripple counts as this many dB of excess side lobe."""


@dataclass(frozen=True)
class Footprint:
    """The area that a contoured beam must cover, with its transition in u, v and its ripple."""

    polygon: Polygon
    transition: float
    ripple_db: float
    altitude_km: float | None = None
    """The altitude of an isoflux beam, whose broadside is at nadir. It is None for a flat beam."""

    @property
    def region(self) -> Region:
        return WithinPolygon(self.polygon)

    def shape(self, points: Any) -> Floats:
        """Return the wanted power at directions u + jv.

        It is 1 for a flat beam. For an isoflux beam it is the squared slant range, relative to that
        of the farthest corner.
        """
        if self.altitude_km is None:
            return np.ones(np.shape(points))
        orbit = EARTH_RADIUS_KM + self.altitude_km

        def slant_km(sine: Floats) -> Floats:
            sine = np.minimum(sine, EARTH_RADIUS_KM / orbit)
            chord = np.sqrt(np.maximum(EARTH_RADIUS_KM**2 - (orbit * sine) ** 2, 0))
            return orbit * cosine(sine) - chord

        return (slant_km(np.abs(points)) / slant_km(np.abs(self.polygon.corners).max())) ** 2

    def flattened(self, antenna: Array) -> Array:
        """Return the antenna with its pattern divided by the wanted shape, which is P − S in dB."""
        if self.altitude_km is None:
            return antenna
        return replace(antenna, weighting=lambda points: self.shape(points) ** -0.5)


@dataclass(frozen=True)
class Envelope:
    """A limit on the side lobes' directivity, against the angle from the steered direction."""

    centre: complex
    angles_deg: tuple[float, ...]
    levels_dbi: tuple[float, ...]

    def limit_dbi(self, points: Any) -> Floats:
        """Return the limit towards u + jv. It is straight in log angle, and its ends are held."""
        off_axis_deg = np.maximum(angles_from_deg(self.centre, points), 1e-9)
        return np.interp(np.log(off_axis_deg), np.log(self.angles_deg), self.levels_dbi)

    def flattened(self, antenna: Array) -> Array:
        """Return the antenna whose pattern is this one's over the limit."""
        return replace(antenna, weighting=lambda points: 10 ** (-self.limit_dbi(points) / 20))


@dataclass(frozen=True)
class Mask:
    """The limits on one beam.

    If neither a main lobe nor a footprint is stated, every lobe but the beam's own is a side lobe.
    """

    steer: complex
    sidelobe_db: float
    main_lobe: tuple[float, float] | None = None
    """The main lobe's semi-axes in u and v."""
    footprint: Footprint | None = None
    nulls: tuple[tuple[Cone, float], ...] = ()
    """Each null's cone, with its limit in dB."""
    polarisation: str | None = None
    """The component that forms the beam, or None for the total field. Side lobes count both."""
    envelope: Envelope | None = None
    """An envelope replaces ``sidelobe_db`` as the limit on the side lobes."""
    difference: complex = 0j
    """This is 1 for a difference beam along x, j for one along y, and 0 for a sum beam."""
    freq_ratio: float = 1.0
    """The mask holds at this multiple of the centre frequency."""

    @property
    def aim(self) -> complex:
        """The direction to which the feed steers: the beam's, or the middle of a footprint."""
        return complex(self.footprint.polygon.corners.mean()) if self.footprint else self.steer

    @property
    def states_main_lobe(self) -> bool:
        """Whether the mask says where the side lobes begin."""
        return bool(self.footprint or self.main_lobe)

    def steered(self, steer: complex) -> "Mask":
        """Return the same mask about another direction."""
        envelope = self.envelope and replace(self.envelope, centre=steer)
        return replace(self, steer=steer, envelope=envelope)

    def plain(self, steer: complex) -> "Mask":
        """Return the mask of a tapered beam towards ``steer``, with the same side-lobe limit."""
        return replace(self.steered(steer), main_lobe=None, footprint=None, nulls=())

    def at_frequency(self, freq_ratio: float, delayed: complex = 0j) -> "Mask":
        """Return the mask at a multiple of the centre frequency.

        The main lobe squints with its beam, and the footprint, nulls and envelope stay. ``delayed``
        is the part of the steering that time delays give, which does not squint.
        """
        if freq_ratio == 1:
            return self
        steer = 0j if self.footprint else self.steer + (freq_ratio - 1) * delayed
        steer /= max(freq_ratio, abs(steer) / 0.999)
        lobe = self.main_lobe and (self.main_lobe[0] / freq_ratio, self.main_lobe[1] / freq_ratio)
        return replace(self, steer=steer, main_lobe=lobe, freq_ratio=freq_ratio)

    @property
    def side_region(self) -> Region:
        if self.footprint:
            return BeyondPolygon(self.footprint.polygon, self.footprint.transition)
        return BeyondEllipse(self.steer, *self.main_lobe) if self.main_lobe else Region()
