"""Tables whose header, if they have one, does not say where the angles are."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...errors import InputError, shown
from ...inputs.tables import Table
from ...inputs.upload import Option
from ..choices import AXES, Choices, pick, question
from ..series import MIN_ANGLES, Frame, NoPatternError, Quantity, Series
from ..stated import NUMBER, to_float
from .labels import meaning

_AXIS = rf"\s*(theta|phi|elevation|azimuth)\s*=\s*({NUMBER}):({NUMBER})\s*"


def is_bare_matrix(table: Table) -> bool:
    """Return whether the table is a block of levels with no column that could be the angle."""
    values = table.values
    if table.headers or min(values.shape) < MIN_ANGLES or _grid_columns(values):
        return False
    # Levels can fall steadily too, but then they span as much as those beside them.
    spans = np.fmax.reduce(values.clip(-1e9, 1e9)) - np.fmin.reduce(values.clip(-1e9, 1e9))
    return not any(
        _could_be(column) and (_is_even(column) or (_is_steady(column) and span > 2 * spans[-2]))
        for column, span in zip(values.T[:3], spans, strict=False)
    )


def bare_matrix(table: Table, choices: Choices) -> Series:
    """Return a bare matrix as a series. The choice ``axes`` gives both ends of both its angles."""
    rows, columns = table.values.shape
    if choices.axes is None:
        raise question(
            f"{table.name} is a matrix of {rows} by {columns} with no angles. What are its axes?",
            Option("axes", "Axes", "choice", None, AXES),
            "rows first, such as theta=0:180,phi=0:360",
        )
    found = [re.fullmatch(_AXIS, text) for text in choices.axes.lower().split(",")]
    ends = {m[1]: (to_float(m[2]), to_float(m[3])) for m in found if m}
    frame: Frame = "sphere" if "theta" in ends else "horizon"
    names = ("theta", "phi") if frame == "sphere" else ("elevation", "azimuth")
    if len(found) != 2 or ends.keys() != set(names) or np.abs([*ends.values()]).max() > 360:
        raise InputError(f"axes = {shown(choices.axes)} must be like theta=0:180,phi=0:360.")
    axes = [
        np.linspace(*end, size) for end, size in zip(ends.values(), (rows, columns), strict=True)
    ]
    grids = dict(zip(ends, np.meshgrid(*axes, indexing="ij"), strict=True))
    angle, around = (grids[name].ravel() for name in names)
    return Series(Quantity("Level", scale=None), angle, (table.values.ravel(),), around, frame)


def labelled(table: Table, choices: Choices) -> tuple[Table, list[str], str]:
    """Return the table with its angles headed, the columns that could be angles, and the guess."""
    width = table.values.shape[1]
    names = [header[:80] for header in table.headers or [""] * width]
    names = [name or f"column {index}" for index, name in enumerate(names, 1)]
    numeric = [i for i in range(width) if i not in table.labels]
    possible = [
        i for i in numeric if meaning(names[i]).role == "unknown" and _could_be(table.values[:, i])
    ]
    if not possible or len(numeric) < 2:
        raise NoPatternError(f"{table.name} {_lack(table)}")
    grid = [i for i in _grid_columns(table.values) if meaning(names[i]).role == "unknown"]
    swept = _likeliest(table.values, [i for i in grid if i in possible] or possible, bool(grid))
    if choices.angle_column:
        offered = [names[i] for i in possible]
        swept = possible[
            offered.index(pick("angle_column", choices.angle_column, offered, table.name))
        ]
    headers = list(names)
    headers[swept], guess = "angle", f"{names[swept]} is taken as the angle"
    around = [i for i in grid if i != swept and _starts_a_turn(table.values[:, i])]
    if around and swept in grid:
        headers[swept], headers[around[0]] = "theta", "phi"
        guess = f"{names[swept]} is taken as θ and {names[around[0]]} as φ"
    if _is_count(table.values[:, 0]) and swept:
        headers[0] = "index"
    offered = [names[i] for i in sorted(possible, key=lambda i: i != swept)]
    guess = "" if choices.angle_column else f"No header names the angle, so {guess}."
    return replace(table, headers=tuple(headers)), offered, guess


def _lack(table: Table) -> str:
    if any(meaning(header).role == "frequency" for header in table.headers):
        return "holds values against frequency, not a pattern against angle."
    columns = ", ".join(header[:40] for header in table.headers[:8])
    return (
        f"holds no pattern: that needs a column of {MIN_ANGLES} angles or more, and one of levels."
        + (f" Its columns are {columns}." if columns else "")
    )


def _could_be(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(np.unique(known).size >= MIN_ANGLES and np.abs(known).max() <= 720)


def _steps(values: Floats) -> Floats:
    return np.diff(np.clip(values[~np.isnan(values)], -1e9, 1e9))


def _is_steady(values: Floats) -> bool:
    """Return whether the values run one way, but for a wrap or a few restarts."""
    steps = _steps(values)
    return bool(steps.size and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.9)


def _is_even(values: Floats) -> bool:
    steps = _steps(np.unique(values))
    return bool(steps.size > 3 and np.mean(np.isclose(steps, np.median(steps), rtol=0.02)) > 0.9)


def _is_count(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (_steps(values) == 1).all())


def _starts_a_turn(values: Floats) -> bool:
    return bool(np.abs(values).max() <= 360 and values.min() <= 0 and np.ptp(values) > 3)


def _likeliest(values: Floats, columns: list[int], is_grid: bool) -> int:
    if is_grid:  # of two angles, θ is the one that stays within a half turn, or is signed
        turns = [i for i in columns if _starts_a_turn(values[:, i])] or columns
        return min(turns, key=lambda i: np.ptp(values[:, i]) > 181 and values[:, i].min() >= 0)
    steady = [i for i in columns if _is_steady(values[:, i])]
    even = [i for i in steady if _is_even(values[:, i])]
    if len(even) > 1 and values.shape[1] > 2 and _is_count(values[:, even[0]]):
        return even[1]
    if steady:
        return (even or steady)[0]
    spans = [np.subtract(*np.nanpercentile(values[:, i], [90, 10])) for i in columns[:2]]
    return columns[int(np.argmax(spans))]


def _grid_columns(values: Floats) -> list[int]:
    """Return the two or three leading columns that run through all their combinations, if any."""
    sizes = {
        i: np.unique(column).size
        for i, column in enumerate(values.T[:4])
        if np.isfinite(column).all()
    }
    varied = [i for i, size in sizes.items() if size > 1 and i < values.shape[1] - 1]
    for columns in (*combinations(varied, 2), *combinations(varied, 3)):
        is_full = np.prod([sizes[i] for i in columns], dtype=float) == len(values)
        if is_full and len(np.unique(values[:, columns], axis=0)) == len(values):
            return list(columns)
    return []
