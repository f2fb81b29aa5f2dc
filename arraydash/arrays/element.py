"""The pattern that all of an array's elements share: a formula, a measured cut or a sphere."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .directions import cosine, to_polar
from .embedded import Spheres

Gain = Callable[[Floats], Floats]
"""A function that gives the power gain in dB at each θ in degrees."""


def isotropic(theta_deg: Floats) -> Floats:
    """Return 0 dB at every angle."""
    return np.zeros(np.shape(theta_deg))


def below_peak(gain_db: Gain) -> Gain:
    """Return the same pattern, with 0 dB at its highest point between −90° and 90°."""
    peak_db = gain_db(np.linspace(-90, 90, 1801)).max()
    return lambda theta_deg: gain_db(theta_deg) - peak_db


class Element:
    """What an element radiates for a unit current in each of its modes. Most have one mode.

    All the modes of an element have the same polarisation, so the field of each is one number.
    """

    @property
    def is_polarised(self) -> bool:
        """Return whether the element's `polarisation` is known."""
        return False

    def modes(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return each mode's field towards directions u + jv, shape (modes, *points.shape)."""
        raise NotImplementedError

    def polarisation(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return Ludwig's E_x and E_y of a field of size 1, shape (2, *points.shape)."""
        raise NotImplementedError

    def cut(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        """Return the field in the x, z plane, shape (..., 1, angles).

        Only the first mode radiates there. The shape of ``freq_ratio`` leads, if it matters.
        """
        return self.modes(np.sin(np.radians(theta_deg)) + 0j)[:1]

    def at_frequency(self, freq_ratio: float) -> "Element":
        """Return the element at this multiple of the frequency. A measured one is held."""
        return self


@dataclass(frozen=True)
class CosineElement(Element):
    """An element whose power gain is cos θ to a power, and which radiates nothing behind."""

    power: float

    def modes(self, points: Complexes, behind: bool = False) -> Complexes:
        if behind:
            return np.zeros((1, *np.shape(points)))
        return np.asarray(cosine(points) ** (self.power / 2))[None]


@dataclass(frozen=True)
class CutElement(Element):
    """An element that is known in the x, z plane alone, and taken as the same all round x."""

    gain_db: Gain = isotropic

    def modes(self, points: Complexes, behind: bool = False) -> Complexes:
        theta_deg = np.degrees(np.arcsin(np.clip(np.real(points), -1, 1)))
        return self.cut(theta_deg.ravel(), 1.0).reshape(1, *np.shape(points))

    def cut(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        return 10 ** (self.gain_db(theta_deg)[None] / 20)


@dataclass(frozen=True, eq=False)
class SphereElement(Element):
    """An element that is known over the whole sphere, and is scaled to 1 at its peak."""

    level_db: Callable[[Floats, Floats], Floats]
    """This gives the power gain in dB at θ and φ in degrees."""
    peak_db: float
    fields: Spheres | None = None
    """The same element's complex field, if it is known. It gives the polarisation alone."""

    @property
    def is_polarised(self) -> bool:
        return self.fields is not None

    def modes(self, points: Complexes, behind: bool = False) -> Complexes:
        theta, phi = to_polar(points)
        level_db = self.level_db(180 - theta if behind else theta, phi)
        return np.asarray(10 ** ((level_db - self.peak_db) / 20))[None]

    def polarisation(self, points: Complexes, behind: bool = False) -> Complexes:
        assert self.fields
        fields = self.fields.own(np.ravel(points), behind)[..., 0] + 1e-150
        return (fields / np.linalg.norm(fields, axis=0)).reshape(2, *np.shape(points))
