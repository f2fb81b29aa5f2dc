"""What an emission is asked to do, and the array that is to do it."""

from dataclasses import dataclass

from arraydash.arrays import Floats, Integers

from .beamlets import Beamlets
from .geometry import Element, Geometry, Region
from .pcfm import Shaping


@dataclass(frozen=True, eq=False)
class Scene:
    """The array, its wanted beams and spectrum, and the nulls that it must keep."""

    geometry: Geometry
    element: Element
    """The pattern that the elements share; 1 where the geometry's manifold holds their own."""
    corners: Floats
    """The values of sin θ at which the element was measured."""
    window: Floats
    """The magnitude on each bin before any null; its peak is 1."""
    beamlets: Beamlets
    beam_sines: Floats
    beam_counts: Integers
    """Each beam's centre, and how many of the beamlets are its own."""
    regions: list[Region]
    shaping: Shaping
