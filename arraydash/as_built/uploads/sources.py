"""The far field of each port, from the files of HFSS, CST, FEKO or NEC.

A set may be hundreds of megabytes, so its files are parsed one at a time, and of each only the
samples that its reader needs are kept.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError
from ...inputs import parsed
from ...inputs.guesses import Guesses, Option
from ...inputs.text import decode
from ...patterns.fields import FieldBlock, field_blocks
from ...patterns.readers import FORMATS
from ...patterns.readers.blocks import GAIN_OHM
from .hfss_index import Entry, is_index, read_index, stem
from .port_names import as_names, natural
from .swept import MAX_ELEMENTS

_SUFFIXES = (".ffd", ".ffs", ".ffe")
_SIGNS = re.compile(
    r"cst farfield source|##\s*file type:\s*far|numerical electromagnetics code|"
    r"- radiation patterns -|\A\s*(?:\S+[ \t]+\S+[ \t]+\d+\s*\n){2}\s*freq",
    re.IGNORECASE,
)
_NEC_LOAD = re.compile(r"^\s*\d+\s+\d+\s+\d+\s+(\S+).*(?:FIXED IMPEDANCE|SERIES|PARALLEL)", re.M)

Keep = Callable[[FieldBlock, int], Bools]
"""A function that marks a block's samples to keep, given about how many blocks the whole
set has.
"""


@dataclass(frozen=True)
class Port:
    """One source's far fields."""

    name: str
    number: int
    """The port's number from 1, among all the exported ports in the order of their names."""
    blocks: list[FieldBlock]
    """The fields, which are the root of realised gain if the incident power is known."""
    origin_mm: tuple[float, ...] | None
    is_gain: bool


@dataclass
class PortSet:
    """The ports that were read, with what the import panel is to say and offer."""

    ports: list[Port]
    exported: int
    """How many ports the export has, given or not."""
    is_named: bool
    """Whether the names are the design's own sources, from an index."""
    name: str
    """The name of the upload."""
    choices: Mapping[str, Any]
    guesses: Guesses = field(default_factory=Guesses)

    @property
    def format(self) -> str:
        return FORMATS[self.ports[0].blocks[0].format]

    @property
    def origins_mm(self) -> Floats | None:
        """Return each port's x, y and z, shape (ports, 3), or None if all have one origin."""
        origins = np.array([port.origin_mm or (0, 0, 0) for port in self.ports], float)
        return origins if np.isfinite(origins).all() and np.ptp(origins, axis=0).any() else None

    def frequencies(self) -> list[float | None]:
        """Return the rising frequencies in GHz, or raise `InputError` if the ports' differ."""
        sets = [{block.frequency_ghz for block in port.blocks} for port in self.ports]
        for port, own in zip(self.ports, sets, strict=True):
            if own != sets[0] or (None in own and len(own) > 1):
                raise InputError(
                    f"{self.name}: {port.name[:200]} has other frequencies than "
                    f"{self.ports[0].name[:200]}. Export every element at the same ones."
                )
        return sorted(sets[0], key=lambda frequency: frequency or 0)

    def described(self) -> dict[str, Any]:
        """Return the keys of `Samples` that do not depend on the angles."""
        first, last = self.ports[0].name[:200], self.ports[-1].name[:200]
        notes = [*self.guesses.notes, f"Element 1 is {first}, and the last is {last}"]
        if len(self.ports) < self.exported:
            notes.append(f"{len(self.ports)} of the {self.exported} exported ports are used")
        return {
            "is_gain": all(port.is_gain for port in self.ports),
            "port_names": as_names([port.name for port in self.ports]) if self.is_named else (),
            "port_numbers": tuple(port.number for port in self.ports),
            "exported_ports": self.exported,
            "notes": notes,
            "warnings": self.guesses.warnings,
            "options": self.guesses.options,
        }

    def choose(
        self, key: str, label: str, offered: Mapping[str, str], guess: str | None, warning: str = ""
    ) -> str:
        """Offer a choice, and return the user's or else the guess, as `Guesses.choose` does.

        A guess with no ``warning`` is sure enough to bring no warning.
        """
        option = Option(key, label, "choice", guess, offered)
        settled = self.choices if warning else {key: guess, **self.choices}
        return str(self.guesses.choose(option, settled, self.name, warning).value)


def read_ports(
    files: Mapping[str, bytes], name: str, choices: Mapping[str, Any], keep: Keep
) -> PortSet | None:
    """Return the ports in the order of their names, or None if no file is a solver's far field."""
    paths = sorted((path for path in files if _is_far_field(path, files)), key=natural)
    if not paths:
        return None
    index = read_index(files)
    found = PortSet([], len(index), all(stem(path) in index for path in paths), name, choices)
    others = [path for path in files if is_index(path) and path not in paths]
    if others and not index and paths[0].lower().endswith(".ffd"):
        found.guesses.warn(
            f"{others[0][-200:]} is no index of these files, so it gives no positions or powers."
        )
    elif index and not found.is_named:
        unlisted = next(path for path in paths if stem(path) not in index)
        raise InputError(f"{name}: its index does not list {unlisted[-200:]}. Leave that file out.")
    paths = _of_one_mode(found, paths, index) if index else paths
    read = _read_files(found, files, paths, index, keep)
    _assume_one_watt(found, read)
    every = sorted({entry.source for entry in index.values()} or read, key=natural)
    found.exported = len(every)
    found.ports = [_port(each, n, read[each]) for n, each in enumerate(every, 1) if each in read]
    if len(found.ports) < 2:
        raise InputError(
            f"{name} has the pattern of one source only. Give every element's at once: choose "
            "all their files together, or zip them."
        )
    if any(block.source.is_turned for port in found.ports for block in port.blocks):
        found.guesses.warn("Its far fields have axes of their own, which are taken as x, y and z.")
    return found


def _is_far_field(path: str, files: Mapping[str, bytes]) -> bool:
    return path.lower().endswith(_SUFFIXES) or bool(_SIGNS.search(decode(files[path][:4000])))


def _of_one_mode(found: PortSet, paths: list[str], index: Mapping[str, Entry]) -> list[str]:
    """Where each element has several sources, such as A:1 and A:2, keep the same one of each."""
    ordered = sorted(paths, key=lambda path: natural(index[stem(path)].source))
    by_name, by_origin = (
        [re.sub(r":\d+$", "", index[stem(path)].source) for path in ordered],
        [index[stem(path)].origin_mm for path in ordered],
    )
    for elements in (by_name, by_origin):
        counts = Counter[object](elements)
        if len(counts) > 1 and len(set(counts.values())) == 1 and len(counts) < len(ordered):
            break
    else:
        return paths
    modes: dict[str, list[str]] = {}
    seen: Counter[object] = Counter()
    for path, element in zip(ordered, elements, strict=True):
        seen[element] += 1
        modes.setdefault(str(seen[element]), []).append(path)
    offered = {key: f"{key}, as {index[stem(own[0])].source[:60]}" for key, own in modes.items()}
    warning = f"Each element has {len(modes)} ports, and its first is used. Choose the mode."
    return modes[found.choose("mode", "Port of each element", offered, "1", warning)]


_Read = list[tuple[FieldBlock, Entry | None, float | None]]
"""A port's blocks, each with its entry in the index and its incident power."""


def _read_files(
    found: PortSet,
    files: Mapping[str, bytes],
    paths: list[str],
    index: Mapping[str, Entry],
    keep: Keep,
) -> dict[str, _Read]:
    """Read the files one at a time. A source may recur in several, at other frequencies."""
    read: dict[str, _Read] = {}
    lacks_loads = False
    for done, path in enumerate(paths):
        parsed.report(done / len(paths), f"Reading file {done + 1} of {len(paths)}")
        data, entry = files[path], index.get(stem(path))
        if not (blocks := field_blocks(data, path)):
            raise InputError(f"{path} has no phases. Export the complex fields, not only the gain.")
        is_nec, names = blocks[0].format == "nec-out", {block.source.name for block in blocks}
        ohm = _source_ohm(data) if is_nec else None
        lacks_loads |= is_nec and not _NEC_LOAD.search(decode(data))
        for block, turn in zip(blocks, _turns(blocks), strict=True):
            watts = entry.incident_w(block.frequency_ghz) if entry else block.source.power_w
            block = _some_of(block, keep(block, len(paths) * len(blocks)))
            if is_nec:
                block, watts = _per_volt(block, path), ohm and 1 / (8 * ohm)
            # CST names a file for its frequency too: farfield (f=2.4) [1].ffs
            own = re.sub(r"\s*\(f=[^)]*\)", "", path)
            label = block.source.name if is_nec or len(names) > 1 else own
            if turn:
                label += f" ({turn + 1})"
            read.setdefault(entry.source if entry else label, []).append((block, entry, watts))
        if len(read) > MAX_ELEMENTS:
            raise InputError(
                f"The files hold over {MAX_ELEMENTS} ports, which is the limit for embedded "
                "patterns. Give those of one row, or of one polarisation."
            )
    if lacks_loads:
        found.guesses.warn(
            "Its ports have no loads, so the idle ones are shorted. Add an LD card for each."
        )
    return read


def _assume_one_watt(found: PortSet, read: dict[str, _Read]) -> None:
    """Let the user say what the files do not: that each port was driven with 1 W."""
    blocks = [each for own in read.values() for each in own]
    if blocks[0][0].format == "nec-out" or any(watts for _, _, watts in blocks):
        return
    option = Option("one_watt", "Each port had 1 W incident", "switch", False)
    if found.guesses.choose(option, {"one_watt": False, **found.choices}, found.name, "").value:
        for name, own in read.items():
            read[name] = [(block, entry, 1.0) for block, entry, _ in own]


def _some_of(block: FieldBlock, kept: Bools) -> FieldBlock:
    some: Any = {
        key: getattr(block, key)[kept] for key in ("theta_deg", "phi_deg", "e_theta", "e_phi")
    }
    return replace(block, **some)


def _turns(blocks: list[FieldBlock]) -> list[int]:
    """Count how often each block's like came before: FEKO drives a configuration's ports
    in turn.
    """
    seen: Counter[object] = Counter()
    turns = []
    for block in blocks:
        key = (
            block.source.name,
            block.frequency_ghz,
            np.r_[block.theta_deg, block.phi_deg].tobytes(),
        )
        turns.append(seen[key])
        if block.format == "feko-ffe":
            seen[key] += 1
    return turns


def _port(name: str, number: int, read: _Read) -> Port:
    is_gain = all(watts and watts > 0 for _, _, watts in read)
    blocks = [
        _scaled(block, (GAIN_OHM * watts) ** -0.5) if is_gain and watts else block
        for block, _, watts in read
    ]
    first, entry, _ = read[0]
    return Port(name, number, blocks, entry.origin_mm if entry else first.source.origin_mm, is_gain)


def _scaled(block: FieldBlock, factor: complex) -> FieldBlock:
    return replace(block, e_theta=factor * block.e_theta, e_phi=factor * block.e_phi)


def _per_volt(block: FieldBlock, path: str) -> FieldBlock:
    if not block.source.volts:
        raise InputError(
            f"{path} has a pattern with several sources on, or none. Drive one port at a time, "
            "with an RP card after each EX card."
        )
    return _scaled(block, 1 / block.source.volts)


def _source_ohm(output: bytes) -> float | None:
    """Return the resistance of NEC's loads if all are alike, or else None."""
    try:
        (ohm,) = {float(cell) for cell in _NEC_LOAD.findall(decode(output))}
    except ValueError:
        return None
    return ohm if ohm > 0 else None
