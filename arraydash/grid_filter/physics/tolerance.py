"""Stacks built with an independent Gaussian error on each gap."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.tolerance import PERCENTILES
from arraydash.progress import Progress, Step

from . import cascade, coupled
from .mask import LAST_ANGLE_DEG, Specification, Worst
from .stack import LEAST_GAP_WL, Polarisation, Stack, Waves, decibels

_BAND_TRIALS = 1000
_BATCH_POINTS = 20_000


@dataclass(frozen=True)
class Tolerance:
    pass_loss_db: Floats
    """The worst of each trial."""
    rejection_db: Floats
    passed: float
    """The share of the trials that meet the specification."""
    theta_deg: Floats
    percentiles_db: Floats
    """[percentile, angle], at azimuth 0 and the design frequency, of the first 1000 trials."""


def built_gaps(stack: Stack, errors: Floats) -> Floats:
    """[trial, gap]. No error takes a plane through its neighbour."""
    return np.maximum(np.array(stack.gaps) + errors, stack.thickness + LEAST_GAP_WL)


def simulate(
    stack: Stack,
    spec: Specification,
    worst: Worst,
    polarisation: Polarisation,
    errors: Floats,
    progress: Progress,
) -> Tolerance:
    """Judge each row of ``errors`` on the sparse samples and where the exact stack is worst."""
    passing, stopped = spec.samples(stack.is_mirrored)
    passing, stopped = passing + worst.passing, stopped + worst.stopped
    gaps, loss, rejection = built_gaps(stack, errors), [], []
    for levels in _levels(stack, gaps, passing + stopped, polarisation):
        loss += (-levels[:, : len(passing)].min(axis=1)).tolist()
        rejection += (-levels[:, len(passing) :].max(axis=1)).tolist()
        progress(Step(0.8 * len(loss) / len(gaps), "Trials"))
    reach = min(2 * spec.stop_deg, LAST_ANGLE_DEG)
    theta, cuts = np.linspace(0, reach, 101), []
    for levels in _levels(stack, gaps[:_BAND_TRIALS], Waves.at(1, theta), polarisation):
        cuts += list(levels)
        progress(Step(0.8 + 0.2 * len(cuts) / min(len(gaps), _BAND_TRIALS), "Trials"))
    good = (np.array(loss) <= spec.ripple_db) & (np.array(rejection) >= spec.rejection_db)
    bands = np.percentile(cuts, PERCENTILES, axis=0)
    return Tolerance(np.array(loss), np.array(rejection), float(good.mean()), theta, bands)


def _levels(
    stack: Stack, gaps: Floats, waves: Waves, polarisation: Polarisation
) -> Iterator[Floats]:
    """[trial, wave] in dB, a batch of trials at a time."""
    if not cascade.is_valid(stack, float(waves.frequency.max())):
        for row in gaps:
            found = coupled.scatter(stack.with_gaps(row), waves, polarisation)
            yield decibels(found.transmission)[None]
        return
    sheets, size = cascade.Cascade(stack, waves, polarisation), _BATCH_POINTS // len(waves) + 1
    for start in range(0, len(gaps), size):
        batch = gaps[start : start + size]
        levels = decibels(sheets.scatter(batch).transmission)
        yield np.broadcast_to(levels, (len(batch), len(waves)))
