"""Patterns of a line of elements, and their peaks and lobes, for many excitations at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import electrical_angle, steering
from arraydash.arrays.grating import grating_sines
from arraydash.arrays.lobes import highest_sidelobe, maxima, minima, parabola
from arraydash.arrays.model import Array

_POINTS_PER_LOBE = 16
_NOISE = 1e-12
"""A lobe below this share of its pattern's peak power is only rounding error."""


@dataclass(frozen=True, eq=False)
class Line:
    """A linear array on a grid of angles. Identical, evenly spaced elements take a fast path."""

    model: Array
    coarsest_deg: float = 0.5

    @property
    def elements(self) -> int:
        return self.model.elements

    @cached_property
    def spacing_wl(self) -> float:
        """Return the mean spacing of the elements."""
        return float(np.ptp(self.model.positions_wl) / (self.elements - 1))

    @cached_property
    def is_regular(self) -> bool:
        """Return whether the elements are evenly spaced and not coupled."""
        return self.model.spacing_wl is not None and not self.model.is_coupled

    def gain(self, theta_deg: Floats) -> Floats:
        """Return the mean element's linear power gain, whose peak is 1."""
        return 10 ** (self.model.element_db(theta_deg) / 10)

    @cached_property
    def fields(self) -> Complexes:
        return self.model.fields(self.theta_deg)

    @cached_property
    def most_gain(self) -> float:
        """Return the highest gain of any element at any angle, on the scale of `power`."""
        return float(self.gains.max() if self.is_regular else np.abs(self.fields).max() ** 2)

    @cached_property
    def overlaps(self) -> Complexes:
        """Return the mean of e_m e_n* over the sphere, shape (elements, elements).

        Elements that do not couple are taken as isotropic.

        Coupled ones are known only in one plane, and are taken as alike all round the line.
        """
        if not self.model.is_coupled:
            return np.sinc(2 * np.subtract.outer(*[self.model.positions_wl] * 2))
        share = np.cos(np.radians(self.theta_deg))
        return (self.fields * share / share.sum()) @ self.fields.conj().T

    @cached_property
    def theta_deg(self) -> Floats:
        """Return θ from −90° to 90°, fine enough for the narrowest lobe, with every whole
        degree.
        """
        lobe_deg = np.degrees(1 / (self.elements * self.spacing_wl))
        splits = np.ceil(self.coarsest_deg * _POINTS_PER_LOBE / lobe_deg)
        return np.linspace(-90, 90, round(180 / self.coarsest_deg * splits) + 1)

    @cached_property
    def gains(self) -> Floats:
        return self.gain(self.theta_deg)

    @cached_property
    def is_isotropic(self) -> bool:
        return self.is_regular and bool(np.ptp(self.gains) <= _NOISE * self.gains.max())

    @cached_property
    def _basis(self) -> Floats:
        """Return the matrix that gives |AF|² G from the excitations' autocorrelation."""
        waves = steering(self.elements, electrical_angle(self.theta_deg, self.spacing_wl))
        waves[1:] *= 2
        # The tilt settles which of two mirrored peaks counts, so that rounding does not.
        return np.vstack([waves.real, -waves.imag]) * self.gains * (1 + 1e-12 * self.theta_deg)

    def power(self, weights: Complexes, theta_deg: Floats | None = None) -> Floats:
        """Return |AF|² G, shape (..., angles), for weights of shape (..., elements)."""
        theta = self.theta_deg if theta_deg is None else theta_deg
        if theta_deg is None and not self.is_regular:
            return np.abs(weights @ self.fields) ** 2
        return np.abs(self.model.field(weights, theta)) ** 2

    def peaks(self, weights: Complexes, near_deg: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Return the angle in degrees and the power of each row's peak, both of shape (rows,).

        A parabola through three samples refines each peak. Isotropic elements have grating lobes of
        equal height, and then the one nearest to ``near_deg`` is taken.
        """
        if self.is_regular:
            lags = _autocorrelation(weights)
            power = np.hstack([lags.real, lags.imag]) @ self._basis
        else:
            power = self.power(weights) * (1 + 1e-12 * self.theta_deg)
        rows, top, last = np.arange(len(power)), power.argmax(axis=1), power.shape[1] - 1
        # Mirrored at ±90°, as sin θ is.
        before, after = np.abs(top - 1), last - np.abs(last - top - 1)
        shift, height = parabola(power[rows, before], power[rows, top], power[rows, after])
        angle = self.theta_deg[top] + shift * (180 / last)
        return (self._nearest_alias(angle, near_deg) if self.is_isotropic else angle), height

    def sidelobe(self, weights: Complexes) -> tuple[float, float] | None:
        """Return the highest side lobe's angle in degrees, and its power over the peak's.

        The main lobe ends at the array factor's minima, so a measured ripple is no side lobe.
        """
        theta = np.linspace(-90, 90, 4 * self.theta_deg.size - 3)
        power = self.power(weights, theta)
        bare = power / self.gain(theta)
        lobe = highest_sidelobe(power, minima(bare))
        if lobe is None or np.ptp(bare) < 1e3 * _NOISE * bare.max():
            return None
        level = float(power[lobe] / power.max())
        return (float(theta[lobe]), level) if level > _NOISE else None

    def grating_lobe(self, weights: Complexes) -> tuple[float, float] | None:
        """Return the angle and relative power of the second-strongest copy of the beam, or None."""
        if self.model.spacing_wl is None:
            return None
        sine = two_lobes(weights[None]).main_psi / (2 * np.pi * self.spacing_wl)
        sines = np.r_[sine[np.abs(sine) <= 1 + 1e-12], grating_sines(sine, self.spacing_wl)]
        copies = np.degrees(np.arcsin(np.sort(sines).clip(-1, 1)))
        if copies.size < 2:
            return None
        power = self.power(weights, copies)
        second = np.argsort(power)[-2]
        return float(copies[second]), float(power[second] / self.power(weights).max())

    def two_lobes(self, weights: Complexes) -> "Lobes":
        """Return the two highest lobes of the array factor, for each row of weights.

        With uneven positions the array factor has no period, so only visible lobes count.
        """
        if self.model.spacing_wl is not None:
            return two_lobes(weights)
        psi, found = electrical_angle(self.theta_deg, self.spacing_wl), []
        for power in np.abs(weights @ self.model.phases(self.theta_deg)) ** 2:
            lobes = maxima(np.r_[-np.inf, power, -np.inf]) - 1
            main, *others = lobes[np.argsort(-power[lobes])[:2]]
            second = (
                (psi[others[0]], power[main] / power[others[0]]) if others else (np.nan, np.inf)
            )
            found.append((psi[main], *second))
        return Lobes(*np.array(found).T)

    def visible_deg(self, psi: Floats) -> Floats:
        """Return the θ in degrees of each electrical angle ψ, or NaN for an invisible one."""
        sine = psi / (2 * np.pi * self.spacing_wl)
        return np.where(np.abs(sine) <= 1 + 1e-9, np.degrees(np.arcsin(sine.clip(-1, 1))), np.nan)

    def _nearest_alias(self, angle_deg: Floats, near_deg: Floats | float) -> Floats:
        reach = int(2 * self.spacing_wl)
        periods = np.arange(-reach, reach + 1)[:, None]
        aliases = self.visible_deg(
            electrical_angle(angle_deg, self.spacing_wl) + 2 * np.pi * periods
        )
        distance = np.nan_to_num(np.abs(aliases - near_deg), nan=np.inf)
        return aliases[distance.argmin(axis=0), np.arange(angle_deg.size)]


@dataclass(frozen=True)
class Lobes:
    """The two highest maxima of the bare |AF|² over one period of ψ, in [−π, π)."""

    main_psi: Floats
    second_psi: Floats
    """The second lobe's ψ, which is NaN where the period has one lobe."""
    ratio: Floats
    """The main lobe's power over the second's, or infinity (Giovannini et al., eq. 6)."""


def two_lobes(weights: Complexes) -> Lobes:
    """Return the two highest lobes in one period of ψ, for weights (rows, elements)."""
    count = period_samples(weights.shape[1])
    power = np.fft.irfft(_autocorrelation(weights), count)
    ring = np.hstack([power[:, -1:], power, power[:, :1]])
    row, at = np.nonzero((power > ring[:, :-2]) & (power >= ring[:, 2:]))
    shift, height = parabola(ring[row, at], power[row, at], ring[row, at + 2])
    heights, places = np.zeros_like(power), np.zeros_like(power)
    heights[row, at], places[row, at] = height, (at + shift) / count
    rows, main = np.arange(len(power)), heights.argmax(axis=1)
    highest = heights[rows, main]
    heights[rows, main] = 0
    second = heights.argmax(axis=1)
    exists = heights[rows, second] > _NOISE * highest
    ratio = np.divide(highest, heights[rows, second], out=np.full(rows.size, np.inf), where=exists)
    main_psi, second_psi = (
        2 * np.pi * ((places[rows, lobe].round(12) + 0.5) % 1 - 0.5) for lobe in (main, second)
    )
    return Lobes(main_psi, np.where(exists, second_psi, np.nan), ratio)


def period_samples(elements: int) -> int:
    """Return how many samples resolve one period of the array factor, as a power of two."""
    return max(128, 1 << (_POINTS_PER_LOBE * elements - 1).bit_length())


def _autocorrelation(weights: Complexes) -> Complexes:
    """Return r_k = Σ w_{n+k} w_n* for k ≥ 0, so that |AF|² = r_0 + 2 Re Σ r_k e^{jkψ}."""
    elements = weights.shape[1]
    spectrum = np.fft.fft(weights, 2 * elements)
    return np.fft.ihfft(spectrum.real**2 + spectrum.imag**2)[:, :elements]
