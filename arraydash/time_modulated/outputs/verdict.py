"""Whether a sequence achieves what its task is for, and if not, why and what to change."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from arraydash.arrays.grating import is_grating_lobe
from arraydash.errors import Remedy
from arraydash.message import Message, Quantity, numbered, stated
from arraydash.results.requirement import Note, Requirement, judge_reflection, judge_yield

from ..inputs import specify
from ..inputs.defaults import clean_duty
from ..inputs.design import Design
from ..inputs.fields import MAX_PULSES_EACH, USUAL_TRIALS
from ..physics.assessment import Assessment
from ..physics.goals import ALLOWANCE_DB
from ..physics.measure import Beams, Lobe, Summary
from ..physics.switching import TOUCHING, Timing
from ..physics.tolerance import RATIO_SLACK
from . import warnings
from .remedies import clear_spacing, closer, shorter_pulses

Metrics = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Findings:
    """What the verdict needs beside the metrics."""

    timing: Timing
    clocked: Timing | None
    beams: Beams
    summary: Summary
    target_lobe: Lobe | None
    grating_lobe: Lobe | None
    assessment: Assessment

    def point(self, lobe: Lobe | None) -> tuple[float, float] | None:
        """Return a lobe's place on the main plot, where levels count from the carrier's peak."""
        if lobe is None:
            return None
        peak_db = self.beams.level_db[self.beams.harmonics.index(lobe.harmonic)]
        return lobe.theta_deg, float(peak_db + lobe.level_db)


def judge(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement | Note | str]:
    """Yield each requirement, met or not, and the other warnings."""
    if design.is_synthesised:
        yield _carrier(design, metrics, found)
    else:
        yield from _tolerance(design, metrics, found)
    if design.mode == "steer":
        yield from _steered(design, metrics, found)
    if design.mode in ("suppress", "analyse") and design.sideband_level_db is not None:
        yield _sidebands(design, metrics, design.sideband_level_db)
    yield from _rounded_beams(design, metrics)
    yield from _yield(design, metrics)
    if "reflected_power_frac" in metrics:
        yield judge_reflection(design, metrics["reflected_power_frac"])
    yield from warnings.of_harmonics(design, found.assessment)
    yield from warnings.of_sequence(design, found.timing, found.beams, found.summary)
    if found.clocked:
        yield from warnings.of_clock(metrics, found.timing, found.clocked)
    yield from specify.built(design).notes
    yield from design.upload_warnings()


def _as_clocked(metrics: Metrics, key: str) -> tuple[str, float]:
    """Return a metric's key and value, after rounding to any clock. A missing value is −∞."""
    key = f"clocked_{key}" if f"clocked_{key}" in metrics else key
    return key, -np.inf if metrics[key] is None else metrics[key]


def _carrier(design: Design, metrics: Metrics, found: Findings) -> Requirement:
    metric, level = _as_clocked(metrics, "carrier_sidelobe_db")
    lobe = found.summary.carrier_lobe
    cause = Message("The element pattern raises them.")
    leaky = np.flatnonzero(specify.wanted_duties(design, design.sidelobe_db) < -TOUCHING)
    if lobe and _is_a_copy(design, lobe.theta_deg, 0):
        cause = _grating_advice(design)
    elif leaky.size:
        cause = Message(
            "The switch cannot make this taper: {leaky} would leak too much even when always off. "
            "Raise {on_off_db} or {max_duty_frac}, or allow higher side lobes.",
            leaky=numbered("element", leaky + 1),
        )
    elif specify.errors_deg(design).any():
        cause = Message("The phase errors fill the taper's nulls. Reduce them.")
    elif (metrics["carrier_sidelobe_db"] or -np.inf) <= design.sidelobe_db + ALLOWANCE_DB:
        cause = Message("Rounding to the clock raises them. Raise {clock_mhz}.")
    elif design.switch_type == "reflective":
        cause = Message("Elements that are off scatter their neighbours' waves, which raises them.")
    elif design.is_coupled or design.positions_wl:
        cause = Message(
            "Coupling or the uneven spacing raises them, and no deeper taper makes up for it."
        )
    return Requirement.at_most(
        metric,
        level if not np.isnan(found.beams.peak_deg[0]) else None,
        design.sidelobe_db,
        "dB",
        allowance=ALLOWANCE_DB,
        limit_key="sidelobe_db",
        worst=found.point(lobe),
        advice=f"The carrier's side lobes are {level:.1f} dB. " + cause,
    )


def _sidebands(design: Design, metrics: Metrics, limit_db: float) -> Requirement:
    metric, level = _as_clocked(metrics, "sideband_level_db")
    cure = "Choose the task that suppresses sidebands, or allow a higher sideband level."
    if (metrics["sideband_level_db"] or -np.inf) <= limit_db + ALLOWANCE_DB:
        cure = "Rounding to the clock raises them. Raise {clock_mhz}."
    elif design.mode == "suppress" and design.pulses_per_element < MAX_PULSES_EACH:
        cure = "Raise {pulses_per_element}: twice as many pulses lower them by 3 to 5 dB."
    elif design.mode == "suppress":
        cure = "Add elements, raise {max_duty_frac}, or allow higher side lobes."
    fault = f"The sidebands reach {level:.1f} dB, at harmonic {metrics['sideband_harmonic']}. "
    more = {"limit_key": "sideband_level_db", "advice": fault + Message(cure)}
    return Requirement.at_most(metric, level, limit_db, "dB", allowance=ALLOWANCE_DB, **more)


def _steered(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement]:
    yield _pointing(design, metrics)
    if np.isnan(metrics["target_peak_deg"]):
        return
    lobe, remedy = found.target_lobe, shorter_pulses(design)
    level = lobe.level_db if lobe else -np.inf
    cause = Message("Lower {sidelobe_db} or {max_duty_frac}, which deepens the harmonic's taper.")
    if lobe and _is_a_copy(design, lobe.theta_deg, metrics["target_peak_deg"]):
        cause, remedy = _grating_advice(design), closer(design)
    elif remedy:
        cause = "Long pulses make the central elements weak at this harmonic. " + _duty_advice(
            design
        )
    harmonic = numbered("harmonic", [design.target_harmonic])
    where = f" at {lobe.theta_deg:.1f}°" if lobe else ""
    yield Requirement.at_most(
        "target_sidelobe_db",
        level,
        design.target_sidelobe_db,
        "dB",
        allowance=ALLOWANCE_DB,
        limit_key="target_sidelobe_db",
        worst=found.point(lobe),
        advice=f"Beside its beam, {harmonic} has a lobe of {level:z.1f} dB{where}. " + cause,
        remedy=remedy,
    )


def _pointing(design: Design, metrics: Metrics) -> Requirement:
    harmonic, peak = numbered("harmonic", [design.target_harmonic]), metrics["target_peak_deg"]
    shift = abs(peak - design.steer_deg) + (metrics.get("clocked_shift_deg") or 0)
    judged = Requirement(
        metric="target_peak_deg",
        excess=shift - design.max_shift_deg,
        target=f"{design.steer_deg:g}° ± {design.max_shift_deg:g}°",
        key="steer_deg",
        remedy=shorter_pulses(design),
    )
    if np.isnan(peak):
        fault = f"These duty cycles give no beam at {harmonic}. "
        return replace(judged, advice=fault + _duty_advice(design))
    judged = replace(judged, worst=(peak, metrics["target_level_db"]))
    fault = f"The peak of {harmonic} is at {peak:.1f}°. "
    if _is_a_copy(design, peak, design.steer_deg):
        advice = fault + _grating_advice(design)
        return replace(judged, key="spacing_wl", advice=advice, remedy=closer(design))
    cause = Message(
        "The element's pattern or the phase errors pull it away. Steer nearer to broadside, or add "
        "elements."
    )
    if abs(peak - design.steer_deg) <= design.max_shift_deg:
        cause = Message("Rounding to the clock moves it past the tolerance. Raise {clock_mhz}.")
    return replace(judged, limit_key="max_shift_deg", reached=shift, advice=fault + cause)


def _is_a_copy(design: Design, lobe_deg: float, beam_deg: float) -> bool:
    """Return whether a lobe is a grating lobe of this beam, or lies on the skirt of one."""
    lobe, beam = np.sin(np.radians([lobe_deg, beam_deg]))
    spacing_wl = specify.line(design).spacing_wl
    is_apart = abs(lobe - beam) * spacing_wl > 0.5  # few elements have skirts that meet
    return bool(is_apart and is_grating_lobe(lobe, beam, spacing_wl, design.elements))


def _grating_advice(design: Design) -> Message:
    text = "That is a grating lobe or its skirt. Lower {spacing_wl} to {clear}."
    return Message(text, clear=clear_spacing(design))


def _duty_advice(design: Design) -> Message:
    duty = Quantity("max_duty_frac", clean_duty(design))
    return Message("Set {max_duty_frac} to about {duty}.", duty=duty)


def _rounded_beams(design: Design, metrics: Metrics) -> Iterator[Requirement]:
    """Judge the harmonics again after rounding to the clock, where the exact sequence passes."""
    slack = {"dB": ALLOWANCE_DB, "°": 0.0, "": design.min_lobe_ratio * RATIO_SLACK}
    for exact, rounded, key, unit in (
        ("target_sidelobe_db", "clocked_target_sidelobe_db", "target_sidelobe_db", "dB"),
        ("shift_deg", "clocked_pointing_deg", "max_shift_deg", "°"),
        ("lobe_ratio", "clocked_lobe_ratio", "min_lobe_ratio", ""),
    ):
        if metrics.get(rounded) is None or metrics.get(exact) is None:
            continue
        compare = Requirement.at_least if key.startswith("min_") else Requirement.at_most
        judged = partial(compare, limit=getattr(design, key), unit=unit, allowance=slack[unit])
        if judged(exact, metrics[exact]).passed:
            advice = Message(
                "Rounding to the clock gives {found}, which misses {limit}. Raise {clock_mhz}.",
                found=Quantity(key, round(float(metrics[rounded]), 2)),
                limit=stated(key, getattr(design, key)),
            )
            yield judged(rounded, metrics[rounded], limit_key=key, strict_only=True, advice=advice)


def _yield(design: Design, metrics: Metrics) -> Iterator[Requirement | Note]:
    if "yield_frac" in metrics:
        advice = "Lower {phase_sigma_deg}, or relax the specification."
        if design.is_synthesised and design.min_yield_frac is None and not design.strict:
            advice = "With {min_yield_frac} set, the taper is deepened to reach it."
        yield from judge_yield(design, metrics["yield_frac"], Message(advice))
    elif design.phase_sigma_deg and not design.trial_count:
        yield Note(
            Message("{phase_sigma_deg=} is not checked, since {trials=}.", design),
            "trials",
            Remedy(f"Run {USUAL_TRIALS} trials", {"trials": USUAL_TRIALS}),
        )


def _tolerance(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement]:
    judged, present = np.array(found.assessment.harmonics), found.assessment.present
    if present is None:
        if design.harmonics:
            absent = numbered("harmonic", specify.listed(design))
            advice = f"There is no beam at {absent}, so the pointing tolerance cannot be checked."
            more = {"key": "harmonics", "advice": advice}
            yield Requirement.at_most("shift_deg", None, design.max_shift_deg, "°", **more)
        return
    moved = numbered("harmonic", judged[present.shift_deg[:, 0] > design.max_shift_deg])
    way = "Reduce the errors, or cancel them at one harmonic by re-timing."
    if design.mode == "compensate":
        way = "Re-timing cancels the errors at only one harmonic."
    row = found.beams.harmonics.index(judged[present.shift_deg[:, 0].argmax()])
    yield Requirement.at_most(
        "shift_deg",
        metrics["shift_deg"],
        design.max_shift_deg,
        "°",
        limit_key="max_shift_deg",
        worst=(found.beams.peak_deg[row], found.beams.level_db[row]),
        advice=f"The phase errors move {moved} by more than {design.max_shift_deg:g}°. {way}",
    )
    least, has_errors = design.min_lobe_ratio, specify.errors_deg(design).any()
    yield Requirement.at_least(
        "lobe_ratio",
        metrics["lobe_ratio"],
        least,
        "",
        allowance=least * RATIO_SLACK,
        limit_key="min_lobe_ratio",
        advice=Message(
            "The lobe ratio is under {least:g} at {poor}. {way}, or lower {min_lobe_ratio}.",
            least=least,
            poor=numbered("harmonic", judged[present.lobe_ratio[:, 0] < least]),
            way="Reduce the phase errors" if has_errors else "List only the harmonics in use",
        ),
    )
    if lobe := found.grating_lobe:
        yield _grating_lobe(design, lobe, found)


def _grating_lobe(design: Design, lobe: Lobe, found: Findings) -> Requirement:
    """Judge a given sequence's grating lobe, which must keep the lobe ratio too."""
    limit_db = -10 * math.log10(design.min_lobe_ratio)
    judged = Requirement.at_most(
        "grating_lobe_db",
        lobe.level_db,
        limit_db,
        "dB",
        target=f"≤ {limit_db:.1f} dB",
        key="spacing_wl",
        worst=found.point(lobe),
        advice=Message(
            "A grating lobe repeats {owner} at {lobe.theta_deg:.1f}°. Lower {spacing_wl}.",
            owner=numbered("harmonic", [lobe.harmonic]) if lobe.harmonic else "the carrier",
            lobe=lobe,
        ),
        remedy=closer(design),
    )
    ratio = 10 ** (-lobe.level_db / 10)
    return replace(judged, limit_key="min_lobe_ratio", reached=ratio, is_floor=True)
