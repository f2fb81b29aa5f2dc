"""The dense evaluation from which every metric comes. Levels are 10 log P, at any scale."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.directions import vector
from arraydash.arrays.factor import field_db, power_db
from arraydash.arrays.model import Array

from .mask import LOBE_ALLOWANCE_DB, RIPPLE_ALLOWANCE_DB, Mask
from .peaks import NOWHERE, Spot, Zone, climb
from .regions import Region

_HALF_POWER_DB = 10 * math.log10(2)
_ON_THE_WAY = np.linspace(0, 1, 49)[1:]


@dataclass(frozen=True)
class Measurement:
    mask: Mask
    peak: Spot
    isotropic_db: float
    """The mean over the sphere. A level less this is a directivity."""
    reference_db: float
    """What side lobes and nulls are relative to."""
    lobe: Spot
    nulls: tuple[Spot, ...] = ()
    highest: Spot = NOWHERE
    lowest: Spot = NOWHERE
    """Of P − S over a footprint, as is the one before."""

    @property
    def peaks(self) -> tuple[Spot, ...]:
        """The summits of the main lobe."""
        return (self.peak,)

    def upper_db(self, points: Complexes) -> Floats:
        """Return the limit on side lobes and nulls in dB from the reference, or else NaN."""
        limit_db = np.where(self.mask.side_region.contains(points), self.mask.sidelobe_db, np.nan)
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
        """−∞ if there is no side lobe."""
        return self.lobe.level_db - self.reference_db

    @property
    def ripple_db(self) -> float:
        return (self.highest.level_db - self.lowest.level_db) / 2

    @property
    def null_excesses_db(self) -> list[float]:
        pairs = zip(self.nulls, self.mask.nulls, strict=True)
        return [spot.level_db - self.reference_db - limit_db for spot, (_, limit_db) in pairs]

    @property
    def passes(self) -> bool:
        area = self.mask.footprint
        if area and self.ripple_db - area.ripple_db > RIPPLE_ALLOWANCE_DB:
            return False
        excesses = [self.sidelobe_db - self.mask.sidelobe_db, *self.null_excesses_db]
        return max(excesses) <= LOBE_ALLOWANCE_DB


class PatternEvaluator:
    """Measures any weights against one mask.

    The beam's level comes from ``beam``, which radiates the mask's polarisation alone. Side lobes
    and nulls come from ``antenna``, with both components.

    One that is not ``exact`` takes each lobe from a parabola through its samples. That is several
    times faster, and good to about 0.1 dB, which serves for random trials.
    """

    def __init__(self, antenna: Array, mask: Mask, *, exact: bool = True) -> None:
        self.antenna, self.mask, self.exact = antenna, mask, exact
        self.beam = antenna.polarised(mask.polarisation)
        is_small = antenna.aperture.width_wl <= 32
        self._density = (10 if exact else 7) if is_small else 5
        self.side = Zone(antenna, mask.side_region, self._density)
        self.nulls = [Zone(antenna, cone, 1.5 * self._density) for cone, _ in mask.nulls]

    @cached_property
    def area(self) -> Zone:
        """The footprint, with levels less its shape."""
        area = self.mask.footprint
        assert area
        return Zone(area.flattened(self.beam), area.region, self._density)

    @cached_property
    def whole(self) -> Zone:
        return Zone(self.beam, Region(), self._density)

    def steering_row(self, point: complex, working: Bools | bool = True) -> Complexes:
        """Return the beam's field towards one direction for each working port, shape (ports,).

        Of a whole field with two components, it is the polarisation that the ports radiate best.
        """
        rows = self.beam.port_fields(np.array([point]))[:, 0] * working
        if len(rows) == 1:
            return rows[0]
        return np.linalg.eigh(rows @ rows.conj().T)[1][:, -1].conj() @ rows

    def measure(self, weights: Complexes, steer: complex | None = None) -> Measurement:
        """``steer`` replaces the mask's, for a tapered beam that points elsewhere."""
        mask, exact = self.mask if steer is None else replace(self.mask, steer=steer), self.exact
        isotropic_db = float(power_db(self.antenna.mean_power(weights)))
        nulls = tuple(zone.extreme(weights, exact=exact) for zone in self.nulls)
        if mask.footprint:
            high, low = (self.area.extreme(weights, sign, exact=exact) for sign in (1, -1))
            peak = self.whole.extreme(weights) if exact else high
            middle_db = (high.level_db + low.level_db) / 2
            lobe = self.side.extreme(weights, exact=exact)
            return Measurement(mask, peak, isotropic_db, middle_db, lobe, nulls, high, low)
        peak = find_peak(self.beam, weights, mask.steer, 1e-7 if exact else 0.02)
        if mask.main_lobe:
            steered_db = float(power_db(self.beam.power(weights, mask.steer)))
            lobe = self.side.extreme(weights, exact=exact)
            return Measurement(mask, peak, isotropic_db, steered_db, lobe, nulls)
        lobe = self._highest_other(weights, peak)
        return Measurement(mask, peak, isotropic_db, peak.level_db, lobe, nulls)

    def _highest_other(self, weights: Complexes, peak: Spot) -> Spot:
        points, levels_db = self._from_first_apart(weights, peak, *self.side.candidates(weights))
        if self.exact:
            climbed = self.side.climbed(weights, points, levels_db)
            points, levels_db = self._from_first_apart(weights, peak, *climbed)
        return Spot(float(levels_db[0]), complex(points[0])) if points.size else NOWHERE

    def _from_first_apart(
        self, weights: Complexes, peak: Spot, points: Complexes, levels_db: Floats
    ) -> tuple[Complexes, Floats]:
        """Skips the candidates that belong to the main lobe.

        On the way to any other the pattern dips, and below half power, so that neither the ridge
        of a fan beam nor a ripple of the element on it is taken for a side lobe.
        """
        for start in range(0, points.size, 4):
            ways = peak.at + np.outer(points[start : start + 4] - peak.at, _ON_THE_WAY)
            level_db = power_db(self.antenna.power(weights, ways))
            ceiling_db = np.minimum(level_db[:, -1] - 1e-6, peak.level_db - _HALF_POWER_DB)
            if (is_apart := level_db.min(axis=1) < ceiling_db).any():
                first = start + int(is_apart.argmax())
                return points[first:], levels_db[first:]
        return points[:0], levels_db[:0]


def find_peak(antenna: Array, weights: Complexes, start: complex, within: float = 1e-7) -> Spot:
    """The top of the lobe that holds ``start``, to ``within`` of a lobe's width."""
    lobe = 1 / antenna.aperture.width_wl
    steps = lobe / 10, lobe * within
    points, fields = climb(antenna, weights, np.array([start], complex), steps, Region())
    return Spot(float(field_db(fields[0])), complex(points[0]))


def beamwidths_deg(
    antenna: Array, weights: Complexes, peak: Spot, steer_deg: tuple[float, float]
) -> list[float | None]:
    """At half power, on two great circles through the peak: along θ̂ of ``steer_deg``, and across.

    None where the pattern never falls by half.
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
