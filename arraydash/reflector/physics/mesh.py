"""A sheet as the points that are drawn and exported."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Floats

from .sheet import Extent, Sheet, reflected

_ROWS, _COLUMNS = 201, 81
_LEAST_ROWS, _LEAST_COLUMNS = 101, 41


@dataclass(frozen=True, eq=False)
class Mesh:
    """A sheet as a grid of points."""

    points: Floats
    """The points in mm, shape (3, rows, columns)."""
    leaving: Floats
    """The direction of each reflected ray along the middle column, shape (3, rows)."""

    @classmethod
    def of(cls, sheet: Sheet, shape: tuple[int, int]) -> "Mesh":
        """Sample a sheet on an even grid of (rows, columns)."""
        points, normals = sheet.patch(*(np.linspace(-1, 1, count) for count in shape))
        middle = shape[1] // 2
        return cls(points, reflected(points[:, :, middle], normals[:, :, middle]))

    @property
    def central(self) -> Floats:
        """The points of the central curve, shape (3, rows)."""
        return self.points[:, :, self.points.shape[2] // 2]

    @property
    def phi_deg(self) -> Floats:
        return np.degrees(np.arctan2(self.central[1], -self.central[2]))

    @property
    def theta_deg(self) -> Floats:
        return np.degrees(np.arctan2(self.leaving[1], self.leaving[2]))


def shape_for(extent: Extent, wavelength_mm: float) -> tuple[int, int]:
    """Return the rows and columns that sample a sheet every λ/4 along it and λ/2 across it."""
    rows = 20 * int(np.ceil(4 * extent.arc / wavelength_mm / 20)) + 1
    columns = 20 * int(np.ceil(2 * extent.span / wavelength_mm / 20)) + 1
    return max(rows, _ROWS), max(columns, _COLUMNS)


def shape_through(rows: int, columns: int) -> tuple[int, int]:
    """Return the rows and columns that subdivide an uploaded grid and give it a middle column."""
    along = -(-(_LEAST_ROWS - 1) // (rows - 1)) * (rows - 1)
    across = -(-(_LEAST_COLUMNS - 1) // (columns - 1)) * (columns - 1)
    return along + 1, across * (1 + across % 2) + 1
