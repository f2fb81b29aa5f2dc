"""The grating lobes of elements on a lattice. An evenly spaced line is a lattice of one row.

A beam at u₀ + jv₀ repeats at every point of the reciprocal lattice about it. For a line with the
spacing d in wavelengths, that is at u₀ + m/d for every whole m. Each copy is as wide as the beam,
so its skirt can be in view while its peak is past the horizon.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .lattice import Lattice

SKIRT = 1.5
"""How far a tapered beam reaches from its peak, in u, times the array's length in wavelengths."""


def visible_lobes(lattice: Lattice, beams: ArrayLike, freq_ratio: float = 1.0) -> Complexes:
    """Return the u + jv of each copy of these beams whose peak is in view, the nearest first."""
    offsets = lattice.grating_offsets(freq_ratio * (1 + np.max(np.abs(beams), initial=1)))
    copies = np.add.outer(np.ravel(beams), offsets / freq_ratio).ravel()
    copies = copies[np.abs(copies) <= 1 + 1e-12]
    return copies[np.argsort(np.abs(copies))]


def is_on_a_copy(
    lattice: Lattice, lobe: complex, beam: ArrayLike, freq_ratio: float = 1.0, skirt: float = SKIRT
) -> bool:
    """Return whether the direction ``lobe`` lies on a grating lobe of a beam, or on its skirt.

    ``beam`` is the beam's u + jv, or the two edges in u of a shaped beam.
    """
    sources = lobe - lattice.grating_offsets(2 * freq_ratio) / freq_ratio
    nearest = np.clip(sources.real, np.min(np.real(beam)), np.max(np.real(beam)))
    gaps = (sources - nearest - 1j * np.mean(np.imag(beam))) * freq_ratio
    across, down = lattice.widths_wl
    return bool(np.any(np.hypot(gaps.real * across, gaps.imag * down) <= skirt))


def grating_sines(beam_sines: ArrayLike, spacing_wl: float) -> Floats:
    """Return the sin θ of a line's `visible_lobes`, in rising order."""
    return np.sort(visible_lobes(_line(2, spacing_wl), beam_sines).real).clip(-1, 1)


def is_grating_lobe(
    lobe_sine: float, beam_sines: ArrayLike, spacing_wl: float, elements: int, skirt: float = SKIRT
) -> bool:
    """Return `is_on_a_copy` for a line, whose directions are given as sin θ."""
    return is_on_a_copy(_line(elements, spacing_wl), lobe_sine, beam_sines, skirt=skirt)


def _line(elements: int, spacing_wl: float) -> Lattice:
    return Lattice(elements, 1, spacing_wl, spacing_wl)


def clear_spacing_wl(
    beam_sines: ArrayLike, elements: int, top_ratio: float = 1.0, skirt: float = SKIRT
) -> float:
    """Return the widest spacing with no visible grating lobe or skirt, rounded down to 0.01 λ.

    It is (1 − skirt/N) / (r + |u₀|) for beams steered by phase, where r is ``top_ratio``, the
    highest frequency over the centre frequency.
    """
    widest = (1 - skirt / max(elements, 4)) / (top_ratio + np.max(np.abs(beam_sines)))
    return math.floor(100 * widest) / 100
