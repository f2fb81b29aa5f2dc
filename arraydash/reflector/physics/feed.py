"""The feed: a point source or a sum of spherical waves, and the current that it induces.

Vectors have their components x, y, z on the first axis. Lengths are in mm, angles in radians.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats

from .waves import BOTH, ELECTRIC, MAGNETIC, SphericalWaves

NARROWEST_FEED_DEG, WIDEST_FEED_DEG = 2.0, 170.0
ORIGIN = (0.0, 0.0, 0.0)
PSI = np.linspace(0, np.pi, 3601)
"""The angles off the feed's axis at which measured cuts are tabulated."""

_TINY = 1e-12
_MEASURED_SHARPNESS = 100.0
_LEAST_WAVE_SHARPNESS = 20.0
_STEP_SHARPNESS = 600.0
_NOTABLE_STEP = 0.003
"""A step of this share of the peak field needs more nodes. A cut steps where its file ends."""


def dot(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """Return the dot products of vectors of shape (3, ...), without conjugating either."""
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def cross(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """Return the cross products of vectors of shape (3, ...)."""
    (a, b, c), (x, y, z) = first, second
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def length(vectors: Floats) -> Floats:
    """Return the lengths of real vectors of shape (3, ...)."""
    return np.sqrt(dot(vectors, vectors))


def beamwidth_deg(design_deg: float, frequency_ratio: float, exponent: float) -> float:
    """Return a feed's beamwidth at ``frequency_ratio`` times the design frequency."""
    return min(WIDEST_FEED_DEG, design_deg / frequency_ratio**exponent)


@dataclass(frozen=True)
class CosinePattern:
    """The beam √G cos^q ψ, with nothing behind 90°.

    An oval beam has q = q_az cos²χ + q_el sin²χ, where χ is the angle round the axis from the
    azimuth plane. The gain G = 2 √((2 q_az + 1)(2 q_el + 1)) makes its power 1.
    """

    q: float
    """The exponent in the elevation plane."""
    q_azimuth: float | None = None
    """The exponent in the azimuth plane; None for a round beam."""
    smooth_to: float = np.pi
    """The angle ψ up to which the pattern has no step."""

    @classmethod
    def of_width(cls, width_deg: float, azimuth_deg: float | None = None) -> "CosinePattern":
        """Make the beam that has these full widths at −10 dB, in elevation and in azimuth."""

        def exponent(full_deg: float) -> float:
            return -0.5 / np.log10(np.cos(np.radians(full_deg) / 2))

        return cls(exponent(width_deg), exponent(azimuth_deg) if azimuth_deg else None)

    @property
    def sharpness(self) -> float:
        """The fastest change that a quadrature has to follow, in radians per radian of ψ."""
        # A wide beam ends in a kink at 90°.
        return max(max(4.5 * np.sqrt(q), 30 / q) for q in (self.q, self.q_azimuth or self.q))

    def amplitudes(self, cos_psi: Floats, across: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Return the factors E and H of the field's two parts, as square roots of the gain.

        ``across`` is the x component of each ray, which is sin ψ cos χ.
        """
        q: Floats | float = self.q
        if self.q_azimuth:
            share = np.minimum(across**2 / np.maximum(1 - cos_psi**2, _TINY), 1)
            q = self.q + (self.q_azimuth - self.q) * share
        gain = 2 * np.sqrt((2 * self.q + 1) * (2 * (self.q_azimuth or self.q) + 1))
        field = np.sqrt(gain) * np.maximum(cos_psi, 0) ** q
        return field, field


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    """E- and H-plane amplitudes at `PSI`, scaled to radiate unit power."""

    e_plane: Floats
    h_plane: Floats
    sharpness: float
    smooth_to: float

    @classmethod
    def of_cuts(
        cls, e_cut: tuple[Floats, Floats], h_cut: tuple[Floats, Floats]
    ) -> "MeasuredPattern":
        """Make the pattern from its E- and H-plane cuts.

        Each cut is a pair of rising angles in degrees, which must span 0°, and levels in dB.
        """
        e_plane, h_plane = _folded(*e_cut), _folded(*h_cut)
        power = np.trapezoid((e_plane**2 + h_plane**2) * np.sin(PSI), PSI) / 4
        # A beam of gain G is about 2/√G radians in its standard deviation.
        sharpness = np.clip(2.25 / np.sqrt(power), _MEASURED_SHARPNESS, 4 * _MEASURED_SHARPNESS)
        planes = np.array([e_plane, h_plane]) / np.sqrt(power)
        steps = np.abs(np.diff(planes, 2)).max(axis=0) > _NOTABLE_STEP * planes.max()
        return cls(planes[0], planes[1], float(sharpness), PSI[1:-1][steps].min(initial=np.pi))

    @classmethod
    def like(cls, waves: SphericalWaves) -> "MeasuredPattern":
        """Make the pattern from the two principal planes of a sphere, without their phase."""
        psi = np.linspace(-np.pi, np.pi, 721)
        across, none, along = np.sin(psi), np.zeros_like(psi), np.cos(psi)
        planes = np.array([[across, none, along], [none, across, along]])
        gains = np.array([np.sum(np.abs(waves.envelope(each)[:3]) ** 2, 0) for each in planes])
        e_db, h_db = 10 * np.log10(gains + 1e-6 * gains.max() + _TINY)
        found = cls.of_cuts((np.degrees(psi), e_db), (np.degrees(psi), h_db))
        return replace(found, sharpness=max(waves.degree, _LEAST_WAVE_SHARPNESS), smooth_to=np.pi)

    def amplitudes(self, cos_psi: Floats, across: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Return the fields in the E-plane and the H-plane, as square roots of the gain."""
        psi = np.arccos(np.clip(cos_psi, -1, 1))
        return np.interp(psi, PSI, self.e_plane), np.interp(psi, PSI, self.h_plane)


def _folded(theta_deg: Floats, gain_db: Floats) -> Floats:
    """Return a cut's amplitude at `PSI`, relative to its axis.

    It is the mean of the two sides where the file has both, and 0 where it has neither.
    """
    from scipy.interpolate import PchipInterpolator

    level = PchipInterpolator(theta_deg, gain_db, extrapolate=False)
    psi_deg = np.degrees(PSI).round(9)
    sides = 10 ** ((level([psi_deg, -psi_deg]) - level(0.0)) / 20)
    return np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1)


@dataclass(frozen=True)
class Feed:
    """A feed at one frequency. Its axis is a = (0, sin τ, −cos τ), τ being the tilt."""

    pattern: CosinePattern | MeasuredPattern
    frequency_ghz: float
    tilt: float
    slant: float
    """The polarisation's angle α from the vertical."""
    offset: tuple[float, ...] = ORIGIN
    """The feed's position in mm."""
    waves: SphericalWaves | None = None
    """The feed's true field, if known. `pattern` is then the point source that is most like it."""

    @cached_property
    def axes(self) -> Floats:
        """The feed's own x, y and z as columns, which are the polarisation p, a × p, and a."""
        sine, cosine, upright = np.sin(self.tilt), np.cos(self.tilt), np.cos(self.slant)
        polar, axis = [np.sin(self.slant), upright * cosine, upright * sine], [0, sine, -cosine]
        return np.c_[polar, np.cross(axis, polar), axis]

    @property
    def wavelength_mm(self) -> float:
        return LIGHT_MM_GHZ / self.frequency_ghz

    @property
    def wavenumber(self) -> float:
        return 2 * np.pi / self.wavelength_mm

    @property
    def offset_phase(self) -> float:
        return self.wavenumber * float(np.linalg.norm(self.offset))

    def centred(self) -> "Feed":
        """Return the same feed at the origin."""
        return replace(self, offset=ORIGIN)

    def as_point(self) -> "Feed":
        """Return the point source at the origin that is most like this feed."""
        return replace(self, offset=ORIGIN, waves=None)

    def sharpness(self, rays: Floats) -> float:
        """Return how fast the field varies with angle, which sets the number of nodes.

        It is much higher if the pattern has a step among these rays.
        """
        cos_psi = rays[1] * np.sin(self.tilt) - rays[2] * np.cos(self.tilt)
        stepped = cos_psi.min() < np.cos(self.pattern.smooth_to)
        return (_STEP_SHARPNESS if stepped else self.pattern.sharpness) + self.offset_phase

    def factors(self, cos_psi: Floats, across: Floats) -> tuple[Floats, Floats]:
        """Return H and g, such that a ray s carries the part of H p − g (p·s) a across s.

        That is E cos χ ψ̂ − H sin χ χ̂, in a form that stays finite on the axis. ``across`` is the
        x component of s.
        """
        e_plane, h_plane = self.pattern.amplitudes(cos_psi, across)
        bend = h_plane / np.maximum(1 + cos_psi, _TINY)
        if e_plane is not h_plane:
            bend += (e_plane - h_plane) / np.maximum(1 - cos_psi**2, _TINY)
        return h_plane, bend

    def field(self, rays: Floats) -> Floats:
        """Return the point source's vector e along unit vectors (3, ...). |e|² is its gain."""
        shape = (3,) + (1,) * (rays.ndim - 1)
        sine, cosine, upright = np.sin(self.tilt), np.cos(self.tilt), np.cos(self.slant)
        axis = np.reshape([0, sine, -cosine], shape)
        polar = np.reshape([np.sin(self.slant), upright * cosine, upright * sine], shape)
        h_plane, bend = self.factors(dot(rays, axis), rays[0])
        field = h_plane * polar - bend * dot(polar, rays) * axis
        return field - dot(field, rays) * rays

    def far_field(self, rays: Floats) -> Complexes:
        """Return the true vector e, shape (3, ...), with its phase about the feed's position."""
        if self.waves is None:
            return self.field(rays).astype(complex)
        return self._turned(self.waves, rays, None, ELECTRIC)[0]

    def gain(self, rays: Floats) -> Floats:
        """Return the linear gain along unit vectors of shape (3, ...)."""
        field = self.field(rays) if self.waves is None else np.abs(self.far_field(rays))
        return dot(field, field)

    def reach(self, points: Floats) -> Floats:
        """Return the vector from the feed to each point, in mm."""
        return points - np.reshape(self.offset, (3,) + (1,) * (points.ndim - 1))

    def rays(self, points: Floats) -> Floats:
        """Return the unit vector from the feed to each point."""
        reach = self.reach(points)
        return reach / length(reach)

    def spread(self, points: Floats) -> Complexes:
        """Return the spherical wave exp(−jkr)/r at each point."""
        distance = length(self.reach(points))
        return np.exp(-1j * self.wavenumber * distance) / distance

    def envelope(self, points: Floats) -> NDArray[Any]:
        """Return E and ηH without their `spread`, shape (2, 3, ...)."""
        rays = self.rays(points)
        if self.waves is not None:
            return self._turned(self.waves, rays, self.wavenumber * length(self.reach(points)))
        field = self.field(rays)
        return np.array([field, cross(rays, field)])

    def magnetic(self, points: Floats) -> NDArray[Any]:
        """Return only the ηH of `envelope`, which is all that the currents need."""
        rays = self.rays(points)
        if self.waves is None:
            return cross(rays, self.field(rays))
        kr = self.wavenumber * length(self.reach(points))
        return self._turned(self.waves, rays, kr, MAGNETIC)[0]

    def currents(
        self, points: Floats, normals: Floats, magnetic: NDArray[Any] | None = None
    ) -> Complexes:
        """Return the physical-optics currents (k/2π) n × ηH, shape (3, ...).

        ``magnetic`` is the envelope of ηH, if that is already known.
        """
        magnetic = self.magnetic(points) if magnetic is None else magnetic
        return cross(normals, magnetic) * (self.spread(points) / self.wavelength_mm)

    def power(self, points: Floats, normals: Floats) -> Floats:
        """Return the share of the feed's power that meets each area. ``normals`` are n dS."""
        reach = self.reach(points)
        distance = length(reach)
        return -self.gain(reach / distance) * dot(normals, reach) / (4 * np.pi * distance**3)

    def _turned(
        self, waves: SphericalWaves, rays: Floats, kr: Floats | None, parts: slice = BOTH
    ) -> Complexes:
        own_rays = self.axes.T @ rays.reshape(3, -1)
        fields = waves.envelope(own_rays, None if kr is None else kr.ravel(), parts)
        count = len(fields) // 3  # stated, since a shadow that misses the reflector has no rays
        return (self.axes @ fields.reshape(count, *own_rays.shape)).reshape(count, *rays.shape)
