"""The index that HFSS writes beside its .ffd files: eep.txt, its XML, or PyAEDT's JSON."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from xml.etree import ElementTree

import numpy as np

from ...inputs import units
from ...inputs.text import decode, number
from ...inputs.upload import nearest

_QUANTITY = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*([A-Za-z]*)\s*")


@dataclass(frozen=True)
class Entry:
    """One source of the design."""

    source: str
    origin_mm: tuple[float, ...] | None
    watts_by_ghz: Mapping[float, float] = field(default_factory=dict)

    def incident_w(self, frequency_ghz: float | None) -> float | None:
        """Return the incident power in watts at the nearest frequency, or None if it is
        not known.
        """
        watts = list(self.watts_by_ghz.values())
        return watts[nearest(list(self.watts_by_ghz), frequency_ghz)] if watts else None


def stem(path: str) -> str:
    """Return a far-field file's name as an index lists it: in lower case, and without .ffd."""
    return PureWindowsPath(path).name.lower().removesuffix(".ffd")


def is_index(path: str) -> bool:
    """Return whether a file's name allows it to be an index."""
    return path.lower().endswith(tuple(_READERS))


def read_index(files: Mapping[str, bytes]) -> dict[str, Entry]:
    """Return the entry of each file that an index lists, given or not, by the file's `stem`.

    Of several indexes, one that can hold the incident powers comes first.
    """
    stems = {stem(path) for path in files if path.lower().endswith(".ffd")}
    for ending, read in _READERS.items() if stems else ():
        for path in (path for path in files if path.lower().endswith(ending)):
            if (entries := read(decode(files[path]))).keys() & stems:
                return entries
    return {}


def _from_text(text: str) -> dict[str, Entry]:
    """Read eep.txt, whose rows under the header hold source, file and perhaps x, y, z in metres."""
    entries = {}
    for line in text.strip().splitlines()[1:]:
        cells = line.replace('"', " ").split()
        place = [value for cell in cells[2:] if (value := number(cell)) is not None]
        if len(cells) > 1:
            origin = tuple(1e3 * metres for metres in place) if len(place) == 3 else None
            entries[stem(cells[1])] = Entry(cells[0], origin)
    return entries


def _from_json(text: str) -> dict[str, Entry]:
    try:
        return {
            stem(each["file_name"]): Entry(
                source,
                tuple(1e3 * np.array(each["location"], float).reshape(3))
                if each.get("location")
                else None,
                {float(hz) / 1e9: float(w) for hz, w in (each.get("incident_power") or {}).items()},
            )
            for source, each in json.loads(text)["element_pattern"].items()
        }
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}  # some other JSON


def _from_xml(text: str) -> dict[str, Entry]:
    """Read the XML of HFSS 2024.1 and later, which has a Source element for each port."""
    if "<!ENTITY" in text:  # no index defines any, and they can expand without bound
        return {}
    try:
        sources = ElementTree.fromstring(text.strip()).iterfind(".//Source[Filename]")
        return {stem(each.findtext("Filename", "").strip()): _xml_entry(each) for each in sources}
    except (ElementTree.ParseError, ValueError, KeyError):
        return {}


def _xml_entry(source: ElementTree.Element) -> Entry:
    cells = source.findtext("ReferenceLocation", "").split(",")
    origin = tuple(_in_our_unit(cell, 1e3) for cell in cells) if len(cells) == 3 else None
    watts = {
        _in_our_unit(power.attrib["Freq"], 1e-9): float(power.findtext("IncidentPower", ""))
        for power in source.iterfind(".//*[@Freq][IncidentPower]")
    }
    return Entry(source.attrib["name"], origin, watts)


def _in_our_unit(text: str, bare: float) -> float:
    """Return a length in mm or a frequency in GHz. ``bare`` scales a number with no unit."""
    if not (found := _QUANTITY.fullmatch(text)):
        raise ValueError(text)
    unit = units.find(found[2]) if found[2] else None
    return float(found[1]) * (unit.size if unit and unit.size else bare)


_READERS: dict[str, Callable[[str], dict[str, Entry]]] = {
    ".json": _from_json,
    ".xml": _from_xml,
    ".txt": _from_text,
}
