"""One plane of strips as a shunt admittance, solved alone."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from arraydash.arrays import Complexes, Floats

from . import constant_current
from .coupled import Pulse, batches
from .galerkin import Currents, Galerkin
from .layers import Ends
from .stack import Model, Plane, Polarisation, Stack, Waves

_DEGREE = 4
_SPAN = 0.15
"""The interpolation covers the design frequency and this share of it either way."""
_ROUGHEST = 2e-5
"""The largest last Chebyshev coefficient, relative to the first, that is trusted."""


@dataclass(frozen=True)
class Sheet:
    """A plane with its substrate, between two half spaces."""

    alone: Stack
    currents: Currents
    ends: Ends = (1, 1)

    def admittance(self, waves: Waves, pulse: Pulse = lambda count: None) -> Complexes:
        """Return the shunt admittance for each wave.

        In air it is jB, relative to the wave's own admittance, with shape (waves,). With
        dielectrics it is a matrix in y and z, with shape (2, 2, waves).
        """
        inside = np.abs(waves.frequency - 1).max() <= _SPAN
        if inside and self._coefficients is not None:
            return self._from_smooth(waves, _interpolate(self._coefficients, waves))
        return self.solved(waves, pulse)

    def solved(self, waves: Waves, pulse: Pulse = lambda count: None) -> Complexes:
        """Return the `admittance` without interpolation."""
        return self._normalised(waves, self._response(waves, pulse))

    def _response(self, waves: Waves, pulse: Pulse = lambda count: None) -> Complexes:
        """Return the mean current over the mean field, F₀ Z⁻¹ F₀*, where Z lacks the
        fundamental.
        """
        parts = []
        if self.alone.model == "paper":
            for batch in batches(waves, len(self.alone.planes[0].widths)):
                matrix, sincs, _ = constant_current.equations(self.alone, batch, fundamental=False)
                parts.append((sincs * np.linalg.inv(matrix).sum(axis=-1)).sum(axis=-1))
            return np.concatenate(parts)
        system = Galerkin(self.alone, self.currents, float(waves.frequency.max()), self.ends)
        means = system.fundamental
        for batch in batches(waves, system.plane_of.size):
            pulse(0)
            parts.append(means @ np.linalg.solve(system.matrix(batch, fundamental=False), means.T))
        response = np.moveaxis(np.concatenate(parts), 0, -1)
        return response if self.currents == "both" else response.sum(axis=(0, 1))

    def _normalised(self, waves: Waves, response: Complexes) -> Complexes:
        if self.currents == "both":
            return response
        normal = waves.k * waves.cosine
        return response / normal if self.currents == "parallel" else response * normal

    @cached_property
    def _coefficients(self) -> Complexes | None:
        """The Chebyshev coefficients over frequency, u² and v², or None if they do not converge."""
        is_reciprocal = self.currents != "both" and self.alone.model == "converged"
        if not (is_reciprocal or self.alone.is_mirrored):
            return None  # not even in u
        nodes = chebpts1(_DEGREE + 1)
        sines = np.sqrt((nodes + 1) / 2)
        grid = np.meshgrid(1 + _SPAN * nodes, sines, sines, indexing="ij")
        waves = Waves(*(axis.ravel() for axis in grid))
        values = self._smooth(waves, self._response(waves)).T.reshape(*grid[0].shape, -1)
        fit = np.linalg.inv(chebvander(nodes, _DEGREE))
        for _ in range(3):
            values = np.moveaxis(np.tensordot(fit, values, 1), 0, 2)
        size = np.abs(values)
        last = np.max([size.take(-1, axis).max(axis=(0, 1)) for axis in range(3)], axis=0)
        return values if np.all(last <= _ROUGHEST * size[0, 0, 0]) else None

    def _smooth(self, waves: Waves, response: Complexes) -> Complexes:
        """Return quantities without the pole that a wave along the strips has at v² = ε."""
        if self.currents != "both":
            return response[None]
        (yy, yz), (_, zz) = response
        f = waves.frequency
        return np.array([1 / (zz * f), yz / (zz * waves.u * waves.v * f**2), (yy - yz**2 / zz) / f])

    def _from_smooth(self, waves: Waves, values: Complexes) -> Complexes:
        if self.currents != "both":
            return self._normalised(waves, values[0])
        f = waves.frequency
        zz, mixing = 1 / (values[0] * f), values[1] * waves.u * waves.v * f**2
        return np.array([[values[2] * f + mixing**2 * zz, mixing * zz], [mixing * zz, zz]])


def _interpolate(coefficients: Complexes, waves: Waves) -> Complexes:
    """Sum the Chebyshev series for each wave, shape (quantities, waves)."""
    in_u, in_v = (chebvander(2 * sine**2 - 1, _DEGREE).T for sine in (waves.u, waves.v))
    frequency = (waves.frequency - 1) / _SPAN
    if np.ptp(frequency) == 0:
        at_frequency = np.tensordot(chebvander(frequency[0], _DEGREE)[0], coefficients, 1)
        return (np.tensordot(at_frequency, in_u, (0, 0)) * in_v[:, None]).sum(axis=0)
    products = chebvander(frequency, _DEGREE).T[:, None] * in_u
    return (np.tensordot(coefficients, products, ((0, 1), (0, 1))) * in_v[:, None]).sum(axis=0)


@lru_cache(maxsize=256)
def remembered(sheet: Sheet) -> Sheet:
    """Return the first of equal sheets, which keeps its interpolation while only gaps change."""
    return sheet


def admittances(
    stack: Stack, waves: Waves, polarisation: Polarisation, pulse: Pulse = lambda count: None
) -> list[Complexes]:
    """Return each plane's shunt admittance for these waves. Equal planes are solved once."""
    currents: Currents = polarisation if stack.in_air else "both"
    sheets = [Sheet(alone, currents, ends) for alone, ends in separated(stack)]
    found = {sheet: _with_loss(sheet, waves, pulse) for sheet in set(sheets)}
    return [found[sheet] for sheet in sheets]


def separated(stack: Stack) -> list[tuple[Stack, Ends]]:
    """Return each plane as a stack of its own, with the permittivities on its two sides."""
    media, found = [1, *[stack.spacer] * len(stack.gaps), 1], []
    for index, plane in enumerate(stack.planes):
        ends = (media[index], media[index + 1])
        if not stack.thickness:  # then it is the same from either side
            ends = (min(ends, key=abs), max(ends, key=abs))
        found.append((replace(stack, planes=(plane,), gaps=()), ends))
    return found


def to_parts(admittance: Complexes) -> Complexes:
    """Split a 2 × 2 admittance into three parts, which are stacked on the first axis.

    They are the impedance along the strips, the admittance across them, and the mixing of the two.
    """
    (yy, yz), (_, zz) = admittance
    return np.array([1 / zz, yy - yz**2 / zz, yz / zz])


def from_parts(parts: Complexes) -> Complexes:
    """Return the 2 × 2 admittance that `to_parts` splits."""
    along, across, mixing = parts
    zz = 1 / along
    yz = mixing * zz
    return np.array([[across + mixing * yz, yz], [yz, zz]])


def _with_loss(sheet: Sheet, waves: Waves, pulse: Pulse) -> Complexes:
    """Return the admittance with the metal's resistance, which is added after interpolation."""
    (plane,) = sheet.alone.planes
    perfect = replace(sheet.alone, planes=(replace(plane, resistance=0.0),))
    admittance = remembered(replace(sheet, alone=perfect)).admittance(waves, pulse)
    if not plane.resistance or sheet.currents == "perpendicular":
        return admittance
    resistance = plane.resistance * np.sqrt(waves.frequency)
    if sheet.currents == "parallel":
        return admittance / (1 + admittance * (resistance * waves.cosine / (1 - waves.v**2)))
    parts = to_parts(admittance)
    parts[0] += resistance
    return from_parts(parts)


def susceptance(
    plane: Plane, period: float, model: Model = "converged", frequency: float = 1.0
) -> float:
    """Return the susceptance B of a plane alone in air, for which T = 2/(2 + jB).

    It is that of the parallel polarisation, at broadside.
    """
    sheet = Sheet(Stack(period, (plane,), model=model), "parallel")
    return float(sheet.solved(Waves.at(frequency, 0))[0].imag)


@lru_cache(maxsize=32)
def susceptance_curve(period: float, model: Model) -> tuple[Floats, Floats]:
    """Return a range of strip widths as fractions of the period, and the B of each."""
    fills = np.r_[0.01, 0.025, 0.05, np.linspace(0.1, 0.9, 9)]
    return fills, np.array([susceptance(Plane((fill * period,)), period, model) for fill in fills])
