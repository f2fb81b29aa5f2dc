"""Many stacks that differ a little from one, at the cost of a cascade each.

The search and the trials both need thousands. Each sheet is solved at the given stack and a small
step away, and follows from that. What the cascade leaves out of loosely coupled planes is taken
from the given stack, since it hardly changes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from arraydash.arrays import Complexes, Floats

from . import cascade, metal, sheet
from .coupled import Pulse
from .prototype import reactance
from .stack import LEAST_GAP_WL, Polarisation, Stack, Waves, decibels

_STEP = 1e-3
_MOST_SHRINKAGE = 0.9
"""No error takes more than this share of a strip or a slot."""


@dataclass(frozen=True)
class Errors:
    """Departures from a stack, a row for each trial. Lengths are in wavelengths."""

    gaps: Floats
    """The error of each gap, shape (trials, gaps)."""
    widths: Floats
    """The error of each plane's strips, which are etched alike, shape (trials, planes)."""
    spacer: Floats
    """The error of the spacer's permittivity, shape (trials, 1). The laminate's follows."""
    substrate: Floats

    @classmethod
    def of(cls, rows: Floats) -> Self:
        """Split rows that hold the errors of gaps, widths, spacer and substrate, in that order."""
        gaps = (rows.shape[1] - 3) // 2
        return cls(*np.split(rows, [gaps, 2 * gaps + 1, 2 * gaps + 2], axis=1))

    def possible(self, stack: Stack) -> Self:
        """Return the errors clipped to what can be built.

        No plane passes through its neighbour, no strip or slot vanishes, and ε stays above 1.
        """
        least = stack.thickness + stack.metal + LEAST_GAP_WL
        strips = np.array([min(plane.widths) for plane in stack.planes]) - stack.metal / 2
        slots = np.array([plane.slots(stack.period).min() for plane in stack.planes]) - stack.metal
        spacer = np.maximum(self.spacer, 1 - stack.spacer.real)
        substrate = np.maximum(self.substrate, 1 - stack.substrate.real)
        return replace(
            self,
            gaps=np.maximum(self.gaps, np.minimum(least - np.array(stack.gaps), 0)),
            widths=self.widths.clip(-_MOST_SHRINKAGE * strips, _MOST_SHRINKAGE * slots),
            spacer=spacer if stack.spacer != 1 else np.zeros_like(spacer),
            substrate=substrate if stack.thickness else np.zeros_like(substrate),
        )

    def built(self, stack: Stack) -> Iterator[Stack]:
        """Yield the stack of each trial, with its errors applied."""
        for gaps, widths, spacer, substrate in zip(
            self.gaps, self.widths, self.spacer[:, 0], self.substrate[:, 0], strict=True
        ):
            moved = stack.with_gaps(stack.gaps + gaps).grown(widths)
            yield replace(
                moved, spacer=stack.spacer + spacer, substrate=stack.substrate + substrate
            )


def serves(stack: Stack, top: float) -> bool:
    """Return whether the planes couple weakly enough for `Nearby`, up to this f/f₀."""
    return cascade.is_valid(stack, top) or (
        stack.period * top < 0.5 and min(stack.gaps) - stack.thickness > 0.5 * stack.period
    )


class Nearby:
    """A fast model of the stacks that differ a little from one stack, for one set of waves."""

    def __init__(
        self,
        stack: Stack,
        waves: Waves,
        polarisation: Polarisation = "parallel",
        pulse: Pulse = lambda count: None,
    ) -> None:
        self.stack, self.waves, self.polarisation, self.pulse = stack, waves, polarisation, pulse
        self._thin = metal.thin(stack)
        self._cascade = cascade.Cascade(self._thin, waves, polarisation, pulse)
        self._alone = self._cascade.scatter(np.array(self._thin.gaps)).transmission
        self._exact = None
        if not cascade.is_valid(self._thin, float(waves.frequency.max())):
            self._exact = cascade.scatter(stack, waves, polarisation, pulse=pulse).transmission
        self._rows = np.array([len(plane.widths) for plane in stack.planes])
        self._widths = np.array([np.mean(plane.widths) for plane in stack.planes])

    def levels(self, errors: Errors) -> Floats:
        """Return the transmission in dB, shape (trials, waves)."""
        stack, joined = self.stack, self._cascade
        gaps = self._thin.gaps + errors.gaps
        if errors.widths.any() or errors.spacer.any() or errors.substrate.any():
            growth = self._thin_widths(errors.widths) - self._thin_widths(0)
            gaps = gaps - metal.shrinkage(stack, growth * self._rows / stack.period)
            media = stack.spacer + errors.spacer, stack.substrate + errors.substrate
            joined = joined.with_parts(self._sheets(errors), *media)
        through = joined.scatter(gaps).transmission
        if self._exact is not None:
            # Coupling detunes a wave that passes, which adds to 1/T, and scales a stopped one.
            detuned = through / (1 + through * (1 / self._exact - 1 / self._alone))
            passes = np.minimum(np.abs(self._exact), np.abs(self._alone)) > 0.3
            through = np.where(passes, detuned, through * self._exact / self._alone)
        return np.broadcast_to(decibels(through), (len(gaps), len(self.waves)))

    def _sheets(self, errors: Errors) -> list[Complexes]:
        """Return each trial's sheet admittances.

        Inductance and capacitance vary as powers of the ln csc reactance, and linearly with ε.
        """
        parts = np.repeat(self._parts, len(errors.gaps), axis=2)
        if errors.widths.any():
            moved = (self._log_reactance(errors.widths) - self._log_reactance(0)).T[..., None]
            parts[:2] *= np.exp(self._by_width[:2] * moved)
            parts[2:] += self._by_width[2:] * moved
        if errors.spacer.any():
            parts += self._by_spacer * errors.spacer
        if errors.substrate.any():
            parts += self._by_substrate * errors.substrate
        if self.stack.in_air:
            return list(1 / parts[0])
        return [sheet.from_parts(each) for each in parts.swapaxes(0, 1)]

    def _thin_widths(self, growth: Floats | float) -> Floats:
        stack = self.stack
        pitches = stack.period / self._rows
        return metal.thin_width(self._widths + growth, pitches, stack.metal, stack.skin)

    def _log_reactance(self, growth: Floats | float) -> Floats:
        return np.log(reactance(self._thin_widths(growth) * self._rows, self.stack.period))

    def _parts_of(self, stack: Stack) -> Complexes:
        """Return the parts of each sheet's admittance, shape (parts, planes, 1, waves)."""
        sheets = sheet.admittances(metal.thin(stack), self.waves, self.polarisation, self.pulse)
        parts = [1 / y[None] if stack.in_air else sheet.to_parts(y) for y in sheets]
        return np.stack(parts, axis=1)[:, :, None]

    @cached_property
    def _parts(self) -> Complexes:
        return self._parts_of(self.stack)

    @cached_property
    def _by_width(self) -> Complexes:
        step = 10 * _STEP * np.array([p.narrowest(self.stack.period) for p in self.stack.planes])
        here, there = self._parts, self._parts_of(self.stack.grown(step))
        change = np.concatenate([np.log(there[:2] / here[:2]), there[2:] - here[2:]])
        return change / (self._log_reactance(step) - self._log_reactance(0))[:, None, None]

    @cached_property
    def _by_spacer(self) -> Complexes:
        denser = replace(self.stack, spacer=self.stack.spacer + _STEP)
        return (self._parts_of(denser) - self._parts) / _STEP

    @cached_property
    def _by_substrate(self) -> Complexes:
        denser = replace(self.stack, substrate=self.stack.substrate + 10 * _STEP)
        return (self._parts_of(denser) - self._parts) / (10 * _STEP)
