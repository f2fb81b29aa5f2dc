"""Dependent defaults: the values that adjust to the array and the wanted direction on the page."""

import math

from arraydash import as_built
from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .fields import Fields

_FIRST_LOBE = 1.43  # of a uniform array, in ports from its peak
_PROBE_TRIGGERS = ("ports", "spacing_wl", "port", "steer_deg", "lens_file", "positions_wl")


def _probe(before: Fields, after: Fields) -> Changes:
    """Put the probe on the first side lobe, on the side towards broadside."""
    sine = math.sin(math.radians(after.wanted_deg))
    lobe = sine + _FIRST_LOBE / after.aperture_wl * (-1 if sine > 0 else 1)
    return {"probe_deg": round(math.degrees(math.asin(max(min(lobe, 1), -1))), 1)}


def sliders(design: Fields) -> dict[str, tuple[float, float, float]]:
    """Return the range of the port's slider, which covers the ports in visible space."""
    visible = max(min(design.elements // 2, math.floor(design.aperture_wl + 1e-9)), 1)
    return {"port": (-visible, visible, 1)}


DEPENDENT_DEFAULTS = (*as_built.DEPENDENT_DEFAULTS, DependentDefault(_PROBE_TRIGGERS, _probe))
