"""The link from exported weights, by the defining sums alone."""

import numpy as np
from scipy.stats import norm

from arraydash.results.csv_file import to_csv

from ..tables import read_csv


def exported(result, name):
    return read_csv(to_csv(result.table(name)))


def matrix(columns):
    """Of a table whose first column numbers the matrix's columns, and whose second its rows."""
    entries = columns["real"] + 1j * columns["imag"]
    return entries.reshape(round(entries.size**0.5), -1).T


def powers(weights, design, theta_deg):
    """|g_k|², angles by streams."""
    sine = np.sin(np.radians(np.atleast_1d(theta_deg)))
    phases = np.exp(2j * np.pi * design.spacing_wl * np.outer(sine, np.arange(len(weights))))
    return np.abs(phases @ weights) ** 2 * gain(design, np.atleast_1d(theta_deg))[:, None]


def gain(design, theta_deg):
    if not (element := design.element_pattern_file):
        return np.ones_like(theta_deg, float)
    return 10 ** (np.interp(theta_deg, element.theta_deg, element.gain_db) / 10)


def sinr(weights, design, theta_deg):
    power = powers(weights, design, theta_deg)
    noise = len(weights) * gain(design, design.wanted_deg) / 10 ** (design.snr_db / 10)
    return power[:, 0] / (power[:, 1:].sum(axis=1) + noise)


def ber(weights, design, theta_deg):
    return norm.sf(np.sqrt(sinr(weights, design, theta_deg)))
