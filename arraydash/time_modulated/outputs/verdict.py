"""Whether a sequence achieves what its task is for, and if not, why and what to change."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from arraydash.errors import Remedy
from arraydash.results.requirement import Note, Requirement, judge_yield

from ..inputs import specify
from ..inputs.design import Design
from ..inputs.followers import clean_duty, even_pulses
from ..physics.assessment import Assessment
from ..physics.goals import ALLOWANCE_DB
from ..physics.measure import Beams, Lobe, Summary
from ..physics.sidebands import LAST_HARMONIC
from ..physics.switching import TOUCHING, Timing
from ..physics.tolerance import RATIO_SLACK

Metrics = Mapping[str, Any]

_NOTABLE_ROUNDING_DB = 0.5
_MOST_PULSES = 8
_ABSORB = Remedy("Use absorptive switches", {"switch_type": "absorptive"})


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
        """On the main plot, where levels count from the carrier's peak."""
        if lobe is None:
            return None
        peak_db = self.beams.level_db[self.beams.harmonics.index(lobe.harmonic)]
        return lobe.theta_deg, float(peak_db + lobe.level_db)


def judge(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement | Note | str]:
    if design.is_synthesised:
        yield _carrier(design, metrics, found)
    else:
        yield from _tolerance(design, metrics, found)
    if design.mode == "steer":
        yield from _steered(design, metrics, found)
    if design.mode in ("suppress", "analyse") and design.sideband_level_db is not None:
        yield _sidebands(design, metrics, design.sideband_level_db)
    if "yield_frac" in metrics:
        advice = "Lower phase_sigma_deg, or relax the specification."
        if design.is_synthesised and design.min_yield_frac is None:
            advice = "With min_yield_frac set, the taper is deepened to reach it."
        yield from judge_yield(design, metrics["yield_frac"], advice)
    yield from _of_harmonics(design, found)
    yield from _of_sequence(design, found)
    if found.clocked:
        yield from _of_clock(metrics, found.timing, found.clocked)
    yield from specify.built(design).notes
    yield from design.upload_warnings()


def _as_clocked(metrics: Metrics, key: str) -> tuple[str, float]:
    """With a clock, the rounded sequence is the one that is built. What is absent is −∞."""
    key = f"clocked_{key}" if f"clocked_{key}" in metrics else key
    return key, -np.inf if metrics[key] is None else metrics[key]


def _carrier(design: Design, metrics: Metrics, found: Findings) -> Requirement:
    metric, level = _as_clocked(metrics, "carrier_sidelobe_db")
    cause, remedy = "A grating lobe or the element's pattern lifts them: reduce the spacing.", None
    leaky = np.flatnonzero(specify.wanted_duties(design, design.sidelobe_db) < -TOUCHING)
    if leaky.size:
        cause = (
            f"The switch cannot make this taper: {_named('element', leaky + 1)} would leak too "
            "much even when always off. Raise on_off_db or max_duty_frac, or allow higher "
            "side lobes."
        )
    elif specify.errors_deg(design).any():
        cause = "The phase errors fill the taper's nulls: reduce them, or allow higher side lobes."
    elif design.switch_type == "reflective":
        cause, remedy = "Elements that are off scatter their neighbours' waves.", _ABSORB
    elif (metrics["carrier_sidelobe_db"] or -np.inf) <= design.sidelobe_db + ALLOWANCE_DB:
        cause = "Rounding to the clock lifts them: raise clock_mhz."
    elif design.is_coupled or design.positions_wl:
        cause = "Coupling or the positions lift them, and no deeper taper makes up for it."
    return Requirement.at_most(
        metric,
        level if not np.isnan(found.beams.peak_deg[0]) else None,
        design.sidelobe_db,
        "dB",
        allowance=ALLOWANCE_DB,
        key="sidelobe_db",
        worst=found.point(found.summary.carrier_lobe),
        advice=f"The carrier's side lobes are {level:.1f} dB. {cause}",
        remedy=remedy,
    )


def _sidebands(design: Design, metrics: Metrics, limit_db: float) -> Requirement:
    metric, level = _as_clocked(metrics, "sideband_level_db")
    advice = "Suppress them, or allow higher ones."
    if design.mode == "suppress":
        advice = "Add elements, raise max_duty_frac, or allow higher side lobes."
        if design.pulses_per_element < _MOST_PULSES:
            advice = "Raise pulses_per_element: twice as many gain 3 to 5 dB."
    advice = f"The sidebands reach {level:.1f} dB, at h = {metrics['sideband_harmonic']}. {advice}"
    more = {"allowance": ALLOWANCE_DB, "key": "sideband_level_db", "advice": advice}
    return Requirement.at_most(metric, level, limit_db, "dB", **more)


def _steered(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement]:
    harmonic, peak = _named("harmonic", [design.target_harmonic]), metrics["target_peak_deg"]
    duty = clean_duty(design)
    shorten = Remedy(f"Use a duty of {duty:g}", {"max_duty_frac": duty})
    is_long = design.max_duty_frac > duty + 0.01
    advice = (
        f"The peak of {harmonic} is at {peak:.1f}°: the element's pattern, a grating lobe or the "
        "phase errors pull it away. Steer nearer to broadside, or add elements."
    )
    if np.isnan(peak):
        advice = f"These duties give no beam at {harmonic}. Use a max_duty_frac of about {duty:g}."
    shift = abs(peak - design.steer_deg) + (metrics.get("clocked_shift_deg") or 0)
    yield Requirement(
        metric="target_peak_deg",
        excess=shift - design.max_shift_deg,
        target=f"{design.steer_deg:g}° ± {design.max_shift_deg:g}°",
        key="steer_deg",
        worst=None if np.isnan(peak) else (peak, metrics["target_level_db"]),
        advice=advice,
        remedy=shorten if is_long else None,
    )
    if np.isnan(peak):
        return
    lobe, grating = found.target_lobe, found.grating_lobe
    level, remedy = lobe.level_db if lobe else -np.inf, None
    cause = "Lower the carrier's side lobes or max_duty_frac, which deepens its taper."
    if lobe and _is_near_a_copy(design, lobe):
        clear_wl = _clear_spacing_wl(design)
        cause = f"That is a grating lobe{'' if grating else ', rising over the horizon'}. "
        cause += f"Lower spacing_wl to {clear_wl:g} λ."
        if not (design.swept_files or design.positions_wl):
            remedy = Remedy(f"Use {clear_wl:g} λ", {"spacing_wl": clear_wl})
    elif is_long:
        cause = f"Long pulses hollow its aperture. A max_duty_frac of about {duty:g} mends that."
        remedy = shorten
    where = f" at {lobe.theta_deg:.1f}°" if lobe else ""
    yield Requirement.at_most(
        "target_sidelobe_db",
        level,
        design.target_sidelobe_db,
        "dB",
        allowance=ALLOWANCE_DB,
        key="target_sidelobe_db",
        worst=found.point(lobe),
        advice=f"Beside its beam, {harmonic} has a lobe of {level:z.1f} dB{where}. {cause}",
        remedy=remedy,
    )


def _is_near_a_copy(design: Design, lobe: Lobe) -> bool:
    """Whether it lies within a beam's width of the beam's next period."""
    sines = np.sin(np.radians([lobe.theta_deg, design.steer_deg]))
    periods = np.ptp(sines) * specify.line(design).spacing_wl
    return bool(periods > 0.5 and abs(periods - round(periods)) * design.elements < 1.5)


def _clear_spacing_wl(design: Design) -> float:
    clear = (1 - 1.5 / max(design.elements, 4)) / (
        1 + abs(math.sin(math.radians(design.steer_deg)))
    )
    return math.floor(100 * clear) / 100


def _tolerance(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement]:
    judged, present = np.array(found.assessment.harmonics), found.assessment.present
    if present is None:
        if design.harmonics:
            absent = _named("harmonic", specify.listed(design))
            advice = f"There is no beam at {absent}, so there is nothing to hold to the tolerance."
            more = {"key": "harmonics", "advice": advice}
            yield Requirement.at_most("shift_deg", None, design.max_shift_deg, "°", **more)
        return
    moved = _named("harmonic", judged[present.shift_deg[:, 0] > design.max_shift_deg])
    way = "Reduce them, or cancel them at one harmonic by re-timing."
    if design.mode == "compensate":
        way = "Re-timing is exact at one harmonic only."
    row = found.beams.harmonics.index(judged[present.shift_deg[:, 0].argmax()])
    yield Requirement.at_most(
        "shift_deg",
        metrics["shift_deg"],
        design.max_shift_deg,
        "°",
        key="max_shift_deg",
        worst=(found.beams.peak_deg[row], found.beams.level_db[row]),
        advice=f"The phase errors move {moved} by more than {design.max_shift_deg:g}°. {way}",
    )
    least = design.min_lobe_ratio
    poor = _named("harmonic", judged[present.lobe_ratio[:, 0] < least])
    has_errors = specify.errors_deg(design).any()
    way = "Reduce the phase errors" if has_errors else "List only the harmonics in use"
    yield Requirement.at_least(
        "lobe_ratio",
        metrics["lobe_ratio"],
        least,
        "",
        allowance=least * RATIO_SLACK,
        key="min_lobe_ratio",
        advice=f"The lobe ratio is under {least:g} at {poor}. {way}, or lower min_lobe_ratio.",
    )
    if lobe := found.grating_lobe:
        owner = _named("harmonic", [lobe.harmonic]) if lobe.harmonic else "the carrier"
        limit_db = -10 * math.log10(least)
        yield Requirement.at_most(
            "grating_lobe_db",
            lobe.level_db,
            limit_db,
            "dB",
            target=f"≤ {limit_db:.1f} dB",
            key="spacing_wl",
            worst=found.point(lobe),
            advice=f"A grating lobe repeats {owner} at {lobe.theta_deg:.1f}°. Lower spacing_wl.",
        )


def _of_harmonics(design: Design, found: Findings) -> Iterator[str]:
    judged, target = found.assessment.harmonics, design.target_harmonic
    worse = [h for h in judged if abs(target - h) > abs(target)]
    if design.mode == "compensate" and worse and specify.errors_deg(design).any():
        yield (
            f"Re-timing for {_named('harmonic', [target])} makes the errors "
            f"larger at {_named('harmonic', worse)}, and does not help the carrier."
        )
    if judged and (absent := [h for h in specify.listed(design) if h not in judged]):
        yield f"There is no beam at {_named('harmonic', absent)}, so the tolerance leaves it out."
    needs_one = design.region_elements or (design.trials and not design.is_synthesised)
    if needs_one and not design.harmonics:
        yield "The yield and the maps need at least one listed harmonic."
    if not found.assessment.recipe_applies:
        yield (
            "The paper's φ₃ limits and fibre tolerance assume equal, evenly delayed pulses, which "
            "these are not. Go by the true limits and the numerical region."
        )


def _of_sequence(design: Design, found: Findings) -> Iterator[Note | str]:
    idle = np.flatnonzero(found.timing.on_time == 0)
    if idle.size and not design.is_synthesised:
        even = Remedy("Give each a pulse", {"pulses": even_pulses(design), "sequence_file": None})
        text = f"There is no pulse for {_named('element', idle + 1)}: only the leak radiates there."
        yield Note(text, "sequence_file" if design.sequence_file else "pulses", even)
    shortest = found.timing.shortest()
    if shortest < (design.rise_frac + design.fall_frac) / 2 - TOUCHING:
        yield (
            f"A pulse or gap of {shortest:.3g} periods is too short for the rise and fall. The "
            "ramps are added where they overlap, which a real switch may not do."
        )
    if not found.summary.sideband.is_certain:
        yield f"The pulses are so short that a sideband beyond h = {LAST_HARMONIC} may be higher."
    offset = (
        max(map(abs, found.beams.harmonics)) * design.switching_khz / design.frequency_ghz / 1e6
    )
    if offset > 0.01:
        yield Note(
            f"The drawn harmonics lie up to {100 * offset:.2g} % from the carrier, but all are "
            "computed at its wavelength.",
            "switching_khz",
        )


def _of_clock(metrics: Mapping[str, Any], timing: Timing, clocked: Timing) -> Iterator[str]:
    costs = []
    for key, name in (("carrier_sidelobe_db", "side lobes"), ("sideband_level_db", "sidebands")):
        exact, rounded = metrics[key], metrics[f"clocked_{key}"]
        if None not in (exact, rounded) and rounded - exact > _NOTABLE_ROUNDING_DB:
            costs.append(f"raises the {name} by {rounded - exact:.1f} dB")
    if lost := int(timing.switched.sum() - clocked.switched.sum()):
        costs.append(f"loses {lost} of the pulses or gaps")
    if costs:
        ticks = metrics["period_ticks"]
        yield f"Rounding to {ticks} ticks {' and '.join(costs)}. Use a faster clock."


def _named(noun: str, numbers: Iterable[Any]) -> str:
    """Such as "harmonics 1, 2 and 4"."""
    words = [str(number).replace("-", "−") for number in numbers]
    if len(words) > 6:
        words[5:] = [f"{len(words) - 5} more"]
    if len(words) < 2:
        return f"{noun} {''.join(words)}"
    return f"{noun}s {', '.join(words[:-1])} and {words[-1]}"
