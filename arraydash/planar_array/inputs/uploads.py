"""``footprint_file``: the corners of a service area."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Complexes
from arraydash.arrays.directions import from_az_el, from_polar
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.upload import Option

from ..physics.polygon import Polygon

MAX_CORNERS = 500
_LEAST_AREA = 1e-8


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
        columns.column_map.warn(
            free[-2], "has no header, so it and the next column are assumed to be u and v."
        )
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
            "outside visible space. It must lie inside the unit circle.",
            key,
        )
    polygon = Polygon.through(corners)
    if polygon.corners.size < 3:
        raise InputError("A footprint needs at least three different corners.", key)
    if edges := polygon.crossing():
        one, other = (np.flatnonzero(corners == polygon.corners[edge])[0] + 1 for edge in edges)
        raise InputError(
            f"The footprint crosses itself: the edge from corner {one} meets the edge from corner "
            f"{other}. List the corners in order round it.",
            key,
        )
    if abs(polygon.area) < _LEAST_AREA:
        raise InputError("The footprint has no area: its corners lie on one line.", key)
