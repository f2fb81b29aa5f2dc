"""The inputs of a time-modulated array."""

from typing import Self

from pydantic import model_validator

from . import consistency, specify
from .fields import Fields


class Design(Fields):
    """A line of switched elements, its sequence or what to make one for, and its phase errors.

    The defaults are the three-element array of Giovannini et al.

    Times are fractions of the period, θ is from broadside, and a lead in phase is positive.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.time_modulated import Design
    >>> design = Design(mode="steer", elements=8, steer_deg=20)
    >>> design.target_harmonic
    1
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def search_fingerprint(self) -> str | None:
        """Return the hash for a suppression with few trials, since nothing else is worth
        redrawing.
        """
        is_quick = self.mode == "suppress" and specify.estimated_seconds(self) < 1
        return super().search_fingerprint() if is_quick else None

    def is_slow(self) -> bool:
        return self.mode == "suppress" or specify.estimated_seconds(self) > 0.3

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        pulses = self.elements * self.pulses_per_element
        search = 0.8 + 5e-4 * pulses**2 if self.mode == "suppress" else 0
        return search + specify.estimated_seconds(self)
