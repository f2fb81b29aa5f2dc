"""The grating lobes of an evenly spaced line array.

A beam at u₀ = sin θ₀ repeats at u₀ + m/d for every whole m, where d is the spacing in wavelengths.
Each copy is as wide as the beam, so its skirt can be in view while its peak is past the horizon.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import Floats

SKIRT = 1.5
"""How far a tapered beam reaches from its peak, in u, times the array's length in wavelengths."""


def grating_sines(beam_sines: ArrayLike, spacing_wl: float) -> Floats:
    """Return the sin θ of every grating lobe whose peak is visible, in rising order."""
    orders = np.arange(1, math.ceil(2 * spacing_wl) + 1) / spacing_wl
    copies = np.add.outer(np.ravel(beam_sines), np.r_[-orders, orders]).ravel()
    return np.sort(copies[np.abs(copies) <= 1 + 1e-12]).clip(-1, 1)


def is_grating_lobe(
    lobe_sine: float, beam_sines: ArrayLike, spacing_wl: float, elements: int, skirt: float = SKIRT
) -> bool:
    """Return whether a lobe lies on a grating lobe of the beam, or on its skirt.

    ``beam_sines`` is the beam's direction, or the two edges of a shaped beam.
    """
    low, high = (lobe_sine - np.array([np.max(beam_sines), np.min(beam_sines)])) * spacing_wl
    orders = range(math.ceil(low - skirt / elements), math.floor(high + skirt / elements) + 1)
    return any(order != 0 for order in orders)


def clear_spacing_wl(
    beam_sines: ArrayLike, elements: int, top_ratio: float = 1.0, skirt: float = SKIRT
) -> float:
    """Return the widest spacing with no visible grating lobe or skirt, rounded down to 0.01 λ.

    It is (1 − skirt/N) / (r + |u₀|) for beams steered by phase, where r is ``top_ratio``, the
    highest frequency over the centre frequency.
    """
    widest = (1 - skirt / max(elements, 4)) / (top_ratio + np.max(np.abs(beam_sines)))
    return math.floor(100 * widest) / 100
