"""Symbols sent through the link: counted bit errors, and received constellations."""

from collections.abc import Iterator

import numpy as np

from arraydash.arrays import Complexes, Floats

_BLOCK = 512  # symbols at a time: memory stays bounded, and in the processor's cache
_NULL = 1e-10  # of all that arrives; information this weak is rounding error


def error_rates(
    rng: np.random.Generator, gains: Complexes, noise: float, symbols: int, *, gaussian: bool
) -> Iterator[tuple[int, Floats]]:
    """Yield, after each block, the number of symbols sent so far and the BER at each angle.

    ``gains`` is angles by streams. Each receiver turns back the phase of its own g_0 and decides
    by signs. All angles share the symbols and the noise, so each count is binomial, but counts
    at different angles are not independent.
    """
    paths = np.c_[gains * np.exp(-1j * np.angle(gains[:, :1])), np.full(len(gains), np.sqrt(noise))]
    paths /= np.abs(paths).max(axis=1, keepdims=True)
    mixer = np.c_[paths.real, -paths.imag].astype(np.float32)
    errors = np.zeros(len(gains), np.int64)
    for start in range(0, symbols, _BLOCK):
        count = min(_BLOCK, symbols - start)
        i, q = _sources(rng, gains.shape[1], count, gaussian)
        # The mixer makes Re y of (i, q) and Im y of (q, −i). Times the sent bit, an error is < 0.
        bits = np.hstack([np.vstack([i, q]) * i[0], np.vstack([q, -i]) * q[0]])
        errors += (mixer @ bits < 0).view(np.uint8).sum(axis=1, dtype=np.uint16)
        yield start + count, errors / (2 * (start + count))


def constellations(
    rng: np.random.Generator, gains: Complexes, noise: float, symbols: int, *, gaussian: bool
) -> tuple[Complexes, Complexes]:
    """Return the symbols sent, and those received divided by g_0, shape (angles, symbols).

    The received symbols are NaN at an angle where g_0 = 0.
    """
    i, q = _sources(rng, gains.shape[1], symbols, gaussian).astype(float)
    sources = (i + 1j * q) / np.sqrt(2)
    paths = np.c_[gains, np.full(len(gains), np.sqrt(noise))]
    arrives = np.abs(gains[:, 0]) > _NULL * np.linalg.norm(paths, axis=1)
    received = np.full((len(gains), symbols), complex(np.nan, np.nan))
    received[arrives] = paths[arrives] @ sources / gains[arrives, :1]
    return sources[0], received


def _sources(rng: np.random.Generator, streams: int, count: int, gaussian: bool) -> Floats:
    """Draw I and Q of unit variance, shape (2, streams + 1, count). The last row is noise."""
    keyed = 1 if gaussian else streams
    signs = 2 * rng.integers(2, size=(2, keyed, count), dtype=np.int8) - 1
    normal = rng.standard_normal((2, streams + 1 - keyed, count), dtype=np.float32)
    return np.concatenate([signs, normal], axis=1)
