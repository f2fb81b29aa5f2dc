"""A whole sphere, taken from a pattern file at each of its frequencies."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..inputs.guesses import Guesses
from ..inputs.upload import Option
from . import cut
from .choices import SphereChoices
from .planes import Planes
from .resampling import DEPTH_DB, FRAMES, Meridians, facing, turned
from .selection import Selection
from .series import NoPatternError, Series
from .stated import gigahertz

MAX_NUMBERS = 300_000
_TURNS = {f"{turn}": f"{turn}°" for turn in (0, 90, 180, 270)}


@dataclass(frozen=True)
class Layer:
    """The grid of one frequency."""

    frequency_ghz: float | None
    values: NDArray[Any]
    """The levels in dB, shape (θ, φ), or E_θ and E_φ, shape (θ, φ, 2)."""


class SphereReading(Selection):
    """One file as ``layers``, which hold fields if ``phase`` asks and the file has them."""

    asked: SphereChoices

    def __init__(self, data: bytes, name: str, choices: Mapping[str, Any], *, phase: bool) -> None:
        super().__init__(data, name, choices, SphereChoices)
        with self.choosing():
            self.keeps_frequencies = True
            self.series = self.narrowed(self.all, with_fields=phase)[0]
            self.decide_units()
            self.has_phase = phase and self.series.fields is not None
            self.whole = True
            self._shape: tuple[int, int] | None = None
            self._axis = ""
            self._is_feed = phase
            self.layers = [self._layer(self.series, self.guesses)]
            self._add_frequencies()
            self.warn_of_defaults()

    def _add_frequencies(self) -> None:
        """Add as many further frequencies as a design has room for, the nearest first."""
        others = self.at_other_frequencies()
        size = self.layers[0].values.size * (2 if self.has_phase else 1)
        room = MAX_NUMBERS // size - 1
        for series in others[:room]:
            said = Guesses()
            try:
                self.layers.append(self._layer(series, said))
            except NoPatternError:
                continue
            self.guesses.warn(*said.warnings)
        self.layers.sort(key=lambda layer: layer.frequency_ghz or 0)
        if len(others) > room:
            self.guesses.notes.append(
                f"Of its {len(others) + 1} frequencies, the {room + 1} nearest to "
                f"{self.series.frequency} are kept."
            )

    def _layer(self, series: Series, guesses: Guesses) -> Layer:
        meridians = self._of_sphere(series)
        is_cut = meridians is None or meridians.planes < 2
        if meridians is None or is_cut:
            self.has_phase = False
            meridians = self._of_cuts(series, guesses)
        self._shape = self._shape or meridians.shape()
        # What the grid says of a lone cut is already said.
        said = Guesses() if meridians.planes < 2 else guesses
        values, whole = meridians.on_grid(self._shape, said)
        self.whole &= whole
        if not self._axis:
            self._orient("+z" if is_cut else self._proposed_axis(values))
        if (self._axis, self._turn) != ("+z", 0):
            shape = self._shape if self._axis in ("+z", "-z") else (max(self._shape[0], 73), 72)
            values = turned(values, self._axis, self._turn, shape)
        return Layer(gigahertz(series.frequency), values)

    def _of_sphere(self, series: Series) -> Meridians | None:
        if series.around is None:
            return None
        planes = Planes(series, self.is_radians(series))
        theta = planes.angle if planes.frame == "sphere" else 90 - planes.angle
        level = series.level_db(self.scale)
        known = ~np.isnan(level)
        if not known.any() or level[known].max() < -900:
            raise NoPatternError(f"{self.name} has no radiation here. Choose another column.")
        values = np.maximum(level, level[known].max() - DEPTH_DB)
        if self.has_phase:
            if series.fields is None:
                raise NoPatternError(f"{self.name} has no phase at {series.frequency}.")
            fields, peak = series.fields[known], level[known].max()
            strongest = np.linalg.norm(fields, axis=1).max() or 1
            fields = fields / strongest * 10 ** (min(peak, 300) / 20)
            return Meridians.of(theta[known], planes.around[known], fields)
        return Meridians.of(theta[known], planes.around[known], values[known])

    def _of_cuts(self, series: Series, guesses: Guesses) -> Meridians:
        """Take the horizontal and vertical cuts as φ = 0° and 90°, or else revolve the one cut."""
        cuts = {each.plane: each for each in self.planes_beside(series)}
        if cuts.keys() >= {"horizontal", "vertical"} and not self.asked.plane:
            planes = {0.0: cuts["horizontal"], 90.0: cuts["vertical"]}
            guesses.notes.append("Its horizontal cut lies along x, and its vertical cut along y.")
        else:
            planes = {0.0: cuts[self.choose("plane", list(cuts), series.plane)]}
            guesses.warn("It holds one cut only, which is turned about the boresight.")
        taken = {phi: self._about_boresight(each, phi, guesses) for phi, each in planes.items()}
        theta, level = (np.concatenate(part) for part in zip(*taken.values(), strict=True))
        phi = np.concatenate([np.full(angle.size, phi) for phi, (angle, _) in taken.items()])
        meridians = Meridians.of(theta, phi, np.maximum(level, level.max() - DEPTH_DB))
        if not meridians.planes:
            raise NoPatternError(f"{self.name} has too few angles to make a sphere of.")
        return meridians

    def _about_boresight(
        self, series: Series, phi: float, guesses: Guesses
    ) -> tuple[Floats, Floats]:
        planes, level = Planes(series, self.is_radians(series)), series.level_db(self.scale)
        plane = planes.main(level)
        angle, level, sweep = self.samples(planes, plane, level, guesses)
        if phi:
            return angle, level
        proposed = cut.propose_boresight(angle, level, sweep)
        boresight = self.used.get("boresight_deg", self.asked.boresight_deg)
        if boresight is None and (boresight := proposed):
            guesses.warn(cut.moved_boresight(proposed))
        if "boresight_deg" not in self.used:
            self.offer(Option("boresight_deg", "Boresight (°)", "number", boresight))
        return cut.merged(angle - boresight, level)

    def _proposed_axis(self, values: NDArray[Any]) -> str:
        level = values if values.ndim == 2 else _level_db(values)
        axis = facing(level)
        if self.asked.boresight_axis:
            return axis
        if axis != "+z":
            taken = "z is still taken as its axis" if self._is_feed else "that is its boresight"
            self.guesses.warn(
                f"Its beam points along {axis}: {taken}. Choose the boresight_axis to be sure."
            )
        elif (dip := level.max() - level[0, 0]) > 10:
            self.guesses.warn(
                f"Along +z, taken as its boresight, it is {dip:.0f} dB under its peak. "
                "Choose the boresight_axis to be sure."
            )
        return "+z" if self._is_feed else axis

    def _orient(self, proposed: str) -> None:
        self._axis, self._turn = self.asked.boresight_axis or proposed, self.asked.turn_deg or 0
        axes = {axis: axis.replace("-", "−") for axis in FRAMES}
        self.offer(Option("boresight_axis", "Boresight", "choice", self._axis, axes))
        turns = _TURNS | {f"{self._turn:g}": f"{self._turn:g}°"}
        self.offer(Option("turn_deg", "Turn about it", "choice", f"{self._turn:g}", turns))


def _level_db(fields: NDArray[Any]) -> Floats:
    return 10 * np.log10((np.abs(fields) ** 2).sum(axis=-1) + 1e-300)
