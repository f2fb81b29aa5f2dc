"""The specification of a pattern: its contour, its side-lobe levels and its element.

A contour or an element is a function from θ in degrees to a level in dB.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.element import Gain, isotropic
from arraydash.arrays.factor import electrical_angle
from arraydash.arrays.model import Array


def ramp(start_deg: float, stop_deg: float, change_db: float) -> Gain:
    """Return a contour that is a straight line in θ and dB, with its higher end at 0 dB."""
    slope = change_db / (stop_deg - start_deg)
    return lambda theta_deg: slope * (theta_deg - start_deg) - max(change_db, 0)


def cosecant(start_deg: float, elevation_deg: float, *, with_cosine: bool = True) -> Gain:
    """Return the contour csc²ε or csc²ε · cos ε, which is 0 dB at ``start_deg``.

    The elevation ε is ``elevation_deg`` at that angle, and rises with θ.
    """

    def level_db(offset_deg: Floats | float) -> Floats:
        elevation = np.radians(offset_deg + elevation_deg)
        cosine = np.cos(elevation) if with_cosine else 1
        return 10 * np.log10(cosine / np.sin(elevation) ** 2)

    return lambda theta_deg: level_db(theta_deg - start_deg) - level_db(0.0)


def tabulated(angles_deg: Floats, levels_db: Floats) -> Gain:
    """Return the contour that joins these points by straight lines, with its top at 0 dB."""
    return lambda theta_deg: np.interp(theta_deg, angles_deg, levels_db - levels_db.max())


@dataclass(frozen=True)
class Pencil:
    """The requirements of a beam with no contour.

    Levels are in dB from the beam's peak, and "above" means higher θ.
    """

    steer_deg: float
    upper_db: float = np.inf
    upper_span_deg: float = 0.0
    """The limit on the side lobes up to this far above the peak."""
    fill_db: float = -np.inf
    fill_span_deg: float = 0.0
    """The least level from the peak to this far below it."""
    is_difference: bool = False

    @property
    def has_fill(self) -> bool:
        return bool(np.isfinite(self.fill_db))


@dataclass(frozen=True)
class Specification:
    """The limits on a linear array's pattern, and the array that must keep them.

    Levels are in dB from the contour's peak, and apply to the array factor and the element
    together.
    """

    spacing_wl: float
    start_deg: float
    stop_deg: float
    contour_db: Gain
    """The contour S(θ) in dB, for θ between the edges."""
    ripple_db: float
    sidelobe_db: float
    element_db: Gain = isotropic
    """The element's gain E(θ), with its peak at 0 dB."""
    left_db: tuple[float, ...] = ()
    right_db: tuple[float, ...] = ()
    """The levels of single lobes, outward from the beam."""
    transitions_deg: tuple[float, float] | None = None
    """Where given, the beam ends this far outside each edge, not at its first minimum."""
    overshoot_db: float = np.inf
    corners_deg: tuple[float, ...] = ()
    """Where the contour has a kink, which an even grid could miss."""
    model: Array | None = None
    """The array as built. Without one, elements of `element_db` are evenly spaced."""
    freq_ratios: tuple[float, ...] = (1.0,)
    """The frequencies of the band, each divided by the design's frequency."""
    from_peak: bool = False
    """Whether there is no contour, and the shaped region is just the pattern's peak."""
    pencil: Pencil | None = None
    """The direction and further limits of a beam with no contour, if it has any."""
    skirt_db: float = np.inf
    """How far a search may let a skirt climb above the contour's edge beside it."""
    delays: Callable[[float], Complexes] | None = None
    """This gives, for a frequency ratio, the factor that each time delay puts on its weight."""

    def array(self, elements: int) -> Array:
        """Return the real array if there is a model of it, or else an evenly spaced one."""
        return self.model or Array.line(self.spacing_wl * np.arange(elements), self.element_db)

    def driven(self, weights: Complexes, freq_ratio: float) -> Complexes:
        """Return the weights at this frequency, behind any time delays: shape (..., elements)."""
        return weights * self.delays(freq_ratio) if self.delays else weights

    def fields(self, elements: int, theta_deg: Floats, freq_ratio: float = 1.0) -> Complexes:
        """Return the field of each weight, with its time delay, shape (elements, angles)."""
        return self.driven(self.array(elements).fields(theta_deg, freq_ratio).T, freq_ratio).T

    def without_element(self, elements: int) -> "Specification":
        """Return the specification on isotropic elements at the same positions."""
        return replace(self, model=Array.line(self.array(elements).positions_wl))

    def ideal(self) -> "Specification":
        """Return the specification without coupling or a band, for the polynomial methods."""
        return replace(self, model=None, freq_ratios=(1.0,))

    def lobe_widths_deg(self, elements: int, lobes: float) -> tuple[float, float]:
        """Return the angles that span ``lobes`` lobe widths outside the left and the right edge.

        They are widened in proportion for side lobes under −30 dB.
        """
        width = lobes * max(1, self.sidelobe_db / -30) * 2 * np.pi / elements
        ends = self.edges_psi + np.array([-width, width])
        # A transition that reaches the horizon leaves no side lobes on that side.
        past_deg = np.where(np.abs(ends) > self.horizon_psi, 1, 0)
        left, right = np.abs(self.theta_deg(ends) - self.edges_deg) + past_deg
        return float(left), float(right)

    @property
    def highest_skirt_db(self) -> float:
        """Return the limit on a skirt's level. The ripple's crest at an edge is always allowed."""
        return max(self.overshoot_db, self.ripple_db)

    @property
    def horizon_psi(self) -> float:
        """Return kd, which is ψ at the horizon. Visible space is |ψ| ≤ kd."""
        return 2 * np.pi * self.spacing_wl

    @property
    def edges_deg(self) -> Floats:
        return np.array([self.start_deg, self.stop_deg])

    @cached_property
    def edges_psi(self) -> Floats:
        return self.psi(self.edges_deg)

    @cached_property
    def element_by_psi(self) -> tuple[Floats, Floats]:
        """Return ψ and the element's gain in dB every 0.1°, for inner loops to interpolate."""
        theta = np.linspace(-90, 90, 1801)
        return self.psi(theta), self.element_db(theta)

    def psi(self, theta_deg: Floats) -> Floats:
        """Return the electrical angle ψ = 2πd sin θ, in radians."""
        return electrical_angle(theta_deg, self.spacing_wl)

    def theta_deg(self, psi: Floats) -> Floats:
        """Return the direction of an electrical angle, or the horizon for an invisible one."""
        return np.degrees(np.arcsin(np.clip(psi / self.horizon_psi, -1, 1)))

    def wanted_factor_db(self, theta_deg: Floats) -> Floats:
        """Return the array factor that the shaped region needs: contour S less element E."""
        return self.contour_db(theta_deg) - self.element_db(theta_deg)

    def lobe_levels_db(self, listed: tuple[float, ...], count: int) -> Floats:
        """Return the limits of ``count`` lobes on one side: the listed, then the common one."""
        return np.array([*listed, *[self.sidelobe_db] * count])[:count]

    def mirrored(self) -> "Specification":
        """Return the specification with θ negated.

        The conjugates of its excitations meet the original specification.
        """
        return replace(
            self,
            start_deg=-self.stop_deg,
            stop_deg=-self.start_deg,
            contour_db=lambda theta_deg: self.contour_db(-theta_deg),
            element_db=lambda theta_deg: self.element_db(-theta_deg),
            left_db=self.right_db,
            right_db=self.left_db,
            transitions_deg=self.transitions_deg and self.transitions_deg[::-1],
            corners_deg=tuple(-corner for corner in self.corners_deg),
        )
