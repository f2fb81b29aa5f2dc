"""Choosing among the beams or frequencies that one file holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import model_validator

from ..errors import InputError, shown
from . import quantities
from .columns import Columns
from .upload import Option, Sentence, Upload, nearest

_MOST_OFFERED = 500


def choose(key: str, names: Sequence[str], choices: Mapping[str, Any], columns: Columns) -> Option:
    """Return the option with the user's choice. If there is none, take the first and warn."""
    option = Option(key, key.capitalize(), "choice", names[0], {name: name for name in names})
    plural = "frequencies" if key == "frequency" else f"{key}s"
    warning = f"Of its {len(names)} {plural}, {names[0]} is used. Choose the {key} that you want."
    option = columns.guesses.choose(option, choices, columns.name, warning)
    option = replace(option, choices={name: name for name in names[:_MOST_OFFERED]})
    columns.guesses.offer(option)
    return option


def choose_frequency(
    held_ghz: Sequence[float], choices: Mapping[str, Any], name: str
) -> tuple[int, Option, list[str]]:
    """Return the index, option and warnings of the frequency to use.

    It is the user's, or the nearest to the design's, or else the middle one, with a warning.
    """
    wanted, near = choices.get("frequency"), choices.get("near_ghz")
    labels = [f"{each:.9g} GHz" for each in held_ghz]
    if wanted is not None:
        try:
            near = quantities.read(str(wanted), "GHz", _no_size)
        except InputError as error:
            raise InputError(f"{name}: frequency = {shown(wanted)} {error}.") from None
    index = nearest(held_ghz, near) if near else len(held_ghz) // 2
    if wanted is not None and not 0.99 * min(held_ghz) <= (near or 0) <= 1.01 * max(held_ghz):
        raise InputError(
            f"{name} has no frequency {shown(wanted)}. It holds {labels[0]} to {labels[-1]}."
        )
    offered = {
        label: label
        for label in sorted({*labels[:: len(labels) // 200 + 1], labels[index]}, key=labels.index)
    }
    warnings = [unchosen_frequency(labels[index])] if not near and labels[1:] else []
    return index, Option("frequency", "Frequency", "choice", labels[index], offered), warnings


def unchosen_frequency(label: str) -> str:
    """Return the warning that a file's frequency was guessed."""
    return f"Of its several frequencies, {label} is used. Choose the frequency that you want."


class BandUpload(Upload):
    """An upload that keeps several frequencies, among which the design's frequency chooses."""

    frequency_warning: Sentence = ""
    """Which of ``warnings`` says that no frequency was chosen. A design's frequency settles it."""

    @model_validator(mode="before")
    @classmethod
    def _from_earlier_releases(cls, values: Any) -> Any:
        """Mark the frequency warning in a design from a release that stored only its text."""
        stored = values.get("warnings") if isinstance(values, dict) else None
        if not isinstance(stored, list | tuple) or "frequency_warning" in values:
            return values
        marked = (text for text in stored if str(text).startswith("Of its several frequencies, "))
        return {**values, "frequency_warning": next(marked, "")}

    def _with_frequency_settled(self) -> dict[str, Any]:
        """Return the changes to the fields once a design's frequency has decided."""
        warnings = tuple(text for text in self.warnings if text != self.frequency_warning)
        return {"warnings": warnings, "frequency_warning": ""}


def one_frequency(
    columns: Columns, choices: Mapping[str, Any]
) -> tuple[float | None, list[Option]]:
    """Keep the rows of one frequency. Return it in GHz, if its unit is known, and its option."""
    column = columns.find("frequency")
    if column is None:
        return None, []
    unit = columns.unit(column, "frequency", "frequency")
    values = columns.values(column, f"frequency, {unit.symbol if unit else 'no unit'}")
    if not unit or not unit.size or values.min() <= 0:
        return None, one_of(columns, column, "frequency", choices)
    held = np.unique(values)
    index, option, warnings = choose_frequency((held * unit.size).tolist(), choices, columns.name)
    columns.guesses.warn(*warnings)
    columns.table = columns.table.with_rows(values == held[index])
    return float(f"{held[index] * unit.size:.12g}"), [option] if held.size > 1 else []


def one_of(columns: Columns, column: int, key: str, choices: Mapping[str, Any]) -> list[Option]:
    """Keep the rows that have one value in this column, and return the option that chooses it."""
    columns.take(column, key)
    table = columns.table
    cells = table.labels.get(column) or [f"{value:.9g}" for value in table.numbers(column, key)]
    names = list(dict.fromkeys(cell[:60] for cell in cells))
    if len(names) == 1:
        return []
    option = choose(key, names, choices, columns)
    columns.table = table.with_rows(np.array([cell[:60] == option.value for cell in cells]))
    return [option]


def _no_size(unit: str) -> float:
    raise InputError("must be in Hz, MHz or GHz")
