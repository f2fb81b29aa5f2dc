"""The feed's shadow: the part of the sheet whose reflected rays strike the feed."""

from functools import lru_cache

import numpy as np

from arraydash.arrays import Bools, Floats

from .feed import Feed, dot
from .optics import Source
from .sheet import Sheet, node_counts, quadrature, reflected

# The shadow has a sharp edge, so it takes many even cells and not Gauss's few nodes.
_ROWS, _COLUMNS = 600, 200


def miss_squared(reach: Floats, normals: Floats) -> Floats:
    """The square of how near each reflected ray comes to the feed; ``reach`` starts there."""
    ahead = np.maximum(-dot(reach, reflected(reach, normals)), 0)
    return dot(reach, reach) - ahead**2


def strikes_feed(reach: Floats, normals: Floats, diameter_mm: float) -> Bools:
    return miss_squared(reach, normals) < (diameter_mm / 2) ** 2


def hidden(sheet: Sheet, feed: Feed, diameter_mm: float) -> Source:
    """The currents whose rays strike the feed."""
    return Source.at(feed, *_hidden_cells(sheet, feed.offset, diameter_mm))


def blocked_share(sheet: Sheet, feed: Feed, diameter_mm: float) -> float:
    """Of the reflected power."""
    caught = feed.power(*quadrature(sheet, node_counts(sheet, feed))).sum()
    return min(feed.power(*_hidden_cells(sheet, feed.offset, diameter_mm)).sum() / caught, 1.0)


@lru_cache(maxsize=2)  # every frequency has the same
def _hidden_cells(
    sheet: Sheet, offset: tuple[float, ...], diameter_mm: float
) -> tuple[Floats, Floats]:
    v, w = ((2 * np.arange(count) + 1) / count - 1 for count in (_ROWS, _COLUMNS))
    points, normals = sheet.patch(v, w)
    blocked = strikes_feed(points - np.reshape(offset, (3, 1, 1)), normals, diameter_mm)
    return points[:, blocked], normals[:, blocked] * 4 / (_ROWS * _COLUMNS)
