"""What random errors of amplitude and phase do to a pattern."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import array_factor, field_db
from arraydash.arrays.tolerance import PERCENTILES
from arraydash.progress import Progress, Step, silent

from .mask import Specification
from .measure import Measurement

_BLOCK_SAMPLES = 2**21  # trials × angles at a time, which bounds the memory
_SAMPLES_PER_LOBE = 16


@dataclass(frozen=True)
class Tolerance:
    theta_deg: Floats
    percentiles_db: Floats
    """A row for each of `PERCENTILES`, on the 0 dB reference of the pattern without errors."""
    ripple_db: Floats
    """Of each trial, as are the next two. Each trial has its own reference."""
    sidelobe_db: Floats
    sidelobe_excess_db: Floats


def simulate(
    weights: Complexes, spec: Specification, nominal: Measurement, progress: Progress = silent
) -> Tolerance:
    """The spread of the patterns of ``weights``, trials by elements, in the nominal regions."""
    trials, elements = weights.shape
    lobe_deg = np.degrees(1 / (elements * spec.spacing_wl))
    per_tenth = (nominal.theta_deg.size - 1) // 1800
    every = per_tenth if lobe_deg > 0.1 * _SAMPLES_PER_LOBE else max(per_tenth // 4, 1)
    grid = nominal.theta_deg[::every]
    theta = np.concatenate([grid, spec.edges_deg])
    limit = np.concatenate([nominal.limit_db[::every], [np.nan, np.nan]])

    percentiles = []
    high, low, lobe, excess = np.full((4, trials), -np.inf)
    blocks = np.array_split(np.arange(theta.size), theta.size * trials // _BLOCK_SAMPLES + 1)
    for done, block in enumerate(blocks):
        progress(Step(done / len(blocks), "Random errors"))
        at = theta[block]
        total = field_db(array_factor(weights, spec.psi(at)))
        total += spec.element_db(at) - nominal.reference_db
        shaped, outside = (at >= spec.start_deg) & (at <= spec.stop_deg), ~np.isnan(limit[block])
        deviation = total[:, shaped] - spec.contour_db(at[shaped])
        high, low = _highest(high, deviation), _highest(low, -deviation)
        lobe = _highest(lobe, total[:, outside])
        excess = _highest(excess, total[:, outside] - limit[block][outside])
        percentiles.append(np.percentile(np.sort(total.T), PERCENTILES, axis=1))
    reference = (high - low) / 2
    bands = np.hstack(percentiles)[:, : grid.size]
    return Tolerance(grid, bands, (high + low) / 2, lobe - reference, excess - reference)


def _highest(so_far: Floats, levels: Floats) -> Floats:
    return np.maximum(so_far, levels.max(axis=1, initial=-np.inf))
