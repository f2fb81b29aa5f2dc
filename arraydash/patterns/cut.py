"""From the samples of one plane to a cut about boresight."""

import numpy as np

from ..arrays import Floats
from ..inputs.guesses import Guesses
from .planes import Sweep, wrap

_NULL_DEPTH_DB = 120  # anything deeper is a marker or rounding noise
_FLOOR_DB = 60


def merged(angle_deg: Floats, level_db: Floats) -> tuple[Floats, Floats]:
    """Return the angles in rising order within ±180°, with the mean level in dB at each."""
    angles, group = np.unique(wrap(angle_deg).round(9) + 0.0, return_inverse=True)
    return angles, np.bincount(group, level_db) / np.bincount(group)


def cleaned(angle_deg: Floats, level_db: Floats, guesses: Guesses) -> tuple[Floats, Floats]:
    """Return the `merged` cut, with its null markers raised to a floor under the real levels."""
    order = np.argsort(wrap(angle_deg), kind="stable")
    angle, level = wrap(angle_deg)[order], level_db[order]
    peak = level.max()
    null = (level < peak - _NULL_DEPTH_DB) | ((level == -200) & (peak > -190))
    # No pattern falls from its beam to nothing and back in one step.
    in_beam = np.r_[False, level > peak - 3, False]
    lost = null & in_beam[:-2] & in_beam[2:]
    if lost.any():
        guesses.warn(
            f"A null marker inside the beam, at {angle[lost][0]:g}°, is taken as a missing sample."
        )
    if (null & ~lost).any():
        floor = min(level[~null].min(), peak - _FLOOR_DB)
        level = np.where(null, floor, level)
        guesses.notes.append(f"Null markers are raised to {floor:.1f} dB.")
    angle, level = angle[~lost], level[~lost]
    angles, levels = merged(angle, level)
    scatter = np.abs(level - np.interp(angle, angles, levels))[level > peak - 10]
    if np.mean(scatter > 1) > 0.25:
        guesses.warn(
            f"Angles repeat with levels up to {scatter.max():.1f} dB from their mean, which is "
            "used. If these are separate sweeps, give each a column or a heading."
        )
    elif scatter.max(initial=0) > 0.01 and angles.size < angle.size - 2:
        guesses.notes.append("Levels at a repeated angle are averaged.")
    return angles, levels


def peak_angle(angle: Floats, level: Floats) -> float:
    """Return the peak's angle: the nearest to 0° of equal peaks, or the middle of a flat one."""
    tops = angle[level >= level.max() - 1e-3]
    nearest = tops[np.argmin(np.abs(tops - 1e-3))]
    offsets = wrap(tops - nearest)
    middle = offsets[np.abs(offsets) <= 20].mean()
    return float(tops[np.abs(offsets - middle).argmin()].round(3))


def propose_boresight(angle: Floats, level: Floats, sweep: Sweep) -> float:
    """Return the file's angle that is likeliest to be the boresight, in degrees.

    It is 0°, so that a tilt or a scan is kept, unless the beam clearly points somewhere else.
    """
    peak, top = peak_angle(angle, level), level.max()
    reach = 45 if sweep == "turntable" else 70
    padded = np.r_[-np.inf, level, -np.inf]
    is_lobe = (level >= padded[:-2]) & (level >= padded[2:]) & (level > top - 1)
    ahead = np.abs(angle).argmin()
    if (
        np.abs(angle).max() <= 100
        or (np.abs(angle[is_lobe]) <= reach).any()
        or (abs(angle[ahead]) < 15 and level[ahead] > top - 3)
    ):
        return 0.0
    axis = 90.0 * round(peak / 90)
    is_near = abs(axis - peak) <= 10 and np.interp(axis, angle, level, period=360) > top - 3
    proposed = axis if sweep == "polar" or is_near else peak
    return proposed % 360 if sweep == "turntable" or proposed == -180 else proposed


def moved_boresight(angle_deg: float) -> str:
    """Return the warning that the boresight was guessed to lie at this angle."""
    return (
        f"Its beam is far from 0°, so boresight is taken at {angle_deg:g}°. "
        "Set the boresight if it is elsewhere."
    )


def is_one_sided(angle: Floats) -> bool:
    """Return whether a cut starts at boresight and has nothing on the other side."""
    inside = angle[np.abs(angle) < 180]
    if inside.size < 2:
        return False
    starts_there = np.abs(inside).min() <= np.median(np.diff(inside))
    return bool(starts_there and (inside.min() >= 0 or inside.max() <= 0))
