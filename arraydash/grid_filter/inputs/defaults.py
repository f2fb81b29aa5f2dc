"""Dependent defaults: the values and slider ranges that adjust to an edit on the page."""

import math
from functools import partial

from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from ..physics import beam, metal
from .fields import Fields
from .materials import CATALOGUES, LAMINATES, Catalogue
from .specify import antenna_cut, band_ghz, skin_depth_mm, widest_band_percent

_FOIL_MM, _THIN_FOIL_MM = 0.035, 0.018
_THIN_FOIL_GHZ = 18
_THIN_LAMINATE_MM = 0.127
_WIDEST_PASS_DEG = 60


def _cuts(old: Fields, new: Fields) -> Changes:
    """Move the cuts with the band if they are its edges and centre, or else with the frequency."""
    if old.cut_frequencies_ghz == band_ghz(old):
        return {"cut_frequencies_ghz": list(band_ghz(new))}
    ratio = new.frequency_ghz / old.frequency_ghz
    return {"cut_frequencies_ghz": [float(f"{f * ratio:.10g}") for f in old.cut_frequencies_ghz]}


def _cone(old: Fields, new: Fields) -> Changes:
    """Widen a synthesis's pass angle to hold the antenna's beam, keeping the default skirt."""
    if new.mode != "synthesise" or not (cut := antenna_cut(new)):
        return {}
    usual = Fields()
    cone = min(max(math.ceil(beam.reach_deg(*cut)), usual.pass_angle_deg), _WIDEST_PASS_DEG)
    skirt = usual.stop_angle_deg - usual.pass_angle_deg
    changes = {"pass_angle_deg": cone, "stop_angle_deg": cone + skirt}
    return {key: angle for key, angle in changes.items() if angle != getattr(new, key)}


def _stop_angle(old: Fields, new: Fields) -> Changes:
    if new.pass_angle_deg < new.stop_angle_deg:
        return {}
    skirt = max(old.stop_angle_deg - old.pass_angle_deg, 5)
    return {"stop_angle_deg": min(new.pass_angle_deg + skirt, 85)}


def _stop_end(old: Fields, new: Fields) -> Changes:
    return {"stop_end_deg": 85} if new.stop_end_deg < new.stop_angle_deg else {}


def _numbers(catalogue: Catalogue, old: Fields, new: Fields) -> Changes:
    return catalogue.values(getattr(new, catalogue.key))


def _name(catalogue: Catalogue, old: Fields, new: Fields) -> Changes:
    return {catalogue.key: catalogue.name(new)}


def _laminate(old: Fields, new: Fields) -> Changes:
    """Give a newly chosen laminate a thickness."""
    if new.substrate_thickness_mm or not LAMINATES.values(new.substrate_material):
        return {}
    return {"substrate_thickness_mm": _THIN_LAMINATE_MM}


def _foil(old: Fields, new: Fields) -> Changes:
    """Give a newly chosen real metal a thickness."""
    if new.strip_thickness_mm or not new.conductivity_s_per_m:
        return {}
    skin_mm = metal.skin_depth_mm(new.conductivity_s_per_m, new.frequency_ghz)
    return {"strip_thickness_mm": max(_FOIL_MM, float(f"{4 * skin_mm:.1g}"))}


def _foil_weight(old: Fields, new: Fields) -> Changes:
    """Change to half-ounce foil for the fine strips of a high frequency, and back again."""
    is_usual = new.mode == "synthesise" and new.strip_thickness_mm in (_FOIL_MM, _THIN_FOIL_MM)
    is_high = new.frequency_ghz >= _THIN_FOIL_GHZ
    if not is_usual or is_high == (old.frequency_ghz >= _THIN_FOIL_GHZ):
        return {}
    is_thin = is_high and 4 * skin_depth_mm(new) <= _THIN_FOIL_MM
    return {"strip_thickness_mm": _THIN_FOIL_MM if is_thin else _FOIL_MM}


DEPENDENT_DEFAULTS = (
    DependentDefault(("frequency_ghz", "bandwidth_percent"), _cuts),
    DependentDefault(("frequency_ghz",), _foil_weight),
    DependentDefault(("pattern_file",), _cone),
    DependentDefault(("pass_angle_deg",), _stop_angle),
    DependentDefault(("stop_angle_deg",), _stop_end),
    *(
        DependentDefault((each.key,), partial(_numbers, each), overrides_user=True)
        for each in CATALOGUES
    ),
    *(
        DependentDefault(each.numbers, partial(_name, each), overrides_user=True)
        for each in CATALOGUES
    ),
    DependentDefault(("conductivity_s_per_m",), _foil),
    DependentDefault(("substrate_material",), _laminate),
)


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    """Return the sliders' ranges, which follow the wavelength and the widest possible band."""
    shares = {
        "min_width_mm": 0.06,
        "strip_thickness_mm": 0.006,
        "substrate_thickness_mm": 0.05,
        "spacing_sigma_mm": 0.012,
        "width_sigma_mm": 0.006,
    }
    ranges = {key: _from_zero(min(s * design.wavelength_mm, 20)) for key, s in shares.items()}
    widest = min(max(widest_band_percent(design), design.bandwidth_percent, 1), 30)
    return ranges | {"bandwidth_percent": (0, math.ceil(widest), 0.1)}


def _from_zero(about: float) -> tuple[float, float, float]:
    """Return a range from 0 to a round number, in 100 or 200 round steps."""
    decade = 10.0 ** math.floor(math.log10(about))
    size = next(each for each in (1, 2, 5, 10) if each * decade >= about)
    step = decade * (0.01 if size < 5 else 0.05)
    return 0, float(f"{size * decade:.3g}"), float(f"{step:.3g}")
