"""One cut, taken from a pattern file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..inputs.guesses import Guesses
from ..inputs.upload import Option
from . import cut
from .planes import Planes, Sweep
from .selection import LABELS, Selection, best_of
from .series import NoPatternError
from .stated import gigahertz


@dataclass(frozen=True)
class Offer:
    """The planes that can be cut at one frequency, variation and column."""

    frequency: str
    variation: str
    column: str
    planes: list[str]


class Reading(Selection):
    """One file, and one cut of it as ``theta_deg`` and ``gain_db``."""

    def __init__(self, data: bytes, name: str, choices: Mapping[str, Any]) -> None:
        super().__init__(data, name, choices)
        with self.choosing():
            self.theta_deg, self.gain_db = self._cut()

    def _cut(self) -> tuple[Floats, Floats]:
        candidates = self.narrowed(self.all)
        plane = None
        if candidates[0].frame == "cut":
            names = list(dict.fromkeys(series.plane for series in candidates))
            plane = self.choose("plane", names, names[0])
            candidates = [series for series in candidates if series.plane == plane]
        self.series = series = candidates[0]
        self.decide_units()
        level = series.level_db(self.scale)
        planes = Planes(series, self.is_radians(series))
        if series.frame == "horizon" and planes.frame == "sphere":
            self.guesses.notes.append("Elevation runs past 90°, so it is taken as θ.")
        if plane is None:
            plane = self.choose("plane", planes.names, planes.main(level), planes.count)
        self.warn_of_defaults()
        self._plane = plane
        return self._about_boresight(*self.samples(planes, plane, level, self.guesses))

    def _about_boresight(self, angle: Floats, level: Floats, sweep: Sweep) -> tuple[Floats, Floats]:
        asked, proposed = self.asked, cut.propose_boresight(angle, level, sweep)
        boresight = proposed if asked.boresight_deg is None else asked.boresight_deg
        if asked.boresight_deg is None:
            self._explain_boresight(angle, level, proposed)
        on_horizon = sweep == "polar" and boresight == proposed == 90
        mirror = on_horizon if asked.mirror is None else asked.mirror
        if sweep == "polar" and (boresight, mirror) in ((90, True), (-90, False)):
            self.guesses.notes.append("The angle is the elevation, positive upward.")
        self.offer(Option("boresight_deg", "Boresight (°)", "number", boresight))
        self.offer(Option("mirror", "Mirror left–right", "switch", mirror))
        angle, level = cut.merged(angle - boresight, level)
        if cut.is_one_sided(angle):
            self.offer(Option("symmetric", "Symmetric", "switch", asked.symmetric is not False))
            if asked.symmetric is not False:
                angle, level = np.r_[angle, -angle], np.r_[level, level]
                say = self.guesses.notes.append if asked.symmetric else self.guesses.warn
                say("It holds one side of boresight only, so the other is its mirror image.")
        return cut.merged(-angle if mirror else angle, level)

    def _explain_boresight(self, angle: Floats, level: Floats, proposed: float) -> None:
        peak, dip = cut.peak_angle(angle, level), level.max() - np.interp(0, angle, level)
        if proposed:
            self.guesses.warn(cut.moved_boresight(proposed))
        elif dip > 20 or (dip > 3 and abs(peak) > 70):
            self.guesses.warn(
                f"At 0°, taken as boresight, it is {dip:.0f} dB under its peak at {peak:g}°. Set "
                "the boresight to be sure. If the levels are attenuations, head them as a loss."
            )
        elif abs(peak) > 20 and dip > 3:
            self.guesses.notes.append(f"If the peak at {peak:g}° is the boresight, set it so.")

    def band(self, most: int) -> dict[float, Floats]:
        """Return the same cut at up to ``most`` frequencies, by GHz, on the same angles.

        The result is empty if the user chose a frequency.
        """
        found = {}
        for series in self.at_other_frequencies()[: max(most - 1, 0)]:
            planes = Planes(series, self.is_radians(series))
            if self._plane not in planes.names:
                continue
            with suppress(NoPatternError):
                angle, level, _ = self.samples(
                    planes, self._plane, series.level_db(self.scale), Guesses()
                )
                angle, level = cut.merged(angle - self.used["boresight_deg"], level)
                if self.used.get("symmetric"):
                    angle, level = np.r_[angle, -angle], np.r_[level, level]
                angle, level = cut.merged(-angle if self.used["mirror"] else angle, level)
                if (
                    np.allclose(angle[[0, -1]], self.theta_deg[[0, -1]], atol=2)
                    and abs(level).max() < 999
                ):
                    found[gigahertz(series.frequency) or 0] = np.interp(
                        self.theta_deg, angle, level
                    )
        own = {gigahertz(self.series.frequency) or 0: self.gain_db} if found else {}
        return dict(sorted((found | own).items()))

    def peak_gain_db(self) -> float:
        """Return the highest total level anywhere in the file."""
        best, peak = best_of(self.all), -np.inf
        for series in best:
            stated = series.quantity.scale
            scale = self.scale if stated == self.series.quantity.scale else stated
            if scale:
                peak = np.fmax.reduce(series.level_db(scale), initial=peak)
        return float(peak if np.isfinite(peak) else self.gain_db.max())

    def offers(self) -> list[Offer]:
        """Return the planes that can be cut at each frequency, variation and column."""
        found: dict[tuple[str, ...], list[str]] = {}
        for series in self.all:
            labels = tuple(label(series) for label in LABELS.values())
            found.setdefault(labels, []).extend(Planes(series, self.is_radians(series)).names)
        return [Offer(a, b, c, list(filter(None, planes))) for (a, b, c), planes in found.items()]
