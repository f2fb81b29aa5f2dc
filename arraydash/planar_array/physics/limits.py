"""A mask's limits at sampled directions, for mask.csv and for the search of codes."""

import math

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.directions import is_visible, mesh, sines
from arraydash.arrays.factor import power_db
from arraydash.arrays.model import Array

from .measure import Measurement

ABOVE_LOBES_DB = 0.3  # a summit this far above the highest side lobe is part of the main lobe


def lobe_axes(aperture: Aperture, per_lobe: float, least: int = 4) -> tuple[Floats, Floats]:
    """Return u and v from −1 to 1, each with so many samples to the width of a lobe along it."""
    height_wl = np.ptp(aperture.places_wl[:, 2])
    u, v = (
        sines(max(math.ceil(per_lobe * (np.ptp(along) + height_wl + 0.5)), least))
        for along in (aperture.x_wl, aperture.y_wl)
    )
    return u, v


def limits_on_grid(
    antenna: Array, weights: Complexes, found: Measurement, u: Floats, v: Floats
) -> tuple[Floats, Floats]:
    """Return the lower and the upper limit in dB from the reference, each of shape (v, u).

    NaN is no limit. A tapered beam's mask states no main lobe, so that of these weights is used.
    """
    mask, points = found.mask, mesh(u, v)
    upper_db = found.upper_db(points)
    if not mask.states_main_lobe:
        level_db = np.where(is_visible(points), power_db(antenna.power_map(weights, u, v)), -np.inf)
        upper_db[_in_main_lobe(level_db, points, found)] = np.nan
    lower_db = np.full(points.shape, np.nan)
    if area := mask.footprint:
        inside = area.region.contains(points)
        wanted_db = power_db(area.shape(points[inside]))
        lower_db[inside], upper_db[inside] = wanted_db - area.ripple_db, wanted_db + area.ripple_db
    return lower_db, upper_db


def _in_main_lobe(level_db: Floats, points: Complexes, found: Measurement) -> Bools:
    """Return whether the steepest ascent from each point of the grid ends on the main lobe."""
    rows, columns = level_db.shape
    padded, own = np.pad(level_db, 1, constant_values=-np.inf), np.arange(level_db.size)
    summit, highest = own.copy(), level_db.ravel().copy()
    for down, across in np.ndindex(3, 3):
        beside = padded[down : down + rows, across : across + columns].ravel()
        is_higher = beside > highest
        summit[is_higher] = own[is_higher] + (down - 1) * columns + across - 1
        highest[is_higher] = beside[is_higher]
    for _ in range(level_db.size.bit_length()):  # each pass doubles the length of the ascent
        summit = summit[summit]
    is_main = level_db.ravel()[summit] > found.lobe.level_db + ABOVE_LOBES_DB
    for peak in found.peaks:
        is_main |= summit == summit[np.abs(points - peak.at).argmin()]
    return is_main.reshape(level_db.shape)
