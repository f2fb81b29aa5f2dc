"""What the readers of fixed formats share: blocks of rows, and far fields."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...arrays import Complexes, Floats
from ...errors import InputError
from ...inputs.sheets import Sheet
from ..planes import wrap
from ..series import Quantity, Rank, Series, check_count

GAIN_OHM = 59.9585  # Z₀/2π: gain = |rE|² / (59.96 P), for peak fields
_LARGEST = 1e100  # so that squares and sums stay finite


def counts(sheet: Sheet) -> NDArray[np.intp]:
    """Return how many numbers each row has. A row that has words too counts 0."""
    return np.where(sheet.worded.any(axis=1), 0, (~np.isnan(sheet.values)).sum(axis=1))


def runs(is_row: NDArray[np.bool_], name: str) -> list[list[int]]:
    """Return the start and stop of each unbroken run of these rows."""
    edges = np.flatnonzero(np.diff(np.r_[False, is_row, False])).reshape(-1, 2)
    check_count(len(edges), name)
    return edges.tolist()


def matches(sheet: Sheet, pattern: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Yield each row of text that starts with the pattern, in any case, with its match."""
    compiled = re.compile(rf"[\s\"]{{0,200}}(?:{pattern})", re.IGNORECASE)
    for row in np.flatnonzero(np.isnan(sheet.values[:, 0])).tolist():
        if found := compiled.match(sheet.texts[row][:500]):
            yield row, found


def block(sheet: Sheet, start: int, count: int, width: int) -> Floats:
    """Return ``count`` rows of ``width`` numbers, or raise an error that names the bad line."""
    values = sheet.values[start : start + count, :width]
    if len(values) < count or count < 1:
        raise InputError(
            f"{sheet.name} is cut short: a block has {len(values)} rows of {max(count, 1):.10g}. "
            "Export it again."
        )
    bad = ~(np.abs(values) < _LARGEST).all(axis=1) | (values.shape[1] < width)
    if bad.any():
        line = sheet.lines[start + bad.argmax()]
        raise InputError(f"{sheet.name}, line {line}: {width} numbers are needed here.")
    return values


def component_powers(fields: Floats) -> tuple[Floats, Floats]:
    """Return |E₁|² and |E₂|², from four columns: real, imaginary, real, imaginary."""
    return fields[:, 0] ** 2 + fields[:, 1] ** 2, fields[:, 2] ** 2 + fields[:, 3] ** 2


def complex_pair(fields: Floats) -> Complexes:
    """Return E₁ and E₂, shape (samples, 2), from the four columns of their parts."""
    return fields[:, 0:4:2] + 1j * fields[:, 1:4:2]


def from_ludwig(pair: Complexes, phi_deg: Floats) -> Complexes:
    """Return E_θ and E_φ, shape (samples, 2), from Ludwig's third components along x and y."""
    cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    return np.c_[pair[:, 0] * cos + pair[:, 1] * sin, pair[:, 1] * cos - pair[:, 0] * sin]


def on_sphere(quantity: Quantity, theta: Floats, phi: Floats, level: Floats) -> Series:
    """Return the series of one quantity's levels over θ and φ in degrees."""
    return Series(quantity, theta, (level,), phi, "sphere")


def with_components(
    total: Series, names: tuple[str, str], levels: tuple[Floats, Floats]
) -> list[Series]:
    """Return the series of a total, followed by those of its two polarisations."""
    return [total] + [
        replace(
            total,
            quantity=replace(total.quantity, name=name, rank=Rank.COMPONENT),
            parts=(level,),
            fields=None,
        )
        for name, level in zip(names, levels, strict=True)
    ]


def far_field(theta: Floats, phi: Floats, fields: Floats, frequency: str) -> list[Series]:
    """Return the series of fields whose input power is unknown.

    Over a whole sphere the level is the directivity, and otherwise it is relative.
    """
    first, second = component_powers(fields)
    mean = mean_over_sphere(theta, phi, first + second)
    if mean:
        first, second = first / mean, second / mean
        quantity = Quantity("Directivity", "dBi", "power")
        note = "The file has fields only: this is the directivity, by integration."
    else:
        quantity = Quantity("Total field", "dB", "power", Rank.FIELD)
        note = "The file has fields only, and too few directions to integrate: levels are relative."
    total = on_sphere(quantity, theta, phi, first + second)
    total = replace(total, frequency=frequency, notes=(note,), fields=complex_pair(fields))
    return with_components(total, ("Theta", "Phi"), (first, second))


def mean_over_sphere(theta: Floats, phi: Floats, power: Floats) -> float | None:
    """Return (1/4π) ∬ power sin θ dθ dφ, or None unless an even grid resolves the whole sphere."""
    theta = wrap(theta).round(5)
    rings, ring = np.unique(np.abs(theta), return_inverse=True)
    turns, turn = np.unique(np.where(theta < 0, phi + 180, phi).round(5) % 360, return_inverse=True)
    if min(rings.size, turns.size) < 4 or rings.size * turns.size > 2 * power.size:
        return None
    is_even = np.ptp(np.diff(np.r_[turns, turns[0] + 360])) < 0.02 > np.ptp(np.diff(rings))
    cell, shape = ring * turns.size + turn, (rings.size, turns.size)
    sums, count = (np.bincount(cell, w, np.prod(shape)).reshape(shape) for w in (power, None))
    if not is_even or (rings[0], rings[-1]) != (0, 180) or not count[1:-1].all() or not sums.any():
        return None
    grid = sums / np.maximum(count, 1) / sums.max()
    grid[[0, -1]] = (sums.sum(axis=1) / count.sum(axis=1) / sums.max())[[0, -1], None]
    shares = _clenshaw_curtis(rings.size) * grid.mean(axis=1)
    # (Σp)²/Σp² is the number of samples in φ that a ring's power falls on.
    crowding = ((grid / (grid.sum(axis=1, keepdims=True) + 1e-300)) ** 2).sum(axis=1)
    mean = float(shares.sum() * sums.max())
    return mean if mean > 1 / _LARGEST and shares @ crowding < shares.sum() / 2.3 else None


def _clenshaw_curtis(count: int) -> Floats:
    """Return the weights for ½∫ f sin θ dθ, on even steps from pole to pole.

    The trapezium rule gives a pole no weight, and so loses the top of a narrow beam.
    """
    order = np.arange(count)
    moments = np.where(order % 2, 0, 1 / (1 - order**2 + order % 2))
    weights = np.fft.irfft(moments, 2 * (count - 1))[:count]
    return weights * np.r_[1, np.full(count - 2, 2), 1]
