"""The cross-polar level and the axial ratio of a beam."""

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.directions import mesh
from arraydash.arrays.factor import field_db
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import CROSS, axial_ratio_db, component, strongest

from .mask import Mask

_SAMPLES_PER_LOBE = 12


def served(antenna: Array, mask: Mask) -> Complexes:
    """Return the directions that the beam serves: the steered one, or all of a footprint."""
    if not mask.footprint:
        return np.array([mask.steer])
    region, step = mask.footprint.region, 1 / (_SAMPLES_PER_LOBE * antenna.aperture.width_wl)
    low, high = region.box()
    points = mesh(np.arange(low.real, high.real, step), np.arange(low.imag, high.imag, step))
    return np.r_[points[region.contains(points)], region.rim(step / 2)]


def purity(antenna: Array, mask: Mask, weights: Complexes) -> tuple[str | None, dict[str, float]]:
    """Return the co-polar component, and the worst cross-polar level and axial ratio by their keys.

    The component is the mask's, or else the strongest. An array of unknown polarisation has none.
    """
    if not antenna.element.is_polarised:
        return None, {}
    field = antenna.vector_field(weights, served(antenna, mask))
    name = mask.polarisation or strongest(field)
    cross_db = field_db(component(field, CROSS[name])) - field_db(component(field, name))
    return name, {
        "cross_polar_db": max(float(cross_db.max()), -120.0),  # less is only rounding
        "axial_ratio_db": float(axial_ratio_db(field).max()),
    }
