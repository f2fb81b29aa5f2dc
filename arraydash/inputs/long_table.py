"""An upload that keeps a long table of numbers, with a row for each sample."""

import base64
import binascii
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ..arrays import Floats
from ..arrays.directions import from_az_el
from ..errors import InputError, suggest
from .columns import Columns
from .design import input_errors
from .table_upload import TableUpload

MAX_ROWS = 500_000
_LARGEST = 1e9
_DECIMALS = 4


class LongTable(TableUpload):
    """A long table holds its numbers as text, since a design is checked and hashed at
    every edit.
    """

    defaults: ClassVar[Mapping[str, float]]
    """The value of each column where none is given, by its header. NaN is an empty cell."""
    required: ClassVar[tuple[str, ...]] = ()
    """The columns that may have no empty cell."""

    data: str = Field(max_length=40 * MAX_ROWS)
    """Base64 of little-endian float32, one column after another."""
    frequency_ghz: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _has_its_numbers(self) -> Self:
        if lacking := [header for header in self.required if np.isnan(self[header]).any()]:
            raise InputError(f"every row needs a number for {lacking[0]}.")
        return self

    @classmethod
    def from_table(cls, table: Mapping[str, ArrayLike], name: str = "table") -> Self:
        """Make the upload from each column's numbers by its header, as a result's `table`
        has them.
        """
        if strange := [header for header in table if header not in cls.defaults]:
            raise InputError(
                f"{name} has a column {strange[0]}. {suggest(strange[0], cls.defaults)}"
            )
        with input_errors(cls, f"{name}: "):
            return cls(name=name, data=cls.packed(table, name))

    @classmethod
    def packed(cls, table: Mapping[str, ArrayLike], name: str) -> str:
        """Return `data` for these columns. One number serves for a whole column."""
        given = (np.ravel(table.get(key, default)) for key, default in cls.defaults.items())
        values = np.array(np.broadcast_arrays(*given), float).clip(-_LARGEST, _LARGEST)
        if values.shape[1] > MAX_ROWS:
            raise InputError(
                f"{name} has {values.shape[1]:,} rows, and the limit is {MAX_ROWS:,}. "
                "Export coarser steps."
            )
        return base64.b64encode((values.round(9) + 0).astype("<f4").tobytes()).decode()

    def __getitem__(self, header: str) -> Floats:
        """Return one column, shape (rows,)."""
        return _unpacked(self.data, len(self.defaults))[list(self.defaults).index(header)]

    def has(self, header: str) -> bool:
        """Return whether any row has a number in this column."""
        return not np.isnan(self[header]).all()

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        return self.frequency_ghz


@lru_cache(maxsize=8)
def _unpacked(text: str, columns: int) -> Floats:
    try:
        values = np.frombuffer(base64.b64decode(text, validate=True), "<f4").reshape(columns, -1)
    except (binascii.Error, ValueError):
        values = np.zeros((0, 0), "<f4")
    with np.errstate(invalid="ignore"):
        if not values.size or (np.abs(values) > _LARGEST).any():
            raise InputError("its stored data is damaged. Load the file again.")
        numbers = values.astype(float).round(_DECIMALS)  # so that 0.1 is 0.1 again
    numbers.flags.writeable = False
    return numbers


def read_directions(columns: Columns) -> dict[str, Any]:
    """Return ``theta_deg`` and ``phi_deg`` from θ and φ, azimuth and elevation, or one angle.

    One angle alone is a signed θ in the plane φ = 0°. With no angle, the result is empty.
    """
    by_axis = {columns.headings[at].axis: at for at in reversed(columns.all("angle"))}

    def degrees(axis: str, called: str) -> Floats:
        columns.expect(by_axis[axis], axis, "polar", "ph", "turntable")
        return columns.degrees(by_axis[axis], called)

    if "theta" not in by_axis and by_axis.keys() >= {"azimuth", "elevation"}:
        return polar_of(degrees("azimuth", "azimuth"), degrees("elevation", "elevation"))
    along = sorted(by_axis, key=lambda axis: (axis != "theta", axis == "phi"))
    found = {"theta_deg": degrees(along[0], "angle")} if along else {}
    if "phi" in along[1:]:
        found["phi_deg"] = degrees("phi", "φ")
    return found


def polar_of(az_deg: Floats, el_deg: Floats) -> dict[str, Floats]:
    """Return θ and φ for u = cos el sin az and v = sin el. At no elevation, θ is the azimuth."""
    if not el_deg.any():
        return {"theta_deg": az_deg, "phi_deg": el_deg}
    point = from_az_el(az_deg, el_deg)
    theta = np.arctan2(np.abs(point), np.cos(np.radians(el_deg)) * np.cos(np.radians(az_deg)))
    return {"theta_deg": np.degrees(theta), "phi_deg": np.angle(point, deg=True)}
