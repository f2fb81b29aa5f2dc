"""Dependent defaults: the values that adjust on the page, so that edits can come in any order."""

from arraydash import as_built
from arraydash.arrays.tapers import fitting_nbar
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .beam_fields import COSECANTS, MAX_CONVEX_ELEMENTS
from .consistency import LEAST_WIDTH_DEG, LOWEST_ELEVATION_DEG
from .fields import Fields

_USUAL_ELEVATIONS_DEG = (10.0, 40.0)
_TAPER_MARGIN_DB = 2


def _other_edge(before: Fields, after: Fields) -> Changes:
    """Move the other edge along when one edge passes it, so that the sector keeps its width."""
    start, stop = after.theta_start_deg, after.theta_stop_deg
    width = before.theta_stop_deg - before.theta_start_deg
    if stop - start >= LEAST_WIDTH_DEG or width < LEAST_WIDTH_DEG:
        return {}
    if start != before.theta_start_deg:
        return {"theta_stop_deg": min(start + width, 90)}
    return {"theta_start_deg": max(stop - width, -90)}


def _above_the_horizon(before: Fields, after: Fields) -> Changes:
    """Move a new cosecant contour above the horizon, wherever the last contour lay."""
    tilt = after.tilt_deg or 0.0
    is_new = after.shape in COSECANTS and before.shape not in COSECANTS
    if not is_new or after.theta_start_deg + tilt >= LOWEST_ELEVATION_DEG:
        return {}
    start, stop = (min(elevation - tilt, 90) for elevation in _USUAL_ELEVATIONS_DEG)
    return {"theta_start_deg": min(start, 89), "theta_stop_deg": stop}


def _same_elevations(before: Fields, after: Fields) -> Changes:
    """Keep the sector where it is in the sky when the array is tilted."""
    if after.tilt_deg is None:
        return {}
    turn = before.start_elevation_deg - before.theta_start_deg - after.tilt_deg
    start, stop = round(after.theta_start_deg + turn, 9), round(after.theta_stop_deg + turn, 9)
    is_visible = after.shape in COSECANTS and start >= -90 and stop <= 90
    return {"theta_start_deg": start, "theta_stop_deg": stop} if is_visible else {}


def _elevation(before: Fields, after: Fields) -> Changes:
    """Keep the start elevation equal to the start angle plus any tilt."""
    start = after.theta_start_deg + (after.tilt_deg or 0.0)
    is_in_step = after.shape in COSECANTS and LOWEST_ELEVATION_DEG <= start <= 80
    return {"csc_start_deg": start} if is_in_step else {}


def _elements_of_file(before: Fields, after: Fields) -> Changes:
    count = len(after.excitations_file.amplitude) if after.excitations_file else 0
    return {"elements": count} if count >= 4 else {}


def _beam_for_method(before: Fields, after: Fields) -> Changes:
    """Choose a pencil beam for a taper, and a contour for the methods that need one."""
    if after.method == "taper":
        return {"shape": "pencil"}
    needs_contour = after.method in ("orchard", "convex") and not after.has_contour
    return (
        {"shape": "flat"}
        if needs_contour or (after.shape == "none" and after.method == "minimax")
        else {}
    )


def _method_for_beam(before: Fields, after: Fields) -> Changes:
    if after.shape == "pencil" and after.method in ("orchard", "convex"):
        return {"method": "taper"}
    return {"method": "orchard"} if after.has_contour and after.method == "taper" else {}


def _method_for_limits(before: Fields, after: Fields) -> Changes:
    """Choose minimax for an upper SLL or a null fill, which a taper cannot aim for."""
    is_stated = after.upper_sidelobe_db is not None or after.null_fill_db is not None
    can_search = after.method == "taper" and after.elements <= MAX_CONVEX_ELEMENTS
    return {"method": "minimax"} if is_stated and can_search else {}


def _taper_for_limit(before: Fields, after: Fields) -> Changes:
    """Set the taper a little under the limit, since the element and steering lift side lobes."""
    if after.method != "taper":
        return {}
    level_db = min(after.sidelobe_db - _TAPER_MARGIN_DB, -15)
    return {"taper": "taylor", "taper_sidelobe_db": level_db}


def _nbar(before: Fields, after: Fields) -> Changes:
    return {"nbar": fitting_nbar(after.taper_sidelobe_db)}


def _element_of_example(before: Fields, after: Fields) -> Changes:
    """Remove the example's element when the frequency or the kind of beam changes.

    An element that the user loaded stays, as every value that the user has set does.
    """
    is_another_job = after.frequency_ghz != before.frequency_ghz or after.shape == "pencil"
    return {"element_pattern_file": None} if after.element_pattern_file and is_another_job else {}


DEPENDENT_DEFAULTS = (
    *as_built.DEPENDENT_DEFAULTS,
    DependentDefault(("theta_start_deg", "theta_stop_deg"), _other_edge, overrides_user=True),
    DependentDefault(("shape",), _above_the_horizon),
    DependentDefault(("tilt_deg",), _same_elevations, overrides_user=True),
    DependentDefault(("shape", "theta_start_deg"), _elevation),
    DependentDefault(("excitations_file",), _elements_of_file, overrides_user=True),
    DependentDefault(("method",), _beam_for_method, overrides_user=True),
    DependentDefault(("shape",), _method_for_beam, overrides_user=True),
    DependentDefault(("upper_sidelobe_db", "null_fill_db"), _method_for_limits),
    DependentDefault(("method", "sidelobe_db"), _taper_for_limit),
    DependentDefault(("taper_sidelobe_db",), _nbar),
    DependentDefault(("frequency_ghz", "shape"), _element_of_example),
)
