"""The one table that this problem reads: a surface to analyse."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.grids import to_grid
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.upload import Option

from .survey import as_grid

MAX_POINTS = 250_000
LEAST_LINES = 4
"""A cubic spline needs this many rows, and as many columns."""

_FARTHEST_MM = 1e6


class Surface(TableUpload):
    """A full grid of points in mm, row by row, with the feed at the origin and the beam to +z.

    Parameters
    ----------
    columns : int
        The number of points in a row, which runs across the width.
    x_mm, y_mm, z_mm : sequence of float, shape (rows × columns,)
        y is up.

    Examples
    --------
    >>> import numpy as np
    >>> from arraydash.reflector import Surface
    >>> y, x = np.mgrid[0:400:9j, -250:250:9j].reshape(2, -1)
    >>> z = (x**2 + y**2) / 1200 - 300
    >>> Surface(columns=9, x_mm=x, y_mm=y, z_mm=z).points.shape
    (3, 9, 9)
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *("row", "column", "point"),
        *(f"{axis} ({unit})" for unit in ("mm", "m", "in") for axis in "xyz"),
    )
    takes: ClassVar[str] = "a table of points x, y and z, such as the exported surface.csv"

    columns: int = Field(ge=1)
    x_mm: tuple[float, ...] = Field(max_length=MAX_POINTS)
    y_mm: tuple[float, ...] = Field(max_length=MAX_POINTS)
    z_mm: tuple[float, ...] = Field(max_length=MAX_POINTS)

    @model_validator(mode="after")
    def _is_a_sheet(self) -> Self:
        rows, left_over = divmod(len(self.x_mm), self.columns)
        if left_over or not len(self.x_mm) == len(self.y_mm) == len(self.z_mm):
            raise InputError("a surface needs x, y and z at every point of a full grid.")
        if min(rows, self.columns) < LEAST_LINES:
            raise InputError(f"a surface needs at least {LEAST_LINES} rows and as many columns.")
        points = self.points
        if np.abs(points).max() > _FARTHEST_MM:
            raise InputError("a surface must lie within 1 km of the feed. Are its units mm?")
        if np.ptp(points, axis=1).max() < 1e-3 or np.ptp(points, axis=2).max() < 1e-3:
            raise InputError("the surface has no area: its rows or its columns coincide.")
        if np.linalg.norm(points, axis=0).min() < 0.02 * self.size_mm:
            raise InputError("the surface touches the feed, whose phase centre must be the origin.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        """Read the rows and columns as the file numbers them, or else points in any order."""
        table = columns.table
        if len(table.values) > MAX_POINTS:
            raise InputError(f"{table.name} has over {MAX_POINTS:,} points. Thin it.")
        bare = 0 if table.headers else len(columns.unnamed())
        if bare == 4:
            columns.take(min(columns.unnamed()), "the point's number")
        is_grid = bare > 4 or columns.find("row", "column") is not None
        if not is_grid:
            columns.drop_gaps(*columns.all("x", "y", "z"))
        keys = {
            f"{key} {{:g}}": columns.values(columns.need(key), key)
            for key in (("row", "column") if is_grid else ())
        }
        points = _millimetres(columns)
        for column in columns.all("count"):
            columns.take(column, "the point's number")
        if keys:
            grid = to_grid(table.name, keys, points, table.lines)[1]
        else:
            grid = as_grid(points, table.name, columns.guesses)
        x, y, z = grid.reshape(-1, 3).T.tolist()
        return {"columns": grid.shape[1], "x_mm": x, "y_mm": y, "z_mm": z}, ()

    @property
    def points(self) -> Floats:
        """The points, shape (3, rows, columns), arranged so that each row runs across the width."""
        points = np.array([self.x_mm, self.y_mm, self.z_mm]).reshape(3, -1, self.columns)
        down, across = (np.ptp(points[0], axis=axis).mean() for axis in (0, 1))
        return points.swapaxes(1, 2) if down > across else points

    @property
    def size_mm(self) -> float:
        return max(max(part) - min(part) for part in (self.x_mm, self.y_mm, self.z_mm))

    def facts(self) -> list[str]:
        x, y, z = points = self.points
        return [
            f"{len(x)} rows by {x.shape[1]} columns",
            f"{np.ptp(x):.1f} mm wide, {np.ptp(y):.1f} mm tall, {np.ptp(z):.1f} mm deep",
            f"{np.linalg.norm(points, axis=0).min():.1f} mm from the feed at its nearest",
        ]

    def preview(self) -> plots.Figure:
        points = self.points
        _, y, z = points[:, :, points.shape[2] // 2]
        trace = plots.line(z, y, self.name)
        return plots.figure([trace], plots.axis("z (mm)"), plots.axis("y (mm)"))


def _millimetres(columns: Columns) -> Floats:
    """Return the points in mm, shape (points, 3). An axis with no unit takes the others'."""
    stated = [columns.headings[column].unit for column in columns.all("x", "y", "z")]
    usual, parts = next(filter(None, stated), None), []
    if not usual and (usual := columns.captioned_unit("length")) and usual.symbol != "mm":
        columns.column_map.warn(
            next(iter(columns.all("x")), None),
            f"has no unit, so x, y and z are assumed to be in {usual.symbol}, as the lines above "
            "the table say.",
        )
    for axis in "xyz":
        if stated and columns.table.headers and columns.find(axis) is None:
            raise columns.table.lacks(axis)
        column = columns.need(axis)
        unit = columns.unit(column, "length", "length") or usual
        if unit and not unit.size:
            raise InputError(
                f"{columns.name} is in {unit.symbol}. A surface needs mm, m or inches."
            )
        values = columns.values(column, f"{axis}, {unit.symbol if unit else 'mm'}")
        parts.append(values * ((unit.size or 1) if unit else 1))
    if not usual and 0 < (size := np.ptp(parts, axis=1).max()) < 30:
        columns.column_map.warn(
            column, f"has no unit, so mm is assumed. The surface is then only {size:.3g} mm across."
        )
    return np.column_stack(parts)
