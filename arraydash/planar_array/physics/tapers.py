"""The classical amplitude tapers. A level is that of the side lobes, in dB below 0."""

import warnings

import numpy as np
from scipy.special import j0, jn_zeros

from arraydash.arrays import Floats


def line_taper(kind: str, elements: int, sidelobe_db: float, nbar: int) -> Floats:
    """Taylor's or Dolph's, along one row or column."""
    if kind == "taylor":
        # SciPy has it too, but takes a second to load, and the page opens on this taper.
        m, places = np.arange(1, nbar), (np.arange(elements) + 0.5) / elements - 0.5
        terms = _moved_zeros(np.arange(1, nbar + 1), sidelobe_db) * (-1) ** m
        return 1 - np.cos(2 * np.pi * np.outer(places, m)) @ terms
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings(action="ignore"):  # its caution is about spectral analysis
        return chebwin(elements, -sidelobe_db)


def circular_taylor(radius: Floats, sidelobe_db: float, nbar: int) -> Floats:
    """Taylor's distribution for a disc, at radii from 0 to 1. Beyond 1 it keeps its rim's value."""
    zeros = jn_zeros(1, nbar)
    terms = _moved_zeros(zeros / np.pi, sidelobe_db) / j0(zeros[:-1])
    return 1 - j0(np.outer(np.minimum(radius, 1), zeros[:-1])) @ terms


def _moved_zeros(zeros: Floats, sidelobe_db: float) -> Floats:
    """Π(1 − μ_m²/u_n²) / Π'(1 − μ_m²/μ_n²), at all but the last of a uniform pattern's zeros μ.

    Taylor moves them to u_n ∝ √(A² + (n − ½)²), where cosh πA is the peak over the side lobes.
    """
    a, mu = np.arccosh(10 ** (-sidelobe_db / 20)) / np.pi, zeros[:-1]
    ideal = np.hypot(a, np.arange(zeros.size) + 0.5)
    moved = zeros[-1] * ideal[:-1] / ideal[-1]
    removed = 1 - np.divide.outer(mu, mu) ** 2 + np.eye(mu.size)
    return np.prod((1 - np.divide.outer(mu, moved) ** 2) / removed, axis=1)
