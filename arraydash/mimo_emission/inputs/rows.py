"""The rows of a design's two tables."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.design import Row
from arraydash.inputs.rows import locate, read_cells
from arraydash.inputs.settings import setting
from arraydash.inputs.tables import read_table
from arraydash.inputs.units import SINE

from ..physics.geometry import ROUNDING, Region
from ..physics.manifold import degrees

MAX_BEAMLETS = 512
HIGHEST_FREQ_RATIO = 3


def _sine(label: str, help: str) -> Any:
    return setting(..., label, help, unit=SINE, shown_in="°", limits=(-1, 1))


def _frequency(label: str) -> Any:
    help = (
        "Give this edge of the null with a unit, such as 3.4 GHz. In a design file, a bare number "
        "is a ratio to the centre frequency."
    )
    return setting(..., label, help, unit="f₀", shown_in="GHz", limits=(0, HIGHEST_FREQ_RATIO))


class Beam(Row):
    """A narrow beam, or a wide one made of several beamlets.

    Examples
    --------
    >>> from arraydash.mimo_emission import Beam
    >>> Beam(sin_theta=0.5, level_db=-3).beamlets
    1
    """

    sin_theta: float = _sine(
        "Angle",
        "The beam is centred on this direction. Give an angle such as 20°. In a design file, a "
        "bare number is sin θ.",
    )
    level_db: float = setting(
        0.0,
        "Level",
        "The beam has this level at its centre, relative to the other beams.",
        unit="dB",
        limits=(-60, 60),
    )
    beamlets: int = setting(
        1,
        "Count",
        "The beam is made of this many beamlets, spread evenly in sin θ from edge to edge. For a "
        "beam with a span in degrees, 1 means as many as the array needs.",
        limits=(1, MAX_BEAMLETS),
    )
    sin_width: float = setting(
        0.0,
        "Width",
        "The beam is this wide from edge to edge, in sin θ.",
        limits=(0, 2),
        when={"sin_width": True},
    )
    edge_taper_db: float = setting(
        0.0,
        "Taper",
        "The beam's edges lie this far below its centre. Between them the level follows a parabola "
        "in dB.",
        unit="dB",
        limits=(-40, 40),
    )
    width_deg: float = setting(
        0.0,
        "Span",
        "The beam is this wide as an angle, with half of the span on each side of its direction.",
        unit="°",
        limits=(0, 180),
    )

    @model_validator(mode="after")
    def _is_visible(self) -> Self:
        if self.width_deg and self.sin_width:
            raise InputError("give width_deg or sin_width, and leave the other at 0.")
        reach_deg = abs(self.theta_deg) + self.width_deg / 2
        if reach_deg > 90 + ROUNDING or np.abs(self._sines()).max() > 1 + ROUNDING:
            raise InputError(
                "the beam reaches beyond 90° from broadside, outside visible space. Narrow it "
                "or move it."
            )
        return self

    @classmethod
    def read(cls, data: bytes, name: str, design: Mapping[str, Any]) -> dict[str, Any]:
        """Read beams from a table. A width that is given as an angle becomes a span in degrees."""
        columns = Columns(read_table(data, name))
        units = {key: columns.headings[at].unit for key, at in locate(cls, columns).items()}
        cells = read_cells(cls, columns, design)
        rows = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
        unit = units["sin_width"] or units["sin_theta"] if "sin_width" in units else None
        if unit and unit.dimension == "angle" and unit.symbol != SINE:
            for row in (row for row in rows if row["sin_width"]):
                edges = degrees(row["sin_theta"] + np.array([-0.5, 0.5]) * row["sin_width"])
                row["sin_theta"] = round(float(np.sin(np.radians(edges.mean()))), 10)
                row["sin_width"], row["width_deg"] = 0.0, round(float(edges[1] - edges[0]), 4)
        return {"rows": rows}

    @property
    def theta_deg(self) -> float:
        return float(degrees(np.array(self.sin_theta)))

    @property
    def edges(self) -> Floats:
        """The beam's two edges, in sin θ."""
        if self.width_deg:
            return np.sin(np.radians(self.theta_deg + np.array([-0.5, 0.5]) * self.width_deg))
        return self.sin_theta + np.array([-0.5, 0.5]) * self.sin_width

    def filled(self, elements: int) -> Self:
        """Return the beam with a beamlet for each 1/``elements`` of sin θ."""
        count = int(np.ceil(np.ptp(self.edges) * elements - ROUNDING)) + 1
        return self.model_copy(update={"beamlets": count})

    def _places(self) -> Floats:
        return np.linspace(-1, 1, self.beamlets) if self.beamlets > 1 else np.zeros(1)

    def _sines(self) -> Floats:
        if self.width_deg and self.beamlets > 1:
            return np.linspace(self.edges[0], self.edges[1], self.beamlets)
        return self.sin_theta + self._places() * self.sin_width / 2

    def points(self) -> tuple[Floats, Floats]:
        """Return each beamlet's sin θ and wanted level in dB."""
        return self._sines().clip(-1, 1), self.level_db - self.edge_taper_db * self._places() ** 2


class Null(Row):
    """A rectangle of frequency and direction to keep clear.

    Examples
    --------
    >>> from arraydash.mimo_emission import Null
    >>> Null(freq_ratio_min=1.05, freq_ratio_max=1.1, sin_min=0.2, sin_max=0.3).sin_max
    0.3
    """

    freq_ratio_min: float = _frequency("f min")
    freq_ratio_max: float = _frequency("f max")
    sin_min: float = _sine(
        "θ min", "The null starts at this angle. In a design file, a bare number is sin θ."
    )
    sin_max: float = _sine(
        "θ max", "The null ends at this angle. In a design file, a bare number is sin θ."
    )

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        for key, (low, high) in (("freq_ratio", self.region.freqs), ("sin", self.region.sines)):
            if high - low < ROUNDING:
                raise InputError(f"{key}_max = {high:g} must lie above {key}_min = {low:g}.")
        return self

    @property
    def region(self) -> Region:
        return Region((self.freq_ratio_min, self.freq_ratio_max), (self.sin_min, self.sin_max))
