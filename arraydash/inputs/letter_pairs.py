"""Headers of one letter, which mean something only beside their partner."""

import re

import numpy as np

from . import units
from .header_parser import Heading, heading
from .synonyms import words
from .tables import Table


def table_headings(table: Table) -> list[Heading]:
    """Parse each header. I and Q are real and imaginary parts, and E, N and U are x, y and z."""
    headers = [table.header(column) for column in range(table.values.shape[1])]
    letters = [re.sub(r"[ _]?\d+$", "", header).upper() for header in headers]
    if {"I", "Q"} <= {*letters}:
        parts = {"I": "real", "Q": "imag"}
        headers = [parts.get(*pair) for pair in zip(letters, headers, strict=True)]
    compass = {h[0].upper(): at for at, h in enumerate(headers) if _is_compass_letter(h)}
    if {"E", "N"} <= compass.keys():
        north = np.unique(table.values[:, compass["N"]])
        is_count = any(np.array_equal(north, np.arange(north.size) + one) for one in (0, 1))
        if not is_count or heading(headers[compass["N"]]).unit:
            for letter, at in compass.items():
                headers[at] = "xyz"["ENU".index(letter)] + headers[at][1:]
    return list(map(heading, headers))


def _is_compass_letter(header: str) -> bool:
    """Return whether the header is E, N or U, alone or with a unit of length."""
    letter, *rest = words(header) or [""]
    found = [units.find(word) for word in rest]
    is_length = all(unit and unit.dimension == "length" for unit in found)
    return header[:1].lower() == letter and letter in ("e", "n", "u") and is_length
