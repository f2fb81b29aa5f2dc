"""The fast solution: sheets joined by lines that carry only the fundamental wave."""

import math
from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np

from arraydash.arrays import Complexes, Floats

from . import coupled, metal, sheet, three_harmonics
from .layers import line
from .stack import Polarisation, Scattering, Stack, Waves

MOST_COUPLING = 1e-4
"""A first harmonic that decays to this across a gap is ignored, which costs about 0.002 dB."""
_MOST_OF_THE_SECOND = 2e-3
"""The second harmonic may decay less, since it is excited far more weakly."""


def is_valid(stack: Stack, frequency: float, harmonic: int = 1) -> bool:
    """Return whether this Floquet harmonic dies out in every gap, at any angle, up to f/f₀."""
    slowest = max(harmonic / (stack.period * frequency) - 1, 0) ** 2 - stack.spacer.real
    if not stack.gaps:
        return True
    clear = min(stack.gaps) - stack.thickness
    decay = math.exp(-2 * np.pi * frequency * clear * math.sqrt(max(slowest, 0)))
    return decay < (MOST_COUPLING if harmonic == 1 else _MOST_OF_THE_SECOND)


def effort(stack: Stack, frequency: float, in_full: bool = True) -> float:
    """Return the rough cost of one wave in microseconds, by `scatter` or by the cascade alone."""
    planes = len(stack.planes)
    if not in_full or is_valid(stack, frequency):
        return planes * (0.15 if stack.in_air else 0.6)
    if stack.in_air:
        return 4 * planes**2
    return 50 * planes if is_valid(stack, frequency, harmonic=2) else 50 * planes**2


def scatter(
    stack: Stack,
    waves: Waves,
    polarisation: Polarisation = "parallel",
    *,
    backward: bool = False,
    pulse: coupled.Pulse = lambda count: None,
) -> Scattering:
    """Return the stack's transmission and reflection for each wave.

    The cascade is used where it is valid, and otherwise a coupled solver. With ``backward``, the
    waves arrive from behind. ``pulse`` is told how many waves have been solved.
    """
    thin, top = metal.thin(stack), float(waves.frequency.max())
    if is_valid(thin, top):
        pulse(len(waves))
        found = Cascade(thin, waves, polarisation, pulse).scatter(np.array(thin.gaps), backward)
    elif not thin.in_air and is_valid(thin, top, harmonic=2):
        found = three_harmonics.scatter(thin, waves, polarisation, backward, pulse)
    else:
        found = coupled.scatter(thin, waves, polarisation, backward=backward, pulse=pulse)
    if not stack.metal:
        return found
    delays = np.exp(-1j * waves.k * waves.cosine * metal.overhangs(stack)[:, None])
    through, back = delays[0] * delays[1], delays[int(backward)] ** 2
    return Scattering(
        found.transmission * through, found.reflection * back, found.cross_polar * through
    )


class Cascade:
    """The sheet admittances of a thin stack for a set of waves, which any gaps can join."""

    def __init__(
        self,
        stack: Stack,
        waves: Waves,
        polarisation: Polarisation = "parallel",
        pulse: coupled.Pulse = lambda count: None,
    ) -> None:
        self.stack, self.waves, self.polarisation = stack, waves, polarisation
        self.spacer: complex | Complexes = stack.spacer
        self.substrate: complex | Complexes = stack.substrate
        sheets = sheet.admittances(stack, waves, polarisation, pulse)
        self.sheets = sheets if stack.in_air else self._turned([y[:, :, None] for y in sheets])

    def with_parts(self, sheets: list[Complexes], spacer: Complexes, substrate: Complexes) -> Self:
        """Return a cascade in which each trial has its own sheets and permittivities.

        Each sheet has shape (..., trials, waves), and each permittivity has shape (trials, 1).
        """
        other = copy(self)
        other.sheets = sheets if self.stack.in_air else self._turned(sheets)
        other.spacer, other.substrate = (
            each[:1] if np.all(each == each[0]) else each for each in (spacer, substrate)
        )
        return other

    def _turned(self, sheets: list[Complexes]) -> list[Complexes]:
        """Rotate the sheets' admittances from the y and z axes to TE and TM."""
        axes = self.waves.axes()[:, :, None]
        return [_product(_product(axes, y), axes.swapaxes(0, 1)) for y in sheets]

    def scatter(self, gaps: Floats, backward: bool = False) -> Scattering:
        """Return the response for these gaps, in wavelengths.

        Gaps of shape (gaps,) give results of shape (waves,), and gaps of shape (trials, gaps) give
        (trials, waves).
        """
        lengths = list(np.moveaxis(gaps, -1, 0)[..., None])
        if self.stack.in_air:
            order = slice(None, None, 1 if backward else -1)
            return self._scalar(self.sheets[order], lengths[order])
        found = self._vector([np.atleast_2d(length) for length in lengths], backward)
        if gaps.ndim == 2:
            return found
        return Scattering(found.transmission[0], found.reflection[0], found.cross_polar[0])

    def _scalar(self, sheets: Sequence[Complexes], gaps: Sequence[Floats]) -> Scattering:
        """Carry the voltage and the current from the far face to the near one, in air."""
        normal = self.waves.k * self.waves.cosine
        voltage, current = np.ones(len(self.waves), complex), 1 + sheets[0]
        for admittance, gap in zip(sheets[1:], gaps, strict=True):
            phase = normal * gap
            cos, sin = np.cos(phase), 1j * np.sin(phase)
            voltage, current = cos * voltage + sin * current, sin * voltage + cos * current
            current = current + admittance * voltage
        through = 2 / (voltage + current)
        return Scattering(through, voltage * through - 1, np.zeros_like(through))

    def _vector(self, gaps: Sequence[Floats], backward: bool) -> Scattering:
        """Carry the 2 × 2 input admittance from the far face to the near one.

        Matrices have shape (2, 2, trials, waves).

        A product of 4 × 4 chain matrices would lose the stopped wave in the rounding of the other.
        """
        stack, waves = self.stack, self.waves
        unit = np.eye(2)[..., None, None]
        transverse2 = waves.k**2 * (waves.u**2 + waves.v**2)
        air = np.array([waves.cosine, 1 / waves.cosine])[:, None]
        spacer, substrate = (
            line(each, waves.k[None], transverse2) for each in (self.spacer, self.substrate)
        )
        parts: list[Complexes | tuple[Complexes, Complexes, Floats | float]] = []
        for index, admittance in enumerate(self.sheets):
            parts.append(admittance)
            parts += [(*substrate, stack.thickness)] if stack.thickness else []
            parts += [(*spacer, gap - stack.thickness) for gap in gaps[index : index + 1]]
        load, transfer = unit * air + 0j, unit + 0j
        for part in parts if backward else parts[::-1]:
            if not isinstance(part, tuple):
                load = load + part
                continue
            normal, own, length = part
            own, delay = own[:, None], np.exp(-1j * normal * length)
            even, odd = 1 + delay**2, 1 - delay**2
            inverse = _inverse(even * unit + odd / own * load)
            load = _product(odd * own * unit + even * load, inverse)
            transfer = _product(transfer, inverse) * (2 * delay)
        field = waves.field(self.polarisation)[:, None]
        source = 2 * field * np.array([waves.cosine, np.ones(len(waves))])[:, None]
        front = (_inverse(load + unit * air) * source).sum(axis=1)
        return Scattering.from_fields(waves, field, front, (transfer * front).sum(axis=1))


def _product(a: Complexes | Floats, b: Complexes | Floats) -> Complexes:
    """Multiply 2 × 2 matrices in the first two axes, where matmul is several times slower."""
    return a[:, :1] * b[0] + a[:, 1:] * b[1]


def _inverse(m: Complexes) -> Complexes:
    adjugate = np.array([[m[1, 1], -m[0, 1]], [-m[1, 0], m[0, 0]]])
    return adjugate * (1 / (m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0]))
