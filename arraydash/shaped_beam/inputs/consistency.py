"""The faults of a design that lie between its fields."""

from arraydash import as_built
from arraydash.errors import InputError, Remedy

from .fields import COSECANTS, MAX_CONVEX_ELEMENTS, Fields

LEAST_WIDTH_DEG = 0.1
LOWEST_ELEVATION_DEG = 0.5


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.shape == "table" and not design.contour_file:
        raise InputError('shape = "table" needs a contour_file.', "contour_file")
    if design.method == "given" and not design.excitations_file:
        raise InputError('method = "given" needs an excitations_file.', "excitations_file")
    if design.shape == "none" and design.method != "given":
        raise InputError(
            'A beam is designed to a contour: shape = "none" is for method = "given".',
            "shape",
            Remedy("Use a flat top", {"shape": "flat"}),
        )
    start, stop = design.interval_deg
    if stop - start < LEAST_WIDTH_DEG and design.shape != "none":
        raise InputError(
            f"theta_stop_deg = {stop:g} must lie at least {LEAST_WIDTH_DEG}° above "
            f"theta_start_deg = {start:g}.",
            "contour_file" if design.shape == "table" else "theta_stop_deg",
        )
    if design.shape in COSECANTS:
        _check_elevations(design)
    if design.method in ("convex", "minimax") and design.elements > MAX_CONVEX_ELEMENTS:
        raise InputError(
            f"elements = {design.elements}: the {design.method} method takes "
            f'{MAX_CONVEX_ELEMENTS} at most. Use method = "orchard".',
            "elements",
            Remedy("Use root synthesis", {"method": "orchard"}),
        )
    as_built.check(design)
    _check_failed(design)


def _check_elevations(design: Fields) -> None:
    key = "csc_start_deg" if design.tilt_deg is None else "tilt_deg"
    stated, lowest = f"{key} = {getattr(design, key):g}", design.start_elevation_deg
    width = design.theta_stop_deg - design.theta_start_deg
    if lowest < LOWEST_ELEVATION_DEG:
        raise InputError(
            f"theta_start_deg = {design.theta_start_deg:g} and {stated} start the beam at "
            f"{lowest:g}° of elevation, and csc² needs {LOWEST_ELEVATION_DEG}° or more.",
            "theta_start_deg",
        )
    if lowest + width > 89:
        raise InputError(
            f"{stated} and a beam {width:g}° wide pass 89° of elevation. Lower either.", key
        )


def _check_failed(design: Fields) -> None:
    count, failed = design.nominal().elements, {*design.failed_elements}
    if max(failed, default=0) > count:
        raise InputError(
            f"failed_elements lists {max(failed)}, but the array has {count} elements.",
            "failed_elements",
            Remedy("Drop those", {"failed_elements": sorted(n for n in failed if n <= count)}),
        )
    amplitudes = design.given.amplitude if design.given else [1] * count
    if failed and sum(a > 0 and n not in failed for n, a in enumerate(amplitudes, 1)) < 2:
        raise InputError("failed_elements must leave two elements or more.", "failed_elements")
