"""The Fourier beam-forming network, and the port drives that make each stream's beam."""

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers


def fourier_matrix(ports: int) -> Complexes:
    """Return F_np = exp(−j2πnp/N)/√N, shape (elements, ports). Port p is column p mod N."""
    index = np.arange(ports)
    return np.exp(-2j * np.pi * (np.outer(index, index) % ports) / ports) / np.sqrt(ports)


def signed_ports(ports: int) -> Integers:
    """Return the port of each column of the Fourier matrix: 0, 1, 2, … −2, −1."""
    return (np.arange(ports) + ports // 2) % ports - ports // 2


def orthogonal_beams(ports: int, psi: float) -> Complexes:
    """Return orthonormal weights, shape (elements, beams).

    Beam k points at ψ + 2πk/N, so every beam but the first has a null at ψ.
    """
    return np.exp(-1j * psi * np.arange(ports))[:, None] * fourier_matrix(ports)


def fixed_port_beams(ports: int, psi: float) -> Complexes:
    """Return the weights of a beam at ψ, and then those of every port but the nearest.

    If ψ lies between two ports, those other beams leak towards it.
    """
    nearest = round(psi * ports / (2 * np.pi))
    beams = np.roll(fourier_matrix(ports), -nearest, axis=1)
    beams[:, 0] = orthogonal_beams(ports, psi)[:, 0]
    return beams


def port_drives(lens: Complexes, beams: Complexes) -> Complexes:
    """Return the drives of unit power, shape (ports, beams), that make these beams.

    For the ideal lens they are Fᴴ W.
    """
    drives = np.linalg.solve(lens, beams)
    return drives / np.linalg.norm(drives, axis=0)


def beam_purity(lens: Complexes) -> Floats:
    """Return the share of each column's power in each ideal beam, shape (beams, columns)."""
    power = np.abs(fourier_matrix(len(lens)).conj().T @ lens) ** 2
    return power / power.sum(axis=0)


def beam_order(lens: Complexes) -> Integers:
    """Return which column of a measured lens serves as each ideal port.

    It is found from the data, because files number their ports in different ways.
    """
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(beam_purity(lens), maximize=True)[1]
