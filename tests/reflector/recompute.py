"""Physical optics once more, plainly and in double precision, sharing no code with the library."""

import numpy as np

SIX_TERMS = (0.0448, 1.0841, -0.3313, 1.8842, -0.5195, 2.7065)
"""The best σ(φ) of the paper's degree at −25 dB, from an independent implementation."""

SLANT = {"vertical": 0, "slant45": np.pi / 4, "horizontal": np.pi / 2}


def exported_grid(table):
    """(rows, columns, 3) from the columns of surface.csv."""
    shape = int(table["row"].max()), int(table["column"].max()), 3
    return np.c_[table["x_mm"], table["y_mm"], table["z_mm"]].reshape(shape)


def facets(grid):
    """The middle and the vector area of each cell, facing the feed."""
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    middles, areas = (a + b + c + d).reshape(-1, 3) / 4, np.cross(c - a, d - b).reshape(-1, 3) / 2
    return middles, -areas * np.sign(np.sum(middles * areas))


def cosine_planes(width_deg):
    q = -0.5 / np.log10(np.cos(np.radians(width_deg / 2)))
    return (lambda psi: np.clip(np.cos(psi), 0, 1) ** q,) * 2


def _oval(psi, round_axis, design, narrowing):
    """cos^q ψ, with q from its two planes' widths. ``round_axis`` is 0 in the azimuth plane."""
    widths = np.minimum([design.feed_azimuth_beamwidth_deg, design.feed_beamwidth_deg], 170)
    q_az, q_el = -0.5 / np.log10(np.cos(np.radians(widths * narrowing / 2)))
    q = q_az * np.cos(round_axis) ** 2 + q_el * np.sin(round_axis) ** 2
    return np.clip(np.cos(psi), 0, 1) ** q


def feed_field(rays, design, planes, narrowing=1):
    """E cos χ ψ̂ − H sin χ χ̂, scaled to unit power. An oval feed takes the place of ``planes``."""
    tilt, slant = np.radians(design.feed_tilt_deg), SLANT[design.polarisation]
    axis = np.array([0, np.sin(tilt), -np.cos(tilt)])
    p = np.cos(slant) * np.array([0, np.cos(tilt), np.sin(tilt)]) + [np.sin(slant), 0, 0]
    q = np.cross(axis, p)
    psi = np.arccos(np.clip(rays @ axis, -1, 1))[:, None]
    chi = np.arctan2(rays @ q, rays @ p)[:, None]
    psi_hat = np.cos(psi) * (np.cos(chi) * p + np.sin(chi) * q) - np.sin(psi) * axis
    chi_hat = np.cos(chi) * q - np.sin(chi) * p
    (e, h), round_it = planes, np.linspace(0, np.pi, 4001)
    if design.feed_azimuth_beamwidth_deg:
        sphere = _oval(round_it, np.linspace(0, np.pi, 48, False)[:, None], design, narrowing)
        power = np.trapezoid(np.mean(sphere**2, axis=0) * np.sin(round_it), round_it) / 2
        round_axis = np.arctan2(rays @ [0, np.cos(tilt), np.sin(tilt)], rays[:, 0])[:, None]
        level = _oval(psi, round_axis, design, narrowing) / np.sqrt(power)
        return level * (np.cos(chi) * psi_hat - np.sin(chi) * chi_hat)
    power = np.trapezoid((e(round_it) ** 2 + h(round_it) ** 2) * np.sin(round_it), round_it) / 4
    return (e(psi) * np.cos(chi) * psi_hat - h(psi) * np.sin(chi) * chi_hat) / np.sqrt(power)


def direct_sum(points, areas, design, frequency_ghz, elevation_deg, azimuth_deg=0, planes=None):
    """The co- and cross-polar amplitudes, whose squares are gains."""
    narrowing = (design.frequency_ghz / frequency_ghz) ** design.feed_beamwidth_exponent
    planes = planes or cosine_planes(min(170, design.feed_beamwidth_deg * narrowing))
    k, distance = 2 * np.pi * frequency_ghz / 299.792458, np.linalg.norm(points, axis=1)[:, None]
    rays = points / distance
    currents = np.cross(areas, np.cross(rays, feed_field(rays, design, planes, narrowing)))
    currents = currents * np.exp(-1j * k * distance) / distance * k / (2 * np.pi)
    el, az = np.broadcast_arrays(np.radians(elevation_deg), np.radians(azimuth_deg))
    r = np.c_[np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)]
    field = np.exp(1j * (k * r @ points.T)) @ currents

    def along(slant):
        p = np.array([np.sin(slant), np.cos(slant), 0])
        c = p - (r @ p / (1 + r[:, 2]))[:, None] * (r + np.array([0, 0, 1]))
        return np.abs(np.sum(field * c, axis=1))

    return along(SLANT[design.polarisation]), along(SLANT[design.polarisation] + np.pi / 2)


def ripple_and_sidelobes(theta_deg, gain_db, design):
    start, stop = design.csc_start_deg, design.csc_stop_deg
    inside = (theta_deg >= start) & (theta_deg <= stop)
    below = theta_deg <= start - design.lower_transition_deg
    above = theta_deg >= stop + design.upper_transition_deg
    shaped = gain_db[inside] + 20 * np.log10(np.sin(np.radians(theta_deg[inside])))
    return np.ptp(shaped), gain_db[below | above].max() - gain_db.max()
