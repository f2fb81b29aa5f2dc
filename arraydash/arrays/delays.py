"""True time delay: steering that does not squint with frequency.

A weight w at the centre frequency f₀ becomes w·exp(−j2π(f − f₀)τ) behind a delay τ. A phase
shifter trims what the delay leaves, so the weight at f₀ is the same with or without it.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats


def steering_delays_ps(
    paths_wl: Floats, frequency_ghz: float, step_ps: float | None = None
) -> Floats:
    """Return each element's delay, counted from the least and rounded to the step.

    ``paths_wl`` is r·r̂₀ in wavelengths: how far each element is ahead in the steered direction.
    """
    delays_ps = 1000 * (paths_wl - paths_wl.min()) / frequency_ghz
    return np.round(delays_ps / step_ps) * step_ps if step_ps else delays_ps


def delay_factors(delays_ps: Floats, frequency_ghz: float, freq_ratio: ArrayLike) -> Complexes:
    """Return what multiplies each weight at f = ``freq_ratio``·f₀, shape (..., elements)."""
    offset_ghz = (np.asarray(freq_ratio) - 1) * frequency_ghz
    return np.exp(-2j * np.pi * np.multiply.outer(offset_ghz, delays_ps / 1000))


def delay_phase(delays_ps: Floats | None, frequency_ghz: float) -> Floats | float:
    """Return the phase −2πf₀τ that each delay gives at the centre frequency; 0 with no delays."""
    return 0.0 if delays_ps is None else -2 * np.pi * frequency_ghz * delays_ps / 1000
