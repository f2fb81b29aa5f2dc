"""All the planes solved together, with every harmonic that passes between them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from arraydash.arrays import Complexes, Floats

from . import constant_current
from .galerkin import Galerkin
from .layers import Lines
from .stack import Polarisation, Scattering, Stack, Waves

Pulse = Callable[[int], None]
"""This is called with the number of waves before each batch, so that a job can be stopped."""

_BATCH_ENTRIES = 300_000


def batches(waves: Waves, unknowns: int) -> list[Waves]:
    """Split the waves into batches whose matrices take some tens of megabytes."""
    size = max(_BATCH_ENTRIES // (unknowns * (unknowns + 30)), 1)
    return [waves[start : start + size] for start in range(0, len(waves), size)]


def scatter(
    stack: Stack,
    waves: Waves,
    polarisation: Polarisation = "parallel",
    *,
    backward: bool = False,
    pulse: Pulse = lambda count: None,
) -> Scattering:
    """Return the stack's response to waves from the front, or from behind if ``backward``."""
    if stack.model == "paper":
        solve, unknowns = partial(_constant, stack), sum(len(p.widths) for p in stack.planes)
    else:
        currents = polarisation if stack.in_air else "both"
        system = Galerkin(stack, currents, float(waves.frequency.max()))
        solve = partial(_scalar, system) if stack.in_air else partial(_vector, system, polarisation)
        unknowns = system.plane_of.size
    parts = []
    for batch in batches(waves, unknowns):
        pulse(len(batch))
        found = solve(batch, backward)
        parts.append([found.transmission, found.reflection, found.cross_polar])
    return Scattering(*np.concatenate(parts, axis=1))


def _constant(stack: Stack, waves: Waves, backward: bool) -> Scattering:
    matrix, sincs, x = constant_current.equations(stack, waves, fundamental=True)
    strength = sincs / (2 * waves.k * waves.cosine)[:, None]
    return _in_air(waves, matrix, np.ones(x.size), strength, x[-1] - x if backward else x)


def _scalar(system: Galerkin, waves: Waves, backward: bool) -> Scattering:
    normal, x = (waves.k * waves.cosine)[:, None], system.stack.positions[system.plane_of]
    mean = system.fundamental.sum(axis=0).real
    strength = mean / (2 * normal) if system.currents == "parallel" else mean * normal / 2
    matrix = system.matrix(waves, fundamental=True)
    return _in_air(waves, matrix, mean, strength, x[-1] - x if backward else x)


def _in_air(
    waves: Waves, matrix: Complexes, tests: Floats, strength: Floats, x: Floats
) -> Scattering:
    """Solve for the currents in air.

    The incident wave drives each unknown through its ``tests``, and each radiates a wave of
    ``strength`` both ways.
    """
    normal = waves.k * waves.cosine
    incident = np.exp(-1j * normal[:, None] * x)
    sent = strength * np.linalg.solve(matrix, (tests * incident)[..., None])[..., 0]
    through = (1 - (sent / incident).sum(axis=1)) * np.exp(-1j * normal * x.max())
    return Scattering(through, -(sent * incident).sum(axis=1), np.zeros_like(through))


def _vector(
    system: Galerkin, polarisation: Polarisation, waves: Waves, backward: bool
) -> Scattering:
    layers, field = system.stack.layers(), waves.field(polarisation)
    lines = Lines(layers, (1, 1), waves.k, waves.k**2 * (waves.u**2 + waves.v**2))
    front, back = (len(layers), 0) if backward else (0, len(layers))
    # The incident wave is a current sheet of twice its magnetic field on the first face.
    source = 2 * field * np.array([waves.cosine, np.ones(len(waves))])
    means = np.einsum("law,an->lwn", waves.axes(), system.fundamental.real)

    def reach(face: int) -> Complexes:
        """Return the field on a face from each unknown, which by reciprocity is also the
        reverse.
        """
        planes = range(len(system.stack.planes))
        transfer = np.stack([lines.between(face, system.interface(n)) for n in planes], axis=-1)
        return transfer[..., system.plane_of] * means

    drive = (reach(front) * source[..., None]).sum(axis=0)
    currents = np.linalg.solve(system.matrix(waves, fundamental=True), drive[..., None])[..., 0]
    on_front, on_back = (
        lines.between(front, face) * source - (reach(face) * currents).sum(axis=-1)
        for face in (front, back)
    )
    return Scattering.from_fields(waves, field, on_front, on_back)
