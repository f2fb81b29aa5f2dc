"""Every figure of a sequence's radiation, measured on the sequence itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.factor import power_db

from .sidebands import Array, Power, Sideband, harmonic_powers, highest_sideband, power
from .switching import Timing

_COMPARED_DEPTH_DB = 20


@dataclass(frozen=True, eq=False)
class Beams:
    """The patterns of some harmonics, carrier first, in dB from the carrier's peak."""

    harmonics: tuple[int, ...]
    theta_deg: Floats
    power_db: Floats
    """The shape is (harmonics, angles)."""
    level_db: Floats
    peak_deg: Floats
    """Each harmonic's peak direction. This and what follows are NaN if it has no beam."""
    af_main_deg: Floats
    af_second_deg: Floats
    lobe_ratio: Floats


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The powers and patterns of consecutive harmonics, on a grid that suits a map."""

    harmonics: Integers
    power_frac: Floats
    level_db: Floats
    theta_deg: Floats
    power_db: Floats


@dataclass(frozen=True)
class Lobe:
    """One lobe of one harmonic."""

    harmonic: int
    theta_deg: float
    level_db: float
    """The lobe's level, relative to its own harmonic's peak."""


@dataclass(frozen=True)
class Summary:
    """The carrier's highest side lobe, the highest sideband and the radiated powers."""

    carrier_lobe: Lobe | None
    sideband: Sideband
    power: Power

    @property
    def carrier_sidelobe_db(self) -> float | None:
        return self.carrier_lobe.level_db if self.carrier_lobe else None


@dataclass(frozen=True)
class Agreement:
    """How well measured and computed patterns agree."""

    reference_db: float
    """The file's level that is 0 dB here."""
    rms_db: float | None


def has_beam(weights: Complexes) -> Bools:
    """Return whether each row of ``weights``, shape (harmonics, elements), forms a beam.

    A harmonic that fewer than two elements radiate has no direction of its own.
    """
    sizes = np.abs(weights)
    return np.count_nonzero(sizes > 1e-6 * sizes.max(axis=1, keepdims=True), axis=1) > 1


def sidelobe(array: Array, timing: Timing, harmonic: int) -> Lobe | None:
    """Return the highest side lobe of this harmonic, or None if it has none."""
    weights = array.weights(timing, [harmonic])
    found = array.line.sidelobe(weights[0]) if has_beam(weights)[0] else None
    return Lobe(harmonic, found[0], float(power_db(found[1]))) if found else None


def grating_lobe(array: Array, timing: Timing, harmonics: Sequence[int]) -> Lobe | None:
    """Return the strongest visible grating lobe of any of these harmonics, or None."""
    weights = array.weights(timing, harmonics)
    lobes = [
        Lobe(harmonic, found[0], float(power_db(found[1])))
        for harmonic, row, exists in zip(harmonics, weights, has_beam(weights), strict=True)
        if exists and (found := array.line.grating_lobe(row))
    ]
    return max(lobes, key=lambda lobe: lobe.level_db, default=None)


def summarise(array: Array, timing: Timing) -> Summary:
    """Return the figures of a sequence that do not depend on which harmonics are listed."""
    return Summary(
        sidelobe(array, timing, 0), highest_sideband(array, timing), power(array, timing)
    )


def beams(
    array: Array, timing: Timing, harmonics: Sequence[int], near_deg: Floats | float = 0.0
) -> Beams:
    """Return the patterns, peaks and lobe ratios of these harmonics.

    Of several equal peaks, each harmonic takes the one nearest to its ``near_deg``.
    """
    line, weights = array.line, array.weights(timing, harmonics)
    carrier = array.carrier_peak(timing)
    peak_deg, height = line.peaks(weights, near_deg)
    lobes, blank = line.two_lobes(weights), np.where(has_beam(weights), 0, np.nan)
    return Beams(
        tuple(harmonics),
        line.theta_deg,
        power_db(line.power(weights) / carrier),
        power_db(height / carrier),
        peak_deg.round(6) + blank,
        line.visible_deg(lobes.main_psi) + blank,
        line.visible_deg(lobes.second_psi) + blank,
        lobes.ratio + blank,
    )


def spectrum(array: Array, timing: Timing, reach: int, total_power: float) -> Spectrum:
    """Return harmonics −``reach`` to ``reach``, with their shares of ``total_power``."""
    harmonics = np.arange(-reach, reach + 1)
    weights, carrier = array.weights(timing, harmonics), array.carrier_peak(timing)
    theta = array.line.theta_deg
    theta = np.linspace(-90, 90, min(theta.size // 2 + 1, 1441))
    return Spectrum(
        harmonics,
        harmonic_powers(array, weights) / total_power,
        power_db(array.line.peaks(weights)[1] / carrier),
        theta,
        power_db(array.line.power(weights, theta) / carrier),
    )


def agreement(computed: Beams, measured: Mapping[int, tuple[Floats, Floats]]) -> Agreement:
    """Compare measured with computed patterns, where the latter are within 20 dB of their peak.

    ``measured`` holds each harmonic's angles in degrees and levels in dB. Its carrier's peak is
    taken as 0 dB. Without a carrier, its highest level is aligned with the model's.
    """
    levels, models, is_strong = [], [], []
    for harmonic, (theta, level) in measured.items():
        row = computed.harmonics.index(harmonic)
        model = np.interp(theta, computed.theta_deg, computed.power_db[row])
        levels.append(level)
        models.append(model)
        is_strong.append(model > max(computed.level_db[row] - _COMPARED_DEPTH_DB, -200))
    level, model, strong = map(np.concatenate, (levels, models, is_strong))
    reference = measured[0][1].max() if 0 in measured else level.max() - model.max()
    misses = (level - reference - model)[strong]
    return Agreement(float(reference), float(np.sqrt(np.mean(misses**2))) if misses.size else None)
