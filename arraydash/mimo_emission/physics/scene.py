"""The scene of an emission: its wanted beams and nulls, and the array that is to make them."""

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
    """The pattern that the elements share. It is 1 if the geometry's manifold holds their own."""
    corners: Floats
    """The values of sin θ at which the element was measured."""
    window: Floats
    """The wanted magnitude on each bin before any null, with a peak of 1."""
    beamlets: Beamlets
    beam_sines: Floats
    beam_counts: Integers
    """Each beam's centre, and how many of the beamlets are its own."""
    regions: list[Region]
    shaping: Shaping
