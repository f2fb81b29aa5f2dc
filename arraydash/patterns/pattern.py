"""One cut of an antenna's pattern."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from .. import plots
from ..arrays import Floats
from ..errors import InputError
from ..inputs.tables import read_table
from ..inputs.upload import Upload

MAX_POINTS = 100_000
ANGLE_NAMES = ("theta", "angle", "θ", "azimuth", "elevation", "deg")
LEVEL_NAMES = ("gain", "level", "total", "power", "magnitude", "amplitude", "db", "dbi")


class Pattern(Upload):
    """Power gain in dB, at any offset, against the angle from boresight, −180° to 180°, rising."""

    theta_deg: tuple[float, ...] = Field(max_length=MAX_POINTS)
    gain_db: tuple[float, ...] = Field(max_length=MAX_POINTS)

    @model_validator(mode="after")
    def _is_a_cut(self) -> Self:
        theta = np.array(self.theta_deg)
        if theta.size != len(self.gain_db) or theta.size < 5:
            raise InputError("a pattern needs five angles or more, each with a level.")
        if np.any(np.diff(theta) <= 0) or np.abs(theta).max() > 180:
            raise InputError("a pattern's angles must rise, within −180° to 180°.")
        if np.abs(self.gain_db).max() > 1000:
            raise InputError("a pattern's levels must be in dB, within ±1000.")
        return self

    @classmethod
    def from_samples(cls, theta_deg: ArrayLike, gain_db: ArrayLike, name: str) -> Self:
        """From angles in any order and any turn. Levels at one angle are averaged in dB."""
        theta = np.asarray(theta_deg, float)
        wrapped = np.where(np.abs(theta) <= 180, theta, (theta + 180) % 360 - 180)
        angles, group = np.unique(wrapped.round(9), return_inverse=True)
        levels = np.bincount(group, np.asarray(gain_db, float)) / np.bincount(group)
        return cls(name=name, theta_deg=angles.tolist(), gain_db=levels.tolist())

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        theta = table.column(*ANGLE_NAMES, position=0)
        return cls.from_samples(theta, table.column(*LEVEL_NAMES, position=1), name)

    def relative_db(self, theta_deg: ArrayLike) -> Floats:
        """The gain below its own peak, linear in dB between samples and held beyond the ends."""
        return np.interp(np.asarray(theta_deg), self.theta_deg, self.gain_db) - max(self.gain_db)

    def coverage_warnings(self, start_deg: float = -90, stop_deg: float = 90) -> list[str]:
        """Says so if the cut stops short of the angles that a design needs."""
        first, last = self.theta_deg[0], self.theta_deg[-1]
        if first <= start_deg + 1e-6 and last >= stop_deg - 1e-6:
            return []
        return [
            f"{self.name} covers only {first:g}° to {last:g}°. "
            "Beyond that its end values are held, so levels there are a guess."
        ]

    def facts(self) -> list[str]:
        peak = int(np.argmax(self.gain_db))
        return [
            f"{len(self.theta_deg)} angles, {self.theta_deg[0]:g}° to {self.theta_deg[-1]:g}°",
            f"Peak {self.gain_db[peak]:.2f} dB at {self.theta_deg[peak]:g}°",
        ]

    def preview(self) -> plots.Figure:
        trace = plots.line(self.theta_deg, self.gain_db, self.name)
        return plots.figure([trace], plots.axis("θ (°)"), plots.axis("Level (dB)"))
