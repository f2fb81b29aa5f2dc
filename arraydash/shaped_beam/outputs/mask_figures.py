"""The specification on the main plot: its mask, and the edges and levels that can be dragged."""

from collections.abc import Callable

import numpy as np

from arraydash import plots
from arraydash.errors import Changes
from arraydash.inputs.settings import settings
from arraydash.plots import Trace
from arraydash.results.problem import Handle

from ..inputs.design import Design
from ..inputs.specify import contour, transitions_deg
from ..physics.mask import Specification
from ..physics.measure import Measurement

_NAME = "Specification"


def judged(design: Design, pattern: Measurement) -> Trace:
    """Draw the limits by which this pattern was judged: the contour, and the SLL outside
    its beam.
    """
    theta, level = pattern.theta_deg, pattern.limit_db.copy()
    start, stop = design.interval_deg
    if design.has_contour:
        inside = (theta >= start) & (theta <= stop)
        level[inside] = contour(design)(theta[inside])
    if not np.isnan(pattern.floor_db).all():
        theta, level = np.r_[theta, np.nan, theta], np.r_[level, np.nan, pattern.floor_db]
    return plots.limit(theta, level, _NAME)


def stated(design: Design) -> list[Trace]:
    """Draw the limits from the design alone.

    Where root synthesis will end its beam is estimated.
    """
    level = [design.sidelobe_db] * 2
    if not design.has_contour:
        lines = np.array([(*each.span, np.nan, each.at) for each in _level_handles(design)])
        return [plots.limit(lines[:, :3].ravel(), lines[:, [3, 3, 2]].ravel(), _NAME)]
    shaped, (low, high) = np.linspace(*design.interval_deg, 101), _beam_deg(design)
    theta = np.r_[-90, low, np.nan, shaped, np.nan, high, 90]
    return [plots.limit(theta, np.r_[level, np.nan, contour(design)(shaped), np.nan, level], _NAME)]


def handles(design: Design) -> list[Handle]:
    """Return the edges and levels of the mask that can be dragged."""
    floor_db, (start, stop) = design.sidelobe_db, design.interval_deg
    lobes = _setting("sidelobe_db")
    if not design.has_contour:
        steer = Handle("Steering angle", "x", design.steer_deg, (-6, 0), _setting("steer_deg"))
        return [*_level_handles(design), *([steer] if design.shape == "pencil" else [])]
    low, high = _beam_deg(design)
    sides = [span for span in ((-90.0, low), (high, 90.0)) if span[1] > span[0]]
    found = [Handle("SLL", "y", floor_db, span, lobes) for span in sides]
    first_db, last_db = contour(design)(np.array([start, stop])).tolist()
    if design.shape != "table":
        found += [
            Handle("Start angle", "x", start, (floor_db, first_db), _setting("theta_start_deg")),
            Handle("Stop angle", "x", stop, (floor_db, last_db), _setting("theta_stop_deg")),
        ]
    if design.shape == "ramp":
        reach, sign = (stop - start) / 4, -1 if design.ramp_db > 0 else 1
        span = (start, start + reach) if design.ramp_db > 0 else (stop - reach, stop)
        found.append(Handle("Ramp", "y", min(first_db, last_db), span, _setting("ramp_db", sign)))
    if design.method in ("convex", "minimax"):
        post = (floor_db - 6, floor_db + 3)
        left = _setting("transition_left_deg", -1, start)
        right = _setting("transition_right_deg", 1, stop)
        if low > -90:
            found.append(Handle("Left transition", "x", low, post, left))
        if high < 90:
            found.append(Handle("Right transition", "x", high, post, right))
    return found


def _level_handles(design: Design) -> list[Handle]:
    """Return the handles on the levels of a beam with no contour."""
    found = [Handle("SLL", "y", design.sidelobe_db, (-90, 90), _setting("sidelobe_db"))]
    if design.shape != "pencil" or design.is_difference:
        return found
    for key, label, reach_deg in (
        ("upper_sidelobe_db", "Upper SLL", design.upper_span_deg),
        ("null_fill_db", "Null fill", -design.null_fill_span_deg),
    ):
        if (level_db := getattr(design, key)) is not None:
            start, stop = np.clip(sorted([design.steer_deg, design.steer_deg + reach_deg]), -90, 90)
            found.append(Handle(label, "y", level_db, (start, stop), _setting(key)))
    return found


def _beam_deg(design: Design) -> tuple[float, float]:
    start, stop = design.interval_deg
    spacing_wl = np.diff(design.positions_wl).mean() if design.positions_wl else design.spacing_wl
    spec = Specification(spacing_wl, start, stop, contour(design), 0, design.sidelobe_db)
    left, right = spec.lobe_widths_deg(design.nominal().elements, 2)
    if design.method in ("convex", "minimax"):
        left, right = transitions_deg(design, spec)
    return max(start - left, -90), min(stop + right, 90)


def _setting(key: str, sign: int = 1, zero: float = 0) -> Callable[[float], Changes]:
    """Return the move that sets a key to the handle's distance from ``zero``, within its limits."""
    low, high = settings(Design)[key].limits or (-np.inf, np.inf)
    return lambda at: {key: min(max(round(sign * (at - zero), 1), low), high)}
