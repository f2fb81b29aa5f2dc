"""Values that follow others on the page, so that a sector can be moved in any order."""

from arraydash import as_built
from arraydash.errors import Changes
from arraydash.results.problem import Follower

from .consistency import LEAST_WIDTH_DEG, LOWEST_ELEVATION_DEG
from .fields import COSECANTS, Fields

_USUAL_ELEVATIONS_DEG = (10.0, 40.0)


def _other_edge(before: Fields, after: Fields) -> Changes:
    """An edge that passes the other takes it along, and the sector keeps its width."""
    start, stop = after.theta_start_deg, after.theta_stop_deg
    width = before.theta_stop_deg - before.theta_start_deg
    if stop - start >= LEAST_WIDTH_DEG or width < LEAST_WIDTH_DEG:
        return {}
    if start != before.theta_start_deg:
        return {"theta_stop_deg": min(start + width, 90)}
    return {"theta_start_deg": max(stop - width, -90)}


def _above_the_horizon(before: Fields, after: Fields) -> Changes:
    """A cosecant starts above the horizon, wherever the last contour lay."""
    tilt = after.tilt_deg or 0.0
    is_new = after.shape in COSECANTS and before.shape not in COSECANTS
    if not is_new or after.theta_start_deg + tilt >= LOWEST_ELEVATION_DEG:
        return {}
    start, stop = (min(elevation - tilt, 90) for elevation in _USUAL_ELEVATIONS_DEG)
    return {"theta_start_deg": min(start, 89), "theta_stop_deg": stop}


def _same_elevations(before: Fields, after: Fields) -> Changes:
    """Tilting the array leaves the sector where it is in the sky."""
    if after.tilt_deg is None:
        return {}
    turn = before.start_elevation_deg - before.theta_start_deg - after.tilt_deg
    start, stop = round(after.theta_start_deg + turn, 9), round(after.theta_stop_deg + turn, 9)
    is_visible = after.shape in COSECANTS and start >= -90 and stop <= 90
    return {"theta_start_deg": start, "theta_stop_deg": stop} if is_visible else {}


def _elevation(before: Fields, after: Fields) -> Changes:
    """With no tilt stated, the start angle is the elevation."""
    start = after.theta_start_deg + (after.tilt_deg or 0.0)
    is_in_step = after.shape in COSECANTS and LOWEST_ELEVATION_DEG <= start <= 80
    return {"csc_start_deg": start} if is_in_step else {}


def _elements_of_file(before: Fields, after: Fields) -> Changes:
    count = len(after.excitations_file.amplitude) if after.excitations_file else 0
    return {"elements": count} if count >= 4 else {}


def _contour_to_design_for(before: Fields, after: Fields) -> Changes:
    return {"shape": "flat"} if after.shape == "none" and after.method != "given" else {}


FOLLOWERS = (
    *as_built.FOLLOWERS,
    Follower(("theta_start_deg", "theta_stop_deg"), _other_edge, insists=True),
    Follower(("shape",), _above_the_horizon),
    Follower(("tilt_deg",), _same_elevations, insists=True),
    Follower(("shape", "theta_start_deg"), _elevation),
    Follower(("excitations_file",), _elements_of_file, insists=True),
    Follower(("method",), _contour_to_design_for, insists=True),
)
