"""What follows the array and the specification on the page, until the user sets it."""

import math

from arraydash.errors import Changes
from arraydash.results.problem import Follower

from . import specify
from .consistency import first_footprint
from .fields import Fields

_SITES = ("columns", "rows", "lattice", "outline", "positions_file")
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


def fitting_nbar(taper_sidelobe_db: float) -> int:
    """The least that lets Taylor's taper reach its level: 2A² + ½."""
    a = math.acosh(10 ** (-taper_sidelobe_db / 20)) / math.pi
    return math.ceil(2 * a**2 + 0.5)


def _frequency(before: Fields, after: Fields) -> Changes:
    """An element's file sets it, unless it holds the present one."""
    element, present = after.element_pattern_file, after.frequency_ghz
    return {"frequency_ghz": held} if element and (held := element.held_ghz(present)) else {}


def _spacing(before: Fields, after: Fields) -> Changes:
    """The lattice keeps its proportions."""
    spacing = before.spacing_y_wl * after.spacing_x_wl / before.spacing_x_wl
    return {"spacing_y_wl": min(max(round(spacing, 9), 0.05), 10)}


def _taper_kind(before: Fields, after: Fields) -> Changes:
    fitting = specify.fitting_taper(after)
    is_kept = after.taper == "uniform" or fitting == specify.fitting_taper(before)
    return {} if is_kept else {"taper": fitting}


def _phase_only_taper(before: Fields, after: Fields) -> Changes:
    """Phase alone is chosen to run every amplifier at full power."""
    return {"taper": "uniform"} if after.is_phase_only else {}


def _taper_level(before: Fields, after: Fields) -> Changes:
    return {"taper_sidelobe_db": min(after.sidelobe_db - _TAPER_MARGIN_DB, -15)}


def _nbar(before: Fields, after: Fields) -> Changes:
    return {"nbar": fitting_nbar(after.taper_sidelobe_db)}


def _widths(before: Fields, after: Fields) -> Changes:
    """The main lobe and the transition stay as many beamwidths."""
    old, new = specify.widths_wl(before), specify.widths_wl(after)
    ratios = old[0] / new[0], old[1] / new[1], min(old) / min(new)
    pairs = zip(("mainlobe_u", "mainlobe_v", "transition_uv"), ratios, strict=True)
    return {
        key: min(max(round(value * ratio, 4), 0.001), 2)
        for key, ratio in pairs
        if (value := getattr(before, key))
    }


def _footprint(before: Fields, after: Fields) -> Changes:
    is_missing = after.method == "footprint" and not specify.corners(after).size
    return {"footprint": first_footprint(after)} if is_missing else {}


def _margin(before: Fields, after: Fields) -> Changes:
    was_flawed, is_flawed = (each.has_steps or each.has_errors for each in (before, after))
    if is_flawed == was_flawed:
        return {}
    return {"margin_db": _FLAWED_MARGIN_DB if is_flawed else Fields().margin_db}


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    def lobes(width_wl: float) -> tuple[float, float, float]:
        step = 0.005 if width_wl < 12 else 0.001
        start, stop = (round(min(each / width_wl, each / 2) / step) for each in (0.6, 4))
        return round(start * step, 3), round(stop * step, 3), step

    across, down = specify.widths_wl(design)
    most = max(32 if design.is_searched else 64, design.columns, design.rows)
    return {
        **dict.fromkeys(("columns", "rows"), (2, most, 1)),
        "mainlobe_u": lobes(across),
        "mainlobe_v": lobes(down),
        "transition_uv": lobes(min(across, down)),
    }


FOLLOWERS = (
    Follower(("element_pattern_file",), _frequency),
    Follower(("spacing_x_wl",), _spacing),
    Follower(_SITES, lambda before, after: {"failed_elements": []}),  # the numbers have moved
    Follower(("outline", "positions_file"), _taper_kind),
    Follower(("control",), _phase_only_taper),
    Follower(("sidelobe_db",), _taper_level),
    Follower(("taper_sidelobe_db",), _nbar),
    Follower(_SIZE, _widths),
    Follower(("method", "footprint_file"), _footprint),
    Follower(_FLAWS, _margin),
)
