"""Directions from an array in the x, y plane. One is held as the complex number u + jv.

Here u = sin θ cos φ and v = sin θ sin φ. That is a direction in front of the array; where a
function takes ``behind``, it means the mirror image of the direction in the array's plane.
"""

from typing import Any

import numpy as np

from . import Complexes, Floats

ROUNDING = 1e-9


def from_polar(theta_deg: Any, phi_deg: Any) -> Any:
    """Return u + jv for θ and φ in degrees."""
    return np.sin(np.radians(theta_deg)) * np.exp(1j * np.radians(phi_deg))


def from_az_el(az_deg: Any, el_deg: Any) -> Any:
    """Return u + jv for an azimuth and an elevation in degrees: u = cos el sin az, v = sin el."""
    az, el = np.radians(az_deg), np.radians(el_deg)
    return np.cos(el) * np.sin(az) + 1j * np.sin(el)


def cosine(point: Any) -> Any:
    """Return cos θ, which is 0 on the horizon and beyond it."""
    return np.sqrt(np.maximum(1 - np.real(point) ** 2 - np.imag(point) ** 2, 0))


def to_polar(point: Any) -> tuple[Any, Any]:
    """Return θ and φ in degrees."""
    return np.degrees(np.arcsin(np.minimum(np.abs(point), 1))), np.angle(point, deg=True)


def to_az_el(point: Any) -> tuple[Any, Any]:
    """Return the azimuth and the elevation in degrees, as `from_az_el` takes them."""
    az = np.arctan2(np.real(point), cosine(point))
    return np.degrees(az), np.degrees(np.arcsin(np.clip(np.imag(point), -1, 1)))


def vector(point: complex) -> Floats:
    """Return the unit vector (u, v, cos θ) of one direction."""
    return np.array([point.real, point.imag, cosine(point)])


def vectors(points: Complexes, behind: bool = False) -> Floats:
    """Return the unit vectors of a list of directions, shape (directions, 3)."""
    return np.c_[points.real, points.imag, -cosine(points) if behind else cosine(points)]


def is_visible(points: Any) -> Any:
    """Return whether each point is a direction: on the horizon or within it."""
    return np.abs(points) <= 1 + ROUNDING


def angle_between_deg(one: complex, other: complex) -> float:
    """Return the angle between two directions, in degrees."""
    return float(angles_from_deg(one, other))


def angles_from_deg(centre: complex, points: Any) -> Any:
    """Return the angle from one direction to each of many, in the shape of ``points``."""
    chord = np.hypot(np.abs(points - centre), cosine(points) - cosine(centre))
    return np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))


def mesh(u: Floats, v: Floats) -> Complexes:
    """Return u + jv for every pair, shape (v, u)."""
    return u + 1j * v[:, None]


def sines(steps: int) -> Floats:
    """Return even values from −1 to 1, with ``steps`` steps on each side of 0."""
    return np.arange(-steps, steps + 1) / steps
