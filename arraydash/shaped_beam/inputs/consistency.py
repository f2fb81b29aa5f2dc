"""The faults of a design that lie between its fields."""

from arraydash.errors import InputError

from .fields import MAX_CONVEX_ELEMENTS, Fields

LEAST_WIDTH_DEG = 0.1


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.shape == "table" and not design.contour_file:
        raise InputError('shape = "table" needs a contour_file.', "contour_file")
    if design.method == "given" and not design.excitations_file:
        raise InputError('method = "given" needs an excitations_file.', "excitations_file")
    start, stop = design.interval_deg
    if stop - start < LEAST_WIDTH_DEG:
        raise InputError(
            f"theta_stop_deg = {stop:g} must lie at least {LEAST_WIDTH_DEG}° above "
            f"theta_start_deg = {start:g}.",
            "contour_file" if design.shape == "table" else "theta_stop_deg",
        )
    if design.shape == "csc2cos" and design.csc_start_deg + stop - start > 89:
        raise InputError(
            f"csc_start_deg = {design.csc_start_deg:g} and a beam {stop - start:g}° wide pass "
            "89° of elevation, and csc²·cos vanishes at 90°. Lower either.",
            "csc_start_deg",
        )
    if design.method == "convex" and design.elements > MAX_CONVEX_ELEMENTS:
        raise InputError(
            f"elements = {design.elements}: the convex method takes {MAX_CONVEX_ELEMENTS} at "
            'most. Use method = "orchard".',
            "elements",
        )
