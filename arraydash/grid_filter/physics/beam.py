"""An antenna's beam and side lobes in front of the filter, without the filter and with it."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Floats
from arraydash.arrays.lobes import half_power_angles, maxima, minima

_HALF_POWER_DB = 3.0
_NULL_DEPTH_DB = 6.0
"""A dip from which the pattern rises by this much is a null, and not the ripple of a beam."""
_EDGE_DB = 20.0


@dataclass(frozen=True)
class Beam:
    """The figures of one cut. Levels are relative to the peak, and −∞ where there is no lobe."""

    peak_db: float
    beamwidth_deg: float | None
    sidelobe_db: float
    sidelobe_deg: float | None
    stop_band_db: float
    """The highest level beyond the filter's stop angle."""


def in_front(theta_deg: Floats) -> Bools:
    """Return which angles lie within ±90°, where the filter covers the antenna."""
    return np.abs(theta_deg) < 90


def main_beam(theta_deg: Floats, gain_db: Floats, pass_deg: float) -> Bools:
    """Return which samples lie between the dips that end the main beam on each side.

    That dip is below half power. It is a null, or the lobe behind it is 20 dB down, or it lies
    outside the pass cone. So the ripple of a shaped beam is no side lobe, and a side lobe behind a
    filled null still is one.
    """
    level_db, peak, dips = gain_db - gain_db.max(), gain_db.argmax(), minima(gain_db)
    tops = maxima(np.r_[-np.inf, gain_db, -np.inf]) - 1
    outwards = np.searchsorted(tops, dips) - np.where(dips < peak, 1, 0)
    behind_db = level_db[tops[np.clip(outwards, 0, tops.size - 1)]]
    is_end = (behind_db - level_db[dips] >= _NULL_DEPTH_DB) | (behind_db < -_EDGE_DB)
    is_end |= np.abs(theta_deg[dips]) > pass_deg
    ends = dips[is_end & (level_db[dips] < -_HALF_POWER_DB)]
    first, last = ends[ends < peak].max(initial=0), ends[ends > peak].min(initial=gain_db.size)
    index = np.arange(gain_db.size)
    return (index >= first) & (index <= last)


def reach_deg(theta_deg: Floats, gain_db: Floats) -> float:
    """Return the largest |θ| at which the main beam is within 20 dB of its peak."""
    strong = gain_db >= gain_db.max() - _EDGE_DB
    return float(np.abs(theta_deg[strong & main_beam(theta_deg, gain_db, 90)]).max())


def measure_beam(theta_deg: Floats, gain_db: Floats, main: Bools, stop_deg: float) -> Beam:
    """Measure a cut. ``main`` is the antenna's own main beam, also for the filtered cut."""
    peak_db = gain_db[main].max()
    edges = half_power_angles(theta_deg[main], gain_db[main])
    outside = np.where(main, -np.inf, gain_db - peak_db)
    return Beam(
        float(peak_db),
        edges[1] - edges[0] if edges else None,
        float(outside.max()),
        None if main.all() else float(theta_deg[outside.argmax()]),
        float(gain_db[np.abs(theta_deg) >= stop_deg].max(initial=-np.inf) - peak_db),
    )
