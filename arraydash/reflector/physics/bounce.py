"""The second bounce: the currents that a sheet's own field induces on it.

    J₂(p) = 2 n × ∫ J₁(q) × (p − q) (1 + jkR) exp(−jkR)/(4πR³) dS,   R = |p − q|,

over the part of the sheet that lies before the tangent plane at p. It costs the square of the
number of nodes, so the fourth power of the size.
"""

from functools import lru_cache

import numpy as np

from .feed import Feed, cross, dot
from .optics import Source, blocks
from .sheet import Sheet, node_counts, quadrature

_SOFTENING = 0.3
"""This least distance, in radians of phase, stands in for the integral over nearby nodes."""


@lru_cache(maxsize=17)  # a band's frequencies, of which the design's is asked for again
def second_bounce(sheet: Sheet, feed: Feed) -> Source:
    """Return the currents J₂ that the first-order currents induce on the same sheet."""
    points, normals = (
        part.reshape(3, -1) for part in quadrature(sheet, node_counts(sheet, feed, 90))
    )
    first = Source.at(feed, points, normals)
    places = first.phases()
    moments = np.r_[first.currents, cross(first.currents, places)].T
    pairs = np.ascontiguousarray(moments, np.complex64).view(np.float32)
    sums = np.empty_like(moments)
    q, n = places.astype(np.float32), normals.astype(np.float32)
    squares, heights = dot(q, q) + np.float32(_SOFTENING**2 / 2), dot(n, q)
    for block in blocks(len(pairs), len(pairs)):
        squared = squares[block, None] + squares - 2 * q[:, block].T @ q
        kr = np.sqrt(np.maximum(squared, np.float32(_SOFTENING**2)))
        size = (n[:, block].T @ q > heights[block, None]) / (kr * kr * kr)
        cosine, sine = np.cos(kr) * size, np.sin(kr) * size
        real, imaginary = (cosine + kr * sine) @ pairs, (kr * cosine - sine) @ pairs
        sums[block] = real.view(np.complex64) + 1j * imaginary.view(np.complex64)
    magnetic = (cross(sums.T[:3], places) - sums.T[3:]) * feed.wavenumber**2 / (4 * np.pi)
    return Source(feed, points, 2 * cross(normals, magnetic))
