"""Random errors of amplitude and phase."""

import numpy as np

from . import Complexes


def random_gains(
    rng: np.random.Generator,
    shape: tuple[int, ...],
    *,
    amplitude_sigma_db: float = 0.0,
    phase_sigma_deg: float = 0.0,
) -> Complexes:
    """Factors near 1, with independent Gaussian errors in dB and in degrees."""
    nepers = rng.standard_normal(shape) * amplitude_sigma_db * np.log(10) / 20
    return np.exp(nepers + 1j * rng.standard_normal(shape) * np.radians(phase_sigma_deg))
