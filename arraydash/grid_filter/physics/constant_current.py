"""The model of Mailloux and Franchi, (8) and (9): a constant current on each strip, in air."""

import numpy as np

from arraydash.arrays import Complexes, Floats

from .layers import normal_wavenumber
from .stack import Stack, Waves

HARMONICS = np.arange(-20, 21)


def equations(stack: Stack, waves: Waves, *, fundamental: bool) -> tuple[Complexes, Floats, Floats]:
    """Return the matrix C/2 and each strip's sinc(k u a/2) for each wave, and the positions.

    The matrices have shape (waves, strips, strips), and are those of the paper's eq. 8 and 9:

    C_mn = Σ_p sinc(g_p a_m/2) sinc(β_p a_n/2) exp(j g_p (y_n − y_m) − j K_p |x_m − x_n|)/K_p.
    The two sincs differ, as they do in the paper.
    """
    widths = np.concatenate([plane.widths for plane in stack.planes])
    offsets = np.concatenate([plane.offsets for plane in stack.planes])
    x = np.repeat(stack.positions, [len(plane.widths) for plane in stack.planes])
    g = 2 * np.pi * HARMONICS[(HARMONICS != 0) | fundamental, None] / stack.period
    k, u, v = (each[:, None, None] for each in (waves.k, waves.u, waves.v))
    beta = k * u + g
    normal = normal_wavenumber(k**2 * (1 - v**2) - beta**2)
    tests = np.sinc(g * widths / (2 * np.pi)) * np.exp(-1j * g * offsets)
    sources = np.sinc(beta * widths / (2 * np.pi)) * np.exp(1j * g * offsets) / (2 * normal)
    matrix = np.empty((len(waves), x.size, x.size), complex)
    for position in stack.positions:
        rows = x == position
        matrix[:, rows] = tests[:, rows].T @ (sources * np.exp(-1j * normal * np.abs(x - position)))
    return matrix, np.sinc((k * u)[:, 0] * widths / (2 * np.pi)), x
