"""Closed-form weights for a footprint: the classical designs, from which the search starts."""

import math

import numpy as np
from scipy.linalg import sqrtm

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.aperture import Aperture, Grid
from arraydash.arrays.directions import mesh, sines
from arraydash.arrays.model import Array

from .mask import Footprint
from .regions import WithinPolygon


def windowed_transform(antenna: Array, area: Footprint) -> Complexes:
    """Return weights from the windowed inverse transform of the wanted field.

    That field reaches to the middle of the transition band.
    """
    aperture, axis = antenna.aperture, sines(math.ceil(6 * antenna.aperture.width_wl))
    points = mesh(axis, axis)
    gain = np.maximum(
        area.flattened(antenna).element_gain(points), 1e-3 * antenna.peak_element_gain
    )
    wanted = WithinPolygon(area.polygon, area.transition / 2).contains(points) / np.sqrt(gain)
    x, y = (each - (each.max() + each.min()) / 2 for each in (aperture.x_wl, aperture.y_wl))
    window = np.cos(0.6 * np.pi * x / (np.ptp(x) + 0.5)) * np.cos(
        0.6 * np.pi * y / (np.ptp(y) + 0.5)
    )
    return window * Grid(Aperture(x, y), axis, axis).transposed(wanted.astype(complex)).conj()


def quadratic_phases(
    aperture: Aperture, amplitudes: Floats, area: Footprint, stretch: float = 1.0
) -> list[Complexes]:
    """Return four sets of weights whose rays spread the aperture's power over the footprint.

    Their phases are a bowl, two saddles and a dome.

    A phase −π rᵀMr sends the ray from r to Mr. So M must map the covariance A of the aperture on
    to that of the footprint, B: it is symmetric, and M A M = B.
    """
    region = WithinPolygon(area.polygon, area.transition / 8)
    low, high = region.box()
    points = mesh(np.linspace(low.real, high.real, 48), np.linspace(low.imag, high.imag, 48))
    points = np.r_[points[region.contains(points)], area.polygon.corners]
    places = np.array([aperture.x_wl, aperture.y_wl])
    places -= np.average(places, axis=1, weights=amplitudes**2)[:, None]
    root = sqrtm(np.cov(places, aweights=amplitudes**2, bias=True) + 0.02 * np.eye(2)).real
    spreads, axes = np.linalg.eigh(root @ np.cov(points.real, points.imag) @ root)
    along = axes.T @ np.linalg.solve(root, places)
    steered = amplitudes * aperture.steering(points.mean()).conj()
    curvatures = stretch * np.sqrt(np.abs(spreads)) * [[1, 1], [1, -1], [-1, 1], [-1, -1]]
    return [steered * np.exp(-1j * np.pi * each @ along**2) for each in curvatures]
