"""The variables in which a search moves a stack."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Floats

from . import metal, prototype
from .mask import Specification
from .stack import LEAST_GAP_WL, Plane, Stack


class Variables:
    """The search's variables, which are all of order 1.

    They are each plane's ln(−1/B) and each gap's detuning, in the equivalent thin stack.

    A gap follows its two planes so as to stay at resonance, or the search would crawl along a
    narrow valley. Without a substrate, mirror images share one number.
    """

    def __init__(self, start: Stack, spec: Specification, least: float) -> None:
        self.start, self.band = start, prototype.Band.of(spec, start.spacer.real)
        planes, gaps = np.arange(len(start.planes)), np.arange(len(start.gaps))
        if not start.thickness:
            planes, gaps = np.minimum(planes, planes[::-1]), np.minimum(gaps, gaps[::-1])
        self.planes, self.gaps = planes, gaps + planes.max() + 1
        thin = metal.thin(start)
        self.reactances = prototype.reactance(_widths(thin), start.period)
        self.detuned = np.array(thin.gaps) - self._resonant(self.reactances)
        self.size = int(self.gaps.max()) + 1
        self.limits = prototype.thin_limits(start, start.period, least)
        high, low = np.log(prototype.reactance(np.array(self.limits), start.period))
        own = np.log(self.reactances[: planes.max() + 1])
        self.bounds = [(min(low - x, 0), max(high - x, 0)) for x in own]
        self.bounds += [(-3.0, 3.0)] * (self.size - own.size)

    def _resonant(self, reactances: Floats) -> Floats:
        centre = self.band.centre
        return prototype.resonant_gaps(self.start, -1 / (reactances * centre), centre)

    def stack(self, x: Floats) -> Stack:
        """Return the stack at ``x``, with the widths and gaps that are to be built."""
        start = self.start
        reactances = self.reactances * np.exp(x[self.planes])
        widths = prototype.width_of(reactances, start.period).clip(*self.limits)
        tuning = x[self.gaps] * min(self.band.width, 0.3) / (4 * np.sqrt(start.spacer.real))
        gaps = self._resonant(reactances) + self.detuned + tuning
        planes = tuple(Plane((width,)) for width in widths.tolist())
        least = start.thickness + start.metal + 2 * LEAST_GAP_WL
        return metal.to_etch(replace(start, planes=planes).with_gaps(np.maximum(gaps, least)))

    def move(self, origin: Stack, x: Floats) -> Floats:
        """Return the row of errors that turns ``origin`` into the stack at ``x``."""
        stack = self.stack(x)
        gaps = np.subtract(stack.gaps, origin.gaps)
        return np.concatenate([gaps, _widths(stack) - _widths(origin), np.zeros(2)])


def _widths(stack: Stack) -> Floats:
    return np.array([plane.widths[0] for plane in stack.planes])
