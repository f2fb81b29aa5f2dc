"""The two tables that this problem reads: element positions, and a footprint's corners."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.spatial import KDTree

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns, TableUpload
from arraydash.inputs.upload import Option

from ..physics.directions import from_az_el, from_polar
from ..physics.polygon import Polygon

MAX_ELEMENTS = 10_000
MAX_CORNERS = 500
_FARTHEST = 1e7
_USUAL_SPACING_WL = (0.2, 1.5)
_LEAST_AREA = 1e-8


class Positions(TableUpload):
    """Where each element lies in the array's plane. Their order numbers them, from 1.

    Parameters
    ----------
    x, y : sequence of float, shape (elements,)
    unit : "λ" or "mm"
        Millimetres need the design's ``frequency_ghz``.

    Examples
    --------
    >>> from arraydash.planar_array import Design, Positions
    >>> Design(positions_file=Positions(x=(0, 0.5, 0.2), y=(0, 0, 0.6))).elements
    3
    """

    meanings: ClassVar[tuple[str, ...]] = ("element", "x (λ)", "y (λ)", "x (mm)", "y (mm)")

    x: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    y: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    unit: Literal["λ", "mm"] = "λ"

    @model_validator(mode="after")
    def _are_apart(self) -> Self:
        if len(self.x) != len(self.y) or len(self.x) < 2:
            raise InputError("positions need two elements or more, each with an x and a y.")
        places = np.c_[self.x, self.y]
        if np.abs(places).max() > _FARTHEST:
            raise InputError(f"a position lies over {_FARTHEST:g} {self.unit} from the origin.")
        gaps, nearest = _neighbours(places)
        if gaps[one := int(gaps.argmin())] < 1e-4:
            other = next(int(each) for each in nearest[one] if each != one)
            raise InputError(
                f"elements {min(one, other) + 1} and {max(one, other) + 1} coincide, at "
                f"x = {self.x[one]:g}, y = {self.y[one]:g} {self.unit}. Remove one of them."
            )
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        if len(columns.table.values) > MAX_ELEMENTS:
            raise InputError(f"{columns.name} has over {MAX_ELEMENTS:,} elements.")
        spare = columns.unnamed()[:1] if len(columns.unnamed()) > 2 else []
        for column in [*columns.all("element", "port"), *spare]:
            if columns.counts(column):
                columns.take(column, "element number")
        columns.pass_over_counts()
        found, values = [], []
        for axis in "xy":
            found.append(columns.need(axis))
            columns.unit(found[-1], "length", "length")
            values.append(columns.values(found[-1], axis))
        x, y, unit = _in_one_unit(columns, found, values)
        columns.check_repeats(("x",), lambda trial, at: _is_scaled(trial.values(at, "x"), x))
        columns.check_repeats(("y",), lambda trial, at: _is_scaled(trial.values(at, "y"), y))
        columns.check_repeats(("z",), lambda trial, at: not np.ptp(trial.values(at, "z")))
        return {"x": x.tolist(), "y": y.tolist(), "unit": unit}, ()

    def facts(self) -> list[str]:
        least = _neighbours(np.c_[self.x, self.y])[0].min()
        return [
            f"{len(self.x)} elements over {np.ptp(self.x):.4g} by {np.ptp(self.y):.4g} {self.unit}",
            f"The nearest two are {least:.4g} {self.unit} apart",
        ]

    def preview(self) -> plots.Figure:
        y = plots.axis(f"y ({self.unit})", scaleanchor="x")
        trace = plots.markers(self.x, self.y, self.name, size=3)
        return plots.figure([trace], plots.axis(f"x ({self.unit})"), y)


def _neighbours(places: Floats) -> tuple[Floats, Any]:
    """Each one's distance to its nearest neighbour, and the two places nearest to it."""
    gaps, nearest = KDTree(places).query(places, 2)
    return gaps[:, 1], nearest


def _is_scaled(values: Floats, known: Floats) -> bool:
    size, known_size = np.abs(values).max() or 1, np.abs(known).max() or 1
    return bool(np.abs(values / size - known / known_size).max() < 1e-3)


def _in_one_unit(
    columns: Columns, found: Sequence[int], values: Sequence[Floats]
) -> tuple[Floats, Floats, str]:
    """A unit on one column serves both. With none, only a usual spacing in λ is taken on trust."""
    x, y = values
    x_unit, y_unit = (columns.unit(column, "length", "length") for column in found)
    x_unit, y_unit = x_unit or y_unit, y_unit or x_unit
    if x_unit and y_unit:
        if bool(x_unit.size) != bool(y_unit.size):
            raise InputError(f"{columns.name} has x in {x_unit.symbol}, but y in {y_unit.symbol}.")
        for column, axis, unit in zip(found, "xy", (x_unit, y_unit), strict=True):
            columns.column_map.taken[column] = f"{axis}, {unit.symbol}"
        return x * (x_unit.size or 1), y * (y_unit.size or 1), "mm" if x_unit.size else "λ"
    spacing = np.median(_neighbours(np.c_[x, y])[0])
    if x.size > 1 and not _USUAL_SPACING_WL[0] <= spacing <= _USUAL_SPACING_WL[1]:
        question = f"has no unit, and elements are about {spacing:.3g} apart. What is it in?"
        answers = {"x (mm)": "mm", "x (m)": "Metres", "x (in)": "Inches", "x (λ)": "Wavelengths"}
        raise columns.ask(found[0], question, answers)
    columns.column_map.warn(found[0], "has no unit: x and y are taken as wavelengths.")
    return x, y, "λ"


class Footprint(TableUpload):
    """The corners of a service area, in order round it. Straight lines in u and v join them.

    Parameters
    ----------
    u, v : sequence of float, shape (corners,)
        sin θ cos φ and sin θ sin φ. A file may give θ and φ, or azimuth and elevation.

    Examples
    --------
    >>> from arraydash.planar_array import Footprint
    >>> text = b"az_deg,el_deg\\n-30,0\\n30,0\\n0,30"
    >>> [round(u, 3) for u in Footprint.read(text, "sector.csv").u]
    [-0.5, 0.5, 0.0]
    """

    meanings: ClassVar[tuple[str, ...]] = (
        "u",
        "v",
        "theta (deg)",
        "phi (deg)",
        "az (deg)",
        "el (deg)",
    )

    u: tuple[float, ...] = Field(max_length=MAX_CORNERS + 1)
    v: tuple[float, ...] = Field(max_length=MAX_CORNERS + 1)

    @model_validator(mode="after")
    def _is_a_polygon(self) -> Self:
        if len(self.u) != len(self.v):
            raise InputError("each corner needs a u and a v.")
        check_polygon(self.corners)
        return self

    @property
    def corners(self) -> Complexes:
        return np.array(self.u) + 1j * np.array(self.v)

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        if len(columns.table.values) > MAX_CORNERS + 1:
            raise InputError(f"{columns.name} has over {MAX_CORNERS} corners. Simplify it.")
        columns.pass_over_counts()
        corners = _directions(columns).round(12)
        return {"u": corners.real.tolist(), "v": corners.imag.tolist()}, ()

    def facts(self) -> list[str]:
        reach_deg = np.degrees(np.arcsin(np.abs(self.corners).max()))
        count = Polygon.through(self.corners).corners.size
        return [f"{count} corners, out to {reach_deg:.1f}° from broadside"]

    def preview(self) -> plots.Figure:
        closed = np.r_[self.corners, self.corners[0]]
        trace = plots.line(closed.real, closed.imag, self.name)
        return plots.figure([trace], plots.axis("u"), plots.axis("v", scaleanchor="x"))


def _directions(columns: Columns) -> Complexes:
    found = columns.by_term(
        "u", "v", "theta", "phi", "azimuth", "elevation", "longitude", "latitude"
    )
    if not columns.table.headers and not found and len(free := columns.unnamed()) > 1:
        found = {"u": free[-2], "v": free[-1]}
        columns.column_map.warn(free[-2], "has no header: it and the next are taken as u and v.")
    if found.keys() >= {"u", "v"}:
        return columns.sines(found["u"], "u") + 1j * columns.sines(found["v"], "v")
    for convert, names in ((from_polar, ("theta", "phi")), (from_az_el, ("azimuth", "elevation"))):
        if found.keys() >= set(names):
            first, second = (columns.degrees(found[name], name) for name in names)
            if np.abs(first if convert is from_polar else [first, second]).max() >= 90:
                raise InputError(f"{columns.name} has a corner 90° or more from broadside.")
            return convert(first, second)
    if found.keys() & {"longitude", "latitude"}:
        raise InputError(
            f"{columns.name} is in longitude and latitude, but a footprint is in directions from "
            "the array. Convert its corners to u and v, θ and φ, or azimuth and elevation."
        )
    raise columns.table.lacks("u and a column v, or theta_deg and phi_deg, or az_deg and el_deg")


def check_polygon(corners: Complexes, key: str | None = None) -> None:
    """Raise `InputError` unless these corners bound one area in front of the array."""
    if (outside := np.flatnonzero(np.abs(corners) >= 1)).size:
        at = corners[outside[0]]
        raise InputError(
            f"Corner {outside[0] + 1} of the footprint, at u = {at.real:g} and v = {at.imag:g}, is "
            "no direction: it must lie inside the unit circle.",
            key,
        )
    polygon = Polygon.through(corners)
    if polygon.corners.size < 3:
        raise InputError("A footprint needs three different corners or more.", key)
    if edges := polygon.crossing():
        one, other = (np.flatnonzero(corners == polygon.corners[edge])[0] + 1 for edge in edges)
        raise InputError(
            f"The footprint crosses itself: the edge from corner {one} meets the edge from corner "
            f"{other}. List the corners in order round it.",
            key,
        )
    if abs(polygon.area) < _LEAST_AREA:
        raise InputError("The footprint has no area: its corners lie on one line.", key)
