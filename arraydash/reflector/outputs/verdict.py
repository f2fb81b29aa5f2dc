"""Whether a reflector meets its goals, and if not, what to relax."""

from collections.abc import Iterator, Mapping
from typing import Any

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.patterns import Pattern
from arraydash.results.solution import Check

from ..inputs.design import Design
from ..physics.measure import Band
from ..physics.sheet import Extent

LEAST_WAVELENGTHS = 5
_NOTABLE_BLOCKAGE_PERCENT = 1.0
_NOTABLE_SPILLOVER_DB = 6.0
_NOTABLE_BETWEEN_DB = 1.0
_OFF_AXIS_DB = 3.0
_NEARLY_BEHIND_DEG = 170.0
_CUT_OFF_DB = -20.0


def checks(design: Design, metrics: Mapping[str, Any]) -> dict[str, Check]:
    """At the design frequency; for minimax, across the band too."""
    goals = {"ripple_db": design.ripple_goal_db, "sidelobe_db": design.sidelobe_goal_db}
    if design.method == "minimax" and "band_ripple_db" in metrics:
        goals |= {f"band_{key}": goal for key, goal in goals.items()}
    return {
        key: Check(metrics[key] is None or bool(metrics[key] <= goal), f"≤ {goal:g} dB")
        for key, goal in goals.items()
    }


def warnings(
    design: Design, metrics: Mapping[str, Any], band: Band, extent: Extent
) -> Iterator[str]:
    if not metrics["meets_spec"]:
        yield f"{_missed(design, band)} {_remedy(design)}"
    if design.method == "minimax" and len(band.listed) > 1:
        worst = max(band.trend, key=lambda cut: cut.ripple_db)
        if worst.ripple_db > metrics["band_ripple_db"] + _NOTABLE_BETWEEN_DB:
            yield (
                f"Between the band's frequencies the ripple reaches {worst.ripple_db:.1f} dB. "
                f"Add {worst.frequency_ghz:.4g} GHz to the band."
            )
    if metrics.get("blocked_power_percent", 0) > _NOTABLE_BLOCKAGE_PERCENT:
        yield (
            f"The feed blocks {metrics['blocked_power_percent']:.1f} % of the reflected power, "
            "which the gain, ripple and side lobes leave out. The falling branch, or more tilt "
            "with the rims moved along, clears it."
        )
    if metrics["spillover_db"] > _NOTABLE_SPILLOVER_DB:
        yield (
            f"Most of the feed's power misses the sheet ({metrics['spillover_db']:.1f} dB), and "
            "that direct field is in none of these patterns."
        )
    lowest = min(band.listed)
    across = min(extent.width, extent.height) * lowest / LIGHT_MM_GHZ
    if across < LEAST_WAVELENGTHS:
        yield (
            f"At {lowest:g} GHz the sheet is only {across:.2g} λ across. Under "
            f"{LEAST_WAVELENGTHS} λ physical optics is a rough guide."
        )
    for cut in dict.fromkeys(filter(None, (design.feed_e_file, design.feed_h_file))):
        yield from _feed_warnings(cut)


def _missed(design: Design, band: Band) -> str:
    judged = (
        band.listed.values() if design.method == "minimax" else [band.listed[design.frequency_ghz]]
    )
    parts = []
    for name, key, goal in (
        ("ripple is", "ripple_db", design.ripple_goal_db),
        ("side lobes are", "sidelobe_db", design.sidelobe_goal_db),
    ):
        level, frequency = max((getattr(cut, key), cut.frequency_ghz) for cut in judged)
        where = f" at {frequency:g} GHz" if len(band.listed) > 1 else ""
        if level > goal:
            parts.append(f"{name} {level:.2f} dB{where}, not {goal:g}")
    return f"The {'; the '.join(parts)}."


def _remedy(design: Design) -> str:
    if design.method == "go":
        return "Geometrical optics ignores diffraction; the minimax method allows for it."
    if design.method == "iwo":
        return "The minimax method usually does better than weeds."
    if design.method != "minimax":
        return "This surface was given, not shaped for these goals."
    if design.band_ghz and design.frequency_ghz not in design.band_ghz:
        return f"Minimax shapes for the band alone, which lacks {design.frequency_ghz:g} GHz."
    steps = ["widen the transitions", "raise the sector's start", "enlarge the sheet"]
    if len(set(design.band_ghz)) > 1:
        steps.insert(0, "narrow the band")
    if design.branch != "either":
        steps.insert(0, "try the other branch")
    return f"This is the best design found: {', '.join(steps[:-1])}, or {steps[-1]}."


def _feed_warnings(cut: Pattern) -> Iterator[str]:
    # Beyond its ends a feed's cut is zero, not held, so only the gaps inside it are passed on.
    yield from cut.coverage_warnings(max(cut.theta_deg[0], -90), min(cut.theta_deg[-1], 90))
    on_axis = float(cut.relative_db(0.0))
    if on_axis < -_OFF_AXIS_DB:
        yield f"{cut.name} is {-on_axis:.1f} dB below its peak at 0°, taken to be the feed's axis."
    end = max(cut.theta_deg[0], cut.theta_deg[-1], key=abs)
    if abs(end) < _NEARLY_BEHIND_DEG and (level := float(cut.relative_db(end))) > _CUT_OFF_DB:
        yield (
            f"{cut.name} ends at {abs(end):g}°, only {-level:.1f} dB down. The feed is taken to "
            "radiate nothing beyond, so the gain is overstated."
        )
