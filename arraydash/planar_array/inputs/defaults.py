"""Dependent defaults: the values that adjust to the array and the specification on the page."""

import math

from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, fitting_nbar
from arraydash.as_built.defaults import files_frequency, new_file
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from . import combinations, specify
from .consistency import first_footprint, too_large_to_search
from .fields import Fields

_SITES = ("columns", "rows", "lattice", "outline", "positions_file")
_FILES = ("embedded_patterns_file", "coupling_file", "excitations_file")
_SIZE = (*_SITES, "spacing_x_wl", "spacing_y_wl")
_FLAWS = (
    "phase_bits",
    "amplitude_step_db",
    "amplitude_sigma_db",
    "phase_sigma_deg",
    "failure_frac",
)
_TAPER_MARGIN_DB = 3  # a steered beam's element lifts the side lobes towards broadside
_FLAWED_MARGIN_DB = 2.0


def _frequency(before: Fields, after: Fields) -> Changes:
    """Take the frequency from an element's file, unless the file holds the present one."""
    element, present = after.element_pattern_file, after.frequency_ghz
    return {"frequency_ghz": held} if element and (held := element.held_ghz(present)) else {}


def _lattice_of_files(before: Fields, after: Fields) -> Changes:
    """Take the lattice from a new file of the array's ports or weights."""
    is_new = new_file(before, after) or (after.given and after.given != before.given)
    return specify.files_lattice(after) if is_new and not after.positions_file else {}


def _method_for_nulls(before: Fields, after: Fields) -> Changes:
    """Change a tapered beam to a synthesis at the first null, which a taper cannot place."""
    is_first = after.nulls and not before.nulls and after.method == "taper"
    return {"method": "pencil"} if is_first and not too_large_to_search(after) else {}


def _spacing(before: Fields, after: Fields) -> Changes:
    """Keep the lattice's proportions, unless a file has just set both spacings."""
    if any(getattr(before, key) != getattr(after, key) for key in _FILES):
        return {}
    spacing = before.spacing_y_wl * after.spacing_x_wl / before.spacing_x_wl
    return {"spacing_y_wl": min(max(round(spacing, 9), 0.05), 10)}


def _taper_kind(before: Fields, after: Fields) -> Changes:
    fitting = specify.fitting_taper(after)
    is_kept = after.taper == "uniform" or fitting == specify.fitting_taper(before)
    is_kept = is_kept or after.is_difference
    return {} if is_kept else {"taper": fitting}


def _phase_only_taper(before: Fields, after: Fields) -> Changes:
    """Remove the taper, since phase-only control is chosen to drive every amplifier fully."""
    return {"taper": "uniform"} if after.is_phase_only else {}


def _taper_level(before: Fields, after: Fields) -> Changes:
    deepest_db = BAYLISS_LIMITS_DB[0] if after.is_difference else -120
    return {"taper_sidelobe_db": min(max(after.sidelobe_db - _TAPER_MARGIN_DB, deepest_db), -15)}


def _difference(before: Fields, after: Fields) -> Changes:
    """Give a difference beam its own wider main lobe, and a taper that has a difference form."""
    changes: dict[str, object] = {"mainlobe_u": None, "mainlobe_v": None}
    if after.is_difference and after.taper in ("chebyshev", "circular-taylor"):
        changes["taper"] = "taylor"
    return changes


def _table(before: Fields, after: Fields) -> Changes:
    """Steer the design's own beam to broadside when a table is added.

    Otherwise an example's steered beam would be judged, although the user did not ask for it.
    """
    is_new = after.describes_table and not before.beams_az_deg
    return {"steer_theta_deg": 0.0, "steer_phi_deg": 0.0} if is_new else {}


def _unsupported(before: Fields, after: Fields) -> Changes:
    """Turn off an example's features if the new method cannot have them."""
    return {
        key: value for each in combinations.unsupported(after) for key, value in each.off.items()
    }


def _subarrays(before: Fields, after: Fields) -> Changes:
    """Fit an example's subarrays and its number of kept elements to the new array."""
    fitted = {
        "subarray_columns": math.gcd(after.subarray_columns, after.columns),
        "subarray_rows": math.gcd(after.subarray_rows, after.rows),
        "kept_elements": before.kept_elements
        and max(round(before.kept_elements * after.elements / before.elements), 1),
    }
    return {key: value for key, value in fitted.items() if value != getattr(after, key)}


def _nbar(before: Fields, after: Fields) -> Changes:
    return {"nbar": fitting_nbar(after.taper_sidelobe_db)}


def _widths(before: Fields, after: Fields) -> Changes:
    """Keep the main lobe and the transition the same number of beamwidths wide."""
    old, new = specify.widths_wl(before), specify.widths_wl(after)
    ratios = old[0] / new[0], old[1] / new[1], min(old) / min(new)
    pairs = zip(("mainlobe_u", "mainlobe_v", "transition_uv"), ratios, strict=True)
    return {
        key: min(max(round(value * ratio, 4), 0.001), 2)
        for key, ratio in pairs
        if (value := getattr(before, key))
    }


def _footprint(before: Fields, after: Fields) -> Changes:
    is_missing = after.has_footprint and not specify.corners(after).size
    return {"footprint": first_footprint(after)} if is_missing else {}


def _margin(before: Fields, after: Fields) -> Changes:
    was_flawed, is_flawed = (each.has_steps or each.has_errors for each in (before, after))
    if is_flawed == was_flawed:
        return {}
    return {"margin_db": _FLAWED_MARGIN_DB if is_flawed else Fields().margin_db}


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    """Return the start, stop and step of each slider whose range depends on the array."""

    def lobes(width_wl: float) -> tuple[float, float, float]:
        step = 0.005 if width_wl < 12 else 0.001
        start, stop = (round(min(each / width_wl, each / 2) / step) for each in (0.6, 4))
        return round(start * step, 3), round(stop * step, 3), step

    across, down = specify.widths_wl(design)
    most = 32 if design.is_searched or design.is_coupled else 64
    most = max(
        16 if design.is_searched and design.is_coupled else most, design.columns, design.rows
    )
    return {
        **dict.fromkeys(("columns", "rows"), (2, most, 1)),
        "kept_elements": (1, max(design.elements, 2), 1),
        "mainlobe_u": lobes(across),
        "mainlobe_v": lobes(down),
        "transition_uv": lobes(min(across, down)),
    }


DEPENDENT_DEFAULTS = (
    DependentDefault(("element_pattern_file",), _frequency),
    DependentDefault(_FILES, files_frequency, overrides_user=True),
    DependentDefault(_FILES, _lattice_of_files, overrides_user=True),
    DependentDefault(("nulls",), _method_for_nulls, overrides_user=True),
    DependentDefault(("spacing_x_wl",), _spacing),
    # The elements' numbers have moved.
    DependentDefault(
        (*_SITES, "embedded_patterns_file"), lambda before, after: {"failed_elements": []}
    ),
    DependentDefault(("outline", "positions_file", *_FILES), _taper_kind),
    DependentDefault(_SITES, _subarrays),
    DependentDefault(("method", "judged_as"), _unsupported),
    DependentDefault(("difference",), _difference),
    DependentDefault(("beams_az_deg",), _table),
    DependentDefault(("control",), _phase_only_taper),
    DependentDefault(("sidelobe_db",), _taper_level),
    DependentDefault(("taper_sidelobe_db",), _nbar),
    DependentDefault(_SIZE, _widths),
    DependentDefault(("method", "judged_as", "footprint_file"), _footprint),
    DependentDefault(_FLAWS, _margin),
)
