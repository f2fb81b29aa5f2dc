"""Beamwidths and the most readable side lobe, by searches that no plot's grid limits."""

from collections.abc import Callable

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.lobes import peak_angles

from .link import Link

_SAMPLES_PER_LOBE = 16
_BISECTIONS = 26  # from half a degree to under 1e-8°


def search_grid(aperture_wl: float, corners_deg: Floats) -> Floats:
    """Return rising angles in degrees that resolve every lobe, and include ``corners_deg``.

    Those are the angles at which the element was measured.
    """
    count = max(361, round(np.pi * aperture_wl * _SAMPLES_PER_LOBE))
    angles = np.r_[np.linspace(-90, 90, count), corners_deg[np.abs(corners_deg) < 90]]
    return np.unique(angles.round(9))


def beamwidths_deg(link: Link, grid: Floats, sinr: float, shares: Floats) -> Floats:
    """Return for each share the unbroken span round the wanted angle with this SINR, or 0."""

    def room(theta_deg: Floats) -> Floats:
        return link.largest_share(theta_deg, sinr)

    wanted_deg = link.wanted_deg
    # At a high SNR the span ends in a null far narrower than the grid, so nulls are found first.
    nulls = peak_angles(lambda theta: -link.powers(theta)[0], grid)
    angles = np.unique(np.r_[grid, nulls, peak_angles(lambda theta: -room(theta), grid)])
    sides = angles[angles < wanted_deg][::-1], angles[angles > wanted_deg]
    brackets = [_brackets(room, np.r_[wanted_deg, side], shares) for side in sides]
    inside, outside = np.stack(brackets, axis=1)
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        holds = room(middle) >= shares
        inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
    return inside[1] - inside[0]


def worst_sidelobe_deg(
    link: Link, grid: Floats, lobe_sine: float, level: Callable[[Floats], Floats]
) -> float | None:
    """Return the side-lobe angle at which ``level`` is highest, or None if none is visible."""
    angles = in_sidelobes(np.r_[grid, peak_angles(level, grid)], link.wanted_deg, lobe_sine)
    if not angles.size:
        return None
    levels = level(angles)
    highest = levels >= levels.max() - 1e-12 * abs(levels.max())
    return float(angles[highest].max())  # of mirror images, the right


def in_sidelobes(angles: Floats, wanted_deg: float, lobe_sine: float) -> Floats:
    """Return the angles that lie ``lobe_sine`` or more from the wanted one in sin θ.

    The edges of that region are added to them.
    """
    wanted_sine = np.sin(np.radians(wanted_deg))
    edges = wanted_sine + np.array([-lobe_sine, lobe_sine])
    angles = angles[np.abs(np.sin(np.radians(angles)) - wanted_sine) >= lobe_sine]
    return np.r_[angles, np.degrees(np.arcsin(edges[np.abs(edges) <= 1]))]


def _brackets(room: Callable[[Floats], Floats], outward: Floats, shares: Floats) -> Floats:
    """Return, for each share, the last angle that can still be read and the next one."""
    least = np.minimum.accumulate(room(outward))
    count = np.searchsorted(-least, -shares, side="right")
    return outward[np.clip([count - 1, count], 0, outward.size - 1)]
