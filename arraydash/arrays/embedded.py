"""A sampled pattern for each port: in one cut, or over the sphere with both components.

The phase of a port's position turns too fast to interpolate, so the samples are each port's own
field, about its own position.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .directions import vectors
from .polarisation import ludwig_axes
from .sweep import Sweep

_KEPT_SPLINES = 24
_WRAPPED = 8  # samples of φ repeated at each end; a spline's end effect falls 3.7-fold a sample


@dataclass(frozen=True, eq=False)
class Embedded:
    """The base of `Cuts` and `Spheres`."""

    theta_deg: Floats
    """The samples' θ, in rising order."""
    samples: Sweep

    @property
    def is_polarised(self) -> bool:
        """Return whether `own` gives Ludwig's E_x and E_y, and not one co-polar field."""
        return False

    def own(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return the fields towards a list of directions, shape (components, directions, ports)."""
        raise NotImplementedError

    def cut(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        """Return the co-polar fields in the x, z plane, shape (..., ports, angles)."""
        raise NotImplementedError("a sphere has two components: use Array.port_fields")

    def at_frequency(self, freq_ratio: float) -> Self:
        """Return the patterns at this multiple of the frequency."""
        if self.samples.freq_ratios.size == 1:
            return self
        return replace(self, samples=self.samples.held_at(freq_ratio))


@dataclass(frozen=True, eq=False)
class Cuts(Embedded):
    """Samples of shape (ports, angles) in the x, z plane. Beyond them the last is held.

    Off that plane each pattern is taken as the same all round the x axis.
    """

    def own(self, points: Complexes, behind: bool = False) -> Complexes:
        return self.cut(np.degrees(np.arcsin(np.clip(points.real, -1, 1))), 1.0).T[None]

    def cut(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        angles, samples = np.clip(theta_deg, self.theta_deg[0], self.theta_deg[-1]), self.samples
        if np.ndim(freq_ratio) == 0:
            return self._spline_at(float(np.asarray(freq_ratio)))(angles)
        if np.size(freq_ratio) <= samples.freq_ratios.size:
            return self._spline(samples.at(freq_ratio))(angles)
        return replace(samples, values=self._spline(samples.values)(angles)).at(freq_ratio)

    def _spline(self, samples: Complexes) -> Callable[[Floats], Complexes]:
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.theta_deg, samples, axis=-1)

    @cached_property
    def _spline_at(self) -> Callable[[float], Callable[[Floats], Complexes]]:
        """Return the spline of each frequency, which is kept because making it costs the most."""
        return lru_cache(_KEPT_SPLINES)(lambda ratio: self._spline(self.samples.at(ratio)))


@dataclass(frozen=True, eq=False)
class Spheres(Embedded):
    """Samples of Ludwig's components, of shape (ports, θ, φ, 2), in the axes of their file.

    θ starts at 0°. Nothing is radiated beyond the last θ, such as behind a ground plane.
    """

    phi_deg: Floats
    """The samples' φ, which rise once round without repeating the first."""
    axes: Floats = field(default_factory=lambda: np.eye(3))
    """The array's x, y and z as rows, in the axes of the file."""
    has_both: bool = True
    """Whether both components are known. A single one stands in the place of E_y."""

    @property
    def is_polarised(self) -> bool:
        return self.has_both

    def own(self, points: Complexes, behind: bool = False) -> Complexes:
        ours = vectors(points, behind)
        theta, phi = _polar_rad(ours @ self.axes)
        is_known = np.degrees(theta) <= self.theta_deg[-1] + 1e-6
        turn = (np.degrees(phi) - self.phi_deg[0]) % 360 + self.phi_deg[0]
        fields = np.zeros((points.size, 2, self.samples.values.shape[1]), complex)
        fields[is_known] = self._spline(np.c_[np.degrees(theta), turn][is_known]).view(complex)
        if not self.has_both:
            return fields[None, :, 1]
        if not np.array_equal(self.axes, np.eye(3)):
            wanted, held = ludwig_axes(*_polar_rad(ours)), ludwig_axes(theta, phi)
            fields = np.einsum("aip,ij,bjp->pab", wanted, self.axes, held) @ fields
        return fields.transpose(1, 0, 2)

    @cached_property
    def _spline(self) -> Any:
        """Return the bicubic spline in θ and φ, which gives real and imaginary parts in turn."""
        from scipy.interpolate import NdBSpline, make_interp_spline

        laps, index = np.divmod(
            np.arange(-_WRAPPED, self.phi_deg.size + _WRAPPED), self.phi_deg.size
        )
        values = np.ascontiguousarray(self.samples.at(1.0).transpose(2, 1, 3, 0)[index])
        around = make_interp_spline(self.phi_deg[index] + 360 * laps, values.view(float))
        down = make_interp_spline(self.theta_deg, around.c.swapaxes(0, 1))
        return NdBSpline((down.t, around.t), down.c, 3)


def _polar_rad(unit_vectors: Floats) -> tuple[Floats, Floats]:
    x, y, z = unit_vectors.T
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
