"""One element's pattern, as a function of the angle."""

from collections.abc import Callable

import numpy as np

from . import Floats

Gain = Callable[[Floats], Floats]
"""Power gain in dB against θ in degrees."""


def isotropic(theta_deg: Floats) -> Floats:
    return np.zeros(np.shape(theta_deg))


def below_peak(gain_db: Gain) -> Gain:
    """The same pattern, with 0 dB at its highest between −90° and 90°."""
    peak_db = gain_db(np.linspace(-90, 90, 1801)).max()
    return lambda theta_deg: gain_db(theta_deg) - peak_db
