"""The textbook design: a low-pass prototype, as half-wave cavities between inductive grids.

The angle enters through w = (f/f₀) cos θ, which takes the place of frequency in the method of
Matthaei, Young and Jones for waveguide filters.
"""

import cmath
import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from arraydash.arrays import Floats

from . import metal
from .mask import Specification
from .sheet import susceptance
from .stack import LEAST_GAP_WL, LEAST_SLOT, LEAST_STRIP, Plane, Stack

Response = Literal["chebyshev", "maximally-flat"]

_FIRST_PERIOD = 0.2
_LEAST_BAND = 1e-4
_LEAST_SUSCEPTANCE = 0.1
_ROUNDING = 2e-7
"""This much room is left for the rounding of the finished design's lengths."""


@dataclass(frozen=True)
class Band:
    """The edges of the pass band and of the stop band, in w = (f/f₀) cos θ."""

    low: float
    high: float
    stop: float

    @classmethod
    def of(cls, spec: Specification, permittivity: float) -> "Band":
        """Convert a specification, with θ refracted into a spacer of this permittivity."""

        def cosine(theta_deg: float) -> float:
            return math.sqrt(1 - math.sin(math.radians(theta_deg)) ** 2 / permittivity)

        top = 1 + spec.half_band
        return cls((1 - spec.half_band) * cosine(spec.pass_deg), top, top * cosine(spec.stop_deg))

    @property
    def centre(self) -> float:
        return 2 / (1 / self.low + 1 / self.high)

    @property
    def width(self) -> float:
        return max(self.centre * (1 / self.low - 1 / self.high), _LEAST_BAND)


def cavities(spec: Specification, band: Band, response: Response) -> int:
    """Return the order of the prototype that meets the specification.

    The stop band's edge must lie below the pass band.
    """
    edge = max(2 / band.width * (band.centre / band.stop - 1), 1 + 1e-9)
    ratio = max(math.sqrt(_excess(spec.rejection_db) / _excess(spec.ripple_db)), 1)
    growth = math.acosh if response == "chebyshev" else math.log
    return max(math.ceil(growth(ratio) / growth(edge)), 1)


def _excess(loss_db: float) -> float:
    return 10 ** (loss_db / 10) - 1


def element_values(order: int, ripple_db: float, response: Response) -> Floats:
    """Return the prototype's g₀ to g_(n+1), for a loss of ``ripple_db`` at the band's edge."""
    ripple = math.sqrt(_excess(ripple_db))
    a = np.sin((2 * np.arange(1, order + 1) - 1) * np.pi / (2 * order))
    if response == "maximally-flat":
        return np.r_[1, 2 * ripple ** (1 / order) * a, 1]
    gamma = math.sinh(math.asinh(1 / ripple) / order)
    values = [2 * a[0] / gamma]
    for i in range(1, order):
        b = gamma**2 + math.sin(i * math.pi / order) ** 2
        values.append(4 * a[i - 1] * a[i] / (b * values[-1]))
    return np.r_[1, values, 1 if order % 2 else (ripple + math.hypot(1, ripple)) ** 2]


def susceptances(values: Floats, band: Band, permittivity: float) -> Floats:
    """Return each plane's susceptance B at the band's centre, relative to free space.

    ``values`` holds the low-pass prototype's element values. In air, B = −(1 − K²)/K for an
    inverter K.
    """
    slope = np.full(values.size - 1, np.pi * band.width / 2)
    slope[[0, -1]] = np.sqrt(slope[0])
    inverters = np.minimum(slope / np.sqrt(values[:-1] * values[1:]), 1)
    index = math.sqrt(permittivity)
    outer = np.r_[1, np.full(values.size - 3, index), 1]
    squared = index * outer * (inverters + 1 / inverters) ** 2 - (index + outer) ** 2
    found = -np.sqrt(np.maximum(squared, _LEAST_SUSCEPTANCE**2))
    return (found + found[::-1]) / 2  # symmetric but for rounding


def resonant_gaps(blank: Stack, walls: Floats, centre: float) -> Floats:
    """Return the gaps in wavelengths that resonate at w = ``centre``, shape (planes − 1,).

    ``walls`` holds the planes' susceptances.

    In air, k w gap = π − (atan(2/|B_i|) + atan(2/|B_(i+1)|))/2.
    """
    index, backing = math.sqrt(blank.spacer.real), math.sqrt(blank.substrate.real)
    k = 2 * math.pi * centre

    def through_substrate(load: complex) -> complex:
        cos, sin = math.cos(k * backing * blank.thickness), math.sin(k * backing * blank.thickness)
        return backing * (load * cos + 1j * backing * sin) / (backing * cos + 1j * load * sin)

    gaps, beyond = [], [1, *[index] * (walls.size - 1), 1]
    for i, (near, far) in enumerate(pairwise(walls)):
        loads = (
            through_substrate(beyond[i] + 1j * near),
            through_substrate(beyond[i + 2]) + 1j * far,
        )
        turn = sum(cmath.phase((index - load) / (index + load)) % math.tau for load in loads)
        gaps.append(blank.thickness + max(turn / (2 * k * index), 2 * LEAST_GAP_WL))
    return np.array(gaps)


def longest_period(spec: Specification, permittivity: float) -> float:
    """Return a period, in wavelengths, just short of a grating lobe in the spacer.

    It is found at the top of the band.
    """
    return 0.96 / ((1 + math.sqrt(permittivity)) * (1 + spec.half_band))


def width_limits(period: float, least: float) -> tuple[float, float]:
    """Return the narrowest and widest strip for which strip and slot are ``least`` or wider."""
    narrowest = max(least, LEAST_STRIP * period) + _ROUNDING
    return narrowest, period - max(least, 2 * LEAST_SLOT * period) - _ROUNDING


def thin_limits(blank: Stack, period: float, least: float) -> tuple[float, float]:
    """Return `width_limits` for the thin equivalents of the strips."""
    etched = np.array(width_limits(period, least))
    if etched[0] < etched[1]:
        etched = metal.thin_width(etched, period, blank.metal, blank.skin)
    return float(etched[0]), float(etched[1])


def reactance(width: Floats | float, period: float) -> Floats:
    """Return −1/B of a grid with a short period d and strips a: (d/λ) ln csc(πa/2d)."""
    return -period * np.log(np.sin(np.pi * np.asarray(width) / (2 * period)))


def width_of(reactances: Floats | float, period: float) -> Floats:
    """Return the strip width in wavelengths that has this `reactance`."""
    return 2 * period / np.pi * np.arcsin(np.exp(-np.asarray(reactances) / period))


def textbook(
    blank: Stack,
    spec: Specification,
    order: int,
    response: Response,
    least: float,
    first_period: float | None = None,
) -> Stack:
    """Return ``blank`` filled with the planes and gaps of a prototype of this order.

    The period grows until every strip and slot is at least ``least`` wavelengths wide.
    """
    permittivity = blank.spacer.real
    band = Band.of(spec, permittivity)
    walls = susceptances(element_values(order, spec.ripple_db, response), band, permittivity)
    longest = longest_period(spec, permittivity)
    first = first_period or min(_FIRST_PERIOD, longest / 2)
    for period in np.r_[np.arange(first, longest, 0.01), longest].round(4):
        low, high = thin_limits(blank, period, least)
        guess = width_of(-1 / (walls * band.centre), period)
        if period < longest - 1e-4 and (guess.min() < 0.8 * low or low >= high):
            continue
        fitted = {b: _width(b, period, band.centre, (low, high)) for b in set(walls)}
        widths = np.array([fitted[b] for b in walls])
        if fits := bool(low < widths.min() and widths.max() < high):
            break
    planes = tuple(Plane((width,)) for width in widths.tolist())
    if not fits:
        walls = np.array([susceptance(plane, period, frequency=band.centre) for plane in planes])
    stack = replace(blank, period=float(period), planes=planes)
    return metal.to_etch(stack.with_gaps(resonant_gaps(blank, walls, band.centre)))


def _width(wanted: float, period: float, frequency: float, limits: tuple[float, float]) -> float:
    """Invert ln csc, and correct it by the converged B until they agree."""
    aim = -1 / (wanted * frequency)
    for _ in range(20):
        width = float(np.clip(width_of(aim, period), *limits))
        excess = susceptance(Plane((width,)), period, frequency=frequency) / wanted
        if abs(excess - 1) < 1e-7 or width == limits[int(excess < 1)]:
            break
        aim = float(reactance(width, period)) * excess
    return width
