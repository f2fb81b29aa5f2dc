"""The mask at a few angles per lobe, for the searches that work on the weights themselves."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import field_db

from .mask import Specification
from .measure import RIPPLE_WEIGHT, Measurement

_DENSER_IN_BEAM = 1.5
_SKIRT_IN_HAND_DB = 0.3
"""A skirt that is held down presses on its limits, and is sampled only coarsely."""
_WIDE_DEG = 60  # past this the element changes while sin θ hardly does


@dataclass(frozen=True)
class SampledMask:
    """Each element's field divided by the wanted level, at each sample of the mask.

    The samples of the shaped region come first, then those of the skirts, and then those of the
    side lobes.
    """

    fields: Complexes
    """The shape is (frequencies, samples, elements)."""
    sine: Floats
    shaped: slice
    skirts: slice
    lobes: slice
    ripple_db: float

    @classmethod
    def of(
        cls,
        spec: Specification,
        elements: int,
        per_lobe: float,
        nominal: Measurement | None = None,
    ) -> Self:
        """Sample a specification's mask, with ``per_lobe`` samples across each lobe.

        The beam ends where that of ``nominal`` does, or else at the ends of the transitions.
        """
        step = 1 / (elements * spec.spacing_wl * per_lobe)
        widths = spec.transitions_deg or (0.0, 0.0)
        low, high = nominal.beam_deg if nominal else spec.edges_deg + np.multiply(widths, [-1, 1])
        shaped = _angles(spec.start_deg, spec.stop_deg, step / _DENSER_IN_BEAM)
        shaped = np.union1d(shaped, spec.corners_deg[:: len(spec.corners_deg) // shaped.size + 1])
        skirts = np.r_[_angles(low, spec.start_deg, step), _angles(spec.stop_deg, high, step)]
        lobes = np.r_[_angles(-90, low, step), _angles(high, 90, step)]
        limit_db = np.full(lobes.size, spec.sidelobe_db, float)
        if nominal and lobes.size:
            outside = nominal.outside
            limit_db[:] = np.interp(lobes, nominal.theta_deg[outside], nominal.limit_db[outside])
        beside_db = spec.contour_db(np.clip(skirts, *spec.edges_deg))
        top_db = np.minimum(spec.highest_skirt_db, beside_db + spec.skirt_db)
        if np.isfinite(spec.skirt_db):
            top_db = np.maximum(top_db - _SKIRT_IN_HAND_DB, beside_db + spec.ripple_db)
        level_db = np.r_[spec.contour_db(shaped), top_db, limit_db]
        theta = np.r_[shaped, skirts, lobes]
        fields = spec.array(elements).fields(theta, spec.freq_ratios) * 10 ** (-level_db / 20)
        beam = shaped.size + skirts.size
        return cls(
            np.ascontiguousarray(fields.swapaxes(1, 2)),
            np.sin(np.radians(theta)),
            slice(0, shaped.size),
            slice(shaped.size, beam),
            slice(beam, theta.size),
            spec.ripple_db,
        )

    def only(self, elements: Floats) -> Self:
        """Return the mask for the selected elements alone."""
        return replace(self, fields=np.ascontiguousarray(self.fields[..., elements]))

    def radiated(self, weights: Complexes) -> Complexes:
        """Return the fields, shape (..., frequencies, samples), of weights (..., elements)."""
        rows = self.fields.reshape(-1, self.fields.shape[2])
        return (weights @ rows.T).reshape(*weights.shape[:-1], *self.fields.shape[:2])

    def excess_db(self, radiated: Complexes) -> Floats:
        """Return the worst excess over any limit in the band, in dB. It is negative if all hold."""
        size = np.abs(radiated)
        shaped, rest = size[..., self.shaped], size[..., self.shaped.stop :]
        high, low = field_db(shaped.max(axis=-1)), field_db(shaped.min(axis=-1))
        above = field_db(rest.max(axis=-1, initial=0)) - (high + low) / 2
        return np.maximum(RIPPLE_WEIGHT * ((high - low) / 2 - self.ripple_db), above).max(axis=-1)


def _angles(start_deg: float, stop_deg: float, step: float) -> Floats:
    """Return angles that are even in sin θ, with both ends, or none if the span is not visible."""
    if start_deg > 90 or stop_deg < -90:
        return np.array([])
    ends = np.clip([start_deg, stop_deg], -90, 90)
    low, high = np.sin(np.radians(ends))
    even = np.degrees(np.arcsin(np.linspace(low, high, int((high - low) / step) + 2)))
    wide = np.arange(ends[0], ends[1], 3.0)
    return np.union1d(np.clip(even, *ends), wide[np.abs(wide) > _WIDE_DEG])
