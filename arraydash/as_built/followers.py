"""What a file of the array as built sets on the page."""

from typing import Any

from ..errors import Changes
from ..results.problem import Follower
from .fields import AsBuiltFields
from .model import build
from .uploads.swept import Swept

_FILES = ("embedded_patterns_file", "coupling_file")


def _new_file(before: AsBuiltFields, after: AsBuiltFields) -> Swept | None:
    return next((file for file in after.swept_files if file not in before.swept_files), None)


def _size_and_frequency(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    if not (file := _new_file(before, after)):
        return {}
    key = after.nominal().elements_key
    changes: dict[str, Any] = {key: file.elements} if key else {}
    if len(after.positions_wl) not in (0, file.elements):
        changes["positions_wl"] = []
    if file.middle_ghz and not file.spans(after.centre_ghz, after.centre_ghz):
        changes["frequency_ghz"] = file.middle_ghz
    return changes


def _spacing(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    file = after.embedded_patterns_file
    if not file or file != _new_file(before, after) or file.elements != after.nominal().elements:
        return {}
    notes = (note for note in build(after).notes if note.key in ("spacing_wl", "positions_wl"))
    return next((note.remedy.changes for note in notes if note.remedy), {})


def _count_of_positions(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    key, count = after.nominal().elements_key, len(after.positions_wl)
    return {key: count} if key and count > 1 else {}


FOLLOWERS = (
    Follower(_FILES, _size_and_frequency, insists=True),
    Follower(_FILES, _spacing, insists=True),
    Follower(("positions_wl",), _count_of_positions, insists=True),
)
