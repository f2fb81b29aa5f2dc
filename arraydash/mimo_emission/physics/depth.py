"""The depth of a null, on a fine mesh that owes nothing to the design's own points."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from arraydash.arrays import Bools, Floats
from arraydash.arrays.factor import power_db

from .beamforming import far_field, power
from .geometry import Element, Geometry, Region, within
from .pcfm import Signal

_POINTS_A_CELL = 16
_CUT_POINTS = 400


@dataclass(frozen=True)
class Depth:
    """Levels are of |g|² over the same energy spread evenly over all directions and over B."""

    peak_db: float
    """The highest anywhere in the region."""
    freqs: Floats
    level_db: Floats
    """The highest over the region's directions, at frequencies in it and either side."""


def depth(
    signal: Signal, region: Region, geometry: Geometry, element: Element, corners: Floats
) -> Depth:
    """A zero-padded FFT gives the mesh's inner frequencies, and direct sums give its edges.

    ``corners`` are the values of sin θ at which the element was measured, where it may peak.
    """
    low, high = region.freqs
    length = fft.next_fast_len(_POINTS_A_CELL * geometry.samples)
    step = geometry.sample_rate / length
    margin = max((high - low) / 4, 3 * _POINTS_A_CELL * step)
    first, last = max(low - margin, 0) - 1, high + margin - 1
    indices = np.arange(math.ceil(first / step), math.floor(last / step) + 1)
    edges = np.linspace(low, high, _POINTS_A_CELL + 1)
    freqs = np.r_[1 + step * indices, edges]
    spectra = np.vstack([signal.on_grid(length, indices), signal.at(geometry.omega(edges))])

    sines = _directions(region, geometry, element, corners)
    worst = (power(far_field(spectra, freqs, sines, geometry)) * element(sines) ** 2).max(axis=1)
    level_db = power_db(worst / geometry.even_power)
    inside = within(freqs, region.freqs)
    shown = _thinned(freqs, level_db, inside)
    return Depth(float(level_db[inside].max()), freqs[shown], level_db[shown])


def _directions(region: Region, geometry: Geometry, element: Element, corners: Floats) -> Floats:
    """Even steps, and within each step the corner at which the element is strongest."""
    even = np.linspace(*region.sines, math.ceil(_POINTS_A_CELL * (region.cells(geometry)[1] + 1)))
    corners = corners[within(corners, region.sines)]
    corners = corners[np.argsort(-element(corners))]
    _, strongest = np.unique(np.searchsorted(even, corners), return_index=True)
    return np.r_[even, corners[strongest]]


def _thinned(freqs: Floats, level_db: Floats, inside: Bools) -> list[int]:
    """The highest point of each short run. No run crosses the region's edge."""
    order = np.argsort(freqs)
    regular = np.arange(0, order.size, 1 + order.size // _CUT_POINTS)[1:]
    cuts = np.union1d(regular, np.flatnonzero(np.diff(inside[order])) + 1)
    return [run[level_db[run].argmax()] for run in np.split(order, cuts)]
