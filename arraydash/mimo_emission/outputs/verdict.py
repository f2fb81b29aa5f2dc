"""The verdict on an emission, with the cause and the remedy of each miss."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.errors import Remedy
from arraydash.message import Key, Message
from arraydash.results.requirement import Note, Requirement, judge_reflection

from ..inputs.defaults import fitting_oversampling
from ..inputs.design import Design
from ..inputs.specify import (
    beamlets_of,
    beams_of,
    built,
    geometry_of,
    grating_lobe,
    in_degrees,
    in_ghz,
    kept_by_nulls,
    scale_of,
)
from ..physics.geometry import ROUNDING
from ..physics.manifold import degrees
from ..physics.measure import Measurement

Metrics = Mapping[str, Any]

_SHALLOW_DB = -45
"""The refined method easily reaches this depth, unless the nulls ask too much of it."""
_NOTABLE_LEVEL_ERROR_DB = 1.5
_MOST_LEVEL_ERROR_DB = 3.0
_NOTABLE_ALIAS_DB = 6
_MOST_GRATING_DB = -10
_FINE_STEP, _COARSE_DB = 0.06, -35
"""On dipoles, steps of 5 % of the frequency keep a null of −55 dB, and steps of 10 % about this."""
_DIPOLES_DB = -48  # a null designed on them, as nec2c finds it
_SAFE_SHARE = 0.95
"""A remedy offers this share of the errors allowed, since those are found to first order."""


def judge(
    design: Design, metrics: Metrics, emission: Measurement
) -> Iterator[Requirement | Note | str]:
    """Yield each requirement, met or not, and the other warnings."""
    if design.nulls:
        yield from _nulls(design, metrics, emission)
        yield from _recordings(design, metrics)
        yield from _past_the_band(design)
        yield from _beyond_the_dipoles(design)
    yield from _levels(design, metrics, emission)
    yield from _grating_lobes(design)
    if "reflected_power_frac" in metrics:
        yield judge_reflection(design, metrics["reflected_power_frac"])
    yield from _beams(design)
    if (per_chip := scale_of(design).iq_per_chip) < design.iq_oversampling:
        yield (
            f"SigMF allows a sample rate of at most 1 THz, so the recording has only {per_chip} "
            "samples per chip."
        )
    yield from built(design).notes
    yield from design.upload_warnings()


def calibration_words(metrics: Metrics) -> str:
    """Return the channel errors that the nulls allow, as "0.012 dB and 0.08° rms"."""
    amplitude_db, phase_deg = _allowed(metrics).values()
    parts = [f"{size:g}{unit}" for size, unit in ((amplitude_db, " dB"), (phase_deg, "°")) if size]
    return f"{' and '.join(parts)} rms"


def _allowed(metrics: Metrics) -> dict[str, float]:
    """Return the channel errors that the nulls allow, rounded down to two digits."""

    def floored(value: float) -> float:
        step = 10 ** (math.floor(math.log10(value)) - 1) if value else 1
        return float(f"{value // step * step:.2g}")

    keys = ("amplitude_sigma_db", "phase_sigma_deg")
    return {key: floored(_SAFE_SHARE * metrics[f"max_{key}"]) for key in keys}


def _nulls(design: Design, metrics: Metrics, emission: Measurement) -> Iterator[Requirement | Note]:
    reached, wanted = metrics["pcfm_null_peak_db"], design.null_depth_db
    sine, freq = max((null.pcfm for null in emission.nulls), key=lambda d: d.peak_db).peak_at
    worst = float(degrees(np.array(sine))), freq * design.frequency_ghz
    advice, remedy = _deepening(design)
    place = f"{in_degrees(sine)} and {worst[1]:.4g} GHz"
    text = (
        f"In the transmitted waveform, the nulls reach only {reached:.1f} dB, at {place}. " + advice
    )
    unknown = _beyond_the_model(design) or _between_frequencies(design, wanted or reached)
    if wanted is None:
        if design.method == "refined" and reached > _SHALLOW_DB:
            yield Note(text, "nulls", remedy)
        yield from [unknown] if unknown else []
        return
    more: dict[str, Any] = {"limit_key": "null_depth_db", "worst": worst}
    sent = Requirement.at_most(
        "pcfm_null_peak_db", reached, wanted, "dB", advice=text, remedy=remedy, **more
    )
    if unknown:
        sent = replace(
            sent, excess=None, reached=None, advice=unknown.text, remedy=None, worst=None
        )
    yield sent
    if design.has_errors:
        p95 = metrics["null_p95_db"]
        text, remedy = (
            f"With the channel errors, 1 transmitter in 20 has nulls shallower than {p95:.1f} dB.",
            None,
        )
        if metrics["max_phase_sigma_deg"] is not None:
            words = calibration_words(metrics)
            text += f" Calibrate the channels to {words}, or ask for less depth."
            remedy = Remedy(f"Calibrate to {words}", _allowed(metrics), "hardware")
        yield Requirement.at_most(
            "null_p95_db", p95, wanted, "dB", limit_key="null_depth_db", advice=text, remedy=remedy
        )


def _deepening(design: Design) -> tuple[str, Remedy | None]:
    if design.method == "paper":
        advice = (
            "Alternating projections null only the phase samples, and the refined method nulls the "
            "transmitted waveform."
        )
        changes = {"method": "refined", "design_as_built": True}
        return advice, Remedy("Use the refined method", changes)
    if design.is_coupled and not design.design_as_built:
        advice = "They were designed for the ideal array, and coupling fills them."
        return advice, Remedy("Design for the coupling", {"design_as_built": True})
    return Message(
        "Make the nulls smaller, move them away from the beams, or raise {evaluations} or "
        "{oversampling}."
    ), None


def _beyond_the_model(design: Design) -> Note | None:
    """Warn of a null beyond a file's frequencies, where its depth cannot be known."""
    if not design.swept_files or design.has_dipoles:
        return None
    file = design.swept_files[0]
    for row, null in enumerate(design.nulls, 1):
        low, high = (design.frequency_ghz * freq for freq in null.region.freqs)
        if file.frequencies_ghz and not file.spans(low, high):
            return Note(
                f"{file.name} has {file.frequencies_in_words()}, so the depth of null {row}, at "
                f"{in_ghz(design, null.region.freqs)}, is not known. Export its frequencies too.",
                "nulls",
            )
    return None


def _between_frequencies(design: Design, depth_db: float) -> Note | None:
    """Warn if a file's frequencies are too far apart to predict a deep null."""
    if not design.swept_files or design.has_dipoles or depth_db >= _COARSE_DB:
        return None
    file = design.swept_files[0]
    ratios = file.freq_ratios(design.frequency_ghz)
    steps = [
        np.diff(ratios)[(ratios[1:] > null.freq_ratio_min) & (ratios[:-1] < null.freq_ratio_max)]
        for null in design.nulls
    ]
    if (widest := np.concatenate(steps).max(initial=0)) > _FINE_STEP:
        return Note(
            f"{file.name} has frequencies {1e3 * widest * design.frequency_ghz:.4g} "
            f"MHz apart in a null. Between them the array may reach only about {_COARSE_DB} dB. "
            f"Export one every {50 * design.frequency_ghz:.4g} MHz or closer.",
            "embedded_patterns_file" if design.embedded_patterns_file else "coupling_file",
        )
    return None


def _beyond_the_dipoles(design: Design) -> Iterator[Note]:
    if design.has_dipoles and (design.null_depth_db or 0) < _DIPOLES_DB:
        yield Note(
            f"The built-in dipoles predict nulls only down to about {_DIPOLES_DB} dB. Before you "
            "build for a deeper null, design on the array's own embedded patterns.",
            "embedded_patterns_file",
        )


def _recordings(design: Design, metrics: Metrics) -> Iterator[Requirement | Note]:
    """Judge the nulls in the exported I/Q files, unless the waveform has already missed."""
    reached, wanted = metrics["pcfm_null_peak_db"], design.null_depth_db
    notable = max(reached + _NOTABLE_ALIAS_DB, _SHALLOW_DB) if wanted is None else wanted
    if reached > notable:
        return
    fault = "Aliasing and rounding limit" if design.iq_format == "int16" else "Aliasing limits"
    for metric, key, files in (
        ("collection_null_peak_db", "iq_rate_ghz", "generators' I/Q files"),
        ("iq_null_peak_db", "iq_oversampling", "SigMF recording of all elements"),
    ):
        if (found := metrics.get(metric)) is None:
            continue
        text = Message.of(
            f"{fault} the nulls in the {files} to {found:.1f} dB. Raise ", Key(key), "."
        )
        # The combined recording is a by-product, so it has a card only when it misses.
        is_extra = key == "iq_oversampling"
        if wanted is not None and (found > wanted or not is_extra):
            more = {"key": key, "limit_key": "null_depth_db", "advice": text}
            yield Requirement.at_most(metric, found, wanted, "dB", strict_only=is_extra, **more)
        elif found > notable:
            yield Note(text, key)


def _past_the_band(design: Design) -> Iterator[Note]:
    geometry = geometry_of(design)
    if design.null_reach > geometry.sample_rate / 2 + ROUNDING:
        fitting = fitting_oversampling(design)
        yield Note(
            f"A null runs past the sampled band, {in_ghz(design, geometry.band)}, so its alias "
            "also cuts the band's other end. Trim the null, or raise the oversampling.",
            "nulls",
            Remedy(f"Oversample {fitting:g} times", {"oversampling": fitting}) if fitting else None,
        )


def _levels(
    design: Design, metrics: Metrics, emission: Measurement
) -> Iterator[Requirement | Note]:
    error, limit, found = metrics["level_error_db"], design.max_level_error_db, emission.beamlets
    holds_levels = design.method == "refined" or (design.adaptive_scaling and design.iterations)
    if limit is None and holds_levels and design.nulls and design.null_depth_db is not None:
        limit = _MOST_LEVEL_ERROR_DB
    sine = found.sines[np.abs(found.level_db - found.wanted_db).argmax()]
    text = (
        f"The beams' levels miss by {error:.3g} dB from peak to peak, most at {in_degrees(sine)}. "
        "Ask for less contrast between neighbouring beams, add elements, or iterate longer."
    )
    if limit is not None:
        worst = float(degrees(sine)), design.frequency_ghz
        more: dict[str, Any] = {"limit_key": "max_level_error_db", "worst": worst, "advice": text}
        yield Requirement.at_most("level_error_db", error, limit, "dB", **more)
    is_unsaid = design.max_level_error_db is None and error <= (limit or math.inf)
    if holds_levels and is_unsaid and error > _NOTABLE_LEVEL_ERROR_DB:
        yield Note(text, "beams")


def _grating_lobes(design: Design) -> Iterator[Requirement | Note]:
    """Judge the grating lobes at the centre frequency, and then at the top of the band.

    Without ``strict``, only the first can fail, and only beside another requirement.
    """
    is_judged = design.max_level_error_db or (design.nulls and design.null_depth_db is not None)
    top = 1 + design.fractional_bandwidth / 2
    for metric, ratio in (("grating_lobe_db", 1.0), ("band_grating_lobe_db", top)):
        if not (lobe := grating_lobe(design, ratio)):
            continue
        (angle, level_db), ghz = lobe, ratio * design.frequency_ghz
        text = (
            f"At {ghz:.4g} GHz a grating lobe repeats a beam at {angle:.1f}°, {level_db:z.1f} dB "
            "from its level. Move the elements closer."
        )
        yield Requirement.at_most(
            metric,
            level_db,
            _MOST_GRATING_DB,
            "dB",
            key="spacing_wl",
            strict_only=ratio > 1 or not is_judged,
            worst=(angle, ghz),
            advice=text,
        )
        if level_db > _MOST_GRATING_DB:
            return
        if ratio > 1:
            yield Note(text, "spacing_wl")


def _beams(design: Design) -> Iterator[Note]:
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    farthest = beamlets.sines[np.abs(beamlets.sines).argmax()]
    if abs(farthest) > geometry.beamlet_limit + ROUNDING:
        yield Note(
            f"A beamlet at {in_degrees(farthest)} is past the limit of "
            f"±{in_degrees(max(geometry.beamlet_limit, 0))}: part of its main lobe is in "
            "invisible space, which adds reactive power. Move it inwards, or add elements.",
            "beams",
        )
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < 0.5:
        yield Note(
            f"Nulls take {1 - kept.min():.0%} of the wanted spectrum at "
            f"{in_degrees(beamlets.sines[kept.argmin()])}, so the remaining frequencies must carry "
            "all of that beam's power. Narrow the null, or move the beam.",
            "nulls",
        )
    beams = beams_of(design)
    if any(beam.sin_width and beam.beamlets == 1 for beam in beams):
        filled = [b.filled(design.elements) if b.beamlets == 1 else b for b in beams]
        yield Note(
            "A beam of one beamlet is narrow, whatever its width. Give it more beamlets.",
            "beams",
            Remedy(
                "Fill the beam with beamlets", {"beams": [beam.model_dump() for beam in filled]}
            ),
        )
