"""The range and height at which a radar sees its target, in free space over a round earth."""

import numpy as np

from arraydash.arrays import Floats

EARTH_KM = 4 / 3 * 6371.0
"""The effective radius: in the standard atmosphere rays bend as if the earth were this large."""


def slant_range_km(relative_db: Floats, peak_range_km: float) -> Floats:
    """Return the detection range at a gain of ``relative_db`` from the beam's peak.

    R⁴ is proportional to G², since one antenna both sends and receives.
    """
    return peak_range_km * 10 ** (relative_db / 20)


def ground_and_height_km(range_km: Floats, theta_deg: Floats) -> tuple[Floats, Floats]:
    """Return the distance along the ground and the height, for an antenna at ground level."""
    theta = np.radians(theta_deg)
    out, up = range_km * np.cos(theta), EARTH_KM + range_km * np.sin(theta)
    return EARTH_KM * np.arctan2(out, up), np.hypot(out, up) - EARTH_KM
