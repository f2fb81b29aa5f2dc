"""The two tables that this problem reads: a contour, and excitations to analyse."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns, TableUpload
from arraydash.inputs.header_parser import ANGLE_HEADERS, COMPLEX_HEADERS, LEVEL_HEADERS, LEVELS
from arraydash.inputs.upload import Option

from .weights_table import read_weights

MAX_ELEMENTS = 256
MAX_CONTOUR_POINTS = 20_000
MAX_CONTOUR_DEPTH_DB = 60


class Contour(TableUpload):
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

    meanings: ClassVar[tuple[str, ...]] = (*ANGLE_HEADERS, *LEVEL_HEADERS)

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
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        angle = columns.need("angle", called="theta")
        columns.drop_gaps(angle, *columns.levels()[:1])
        theta = columns.degrees(angle, "angle")
        level = columns.level_db((columns.levels() or [columns.need(*LEVELS, called="level")])[0])
        columns.check_repeats(
            LEVELS, lambda trial, column: bool(np.ptp(trial.level_db(column) - level) < 0.02)
        )
        columns.pass_over_counts()
        points = np.unique(np.c_[np.where(theta >= 270, theta - 360, theta), level], axis=0)
        return {"theta_deg": points[:, 0].tolist(), "level_db": points[:, 1].tolist()}, ()

    def facts(self) -> list[str]:
        return [
            f"{len(self.theta_deg)} points, {self.theta_deg[0]:g}° to {self.theta_deg[-1]:g}°",
            f"Spans {np.ptp(self.level_db):.2f} dB",
        ]

    def preview(self) -> plots.Figure:
        trace = plots.line(self.theta_deg, self.level_db, self.name)
        return plots.figure([trace], plots.axis("θ (°)"), plots.axis("Level (dB)"))


class Excitations(TableUpload):
    """Each element's linear amplitude and its phase, in order along the array.

    Parameters
    ----------
    amplitude : sequence of float, shape (elements,)
        Of the voltage or the current, at any scale.
    phase_deg : sequence of float, shape (elements,)
        A lead is positive, so falling phases steer to positive θ.
    positions : sequence of float, shape (elements,), optional
        Along the array, in ``position_unit``.

    Examples
    --------
    >>> from arraydash.shaped_beam import Excitations
    >>> Excitations(amplitude=(1, 2, 2, 1), phase_deg=(0, 0, 0, 0)).weights.real
    array([0.5, 1. , 1. , 0.5])
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *("element", "beam", *LEVEL_HEADERS, *COMPLEX_HEADERS),
        *("position (λ)", "position (mm)", "frequency (GHz)", "frequency (MHz)"),
    )
    choosable: ClassVar[tuple[str, ...]] = ("beam", "frequency")
    has_frequencies: ClassVar[bool] = True

    amplitude: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    phase_deg: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    positions: tuple[float, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    position_unit: Literal["λ", "mm"] = "λ"
    frequency_ghz: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _is_an_array(self) -> Self:
        if len(self.amplitude) != len(self.phase_deg) or len(self.amplitude) < 2:
            raise InputError("an array needs two elements or more, each with amplitude and phase.")
        if len(self.positions) not in (0, len(self.amplitude)):
            raise InputError("it needs a position for every element, or for none.")
        if min(self.amplitude) < 0:
            raise InputError("an amplitude is negative. If they are in dB, head them amplitude_db.")
        if max(self.amplitude) == 0:
            raise InputError("every amplitude is zero.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        return read_weights(columns, choices)

    def positions_wl(self, wavelength_mm: float | None = None) -> Floats | None:
        """Each element's place in λ; None if the file has none, or mm and nothing sizes λ."""
        size = 1 if self.position_unit == "λ" else wavelength_mm
        return np.array(self.positions) / size if self.positions and size else None

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        return self.frequency_ghz

    def conflicts(self, design: Any) -> list[str]:
        if not self.positions:
            return []
        frequency_ghz = getattr(design, "frequency_ghz", None)
        own = self.positions_wl(frequency_ghz and LIGHT_MM_GHZ / frequency_ghz)
        if own is None:
            return ["Its positions are in mm, and are not used until frequency_ghz is set."]
        given = getattr(design, "positions_wl", None) or ()
        if getattr(design, "uses_file_positions", False) and not given:
            return []
        used = (
            np.array(given) if len(given) == own.size else design.spacing_wl * np.arange(own.size)
        )
        if np.ptp(own - used) < 0.005:
            return []
        steps = np.diff(own)
        apart = f"{steps.mean():.4g} λ apart" if np.ptp(steps) < 0.002 else "uneven"
        key = "positions_wl" if given else f"spacing_wl = {design.spacing_wl:g}"
        return [f"Its positions are {apart}, but {key} is used. Set the design to match them."]

    @property
    def weights(self) -> Complexes:
        amplitude = np.array(self.amplitude) / max(self.amplitude)
        return amplitude * np.exp(1j * np.radians(np.array(self.phase_deg)))

    def facts(self) -> list[str]:
        facts = [
            f"{len(self.amplitude)} elements, linear amplitudes up to {max(self.amplitude):.4g}"
        ]
        if self.positions:
            facts.append(f"Positions over {np.ptp(self.positions):.4g} {self.position_unit}")
        return facts

    def preview(self) -> plots.Figure:
        trace = plots.bars(np.arange(len(self.amplitude)) + 1, self.amplitude, self.name)
        return plots.figure([trace], plots.axis("Element"), plots.axis("Amplitude"))
