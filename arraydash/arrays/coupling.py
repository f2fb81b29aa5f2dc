"""Embedded patterns from an S-matrix and one element's pattern.

With one mode to an element, each radiates a fixed mix of its incident and returned waves, so the
currents are (I + βS)w with |β| = 1. That is β = −1 at a dipole's terminals and +1 at a slot's, and
any feed line turns it. At the right β, Z = (I + βS)⁻¹(I − βS) is the impedance matrix of like
elements, whose diagonal is constant.
"""

import numpy as np

from . import Complexes, Floats

TRUSTED_MISFIT = 0.02
"""Beyond this the patterns err by more than about −35 dB."""

_COARSE_DEG = 5.0
_ZOOMS = 5  # each narrows the search fourfold
_LOSS = 1e-9  # keeps the matrix of a lossless network invertible
_WEAKEST = 1e-6  # of a mutual impedance; below it nothing couples


def mixing(s_matrix: Complexes, phase_deg: float) -> Complexes:
    """Return the matrix I + βS from incident waves to currents, for arg β = ``phase_deg``."""
    return np.eye(len(s_matrix)) + np.exp(1j * np.radians(phase_deg)) * s_matrix


def misfit(s_matrix: Complexes, phase_deg: float) -> float:
    """Return the standard deviation of Z's diagonal, over the rms of Z between neighbours.

    A port's neighbour is its strongest partner, so the order of the ports does not matter.
    """
    impedance = np.linalg.inv(mixing((1 - _LOSS) * s_matrix, phase_deg))  # (Z + I)/2
    strongest = np.abs(impedance - np.diag(impedance.diagonal())).max(axis=1)
    mutual = np.sqrt(np.mean(strongest**2))
    return float(impedance.diagonal().std() / max(mutual, _WEAKEST))


def fitted_phase_deg(s_matrix: Complexes) -> float:
    """Return the arg β with the least misfit, in degrees.

    If all phases fit equally well, as they do for two identical elements, it is 180°.
    """

    def best(phases_deg: Floats) -> float:
        misfits = np.array([misfit(s_matrix, phase) for phase in phases_deg])
        return phases_deg[np.argmin(misfits + 1e-9 * np.abs(phases_deg - 180))]

    phase_deg = best(np.arange(0, 360, _COARSE_DEG))
    for zoom in range(_ZOOMS):
        phase_deg = best(phase_deg + np.linspace(-1, 1, 9) * _COARSE_DEG / 4**zoom)
    return float(180 - (180 - phase_deg) % 360)
