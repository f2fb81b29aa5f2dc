"""The names of ports, as solvers and tables write them."""

import re
from typing import Annotated

from pydantic import Field

LONGEST_NAME = 200
PortName = Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]


def natural(text: str) -> list[tuple[int, str]]:
    """Return a key that sorts port 2 before port 10."""
    return [(int(digits or -1), word) for digits, word in re.findall(r"(\d{1,9})|(\D+)", text)]


def as_names(labels: list[str]) -> tuple[str, ...]:
    """Return labels as they are stored, or none if some are empty or repeat."""
    names = tuple(label.strip()[:LONGEST_NAME] for label in labels)
    return names if all(names) and len(set(names)) == len(names) else ()
