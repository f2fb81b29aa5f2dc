"""The switches' waveforms and their Fourier coefficients. Times are fractions of the period."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from arraydash.arrays import Bools, Complexes, Floats, Integers

TOUCHING = 1e-9
"""Edges closer than this are one instant: exported times have twelve digits."""
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Switch:
    """One element's switch. Its edges are linear ramps, centred on the nominal instants."""

    leak: float = 0.0
    """The field that passes when it is off, in phase."""
    rise: float = 0.0
    fall: float = 0.0

    @property
    def shortest(self) -> float:
        """Return the shortest pulse or gap in which one ramp ends before the next begins."""
        return (self.rise + self.fall) / 2

    def edges(self, harmonic: Floats, on: Floats, off: Floats) -> tuple[Complexes, Complexes]:
        """Return the phasors of a pulse's two edges.

        Their difference, divided by j2πh, is the pulse's Fourier coefficient.
        """
        turn = -2j * np.pi * harmonic
        return (
            np.sinc(harmonic * self.rise) * np.exp(turn * on),
            np.sinc(harmonic * self.fall) * np.exp(turn * off),
        )


@dataclass(frozen=True, eq=False)
class Timing:
    """A switching sequence, as arrays of shape (pulses,) in order of element.

    Every element has at least one entry.
    """

    element: Integers
    """Each pulse's element, counted from 0."""
    start: Floats
    duty: Floats

    @classmethod
    def of(cls, elements: int, element: ArrayLike, start: ArrayLike, duty: ArrayLike) -> Self:
        """Make a sequence from pulses in any order.

        Two pulses that touch become one, since the switch does not move between them.
        """
        pulses: list[list[list[float]]] = [[] for _ in range(elements)]
        columns = np.asarray(element), wrapped(start), np.asarray(duty, float)
        for n, on, width in sorted(zip(*(column.tolist() for column in columns), strict=True)):
            own = pulses[n]
            if own and on - sum(own[-1]) < TOUCHING:
                own[-1][1] += width
            elif width > 0:
                own.append([on, width])
        for own in pulses:
            if len(own) > 1 and own[0][0] + 1 - sum(own[-1]) < TOUCHING:
                own[-1][1] += own.pop(0)[1]
        rows = np.array([[n, *pulse] for n, own in enumerate(pulses) for pulse in own or [[0, 0]]])
        widths = np.where(rows[:, 2] > 1 - TOUCHING, 1.0, rows[:, 2])
        return cls(rows[:, 0].astype(int), rows[:, 1].astype(float), widths)

    @property
    def elements(self) -> int:
        return int(self.element[-1]) + 1

    @property
    def switched(self) -> Bools:
        """Return whether each pulse has edges, and so is neither always on nor always off."""
        return (self.duty > 0) & (self.duty < 1)

    @property
    def on_time(self) -> Floats:
        """Return each element's total duty cycle, shape (elements,)."""
        return self.by_element(self.duty)

    def by_element(self, values: Floats) -> Floats:
        """Sum the values over each element's pulses, along the last axis."""
        firsts = np.searchsorted(self.element, np.arange(self.elements))
        return np.add.reduceat(values, firsts, axis=-1)

    def delayed(self, delay: Floats) -> Self:
        """Return the sequence with each element's pulses later by its ``delay``, in periods."""
        return replace(self, start=wrapped(self.start + delay[self.element]))

    def shortest(self) -> float:
        """Return the shortest time between two edges of one switch, in periods."""
        gaps = gaps_after(self.element, self.start, self.duty)[0]
        return float(np.minimum(self.duty, gaps)[self.switched].min(initial=1))


def wrapped(time: ArrayLike) -> Floats:
    """Return times within [0, 1), which stay so when they are written with twelve digits."""
    within = np.asarray(time, float) % 1
    return np.where(within > 1 - 1e-12, 0.0, within)


def gaps_after(element: Integers, start: Floats, duty: Floats) -> tuple[Floats, Integers]:
    """Return the time from each pulse's end to its element's next pulse, and that one's index."""
    start = wrapped(start)
    order = np.lexsort((start, element))
    is_last = np.diff(element[order], append=-1) != 0
    firsts = np.searchsorted(element[order], element[order])
    following = order[np.where(is_last, firsts, np.arange(order.size) + 1)]
    next_start = np.where(is_last, start[following] + 1, start[following])
    gaps = next_start - start[order] - duty[order]
    back = np.argsort(order)
    return gaps[back], following[back]


def coefficients(timing: Timing, switch: Switch, harmonics: ArrayLike) -> Complexes:
    """Return the Fourier coefficients u_hn of U = e + (1 − e) s, shape (harmonics, elements).

    A pulse from a to b adds [sinc(h rise) e^{−j2πha} − sinc(h fall) e^{−j2πhb}] / (j2πh) to s_h.
    For an ideal switch that is eq. 2 of Giovannini et al., with its sign corrected.
    """
    h = np.asarray(harmonics, float)[:, None]
    on, off = switch.edges(h, timing.start, timing.start + timing.duty)
    steps = np.where(timing.switched, on - off, 0) / (2j * np.pi * np.where(h == 0, 1, h))
    summed = timing.by_element(np.where(h == 0, timing.duty, steps))
    summed = np.where(np.abs(summed) < _ROUNDING, 0, summed)  # a harmonic that cancels is absent
    return np.where(h == 0, switch.leak, 0.0) + (1 - switch.leak) * summed


def corners(timing: Timing, switch: Switch) -> Floats:
    """Return the sorted instants from 0 to 1 between which every waveform is a straight line."""
    on, off = timing.start[timing.switched], (timing.start + timing.duty)[timing.switched]
    rise, fall = switch.rise / 2, switch.fall / 2
    return np.unique(np.r_[0, np.r_[on - rise, on + rise, off - fall, off + fall] % 1, 1])


def waveforms(timing: Timing, switch: Switch, time: Floats) -> Floats:
    """Return each switch's transmission U_n(t), shape (elements, times), for t from 0 to 1."""
    state = np.zeros((timing.elements, time.size))
    periods = time + np.arange(-1, 3)[:, None]
    for n, start, duty in zip(timing.element, timing.start, timing.duty, strict=True):
        if 0 < duty < 1:
            since = periods - start
            state[n] += (_ramp(since, switch.rise) - _ramp(since - duty, switch.fall)).sum(axis=0)
        else:
            state[n] += duty
    return switch.leak + (1 - switch.leak) * state


def mean_products(timing: Timing, switch: Switch) -> Floats:
    """Return the mean of U_m U_n over a period, shape (elements, elements).

    It is exact, because two Gauss points integrate the parabola between two corners.
    """
    instants = corners(timing, switch)
    half = np.diff(instants) / 2
    middle, offset = instants[:-1] + half, half / np.sqrt(3)
    samples = waveforms(timing, switch, np.r_[middle - offset, middle + offset])
    return (samples * np.r_[half, half]) @ samples.T


def in_ticks(timing: Timing, period: int) -> Timing:
    """Return the sequence with every edge rounded to one of ``period`` ticks, in order."""
    on, off = (
        np.floor((time * period).round(6) + 0.5)
        for time in (timing.start, timing.start + timing.duty)
    )
    width = np.where(timing.duty == 1, period, off - on)
    return Timing.of(timing.elements, timing.element, on / period, width / period)


def _ramp(time: Floats, width: float) -> Floats:
    if width < TOUCHING:
        return (time >= 0).astype(float)
    return np.clip(time / width + 0.5, 0, 1)
