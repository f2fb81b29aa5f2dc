"""Embedded patterns on their way from a file, before they are stored."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Complexes, Floats, Integers
from ...errors import InputError
from ...inputs.upload import Option

_DECIMALS = 6


@dataclass(frozen=True)
class Samples:
    theta_deg: Floats
    frequencies_ghz: Floats
    """Empty if the file does not say."""
    fields: Complexes
    """Frequencies by elements by angles."""
    is_gain: bool = True
    origins_mm: tuple[float, ...] = ()
    """Along the array, if the file lists an origin of its own for each element."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)


def gridded(
    name: str, element: Integers, frequency_ghz: Floats | None, theta_deg: Floats, values: Complexes
) -> Samples:
    """From samples in any order. Of the angles, those that bear on ±90° are kept."""
    theta_deg = (np.round(theta_deg, _DECIMALS) + 180) % 360 - 180
    left = theta_deg[theta_deg <= -90].max(initial=-180)
    right = theta_deg[theta_deg >= 90].min(initial=180)
    front = (theta_deg >= left) & (theta_deg <= right)
    stated = np.ones(values.size) if frequency_ghz is None else frequency_ghz.round(12)
    axes, places = zip(
        *(np.unique(each[front], return_inverse=True) for each in (stated, element, theta_deg)),
        strict=True,
    )
    frequencies, numbers, angles = axes

    def sample(flat: int) -> str:
        f, n, a = np.unravel_index(flat, shape)
        at = "" if frequency_ghz is None else f" and {frequencies[f]:g} GHz"
        return f"element {numbers[n]:g} at {angles[a]:g}°{at}"

    shape = tuple(axis.size for axis in axes)
    flat = np.asarray(np.ravel_multi_index(places, shape))
    order = np.argsort(flat, kind="stable")
    flat, values = flat[order], values[front][order]
    repeats = np.diff(flat) == 0
    differs = repeats & (np.abs(np.diff(values)) > 1e-3 * np.abs(values).max())
    if differs.any():
        raise InputError(
            f"{name} has two values for {sample(flat[differs.argmax()])}. Keep one plane and one "
            "polarisation, and give each frequency in a column frequency_ghz."
        )
    flat, values = (each[np.r_[True, ~repeats]] for each in (flat, values))
    if flat.size < np.prod(shape):
        missing = int(np.r_[flat != np.arange(flat.size), True].argmax())
        raise InputError(
            f"{name} lacks {sample(missing)}. Every element needs the same angles and frequencies."
        )
    listed = np.array([]) if frequency_ghz is None else frequencies
    return Samples(angles.round(_DECIMALS), listed, values.reshape(shape))
