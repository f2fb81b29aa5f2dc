"""Quick estimates for a sheet that has yet to be shaped, from which its size is chosen."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import field_db
from arraydash.arrays.lobes import MainLobe, main_lobe

from .curve import Curve, Frame
from .fast_cut import FastCut
from .feed import Feed, length
from .mask import Mask
from .sheet import gauss

_NODES, _LOBES = 40, 8


def azimuth_lobe(frame: Frame, feed: Feed, mask: Mask) -> MainLobe:
    """That of the one parabola on the feed's axis, as a line source."""
    w, weights = gauss(_NODES)
    row = np.array([frame.tilt, np.radians(mask.start), 0, frame.focal_mm])[:, None, None]
    points = frame.surface(row[0], row[1], row[2], row[3], w)[0][:, 0]
    lit = np.sqrt(feed.gain(points / length(points))) / length(points) * weights
    sine = np.linspace(-1, 1, 401) * min(_LOBES * feed.wavelength_mm / frame.width_mm, 1)
    level = field_db(np.cos(feed.wavenumber * np.outer(sine, points[0])) @ lit)
    return main_lobe(np.degrees(np.arcsin(sine)), level)


def gain_dbi(like: Curve, frame: Frame, feed: Feed, mask: Mask) -> float:
    """The peak that this shape gives at another size."""
    theta: Floats = np.linspace(mask.start, min(mask.start + 10, mask.stop), 21)
    curve = replace(like, frame=frame)
    return float(field_db(FastCut(curve, feed, theta).fields(curve.coefficients[None])).max())
