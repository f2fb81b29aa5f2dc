"""The one function that turns a long table, with a row for each cell, into a grid."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError

_SAME = 1e-3
"""The share of the largest value within which two rows for one cell agree."""


def to_grid(
    name: str,
    keys: Mapping[str, NDArray[Any]],
    values: NDArray[Any],
    lines: Sequence[int] = (),
    *,
    merge_repeats: bool = False,
    allow_gaps: bool = False,
) -> tuple[list[NDArray[Any]], NDArray[Any]]:
    """Arrange rows that come in any order by their keys.

    Parameters
    ----------
    name : str
        The file's name, for messages.
    keys : mapping of str to array, shape (rows,)
        Each axis's value in each row, under the words for one value, such as ``"element {:g}"``.
    values : array, shape (rows, ...)
    lines : sequence of int, shape (rows,), optional
        Each row's line in the file.
    merge_repeats : bool
        Whether rows for one cell are accepted if they agree, as −180° and 180° do.
    allow_gaps : bool
        Whether up to half of the cells may be missing. They are then NaN: see `fill_gaps`.

    Returns
    -------
    axes : list of arrays
        Each key's values, rising.
    grid : array, shape (*sizes of the axes, ...)
    """
    found = [np.unique(each, return_inverse=True) for each in keys.values()]
    axes, shape = [axis for axis, _ in found], tuple(axis.size for axis, _ in found)

    def in_words(cell: int) -> str:
        places = zip(keys, axes, np.unravel_index(cell, shape), strict=True)
        return ", ".join(filter(None, (form.format(axis[at]) for form, axis, at in places)))

    cells = np.asarray(np.ravel_multi_index([index for _, index in found], shape))
    filled, first, group = np.unique(cells, return_index=True, return_inverse=True)
    is_repeat = first[group] != np.arange(cells.size)
    if merge_repeats and is_repeat.any():
        differences = np.abs(values - values[first[group]]).reshape(cells.size, -1).max(axis=1)
        is_repeat = differences > _SAME * np.abs(values).max()
    if is_repeat.any():
        row = int(is_repeat.argmax())
        where = f"{name}, line {lines[row]}" if len(lines) else name
        raise InputError(
            f"{where}: {in_words(cells[row])} is listed twice. Keep one plane, one polarisation "
            "and one frequency, unless a column tells them apart."
        )
    size = np.prod(shape, dtype=float)
    if filled.size == size:
        return axes, values[first].reshape(*shape, *values.shape[1:])
    if not allow_gaps or filled.size < size / 2:
        missing = int(np.r_[filled != np.arange(filled.size), True].argmax())
        raise InputError(f"{name} lacks {in_words(missing)}. Every combination needs a row.")
    grid = np.full((int(size), *values.shape[1:]), np.nan, np.result_type(values, float))
    grid[filled] = values[first]
    return axes, grid.reshape(*shape, *values.shape[1:])


def fill_gaps(along: Floats, grid: NDArray[Any]) -> NDArray[Any]:
    """Return the grid with each NaN interpolated along its last axis, whose values are ``along``.

    A line with no sample at all stays NaN. The caller warns with the count, ``isnan(grid).sum()``.
    """
    lines = grid.reshape(-1, along.size).copy()
    for line in lines:
        if (is_gap := np.isnan(line)).any() and not is_gap.all():
            line[is_gap] = np.interp(along[is_gap], along[~is_gap], line[~is_gap])
    return lines.reshape(grid.shape)
