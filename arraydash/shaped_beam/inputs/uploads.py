"""The two tables that this problem reads: a contour, and excitations to analyse."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.errors import InputError
from arraydash.inputs.tables import Table, read_table
from arraydash.inputs.upload import Upload
from arraydash.patterns.pattern import ANGLE_NAMES, LEVEL_NAMES

MAX_ELEMENTS = 256
MAX_CONTOUR_POINTS = 20_000
MAX_CONTOUR_DEPTH_DB = 60


class Contour(Upload):
    """The wanted level in dB, at any offset, against θ. Straight lines join its points.

    Parameters
    ----------
    theta_deg : sequence of float, shape (points,)
        Rising angles from broadside. The first and the last are the edges of the beam.
    level_db : sequence of float, shape (points,)

    Examples
    --------
    >>> from arraydash.shaped_beam import Contour, Design
    >>> contour = Contour(theta_deg=(5, 20, 40), level_db=(0, -6, -9))
    >>> Design(shape="table", contour_file=contour).interval_deg
    (5.0, 40.0)
    """

    theta_deg: tuple[float, ...] = Field(max_length=MAX_CONTOUR_POINTS)
    level_db: tuple[float, ...] = Field(max_length=MAX_CONTOUR_POINTS)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        theta = np.array(self.theta_deg)
        if theta.size != len(self.level_db) or theta.size < 2:
            raise InputError("a contour needs two angles or more, each with a level.")
        if np.abs(theta).max() > 90:
            raise InputError("a contour's angles must lie within −90° to 90°.")
        stalled = np.flatnonzero(np.diff(theta) <= 0)
        if stalled.size:
            raise InputError(
                f"a contour has one level an angle, but {theta[stalled[0]]:g}° repeats."
            )
        if max(self.level_db) - min(self.level_db) > MAX_CONTOUR_DEPTH_DB:
            raise InputError(f"a contour may span {MAX_CONTOUR_DEPTH_DB} dB at most.")
        return self

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        theta = table.column(*ANGLE_NAMES, position=0)
        if table.says(table.find(*ANGLE_NAMES), "rad", "radians"):
            theta = np.degrees(theta.clip(-1000, 1000))
        names = ("level", "contour", *LEVEL_NAMES)
        level = table.column(*names, position=1)
        if table.says(table.find(*names), "linear", "lin"):
            raise InputError(f"{name} has linear levels. A contour's must be in dB.")
        points = np.unique(np.c_[np.where(theta >= 270, theta - 360, theta), level], axis=0)
        return cls(name=name, theta_deg=points[:, 0].tolist(), level_db=points[:, 1].tolist())

    def facts(self) -> list[str]:
        return [
            f"{len(self.theta_deg)} points, {self.theta_deg[0]:g}° to {self.theta_deg[-1]:g}°",
            f"Spans {np.ptp(self.level_db):.2f} dB",
        ]

    def preview(self) -> plots.Figure:
        trace = plots.line(self.theta_deg, self.level_db, self.name)
        return plots.figure([trace], plots.axis("θ (°)"), plots.axis("Level (dB)"))


class Excitations(Upload):
    """Each element's linear amplitude and its phase, in order along the array.

    Parameters
    ----------
    amplitude : sequence of float, shape (elements,)
        Of the voltage or the current, at any scale.
    phase_deg : sequence of float, shape (elements,)
        A lead is positive, so falling phases steer to positive θ.

    Examples
    --------
    >>> from arraydash.shaped_beam import Excitations
    >>> Excitations(amplitude=(1, 2, 2, 1), phase_deg=(0, 0, 0, 0)).weights.real
    array([0.5, 1. , 1. , 0.5])
    """

    amplitude: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    phase_deg: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)

    @model_validator(mode="after")
    def _is_an_array(self) -> Self:
        if len(self.amplitude) != len(self.phase_deg) or len(self.amplitude) < 2:
            raise InputError("an array needs two elements or more, each with amplitude and phase.")
        if min(self.amplitude) < 0:
            raise InputError("an amplitude is negative. If they are in dB, head them amplitude_db.")
        if max(self.amplitude) == 0:
            raise InputError("every amplitude is zero.")
        return self

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        amplitude, phase_deg = _polar_columns(table)
        order = _element_order(table)
        return cls(
            name=name, amplitude=amplitude[order].tolist(), phase_deg=phase_deg[order].tolist()
        )

    @property
    def weights(self) -> Complexes:
        amplitude = np.array(self.amplitude) / max(self.amplitude)
        return amplitude * np.exp(1j * np.radians(np.array(self.phase_deg)))

    def facts(self) -> list[str]:
        return [
            f"{len(self.amplitude)} elements, linear amplitudes up to {max(self.amplitude):.4g}"
        ]

    def preview(self) -> plots.Figure:
        trace = plots.bars(np.arange(len(self.amplitude)) + 1, self.amplitude, self.name)
        return plots.figure([trace], plots.axis("Element"), plots.axis("Amplitude"))


def _polar_columns(table: Table) -> tuple[Floats, Floats]:
    """From amplitude (linear or dB) and phase (degrees or radians), or real and imaginary."""
    if table.find("real", "re") is not None:
        weights = table.column("real", "re") + 1j * table.column("imag", "imaginary", "im")
        return np.abs(weights), np.angle(weights, deg=True)
    first = int(_is_numbered(table))
    amplitude_names = ("amplitude", "magnitude", "amp", "mag", "weight")
    amplitude = table.column(*amplitude_names, position=first)
    # A taper alone has no phases. Any other column might be them under a name that is not known.
    is_taper = table.values.shape[1] == 1 + first
    phase = np.zeros_like(amplitude) if is_taper else table.column("phase", position=first + 1)
    if table.says(table.find(*amplitude_names), "db"):
        amplitude = 10 ** (np.clip(amplitude, -1000, 1000) / 20)
    if table.says(table.find("phase"), "rad", "radians"):
        phase = np.degrees(phase.clip(-1e9, 1e9))
    return amplitude, phase


def _is_numbered(table: Table) -> bool:
    """Whether a column counts the elements. Without a header, 1, 2, 3… are no amplitudes."""
    if table.headers:
        return table.find("element") is not None
    rows, width = table.values.shape
    counts = any(np.array_equal(table.values[:, 0], np.arange(rows) + one) for one in (0, 1))
    return width > 2 or (width == 2 and rows > 2 and counts)


def _element_order(table: Table) -> list[int]:
    position = 0 if _is_numbered(table) else None
    if table.find("element", position=position) is None:
        return list(range(len(table.values)))
    numbers = table.column("element", position=position)
    order = np.argsort(numbers, kind="stable")
    broken = np.flatnonzero(np.diff(numbers[order]) != 1)
    if broken.size:
        row = order[broken[0] + 1]
        raise InputError(
            f"{table.name}, line {table.lines[row]}: element {numbers[row]:g} repeats or follows "
            "a gap. List each element once, an unused one with amplitude 0."
        )
    return order.tolist()
