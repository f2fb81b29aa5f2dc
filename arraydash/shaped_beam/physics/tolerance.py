"""What random errors of amplitude and phase do to a pattern."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import field_db
from arraydash.arrays.tolerance import PERCENTILES
from arraydash.progress import Progress, Step, part, silent

from .mask import Specification
from .measure import Measurement

_BLOCK_SAMPLES = 2**21  # trials × angles at a time, which bounds the memory
_SAMPLES_PER_LOBE = 16


@dataclass(frozen=True)
class Tolerance:
    """The Monte Carlo results: percentiles of the pattern, and the figures of each trial."""

    theta_deg: Floats
    percentiles_db: Floats
    """A row for each of `PERCENTILES`, on the 0 dB reference of the pattern without errors."""
    ripple_db: Floats
    """This and the next two have shape (trials,). Each trial has its own 0 dB."""
    sidelobe_db: Floats
    sidelobe_excess_db: Floats
    """The worst excess over a side-lobe limit, or under the null fill."""


def simulate(
    weights: Complexes,
    spec: Specification,
    band: Sequence[Measurement],
    progress: Progress = silent,
) -> Tolerance:
    """Measure the patterns of ``weights``, shape (trials, elements), in the nominal regions.

    The percentiles are those at the centre frequency. Each trial's figures are its worst over the
    band.
    """
    found = [
        _at_frequency(weights, spec, nominal, part(progress, n / len(band), (n + 1) / len(band)))
        for n, nominal in enumerate(band)
    ]
    worst = np.max([(e.ripple_db, e.sidelobe_db, e.sidelobe_excess_db) for e in found], axis=0)
    centre = found[spec.freq_ratios.index(1)]
    return Tolerance(centre.theta_deg, centre.percentiles_db, *worst)


def _at_frequency(
    weights: Complexes, spec: Specification, nominal: Measurement, progress: Progress
) -> Tolerance:
    (trials, elements), weights = weights.shape, spec.driven(weights, nominal.freq_ratio)
    array, edges = spec.array(elements), nominal.shaped_deg[[0, -1]]
    lobe_deg = np.degrees(1 / (elements * spec.spacing_wl))
    per_tenth = (nominal.theta_deg.size - 1) // 1800
    every = per_tenth if lobe_deg > 0.1 * _SAMPLES_PER_LOBE else max(per_tenth // 4, 1)
    grid = nominal.theta_deg[::every]
    ends = [end for end in nominal.beam_deg if spec.transitions_deg and abs(end) <= 90]
    theta = np.concatenate([grid, edges, ends])
    limit = np.r_[nominal.limit_db[::every], np.nan, np.nan, [spec.sidelobe_db] * len(ends)]
    floor = np.r_[nominal.floor_db[::every], np.full(2 + len(ends), np.nan)]

    percentiles = []
    high, low, lobe, excess, under = np.full((5, trials), -np.inf)
    blocks = np.array_split(np.arange(theta.size), theta.size * trials // _BLOCK_SAMPLES + 1)
    for done, block in enumerate(blocks):
        progress(Step(done / len(blocks), "Random errors"))
        at = theta[block]
        total = field_db(weights @ array.fields(at, nominal.freq_ratio)) - nominal.reference_db
        shaped, outside = (at >= edges[0]) & (at <= edges[1]), ~np.isnan(limit[block])
        deviation = total[:, shaped] - spec.contour_db(at[shaped])
        high, low = _highest(high, deviation), _highest(low, -deviation)
        lobe = _highest(lobe, total[:, outside])
        excess = _highest(excess, total[:, outside] - limit[block][outside])
        filled = ~np.isnan(floor[block])
        under = _highest(under, floor[block][filled] - total[:, filled])
        if nominal.freq_ratio == 1:
            percentiles.append(np.percentile(np.sort(total.T), PERCENTILES, axis=1))
    reference = (high - low) / 2
    bands = np.hstack(percentiles)[:, : grid.size] if percentiles else np.array([])
    excess = np.maximum(excess - reference, under + reference)
    return Tolerance(grid, bands, (high + low) / 2, lobe - reference, excess)


def _highest(so_far: Floats, levels: Floats) -> Floats:
    return np.maximum(so_far, levels.max(axis=1, initial=-np.inf))
