"""The figures of a pattern, from a dense evaluation of its excitations alone."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import array_factor, field_db
from arraydash.arrays.lobes import minima

from .mask import Specification

RIPPLE_ALLOWANCE_DB = 0.01
SIDELOBE_ALLOWANCE_DB = 0.1
_SAMPLES_PER_LOBE = 64
_BEAM_END_DROP_DB = 3


@dataclass(frozen=True)
class Measurement:
    """A total pattern. Its 0 dB is the middle of its spread round the contour."""

    theta_deg: Floats
    total_db: Floats
    reference_db: float
    """What was taken off 20 log|AF| + E."""
    shaped_deg: Floats
    """The shaped region, with its exact edges."""
    deviation_db: Floats
    """From the contour, at those angles."""
    beam_deg: tuple[float, float]
    """Where the main beam ends; infinite on a side where it reaches the horizon."""
    limit_db: Floats
    """The side-lobe level allowed at each angle; NaN in the main beam."""
    sidelobe_db: float
    """The highest; −inf when the beam leaves no room for one."""
    sidelobe_excess_db: float
    """Of the lobe that is worst against its own level."""
    worst_lobe_deg: float
    overshoot_db: float
    """The highest level in the beam's skirts, above the contour's peak."""

    @property
    def ripple_db(self) -> float:
        return float(np.ptp(self.deviation_db) / 2)

    @property
    def outside(self) -> Bools:
        return ~np.isnan(self.limit_db)


def angle_grid(elements: int, spacing_wl: float) -> Floats:
    """−90° to 90° in steps that divide 0.1°, with 64 or more to the narrowest lobe."""
    lobe_deg = np.degrees(1 / (elements * spacing_wl))
    per_tenth = int(np.ceil(0.1 * _SAMPLES_PER_LOBE / lobe_deg))
    return np.arange(-900 * per_tenth, 900 * per_tenth + 1) / (10 * per_tenth)


def total_db(weights: Complexes, spec: Specification, theta_deg: Floats) -> Floats:
    return field_db(array_factor(weights, spec.psi(theta_deg))) + spec.element_db(theta_deg)


def measure(weights: Complexes, spec: Specification) -> Measurement:
    theta = angle_grid(weights.size, spec.spacing_wl)
    inside = (theta > spec.start_deg) & (theta < spec.stop_deg)
    shaped = np.unique(np.concatenate([theta[inside], spec.edges_deg, spec.corners_deg]))
    deviation = total_db(weights, spec, shaped) - spec.contour_db(shaped)
    reference = float(deviation.max() + deviation.min()) / 2
    factor = field_db(array_factor(weights, spec.psi(theta))) - reference
    total = factor + spec.element_db(theta)

    beam = _beam_ends(theta, total, spec)
    limit = _limits(theta, theta[minima(factor)], beam, spec)
    outside = ~np.isnan(limit)
    # A transition band may end between two samples, on the steep flank of the beam.
    ends = np.array([end for end in beam if spec.transitions_deg and abs(end) <= 90])
    lobes = np.concatenate([total[outside], total_db(weights, spec, ends) - reference])
    excess = lobes - np.concatenate([limit[outside], np.full(ends.size, spec.sidelobe_db)])
    return Measurement(
        theta_deg=theta,
        total_db=total,
        reference_db=reference,
        shaped_deg=shaped,
        deviation_db=deviation - reference,
        beam_deg=beam,
        limit_db=limit,
        sidelobe_db=float(lobes.max(initial=-np.inf)),
        sidelobe_excess_db=float(excess.max(initial=-np.inf)),
        worst_lobe_deg=np.r_[theta[outside], ends][excess.argmax()] if lobes.size else np.nan,
        overshoot_db=float(total[~inside & ~outside].max(initial=-np.inf)),
    )


def _beam_ends(theta: Floats, total: Floats, spec: Specification) -> tuple[float, float]:
    """On each side, the first minimum that is 3 dB below the contour's value at that edge."""
    if spec.transitions_deg:
        return spec.start_deg - spec.transitions_deg[0], spec.stop_deg + spec.transitions_deg[1]
    dips = minima(total)
    angle, level = theta[dips], total[dips]
    at_start, at_stop = spec.contour_db(spec.edges_deg) - _BEAM_END_DROP_DB
    left = angle[(angle < spec.start_deg) & (level <= at_start)]
    right = angle[(angle > spec.stop_deg) & (level <= at_stop)]
    return float(left.max(initial=-np.inf)), float(right.min(initial=np.inf))


def _limits(
    theta: Floats, nulls_deg: Floats, beam: tuple[float, float], spec: Specification
) -> Floats:
    """Each angle's level, by the number of nulls between it and the beam."""
    limit = np.full(theta.size, np.nan)
    clear = 1.5 * (theta[1] - theta[0])  # the null that ends the beam does not end a lobe
    for sign, end, listed in ((-1, beam[0], spec.left_db), (1, beam[1], spec.right_db)):
        distance = sign * (theta - end)
        nulls = np.sort(sign * (nulls_deg - end))
        lobe = np.searchsorted(nulls[nulls > clear], distance[distance >= 0])
        limit[distance >= 0] = spec.lobe_levels_db(listed, nulls.size + 1)[lobe]
    return limit
