"""An array as it is built: where its elements are, and what each port radiates.

The field is F = Σ w_n e_n. Here w_n is the wave incident on port n, and e_n is the field of that
port with all others terminated. There are three kinds of e_n:

- Identical elements share one pattern g, and F = g·AF(w).
- Coupled elements share a few modes g_k, and F = Σ_k g_k·AF(M_k w).
- Embedded patterns are sampled for each port.

A line is one row along x. Its problems take the co-polar field in the x, z plane, against a signed
θ. Frequencies are ratios to the design's, at which the positions are in wavelengths.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import Complexes, Floats
from .aperture import BLOCK, Aperture, Grid, Points
from .directions import is_visible, mesh
from .element import CutElement, Element, Gain, below_peak, isotropic
from .embedded import Embedded
from .factor import array_factor, electrical_angle, power_db, steering
from .polarisation import component
from .ports import Ports
from .probes import ModeProbe, Probe, RowProbe, power_of
from .quadrature import hemisphere, sphere_shares
from .sweep import Sweep

_EVEN_WL = 1e-9
MOST_CACHED = 6_000_000
"""The most directions times ports of a probe on a grid that is kept between solves."""


@dataclass(frozen=True, eq=False)
class Array:
    """A line or a panel of elements, with or without coupling."""

    aperture: Aperture
    element: Element | Embedded
    mixing: Sweep | None = None
    """The mixing M, shape (modes, elements, ports): each element's current in each mode, for a
    unit wave into each port. Embedded patterns count as one mode. None is the identity."""
    scattering: Sweep | None = None
    """The ports' S-matrix, where it is known."""
    has_gain: bool = False
    """Whether |e_n|² is realised gain, and not at some unknown scale."""
    ports: Ports = Ports()  # noqa: RUF009 (it is frozen)
    polarisation: str | None = None
    """The one component that the fields keep, from `COMPONENTS`. None keeps the whole field."""
    weighting: Callable[[Any], Floats] | None = None
    """A factor on the field towards each direction, such as that which flattens a wanted shape."""

    @classmethod
    def line(cls, positions_wl: ArrayLike, pattern_db: Gain = isotropic) -> "Array":
        """Return a row of elements that share one pattern and do not couple."""
        return cls(Aperture.of_line(positions_wl), CutElement(pattern_db))

    @property
    def elements(self) -> int:
        """Return the number of weights that drive the array."""
        return self.aperture.size if self.mixing is None else self.mixing.values.shape[-1]

    @property
    def is_coupled(self) -> bool:
        """Return whether the ports' patterns differ."""
        return self.mixing is not None or isinstance(self.element, Embedded)

    def at_frequency(self, freq_ratio: float) -> "Array":
        """Return the array with this multiple of the frequency as its only one."""
        return replace(
            self,
            aperture=self.aperture.scaled(freq_ratio),
            element=self.element.at_frequency(freq_ratio),
            mixing=self.mixing and self.mixing.held_at(freq_ratio),
            scattering=self.scattering and self.scattering.held_at(freq_ratio),
        )

    def polarised(self, name: str | None) -> "Array":
        """Return the array that radiates only this component of the field.

        An element whose polarisation is not known is taken as purely so polarised.
        """
        is_same = name == self.polarisation or not self.element.is_polarised
        return self if is_same else self._polarised(name)

    @cached_property
    def _polarised(self) -> Callable[[str | None], "Array"]:
        """Return one array for each polarisation, since probes are kept by an array's identity."""
        return lru_cache(lambda name: replace(self, polarisation=name))

    # Towards any directions u + jv, at the design's frequency.

    def port_fields(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return e_n towards a list of directions, shape (components, directions, ports).

        All share one origin. There are two components, Ludwig's E_x and E_y, for embedded spheres
        without a chosen `polarisation`. Otherwise there is one.
        """
        phases, mixing = self.aperture.phases(points, behind), self.mixing_matrices
        if isinstance(self.element, Element):
            gains = self.gains(points, behind)[..., None]
            if mixing is None:
                return gains[:1] * phases
            return np.sum(gains * (phases @ mixing), axis=0, keepdims=True)
        own = self.element.own(points, behind)
        if self.polarisation:
            own = component(own, self.polarisation)[None]
        rows = own * (phases * self._scale(points)[:, None])
        return rows if mixing is None else rows @ mixing[0]

    def gains(self, points: Complexes, behind: bool = False) -> Complexes:
        """Return the field of each shared mode, shape (modes, *points.shape)."""
        assert isinstance(self.element, Element)
        gains = self.element.modes(points, behind)[: 1 if self.mixing is None else None]
        if self.polarisation:
            gains = gains * component(self.element.polarisation(points, behind), self.polarisation)
        return gains * self._scale(points)

    def probe(self, points: Complexes, behind: bool = False) -> Probe:
        """Return the map from any weights to the field towards a list of directions."""
        if isinstance(self.element, Element):
            factor = Points(self.aperture, points)
            return ModeProbe(factor, self.gains(points, behind), self.mixing_matrices)
        return RowProbe(partial(self.port_fields, behind=behind), points, self.elements)

    def grid_probe(self, u: Floats, v: Floats) -> Probe:
        """Return the map from any weights to the field at every pair of u and v, shape (v, u)."""
        if isinstance(self.element, Element):
            return ModeProbe(
                Grid(self.aperture, u, v), self.gains(mesh(u, v)), self.mixing_matrices
            )
        is_small = u.size * v.size * self.elements <= MOST_CACHED
        make = _rows_on_grid if is_small else _rows_on_grid.__wrapped__
        return make(self, tuple(u.tolist()), tuple(v.tolist()))

    def power(self, weights: Complexes, points: Any, behind: bool = False) -> Floats:
        """Return |F|² towards directions u + jv, in their shape."""
        return power_of(self.far_field(weights, points, behind))

    def power_map(self, weights: Complexes, u: Floats, v: Floats) -> Floats:
        """Return |F|² at every pair of u and v, shape (v, u). It is NaN beyond the horizon."""
        return np.where(is_visible(mesh(u, v)), self.grid_probe(u, v).power(weights), np.nan)

    def far_field(self, weights: Complexes, points: Any, behind: bool = False) -> Complexes:
        """Return F towards directions u + jv, shape (components, *points.shape)."""
        parts = [self.probe(some, behind).field(weights) for some in self._blocks(points)]
        field = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
        return field.reshape(len(field), *np.shape(points))

    def vector_field(self, weights: Complexes, points: Any, behind: bool = False) -> Complexes:
        """Return Ludwig's E_x and E_y, shape (2, *points.shape), if the element `is_polarised`."""
        field = self.polarised(None).far_field(weights, points, behind)
        if isinstance(self.element, Element):
            return field * self.element.polarisation(points, behind)
        return field

    def element_gain(self, points: Any) -> Floats:
        """Return the mean power pattern of the elements, before any `mixing`, at u + jv."""
        if isinstance(self.element, Element):
            return np.abs(self.gains(np.asarray(points))[0]) ** 2
        rows = map(replace(self, mixing=None).port_fields, self._blocks(points))
        parts = [np.sum(np.abs(each) ** 2, axis=0).mean(axis=1) for each in rows]
        return np.concatenate(parts).reshape(np.shape(points))

    @cached_property
    def peak_element_gain(self) -> float:
        """Return roughly the highest `element_gain` in front, of the whole field."""
        axis = np.linspace(-0.9, 0.9, 7)
        return float(self.polarised(None).element_gain(mesh(axis, axis)).max())

    def mean_power(self, weights: Complexes) -> float:
        """Return |F|² averaged over the whole sphere. Directivity is |F|² over this."""
        return self._mean_power(weights)

    @cached_property
    def _mean_power(self) -> Callable[[Complexes], float]:
        width_wl, mixing = math.ceil(self.aperture.width_wl), self.mixing_matrices
        if isinstance(self.element, Element) and (mixing is None or len(mixing) == 1):
            axis, shares = sphere_shares(self.element, width_wl)
            grid = Grid(self.aperture, axis, axis)

            def on_grid(weights: Complexes) -> float:
                factor = grid.field(weights if mixing is None else mixing[0] @ weights)
                return float(np.vdot(factor, shares * factor).real)

            return on_grid
        whole = replace(self, polarisation=None, weighting=None)
        points, solid = hemisphere(width_wl)
        if isinstance(self.element, Element):
            sides = [whole.probe(points, behind) for behind in (False, True)]
            sides = [side for side in sides if side.is_lit.any()]
            return lambda weights: float(sum(solid @ side.power(weights) for side in sides))
        overlaps = np.zeros((self.elements,) * 2, complex)
        for behind in (False, True):
            for some, share in zip(self._blocks(points), self._blocks(solid), strict=True):
                rows = whole.port_fields(some, behind) * np.sqrt(share)[:, None]
                rows = rows[rows.any(axis=2)]
                overlaps += rows.conj().T @ rows
        return lambda weights: float(np.vdot(weights, overlaps @ weights).real)

    @cached_property
    def mixing_matrices(self) -> Complexes | None:
        """Return `mixing` at the design's frequency, shape (modes, elements, ports), or None."""
        return None if self.mixing is None else np.ascontiguousarray(self.mixing.at(1.0))

    def _scale(self, points: Complexes) -> Floats:
        seen = is_visible(points)
        return np.where(seen, self.weighting(points), 0) if self.weighting else seen

    def _blocks(self, points: Any) -> list[Complexes]:
        """Split directions into runs whose terms are cheap to hold at once."""
        flat, (x, y, _) = np.ravel(points), self.aperture.layout
        is_shared = isinstance(self.element, Element)
        size = BLOCK // (max(x.size, y.size) if is_shared else 4 * self.aperture.size)
        return [flat[start : start + size] for start in range(0, max(flat.size, 1), size)]

    # A line, in the x, z plane. A freq_ratio is one number or an array, whose shape then leads.

    @property
    def positions_wl(self) -> Floats:
        """Return each element's x, shape (elements,)."""
        return self.aperture.x_wl

    @cached_property
    def spacing_wl(self) -> float | None:
        """Return the spacing along x, or None unless the elements are evenly spaced."""
        steps = np.diff(self.positions_wl)
        return float(steps.mean()) if np.ptp(steps) < _EVEN_WL else None

    def phases(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """Return e^{jk x_n sin θ}, shape (..., elements, angles)."""
        psi = np.multiply.outer(freq_ratio, electrical_angle(theta_deg, 1.0))
        if self.spacing_wl is None:
            return np.exp(1j * self.positions_wl[:, None] * psi[..., None, :])
        rows = steering(self.aperture.size, self.spacing_wl * psi.ravel())
        if self.positions_wl[0]:
            rows *= np.exp(1j * self.positions_wl[0] * psi.ravel())
        return np.moveaxis(rows.reshape(self.aperture.size, *psi.shape), 0, -2)

    def fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """Return e_n about one origin, shape (..., ports, angles)."""
        rows = self.phases(theta_deg, freq_ratio) * self.element.cut(theta_deg, freq_ratio)
        if self.mixing is None:
            return rows
        return self._first_mode.at(freq_ratio).swapaxes(-1, -2) @ rows

    def own_fields(self, theta_deg: Floats, freq_ratio: ArrayLike = 1.0) -> Complexes:
        """Return e_n about each element's own position: what multiplies its ideal weight."""
        return self.fields(theta_deg, freq_ratio) * self.phases(theta_deg, freq_ratio).conj()

    def field(self, weights: Complexes, theta_deg: Floats, freq_ratio: float = 1.0) -> Complexes:
        """Return F at one frequency, shape (..., angles), for weights of shape (..., ports)."""
        if isinstance(self.element, Embedded):
            return weights @ self.fields(theta_deg, freq_ratio)
        currents = weights if self.mixing is None else weights @ self._first_mode.at(freq_ratio).T
        if self.spacing_wl is None or self.positions_wl[0]:
            factor = currents @ self.phases(theta_deg, freq_ratio)
        else:
            psi = electrical_angle(theta_deg, self.spacing_wl * freq_ratio)
            factor = array_factor(currents, psi)
        return factor * self.element.cut(theta_deg, freq_ratio)[0]

    def band_field(self, weights: Complexes, theta_deg: Floats, freq_ratios: Floats) -> Complexes:
        """Return F for a row of weights at each frequency, shape (frequencies, angles)."""
        if isinstance(self.element, Embedded):
            return (weights[:, None] @ self.fields(theta_deg, freq_ratios))[:, 0]
        if self.mixing is not None:
            weights = (self._first_mode.at(freq_ratios) @ weights[..., None])[..., 0]
        if self.spacing_wl is None or self.positions_wl[0]:
            factor = (weights[:, None] @ self.phases(theta_deg, freq_ratios))[:, 0]
        else:
            step = np.exp(1j * np.outer(freq_ratios, electrical_angle(theta_deg, self.spacing_wl)))
            factor = np.zeros_like(step)
            for column in weights.T[::-1]:
                factor *= step
                factor += column[:, None]
        return factor * self.element.cut(theta_deg, freq_ratios)[..., 0, :]

    def element_db(self, theta_deg: Floats) -> Floats:
        """Return the ports' mean power pattern at the design's frequency, with its peak 0 dB."""
        return self._mean_db(theta_deg)

    def pattern_db(self, theta_deg: Floats) -> Floats:
        """Return the pattern that the elements share, at its own scale."""
        assert isinstance(self.element, CutElement)
        return self.element.gain_db(theta_deg)

    def ideal(self) -> "Array":
        """Return the same line without coupling, each element having the mean pattern."""
        return Array.line(self.positions_wl, self._mean_db) if self.is_coupled else self

    def realised_gain_dbi(self, weights: Complexes, theta_deg: Floats) -> float | None:
        """Return the highest |F|² / Σ|w|² at these angles, if the model knows its scale."""
        if not self.has_gain:
            return None
        peak = np.abs(self.field(weights, theta_deg)).max()
        return float(power_db(peak**2 / np.sum(np.abs(weights) ** 2)))

    @cached_property
    def _first_mode(self) -> Sweep:
        assert self.mixing
        return Sweep.of(self.mixing.freq_ratios, np.ascontiguousarray(self.mixing.values[:, 0]))

    @cached_property
    def _mean_db(self) -> Gain:
        if not self.is_coupled:
            return below_peak(self.pattern_db)
        grid = np.linspace(-90, 90, 3601)
        power = np.mean(np.abs(self.fields(grid)) ** 2, axis=0)
        power /= power.max()
        return lambda theta_deg: power_db(np.interp(theta_deg, grid, power))

    # The ports.

    def s_matrix(self, freq_ratio: ArrayLike = 1.0) -> Complexes | None:
        """Return the S-matrix, shape (..., ports, ports), if it is known."""
        return self.scattering.at(freq_ratio) if self.scattering else None

    def active_reflection(self, weights: Complexes, freq_ratio: float = 1.0) -> Complexes | None:
        """Return (Sw)_n / w_n. It is NaN at an idle port, and None without an S-matrix."""
        if (matrix := self.s_matrix(freq_ratio)) is None:
            return None
        undriven = np.full(weights.shape, np.nan, complex)
        return np.divide(weights @ matrix.T, weights, out=undriven, where=np.abs(weights) > 0)

    def reflected_power_frac(self, weights: Complexes) -> float | None:
        """Return Σ|Sw|² / Σ|w|² at the design's frequency, if the S-matrix is known."""
        if (matrix := self.s_matrix()) is None:
            return None
        return float(np.sum(np.abs(weights @ matrix.T) ** 2) / np.sum(np.abs(weights) ** 2))


@lru_cache(maxsize=3)
def _rows_on_grid(array: Array, u: tuple[float, ...], v: tuple[float, ...]) -> Probe:
    """Return a probe that is kept, since each move of a slider samples the same grids."""
    points = mesh(np.array(u), np.array(v))
    return RowProbe(array.port_fields, points, array.elements, np.complex64)


def directivity_dbi(theta_deg: Floats, level_db: Floats) -> float:
    """Return the directivity of a cut from −90° to 90°, taken as the same all round the line.

    That is exact for isotropic elements. An element that also narrows the beam across the
    array has more.
    """
    power, sine = 10 ** ((level_db - level_db.max()) / 10), np.sin(np.radians(theta_deg))
    return float(-power_db(np.diff(sine) @ (power[1:] + power[:-1]) / 4))
