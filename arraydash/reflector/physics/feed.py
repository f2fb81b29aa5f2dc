"""The feed: a point source at the origin, and the current that it induces on a conductor.

Vectors have their components x, y, z on the first axis. Lengths are in mm, angles in radians.
"""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Floats

NARROWEST_FEED_DEG, WIDEST_FEED_DEG = 2.0, 170.0
PSI = np.linspace(0, np.pi, 3601)
"""The angles off the feed's axis at which measured cuts are tabulated."""

_TINY = 1e-12
_MEASURED_SHARPNESS = 100.0
_STEP_SHARPNESS = 600.0
_NOTABLE_STEP = 0.003
"""Of the peak field. A cut steps where its file ends."""


def dot(first: Floats, second: Floats) -> Floats:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def beamwidth_deg(design_deg: float, frequency_ratio: float, exponent: float) -> float:
    """A feed's width at ``frequency_ratio`` times the design frequency."""
    return min(WIDEST_FEED_DEG, design_deg / frequency_ratio**exponent)


@dataclass(frozen=True)
class CosinePattern:
    """A round beam, √(4q + 2) cos^q ψ, and nothing behind 90°."""

    q: float
    smooth_to: float = np.pi
    """The angle ψ up to which the pattern has no step."""

    @classmethod
    def of_width(cls, width_deg: float) -> "CosinePattern":
        """From the full width at −10 dB."""
        return cls(-0.5 / np.log10(np.cos(np.radians(width_deg) / 2)))

    @property
    def sharpness(self) -> float:
        """The fastest change that a quadrature has to follow, in radians per radian of ψ."""
        return max(4.5 * np.sqrt(self.q), 30 / self.q)  # a wide beam ends in a kink at 90°

    def amplitudes(self, cos_psi: Floats) -> tuple[Floats, Floats]:
        """The field in the E-plane and in the H-plane, as the square root of the gain."""
        field = np.sqrt(4 * self.q + 2) * np.maximum(cos_psi, 0) ** self.q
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
        """From two cuts, each as rising angles in degrees that span 0°, and levels in dB."""
        e_plane, h_plane = _folded(*e_cut), _folded(*h_cut)
        power = np.trapezoid((e_plane**2 + h_plane**2) * np.sin(PSI), PSI) / 4
        # A beam of gain G is about 2/√G radians in its standard deviation.
        sharpness = np.clip(2.25 / np.sqrt(power), _MEASURED_SHARPNESS, 4 * _MEASURED_SHARPNESS)
        planes = np.array([e_plane, h_plane]) / np.sqrt(power)
        steps = np.abs(np.diff(planes, 2)).max(axis=0) > _NOTABLE_STEP * planes.max()
        return cls(planes[0], planes[1], float(sharpness), PSI[1:-1][steps].min(initial=np.pi))

    def amplitudes(self, cos_psi: Floats) -> tuple[Floats, Floats]:
        psi = np.arccos(np.clip(cos_psi, -1, 1))
        return np.interp(psi, PSI, self.e_plane), np.interp(psi, PSI, self.h_plane)


def _folded(theta_deg: Floats, gain_db: Floats) -> Floats:
    """A cut's amplitude at `PSI`: 1 on the axis, the mean of the sides it has, else zero."""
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

    @property
    def wavelength_mm(self) -> float:
        return LIGHT_MM_GHZ / self.frequency_ghz

    @property
    def wavenumber(self) -> float:
        return 2 * np.pi / self.wavelength_mm

    def sharpness(self, rays: Floats) -> float:
        """The pattern's, or much more if it has a step among these rays."""
        cos_psi = rays[1] * np.sin(self.tilt) - rays[2] * np.cos(self.tilt)
        stepped = cos_psi.min() < np.cos(self.pattern.smooth_to)
        return _STEP_SHARPNESS if stepped else self.pattern.sharpness

    def factors(self, cos_psi: Floats) -> tuple[Floats, Floats]:
        """H and g, such that the field along a ray s is the part of H p − g (p·s) a across s.

        That is E cos χ ψ̂ − H sin χ χ̂, in a form that stays finite on the axis.
        """
        e_plane, h_plane = self.pattern.amplitudes(cos_psi)
        bend = h_plane / np.maximum(1 + cos_psi, _TINY)
        if e_plane is not h_plane:
            bend += (e_plane - h_plane) / np.maximum(1 - cos_psi**2, _TINY)
        return h_plane, bend

    def field(self, rays: Floats) -> Floats:
        """The vector e along these unit vectors; |e|² is the feed's gain."""
        shape = (3,) + (1,) * (rays.ndim - 1)
        sine, cosine, upright = np.sin(self.tilt), np.cos(self.tilt), np.cos(self.slant)
        axis = np.reshape([0, sine, -cosine], shape)
        polar = np.reshape([np.sin(self.slant), upright * cosine, upright * sine], shape)
        h_plane, bend = self.factors(dot(rays, axis))
        field = h_plane * polar - bend * dot(polar, rays) * axis
        return field - dot(field, rays) * rays

    def currents(self, points: Floats, normals: Floats) -> Floats:
        """(k/2π) n × (s × e) / |S|, without the phase of the path from the feed."""
        distance = length(points)
        rays = points / distance
        field = self.field(rays)
        crossed = rays * dot(normals, field) - field * dot(normals, rays)
        return crossed / (self.wavelength_mm * distance)

    def power(self, points: Floats, normals: Floats) -> Floats:
        """The share of the feed's power that meets each area; ``normals`` are n dS."""
        distance = length(points)
        field = self.field(points / distance)
        return -dot(field, field) * dot(normals, points) / (4 * np.pi * distance**3)
