"""The upload ``excitations_file`` holds the user's own weights, for a line or for a panel."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ... import plots
from ...arrays import LIGHT_MM_GHZ, Complexes, Floats
from ...arrays.ports import Ports
from ...errors import InputError
from ...inputs.columns import Columns
from ...inputs.header_parser import COMPLEX_HEADERS, LEVEL_HEADERS
from ...inputs.table_upload import TableUpload
from ...inputs.upload import Option
from ...message import Message
from .port_names import PortName
from .swept import MAX_ELEMENTS
from .weights_table import read_weights

MAX_PANEL_ELEMENTS = 10_000


class Excitations(TableUpload):
    """Each element's linear amplitude and its phase, in order along the array.

    Parameters
    ----------
    amplitude : sequence of float, shape (elements,)
        The amplitude of the voltage or the current, at any scale.
    phase_deg : sequence of float, shape (elements,)
        A lead is positive, so falling phases steer to positive θ.
    positions : sequence of float, shape (elements,), optional
        The positions along the array, in ``position_unit``.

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
    port_names: tuple[PortName, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """The name of each weight's port, if the file names them."""
    is_numbered: bool = True
    """Whether the rows are numbered. If not, their order is only that of the file."""
    _each_element: ClassVar[tuple[str, ...]] = (
        *("amplitude", "phase_deg", "positions", "places", "port_names"),
    )

    @model_validator(mode="after")
    def _is_an_array(self) -> Self:
        if len(self.amplitude) != len(self.phase_deg) or len(self.amplitude) < 2:
            raise InputError("an array needs two elements or more, each with amplitude and phase.")
        if {len(values) for values in self._by_element().values()} != {len(self.amplitude)}:
            raise InputError("it needs a position and a name for every element, or for none.")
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

    def _by_element(self) -> dict[str, tuple[Any, ...]]:
        return {key: values for key, values in self if key in self._each_element and values}

    def _rows_of(self, ports: Ports) -> list[int] | None:
        """Return the row of each of an array's ports, if the two name the same ones."""
        count = len(ports.numbers or ports.names)
        rows = Ports(names=ports.sources(count)).places_in(self.port_names)
        return rows if count == len(self.amplitude) else None

    def in_order_of(self, ports: Ports) -> Self:
        """Return the weights in the order of an array's ports, if they name the same ones."""
        if not (rows := self._rows_of(ports)):
            return self
        ordered = {key: tuple(each[n] for n in rows) for key, each in self._by_element().items()}
        return self.model_copy(update=ordered)

    def positions_wl(self, wavelength_mm: float | None = None) -> Floats | None:
        """Return each element's position in λ, or None if there are none or λ is not known."""
        size = 1 if self.position_unit == "λ" else wavelength_mm
        return np.array(self.positions) / size if self.positions and size else None

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        return self.frequency_ghz

    def conflicts(self, design: Any) -> list[str]:
        return self._port_conflicts(design.file_ports) + self._position_conflicts(design)

    def _port_conflicts(self, ports: Ports) -> list[str]:
        if self._rows_of(ports):
            return []
        order = "by their numbers" if self.is_numbered else "in the file's order"
        if self.port_names and ports.names:
            return [
                f"Its ports, such as {self.port_names[0]}, are not named like the array's, such as "
                f"{ports.names[0]}. The weights go to the elements {order}."
            ]
        return (
            [] if self.is_numbered else [f"It has no element numbers, so they are taken {order}."]
        )

    def _position_conflicts(self, design: Any) -> list[str]:
        if not self.positions:
            return []
        frequency_ghz = getattr(design, "frequency_ghz", None)
        own = self.positions_wl(frequency_ghz and LIGHT_MM_GHZ / frequency_ghz)
        if own is None:
            return [
                Message("Its positions are in mm, and are not used until {frequency_ghz} is set.")
            ]
        given = getattr(design, "positions_wl", None) or ()
        if getattr(design, "uses_file_positions", False) and not given:
            return []
        stated = (
            np.array(given) if len(given) == own.size else design.spacing_wl * np.arange(own.size)
        )
        if np.ptp(own - stated) < 0.005:
            return []
        steps = np.diff(own)
        apart = f"{steps.mean():.4g} λ apart" if np.ptp(steps) < 0.002 else "uneven"
        used = Message("{positions_wl}" if given else "{spacing_wl=}", design)
        return [
            f"Its positions are {apart}, but " + used + " is used. Set the design to match them."
        ]

    @property
    def weights(self) -> Complexes:
        """Return the complex weights, shape (elements,), of which the strongest has amplitude 1."""
        amplitude = np.array(self.amplitude) / max(self.amplitude)
        return amplitude * np.exp(1j * np.radians(np.array(self.phase_deg)))

    def facts(self) -> list[str]:
        facts = [
            f"{len(self.amplitude)} elements, linear amplitudes up to {max(self.amplitude):.4g}"
        ]
        if not any(self.phase_deg):
            facts.append("Every phase is 0°")
        if self.positions:
            facts.append(f"Positions over {np.ptp(self.positions):.4g} {self.position_unit}")
        return facts

    def preview(self) -> plots.Figure:
        trace = plots.bars(np.arange(len(self.amplitude)) + 1, self.amplitude, self.name)
        return plots.figure([trace], plots.axis("Element"), plots.axis("Amplitude"))


class PanelExcitations(Excitations):
    """Each element's linear amplitude and its phase, in the order of the elements' numbers.

    Parameters
    ----------
    amplitude : sequence of float, shape (elements,)
        The amplitude of the incident wave, at any scale.
    phase_deg : sequence of float, shape (elements,)
        A lead is positive.
    places : sequence of (x, y, z), shape (elements, 3), optional
        The elements' places, in ``position_unit``.

    Examples
    --------
    >>> from arraydash.planar_array import Design, PanelExcitations
    >>> weights = PanelExcitations(amplitude=(1, 1, 1, 1), phase_deg=(0, -90, 0, -90))
    >>> Design(columns=2, rows=2, method="given", excitations_file=weights).elements
    4
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *("element", "port", "beam", *LEVEL_HEADERS, *COMPLEX_HEADERS),
        *("x (λ)", "y (λ)", "x (mm)", "y (mm)", "frequency (GHz)", "frequency (MHz)"),
    )

    amplitude: tuple[float, ...] = Field(max_length=MAX_PANEL_ELEMENTS)
    phase_deg: tuple[float, ...] = Field(max_length=MAX_PANEL_ELEMENTS)
    port_names: tuple[PortName, ...] = Field(default=(), max_length=MAX_PANEL_ELEMENTS)
    places: tuple[tuple[float, float, float], ...] = Field(
        default=(), max_length=MAX_PANEL_ELEMENTS
    )

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        return read_weights(columns, choices, is_panel=True)
