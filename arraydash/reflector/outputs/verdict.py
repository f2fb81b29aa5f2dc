"""Whether a reflector meets its specification, and if not, where, why and what to change."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from arraydash.errors import Remedy
from arraydash.results.requirement import Note, Requirement, judge_yield, offered

from ..inputs import sizing, specify
from ..inputs.design import Design
from ..physics.measure import Band, Measurement, Sky
from ..physics.mesh import Mesh
from . import trust

_NOTABLE_BLOCKAGE_PERCENT = 1.0
_NOTABLE_BETWEEN_DB = 1.0
_IN_HAND_DB = 0.15
_IN_HAND = 1.04


@dataclass(frozen=True)
class Findings:
    """What the verdict needs beside the metrics."""

    mesh: Mesh
    band: Band
    sky: Sky
    shadowed: Measurement | None
    """With the feed's shadow, if the design has a diameter and leaves the shadow out."""
    with_rim: Measurement | None
    """With rim currents, if minimax shaped the sheet without them."""
    stopped: bool


def judge(
    design: Design, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note | str]:
    yield from _elevation(design, found)
    yield from _shadow(design, metrics, found)
    yield from _azimuth(design, found.sky)
    yield from _gain(design, metrics["peak_gain_dbi"])
    if found.stopped:
        yield "The search was stopped. This is the best sheet that it had found."
    if "yield_frac" in metrics:
        advice = "Lower surface_rms_mm, or leave the goals more room."
        yield from judge_yield(design, metrics["yield_frac"], advice)
    if design.method == "minimax" and len(found.band.listed) > 1:
        yield from _between(design, found.band)
    if (cut := found.with_rim) and _excess_db(design, cut) > 0:
        yield Note(
            f"With rim currents, which are left out, the ripple is {cut.ripple_db:.2f} dB and the "
            f"side lobes are {cut.sidelobe_db:.1f} dB.",
            "rim_currents",
            Remedy("Design with rim currents", {"rim_currents": True}),
        )
    yield from trust.doubts(design, metrics, found.mesh)


def _elevation(design: Design, found: Findings) -> Iterator[Requirement]:
    """At the design frequency; for minimax, across the band too."""
    own, listed = found.band.listed[design.frequency_ghz], list(found.band.listed.values())
    judged = {"": [own]}
    if design.method == "minimax" and len(listed) > 1:
        judged["band_"] = listed
    excess = max(_excess_db(design, cut) for cuts in judged.values() for cut in cuts)
    way_out, remedy = _way_out(design, found, excess) if excess > 0 else ("", None)
    for prefix, cuts in judged.items():
        for each in _levels(design, prefix, cuts, own, "at {:g} GHz" if len(listed) > 1 else ""):
            yield replace(each, advice=f"{each.advice} {way_out}".strip(), remedy=remedy)
            if not each.passed:  # once is enough
                way_out, remedy = "", None


def _levels(
    design: Design, prefix: str, cuts: list[Measurement], drawn: Measurement, case: str
) -> Iterator[Requirement]:
    """The worst ripple and side lobe of these cuts. Only the cut that is ``drawn`` is marked."""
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
            key=f"{name}_goal_db",
            worst=(theta, gain - cut.peak_dbi) if cut is drawn and not prefix else None,
            advice=f"The {stated}, worst at {theta:.1f}°.",
        )


def _way_out(design: Design, found: Findings, excess_db: float) -> tuple[str, Remedy | None]:
    if trust.is_cross_polarised(design):
        return "The sphere of feed_file is not polarised along its x: turn it first.", None
    if design.method in ("go", "iwo"):
        fault = "Geometrical optics ignores diffraction" if design.method == "go" else ""
        advice = f"{fault}; minimax allows for it." if fault else "Minimax usually does better."
        return advice, Remedy("Shape by minimax", {"method": "minimax", "terms": None})
    if design.method != "minimax":
        return "This surface was given, not shaped for these goals.", None
    if found.stopped:
        return "Let the search run to its end.", None
    if design.band_ghz and design.frequency_ghz not in design.band_ghz:
        advice = f"Minimax shapes for the band alone, which lacks {design.frequency_ghz:g} GHz."
        return advice, _in_band(design, design.frequency_ghz)
    if any(design.feed_offset_mm) and not design.shape_for_offset:
        shape = Remedy("Shape for the offset", {"shape_for_offset": True})
        return "The feed was moved after shaping.", shape
    steps = ["widen the transitions", "raise the sector's start", "enlarge the sheet"]
    if design.max_ray_slope:
        steps.insert(0, "raise max_ray_slope")
    if len(set(design.band_ghz)) > 1:
        steps.insert(0, "narrow the band")
    advice = f"This is the best design found: {', '.join(steps[:-1])}, or {steps[-1]}."
    if design.second_bounce:
        advice += " The search does not see the second bounce."
    return advice, _relaxed(design, excess_db + _IN_HAND_DB)


def _relaxed(design: Design, by_db: float) -> Remedy | None:
    """Both goals move in the search's own ratio, so that it aims at the same sheet."""
    ripple = math.ceil(20 * (design.ripple_goal_db + by_db)) / 20
    exchange = specify.goals(design).exchange
    lobes = round(design.sidelobe_goal_db + exchange * (ripple - design.ripple_goal_db), 2)
    label = f"Accept {ripple:g} dB and {lobes:g} dB".replace("-", "−")
    return offered(design, label, ripple_goal_db=ripple, sidelobe_goal_db=lobes)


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
    band = sorted({*design.band_ghz, frequency_ghz})
    return offered(design, f"Add {frequency_ghz:g} GHz to the band", band_ghz=band)


def _shadow(
    design: Design, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note]:
    percent = metrics.get("blocked_power_percent")
    if not percent:
        return
    is_notable = percent > _NOTABLE_BLOCKAGE_PERCENT
    if cut := found.shadowed:
        own = found.band.listed[design.frequency_ghz]
        remedy = Remedy("Design with the shadow", {"feed_shadow": True})
        for each in _levels(design, "blocked_", [cut], own, "in the feed's shadow"):
            if is_notable or (not each.passed and _excess_db(design, own) <= 0):
                yield replace(each, remedy=remedy if design.method == "minimax" else None)
    elif "blocked_ripple_db" not in metrics:
        advice = "The feed hides the whole sheet."
        yield Requirement.at_most("blocked_power_percent", percent, 99, "%", advice=advice)
    if is_notable:
        counted = "Its shadow is estimated by rays, and what it scatters is left out."
        yield Note(
            f"The feed blocks {percent:.1f} % of the reflected power. "
            f"{counted if design.feed_shadow else 'Only the shadowed figures include that.'} "
            "More feed_tilt_deg, with the rims moved along, clears it.",
            "feed_tilt_deg",
        )


def _azimuth(design: Design, sky: Sky) -> Iterator[Requirement | Note]:
    lobe, goal_db = sky.lobe, design.azimuth_sidelobe_goal_db
    limit_db = design.sidelobe_goal_db if goal_db is None else goal_db
    text, remedy = "", None
    if lobe.sidelobe_db > limit_db:
        text = (
            f"The azimuth side lobes are {lobe.sidelobe_db:.1f} dB, at {lobe.sidelobe_deg:.1f}°. A "
            "wider sheet or a narrower feed lowers them."
        )
        remedy = _widened(design, limit_db)
    if goal_db is not None:
        more = {"key": "azimuth_sidelobe_goal_db", "advice": text, "remedy": remedy}
        yield Requirement.at_most("azimuth_sidelobe_db", lobe.sidelobe_db, goal_db, "dB", **more)
    elif text:
        text += " Set azimuth_sidelobe_goal_db to judge them."
        yield Note(text, "azimuth_sidelobe_goal_db", remedy)
    if (goal := design.azimuth_beamwidth_goal_deg) is not None:
        width = lobe.beamwidth_deg
        yield Requirement.at_most(
            "azimuth_beamwidth_deg",
            width,
            goal,
            "°",
            key="azimuth_beamwidth_goal_deg",
            advice=f"The beam is {width:.2f}° wide in azimuth. Enlarge the sheet." if width else "",
            remedy=_enlarged(design, width / goal) if width else None,
        )


def _gain(design: Design, gain_dbi: float) -> Iterator[Requirement]:
    if (goal := design.gain_goal_dbi) is not None:
        yield Requirement.at_least(
            "peak_gain_dbi",
            gain_dbi,
            goal,
            "dBi",
            key="gain_goal_dbi",
            advice=f"The gain is {gain_dbi:.2f} dBi. Enlarge the sheet, or lower csc_start_deg.",
            remedy=_enlarged(design, 10 ** ((goal - gain_dbi) / 10)),
        )


def _enlarged(design: Design, factor: float) -> Remedy | None:
    """The sector fixes the beam in elevation, so gain goes as the size and not as its square."""
    if factor <= 1 or design.method == "surface":
        return None
    sizes = sizing.scaled(design, factor * _IN_HAND)
    return offered(design, f"Enlarge it to {sizes['width_mm']:g} mm wide", **sizes)


def _widened(design: Design, goal_db: float) -> Remedy | None:
    if design.method == "surface":
        return None
    width = sizing.rounded(sizing.aspect(design, goal_db) * specify.focal_mm(design))
    is_wider = design.width_mm < width <= 2.5 * design.width_mm
    return offered(design, f"Widen it to {width:g} mm", width_mm=width) if is_wider else None


def _excess_db(design: Design, cut: Measurement) -> float:
    return specify.goals(design).excess_db(cut.ripple_db, cut.sidelobe_db)
