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
from .rim import Rim, rim_samples
from .sheet import gauss

_NUDGE = 1e-6
_NUDGES = _NUDGE * np.eye(3, 4, 1)[:, :, None]
"""Added to the rows' θ, dθ/dφ and ln ρ, it gives them as they are, and then each one nudged."""
_SHADOW_ROWS, _SHADOW_COLUMNS = 400, 4
_SHADOW_EDGE = 0.1
"""Over this share of the feed's radius, the shadow widens linearly and not as a square root."""


@dataclass(frozen=True, eq=False)
class _Strip:
    """Rows of nodes: the whole sheet, or the feed's shadow, whose currents are taken away."""

    phi: Floats
    weights: Floats
    chain: Floats
    """The matrices from the coefficients to θ and dθ/dφ, shape (2, rows, terms)."""
    integral: Floats
    """The matrix that gives ln ρ from its slope at the sheet's own rows."""
    is_shadow: bool

    def only(self, rows: NDArray[np.bool_]) -> "_Strip":
        chosen = self.phi[rows], self.weights[rows], self.chain[:, rows], self.integral[rows]
        return _Strip(*chosen, self.is_shadow)


@dataclass(frozen=True, eq=False)
class _Lit:
    """A strip of one curve, with the feed's field on it."""

    strip: _Strip
    rows: Floats
    """θ, dθ/dφ and ln(ρ/focal), (3, rows)."""
    nodes: tuple[Floats, Floats]
    """The points and their n dS."""
    magnetic: NDArray[Any]
    """The envelope of ηH."""


def direct_co_polar(model: Model, theta_deg: Floats) -> Complexes:
    """Return the feed's own co-polar field along the elevation cut, phased about the origin."""
    if not model.direct:
        return np.zeros(theta_deg.size, complex)
    field = direct_field(model.direct, direction(0, np.radians(theta_deg)))
    return np.einsum("ai,ai->a", field, _co_polar_vectors(model.feed.slant, theta_deg))


def _co_polar_vectors(slant: float, theta_deg: Floats) -> Floats:
    theta = np.radians(theta_deg)
    upright = np.cos(slant) * np.c_[np.cos(theta), -np.sin(theta)]
    return np.c_[np.full(theta.size, np.sin(slant)), upright]


class FullCut:
    """The elevation cut at ``theta_deg`` of any curve with the frame, terms and size of
    ``like``.
    """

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
        self._rim_strips = [(strip(v, 0 * v, False), w) for v, w in rim_samples(self._counts)]
        self.phase_centre = np.zeros(2)
        """The y and z of the point about which the fields have their phase."""
        self._towards = direction(0, np.radians(theta_deg))
        self._rates = (feed.wavenumber * self._towards[1:].T).astype(np.float32)
        self._polar = _co_polar_vectors(feed.slant, theta_deg)
        self._direct = direct_co_polar(model, theta_deg)
        self._last: tuple[Floats, list[_Lit]] = np.empty(0), []

    def fields(self, coefficients: Floats) -> Complexes:
        """Return the fields, shape (curves, angles), for coefficients (curves, terms).

        A field's squared magnitude is the gain.
        """
        return np.array([self._field(each) for each in coefficients])

    def jacobian(self, coefficients: Floats, chosen: Integers) -> Complexes:
        """Return the field's derivatives at the chosen angles, shape (angles, terms)."""
        sheet = self._sheet
        growth = (1 + log_rho_slope(sheet.phi + sheet.chain[0] @ coefficients) ** 2) / 2
        total = np.zeros((chosen.size, coefficients.size), complex)
        for lit in self._lit(coefficients):
            chain = np.array([*lit.strip.chain, lit.strip.integral * growth @ sheet.chain[0]])
            total += (self._by_row(lit, chosen) @ chain.astype(np.complex64)).sum(axis=0)
        return total

    def _field(self, coefficients: Floats) -> Complexes:
        field = np.zeros(self._polar.shape, complex)
        for lit in self._lit(coefficients):
            places, currents = self._currents(lit.strip, *lit.nodes, lit.magnetic)
            field += phasor_sum(self._rates, places, currents.T)
        if self._model.rim:
            grids = [
                np.array(self._surface(strip, self._rows(strip, coefficients), w))
                for strip, w in self._rim_strips
            ]
            field += Rim.on(grids, self._model.feed, self._counts).field(self._towards)
        return np.einsum("ai,ai->a", field, self._polar) + self._direct

    def _by_row(self, lit: _Lit, chosen: Integers) -> Complexes:
        """Return the field's derivative in each row's θ, dθ/dφ and ln ρ, shape (3,
        angles, rows).
        """
        strip, rows = lit.strip, lit.rows[:, None] + _NUDGES
        nudged = self._currents(strip, *self._nodes(strip, rows), lit.magnetic[:, None])
        places, currents = (part.swapaxes(0, 1) for part in nudged)
        moves, changes = ((part[1:] - part[0]) / _NUDGE for part in (places, currents))
        # A nudge changes each current, and turns its phase by the rate times its node's move.
        turns = 1j * currents[0] * moves[:, :, None]
        count = strip.phi.size
        terms = np.concatenate([changes[:, None], turns], axis=1).reshape(27, -1, count)
        weights = np.ascontiguousarray(terms.T, np.complex64)
        place = np.ascontiguousarray(places[0].reshape(2, -1, count).transpose(2, 0, 1), np.float32)
        rates = self._rates[chosen]
        factors = np.c_[np.ones(chosen.size), rates][:, :, None] * self._polar[chosen, None]
        factors = factors.reshape(-1, 9, 1).astype(np.complex64)
        by_row = np.empty((chosen.size, count * 3, 1), np.complex64)
        for block in blocks(chosen.size, places.shape[2]):
            phase = rates[block] @ place
            phasors = np.empty(phase.shape, np.complex64)
            phasors.real, phasors.imag = np.cos(phase), np.sin(phase)
            sums = (phasors @ weights).swapaxes(0, 1)
            by_row[block] = sums.reshape(len(sums), -1, 9) @ factors[block]
        return by_row.reshape(-1, count, 3).transpose(2, 0, 1)

    def _lit(self, coefficients: Floats) -> list[_Lit]:
        """Return this curve's strips, which are kept for the derivatives that follow its field."""
        if not np.array_equal(coefficients, self._last[0]):
            strips, lit = [self._sheet], []
            if self._model.shadow_mm:
                _, half = self._shadow_span(self._shadow, self._rows(self._shadow, coefficients))
                strips += [self._shadow.only(half[:, 0] > 0)] if half.any() else []
            for strip in strips:
                rows = self._rows(strip, coefficients)
                nodes = self._nodes(strip, rows)
                lit.append(_Lit(strip, rows, nodes, self._model.feed.magnetic(nodes[0])))
            self._last = coefficients.copy(), lit
        return self._last[1]

    def _rows(self, strip: _Strip, coefficients: Floats) -> Floats:
        """Return θ, dθ/dφ and ln(ρ/focal) on a strip's rows, shape (3, rows)."""
        growth = log_rho_slope(self._sheet.phi + self._sheet.chain[0] @ coefficients)
        return np.array([*(strip.chain @ coefficients), strip.integral @ growth])

    def _currents(
        self, strip: _Strip, points: Floats, normals: Floats, magnetic: NDArray[Any]
    ) -> tuple[Floats, Complexes]:
        """Return the places (y, z) and the currents, with the rows running fastest.

        The arguments have the shape (3, ..., rows, columns), and the results (2 or 3, ..., nodes).
        """
        currents = self._model.feed.currents(points, normals, magnetic)
        if not strip.is_shadow:  # in the plane x = 0, a node and its mirror image have one phase
            half = self._counts[1] // 2
            points, currents = points[..., :half], (currents + currents[..., ::-1])[..., :half]
        shape = (*points.shape[1:-2], -1)
        places = points[1:].swapaxes(-2, -1).reshape(2, *shape)
        return places, currents.swapaxes(-2, -1).reshape(3, *shape)

    def _nodes(self, strip: _Strip, rows: Floats) -> tuple[Floats, Floats]:
        w, weights = gauss(_SHADOW_COLUMNS if strip.is_shadow else self._counts[1])
        if strip.is_shadow:
            middle, half = self._shadow_span(strip, rows)
            w, weights = middle + half * w, half * weights
        points, normals = self._surface(strip, rows, w)
        return points, normals * (strip.weights[:, None] * weights)

    def _surface(self, strip: _Strip, rows: Floats, w: Floats) -> tuple[Floats, Floats]:
        theta, slope, log_rho = rows[..., None]
        rho = self._frame.focal_mm * np.exp(log_rho)
        return self._frame.surface(strip.phi[:, None], theta, slope, rho, w)

    def _shadow_span(self, strip: _Strip, rows: Floats) -> tuple[Floats, Floats]:
        """Return the shadow's middle and half-width in w. A row's reflected rays are parallel."""
        radius = self._model.shadow_mm / 2
        unit = min(2 * radius / self._frame.width_mm, 1)
        points, normals = self._surface(strip, rows, unit * np.array([-1, 0, 1]))
        left, centre, right = np.split(miss_squared(self._model.feed.reach(points), normals), 3, -1)
        bend = np.maximum((left + right) / 2 - centre, 1e-9 * radius**2)
        middle = (left - right) / (4 * bend)
        room = np.maximum((radius**2 - centre) / bend + middle**2, 0)
        half = room / np.sqrt(room + _SHADOW_EDGE**2)
        low, high = np.clip(unit * np.array([middle - half, middle + half]), -1, 1)
        return (low + high) / 2, (high - low) / 2
