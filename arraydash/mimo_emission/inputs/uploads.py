"""The two tables that this problem reads: waveforms to start from, and a spectral window."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats, Integers
from arraydash.errors import InputError
from arraydash.inputs.tables import Table, read_table
from arraydash.inputs.upload import Upload

from ..physics.geometry import within
from .rows import HIGHEST_FREQ_RATIO

MAX_ELEMENTS = 256
MAX_SAMPLES = 2500
MAX_WINDOW_POINTS = 100_000
_IN_GHZ = {"ghz": 1.0, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9}
_FREQ_NAMES = ("freq_ratio", "frequency", "freq", "f")
_LEVEL_NAMES = ("level", "window", "magnitude", "amplitude", "power", "psd", "gain", "db")


class Waveforms(Upload):
    """Phase samples: all of the first element's, then all of the next one's.

    Parameters
    ----------
    elements : int
    phase_deg : sequence of float, shape (elements × samples,)
        A lead is positive.

    Examples
    --------
    >>> from arraydash.mimo_emission import Waveforms
    >>> Waveforms(elements=2, phase_deg=(0, 10, 20, 0, -10, -20)).samples
    3
    """

    elements: int = Field(ge=1, le=MAX_ELEMENTS)
    phase_deg: tuple[float, ...] = Field(min_length=1, max_length=MAX_ELEMENTS * MAX_SAMPLES)

    @model_validator(mode="after")
    def _is_a_matrix(self) -> Self:
        if len(self.phase_deg) % self.elements:
            raise InputError("every element needs the same number of samples.")
        return self

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        if not table.headers and table.values.shape[1] != 3:
            raise InputError(f"{name} needs three columns: element, sample and phase_deg.")
        element, sample = _count(table, "element", 0), _count(table, "sample", 1)
        elements, samples = int(element.max()) + 1, int(sample.max()) + 1
        if elements > MAX_ELEMENTS or samples > MAX_SAMPLES:
            raise InputError(
                f"{name} has {elements} elements of {samples} samples, and the limit is "
                f"{MAX_ELEMENTS} of {MAX_SAMPLES}."
            )
        place = element * samples + sample
        counts = np.bincount(place, minlength=elements * samples)
        if counts.max() > 1:
            line = table.lines[np.flatnonzero(place == counts.argmax())[1]]
            raise InputError(f"{name}, line {line}: this element and sample were listed before.")
        if counts.min() == 0:
            row, column = divmod(int(counts.argmin()), samples)
            raise InputError(
                f"{name} lacks sample {column} of element {row + 1}, counting samples from 0 and "
                "elements from 1. Every element needs every sample."
            )
        phase_deg = _phase_deg(table)[np.argsort(place)]
        return cls(name=name, elements=elements, phase_deg=phase_deg.tolist())

    @property
    def samples(self) -> int:
        return len(self.phase_deg) // self.elements

    @property
    def phases(self) -> Floats:
        """In radians, elements by samples."""
        return np.radians(np.fmod(self.phase_deg, 360)).reshape(self.elements, -1)

    def facts(self) -> list[str]:
        facts = [f"{self.elements} elements of {self.samples} samples"]
        if 0 < np.abs(self.phase_deg).max() < 7:
            facts.append("Read as degrees. If they are radians, head the column phase_rad")
        return facts

    def preview(self) -> plots.Figure:
        trace = plots.line(np.arange(self.samples), self.phase_deg[: self.samples], "Element 1")
        return plots.figure([trace], plots.axis("Sample"), plots.axis("Phase (°)"))


def _count(table: Table, name: str, position: int) -> Integers:
    """A column of whole numbers that start at 0 or at 1, counted from 0."""
    numbers = table.column(name, position=position)
    wrong = np.flatnonzero((numbers != numbers.round()) | (numbers < 0) | (numbers > 1e9))
    if wrong.size:
        raise InputError(
            f"{table.name}, line {table.lines[wrong[0]]}: {name} = {numbers[wrong[0]]:g} must be "
            "a whole number, counted from 0 or 1."
        )
    return (numbers - min(numbers.min(), 1)).astype(int)


def _phase_deg(table: Table) -> Floats:
    if table.find("phase") is None and table.find("real", "re", "i") is not None:
        parts = table.column("imag", "imaginary", "im", "q"), table.column("real", "re", "i")
        return np.degrees(np.arctan2(*parts))
    phase = table.column("phase_deg", "phase", position=2)
    in_radians = table.says(table.find("phase_deg", "phase"), "rad", "radians")
    return np.degrees(np.fmod(phase, 2 * np.pi)) if in_radians else phase


class Window(Upload):
    """The spectrum that each beamlet is to have. Straight lines join its points; outside is 0.

    Parameters
    ----------
    freq : sequence of float, shape (points,)
        Rising, over the centre frequency or in GHz, as ``freq_unit`` says.
    level : sequence of float, shape (points,)
        In dB or as a field's magnitude, as ``scale`` says, at any offset.

    Examples
    --------
    >>> from arraydash.mimo_emission import Window
    >>> Window(freq=(0.8, 1.0, 1.2), level=(-20, 0, -20)).freq_unit
    'ratio'
    """

    freq: tuple[float, ...] = Field(max_length=MAX_WINDOW_POINTS)
    level: tuple[float, ...] = Field(max_length=MAX_WINDOW_POINTS)
    freq_unit: Literal["ratio", "ghz"] = "ratio"
    scale: Literal["db", "magnitude"] = "db"

    @model_validator(mode="after")
    def _is_a_spectrum(self) -> Self:
        if len(self.freq) != len(self.level) or len(self.freq) < 2:
            raise InputError("a window needs two frequencies or more, each with a level.")
        if min(self.freq) < 0:
            raise InputError("a window's frequencies are those on the air, so none is negative.")
        if np.any(np.diff(self.freq) <= 0):
            repeated = self.freq[int(np.argmin(np.diff(self.freq)))]
            raise InputError(f"a window has one level a frequency, but {repeated:g} repeats.")
        if self.freq_unit == "ratio" and self.freq[0] > HIGHEST_FREQ_RATIO:
            raise InputError(
                f"frequencies from {self.freq[0]:g} up are no ratios to the centre frequency. "
                "Give their unit in the header, as in frequency_ghz."
            )
        if self.scale == "magnitude" and (min(self.level) < 0 or max(self.level) == 0):
            raise InputError(
                "linear levels cannot be negative or all zero. If they are in dB, head them "
                "level_db."
            )
        if self.scale == "db" and np.abs(self.level).max() > 1000:
            raise InputError("a window's levels must be in dB, within ±1000.")
        return self

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        freq = table.column(*_FREQ_NAMES, position=0)
        level = table.column("level_db", *_LEVEL_NAMES, position=1)
        freq_at, level_at = table.find(*_FREQ_NAMES), table.find("level_db", *_LEVEL_NAMES)
        unit = next((factor for word, factor in _IN_GHZ.items() if table.says(freq_at, word)), None)
        in_db = table.says(level_at, "db", "dbm", "dbc", "dbw") or (
            level.min() < 0 and not table.says(level_at, "linear", "lin")
        )
        if not in_db and level.min() >= 0 and table.says(level_at, "power", "psd"):
            level = np.sqrt(level)
        elif not in_db and level.max() == 0 and not table.says(level_at, "magnitude", "amplitude"):
            in_db = True  # flat at 0 dB
        points = np.unique(np.c_[freq * (unit or 1), level], axis=0)
        return cls(
            name=name,
            freq=points[:, 0].tolist(),
            level=points[:, 1].tolist(),
            freq_unit="ghz" if unit else "ratio",
            scale="db" if in_db else "magnitude",
        )

    def magnitude(self, freq_ratios: Floats, frequency_ghz: float) -> Floats:
        """Over its own peak, at these ratios to the centre frequency."""
        own = np.array(self.freq) / (frequency_ghz if self.freq_unit == "ghz" else 1)
        peak = max(self.level)
        if self.scale == "db":
            magnitude = 10 ** ((np.interp(freq_ratios, own, self.level) - peak) / 20)
        else:
            magnitude = np.interp(freq_ratios, own, np.array(self.level) / peak)
        return magnitude * within(freq_ratios, (own[0], own[-1]))

    def facts(self) -> list[str]:
        unit = "GHz" if self.freq_unit == "ghz" else "of the centre frequency"
        return [
            f"{len(self.freq)} points, {self.freq[0]:g} to {self.freq[-1]:g} {unit}",
            "Levels in dB" if self.scale == "db" else "Levels as linear magnitudes",
        ]

    def preview(self) -> plots.Figure:
        return plots.figure(
            [plots.line(self.freq, self.level, self.name)],
            plots.axis("Frequency (GHz)" if self.freq_unit == "ghz" else "Frequency / centre"),
            plots.axis("Level (dB)" if self.scale == "db" else "Magnitude"),
        )
