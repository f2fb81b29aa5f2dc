"""Dependent defaults: the values that adjust to the specification on the page."""

import math

from arraydash import as_built
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .fields import Fields
from .uploads import MAX_SAMPLES

_USUAL = {"paper": 5.0, "refined": 4.0}
_ROOM = 1.1
"""The sampled band is this much wider than the nulls need, or a null would alias to its far end."""
_FREQUENCIES = ("freq_ratio_min", "freq_ratio_max")


def fitting_oversampling(design: Fields) -> float | None:
    """Return the usual oversampling, or the nearest that holds the nulls, or None."""
    bandwidth = design.fractional_bandwidth
    most = math.floor(100 * min(2 / bandwidth, MAX_SAMPLES / design.time_bandwidth, 50)) / 100
    least = max(2 * design.null_reach / bandwidth, 1)
    wanted = max(_USUAL[design.method], math.ceil(2 * _ROOM * least) / 2)
    return min(wanted, most) if least <= most else None


def _oversampling(before: Fields, after: Fields) -> Changes:
    """Fit the oversampling to the band, ignoring nulls that no oversampling can reach."""
    if after.start_file and after.method == "paper":
        return {}
    without_nulls = after.model_copy(update={"nulls": ()})
    fitting = fitting_oversampling(after) or fitting_oversampling(without_nulls)
    return {"oversampling": fitting} if fitting else {}


def _nulls_stay(before: Fields, after: Fields) -> Changes:
    """Keep the nulls at their frequencies in GHz, since they protect another user's band."""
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
    """Return the sliders' ranges, which end where the sampled band or the samples reach a limit."""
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
