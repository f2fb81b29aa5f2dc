"""Planes among dielectrics that only the harmonics −1, 0 and 1 join: the usual long period.

Each plane is reduced to an admittance for those three, TE and TM, so that the coupled system has
six unknowns a plane where the full one has twenty or more.
"""

from functools import lru_cache

import numpy as np

from arraydash.arrays import Complexes

from .coupled import Pulse, batches
from .galerkin import Galerkin
from .layers import Ends, Lines
from .sheet import separated
from .stack import Polarisation, Scattering, Stack, Waves

_ORDERS = np.array([0, -1, 1])


def scatter(
    stack: Stack, waves: Waves, polarisation: Polarisation, backward: bool, pulse: Pulse
) -> Scattering:
    """Return the stack's response to waves from the front, or from behind if ``backward``."""
    top, parts = round(float(waves.frequency.max()) + 0.05, 1), []
    systems = [_system(alone, ends, top) for alone, ends in separated(stack)]
    for batch in batches(waves, max(system.plane_of.size for system in systems)):
        pulse(len(batch))
        found = _solve(stack, systems, batch, polarisation, backward)
        parts.append([found.transmission, found.reflection, found.cross_polar])
    return Scattering(*np.concatenate(parts, axis=1))


@lru_cache(maxsize=64)
def _system(alone: Stack, ends: Ends, top: float) -> Galerkin:
    return Galerkin(alone, "both", top, ends)


def _solve(
    stack: Stack, systems: list[Galerkin], waves: Waves, polarisation: Polarisation, backward: bool
) -> Scattering:
    """(1 + Y G) J = Y E, with channels in the order [TE or TM, harmonic]."""
    count, k, layers = len(systems), waves.k[:, None], stack.layers()
    ky, kz = k * waves.u[:, None] + 2 * np.pi * _ORDERS / stack.period, k * waves.v[:, None]
    azimuth = np.arctan2(kz, ky)
    cos, sin = np.cos(azimuth)[..., None], np.sin(azimuth)[..., None]
    lines = Lines(layers, (1, 1), k, ky**2 + kz**2)

    def admittance(system: Galerkin) -> Complexes:
        across, along = system.harmonics(_ORDERS)
        spectra = np.hstack([cos * along - sin * across, cos * across + sin * along])
        stored = system.matrix(waves, fundamental=False, beyond=1)
        return spectra @ np.linalg.solve(stored, spectra.conj().mT)

    def between(one: int, other: int) -> Complexes:
        return np.hstack(list(lines.between(one, other)))

    found = {system: admittance(system) for system in set(systems)}
    sheets = np.stack([found[system] for system in systems], axis=1)
    places = [systems[0].interface(plane) for plane in range(count)]
    green = np.moveaxis(np.array([[between(m, n) for n in places] for m in places]), 2, 0)
    matrix = (sheets[:, :, :, None] * green[:, :, None]).reshape(len(waves), 6 * count, -1)

    front, back = (len(layers), 0) if backward else (0, len(layers))
    field = waves.field(polarisation)
    source = 2 * field * np.array([waves.cosine, np.ones(len(waves))])
    reach = {
        face: np.stack([lines.between(face, place)[..., 0] for place in places], axis=-1)
        for face in (front, back)
    }
    drive = np.einsum("wnal,lwn->wna", sheets[..., ::3], reach[front] * source[..., None])
    currents = np.linalg.solve(matrix + np.eye(6 * count), drive.reshape(len(waves), -1, 1))
    means = np.moveaxis(currents.reshape(len(waves), count, 6)[..., ::3], -1, 0)
    on_front, on_back = (
        lines.between(front, face)[..., 0] * source - (reach[face] * means).sum(axis=-1)
        for face in (front, back)
    )
    return Scattering.from_fields(waves, field, on_front, on_back)
