"""The table that this problem reads: a measured port-to-element matrix."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Complexes, Integers
from arraydash.arrays.factor import field_db, power_db
from arraydash.errors import InputError
from arraydash.inputs import subsets
from arraydash.inputs.columns import Columns
from arraydash.inputs.guesses import Guesses
from arraydash.inputs.header_parser import COMPLEX_HEADERS, LEVEL_HEADERS
from arraydash.inputs.packed import LETTERS, pack, unpack
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.touchstone import is_touchstone, read_touchstone
from arraydash.inputs.upload import Option, nearest

from ..physics.network import beam_order, beam_purity, signed_ports
from .lens_files import MAX_PORTS, from_table, sides

_LEAST_PURITY = 0.7
_MOST_IN_BAND = 100_000


class Lens(TableUpload, subsets.BandUpload):
    """The transmission from each of N beam ports to each of N elements, element by element.

    Parameters
    ----------
    ports : sequence of int, shape (N,)
    real, imag : sequence of float, shape (N × N,)
        The wave out of each element over that into each port, with time as e^{+jωt}.

    Examples
    --------
    >>> from arraydash.sidelobe_scrambling import Lens
    >>> hybrid = Lens(ports=(0, 1), real=(0.7, 0.7, 0.7, -0.7), imag=(0, 0, 0, 0))
    >>> hybrid.matrix.shape
    (2, 2)
    """

    meanings: ClassVar[tuple[str, ...]] = ("port", "element", *LEVEL_HEADERS, *COMPLEX_HEADERS)
    takes: ClassVar[str] = "a table of port, element, level and phase, or a Touchstone file"
    choosable: ClassVar[tuple[str, ...]] = ("frequency",)
    has_frequencies: ClassVar[bool] = True

    ports: tuple[int, ...] = Field(max_length=MAX_PORTS)
    """The file's own number for each column."""
    real: tuple[float, ...] = Field(max_length=MAX_PORTS**2)
    imag: tuple[float, ...] = Field(max_length=MAX_PORTS**2)
    frequency_ghz: float | None = Field(default=None, gt=0)
    band_ghz: tuple[float, ...] = Field(default=(), max_length=_MOST_IN_BAND)
    band: str = Field(default="", max_length=LETTERS * _MOST_IN_BAND)
    """The packed matrix at each of ``band_ghz``, among which the design's frequency chooses."""

    @model_validator(mode="after")
    def _is_a_network(self) -> Self:
        if len(self.ports) < 2 or not len(self.real) == len(self.imag) == len(self.ports) ** 2:
            raise InputError("a lens needs two ports or more, and as many elements as ports.")
        if np.abs([self.real, self.imag]).max() > 1e9:
            raise InputError("a lens's transmissions must be within ±1e9.")
        unpack(self.band, len(self.band_ghz), 2 * len(self.real))
        strongest = np.abs(self._columns).max(axis=0)
        if strongest.min() < 1e-9:
            raise InputError(f"port {self.ports[strongest.argmin()]} reaches no element.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        """Read a table, or a Touchstone file of the beam ports and the element ports."""
        if not is_touchstone(data, name):
            return super().offer(data, name, choices)
        cls.check_choices(choices, name, "frequency", "beam_ports", "element_ports")
        network = read_touchstone(data, name)
        guesses = Guesses()
        beams, elements = sides(network, choices, name, guesses)
        held = network.frequency_ghz.round(12)
        index, option, unchosen = subsets.choose_frequency(held.tolist(), choices, name)
        paths = network.s[:, np.array(elements)[:, None] - 1, np.array(beams) - 1]
        step = -(-2 * paths.size // _MOST_IN_BAND) * 2 - 1
        kept = slice(
            index % step, None if held.size > 1 and "frequency" not in choices else 0, step
        )
        lens = cls(
            name=name[-255:],
            **_parts(beams, paths[index]),
            frequency_ghz=held[index] or None,
            band_ghz=held[kept].tolist(),
            band=pack(np.ascontiguousarray(paths[kept]).view(float)),
            warnings=(*guesses.warnings, *unchosen),
            frequency_warning="".join(unchosen),
        )
        if held.size > 1:
            guesses.offer(option)
        return lens, guesses.options

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        frequency_ghz, options = subsets.one_frequency(columns, choices)
        ports, matrix = from_table(columns)
        columns.pass_over_counts()
        return _parts(ports.tolist(), matrix) | {"frequency_ghz": frequency_ghz}, options

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        return self.frequency_ghz

    def tuned(self, frequency_ghz: float) -> Self:
        if not self.band_ghz:
            return self
        index = nearest(self.band_ghz, frequency_ghz)
        changes = self._with_frequency_settled()
        if self.band_ghz[index] != self.frequency_ghz:
            matrix = unpack(self.band, len(self.band_ghz), -1)[index].view(complex)
            changes |= _parts(self.ports, matrix) | {"frequency_ghz": self.band_ghz[index] or None}
        return self.model_validate(dict(self) | changes)

    @property
    def matrix(self) -> Complexes:
        """Return the matrix, shape (elements, ports).

        Column p mod N points as ideal port p does.
        """
        return self._columns[:, beam_order(self._columns)]

    @property
    def efficiency(self) -> float:
        """Return the mean share of a port's power that reaches the elements."""
        return float(np.sum(np.abs(self._columns) ** 2) / len(self.ports))

    @property
    def _columns(self) -> Complexes:
        return (np.array(self.real) + 1j * np.array(self.imag)).reshape(len(self.ports), -1)

    def facts(self) -> list[str]:
        size = len(self.ports)
        beams = signed_ports(size)[np.argsort(beam_order(self._columns))]
        return [
            f"{size} ports by {size} elements, mean loss {0 - power_db(self.efficiency):.2f} dB"
            + (f" at {self.frequency_ghz:g} GHz" if self.frequency_ghz else ""),
            f"Judged by their beams, the file's ports {_listed(np.array(self.ports))} are ports "
            f"{_listed(beams)} here",
        ]

    def doubts(self) -> list[str]:
        purity = beam_purity(self.matrix).diagonal()
        if purity.min() >= _LEAST_PURITY:
            return super().doubts()
        port = self.ports[beam_order(self._columns)[purity.argmin()]]
        return [
            *super().doubts(),
            f"Its port {port} puts only {100 * purity.min():.0f} % of its power in an ideal "
            "port's beam. Check the units and the order of the elements, or calibrate the drives.",
        ]

    def preview(self) -> plots.Figure:
        size = len(self.ports)
        by_port = np.argsort(signed_ports(size))
        level = np.maximum(field_db(self.matrix[:, by_port]), -100)
        cells = plots.heatmap(signed_ports(size)[by_port], np.arange(size) + 1, level, "dB")
        return plots.figure([cells], plots.axis("Port"), plots.axis("Element"))


def _parts(ports: Sequence[int], matrix: Complexes) -> dict[str, Any]:
    flat = matrix.ravel()
    return {"ports": ports, "real": flat.real.tolist(), "imag": flat.imag.tolist()}


def _listed(numbers: Integers) -> str:
    texts = [str(number).replace("-", "−") for number in numbers]
    steps = set(np.diff(numbers).tolist())
    return f"{texts[0]} to {texts[-1]}" if steps in ({1}, {-1}) else ", ".join(texts)
