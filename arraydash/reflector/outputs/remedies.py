"""The changes that may cure a reflector's miss, beyond those that its verdict names."""

from collections.abc import Iterator, Sequence

from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.proposals import smaller_errors
from arraydash.results.requirement import Requirement

from ..inputs import sizing
from ..inputs.design import Design

_SHAPED = ("minimax", "iwo", "go")
_ALLOWANCE = 1.04
_TILT_STEP_DEG = 20


def proposals(design: Design, missed: Sequence[Requirement]) -> Iterator[Remedy]:
    """Yield changes to try, given the requirements that are missed."""
    limits = {each.limit_key for each in missed}
    if design.method != "surface":
        yield from _for_the_azimuth(design, missed)
    if design.method in _SHAPED and {"ripple_goal_db", "sidelobe_goal_db"} & limits:
        yield from _for_the_elevation(design)
    if "min_yield_frac" in limits:
        yield from smaller_errors(design, ("surface_rms_mm",))


def widened_for_sidelobes(design: Design, goal_db: float) -> Remedy | None:
    """Return a remedy that widens the reflector, so that the feed lights its edges less."""
    if design.method == "surface":
        return None
    width = Quantity("width_mm", sizing.tapered_width_mm(design, goal_db))
    if not design.width_mm < width.value <= 2.5 * design.width_mm:
        return None
    return Remedy(Message("Widen it to {width}", width=width), {width.key: width.value}, "geometry")


def _for_the_azimuth(design: Design, missed: Sequence[Requirement]) -> Iterator[Remedy]:
    """Yield remedies for the gain and the azimuth cut, first those that keep the height."""
    factor = 1.0
    for each in missed:
        if each.limit_key == "gain_goal_dbi" and each.excess:
            # The sector fixes the beam in elevation, so gain goes as the size, not as its square.
            factor = max(factor, 10 ** (each.excess / 10))
        elif each.limit_key == "azimuth_beamwidth_goal_deg" and each.reached:
            factor = max(factor, each.reached / getattr(design, each.limit_key))
        elif each.limit_key == "azimuth_sidelobe_goal_db" and each.excess:
            lower_db = getattr(design, each.limit_key) - each.excess - 1
            if wider := widened_for_sidelobes(design, lower_db):
                yield wider
    if factor > 1:
        yield Remedy("Resize the reflector", sizing.resized(design), "geometry")
        yield Remedy("Widen the reflector", sizing.widened(design, factor * _ALLOWANCE), "geometry")
        yield Remedy(
            "Enlarge the reflector", sizing.scaled(design, factor * _ALLOWANCE), "geometry"
        )


def _for_the_elevation(design: Design) -> Iterator[Remedy]:
    if design.method != "minimax":
        yield Remedy("Shape by minimax", {"method": "minimax", "terms": None})
        return
    if design.terms:
        yield Remedy("Let minimax choose the terms", {"terms": None})
    if design.branch == "falling":
        yield Remedy("Take the rising branch", {"branch": "rising"})
    if design.feed_diameter_mm and design.feed_tilt_deg < 2 * _TILT_STEP_DEG:
        keys = ("feed_tilt_deg", "phi_min_deg", "phi_max_deg")
        tilted = {key: getattr(design, key) + _TILT_STEP_DEG for key in keys}
        yield Remedy("Tilt the feed clear of the rays", tilted, "geometry")
    for factor in (1.3, 1.8):
        yield Remedy("Enlarge the reflector", sizing.scaled(design, factor), "geometry")
