"""A panel's embedded patterns: each port's two components on one grid of θ and φ."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Bools, Complexes, Floats, planes
from ...arrays.polarisation import to_ludwig
from ...errors import InputError
from ...patterns.fields import FieldBlock
from .samples import Samples
from .sources import Port, PortSet, read_ports

_DECIMALS = 5
_WIDEST_GAP_DEG = 45
_ROOMY_VALUES = 600_000  # a set with fewer keeps all its angles
_THINNED_DEG = 6.0  # the widest step to which a larger set is thinned
_ONE_SIDED = 0.15  # the least length of the mean direction of the power that shows a front
_FACINGS = {
    f"{mark}{axis}": sign * np.eye(3)["xyz".index(axis)] + 0
    for mark, sign in (("+", 1), ("-", -1))
    for axis in "zxy"
}


def read(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples | None:
    """Return every port's sphere, or None if no file is a solver's far field."""
    if not (found := read_ports(files, name, choices, _Thinning().keep)):
        return None
    frequencies = found.frequencies()
    grids = [[_of_port(port, each, name) for port in found.ports] for each in frequencies]
    theta, phi, fields = stacked(grids, name)
    places = found.origins_mm
    facing = _facing(found, mean_direction(theta, phi, fields))
    axes = ", ".join(map(planes.in_words, planes.axes_facing(facing)))
    found.guesses.notes.insert(0, f"{found.format} · The array's x, y and z lie along its {axes}")
    if places is not None:
        found.guesses.notes.append("Its positions are used")
    sphere = {
        "phi_deg": phi.tolist(),
        "facing": facing.tolist(),
        "places_mm": [] if places is None else places.tolist(),
    }
    listed = np.array([frequency for frequency in frequencies if frequency])
    return Samples(theta, listed, fields, sphere=sphere, **found.described())


def fault(theta_deg: Floats, phi_deg: ArrayLike) -> str | None:
    """Return why these angles do not sample a hemisphere, or None if they do."""
    gaps = np.diff(np.r_[phi_deg, np.ravel(phi_deg)[:1] + 360])
    if gaps.min() <= 0:
        return "needs values of φ that rise once round, without the first again."
    if gaps.max() > _WIDEST_GAP_DEG:
        return (
            f"holds cuts up to {gaps.max():g}° apart in φ, but a panel needs each port's whole "
            "hemisphere. Export φ all round, in steps of about 5°."
        )
    if theta_deg[0] != 0 or theta_deg.size < 5:
        return "needs θ from 0° to 90° or 180°, in steps of about 5°."
    return None


def sampled_directions(theta_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Return a grid's θ and φ in radians and its unit vectors, as lists with φ fastest."""
    theta, phi = (
        np.radians(each).ravel() for each in np.meshgrid(theta_deg, phi_deg, indexing="ij")
    )
    return (
        theta,
        phi,
        np.c_[np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)],
    )


def mean_direction(theta_deg: Floats, phi_deg: Floats, fields: Complexes) -> Floats:
    """Return the mean of the unit vector over all the radiated power. Its length is 1 at most."""
    theta, _, towards = sampled_directions(theta_deg, phi_deg)
    power = np.sum(np.abs(fields[len(fields) // 2]) ** 2, axis=(0, 3)).ravel() * np.sin(theta)
    return power @ towards / (power.sum() or 1)


def _folded(theta_deg: Floats, phi_deg: Floats) -> tuple[Floats, Floats, Floats]:
    """Return θ from 0° to 180°, φ from 0° to 360°, and the sign that E_θ and E_φ then take."""
    signed = (np.round(theta_deg, _DECIMALS) + 180) % 360 - 180
    is_over = (signed < 0) & ((signed > -180) | (theta_deg < 0))
    phi = np.round(np.where(is_over, phi_deg + 180, phi_deg), _DECIMALS) % 360
    return np.abs(signed).round(_DECIMALS), phi.round(_DECIMALS), np.where(is_over, -1, 1)


Gridded = tuple[Floats, Floats, Complexes]
"""A grid's θ and φ, with Ludwig's components of shape (θ, φ, 2)."""


def on_grid(theta_deg: Floats, phi_deg: Floats, fields: Complexes, whose: str) -> Gridded:
    """Return one port's samples on their grid, or raise `InputError`.

    ``fields`` has shape (samples, 2) for E_θ and E_φ, or (samples, 1) for one co-polar field.
    """
    theta, phi, sign = _folded(theta_deg, phi_deg)
    (thetas, ring), phis = np.unique(theta, return_inverse=True), np.unique(phi[theta % 180 > 0])
    if why := fault(thetas, phis if phis.size else [0]):
        raise InputError(f"{whose} {why}")
    if thetas.size * phis.size > 4 * theta.size:
        raise InputError(f"{whose} does not have the same values of φ at every θ.")
    if fields.shape[1] == 2:
        values = to_ludwig(sign * fields[:, 0], sign * fields[:, 1], np.radians(phi)).T
    else:
        values = fields * [0, 1]
    grid = np.full((thetas.size, phis.size, 2), np.nan, complex)
    # A pole has one field, which a file may give at one φ or at half of them.
    grid[0] = values[theta == 0].mean(axis=0)
    if thetas[-1] == 180:
        # Ludwig's components turn twice with φ there, unless there is only one.
        turns = 2.0 if fields.shape[1] == 2 else 0.0
        e_x, e_y = values[theta == 180].T
        back = to_ludwig(e_x, e_y, -turns * np.radians(phi[theta == 180])).mean(axis=1)
        grid[-1] = to_ludwig(back[0], back[1], turns * np.radians(phis)).T
    inner = theta % 180 > 0
    places = ring[inner], np.searchsorted(phis, phi[inner])
    grid[places] = values[inner]
    if (twice := np.abs(grid[places] - values[inner]).max(axis=1)).max() > 0.05 * np.abs(
        values
    ).max():
        at = f"θ = {theta[inner][twice.argmax()]:g}°, φ = {phi[inner][twice.argmax()]:g}°"
        raise InputError(f"{whose} has two different fields at {at}. Give each frequency apart.")
    if np.isnan(grid).any():
        row, column, _ = np.argwhere(np.isnan(grid))[0]
        raise InputError(f"{whose} lacks θ = {thetas[row]:g}°, φ = {phis[column]:g}°.")
    return thetas, phis, grid


def stacked(grids: list[list[Gridded]], name: str) -> Gridded:
    """Join the grids of each frequency and port, which must be alike, along two first axes."""
    theta, phi, _ = grids[0][0]
    for own_theta, own_phi, _ in (grid for row in grids for grid in row):
        if not (np.array_equal(own_theta, theta) and np.array_equal(own_phi, phi)):
            raise InputError(f"{name}: every element needs the same angles at every frequency.")
    return theta, phi, np.array([[fields for _, _, fields in row] for row in grids])


def _of_port(port: Port, frequency: float | None, name: str) -> Gridded:
    """Return one port's grid at one frequency, joined from requests such as a sphere's halves."""
    blocks = [block for block in port.blocks if block.frequency_ghz == frequency]
    theta, phi, e_theta, e_phi = (
        np.concatenate([getattr(block, key) for block in blocks])
        for key in ("theta_deg", "phi_deg", "e_theta", "e_phi")
    )
    return on_grid(theta, phi, np.c_[e_theta, e_phi], f"{name}: {port.name[:200]}")


class _Thinning:
    """This class keeps every so many of a large set's angles, the same for all of its ports."""

    def __init__(self) -> None:
        self._strides: tuple[int, int] | None = None

    def keep(self, block: FieldBlock, blocks: int) -> Bools:
        theta, phi, _ = _folded(block.theta_deg, block.phi_deg)
        (thetas, ring), (phis, turn) = (np.unique(a, return_inverse=True) for a in (theta, phi))
        if self._strides is None:
            wanted = np.sqrt(2 * theta.size * blocks / _ROOMY_VALUES)
            spans = (thetas.size - 1, np.ptp(thetas)), (phis.size, 360)
            self._strides = _stride(*spans[0], wanted), _stride(*spans[1], wanted)
        return (ring % self._strides[0] == 0) & (turn % self._strides[1] == 0)


def _stride(steps: int, span_deg: float, wanted: float) -> int:
    """Return the least divisor of ``steps`` that reaches ``wanted``, or the largest allowed."""
    most = int(steps * _THINNED_DEG / max(span_deg, 1e-9) + 1e-9)
    allowed = [1, *(n for n in range(2, min(most, steps) + 1) if steps % n == 0)]
    return next((n for n in allowed if n >= wanted), allowed[-1])


def _facing(found: PortSet, mean: Floats) -> Floats:
    """Return the array's broadside: across the plane of its positions, towards its power."""
    ways, places = dict(_FACINGS), found.origins_mm
    is_one_sided = np.linalg.norm(mean) >= _ONE_SIDED
    guess = max(ways, key=lambda key: ways[key] @ mean) if is_one_sided else "+z"
    if places is not None and np.ptp(places @ ways[guess]) > 1e-3 * np.ptp(places, axis=0).max():
        normal = planes.own_axes(places)[2]
        if np.ptp(places @ normal) < 1e-3 * np.ptp(places, axis=0).max():
            guess, ways["plane"] = (
                "plane",
                -normal if is_one_sided and normal @ mean < 0 else normal,
            )
    offered = {key: f"Towards {planes.in_words(way)}" for key, way in ways.items()}
    why = "most of its power goes that way" if is_one_sided else "it radiates to both sides"
    warning = (
        f"Its broadside is taken as {planes.in_words(ways[guess])}, and {why}. Choose its facing."
    )
    is_sure = is_one_sided and (places is not None or guess == "+z")
    return ways[found.choose("facing", "Broadside", offered, guess, "" if is_sure else warning)]
