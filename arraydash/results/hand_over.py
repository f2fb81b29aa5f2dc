"""Sending an antenna's pattern to the grid filter, which several problems offer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..arrays import LIGHT_MM_GHZ, Floats
from ..errors import Changes
from ..patterns import Pattern
from .problem import HandOver


@dataclass(frozen=True)
class AntennaCut:
    """One cut of an antenna's pattern, with what a filter in front of it needs to know."""

    pattern: Pattern
    frequency_ghz: float | None
    """The pattern's frequency. If the sending design states none, the filter keeps its own."""
    aperture_mm: float | None
    """The antenna's largest dimension, which the filter must cover."""

    @classmethod
    def of_line(cls, pattern: Pattern, frequency_ghz: float | None, positions_wl: Floats) -> Self:
        """Return the cut of a line array, whose aperture reaches half a spacing past each end."""
        count = len(positions_wl)
        length_wl = np.ptp(positions_wl) * count / (count - 1) if count > 1 else 0.5
        return cls(
            pattern, frequency_ghz, frequency_ghz and length_wl * LIGHT_MM_GHZ / frequency_ghz
        )


def to_grid_filter(cut: Callable[[Any], AntennaCut]) -> HandOver:
    """Return the Share menu's entry that sends the cut which ``cut`` takes from a result."""

    def values(result: Any) -> Changes:
        sent = cut(result)
        changes: dict[str, Any] = {"pattern_file": sent.pattern}
        if sent.frequency_ghz:
            changes["frequency_ghz"] = sent.frequency_ghz
        if sent.aperture_mm:
            changes["aperture_mm"] = min(max(float(f"{sent.aperture_mm:.4g}"), 1.0), 100_000.0)
        return changes

    return HandOver("Send the pattern to the grid filter", "grid-filter", values, plot="antenna")
