"""A footprint's outline in the u, v plane, with its corners as u + jv."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats

_BLOCK = 2**19  # points × edges at a time
_SLIGHT = 1e-12


def _cross(one: Any, other: Any) -> Any:
    return (np.conj(one) * other).imag


@dataclass(frozen=True, eq=False)
class Polygon:
    """A closed outline, as its corners in order."""

    corners: Complexes

    @classmethod
    def through(cls, points: Any) -> "Polygon":
        """Make a polygon, leaving out any corner that repeats the one before it."""
        corners = np.asarray(points, complex)
        is_new = np.abs(corners - np.roll(corners, -1)) > 1e-9
        return cls(corners[is_new] if is_new.any() else corners[:1])

    @cached_property
    def edges(self) -> Complexes:
        return np.roll(self.corners, -1) - self.corners

    @property
    def area(self) -> float:
        """The signed area, which is positive if the corners run anticlockwise."""
        return float(_cross(self.corners, self.edges).sum() / 2)

    def crossing(self) -> tuple[int, int] | None:
        """Return the first two edges that cross or touch, by their first corners, or None."""
        starts, edges = self.corners, self.edges
        gaps = starts - starts[:, None]
        sides = _cross(edges[:, None], gaps) * _cross(edges[:, None], gaps + edges)
        along = [(ends / edges[:, None]).real for ends in (gaps, gaps + edges)]
        overlaps = (np.maximum(*along) >= -_SLIGHT) & (np.minimum(*along) <= 1 + _SLIGHT)
        straddles = (sides <= _SLIGHT**2) & overlaps
        meets = np.triu(straddles & straddles.T, 2)
        meets[0, -1] = False
        found = np.argwhere(meets)
        return (int(found[0, 0]), int(found[0, 1])) if found.size else None

    def distance(self, points: Complexes) -> Floats:
        """Return each point's distance to the outline, which is negative inside it."""
        blocks = np.array_split(points.ravel(), points.size * self.corners.size // _BLOCK + 1)
        return np.concatenate([self._distance(block) for block in blocks]).reshape(points.shape)

    def _distance(self, points: Complexes) -> Floats:
        gaps = points - self.corners[:, None]
        edges = self.edges[:, None]
        local = gaps * (1 / edges)
        nearest = np.abs(gaps - local.real.clip(0, 1) * edges).min(axis=0, initial=np.inf)
        above: Bools = gaps.imag >= 0
        passes = (above != np.roll(above, -1, axis=0)) & ((local.imag > 0) == above)
        return np.where(passes.sum(axis=0) % 2, -nearest, nearest)

    def with_corner(self, point: complex) -> "Polygon | None":
        """Return the polygon with one more corner, or None if its edges would then cross.

        The corner goes into the edge that it lengthens least.
        """
        to_start = np.abs(self.corners - point)
        for edge in np.argsort(to_start + np.roll(to_start, -1) - np.abs(self.edges)):
            larger = Polygon(np.insert(self.corners, edge + 1, point))
            if not larger.crossing():
                return larger
        return None

    def simplified(self, area: float, most: int) -> "Polygon":
        """Return the polygon without corners that add less than ``area``, and ``most`` at most."""
        corners = self.corners
        while corners.size > 3:
            added = np.abs(_cross(corners - np.roll(corners, 1), np.roll(corners, -1) - corners))
            if added.min() / 2 > area and corners.size <= most:
                break
            corners = np.delete(corners, added.argmin())
        return Polygon(corners)

    def untangled(self) -> "Polygon":
        """Return the larger loop at each crossing, as when a drawn line overshoots its start."""
        found = self
        while found.corners.size > 3 and (edges := found.crossing()):
            loop = np.arange(edges[0] + 1, edges[1] + 1)
            parts = map(Polygon.through, (found.corners[loop], np.delete(found.corners, loop)))
            found = max(parts, key=lambda part: abs(part.area))
        return found
