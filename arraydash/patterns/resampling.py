"""From a file's samples of a sphere to an even grid about the antenna's boresight.

A grid has θ from 0° to 180° down its rows, and φ from 0° to one step short of 360° across.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complexes, Floats
from ..inputs.guesses import Guesses
from .planes import wrap

DEPTH_DB = 80
"""Nulls, and directions that a file lacks, lie this far under the peak."""
_WIDEST_GAP_DEG = 46
_Values = NDArray[Any]
# The antenna's x, y and z in the file's frame. On the horizon, y points up.
FRAMES = {
    "+z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-z": ((1, 0, 0), (0, -1, 0), (0, 0, -1)),
    "+x": ((0, 1, 0), (0, 0, 1), (1, 0, 0)),
    "-x": ((0, -1, 0), (0, 0, 1), (-1, 0, 0)),
    "+y": ((-1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "-y": ((1, 0, 0), (0, 0, 1), (0, -1, 0)),
}


def grid(rings: int, turns: int) -> tuple[Floats, Floats]:
    """Return θ and φ in degrees for a grid with this many of each."""
    return np.linspace(0, 180, rings), np.arange(turns) * (360 / turns)


def basis(theta_deg: Floats, phi_deg: Floats) -> Floats:
    """Return r̂, θ̂ and φ̂ in each direction, shape (..., 3 vectors, 3 Cartesian parts)."""
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    sin, cos, x, y = np.sin(theta), np.cos(theta), np.cos(phi), np.sin(phi)
    vectors = [[sin * x, sin * y, cos], [cos * x, cos * y, -sin], [-y, x, 0 * x]]
    return np.moveaxis(np.array(vectors), (0, 1), (-2, -1))


@dataclass(frozen=True)
class Meridians:
    """Samples as half planes from pole to pole: levels in dB, or E_θ and E_φ in two columns."""

    phi_deg: Floats
    theta_deg: list[Floats]
    values: list[_Values]

    @classmethod
    def of(cls, theta: Floats, phi: Floats, values: _Values) -> "Meridians":
        """Sort samples into meridians.

        Signed θ is folded, 360° joins 0°, and a pole is one sample.
        """
        theta, is_field = wrap(theta).round(6), values.ndim == 2
        phi = np.where(theta < 0, phi + 180, phi)
        values = np.where(theta[:, None] < 0, -values, values) if is_field else values
        theta = np.abs(theta)
        inner = theta % 180 > 0
        # A positioner's readings jitter, so failing exact planes whole degrees are tried.
        for decimals in (3, 0):
            turn = (phi.round(decimals) % 360).round(decimals)
            turns, counts = np.unique(turn[inner], return_counts=True)
            if counts[counts > 1].sum() > 0.8 * counts.sum():
                break
        turns = turns[counts > 1]
        poles = {
            end: _pole(end, phi[theta == end], values[theta == end], turns)
            for end in (0.0, 180.0)
            if (theta == end).any()
        }
        order = np.flatnonzero(inner)[np.argsort(turn[inner], kind="stable")]
        starts, stops = (np.searchsorted(turn[order], turns, side) for side in ("left", "right"))
        angles, along = [], []
        for index, (start, stop) in enumerate(zip(starts, stops, strict=True)):
            own, level = _averaged(theta[order[start:stop]], values[order[start:stop]])
            reach = 2.01 * max(np.diff(own).max(initial=0), 1)
            near = [end for end in poles if np.abs(own - end).min() <= reach]
            at_poles = [poles[end][index : index + 1] for end in near]
            own, level = _averaged(np.r_[own, near], np.concatenate([level, *at_poles]))
            angles.append(own)
            along.append(level)
        kept = [index for index, own in enumerate(angles) if own.size > 2]
        return cls(turns[kept], [angles[i] for i in kept], [along[i] for i in kept])

    @property
    def planes(self) -> int:
        """Return the number of whole planes through the axis that the meridians lie in."""
        return np.unique((self.phi_deg % 180).round(2) % 180).size

    def shape(self) -> tuple[int, int]:
        """Return the shape of a grid that keeps the file's samples: 1° to 5° by 5° to 15°."""
        step = np.median(np.concatenate([np.diff(own) for own in self.theta_deg]))
        step = max(step / np.ceil(step / 5 - 1e-6), 1)
        turns = round(360 / np.median(_gaps(self.phi_deg)))
        return round(180 / step) + 1, min(turns * -(-24 // turns), 72)

    def on_grid(self, shape: tuple[int, int], guesses: Guesses) -> tuple[_Values, bool]:
        """Return the values on a grid in the file's frame, and whether the file covers
        all of it.
        """
        theta, phi = grid(*shape)
        along = np.stack(
            [_along(*each, theta) for each in zip(self.theta_deg, self.values, strict=True)], axis=1
        )
        is_field = along.ndim == 3
        known = ~np.isnan(along[..., 0] if is_field else along)
        silence = 0 if is_field else np.nanmax(along) - DEPTH_DB
        filled = np.full((*shape, *along.shape[2:]), silence, along.dtype)
        masks, group = np.unique(known, axis=0, return_inverse=True)
        around = _fields_around if is_field else _levels_around
        for index, mask in enumerate(masks):
            if mask.any():
                rows = np.flatnonzero(group.ravel() == index)
                filled[rows] = around(self.phi_deg[mask], along[rows][:, mask], phi)
        return filled, self._is_whole(theta, known, guesses)

    def _is_whole(self, theta: Floats, known: NDArray[np.bool_], guesses: Guesses) -> bool:
        said = []
        if not known.any(axis=1).all():
            covered = theta[known.any(axis=1)]
            said.append(
                f"It covers θ = {covered[0]:g}° to {covered[-1]:g}° only. The rest is taken to "
                "radiate nothing, which overstates the directivity."
            )
        if _gaps(self.phi_deg).max() > _WIDEST_GAP_DEG:
            listed = ", ".join(f"{turn:g}°" for turn in self.phi_deg[:8])
            span = f"{self.phi_deg[0]:g}° to {self.phi_deg[-1]:g}°"
            said.append(
                f"It holds φ = {listed if self.phi_deg.size <= 8 else span} only. The other "
                "planes are mirrored and interpolated from those."
            )
        elif any(_gaps(self.phi_deg[row]).max() > _WIDEST_GAP_DEG for row in known if row.any()):
            said.append("Some of its planes stop short. Their rest is mirrored from the others.")
        guesses.warn(*said)
        return not said


def _gaps(phi: Floats) -> Floats:
    return np.diff(np.r_[phi, phi[0] + 360])


def _averaged(angles: Floats, values: _Values) -> tuple[Floats, _Values]:
    distinct, group, counts = np.unique(angles, return_inverse=True, return_counts=True)
    total = np.zeros((distinct.size, *values.shape[1:]), values.dtype)
    np.add.at(total, group, values)
    return distinct, (total.T / counts).T


def _pole(theta: float, phi: Floats, values: _Values, turns: Floats) -> _Values:
    """Return a pole's one level, or its one vector, as each meridian sees it."""
    if values.ndim == 1:
        return np.full(turns.size, values.mean())
    vector = np.einsum("nv,nvc->c", values, basis(np.array(theta), phi)[:, 1:]) / phi.size
    return basis(np.array(theta), turns)[:, 1:] @ vector


def _along(own: Floats, values: _Values, theta: Floats) -> _Values:
    """Interpolate one meridian.

    It is held over a last step to a pole, and else NaN beyond its ends.
    """
    from scipy.interpolate import CubicSpline, PchipInterpolator

    # A spline through levels in dB would ring beside a null.
    curve = (CubicSpline if values.ndim == 2 else PchipInterpolator)(own, values)
    found, step = curve(theta.clip(own[0], own[-1])), 1.01 * np.median(np.diff(own))
    first, last = (0 if own[0] <= step else own[0]), (180 if own[-1] >= 180 - step else own[-1])
    found[(theta < first - 1e-6) | (theta > last + 1e-6)] = np.nan
    return found


def _levels_around(own: Floats, levels: Floats, phi: Floats) -> Floats:
    from scipy.interpolate import PchipInterpolator

    for images in (lambda a: -a, lambda a: 180 - a, lambda a: a + 180):
        gaps, image = _gaps(own), images(own) % 360
        inside = (np.searchsorted(own, image + 1e-6) - 1) % own.size
        depth = (image - own[inside]) % 360
        fills = (gaps[inside] > _WIDEST_GAP_DEG) & (depth > 1) & (depth < gaps[inside] - 1)
        own, levels = np.r_[own, image[fills]], np.c_[levels, levels[:, fills]]
        own, levels = np.sort(own), levels[:, np.argsort(own)]
    return PchipInterpolator(np.r_[own - 360, own, own + 360], np.tile(levels, 3), axis=1)(phi)


def _fields_around(own: Floats, fields: Complexes, phi: Floats) -> Complexes:
    """Interpolate fields in φ by harmonics: all that even samples hold, or for few planes ±1."""
    from scipy.interpolate import CubicSpline

    gaps = _gaps(own)
    if gaps.max() > _WIDEST_GAP_DEG:
        orders = np.array([-1, 1])
    elif np.ptp(gaps) < 0.02 and own.size <= 72:
        orders = np.arange(-(own.size // 2), own.size // 2 + 1)
    else:
        closed = np.concatenate([fields, fields[:, :1]], axis=1)
        return CubicSpline(np.r_[own, own[0] + 360], closed, axis=1, bc_type="periodic")(phi)
    given, wanted = (np.exp(1j * np.outer(np.radians(a), orders)) for a in (own, phi))
    return wanted @ np.linalg.pinv(given, rtol=1e-3) @ fields


def sampler(values: Floats, order: int = 1) -> Callable[[Floats, Floats], Floats]:
    """Return the function that gives a grid's value at any θ and φ in degrees.

    It is periodic in φ and continuous over the poles. ``order`` is that of the spline.
    """
    from scipy.ndimage import map_coordinates

    rings, turns = values.shape
    beyond = (np.roll(values, turns // 2, axis=1) + np.roll(values, -(turns // 2), axis=1)) / 2
    torus = np.concatenate([values, beyond[-2:0:-1]])

    def at(theta_deg: Floats, phi_deg: Floats) -> Floats:
        theta, phi = np.broadcast_arrays(theta_deg, phi_deg)
        places = [theta.ravel() * ((rings - 1) / 180), phi.ravel() * (turns / 360)]
        return map_coordinates(torus, places, order=order, mode="grid-wrap").reshape(theta.shape)

    return at


def turned(values: _Values, axis: str, turn_deg: float, shape: tuple[int, int]) -> _Values:
    """Return the grid with ``axis`` as z, and the antenna then turned about it from x to y."""
    theta, phi = grid(*shape)
    vectors = basis(theta[:, None], phi - turn_deg) @ np.array(FRAMES[axis], float)
    x, y, z = np.moveaxis(vectors[..., 0, :], -1, 0)
    there = np.degrees(np.arccos(z.clip(-1, 1))), np.degrees(np.arctan2(y, x))
    if values.ndim == 2:
        return sampler(values)(*there)
    own_theta, own_phi = grid(*values.shape[:2])
    parts = np.einsum("tpv,tpvc->ctp", values, basis(own_theta[:, None], own_phi)[..., 1:, :])
    moved = [sampler(part.real, 3)(*there) + 1j * sampler(part.imag, 3)(*there) for part in parts]
    return np.einsum("ctp,tpvc->tpv", np.array(moved), vectors[..., 1:, :])


def facing(level_db: Floats) -> str:
    """Return the axis towards which most of the power goes: +z, unless another clearly wins."""
    theta, phi = grid(*level_db.shape)
    power = 10 ** ((level_db - level_db.max()) / 10) * np.sin(np.radians(theta))[:, None]
    centre = np.einsum("tp,tpc->c", power, basis(theta[:, None], phi)[..., 0, :]) / power.sum()
    best = max(FRAMES, key=lambda axis: centre @ FRAMES[axis][2])
    lead = centre @ FRAMES[best][2]
    return best if lead > 0.2 and centre[2] < 0.5 * lead else "+z"
