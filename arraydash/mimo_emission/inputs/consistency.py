"""The checks between a design's keys, and on its size, which run before any large array is made."""

import math

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.arrays.factor import field_db
from arraydash.errors import InputError, Remedy
from arraydash.message import Key, Message, Quantity

from ..physics.geometry import ROUNDING, Geometry
from ..physics.manifold import degrees
from ..physics.nulling import core_rows
from .defaults import fitting_oversampling
from .fields import Fields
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
"""The steering table may hold this many entries of 4 bytes, for bins × beamlets × elements."""
MAX_CORE_ROWS = 6000
MAX_COLLECTION_SAMPLES = 400_000
"""Each element's recording may hold this many samples, and all together 100 times as many."""
_LEAST_WINDOW = 1e-3
_LEAST_KEPT = 1e-6
_WEAKEST_ELEMENT_DB = -80


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    as_built.check(design)
    geometry = geometry_of(design)
    _nulls_in_band(design, geometry)
    _sampling(design, geometry)
    _recording(design, geometry)
    _beams(design, geometry)
    _null_constraints(design, geometry)
    _windows(design, geometry)
    start = design.start_file if design.method == "paper" else None
    if start and (start.elements, start.samples) != (geometry.elements, geometry.samples):
        raise InputError(
            Message(
                "{start_file} has {start.elements} elements of {start.samples} samples, but the "
                "design has {wanted.elements} of {wanted.samples} ({oversampling} × "
                "{time_bandwidth}). Match them, or remove the file.",
                start=start,
                wanted=geometry,
            ),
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
            Message(
                "{iq_rate_ghz=} must be from {least}, which spans the band and the nulls, to "
                "{most}, which gives the limit of {count:,} samples per element.",
                design,
                least=Quantity("iq_rate_ghz", least, text=f"{1e3 * least:.6g} MHz"),
                most=Quantity("iq_rate_ghz", most, text=f"{1e3 * most:.0f} MHz"),
                count=count,
            ),
            "iq_rate_ghz",
        )


def _sampling(design: Fields, geometry: Geometry) -> None:
    if geometry.sample_rate > 2 + ROUNDING:
        raise InputError(
            Message(
                "{oversampling=} times {fractional_bandwidth=} is over twice the centre frequency, "
                "so the sampled band would reach negative frequencies. Lower one of them.",
                design,
            ),
            "oversampling",
            _resampled(design),
        )
    if geometry.samples > MAX_SAMPLES:
        raise InputError(
            Message(
                "{time_bandwidth=} at {oversampling=} is {samples} samples, and the limit is "
                "{most}. Lower one of them, or {fractional_bandwidth}.",
                design,
                samples=geometry.samples,
                most=MAX_SAMPLES,
            ),
            "time_bandwidth",
            _resampled(design),
        )
    if design.positions_wl and geometry.bins * geometry.elements**2 > MAX_STEERING:
        raise InputError(
            Message(
                "With {positions_wl}, {count} elements may have {most} samples, not {samples}. "
                "Lower {time_bandwidth} or {oversampling}.",
                count=geometry.elements,
                most=MAX_STEERING // (2 * geometry.elements**2),
                samples=geometry.samples,
            ),
            "time_bandwidth",
        )
    transit = math.ceil(geometry.transit_samples - ROUNDING)
    if transit > geometry.samples:  # eq. 17, with Q = 2N
        raise InputError(
            Message(
                "{time_bandwidth=} gives a pulse of {samples} samples, but a wave takes "
                "{transit} to cross the array, so the emission would alias. Raise it, or use "
                "fewer elements.",
                design,
                samples=geometry.samples,
                transit=transit,
            ),
            "time_bandwidth",
        )


def _beams(design: Fields, geometry: Geometry) -> None:
    count = sum(beam.beamlets for beam in beams_of(design))
    if not count:
        raise InputError(Message("{beams} needs at least one row."), "beams")
    most = min(MAX_BEAMLETS, MAX_STEERING // (geometry.bins * geometry.elements))
    if count > most:
        raise InputError(
            Message(
                "{beams} has {count} beamlets in all, and the limit for {geometry.elements} "
                "elements of {geometry.samples} samples is {most}. Use fewer.",
                count=count,
                geometry=geometry,
                most=most,
            ),
            "beams",
        )


def _nulls_in_band(design: Fields, geometry: Geometry) -> None:
    bottom, top = geometry.band
    for row, region in enumerate(regions_of(design), 1):
        low, high = region.freqs
        if high <= bottom or low >= top or max(high - 1, 1 - low) > geometry.sample_rate:
            others = [null.model_dump() for n, null in enumerate(design.nulls, 1) if n != row]
            resampled = _resampled(design)
            cure = Message("raise {oversampling}") if resampled else "remove it"
            raise InputError(
                Message(
                    "{nulls}, row {row}: {null} leaves the sampled band, {band}. Move the null, "
                    "or {cure}.",
                    row=row,
                    null=in_ghz(design, region.freqs),
                    band=in_ghz(design, geometry.band),
                    cure=cure,
                ),
                "nulls",
                resampled or Remedy("Remove this null", {"nulls": others}),
            )


def _null_constraints(design: Fields, geometry: Geometry) -> None:
    rows = core_rows(geometry, regions_of(design), design.is_coupled)
    if rows > MAX_CORE_ROWS:
        raise InputError(
            Message(
                "{nulls}: these regions take about {count} constraints, and the limit is {most}. "
                "Make them smaller or fewer, or lower {time_bandwidth} or {elements}.",
                count=rows,
                most=MAX_CORE_ROWS,
            ),
            "nulls",
        )


def _windows(design: Fields, geometry: Geometry) -> None:
    if window_of(design).max() < _LEAST_WINDOW:
        raise InputError(
            Message(
                "{window_file} has almost no power in the sampled band, {band}. Check its "
                "frequencies and {frequency_ghz}.",
                band=in_ghz(design, geometry.band),
            ),
            "window_file",
        )
    beamlets = beamlets_of(design)
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < _LEAST_KEPT:
        raise InputError(
            "The nulls cover the whole spectrum of the beamlet at "
            f"{in_degrees(beamlets.sines[kept.argmin()])}. Narrow the null, or split the beam "
            "round it.",
            "nulls",
        )
    key, element_db = _element_db(design, beamlets.sines)
    if element_db.min() < _WEAKEST_ELEMENT_DB:
        raise InputError(
            Message.of("The element of ", Key(key))
            + f" is over {-_WEAKEST_ELEMENT_DB} dB down towards the beamlet at "
            f"{in_degrees(beamlets.sines[element_db.argmin()])}. Move the beam.",
            key,
        )


def _element_db(design: Fields, sines: Floats) -> tuple[str, Floats]:
    """Return the key that gives the element, and the element's level towards each sin θ.

    Dipoles are too slow to solve for a check, so their image factor stands in for them.
    """
    if design.embedded_patterns_file:
        return "embedded_patterns_file", built(design).array.element_db(degrees(sines))
    if design.has_dipoles:
        rise = 2 * np.pi * design.dipole_height_wl * np.sqrt(1 - sines**2)
        is_grounded = bool(design.dipole_height_wl)
        return "dipole_height_wl", field_db(np.sin(rise)) if is_grounded else np.zeros_like(sines)
    return "element_pattern_file", field_db(element_of(design)(sines))
