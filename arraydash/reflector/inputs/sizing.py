"""The size of sheet that a specification calls for."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arraydash.errors import Changes

from ..physics import sizing
from ..physics.curve import Frame
from ..physics.geometric import geometrical_optics
from . import specify
from .consistency import MAX_WAVELENGTHS
from .fields import Fields

_ARC_BY_TRANSITION, _ARC_BY_START = 145.0, 60.0
"""In λ times degrees: the paper's antenna has 14.3 λ for a transition of 10° and a start at 5°."""
_ARC_WL = (10, 50)
_WIDTH_WL = (2, 0.95 * MAX_WAVELENGTHS)
_ASPECTS = (0.2, 5.0)
_BEAMWIDTH_MARGIN, _SIDELOBE_MARGIN_DB = 1.05, 2.0
_USUAL_SIDELOBE_DB = -25.0
_HALVINGS = 9


def is_wanted(design: Fields) -> bool:
    return design.gain_goal_dbi is not None or design.azimuth_beamwidth_goal_deg is not None


def focal_mm(design: Fields) -> float:
    """Far enough for the height that the sector needs, and for the feed to light the width."""
    frame = specify.frame(design)
    arc_wl = max(
        _ARC_BY_TRANSITION / max(design.lower_transition_deg, 1),
        _ARC_BY_START / design.csc_start_deg,
    )
    per_wl = specify.feed(design).wavelength_mm / (2 * frame.half_span)
    least, ratio = per_wl * np.clip(arc_wl, *_ARC_WL), aspect(design)

    def sized(width: float) -> Frame:
        focal = np.clip(width / ratio, least, per_wl * _WIDTH_WL[1])
        return replace(frame, width_mm=width, focal_mm=focal)

    return rounded(sized(_least_width(design, sized, np.inf)).focal_mm)


def width_mm(design: Fields) -> float:
    """At the design's own focal distance, from which the feed lights only so much."""
    frame = specify.frame(design)
    lit = aspect(design) * frame.focal_mm
    width = _least_width(design, lambda width: replace(frame, width_mm=width), 1.5 * lit)
    return rounded(width if design.azimuth_sidelobe_goal_db is None else max(width, lit))


def aspect(design: Fields, goal_db: float | None = None) -> float:
    """The width over the focal distance whose taper gives the azimuth side lobes wanted."""
    frame, feed, mask = specify.frame(design), specify.feed(design), specify.mask(design)
    aim_db = (
        goal_db or design.azimuth_sidelobe_goal_db or _USUAL_SIDELOBE_DB
    ) - _SIDELOBE_MARGIN_DB
    width = 20 * feed.wavelength_mm  # the level hardly depends on the size

    def is_enough(ratio: float) -> bool:
        sized = replace(frame, width_mm=width, focal_mm=width / ratio)
        return sizing.azimuth_lobe(sized, feed, mask).sidelobe_db <= aim_db

    return _least(is_enough, *_ASPECTS)


def scaled(design: Fields, factor: float) -> Changes:
    """The same antenna at another size."""
    key = "focal_distance_mm" if design.height_mm is None else "height_mm"
    return {each: rounded(factor * getattr(design, each)) for each in ("width_mm", key)}


def rounded(length_mm: float) -> float:
    return float(f"{length_mm:.4g}")


def _least_width(design: Fields, sized: Callable[[float], Frame], most_mm: float) -> float:
    feed, mask = specify.feed(design), specify.mask(design)
    beamwidth, gain = design.azimuth_beamwidth_goal_deg, design.gain_goal_dbi
    like = geometrical_optics(specify.frame(design), feed, mask, rising=True)

    def is_enough(width: float) -> bool:
        frame = sized(width)
        found = sizing.azimuth_lobe(frame, feed, mask).beamwidth_deg or 180
        if beamwidth is not None and found * _BEAMWIDTH_MARGIN > beamwidth:
            return False
        return gain is None or sizing.gain_dbi(like, frame, feed, mask) >= gain

    low, high = (feed.wavelength_mm * each for each in _WIDTH_WL)
    return _least(is_enough, low, max(min(high, most_mm), low))


def _least(is_enough: Callable[[float], bool], low: float, high: float) -> float:
    """By halving the ratio; ``high`` if nothing is enough."""
    for _ in range(_HALVINGS):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
