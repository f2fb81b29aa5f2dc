"""The nulls when each channel has an error of gain and phase, alike at all frequencies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Progress, Step, part

from .beamforming import power, steering
from .depth import mesh
from .geometry import within
from .manifold import blocks
from .pcfm import Signal
from .scene import Scene

_EVEN_SHARES = (1.0, float(np.degrees(np.log(10) / 20)))
"""An amplitude error in dB and a phase error in degrees that fill a null equally."""
_SMALL = 1e-3
_PERCENTILE = 95
_LINEAR_DB, _LINEAR_DEG = 0.4, 3.0
"""Up to these errors the first order is good to a few per cent."""
_LARGEST = np.array([6.0, 180.0])


@dataclass(frozen=True)
class Errors:
    """Random errors of gain and phase, which are Gaussian and independent between channels."""

    amplitude_sigma_db: float
    phase_sigma_deg: float
    trials: int
    seed: int

    def gains(self, elements: int, amplitude_db: float, phase_deg: float) -> Complexes:
        """Return each channel's complex gain, shape (trials, elements).

        All sizes use the same draws.
        """
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(1,)))
        shape = (self.trials, elements)
        return random_gains(rng, shape, amplitude_sigma_db=amplitude_db, phase_sigma_deg=phase_deg)


def depths_db(scene: Scene, signal: Signal, errors: Errors, progress: Progress) -> Floats:
    """Return the highest level in any null for each trial, in dB, shape (trials,)."""
    sigmas = errors.amplitude_sigma_db, errors.phase_sigma_deg
    gains = errors.gains(scene.geometry.elements, *sigmas).astype(np.complex64)
    peaks = np.zeros(errors.trials)
    for terms in _terms(scene, signal, errors.trials, progress):
        peaks = np.maximum(peaks, power(gains @ terms).max(axis=1))
    return power_db(peaks)


def calibration(
    scene: Scene, signal: Signal, errors: Errors, depth_db: float, progress: Progress
) -> tuple[float, float]:
    """Return the rms errors, in dB and degrees, with which 95 % of the trials keep this depth.

    They are in the proportion of the stated ones. To first order, errors x times as large give
    the field g + x·d, so each point of each trial has its own largest x: a quadratic's root.
    Errors too large for that are then lowered until the trials bear them out.
    """
    stated = np.array([errors.amplitude_sigma_db, errors.phase_sigma_deg])
    sigmas = stated if stated.any() else np.array(_EVEN_SHARES)
    sigmas = sigmas / sigmas.max()
    slopes = np.log(errors.gains(scene.geometry.elements, *(_SMALL * sigmas))) / _SMALL
    slopes = slopes.astype(np.complex64)
    inverse = np.full(errors.trials, 1e-9)
    for terms in _terms(scene, signal, errors.trials, progress):
        field, change = terms.sum(axis=0), slopes @ terms
        room = np.maximum(10 ** (depth_db / 10) - power(field), 1e-20)
        along = (change * field.conj()).real
        roots = (along + np.sqrt(along**2 + room * power(change))) / room
        inverse = np.maximum(inverse, roots.max(axis=1))
    sigmas /= max(np.percentile(inverse, _PERCENTILE), (sigmas / _LARGEST).max())
    while sigmas[0] > _LINEAR_DB or sigmas[1] > _LINEAR_DEG:
        tried = replace(errors, amplitude_sigma_db=sigmas[0], phase_sigma_deg=sigmas[1])
        found_db = depths_db(scene, signal, tried, part(progress, 1, 1))
        if np.percentile(found_db, _PERCENTILE) <= depth_db:
            break
        sigmas *= 0.9
    return float(sigmas[0]), float(sigmas[1])


def _terms(scene: Scene, signal: Signal, trials: int, progress: Progress) -> Iterator[Complexes]:
    """Yield each element's part of the field at the nulls' points, on the scale of null depths."""
    geometry = scene.geometry
    for index, region in enumerate(scene.regions):
        freqs, spectra, sines = mesh(signal, region, scene)
        inside = within(freqs, region.freqs)
        freqs, spectra = freqs[inside], spectra[inside]
        scale = scene.element(sines) / (geometry.elements * np.sqrt(geometry.even_power))
        for block in blocks(freqs.size, sines.size * max(trials, geometry.elements)):
            done = (index + block.start / freqs.size) / len(scene.regions)
            progress(Step(done, "Drawing channel errors"))
            terms = steering(freqs[block], sines, geometry) * spectra[block, :, None] * scale
            yield np.hstack(list(terms.astype(np.complex64)))
