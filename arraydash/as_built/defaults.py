"""Dependent defaults: the values that a file of the coupled array sets on the page."""

from typing import Any

from ..errors import Changes
from ..results.problem import DependentDefault
from .fields import AsBuiltFields, ModelFields
from .model import build
from .ports import is_within_matrix
from .uploads.coupling import Coupling
from .uploads.swept import Swept

_FILES = ("embedded_patterns_file", "coupling_file")


def new_file(before: ModelFields, after: ModelFields) -> Swept | None:
    """Return the patterns or the matrix that an edit has just loaded, if any."""
    return next((file for file in after.swept_files if file not in before.swept_files), None)


def _size_and_frequency(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    if not (file := new_file(before, after)):
        return {}
    key, patterns = after.nominal().elements_key, after.embedded_patterns_file
    # A matrix may have more ports than the patterns, such as all rows of a panel.
    is_larger = patterns and isinstance(file, Coupling) and is_within_matrix(patterns, file)
    count = patterns.elements if patterns and is_larger else file.elements
    changes: dict[str, Any] = {key: count} if key else {}
    if len(after.positions_wl) not in (0, count):
        changes["positions_wl"] = []
    return {**changes, **files_frequency(before, after)}


def files_frequency(before: ModelFields, after: ModelFields) -> Changes:
    """Return the frequency of a file that was just loaded, unless it holds the present one."""
    file = new_file(before, after)
    if file and file.middle_ghz and not file.spans(after.centre_ghz, after.centre_ghz):
        return {"frequency_ghz": file.middle_ghz}
    return {}


def _spacing(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    file = after.embedded_patterns_file
    if not file or file != new_file(before, after) or file.elements != after.nominal().elements:
        return {}
    notes = (note for note in build(after).notes if note.key in ("spacing_wl", "positions_wl"))
    return next((note.remedy.changes for note in notes if note.remedy), {})


def _count_of_positions(before: AsBuiltFields, after: AsBuiltFields) -> Changes:
    key, count = after.nominal().elements_key, len(after.positions_wl)
    return {key: count} if key and count > 1 else {}


DEPENDENT_DEFAULTS = (
    DependentDefault(_FILES, _size_and_frequency, overrides_user=True),
    DependentDefault(_FILES, _spacing, overrides_user=True),
    DependentDefault(("positions_wl",), _count_of_positions, overrides_user=True),
)
