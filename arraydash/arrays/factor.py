"""The array factor of an evenly spaced line of elements, and figures that follow from it."""

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats

FLOOR_DB = -300.0


def power_db(power: ArrayLike) -> Floats:
    """Return 10 log₁₀ of a power, with exact nulls at `FLOOR_DB`."""
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def field_db(field: ArrayLike) -> Floats:
    """Return 20 log₁₀ of a field's magnitude, with exact nulls at `FLOOR_DB`."""
    return 20 * np.log10(np.maximum(np.abs(field), 10 ** (FLOOR_DB / 20)))


def electrical_angle(theta_deg: ArrayLike, spacing_wl: float) -> Floats:
    """Return ψ = kd sin θ, in radians."""
    return 2 * np.pi * spacing_wl * np.sin(np.radians(theta_deg))


def steering(elements: int, psi: Floats) -> Complexes:
    """Return e^{jnψ}, shape (elements, angles).

    Repeated products need only one exponential for each angle.
    """
    rows = np.ones((elements, psi.size), complex)
    phasor = np.exp(1j * psi)
    for n in range(1, elements):
        np.multiply(rows[n - 1], phasor, out=rows[n])
    return rows


def array_factor(weights: ArrayLike, psi: Floats) -> Complexes:
    """Return AF = Σ I_n e^{jnψ}, shape (..., angles), for weights of shape (..., elements)."""
    currents = np.asarray(weights, complex)
    if currents.ndim > 1:
        return currents @ steering(currents.shape[-1], psi)
    # Horner's rule works in place on one row, which stays in the processor's cache.
    phasor = np.exp(1j * psi)
    total = np.full(psi.shape, currents[-1])
    for current in currents[-2::-1]:
        total *= phasor
        total += current
    return total


def mean_power(weights: Complexes, spacing_wl: float) -> float:
    """Return |AF|² averaged over the sphere, which is Σ_mn I_m I_n* sinc(2d(m − n)) exactly."""
    lags = np.arange(1 - weights.size, weights.size)
    return float(np.correlate(weights, weights, "full").real @ np.sinc(2 * spacing_wl * lags))


def taper_efficiency(weights: Complexes) -> float:
    """Return (Σ|I|)² / (N Σ|I|²), which is 1 for equal amplitudes whatever their phases."""
    amplitudes = np.abs(weights)
    return float(amplitudes.mean() ** 2 / np.mean(amplitudes**2))
