"""The feed's shadow: the part of the sheet whose reflected rays strike the feed."""

import numpy as np

from arraydash.arrays import Bools, Floats

from .feed import Feed, dot
from .optics import Source
from .sheet import Sheet, reflected

# The shadow has a sharp edge, so it takes many even cells and not Gauss's few nodes.
_ROWS, _COLUMNS = 600, 200


def strikes_feed(points: Floats, normals: Floats, diameter_mm: float) -> Bools:
    """Whether each reflected ray goes on to pass within half the diameter of the origin."""
    ahead = np.maximum(-dot(points, reflected(points, normals)), 0)
    return dot(points, points) - ahead**2 < (diameter_mm / 2) ** 2


def shadow(sheet: Sheet, feed: Feed, diameter_mm: float) -> tuple[float, Source]:
    """The share of the reflected power that is blocked, and the currents that send it."""
    v, w = ((2 * np.arange(count) + 1) / count - 1 for count in (_ROWS, _COLUMNS))
    points, normals = sheet.patch(v, w)
    normals = normals * 4 / (_ROWS * _COLUMNS)
    power, blocked = feed.power(points, normals), strikes_feed(points, normals, diameter_mm)
    return power[blocked].sum() / power.sum(), Source.at(
        feed, points[:, blocked], normals[:, blocked]
    )
