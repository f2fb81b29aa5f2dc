"""Random errors, and what their trials come to: percentiles and the yield."""

from collections.abc import Sequence

import numpy as np

from . import Complexes, Floats

PERCENTILES = (5, 50, 95)


def random_gains(
    rng: np.random.Generator,
    shape: tuple[int, ...],
    *,
    amplitude_sigma_db: float = 0.0,
    phase_sigma_deg: float = 0.0,
) -> Complexes:
    """Return complex factors near 1, with independent Gaussian errors in dB and in degrees."""
    nepers = rng.standard_normal(shape) * amplitude_sigma_db * np.log(10) / 20
    return np.exp(nepers + 1j * rng.standard_normal(shape) * np.radians(phase_sigma_deg))


def error_powers(amplitude_sigma_db: float, phase_sigma_deg: float) -> tuple[float, float]:
    """Return the coherent power |E e|² of `random_gains` e, and the rest of E|e|²."""
    amplitude = (amplitude_sigma_db * np.log(10) / 20) ** 2
    coherent = np.exp(amplitude - np.radians(phase_sigma_deg) ** 2)
    return coherent, np.exp(2 * amplitude) - coherent


def yield_sigma(yield_frac: float, trials: int) -> float:
    """Return the standard error of a yield that was counted over ``trials`` trials."""
    return float(np.sqrt(yield_frac * (1 - yield_frac) / trials))


def percentile_table(
    theta_deg: Floats, levels: Floats, ranks: Sequence[int] = PERCENTILES, unit: str = "db"
) -> dict[str, Floats]:
    """Return the columns of tolerance.csv, from ``levels`` of shape (ranks, angles)."""
    names = (f"p{rank:02}_{unit}" for rank in ranks)
    return {"theta_deg": theta_deg, **dict(zip(names, levels, strict=True))}
