"""The table that this problem reads: a measured port-to-element matrix."""

import re
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.factor import field_db, power_db
from arraydash.errors import InputError
from arraydash.inputs.tables import Table, read_table
from arraydash.inputs.upload import Upload

from ..physics.network import beam_order, beam_purity, signed_ports

MAX_PORTS = 128
_LEAST_PURITY = 0.7
_REAL, _IMAGINARY = ("real", "re"), ("imag", "imaginary", "im")
_AMPLITUDE = ("amplitude", "magnitude", "amp", "mag", "level", "gain", "db")
_PHASE = ("phase", "angle", "ang", "arg", "deg", "rad")
_FORM = "Head the columns port, element, real, imag; or port, element, amplitude_db, phase_deg."


class Lens(Upload):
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

    ports: tuple[int, ...] = Field(max_length=MAX_PORTS)
    """The file's own number for each column."""
    real: tuple[float, ...] = Field(max_length=MAX_PORTS**2)
    imag: tuple[float, ...] = Field(max_length=MAX_PORTS**2)

    @model_validator(mode="after")
    def _is_a_network(self) -> Self:
        if len(self.ports) < 2 or not len(self.real) == len(self.imag) == len(self.ports) ** 2:
            raise InputError("a lens needs two ports or more, and as many elements as ports.")
        if np.abs([self.real, self.imag]).max() > 1e9:
            raise InputError("a lens's transmissions must be within ±1e9.")
        strongest = np.abs(self._columns).max(axis=0)
        if strongest.min() < 1e-9:
            raise InputError(f"port {self.ports[strongest.argmin()]} reaches no element.")
        return self

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        table = read_table(data, name)
        if not table.headers:
            raise InputError(f"{name} has no header to say what its numbers are. {_FORM}")
        is_wide = sum(table.says(c, *_IMAGINARY, *_PHASE) for c in range(len(table.headers))) > 1
        port = table.find("port", "beam port", "beam", "input")
        is_list = port is not None and not table.says(
            port, *_REAL, *_IMAGINARY, *_AMPLITUDE, *_PHASE
        )
        ports, matrix = _from_pairs(table) if is_wide and not is_list else _from_list(table)
        flat = matrix.ravel()
        return cls(name=name, ports=ports.tolist(), real=tuple(flat.real), imag=tuple(flat.imag))

    @property
    def matrix(self) -> Complexes:
        """Elements by ports, with the port that points as ideal port p in column p mod N."""
        return self._columns[:, beam_order(self._columns)]

    @property
    def efficiency(self) -> float:
        """The mean share of a port's power that reaches the elements."""
        return float(np.sum(np.abs(self._columns) ** 2) / len(self.ports))

    @property
    def _columns(self) -> Complexes:
        return (np.array(self.real) + 1j * np.array(self.imag)).reshape(len(self.ports), -1)

    def facts(self) -> list[str]:
        size = len(self.ports)
        beams = signed_ports(size)[np.argsort(beam_order(self._columns))]
        return [
            f"{size} ports by {size} elements, mean loss {0 - power_db(self.efficiency):.2f} dB",
            f"By their beams, its ports {_listed(np.array(self.ports))} are {_listed(beams)} here",
        ]

    def doubts(self) -> list[str]:
        purity = beam_purity(self.matrix).diagonal()
        if purity.min() >= _LEAST_PURITY:
            return []
        port = self.ports[beam_order(self._columns)[purity.argmin()]]
        return [
            f"Its port {port} puts only {100 * purity.min():.0f} % of its power in an ideal "
            "port's beam. Check the units and the order of the elements, or calibrate the drives."
        ]

    def preview(self) -> plots.Figure:
        size = len(self.ports)
        by_port = np.argsort(signed_ports(size))
        level = np.maximum(field_db(self.matrix[:, by_port]), -100)
        cells = plots.heatmap(signed_ports(size)[by_port], np.arange(size) + 1, level, "dB")
        return plots.figure([cells], plots.axis("Port"), plots.axis("Element"))


def _listed(numbers: Integers) -> str:
    texts = [str(number).replace("-", "−") for number in numbers]
    steps = set(np.diff(numbers).tolist())
    return f"{texts[0]} to {texts[-1]}" if steps in ({1}, {-1}) else ", ".join(texts)


def _from_list(table: Table) -> tuple[Integers, Complexes]:
    """A row for each port and element, in any order."""
    ports, column = _numbers(table, "port", "beam port", "beam", "input")
    elements, row = _numbers(table, "element", "array port", "antenna", "output")
    _check_size(table, ports.size, elements.size)
    cell = row * ports.size + column
    repeats = np.setdiff1d(np.arange(cell.size), np.unique(cell, return_index=True)[1])
    if repeats.size:
        at = repeats[0]
        raise InputError(
            f"{table.name}, line {table.lines[at]}: port {ports[column[at]]} to element "
            f"{elements[row[at]]} repeats. List each path once, at one frequency."
        )
    missing = np.setdiff1d(np.arange(ports.size**2), cell)
    if missing.size:
        element, port = divmod(missing[0], ports.size)
        raise InputError(f"{table.name} lacks port {ports[port]} to element {elements[element]}.")
    pairs = _pairs(table)
    if len(pairs) != 1:
        raise InputError(f"{table.name} needs one pair of columns for the transmission. {_FORM}")
    return ports, _complex(table, *pairs[0])[np.argsort(cell)].reshape(ports.size, -1)


def _from_pairs(table: Table) -> tuple[Integers, Complexes]:
    """A row for each element, and a pair of columns for each port."""
    pairs = _pairs(table)
    _check_size(table, len(pairs), len(table.values))
    matrix = np.column_stack([_complex(table, *pair) for pair in pairs])
    if table.find("element") is not None:
        elements, row = _numbers(table, "element")
        _check_size(table, len(pairs), elements.size)
        matrix = matrix[np.argsort(row)]
    return np.arange(len(pairs)) + 1, matrix


def _check_size(table: Table, ports: int, elements: int) -> None:
    if ports != elements or not 2 <= ports <= MAX_PORTS:
        raise InputError(
            f"{table.name} has {ports} ports and {elements} elements. A Fourier network has as "
            f"many of each, from 2 to {MAX_PORTS}. Leave out dummy ports."
        )


def _numbers(table: Table, *names: str) -> tuple[Integers, Integers]:
    """A column's distinct whole numbers, rising, and which of them each row has."""
    values = table.column(*names)
    wrong = (values != np.floor(values)) | (np.abs(values) > 1e6)
    if wrong.any():
        line = table.lines[wrong.argmax()]
        raise InputError(f"{table.name}, line {line}: {names[0]} needs a whole number.")
    return np.unique(values.astype(int), return_inverse=True)


def _pairs(table: Table) -> list[tuple[int, int]]:
    """The columns of real and imaginary parts, or failing those of amplitude and phase."""

    def numbers(column: int) -> list[int]:
        return [int(text) for text in re.findall(r"-?\d{1,6}", table.headers[column])]

    def headed(names: tuple[str, ...]) -> list[int]:
        found = [column for column in range(len(table.headers)) if table.says(column, *names)]
        return sorted(found, key=numbers)  # so that a port's two columns pair up in any order

    first, second = headed(_REAL), headed(_IMAGINARY)
    if not first:
        first, second = headed(_AMPLITUDE), headed(_PHASE)
    if len(first) != len(second):
        raise InputError(f"{table.name} needs two columns for each transmission. {_FORM}")
    return list(zip(first, second, strict=True))


def _complex(table: Table, first: int, second: int) -> Complexes:
    one, other = _cells(table, first), _cells(table, second)
    if table.says(first, *_REAL):
        return np.asarray(one + 1j * other, complex)
    if table.says(first, "db"):
        one = 10 ** (np.clip(one, -1000, 1000) / 20)
    elif one.min() < 0:
        raise InputError(
            f"{table.name}, line {table.lines[one.argmin()]}: an amplitude is negative. "
            "If they are in dB, head them amplitude_db."
        )
    radians = other if table.says(second, "rad", "radians") else np.radians(other)
    return np.asarray(one * np.exp(1j * radians), complex)


def _cells(table: Table, column: int) -> Floats:
    """By position, since the pairs of a wide table may all have the same headers."""
    values = table.values[:, column]
    wrong = ~np.isfinite(values)
    if wrong.any():
        header, line = table.headers[column][:40], table.lines[wrong.argmax()]
        raise InputError(f"{table.name}, line {line}: {header} needs a number.")
    return values
