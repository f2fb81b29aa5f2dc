"""Whether a sequence meets its design, and if not, why and what to relax."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from arraydash.results.solution import Check

from ..inputs import specify
from ..inputs.design import Design
from ..physics.assessment import Assessment
from ..physics.sidebands import LAST_HARMONIC, Sideband
from ..physics.switching import TOUCHING, Timing
from ..physics.tolerance import RATIO_SLACK

_SIDELOBE_ALLOWANCE_DB = 0.1
_NOTABLE_ROUNDING_DB = 0.5
_POOR_BEAM_DB = -10


@dataclass(frozen=True, eq=False)
class Findings:
    """What the warnings need beside the metrics."""

    timing: Timing
    clocked: Timing | None
    sideband: Sideband
    assessment: Assessment


def checks(design: Design, metrics: Mapping[str, Any]) -> dict[str, Check]:
    found = {}
    if design.is_synthesised:
        level = metrics["carrier_sidelobe_db"]
        passed = level is None or level <= design.sidelobe_db + _SIDELOBE_ALLOWANCE_DB
        found["carrier_sidelobe_db"] = Check(passed, f"≤ −{-design.sidelobe_db:g} dB")
    if design.mode == "steer":
        peak = metrics["target_peak_deg"]
        passed = peak is not None and abs(peak - design.steer_deg) <= design.max_shift_deg
        target = f"{design.steer_deg:g}° ± {design.max_shift_deg:g}°".replace("-", "−")
        found["target_peak_deg"] = Check(bool(passed), target)
    if "shift_deg" in metrics:
        passed = metrics["shift_deg"] <= design.max_shift_deg
        found["shift_deg"] = Check(bool(passed), f"≤ {design.max_shift_deg:g}°")
        passed = (metrics["lobe_ratio"] or np.inf) >= design.min_lobe_ratio * (1 - RATIO_SLACK)
        found["lobe_ratio"] = Check(bool(passed), f"≥ {design.min_lobe_ratio:g}")
    return found


def warnings(design: Design, metrics: Mapping[str, Any], found: Findings) -> Iterator[str]:
    failed = {key for key, check in checks(design, metrics).items() if not check.passed}
    yield from _of_synthesis(design, metrics, failed)
    yield from _of_tolerance(design, found, failed)
    yield from _of_sequence(design, found)
    if found.clocked:
        yield from _of_clock(metrics, found.timing, found.clocked)
    if design.element_pattern_file:
        yield from design.element_pattern_file.coverage_warnings()


def _of_synthesis(design: Design, metrics: Mapping[str, Any], failed: set[str]) -> Iterator[str]:
    if not design.is_synthesised:
        return
    if (leaky := np.flatnonzero(specify.wanted_duties(design) < -TOUCHING)).size:
        yield (
            f"The switch cannot make this taper: {_named('element', leaky + 1)} would leak too "
            "much even when always off. Raise on_off_db or max_duty_frac, or allow higher "
            "side lobes."
        )
    elif "carrier_sidelobe_db" in failed:
        cause = "The phase errors fill the taper's nulls: reduce them, or allow higher side lobes."
        if not specify.errors_deg(design).any():
            cause = "A grating lobe or the element's pattern lifts them: reduce the spacing."
        yield f"The carrier's side lobes are {_signed(metrics['carrier_sidelobe_db'])} dB. {cause}"
    if design.mode != "steer":
        return
    harmonic, peak = _named("harmonic", [design.target_harmonic]), metrics["target_peak_deg"]
    duty = f"max_duty_frac of about {0.5 / abs(design.target_harmonic):.2g}"
    if np.isnan(peak):
        yield f"These duties give no beam at {harmonic}. Use a {duty}."
    elif "target_peak_deg" in failed:
        yield (
            f"The peak of {harmonic} is at {_signed(peak)}°: the element's pattern, a grating "
            "lobe or the phase errors pull it away. Steer nearer to broadside, or add elements."
        )
    elif (metrics["target_sidelobe_db"] or -np.inf) > _POOR_BEAM_DB and (
        design.max_duty_frac * abs(design.target_harmonic) > 0.5
    ):
        yield f"Long pulses hollow the aperture at {harmonic}. A {duty} lowers its side lobes."


def _of_tolerance(design: Design, found: Findings, failed: set[str]) -> Iterator[str]:
    judged, present = found.assessment.harmonics, found.assessment.present
    has_errors = specify.errors_deg(design).any()
    if present and "shift_deg" in failed:
        moved = np.array(judged)[present.shift_deg[:, 0] > design.max_shift_deg]
        remedy = "Reduce them, or cancel them at one harmonic by re-timing."
        if design.mode == "compensate":
            remedy = "Re-timing is exact at one harmonic only."
        yield (
            f"The phase errors move {_named('harmonic', moved)} by more than "
            f"{design.max_shift_deg:g}°. {remedy}"
        )
    if present and "lobe_ratio" in failed:
        poor = np.array(judged)[present.lobe_ratio[:, 0] < design.min_lobe_ratio]
        remedy = "Reduce the phase errors" if has_errors else "List only the harmonics in use"
        yield (
            f"The lobe ratio is under {design.min_lobe_ratio:g} at {_named('harmonic', poor)}. "
            f"{remedy}, or lower min_lobe_ratio."
        )
    target = design.target_harmonic
    worse = [h for h in judged if abs(target - h) > abs(target)]
    if design.mode == "compensate" and worse and has_errors:
        yield (
            f"Re-timing for {_named('harmonic', [target])} makes the errors "
            f"larger at {_named('harmonic', worse)}, and does not help the carrier."
        )
    if absent := [h for h in specify.listed(design) if h not in judged]:
        yield f"There is no beam at {_named('harmonic', absent)}, so the tolerance leaves it out."
    if not design.harmonics and (design.trials or design.region_elements):
        yield "The yield and the maps need at least one listed harmonic."
    if not found.assessment.recipe_applies:
        yield (
            "The paper's φ₃ limits and fibre tolerance assume equal, evenly delayed pulses, which "
            "these are not. Go by the true limits and the numerical region."
        )


def _of_sequence(design: Design, found: Findings) -> Iterator[str]:
    idle = np.flatnonzero(found.timing.on_time == 0)
    if idle.size and not design.is_synthesised:
        yield f"There is no pulse for {_named('element', idle + 1)}: only the leak radiates there."
    shortest = found.timing.shortest()
    if shortest < (design.rise_frac + design.fall_frac) / 2 - TOUCHING:
        yield (
            f"A pulse or gap of {shortest:.3g} periods is too short for the rise and fall. The "
            "ramps are added where they overlap, which a real switch may not do."
        )
    if not found.sideband.is_certain:
        yield f"The pulses are so short that a sideband beyond h = {LAST_HARMONIC} may be higher."
    if design.sequence_file and not design.is_synthesised:
        yield from (
            f"{design.sequence_file.name}: {text}" for text in design.sequence_file.doubts()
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


def _signed(value: float) -> str:
    return f"{value:.1f}".replace("-", "−")
