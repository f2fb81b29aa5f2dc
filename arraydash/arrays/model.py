"""A line array as it is built: where its elements are, and what each radiates.

The field is F = Σ w_n e_n(θ, f). Here w_n is the wave incident on port n, and e_n is the co-polar
field of that port with all others terminated. Frequencies are ratios to the design's, at which
the positions are in wavelengths. A ``freq_ratio`` is one number or an array, whose shape then
leads that of the answer.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .element import Gain, below_peak, isotropic
from .factor import array_factor, electrical_angle, power_db, steering
from .sweep import Sweep

_EVEN_WL = 1e-9
_KEPT_SPLINES = 24


@dataclass(frozen=True, eq=False)
class Array:
    """Elements that share one pattern and do not couple."""

    positions_wl: Floats
    pattern_db: Gain = isotropic
    """The pattern that the elements share."""
    scattering: Sweep | None = None
    """The ports' S-matrix, where it is known."""
    has_gain: bool = False
    """Whether |e_n|² is realised gain, and not at some unknown scale."""

    @property
    def elements(self) -> int:
        return self.positions_wl.size

    @property
    def is_coupled(self) -> bool:
        """Whether the elements' patterns differ."""
        return type(self) is not Array

    @cached_property
    def spacing_wl(self) -> float | None:
        """None unless the elements are evenly spaced."""
        steps = np.diff(self.positions_wl)
        return float(steps.mean()) if np.ptp(steps) < _EVEN_WL else None

    def phases(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """e^{jk x_n sin θ}, elements by angles."""
        psi = np.multiply.outer(freq_ratio, electrical_angle(theta_deg, 1.0))
        if self.spacing_wl is None:
            return np.exp(1j * self.positions_wl[:, None] * psi[..., None, :])
        rows = steering(self.elements, self.spacing_wl * psi.ravel())
        if self.positions_wl[0]:
            rows *= np.exp(1j * self.positions_wl[0] * psi.ravel())
        return np.moveaxis(rows.reshape(self.elements, *psi.shape), 0, -2)

    def fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """e_n, elements by angles, all about one origin."""
        return self.phases(theta_deg, freq_ratio) * self._shared(theta_deg, freq_ratio)

    def own_fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """e_n about each element's own position: what multiplies its ideal weight."""
        return self.fields(theta_deg, freq_ratio) * self.phases(theta_deg, freq_ratio).conj()

    def field(self, weights: Complexes, theta_deg: Floats, freq_ratio: float = 1.0) -> Complexes:
        """F at one frequency, for weights of shape (..., elements); it is (..., angles)."""
        if self.spacing_wl is None or self.positions_wl[0]:
            factor = weights @ self.phases(theta_deg, freq_ratio)
        else:
            psi = electrical_angle(theta_deg, self.spacing_wl * freq_ratio)
            factor = array_factor(weights, psi)
        return factor * self._shared(theta_deg, freq_ratio)[0]

    def band_field(self, weights: Complexes, theta_deg: Floats, freq_ratios: Floats) -> Complexes:
        """F for a row of weights at each frequency; it is frequencies by angles."""
        if self.spacing_wl is None or self.positions_wl[0]:
            factor = (weights[:, None] @ self.phases(theta_deg, freq_ratios))[:, 0]
        else:
            step = np.exp(1j * np.outer(freq_ratios, electrical_angle(theta_deg, self.spacing_wl)))
            factor = np.zeros_like(step)
            for column in weights.T[::-1]:
                factor *= step
                factor += column[:, None]
        return factor * self._shared(theta_deg, freq_ratios)[..., 0, :]

    def element_db(self, theta_deg: Floats) -> Floats:
        """The mean power pattern of the elements at the design's frequency, with its peak 0 dB."""
        return self._mean_db(theta_deg)

    def ideal(self) -> "Array":
        """The same positions without coupling, each element having the mean pattern."""
        return Array(self.positions_wl, self._mean_db) if self.is_coupled else self

    def s_matrix(self, freq_ratio: ArrayLike = 1.0) -> Complexes | None:
        return self.scattering.at(freq_ratio) if self.scattering else None

    def active_reflection(self, weights: Complexes, freq_ratio: float = 1.0) -> Complexes | None:
        """(Sw)_n / w_n; NaN at a port that is not driven, and None without an S-matrix."""
        if (matrix := self.s_matrix(freq_ratio)) is None:
            return None
        undriven = np.full(weights.shape, np.nan, complex)
        return np.divide(weights @ matrix.T, weights, out=undriven, where=np.abs(weights) > 0)

    def reflected_power_frac(self, weights: Complexes) -> float | None:
        """Σ|Sw|² / Σ|w|², at the design's frequency."""
        if (matrix := self.s_matrix()) is None:
            return None
        return float(np.sum(np.abs(weights @ matrix.T) ** 2) / np.sum(np.abs(weights) ** 2))

    def realised_gain_dbi(self, weights: Complexes, theta_deg: Floats) -> float | None:
        """The highest |F|² / Σ|w|² at these angles, if the model knows its scale."""
        if not self.has_gain:
            return None
        peak = np.abs(self.field(weights, theta_deg)).max()
        return float(power_db(peak**2 / np.sum(np.abs(weights) ** 2)))

    def _shared(self, theta_deg: Floats, freq_ratio: ArrayLike) -> Complexes:
        """The field of `pattern_db`, as one row."""
        return 10 ** (self.pattern_db(theta_deg)[None] / 20)

    @cached_property
    def _mean_db(self) -> Gain:
        if not self.is_coupled:
            return below_peak(self.pattern_db)
        grid = np.linspace(-90, 90, 3601)
        power = np.mean(np.abs(self.fields(grid)) ** 2, axis=0)
        power /= power.max()
        return lambda theta_deg: power_db(np.interp(theta_deg, grid, power))


@dataclass(frozen=True, eq=False, kw_only=True)
class MixedArray(Array):
    """Elements with one mode each: e_n = g Σ_m M_mn e^{jk x_m sin θ}."""

    mixing: Sweep
    """M, the current on element m for a wave into port n."""

    def fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        return self.mixing.at(freq_ratio).swapaxes(-1, -2) @ super().fields(theta_deg, freq_ratio)

    def field(self, weights: Complexes, theta_deg: Floats, freq_ratio: float = 1.0) -> Complexes:
        return super().field(weights @ self.mixing.at(freq_ratio).T, theta_deg, freq_ratio)

    def band_field(self, weights: Complexes, theta_deg: Floats, freq_ratios: Floats) -> Complexes:
        currents = (self.mixing.at(freq_ratios) @ weights[..., None])[..., 0]
        return super().band_field(currents, theta_deg, freq_ratios)


@dataclass(frozen=True, eq=False, kw_only=True)
class EmbeddedArray(Array):
    """A sampled pattern for each element. Beyond the samples the last is held.

    The phase of an element's position turns too fast to interpolate, so it is taken out first.
    """

    theta_deg: Floats
    own: Sweep
    """The samples of `own_fields`, elements by angles."""

    def own_fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        angles = np.clip(theta_deg, self.theta_deg[0], self.theta_deg[-1])
        if np.ndim(freq_ratio) == 0:
            return self._spline_at(float(np.asarray(freq_ratio)))(angles)
        if np.size(freq_ratio) <= self.own.freq_ratios.size:
            return self._spline(self.own.at(freq_ratio))(angles)
        return replace(self.own, values=self._spline(self.own.values)(angles)).at(freq_ratio)

    def fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        return self.own_fields(theta_deg, freq_ratio) * self.phases(theta_deg, freq_ratio)

    def field(self, weights: Complexes, theta_deg: Floats, freq_ratio: float = 1.0) -> Complexes:
        return weights @ self.fields(theta_deg, freq_ratio)

    def band_field(self, weights: Complexes, theta_deg: Floats, freq_ratios: Floats) -> Complexes:
        return (weights[:, None] @ self.fields(theta_deg, freq_ratios))[:, 0]

    def _spline(self, samples: Complexes) -> Callable[[Floats], Complexes]:
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.theta_deg, samples, axis=-1)

    @cached_property
    def _spline_at(self) -> Callable[[float], Callable[[Floats], Complexes]]:
        """Kept for a band's frequencies, since making one costs more than using it."""
        return lru_cache(_KEPT_SPLINES)(lambda ratio: self._spline(self.own.at(ratio)))


def directivity_dbi(theta_deg: Floats, level_db: Floats) -> float:
    """Of a pattern from −90° to 90° that is the same all round the array's axis.

    That is exact for isotropic elements. An element that also narrows the beam across the
    array has more.
    """
    power, sine = 10 ** ((level_db - level_db.max()) / 10), np.sin(np.radians(theta_deg))
    return float(-power_db(np.diff(sine) @ (power[1:] + power[:-1]) / 4))
