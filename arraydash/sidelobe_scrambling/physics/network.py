"""The Fourier beam-forming network, and the port drives that make each stream's beam."""

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers


def fourier_matrix(ports: int) -> Complexes:
    """F_np = exp(−j2πnp/N)/√N, elements by ports. Port p is column p mod N."""
    index = np.arange(ports)
    return np.exp(-2j * np.pi * (np.outer(index, index) % ports) / ports) / np.sqrt(ports)


def signed_ports(ports: int) -> Integers:
    """The port of each column of the Fourier matrix: 0, 1, 2, … −2, −1."""
    return (np.arange(ports) + ports // 2) % ports - ports // 2


def orthogonal_beams(ports: int, psi: float) -> Complexes:
    """Orthonormal weights, elements by beams. Beam k points at ψ + 2πk/N, and has a null at ψ."""
    return np.exp(-1j * psi * np.arange(ports))[:, None] * fourier_matrix(ports)


def fixed_port_beams(ports: int, psi: float) -> Complexes:
    """A beam at ψ, then those of every port but the nearest, which between ports leak at ψ."""
    nearest = round(psi * ports / (2 * np.pi))
    beams = np.roll(fourier_matrix(ports), -nearest, axis=1)
    beams[:, 0] = orthogonal_beams(ports, psi)[:, 0]
    return beams


def port_drives(lens: Complexes, beams: Complexes) -> Complexes:
    """Drives of unit power, ports by beams, that make these beams through this lens.

    For the ideal lens they are Fᴴ W.
    """
    drives = np.linalg.solve(lens, beams)
    return drives / np.linalg.norm(drives, axis=0)


def beam_purity(lens: Complexes) -> Floats:
    """The share of each column's power that lies in each ideal beam, beams by columns."""
    power = np.abs(fourier_matrix(len(lens)).conj().T @ lens) ** 2
    return power / power.sum(axis=0)


def beam_order(lens: Complexes) -> Integers:
    """The column that plays each ideal port. It is found from the data: numberings differ."""
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(beam_purity(lens), maximize=True)[1]
