"""The choice among a pattern file's series, by the user or else by stated guesses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..inputs.column_map import current_import
from ..inputs.design import input_errors
from ..inputs.guesses import RADIANS_REACH, Guesses, looks_like_radians, unstated_scale
from ..inputs.subsets import unchosen_frequency
from ..inputs.upload import AmbiguousFileError, Option, nearest
from . import cut
from .choices import AXES, SCALES, Choices, pick, question
from .horizon import with_theta_from_zenith
from .planes import Planes, Sweep
from .readers import read_file, sweeps
from .series import MIN_ANGLES, NoPatternError, Rank, Scale, Series
from .stated import gigahertz, hertz
from .successors import renewed

LABELS: dict[str, Callable[[Series], str]] = {
    "frequency": lambda series: series.frequency,
    "variation": lambda series: " ".join(series.variation)[:500],
    "column": lambda series: series.quantity.name,
}
_UNNAMED = "unnamed"


class Selection:
    """What the readings of a cut and of a sphere share: one ``series``, and its units.

    Among the choices, ``near_ghz`` is the design's frequency, which decides if the user has not.
    """

    series: Series

    def __init__(
        self, data: bytes, name: str, choices: Mapping[str, Any], kind: type[Choices] = Choices
    ) -> None:
        choices = dict(choices)
        self.near_ghz = choices.pop("near_ghz", None)
        with input_errors(kind, f"{name}: "):
            self.asked = kind.model_validate(choices)
        self.name = name
        self.guesses = Guesses()
        self.used: dict[str, Any] = {}
        self.keeps_frequencies = False
        self.frequency_warning = ""
        self._unasked: dict[str, str] = {}
        self.asked, self.file = renewed(self.asked, read_file(data, name, self.asked))
        self._offer_layout()
        self.all = sorted(self._with_planes(), key=lambda series: hertz(series.frequency))
        if self.file.is_table:
            self.all = with_theta_from_zenith(self.all, self.asked.theta_from, name, self.guesses)
        self.used |= {option.key: option.value for option in self.options}
        for key in ("first_row", "theta_from"):
            if getattr(self.asked, key) and key not in self.used:
                raise InputError(f"{self.name} leaves no choice of {key}: remove it.")

    @property
    def options(self) -> list[Option]:
        """Return all that the user can choose in reading this file."""
        return self.guesses.options

    @contextmanager
    def choosing(self) -> Iterator[None]:
        """Keep the choices made so far on offer if a question is raised, and else sort them."""
        try:
            yield
        except AmbiguousFileError as asked:
            asked.options = (*asked.options, *self.options)
            raise
        order = list(type(self.asked).model_fields)
        self.options.sort(key=lambda option: order.index(option.key))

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
        self.guesses.warn(*self.file.guesses.warnings)
        for option in self.file.guesses.options:
            self.offer(option)
        if self.file.format == "script-csv" and self.asked.axes:
            offered = {self.asked.axes: self.asked.axes} | AXES
            self.offer(Option("axes", "Axes", "choice", self.asked.axes, offered))
        if columns := self.file.angle_columns:
            offered = {column: column for column in sorted(columns)}
            self.offer(Option("angle_column", "Angle", "choice", columns[0], offered))
        if self.file.has_given_angles and self.asked.angles:
            offered = sweeps.labels([self.asked.angles, *sweeps.SPANS])
            self.offer(Option("angles", "Angles", "choice", self.asked.angles, offered))
        for key in ("axes", "angle_column", "angles"):
            if getattr(self.asked, key) and key not in self.used:
                raise InputError(f"{self.name} names its own angles: remove {key}.")

    def offer(self, option: Option) -> None:
        """Put an option on the import panel, and record its value as used."""
        self.guesses.offer(option)
        self.used[option.key] = option.value

    def narrowed(self, candidates: list[Series], *, with_fields: bool = False) -> list[Series]:
        """Return the series of one frequency, variation and column."""
        if with_fields:
            candidates = [each for each in candidates if each.fields is not None] or candidates
        for key, label in LABELS.items():
            best = best_of(candidates)
            names = list(dict.fromkeys(map(label, sorted(candidates, key=_rank))))
            alternatives = len(set(map(label, best)))
            if key == "column" and _rank(best[0]) == Rank.COMPONENT:
                best.sort(key=lambda series: -np.nanmax(series.parts[0], initial=-np.inf))
            elif key == "column":  # one whose unit is stated needs no question
                best.sort(key=lambda series: series.quantity.scale is None)
            if key == "frequency" and all(held := [gigahertz(label(each)) or 0 for each in best]):
                best = [best[nearest(held, self.near_ghz)]]
                alternatives = 1 if self.keeps_frequencies or self.near_ghz else alternatives
            chosen = self.choose(key, names, label(best[0]), alternatives)
            candidates = [series for series in candidates if label(series) == chosen]
        return candidates

    def choose(
        self, key: str, names: list[str], default: str, alternatives: int | None = None
    ) -> str:
        """Return the user's choice among ``names``, or else the default.

        A default among several ``alternatives`` is a guess, of which `warn_of_defaults` then warns.
        """
        wanted = getattr(self.asked, key)
        offered = [name or _UNNAMED for name in names] if names != [""] else []
        value = (default or _UNNAMED) if wanted is None else pick(key, wanted, offered, self.name)
        if len(offered) > 1:
            labels = {name: in_symbols(name) for name in offered}
            self.offer(Option(key, key.capitalize(), "choice", value, labels))
        elif offered:
            self.used[key] = value
        if wanted is None and (alternatives or len(names)) > 1:
            self._unasked[key] = value
        return value if value in names else ""

    def warn_of_defaults(self) -> None:
        """Warn of each choice that was left to its default while there were alternatives."""
        if frequency := self._unasked.pop("frequency", ""):
            self.frequency_warning = unchosen_frequency(frequency)
            self.guesses.warn(self.frequency_warning)
        if self._unasked:
            keys = " and ".join(", ".join(self._unasked).rsplit(", ", 1))
            used = ", ".join(map(in_symbols, self._unasked.values()))
            self.guesses.warn(f"Of its several cuts, {used} is used. Choose the {keys} to be sure.")

    def decide_units(self) -> None:
        """Decide the scale of the chosen series' levels, and the unit of its angles."""
        series = self.series
        self.guesses.notes += series.notes
        self.guesses.warn(*series.warnings)
        if _rank(series) == Rank.COMPONENT:
            self.guesses.notes.append("This is one polarisation, not the total.")
        self.scale = self._scale(series)
        self._offer_radians(series)
        if column_map := current_import().column_map:
            level = f"level, {self.unit if self.scale == 'db' else SCALES[self.scale].lower()}"
            column_map.taken |= {at: level for at in series.origin if at in column_map.taken}

    def _scale(self, series: Series) -> Scale:
        stated = series.quantity.scale
        if stated and not self.file.is_table:
            if self.asked.scale not in (None, stated):
                raise InputError(f"{self.name} has a format that fixes its unit: remove scale.")
            return stated
        peers = [s for s in self.all if s.quantity.scale is None and _rank(s) == _rank(series)]
        scale = self.asked.scale or stated or self._guess_scale(peers)
        if scale == "power" and any((part < 0).any() for part in series.parts):
            raise InputError(f"{self.name} has negative levels, so they are not linear power.")
        self.offer(Option("scale", "Levels", "choice", scale, SCALES))
        return scale

    def _guess_scale(self, peers: Sequence[Series]) -> Scale:
        """Take levels with no unit as dB if their numbers show that, and otherwise ask."""
        levels = np.concatenate([part for series in peers for part in series.parts])
        levels = levels[levels < 999]
        if (levels < 0).any() and unstated_scale(levels) == "db":
            self.guesses.notes.append(
                "The levels have no unit. Some are negative, so they are taken as dB."
            )
            return "db"
        span = f" run from {levels.min():.3g} to {levels.max():.3g} and" if levels.size else ""
        raise question(
            f"The levels in {self.name}{span} have no unit. Are they dB, linear power or linear "
            "field?",
            Option("scale", "Levels", "choice", None, SCALES),
            "db, power or field",
        )

    def _guess_radians(self, series: Series) -> bool:
        reach = series.reach
        if series.radians and reach >= RADIANS_REACH:
            self.guesses.warn(
                f"Its angles are headed radians but reach {reach:g}, so they are taken as degrees."
            )
        if series.radians is not None or reach >= RADIANS_REACH:
            return bool(series.radians) and reach < RADIANS_REACH
        swept = [a for a in (series.angle, series.around) if a is not None and np.ptp(a) > 0]
        radians = looks_like_radians(np.concatenate(swept or [series.angle]))
        if radians is None:
            raise question(
                f"The angles in {self.name} have no unit and reach only {reach:.3g}. Are they "
                "in degrees or radians?",
                Option(
                    "radians", "Angles", "choice", None, {"false": "Degrees", "true": "Radians"}
                ),
                "true, or false (--degrees)",
            )
        if radians:
            self.guesses.warn(
                f"Its angles have no unit and end at {reach:.4g}, so they are taken as radians."
            )
        return radians

    def _offer_radians(self, series: Series) -> None:
        radians = self.asked.radians
        if radians is None:
            radians = self._guess_radians(series)
        could_be = series.reach < RADIANS_REACH
        if radians and not could_be:
            raise InputError(f"{self.name} has angles beyond 2π, so they are not in radians.")
        if could_be and (self.file.is_table or radians):
            self.offer(Option("radians", "Radians", "switch", radians))

    def is_radians(self, series: Series) -> bool:
        """Return whether this series' angles are to be read as radians."""
        return bool(self.used.get("radians") and series.reach < RADIANS_REACH)

    def samples(
        self, planes: Planes, plane: str, level: Floats, guesses: Guesses
    ) -> tuple[Floats, Floats, Sweep]:
        """Return one plane's rising angles, its levels without null markers, and its kind
        of sweep.
        """
        taken = planes.slice(plane)
        known = ~np.isnan(level[taken.rows])
        angle, level = taken.angle_deg[known], level[taken.rows][known]
        if not level.size or level.max() < -900 or (level == -200).all():
            raise NoPatternError(f"{self.name} has no radiation in this cut. Choose another.")
        if not known.all():
            guesses.notes.append(f"Angles with no level are left out: {np.sum(~known)}.")
        return *cut.cleaned(angle, level, guesses), taken.sweep

    def planes_beside(self, series: Series) -> list[Series]:
        """Return the series, and the single cuts of its quantity under the same conditions."""
        return [
            each
            for each in self.all
            if all(label(each) == label(series) for label in LABELS.values())
            and (each is series or each.frame == series.frame == "cut")
        ]

    def at_other_frequencies(self) -> list[Series]:
        """Return the chosen series' counterpart at each other frequency, the nearest first.

        There are none if the user chose a frequency.
        """
        own = self.series
        if self.asked.frequency or not gigahertz(own.frequency):
            return []
        alike: dict[str, list[Series]] = {}
        for each in self.all:
            is_alike = (each.quantity, each.frame, each.plane) == (
                own.quantity,
                own.frame,
                own.plane,
            )
            if is_alike and gigahertz(each.frequency):
                alike.setdefault(each.frequency, []).append(each)
        beside = alike.pop(own.frequency)
        place = [each is own for each in beside].index(True)
        # Numbered blocks have other names at each frequency, but the same order.
        found = [
            next((each for each in group if each.variation == own.variation), group[place])
            for group in alike.values()
            if len(group) == len(beside)
        ]
        return sorted(found, key=lambda each: abs(hertz(each.frequency) - hertz(own.frequency)))

    @property
    def unit(self) -> str:
        """Return the unit of the chosen series' levels once they are in dB."""
        quantity = self.series.quantity
        return quantity.unit if quantity.scale in (self.scale, None) else "dB"


def in_symbols(name: str) -> str:
    """Return a plane's name as it is written on paper, such as "φ = 90°" for phi=90."""
    axis, _, value = name.partition("=")
    symbols = {"phi": "φ", "theta": "θ", "azimuth": "azimuth", "elevation": "elevation"}
    is_plane = axis in symbols and value.lstrip("-").replace(".", "").isdigit()
    return f"{symbols[axis]} = {value}°" if is_plane else name


def _rank(series: Series) -> Rank:
    return series.quantity.rank


def best_of(candidates: Sequence[Series]) -> list[Series]:
    """Return the series that are surest to be the antenna's whole pattern, by their `Rank`."""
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
