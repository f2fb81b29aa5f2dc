"""The dense evaluation from which every metric comes. Levels are 10 log P, at any scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.directions import vector
from arraydash.arrays.factor import field_db, power_db
from arraydash.arrays.model import Array

from .mask import LOBE_ALLOWANCE_DB, RIPPLE_ALLOWANCE_DB, RIPPLE_WORTH, Mask
from .peaks import NOWHERE, Spot, Zone, climb
from .regions import Region

_HALF_POWER_DB = 10 * math.log10(2)
_ON_THE_WAY = np.linspace(0, 1, 49)[1:]


@dataclass(frozen=True)
class Measurement:
    """The peak, the highest side lobe, the nulls and the ripple of one pattern."""

    mask: Mask
    peak: Spot
    isotropic_db: float
    """The mean level over the sphere. Any level minus this one is a directivity."""
    reference_db: float
    """The level to which side lobes and nulls are relative."""
    lobe: Spot
    nulls: tuple[Spot, ...] = ()
    highest: Spot = NOWHERE
    lowest: Spot = NOWHERE
    """`highest` and `lowest` are the extremes of P − S over a footprint."""
    over_envelope: Spot = NOWHERE
    """The side lobe that is highest against the envelope, with its level less the envelope's."""
    lower_peak: Spot | None = None
    """The other peak of a difference beam."""
    steered_db: float = 0.0
    """A difference beam's level in the steered direction, from the reference."""

    @property
    def peaks(self) -> tuple[Spot, ...]:
        """The summits of the main lobe."""
        return (self.peak, self.lower_peak) if self.lower_peak else (self.peak,)

    def upper_db(self, points: Complexes) -> Floats:
        """Return the limit on side lobes and nulls in dB from the reference, or else NaN."""
        lobes_db: Floats | float = self.mask.sidelobe_db
        if envelope := self.mask.envelope:
            lobes_db = envelope.limit_dbi(points) + self.isotropic_db - self.reference_db
        limit_db = np.where(self.mask.side_region.contains(points), lobes_db, np.nan)
        for cone, null_db in self.mask.nulls:
            limit_db = np.where(cone.contains(points), np.fmin(limit_db, null_db), limit_db)
        return limit_db

    @property
    def directivity_dbi(self) -> float:
        return self.peak.level_db - self.isotropic_db

    @property
    def edge_directivity_dbi(self) -> float:
        return self.lowest.level_db - self.isotropic_db

    @property
    def sidelobe_db(self) -> float:
        """The side-lobe level, which is −∞ if there is no side lobe."""
        return self.lobe.level_db - self.reference_db

    @property
    def ripple_db(self) -> float:
        return (self.highest.level_db - self.lowest.level_db) / 2

    @property
    def null_excesses_db(self) -> list[float]:
        pairs = zip(self.nulls, self.mask.nulls, strict=True)
        return [spot.level_db - self.reference_db - limit_db for spot, (_, limit_db) in pairs]

    @property
    def worst_lobe(self) -> Spot:
        """The side lobe that is nearest to its limit, with its excess over that as its level."""
        if self.mask.envelope:
            return Spot(self.over_envelope.level_db - self.isotropic_db, self.over_envelope.at)
        return Spot(self.sidelobe_db - self.mask.sidelobe_db, self.lobe.at)

    @property
    def excess_db(self) -> float:
        """The worst excess over any limit, as one number by which to rank patterns."""
        excesses = [self.worst_lobe.level_db, *self.null_excesses_db]
        if area := self.mask.footprint:
            excesses.append(RIPPLE_WORTH * (self.ripple_db - area.ripple_db))
        return max(excesses)

    @property
    def passes(self) -> bool:
        area = self.mask.footprint
        if area and self.ripple_db - area.ripple_db > RIPPLE_ALLOWANCE_DB:
            return False
        return max([self.worst_lobe.level_db, *self.null_excesses_db]) <= LOBE_ALLOWANCE_DB


class PatternEvaluator:
    """An evaluator that measures any weights against one mask.

    The beam's level comes from ``beam``, which radiates the mask's polarisation alone. Side lobes
    and nulls come from ``antenna``, with both components.

    One that is not ``exact`` takes each lobe from a parabola through its samples. That is several
    times faster, and good to about 0.1 dB, which serves for random trials. Evaluators of one
    antenna that are given the same dict as ``shared`` sample the whole hemisphere only once.
    """

    def __init__(
        self, antenna: Array, mask: Mask, exact: bool = True, shared: dict[bool, Zone] | None = None
    ) -> None:
        self.antenna, self.mask, self.exact = antenna, mask, exact
        self.beam = antenna.polarised(mask.polarisation)
        is_small = antenna.aperture.width_wl <= 32
        self._density = (10 if exact else 7) if is_small else 5
        self._shared = {} if shared is None else shared

    @cached_property
    def side(self) -> Zone:
        """The zone in which side lobes are sought."""
        if self.mask.states_main_lobe:
            return Zone(self.antenna, self.mask.side_region, self._density)
        if self.exact not in self._shared:
            self._shared[self.exact] = Zone(self.antenna, Region(), self._density)
        return self._shared[self.exact]

    @cached_property
    def limited(self) -> Zone:
        """The side-lobe zone with one limit throughout.

        Any envelope is divided out of its levels.
        """
        if not (envelope := self.mask.envelope):
            return self.side
        return Zone(envelope.flattened(self.antenna), self.mask.side_region, self._density)

    @cached_property
    def nulls(self) -> list[Zone]:
        return [Zone(self.antenna, cone, 1.5 * self._density) for cone, _ in self.mask.nulls]

    @cached_property
    def area(self) -> Zone:
        """The footprint's zone. The wanted shape is divided out of its levels."""
        area = self.mask.footprint
        assert area
        return Zone(area.flattened(self.beam), area.region, self._density)

    @cached_property
    def whole(self) -> Zone:
        return Zone(self.beam, Region(), self._density)

    def steering_row(self, point: complex, working: Bools | bool = True) -> Complexes:
        """Return the beam's field towards one direction for each working port, shape (ports,)."""
        return main_rows(self.beam, np.array([point]), working)[0]

    def efficiency(self, weights: Complexes, working: Bools) -> float:
        """Return |a·w|²/(‖a‖²‖w‖²), where a holds the working ports' fields as steered."""
        row = self.steering_row(self.mask.steer, working)
        spent = np.vdot(row, row).real * np.vdot(weights, weights).real
        return float(abs(row @ weights) ** 2 / (spent or 1))

    def limits_db(self, weights: Complexes) -> list[float]:
        """Return the highest level that each of `nulls` may have, and then that of `limited`.

        They are those of a pencil beam, on the same scale as the field of these weights.
        """
        mask = self.mask
        if mask.difference:
            reference_db = self._peaks(weights)[0].level_db
        else:
            reference_db = float(field_db(self.steering_row(mask.steer) @ weights))
        lobes_db = reference_db + mask.sidelobe_db
        if mask.envelope:
            lobes_db = float(power_db(self.antenna.mean_power(weights)))
        return [*(reference_db + limit_db for _, limit_db in mask.nulls), lobes_db]

    def measure(self, weights: Complexes) -> Measurement:
        """Return the figures of ``weights``, shape (elements,), against the mask."""
        mask, exact = self.mask, self.exact
        isotropic_db = float(power_db(self.antenna.mean_power(weights)))
        nulls = tuple(zone.extreme(weights, exact=exact) for zone in self.nulls)
        if mask.footprint:
            high, low = (self.area.extreme(weights, sign, exact=exact) for sign in (1, -1))
            peak = self.whole.extreme(weights) if exact else high
            middle_db = (high.level_db + low.level_db) / 2
            lobe = self.side.extreme(weights, exact=exact)
            return Measurement(mask, peak, isotropic_db, middle_db, lobe, nulls, high, low)
        peaks = self._peaks(weights)
        reference_db, lobe = peaks[0].level_db, self._highest_lobe(self.side, weights, peaks)
        more: dict[str, Any] = {}
        if mask.difference:
            steered_db = float(power_db(self.antenna.power(weights, mask.steer))) - reference_db
            more = {"lower_peak": peaks[1], "steered_db": steered_db}
        elif mask.main_lobe:
            reference_db = float(power_db(self.beam.power(weights, mask.steer)))
        if mask.envelope:
            more["over_envelope"] = self._highest_lobe(self.limited, weights, peaks)
        return Measurement(mask, peaks[0], isotropic_db, reference_db, lobe, nulls, **more)

    def passes(self, weights: Complexes) -> bool:
        """Return whether the weights keep the mask. A tapered beam that plainly does is quick."""
        mask = self.mask
        if not (mask.states_main_lobe or mask.nulls or mask.envelope or mask.difference):
            points, levels_db = self.side.candidates(weights)
            if points.size > 1 and abs(points[0] - mask.steer) * self.beam.aperture.width_wl < 0.5:
                peak_db = power_db(self.beam.power(weights, points[0]))
                if levels_db[1] <= peak_db + mask.sidelobe_db:
                    return True
        return self.measure(weights).passes

    def _peaks(self, weights: Complexes) -> list[Spot]:
        """Return the peak of a sum beam, or the two of a difference beam with the higher first."""
        steer, way, within = self.mask.steer, self.mask.difference, 1e-7 if self.exact else 0.02
        if not way:
            return [find_peak(self.beam, weights, steer, within)]
        starts = steer + np.array([0.6, -0.6]) * way / (np.ptp(along(self.beam, way)) + 0.5)
        starts /= np.maximum(np.abs(starts) / 0.999, 1)
        peaks = [find_peak(self.beam, weights, start, within) for start in starts]
        return sorted(peaks, key=lambda peak: -peak.level_db)

    def _highest_lobe(self, zone: Zone, weights: Complexes, peaks: list[Spot]) -> Spot:
        if self.mask.main_lobe:
            return zone.extreme(weights, exact=self.exact)
        points, levels_db = self._from_first_apart(weights, peaks, *zone.candidates(weights))
        if self.exact:
            climbed = zone.climbed(weights, points, levels_db)
            points, levels_db = self._from_first_apart(weights, peaks, *climbed)
        return Spot(float(levels_db[0]), complex(points[0])) if points.size else NOWHERE

    def _from_first_apart(
        self, weights: Complexes, peaks: list[Spot], points: Complexes, levels_db: Floats
    ) -> tuple[Complexes, Floats]:
        """Skip the candidates that belong to the main lobe.

        On the way to any other the pattern dips, and below half power, so that neither the ridge
        of a fan beam nor a ripple of the element on it is taken for a side lobe.
        """
        for start in range(0, points.size, 4):
            is_apart = np.ones(points[start : start + 4].size, bool)
            for peak in peaks:
                ways = peak.at + np.outer(points[start : start + 4] - peak.at, _ON_THE_WAY)
                level_db = power_db(self.antenna.power(weights, ways))
                ceiling_db = np.minimum(level_db[:, -1] - 1e-6, peak.level_db - _HALF_POWER_DB)
                is_apart &= level_db.min(axis=1) < ceiling_db
            if is_apart.any():
                first = start + int(is_apart.argmax())
                return points[first:], levels_db[first:]
        return points[:0], levels_db[:0]


def along(antenna: Array, way: complex) -> Floats:
    """Return each element's x for a ``way`` of 1, or its y for j, in wavelengths."""
    return antenna.aperture.x_wl if way == 1 else antenna.aperture.y_wl


def main_rows(antenna: Array, points: Complexes, working: Bools | bool = True) -> Complexes:
    """Return each working port's field towards a list of directions, shape (directions, ports).

    Of a whole field with two components, it is the polarisation that the ports radiate best there.
    """
    rows = antenna.port_fields(points) * working
    if len(rows) == 1:
        return rows[0]
    rows = rows.swapaxes(0, 1)
    best = np.linalg.eigh(rows @ rows.conj().swapaxes(1, 2))[1][..., -1]
    return np.einsum("dc,dcn->dn", best.conj(), rows)


def find_peak(antenna: Array, weights: Complexes, start: complex, within: float = 1e-7) -> Spot:
    """Return the top of the lobe that holds ``start``, to ``within`` of a lobe's width."""
    lobe = 1 / antenna.aperture.width_wl
    steps = lobe / 10, lobe * within
    points, fields = climb(antenna, weights, np.array([start], complex), steps, Region())
    return Spot(float(field_db(fields[0])), complex(points[0]))


def beamwidths_deg(
    antenna: Array, weights: Complexes, peak: Spot, steer_deg: tuple[float, float]
) -> list[float | None]:
    """Return the half-power beamwidths in the plane of the scan and across it, in degrees.

    They lie on two great circles through the peak. The first runs along θ̂ of ``steer_deg``. A
    width is None if the pattern never falls by half.
    """
    theta, phi = np.radians(steer_deg)
    centre = vector(peak.at)
    across = np.cross(
        centre, [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)]
    )
    across /= np.linalg.norm(across) or 1
    widths = []
    for tangent in (np.cross(across, centre), across):
        one, other = (_half_power_angle(antenna, weights, peak, way) for way in (tangent, -tangent))
        widths.append(None if one is None or other is None else math.degrees(one + other))
    return widths


def _half_power_angle(
    antenna: Array, weights: Complexes, peak: Spot, tangent: Floats
) -> float | None:
    angles = np.r_[0, np.geomspace(0.1 / antenna.aperture.width_wl, np.pi, 80)]
    half = 10 ** (peak.level_db / 10) / 2
    for _ in range(3):
        u, v, w = np.outer(vector(peak.at), np.cos(angles)) + np.outer(tangent, np.sin(angles))
        points = u + 1j * v
        # A great circle from the front goes behind once, and few beams are wide enough to follow.
        front = np.count_nonzero(w >= 0)
        power = antenna.power(weights, points[:front])
        if front < points.size and not (power[1:] < half).any():
            power = np.r_[power, antenna.power(weights, points[front:], behind=True)]
        if not (below := np.flatnonzero(power[1:] < half)).size:
            return None
        angles = np.linspace(angles[below[0]], angles[below[0] + 1], 41)
    return float(angles.mean())
