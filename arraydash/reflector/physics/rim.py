"""The currents that a sheet's rim adds to those of physical optics.

They are Michaeli's fringe currents for a half plane (IEEE Transactions on Antennas and
Propagation, 1986). With b inward, n lit, t = b × n, and the feed's ray at β′ from t and φ′ from b,
his electric and magnetic currents radiate together as

    2j/(k sin²β′) · [(Q cos β′ ηH_t − √2 sin(φ′/2) E_t) t + ηH_t σ/R] / (R + Q),

where σ = b sin β′ + t cos β′, Q = √2 cos(φ′/2) and R = √(1 − r·σ)/sin β′. This form has no pole.
"""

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
    """k S."""
    grazing: Floats
    """σ, the diffracted ray that runs along the sheet."""
    sine: Floats
    q: Floats
    along: Complexes
    """The current along t, before its division by R + Q."""
    across: Complexes
    """That along σ, before its division by R (R + Q)."""

    @classmethod
    def of(cls, sheet: Sheet, feed: Feed, counts: tuple[int, int]) -> "Rim":
        """With so many nodes along each side, and along the lower and the upper rim."""
        points, normals, inward, lengths = _nodes(sheet, counts)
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
        """The radiation vector, (directions, 3), with its phase about the origin."""
        parts = np.array_split(towards.T, 1 + towards.shape[1] * self.q.size // _BLOCK)
        field = np.vstack([self._summed(part.astype(np.float32)) for part in parts])
        # The radial part is unbounded, and would spoil a cut's Fourier series.
        return field - dot(field.T, towards)[:, None] * towards.T

    def _summed(self, towards: Floats) -> Complexes:
        phases, grazing, sine, q = (
            part.astype(np.float32) for part in (self.phases, self.grazing, self.sine, self.q)
        )
        r = np.sqrt(np.maximum(1 - towards @ grazing, _TINY)) / sine
        phase, size = towards @ phases, 1 / (r + q)
        kernel = np.cos(phase) * size + 1j * (np.sin(phase) * size)
        along, across = (part.T.astype(np.complex64) for part in (self.along, self.across))
        return kernel @ along + (kernel * (1 / r)) @ across


def _nodes(sheet: Sheet, counts: tuple[int, int]) -> tuple[Floats, Floats, Floats, Floats]:
    """The points, the unit vectors n and b, and the length of rim that each node stands for."""
    ends, found = np.array([-1, _NUDGE - 1, 1 - _NUDGE, 1]), []
    for axis, (nodes, weights) in enumerate(map(gauss, counts)):
        pairs = np.c_[nodes, nodes + _NUDGE].ravel()
        grid = np.array(sheet.patch(ends, pairs) if axis else sheet.patch(pairs, ends))
        points, normals = grid if axis else grid.swapaxes(2, 3)
        for rim, inner in ((0, 1), (3, 2)):
            place, area = points[:, rim, ::2], normals[:, rim, ::2]
            edge = (points[:, rim, 1::2] - place) / _NUDGE
            inward = cross(area, edge)
            inward *= np.sign(dot(inward, points[:, inner, ::2] - place))
            found.append([place, _unit(area), _unit(inward), length(edge) * weights])
    points, normals, inward, lengths = (np.hstack(part) for part in zip(*found, strict=True))
    return points, normals, inward, lengths


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-300)
