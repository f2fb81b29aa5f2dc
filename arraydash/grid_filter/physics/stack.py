"""A stack of strip grids, and the plane waves that meet it.

Lengths are in free-space wavelengths at the design frequency. The normal is x, the strips run
along z, and they repeat along y.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Complexes, Floats

Model = Literal["converged", "paper"]
Polarisation = Literal["parallel", "perpendicular"]
Layer = tuple[complex, float]
"""A relative permittivity and a thickness."""

MAX_PLANES = 12
LEAST_GAP_WL = 0.001
LEAST_STRIP = 1e-4
"""A strip must be at least this share of the period."""
LEAST_SLOT = 0.005
"""A slot must be at least this share of the wider strip beside it, or the strips touch."""
FLOOR_DB = -300.0


@dataclass(frozen=True)
class Plane:
    """The strips of one period that lie in one plane: their widths and their centres."""

    widths: tuple[float, ...]
    offsets: tuple[float, ...] = (0.0,)
    resistance: float = 0.0
    """The series resistance along the strips at f₀, relative to free space. It grows as √f."""

    def sides(self, period: float) -> Floats:
        """Return the clear space on each side of each strip, shape (2, strips).

        It is negative where strips overlap.
        """
        widths, offsets = np.array(self.widths), np.array(self.offsets)
        apart = (offsets[:, None] - offsets) % period + period * np.eye(widths.size)
        clear = apart - (widths[:, None] + widths) / 2
        return np.array([clear.min(axis=1), clear.min(axis=0)])

    def slots(self, period: float) -> Floats:
        """Return the clear space from each strip to its nearest neighbour, shape (strips,)."""
        return self.sides(period).min(axis=0)

    def narrowest(self, period: float) -> float:
        """Return the width of the narrowest strip or slot."""
        return min(*self.widths, float(self.slots(period).min()))


@dataclass(frozen=True)
class Stack:
    """Planes in the order that the wave meets them, each with its substrate behind it."""

    period: float
    planes: tuple[Plane, ...]
    gaps: tuple[float, ...] = ()
    """The distances from plane to plane, which include the substrate."""
    spacer: complex = 1
    substrate: complex = 1
    thickness: float = 0.0
    """The substrate's thickness."""
    model: Model = "converged"
    metal: float = 0.0
    """The strips' thickness, which lies in front of their position."""
    skin: float = 0.0
    """The strips' skin depth at f₀, which is 0 for a perfect conductor."""

    @property
    def positions(self) -> Floats:
        return np.r_[0.0, np.cumsum(self.gaps)]

    @property
    def in_air(self) -> bool:
        return self.spacer == 1 and not self.thickness

    @property
    def densest(self) -> float:
        """The highest permittivity."""
        return max(self.spacer.real, self.substrate.real if self.thickness else 1)

    @property
    def is_mirrored(self) -> bool:
        """Whether one line along z is an axis of every plane, which makes T even in u."""
        strips = np.array(
            [
                (index, width, offset)
                for index, plane in enumerate(self.planes)
                for width, offset in zip(plane.widths, plane.offsets, strict=True)
            ]
        )
        alike = np.abs(strips[:, None, :2] - strips[:, :2]).max(axis=-1) < 1e-9
        sums = (strips[:, None, 2] + strips[:, 2]) / self.period
        return any(
            (alike & (np.abs((sums - axis + 0.5) % 1 - 0.5) < 1e-9)).any(axis=1).all()
            for axis in sums[0, alike[0]]
        )

    def with_gaps(self, gaps: ArrayLike) -> Self:
        """Return the same planes with other gaps between them."""
        return replace(self, gaps=tuple(np.asarray(gaps, float).tolist()))

    def grown(self, growth: Floats) -> Self:
        """Return the stack with each plane's strips wider by ``growth``, shape (planes,)."""
        planes = (
            Plane(tuple(width + more for width in plane.widths), plane.offsets)
            for plane, more in zip(self.planes, growth.tolist(), strict=True)
        )
        return replace(self, planes=tuple(planes))

    def layers(self) -> list[Layer]:
        """Return the dielectric layers from the first plane to the far face."""
        backing = [(self.substrate, self.thickness)] if self.thickness else []
        cavities = [[*backing, (self.spacer, gap - self.thickness)] for gap in self.gaps]
        return [layer for cavity in cavities for layer in cavity] + backing


@dataclass(frozen=True)
class Waves:
    """Plane waves, as flat arrays of one length: f/f₀, and the direction cosines along y and z."""

    frequency: Floats
    u: Floats
    v: Floats

    @classmethod
    def at(cls, frequency: ArrayLike, theta_deg: ArrayLike, azimuth_deg: ArrayLike = 0) -> Self:
        """Make a wave for each element of the broadcast arguments.

        ``frequency`` is f/f₀, and azimuth 0 scans across the strips.
        """
        sine, azimuth = np.sin(np.radians(theta_deg)), np.radians(azimuth_deg)
        u, v = sine * np.cos(azimuth), sine * np.sin(azimuth)
        return cls(*(x.ravel() for x in np.broadcast_arrays(np.asarray(frequency, float), u, v)))

    def __len__(self) -> int:
        return self.u.size

    def __getitem__(self, which: slice | list[int]) -> "Waves":
        return Waves(self.frequency[which], self.u[which], self.v[which])

    def __add__(self, other: "Waves") -> "Waves":
        return Waves(
            np.r_[self.frequency, other.frequency], np.r_[self.u, other.u], np.r_[self.v, other.v]
        )

    @property
    def k(self) -> Floats:
        return 2 * np.pi * self.frequency

    @property
    def cosine(self) -> Floats:
        return np.sqrt(np.maximum(1 - self.u**2 - self.v**2, 1e-14))

    @property
    def theta_deg(self) -> Floats:
        return np.degrees(np.arcsin(np.hypot(self.u, self.v)))

    @property
    def azimuth_deg(self) -> Floats:
        return np.degrees(np.arctan2(self.v, self.u))

    def axes(self) -> Floats:
        """Return the unit tangential fields, shape (TE or TM, y or z, waves)."""
        azimuth = np.arctan2(self.v, self.u)
        cos, sin = np.cos(azimuth), np.sin(azimuth)
        return np.array([[-sin, cos], [cos, sin]])

    def field(self, polarisation: Polarisation) -> Floats:
        """Return the TE and TM parts of a unit electric field, shape (2, waves).

        The parallel polarisation has H_z = 0, and the perpendicular one has E_z = 0.
        """
        cos, sin = self.axes()[1]
        tilted = sin * self.cosine
        parts = np.array([cos, tilted] if polarisation == "parallel" else [-tilted, cos])
        return parts / np.hypot(*parts)


@dataclass(frozen=True)
class Scattering:
    """The complex amplitudes for each wave, referred to the two faces of the stack."""

    transmission: Complexes
    reflection: Complexes
    cross_polar: Complexes
    """The transmitted cross-polar amplitude, which is 0 in air."""

    @classmethod
    def from_fields(cls, waves: Waves, field: Floats, front: Complexes, back: Complexes) -> Self:
        """Make the amplitudes from the total tangential TE and TM fields on the two faces.

        ``field`` is the incident field, as `Waves.field` gives it.
        """
        te, tm = back[0], back[1] / waves.cosine
        reflected = field[0] * front[0] + field[1] * front[1] / waves.cosine - 1
        return cls(field[0] * te + field[1] * tm, reflected, field[0] * tm - field[1] * te)


def decibels(amplitude: Complexes) -> Floats:
    """Return 20 log₁₀ of the amplitude's magnitude, but at least `FLOOR_DB`."""
    return 20 * np.log10(np.maximum(np.abs(amplitude), 10 ** (FLOOR_DB / 20)))
