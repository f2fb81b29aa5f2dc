"""Root flips: the excitations that share one power pattern.

Moving a root ρ to 1/ρ* multiplies the array factor by (ρ*w − 1)/(w − ρ), which has modulus 1 on
the unit circle. Flipping every root only reverses the array, so n roots give 2^(n−1) choices.
"""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from arraydash.arrays import Bools, Complexes, Floats, Integers

from .roots import circle_samples, normalised, unit_roots

_EXHAUSTIVE_SAMPLES = 2**21  # choices × elements; about 30 ms
_TABU_STARTS = 24
_TABU_STEPS = 100
_LEAST_DEPTH = 0.002  # in root spacings; flipping a root nearer the circle changes nothing


@dataclass(frozen=True)
class Flips:
    """The best choices of root flips, in order of rising amplitude range."""

    roots: Complexes
    """The roots of each choice, shape (choices, elements − 1)."""
    weights: Complexes
    """The excitations of each choice, shape (choices, elements)."""

    @property
    def range_db(self) -> Floats:
        return 20 * np.log10(_spread(self.weights))


def best_flips(positions: Complexes, keep: int) -> Flips:
    """Return the ``keep`` flips of these roots that have the smallest max|I|/min|I|.

    ``positions`` holds the complex roots, shape (elements − 1,). Few flips are all tried, and many
    are explored by tabu search.
    """
    elements = positions.size + 1
    depth = np.abs(np.log(np.maximum(np.abs(positions), 1e-300)))
    free = np.flatnonzero((depth > _LEAST_DEPTH * 2 * np.pi / elements) & (depth < 30))
    roots, circle = positions[free, None], unit_roots(elements)
    factors = (roots.conj() * circle - 1) / (circle - roots)
    samples = circle_samples(positions)

    single = samples.astype(np.complex64), factors.astype(np.complex64)
    if 2 ** max(free.size - 1, 0) * elements <= _EXHAUSTIVE_SAMPLES:
        choices = _exhaustive(*single, keep)
    else:
        choices = _tabu(*single, keep)
    weights = np.fft.fft(_flipped(samples, factors, choices))
    order = np.argsort(_spread(weights), kind="stable")
    flipped = np.tile(positions, (len(choices), 1))
    flipped[:, free] = np.where(choices, 1 / roots.T.conj(), roots.T)
    return Flips(flipped[order], np.array([normalised(row) for row in weights[order]]))


def _spread(weights: Complexes) -> Floats:
    amplitudes = np.abs(weights)
    return amplitudes.max(axis=-1) / np.maximum(amplitudes.min(axis=-1), 1e-15)


def _flipped(samples: Complexes, factors: Complexes, choices: Bools) -> Complexes:
    return (samples * np.exp(1j * (choices @ np.angle(factors)))).astype(samples.dtype)


def _exhaustive(samples: Complexes, factors: Complexes, keep: int) -> Bools:
    """Try all flips. Row r has root k flipped where bit k of r is set; the last root never is."""
    table = samples[None]
    for factor in factors[:-1]:
        table = np.vstack([table, table * factor])
    rows: Integers = np.argsort(_spread(scipy.fft.fft(table)), kind="stable")[:keep]
    return (rows[:, None] >> np.arange(len(factors))) & 1 == 1


def _tabu(samples: Complexes, factors: Complexes, keep: int) -> Bools:
    """From random starts, take the best single flip that was not made lately, again and again."""
    rng = np.random.default_rng(0)
    count, starts = len(factors), np.arange(_TABU_STARTS)
    state = rng.random((starts.size, count)) < 0.5
    current = _flipped(samples, factors, state)
    moves = np.where(state[..., None], factors.conj(), factors)
    barred_until = np.zeros(state.shape, int)
    visited, spreads = [], []
    for step in range(_TABU_STEPS):
        spread = _spread(scipy.fft.fft(current[:, None] * moves, overwrite_x=True))
        move = np.where(barred_until > step, np.inf, spread).argmin(axis=1)
        current = current * moves[starts, move]
        moves[starts, move] = moves[starts, move].conj()
        state[starts, move] ^= True
        barred_until[starts, move] = step + 1 + rng.integers(3, max(count // 3, 4), starts.size)
        visited.append(state ^ state[:, -1:])
        spreads.append(spread[starts, move])
    distinct, first = np.unique(np.vstack(visited), axis=0, return_index=True)
    return distinct[np.argsort(np.concatenate(spreads)[first], kind="stable")[:keep]]
