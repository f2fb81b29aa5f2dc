"""Faults between a design's keys, and sizes past the limits: refused before any large array."""

import math

from arraydash.arrays.factor import field_db
from arraydash.errors import InputError

from ..physics.geometry import ROUNDING, Geometry
from ..physics.nulling import core_rows
from .fields import Fields
from .rows import MAX_BEAMLETS
from .specify import beamlets_of, geometry_of, kept_by_nulls, regions_of, window_of
from .uploads import MAX_SAMPLES

MAX_STEERING = 100_000_000
"""Bins × beamlets × elements, of 4 bytes each."""
MAX_CORE_ROWS = 6000
_LEAST_WINDOW = 1e-3
_LEAST_KEPT = 1e-6
_WEAKEST_ELEMENT_DB = -80


def check(design: Fields) -> None:
    geometry = geometry_of(design)
    _sampling(design, geometry)
    _beams(design, geometry)
    _nulls(design, geometry)
    _windows(design, geometry)
    start = design.start_file if design.method == "paper" else None
    if start and (start.elements, start.samples) != (geometry.elements, geometry.samples):
        raise InputError(
            f"start_file has {start.elements} elements of {start.samples} samples, but the design "
            f"has {geometry.elements} of {geometry.samples} (oversampling × time_bandwidth). "
            "Match them, or remove the file.",
            "start_file",
        )


def _sampling(design: Fields, geometry: Geometry) -> None:
    if geometry.sample_rate > 2 + ROUNDING:
        raise InputError(
            f"oversampling = {design.oversampling:g} times fractional_bandwidth = "
            f"{geometry.bandwidth:g} is over 2, so the sampled band would reach negative "
            "frequencies. Lower either.",
            "oversampling",
        )
    if geometry.samples > MAX_SAMPLES:
        raise InputError(
            f"time_bandwidth = {design.time_bandwidth:g} times oversampling = "
            f"{design.oversampling:g} is {geometry.samples} samples, and the limit is "
            f"{MAX_SAMPLES}. Lower either.",
            "time_bandwidth",
        )
    transit = math.ceil(geometry.transit_samples - ROUNDING)
    if transit > geometry.samples:  # eq. 17, with Q = 2N
        raise InputError(
            f"time_bandwidth = {design.time_bandwidth:g} gives a pulse of {geometry.samples} "
            f"samples, but a wave takes {transit} to cross the array, so the emission would "
            "alias. Raise it, or use fewer elements.",
            "time_bandwidth",
        )


def _beams(design: Fields, geometry: Geometry) -> None:
    count = sum(beam.beamlets for beam in design.beams)
    if not count:
        raise InputError("beams needs one row or more.", "beams")
    most = min(MAX_BEAMLETS, MAX_STEERING // (geometry.bins * geometry.elements))
    if count > most:
        raise InputError(
            f"beams has {count} beamlets in all, and the limit for {geometry.elements} elements "
            f"of {geometry.samples} samples is {most}. Use fewer.",
            "beams",
        )


def _nulls(design: Fields, geometry: Geometry) -> None:
    regions, (bottom, top) = regions_of(design), geometry.band
    for row, region in enumerate(regions, 1):
        low, high = region.freqs
        if high <= bottom or low >= top or max(high - 1, 1 - low) > geometry.sample_rate:
            raise InputError(
                f"nulls, row {row}: freq_ratio {low:g} to {high:g} leaves the sampled band, "
                f"{bottom:.4g} to {top:.4g} of the centre frequency. Move it, or raise "
                "oversampling.",
                "nulls",
            )
    rows = core_rows(geometry, regions)
    if rows > MAX_CORE_ROWS:
        raise InputError(
            f"nulls: these regions take about {rows} constraints, and the limit is "
            f"{MAX_CORE_ROWS}. Make them smaller or fewer, or lower time_bandwidth or elements.",
            "nulls",
        )


def _windows(design: Fields, geometry: Geometry) -> None:
    if window_of(design).max() < _LEAST_WINDOW:
        bottom, top = geometry.band
        raise InputError(
            f"window_file has next to no power on the bins of the sampled band, {bottom:.4g} to "
            f"{top:.4g} of {design.frequency_ghz:g} GHz. Check its frequencies and frequency_ghz.",
            "window_file",
        )
    beamlets = beamlets_of(design)
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < _LEAST_KEPT:
        raise InputError(
            f"nulls cover the whole spectrum of the beamlet at sin θ = "
            f"{beamlets.sines[kept.argmin()]:.4g}. Narrow the null, or split the beam round it.",
            "nulls",
        )
    element_db = field_db(beamlets.element)
    if element_db.min() < _WEAKEST_ELEMENT_DB:
        raise InputError(
            f"element_pattern_file is over {-_WEAKEST_ELEMENT_DB} dB down towards the beamlet at "
            f"sin θ = {beamlets.sines[element_db.argmin()]:.4g}. Move the beam.",
            "element_pattern_file",
        )
