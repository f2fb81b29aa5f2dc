"""A line array's cut through a solver's far field: its plane, and its polarisation."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ...arrays import Bools, Complexes, Floats
from ...patterns.fields import FieldBlock

_AXES = dict(zip("xyz", np.eye(3), strict=True))
_IN_PLANE = 1e-5
_ROOT_HALF = np.sqrt(0.5)

POLARISATIONS = {
    "across": ("Linear, across the plane", (0, 1)),
    "along": ("Linear, in the plane", (1, 0)),
    "rhcp": ("Right-hand circular", (_ROOT_HALF, 1j * _ROOT_HALF)),
    "lhcp": ("Left-hand circular", (_ROOT_HALF, -1j * _ROOT_HALF)),
    "slant+": ("Slant, +45°", (_ROOT_HALF, _ROOT_HALF)),
    "slant-": ("Slant, −45°", (_ROOT_HALF, -_ROOT_HALF)),
}
"""Each polarisation's label, and its share of a `Cut`'s two fields."""


def _directions(block: FieldBlock) -> tuple[Floats, Floats]:
    """Return each sample's unit vectors towards its φ on the horizon, and towards itself."""
    theta, phi = np.radians(block.theta_deg), np.radians(block.phi_deg)
    outward = np.c_[np.cos(phi), np.sin(phi), np.zeros(phi.size)]
    return outward, np.sin(theta)[:, None] * outward + np.outer(np.cos(theta), _AXES["z"])


def is_in_a_plane(block: FieldBlock) -> Bools:
    """Return whether each of a block's samples lies in the xy, xz or yz plane."""
    return np.abs(_directions(block)[1]).min(axis=1) < _IN_PLANE


@dataclass(frozen=True)
class Cut:
    """One port's field in one plane."""

    theta_deg: Floats
    """The rising angles, from broadside towards the array's axis."""
    fields: Complexes
    """The components along rising θ and across the plane, shape (angles, 2)."""


@dataclass(frozen=True)
class Plane:
    """The plane of a line array, given by the unit vectors of its axis and its broadside."""

    axis: Floats
    broadside: Floats
    label: str

    def directions(self, theta_deg: Floats) -> Floats:
        """Return the unit vector at each angle from broadside, shape (angles, 3)."""
        theta = np.radians(theta_deg)[:, None]
        return np.sin(theta) * self.axis + np.cos(theta) * self.broadside

    def cut(self, block: FieldBlock) -> Cut:
        """Return the block's samples in the half of this plane that faces broadside."""
        outward, towards = _directions(block)
        normal = np.cross(self.broadside, self.axis)
        rows = np.flatnonzero(
            (np.abs(towards @ normal) < _IN_PLANE) & (towards @ self.broadside > -_IN_PLANE)
        )
        angles = np.degrees(np.arctan2(towards[rows] @ self.axis, towards[rows] @ self.broadside))
        angles, first = np.unique(angles.round(5) + 0, return_index=True)
        rows = rows[first]
        phi_hat = np.cross(_AXES["z"], outward[rows])
        theta_hat = np.cross(phi_hat, towards[rows])
        field = block.e_theta[rows, None] * theta_hat + block.e_phi[rows, None] * phi_hat
        along = np.sum(field * np.cross(normal, towards[rows]), axis=1)
        return Cut(angles, np.c_[along, field @ normal])


PLANES = {
    f"{axis}{mark}{face}": Plane(
        _AXES[axis], sign * _AXES[face], f"Along {axis}, facing {mark.replace('-', '−')}{face}"
    )
    for mark, sign in (("+", 1), ("-", -1))
    for face, axis in permutations("zxy", 2)
}
"""Every plane along the axes, starting with the usual ones."""
