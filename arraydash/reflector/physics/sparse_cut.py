"""Minimax's elevation cut, integrated at few angles and interpolated to the many that it judges.

Currents within a radius R of a point give a field whose phase about that point turns by at most
kR radians for each radian of elevation. A Chebyshev series of a little over kR π/2 terms therefore
holds the cut from −90° to 90°, where minimax wants about three times as many angles.
"""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers

from .curve import CHECKED, Curve, interpolation
from .fast_cut import FastCut
from .full_cut import FullCut, direct_co_polar
from .model import Model
from .optics import direction

_GROWTH = 1.12
"""A sheet may grow this much larger than ``like`` during a search."""
_SPARE_TERMS = 10


class SparseCut:
    """The elevation cut at ``theta_deg`` of any curve with the frame, terms and size of
    ``like``.
    """

    def __init__(self, like: Curve, model: Model, theta_deg: Floats) -> None:
        points = like.patch(CHECKED, np.array([0.0, 1.0]))[0][1:].reshape(2, -1)
        middle = (points.max(axis=1) + points.min(axis=1)) / 2
        radius = model.feed.wavenumber * np.hypot(*(points - middle[:, None])).max()
        count = int(_GROWTH * radius * np.pi / 2) + _SPARE_TERMS
        nodes, matrix = interpolation(count, theta_deg / 90)
        self._interpolation = matrix.astype(np.float32)

        self._cut: FastCut | FullCut
        if model.is_plain:
            self._cut = FastCut(like, model.feed, 90 * nodes)
        else:
            self._cut = FullCut(like, replace(model, direct=None), 90 * nodes)
        shift = model.feed.wavenumber * (middle - self._cut.phase_centre)

        def about_the_middle(angle_deg: Floats) -> Complexes:
            return np.exp(-1j * shift @ direction(0, np.radians(angle_deg))[1:])

        self._centring, self._every = about_the_middle(90 * nodes)[:, None], np.arange(count)
        # The feed lies far outside the radius, so its own field is added at every angle.
        self._direct = direct_co_polar(model, theta_deg) * about_the_middle(theta_deg)

    def fields(self, coefficients: Floats) -> Complexes:
        """Return the fields, shape (curves, angles), for coefficients (curves, terms)."""
        return self._interpolated(self._cut.fields(coefficients).T, slice(None)).T + self._direct

    def jacobian(self, coefficients: Floats, chosen: Integers) -> Complexes:
        """Return the field's derivatives at the chosen angles, shape (angles, terms)."""
        return self._interpolated(self._cut.jacobian(coefficients, self._every), chosen)

    def _interpolated(self, at_nodes: Complexes, chosen: Integers | slice) -> Complexes:
        pairs = np.ascontiguousarray(at_nodes * self._centring, np.complex64).view(np.float32)
        return (self._interpolation[chosen] @ pairs).view(np.complex64).astype(complex)
