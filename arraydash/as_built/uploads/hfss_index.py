"""The index that HFSS writes beside its .ffd files: eep.txt, or PyAEDT's JSON."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

import numpy as np

from ...errors import InputError
from ...inputs.text import decode, number
from ...inputs.upload import nearest


@dataclass(frozen=True)
class Entry:
    source: str
    origin_mm: tuple[float, ...] | None
    watts_by_ghz: Mapping[float, float] = field(default_factory=dict)

    def incident_w(self, frequency_ghz: float | None) -> float | None:
        watts = list(self.watts_by_ghz.values())
        return watts[nearest(list(self.watts_by_ghz), frequency_ghz)] if watts else None


def stem(path: str) -> str:
    return PureWindowsPath(path).name.lower().removesuffix(".ffd")


def read_index(files: Mapping[str, bytes]) -> dict[str, Entry]:
    """Each listed file's entry by its `stem`; empty without an index."""
    stems = {stem(path) for path in files if path.lower().endswith(".ffd")}
    for path in sorted(files, key=lambda path: not path.lower().endswith(".json")):
        if stems and path.lower().endswith((".json", ".txt")):
            text = decode(files[path])
            entries = _from_json(text) if path.lower().endswith(".json") else _from_text(text)
            if not entries.keys() & stems:
                continue
            for missing in sorted(entries.keys() - stems):
                raise InputError(f"{path} lists {missing[:80]}.ffd, which is not among the files.")
            return entries
    return {}


def _from_text(text: str) -> dict[str, Entry]:
    """Under a header, rows of source, file and perhaps x, y and z in metres."""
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
