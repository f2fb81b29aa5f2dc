"""Polarisation by Ludwig's third definition (IEEE Trans. Antennas and Propagation, 1973).

E_x = E_θ cos φ − E_φ sin φ and E_y = E_θ sin φ + E_φ cos φ. With time as e^{+jωt}, the right-hand
circular component is (E_x + jE_y)/√2. A field has E_x and E_y along its first axis.
"""

from typing import Any

import numpy as np

from . import Complexes, Floats

MAX_AXIAL_RATIO_DB = 60.0
_ROOT_HALF = np.sqrt(0.5)

COMPONENTS = {
    "x": np.array([1, 0j]),
    "y": np.array([0j, 1]),
    "rhcp": _ROOT_HALF * np.array([1, 1j]),
    "lhcp": _ROOT_HALF * np.array([1, -1j]),
}
"""What multiplies E_x and E_y to give each component."""
CROSS = {"x": "y", "y": "x", "rhcp": "lhcp", "lhcp": "rhcp"}
"""The component that is orthogonal to each."""


def component(fields: Complexes, name: str) -> Complexes:
    """Return one of `COMPONENTS` of fields of shape (2, ...); the result has shape (...)."""
    return COMPONENTS[name][0] * fields[0] + COMPONENTS[name][1] * fields[1]


def strongest(fields: Complexes) -> str:
    """Return the component that holds most of these fields' power."""
    return max(COMPONENTS, key=lambda name: np.sum(np.abs(component(fields, name)) ** 2))


def axial_ratio_db(fields: Complexes) -> Floats:
    """Return (|R| + |L|)/||R| − |L|| in dB: 0 if circular, and `MAX_AXIAL_RATIO_DB` if linear."""
    right, left = (np.abs(component(fields, hand)) for hand in ("rhcp", "lhcp"))
    inverse = np.abs(right - left) / np.maximum(right + left, 1e-300)
    return -20 * np.log10(np.maximum(inverse, 10 ** (-MAX_AXIAL_RATIO_DB / 20)))


def to_ludwig(e_theta: Complexes, e_phi: Complexes, phi_rad: Any) -> Complexes:
    """Return E_x and E_y, shape (2, ...). With −φ it turns those back into E_θ and E_φ."""
    cos, sin = np.cos(phi_rad), np.sin(phi_rad)
    return np.array([e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos])


def ludwig_axes(theta_rad: Floats, phi_rad: Floats) -> Floats:
    """Return the unit vectors of E_x and E_y in a list of directions, shape (2, 3, directions)."""
    cos, sin = np.cos(phi_rad), np.sin(phi_rad)
    theta_hat = np.array([np.cos(theta_rad) * cos, np.cos(theta_rad) * sin, -np.sin(theta_rad)])
    return to_ludwig(theta_hat, np.array([-sin, cos, 0 * cos]), phi_rad)
