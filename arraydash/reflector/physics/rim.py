"""The currents that a sheet's rim adds to those of physical optics.

They are Michaeli's fringe currents for a half plane (IEEE Transactions on Antennas and
Propagation, 1986). With b inward, n lit, t = b × n, and the feed's ray at β′ from t and φ′ from b,
his electric and magnetic currents radiate together as

    2j/(k sin²β′) · [(Q cos β′ ηH_t − √2 sin(φ′/2) E_t) t + ηH_t σ/R] / (R + Q),

where σ = b sin β′ + t cos β′, Q = √2 cos(φ′/2) and R = √(1 − r·σ)/sin β′. This form has no pole.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats

from .feed import Feed, cross, dot, length
from .sheet import Sheet, gauss

_NUDGE = 1e-6
_TINY = 1e-6
_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class Rim:
    """Nodes round the rim, on the last axis. Currents are in the unit of `Feed.currents`."""

    phases: Floats
    """Each node's position times the wavenumber, shape (3, nodes)."""
    grazing: Floats
    """σ, the diffracted ray that runs along the sheet."""
    sine: Floats
    q: Floats
    along: Complexes
    """The current along t, before its division by R + Q."""
    across: Complexes
    """The current along σ, before its division by R (R + Q)."""

    @classmethod
    def of(cls, sheet: Sheet, feed: Feed, counts: tuple[int, int]) -> "Rim":
        """Make a sheet's rim, with ``counts`` nodes on each side and on each of the other rims."""
        return cls.on([np.array(sheet.patch(v, w)) for v, w in rim_samples(counts)], feed, counts)

    @classmethod
    def on(cls, grids: Sequence[Floats], feed: Feed, counts: tuple[int, int]) -> "Rim":
        """Make a rim from a sheet's points and normals, shape (2, 3, v, w), at `rim_samples`."""
        points, normals, inward, lengths = _nodes(grids, counts)
        edge = cross(inward, normals)
        rays, (electric, magnetic) = feed.rays(points), feed.envelope(points) * feed.spread(points)
        cosine, e_t, h_t = dot(rays, edge), dot(electric, edge), dot(magnetic, edge)
        sine = np.sqrt(np.maximum(1 - cosine**2, _TINY))
        half = np.arctan2(np.abs(dot(rays, normals)), -dot(rays, inward)) / 2
        q, grazing = np.sqrt(2) * np.cos(half), inward * sine + edge * cosine
        scale = 1j * lengths / (2 * np.pi * sine**2)
        along = scale * (q * cosine * h_t - np.sqrt(2) * np.sin(half) * e_t) * edge
        return cls(feed.wavenumber * points, grazing, sine, q, along, scale * h_t * grazing)

    def field(self, towards: Floats) -> Complexes:
        """Return the radiation vector, shape (directions, 3), with its phase about the origin."""
        phases, grazing, sine, q = (
            part.astype(np.float32) for part in (self.phases, self.grazing, self.sine, self.q)
        )
        along, across = (
            np.ascontiguousarray(part.T, np.complex64).view(np.float32)
            for part in (self.along, self.across)
        )
        rays, field = towards.T.astype(np.float32), np.empty(towards.T.shape, complex)
        step = max(_BLOCK // q.size, 8)
        for block in (slice(first, first + step) for first in range(0, len(rays), step)):
            r = np.sqrt(np.maximum(1 - rays[block] @ grazing, _TINY)) / sine
            phase, divisor = rays[block] @ phases, r + q
            even, odd = (
                (kernel @ along + (kernel / r) @ across).view(np.complex64)
                for kernel in (np.cos(phase) / divisor, np.sin(phase) / divisor)
            )
            field[block] = even + 1j * odd
        # The radial part is unbounded, and would spoil a cut's Fourier series.
        return field - dot(field.T, towards)[:, None] * towards.T


def rim_samples(counts: tuple[int, int]) -> list[tuple[Floats, Floats]]:
    """Return the v and w that sample the two sides, and those for the lower and upper rims.

    Each node has a near neighbour along the rim and one inside it, which give its directions.
    """
    ends = np.array([-1, _NUDGE - 1, 1 - _NUDGE, 1])
    along, across = (np.add.outer(gauss(count)[0], [0, _NUDGE]).ravel() for count in counts)
    return [(along, ends), (ends, across)]


def _nodes(
    grids: Sequence[Floats], counts: tuple[int, int]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the points, the unit vectors n and b, and the length of rim that each node
    stands for.
    """
    found = []
    for axis, (grid, (_, weights)) in enumerate(zip(grids, map(gauss, counts), strict=True)):
        points, normals = grid if axis else grid.swapaxes(2, 3)
        place = points[:, ::3, ::2]  # of the two opposite rims
        edge, within = (points[:, ::3, 1::2] - place) / _NUDGE, points[:, 1:3, ::2] - place
        found.append(np.reshape([place, normals[:, ::3, ::2], edge * weights, within], (4, 3, -1)))
    place, area, edge, within = np.concatenate(found, axis=2)
    inward = cross(area, edge)
    return place, _unit(area), _unit(inward * np.sign(dot(inward, within))), length(edge)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-300)
