"""The verdict on whether every beam keeps its mask at every frequency."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arraydash.arrays.directions import to_az_el, to_polar
from arraydash.errors import Remedy
from arraydash.message import Message, joined
from arraydash.results.requirement import (
    Note,
    Requirement,
    condition,
    judge_reflection,
    judge_yield,
)

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, Beams
from ..physics.mask import LOBE_ALLOWANCE_DB, RIPPLE_ALLOWANCE_DB
from ..physics.measure import Measurement
from . import causes
from .model_notes import model_notes

Metrics = Mapping[str, Any]
_Pattern = tuple[Beam, Measurement]


def judge(
    design: Design, beams: Beams, metrics: Metrics, *, blames_steps: bool, converged: bool
) -> Iterator[Requirement | Note | str]:
    """Yield the requirements, and then the other warnings.

    ``blames_steps`` says that the beams meet their masks without the hardware's steps.
    """
    case, own = _Case(design, metrics, blames_steps), [(beams.own, beams.own.centre)]
    found = list(case.area_and_nulls("", own))
    if design.envelope:
        found.append(case.lobes("envelope_excess_db", [(each, each.centre) for each in beams.all]))
    else:
        steered = case.lobes("sidelobe_db", own)
        # Beside a table the steered beam is still judged, but only its miss needs a card.
        if not (design.describes_table and steered.passed):
            found.insert(1 if design.has_footprint else 0, steered)
        if beams.sum:
            found.append(case.lobes("sum_sidelobe_db", [(beams.sum, beams.sum.centre)]))
        if beams.table:
            tabled = [(each, each.centre) for each in beams.table.beams]
            found.append(case.lobes("beam_sidelobe_db", tabled))
    yield from found
    if beams.own.edges and (design.strict or all(each.passed for each in found)):
        yield from case.band(beams)
    if "band_loss_db" in metrics:
        yield _band_loss(design, beams)
    if beams.own.reflected_fracs:
        yield _reflection(design, beams, metrics)
    if design.has_errors:
        yield from _yield(design, beams, metrics)
    yield from _warnings(design, beams, metrics, converged)
    yield from model_notes(design, metrics)
    yield from design.upload_warnings()


def _angles(point: complex) -> str:
    return "θ = {:z.1f}°, φ = {:z.1f}°".format(*to_polar(point))


def _where(design: Design, beam: Beam, freq_ratio: float = 1.0) -> str:
    """Return the words that name a beam and an edge of the band, each with a space before it."""
    words = ""
    if freq_ratio != 1:
        words = f" at the {'top' if freq_ratio > 1 else 'bottom'} of the band"
        if design.known_frequency_ghz:
            words += f" ({freq_ratio * design.known_frequency_ghz:.5g} GHz)"
    name = beam.name or ("the steered beam" if design.describes_table else "")
    return f"{words} in {name}" if name else words


@dataclass
class _Case:
    design: Design
    metrics: Metrics
    blames_steps: bool
    said: tuple[str, ...] = ()
    """The causes that have been given, since several misses may share one."""

    def band(self, beams: Beams) -> Iterator[Requirement]:
        edges = [(beam, edge) for beam in beams.all for edge in beam.edges]
        metric = "band_envelope_excess_db" if self.design.envelope else "band_sidelobe_db"
        own = [(beams.own, edge) for edge in beams.own.edges]
        for each in (self.lobes(metric, edges), *self.area_and_nulls("band_", own)):
            yield replace(each, strict_only=True, key="fractional_bandwidth")

    def lobes(self, metric: str, patterns: Sequence[_Pattern]) -> Requirement:
        """Return the requirement on the side lobes of the worst of these patterns."""
        beam, pattern = max(patterns, key=lambda each: each[1].worst_lobe.level_db)
        design, (excess_db, at) = self.design, pattern.worst_lobe
        where = _where(design, beam, pattern.mask.freq_ratio)
        reach = f"reach {pattern.sidelobe_db:z.1f} dB"
        if design.envelope:
            reach = f"exceed the envelope by {excess_db:.1f} dB"
        text = f"Side lobes {reach} at {_angles(at)}{',' if where else ''}{where}."
        failing = {one for one, found in patterns if found.worst_lobe.level_db > LOBE_ALLOWANCE_DB}
        if design.beams_az_deg and (count := sum(bool(one.name) for one in failing)) > 1:
            text += f" They are too high in {count} of the {len(design.beam_angles_deg)} beams."
        more: dict[str, Any] = {"allowance": LOBE_ALLOWANCE_DB}
        if design.envelope:
            found = Requirement.at_most(metric, excess_db, 0, "dB", key="envelope", **more)
        else:
            more["limit_key"] = "sidelobe_db"
            found = Requirement.at_most(
                metric, pattern.sidelobe_db, design.sidelobe_db, "dB", **more
            )
        return self._advised(found, beam, pattern, at, text)

    def area_and_nulls(self, prefix: str, patterns: Sequence[_Pattern]) -> Iterator[Requirement]:
        """Yield the requirements on the ripple and the nulls, whose metrics have this prefix."""
        if self.design.has_footprint:
            yield self._ripple(f"{prefix}ripple_db", *max(patterns, key=lambda p: p[1].ripple_db))
        if patterns[0][1].nulls:
            worst = max(patterns, key=lambda each: max(each[1].null_excesses_db))
            yield self._null(f"{prefix}null_depth_db", *worst)

    def _ripple(self, metric: str, beam: Beam, pattern: Measurement) -> Requirement:
        limit_db, at = self.design.ripple_db, pattern.lowest.at
        found = Requirement.at_most(
            metric,
            pattern.ripple_db,
            limit_db,
            "dB",
            target=f"≤ ±{limit_db:g} dB",
            allowance=RIPPLE_ALLOWANCE_DB,
            limit_key="ripple_db",
        )
        where = _where(self.design, beam, pattern.mask.freq_ratio)
        text = f"The ripple{where} is ±{pattern.ripple_db:.2f} dB, with its dip at {_angles(at)}."
        return self._advised(found, beam, pattern, at, text)

    def _null(self, metric: str, beam: Beam, pattern: Measurement) -> Requirement:
        worst, mask = int(np.argmax(pattern.null_excesses_db)), pattern.mask
        excess_db, at = pattern.null_excesses_db[worst], pattern.nulls[worst].at
        cone, limit_db = mask.nulls[worst]
        more: dict[str, Any] = {"allowance": LOBE_ALLOWANCE_DB, "key": "nulls"}
        found = Requirement.at_most(metric, excess_db + limit_db, limit_db, "dB", **more)
        where = _where(self.design, beam, mask.freq_ratio)
        text = f"Null {worst + 1} is {excess_db:.1f} dB too high{where}, at {_angles(at)}."
        if not mask.side_region.contains(np.r_[cone.rim(0.01), at]).all():
            text += " It reaches into the beam or its skirt: move it, or narrow it."
        return self._advised(found, beam, pattern, at, text)

    def _advised(
        self, found: Requirement, beam: Beam, pattern: Measurement, at: complex, text: str
    ) -> Requirement:
        """Return a miss with its cause and its place. On a table's map, that is its beam's."""
        if found.passed:
            return found
        design, place = self.design, (at.real, at.imag)
        if design.describes_table:
            az, el = to_az_el(beam.centre.mask.steer)
            place = float(az), float(el)
        cause = causes.explain(design, pattern, self.metrics, self.blames_steps)
        advice = joined([text, "" if cause in self.said else cause])
        self.said += (cause,)
        return replace(found, advice=advice, worst=place)


def _band_loss(design: Design, beams: Beams) -> Requirement:
    beam = max(beams.all, key=lambda each: -1 if each.band_loss_db is None else each.band_loss_db)
    text = (
        f"The peak squints by {beam.squint_deg:.2f}°{_where(design, beam)}, so the steered "
        f"direction loses {beam.band_loss_db:.1f} dB at the edge of the band. "
    )
    if not design.has_delays:
        text += "Steer by time delay, or narrow the band."
    else:
        text += "Use smaller subarrays or finer delays, or narrow the band."
    return condition(
        design, "max_band_loss_db", "band_loss_db", beam.band_loss_db, "dB", advice=text
    )


def _reflection(design: Design, beams: Beams, metrics: Metrics) -> Requirement:
    beam = max(beams.all, key=lambda each: max(each.reflected_fracs))
    index = int(np.argmax(beam.reflected_fracs))
    where = _where(design, beam, beam.patterns[index].mask.freq_ratio)
    found = judge_reflection(design, beam.reflected_fracs[index], where)
    is_one = "worst_reflected_frac" not in metrics
    return found if is_one else replace(found, metric="worst_reflected_frac")


def _yield(design: Design, beams: Beams, metrics: Metrics) -> Iterator[Requirement | Note]:
    beam = min(beams.all, key=lambda each: each.yield_frac or 0)
    mask = beam.centre.mask
    if design.given and not beam.name:
        advice: str = "Lower the errors, or find weights that leave more room."
    elif not mask.states_main_lobe and design.method != "thinned":
        advice = Message("Lower the errors, or lower {taper_sidelobe_db} to leave more room.")
    elif (mask.footprint or mask.nulls) and not design.strict:
        advice = Message("Lower the errors, or raise {margin_db} to leave more room.")
    else:
        advice = "Lower the errors, or leave more room with a wider beam or a larger array."
    if where := _where(design, beam):
        advice = f"The yield is lowest{where}. " + advice
    yield from judge_yield(design, metrics["yield_frac"], advice)


def _warnings(
    design: Design, beams: Beams, metrics: Metrics, converged: bool
) -> Iterator[Note | str]:
    nominal = beams.own.centre
    yield from _grating_lobe(design, beams)
    is_round = design.outline != "rectangle" or not specify.lattice(design)
    if design.uses_taper and design.taper == "circular-taylor" and not is_round:
        yield Note(
            "The circular Taylor taper is meant for an elliptical outline. The elements in the "
            "corners, outside the ellipse, are given the amplitude of its rim.",
            "outline",
            None if design.failed_elements else Remedy("Use an ellipse", {"outline": "ellipse"}),
        )
    if "pointing_error_deg" in metrics:
        width_deg = min(metrics["beamwidth_scan_deg"] or 180, metrics["beamwidth_cross_deg"] or 180)
        if metrics["pointing_error_deg"] > width_deg / 2:
            yield f"The peak is at {_angles(nominal.peak.at)}, far from the steered direction."
    inner_db = metrics.get("peak_sidelobe_db", -math.inf)
    allowed_db = nominal.sidelobe_db if design.envelope else design.sidelobe_db
    if inner_db > max(allowed_db, nominal.sidelobe_db) + LOBE_ALLOWANCE_DB:
        advice = Message("Narrow {mainlobe_u} and {mainlobe_v}")
        if design.method == "pencil":
            advice += Message(", or lower {min_efficiency_frac}")
        yield Note(
            f"A lobe of {inner_db:.1f} dB lies within the main lobe's ellipse, where the mask sets "
            "no limit. " + advice + ".",
            "mainlobe_u",
        )
    if design.method == "pencil" and design.optimise and design.shares_weights:
        reached = causes.efficiency_frac(metrics)
        if reached < design.min_efficiency_frac - 0.01:
            text = Message(
                "These subarrays cannot reach {min_efficiency_frac=} in the steered direction. The "
                "beam has {percent:.0f} %.",
                design,
                percent=100 * reached,
            )
            yield Note(text, "min_efficiency_frac")
    if not converged:
        yield "The search ended before it had converged, so better weights may exist."


def _grating_lobe(design: Design, beams: Beams) -> Iterator[Note]:
    """Warn of a grating lobe that the limit allows, or that only the band's edge brings."""
    if any(causes.is_grating_lobe(design, each) for each in causes.missing(design, beams)):
        return
    pencils = [beam for beam in beams.all if not beam.centre.mask.footprint]
    # The widest beams are the likeliest to have one, and a large table need not be gone through.
    for beam in sorted(pencils, key=lambda each: -abs(each.centre.mask.steer))[:16]:
        top = beam.patterns[-1]
        if (seen := causes.grating_lobes_in_view(design, top)).size:
            where = _where(design, beam, top.mask.freq_ratio)
            yield Note(f"A grating lobe is in view, at {_angles(seen[0])}{where}.", "spacing_x_wl")
            return
