"""The verdict on a reflector, with the place, the cause and the remedy of each miss."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from arraydash.errors import Remedy
from arraydash.message import Message, Quantity, joined
from arraydash.results.requirement import Note, Requirement, judge_yield, offered

from ..inputs import specify
from ..inputs.design import Design
from ..physics.measure import Band, Measurement, Sky
from ..physics.mesh import Mesh
from . import trust
from .remedies import widened_for_sidelobes

Metrics = Mapping[str, Any]

_NOTABLE_BLOCKAGE_PERCENT = 1.0
_NOTABLE_BETWEEN_DB = 1.0


@dataclass(frozen=True)
class Findings:
    """The facts that the verdict needs beside the metrics."""

    mesh: Mesh
    band: Band
    sky: Sky
    shadowed: Mapping[float, Measurement]
    """The figures with blockage at each frequency, if the design's own patterns leave it out."""
    with_rim: Measurement | None
    """The figures with rim currents, if minimax shaped the reflector without them."""
    stopped: bool


def judge(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement | Note | str]:
    """Yield each requirement, met or not, and the other warnings."""
    yield from _elevation(design, found)
    yield from _shadow(design, metrics, found)
    yield from _azimuth(design, metrics, found.sky)
    yield from _gain(design, metrics)
    if "yield_frac" in metrics:
        yield from _yield(design, metrics)
    if design.method == "minimax" and len(found.band.listed) > 1:
        yield from _between(design, found.band)
    if (cut := found.with_rim) and _excess_db(design, cut) > 0:
        yield Note(
            f"The design leaves out the rim currents. With them, the ripple is {cut.ripple_db:.2f} "
            f"dB and the side lobes are {cut.sidelobe_db:.1f} dB.",
            "rim_currents",
            Remedy("Design with rim currents", {"rim_currents": True}),
        )
    yield from trust.model_warnings(design, metrics, found.mesh)


def _elevation(design: Design, found: Findings) -> Iterator[Requirement]:
    """Judge the elevation cut at the design frequency, and then across the band.

    Without ``strict``, only a minimax design can fail across the band.
    """
    own, listed = found.band.listed[design.frequency_ghz], list(found.band.listed.values())
    case = "at {:g} GHz" if len(listed) > 1 else ""
    judged = list(_levels(design, "", [own], case))
    if len(listed) > 1:
        across = _levels(design, "band_", listed, case)
        judged += [replace(each, strict_only=design.method != "minimax") for each in across]
    cure, remedy = _advice(design, found)
    for each in judged:
        yield replace(each, advice=joined([each.advice, cure]), remedy=remedy)
        if not each.passed:  # once is enough
            cure, remedy = "", None


def _levels(
    design: Design, prefix: str, cuts: list[Measurement], case: str
) -> Iterator[Requirement]:
    """Judge the worst ripple and SLL of these cuts. With no prefix, they are marked on the plot."""
    rough = max(cuts, key=lambda cut: cut.ripple_db)
    loud = max(cuts, key=lambda cut: cut.sidelobe_db)
    for name, words, cut, worst in (
        ("ripple", "ripple is {:.2f} dB peak to peak", rough, rough.worst_ripple),
        ("sidelobe", "elevation side lobes are {:.2f} dB", loud, loud.worst_sidelobe),
    ):
        level, (theta, gain) = getattr(cut, f"{name}_db"), worst or (0, 0)
        stated = f"{words.format(level)} {case.format(cut.frequency_ghz)}".strip()
        yield Requirement.at_most(
            f"{prefix}{name}_db",
            level,
            getattr(design, f"{name}_goal_db"),
            "dB",
            limit_key=f"{name}_goal_db",
            worst=None if prefix else (theta, gain - cut.peak_dbi),
            advice=f"The {stated}, worst at {theta:.1f}°.",
        )


def _advice(design: Design, found: Findings) -> tuple[str, Remedy | None]:
    """Return the advice and the remedy for a miss of the ripple or of the elevation SLL."""
    if trust.is_cross_polarised(design):
        return Message("The pattern in {feed_file} is not polarised along x. Turn it first."), None
    if design.method in ("go", "iwo"):
        advice = "Minimax usually does better, and designs for the whole band."
        if design.method == "go":
            advice = "Geometrical optics ignores diffraction, and minimax allows for it."
        return advice, Remedy("Shape by minimax", {"method": "minimax", "terms": None})
    if design.method != "minimax":
        return "This surface was given, not shaped for these goals.", None
    if found.stopped:
        return "Let the search run to its end.", None
    if design.band_ghz and design.frequency_ghz not in design.band_ghz:
        advice = (
            "Minimax shapes the reflector only for the listed band, which does not include "
            f"{design.frequency_ghz:g} GHz."
        )
        return advice, _in_band(design, design.frequency_ghz)
    if any(design.feed_offset_mm) and not design.shape_for_offset:
        shape = Remedy("Shape for the offset", {"shape_for_offset": True})
        return "The feed was moved after shaping.", shape
    return _harder_steps(design), None


def _harder_steps(design: Design) -> Message:
    steps = ["widen the transitions", "raise the sector's start", "enlarge the reflector"]
    if design.max_ray_slope:
        steps.insert(0, Message("raise {max_ray_slope}"))
    if len(set(design.band_ghz)) > 1:
        steps.insert(0, "narrow the band")
    advice = Message(
        "This is the best design found. To do better, {steps}.", steps=joined(steps, ", ", ", or ")
    )
    if design.second_bounce:
        advice += " The search does not allow for the second bounce."
    return advice


def _between(design: Design, band: Band) -> Iterator[Note]:
    worst = max(band.trend, key=lambda cut: cut.ripple_db)
    if worst.ripple_db > max(cut.ripple_db for cut in band.listed.values()) + _NOTABLE_BETWEEN_DB:
        yield Note(
            f"Between the band's frequencies the ripple reaches {worst.ripple_db:.1f} dB, at "
            f"{worst.frequency_ghz:.4g} GHz.",
            "band_ghz",
            _in_band(design, float(f"{worst.frequency_ghz:.4g}")),
        )


def _in_band(design: Design, frequency_ghz: float) -> Remedy | None:
    label = Message("Add {added} to the band", added=Quantity("band_ghz", frequency_ghz))
    return offered(design, label, band_ghz=sorted({*design.band_ghz, frequency_ghz}))


def _shadow(design: Design, metrics: Metrics, found: Findings) -> Iterator[Requirement | Note]:
    percent = metrics.get("blocked_power_percent")
    if not percent:
        return
    is_notable = percent > _NOTABLE_BLOCKAGE_PERCENT
    if found.shadowed:
        yield from _shadowed_levels(design, found, is_notable)
    elif "blocked_ripple_db" not in metrics:
        advice = "The feed hides the whole reflector."
        yield Requirement.at_most("blocked_power_percent", percent, 99, "%", advice=advice)
    if is_notable:
        counted = "Only the figures with blockage include that."
        if design.feed_shadow:
            counted = "Its shadow is estimated by rays, and what it scatters is left out."
        text = Message(
            "The feed blocks {percent:.1f} % of the reflected power. {counted} To move the feed "
            "out of the beam, raise {feed_tilt_deg} and both rims together.",
            percent=percent,
            counted=counted,
        )
        yield Note(text, "feed_tilt_deg")


def _shadowed_levels(design: Design, found: Findings, is_notable: bool) -> Iterator[Requirement]:
    """Judge the figures with blockage. A slight shadow counts only if it alone breaks a goal."""
    remedy = None
    if design.method == "minimax":
        remedy = Remedy("Design with the shadow", {"feed_shadow": True})
    cases = [("blocked_", [design.frequency_ghz], "in the feed's shadow")]
    if len(found.shadowed) > 1:
        cases.append(("blocked_band_", list(found.shadowed), "in the feed's shadow at {:g} GHz"))
    for prefix, frequencies, case in cases:
        is_met_without = all(_excess_db(design, found.band.listed[f]) <= 0 for f in frequencies)
        for each in _levels(design, prefix, [found.shadowed[f] for f in frequencies], case):
            if is_notable or (is_met_without and not each.passed):
                yield replace(each, remedy=remedy, strict_only=len(frequencies) > 1)


def _azimuth(design: Design, metrics: Metrics, sky: Sky) -> Iterator[Requirement | Note]:
    goal_db, lobe = design.azimuth_sidelobe_goal_db, sky.lobe
    cure = "A wider reflector or a narrower feed lowers them."
    if goal_db is not None:
        fault = "The azimuth side lobes are {:.1f} dB"
        for each in _goal(design, metrics, "azimuth_sidelobe_goal_db", "dB", fault, cure):
            remedy = None if each.passed else widened_for_sidelobes(design, goal_db)
            yield replace(each, remedy=remedy)
    elif lobe.sidelobe_db > design.sidelobe_goal_db:
        text = Message(
            "The azimuth side lobes are {lobe.sidelobe_db:.1f} dB, at {lobe.sidelobe_deg:.1f}°. "
            "{cure} Set {azimuth_sidelobe_goal_db} to judge them.",
            lobe=lobe,
            cure=cure,
        )
        remedy = widened_for_sidelobes(design, design.sidelobe_goal_db)
        yield Note(text, "azimuth_sidelobe_goal_db", remedy and _if_allowed(design, remedy))
    if design.azimuth_beamwidth_goal_deg is not None:
        fault = "The azimuth HPBW is {:.2f}°"
        cure = "Widen the reflector, and the feed's azimuth beam so that it lights the width."
        yield from _goal(design, metrics, "azimuth_beamwidth_goal_deg", "°", fault, cure)


def _gain(design: Design, metrics: Metrics) -> Iterator[Requirement]:
    if design.gain_goal_dbi is not None:
        cure = Message("Enlarge the reflector, or lower {csc_start_deg}.")
        yield from _goal(design, metrics, "gain_goal_dbi", "dBi", "The gain is {:.2f} dBi", cure)


def _goal(
    design: Design, metrics: Metrics, key: str, unit: str, fault: str, cure: str
) -> Iterator[Requirement]:
    """Judge the goal of ``key`` at the design frequency and, under ``strict``, across the band."""
    name, is_gain = key.replace("_goal", ""), key == "gain_goal_dbi"
    own = "peak_gain_dbi" if is_gain else name
    compare = Requirement.at_least if is_gain else Requirement.at_most
    for metric, where in ((own, ""), (f"band_{name}", " at the band's worst frequency")):
        if metric in metrics:
            value = metrics[metric]
            advice = "" if value is None else f"{fault.format(value)}{where}. " + cure
            more = {"limit_key": key, "strict_only": metric != own, "advice": advice}
            yield compare(metric, value, getattr(design, key), unit, **more)


def _yield(design: Design, metrics: Metrics) -> Iterator[Requirement | Note]:
    metric = "band_yield_frac" if "band_yield_frac" in metrics else "yield_frac"
    advice = Message("Lower {surface_rms_mm}, or ease the limits on ripple and SLL.")
    for each in judge_yield(design, metrics[metric], advice):
        yield replace(each, metric=metric) if isinstance(each, Requirement) else each


def _if_allowed(design: Design, remedy: Remedy) -> Remedy | None:
    return offered(design, remedy.label, remedy.kind, **remedy.changes)


def _excess_db(design: Design, cut: Measurement) -> float:
    return specify.goals(design).excess_db(cut.ripple_db, cut.sidelobe_db)
