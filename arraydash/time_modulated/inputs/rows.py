"""The rows of the table of pulses."""

from collections.abc import Mapping
from typing import Any

from arraydash.errors import InputError
from arraydash.inputs.column_map import importing
from arraydash.inputs.design import Row
from arraydash.inputs.settings import setting

from .uploads.sequence import MAX_ELEMENTS, SequenceFile
from .uploads.slots import LAYOUTS


class Pulse(Row):
    """One time for which an element is on. It may run over the end of the period.

    Examples
    --------
    >>> from arraydash.time_modulated import Design, Pulse
    >>> pulses = [Pulse(element=n, start_frac=n / 4, duty_frac=0.5) for n in (1, 2, 3)]
    >>> Design(pulses=pulses).pulses[1].start_frac
    0.5
    """

    element: int = setting(
        ...,
        "Element",
        "The pulse belongs to this element. Elements count from 1.",
        limits=(1, MAX_ELEMENTS),
    )
    start_frac: float = setting(
        ...,
        "Start",
        "The element goes on at this fraction of the period.",
        unit="period",
        limits=(-1, 1),
    )
    duty_frac: float = setting(
        ...,
        "Duty",
        "The element stays on for this fraction of the period.",
        unit="period",
        limits=(0, 1),
    )

    @classmethod
    def read(cls, data: bytes, name: str, design: Mapping[str, Any]) -> dict[str, Any]:
        """Read any file that `SequenceFile` takes as rows, and set the number of elements."""
        with importing({}, name) as session:
            file = SequenceFile.read(data, name)
            is_guess = session.column_map and "layout" in session.column_map.guesses.unchosen
            if is_guess and file.slots == design.get("elements") != file.elements:
                other = next(layout for layout in LAYOUTS if layout != file.layout)
                file = SequenceFile.offer(data, name, {"layout": other})[0]
        rate_khz = file.switching_khz or design.get("switching_khz")
        if file.has_times and not (isinstance(rate_khz, int | float) and 0 < rate_khz <= 1e6):
            raise InputError(f"{name} holds times, so set the modulation frequency first.")
        columns = (column.tolist() for column in file.pulses(rate_khz or 1))
        rows = [dict(zip(cls.model_fields, row, strict=True)) for row in zip(*columns, strict=True)]
        stated = {"switching_khz": file.switching_khz} if file.switching_khz else {}
        return {"rows": rows, "elements": max(file.elements, 2), **stated}
