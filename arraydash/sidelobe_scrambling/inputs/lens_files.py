"""A port-to-element matrix from a table, or from a Touchstone file."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.errors import InputError, shown
from arraydash.inputs.columns import Columns
from arraydash.inputs.grids import to_grid
from arraydash.inputs.guesses import Guesses
from arraydash.inputs.touchstone import Network
from arraydash.inputs.upload import Option

MAX_PORTS = 128
_FORM = "Head the columns port, element, real, imag; or port, element, amplitude_db, phase_deg."


def from_table(columns: Columns) -> tuple[Integers, Complexes]:
    """Return the file's number for each port, and the matrix, shape (elements, ports)."""
    pairs = _pairs(columns)
    if not columns.table.headers and not pairs:
        raise InputError(f"{columns.name} has no header to say what its numbers are. {_FORM}")
    port = columns.find("port", "beam")
    if len(pairs) > 1 and port is None:
        return _from_pairs(columns, pairs)
    if port is None:
        raise columns.table.lacks("port")
    return _from_list(columns, port, pairs)


def _from_list(
    columns: Columns, port_at: int, pairs: list[tuple[int, int]]
) -> tuple[Integers, Complexes]:
    """Read a table with a row for each port and element, in any order."""
    port = columns.whole_numbers(port_at, "port")
    element = columns.whole_numbers(columns.need("element", "port"), "element")
    _check_size(columns.name, np.unique(port).size, np.unique(element).size)
    if len(pairs) != 1:
        raise InputError(f"{columns.name} needs one pair of columns for the transmission. {_FORM}")
    keys = {"port {}": port, "element {}": element}
    paths = _complex(columns, *pairs[0])
    (ports, _), matrix = to_grid(columns.name, keys, paths, columns.table.lines)
    return ports, matrix.T


def _from_pairs(columns: Columns, pairs: list[tuple[int, int]]) -> tuple[Integers, Complexes]:
    """Read a table with a row for each element, and a pair of columns for each port."""
    _check_size(columns.name, len(pairs), len(columns.table.values))
    matrix = np.column_stack([_complex(columns, *pair) for pair in pairs])
    if (element_at := columns.find("element", "count")) is not None:
        numbers = columns.whole_numbers(element_at, "element")
        _check_size(columns.name, len(pairs), np.unique(numbers).size)
        matrix = matrix[np.argsort(numbers)]
    elif not columns.table.headers:
        columns.column_map.warn(
            None, "It has no header, so its rows are taken as elements and its columns as ports."
        )
    return np.arange(len(pairs)) + 1, matrix


def _check_size(name: str, ports: int, elements: int) -> None:
    if ports != elements or not 2 <= ports <= MAX_PORTS:
        raise InputError(
            f"{name} has {ports} ports and {elements} elements. A Fourier network has as "
            f"many of each, from 2 to {MAX_PORTS}. Leave out dummy ports."
        )


def _pairs(columns: Columns) -> list[tuple[int, int]]:
    """Return the pairs of columns: real and imaginary parts, or else level and phase."""

    def by_port(found: list[int]) -> list[int]:  # so that a port's two pair up in any order
        numbers = {i: re.findall(r"-?\d{1,6}", columns.table.header(i)) for i in found}
        return sorted(found, key=lambda i: ([*map(int, numbers[i])], i))

    first, second = columns.all("real"), columns.all("imag")
    if not first:
        first, second = columns.levels(), columns.all("phase", "angle")
    if len(second) == 1 and first:
        return [(first[0], second[0])]
    if len(first) != len(second):
        raise InputError(f"{columns.name} needs two columns for each transmission. {_FORM}")
    return list(zip(by_port(first), by_port(second), strict=True))


def _complex(columns: Columns, first: int, second: int) -> Complexes:
    if columns.headings[first].name == "real":
        return columns.complex(first, second)
    amplitude = columns.amplitude(first)
    if amplitude.min() < 0:
        raise InputError(
            f"{columns.name}, line {columns.table.lines[amplitude.argmin()]}: an amplitude is "
            "negative. If they are in dB, head them amplitude_db."
        )
    return columns.complex(first, second)


def sides(
    network: Network, choices: Mapping[str, Any], name: str, guesses: Guesses
) -> tuple[list[int], list[int]]:
    """Return the beam ports and the element ports, from 1. Unless the user names them, guess."""
    every = list(range(1, network.ports + 1))
    half = len(every) // 2
    splits = [every[:half], every[half:], every[::2], every[1::2]]
    beams, elements = (_ports(choices, key, every, name) for key in ("beam_ports", "element_ports"))
    is_guess = not beams and not elements
    if is_guess:
        power: Floats = (np.abs(network.s) ** 2).mean(axis=0)
        through = [power[np.ix_(~(is_in := np.isin(every, s)), is_in)].sum() for s in splits[::2]]
        beams = splits[2 * int(through[1] > 1.01 * through[0])]
    beams = beams or [port for port in every if port not in elements]
    elements = elements or [port for port in every if port not in beams]
    if len(beams) != len(elements) or len({*beams, *elements}) < 2 * len(beams) or len(beams) < 2:
        raise InputError(
            f"{name} has {len(every)} ports. A Fourier network has as many beam ports as elements, "
            'two or more: name them, as in beam_ports = "1-4" and element_ports = "5-8".'
        )
    _check_size(name, len(beams), len(elements))
    offered = {_text(each): _text(each).replace("-", "–") for each in (beams, *splits)}
    guesses.choose(
        Option("beam_ports", "Beam ports", "choice", _text(beams), offered),
        {} if is_guess else {"beam_ports": _text(beams)},
        name,
        f"Its ports {_text(beams)} are taken as the beams, and {_text(elements)} as the elements "
        "in order. Choose the beam_ports to be sure.",
    )
    return beams, elements


def _ports(choices: Mapping[str, Any], key: str, every: list[int], name: str) -> list[int]:
    """Return the ports that a choice names, as a list or as text such as "1-4" or "8, 6, 7, 5"."""
    given = choices.get(key, "")
    text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    ports: list[int] = []
    for piece in filter(None, re.split(r"[,;\s]+", text[:2000])):
        ends = re.fullmatch(r"(\d{1,4})(?:[-–:](\d{1,4}))?", piece)
        first, last = (int(ends[1]), int(ends[2] or ends[1])) if ends else (0, 0)
        if first not in every or last not in every:
            raise InputError(f"{name}: {key} = {shown(given)} must name ports, 1 to {every[-1]}.")
        step = 1 if last >= first else -1
        ports += range(first, last + step, step)
    return ports


def _text(ports: list[int]) -> str:
    is_run = len(ports) > 1 and set(np.diff(ports)) == {1}
    return f"{ports[0]}-{ports[-1]}" if is_run else ", ".join(map(str, ports))
