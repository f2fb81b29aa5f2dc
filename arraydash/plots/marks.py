"""What an engineer would mark on a pattern: its peak, its width, and where it fails worst."""

from collections.abc import Iterable
from typing import Any

from ..arrays.lobes import MainLobe
from .traces import GREY, RED, Trace, markers


def lobe_marks(lobe: MainLobe) -> list[Trace]:
    """Return the traces that mark the peak, and the beamwidth as a bar at half power."""
    group: dict[str, Any] = {"color": GREY}
    name = f"Peak at {round(lobe.peak_deg, 1) + 0:.1f}°".replace("-", "−")
    marks = [markers([lobe.peak_deg], [lobe.peak_db], name, symbol="diamond", **group)]
    if lobe.half_power_deg:
        name, level = f"Beamwidth {lobe.beamwidth_deg:.1f}°", [lobe.peak_db - 3.01] * 2
        marks.append(
            markers(lobe.half_power_deg, level, name, symbol="line-ns-open", joined=True, **group)
        )
    return marks


def miss_marks(points: Iterable[tuple[float, float]]) -> list[Trace]:
    """Return the trace that rings each point where a missed requirement is worst."""
    places = list(points)
    if not places:
        return []
    x, y = zip(*places, strict=True)
    ring = markers(x, y, "Worst miss", color=RED, symbol="circle-open", size=14, cliponaxis=False)
    ring["marker"]["line"] = {"width": 2}
    return [ring]
