"""The two tables that this problem reads: waveforms to start from, and a spectral window."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats, Integers
from arraydash.errors import InputError, shown
from arraydash.inputs.columns import Columns
from arraydash.inputs.grids import to_grid
from arraydash.inputs.guesses import Guesses
from arraydash.inputs.header_parser import COMPLEX_HEADERS, LEVEL_HEADERS, LEVELS
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.touchstone import is_touchstone, read_touchstone
from arraydash.inputs.upload import Option

from ..physics.geometry import within
from .rows import HIGHEST_FREQ_RATIO

MAX_ELEMENTS = 256
MAX_SAMPLES = 2500
MAX_WINDOW_POINTS = 100_000


class Waveforms(TableUpload):
    """The elements' phase samples, with all of the first element's before the next one's.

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

    meanings: ClassVar[tuple[str, ...]] = ("element", "sample", *COMPLEX_HEADERS)

    elements: int = Field(ge=1, le=MAX_ELEMENTS)
    phase_deg: tuple[float, ...] = Field(min_length=1, max_length=MAX_ELEMENTS * MAX_SAMPLES)

    @model_validator(mode="after")
    def _is_a_matrix(self) -> Self:
        if len(self.phase_deg) % self.elements:
            raise InputError("every element needs the same number of samples.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        table, name = columns.table, columns.name
        if wide := _wide_phases(columns):
            return {"elements": len(wide), "phase_deg": np.concatenate(wide).tolist()}, ()
        if not table.headers and not table.implied and columns.width != 3:
            raise InputError(f"{name} needs three columns: element, sample and phase_deg.")
        element, sample = _count(columns, "element", "port"), _count(columns, "sample", "count")
        elements, samples = int(element.max()) + 1, int(sample.max()) + 1
        if elements > MAX_ELEMENTS or samples > MAX_SAMPLES:
            raise InputError(
                f"{name} has {elements} elements of {samples} samples, and the limit is "
                f"{MAX_ELEMENTS} of {MAX_SAMPLES}."
            )
        keys = {"element {}": element + 1, "sample {} (counted from 0)": sample}
        axes, phase_deg = to_grid(name, keys, _phase_deg(columns), table.lines)
        for form, axis, first in zip(keys, axes, (1, 0), strict=True):
            if skipped := set(range(first, axis[-1])) - set(axis.tolist()):
                raise InputError(f"{name} lacks {form.format(min(skipped))}.")
        for column in columns.all("time"):
            columns.take(column, "the sample's time")
        return {"elements": elements, "phase_deg": phase_deg.ravel().tolist()}, ()

    @property
    def samples(self) -> int:
        return len(self.phase_deg) // self.elements

    @property
    def phases(self) -> Floats:
        """The phases in radians, shape (elements, samples)."""
        return np.radians(np.fmod(self.phase_deg, 360)).reshape(self.elements, -1)

    def facts(self) -> list[str]:
        return [f"{self.elements} elements of {self.samples} samples"]

    def preview(self) -> plots.Figure:
        trace = plots.line(np.arange(self.samples), self.phase_deg[: self.samples], "Element 1")
        return plots.figure([trace], plots.axis("Sample"), plots.axis("Phase (°)"))


def _count(columns: Columns, *names: str) -> Integers:
    """Return a column of whole numbers that start at 0 or at 1, counted from 0."""
    numbers = columns.whole_numbers(columns.need(*names), names[0])
    if numbers.min() < 0:
        raise InputError(
            f"{columns.name}, line {columns.table.lines[numbers.argmin()]}: {names[0]} = "
            f"{numbers.min()} must be counted from 0 or 1."
        )
    return (numbers - min(numbers.min(), 1)).astype(int)


def _wide_phases(columns: Columns) -> list[Floats]:
    """Return each element's phases in degrees, if the table has columns for each element."""
    numbered = columns.numbered
    real, imag = numbered("real"), numbered("imag")
    phases = numbered("phase") or numbered("angle") or numbered("element", "port")
    if not phases and not (real and real.keys() == imag.keys()):
        return []
    if len(phases or real) > MAX_ELEMENTS or len(columns.table.values) > MAX_SAMPLES:
        raise InputError(
            f"{columns.name} may hold {MAX_ELEMENTS} elements of {MAX_SAMPLES} samples."
        )
    if phases:
        found = [columns.degrees(column, "phase") for column in phases.values()]
    else:
        found = [_argument_deg(columns, real[number], imag[number]) for number in real]
    if (clock := columns.find("sample", "time", "count")) is None:
        return found
    columns.stated_unit(clock)  # only their order is used
    order = np.argsort(columns.values(clock, "the samples' order"), kind="stable")
    return [each[order] for each in found]


def _phase_deg(columns: Columns) -> Floats:
    real, imag = columns.find("real"), columns.find("imag")
    if columns.find("phase") is not None or real is None or imag is None:
        return columns.degrees(columns.need("phase", "angle", called="phase_deg"), "phase")
    return _argument_deg(columns, real, imag)


def _argument_deg(columns: Columns, real: int, imag: int) -> Floats:
    samples = columns.complex(real, imag)
    if np.ptp(np.abs(samples)) > 0.02 * np.abs(samples).max():
        columns.column_map.warn(None, "Its envelope varies, but only its phases are used.")
    return np.angle(samples, deg=True)


class Window(TableUpload):
    """The wanted spectrum of each beamlet. Straight lines join its points, and it is 0 beyond them.

    Parameters
    ----------
    freq : sequence of float, shape (points,)
        The frequencies must rise. They are f/f₀ or in GHz, as ``freq_unit`` says.
    level : sequence of float, shape (points,)
        The levels are in dB or are field magnitudes, as ``scale`` says. Any offset will do.

    Examples
    --------
    >>> from arraydash.mimo_emission import Window
    >>> Window(freq=(0.8, 1.0, 1.2), level=(-20, 0, -20)).freq_unit
    'ratio'
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *("frequency (GHz)", "frequency (MHz)", "frequency (Hz)", "frequency ratio"),
        *LEVEL_HEADERS,
    )
    takes: ClassVar[str] = "a table of frequencies and levels, or a Touchstone file"

    freq: tuple[float, ...] = Field(max_length=MAX_WINDOW_POINTS)
    level: tuple[float, ...] = Field(max_length=MAX_WINDOW_POINTS)
    freq_unit: Literal["ratio", "ghz"] = "ratio"
    scale: Literal["db", "magnitude"] = "db"

    @model_validator(mode="after")
    def _is_a_spectrum(self) -> Self:
        if len(self.freq) != len(self.level) or len(self.freq) < 2:
            raise InputError("a window needs at least two frequencies, each with a level.")
        if min(self.freq) < 0:
            raise InputError(
                "a window has radio frequencies, not baseband, so none may be negative."
            )
        if np.any(np.diff(self.freq) <= 0):
            repeated = self.freq[int(np.argmin(np.diff(self.freq)))]
            raise InputError(f"a window has one level per frequency, but {repeated:g} repeats.")
        if self.freq_unit == "ratio" and self.freq[0] > HIGHEST_FREQ_RATIO:
            raise InputError(
                f"frequencies from {self.freq[0]:g} up cannot be ratios to the centre frequency. "
                "Give their unit in the header, as in frequency_ghz."
            )
        if self.scale == "magnitude" and (min(self.level) < 0 or max(self.level) == 0):
            raise InputError(
                "linear levels cannot be negative or all zero. If they are in dB, name the column "
                "level_db."
            )
        if self.scale == "db" and np.abs(self.level).max() > 1000:
            raise InputError("a window's levels must be in dB, within ±1000.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        """Read a table, or the transmission of a Touchstone file."""
        if not is_touchstone(data, name):
            return super().offer(data, name, choices)
        cls.check_choices(choices, name, "parameter")
        network = read_touchstone(data, name)
        option, to, source = _transmission(network.ports, choices.get("parameter"), name)
        level = 20 * np.log10(np.maximum(np.abs(network.s[:, to, source]), 1e-15))
        freq, first = np.unique(network.frequency_ghz.round(12), return_index=True)
        guesses = Guesses()
        if network.ports > 2 and "parameter" not in choices:
            guesses.warn(
                f"The file has {network.ports} ports, and S21 is assumed. Choose the parameter."
            )
        window = cls(
            name=name[-255:],
            freq=freq.tolist(),
            level=level[first].tolist(),
            freq_unit="ghz",
            warnings=tuple(guesses.warnings),
        )
        return window, [option]

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        column = columns.need("frequency", called="freq_ratio")
        unit = columns.stated_unit(column)
        columns.drop_gaps(column, *columns.levels()[:1])
        if unit and unit.dimension != "ratio":
            columns.unit(column, "frequency", "frequency")
        is_ratio = not unit or unit.dimension == "ratio" or not unit.size
        freq = columns.values(
            column, f"frequency, {'ratio' if is_ratio or not unit else unit.symbol}"
        )
        if (
            not unit
            and "ratio" not in columns.headings[column].qualifiers
            and not freq.min() <= 1 <= freq.max()
        ):
            columns.column_map.warn(column, "has no unit, so it is assumed to hold ratios f/f₀.")
        real, imag = columns.find("real"), columns.find("imag")
        if real is not None and imag is not None and not columns.levels():
            level, scale = np.abs(columns.complex(real, imag)), "field"
        else:
            level_at = (columns.levels() or [columns.need(*LEVELS, called="level_db")])[0]
            level, scale = columns.level(level_at, "field")
        columns.pass_over_counts()
        points = np.unique(np.c_[freq * ((unit.size or 1) if unit else 1), level], axis=0)
        return {
            "freq": points[:, 0].tolist(),
            "level": points[:, 1].tolist(),
            "freq_unit": "ratio" if is_ratio else "ghz",
            "scale": "db" if scale == "db" else "magnitude",
        }, ()

    def magnitude(self, freq_ratios: Floats, frequency_ghz: float) -> Floats:
        """Return the magnitude relative to its own peak, at these values of f/f₀."""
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


def _transmission(ports: int, wanted: object, name: str) -> tuple[Option, int, int]:
    """Return the choice of S-parameter, and its two ports counted from 0."""
    if ports < 2:
        raise InputError(f"{name} is a Touchstone file of one port. A window needs S21.")
    found = re.fullmatch(r"[Ss]?(?:(\d)(\d)|(\d{1,4})[,_](\d{1,4}))", str(wanted or "S21").strip())
    to, source = map(int, filter(None, found.groups())) if found else (0, 0)
    if not 1 <= min(to, source) <= max(to, source) <= ports:
        raise InputError(f"{name} has no parameter {shown(wanted)}. Give one such as S21.")
    few = range(1, min(ports, 8) + 1)
    pairs = [(to, source), *((i, j) for j in few for i in few if i != j)]
    names = [f"S{i}{j}" if max(i, j) < 10 else f"S{i},{j}" for i, j in pairs]
    option = Option("parameter", "Parameter", "choice", names[0], {n: n for n in sorted(names)})
    return option, to - 1, source - 1
