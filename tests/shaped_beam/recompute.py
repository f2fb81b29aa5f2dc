"""A shaped beam's figures from its exported excitations alone, by the plain definitions."""

import numpy as np

THETA = np.linspace(-90, 90, 18001)


def total_db(excitations, spacing_wl=0.5, element_db=0.0):
    weights = excitations["amplitude"] * np.exp(1j * np.radians(excitations["phase_deg"]))
    psi = 2 * np.pi * spacing_wl * np.sin(np.radians(THETA))
    factor = np.exp(1j * np.outer(psi, excitations["element"] - 1)) @ weights
    return 20 * np.log10(np.abs(factor) + 1e-15) + element_db


def exported_db(excitations, pattern, spacing_wl=0.5):
    """The total pattern, with the fitted element that pattern.csv gives."""
    element_db = np.interp(THETA, pattern["theta_deg"], pattern["element_db"])
    return total_db(excitations, spacing_wl, element_db)


def contour_db(design, theta):
    start, stop = design.theta_start_deg, design.theta_stop_deg
    if design.shape == "csc2cos":
        elevation = np.radians(theta - start + design.csc_start_deg)
        level = 10 * np.log10(np.cos(elevation) / np.sin(elevation) ** 2)
    else:
        level = (theta - start) / (stop - start) * design.ramp_db * (design.shape == "ramp")
    return level - level.max()


def ripple_and_sidelobes(total, design):
    first, last = np.searchsorted(THETA, np.add(design.interval_deg, [-1e-9, 1e-9])) - [0, 1]
    contour = contour_db(design, THETA[first : last + 1])
    deviation = total[first : last + 1] - contour
    level = total - (deviation.max() + deviation.min()) / 2
    outside = [_beyond(level[first::-1], contour[0]), _beyond(level[last:], contour[-1])]
    return np.ptp(deviation) / 2, max(outside)


def _beyond(outward, edge_db):
    """The highest level past the first minimum that is 3 dB under the contour's edge."""
    ends = np.flatnonzero((outward[:-1] <= edge_db - 3) & (np.diff(outward) > 0))
    return outward[ends[0] :].max() if ends.size else -np.inf
