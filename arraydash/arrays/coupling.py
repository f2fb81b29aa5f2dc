"""Embedded patterns from an S-matrix and one element's pattern.

With one mode to an element, each radiates a fixed mix of its incident and returned waves, so the
currents are (I + βS)w with |β| = 1. That is β = −1 at a dipole's terminals and +1 at a slot's, and
any feed line turns it. At the right β, Z = (I + βS)⁻¹(I − βS) is the impedance matrix of like
elements, whose diagonal is constant.

A second mode disturbs that diagonal, so on a panel it gives arg β only to several degrees. The
balance of power gives it far better: Re Z is the overlap of the elements' patterns, which follows
from their positions and from the isolated element's pattern over the sphere.
"""

from collections.abc import Callable

import numpy as np

from . import Complexes, Floats

TRUSTED_MISFIT = 0.02
"""Beyond this the patterns err by more than about −35 dB."""

_MOST_IMBALANCE = 0.05
"""A larger imbalance shows that the element's pattern is not that of the matrix's elements."""
_LEAST_EFFICIENCY = 0.5
_FEWEST_BALANCED = 4  # fewer ports can balance by chance
_STRAY_BY_MISFIT = 0.25
_COARSE_DEG = 5.0
_ZOOMS = 5  # each narrows the search fourfold
_LOSS = 1e-9  # keeps the matrix of a lossless network invertible
_WEAKEST = 2e-6  # of a mutual impedance; below it nothing couples


def mixing(s_matrix: Complexes, phase_deg: float) -> Complexes:
    """Return the matrix I + βS from incident waves to currents, for arg β = ``phase_deg``."""
    return np.eye(len(s_matrix)) + np.exp(1j * np.radians(phase_deg)) * s_matrix


def misfit(s_matrix: Complexes, phase_deg: float) -> float:
    """Return the standard deviation of Z's diagonal, over the rms of Z between neighbours.

    A port's neighbour is its strongest partner, so the order of the ports does not matter.
    """
    impedance = _impedance(s_matrix, phase_deg)
    strongest = np.abs(_mutual(impedance)).max(axis=1)
    mutual = np.sqrt(np.mean(strongest**2))
    return float(impedance.diagonal().std() / max(mutual, _WEAKEST))


def imbalance(s_matrix: Complexes, phase_deg: float, overlaps: Complexes) -> float:
    """Return how far the power into the ports is from that radiated and lost, over ‖mutual Z‖.

    ``overlaps`` are those of `quadrature.pattern_overlaps`, shape (ports, ports). The mutual
    resistances should be these, times the self-resistance and the elements' radiation efficiency.
    The efficiency is fitted.
    """
    impedance = _impedance(s_matrix, phase_deg)
    resistance, shape = (impedance + impedance.conj().T) / 2, _mutual(overlaps)
    own = max(float(resistance.diagonal().real.mean()), 0)
    fitted = np.vdot(shape, resistance).real / (np.vdot(shape, shape).real + _WEAKEST**2)
    radiating = np.clip(fitted, _LEAST_EFFICIENCY * own, own)
    left = resistance - radiating * shape - own * np.eye(len(shape))
    return float(np.linalg.norm(left) / max(float(np.linalg.norm(_mutual(impedance))), _WEAKEST))


def fitted_phase_deg(s_matrix: Complexes, overlaps: Complexes | None = None) -> float:
    """Return arg β in degrees: that which balances the power, or else that with the least misfit.

    The balance needs the patterns' ``overlaps``, and is used only if it holds. If all phases fit
    equally well, as they do for two identical elements, the result is 180°.
    """
    if overlaps is not None and len(s_matrix) >= _FEWEST_BALANCED:
        phase_deg = _least(lambda phase: imbalance(s_matrix, phase, overlaps))
        if imbalance(s_matrix, phase_deg, overlaps) <= _MOST_IMBALANCE:
            return phase_deg
    return _least(lambda phase: misfit(s_matrix, phase))


def stray_field(misfit_frac: float, effective_ports: float) -> float:
    """Return about how far a pencil beam's side lobes may err, as a share of the beam's field.

    The ports' errors grow with the misfit, and add in power. ``effective_ports`` is their number
    times the taper efficiency. The factor covers panels of dipoles in nec2c.
    """
    return _STRAY_BY_MISFIT * misfit_frac / effective_ports**0.5


def _impedance(s_matrix: Complexes, phase_deg: float) -> Complexes:
    return 2 * np.linalg.inv(mixing((1 - _LOSS) * s_matrix, phase_deg)) - np.eye(len(s_matrix))


def _mutual(matrix: Complexes) -> Complexes:
    return matrix - np.diag(matrix.diagonal())


def _least(cost: Callable[[float], float]) -> float:
    """Return the phase in degrees with the least cost. A tie goes to the one nearest 180°."""

    def best(phases_deg: Floats) -> float:
        costs = np.array([cost(phase) for phase in phases_deg])
        return phases_deg[np.argmin(costs + 1e-9 * np.abs(phases_deg - 180))]

    phase_deg = best(np.arange(0, 360, _COARSE_DEG))
    for zoom in range(_ZOOMS):
        phase_deg = best(phase_deg + np.linspace(-1, 1, 9) * _COARSE_DEG / 4**zoom)
    return float(180 - (180 - phase_deg) % 360)
