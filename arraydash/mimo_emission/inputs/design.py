"""The design of a MIMO emission, with an estimate of the time to solve it."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields


class Design(Fields):
    """Beams to radiate, regions to keep clear, and the array and pulse that are to do it.

    The defaults are Case 1 of McCormick, Blunt and Metcalf. Its null belongs to its beams: a
    design that gives ``beams`` and no ``nulls`` has none.

    Directions are from broadside, and null depths are negative numbers of dB.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.mimo_emission import Design
    >>> design = Design(beams=[{"sin_theta": 0.5}])
    >>> design.nulls
    ()
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        size = self.elements * self.oversampling * self.time_bandwidth
        if self.is_coupled or self.positions_wl or (self.nulls and self.has_errors):
            return True
        return self.method == "refined" or self.iterations > 0 or size > 7500

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        size = self.elements * self.oversampling * self.time_bandwidth
        steps: float = 20 + self.iterations + (2 * self.null_iterations if self.nulls else 0)
        if self.method == "refined":
            steps *= 2.8
        if self.nulls and self.has_errors:
            steps += self.trials / 10
        return 5e-7 * size * steps
