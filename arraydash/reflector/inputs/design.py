"""The design of a reflector, with an estimate of the time to solve it."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields


class Design(Fields):
    """A sector to cover, a feed, and the reflector's size. The defaults are the paper's.

    The feed is at the origin, the beam leaves along +z, and elevation θ is positive towards +y.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.reflector import Design
    >>> design = Design(method="go", frequency_ghz=9.4)
    >>> design.width_mm
    500.0
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        heavy = self.surface_rms_mm or self.feed_e_file or self.feed_file or self.second_bounce
        quick = self.method in ("go", "given") and not heavy
        return not quick or consistency.is_large(self)

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        searches = {"iwo": 0.005 * self.iterations, "minimax": 0.7}
        seconds = searches.get(self.method, 0) + (0.3 if self.second_bounce else 0.15)
        seconds *= max(1, len(self.band_ghz))
        if self.feed_file:  # a whole sphere is expanded in spherical waves
            seconds += 1
        if self.surface_rms_mm:
            seconds += 0.002 * self.trials * (3 if self.strict and self.band_ghz else 1)
        return seconds * max(1, (consistency.size_wl(self) / 25) ** 2)
