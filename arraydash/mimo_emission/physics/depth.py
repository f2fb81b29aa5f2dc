"""The depth of a null, measured on a fine mesh that is independent of the design's points."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import power_db

from .beamforming import far_field, power
from .geometry import Element, Geometry, Region, within
from .pcfm import Recording, Signal
from .scene import Scene

_POINTS_A_CELL = 16
_CUT_POINTS = 400


@dataclass(frozen=True)
class Depth:
    """The levels in one null.

    A level is |g|² relative to the same energy spread evenly over all directions and over B.
    """

    peak_db: float
    """The highest level anywhere in the region."""
    peak_at: tuple[float, float]
    """The sin θ and the f/f₀ of that highest level."""
    freqs: Floats
    level_db: Floats
    """The highest level over the region's directions, at frequencies in it and on either side."""


def depth(signal: Signal | Recording, region: Region, scene: Scene) -> Depth:
    """Return the highest level of this signal in one null, and its level against frequency."""
    geometry = scene.geometry
    freqs, spectra, sines = mesh(signal, region, scene)
    density = power(far_field(spectra, freqs, sines, geometry)) * scene.element(sines) ** 2
    level_db = power_db(density.max(axis=1) / geometry.even_power)
    inside = within(freqs, region.freqs)
    row = np.where(inside, level_db, -np.inf).argmax()
    peak_at = float(sines[density[row].argmax()]), float(freqs[row])
    shown = _thinned(freqs, level_db, inside)
    return Depth(float(level_db[row]), peak_at, freqs[shown], level_db[shown])


def worst_db(signal: Signal | Recording, scene: Scene) -> float:
    """Return the highest level in any null, in dB."""
    return max(depth(signal, region, scene).peak_db for region in scene.regions)


def mesh(
    signal: Signal | Recording, region: Region, scene: Scene
) -> tuple[Floats, Complexes, Floats]:
    """Return frequencies in and beside a null, the elements' spectra there, and its sines.

    A zero-padded FFT gives the inner frequencies, and direct sums give the edges.
    """
    geometry = scene.geometry
    low, high = region.freqs
    length = fft.next_fast_len(_POINTS_A_CELL * geometry.samples)
    step = geometry.sample_rate / length
    margin = max((high - low) / 4, 3 * _POINTS_A_CELL * step)
    first, last = max(low - margin, 0) - 1, high + margin - 1
    indices = np.arange(math.ceil(first / step), math.floor(last / step) + 1)
    edges = np.linspace(low, high, _POINTS_A_CELL + 1)
    freqs = np.r_[1 + step * indices, edges]
    spectra = np.vstack([signal.on_grid(length, indices), signal.at(geometry.omega(edges))])
    return freqs, spectra, _directions(region, geometry, scene.element, scene.corners)


def _directions(region: Region, geometry: Geometry, element: Element, corners: Floats) -> Floats:
    """Return even steps of sin θ, and within each the element's strongest measured direction."""
    even = np.linspace(*region.sines, math.ceil(_POINTS_A_CELL * (region.cells(geometry)[1] + 1)))
    corners = corners[within(corners, region.sines)]
    corners = corners[np.argsort(-element(corners))]
    _, strongest = np.unique(np.searchsorted(even, corners), return_index=True)
    return np.r_[even, corners[strongest]]


def _thinned(freqs: Floats, level_db: Floats, inside: Bools) -> list[int]:
    """Return the index of the highest point in each short run. No run crosses the region's edge."""
    order = np.argsort(freqs)
    regular = np.arange(0, order.size, 1 + order.size // _CUT_POINTS)[1:]
    cuts = np.union1d(regular, np.flatnonzero(np.diff(inside[order])) + 1)
    return [run[level_db[run].argmax()] for run in np.split(order, cuts)]
