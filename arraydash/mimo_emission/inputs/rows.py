"""The rows of a design's two tables."""

from typing import Self

import numpy as np
from pydantic import model_validator

from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.design import Row
from arraydash.inputs.settings import setting

from ..physics.geometry import ROUNDING, Region

MAX_BEAMLETS = 512
HIGHEST_FREQ_RATIO = 3


class Beam(Row):
    """A narrow beam, or a wide one made of several beamlets.

    Examples
    --------
    >>> from arraydash.mimo_emission import Beam
    >>> Beam(sin_theta=0.5, level_db=-3).beamlets
    1
    """

    sin_theta: float = setting(..., "sin θ", "The direction of its centre.", limits=(-1, 1))
    level_db: float = setting(
        0.0, "Level", "At its centre, relative to the other beams.", unit="dB", limits=(-60, 60)
    )
    beamlets: int = setting(
        1,
        "Count",
        "Of beamlets: directions spread evenly over its width, the edges included.",
        limits=(1, MAX_BEAMLETS),
    )
    sin_width: float = setting(0.0, "Width", "From edge to edge, in sin θ.", limits=(0, 2))
    edge_taper_db: float = setting(
        0.0,
        "Taper",
        "How far the edges lie below the centre; a parabola in dB joins them.",
        unit="dB",
        limits=(-40, 40),
    )

    @model_validator(mode="after")
    def _is_visible(self) -> Self:
        reach = np.abs(self._sines()).max()
        if reach > 1 + ROUNDING:
            raise InputError(
                f"sin_theta = {self.sin_theta:g} and sin_width = {self.sin_width:g} reach "
                f"|sin θ| = {reach:g}, which is no direction. Narrow the beam or move it."
            )
        return self

    def _places(self) -> Floats:
        return np.linspace(-1, 1, self.beamlets) if self.beamlets > 1 else np.zeros(1)

    def _sines(self) -> Floats:
        return self.sin_theta + self._places() * self.sin_width / 2

    def points(self) -> tuple[Floats, Floats]:
        """Each beamlet's sin θ and wanted level in dB."""
        return self._sines().clip(-1, 1), self.level_db - self.edge_taper_db * self._places() ** 2


class Null(Row):
    """A rectangle of frequency and direction to keep clear.

    Examples
    --------
    >>> from arraydash.mimo_emission import Null
    >>> Null(freq_ratio_min=1.05, freq_ratio_max=1.1, sin_min=0.2, sin_max=0.3).sin_max
    0.3
    """

    freq_ratio_min: float = setting(
        ..., "f min", "Over the centre frequency.", limits=(0, HIGHEST_FREQ_RATIO)
    )
    freq_ratio_max: float = setting(
        ..., "f max", "Over the centre frequency.", limits=(0, HIGHEST_FREQ_RATIO)
    )
    sin_min: float = setting(..., "sin min", "The lower edge in sin θ.", limits=(-1, 1))
    sin_max: float = setting(..., "sin max", "The upper edge in sin θ.", limits=(-1, 1))

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        for key, (low, high) in (("freq_ratio", self.region.freqs), ("sin", self.region.sines)):
            if high - low < ROUNDING:
                raise InputError(f"{key}_max = {high:g} must lie above {key}_min = {low:g}.")
        return self

    @property
    def region(self) -> Region:
        return Region((self.freq_ratio_min, self.freq_ratio_max), (self.sin_min, self.sin_max))
