"""The measurement of everything that is reported of an emission, from its final phases alone."""

from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import MainLobe, main_lobe, minima
from arraydash.progress import Progress, Step, part

from . import correlation, maps
from .beamforming import InvisibleSpace, far_field, phasors, power, to_spectra
from .depth import Depth, depth
from .manifold import degrees
from .pcfm import Signal
from .scene import Scene

_MOST_CUTS = 4
_PATTERN_BLOCK = 128
_HALF_POWER_DB = 3.01


@dataclass(frozen=True)
class Cut:
    """One beamlet in detail."""

    sine: float
    spectrum_db: Floats
    """The spectrum on the bins, in the FFT's order, relative to an even spread of the energy."""
    window_db: Floats
    """The wanted spectrum, at the scale on which J compares the two."""
    autocorrelation_db: Floats


@dataclass(frozen=True)
class BeamFigures:
    """The beamlets' cost J, and each one's level and range side lobes, shape (beamlets,)."""

    cost_j: float
    sines: Floats
    wanted_db: Floats
    """The wanted levels, shifted together to the mean of the levels reached."""
    level_db: Floats
    psl_db: Floats
    cuts: tuple[Cut, ...]


@dataclass(frozen=True)
class NullFigures:
    """One null's depth, in the phase samples and in the PCFM waveform."""

    samples: Depth
    pcfm: Depth
    ideal: Depth | None
    """The depth of the same PCFM waveform without coupling, if the array is coupled."""


@dataclass(frozen=True)
class Measurement:
    """The figures and maps of an emission.

    They describe the phase samples, except where a name says PCFM.
    """

    beamlets: BeamFigures
    nulls: tuple[NullFigures, ...]
    reactive_frac: float
    pcfm_reactive_frac: float
    sines: Floats
    pattern_db: Floats
    ideal_pattern_db: Floats | None
    lobe: MainLobe
    """The strongest beam, and the highest lobe outside all of the beams."""
    reflected: Floats | None
    """The share of each port's power that returns, in the PCFM waveform."""
    zero_delay_sines: Floats
    zero_delay_db: Floats
    """The ambiguity at zero delay, shape (beams, values of sin β)."""
    samples_map: maps.Map
    pcfm_map: maps.Map
    pcfm_electrical_map: maps.Map
    autocorrelation_map: maps.Map
    cross_correlation_map: maps.Map


def shown_band(scene: Scene) -> tuple[float, float]:
    """Return a range of f/f₀ that is wide enough for the window and every null."""
    geometry = scene.geometry
    window = scene.window
    asked = [*geometry.freqs[window > 1e-3 * window.max()]]
    asked += [freq for region in scene.regions for freq in region.freqs]
    return maps.shown_band(geometry, float(np.abs(np.array(asked) - 1).max()))


def transmitted(scene: Scene, phases: Floats) -> tuple[Floats, Complexes]:
    """Return the frequencies of the maps, and the PCFM waveforms' spectra at them."""
    signal = Signal.continuous(phases, scene.shaping)
    return maps.band_spectra(signal, scene.geometry, shown_band(scene))


def measure(scene: Scene, ideal: Scene | None, phases: Floats, progress: Progress) -> Measurement:
    """Measure the emission of ``phases``, in radians and of shape (elements, samples).

    ``ideal`` is the same scene without coupling, or None if the scene has no coupling.
    """
    geometry, element = scene.geometry, scene.element
    progress(Step(0, "Measuring"))
    spectra = to_spectra(phasors(phases))
    single = spectra.astype(np.complex64)
    invisible = InvisibleSpace(geometry)
    sent = Signal.continuous(phases, scene.shaping).on_grid(geometry.bins, _signed(geometry.bins))
    sines = np.linspace(-1, 1, 1001 if geometry.elements <= 100 else 2001)
    betas = maps.directions(geometry, 401, 1025)
    bare = maps.band_spectra(Signal.bare(phases), geometry, shown_band(scene))
    pcfm = transmitted(scene, phases)
    nulls = _nulls(scene, ideal, phases, part(progress, 0, 0.3))
    pattern_db = _pattern_db(scene, single, sines, part(progress, 0.3, 0.5))
    zero_delay_db = _zero_delay_db(scene, single, betas, part(progress, 0.5, 0.6))
    own, crossed = maps.correlations(single, geometry, element, part(progress, 0.6, 1))
    return Measurement(
        beamlets=_beamlets(scene, spectra),
        nulls=nulls,
        reactive_frac=invisible.fraction(spectra),
        pcfm_reactive_frac=invisible.fraction(sent.astype(complex)),
        sines=sines,
        pattern_db=pattern_db,
        ideal_pattern_db=_pattern_db(ideal, single, sines, part(progress, 1, 1)) if ideal else None,
        lobe=_lobe(scene, sines, pattern_db),
        reflected=geometry.manifold.reflected(sent, geometry.freqs) if geometry.manifold else None,
        zero_delay_sines=betas,
        zero_delay_db=zero_delay_db,
        samples_map=maps.against_angle(*bare, geometry, element),
        pcfm_map=maps.against_angle(*pcfm, geometry, element),
        pcfm_electrical_map=maps.against_electrical_angle(*pcfm, geometry),
        autocorrelation_map=own,
        cross_correlation_map=crossed,
    )


def _signed(bins: int) -> Integers:
    return np.fft.ifftshift(np.arange(bins) - bins // 2)


def _beamlets(scene: Scene, spectra: Complexes) -> BeamFigures:
    geometry, beamlets = scene.geometry, scene.beamlets
    magnitude = np.abs(far_field(spectra, geometry.freqs, beamlets.sines, geometry))
    density = (magnitude * beamlets.element) ** 2
    level_db = power_db(density.mean(axis=0) / geometry.samples)
    psl_db = correlation.peak_sidelobe_db(magnitude**2, geometry)
    cuts = [
        Cut(
            float(beamlets.sines[p]),
            power_db(density[:, p] / geometry.even_power),
            power_db(beamlets.windows[:, p] ** 2 * density.sum() / geometry.even_power),
            correlation.autocorrelation_db(magnitude[:, p] ** 2),
        )
        for p in _notable(scene, psl_db, np.sum(beamlets.shapes**2, axis=0))
    ]
    wanted_db = beamlets.wanted_db + np.mean(level_db - beamlets.wanted_db)
    cost_j = max(beamlets.cost(magnitude + 1e-150), 0.0)
    return BeamFigures(cost_j, beamlets.sines, wanted_db, level_db, psl_db, tuple(cuts))


def _notable(scene: Scene, psl_db: Floats, kept: Floats) -> list[int]:
    """Return the beamlets to draw: the worst in side lobes, the most notched, and each middle."""
    counts = scene.beam_counts
    middles = np.cumsum(counts) - (counts + 1) // 2
    most_cut = [kept.argmin()] if kept.min() < kept.max() else []
    return sorted(list(dict.fromkeys([psl_db.argmax(), *most_cut, *middles]))[:_MOST_CUTS])


def _nulls(
    scene: Scene, ideal: Scene | None, phases: Floats, progress: Progress
) -> tuple[NullFigures, ...]:
    bare, sent = Signal.bare(phases), Signal.continuous(phases, scene.shaping)
    found: list[NullFigures] = []
    for region in scene.regions:
        progress(Step(len(found) / len(scene.regions), "Measuring the nulls"))
        uncoupled = depth(sent, region, ideal) if ideal else None
        found.append(NullFigures(depth(bare, region, scene), depth(sent, region, scene), uncoupled))
    return tuple(found)


def _lobe(scene: Scene, sines: Floats, level_db: Floats) -> MainLobe:
    """Return the strongest beam, and the highest lobe outside all of the wanted beams.

    Each beam ends at the first dips below half power.
    """
    lobe, dips = main_lobe(degrees(sines), level_db), minima(level_db)
    places = np.searchsorted(sines, scene.beamlets.sines).clip(max=sines.size - 1)
    outside = level_db.copy()
    for own in [
        *np.split(places, np.cumsum(scene.beam_counts)[:-1]),
        np.array([level_db.argmax()]),
    ]:
        ends = dips[level_db[dips] < level_db[own].max() - _HALF_POWER_DB]
        left, right = (
            ends[ends < own[0]].max(initial=0),
            ends[ends > own[-1]].min(initial=sines.size),
        )
        outside[left : right + 1] = -np.inf
    highest = float(outside.max()) - lobe.peak_db
    at_deg = float(degrees(sines)[outside.argmax()]) if np.isfinite(highest) else None
    return replace(lobe, sidelobe_db=highest, sidelobe_deg=at_deg)


def _pattern_db(scene: Scene, spectra: Complexes, sines: Floats, progress: Progress) -> Floats:
    """Return the aggregate beampattern of eq. 46, on which one focused beam is 0 dB."""
    geometry, levels = scene.geometry, np.empty(sines.size)
    for start in range(0, sines.size, _PATTERN_BLOCK):
        progress(Step(start / sines.size, "Measuring the pattern"))
        block = slice(start, start + _PATTERN_BLOCK)
        field = far_field(spectra, geometry.freqs, sines[block], geometry)
        levels[block] = power(field).mean(axis=0, dtype=float)
    return power_db(levels * scene.element(sines) ** 2 / geometry.samples)


def _zero_delay_db(scene: Scene, spectra: Complexes, betas: Floats, progress: Progress) -> Floats:
    geometry = scene.geometry
    centres = scene.beam_sines
    field = far_field(spectra, geometry.freqs, betas, geometry)
    sent = far_field(spectra, geometry.freqs, centres, geometry).T
    cuts = np.empty((centres.size, betas.size))
    for index, sine in enumerate(centres):
        progress(Step(index / centres.size, "Correlating"))
        cuts[index] = correlation.zero_delay_db(sent[index], sine, field, betas, geometry)
    return cuts
