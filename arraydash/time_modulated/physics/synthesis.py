"""Sequences in closed form: the carrier's taper, a steered harmonic, and re-timing."""

import warnings
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from arraydash.arrays import Floats

from .sidebands import Array
from .switching import Switch, Timing, coefficients

_MOST_AIM_OFF = 0.75  # of a uniform array's peak to null
_OFFSETS = np.array(sorted(np.linspace(-1, 1, 25), key=abs))  # of equals, the least wins
_AIMED_DEG = 0.01
MARGINS_DB = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12])
_REACHED_DB = 0.05


def taper_duties(elements: int, sidelobe_db: float, max_duty: float, leak: float) -> Floats:
    """Return the duty cycles, shape (elements,), that give the carrier a Chebyshev taper.

    The carrier's weight is u₀ = e + (1 − e) duty, where e is ``leak``. A negative duty cycle means
    that the switch leaks more than that element should radiate.
    """
    strongest = leak + (1 - leak) * max_duty
    return (_chebyshev(elements, sidelobe_db) * strongest - leak) / (1 - leak)


def start_together(duties: Floats) -> Timing:
    """Return the sequence in which each element has one pulse, from the start of the period."""
    return Timing.of(duties.size, np.arange(duties.size), np.zeros_like(duties), duties)


def steer(duties: Floats, array: Array, harmonic: int, theta_deg: float) -> Timing:
    """Return the sequence whose harmonic peaks at ``theta_deg``, with the element included.

    The element pattern pulls a beam towards its own peak, so the array factor is aimed a little
    beyond that angle.
    """
    sine, line = np.sin(np.radians(theta_deg)), array.line
    x_wl = line.model.positions_wl - line.model.positions_wl[0]
    weights = array.weights(_aimed(duties, array.switch, x_wl * sine, harmonic), [harmonic])
    best, reach = 0.0, _MOST_AIM_OFF / (line.elements * line.spacing_wl)
    for _ in range(3):
        offsets = best + reach * _OFFSETS
        peaks = line.peaks(weights * np.exp(-2j * np.pi * np.outer(offsets, x_wl)), theta_deg)[0]
        best = offsets[np.maximum(np.abs(peaks - theta_deg), _AIMED_DEG).argmin()]
        reach /= _OFFSETS.size // 2
    return _aimed(duties, array.switch, x_wl * (sine + best), harmonic)


def with_margin(sidelobe_db: float, reached_db: Callable[[float], float]) -> float:
    """Return the shallowest taper level, in dB, that reaches this SLL, or else the best one.

    ``reached_db`` gives the SLL of the real array for a taper level.
    """
    tried = {sidelobe_db: reached_db(sidelobe_db)}
    for taper_db in sidelobe_db - MARGINS_DB:
        if min(tried.values()) <= sidelobe_db + _REACHED_DB:
            break
        tried[taper_db] = reached_db(taper_db)
    best = min(tried, key=lambda taper_db: tried[taper_db])
    is_worth = tried[best] <= max(sidelobe_db + _REACHED_DB, tried[sidelobe_db] - 1)
    return float(best) if is_worth else sidelobe_db


def _aimed(duties: Floats, switch: Switch, paths_wl: Floats, harmonic: int) -> Timing:
    """Centre pulse n at x_n sin θ / h, plus whatever cancels the phase of its own coefficient.

    That is 1/(2h) where sin(πh duty) is negative, and a little more if rise and fall differ.
    """
    centred = start_together(duties).delayed(-duties / 2)
    own = np.angle(coefficients(centred, switch, [harmonic])[0]) / (2 * np.pi)
    return centred.delayed((paths_wl + (own + 0.25) % 1 - 0.25) / harmonic)


def compensation(errors_deg: Floats, harmonic: int) -> Floats:
    """Return the delays φ_n/(360° h), in periods, that cancel the phase errors at harmonic h.

    Any other harmonic k keeps the errors φ_n (1 − k/h).
    """
    return errors_deg / (360 * harmonic)


@lru_cache(maxsize=32)
def _chebyshev(elements: int, sidelobe_db: float) -> Floats:
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about spectral analysis, under 45 dB
        weights = chebwin(elements, -sidelobe_db)
    return weights / weights.max()
