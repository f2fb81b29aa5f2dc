"""Dependent defaults: the values that adjust to the specification on the page."""

import math

from arraydash import as_built
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .fields import Fields
from .uploads import MAX_SAMPLES

_USUAL = {"paper": 5.0, "refined": 4.0}
_ROOM = 1.1
"""The sampled band over what the nulls need. At its very edge a null would cut the other end."""
_FREQUENCIES = ("freq_ratio_min", "freq_ratio_max")


def fitting_oversampling(design: Fields) -> float | None:
    """The usual one, or the nearest that holds the nulls within the limits; None if none does."""
    bandwidth = design.fractional_bandwidth
    most = math.floor(100 * min(2 / bandwidth, MAX_SAMPLES / design.time_bandwidth, 50)) / 100
    least = max(2 * design.null_reach / bandwidth, 1)
    wanted = max(_USUAL[design.method], math.ceil(2 * _ROOM * least) / 2)
    return min(wanted, most) if least <= most else None


def _oversampling(before: Fields, after: Fields) -> Changes:
    """A null that no oversampling can reach is left out, since the design's check names it."""
    if after.start_file and after.method == "paper":
        return {}
    without_nulls = after.model_copy(update={"nulls": ()})
    fitting = fitting_oversampling(after) or fitting_oversampling(without_nulls)
    return {"oversampling": fitting} if fitting else {}


def _nulls_stay(before: Fields, after: Fields) -> Changes:
    """A null spares someone else's band, which does not move with ours."""
    if not after.nulls or before.frequency_ghz == after.frequency_ghz:
        return {}
    rows = [null.model_dump() for null in before.nulls]
    return {
        "nulls": [
            row | {key: f"{row[key] * before.frequency_ghz:.10g} GHz" for key in _FREQUENCIES}
            for row in rows
        ]
    }


def _size_of_start(before: Fields, after: Fields) -> Changes:
    if not (start := after.start_file):
        return {}
    return {"elements": start.elements, "time_bandwidth": start.samples / after.oversampling}


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    """Each ends where the sampled band or the count of samples does."""
    most = min(2 / design.fractional_bandwidth, MAX_SAMPLES / design.time_bandwidth, 20)
    return {
        "oversampling": (1, max(math.floor(2 * most) / 2, 1.5), 0.5),
        "amplitude_sigma_db": (0, 0.5, 0.005),
        "phase_sigma_deg": (0, 3, 0.02),
    }


_SAMPLED = ("frequency_ghz", "fractional_bandwidth", "time_bandwidth", "nulls")
DEPENDENT_DEFAULTS = (
    *as_built.DEPENDENT_DEFAULTS,
    DependentDefault(("frequency_ghz",), _nulls_stay, overrides_user=True),
    DependentDefault(_SAMPLED, _oversampling),
    DependentDefault(("start_file",), _size_of_start, overrides_user=True),
)
