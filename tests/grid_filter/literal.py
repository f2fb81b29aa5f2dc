"""The coupled equations for a stack in air, written out plainly for one wave at a time."""

import numpy as np
from scipy.special import jv


class Literal:
    """Every harmonic up to ``last`` is summed as it stands, with the closed-form remainder.

    ``rows`` are (position, width, offset) in wavelengths. The Bessel functions are found once.
    """

    def __init__(self, rows, period, functions=3, last=1000):
        self.g = 2 * np.pi * np.arange(-last, last + 1) / period
        self.last, orders = last, np.tile(np.arange(functions), len(rows))
        self.x, a, y = np.repeat(np.array(rows, float), functions, axis=0).T
        self.f = jv(orders[:, None], self.g * a[:, None] / 2) * np.exp(1j * self.g * y[:, None])
        own = np.kron(np.eye(len(rows)), np.ones((functions, functions)))
        mean = np.cos((orders[:, None] - orders) * np.pi / 2)
        self.remainder = 1j * own * mean * period**2 / (np.pi**3 * a * (last + 0.5))

    def transmission(self, u, v, frequency=1.0):
        k = 2 * np.pi * frequency
        normal = np.conj(np.sqrt(k**2 * (1 - v**2) - (k * u + self.g) ** 2 + 0j))
        z = self.remainder.copy()
        for x in np.unique(self.x):
            green = np.exp(-1j * normal * np.abs(self.x - x)[:, None]) / normal
            z[self.x == x] += self.f[self.x == x].conj() @ (self.f * green).T
        k0, f0 = normal[self.last], self.f[:, self.last]
        currents = np.linalg.solve(z, f0.conj() * np.exp(-1j * k0 * self.x))
        return 1 - np.sum(currents * f0 / k0 * np.exp(1j * k0 * self.x))

    def level_db(self, u, v, frequency=1.0):
        return 20 * np.log10(abs(self.transmission(u, v, frequency)))


def from_csv(grids, frequency_ghz, functions=6):
    """The stack that an exported grids.csv describes."""
    wavelength = 299.792458 / frequency_ghz
    rows = np.c_[grids["position_mm"], grids["width_mm"], grids["offset_mm"]] / wavelength
    return Literal(rows, grids["period_mm"][0] / wavelength, functions, last=400)
