"""Sequences in closed form: the carrier's taper, a steered harmonic, and re-timing."""

import warnings
from functools import lru_cache

import numpy as np

from arraydash.arrays import Floats

from .switching import Switch, Timing, coefficients


def taper_duties(elements: int, sidelobe_db: float, max_duty: float, leak: float) -> Floats:
    """The duties that make u₀ = e + (1 − e) duty follow the Dolph–Chebyshev weights.

    A negative one means that the switch leaks more than that element should radiate.
    """
    strongest = leak + (1 - leak) * max_duty
    return (_chebyshev(elements, sidelobe_db) * strongest - leak) / (1 - leak)


def start_together(duties: Floats) -> Timing:
    """One pulse for each element, from the start of the period."""
    return Timing.of(duties.size, np.arange(duties.size), np.zeros_like(duties), duties)


def steer(
    duties: Floats, switch: Switch, spacing_wl: float, harmonic: int, theta_deg: float
) -> Timing:
    """Centre pulse n at n d sin θ / h, plus whatever cancels the phase of its own coefficient.

    That is 1/(2h) where sin(πh duty) is negative, and a little more if rise and fall differ.
    """
    centred = start_together(duties).delayed(-duties / 2)
    own = np.angle(coefficients(centred, switch, [harmonic])[0]) / (2 * np.pi)
    wanted = np.arange(duties.size) * spacing_wl * np.sin(np.radians(theta_deg))
    return centred.delayed((wanted + (own + 0.25) % 1 - 0.25) / harmonic)


def compensation(errors_deg: Floats, harmonic: int) -> Floats:
    """The delays φ_n/(360° h) that cancel the errors at h. Harmonic k keeps φ_n (1 − k/h)."""
    return errors_deg / (360 * harmonic)


@lru_cache(maxsize=32)
def _chebyshev(elements: int, sidelobe_db: float) -> Floats:
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about spectral analysis, under 45 dB
        weights = chebwin(elements, -sidelobe_db)
    return weights / weights.max()
