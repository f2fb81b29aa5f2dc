"""The closed-form tolerance of Giovannini et al. for three elements, and fibre lengths."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats


@dataclass(frozen=True, eq=False)
class Recipe:
    """The paper's tolerance region, which is a parallelogram for each harmonic.

    φ₃ must lie between two limits, and |φ₂ − φ₃/2| within a band.
    """

    phi3_min_deg: Floats
    phi3_max_deg: Floats
    half_band_deg: float | None
    """The band of φ₂. It is None for a lobe ratio above 9, which three equal elements
    never give.
    """

    @property
    def common_deg(self) -> tuple[float, float]:
        """Return the limits of φ₃ that hold at every harmonic."""
        return float(self.phi3_min_deg.max()), float(self.phi3_max_deg.min())


def paper_recipe(
    aims_deg: Floats, spacing_wl: float, max_shift_deg: float, min_lobe_ratio: float
) -> Recipe:
    """Return the paper's limits on φ₃ and φ₂, for beams at ``aims_deg``, shape (harmonics,).

    The limits of φ₃ are eq. 5, 720° d (sin θ₀ − sin(θ₀ ± shift)). The band of φ₂ is eq. 6, solved
    for φ₂ − φ₃/2.

    Eq. 5 is exact for isotropic elements. The paper puts in it a θ₀ that includes the element.
    """
    moved = np.clip(aims_deg + np.array([[max_shift_deg], [-max_shift_deg]]), -90, 90)
    low, high = 720 * spacing_wl * (np.sin(np.radians(aims_deg)) - np.sin(np.radians(moved)))
    cosine = 1.25 * (min_lobe_ratio - 1) / (min_lobe_ratio + 1)
    return Recipe(low, high, float(np.degrees(np.arccos(cosine))) if cosine <= 1 else None)


def is_applicable(coefficients: Complexes) -> bool:
    """Return whether each harmonic has the equal amplitudes and even phase step of the paper.

    ``coefficients`` has shape (harmonics, 3).
    """
    first, second, third = coefficients.T
    scale = np.abs(coefficients).max(axis=1)
    is_level = np.ptp(np.abs(coefficients), axis=1) <= 0.05 * scale
    return bool(np.all(is_level & (np.abs(first * third - second**2) <= 0.1 * scale**2)))


def fibre_lag_deg_per_mm(frequency_ghz: float, fibre_index: float) -> float:
    """Return the phase lag of one millimetre of fibre, 360° f n / c."""
    return 360 * frequency_ghz * fibre_index / LIGHT_MM_GHZ
