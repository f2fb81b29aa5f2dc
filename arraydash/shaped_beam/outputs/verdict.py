"""Whether a pattern meets its design, and if not, why and what to change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.errors import Remedy
from arraydash.message import Key, Message, joined
from arraydash.results.requirement import (
    Note,
    Requirement,
    condition,
    judge_reflection,
    judge_yield,
)

from ..inputs.beam_fields import MAX_CONVEX_ELEMENTS
from ..inputs.design import Design
from ..physics.mask import Specification
from ..physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement, skirt
from . import pencil_verdict, remedies
from .pencil_verdict import at

_Advised = tuple[Requirement, str, Remedy | None]
"""A requirement, with the cause of its miss and a remedy for that."""

_NOTABLE_PEAK_DB = 0.5
"""A peak this far above the ripple is not the level from which the side lobes count."""

CONVEX_FALLBACK = Note(
    "Root synthesis misses this specification, so the convex method chose the roots. Unlike root "
    "synthesis, it does not put every side lobe on its own level.",
    "method",
)


def smaller_array(design: Design, used: int) -> Note:
    """Return the warning that the design leaves its last elements off."""
    off = f"element {used + 1} is" if used + 1 == design.elements else "the rest are"
    text = f"{used} of the {design.elements} elements do better than all of them, so {off} off."
    is_free = not (design.swept_files or design.positions_wl or design.failed_elements)
    return Note(
        text,
        "elements",
        Remedy(f"Use {used} elements", {"elements": used}, "geometry") if is_free else None,
    )


def wide_flip(rank: int, ranges_db: Floats) -> Note:
    """Return the warning that quantisation chose a root flip with a wide amplitude range."""
    text = (
        f"Root flip {rank} does best after quantisation, but its amplitude range is "
        f"{ranges_db[rank - 1]:.1f} dB, where flip 1 has {ranges_db[0]:.1f} dB."
    )
    return Note(text, "flip_rank")


def judge(
    design: Design,
    spec: Specification,
    band: Sequence[Measurement],
    ideal: Measurement | None,
    metrics: Mapping[str, Any],
) -> Iterator[Requirement | Note]:
    """Yield the design's requirements, each judged at its worst frequency, and their warnings."""
    case = _Case(design, spec, band, ideal, metrics)
    found = [case.sidelobes()]
    if design.has_contour:
        found = [case.ripple(), *found, case.overshoot()]
    cause = case.common_cause()
    yield from _each_cause_once(found, cause)
    if design.shape == "pencil":
        yield from pencil_verdict.judge(design, band, metrics)
    elif design.has_contour:
        is_explained = bool(cause) or not found[-1][0].passed
        yield from _skirt(design, spec, band, warns=not is_explained)
    elif (null_deg := band[spec.freq_ratios.index(1)].null_deg) is not None:
        yield Note(
            f"The pattern has two main lobes, so it is judged as a difference beam with its null "
            f"at {null_deg:z.1f}°."
        )
    if "reflected_power_frac" in metrics:
        yield judge_reflection(design, metrics["reflected_power_frac"])
    if design.method == "minimax" and not design.is_difference:
        range_db, more = metrics["dynamic_range_db"], {"allowance": 0.01, "key": "max_range_db"}
        yield Requirement.at_most("dynamic_range_db", range_db, design.max_range_db, "dB", **more)
    if design.has_errors:
        yield from _yield(design, metrics)


def _each_cause_once(
    found: Sequence[_Advised], common: tuple[str, Remedy | None] | None
) -> Iterator[Requirement]:
    """Yield the requirements with their advice. A cause that several misses share is given once."""
    said = set()
    for requirement, why, remedy in found:
        why, remedy = common or (why, remedy)
        if why in said:
            why, remedy = "", None
        elif not requirement.passed:
            said.add(why)
        yield replace(requirement, advice=joined([requirement.advice, why]), remedy=remedy)


def _yield(design: Design, metrics: Mapping[str, Any]) -> Iterator[Requirement | Note]:
    advice = "Ease the specification, or reduce the errors."
    if design.has_contour and np.isfinite(lobes_db := metrics["sidelobe_p95_db"]):
        held = (
            f"a ripple of ±{metrics['ripple_p95_db']:.2f} dB, and 95 % keep an SLL of "
            f"{lobes_db:.1f} dB"
        )
        advice = f"Of the trials, 95 % keep {held}. {advice}"
    if design.method in ("orchard", "convex", "taper"):
        advice += Message(" {method=minimax} leaves a margin for the errors.")
    yield from judge_yield(design, metrics["yield_frac"], advice)


def other_warnings(
    design: Design, built: as_built.Built, metrics: Mapping[str, Any], converged: bool
) -> Iterator[Note | str]:
    """Yield the warnings about the search, the array's model and the files."""
    if not converged:
        yield "The search did not converge. The figures are those of the best pattern found."
    if metrics.get("min_elements", 0) is None:
        yield f"No array of up to {MAX_CONVEX_ELEMENTS} elements meets this mask."
    if design.flip_rank and metrics.get("flip_rank", design.flip_rank) < design.flip_rank:
        yield (
            f"This pattern has only {metrics['flip_rank']} root flips, so the last one is shown."
        )
    # The methods on the polynomial design with the one element, whatever they are measured on.
    uses_element = design.method in ("orchard", "convex")
    yield from (n for n in built.notes if not (uses_element and n.key == "element_pattern_file"))
    yield from design.upload_warnings()


@dataclass(frozen=True)
class _Case:
    design: Design
    spec: Specification
    band: Sequence[Measurement]
    ideal: Measurement | None
    metrics: Mapping[str, Any]

    def ripple(self) -> _Advised:
        worst, limit = max(self.band, key=lambda each: each.ripple_db), self.design.ripple_db
        farthest = np.abs(worst.deviation_db).argmax()
        angle = worst.shaped_deg[farthest]
        requirement = Requirement.at_most(
            "ripple_db",
            worst.ripple_db,
            limit,
            "dB",
            target=f"≤ ±{limit:g} dB",
            allowance=RIPPLE_ALLOWANCE_DB,
            limit_key="ripple_db",
            worst=(float(angle), float(self.spec.contour_db(angle) + worst.deviation_db[farthest])),
            advice=f"The ripple{at(self.design, worst)} is ±{worst.ripple_db:.2f} dB, "
            f"not ±{limit:g} dB.",
        )
        return requirement, self._why_ripple(), None

    def sidelobes(self) -> _Advised:
        limit_db, by_lobe = self.design.sidelobe_db, self.spec.left_db + self.spec.right_db
        if self.spec.pencil:  # its upper side lobes have a card of their own
            worst = max(self.band, key=lambda each: each.sidelobe_db)
            angle, excess = worst.highest_lobe[0], worst.sidelobe_db - limit_db
        else:
            worst = max(self.band, key=lambda each: each.sidelobe_excess_db)
            angle, excess = float(worst.worst_lobe_deg), worst.sidelobe_excess_db
        target = "lobe by lobe" if by_lobe else f"≤ {limit_db:g} dB"
        if worst.total_db.max() > self.design.ripple_db + _NOTABLE_PEAK_DB:
            target += " from the contour"
        requirement = Requirement(
            metric="sidelobe_db",
            excess=excess,
            target=target,
            allowance=SIDELOBE_ALLOWANCE_DB,
            key="sidelobe_db",
            limit_key=None if by_lobe else "sidelobe_db",
            reached=worst.sidelobe_db,
            worst=(angle, float(np.interp(angle, worst.theta_deg, worst.total_db))),
            advice=f"The pattern{at(self.design, worst)} is {excess:.1f} dB above its "
            f"side-lobe level at {angle:.1f}°.",
        )
        return requirement, self._why_sidelobes(worst), None

    def overshoot(self) -> _Advised:
        worst = max(self.band, key=lambda each: each.overshoot_db)
        requirement = Requirement.at_most(
            "overshoot_db",
            worst.overshoot_db,
            self.spec.highest_skirt_db,
            "dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            limit_key="overshoot_db",
            worst=(worst.overshoot_deg, worst.overshoot_db),
            advice=f"At {worst.overshoot_deg:.1f}°, outside the shaped region, the beam"
            f"{at(self.design, worst)} climbs {worst.overshoot_db:.1f} dB above the contour's "
            "peak.",
        )
        why = "The contour is too steep for this array. Add elements, or ease the contour."
        return requirement, why, None

    def common_cause(self) -> tuple[str, Remedy | None] | None:
        """Return the cause, with its remedy, that would explain any miss, or None."""
        design = self.design
        if design.given:
            lobes, width = self.metrics["peak_sidelobe_db"], self.metrics["beamwidth_deg"]
            text = "These are the uploaded excitations."
            if self.spec.from_peak or not (width and np.isfinite(lobes)):
                return text, None
            text += f" Their beam is {width:.1f}° wide, with side lobes of {lobes:.1f} dB."
            return text, Remedy("Analyse with no contour", {"shape": "none"})
        if not design.compensates:
            return "The element is not compensated.", Remedy("Compensate", {"compensate": True})
        if (
            design.method in ("minimax", "taper")
            or not self.ideal
            or self.ideal.shortfall_db(self.spec)
        ):
            return None
        text = (
            "This method designs for an ideal array at one frequency, and there the design passes. "
            "Minimax designs for the real array."
        )
        if design.elements > MAX_CONVEX_ELEMENTS:
            return text, None
        changes = remedies.by_minimax(design, self.spec, self.ideal)
        return text, Remedy("Design on the array as built", changes)

    def _why_ripple(self) -> str:
        design = self.design
        if "ripple_bound_db" in self.metrics:
            return (
                f"The convex method proves that, with these side lobes, {self._no_excitation()} "
                f"has a ripple under ±{self.metrics['ripple_bound_db']:.2f} dB. Widen the "
                "transitions, or add elements."
            )
        if design.method == "minimax":
            return self._why_minimax()
        if design.method == "orchard" and design.edges == "peak":
            return (
                "A beam that peaks on the edge misses a sloping contour there. Hold the ripple to "
                "both edges instead."
            )
        if design.is_quantised:
            return "Use finer phase and amplitude steps, or allow more ripple."
        return (
            "This is the best design found: the contour or the element has detail too fine for "
            "this array. Allow more ripple, or add elements."
        )

    def _why_sidelobes(self, worst: Measurement) -> str:
        design, bound_db = self.design, self.metrics.get("sidelobe_bound_db", -np.inf)
        if bound_db > design.sidelobe_db:
            fewest = self.metrics.get("min_elements")
            return (
                f"The convex method proves that, within this mask, {self._no_excitation()} has an "
                f"SLL under {bound_db:.1f} dB. Widen the transitions, allow more ripple, or "
                f"{f'use {fewest}' if fewest else 'add'} elements."
            )
        if remedies.has_grating_lobe(self.spec, worst, design.nominal().elements):
            return Message(
                "The beam or its skirt returns there, as a grating lobe. Reduce {spacing_wl}, or "
                "move the beam towards broadside."
            )
        if design.method == "minimax":
            return self._why_minimax()
        if design.method == "taper":
            steps = (
                " The best codes were already searched for, so you may need finer phase and "
                "amplitude steps too."
            )
            deepen = Message("Deepen the taper, or use {method=minimax}.")
            return deepen + steps if design.is_quantised else deepen
        if design.is_quantised:
            return (
                "No design margin makes up for the quantisation. Use finer phase and amplitude "
                "steps."
            )
        return "Allow higher side lobes or more ripple, or add elements."

    def _no_excitation(self) -> str:
        """Name the excitations that the proof covers.

        Under λ/2 it leaves out superdirective ones.
        """
        but = ", unless superdirective," if self.spec.spacing_wl < 0.5 else ""
        return f"no excitation of {self.design.elements} elements{but}"

    def _why_minimax(self) -> str:
        design = self.design
        is_cramped = (self.metrics["dynamic_range_db"] or 0) > design.max_range_db - 0.1
        helps = {
            "widen the transitions": design.has_contour,
            Message("raise {max_range_db}"): is_cramped and not design.is_difference,
            Message("narrow {fractional_bandwidth}"): len(self.band) > 1,
            "use finer steps": design.is_quantised,
            "add elements": True,
        }
        ways = joined((way for way, does in helps.items() if does), ", ", ", or ")
        return Message("This is the best design found. To do better, {ways}.", ways=ways)


def _skirt(
    design: Design, spec: Specification, band: Sequence[Measurement], *, warns: bool
) -> Iterator[Requirement | Note]:
    """Judge a skirt that climbs beside a low edge. Without ``warns``, a near miss is silent."""
    worst = max(band, key=lambda each: skirt(each, spec)[1])
    angle, above_db = skirt(worst, spec)
    text = f"At {angle:.1f}° the skirt is {above_db:.1f} dB above the contour's edge."
    key = f"transition_{'left' if angle < spec.start_deg else 'right'}_deg"
    if spec.transitions_deg:
        text = Message.of(text, " Narrow ", Key(key), ".")
    level_db = float(np.interp(angle, worst.theta_deg, worst.total_db))
    more = {"advice": text, "worst": (angle, level_db), "allowance": SIDELOBE_ALLOWANCE_DB}
    found = condition(design, "max_skirt_db", "skirt_db", above_db, "dB", **more)
    # Nearly every skirt passes, so only one that fails, or has a stated limit, gets a card.
    if not (found.passed and found.strict_only):
        yield found
    elif warns and above_db > spec.highest_skirt_db + spec.ripple_db + 1:
        yield Note(text, key if spec.transitions_deg else None)
