"""What to measure next, and the embedded patterns that enough measured settings give."""

import math

import numpy as np

from arraydash.arrays import Bools, Complexes

from .fit import Fit, Readings

MOST_CONDITION = 30.0
_FEWEST_SETTINGS = 4
_DRIFT_ROUNDS = 5
"""A few only: with steered settings, drift and a turn of all patterns slowly trade places."""


def next_settings(fields: Complexes, has_phase: bool, seed: int) -> Complexes:
    """Return settings that determine every channel, shape (settings, channels).

    They have equal amplitudes and random quarter turns. ``fields`` is e towards the directions to
    be measured, shape (directions, elements): the fewer combinations of elements those tell apart,
    the more settings are needed.
    """
    channels = fields.shape[1]
    powers = np.linalg.eigvalsh(fields.conj().T @ fields)
    rank = max(int(np.sum(powers > 0.01 * powers[-1])), 1)
    count = max(math.ceil((4 if has_phase else 6) * channels / rank), _FEWEST_SETTINGS)
    while 4 ** (count - 1) < channels:
        count += 1
    # Two channels that moved together in every setting could be swapped unseen.
    rng, moves = np.random.default_rng(seed), dict[tuple[int, ...], None]()
    while len(moves) < channels:
        moves[(0, *rng.integers(4, size=count - 1).tolist())] = None
    turns = np.array(list(moves)).T + rng.integers(4, size=channels)
    return np.array([1, 1j, -1, -1j])[turns % 4]


def embedded_patterns(
    readings: Readings, fit: Fit, is_dead: Bools
) -> tuple[Complexes, Complexes] | None:
    """Return each channel's own field, by least squares in each direction; None if too few fit.

    This needs phases, more settings than channels, and weights that are well conditioned. The
    range's offset and drift are taken out.

    Returns
    -------
    points : complex ndarray, shape (directions,)
        The directions u + jv in which every setting was measured.
    fields : complex ndarray, shape (channels, directions)
    """
    weights = readings.weights
    if not readings.has_phase or len(weights) <= weights.shape[1]:
        return None
    is_common = np.bincount(readings.direction) >= len(weights)
    if not is_common.any() or np.linalg.cond(weights) >= MOST_CONDITION:
        return None
    common = readings.some(np.flatnonzero(is_common[readings.direction]))
    values = np.full((len(weights), len(common.points)), np.nan, complex)
    values[common.setting, common.direction] = common.values / fit.range_factor(common)
    is_whole = ~np.isnan(values).any(axis=0)
    values, solver = values[:, is_whole], np.linalg.pinv(weights)
    # The fit's drift rests on the model of the elements, which these patterns replace.
    for _ in range(_DRIFT_ROUNDS if fit.drift.size else 0):
        model = weights @ (solver @ values)
        drift = np.sum(model.conj() * values, axis=1) / np.sum(np.abs(model) ** 2, axis=1)
        values /= (drift / np.abs(drift).mean())[:, None]
    fields = solver @ values
    # A dead channel's field is noise, which would put its element anywhere.
    fields[is_dead] = (fit.fields(common) * fit.gains)[is_whole][:, is_dead].T
    return (common.points[is_whole], fields) if is_whole.any() else None
