"""A shaped beam's figures from its exported excitations alone, by the plain definitions."""

import numpy as np

THETA = np.linspace(-90, 90, 18001)


def weights_of(excitations):
    return excitations["amplitude"] * np.exp(1j * np.radians(excitations["phase_deg"]))


def total_db(excitations, spacing_wl=0.5, element_db=0.0):
    phasor = np.exp(2j * np.pi * spacing_wl * np.sin(np.radians(THETA)))
    factor = np.polyval(weights_of(excitations)[::-1], phasor)
    return 20 * np.log10(np.abs(factor) + 1e-15) + element_db


def exported_db(excitations, pattern, spacing_wl=0.5):
    """The total pattern, with the fitted element that pattern.csv gives."""
    element_db = np.interp(THETA, pattern["theta_deg"], pattern["element_db"])
    return total_db(excitations, spacing_wl, element_db)


def contour_db(design, theta):
    start, stop = design.theta_start_deg, design.theta_stop_deg
    if design.shape == "table":
        level = np.interp(theta, design.contour_file.theta_deg, design.contour_file.level_db)
    elif design.shape in ("csc2", "csc2cos"):
        tilt = design.csc_start_deg - start if design.tilt_deg is None else design.tilt_deg
        elevation = np.radians(theta + tilt)
        cosine = np.cos(elevation) if design.shape == "csc2cos" else 1
        level = 10 * np.log10(cosine / np.sin(elevation) ** 2)
    else:
        level = (theta - start) / (stop - start) * design.ramp_db * (design.shape == "ramp")
    return level - level.max()


def figures(total, design, transitions_deg=None, theta=THETA):
    """Ripple, side lobes and overshoot. Without transitions the beam ends at its first dips."""
    first, last = np.searchsorted(theta, np.add(design.interval_deg, [-1e-9, 1e-9])) - [0, 1]
    contour = contour_db(design, theta[first : last + 1])
    deviation = total[first : last + 1] - contour
    level = total - (deviation.max() + deviation.min()) / 2
    sides = level[first::-1], level[last:]
    if transitions_deg is None:
        ends = map(_first_dip, sides, contour[[0, -1]])
    else:
        ends = np.ceil(np.divide(transitions_deg, theta[1] - theta[0]) - 1e-6).astype(int)
    skirts, lobes = zip(
        *(np.split(s, [end]) for s, end in zip(sides, ends, strict=True)), strict=True
    )
    highest = (np.concatenate(each).max(initial=-np.inf) for each in (lobes, skirts))
    return np.ptp(deviation) / 2, *highest


def ripple_and_sidelobes(total, design):
    return figures(total, design)[:2]


def _first_dip(outward, edge_db):
    """The first minimum that is 3 dB under the contour's edge."""
    ends = np.flatnonzero((outward[:-1] <= edge_db - 3) & (np.diff(outward) > 0))
    return ends[0] if ends.size else outward.size
