"""The changes that may cure a missed link, beyond those that its verdict names."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from arraydash.arrays.grating import clear_spacing_wl
from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.proposals import smaller_errors

from ..inputs.design import Design


def proposals(
    design: Design, metrics: Mapping[str, Any], missed: Collection[str]
) -> Iterator[Remedy | None]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    yield from (share_for_both(metrics, part) for part in (0.5, 0.75, 0.25))
    if can_calibrate(design):
        yield Remedy("Calibrate the drives", {"calibrate": True})
    if design.allocation != "optimised":
        yield Remedy("Optimise the allocation", {"allocation": "optimised"})
    if "total_reflected_frac" in missed and design.spacing_wl < 0.5:
        yield respaced(design, Quantity("spacing_wl", 0.5))
    elif design.spacing_wl > clear_spacing(design).value:
        yield respaced(design, clear_spacing(design))
    yield from smaller_errors(design)
    for more_db in (3, 6, 12):
        snr = Quantity("snr_db", round(design.snr_db + more_db, 6))
        yield Remedy(Message("Raise the SNR to {snr}", snr=snr), {snr.key: snr.value}, "hardware")


def share_for_both(metrics: Mapping[str, Any], part: float = 0.5) -> Remedy | None:
    """Propose a share ``part`` of the way from the least that scrambles to the most that
    is read.
    """
    least, most = metrics.get("min_interference_frac"), metrics["max_interference_frac"]
    if least is None or most is None:
        return None
    rounded = (round(float(least + part * (most - least)), digits) for digits in (2, 3, 4))
    share = Quantity("interference_frac", next((x for x in rounded if least < x < most), None))
    label = Message("Use a share of {share}", share=share)
    return Remedy(label, {share.key: share.value}) if share.value else None


def can_calibrate(design: Design) -> bool:
    """Return whether the design knows of a departure from the ideal that it does not yet undo."""
    return not design.calibrate and bool(
        design.lens_file or design.is_coupled or design.positions_wl
    )


def clear_spacing(design: Design) -> Quantity:
    """Return the widest spacing with no grating lobe in view. A beam's skirt is one port wide."""
    sine = math.sin(math.radians(design.wanted_deg))
    return Quantity("spacing_wl", clear_spacing_wl(sine, design.elements, skirt=1))


def respaced(design: Design, spacing: Quantity) -> Remedy | None:
    """Propose another spacing for the same wanted direction, if the elements can be moved."""
    if design.swept_files or design.positions_wl:
        return None
    changes = {spacing.key: spacing.value}
    if design.steer_deg is None and design.port:  # a port's beam would move
        changes["steer_deg"] = design.wanted_deg
    label = "Move the elements" if len(changes) > 1 else "Space the elements {spacing} apart"
    return Remedy(Message(label, spacing=spacing), changes, "geometry")
