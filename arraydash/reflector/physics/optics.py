"""Vector physical optics: the far field of the currents that the feed induces on a sheet.

    G(r) = |(k/2π) ∫ c·[n × (s × e)] exp(jk (r·S − |S|)) / |S| dS|²

c is Ludwig's third co- or cross-polar vector. The rim's field and the feed's own may be added.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import field_db

from .curve import interpolation
from .feed import Feed, dot
from .rim import Rim
from .sheet import Sheet, node_counts, quadrature

_BLOCK = 2**16
"""This many phases are worked on at once, which is few enough to stay in the processor's cache."""
_RIM_HARMONICS = 30
"""The rim's currents depend on the direction, which widens a cut's spectrum."""


def blocks(count: int, nodes: int) -> Iterator[slice]:
    """Split ``count`` directions into slices that are small enough to multiply by ``nodes``."""
    step = max(_BLOCK // nodes, 8)
    return (slice(first, first + step) for first in range(0, count, step))


def phasor_sum(rates: Floats, places: Floats, weights: Complexes) -> Complexes:
    """Return exp(j rates @ places) @ weights, shape (directions, components).

    The sum is in single precision, which is accurate to about −100 dB.
    """
    rates, places = rates.astype(np.float32), places.astype(np.float32)
    pairs = np.ascontiguousarray(weights, np.complex64).view(np.float32)
    total = np.empty((len(rates), weights.shape[1]), complex)
    for block in blocks(len(rates), len(pairs)):
        phase = np.dot(rates[block], places)
        even, odd = (np.cos(phase) @ pairs), (np.sin(phase) @ pairs)
        total[block] = even.view(np.complex64) + 1j * odd.view(np.complex64)
    return total


def direction(azimuth: ArrayLike, elevation: ArrayLike) -> Floats:
    """Return r = (cos el sin az, sin el, cos el cos az), shape (3, ...), from radians."""
    az, el = np.broadcast_arrays(azimuth, elevation)
    return np.array([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)])


def polarised(field: Complexes, towards: Floats, slant: float) -> Complexes:
    """Return the part of ``field``, shape (directions, 3), along Ludwig's third vector.

    That vector is c = p − (p·r)(r + ẑ)/(1 + r·ẑ), where p is ``slant`` radians from the vertical.
    """
    upright = np.array([np.sin(slant), np.cos(slant), 0])[:, None]
    forward = np.array([0, 0, 1])[:, None]
    vector = upright - dot(upright, towards) * (towards + forward) / (1 + towards[2])
    return np.einsum("di,id->d", field, vector)


def direct_field(feed: Feed, towards: Floats) -> Complexes:
    """Return the feed's own radiation vector, shape (directions, 3), phased about the origin."""
    ahead = feed.wavenumber * np.array(feed.offset) @ towards
    return (1j * feed.far_field(towards) * np.exp(1j * ahead)).T


@dataclass(frozen=True, eq=False)
class Source:
    """Elements of current, each weighted by its area."""

    feed: Feed
    points: Floats
    """The nodes in mm, shape (3, nodes)."""
    currents: Complexes
    """The current at each node, shape (3, nodes)."""
    rim: Rim | None = None
    direct: Feed | None = None
    """The feed, if its own radiation counts."""

    @classmethod
    def at(cls, feed: Feed, points: Floats, normals: Floats) -> "Source":
        """Make the currents that the feed induces at these points, whose ``normals`` are n dS."""
        points, normals = points.reshape(3, -1), normals.reshape(3, -1)
        return cls(feed, points, feed.currents(points, normals))

    @classmethod
    def on(cls, sheet: Sheet, feed: Feed, azimuth_deg: float = 0) -> "Source":
        """Make a sheet's currents, on enough nodes for any direction out to this azimuth."""
        return cls.at(feed, *quadrature(sheet, node_counts(sheet, feed, azimuth_deg)))

    def plus(self, other: "Source") -> "Source":
        """Return these currents together with the other source's."""
        currents = np.hstack([self.currents, other.currents])
        return replace(self, points=np.hstack([self.points, other.points]), currents=currents)

    def less(self, other: "Source") -> "Source":
        """Return these currents with the other source's subtracted."""
        return self.plus(replace(other, currents=-other.currents))

    @cached_property
    def middle(self) -> Floats:
        """k S at the middle of the sheet, about which the field's phase changes slowest."""
        return self.feed.wavenumber * (self.points.max(axis=1) + self.points.min(axis=1)) / 2

    def phases(self) -> Floats:
        """Return k S for each node, shape (3, nodes), measured from the `middle`."""
        return self.feed.wavenumber * self.points - self.middle[:, None]

    def radius(self, axes: list[int]) -> float:
        """Return kR of the circle round the `middle` that holds every source, in the plane of
        ``axes``.
        """
        radius = np.hypot(*self.phases()[axes]).max()
        if not (self.direct and self.direct.waves):
            return radius
        feed = self.feed.wavenumber * np.array(self.direct.offset) - self.middle
        return max(radius, np.hypot(*feed[axes]) + self.direct.waves.degree)

    def field(self, towards: Floats) -> Complexes:
        """Return the radiation vector, shape (directions, 3), for unit vectors (3, directions).

        It is j times the far field, with its phase about the `middle`.
        """
        field = phasor_sum(towards.T, self.phases(), self.currents.T)
        if self.rim:
            field += self.rim.field(towards) * np.exp(-1j * self.middle @ towards)[:, None]
        if self.direct:
            field += (
                direct_field(self.direct, towards) * np.exp(-1j * self.middle @ towards)[:, None]
            )
        return field

    def co_dbi(self, towards: Floats) -> Floats:
        """Return the co-polar gain in dBi along unit vectors of shape (3, directions)."""
        return field_db(polarised(self.field(towards), towards, self.feed.slant))

    def map_dbi(self, azimuth: Floats, elevation: Floats) -> Floats:
        """Return the co-polar gain, shape (elevations, azimuths), for angles in radians.

        The azimuths must lie on both sides of 0. The field has few lobes across a narrow map, so it
        is summed at few azimuths and interpolated.
        """
        reach = np.abs(azimuth).max()
        count = int(reach * (self.radius([0, 2]) + (_RIM_HARMONICS if self.rim else 0))) + 12
        summed_at, matrix = azimuth, np.eye(azimuth.size)
        if count < azimuth.size:
            nodes, matrix = interpolation(count, azimuth / reach)
            summed_at = reach * nodes
        towards = direction(summed_at, elevation[:, None]).reshape(3, -1)
        co = polarised(self.field(towards), towards, self.feed.slant)
        return field_db(co.reshape(elevation.size, -1) @ matrix.T)


class Cut:
    """The field round a circle of directions, to be read at any angle.

    Sources within a radius R give harmonics of the angle up to about kR and no more. So a few
    samples a lobe hold the whole cut, and its Fourier series gives the angles between exactly.
    """

    def __init__(self, source: Source, circle: Callable[[Floats], Floats], radius: float) -> None:
        highest = int(radius + 5 * radius ** (1 / 3) + 4) + (_RIM_HARMONICS if source.rim else 0)
        count = 2 * highest + 1
        samples = source.field(circle(2 * np.pi * np.arange(count) / count))
        self._harmonics = np.fft.fft(samples, axis=0) / count
        self._orders = np.fft.fftfreq(count, 1 / count)[None]
        self._circle, self._slant, self._middle = circle, source.feed.slant, source.middle
        self.lobe_deg = 180 / max(radius, 1.0)
        """No lobe of the cut can be narrower than this."""

    @classmethod
    def elevation(cls, source: Source) -> "Cut":
        """Make the elevation cut at azimuth 0."""
        return cls(source, lambda angle: direction(0, angle), source.radius([1, 2]))

    @classmethod
    def azimuth(cls, source: Source, elevation_deg: float) -> "Cut":
        """Make the azimuth cut at this elevation."""
        elevation = np.radians(elevation_deg)
        return cls(source, lambda angle: direction(angle, elevation), source.radius([0, 2]))

    def co_dbi(self, angle_deg: Floats) -> Floats:
        """Return the co-polar gain in dBi at these angles along the cut."""
        return field_db(self.co(angle_deg))

    def co(self, angle_deg: Floats) -> Complexes:
        """Return the co-polar field, whose square is the gain, with its phase about the origin."""
        return polarised(*self._field(angle_deg), self._slant)

    def vertical_and_horizontal(self, angle_deg: Floats) -> Complexes:
        """Return the field along Ludwig's vertical and horizontal vectors, shape (2, angles)."""
        field, towards = self._field(angle_deg)
        return np.array([polarised(field, towards, slant) for slant in (0, np.pi / 2)])

    def co_and_cross(self, vertical_and_horizontal: Complexes) -> Complexes:
        """Turn vertical and horizontal fields, shape (2, angles), into co- and cross-polar ones."""
        cosine, sine = np.cos(self._slant), np.sin(self._slant)
        return np.array([[cosine, sine], [-sine, cosine]]) @ vertical_and_horizontal

    def _field(self, angle_deg: Floats) -> tuple[Complexes, Floats]:
        angle = np.radians(angle_deg)
        field, towards = (
            phasor_sum(angle[:, None], self._orders, self._harmonics),
            self._circle(angle),
        )
        return -1j * field * np.exp(1j * self._middle @ towards)[:, None], towards
