"""Dependent defaults: the values that adjust to the task and the array's size on the page."""

from typing import Any

from arraydash import as_built
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .fields import USUAL_TRIALS, Fields

_SIDEBAND_GOAL_DB = -20.0


def even_pulses(design: Fields) -> list[dict[str, float]]:
    """Return one evenly delayed pulse for each element, which gives every harmonic a beam."""
    duties = [pulse.duty_frac for pulse in design.pulses]
    duty = duties[0] if len(set(duties)) == 1 else 0.8
    step = 1 / max(design.elements, 3)
    return [
        {"element": n + 1, "start_frac": round(n * step, 6), "duty_frac": duty}
        for n in range(design.elements)
    ]


def clean_duty(design: Fields) -> float:
    """Return the longest duty cycle, 1/(2h), that does not weaken the centre at harmonic h."""
    return round(0.5 / abs(design.target_harmonic or 1), 3)


def _elements_of_file(before: Fields, after: Fields) -> Changes:
    return {"elements": max(after.sequence_file.elements, 2)} if after.sequence_file else {}


def _sequence(before: Fields, after: Fields) -> Changes:
    if after.is_synthesised or max((p.element for p in after.pulses), default=0) == after.elements:
        return {}
    return {"pulses": even_pulses(after)}


def _lists(before: Fields, after: Fields) -> Changes:
    """Fit the lists of errors to the array: each element keeps its own, and a new one has none."""
    changes: dict[str, Any] = {
        key: [*listed, *[0.0] * after.elements][: after.elements]
        for key in ("phase_errors_deg", "fibre_errors_mm")
        if (listed := getattr(after, key))
    }
    is_gone = max(after.region_elements, default=0) > after.elements
    return changes | ({"region_elements": []} if is_gone else {})


def _task(before: Fields, after: Fields) -> Changes:
    if after.mode == "steer":
        harmonics = [-after.target_harmonic, after.target_harmonic]
        return {"max_duty_frac": clean_duty(after), "harmonics": harmonics, "region_elements": []}
    if after.mode == "suppress":
        goal = {"sideband_level_db": _SIDEBAND_GOAL_DB, "pulses_per_element": 3}
        return {"max_duty_frac": 1.0, "harmonics": [1, 2, 3], "region_elements": [], **goal}
    if before.elements == after.elements and not before.is_synthesised:
        return {}
    # Evenly delayed pulses send harmonic N/2 along the line, both ways.
    harmonics = list(range(1, min(max((after.elements - 1) // 2, 1), 4) + 1))
    return {"harmonics": harmonics, "sideband_level_db": None}


def _trials(before: Fields, after: Fields) -> Changes:
    return {"trials": (after.trials or USUAL_TRIALS) if after.phase_sigma_deg else 0}


DEPENDENT_DEFAULTS = (
    *as_built.DEPENDENT_DEFAULTS,
    DependentDefault(("sequence_file",), _elements_of_file, overrides_user=True),
    DependentDefault(("elements",), _lists, overrides_user=True),
    DependentDefault(("elements", "mode"), _sequence),
    DependentDefault(("elements", "mode", "target_harmonic"), _task),
    DependentDefault(("phase_sigma_deg",), _trials),
)
