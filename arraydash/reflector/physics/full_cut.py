"""Minimax's co-polar elevation cut for any model, and its derivatives.

It is `fast_cut` without the short cuts that a point source at the origin allows. The derivatives
hold the feed's envelope and the rim's field still: both change far more slowly than the phase.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraydash.arrays import Complexes, Floats, Integers

from .blockage import miss_squared
from .curve import Curve, basis, log_rho_slope
from .fast_cut import fewest_nodes, integration_matrix
from .model import Model
from .optics import blocks, direct_field, direction, phasor_sum
from .rim import Rim
from .sheet import gauss

_NUDGE = 1e-6
_SHADOW_ROWS, _SHADOW_COLUMNS = 400, 4
_SHADOW_EDGE = 0.1
"""Of the feed's radius: over this much the shadow's width grows in line, not as a square root."""


@dataclass(frozen=True, eq=False)
class _Strip:
    """Rows of nodes: the whole sheet, or the feed's shadow, whose currents are taken away."""

    phi: Floats
    weights: Floats
    chain: Floats
    """θ and dθ/dφ from the coefficients, (2, rows, terms)."""
    integral: Floats
    """ln ρ from its slope at the sheet's own rows."""
    is_shadow: bool

    def only(self, rows: NDArray[np.bool_]) -> "_Strip":
        chosen = self.phi[rows], self.weights[rows], self.chain[:, rows], self.integral[rows]
        return _Strip(*chosen, self.is_shadow)


class FullCut:
    """The cuts at ``theta_deg`` of curves with the frame, terms and rough size of ``like``."""

    def __init__(self, like: Curve, model: Model, theta_deg: Floats) -> None:
        frame, terms, feed = like.frame, like.coefficients.size, model.feed
        self._frame, self._model = frame, model
        rows, half = fewest_nodes(like, feed)
        self._counts = rows, 2 * half

        def strip(v: Floats, weights: Floats, is_shadow: bool) -> _Strip:
            chain = np.array([basis(v, terms), frame.slope_basis(v, terms)])
            integral = integration_matrix(rows, frame.tilt_v, v) * frame.half_span
            return _Strip(frame.phi(v), weights, chain, integral, is_shadow)

        even = (2 * np.arange(_SHADOW_ROWS) + 1) / _SHADOW_ROWS - 1
        self._sheet = strip(*gauss(rows), False)
        self._shadow = strip(even, np.full(even.size, -2 / even.size), True)
        theta, slant = np.radians(theta_deg), feed.slant
        self._towards = direction(0, theta)
        self._rates = (feed.wavenumber * self._towards[1:].T).astype(np.float32)
        upright = np.cos(slant) * np.c_[np.cos(theta), -np.sin(theta)]
        self._polar = np.c_[np.full(theta.size, np.sin(slant)), upright]
        self._direct = direct_field(model.direct, self._towards) if model.direct else 0.0
        self._last: tuple[Floats, list[tuple[_Strip, Floats, NDArray[Any]]]] = np.empty(0), []

    def fields(self, coefficients: Floats) -> Complexes:
        """(curves, angles) from (curves, terms). The squared magnitude is the gain."""
        return np.array([self._field(each) for each in coefficients])

    def jacobian(self, coefficients: Floats, chosen: Integers) -> Complexes:
        """The derivative of the field at the chosen angles, (angles, terms)."""
        sheet = self._sheet
        growth = (1 + log_rho_slope(sheet.phi + sheet.chain[0] @ coefficients) ** 2) / 2
        total = np.zeros((chosen.size, coefficients.size), complex)
        for strip, rows, magnetic in self._lit(coefficients):
            chain = np.array([*strip.chain, strip.integral * growth @ sheet.chain[0]])
            by_row = self._by_row(strip, rows, magnetic, chosen)
            total += (by_row @ chain.astype(np.complex64)).sum(axis=0)
        return total

    def _field(self, coefficients: Floats) -> Complexes:
        field = np.zeros(self._polar.shape, complex) + self._direct
        for lit in self._lit(coefficients):
            places, currents = self._currents(*lit)
            field += phasor_sum(self._rates, places, currents.T)
        if self._model.rim:
            curve = Curve(self._frame, coefficients)
            field += Rim.of(curve, self._model.feed, self._counts).field(self._towards)
        return np.einsum("ai,ai->a", field, self._polar)

    def _by_row(
        self, strip: _Strip, rows: Floats, magnetic: NDArray[Any], chosen: Integers
    ) -> Complexes:
        """The field's derivative by each row's own θ, dθ/dφ and ln ρ, (3, angles, rows)."""
        nudges = _NUDGE * np.c_[np.zeros(3), np.eye(3)].T[:, :, None]
        nudged = [self._currents(strip, rows + nudge, magnetic) for nudge in nudges]
        places, currents = map(np.array, zip(*nudged, strict=True))
        place, moves = (
            a.astype(np.float32) for a in (places[0], (places[1:] - places[0]) / _NUDGE)
        )
        changes = ((currents[1:] - currents[0]) / _NUDGE).astype(np.complex64)
        turning = (1j * currents[0]).astype(np.complex64)
        rates, polar = self._rates[chosen], self._polar[chosen].astype(np.complex64)
        by_row = np.empty((3, chosen.size, strip.phi.size), np.complex64)
        for block in blocks(chosen.size, 3 * place.shape[1]):
            phase = rates[block] @ place
            slopes = polar[block] @ changes + (polar[block] @ turning) * (rates[block] @ moves)
            slopes *= np.cos(phase) + 1j * np.sin(phase)
            by_row[:, block] = slopes.reshape(3, len(phase), -1, strip.phi.size).sum(axis=2)
        return by_row

    def _lit(self, coefficients: Floats) -> list[tuple[_Strip, Floats, NDArray[Any]]]:
        """Each strip, with its rows' θ, dθ/dφ and ln(ρ/focal), and the envelope of ηH on it."""
        if not np.array_equal(coefficients, self._last[0]):
            growth = log_rho_slope(self._sheet.phi + self._sheet.chain[0] @ coefficients)

            def rows(strip: _Strip) -> Floats:
                return np.array([*(strip.chain @ coefficients), strip.integral @ growth])

            strips = [self._sheet]
            if self._model.shadow_mm:
                dark = self._shadow_span(self._shadow, rows(self._shadow))[1][:, 0] > 0
                strips += [self._shadow.only(dark)] if dark.any() else []
            envelope = self._model.feed.envelope
            lit = [(s, rows(s), envelope(self._nodes(s, rows(s))[0])[1]) for s in strips]
            self._last = coefficients.copy(), lit
        return self._last[1]

    def _currents(
        self, strip: _Strip, rows: Floats, magnetic: NDArray[Any]
    ) -> tuple[Floats, Complexes]:
        """The places (y, z) and the currents, with the rows running fastest."""
        points, normals = self._nodes(strip, rows)
        currents = self._model.feed.currents(points, normals, magnetic)
        if not strip.is_shadow:  # in the plane x = 0, a node and its mirror image have one phase
            half = self._counts[1] // 2
            points, currents = points[..., :half], (currents + currents[..., ::-1])[..., :half]
        return points[1:].swapaxes(1, 2).reshape(2, -1), currents.swapaxes(1, 2).reshape(3, -1)

    def _nodes(self, strip: _Strip, rows: Floats) -> tuple[Floats, Floats]:
        w, weights = gauss(_SHADOW_COLUMNS if strip.is_shadow else self._counts[1])
        if strip.is_shadow:
            middle, half = self._shadow_span(strip, rows)
            w, weights = middle + half * w, half * weights
        points, normals = self._surface(strip, rows, w)
        return points, normals * (strip.weights[:, None] * weights)

    def _surface(self, strip: _Strip, rows: Floats, w: Floats) -> tuple[Floats, Floats]:
        theta, slope, log_rho = rows[:, :, None]
        rho = self._frame.focal_mm * np.exp(log_rho)
        return self._frame.surface(strip.phi[:, None], theta, slope, rho, w)

    def _shadow_span(self, strip: _Strip, rows: Floats) -> tuple[Floats, Floats]:
        """Its middle and half its width in w. A row's rays are parallel, so the miss is linear."""
        radius = self._model.shadow_mm / 2
        unit = min(2 * radius / self._frame.width_mm, 1)
        points, normals = self._surface(strip, rows, unit * np.array([-1, 0, 1]))
        left, centre, right = miss_squared(self._model.feed.reach(points), normals).T[:, :, None]
        bend = np.maximum((left + right) / 2 - centre, 1e-9 * radius**2)
        middle = (left - right) / (4 * bend)
        room = np.maximum((radius**2 - centre) / bend + middle**2, 0)
        half = room / np.sqrt(room + _SHADOW_EDGE**2)
        low, high = np.clip(unit * np.array([middle - half, middle + half]), -1, 1)
        return (low + high) / 2, (high - low) / 2
