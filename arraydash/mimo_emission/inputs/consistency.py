"""Faults between a design's keys, and sizes past the limits: refused before any large array."""

import math

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.arrays.factor import field_db
from arraydash.errors import InputError, Remedy

from ..physics.geometry import ROUNDING, Geometry
from ..physics.manifold import degrees
from ..physics.nulling import core_rows
from .fields import Fields
from .followers import fitting_oversampling
from .rows import MAX_BEAMLETS
from .specify import (
    beamlets_of,
    beams_of,
    built,
    element_of,
    geometry_of,
    in_degrees,
    in_ghz,
    kept_by_nulls,
    regions_of,
    window_of,
)
from .uploads import MAX_SAMPLES

MAX_STEERING = 100_000_000
"""Bins × beamlets × elements, of 4 bytes each."""
MAX_CORE_ROWS = 6000
MAX_COLLECTION_SAMPLES = 400_000
"""Of each element; a hundred times as many in all."""
_LEAST_WINDOW = 1e-3
_LEAST_KEPT = 1e-6
_WEAKEST_ELEMENT_DB = -80


def check(design: Fields) -> None:
    as_built.check(design)
    geometry = geometry_of(design)
    _sampling(design, geometry)
    _recording(design, geometry)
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


def _resampled(design: Fields) -> Remedy | None:
    if (fitting := fitting_oversampling(design)) is None:
        return None
    return Remedy(f"Oversample {fitting:g} times", {"oversampling": fitting})


def _recording(design: Fields, geometry: Geometry) -> None:
    if design.iq_rate_ghz is None:
        return
    least = design.frequency_ghz * max(geometry.bandwidth, 2 * design.null_reach)
    count = 100 * MAX_COLLECTION_SAMPLES // max(geometry.elements, 100)
    most = design.frequency_ghz * geometry.sample_rate * count / geometry.samples
    if not least - ROUNDING <= design.iq_rate_ghz <= most:
        raise InputError(
            f"iq_rate_ghz = {design.iq_rate_ghz:g} must be from {1e3 * least:.6g} MHz, which "
            f"spans the band and the nulls, to {1e3 * most:.0f} MHz, which gives the limit of "
            f"{count:,} samples an element.",
            "iq_rate_ghz",
        )


def _sampling(design: Fields, geometry: Geometry) -> None:
    if geometry.sample_rate > 2 + ROUNDING:
        raise InputError(
            f"oversampling = {design.oversampling:g} times fractional_bandwidth = "
            f"{geometry.bandwidth:g} is over twice the centre frequency, so the sampled band "
            "would reach negative frequencies. Lower either.",
            "oversampling",
            _resampled(design),
        )
    if geometry.samples > MAX_SAMPLES:
        raise InputError(
            f"time_bandwidth = {design.time_bandwidth:g} at oversampling = "
            f"{design.oversampling:g} is {geometry.samples} samples, and the limit is "
            f"{MAX_SAMPLES}. Lower either, or fractional_bandwidth.",
            "time_bandwidth",
            _resampled(design),
        )
    if design.positions_wl and geometry.bins * geometry.elements**2 > MAX_STEERING:
        raise InputError(
            f"With positions_wl, {geometry.elements} elements may have "
            f"{MAX_STEERING // (2 * geometry.elements**2)} samples, not {geometry.samples}. "
            "Lower time_bandwidth or oversampling.",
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
    count = sum(beam.beamlets for beam in beams_of(design))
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
            others = [null.model_dump() for n, null in enumerate(design.nulls, 1) if n != row]
            raise InputError(
                f"nulls, row {row}: {in_ghz(design, region.freqs)} leaves the sampled band, "
                f"{in_ghz(design, geometry.band)}. Move it, or raise oversampling.",
                "nulls",
                _resampled(design) or Remedy("Remove this null", {"nulls": others}),
            )
    rows = core_rows(geometry, regions, design.is_coupled)
    if rows > MAX_CORE_ROWS:
        raise InputError(
            f"nulls: these regions take about {rows} constraints, and the limit is "
            f"{MAX_CORE_ROWS}. Make them smaller or fewer, or lower time_bandwidth or elements.",
            "nulls",
        )


def _windows(design: Fields, geometry: Geometry) -> None:
    if window_of(design).max() < _LEAST_WINDOW:
        raise InputError(
            "window_file has next to no power on the bins of the sampled band, "
            f"{in_ghz(design, geometry.band)}. Check its frequencies and frequency_ghz.",
            "window_file",
        )
    beamlets = beamlets_of(design)
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < _LEAST_KEPT:
        raise InputError(
            f"nulls cover the whole spectrum of the beamlet at "
            f"{in_degrees(beamlets.sines[kept.argmin()])}. Narrow the null, or split the beam "
            "round it.",
            "nulls",
        )
    key, element_db = _element_db(design, beamlets.sines)
    if element_db.min() < _WEAKEST_ELEMENT_DB:
        raise InputError(
            f"The element of {key} is over {-_WEAKEST_ELEMENT_DB} dB down towards the beamlet at "
            f"{in_degrees(beamlets.sines[element_db.argmin()])}. Move the beam.",
            key,
        )


def _element_db(design: Fields, sines: Floats) -> tuple[str, Floats]:
    """The key that gives the element, and its level. Dipoles are too slow to solve for a check."""
    if design.embedded_patterns_file:
        return "embedded_patterns_file", built(design).array.element_db(degrees(sines))
    if design.has_dipoles:
        rise = 2 * np.pi * design.dipole_height_wl * np.sqrt(1 - sines**2)
        return "dipole_height_wl", field_db(np.sin(rise)) * bool(design.dipole_height_wl)
    return "element_pattern_file", field_db(element_of(design)(sines))
