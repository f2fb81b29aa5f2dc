"""The cost of each effect, found by measuring the same reflector without it."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import field_db

from .mask import Mask
from .measure import Measurement, measure
from .model import Model
from .optics import Cut
from .sheet import Sheet


@dataclass(frozen=True, eq=False)
class Effect:
    """One effect, with the field that it adds and the figures of the pattern without it."""

    name: str
    added_dbi: Floats
    """The level of the field that it adds."""
    without: Measurement


def effects(sheet: Sheet, model: Model, mask: Mask, whole: Cut, theta_deg: Floats) -> list[Effect]:
    """Return each effect of the model. ``whole`` is the elevation cut with all of them."""
    found, field = [], whole.co(theta_deg)
    for name, lesser in model.without_each():
        cut = Cut.elevation(lesser.source(sheet))
        rest = cut.co(theta_deg)
        if lesser.feed != model.feed:  # a phase that the whole beam shares costs nothing
            rest = rest * np.exp(1j * np.angle(np.vdot(rest, field)))
        without = measure(cut, mask, model.feed.frequency_ghz)
        found.append(Effect(name, field_db(field - rest), without))
    return found
