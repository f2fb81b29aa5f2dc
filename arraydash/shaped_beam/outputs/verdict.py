"""Whether a pattern meets its design, and if not, why and what to relax."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.results.solution import Check

from ..inputs.design import Design
from ..inputs.fields import MAX_CONVEX_ELEMENTS
from ..physics.mask import Specification
from ..physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement

_NOTABLE_OVERSHOOT_DB = 1.0


def checks(design: Design, pattern: Measurement) -> dict[str, Check]:
    lobe_by_lobe = (
        design.method == "orchard" and design.sidelobes_left_db + design.sidelobes_right_db
    )
    found = {
        "ripple_db": Check(
            pattern.ripple_db <= design.ripple_db + RIPPLE_ALLOWANCE_DB,
            f"≤ ±{design.ripple_db:g} dB",
        ),
        "sidelobe_db": Check(
            pattern.sidelobe_excess_db <= SIDELOBE_ALLOWANCE_DB,
            "lobe by lobe" if lobe_by_lobe else f"≤ {design.sidelobe_db:g} dB",
        ),
    }
    allowed_db = max(design.overshoot_db, design.ripple_db) + SIDELOBE_ALLOWANCE_DB
    if design.method == "convex":
        passed = pattern.overshoot_db <= allowed_db
        found["overshoot_db"] = Check(passed, f"≤ {design.overshoot_db:g} dB")
    return found


def warnings(
    design: Design,
    spec: Specification,
    pattern: Measurement,
    metrics: Mapping[str, Any],
    converged: bool,
) -> Iterator[str]:
    failed = {key for key, check in checks(design, pattern).items() if not check.passed}
    if "ripple_db" in failed:
        missed = f"The ripple is ±{pattern.ripple_db:.2f} dB, not ±{design.ripple_db:g} dB."
        yield f"{missed} {_ripple_remedy(design, metrics)}"
    if "sidelobe_db" in failed:
        missed = (
            f"The pattern is {pattern.sidelobe_excess_db:.1f} dB above its side-lobe level at "
            f"{pattern.worst_lobe_deg:.1f}°."
        )
        yield f"{missed} {_sidelobe_remedy(design, spec, pattern, metrics)}"
    notable_db = design.ripple_db + _NOTABLE_OVERSHOOT_DB
    if "overshoot_db" in failed or (
        design.method != "convex" and pattern.overshoot_db > notable_db
    ):
        yield (
            f"Outside the shaped region the beam climbs {pattern.overshoot_db:.1f} dB above the "
            "contour's peak. The convex method limits that, before any quantisation."
        )
    if not converged:
        yield "The iteration did not settle. The figures are those of the best pattern found."
    if metrics.get("min_elements", 0) is None:
        yield f"No array of up to {MAX_CONVEX_ELEMENTS} elements meets this mask."
    if design.flip_rank and metrics.get("flip_rank", design.flip_rank) < design.flip_rank:
        yield f"This pattern has only {metrics['flip_rank']} root flips; the last is shown."
    if design.element_pattern_file:
        yield from design.element_pattern_file.coverage_warnings()


def _common_remedy(design: Design) -> str | None:
    if design.method == "given":
        return "These are the uploaded excitations."
    if design.element_pattern_file and not design.compensate:
        return "The element is not compensated."
    return None


def _ripple_remedy(design: Design, metrics: Mapping[str, Any]) -> str:
    if common := _common_remedy(design):
        return common
    if "ripple_bound_db" in metrics:
        return (
            f"Proof: with these side lobes no excitation of {design.elements} elements gets under "
            f"±{metrics['ripple_bound_db']:.2f} dB. Widen the transitions, or add elements."
        )
    if design.is_quantised:
        return "Use finer phase and amplitude steps, or allow more ripple."
    if design.method == "orchard" and design.edges == "peak":
        return "A peak on the edge misses the contour there; pinned edges do not."
    return (
        "This is the best design found: the contour or the element has detail too fine for this "
        "array. Allow more ripple, add elements, or try the convex method."
    )


def _sidelobe_remedy(
    design: Design, spec: Specification, pattern: Measurement, metrics: Mapping[str, Any]
) -> str:
    bound_db = metrics.get("sidelobe_bound_db", -np.inf)
    if bound_db > design.sidelobe_db:
        fewest = metrics.get("min_elements")
        return (
            f"Proof: within this mask no excitation of {design.elements} elements gets under "
            f"{bound_db:.1f} dB. Widen the transitions, allow more ripple, or "
            + (f"use {fewest} elements." if fewest else "add elements.")
        )
    if design.method != "given" and _is_alias_of_beam(spec, pattern):
        return (
            "The beam or its skirt returns there, one period of the array factor away. Reduce "
            "the spacing, move the beam towards broadside, or add elements."
        )
    if common := _common_remedy(design):
        return common
    if design.is_quantised:
        return "Use finer phase and amplitude steps, or design for lower side lobes."
    return "Allow higher side lobes or more ripple, or add elements."


def _is_alias_of_beam(spec: Specification, pattern: Measurement) -> bool:
    """Whether the worst lobe shares its ψ with the beam, whose skirt may run past the horizon."""
    ends = np.array(pattern.beam_deg)
    past_horizon = np.where(np.abs(ends) > 90, np.sign(ends) * np.pi / 2, 0)
    low, high = spec.psi(np.clip(ends, -90, 90)) + past_horizon
    aliases = spec.psi(np.array(pattern.worst_lobe_deg)) + 2 * np.pi * np.array([-1, 1])
    return bool(np.any((aliases > low) & (aliases < high)))
