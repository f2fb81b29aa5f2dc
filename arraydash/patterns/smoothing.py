"""A smooth curve through a measured cut, for methods that search for a pattern's extrema."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.interpolate import PPoly, make_smoothing_spline

from ..arrays import Floats
from ..errors import InputError
from .pattern import Pattern

Gain = Callable[[Floats], Floats]
"""Power gain in dB against θ in degrees."""

_DEPTH_DB = 60  # a deeper null would only make the fit ring
_FINEST_STEP_DEG = 0.5


def front_samples(pattern: Pattern) -> tuple[Floats, Floats]:
    """The angles and levels that bear on ±90°; closer than 0.5° apart they are averaged."""
    theta, gain = np.array(pattern.theta_deg), np.array(pattern.gain_db)
    first = max(int(np.searchsorted(theta, -90, "right")) - 1, 0)
    front = slice(first, int(np.searchsorted(theta, 90)) + 1)
    theta, gain = theta[front], np.maximum(gain[front], gain[front].max() - _DEPTH_DB)
    _, group = np.unique(np.round(theta / _FINEST_STEP_DEG), return_inverse=True)
    count = np.bincount(group)
    if count.size < 5:
        raise InputError(f"{pattern.name} needs five angles or more between −90° and 90°.")
    return np.bincount(group, theta) / count, np.bincount(group, gain) / count


@lru_cache(maxsize=16)
def smoothing_spline(pattern: Pattern) -> Gain:
    """A cubic spline of dB against θ, smoothed by generalised cross-validation.

    It keeps the pattern's own offset, and holds its end values beyond the data.
    """
    theta, gain = front_samples(pattern)
    spline = PPoly.from_spline(make_smoothing_spline(theta, gain))
    return lambda theta_deg: spline(np.clip(theta_deg, pattern.theta_deg[0], pattern.theta_deg[-1]))
