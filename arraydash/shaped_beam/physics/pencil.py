"""A pencil or difference beam of the highest directivity that keeps its limits.

The radiated power wᴴQw is minimised with the field held at 1 and level in the steered direction;
for a difference beam, with the field held at 0 and its slope fixed. Each limit adds a penalty.
The main lobe has no stated width: it ends at the nulls of the last round's pattern.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.codes import LevelMask
from arraydash.arrays.lobes import half_power_width, maxima, minima

from .mask import Specification
from .measure import Measurement, measure_band

_SAMPLES_PER_LOBE = 10
_PENALTIES = (1, 10, 100, 100, 100, 300, 300, 1000, 1000, 1000, 3000, 3000)
"""The weight of the limits in each round."""
_NEWTON_STEPS = 30
_BACK_OFF_DB = 0.02
"""A penalty is never quite met, so the search aims this far inside each limit."""
_HELD = 1e7
"""The weight of the conditions in the steered direction."""
_LOADING, _CLOSE_LOADING = 1e-4, 0.05
"""This loading of Q prevents superdirective weights. Spacings under λ/2 need more."""
_POINTING_WEIGHT = 200
_NULL_BELOW_LOBES_DB = 10
_SLOPE_STEP_DEG = 1e-3


def level_mask(spec: Specification, band: Sequence[Measurement], elements: int) -> LevelMask:
    """Return the limits of these patterns at a few angles a lobe, from each frequency's peak."""
    rows, references, reference_of, weights = [], [], [], []
    for index, pattern in enumerate(band):
        theta, ratio = pattern.theta_deg, pattern.freq_ratio
        sampled = _sampled(pattern, elements * spec.spacing_wl)
        for sign, limit_db in ((1, pattern.limit_db), (-1, pattern.floor_db)):
            used = sampled & ~np.isnan(limit_db)
            rows.append(spec.fields(elements, theta[used], ratio) * 10 ** (-limit_db[used] / 20))
            reference_of += [index] * used.sum()
            weights += [sign] * used.sum()
        references.append(spec.fields(elements, pattern.shaped_deg[:1], ratio))
    stacked = np.hstack(rows).T, np.hstack(references).T
    return LevelMask(*stacked, np.array(reference_of, int), np.array(weights, float))


def with_aim_held(mask: LevelMask, spec: Specification, centre: Measurement) -> LevelMask:
    """Return the mask with samples that keep a code search from moving the peak or the null."""
    elements, reference = mask.rows.shape[1], spec.freq_ratios.index(1)
    if centre.null_deg is not None:
        limit_db = spec.sidelobe_db - _NULL_BELOW_LOBES_DB
        rows = spec.fields(elements, np.array([centre.null_deg])).T * 10 ** (-limit_db / 20)
        return _extended(mask, rows, reference, 1)
    width_deg = half_power_width(centre.theta_deg, centre.total_db) or 0
    beside = np.clip(centre.aim_deg + np.array([-1, 1]) * width_deg / 8, -90, 90)
    beside = beside[np.abs(beside - centre.aim_deg) > width_deg / 10]
    return _extended(mask, spec.fields(elements, beside).T, reference, _POINTING_WEIGHT)


def rounds(
    spec: Specification, start: Complexes, working: Bools, range_db: float
) -> Iterator[Complexes]:
    """Yield the weights after each round of the search, shape (elements,). The last are the best.

    ``range_db`` is the most by which the strongest working element may exceed the weakest.
    """
    spec, weights = tightened(spec, _BACK_OFF_DB), start * working
    power = _power_matrix(spec, start.size)[np.ix_(working, working)]
    for penalty in _PENALTIES:
        mask = level_mask(spec, measure_band(weights, spec), start.size)
        weights = weights / (mask.references[spec.freq_ratios.index(1)] @ weights)
        mask = replace(mask, rows=mask.rows[:, working], references=mask.references[:, working])
        held, wanted = _held(spec, weights)
        model = _Model.of(
            _with_range(mask, weights[working], range_db),
            power / np.vdot(weights[working], power @ weights[working]).real,
            held[:, np.r_[working, working]],
            wanted,
            penalty,
        )
        weights[working] = model.minimum_near(weights[working])
        yield _within_range(weights, range_db)


def tightened(spec: Specification, margin_db: float) -> Specification:
    """Return the specification with a margin on its side lobes, and half of it on its null fill."""
    assert spec.pencil
    pencil = replace(
        spec.pencil,
        upper_db=spec.pencil.upper_db - margin_db,
        fill_db=spec.pencil.fill_db + margin_db / 2,
    )
    return replace(spec, sidelobe_db=spec.sidelobe_db - margin_db, pencil=pencil)


@dataclass(frozen=True, eq=False)
class _Model:
    """The cost zᵀAz − 2bᵀz + ρ·Σ max(c, 0)², over z = (Re w, Im w).

    Here c = ±(|row·w| − |reference·w|) is each sample's relative excess over its limit.
    """

    mask: LevelMask
    quadratic: Floats
    linear: Floats
    penalty: float

    @classmethod
    def of(
        cls, mask: LevelMask, power: Complexes, held: Floats, wanted: Floats, penalty: float
    ) -> "_Model":
        real = np.block([[power.real, -power.imag], [power.imag, power.real]])
        return cls(mask, real + _HELD * held.T @ held, _HELD * wanted @ held, penalty)

    def minimum_near(self, weights: Complexes) -> Complexes:
        """Minimise by Newton's method, halving each step until it lowers the cost."""
        cost = self._cost(weights)
        for _ in range(_NEWTON_STEPS):
            real, imaginary = np.split(self._step(weights), 2)
            for share in 0.5 ** np.arange(20):
                if (lower := self._cost(moved := weights + share * (real + 1j * imaginary))) < cost:
                    break
            else:
                break
            weights, gain, cost = moved, cost - lower, lower
            if gain < 1e-6:
                break
        return weights

    def _excess(self, weights: Complexes) -> Floats:
        mask = self.mask
        references = np.abs(mask.references @ weights)[mask.reference_of]
        return np.maximum(mask.weight * (np.abs(mask.rows @ weights) - references), 0)

    def _cost(self, weights: Complexes) -> float:
        z, excess = np.r_[weights.real, weights.imag], self._excess(weights)
        return float(z @ (self.quadratic @ z - 2 * self.linear) + self.penalty * excess @ excess)

    def _step(self, weights: Complexes) -> Floats:
        mask, excess = self.mask, self._excess(weights)
        active = np.flatnonzero(excess)
        rows, sign, excess = mask.rows[active], mask.weight[active, None], excess[active]
        turned = _in_phase(rows, weights)
        slopes = _real_part(
            sign * (turned - _in_phase(mask.references, weights)[mask.reference_of[active]])
        )
        # The size of a field curves across its own direction, which only a ceiling resists.
        curvature = np.where(sign[:, 0] > 0, excess / (np.abs(rows @ weights) + 1e-300), 0)
        bends = _real_part(1j * turned) * np.sqrt(curvature)[:, None]
        z = np.r_[weights.real, weights.imag]
        gradient = self.quadratic @ z - self.linear + self.penalty * excess @ slopes
        hessian = self.quadratic + self.penalty * (slopes.T @ slopes + bends.T @ bends)
        return np.linalg.solve(hessian, -gradient)


def _real_part(rows: Complexes) -> Floats:
    """Return the real rows that give Re(row·w) from z = (Re w, Im w)."""
    return np.hstack([rows.real, -rows.imag])


def _in_phase(rows: Complexes, weights: Complexes) -> Complexes:
    """Return each row with its phase turned, so that its field is real and positive."""
    return rows * np.exp(-1j * np.angle(rows @ weights))[:, None]


def _held(spec: Specification, weights: Complexes) -> tuple[Floats, Floats]:
    """Return the linear conditions in the steered direction, as rows on z and their values."""
    assert spec.pencil
    angles = spec.pencil.steer_deg + _SLOPE_STEP_DEG * np.array([-1, 0, 1])
    before, field, after = spec.fields(weights.size, np.clip(angles, -90, 90)).T
    slope = (after - before) / max(np.linalg.norm(after - before), 1e-300) * np.linalg.norm(field)
    if spec.pencil.is_difference:
        rows = np.array([field, 1j * field, slope, 1j * slope])
        return _real_part(rows), np.r_[0, 0, (rows[2:] @ weights).real]
    # With a real field, the level's slope is the real part of the field's.
    return _real_part(np.array([field, 1j * field, slope])), np.array([1.0, 0, 0])


def _power_matrix(spec: Specification, elements: int) -> Complexes:
    """Return the loaded matrix Q, such that wᴴQw is ∫|F|² d(sin θ) at the centre frequency."""
    theta_deg = np.linspace(-90, 90, int(12 * elements * spec.spacing_wl) + 361)
    fields = spec.fields(elements, theta_deg)
    power = (fields.conj() * np.cos(np.radians(theta_deg))) @ fields.T
    loading = _LOADING if spec.spacing_wl >= 0.5 else _CLOSE_LOADING
    return power + loading * power.trace().real / elements * np.eye(elements)


def _sampled(pattern: Measurement, length_wl: float) -> Bools:
    """Mark even steps in sin θ, every peak and dip, and both sides of each step in the limits."""
    cell = np.floor(np.sin(np.radians(pattern.theta_deg)) * length_wl * _SAMPLES_PER_LOBE)
    limits = np.nan_to_num([cell, pattern.limit_db, pattern.floor_db], nan=1e3)
    changes = np.diff(limits) != 0
    sampled = np.r_[True, changes.any(axis=0)] | np.r_[changes[1:].any(axis=0), True]
    sampled[np.r_[maxima(pattern.total_db), minima(pattern.total_db)]] = True
    return sampled


def _extended(mask: LevelMask, rows: Complexes, reference: int, weight: float) -> LevelMask:
    return LevelMask(
        np.vstack([mask.rows, rows]),
        mask.references,
        np.r_[mask.reference_of, np.full(len(rows), reference)],
        np.r_[mask.weight, np.full(len(rows), weight)],
    )


def _with_range(mask: LevelMask, weights: Complexes, range_db: float) -> LevelMask:
    """Hold every amplitude between the present strongest element's and the range below it."""
    if np.isinf(range_db):
        return mask
    each, reference = np.eye(weights.size) / np.abs(weights).max(), len(mask.references)
    mask = replace(mask, references=np.vstack([mask.references, each[np.abs(weights).argmax()]]))
    ceilings = _extended(mask, each, reference, 1)
    return _extended(ceilings, each * 10 ** (range_db / 20), reference, -1)


def _within_range(weights: Complexes, range_db: float) -> Complexes:
    amplitudes = np.abs(weights) / np.abs(weights).max()
    lifted = np.where(amplitudes > 0, np.maximum(amplitudes, 10 ** (-range_db / 20)), 0)
    return lifted * np.exp(1j * np.angle(weights))
