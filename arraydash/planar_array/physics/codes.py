"""The search of a panel's shifter and attenuator codes against its mask.

The search wins back what rounding loses, and designs no new beam: each amplitude stays on one of
the two steps about its ideal value, and each phase within two steps of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.codes import Alternatives, LevelMask, best_states
from arraydash.arrays.directions import is_visible, mesh
from arraydash.arrays.factor import field_db, power_db
from arraydash.arrays.model import Array
from arraydash.arrays.steps import Steps

from .limits import ABOVE_LOBES_DB, lobe_axes
from .mask import RIPPLE_WORTH
from .measure import Measurement, main_rows
from .panel import Channel, Panel
from .peaks import Zone

_NEGLIGIBLE_LOSS_DB = 0.1
_MOST_SAMPLES, _MOST_ENTRIES = 1500, 3_000_000
_POINTING_WEIGHT = 200
_NULL_BELOW_LOBES_DB = 10  # where a difference beam's null is held


@dataclass(frozen=True)
class _Limits:
    """One kind of limit at one frequency. The arrays have an entry for each direction."""

    channel: int
    antenna: Array
    points: Complexes
    limit_db: Floats
    weight: float
    """As in `LevelMask`."""
    excess_db: Floats
    """Shape (2, directions): that of the ideal weights, and that of the rounded ones."""


def searched(
    panel: Panel, channels: Sequence[Channel], weights: Complexes, seconds: float
) -> Complexes:
    """Return the weights on the hardware's steps, and never worse on the mask than if rounded.

    ``seconds`` sets the number of moves by a fixed estimate of their cost on one core, so the
    codes do not depend on the machine's speed.
    """
    aim = channels[0].evaluator.mask.aim
    ideal, rounded = panel.scaled(weights, aim), panel.rounded(weights, aim)
    patterns = [each.measure(ideal) for each in channels]
    rounded_db = _excess_db(channels, rounded)
    if not rounded_db > max(each.excess_db for each in patterns) + _NEGLIGIBLE_LOSS_DB:
        return rounded
    if not (mask := _level_mask(channels, patterns, np.array([ideal, rounded]))):
        return rounded

    # Elements with no shifter of their own move with their subarray.
    feed, driven = panel.feed, np.flatnonzero(ideal)
    groups = feed.subarray[driven] if feed.element_steering == "none" else driven
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    order, leaders = driven[np.argsort(group, kind="stable")], driven[first]
    starts = np.r_[0, np.bincount(group).cumsum()[:-1]]
    rows, references = (
        np.add.reduceat(each[:, order], starts, axis=1) for each in (mask.rows, mask.references)
    )
    steps = panel.steps_towards(aim)
    steps = replace(steps, delay_phase=np.broadcast_to(steps.delay_phase, ideal.shape)[leaders])
    shares_attenuator = feed.shares_weights and feed.element_steering != "none"
    movable = replace(steps, amplitude_step_db=0) if shares_attenuator else steps
    if not (movable.phase_bits or movable.amplitude_step_db):
        return rounded
    move_s = 6e-4 + len(rows) * (4e-7 + 1e-9 * leaders.size)
    states = best_states(
        steps.at_offsets(ideal[leaders]),
        _near(ideal[leaders], movable),
        replace(mask, rows=rows, references=references),
        most_moves=int(seconds / move_s),
        enough_db=float(mask.worst_db(ideal)),
    )
    found = np.zeros_like(ideal)
    found[driven] = states[group] / np.abs(states).max()
    return found if _excess_db(channels, found) < rounded_db else rounded


def _excess_db(channels: Sequence[Channel], weights: Complexes) -> float:
    return max(each.measure(weights).excess_db for each in channels)


def _near(ideal: Complexes, steps: Steps) -> Alternatives:
    """Return the moves by one step that stay near the ideal weights."""
    # The starts are turned by up to one step, so phases count from the middle of that range.
    middle = ideal * np.exp(0.5j * steps.phase_step) if steps.phase_bits else ideal

    def alternatives(weights: Complexes) -> Complexes:
        states = steps.neighbours(weights)
        ratio = states / middle
        is_near = np.abs(np.angle(ratio)) <= 1.5 * steps.phase_step
        if steps.amplitude_step_db:
            is_near &= np.abs(field_db(ratio)) < 0.999 * steps.amplitude_step_db
        return np.where(is_near, states, np.nan)

    return alternatives


def _level_mask(
    channels: Sequence[Channel], patterns: Sequence[Measurement], both: Complexes
) -> LevelMask | None:
    """Return the samples that are nearest to their limits, for the ideal or the rounded weights.

    All limits are moved alike until the ideal weights just meet them. Holding the beam's aim then
    counts as much in a design with a wide margin as in one that misses.
    """
    kinds = [
        each
        for index, (channel, found) in enumerate(zip(channels, patterns, strict=True))
        for each in _limits(index, channel, found, both * channel.factors)
        if each.points.size
    ]
    if not kinds:
        return None
    shift_db = max(each.excess_db[0].max() for each in kinds)
    nearness = np.concatenate([each.excess_db.max(axis=0) for each in kinds])
    is_kept = np.zeros(nearness.size, bool)
    is_kept[np.argsort(-nearness)[: min(_MOST_SAMPLES, _MOST_ENTRIES // both.shape[1])]] = True
    ends = np.cumsum([each.points.size for each in kinds])
    blocks = []
    for each, kept in zip(kinds, np.split(is_kept, ends[:-1]), strict=True):
        if kept.any():
            limit = 10 ** ((each.limit_db[kept, None] + shift_db / each.weight) / 20)
            rows = main_rows(each.antenna, each.points[kept]) * channels[each.channel].factors
            blocks.append((rows / limit, each.channel, each.weight))
    references = [
        _reference(channel, found, both[0])
        for channel, found in zip(channels, patterns, strict=True)
    ]
    if not patterns[0].mask.footprint:
        rows, weight = _aim_held(channels[0], patterns[0])
        blocks.append((rows, len(references), weight))
        references.append(channels[0].evaluator.steering_row(patterns[0].peak.at))
    counts = [len(rows) for rows, _, _ in blocks]
    return LevelMask(
        np.concatenate([rows for rows, _, _ in blocks]),
        np.array(references),
        np.repeat([reference for _, reference, _ in blocks], counts),
        np.repeat([float(weight) for _, _, weight in blocks], counts),
    )


def _limits(index: int, channel: Channel, found: Measurement, both: Complexes) -> Iterator[_Limits]:
    """Yield the limits on a grid, on every rim, and at the peaks of both sets of weights."""
    evaluator, mask = channel.evaluator, found.mask
    axes = lobe_axes(evaluator.antenna.aperture, 4)
    step = 1 / (4 * evaluator.antenna.aperture.width_wl)

    def sampled(
        antenna: Array, zones: Sequence[Zone], signs: Sequence[int]
    ) -> tuple[Complexes, Floats]:
        listed = [zone.region.rim(step) for zone in zones]
        listed += [zone.candidates(w, sign)[0] for zone in zones for w in both for sign in signs]
        points = np.concatenate(listed)
        grid, probe = antenna.grid_probe(*axes), antenna.probe(points)
        power = [np.r_[grid.power(each).ravel(), probe.power(each)] for each in both]
        return np.r_[mesh(*axes).ravel(), points], power_db(np.array(power))

    points, level_db = sampled(evaluator.antenna, [evaluator.limited, *evaluator.nulls], [1])
    limit_db = found.upper_db(points)
    is_limited = np.isfinite(limit_db)
    if not mask.states_main_lobe:
        is_limited &= level_db[0] <= found.lobe.level_db + ABOVE_LOBES_DB
    excess_db = (level_db - found.reference_db - limit_db)[:, is_limited]
    yield _Limits(index, evaluator.antenna, points[is_limited], limit_db[is_limited], 1, excess_db)
    if area := mask.footprint:
        flat = evaluator.area.antenna
        points, level_db = sampled(flat, [evaluator.area], [1, -1])
        inside = area.region.contains(points)
        for sign in (1, -1):
            limit_db, weight = np.full(inside.sum(), sign * area.ripple_db), sign * RIPPLE_WORTH
            excess_db = weight * (level_db[:, inside] - found.reference_db - limit_db)
            yield _Limits(index, flat, points[inside], limit_db, weight, excess_db)


def _reference(channel: Channel, found: Measurement, ideal: Complexes) -> Complexes:
    """Return the row whose product with any weights near the ideal is their reference level."""
    evaluator, mask = channel.evaluator, found.mask
    if mask.footprint:
        points = mesh(*lobe_axes(evaluator.antenna.aperture, 2)).ravel()
        points = np.r_[points[mask.footprint.region.contains(points)], found.highest.at]
        rows = main_rows(evaluator.area.antenna, points) * channel.factors
        row = np.exp(-1j * np.angle(rows @ ideal)) @ rows
    else:
        at = mask.steer if mask.main_lobe and not mask.difference else found.peak.at
        row = evaluator.steering_row(at) * channel.factors
    return row * 10 ** (found.reference_db / 20) / max(abs(row @ ideal), 1e-12)


def _aim_held(channel: Channel, found: Measurement) -> tuple[Complexes, float]:
    """Return rows that must stay below the peak, and their weight.

    They lie just beside the peak, or in a difference beam's null.
    """
    beam, mask = channel.evaluator.beam, found.mask
    if mask.difference:
        limit_db = max(found.sidelobe_db - _NULL_BELOW_LOBES_DB, found.steered_db)
        return main_rows(beam, np.array([mask.steer])) * 10 ** (-limit_db / 20), 1
    spans = np.ptp(beam.aperture.places_wl[:, :2], axis=0)
    ways = np.array([1, 1j])[spans > 0] / (8 * (spans[spans > 0] + 0.5))
    beside = found.peak.at + np.r_[ways, -ways]
    return main_rows(beam, beside[is_visible(beside)]), _POINTING_WEIGHT
