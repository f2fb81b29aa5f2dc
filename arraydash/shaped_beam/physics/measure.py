"""The figures of a pattern, from a dense evaluation of its excitations alone."""

from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import field_db
from arraydash.arrays.lobes import maxima, minima, vertex

from .mask import Pencil, Specification

RIPPLE_ALLOWANCE_DB = 0.01
SIDELOBE_ALLOWANCE_DB = 0.1
RIPPLE_WEIGHT = 10
"""In ranking misses, a tenth of a dB of ripple counts as a dB of side lobe."""

_SAMPLES_PER_LOBE = 64
_BEAM_END_DROP_DB = 3
_LEAST_LOBE_DB = 1
_WIDEST_SKIRT_LOBES = 6
_WILD_DB = 10
_MOST_PER_TENTH = 32
_EQUAL_DB = 0.01
_TWIN_DB, _TWIN_NULL_DB = 3, 15


@dataclass(frozen=True)
class Measurement:
    """The total pattern at one frequency, with its figures.

    Its 0 dB is the middle of its spread round the contour, or the peak of a beam with no contour.
    """

    theta_deg: Floats
    total_db: Floats
    reference_db: float
    """The level that was taken off 20 log|AF| + E."""
    shaped_deg: Floats
    """The angles of the shaped region, including its exact edges."""
    deviation_db: Floats
    """The pattern's deviation from the contour at those angles."""
    beam_deg: tuple[float, float]
    """Where the main beam ends; infinite on a side where it reaches the horizon."""
    limit_db: Floats
    """The side-lobe level allowed at each angle; NaN in the main beam."""
    sidelobe_db: float
    """The highest side lobe's level, or −inf if the beam leaves no room for a side lobe."""
    sidelobe_excess_db: float
    """The largest excess of any side lobe over its own limit."""
    worst_lobe_deg: float
    overshoot_db: float
    """The highest level in the beam's skirts, above the contour's peak."""
    overshoot_deg: float
    freq_ratio: float
    floor_db: Floats
    """The least level allowed at each angle; NaN where there is no null fill."""
    upper_lobe: tuple[float, float]
    """The angle and the level of the highest side lobe within a pencil beam's upper span."""
    lowest_fill: tuple[float, float]
    """The angle and the level of the lowest point within a pencil beam's null fill."""
    null_deg: float | None
    """The null between a difference beam's two lobes."""

    @property
    def aim_deg(self) -> float:
        """Return where a beam with no contour points: its peak, or a difference beam's null."""
        return float(self.shaped_deg[0]) if self.null_deg is None else self.null_deg

    @property
    def highest_lobe(self) -> tuple[float, float]:
        """Return the angle and the level of the highest side lobe, whatever its own limit."""
        at = np.where(self.outside, self.total_db, -np.inf).argmax()
        return float(self.theta_deg[at]), float(self.total_db[at])

    @property
    def ripple_db(self) -> float:
        """Return half the peak-to-peak deviation from the contour."""
        return float(np.ptp(self.deviation_db) / 2)

    @property
    def outside(self) -> Bools:
        """Return whether each angle lies outside the main beam, shape (angles,)."""
        return ~np.isnan(self.limit_db)

    def shortfall_db(
        self, spec: Specification, allowance_db: float = SIDELOBE_ALLOWANCE_DB
    ) -> float:
        """Return the weighted sum of its misses of all limits, in dB, or 0 if it meets them."""
        misses = (
            RIPPLE_WEIGHT * (self.ripple_db - spec.ripple_db - RIPPLE_ALLOWANCE_DB),
            self.sidelobe_excess_db - allowance_db,
            self.overshoot_db - spec.highest_skirt_db - allowance_db,
            spec.pencil.fill_db - self.lowest_fill[1] - allowance_db if spec.pencil else 0,
        )
        total = float(np.maximum(misses, 0).sum())
        return total if np.isfinite(total) else np.inf

    def holds_ripple(self, spec: Specification) -> bool:
        """Return whether the ripple keeps its limit, within the verdict's allowance."""
        return self.ripple_db <= spec.ripple_db + RIPPLE_ALLOWANCE_DB

    def beam_returns(self, spec: Specification) -> bool:
        """Return whether the worst side lobe is a grating lobe of the beam or of its skirt."""
        ends = np.array(self.beam_deg)
        past_horizon = np.where(np.abs(ends) > 90, np.sign(ends) * np.pi / 2, 0)
        low, high = spec.psi(np.clip(ends, -90, 90)) + past_horizon
        aliases = spec.psi(np.array(self.worst_lobe_deg)) + 2 * np.pi * np.array([-1, 1])
        return bool(np.any((aliases > low) & (aliases < high)))

    def only_returns(self, spec: Specification) -> bool:
        """Return whether the beam itself is sound, so that the spacing is to blame for a miss."""
        is_tame = max(self.overshoot_db, self.sidelobe_db) < _WILD_DB
        return self.holds_ripple(spec) and is_tame and self.beam_returns(spec)


def angle_grid(elements: int, spacing_wl: float) -> Floats:
    """Return θ from −90° to 90°, in steps that divide 0.1°, with 64 or more to each lobe."""
    lobe_deg = np.degrees(1 / (elements * spacing_wl))
    per_tenth = min(int(np.ceil(0.1 * _SAMPLES_PER_LOBE / lobe_deg)), _MOST_PER_TENTH)
    return np.arange(-900 * per_tenth, 900 * per_tenth + 1) / (10 * per_tenth)


def measure_band(weights: Complexes, spec: Specification) -> tuple[Measurement, ...]:
    """Return the pattern of ``weights``, shape (elements,), at each frequency of the band.

    Each pattern has its own 0 dB.
    """
    return tuple(measure(weights, spec, ratio) for ratio in spec.freq_ratios)


def shortfall_db(weights: Complexes, spec: Specification) -> float:
    """Return `Measurement.shortfall_db` at the worst frequency, or 0 if the weights pass."""
    return max(pattern.shortfall_db(spec) for pattern in measure_band(weights, spec))


def measure(weights: Complexes, spec: Specification, freq_ratio: float = 1.0) -> Measurement:
    """Return the pattern of these weights at one frequency, with its figures against the mask."""
    array, weights = spec.array(weights.size), spec.driven(weights, freq_ratio)

    def level_db(theta_deg: Floats) -> Floats:
        return field_db(array.field(weights, theta_deg, freq_ratio))

    theta = angle_grid(weights.size, spec.spacing_wl)
    total = level_db(theta)
    lobes_spec, null_deg = spec, None
    if spec.from_peak:
        peak, twin, null_deg = _main_lobes(theta, total, spec)
        lobes_spec = replace(spec, start_deg=min(peak, twin), stop_deg=max(peak, twin))
        spec = replace(spec, start_deg=peak, stop_deg=peak)
    # A transition band may end between two samples, on the steep flank of the beam.
    beam = _transition_ends(spec)
    ends = np.array([end for end in beam or () if abs(end) <= 90])
    exact = np.concatenate([spec.edges_deg, spec.corners_deg])
    at_exact, at_ends = np.split(level_db(np.concatenate([exact, ends])), [exact.size])

    inside = (theta > spec.start_deg) & (theta < spec.stop_deg)
    shaped, first = np.unique(np.concatenate([theta[inside], exact]), return_index=True)
    deviation = np.concatenate([total[inside], at_exact])[first] - spec.contour_db(shaped)
    reference = float(deviation.max() + deviation.min()) / 2
    total -= reference

    beam = beam or _beam_ends(theta, total, lobes_spec, weights.size)
    by_lobe = spec.left_db + spec.right_db  # nulls matter to nothing else
    nulls_deg = theta[minima(total - spec.element_db(theta))] if by_lobe else np.array([])
    limit = _limits(theta, nulls_deg, beam, spec)
    outside = ~np.isnan(limit)
    pencil = spec.pencil or Pencil(0)
    is_upper, is_filled = _spans(theta, spec.start_deg, pencil)
    is_upper &= outside
    limit[is_upper] = np.minimum(limit[is_upper], pencil.upper_db)
    # A span may end between two samples, on the steep flank of a lobe.
    exactly = np.clip(
        theta, spec.start_deg - pencil.fill_span_deg, spec.start_deg + pencil.upper_span_deg
    )
    spanned = np.interp(exactly, theta, total)
    upper, filled = np.where(is_upper, spanned, -np.inf), np.where(is_filled, spanned, np.inf)
    lobes = np.concatenate([total[outside], at_ends - reference])
    excess = lobes - np.concatenate([limit[outside], np.full(ends.size, spec.sidelobe_db)])
    skirts = np.where(inside | outside, -np.inf, total)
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
        overshoot_db=float(skirts.max()),
        overshoot_deg=float(theta[skirts.argmax()]),
        freq_ratio=freq_ratio,
        floor_db=np.where(is_filled, pencil.fill_db, np.nan),
        upper_lobe=(float(exactly[upper.argmax()]), float(upper.max())),
        lowest_fill=(float(exactly[filled.argmin()]), float(filled.min())),
        null_deg=null_deg,
    )


def skirt(pattern: Measurement, spec: Specification) -> tuple[float, float]:
    """Return where a skirt is highest above the contour's edge beside it, and by how many dB.

    Beside a low edge a skirt can climb a long way, and still stay under the contour's peak.
    """
    theta = pattern.theta_deg
    beside = np.clip(theta, *spec.edges_deg)
    above_db = pattern.total_db - spec.contour_db(beside)
    above_db[(theta == beside) | pattern.outside] = -np.inf
    return float(theta[above_db.argmax()]), float(above_db.max())


def _spans(theta: Floats, peak_deg: float, pencil: Pencil) -> tuple[Bools, Bools]:
    """Mark the samples of the upper span and of the null fill, each with one more past its end."""
    above_deg, step = theta - peak_deg, theta[1] - theta[0]
    is_upper = (above_deg > 0) & (above_deg < pencil.upper_span_deg + step)
    is_filled = (above_deg <= 0) & (above_deg > -pencil.fill_span_deg - step)
    return is_upper, is_filled & pencil.has_fill


def _main_lobes(
    theta: Floats, total: Floats, spec: Specification
) -> tuple[float, float, float | None]:
    """Return the angles of the peak, of a difference beam's other lobe, and of its null.

    Any other beam gives its peak twice, and None.

    Where nothing is stated, a lobe beside the peak that is nearly as high makes a difference beam,
    unless it is a grating lobe.
    """
    tops = maxima(np.r_[-np.inf, total, -np.inf]) - 1
    highest = tops[total[tops] > total.max() - _EQUAL_DB]
    # Of equal lobes, such as a beam and its grating lobe, the peak is the one that was steered.
    steer_deg = spec.pencil.steer_deg if spec.pencil else theta[total.argmax()]
    peak = highest[np.abs(theta[highest] - steer_deg).argmin()]
    peak_deg = float(vertex(theta, total, np.array([peak]))[0]) if spec.pencil else theta[peak]
    beside = np.r_[tops[tops < peak][-1:], tops[tops > peak][:1]]
    if not beside.size or (spec.pencil and not spec.pencil.is_difference):
        return peak_deg, peak_deg, None
    twin = beside[total[beside].argmax()]
    first, last = sorted((peak, twin))
    null = first + int(total[first:last].argmin())
    periods = np.ptp(np.sin(np.radians(theta[[first, last]]))) * spec.spacing_wl
    is_twin = total[peak] - total[twin] < _TWIN_DB and total[peak] - total[null] > _TWIN_NULL_DB
    if not (spec.pencil or (is_twin and periods < 0.6)):
        return peak_deg, peak_deg, None
    null_deg = vertex(theta, -(10 ** (total / 10)), np.array([null]))[0]
    return peak_deg, float(theta[twin]), float(null_deg)


def _transition_ends(spec: Specification) -> tuple[float, float] | None:
    if not spec.transitions_deg:
        return None
    return spec.start_deg - spec.transitions_deg[0], spec.stop_deg + spec.transitions_deg[1]


def _beam_ends(
    theta: Floats, total: Floats, spec: Specification, elements: int
) -> tuple[float, float]:
    """Return each side's first minimum that is 3 dB below the contour's value at that edge.

    Failing that it is the first from which the pattern climbs again, since that is a lobe too.
    A skirt that has no such dip may reach the horizon only if that is near.
    """
    dips, ends = minima(total), []
    deep_db = spec.contour_db(spec.edges_deg) - _BEAM_END_DROP_DB
    widths = spec.lobe_widths_deg(elements, _WIDEST_SKIRT_LOBES)
    for sign, edge, enough_db, width in zip((-1, 1), spec.edges_deg, deep_db, widths, strict=True):
        outward = dips[sign * (theta[dips] - edge) > 0][::sign]
        found = outward[total[outward] <= enough_db].tolist() or [
            dip for dip in outward if total[dip::sign].max() >= total[dip] + _LEAST_LOBE_DB
        ]
        too_wide = np.flatnonzero((sign * (theta - edge) > width) & (total > spec.sidelobe_db))
        found += too_wide[::sign][:1].tolist()
        ends.append(float(theta[found[0]]) if found else sign * np.inf)
    return ends[0], ends[1]


def _limits(
    theta: Floats, nulls_deg: Floats, beam: tuple[float, float], spec: Specification
) -> Floats:
    """Return the limit at each angle, by the number of nulls between that angle and the beam."""
    limit = np.full(theta.size, np.nan)
    clear = 1.5 * (theta[1] - theta[0])  # the null that ends the beam does not end a lobe
    for sign, end, listed in ((-1, beam[0], spec.left_db), (1, beam[1], spec.right_db)):
        distance = sign * (theta - end)
        nulls = np.sort(sign * (nulls_deg - end))
        lobe = np.searchsorted(nulls[nulls > clear], distance[distance >= 0])
        limit[distance >= 0] = spec.lobe_levels_db(listed, nulls.size + 1)[lobe]
    return limit
