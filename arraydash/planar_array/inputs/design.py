"""The design of a planar array, with an estimate of the time to solve it."""

from typing import Self

from pydantic import model_validator

from arraydash.arrays.model import MOST_CACHED

from . import consistency, specify
from .fields import Fields

_QUICK_S = 0.3
BEAM_CODES_S, TABLE_CODES_S = 1.0, 10.0
"""The search of codes takes about this long for the design's own beam, and for a whole table."""


class Design(Fields):
    """An array in the x, y plane, its element, and the beam that is wanted of it.

    θ is from broadside and φ from x towards y; u = sin θ cos φ and v = sin θ sin φ. Elements count
    from 1, with x fastest, or as a file numbers its ports. A design is frozen, and a
    bad value raises `ValueError`.

    Examples
    --------
    >>> from arraydash.planar_array import Design
    >>> Design(columns=20, rows=20, outline="circle").elements
    316
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        consistency.check(self)
        return self

    def is_slow(self) -> bool:
        return self.is_searched or self.expected_seconds() > _QUICK_S

    def expected_seconds(self) -> float:
        """Estimate the solve's time, by a fit to timings that holds within a factor of two."""
        aperture, count = specify.aperture(self), self.elements
        samples = (aperture.width_wl * (20 if aperture.width_wl <= 32 else 10)) ** 2
        each_s = 0.005 + samples * (40 + aperture.layout[0].size / 2) * 1e-9
        setup_s, edges = 0.0, 2 if self.fractional_bandwidth else 0
        if not self.takes_element_pattern and self.embedded_patterns_file:
            each_s = 0.015 + samples * count * 2e-9
            is_kept = not self.is_searched and samples * count <= MOST_CACHED
            setup_s = (edges if is_kept else edges + 1) * (samples + 20_000) * count * 5e-8
        elif self.has_dipoles:
            pairs = 0 if aperture.is_regular else count**2 * 1e-5
            each_s, setup_s = 3 * each_s, (1 + edges) * (pairs + 0.15 * (count / 256) ** 2.5)
        elif self.coupling_file:
            setup_s = (1 + edges) * 0.8 * (count / 256) ** 2.5
        beams = len(self.beam_angles_deg) + (2 if self.is_difference else 1)
        patterns: float = 16 if self.is_searched or self.has_footprint else 3
        patterns += beams * (1 + edges) + (8 if self.beams_az_deg else 0)
        judged = 1 + edges if self.strict else 1
        if self.has_errors:
            patterns += judged * self.trials * (1 / 3 + (beams - 1) / 10)
        codes_s = 0.0
        if self.has_steps and self.search_codes:
            patterns += 5 * beams * judged
            codes_s = BEAM_CODES_S + len(self.beam_angles_deg) * self.table_codes_s
        return setup_s + each_s * patterns + codes_s + judged * self._search_seconds()

    @property
    def table_codes_s(self) -> float:
        """The time that the search of codes may take for each beam of the table."""
        return min(BEAM_CODES_S / 2, TABLE_CODES_S / max(len(self.beam_angles_deg), 1))

    def _search_seconds(self) -> float:
        if not self.is_searched:
            return 0.0
        size = self.elements / 256
        if self.method == "thinned":
            seconds = 0.5 + 1.3 * size**1.3
        elif self.method == "pencil":
            seconds = 1.5 * size**1.3 * (2 if self.is_difference else 1)
        else:
            seconds = 1 + 1.5 * size
        if self.strict and (self.has_errors or self.has_steps):
            seconds *= 2  # it may search again, with more margin
        if self.embedded_patterns_file or not specify.aperture(self).is_regular:
            return 8 * seconds
        return 3 * seconds if self.is_coupled else seconds
