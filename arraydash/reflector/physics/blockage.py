"""The feed's shadow: the part of the sheet whose reflected rays strike the feed."""

from functools import lru_cache

import numpy as np

from arraydash.arrays import Bools, Floats

from .feed import Feed, dot
from .optics import Source
from .sheet import Sheet, node_counts, quadrature

# The shadow has a sharp edge, so it takes many even cells and not Gauss's few nodes.
_ROWS, _COLUMNS, _BANDS = 600, 200, 15


def miss_squared(reach: Floats, normals: Floats) -> Floats:
    """Return the squared distance, in mm², at which each reflected ray passes the feed.

    ``reach`` holds the vectors from the feed to the surface, shape (3, ...).
    """
    squared = dot(reach, reach)
    # The cosine of the angle between the reflected ray and the way back to the feed.
    back = 2 * dot(reach, normals) ** 2 / np.maximum(squared * dot(normals, normals), 1e-300) - 1
    return squared * (1 - np.maximum(back, 0) ** 2)


def strikes_feed(reach: Floats, normals: Floats, diameter_mm: float) -> Bools:
    """Return which reflected rays pass within the feed's radius."""
    return miss_squared(reach, normals) < (diameter_mm / 2) ** 2


def hidden(sheet: Sheet, feed: Feed, diameter_mm: float) -> Source:
    """Return the currents whose reflected rays strike the feed."""
    return Source.at(feed, *_hidden_cells(sheet, feed.offset, diameter_mm))


def blocked_share(sheet: Sheet, feed: Feed, diameter_mm: float) -> float:
    """Return the share of the reflected power that strikes the feed, from 0 to 1."""
    caught = feed.power(*quadrature(sheet, node_counts(sheet, feed))).sum()
    return min(feed.power(*_hidden_cells(sheet, feed.offset, diameter_mm)).sum() / caught, 1.0)


@lru_cache(maxsize=2)  # every frequency has the same
def _hidden_cells(
    sheet: Sheet, offset: tuple[float, ...], diameter_mm: float
) -> tuple[Floats, Floats]:
    v, w = ((2 * np.arange(count) + 1) / count - 1 for count in (_ROWS, _COLUMNS))
    found = []
    for rows in np.split(v, _BANDS):  # a few rows at a time stay in the processor's cache
        points, normals = sheet.patch(rows, w)
        blocked = strikes_feed(points - np.reshape(offset, (3, 1, 1)), normals, diameter_mm)
        found.append([points[:, blocked], normals[:, blocked]])
    points, normals = np.concatenate(found, axis=2)
    return points, normals * 4 / (_ROWS * _COLUMNS)
