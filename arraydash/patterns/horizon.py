"""Tables whose θ counts up from the horizon, as WIPL-D's does, and not down from the zenith."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..inputs.guesses import RADIANS_REACH, Guesses, Option
from .series import Series

_ORIGINS = {"zenith": "The z axis", "horizon": "The horizon"}
_DEPTH_DB = 20
"""Levels further below the peak are too noisy to compare."""
_SAME_DB = 1.0


def with_theta_from_zenith(
    found: list[Series], origin: str | None, name: str, guesses: Guesses
) -> list[Series]:
    """Return the series with θ from the z axis. ``origin`` is the user's choice, if any.

    A signed θ with φ all round names each direction twice. If the two levels differ, it is
    likelier to be an elevation, which names only the poles more than once.
    """
    first = min(found, key=lambda series: series.quantity.rank)
    theta, phi = first.angle, first.around
    if first.frame != "sphere" or phi is None or not RADIANS_REACH < np.abs(theta).max() <= 90:
        return found
    scale = first.quantity.scale or ("db" if (first.parts[0] < 0).any() else "power")
    level = first.level_db(scale)
    level = np.nan_to_num(level.clip(np.fmax.reduce(level) - _DEPTH_DB), nan=-999, neginf=-999)
    is_known = level > -999
    theta, phi, level = theta[is_known], phi[is_known], level[is_known]
    off_axis = theta != 0  # where one polarisation's level rightly varies with φ
    as_signed = _spread_db(theta[off_axis], phi[off_axis], level[off_axis])
    if origin is None and (as_signed < _SAME_DB or theta.min() >= 0):
        return found
    guess = "horizon" if _spread_db(90 - theta, phi, level) < as_signed / 2 else "zenith"
    chosen = guesses.choose(
        Option("theta_from", "θ counts from", "choice", guess, _ORIGINS),
        {"theta_from": origin},
        name,
        f"With θ from the z axis, its two levels for each direction differ by {as_signed:.1f} dB "
        f"rms. θ is taken from {_ORIGINS[guess].lower()}. Choose theta_from to be sure.",
    )
    if chosen.value == "zenith":
        return found
    # Which way such a file's E_θ points is not known, so its fields are dropped.
    return [
        replace(each, angle=90 - each.angle, fields=None) if each.frame == "sphere" else each
        for each in found
    ]


def _spread_db(theta: Floats, phi: Floats, level: Floats) -> float:
    """Return the rms range in dB of the levels in each direction that is listed several times."""
    once = (phi - phi.min(initial=np.inf)) < 359.999
    theta, phi, level = theta[once], phi[once], level[once]
    turn = np.where(theta % 180 == 0, 0, np.where(theta < 0, phi + 180, phi).round(3) % 360)
    _, group, counts = np.unique(
        np.abs(theta).round(3) + 1j * turn, return_inverse=True, return_counts=True
    )
    high, low = np.full(counts.size, -np.inf), np.full(counts.size, np.inf)
    np.maximum.at(high, group, level)
    np.minimum.at(low, group, level)
    ranges = (high - low)[counts > 1]
    return float(np.sqrt(np.mean(ranges**2))) if ranges.size else 0.0
