"""The optimisers' co-polar elevation cut, and its derivatives.

It is the integral of `optics` on the fewest nodes that hold it to about −60 dB. In the plane
x = 0 the two halves of the sheet radiate alike, so only one is summed. The work is done in the
feed's own axes: x, p (upright) and a (its axis).
"""

import numpy as np
from numpy.polynomial import legendre

from arraydash.arrays import Complexes, Floats, Integers

from .curve import NODES, Curve, basis, log_rho_slope
from .feed import Feed
from .optics import blocks
from .sheet import Extent, gauss

_NODES_PER_WAVELENGTH = 2.6
_NUDGE = 1e-6


class FastCut:
    """The elevation cut at ``theta_deg`` of any curve with the frame, terms and size of
    ``like``.
    """

    def __init__(self, like: Curve, feed: Feed, theta_deg: Floats) -> None:
        frame, terms = like.frame, like.coefficients.size
        rows, columns = fewest_nodes(like, feed)
        (v, v_weights), (w, w_weights) = gauss(rows), gauss(2 * columns)
        self._frame, self._feed = frame, feed
        self.phase_centre = frame.focal_mm * np.array([np.sin(feed.tilt), -np.cos(feed.tilt)])
        """The y and z of the point about which the fields have their phase."""
        self._phi = frame.phi(v)
        self._x = w[columns:, None] * frame.width_mm / 2
        area = np.outer(w_weights[columns:], v_weights) * frame.half_span * frame.width_mm
        self._weights = area / feed.wavelength_mm
        self._theta, self._slope = basis(v, terms), frame.slope_basis(v, terms)
        self._integral = integration_matrix(rows, frame.tilt_v, v) * frame.half_span

        tilted = np.radians(theta_deg) + feed.tilt
        sine, cosine, one = np.sin(tilted), np.cos(tilted), np.ones_like(tilted)
        self._rates = (feed.wavenumber * np.c_[sine, -cosine, -one]).astype(np.float32)
        # The terms in sin α cos α are odd in x, and cancel.
        upright, level = np.cos(feed.slant) ** 2, np.sin(feed.slant) ** 2
        self._polar = np.c_[level * one, upright * cosine, upright * sine].astype(np.float32)

    def fields(self, coefficients: Floats) -> Complexes:
        """Return the fields, shape (curves, angles), for coefficients (curves, terms).

        A field's squared magnitude is the gain.
        """
        places, currents = (
            part.astype(np.float32) for part in self._nodes(self._rows(coefficients))
        )
        sums = np.empty((2, len(coefficients), *self._polar.shape), np.float32)
        for curve, (place, current) in enumerate(zip(places, currents, strict=True)):
            current = np.ascontiguousarray(current.T)
            for block in blocks(len(self._rates), len(current)):
                phase = self._rates[block] @ place
                np.matmul(np.cos(phase), current, out=sums[0, curve, block])
                np.matmul(np.sin(phase, out=phase), current, out=sums[1, curve, block])
        real, imaginary = np.einsum("pcai,ai->pca", sums, self._polar).astype(float)
        return real + 1j * imaginary

    def jacobian(self, coefficients: Floats, chosen: Integers) -> Complexes:
        """Return the field's derivatives at the chosen angles, shape (angles, terms).

        A row of nodes depends on its own θ, dθ/dφ and ln ρ alone. So three nudges give every
        derivative, however many terms there are, and all share one matrix of phases.
        """
        rows = self._rows(coefficients[None])
        nudged = self._nodes(rows + _NUDGE * np.c_[np.zeros(3), np.eye(3)][:, :, None])
        place, current = (part[0].astype(np.float32) for part in nudged)
        moves, changes = (((part[1:] - part[0]) / _NUDGE).astype(np.float32) for part in nudged)
        growth = (1 + log_rho_slope(self._phi + rows[0, 0]) ** 2) / 2
        chain = np.array([self._theta, self._slope, self._integral * growth @ self._theta])

        rates, polar = self._rates[chosen], self._polar[chosen]
        by_row = np.empty((3, chosen.size, self._phi.size), np.complex64)
        for block in blocks(chosen.size, 6 * place.shape[1]):
            phase = rates[block] @ place
            cosine, sine = np.cos(phase), np.sin(phase)
            grown, turned = (
                polar[block] @ changes,
                (polar[block] @ current) * (rates[block] @ moves),
            )
            shape = (3, -1, *self._weights.shape)
            by_row.real[:, block] = (cosine * grown - sine * turned).reshape(shape).sum(axis=2)
            by_row.imag[:, block] = (sine * grown + cosine * turned).reshape(shape).sum(axis=2)
        return (by_row @ chain.astype(np.complex64)).sum(axis=0).astype(complex)

    def _rows(self, coefficients: Floats) -> Floats:
        """Return θ, dθ/dφ and ln(ρ/focal), shape (3, curves, rows)."""
        theta = coefficients @ self._theta.T
        log_rho = log_rho_slope(self._phi + theta) @ self._integral.T
        return np.array([theta, coefficients @ self._slope.T, log_rho])

    def _nodes(self, rows: Floats) -> tuple[Floats, Floats]:
        """Return the places (S·p, S·a, |S|) and currents (x, p, a), each of shape (curves, 3,
        nodes).
        """
        theta, slope, log_rho = rows[:, :, None]
        tilt, reference = self._feed.tilt, self._frame.focal_mm
        rho = reference * np.exp(log_rho)
        focal = rho / (1 + log_rho_slope(self._phi + theta) ** 2)
        t = self._x**2 / (4 * focal)
        distance = rho + t
        u_p, u_a = np.sin(theta + tilt), -np.cos(theta + tilt)
        up = rho * np.sin(self._phi - tilt) + t * u_p
        along = rho * np.cos(self._phi - tilt) + t * u_a
        s_x, s_p, s_a = self._x / distance, up / distance, along / distance
        # With n = u − s, the current is s (n·e) − e (n·s).
        n_a, facing = u_a - s_a, 2 * focal / distance
        h_plane, bend = self._feed.factors(s_a, s_x)
        upright = h_plane * (u_p - s_p) - bend * s_p * n_a
        currents = [
            h_plane * facing - s_x**2 * (h_plane + bend * n_a),
            h_plane * facing + s_p * upright,
            s_a * upright - bend * s_p * facing,
        ]
        scale = self._weights * (rho + t * slope) / (2 * focal)
        places = np.stack([up, along - reference, distance - reference], axis=1)
        shape = (len(theta), 3, -1)
        return places.reshape(shape), (np.stack(currents, axis=1) * scale[:, None]).reshape(shape)


def fewest_nodes(curve: Curve, feed: Feed) -> tuple[int, int]:
    """Return the numbers of nodes along the central curve and across half the width."""
    frame, taper = curve.frame, feed.pattern.sharpness + feed.offset_phase
    arc_wl = Extent.of(curve).arc / feed.wavelength_mm
    rows = _NODES_PER_WAVELENGTH * arc_wl + curve.coefficients.size / 2 + 8
    columns = 0.2 * feed.wavenumber * curve.depth(NODES).max() + 3
    half_angle = 2 * np.arctan(frame.width_mm / (4 * frame.focal_mm))
    return int(rows + 0.4 * taper * frame.half_span), int(columns + 0.12 * taper * half_angle)


def integration_matrix(count: int, origin: float, ends: Floats) -> Floats:
    """Return the matrix from values at Gauss's nodes to integrals from ``origin`` to each end."""
    v, weights = gauss(count)
    to_series = (np.arange(count) + 0.5)[:, None] * legendre.legvander(v, count - 1).T * weights
    return legendre.legvander(ends, count) @ legendre.legint(to_series, lbnd=origin)
