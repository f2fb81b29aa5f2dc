"""The warnings about a sequence that are not misses of a requirement."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.errors import Remedy
from arraydash.message import numbered
from arraydash.results.requirement import Note

from ..inputs import specify
from ..inputs.defaults import even_pulses
from ..inputs.design import Design
from ..physics.assessment import Assessment
from ..physics.measure import Beams, Summary
from ..physics.sidebands import LAST_HARMONIC
from ..physics.switching import TOUCHING, Timing

_NOTABLE_ROUNDING_DB = 0.5


def of_harmonics(design: Design, assessment: Assessment) -> Iterator[str]:
    """Yield what limits the tolerance analysis of the listed harmonics."""
    judged, target = assessment.harmonics, design.target_harmonic
    worse = [h for h in judged if abs(target - h) > abs(target)]
    if design.mode == "compensate" and worse and specify.errors_deg(design).any():
        yield (
            f"Re-timing for {numbered('harmonic', [target])} makes the errors "
            f"larger at {numbered('harmonic', worse)}, and does not help the carrier."
        )
    if judged and (absent := [h for h in specify.listed(design) if h not in judged]):
        yield (
            f"There is no beam at {numbered('harmonic', absent)}, so the tolerance analysis leaves "
            "it out."
        )
    needs_one = design.region_elements or (design.trial_count and not design.is_synthesised)
    if needs_one and not design.harmonics:
        yield "The yield and the maps need at least one listed harmonic."
    if not assessment.recipe_applies:
        yield (
            "The formula for the φ₃ limits and the fibre tolerance assumes equal, evenly delayed "
            "pulses, and these pulses are not. Rely on the computed limits and the computed "
            "tolerance region."
        )


def of_sequence(
    design: Design, timing: Timing, beams: Beams, summary: Summary
) -> Iterator[Note | str]:
    """Yield what a real switch, or the model, may not do with this sequence."""
    idle = np.flatnonzero(timing.on_time == 0)
    if idle.size and not design.is_synthesised:
        even = Remedy("Give each a pulse", {"pulses": even_pulses(design), "sequence_file": None})
        text = (
            f"There is no pulse for {numbered('element', idle + 1)}, so only the switch's leakage "
            "radiates there."
        )
        yield Note(text, "sequence_file" if design.sequence_file else "pulses", even)
    shortest = timing.shortest()
    if shortest < (design.rise_frac + design.fall_frac) / 2 - TOUCHING:
        yield (
            f"A pulse or gap of {shortest:.3g} periods is too short for the rise and fall times. "
            "The ramps are added where they overlap, which a real switch may not do."
        )
    if not summary.sideband.is_certain:
        yield (
            f"The pulses are so short that a sideband beyond harmonic {LAST_HARMONIC}, where the "
            "search stops, may be higher."
        )
    offset = max(map(abs, beams.harmonics)) * design.switching_khz / design.frequency_ghz / 1e6
    if offset > 0.01:
        yield Note(
            f"The drawn harmonics lie up to {100 * offset:.2g} % from the carrier, but all are "
            "computed at its wavelength.",
            "switching_khz",
        )


def of_clock(metrics: Mapping[str, Any], timing: Timing, clocked: Timing) -> Iterator[str]:
    """Yield what rounding to the clock costs, if that is notable."""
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
