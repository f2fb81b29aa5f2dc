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

_ROWS, _NODES, _LOBES = 8, 40, 8


def azimuth_lobe(frame: Frame, feed: Feed, mask: Mask) -> MainLobe:
    """Return the azimuth beam of a pencil reflector whose rays leave at the sector's start.

    Its aperture field is summed over the height, which leaves a line source.
    """
    (v, v_weights), (w, w_weights) = gauss(_ROWS), gauss(_NODES)
    phi, theta = frame.phi(v)[:, None], np.full((_ROWS, 1), np.radians(mask.start))
    rho = frame.focal_mm * (np.cos((frame.tilt + theta) / 2) / np.cos((phi + theta) / 2)) ** 2
    points = frame.surface(phi, theta, 0 * theta, rho, w)[0]
    distance = length(points)
    lit = v_weights @ (np.sqrt(feed.gain(points / distance)) * rho / distance) * w_weights
    sine = np.linspace(-1, 1, 401) * min(_LOBES * feed.wavelength_mm / frame.width_mm, 1)
    level = field_db(np.cos(feed.wavenumber * np.outer(sine, points[0, 0])) @ lit)
    return main_lobe(np.degrees(np.arcsin(sine)), level)


def gain_dbi(like: Curve, frame: Frame, feed: Feed, mask: Mask) -> float:
    """Return the peak gain that the shape ``like`` gives in a frame of another size."""
    theta: Floats = np.linspace(mask.start, min(mask.start + 10, mask.stop), 21)
    curve = replace(like, frame=frame)
    return float(field_db(FastCut(curve, feed, theta).fields(curve.coefficients[None])).max())
