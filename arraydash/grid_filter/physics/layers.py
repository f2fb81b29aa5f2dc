"""Dielectric layers as a TE and a TM transmission line, for one Floquet harmonic."""

from collections.abc import Sequence

import numpy as np

from arraydash.arrays import Complexes, Floats

from .stack import Layer

Ends = tuple[complex, complex]
"""The permittivities of the half spaces before and behind."""


def normal_wavenumber(squared: Floats | Complexes) -> Complexes:
    """Return the square root that decays or travels outward.

    A harmonic at grazing incidence is moved just off zero.
    """
    root = np.sqrt(np.where(np.abs(squared) < 1e-12, -1e-12, squared).astype(complex))
    return np.where(root.imag > 0, -root, root)


def line(
    permittivity: complex | Complexes, k: Floats, transverse2: Floats
) -> tuple[Complexes, Complexes]:
    """Return the normal wavenumber K, and the TE and TM admittances K/k and εk/K.

    The admittances are relative to that of free space, and are stacked along a new first axis.
    """
    normal = normal_wavenumber(permittivity * k**2 - transverse2)
    return normal, np.array([normal / k, permittivity * k / normal])


class Lines:
    """The field at one interface from a unit current sheet at another. Interfaces count from 0."""

    def __init__(self, layers: Sequence[Layer], ends: Ends, k: Floats, transverse2: Floats) -> None:
        media = {eps: line(eps, k, transverse2) for eps in {*ends, *(eps for eps, _ in layers)}}
        sections = [(media[eps][1], np.exp(-1j * media[eps][0] * t)) for eps, t in layers]
        leftward, _ = _looking_back(media[ends[0]][1], sections)
        rightward, ratios = _looking_back(media[ends[1]][1], sections[::-1])
        self._own = [1 / (a + b) for a, b in zip(leftward, rightward[::-1], strict=True)]
        self._ratios = ratios[::-1]

    def between(self, one: int, other: int) -> Complexes:
        """Return the transfer impedances between two interfaces, TE and TM on the first axis."""
        first, last = sorted((one, other))
        impedance = self._own[first]
        for ratio in self._ratios[first:last]:
            impedance = impedance * ratio
        return impedance


def _looking_back(
    load: Complexes, sections: Sequence[tuple[Complexes, Complexes]]
) -> tuple[list[Complexes], list[Complexes]]:
    """Return each interface's admittance towards the load, and each section's voltage ratio."""
    admittances, ratios = [load], list[Complexes]()
    for own, delay in sections:
        even, odd = 1 + delay**2, 1 - delay**2
        scale = own / (own * even + admittances[-1] * odd)
        admittances.append(scale * (admittances[-1] * even + own * odd))
        ratios.append(2 * delay * scale)
    return admittances, ratios
