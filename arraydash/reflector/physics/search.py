"""The pattern at one frequency as the optimisers sample it, and the outcome of their search."""

from dataclasses import dataclass, field

import numpy as np

from arraydash.arrays import Floats

from .curve import Curve
from .fast_cut import FastCut
from .mask import Mask, cosecant_db, spaced
from .model import Model
from .sheet import Extent
from .sparse_cut import SparseCut

_NEAR_DEG = 25.0
"""Beyond this far from the beam, lobes are low and wide, and get fewer samples."""
_OVERSAMPLED = 4.0
"""From this many samples to a lobe, interpolating the cut is quicker than integrating it."""


class Probe:
    """A fast cut at angles that cover a mask, ``per_lobe`` of them to a lobe near the beam."""

    def __init__(self, like: Curve, model: Model, mask: Mask, per_lobe: float) -> None:
        feed = model.feed
        step = min(np.degrees(feed.wavelength_mm / Extent.of(like).arc) / per_lobe, 1.0)
        below, above = max(mask.below, -90), min(mask.above, 90)
        low, high = max(below - _NEAR_DEG, -90), min(above + _NEAR_DEG, 90)
        parts = [
            spaced(-90, low, 2.5 * step),
            spaced(low, below, step),
            spaced(below, mask.start, step),
            spaced(mask.start, mask.stop, min(step, (mask.stop - mask.start) / 8)),
            spaced(mask.stop, above, 2.5 * step),
            spaced(above, high, step),
            spaced(high, 90, 2.5 * step),
        ]
        self.mask = mask
        self.theta_deg = np.unique(np.concatenate(parts))
        self.sector = np.flatnonzero(mask.in_sector(self.theta_deg))
        self.sidelobes = np.flatnonzero(mask.in_sidelobes(self.theta_deg))
        self.cosecant_db = cosecant_db(self.theta_deg[self.sector])
        self.cut: FastCut | SparseCut = (
            FastCut(like, feed, self.theta_deg)
            if model.is_plain and per_lobe < _OVERSAMPLED
            else SparseCut(like, model, self.theta_deg)
        )

    def errors_db(self, gain_db: Floats, sidelobe_db: float) -> Floats:
        """Return the terms of the paper's (7) for cuts along the last axis, the sector's first.

        The terms are in dB, and the level of the csc² term is free. The paper states neither.
        """
        shaped = gain_db[..., self.sector] - self.cosecant_db
        excess = gain_db[..., self.sidelobes] - gain_db.max(axis=-1, keepdims=True) - sidelobe_db
        return np.concatenate([shaped - shaped.mean(-1, keepdims=True), excess.clip(0)], axis=-1)


@dataclass(frozen=True, eq=False)
class Search:
    """The best curve so far, and the history of the search."""

    curve: Curve
    costs: tuple[float, ...] = ()
    plants: Floats = field(default_factory=lambda: np.empty((0, 4)))
    """The iteration, cost, ripple and SLL of each plant, shape (plants, 4). Only weeds have any."""
    patterns: int = 0
    """How many cuts were computed."""
    stopped: bool = False
    """Whether the user cut it short."""
