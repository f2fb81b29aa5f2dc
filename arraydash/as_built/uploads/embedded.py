"""``embedded_patterns_file``: the complex pattern of each element, with the others terminated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ... import plots
from ...arrays import Floats
from ...arrays.factor import field_db
from ...arrays.origins import neighbour_steps_wl
from ...errors import InputError
from ...inputs.archive import is_zip, unzip
from ...inputs.upload import Option, Sentence, import_file
from . import far_fields, table
from .samples import Samples
from .swept import MAX_ELEMENTS, Swept, packed

MAX_ANGLES = 7201
_FEWEST_ANGLES = 5
_LEAST_SPAN_DEG = 30  # of a pattern that can tell where its element is
_COARSEST_DEG = 15
_HIGHEST_GAIN_DBI = 25
_SWITCHES = {"reverse": "Number from the other end", "conjugate": "Time goes as e^(−jωt)"}


class EmbeddedPatterns(Swept):
    """Each element's co-polar field against θ, at each frequency. Its square is realised gain.

    `load` reads a table or a solver's far fields, and `from_fields` takes arrays. With one
    angle it is a calibration of the channels.

    Examples
    --------
    >>> from arraydash.shaped_beam import EmbeddedPatterns
    >>> EmbeddedPatterns.from_fields([0], [[1], [0.9j], [1.1]]).elements
    3
    """

    several: ClassVar[bool] = True
    meanings: ClassVar[tuple[str, ...]] = table.MEANINGS

    theta_deg: tuple[float, ...] = Field(min_length=1, max_length=MAX_ANGLES)
    is_gain: bool = True
    """False if the levels are only relative to each other."""
    origins_mm: tuple[float, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """Along the array, if the file lists an origin of its own for each element."""
    notes: tuple[Sentence, ...] = Field(default=(), max_length=30)

    @model_validator(mode="after")
    def _is_a_set_of_cuts(self) -> Self:
        angles = len(self.theta_deg)
        if np.any(np.diff(self.theta_deg) <= 0) or np.abs(self.theta_deg).max() > 180:
            raise InputError("the angles must rise, within −180° to 180°.")
        if 1 < angles < _FEWEST_ANGLES:
            raise InputError("a pattern needs five angles or more, and a calibration one.")
        self._check_shape(angles)
        if len(self.origins_mm) not in (0, self.elements):
            raise InputError("it must list an origin for every element, or for none.")
        if (silent := ~self.values.any(axis=2).all(axis=0)).any():
            raise InputError(f"element {silent.argmax() + 1} radiates nothing.")
        return self

    @classmethod
    def from_fields(
        cls,
        theta_deg: ArrayLike,
        fields: ArrayLike,
        frequencies_ghz: Sequence[float] = (),
        name: str = "embedded patterns",
    ) -> Self:
        """From shape (elements, angles), or (frequencies, elements, angles)."""
        values = np.array(fields, complex, ndmin=3)
        return cls._of(Samples(np.asarray(theta_deg), np.array(frequencies_ghz), values), name)

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        return import_file(cls, data, name, {}).upload

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        files = {name: data}
        if is_zip(data) and "[Content_Types].xml" not in (members := unzip(data, name)):
            files = members  # and not a workbook
        samples = far_fields.read(files, name, choices) or table.read(files, name)
        options = samples.options + [
            Option(key, label, "switch", bool(choices.get(key))) for key, label in _SWITCHES.items()
        ]
        cls.check_choices(choices, name, *(option.key for option in options))
        notes = [label for key, label in _SWITCHES.items() if choices.get(key)]
        samples = replace(samples, notes=samples.notes + notes)
        if choices.get("reverse"):
            fields, origins_mm = samples.fields[:, ::-1], samples.origins_mm[::-1]
            samples = replace(samples, fields=fields, origins_mm=origins_mm)
        if choices.get("conjugate"):
            samples = replace(samples, fields=samples.fields.conj())
        return cls._of(samples, name), options

    @classmethod
    def _of(cls, samples: Samples, name: str) -> Self:
        stored = packed(samples.fields, name)
        is_plausible = abs(field_db(np.abs(samples.fields).max())) <= _HIGHEST_GAIN_DBI
        return cls(
            theta_deg=samples.theta_deg.tolist(),
            frequencies_ghz=samples.frequencies_ghz.tolist(),
            is_gain=samples.is_gain and bool(is_plausible),
            origins_mm=samples.origins_mm,
            notes=tuple(samples.notes),
            warnings=tuple(samples.warnings[:30]),
            **stored,
        )

    @property
    def has_positions(self) -> bool:
        """Whether its angles can tell where the elements are."""
        front = np.clip(self.theta_deg, -90, 90)
        return bool(np.ptp(front) >= _LEAST_SPAN_DEG)

    def steps_wl(self, frequency: int) -> Floats:
        """From each element to the next, at the frequency of this index; empty if unknown."""
        if not self.has_positions:
            return np.array([])
        return neighbour_steps_wl(np.array(self.theta_deg), self.values[frequency])

    def facts(self) -> list[str]:
        theta, peak_db = self.theta_deg, field_db(np.abs(self.values).max())
        angles = f"{len(theta)} angles, {theta[0]:g}° to {theta[-1]:g}°"
        return [
            f"{self.elements} elements, {self.frequencies_in_words()}",
            angles if len(theta) > 1 else f"One angle, {theta[0]:g}°: a calibration",
            f"Peak {peak_db:.2f} dBi" if self.is_gain else "The levels are relative",
            *self.notes,
        ]

    def doubts(self) -> list[str]:
        theta, found = self.theta_deg, list(self.warnings)
        if len(theta) > 1 and (theta[0] > -90 or theta[-1] < 90):
            found.append(
                f"It covers only {theta[0]:g}° to {theta[-1]:g}°. Beyond that its end values are "
                "held, so levels there are a guess."
            )
        if (widest := np.diff(np.clip(theta, -90, 90)).max(initial=0)) > _COARSEST_DEG:
            found.append(f"Its angles are up to {widest:g}° apart. 5° steps hold deep side lobes.")
        return found

    def preview(self) -> plots.Figure:
        levels = field_db(self.values[len(self.values) // 2])
        level = plots.axis("Level (dB)", (levels.max() - 25, levels.max() + 1))
        if len(self.theta_deg) == 1:
            trace = plots.markers(np.arange(self.elements) + 1, levels[:, 0], self.name)
            return plots.figure([trace], plots.axis("Element"), level)
        rows = np.unique(np.linspace(0, self.elements - 1, 16).astype(int))
        traces = [plots.line(self.theta_deg, levels[n], f"Element {n + 1}", width=1) for n in rows]
        return plots.figure(traces, plots.axis("θ (°)"), level)
