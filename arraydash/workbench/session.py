"""Carries a design's name, pins and user-set keys beside it, in a link or in its zip.

They are no part of the design file, so a reader that knows nothing of them gets the same design.
"""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from ..errors import InputError
from ..inputs.archive import is_zip, unzip
from ..inputs.cost import read_json
from ..inputs.design import BaseDesign
from ..inputs.settings import settings
from ..results.problem import Problem
from .compare import MAX_PINS
from .messages import SessionState, Values

FILE_NAME = "workbench.json"
MAX_NAME_LENGTH = 80


def to_document(session: SessionState, values: Values) -> dict[str, Any]:
    """Return the name, the pins and the user-set keys as JSON data.

    Each pin is written as its changes to the design, so that shared data travels once.
    """
    pins = [
        {
            "name": pin["name"],
            "changes": {k: v for k, v in pin["values"].items() if v != values.get(k)},
        }
        for pin in session.get("pins", [])[:MAX_PINS]
    ]
    return {"name": session.get("name", ""), "own": session.get("own", []), "pins": pins}


def from_document(document: Any, design: BaseDesign) -> SessionState:
    """Read what `to_document` wrote, or raise `InputError` if it is damaged."""
    values = design.values()
    try:
        return {
            "name": str(document["name"])[:MAX_NAME_LENGTH],
            "own": [key for key in document["own"] if key in values],
            "pins": [
                {"name": str(pin["name"])[:MAX_NAME_LENGTH], "values": values | pin["changes"]}
                for pin in document["pins"][:MAX_PINS]
            ],
        }
    except (KeyError, TypeError):
        raise InputError("The design's name and pins are damaged. Ask for it again.") from None


def from_file(data: bytes, name: str, design: BaseDesign) -> SessionState:
    """Return the name and the pins in an exported zip. Any other design is named for its file."""
    if is_zip(data) and (document := _unzipped(data, name)):
        return from_document(document, design)
    stem = PurePath(name).stem[:MAX_NAME_LENGTH]
    return {"name": "" if stem in ("design", design.problem) else stem, "own": likely_own(design)}


def likely_own(design: BaseDesign) -> list[str]:
    """Return the keys that a user must have set, being neither the default nor the example's."""
    opening: Mapping[str, Any] = dict(Problem.of(design).example())
    fields = settings(type(design))
    return [key for key, value in design if value not in (fields[key].default, opening[key])]


def file_stem(name: str) -> str:
    """Return a design's name in a form that can start a file's name."""
    return re.sub(r"[^\w.]+", "-", name[:MAX_NAME_LENGTH]).strip("-._")


def _unzipped(data: bytes, name: str) -> Any:
    found = unzip(data, name, lambda path: PurePath(path).name == FILE_NAME)
    return read_json(next(iter(found.values()), b"null"), FILE_NAME)
