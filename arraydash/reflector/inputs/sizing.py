"""The size of reflector that a specification calls for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import Changes

from ..physics import sizing
from ..physics.curve import Frame
from ..physics.feed import WIDEST_FEED_DEG, Feed
from ..physics.geometric import geometrical_optics
from . import specify
from .consistency import MAX_WAVELENGTHS
from .fields import Fields

_ARC_BY_TRANSITION, _ARC_BY_START = 145.0, 60.0
"""The arc in λ times each angle in degrees. The paper has 14.3 λ for 10°, and a start at 5°."""
_ARC_WL = (10, 50)
_WIDTH_WL = (2, 0.95 * MAX_WAVELENGTHS)
_ASPECTS = (0.2, 5.0)
_USUAL_OVAL_ASPECT = 2.0
"""The width over the focal distance up to which a reflector widens and does not grow taller."""
_BEAMWIDTH_MARGIN, _SIDELOBE_MARGIN_DB = 1.05, 2.0
_USUAL_SIDELOBE_DB = -25.0
_HALVINGS = 9


def is_wanted(design: Fields) -> bool:
    """Return whether the design states a gain or a beamwidth, from which its size can follow."""
    return design.gain_goal_dbi is not None or design.azimuth_beamwidth_goal_deg is not None


def has_built_in_feed(design: Fields) -> bool:
    """Return whether the feed is the cos^q model, and not a file."""
    return not (design.feed_file or design.feed_e_file or design.feed_h_file)


def focal_mm(design: Fields) -> float:
    """Return a focal distance that gives the sector its height and lets the feed light
    the width.
    """
    sized = partial(_free_frame, design, aspect(design))
    return rounded(sized(_least_width(design, sized, np.inf)).focal_mm)


def width_mm(design: Fields) -> float:
    """Return the width that the goals need, as far as the feed lights it at this focal distance."""
    frame = _frame(design)
    lit = aspect(design) * frame.focal_mm
    width = _least_width(design, lambda width: replace(frame, width_mm=width), 1.5 * lit)
    return rounded(width if design.azimuth_sidelobe_goal_db is None else max(width, lit))


def feed_azimuth_deg(design: Fields, *, is_focal_free: bool) -> float | None:
    """Return the built-in feed's azimuth beamwidth for the width that the goals need.

    It is None if the round feed lights that width. With ``is_focal_free``, it is for the focal
    distance that the sector needs, and not for the design's own.
    """
    if is_focal_free and design.branch == "falling":
        return None  # a wide falling reflector would fold, so it grows taller too
    own = _frame(design)

    def sized(width: float) -> Frame:
        if is_focal_free:
            return _free_frame(design, _USUAL_OVAL_ASPECT, width)
        return replace(own, width_mm=width)

    def lit(frame: Frame) -> Fields:
        return _with_feed(design, _lighting_deg(design, frame))

    most_mm = np.inf if is_focal_free else _ASPECTS[1] * own.focal_mm
    return _lighting_deg(design, sized(_least_width(design, sized, most_mm, lit)))


def aspect(design: Fields, goal_db: float | None = None) -> float:
    """Return the ratio of width to focal distance whose taper gives the wanted azimuth SLL."""
    frame = specify.frame(design)
    return _least(lambda ratio: _is_tapered(design, frame, ratio, goal_db), *_ASPECTS)


def widened(design: Fields, factor: float) -> Changes:
    """Return the changes that widen the reflector and the built-in feed's azimuth beam."""
    changes: dict[str, float | None] = {"width_mm": rounded(factor * design.width_mm)}
    if has_built_in_feed(design):
        frame = replace(_frame(design), width_mm=factor * design.width_mm)
        changes["feed_azimuth_beamwidth_deg"] = _lighting_deg(design, frame)
    return changes


def resized(design: Fields) -> Changes:
    """Return the width, and any built-in feed's azimuth beam, that the goals need at this
    height.
    """
    if not has_built_in_feed(design):
        return {"width_mm": width_mm(design)}
    feed_deg = feed_azimuth_deg(design, is_focal_free=False)
    width = width_mm(_with_feed(design, feed_deg))
    return {"width_mm": width, "feed_azimuth_beamwidth_deg": feed_deg}


def tapered_width_mm(design: Fields, goal_db: float) -> float:
    """Return the width at which the design's own feed gives this azimuth SLL."""
    return rounded(aspect(design, goal_db) * _frame(design).focal_mm)


def scaled(design: Fields, factor: float) -> Changes:
    """Return the changes that scale the whole reflector by this factor."""
    key = "focal_distance_mm" if design.height_mm is None else "height_mm"
    return {each: rounded(factor * getattr(design, each)) for each in ("width_mm", key)}


def rounded(length_mm: float) -> float:
    """Return a length rounded to four digits."""
    return float(f"{length_mm:.4g}")


def _frame(design: Fields) -> Frame:
    """Return the design's frame, with the focal distance that a stated height will come to."""
    frame = specify.frame(design)
    if design.height_mm is None:
        return frame
    feed, mask = specify.feed(design), specify.mask(design)
    curve = geometrical_optics(frame, feed, mask, rising=design.branch != "falling")
    return curve.scaled(design.height_mm / curve.height_mm).frame


def _free_frame(design: Fields, ratio: float, width: float) -> Frame:
    """Return the frame of this width and aspect ratio, but as tall as the sector needs."""
    frame = specify.frame(design)
    arc_wl = max(
        _ARC_BY_TRANSITION / max(design.lower_transition_deg, 1),
        _ARC_BY_START / design.csc_start_deg,
    )
    per_wl = LIGHT_MM_GHZ / design.frequency_ghz / (2 * frame.half_span)
    focal = np.clip(width / ratio, per_wl * np.clip(arc_wl, *_ARC_WL), per_wl * _WIDTH_WL[1])
    return replace(frame, width_mm=width, focal_mm=focal)


def _feed(design: Fields) -> Feed:
    """Return the feed at the lowest frequency that is judged, where the beam is widest
    and weakest.
    """
    return specify.feed(design, specify.frequencies_ghz(design)[0] if design.strict else None)


def _with_feed(design: Fields, azimuth_deg: float | None) -> Fields:
    return design.model_copy(update={"feed_azimuth_beamwidth_deg": azimuth_deg})


def _is_tapered(design: Fields, frame: Frame, ratio: float, goal_db: float | None = None) -> bool:
    """Return whether this ratio of width to focal distance gives low enough side lobes."""
    feed, goal_db = _feed(design), goal_db or design.azimuth_sidelobe_goal_db or _USUAL_SIDELOBE_DB
    width = 20 * feed.wavelength_mm  # the level hardly depends on the size
    sized = replace(frame, width_mm=width, focal_mm=width / ratio)
    lobe = sizing.azimuth_lobe(sized, feed, specify.mask(design))
    # Shaping moves the side lobes of a deep reflector further from this estimate.
    return lobe.sidelobe_db <= goal_db - _SIDELOBE_MARGIN_DB - np.clip(ratio - 1.2, 0, 1.5)


def _lighting_deg(design: Fields, frame: Frame) -> float | None:
    """Return the widest azimuth beam that tapers this frame, or None to keep the feed round."""
    ratio, round_deg = frame.width_mm / frame.focal_mm, design.feed_beamwidth_deg

    def is_too_wide(azimuth_deg: float) -> bool:
        return not _is_tapered(_with_feed(design, azimuth_deg), frame, ratio)

    widest_deg = float(np.floor(_least(is_too_wide, round_deg, WIDEST_FEED_DEG)))
    return widest_deg if widest_deg > 1.05 * round_deg else None


def _least_width(
    design: Fields,
    sized: Callable[[float], Frame],
    most_mm: float,
    lit: Callable[[Frame], Fields] | None = None,
) -> float:
    """Return the least width that meets the goals. ``lit`` chooses the feed for each frame."""
    mask, beamwidth = specify.mask(design), design.azimuth_beamwidth_goal_deg
    like = geometrical_optics(specify.frame(design), _feed(design), mask, rising=True)

    def is_enough(width: float) -> bool:
        frame, gain = sized(width), design.gain_goal_dbi
        feed = _feed(lit(frame) if lit else design)
        found = sizing.azimuth_lobe(frame, feed, mask).beamwidth_deg or 180
        if beamwidth is not None and found * _BEAMWIDTH_MARGIN > beamwidth:
            return False
        return gain is None or sizing.gain_dbi(like, frame, feed, mask) >= gain

    wavelength_mm = LIGHT_MM_GHZ / specify.frequencies_ghz(design)[-1]
    low, high = (wavelength_mm * each for each in _WIDTH_WL)
    return _least(is_enough, low, max(min(high, most_mm), low))


def _least(is_enough: Callable[[float], bool], low: float, high: float) -> float:
    """Return the least value that is enough, by geometric bisection, or ``high`` if none is."""
    for _ in range(_HALVINGS):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
