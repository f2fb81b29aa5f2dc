"""The conversion of a design's keys into the objects that the physics takes."""

from dataclasses import dataclass, replace

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Floats
from arraydash.arrays.grating import grating_sines
from arraydash.arrays.model import Array
from arraydash.patterns.element import element_gain

from ..physics.beamlets import Beamlets, gaussian_window, notched
from ..physics.geometry import Element, Geometry, Region, isotropic
from ..physics.manifold import Manifold, degrees
from ..physics.scene import Scene
from ..physics.tolerance import Errors
from .fields import SIGMF_RATE_GHZ, Fields
from .rows import Beam


@dataclass(frozen=True)
class Scale:
    """The physical sizes that follow from the centre frequency."""

    spacing_mm: float
    chip_us: float
    iq_per_chip: int


def built(design: Fields) -> as_built.Built:
    """Return the array as built, with its notes."""
    return as_built.build(design, element_gain(design.element_pattern_file))


def scene_of(design: Fields) -> Scene:
    """Return the beams and nulls on the array as built."""
    if not design.is_coupled:
        return ideal_scene_of(design)
    return _scene(design, Manifold(built(design).array), isotropic)


def ideal_scene_of(design: Fields) -> Scene:
    """Return the scene without coupling, in which each element has the mean pattern."""
    array = built(design).array
    manifold = None if array.spacing_wl else Manifold(Array.line(array.positions_wl))
    if not array.is_coupled:
        return _scene(design, manifold, element_of(design))
    return _scene(design, manifold, lambda sines: 10 ** (array.element_db(degrees(sines)) / 20))


def _scene(design: Fields, manifold: Manifold | None, element: Element) -> Scene:
    measured, beamlets = design.element_pattern_file, beamlets_of(design)
    return Scene(
        geometry=replace(geometry_of(design), manifold=manifold),
        element=element,
        corners=np.sin(np.radians(np.clip(measured.theta_deg if measured else (), -90, 90))),
        window=window_of(design),
        beamlets=replace(beamlets, element=element(beamlets.sines)),
        beam_sines=np.array([beam.sin_theta for beam in design.beams]),
        beam_counts=np.array([beam.beamlets for beam in beams_of(design)]),
        regions=regions_of(design),
        shaping=design.shaping,
    )


def geometry_of(design: Fields) -> Geometry:
    """Return the array and its sampling. Only a scene's geometry has a manifold."""
    half_wave = design.half_wave_freq_ratio or 1 + design.fractional_bandwidth / 2
    if design.embedded_patterns_file or design.positions_wl:
        is_stated = not design.embedded_patterns_file
        positions = design.positions_wl if is_stated else built(design).array.positions_wl
        half_wave = (design.elements - 1) / (2 * max(float(np.ptp(positions)), 1e-3))
    elif design.spacing_wl:
        half_wave = 0.5 / design.spacing_wl
    return Geometry(
        design.elements,
        round(design.oversampling * design.time_bandwidth),
        design.fractional_bandwidth,
        design.oversampling,
        half_wave,
    )


def errors_of(design: Fields) -> Errors:
    """Return the sizes of the channel errors, with the trials that are to be run."""
    return Errors(design.amplitude_sigma_db, design.phase_sigma_deg, design.trials, design.seed)


def beams_of(design: Fields) -> list[Beam]:
    """Return the beams, with enough beamlets in each one that states only a span in degrees."""
    return [
        beam.filled(design.elements) if beam.width_deg and beam.beamlets == 1 else beam
        for beam in design.beams
    ]


def in_ghz(design: Fields, freqs: tuple[float, float]) -> str:
    """Return a range of f/f₀ as words in GHz, for a message."""
    return "{:.5g} to {:.5g} GHz".format(*(design.frequency_ghz * freq for freq in freqs))


def in_degrees(sine: float) -> str:
    """Return a sin θ as an angle in degrees, for a message."""
    return f"{round(float(degrees(np.array(sine))), 1) + 0:g}°"


def scale_of(design: Fields) -> Scale:
    """Return the spacing in mm, the chip's length in µs, and the I/Q samples per chip."""
    geometry = geometry_of(design)
    rate_ghz = geometry.sample_rate * design.frequency_ghz
    return Scale(
        LIGHT_MM_GHZ / (2 * geometry.half_wave * design.frequency_ghz),
        1e-3 / rate_ghz,
        min(design.iq_oversampling, int(SIGMF_RATE_GHZ // rate_ghz)),
    )


def generator_per_chip(design: Fields) -> float | None:
    """Return the generator's samples per chip, which need not be whole, or None."""
    return 1e3 * design.iq_rate_ghz * scale_of(design).chip_us if design.iq_rate_ghz else None


def regions_of(design: Fields) -> list[Region]:
    """Return each null's rectangle of frequency and sin θ."""
    return [null.region for null in design.nulls]


def element_of(design: Fields) -> Element:
    """Return the element's amplitude as a function of sin θ."""
    if design.element_pattern_file is None:
        return isotropic
    gain_db = element_gain(design.element_pattern_file)
    return lambda sines: 10 ** (gain_db(degrees(sines)) / 20)


def window_of(design: Fields) -> Floats:
    """Return the wanted magnitude on each bin before any null, with a peak of 1."""
    geometry = geometry_of(design)
    if design.window_file:
        return design.window_file.magnitude(geometry.freqs, design.frequency_ghz)
    return gaussian_window(geometry)


def beamlets_of(design: Fields) -> Beamlets:
    """Return every beamlet, with the nulls cut out of its window."""
    sines, wanted_db = np.hstack([beam.points() for beam in beams_of(design)])
    shapes = notched(window_of(design), geometry_of(design).freqs, sines, regions_of(design))
    return Beamlets(sines, wanted_db, shapes, element_of(design)(sines))


def kept_by_nulls(design: Fields, beamlets: Beamlets) -> Floats:
    """Return the share of each beamlet's wanted power that lies outside the nulls."""
    return np.sum(beamlets.shapes**2, axis=0) / np.sum(window_of(design) ** 2)


def grating_lobe(design: Fields, freq_ratio: float = 1.0) -> tuple[float, float] | None:
    """Return the strongest grating lobe's angle, and its level relative to its beamlet.

    A grating lobe that falls on another beamlet is wanted there, and does not count.
    """
    array, sines = built(design).array, beamlets_of(design).sines
    if array.spacing_wl is None:
        return None
    spacing_wl = array.spacing_wl * freq_ratio
    stray = [
        (copy, sine)
        for sine in sines
        for copy in grating_sines(sine, spacing_wl)
        if abs(copy) < 1 and np.abs(copy - sines).min() * array.elements * spacing_wl > 0.5
    ]
    if not stray:
        return None
    angles, aims = np.degrees(np.arcsin(stray)).T
    levels_db = array.element_db(angles) - array.element_db(aims)
    return float(angles[levels_db.argmax()]), float(levels_db.max())
