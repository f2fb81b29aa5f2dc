"""The inputs of a side-lobe scrambling transmitter."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields

_PREVIEW_SYMBOLS = 10_000


class Design(Fields):
    """A wanted direction, an array behind a Fourier network, and the share of interference.

    θ is from broadside, and the interference share is a fraction of all the power.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.sidelobe_scrambling import Design
    >>> design = Design(ports=8, steer_deg=20)
    >>> design.wanted_deg
    20.0
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        if self.allocation == "optimised" and self.elements > 40:
            return True
        if self.has_errors and self.trials * self.elements**2 * self.aperture_wl > 5e6:
            return True
        if self.is_coupled and self.elements > 32:
            return True
        if self.element_pattern_file and len(self.element_pattern_file.theta_deg) > 5000:
            return True
        return self.symbols * (self.elements + 10) > 1_800_000 or self.aperture_wl > 100

    def preview(self) -> Self:
        """Return the design with few symbols. Its metrics are closed forms, and stay the same."""
        return self.replace(symbols=min(self.symbols, _PREVIEW_SYMBOLS))

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        seconds = 6e-8 * self.symbols * (self.elements + 10) + 3e-3 * self.aperture_wl
        if self.allocation == "optimised":
            seconds += 6e-5 * self.elements**2
        if self.has_errors:
            seconds += 6e-8 * self.trials * self.elements**2 * self.aperture_wl
        if self.is_coupled:
            seconds += 3e-4 * self.elements**2
        return seconds
