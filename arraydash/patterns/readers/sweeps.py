"""Levels with no angles: a receiver's trace against time, or one bare column."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError, shown
from ...inputs.header_parser import heading
from ...inputs.sheets import Sheet
from ...inputs.tables import Table
from ...inputs.upload import Option
from ..choices import Choices, question
from ..series import MIN_ANGLES
from ..stated import NUMBER, to_float

SPANS = ("0:360", "360:0", "-180:180", "180:-180", "-90:90", "0:180")
_BRACKETED_NUMBER = re.compile(rf"\(\s*{NUMBER}\s*\)")


def with_analyser_headers(table: Table, sheet: Sheet) -> Table:
    """Head a Rohde & Schwarz trace by the units in its settings, such as x-Unit;s."""
    head = "\n".join(sheet.texts[:100])[:10_000]
    units = [re.search(rf"(?im)^\W*{axis}-unit[\s,;\"]+([^\s,;\"]+)", head) for axis in "xy"]
    if not units[0] or not units[1] or table.values.shape[1] not in (2, 3):
        return table
    across = "time" if heading(f"x [{units[0][1]}]").measures("time") else "frequency"
    headers = f"{across} [{units[0][1]}]", f"Level [{units[1][1]}]", f"Min level [{units[1][1]}]"
    centre = re.findall(r"(?im)^\W*center freq.*", head)
    return replace(table, headers=headers[: table.values.shape[1]], caption=tuple(centre))


def time_column(table: Table) -> int | None:
    """Return the column of times, or of sample numbers if only levels stand beside them."""
    names = ("time", "sample", "count") if len(table.headers) == 2 else ("time",)
    times = [i for i, header in enumerate(table.headers) if heading(header).name in names]
    return next((i for i in times if i not in table.labels), None)


def lacks_angles(table: Table) -> bool:
    """Return whether the table is one column of levels, or has time in place of angles."""
    numeric = [i for i in range(table.values.shape[1]) if i not in table.labels]
    is_lone = len(numeric) == 1 and heading(table.header(numeric[0])).name != "frequency"
    return len(table.values) >= MIN_ANGLES and (is_lone or time_column(table) is not None)


def with_angles(table: Table, choices: Choices) -> Table:
    """Add a column of angles, which turn evenly from the user's first angle to their last."""
    column, rows = time_column(table), len(table.values)
    if choices.angles is None:
        _check_labels(table)
        what = (
            f"{rows} levels and no angles"
            if column is None
            else f"levels against {heading(table.headers[column]).name}, not angle"
        )
        spans = [*SPANS, f"0:{360 - 360 / rows:.6g}", f"-180:{180 - 360 / rows:.6g}"]
        raise question(
            f"{table.name} holds {what}. What are its first and last angles?",
            Option("angles", "Angles", "choice", None, labels(spans)),
            "such as 0:360",
        )
    ends = re.fullmatch(rf"\s*({NUMBER})\s*:\s*({NUMBER})\s*", choices.angles.replace("−", "-"))
    if not ends:
        raise InputError(f"angles = {shown(choices.angles)} must be like 0:360.")
    steps = np.arange(rows) if column is None else table.numbers(column, "time").clip(-1e15, 1e15)
    share = (steps - steps.min()) / (np.ptp(steps) or 1)
    angle = to_float(ends[1]) + share * (to_float(ends[2]) - to_float(ends[1]))
    headers = [table.header(i) or f"column {i + 1}" for i in range(table.values.shape[1])]
    if column is None:
        return replace(table, headers=(*headers, "angle (deg)"), values=np.c_[table.values, angle])
    values, headers[column] = table.values.copy(), "angle (deg)"
    values[:, column] = angle
    return replace(table, headers=tuple(headers), values=values)


def _check_labels(table: Table) -> None:
    """Refuse a column of numbers in a spelling that is not read, such as (20.5) for −20.5.

    It passes for a column of words, and the table would seem to lack its angles.
    """
    for cells in table.labels.values():
        misspelt = [row for row, cell in enumerate(cells) if _BRACKETED_NUMBER.fullmatch(cell)]
        if len(misspelt) > len(cells) / 2:
            raise InputError(
                f"{table.name}, line {table.lines[misspelt[0]]}: {shown(cells[misspelt[0]])} is "
                "not read as a number. Write negative numbers with a minus sign."
            )


def labels(spans: list[str]) -> dict[str, str]:
    """Return a label such as "0° to 360°" for each span such as "0:360"."""
    return {span: span.replace(":", "° to ").replace("-", "−") + "°" for span in spans}
