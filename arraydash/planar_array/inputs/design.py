"""The inputs of a planar array."""

from typing import Self

from pydantic import model_validator

from . import consistency, specify
from .fields import Fields

_QUICK_MS = 300


class Design(Fields):
    """An array in the x, y plane, its element, and the beam that is wanted of it.

    θ is from broadside and φ from x towards y; u = sin θ cos φ and v = sin θ sin φ. Elements count
    from 1, with x fastest. A design is frozen, and a bad value raises `ValueError`.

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
        if self.is_searched:
            return True
        aperture = specify.aperture(self)
        samples = (aperture.width_wl * (20 if aperture.width_wl <= 32 else 10)) ** 2
        each_ms = 5 + samples * (40 + aperture.layout[0].size / 2) * 1e-6
        patterns: float = 4 if self.method == "taper" else 16
        patterns += len(self.beam_angles_deg) + self.has_errors * self.trials / 3
        return each_ms * patterns > _QUICK_MS
