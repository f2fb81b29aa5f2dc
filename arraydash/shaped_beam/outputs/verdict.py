"""Whether a pattern meets its design, and if not, why and what to change."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.errors import Remedy
from arraydash.inputs.settings import settings
from arraydash.results.requirement import Note, Requirement, judge_yield

from ..inputs.design import Design
from ..inputs.fields import MAX_CONVEX_ELEMENTS
from ..physics.mask import Specification
from ..physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement

_Advised = tuple[Requirement, str, Remedy | None]
"""A requirement, and for a miss why, and what mends it."""

CONVEX_FALLBACK = Note(
    "Root synthesis misses this specification, so the convex method chose the roots. The side "
    "lobes are not each put on their level.",
    "method",
)


def smaller_array(design: Design, used: int) -> Note:
    off = f"element {used + 1} is" if used + 1 == design.elements else "the rest are"
    text = f"{used} of the {design.elements} elements do better than all of them, so {off} off."
    is_free = not (design.swept_files or design.positions_wl or design.failed_elements)
    return Note(
        text, "elements", Remedy(f"Use {used} elements", {"elements": used}) if is_free else None
    )


def wide_flip(rank: int, ranges_db: Floats) -> Note:
    text = (
        f"Root flip {rank} rounds best, but its amplitude range is {ranges_db[rank - 1]:.1f} dB, "
        f"where flip 1 has {ranges_db[0]:.1f} dB."
    )
    return Note(text, "flip_rank")


def judge(
    design: Design,
    spec: Specification,
    band: Sequence[Measurement],
    ideal: Measurement | None,
    metrics: Mapping[str, Any],
) -> Iterator[Requirement | Note]:
    """Each requirement is judged at its worst frequency."""
    case = _Case(design, spec, band, ideal, metrics)
    found = (
        [case.sidelobes()]
        if spec.from_peak
        else [case.ripple(), case.sidelobes(), case.overshoot()]
    )
    cause, said = case.common_cause(), set()
    for requirement, why, remedy in found:
        why, remedy = cause or (why, remedy)
        if why in said:
            why, remedy = "", None
        elif not requirement.passed:
            said.add(why)
        yield replace(requirement, advice=f"{requirement.advice} {why}".strip(), remedy=remedy)
    if not (cause or spec.from_peak) and found[-1][0].passed:
        yield from _humps(band[spec.freq_ratios.index(1)], spec)
    if design.method == "minimax":
        range_db, more = metrics["dynamic_range_db"], {"allowance": 0.01, "key": "max_range_db"}
        yield Requirement.at_most("dynamic_range_db", range_db, design.max_range_db, "dB", **more)
    if design.has_errors:
        advice = "Ease the specification, or reduce the errors."
        if not spec.from_peak and np.isfinite(lobes_db := metrics["sidelobe_p95_db"]):
            held = f"±{metrics['ripple_p95_db']:.2f} dB, and 95 % side lobes of {lobes_db:.1f} dB"
            advice = f"95 % hold {held}. {advice}"
        if design.method in ("orchard", "convex"):
            advice += ' method = "minimax" leaves a margin for them.'
        yield from judge_yield(design, metrics["yield_frac"], advice)


def remarks(
    design: Design, built: as_built.Built, metrics: Mapping[str, Any], converged: bool
) -> Iterator[Note | str]:
    if not converged:
        yield "The search did not settle. The figures are those of the best pattern found."
    if metrics.get("min_elements", 0) is None:
        yield f"No array of up to {MAX_CONVEX_ELEMENTS} elements meets this mask."
    if design.flip_rank and metrics.get("flip_rank", design.flip_rank) < design.flip_rank:
        yield f"This pattern has only {metrics['flip_rank']} root flips; the last is shown."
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
        at = np.abs(worst.deviation_db).argmax()
        angle = worst.shaped_deg[at]
        requirement = Requirement.at_most(
            "ripple_db",
            worst.ripple_db,
            limit,
            "dB",
            target=f"≤ ±{limit:g} dB",
            allowance=RIPPLE_ALLOWANCE_DB,
            key="ripple_db",
            worst=(float(angle), float(self.spec.contour_db(angle) + worst.deviation_db[at])),
            advice=f"The ripple{self._at(worst)} is ±{worst.ripple_db:.2f} dB, not ±{limit:g} dB.",
        )
        return requirement, self._why_ripple(), self._relaxed()

    def sidelobes(self) -> _Advised:
        worst = max(self.band, key=lambda each: each.sidelobe_excess_db)
        angle, excess = float(worst.worst_lobe_deg), worst.sidelobe_excess_db
        by_lobe = self.spec.left_db + self.spec.right_db
        level_db = float(np.interp(angle, worst.theta_deg, worst.total_db))
        requirement = Requirement(
            metric="sidelobe_db",
            excess=excess,
            target="lobe by lobe" if by_lobe else f"≤ {self.design.sidelobe_db:g} dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            key="sidelobe_db",
            worst=(angle, level_db),
            advice=f"The pattern{self._at(worst)} is {excess:.1f} dB above its side-lobe level at "
            f"{angle:.1f}°.",
        )
        return requirement, *self._why_sidelobes(worst)

    def overshoot(self) -> _Advised:
        worst = max(self.band, key=lambda each: each.overshoot_db)
        requirement = Requirement.at_most(
            "overshoot_db",
            worst.overshoot_db,
            self.spec.highest_skirt_db,
            "dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            key="overshoot_db",
            worst=(worst.overshoot_deg, worst.overshoot_db),
            advice=f"At {worst.overshoot_deg:.1f}°, outside the shaped region, the beam"
            f"{self._at(worst)} climbs {worst.overshoot_db:.1f} dB above the contour's peak.",
        )
        why = "The contour is too steep for this array. Add elements, or ease the contour."
        return requirement, why, self._relaxed()

    def _at(self, pattern: Measurement) -> str:
        ghz = self.design.centre_ghz * pattern.freq_ratio
        return f" at {ghz:.5g} GHz" if len(self.band) > 1 else ""

    def common_cause(self) -> tuple[str, Remedy | None] | None:
        """One that would explain any miss."""
        design = self.design
        if design.given:
            lobes, width = self.metrics["peak_sidelobe_db"], self.metrics["beamwidth_deg"]
            text = "These are the uploaded excitations."
            if self.spec.from_peak or not (width and np.isfinite(lobes)):
                return text, self._relaxed()
            text += f" Their beam is {width:.1f}° wide, with side lobes of {lobes:.1f} dB."
            return text, Remedy("Analyse with no contour", {"shape": "none"})
        if not design.compensates:
            return "The element is not compensated.", Remedy("Compensate", {"compensate": True})
        if design.method == "minimax" or not self.ideal or self.ideal.shortfall_db(self.spec):
            return None
        text = "It holds on an ideal array at one frequency, which is all that this method knows."
        if design.elements > MAX_CONVEX_ELEMENTS:
            return text, None
        widths = np.abs(np.clip(self.ideal.beam_deg, -91, 91) - self.spec.edges_deg)
        flanks = np.radians(np.clip(self.ideal.beam_deg, -80, 80))
        widths += np.degrees(design.fractional_bandwidth / 2 * np.abs(np.tan(flanks)))  # squint
        changes = {"method": "minimax", **_transitions(np.ceil(widths))}
        return text, Remedy("Design on the array as built", changes)

    def _why_ripple(self) -> str:
        design = self.design
        if "ripple_bound_db" in self.metrics:
            return (
                f"Proof: with these side lobes {self._no_excitation()} gets "
                f"under ±{self.metrics['ripple_bound_db']:.2f} dB. Widen the transitions, or add "
                "elements."
            )
        if design.method == "minimax":
            return self._why_minimax()
        if design.method == "orchard" and design.edges == "peak":
            return "A peak on the edge misses the contour there; pinned edges do not."
        if design.is_quantised:
            return "Use finer phase and amplitude steps, or allow more ripple."
        return (
            "This is the best design found: the contour or the element has detail too fine for "
            "this array. Allow more ripple, or add elements."
        )

    def _why_sidelobes(self, worst: Measurement) -> tuple[str, Remedy | None]:
        design, bound_db = self.design, self.metrics.get("sidelobe_bound_db", -np.inf)
        if bound_db > design.sidelobe_db:
            text = (
                f"Proof: within this mask {self._no_excitation()} gets under "
                f"{bound_db:.1f} dB. Widen the transitions, allow more ripple, or "
            )
            if not (fewest := self.metrics.get("min_elements")):
                return f"{text}add elements.", self._relaxed()
            changes = {"elements": fewest, **_transitions(self.spec.transitions_deg)}
            return f"{text}use {fewest} elements.", Remedy(f"Use {fewest} elements", changes)
        if worst.beam_returns(self.spec):
            text = (
                "The beam or its skirt returns there, as a grating lobe. Reduce spacing_wl, move "
                "the beam towards broadside, or add elements."
            )
        elif design.method == "minimax":
            text = self._why_minimax()
        elif design.is_quantised:
            text = "No margin makes up for the rounding. Use finer phase and amplitude steps."
        else:
            text = "Allow higher side lobes or more ripple, or add elements."
        return text, self._relaxed()

    def _no_excitation(self) -> str:
        """The programme holds the invisible pattern down, which a close spacing has."""
        but = ", unless superdirective," if self.spec.spacing_wl < 0.5 else ""
        return f"no excitation of {self.design.elements} elements{but}"

    def _why_minimax(self) -> str:
        design = self.design
        helps = {
            "widen the transitions": True,
            "raise max_range_db": self.metrics["dynamic_range_db"] > design.max_range_db - 0.1,
            "narrow fractional_bandwidth": len(self.band) > 1,
            "use finer steps": design.is_quantised,
        }
        ways = ", ".join(way for way, does in helps.items() if does)
        return f"This is the best design found: {ways}, or add elements."

    def _relaxed(self) -> Remedy | None:
        """Every missed limit moved out to what was reached, if the keys allow that."""
        design, spec = self.design, self.spec
        if design.method == "orchard" and design.edges == "peak":
            return Remedy("Pin both edges", {"edges": "pinned"})
        # A search that is not convex may not find quite the same design again.
        spare = 0.2 + (design.method == "minimax" or design.is_quantised)
        changes, words = {}, []
        for key, step, form in (
            ("ripple_db", 0.01, "±{:g} dB"),
            ("sidelobe_db", 0.5, "side lobes of {:g} dB"),
            ("overshoot_db", 0.1, "{:g} dB of overshoot"),
        ):
            if (reached := self.metrics.get(key, -np.inf)) > getattr(design, key) + step / 5:
                changes[key] = round(step * math.ceil(reached / step + spare), 2)
                words.append(form.format(changes[key]).replace("-", "−"))
                if changes[key] > (settings(Design)[key].limits or (0, np.inf))[1]:
                    return None
        if not changes or spec.left_db + spec.right_db:
            return None
        return Remedy(f"Allow {' and '.join(words)}", changes | _transitions(spec.transitions_deg))


def _humps(pattern: Measurement, spec: Specification) -> Iterator[Note]:
    """Beside a low edge a skirt can climb a long way, and still be no overshoot."""
    theta, edges_db = pattern.theta_deg, spec.contour_db(spec.edges_deg)
    sides = {"left": theta < spec.start_deg, "right": theta > spec.stop_deg}
    for (name, side), edge_db in zip(sides.items(), edges_db, strict=True):
        skirt = np.where(side & ~pattern.outside, pattern.total_db - edge_db, -np.inf)
        if skirt.max() > spec.highest_skirt_db + spec.ripple_db + 1:
            at, key = theta[skirt.argmax()], f"transition_{name}_deg"
            text = f"At {at:.1f}° the skirt is {skirt.max():.1f} dB above the contour's edge."
            yield Note(f"{text} Narrow {key}.", key) if spec.transitions_deg else Note(text)


def _transitions(widths_deg: Any) -> dict[str, float]:
    """As keys, since the automatic ones change with the elements and the side lobes."""
    keys = () if widths_deg is None else ("transition_left_deg", "transition_right_deg")
    return {key: math.ceil(100 * widths_deg[side] - 1e-9) / 100 for side, key in enumerate(keys)}
