"""The cost that the refined method minimises, and its gradient in the unwrapped phases.

    J + 2·FRP + 5·var_p ln(level / wanted) − 0.15·ln Σ|g|² + 0.4·‖ |r/r(0)|² ‖₄
      + (ν·Σ max(|α| − 3, 0)² + μ·xᴴ(I − P)x) / MN

A step α that passed π would be wrapped, and give another waveform than the one designed.
The gradient with respect to a complex z is written as ∂/∂Re z + j ∂/∂Im z.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import fft, sparse

from arraydash.arrays import Complexes, Floats
from arraydash.progress import Progress, silent

from . import pcfm
from .beamforming import Beamformer, InvisibleSpace, from_spectra, phasors, power, to_spectra
from .beamlets import Beamlets
from .geometry import Element, Geometry, Region, gauss_legendre, isotropic
from .nulling import TRUNCATION, NullProjector

REACTIVE_WEIGHT = 2.0
LEVEL_WEIGHT = 5.0
GAIN_WEIGHT = 0.15
"""J ignores scale: without this term the beams sink by up to 2 dB."""
SIDELOBE_WEIGHT = 0.4
LOADING = 1e-4
_TINY = 1e-12

NullEnergy = Callable[[Floats], tuple[float, Floats]]
"""A function of phases (elements, samples) that gives the nulls' energy and its gradient."""


class PcfmNulls:
    """The energy in the nulls, xᴴ(I − P)x / MN, with its gradient.

    Here x is the PCFM waveform at a few Gauss–Legendre nodes per chip.
    """

    def __init__(
        self,
        geometry: Geometry,
        regions: Sequence[Region],
        shaping: pcfm.Shaping,
        *,
        element: Element = isotropic,
        truncation: float = TRUNCATION,
        dtype: Any = np.float32,
        progress: Progress = silent,
    ) -> None:
        nodes, weights = gauss_legendre(_nodes_a_chip(geometry, regions, shaping))
        chips = geometry.samples - 1
        # Node by node, not in order of time: reversed, the list is still its own mirror image.
        self._projector = NullProjector(
            geometry,
            regions,
            LOADING,
            times=np.add.outer(nodes, np.arange(chips)).ravel(),
            weights=np.repeat(weights, chips),
            element=element,
            truncation=truncation,
            dtype=np.result_type(dtype, np.complex64),
            progress=progress,
        )
        self._turned = pcfm.turned(nodes, shaping).astype(dtype)
        self._roots = np.sqrt(weights).astype(dtype)[:, None]

    def __call__(self, phases: Floats) -> tuple[float, Floats]:
        signal = phasors(phases[:, None, :-1] + np.diff(phases)[:, None] * self._turned[:, None])
        signal *= self._roots
        rejected = self._projector.rejected(signal.reshape(len(phases), -1))
        product = signal.conj() * rejected.reshape(signal.shape)
        slopes = product.imag * (2 / phases.size)
        gradient = np.zeros_like(phases)
        gradient[:, :-1] = (1 - self._turned) @ slopes
        gradient[:, 1:] += self._turned @ slopes
        return float(product.real.sum(dtype=float)) / phases.size, gradient


class RecordedNulls:
    """The energy in the nulls of the waveform as a generator samples it, aliases included."""

    def __init__(
        self,
        geometry: Geometry,
        regions: Sequence[Region],
        shaping: pcfm.Shaping,
        per_chip: float,
        *,
        element: Element = isotropic,
        truncation: float = TRUNCATION,
        dtype: Any = np.float32,
    ) -> None:
        times = pcfm.sample_times(geometry.samples, per_chip)
        self._projector = NullProjector(
            geometry,
            regions,
            LOADING,
            times=times,
            weights=1 / per_chip,
            element=element,
            truncation=truncation,
            dtype=np.result_type(dtype, np.complex64),
        )
        # Each sample's phase lies between those at its chip's two ends.
        chips = np.minimum(times.astype(int), geometry.samples - 2)
        turned = pcfm.turned(times - chips, shaping)
        places = np.tile(np.arange(times.size), 2), np.r_[chips, chips + 1]
        shares = np.r_[1 - turned, turned].astype(dtype)
        self._between = sparse.csr_array((shares, places), (times.size, geometry.samples))
        self._root = per_chip**-0.5

    def __call__(self, phases: Floats) -> tuple[float, Floats]:
        signal = phasors(np.ascontiguousarray((self._between @ phases.T).T)) * self._root
        product = signal.conj() * self._projector.rejected(signal)
        gradient = (self._between.T @ product.imag.T).T * (2 / phases.size)
        return float(product.real.sum(dtype=float)) / phases.size, gradient


def together(*energies: NullEnergy) -> NullEnergy:
    """Return the function that adds several null energies, and their gradients."""

    def total(phases: Floats) -> tuple[float, Floats]:
        values, gradients = zip(*(energy(phases) for energy in energies), strict=True)
        return sum(values), np.sum(gradients, axis=0)

    return total


def _nodes_a_chip(geometry: Geometry, regions: Sequence[Region], shaping: pcfm.Shaping) -> int:
    """Return enough quadrature nodes per chip to follow the phase.

    The phase turns faster far from the carrier, and with raised-cosine shaping.
    """
    farthest = np.abs(geometry.omega([region.freqs for region in regions])).max()
    return (3 if shaping == "rectangular" else 6) + int(farthest // 1.6)


class Objective:
    """The refined method's cost and its gradient, as a function of the phases.

    `cost_j` and `null_energy` hold the values of the last call.
    """

    def __init__(
        self,
        geometry: Geometry,
        former: Beamformer,
        beamlets: Beamlets,
        nulls: NullEnergy | None,
        dtype: Any = np.float32,
    ) -> None:
        self.null_weight = 0.0
        self.step_weight = 0.0
        self.largest_step = 3.0
        self.null_energy = 0.0
        self._former, self._beamlets, self._nulls = former, beamlets, nulls
        self._invisible = InvisibleSpace(geometry, dtype)
        self._windows = beamlets.array_windows.astype(dtype)
        self._magnitude = self._windows
        self._delays = slice(geometry.first_sidelobe, geometry.samples)

    @property
    def cost_j(self) -> float:
        return self._beamlets.cost(self._magnitude)

    def __call__(self, phases: Floats) -> tuple[float, Floats]:
        waveforms = phasors(phases)
        spectra = to_spectra(waveforms)
        value, by_field = self._beams(self._former.forward(spectra))
        reactive = self._invisible.part(spectra)
        weight = REACTIVE_WEIGHT / (len(spectra) * phases.size)  # Σ|S|² is fixed, by Parseval
        value += weight * float(np.vdot(spectra, reactive).real)
        by_waveform = from_spectra(self._former.adjoint(by_field) + 2 * weight * reactive)
        gradient = (waveforms.conj() * by_waveform).imag.copy()

        steps = np.diff(phases)
        excess = steps - np.clip(steps, -self.largest_step, self.largest_step)
        weight = self.step_weight / phases.size
        value += weight * float(np.vdot(excess, excess))
        gradient[:, 1:] += 2 * weight * excess
        gradient[:, :-1] -= 2 * weight * excess
        if self._nulls:
            self.null_energy, by_phase = self._nulls(phases)
            value += self.null_weight * self.null_energy
            gradient += self.null_weight * by_phase
        return value, gradient

    def _beams(self, field: Complexes) -> tuple[float, Complexes]:
        """Return the terms that depend on the beamlets' spectra, and their gradient in those."""
        self._magnitude = magnitude = np.abs(field) + _TINY
        density = magnitude**2
        powers = density.sum(axis=0, dtype=float)
        total = float(powers.sum())
        match = float((magnitude * self._windows).sum(dtype=float)) / total**0.5
        errors = np.log(powers / self._beamlets.array_powers)
        errors -= errors.mean()
        sidelobes, by_density = self._sidelobes(density, powers.astype(density.dtype))
        value = 2 - 2 * match + LEVEL_WEIGHT * np.mean(errors**2) - GAIN_WEIGHT * np.log(total)
        by_power = (match - GAIN_WEIGHT) / total + 2 * LEVEL_WEIGHT * errors / errors.size / powers
        by_density += by_power.astype(density.dtype)
        by_density -= self._windows / (magnitude * total**0.5)
        return float(value) + sidelobes, field * (2 * by_density)

    def _sidelobes(self, density: Floats, powers: Floats) -> tuple[float, Floats]:
        """Return the weighted 4-norm over delays of both signs, and its gradient in |g|²."""
        correlation = fft.rfft(density / powers, axis=0)
        lobes = power(correlation[self._delays]) + _TINY
        cubes = lobes * lobes * lobes
        fourths = np.einsum("tp,tp->p", cubes, lobes)
        norm = (2 * float(fourths.sum(dtype=float)) + 1e-30) ** 0.25
        weighted = np.zeros_like(correlation)
        weighted[self._delays] = correlation[self._delays] * cubes
        slope = fft.irfft(weighted, axis=0, norm="forward") - 2 * fourths
        slope *= 2 * SIDELOBE_WEIGHT / norm**3 / powers
        return SIDELOBE_WEIGHT * norm, slope
