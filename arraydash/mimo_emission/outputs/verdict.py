"""Whether an emission meets its design, and if not, why and what to change."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.errors import Remedy
from arraydash.results.requirement import Note, Requirement, offered

from ..inputs.design import Design
from ..inputs.followers import fitting_oversampling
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
"""The refined method passes this with ease, unless the nulls ask too much of it."""
_NOTABLE_LEVEL_ERROR_DB = 1.5
_MOST_LEVEL_ERROR_DB = 3.0
_NOTABLE_ALIAS_DB = 6
_MOST_GRATING_DB = -10
_FINE_STEP, _COARSE_DB = 0.06, -35
"""On dipoles, steps of 5 % of the frequency keep a null of −55 dB, and steps of 10 % about this."""
_DIPOLES_DB = -48  # a null designed on them, as nec2c finds it
_SAFE_SHARE = 0.95
"""Of the errors allowed, since those are found to first order."""


def judge(
    design: Design, metrics: Metrics, emission: Measurement, enough_ghz: float | None
) -> Iterator[Requirement | Note | str]:
    """``enough_ghz`` is a rate at which the Collection keeps its nulls, if its own does not."""
    if design.nulls:
        yield from _nulls(design, metrics, emission)
        yield from _recordings(design, metrics, enough_ghz)
        yield from _past_the_band(design)
        yield from _beyond_the_dipoles(design)
    yield from _levels(design, metrics, emission)
    yield from _grating_lobe(design)
    yield from _beams(design)
    if (per_chip := scale_of(design).iq_per_chip) < design.iq_oversampling:
        yield f"SigMF allows 1 THz of sample rate, so the recording has {per_chip} samples a chip."
    yield from built(design).notes
    yield from design.upload_warnings()


def calibration_words(metrics: Metrics) -> str:
    """The channel errors that the nulls allow, such as "0.012 dB and 0.08° rms"."""
    amplitude_db, phase_deg = _allowed(metrics).values()
    parts = [f"{amplitude_db:g} dB"] * bool(amplitude_db) + [f"{phase_deg:g}°"] * bool(phase_deg)
    return f"{' and '.join(parts)} rms"


def _allowed(metrics: Metrics) -> dict[str, float]:
    """Rounded down to two digits."""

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
    text = f"As sent, the nulls reach only {reached:.1f} dB, at {place}. {advice}"
    unknown = _beyond_the_model(design) or _between_frequencies(design, wanted or reached)
    if wanted is None:
        if design.method == "refined" and reached > _SHALLOW_DB:
            yield Note(text, "nulls", remedy)
        yield from [unknown] if unknown else []
        return
    more: dict[str, Any] = {"key": "null_depth_db", "worst": worst}
    sent = Requirement.at_most(
        "pcfm_null_peak_db", reached, wanted, "dB", advice=text, remedy=remedy, **more
    )
    if unknown:
        sent = replace(sent, excess=None, advice=unknown.text, remedy=None, worst=None)
    yield sent
    if design.has_errors:
        p95 = metrics["null_p95_db"]
        text, remedy = f"With the channel errors, 1 transmitter in 20 is above {p95:.1f} dB.", None
        if metrics["max_phase_sigma_deg"] is not None:
            words = calibration_words(metrics)
            text += f" Calibrate the channels to {words}, or ask for less depth."
            remedy = Remedy(f"Use {words}", _allowed(metrics))
        yield Requirement.at_most(
            "null_p95_db", p95, wanted, "dB", key="null_depth_db", advice=text, remedy=remedy
        )


def _deepening(design: Design) -> tuple[str, Remedy | None]:
    if design.method == "paper":
        advice = "The paper's method nulls only the samples; the refined one nulls the waveform."
        changes = {"method": "refined", "design_as_built": True}
        return advice, Remedy("Use the refined method", changes)
    if design.is_coupled and not design.design_as_built:
        advice = "They were designed for the ideal array, and coupling fills them."
        return advice, Remedy("Design as built", {"design_as_built": True})
    return "Make them smaller, move them off the beams, or raise evaluations or oversampling.", None


def _beyond_the_model(design: Design) -> Note | None:
    """Past a file's frequencies the model holds its last, which says nothing of a deep null."""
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
    """A spline through frequencies far apart cannot vouch for a deep null."""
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
            f"In the nulls {file.name} has frequencies {1e3 * widest * design.frequency_ghz:.4g} "
            f"MHz apart, and between them the real array may reach only about {_COARSE_DB} dB. "
            f"Export one every {50 * design.frequency_ghz:.4g} MHz or closer.",
            "embedded_patterns_file" if design.embedded_patterns_file else "coupling_file",
        )
    return None


def _beyond_the_dipoles(design: Design) -> Iterator[Note]:
    if design.has_dipoles and (design.null_depth_db or 0) < _DIPOLES_DB:
        yield Note(
            f"The built-in dipoles are true only to a null of about {_DIPOLES_DB} dB. Before you "
            "build for a deeper one, design on the array's own embedded patterns.",
            "embedded_patterns_file",
        )


def _recordings(
    design: Design, metrics: Metrics, enough_ghz: float | None
) -> Iterator[Requirement | Note]:
    reached, wanted = metrics["pcfm_null_peak_db"], design.null_depth_db
    notable = max(reached + _NOTABLE_ALIAS_DB, _SHALLOW_DB) if wanted is None else wanted
    if reached > notable:
        return  # no rate would mend it
    if (found := metrics.get("collection_null_peak_db")) is not None:
        text = f"Aliases fill the Collection's nulls to {found:.1f} dB. Raise iq_rate_ghz."
        remedy = None
        if enough_ghz:
            remedy = Remedy(f"Use {1e3 * enough_ghz:.10g} MHz", {"iq_rate_ghz": enough_ghz})
        if wanted is not None:
            more: dict[str, Any] = {"key": "iq_rate_ghz", "advice": text, "remedy": remedy}
            yield Requirement.at_most("collection_null_peak_db", found, wanted, "dB", **more)
        elif found > notable:
            yield Note(text, "iq_rate_ghz")
    if (found := metrics["iq_null_peak_db"]) > notable:
        text = f"Aliases fill the SigMF recording's nulls to {found:.1f} dB. Raise iq_oversampling."
        yield Note(text, "iq_oversampling")


def _past_the_band(design: Design) -> Iterator[Note]:
    geometry = geometry_of(design)
    if design.null_reach > geometry.sample_rate / 2 + ROUNDING:
        fitting = fitting_oversampling(design)
        yield Note(
            f"A null runs past the sampled band, {in_ghz(design, geometry.band)}, so it also "
            "cuts the band's other end. Trim it, or raise oversampling.",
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
        "Ask for less contrast between neighbours, add elements, or iterate longer."
    )
    if limit is not None:
        worst = float(degrees(sine)), design.frequency_ghz
        more: dict[str, Any] = {"key": "max_level_error_db", "worst": worst, "advice": text}
        yield Requirement.at_most("level_error_db", error, limit, "dB", **more)
    is_unsaid = design.max_level_error_db is None and error <= (limit or math.inf)
    if holds_levels and is_unsaid and error > _NOTABLE_LEVEL_ERROR_DB:
        yield Note(text, "beams")


def _grating_lobe(design: Design) -> Iterator[Requirement]:
    """One at the centre frequency fails a design that has requirements. Any brings a warning."""
    is_judged = design.max_level_error_db or (design.nulls and design.null_depth_db is not None)
    if not is_judged or not (lobe := grating_lobe(design)):
        return
    angle, level_db = lobe
    yield Requirement.at_most(
        "grating_lobe_db",
        level_db,
        _MOST_GRATING_DB,
        "dB",
        key="spacing_wl",
        worst=(angle, design.frequency_ghz),
        advice=f"A grating lobe repeats a beam at {angle:.1f}°. Move the elements closer.",
        remedy=offered(design, "Use the usual spacing", spacing_wl=None, half_wave_freq_ratio=None),
    )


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
    top = 1 + geometry.bandwidth / 2
    if (
        copy := 2 * geometry.half_wave / top - abs(farthest)
    ) < 1 - ROUNDING and not design.positions_wl:
        yield Note(
            f"At the top of the band the beamlet at {in_degrees(farthest)} has a grating lobe, "
            f"at {in_degrees(-np.sign(farthest or 1) * copy)}. Move the elements closer.",
            "spacing_wl",
        )
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < 0.5:
        yield Note(
            f"Nulls take {1 - kept.min():.0%} of the window at "
            f"{in_degrees(beamlets.sines[kept.argmin()])}, and the rest must carry the whole "
            "level. Narrow the null, or move the beam.",
            "nulls",
        )
    beams = beams_of(design)
    if any(beam.sin_width and beam.beamlets == 1 for beam in beams):
        filled = [b.filled(design.elements) if b.beamlets == 1 else b for b in beams]
        yield Note(
            "A beam of one beamlet is narrow, whatever its width. Give it more beamlets.",
            "beams",
            Remedy("Fill it", {"beams": [beam.model_dump() for beam in filled]}),
        )
