"""The inputs of a shaped-beam design."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields


class Design(Fields):
    """A contour to follow or a direction to steer to, its side-lobe limits, and the line array.

    The defaults are the ramp of Bruintjes et al., on an isotropic element.

    θ is from broadside, and levels are in dB from the contour's peak, so side lobes are negative.
    A design is frozen, and a bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.shaped_beam import Design
    >>> design = Design(shape="flat", theta_start_deg=-20, theta_stop_deg=20)
    >>> design.replace(elements=24).elements
    24
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        elements, passes = self.nominal().elements, 5 if self.fractional_bandwidth else 1
        if self.method == "minimax" or (self.has_errors and self.trials * passes > 2000):
            return True
        if self.has_dipoles and elements**2 * passes > 64**2:
            return True
        if self.method == "convex":
            return elements > 20 or self.find_min_elements
        if self.method in ("given", "taper"):
            return elements > 96 or (
                self.method == "taper" and self.is_quantised and elements * passes > 96
            )
        return elements > (40 if self.is_quantised or self.has_errors else 96)

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        count, passes = self.nominal().elements, 5 if self.fractional_bandwidth else 1
        searches = {"convex": 0.15 + 7e-6 * count**3, "minimax": 0.3 + 5e-4 * count**2}
        seconds = searches.get(self.method, 0.03 + 1.2e-5 * count**2)
        if self.method == "convex" and self.find_min_elements:
            seconds *= 3
        if self.is_quantised:
            seconds += 2.2e-4 * count**2
        if self.has_dipoles:
            seconds += 7e-5 * count**2
        if self.has_errors:
            seconds += 6e-6 * self.trials * count
        return seconds * passes
