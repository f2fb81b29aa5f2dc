"""Dependent defaults: the values and slider ranges that adjust to an edit on the page."""

import math
from functools import partial

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import Changes
from arraydash.inputs.settings import settings
from arraydash.results.problem import DependentDefault

from . import consistency, sizing
from .fields import Fields

_SHAPED = ("minimax", "iwo", "go")
_LENGTHS = ("width_mm", "focal_distance_mm", "height_mm", "feed_diameter_mm")
_AZIMUTH_FEED = "feed_azimuth_beamwidth_deg"
_SIZING_KEYS = (
    *("gain_goal_dbi", "azimuth_beamwidth_goal_deg", "azimuth_sidelobe_goal_db"),
    *("csc_start_deg", "csc_stop_deg", "lower_transition_deg"),
    *("phi_min_deg", "phi_max_deg", "feed_tilt_deg", "feed_beamwidth_deg", "feed_file"),
    *("frequency_ghz", "band_ghz", "branch", "height_mm", _AZIMUTH_FEED),
)


def _with_frequency(old: Fields, new: Fields) -> Changes:
    """Keep a shaped reflector the same size in wavelengths. A given surface is not scaled."""
    if new.method not in _SHAPED:
        return {}
    ratio = new.frequency_ghz / old.frequency_ghz
    sizes = {key: sizing.rounded(mm / ratio) for key in _LENGTHS if (mm := getattr(old, key))}
    band = [float(f"{f / old.frequency_ghz * new.frequency_ghz:.10g}") for f in old.band_ghz]
    return sizes | ({"band_ghz": band} if band else {})


def _can_size(design: Fields) -> bool:
    if design.method not in _SHAPED or not sizing.is_wanted(design):
        return False
    consistency.check_shape(design)
    return True


def _feed(is_focal_free: bool, old: Fields, new: Fields) -> Changes:
    if not (sizing.has_built_in_feed(new) and _can_size(new)) or (is_focal_free and new.height_mm):
        return {}
    return {_AZIMUTH_FEED: sizing.feed_azimuth_deg(new, is_focal_free=is_focal_free)}


def _focal(old: Fields, new: Fields) -> Changes:
    is_free = new.height_mm is None and _can_size(new)
    return {"focal_distance_mm": sizing.focal_mm(new)} if is_free else {}


def _width(old: Fields, new: Fields) -> Changes:
    return {"width_mm": sizing.width_mm(new)} if _can_size(new) else {}


def _rims(old: Fields, new: Fields) -> Changes:
    turn = new.feed_tilt_deg - old.feed_tilt_deg
    rims = {key: round(getattr(old, key) + turn, 9) for key in ("phi_min_deg", "phi_max_deg")}
    return rims if new.method in _SHAPED and max(map(abs, rims.values())) <= 85 else {}


def _shadow(old: Fields, new: Fields) -> Changes:
    return {"feed_shadow": True} if new.feed_diameter_mm and not old.feed_diameter_mm else {}


DEPENDENT_DEFAULTS = (
    DependentDefault(("frequency_ghz",), _with_frequency),
    DependentDefault(("feed_tilt_deg",), _rims),
    # The feed is chosen for the best focal distance, and again in case the user has set another.
    DependentDefault(_SIZING_KEYS, partial(_feed, True)),
    DependentDefault(_SIZING_KEYS, _focal),
    DependentDefault((*_SIZING_KEYS, "focal_distance_mm"), partial(_feed, False)),
    DependentDefault((*_SIZING_KEYS, "focal_distance_mm"), _width),
    DependentDefault(("feed_diameter_mm",), _shadow),
)


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    """Return the ranges of the lengths' sliders, which span a fixed number of wavelengths."""
    wavelength_mm = LIGHT_MM_GHZ / design.frequency_ghz
    spans_wl = {
        **dict.fromkeys(("width_mm", "focal_distance_mm", "height_mm"), (3, 50)),
        "feed_diameter_mm": (0, 10),
        "surface_rms_mm": (0, 0.06),
        "surface_correlation_mm": (0.5, 16),
    }
    ranges = {}
    for key, (low, high) in spans_wl.items():
        stated = (getattr(design, key) or 0) / wavelength_mm
        high *= 2 ** math.ceil(math.log2(max(stated / high, 1)))
        ranges[key] = _round_range(low * wavelength_mm, high * wavelength_mm, key)
    return ranges


def _round_range(low: float, high: float, key: str) -> tuple[float, float, float]:
    least, most = settings(Fields)[key].limits or (low, high)
    high = min(high, most)
    step = 10.0 ** math.floor(math.log10(high / 100))
    start = math.ceil(max(min(low, high / 2), least) / step) * step
    return round(start, 9), min(round(math.ceil(high / step) * step, 9), most), round(step, 9)
