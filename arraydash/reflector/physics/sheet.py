"""Any reflecting sheet over the square −1 ≤ v, w ≤ 1, and quadrature on it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np

from arraydash.arrays import Floats

from .feed import Feed, dot, length

_PROBE_V, _PROBE_W = -np.cos(np.linspace(0, np.pi, 65)), -np.cos(np.linspace(0, np.pi, 17))
# Gauss's rule needs half a node for each radian of phase; the rest is margin.
_NODES_PER_RADIAN = 0.56
_SPARE_NODES = 14
_MOST_DETAIL = (400, 200)


class Sheet(Hashable, Protocol):
    """A reflecting surface, as a function of v (up) and w (across)."""

    @property
    def detail(self) -> tuple[int, int]:
        """The nodes in v and w that the shape needs, beyond those that the phase needs."""

    def patch(self, v: Floats, w: Floats) -> tuple[Floats, Floats]:
        """Return the points in mm and n dS per dv dw, each of shape (3, v, w).

        The normal n is on the feed's side.
        """


class GridSheet:
    """The bicubic spline through a grid of points, (3, rows, columns)."""

    def __init__(self, points: Floats) -> None:
        from scipy.interpolate import RectBivariateSpline

        _, rows, columns = points.shape
        self.detail = min(rows, _MOST_DETAIL[0]), min(columns, _MOST_DETAIL[1])
        v, w = np.linspace(-1, 1, rows), np.linspace(-1, 1, columns)
        self._splines = [RectBivariateSpline(v, w, part) for part in points]
        self._side = 1.0
        self._side = -np.sign(dot(*self.patch(v, w)).sum())

    def patch(self, v: Floats, w: Floats) -> tuple[Floats, Floats]:
        """Return the points and normals of the spline, as `Sheet.patch` describes them."""
        points, along, across = (
            np.array([spline(v, w, dx=dv, dy=dw) for spline in self._splines])
            for dv, dw in ((0, 0), (1, 0), (0, 1))
        )
        return points, self._side * np.cross(across, along, axis=0)


@dataclass(frozen=True)
class Extent:
    """A sheet's size, in mm."""

    width: float
    height: float
    depth: float
    arc: float
    """The longest way along it from the lower rim to the upper."""
    span: float
    """The longest way along it from side to side."""

    @classmethod
    def of(cls, sheet: Sheet) -> "Extent":
        """Measure a sheet on a coarse grid."""
        points, _ = sheet.patch(np.linspace(-1, 1, 129), np.linspace(-1, 1, 17))
        width, height, depth = np.ptp(points, axis=(1, 2))
        arc, span = (length(np.diff(points, axis=a + 1)).sum(axis=a).max() for a in (0, 1))
        return cls(width, height, depth, arc, span)


@cache
def gauss(count: int) -> tuple[Floats, Floats]:
    """Return the Gauss–Legendre nodes and weights on −1 to 1."""
    from scipy.special import roots_legendre

    return roots_legendre(count)


def node_counts(sheet: Sheet, feed: Feed, azimuth_deg: float = 0) -> tuple[int, int]:
    """Return how many nodes in v and w resolve the field at any elevation, to this azimuth."""
    points, _ = sheet.patch(_PROBE_V, _PROBE_W)
    distance = length(points)
    seen = points * np.array([np.sin(np.radians(azimuth_deg)), 1, 1])[:, None, None]

    def count(axis: int) -> int:
        path = length(np.diff(seen, axis=axis + 1)) + np.abs(np.diff(distance, axis=axis))
        turn = length(np.diff(points / distance, axis=axis + 1))
        phase = feed.wavenumber * path + feed.sharpness(points / distance) * turn
        rate = phase.max() * phase.shape[axis] / np.pi
        return 2 * int((_NODES_PER_RADIAN * rate + _SPARE_NODES + sheet.detail[axis]) / 2 + 1)

    return count(0), count(1)


def quadrature(sheet: Sheet, counts: tuple[int, int]) -> tuple[Floats, Floats]:
    """Return the Gauss–Legendre points in mm and their n dS, each of shape (3, v, w)."""
    (v, v_weights), (w, w_weights) = map(gauss, counts)
    points, normals = sheet.patch(v, w)
    return points, normals * np.outer(v_weights, w_weights)


def reflected(points: Floats, normals: Floats) -> Floats:
    """Return the unit vector along which the feed's ray leaves each point, shape (3, ...)."""
    rays = points / length(points)
    return rays - 2 * normals * dot(rays, normals) / np.maximum(dot(normals, normals), 1e-300)
