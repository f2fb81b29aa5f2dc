"""What a pattern is judged against."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.directions import cosine
from arraydash.arrays.model import Array

from .polygon import Polygon
from .regions import BeyondEllipse, BeyondPolygon, Cone, Region, WithinPolygon

EARTH_RADIUS_KM = 6371.0
LOBE_ALLOWANCE_DB = 0.1
RIPPLE_ALLOWANCE_DB = 0.01


@dataclass(frozen=True)
class Footprint:
    polygon: Polygon
    transition: float
    ripple_db: float
    altitude_km: float | None = None
    """Of an isoflux beam, whose broadside is at nadir; None for a flat one."""

    @property
    def region(self) -> Region:
        return WithinPolygon(self.polygon)

    def shape(self, points: Any) -> Floats:
        """The wanted power: 1, or the slant range squared over that of the farthest corner."""
        if self.altitude_km is None:
            return np.ones(np.shape(points))
        orbit = EARTH_RADIUS_KM + self.altitude_km

        def slant_km(sine: Floats) -> Floats:
            sine = np.minimum(sine, EARTH_RADIUS_KM / orbit)
            chord = np.sqrt(np.maximum(EARTH_RADIUS_KM**2 - (orbit * sine) ** 2, 0))
            return orbit * cosine(sine) - chord

        return (slant_km(np.abs(points)) / slant_km(np.abs(self.polygon.corners).max())) ** 2

    def flattened(self, antenna: Array) -> Array:
        """The antenna whose pattern is this one's over the wanted shape: P − S in dB."""
        if self.altitude_km is None:
            return antenna
        return replace(antenna, weighting=lambda points: self.shape(points) ** -0.5)


@dataclass(frozen=True)
class Mask:
    """With neither a main lobe nor a footprint, any lobe but the beam's own is a side lobe."""

    steer: complex
    sidelobe_db: float
    main_lobe: tuple[float, float] | None = None
    """Its semi-axes in u and v."""
    footprint: Footprint | None = None
    nulls: tuple[tuple[Cone, float], ...] = ()
    """Each with its limit in dB."""
    polarisation: str | None = None
    """The component that makes the beam. None is the whole field, which side lobes always are."""

    def plain(self, steer: complex = 0j) -> "Mask":
        """Return the mask of a tapered beam towards ``steer``, with the same side-lobe limit."""
        return Mask(steer, self.sidelobe_db, polarisation=self.polarisation)

    @property
    def side_region(self) -> Region:
        if self.footprint:
            return BeyondPolygon(self.footprint.polygon, self.footprint.transition)
        return BeyondEllipse(self.steer, *self.main_lobe) if self.main_lobe else Region()
