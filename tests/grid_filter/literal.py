"""The coupled equations, written out plainly for one wave at a time."""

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


class Layered:
    """The stack of an exported build.csv, in real metal among dielectrics, one wave at a time.

    It shares no step with the library: the layers are a nodal network, both currents meet the
    dyadic Green's function directly, the harmonics' sum is extrapolated, and Wheeler's rule is
    applied to 1/T. One strip a plane, all in line.
    """

    def __init__(self, build, frequency_ghz, functions=7, last=300):
        self.mm, self.functions = 299.792458 / frequency_ghz, functions
        self.rows = [
            dict(zip(build, row, strict=True)) for row in zip(*build.values(), strict=True)
        ]
        first = self.rows[0]
        self.period, self.p = first["period_mm"] / self.mm, np.arange(-last, last + 1)
        self.weights = np.where(np.abs(self.p) > last / 2, 2, 1)  # the remainder falls as 1/last
        sigma = first["conductivity_s_per_m"]
        omega_mu = 2e9 * np.pi * frequency_ghz * 4e-7 * np.pi
        self.skin = 1e3 * np.sqrt(2 / (omega_mu * sigma)) / self.mm if sigma and sigma > 0 else 0
        self.stacks = [self._thin(skin) for skin in dict.fromkeys([0, self.skin])]

    def _thin(self, skin):
        """The layers, each plane's node among them, and the spectra of its currents."""
        layers, nodes, spectra, fills, spacers = [], [], [], [], []
        d, metal = self.period, self.rows[0]["thickness_mm"] / self.mm
        for row in self.rows:
            if not row["layer"].startswith("Strips"):
                if row["layer"].startswith("Spacer"):
                    spacers.append(len(layers))
                permittivity = row["permittivity"] * (1 - 1j * row["loss_tangent"])
                layers.append([permittivity, row["thickness_mm"] / self.mm])
                continue
            w, t = row["width_mm"] / self.mm - skin, metal - skin
            w += t / np.pi * (1 + np.log(4 * d * np.sin(np.pi * w / d) / t)) if t else 0
            x, i = np.pi * w / d * (self.p + 1e-12), np.arange(self.functions)[:, None]
            across, along = jv(i + 1, x) / x, jv(i, x)
            spectra.append(np.array([np.r_[across, 0 * along], np.r_[0 * across, along]]))
            nodes.append(len(layers))
            fills.append(w / d)
        for n, index in enumerate(spacers):
            layers[index][1] += metal - (metal - skin) * (fills[n] + fills[n + 1]) / 2
        return layers, nodes, spectra

    def _transmission(self, stack, u, v, frequency):
        (layers, nodes, spectra), k, zero = stack, 2 * np.pi * frequency, self.p.size // 2
        ky, kz = k * u + 2 * np.pi * self.p / self.period, k * v

        def line(eps):
            normal = -1j * np.sqrt(ky**2 + kz**2 - eps * k**2 + 0j)
            normal = np.where(normal.real + 1e-12 < 0, -normal, normal)
            return normal, np.array([normal / k, eps * k / normal])

        network = np.zeros((2, ky.size, len(layers) + 1, len(layers) + 1), complex)
        network[..., 0, 0] = network[..., -1, -1] = line(1)[1]
        for n, (eps, length) in enumerate(layers):
            normal, own = line(eps)
            e = np.exp(-1j * normal * length)
            section = np.moveaxis([[1 + e**2, -2 * e], [-2 * e, 1 + e**2]] / (1 - e**2), 2, 0)
            network[..., n : n + 2, n : n + 2] += own[..., None, None] * section
        green, phi = np.linalg.inv(network), np.arctan2(kz, ky)
        axes = np.array([[-np.sin(phi), np.cos(phi)], [np.cos(phi), np.sin(phi)]])
        f = [np.einsum("lap,aip->ilp", axes, each) for each in spectra]
        z = np.block(
            [
                [
                    (a * green[..., m, n] * self.weights).reshape(len(a), -1)
                    @ b.reshape(len(b), -1).T
                    for b, n in zip(f, nodes, strict=True)
                ]
                for a, m in zip(f, nodes, strict=True)
            ]
        )
        cosine, g = np.sqrt(1 - u**2 - v**2), green[:, zero]
        field = np.array([np.cos(phi[zero]), np.sin(phi[zero]) * cosine])  # H_z = 0
        field /= np.linalg.norm(field)
        source, means = 2 * field * [cosine, 1], np.concatenate(f)[..., zero]
        at = np.repeat(nodes, 2 * self.functions)
        currents = np.linalg.solve(z, (means * g[:, at, 0].T) @ source)
        behind = g[:, -1, 0] * source - currents @ (means * g[:, -1, at].T)
        return field @ (behind / [1, cosine])

    def level_db(self, u, v, frequency=1.0):
        inverses = [1 / self._transmission(stack, u, v, frequency) for stack in self.stacks]
        lossy = inverses[0] + (1 - 1j) * (inverses[-1] - inverses[0]) / np.sqrt(frequency)
        return -20 * np.log10(abs(lossy))
