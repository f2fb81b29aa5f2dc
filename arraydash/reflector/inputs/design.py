"""The inputs of a reflector design."""

from typing import Self

from pydantic import model_validator

from . import consistency
from .fields import Fields


class Design(Fields):
    """A sector to cover, a feed, and the size of the sheet. The defaults are the paper's.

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
