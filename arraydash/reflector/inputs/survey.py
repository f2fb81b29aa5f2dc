"""The conversion of survey points that name no row and column into a grid."""

from collections.abc import Callable

import numpy as np

from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.guesses import Guesses

LEAST_POINTS = 16
_MOST_LINES = 61
_ALL_AT_ONCE = 1500


def as_grid(points: Floats, name: str, guesses: Guesses) -> Floats:
    """Return points of shape (points, 3) as a grid of shape (rows, columns, 3).

    Points that lie on no grid get a smooth surface through them, with a warning.
    """
    places, first = np.unique(points[:, 1].round(6) + 1j * points[:, 0].round(6), return_index=True)
    rows, columns = np.unique(places.real).size, np.unique(places.imag).size
    if rows * columns == places.size == len(points):
        return points[first].reshape(rows, columns, 3)
    if places.size < LEAST_POINTS:
        raise InputError(
            f"{name} needs at least {LEAST_POINTS} points, or columns named “row” and “column”."
        )
    points = points[first]
    lines = int(np.clip(1.5 * np.sqrt(len(points)), 9, _MOST_LINES)) | 1
    try:
        grid = _patch(_outline(points[:, :2]), lines)
        depth = _fit(points)(grid.reshape(-1, 2))
        is_held = np.arange(len(points)) % 8 == 4
        tried = points[is_held][:: is_held.sum() // 300 + 1]
        error = np.sqrt(np.mean((_fit(points[~is_held])(tried[:, :2]) - tried[:, 2]) ** 2))
    except (RuntimeError, ValueError):  # Qhull's and LAPACK's
        raise InputError(f"{name}: seen along z, its points cover no area.") from None
    guesses.warn(
        f"Its {len(points)} points are scattered, so a smooth surface is laid through them. It "
        f"misses points that are held back by {error:.2g} mm rms. Its rim is their convex outline "
        "seen along z: a hollow in the rim is filled, and metal beyond the points is left out."
    )
    return np.dstack([grid, depth.reshape(lines, lines)])


def _fit(points: Floats) -> Callable[[Floats], Floats]:
    """Return z as a function of x and y, by cubic radial functions and a quadric.

    The fit is exact on a paraboloid.
    """
    from scipy.interpolate import RBFInterpolator

    centre, size = points[:, :2].mean(axis=0), np.ptp(points[:, :2], axis=0).max()
    spacing = 1 / np.sqrt(len(points))
    fit = RBFInterpolator(
        (points[:, :2] - centre) / size,
        points[:, 2],
        neighbors=None if len(points) <= _ALL_AT_ONCE else 60,
        smoothing=(spacing / 10) ** 3,  # lest two points side by side turn noise into a slope
        kernel="cubic",
        degree=2,
    )
    return lambda places: fit((places - centre) / size)


def _outline(places: Floats) -> list[Floats]:
    """Return the convex hull's bottom, right, top and left, anticlockwise between its corners."""
    from scipy.spatial import ConvexHull

    hull = places[ConvexHull(places).vertices]
    diagonals = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    corners = (hull / np.ptp(hull, axis=0) @ diagonals.T).argmax(axis=0)
    return [
        hull[(start + np.arange((stop - start) % len(hull) + 1)) % len(hull)]
        for start, stop in zip(corners, np.roll(corners, -1), strict=True)
    ]


def _patch(sides: list[Floats], lines: int) -> Floats:
    """Return the x and y of Coons's blend of the four sides, shape (lines, lines, 2)."""
    share = np.linspace(0, 1, lines)

    def even(side: Floats) -> Floats:
        length = np.r_[0, np.cumsum(np.linalg.norm(np.diff(side, axis=0), axis=1))]
        return np.column_stack([np.interp(share * length[-1], length, part) for part in side.T])

    bottom, right, top, left = (
        even(sides[0]),
        even(sides[1]),
        even(sides[2][::-1]),
        even(sides[3][::-1]),
    )
    up, across = share[:, None, None], share[:, None]
    between = (1 - up) * bottom + up * top
    return (
        between
        + (1 - across) * (left[:, None] - between[:, :1])
        + across * (right[:, None] - between[:, -1:])
    )
