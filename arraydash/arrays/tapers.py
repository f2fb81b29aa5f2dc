"""The classical amplitude tapers. A level is that of the side lobes, in dB below 0."""

import math
import warnings

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import j0, jn_zeros

from . import Floats

BAYLISS_LIMITS_DB = (-45.0, -15.0)
"""The side-lobe levels within which Bayliss's fitted coefficients hold."""
# Bayliss, Bell System Technical Journal, 1968: A and ξ₁ to ξ₄, in rising powers of the level in dB.
_BAYLISS = np.array(
    [
        [0.30387530, -0.05042922, -0.00027989, -3.43e-6, -2e-8],
        [0.98583020, -0.03338850, 0.00014064, 1.90e-6, 1e-8],
        [2.00337487, -0.01141548, 0.00041590, 3.73e-6, 1e-8],
        [3.00636321, -0.00683394, 0.00029281, 1.61e-6, 0],
        [4.00518423, -0.00501795, 0.00021735, 0.88e-6, 0],
    ]
)


def line_taper(
    kind: str, elements: int, sidelobe_db: float, nbar: int, places: Floats | None = None
) -> Floats:
    """Return the "uniform", "taylor" or "chebyshev" taper of one row, shape (elements,).

    ``places`` are the elements' positions over the aperture's length, from −½ to ½. They default
    to even spacing, which Dolph–Chebyshev's taper always assumes.
    """
    if kind == "uniform":
        return np.ones(elements)
    if kind == "taylor":
        # SciPy has it too, but takes a second to load, and the page opens on this taper.
        m, places = np.arange(1, nbar), _even_places(elements) if places is None else places
        terms = _moved_zeros(np.arange(1, nbar + 1), sidelobe_db) * (-1) ** m
        return 1 - np.cos(2 * np.pi * np.outer(places, m)) @ terms
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings(action="ignore"):  # its caution is about spectral analysis
        return chebwin(elements, -sidelobe_db)


def difference_taper(
    kind: str, elements: int, sidelobe_db: float, nbar: int, places: Floats | None = None
) -> Floats:
    """Return the odd taper of a difference beam: "uniform" is split, and "taylor" is Bayliss's.

    With x = 2·place, μ_m = m + ½ and the zeros z_n = ξ_n (n̄ + ½)/ξ_n̄, Bayliss's line source is
    Σ_m (−1)^m μ_m² sin(πμ_m x) Π_n(1 − μ_m²/z_n²) / Π_{l≠m}(1 − μ_m²/μ_l²).
    """
    places = _even_places(elements) if places is None else places
    if kind == "uniform":
        return np.sign(places.round(12))
    a, *first = polyval(sidelobe_db, _BAYLISS.T)
    xi = np.r_[first, np.hypot(a, np.arange(5, nbar + 1))][:nbar]
    mu, zeros = np.arange(nbar) + 0.5, xi[:-1] * (nbar + 0.5) / xi[-1]
    removed = np.prod(1 - np.divide.outer(mu, mu) ** 2 + np.eye(nbar), axis=1)
    terms = (-1) ** np.arange(nbar) * mu**2 * np.prod(1 - np.divide.outer(mu, zeros) ** 2, axis=1)
    return np.sin(2 * np.pi * np.outer(places, mu)) @ (terms / removed)


def fitting_nbar(sidelobe_db: float) -> int:
    """Return the least n̄ that lets Taylor's taper reach its level: 2A² + ½."""
    a = math.acosh(10 ** (-sidelobe_db / 20)) / math.pi
    return math.ceil(2 * a**2 + 0.5)


def _even_places(elements: int) -> Floats:
    return (np.arange(elements) + 0.5) / elements - 0.5


def circular_taylor(radius: Floats, sidelobe_db: float, nbar: int) -> Floats:
    """Return Taylor's amplitudes for a disc, at radii from 0 to 1.

    Beyond a radius of 1, the amplitude is that of the rim.
    """
    zeros = jn_zeros(1, nbar)
    terms = _moved_zeros(zeros / np.pi, sidelobe_db) / j0(zeros[:-1])
    return 1 - j0(np.outer(np.minimum(radius, 1), zeros[:-1])) @ terms


def _moved_zeros(zeros: Floats, sidelobe_db: float) -> Floats:
    """Return Π(1 − μ_m²/u_n²) / Π'(1 − μ_m²/μ_n²), at all but the last uniform zero μ.

    Taylor moves them to u_n ∝ √(A² + (n − ½)²), where cosh πA is the peak over the side lobes.
    """
    a, mu = np.arccosh(10 ** (-sidelobe_db / 20)) / np.pi, zeros[:-1]
    ideal = np.hypot(a, np.arange(zeros.size) + 0.5)
    moved = zeros[-1] * ideal[:-1] / ideal[-1]
    removed = 1 - np.divide.outer(mu, mu) ** 2 + np.eye(mu.size)
    return np.prod((1 - np.divide.outer(mu, moved) ** 2) / removed, axis=1)
