"""``positions_file``: where each element lies, and the number or name of its port."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.spatial import KDTree

from arraydash import plots
from arraydash.arrays import Floats, Integers, planes
from arraydash.arrays.ports import Ports
from arraydash.as_built.uploads.excitations import MAX_PANEL_ELEMENTS as MAX_ELEMENTS
from arraydash.as_built.uploads.port_names import PortName, as_names
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.upload import Option

_FARTHEST = 1e7
_USUAL_SPACING_WL = (0.2, 1.5)


class Positions(TableUpload):
    """The position of each element. The elements are numbered from 1, in this order.

    Parameters
    ----------
    x, y : sequence of float, shape (elements,)
    unit : "λ" or "mm"
        Millimetres need the design's ``frequency_ghz``.
    z : sequence of float, shape (elements,), optional
        Positions in any plane are turned into the x, y plane. Those in no plane need embedded
        patterns.
    port_numbers, port_names : sequence, shape (elements,), optional
        The user's own number or name for each element, which the exported tables keep.

    Examples
    --------
    >>> from arraydash.planar_array import Design, Positions
    >>> Design(positions_file=Positions(x=(0, 0.5, 0.2), y=(0, 0, 0.6))).elements
    3
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *("element", "port"),
        *(f"{axis} ({unit})" for unit in ("λ", "mm") for axis in "xyz"),
    )

    x: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    y: tuple[float, ...] = Field(max_length=MAX_ELEMENTS)
    unit: Literal["λ", "mm"] = "λ"
    z: tuple[float, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    port_numbers: tuple[int, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    port_names: tuple[PortName, ...] = Field(default=(), max_length=MAX_ELEMENTS)

    @model_validator(mode="after")
    def _are_apart(self) -> Self:
        count = len(self.x)
        if len(self.y) != count or count < 2 or len(self.z) not in (0, count):
            raise InputError("positions need at least two elements, each with an x and a y.")
        for labels in (self.port_numbers, self.port_names):
            if labels and not len(set(labels)) == len(labels) == count:
                raise InputError("each element needs a port of its own, or none may have one.")
        if np.abs(self.places).max() > _FARTHEST:
            raise InputError(f"a position lies over {_FARTHEST:g} {self.unit} from the origin.")
        gaps, nearest = _neighbours(self.places)
        if gaps[one := int(gaps.argmin())] < 1e-4:
            other = next(int(each) for each in nearest[one] if each != one)
            raise InputError(
                f"elements {min(one, other) + 1} and {max(one, other) + 1} coincide, at "
                f"x = {self.x[one]:g}, y = {self.y[one]:g} {self.unit}. Remove one of them."
            )
        return self

    @property
    def places(self) -> Floats:
        """The x, y and z of each element as the file gives them, shape (elements, 3)."""
        return np.array([self.x, self.y, self.z or np.zeros(len(self.x))]).T

    @property
    def ports(self) -> Ports:
        return Ports(self.port_numbers, self.port_names)

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        if len(columns.table.values) > MAX_ELEMENTS:
            raise InputError(f"{columns.name} has over {MAX_ELEMENTS:,} elements.")
        order, ports = _numbering(columns)
        columns.pass_over_counts()
        named = [axis for axis in "xyz" if columns.find(axis) is not None]
        found, values = {}, {}
        for axis in named if len(named) > 1 else "xy":
            found[axis] = columns.need(axis)
            columns.unit(found[axis], "length", "length")
            values[axis] = columns.values(found[axis], axis)
        values, unit = _in_one_unit(columns, found, values)
        for axis, known in values.items():
            columns.check_repeats(
                (axis,),
                lambda trial, at, known=known: _is_scaled(trial, at, known),  # type: ignore[misc]
            )
        x, y, z = (values.get(axis, np.zeros(order.size))[order].tolist() for axis in "xyz")
        return {"x": x, "y": y, "z": z if np.ptp(z) else (), "unit": unit, **ports}, ()

    def _turned(self) -> tuple[Floats, Floats]:
        """Return the axes of their plane, and the positions along those."""
        axes = planes.own_axes(self.places) if self.z else np.eye(3)
        return axes, self.places @ axes.T

    def facts(self) -> list[str]:
        (axes, places), least = self._turned(), _neighbours(self.places)[0].min()
        across, down, _ = np.ptp(places, axis=0)
        found = [
            f"{len(self.x)} elements over {across:.4g} by {down:.4g} {self.unit}",
            f"The nearest two are {least:.4g} {self.unit} apart",
        ]
        if self.z:
            off = round(planes.off_plane(places), 6)
            found.append(
                f"They lie within {off:.2g} {self.unit} of the plane along "
                f"{planes.in_words(axes[0])} and {planes.in_words(axes[1])}"
            )
        if labels := self.port_names or self.port_numbers:
            found.append(f"Element 1 is port {labels[0]}, and the last is port {labels[-1]}")
        return found

    def preview(self) -> plots.Figure:
        x, y, _ = self._turned()[1].T
        down = plots.axis(f"y ({self.unit})", scaleanchor="x")
        trace = plots.markers(x, y, self.name, size=3)
        return plots.figure([trace], plots.axis(f"x ({self.unit})"), down)


def _numbering(columns: Columns) -> tuple[Integers, dict[str, Any]]:
    """Return the rows in the order of their elements' numbers, and the keys of their ports."""
    table, rows = columns.table, np.arange(len(columns.table.values))
    numbers: Any = None
    ports, names = None, as_names([])
    spare = columns.unnamed()[:1] if len(columns.unnamed()) > 2 else []
    for column in [*columns.all("element", "port", "count"), *spare]:
        kind, labels = columns.headings[column].name, table.labels.get(column, ())
        own = np.array(columns.label_numbers(column) or table.values[:, column])
        is_whole = bool(np.all(own == np.floor(own)) and np.abs(own).max() < 1e9)
        is_numbering = is_whole and np.unique(own).size == own.size
        if column in spare:
            is_numbering = is_numbering and own.min() in (0, 1) and np.ptp(own) == own.size - 1
        if kind == "element" and numbers is None and not labels and not is_numbering:
            raise InputError(
                f"{columns.name}: its {columns.column_map.name(column)} must give each element a "
                "whole number of its own. Correct that column, or mark it as ignored."
            )
        if is_numbering and numbers is None:
            numbers = own.astype(int)
            columns.take(column, "element number")
        elif is_numbering and (kind == "port" or np.array_equal(own, numbers)):
            ports = own.astype(int) if kind == "port" and not labels else ports
            columns.take(column, "port")
        if labels and not names and kind and (names := as_names(list(labels))):
            columns.take(column, "name")
    order = rows if numbers is None else np.argsort(numbers)
    kept = numbers if ports is None else ports
    is_plain = kept is None or np.array_equal(kept[order], rows + 1)
    return order, {
        "port_numbers": () if is_plain or kept is None else kept[order].tolist(),
        "port_names": [names[row] for row in order] if names else (),
    }


def _neighbours(places: Floats) -> tuple[Floats, Any]:
    """Return each position's distance to its nearest neighbour, and the two nearest indices."""
    gaps, nearest = KDTree(places).query(places, 2)
    return gaps[:, 1], nearest


def _is_scaled(trial: Columns, column: int, known: Floats) -> bool:
    """Return whether a column holds the known lengths again, in any unit."""
    trial.unit(column, "length", "length")
    values = trial.values(column, "length")
    size, known_size = np.abs(values).max() or 1, np.abs(known).max() or 1
    return bool(np.abs(values / size - known / known_size).max() < 1e-3)


def _in_one_unit(
    columns: Columns, found: Mapping[str, int], values: Mapping[str, Floats]
) -> tuple[dict[str, Floats], str]:
    """Return the coordinates in λ or in mm, and that unit.

    A unit on one column applies to all of them. If none is stated, wavelengths are assumed only
    where they give a usual spacing. Otherwise the user is asked.
    """
    stated = {axis: columns.unit(column, "length", "length") for axis, column in found.items()}
    first_axis, first_column = next(iter(found.items()))
    if usual := next(filter(None, stated.values()), None):
        lengths = {}
        for axis, column in found.items():
            unit = stated[axis] or usual
            if bool(unit.size) != bool(usual.size):
                raise InputError(
                    f"{columns.name} has {first_axis} in {usual.symbol}, "
                    f"but {axis} in {unit.symbol}."
                )
            columns.column_map.taken[column] = f"{axis}, {unit.symbol}"
            lengths[axis] = values[axis] * (unit.size or 1)
        return lengths, "mm" if usual.size else "λ"
    places = np.array(list(values.values())).T
    spacing = np.median(_neighbours(places)[0])
    if len(places) > 1 and not _USUAL_SPACING_WL[0] <= spacing <= _USUAL_SPACING_WL[1]:
        question = f"has no unit, and the elements are about {spacing:.3g} apart. Choose its unit."
        units = {"mm": "mm", "m": "Metres", "in": "Inches", "λ": "Wavelengths"}
        header = columns.table.header(first_column)
        header = header if columns.headings[first_column].name and len(header) < 40 else first_axis
        answers = {f"{header} ({symbol})": label for symbol, label in units.items()}
        raise columns.ask(first_column, question, answers)
    columns.column_map.warn(first_column, "has no unit, so x and y are assumed to be in λ.")
    return dict(values), "λ"
