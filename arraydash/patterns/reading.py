"""Takes one cut from a pattern file, by the user's choices or else by stated guesses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..inputs.design import input_errors
from ..inputs.upload import AmbiguousFileError, Option
from . import cut
from .choices import AXES, SCALES, Choices, pick
from .planes import Planes, Sweep
from .readers import read_file
from .series import MIN_ANGLES, NoPatternError, Rank, Scale, Series
from .stated import hertz
from .units import guess_radians, guess_scale

_LABELS: dict[str, Callable[[Series], str]] = {
    "frequency": lambda series: series.frequency,
    "variation": lambda series: " ".join(series.variation)[:500],
    "column": lambda series: series.quantity.name,
}
_UNNAMED = "unnamed"


@dataclass(frozen=True)
class Offer:
    """The planes that can be cut at one frequency, variation and column."""

    frequency: str
    variation: str
    column: str
    planes: list[str]


class Reading:
    """One file, and one cut of it as ``theta_deg`` and ``gain_db``."""

    def __init__(self, data: bytes, name: str, choices: Mapping[str, Any]) -> None:
        with input_errors(Choices, f"{name}: "):
            self.asked = Choices.model_validate(choices)
        self.name = name
        self.guesses = cut.Guesses()
        self.options: list[Option] = []
        self.used: dict[str, Any] = {}
        self._unasked: dict[str, str] = {}
        self.file = read_file(data, name, self.asked)
        self._offer_layout()
        try:
            self.theta_deg, self.gain_db = self._cut()
        except AmbiguousFileError as question:
            question.options = (*question.options, *self.options)
            raise
        self.options.sort(key=lambda option: list(Choices.model_fields).index(option.key))

    def _cut(self) -> tuple[Floats, Floats]:
        self.all = sorted(self._with_planes(), key=lambda series: hertz(series.frequency))
        candidates = self._narrowed(self.all)
        plane = None
        if candidates[0].frame == "cut":
            names = list(dict.fromkeys(series.plane for series in candidates))
            plane = self._choose("plane", names, names[0])
            candidates = [series for series in candidates if series.plane == plane]
        self.series = series = candidates[0]
        self.guesses.notes += series.notes
        self.guesses.warnings += series.warnings
        if _rank(series) == Rank.COMPONENT:
            self.guesses.notes.append("This is one polarisation, not the total.")
        self.scale = self._scale(series)
        level = series.level_db(self.scale)
        planes = Planes(series, self._radians(series))
        if series.frame == "horizon" and planes.frame == "sphere":
            self.guesses.notes.append("Elevation runs past 90°, so it is taken as θ.")
        if plane is None:
            plane = self._choose("plane", planes.names, _main_plane(planes, level))
        self._warn_of_defaults()
        taken = planes.slice(plane)
        known = ~np.isnan(level[taken.rows])
        angle, level = taken.angle_deg[known], level[taken.rows][known]
        if not level.size or level.max() < -900 or (level == -200).all():
            raise NoPatternError(f"{self.name} has no radiation in this cut. Choose another.")
        if not known.all():
            self.guesses.notes.append(f"Angles with no level are left out: {np.sum(~known)}.")
        return self._about_boresight(*cut.cleaned(angle, level, self.guesses), taken.sweep)

    def _with_planes(self) -> list[Series]:
        found = [series for series in self.file.series if _has_planes(series)]
        if not found:
            several = len({series.frequency for series in self.file.series}) > 1
            raise NoPatternError(
                f"{self.name} holds {'levels against frequency, not a' if several else 'no'} "
                f"pattern: a cut needs {MIN_ANGLES} angles or more in one plane."
            )
        return found

    def _offer_layout(self) -> None:
        if self.file.format == "script-csv" and self.asked.axes:
            offered = {self.asked.axes: self.asked.axes} | AXES
            self._offer(Option("axes", "Axes", "choice", self.asked.axes, offered))
        if columns := self.file.angle_columns:
            offered = {column: column for column in sorted(columns)}
            self._offer(Option("angle_column", "Angle", "choice", columns[0], offered))
        for key in ("axes", "angle_column"):
            if getattr(self.asked, key) and key not in self.used:
                raise InputError(f"{self.name} names its own angles: remove {key}.")

    def _offer(self, option: Option) -> None:
        self.options.append(option)
        self.used[option.key] = option.value

    def _narrowed(self, candidates: list[Series]) -> list[Series]:
        """The series of one frequency, variation and column."""
        for key, label in _LABELS.items():
            best = _best(candidates)
            names = list(dict.fromkeys(map(label, sorted(candidates, key=_rank))))
            rivals = len(set(map(label, best)))
            if key == "column" and _rank(best[0]) == Rank.COMPONENT:
                best.sort(key=lambda series: -np.nanmax(series.parts[0], initial=-np.inf))
            chosen = self._choose(key, names, label(best[0]), rivals)
            candidates = [series for series in candidates if label(series) == chosen]
        return candidates

    def _choose(self, key: str, names: list[str], default: str, rivals: int | None = None) -> str:
        wanted = getattr(self.asked, key)
        offered = [name or _UNNAMED for name in names] if names != [""] else []
        value = (default or _UNNAMED) if wanted is None else pick(key, wanted, offered, self.name)
        if len(offered) > 1:
            labels = {name: in_symbols(name) for name in offered}
            self._offer(Option(key, key.capitalize(), "choice", value, labels))
        elif offered:
            self.used[key] = value
        if wanted is None and (rivals or len(names)) > 1:
            self._unasked[key] = value
        return value if value in names else ""

    def _warn_of_defaults(self) -> None:
        if self._unasked:
            keys = " and ".join(", ".join(self._unasked).rsplit(", ", 1))
            self.guesses.warnings.append(
                f"Of its several cuts, this is {', '.join(map(in_symbols, self._unasked.values()))}"
                f". Choose the {keys} to be sure."
            )

    def _scale(self, series: Series) -> Scale:
        stated = series.quantity.scale
        if stated and not self.file.is_table:
            if self.asked.scale:
                raise InputError(f"{self.name} has a format that fixes its unit: remove scale.")
            return stated
        peers = [s for s in self.all if s.quantity.scale is None and _rank(s) == _rank(series)]
        scale = self.asked.scale or stated or guess_scale(peers, self.name, self.guesses)
        if scale == "power" and any((part < 0).any() for part in series.parts):
            raise InputError(f"{self.name} has negative levels, so they are not linear power.")
        self._offer(Option("scale", "Levels", "choice", scale, SCALES))
        return scale

    def _radians(self, series: Series) -> bool:
        radians = self.asked.radians
        if radians is None:
            radians = guess_radians(series, self.name, self.guesses)
        could_be = series.reach < 7
        if radians and not could_be:
            raise InputError(f"{self.name} has angles beyond 2π, so they are not in radians.")
        if could_be and (self.file.is_table or radians):
            self._offer(Option("radians", "Radians", "switch", radians))
        return radians

    def _about_boresight(self, angle: Floats, level: Floats, sweep: Sweep) -> tuple[Floats, Floats]:
        asked, proposed = self.asked, cut.propose_boresight(angle, level, sweep)
        boresight = proposed if asked.boresight_deg is None else asked.boresight_deg
        if asked.boresight_deg is None:
            self._explain_boresight(angle, level, proposed)
        on_horizon = sweep == "polar" and boresight == proposed == 90
        mirror = on_horizon if asked.mirror is None else asked.mirror
        if sweep == "polar" and (boresight, mirror) in ((90, True), (-90, False)):
            self.guesses.notes.append("The angle is the elevation, positive upward.")
        self._offer(Option("boresight_deg", "Boresight (°)", "number", boresight))
        self._offer(Option("mirror", "Mirror left–right", "switch", mirror))
        angle, level = cut.merged(angle - boresight, level)
        if cut.is_one_sided(angle):
            self._offer(Option("symmetric", "Symmetric", "switch", asked.symmetric is not False))
            if asked.symmetric is not False:
                angle, level = np.r_[angle, -angle], np.r_[level, level]
                said = self.guesses.notes if asked.symmetric else self.guesses.warnings
                said.append("It holds one side of boresight only: the other is its mirror image.")
        return cut.merged(-angle if mirror else angle, level)

    def _explain_boresight(self, angle: Floats, level: Floats, proposed: float) -> None:
        peak = cut.peak_angle(angle, level)
        if proposed:
            self.guesses.warnings.append(
                f"Its beam is far from 0°, so boresight is taken at {proposed:g}°. "
                "Set the boresight if it is elsewhere."
            )
        elif abs(peak) > 20 and np.interp(0, angle, level) < level.max() - 3:
            self.guesses.notes.append(f"If the peak at {peak:g}° is the boresight, set it so.")

    @property
    def unit(self) -> str:
        quantity = self.series.quantity
        return quantity.unit if quantity.scale in (self.scale, None) else "dB"

    def peak_gain_db(self) -> float:
        """The highest total level anywhere in the file."""
        best, peak = _best(self.all), -np.inf
        for series in best:
            stated = series.quantity.scale
            scale = self.scale if stated == self.series.quantity.scale else stated
            if scale:
                peak = np.fmax.reduce(series.level_db(scale), initial=peak)
        return float(peak if np.isfinite(peak) else self.gain_db.max())

    def offers(self) -> list[Offer]:
        found: dict[tuple[str, ...], list[str]] = {}
        for series in self.all:
            labels = tuple(label(series) for label in _LABELS.values())
            found.setdefault(labels, []).extend(Planes(series, self._is_radians(series)).names)
        return [Offer(a, b, c, list(filter(None, planes))) for (a, b, c), planes in found.items()]

    def _is_radians(self, series: Series) -> bool:
        return bool(self.used.get("radians") and series.reach < 7)


def in_symbols(name: str) -> str:
    """A plane's name as it is written on paper."""
    axis, _, value = name.partition("=")
    symbols = {"phi": "φ", "theta": "θ", "azimuth": "azimuth", "elevation": "elevation"}
    is_plane = axis in symbols and value.lstrip("-").replace(".", "").isdigit()
    return f"{symbols[axis]} = {value}°" if is_plane else name


def _rank(series: Series) -> Rank:
    return series.quantity.rank


def _best(candidates: Sequence[Series]) -> list[Series]:
    rank = min(map(_rank, candidates))
    return [series for series in candidates if _rank(series) == rank]


def _has_planes(series: Series) -> bool:
    if series.angle.size < MIN_ANGLES or np.isnan(series.parts[0]).all():
        return False
    # Nearly always the first samples settle it, which spares sorting the whole sphere.
    head = slice(0, 40)
    around = None if series.around is None else series.around[head]
    start = Series(series.quantity, series.angle[head], (), around, series.frame)
    return bool(Planes(start, False).names or Planes(series, False).names)


def _main_plane(planes: Planes, level: Floats) -> str:
    """The first plane, unless it misses the beam."""
    level = np.nan_to_num(level, nan=-np.inf, neginf=-np.inf)
    first = planes.names[0]
    if level[planes.slice(first).rows].max(initial=-np.inf) >= level.max() - 3:
        return first
    return (planes.through(int(level.argmax())) or [first])[0]
