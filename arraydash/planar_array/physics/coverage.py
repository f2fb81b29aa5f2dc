"""The coverage of a beam table: the best beam's level in each direction, and its worst point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import from_az_el, mesh, to_az_el
from arraydash.arrays.factor import power_db
from arraydash.arrays.model import Array

Span = tuple[float, float]
_LOBES_BEYOND = 1.5
_SAMPLES, _SAMPLES_PER_LOBE = (161, 601), 8
_MOST_DIPS, _NEAREST_BEAMS, _HALVINGS = 16, 5, 8
_STENCIL = mesh(np.arange(-2.0, 3), np.arange(-2.0, 3)).ravel() / 2


@dataclass(frozen=True, eq=False)
class Coverage:
    """The coverage of a region. Levels are in dB at the weights' scale, such as dBi or dBW."""

    az_deg: Span
    el_deg: Span
    """The region, from its least to its greatest azimuth and elevation."""
    u: Floats
    v: Floats
    best_db: Floats
    """The best beam's level in and about the region, shape (v, u)."""
    worst_db: float
    worst_deg: tuple[float, float]
    """The azimuth and the elevation at which the best beam's level is least within the region."""

    def raised(self, by_db: float) -> "Coverage":
        """Return the same coverage with every level higher by this much."""
        return replace(self, best_db=self.best_db + by_db, worst_db=self.worst_db + by_db)


def cover(
    antenna: Array, beams: Sequence[Complexes], aims: Complexes, az_deg: Span, el_deg: Span
) -> Coverage:
    """Return the coverage of these weights, each of shape (elements,), aimed at ``aims``.

    The worst point is a cusp where beams cross, or lies on the region's border. So the lowest dips
    of a grid and of the border are each followed down, on ever finer grids.
    """
    low, high = complex(az_deg[0], el_deg[0]), complex(az_deg[1], el_deg[1])
    lobe = 1 / antenna.aperture.width_wl
    step_deg = math.degrees(lobe / _SAMPLES_PER_LOBE)
    border = _border(low, high, step_deg)
    reach = np.r_[aims, _sines(border)]
    u, v = (_axis(part, lobe) for part in (reach.real, reach.imag))
    grid, along = antenna.grid_probe(u, v), antenna.probe(_sines(border))
    best, on_border = np.zeros((v.size, u.size)), np.zeros(border.size)
    for weights in beams:
        np.maximum(best, grid.power(weights), out=best)
        np.maximum(on_border, along.power(weights), out=on_border)

    az, el = to_az_el(points := mesh(u, v))
    is_inside = (np.abs(points) <= 1) & (_clipped(az + 1j * el, low, high) == az + 1j * el)
    is_dip = is_inside & _is_dip(np.where(is_inside, best, np.inf))
    is_border_dip = _is_dip(on_border[None])[0]
    dips = np.r_[(az + 1j * el)[is_dip], border[is_border_dip]]
    lowest = np.argsort(np.r_[best[is_dip], on_border[is_border_dip]])[:_MOST_DIPS]
    step_deg = 2 * max(step_deg, math.degrees(max(u[1] - u[0], v[1] - v[0])))
    dips = _followed_down(antenna, beams, dips[lowest], step_deg, (low, high))
    levels_db = power_db(_powers(antenna, beams, dips).max(axis=0))
    worst = complex(dips[levels_db.argmin()])
    best_db, worst_deg = power_db(best), (worst.real, worst.imag)
    return Coverage(az_deg, el_deg, u, v, best_db, float(levels_db.min()), worst_deg)


def _sines(angles: Complexes) -> Complexes:
    """Return u + jv for directions that are given as azimuth + j·elevation, in degrees."""
    return from_az_el(angles.real, angles.imag)


def _clipped(angles: Complexes, low: complex, high: complex) -> Complexes:
    return angles.real.clip(low.real, high.real) + 1j * angles.imag.clip(low.imag, high.imag)


def _border(low: complex, high: complex, step_deg: float) -> Complexes:
    corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
    sides = zip(corners, np.roll(corners, -1), strict=True)
    return np.concatenate(
        [np.linspace(a, b, math.ceil(abs(b - a) / step_deg) + 1) for a, b in sides]
    )


def _axis(sines: Floats, lobe: float) -> Floats:
    beyond = _LOBES_BEYOND * lobe
    start, stop = max(sines.min() - beyond, -1), min(sines.max() + beyond, 1)
    count = np.clip(math.ceil(_SAMPLES_PER_LOBE * (stop - start) / lobe), *_SAMPLES)
    return np.linspace(start, stop, count)


def _is_dip(level: Floats) -> np.ndarray:
    """Return whether each entry of a grid is at or below all eight of its neighbours."""
    padded, (rows, columns) = np.pad(level, 1, constant_values=np.inf), level.shape
    around = [padded[i : i + rows, j : j + columns] for i, j in np.ndindex(3, 3)]
    return level <= np.minimum.reduce(around)


def _powers(antenna: Array, beams: Sequence[Complexes], angles: Complexes) -> Floats:
    """Return each beam's power in each direction, shape (beams, *angles.shape)."""
    probe = antenna.probe(_sines(angles).ravel())
    return np.array([probe.power(weights) for weights in beams]).reshape(-1, *angles.shape)


def _followed_down(
    antenna: Array,
    beams: Sequence[Complexes],
    dips: Complexes,
    step_deg: float,
    region: tuple[complex, complex],
) -> Complexes:
    """Return the bottom of each dip. Only the beams that are strong at the dips are summed."""
    strongest = np.argsort(-_powers(antenna, beams, dips), axis=0)[:_NEAREST_BEAMS]
    nearby = [beams[index] for index in np.unique(strongest)]
    for halving in range(_HALVINGS):
        around = _clipped(dips[:, None] + step_deg / 2**halving * _STENCIL, *region)
        lowest = _powers(antenna, nearby, around).max(axis=0).argmin(axis=1)
        dips = around[np.arange(dips.size), lowest]
    return dips
