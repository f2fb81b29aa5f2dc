"""The inputs of a calibration."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields

_QUICK_SECONDS = 0.3


class Design(Fields):
    """An array that was built, the design that it should have, and what was measured on it.

    With no measurements, the result says what to measure. θ is from broadside, and a phase lead is
    positive. A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.calibration import Design
    >>> Design(elements=8, spacing_wl=0.6).replace(phase_bits=6).count
    8
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        return self.expected_seconds() > _QUICK_SECONDS

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of three."""
        count, seconds = self.count, 0.02
        if readings := self.measurements_file:
            seconds += 0.05 + 1e-4 * count**2 + 2e-7 * count * readings["gain_db"].size
        if self.mask_file:
            is_stepped = self.states_file or self.phase_bits or self.amplitude_step_db
            searches = 0.1 + 3e-4 * count**2 if is_stepped and self.search_codes else 0
            seconds += searches + 2e-7 * count * self.mask_file["theta_deg"].size
        return seconds + (7e-5 * count**2 if self.is_coupled else 0)
