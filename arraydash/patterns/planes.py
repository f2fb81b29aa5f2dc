"""The cuts that can be taken through a series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .series import MIN_ANGLES, Series

Sweep = Literal["polar", "turntable", "signed"]
"""How a cut was swept: over a sphere's pole, from a turntable's arbitrary zero, or about 0°."""

_NAMES = {"sphere": ("phi", "theta"), "horizon": ("azimuth", "elevation")}


def wrap(angle_deg: Floats) -> Floats:
    """Return the angles within −180° to 180°. Both ends are kept."""
    return np.where(np.abs(angle_deg) <= 180, angle_deg, (angle_deg + 180) % 360 - 180)


def _in_degrees(angle: Floats, radians: bool) -> Floats:
    """Convert a swept angle to degrees. One that a caption holds fixed is in degrees already."""
    return np.degrees(angle) if radians and np.abs(angle).max() < 7 else angle


@dataclass(frozen=True)
class Slice:
    """The samples of a series that lie in one plane."""

    rows: NDArray[np.intp]
    """The indices of those samples in the series."""
    angle_deg: Floats
    sweep: Sweep


class Planes:
    """Each plane of a series by name, such as ``phi=0`` or ``theta=90``."""

    def __init__(self, series: Series, radians: bool) -> None:
        self.angle = _in_degrees(series.angle, radians)
        self.frame = series.frame
        if series.around is None:
            enough = np.unique(self.angle.round(6)).size >= MIN_ANGLES
            self.names = [series.plane] if enough else []
            return
        self.around = _in_degrees(series.around, radians)
        if np.abs(self.angle).max() > 91 and np.ptp(self.around) > 1:
            self.frame = "sphere"  # chambers often call θ "elevation"
        # A positioner's readings jitter, so failing exact planes whole degrees are tried.
        for decimals in (3, 0):
            self._turn = (self.around.round(decimals) % 360).round(decimals)
            self._ring = self.angle.round(decimals) + 0.0
            self.names = self._names()
            if self.names:
                break

    def _names(self) -> list[str]:
        through, across = _NAMES[self.frame]
        pairs = np.unique(self._turn + 1j * self._ring)
        turns, counts = np.unique(pairs.real, return_counts=True)
        count = dict(zip(turns.tolist(), counts.tolist(), strict=True))
        joined = self._is_half(self.angle)
        upright = []
        for turn, own in count.items():
            opposite = count.get(round((turn + 180) % 360, 3), 0) if joined else 0
            is_repeat = self.frame == "sphere" and opposite and turn >= 180
            if not is_repeat and max(own, opposite) > 2 and own + opposite >= MIN_ANGLES:
                upright.append(f"{through}={turn:g}")
        rings, counts = np.unique(pairs.imag, return_counts=True)
        is_pole = (rings + (0 if self.frame == "sphere" else 90)) % 180 == 0
        usable = (counts >= MIN_ANGLES) & ~(is_pole & (rings.size > 1))
        horizon = 90 if self.frame == "sphere" else 0
        ordered = sorted(rings[usable], key=lambda ring: ring != horizon)
        level = [f"{across}={ring:g}" for ring in ordered]
        return upright + level if self.frame == "sphere" else level + upright

    def _is_half(self, angle: Floats) -> bool:
        """Return whether these angles stay on one side of the pole, and so make half a cut."""
        if self.frame == "horizon":
            return bool(np.abs(angle).max() <= 91)
        return bool(np.abs(angle).max() <= 180.5 and (angle.min() > -0.01 or angle.max() < 0.01))

    @property
    def count(self) -> int:
        """Return the number of distinct planes.

        A cut over the zenith has a name from either side.
        """
        azimuths = (
            [float(name[8:]) for name in self.names if name.startswith("azimuth=")]
            if self.frame == "horizon"
            else []
        )
        return len(self.names) - len(azimuths) + len({round(each % 180, 3) for each in azimuths})

    def through(self, row: int) -> list[str]:
        """Return the names of the planes that hold this sample."""
        if self.frame == "cut":
            return self.names
        through, across = _NAMES[self.frame]
        turns = self._turn[row], (self._turn[row] + 180) % 360
        held = {*(f"{through}={turn:g}" for turn in turns), f"{across}={self._ring[row]:g}"}
        return [name for name in self.names if name in held]

    def main(self, level: Floats) -> str:
        """Return the name of the first plane, or of one through the beam if the first misses it."""
        level = np.nan_to_num(level, nan=-np.inf, neginf=-np.inf)
        first = self.names[0]
        if level[self.slice(first).rows].max(initial=-np.inf) >= level.max() - 3:
            return first
        return (self.through(int(level.argmax())) or [first])[0]

    def slice(self, name: str) -> Slice:
        """Return the samples in the plane of this name, with both halves of a cut joined."""
        if self.frame == "cut":
            unsigned = self.angle.min() > -5 and self.angle.max() > 100
            return Slice(
                np.arange(self.angle.size), self.angle, "turntable" if unsigned else "signed"
            )
        axis, _, text = name.partition("=")
        value = float(text)
        if axis == _NAMES[self.frame][1]:
            rows = np.flatnonzero(np.abs(self._ring - value) < 6e-4)
            return Slice(rows, self.around[rows], "turntable")
        rows = np.flatnonzero(np.abs(self._turn - value) < 6e-4)
        angle = self.angle[rows]
        if self._is_half(angle):
            back = np.flatnonzero(np.abs(self._turn - (value + 180) % 360) < 6e-4)
            beyond = (0 if self.frame == "sphere" else 180) - self.angle[back]
            rows, angle = np.r_[rows, back], np.r_[angle, beyond]
        return Slice(rows, angle, "polar" if self.frame == "sphere" else "signed")
