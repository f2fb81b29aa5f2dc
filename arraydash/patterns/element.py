"""A measured cut as an array's element."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..arrays.element import Gain, isotropic
from ..errors import InputError
from .pattern import Pattern

_DEPTH_DB = 60  # a deeper null would only make the fit ring
_FINEST_STEP_DEG = 0.5


def element_gain(pattern: Pattern | None, *, smooth: bool = False) -> Gain:
    """Return the function that gives the element's gain in dB at any angle in degrees.

    It interpolates by straight lines in dB, or by a spline. Without a cut it is isotropic.

    A method that searches for a pattern's extrema needs the spline, or noise would hold them.
    """
    if pattern is None:
        return isotropic
    if smooth:
        return _smoothing_spline(pattern)
    theta, gain = np.array(pattern.theta_deg), np.array(pattern.gain_db)
    return lambda theta_deg: np.interp(theta_deg, theta, gain) - gain.max()


def front_samples(pattern: Pattern) -> tuple[Floats, Floats]:
    """Return the angles and levels that bear on ±90°, averaged where under 0.5° apart."""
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
def _smoothing_spline(pattern: Pattern) -> Gain:
    """Fit a cubic spline to dB against θ, smoothed by generalised cross-validation.

    It keeps the pattern's own offset, and holds its end values beyond the data.
    """
    from scipy.interpolate import PPoly, make_smoothing_spline

    theta, gain = front_samples(pattern)
    spline = PPoly.from_spline(make_smoothing_spline(theta, gain))
    return lambda theta_deg: spline(np.clip(theta_deg, pattern.theta_deg[0], pattern.theta_deg[-1]))
