"""A design in the terms of the physics."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Floats
from arraydash.patterns.element import element_gain

from ..physics.beamlets import Beamlets, gaussian_window, notched
from ..physics.geometry import Element, Geometry, Region, isotropic
from ..physics.scene import Scene
from .fields import Fields

_SIGMF_RATE_GHZ = 1000
"""The highest sample rate that the format's schema admits."""


@dataclass(frozen=True)
class Scale:
    """The sizes that the centre frequency gives."""

    spacing_mm: float
    chip_us: float
    iq_per_chip: int


def scene_of(design: Fields) -> Scene:
    measured = design.element_pattern_file
    return Scene(
        geometry=geometry_of(design),
        element=element_of(design),
        corners=np.sin(np.radians(np.clip(measured.theta_deg if measured else (), -90, 90))),
        window=window_of(design),
        beamlets=beamlets_of(design),
        beam_sines=np.array([beam.sin_theta for beam in design.beams]),
        beam_counts=np.array([beam.beamlets for beam in design.beams]),
        regions=regions_of(design),
        shaping=design.shaping,
        iq_per_chip=scale_of(design).iq_per_chip,
    )


def geometry_of(design: Fields) -> Geometry:
    return Geometry(
        design.elements,
        round(design.oversampling * design.time_bandwidth),
        design.fractional_bandwidth,
        design.oversampling,
        design.half_wave_freq_ratio or 1 + design.fractional_bandwidth / 2,
    )


def scale_of(design: Fields) -> Scale:
    geometry = geometry_of(design)
    rate_ghz = geometry.sample_rate * design.frequency_ghz
    return Scale(
        LIGHT_MM_GHZ / (2 * geometry.half_wave * design.frequency_ghz),
        1e-3 / rate_ghz,
        min(design.iq_oversampling, int(_SIGMF_RATE_GHZ // rate_ghz)),
    )


def regions_of(design: Fields) -> list[Region]:
    return [null.region for null in design.nulls]


def element_of(design: Fields) -> Element:
    if design.element_pattern_file is None:
        return isotropic
    gain_db = element_gain(design.element_pattern_file)
    return lambda sines: 10 ** (gain_db(np.degrees(np.arcsin(sines))) / 20)


def window_of(design: Fields) -> Floats:
    """The magnitude on each bin before any null; its peak is 1."""
    geometry = geometry_of(design)
    if design.window_file:
        return design.window_file.magnitude(geometry.freqs, design.frequency_ghz)
    return gaussian_window(geometry)


def beamlets_of(design: Fields) -> Beamlets:
    sines, wanted_db = np.hstack([beam.points() for beam in design.beams])
    shapes = notched(window_of(design), geometry_of(design).freqs, sines, regions_of(design))
    return Beamlets(sines, wanted_db, shapes, element_of(design)(sines))


def kept_by_nulls(design: Fields, beamlets: Beamlets) -> Floats:
    """The part of each beamlet's window, by power, that lies outside the nulls."""
    return np.sum(beamlets.shapes**2, axis=0) / np.sum(window_of(design) ** 2)
