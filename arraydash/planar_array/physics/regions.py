"""The parts of the front hemisphere in which a level is judged.

A region's extreme often lies on its rim, on the skirt of the beam, where any grid would miss it.
So each knows its rim as a curve.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.directions import ROUNDING, cosine, from_polar

from .polygon import Polygon

Curve = tuple[Callable[[Floats], Complexes], Floats]
"""A closed curve's point at any parameter, and the parameters at which to sample it."""
_BISECTIONS = 16


def _turns(radius: float, step: float) -> Floats:
    return np.linspace(0, 2 * np.pi, 4 * max(int(np.pi * radius / step / 2) + 1, 6) + 1)


class Region:
    """The whole front hemisphere. Subclasses are parts of it."""

    def contains(self, points: Complexes) -> Bools:
        """Return which directions u + jv are visible and lie in the region."""
        return (np.abs(points) <= 1 + ROUNDING) & self._holds(points)

    def rim(self, step: float) -> Complexes:
        """Return points along the region's edge, with the exact ends of each visible stretch."""
        curve = self._edge(step)
        return self._clipped(curve) if curve else np.empty(0, complex)

    def ring(self, radius: float, step: float) -> Complexes:
        """Return the region's points on a circle about broadside, such as the horizon."""
        return self._clipped((lambda turn: radius * np.exp(1j * turn), _turns(radius, step)))

    def box(self) -> tuple[complex, complex]:
        """Return two opposite corners of a rectangle that holds the region."""
        return -1 - 1j, 1 + 1j

    def _holds(self, points: Complexes) -> Bools:
        return np.ones(points.shape, bool)

    def _edge(self, step: float) -> Curve | None:
        return None

    def _clipped(self, curve: Curve) -> Complexes:
        at, samples = curve
        kept = self.contains(at(samples))
        ends = np.flatnonzero(kept[1:] != kept[:-1])
        inner = samples[np.where(kept[ends], ends, ends + 1)]
        outer = samples[np.where(kept[ends], ends + 1, ends)]
        for _ in range(_BISECTIONS if ends.size else 0):
            middle = (inner + outer) / 2
            is_in = self.contains(at(middle))
            inner, outer = np.where(is_in, middle, inner), np.where(is_in, outer, middle)
        return at(np.sort(np.r_[samples[kept], inner]))


def _bounds(points: Complexes) -> tuple[complex, complex]:
    u, v = points.real, points.imag
    return complex(u.min(), v.min()), complex(u.max(), v.max())


@dataclass(frozen=True)
class BeyondEllipse(Region):
    """The side lobes of a pencil beam."""

    centre: complex
    semi_u: float
    semi_v: float

    def _holds(self, points: Complexes) -> Bools:
        gap = points - self.centre
        return np.hypot(gap.real / self.semi_u, gap.imag / self.semi_v) >= 1 - ROUNDING

    def _edge(self, step: float) -> Curve:
        def at(turn: Floats) -> Complexes:
            return self.centre + self.semi_u * np.cos(turn) + 1j * self.semi_v * np.sin(turn)

        return at, _turns(max(self.semi_u, self.semi_v), step)


@dataclass(frozen=True)
class Cone(Region):
    """The directions within an angle of an axis."""

    theta_deg: float
    phi_deg: float
    radius_deg: float

    @property
    def centre(self) -> complex:
        return complex(from_polar(self.theta_deg, self.phi_deg))

    def box(self) -> tuple[complex, complex]:
        return _bounds(np.r_[self.rim(0.01), self.ring(1, 0.01), self.centre])

    def _holds(self, points: Complexes) -> Bools:
        rise = cosine(points) - np.cos(np.radians(self.theta_deg))
        chord = np.hypot(np.abs(points - self.centre), rise)
        return chord <= 2 * np.sin(np.radians(self.radius_deg) / 2) + 1e-7

    def _edge(self, step: float) -> Curve:
        theta, phi, radius = np.radians([self.theta_deg, self.phi_deg, self.radius_deg])

        def at(turn: Floats) -> Complexes:
            offset = np.sin(radius) * (np.cos(theta) * np.cos(turn) + 1j * np.sin(turn))
            return (np.cos(radius) * np.sin(theta) + offset) * np.exp(1j * phi)

        return at, _turns(np.sin(radius), step)


@dataclass(frozen=True)
class _AboutPolygon(Region):
    polygon: Polygon
    reach: float = 0.0

    def _edge(self, step: float) -> Curve:
        """Return the curve ``reach`` outside the polygon, with an arc round each corner."""
        corners, edges = self.polygon.corners, self.polygon.edges
        normals = np.unwrap(np.angle(np.r_[edges[-1], edges] * -1j * np.sign(self.polygon.area)))
        bases = np.r_[np.repeat(corners, 2), corners[0]]
        angles = np.repeat(normals, 2)[1:]
        lengths = np.abs(np.diff(bases)) + self.reach * np.abs(np.diff(angles))
        knots = np.arange(bases.size)
        counts = np.ceil(lengths / step).astype(int)
        samples = [knot + np.arange(count) / count for knot, count in enumerate(counts) if count]

        def at(place: Floats) -> Complexes:
            outward = np.exp(1j * np.interp(place, knots, angles))
            return np.interp(place, knots, bases) + self.reach * outward

        return at, np.concatenate([*samples, knots[-1:]])


class WithinPolygon(_AboutPolygon):
    """A footprint, or with ``reach`` its transition band as well."""

    def box(self) -> tuple[complex, complex]:
        low, high = _bounds(self.polygon.corners)
        return low - self.reach * (1 + 1j), high + self.reach * (1 + 1j)

    def _holds(self, points: Complexes) -> Bools:
        return self.polygon.distance(points) <= self.reach + ROUNDING


class BeyondPolygon(_AboutPolygon):
    """The side lobes of a footprint."""

    def _holds(self, points: Complexes) -> Bools:
        return self.polygon.distance(points) >= self.reach - ROUNDING
