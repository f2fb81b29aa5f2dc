"""The design of a grid filter, with an estimate of the time to solve it."""

import math
from typing import Self

from pydantic import model_validator

from ..physics import cascade
from . import consistency
from .fields import Fields
from .specify import blank_stack, given_stack, sigmas, top_frequency


class Design(Fields):
    """A stack of strip grids to analyse, or the specification of one to find.

    The default stack is the four planes of Mailloux and Franchi.

    Angles are from the normal to the planes. Losses and rejections are positive numbers of dB.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.grid_filter import Design
    >>> design = Design(mode="synthesise", frequency_ghz=28)
    >>> round(design.wavelength_mm, 2)
    10.71
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        if self.mode == "synthesise":
            # A plain stack in air is tried at once, and becomes a job if it overruns.
            return bool(sigmas(self)) or self.expected_seconds() > 0.3
        stack = given_stack(self)
        is_fast = cascade.is_valid(stack, top_frequency(self))
        if sigmas(self) and not (is_fast and stack.in_air and self.trials <= 2000):
            return True
        # A small coupled stack in air is tried at once, and becomes a job if it overruns.
        return not (is_fast or (stack.in_air and len(self.grids) <= 8))

    def expected_seconds(self) -> float:
        """Estimate the solve's time by a fit to timings. A hard search can take far longer."""
        if self.mode == "synthesise":
            in_air = blank_stack(self).in_air
            seconds = 0.12 if in_air else 0.7
            sines = [math.sin(math.radians(x)) for x in (self.pass_angle_deg, self.stop_angle_deg)]
            if self.refine and sines[1] < 1.75 * sines[0]:  # a steep skirt needs many planes
                seconds *= 30
        else:
            in_air = given_stack(self).in_air
            seconds = (0.03 if in_air else 0.1) * len(self.grids)
        if sigmas(self):
            seconds += self.trials * (3e-4 if in_air else 5e-3)
        return seconds
