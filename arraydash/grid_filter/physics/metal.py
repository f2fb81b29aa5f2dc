"""Strips with a thickness and a conductivity, as an equivalent stack of thin ones.

A thick strip acts as a wider thin one, and takes its share of the gaps. Wheeler's rule (Proc. IRE,
1942) gives the loss: the metal's surface recedes by half a skin depth, and a resistance as large as
the reactance that this adds goes in series with the plane's current.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from arraydash.arrays import Floats

from .sheet import susceptance
from .stack import Plane, Stack

LEAST_SKIN_DEPTHS = 3
"""In thinner metal the current fills the strip, and Wheeler's rule fails."""
TRUSTED_SHARE = 0.1
"""The model holds to 0.15 dB while the thickness is this share of the narrowest strip or slot."""


def skin_depth_mm(conductivity_s_per_m: float, frequency_ghz: float) -> float:
    """Return the skin depth δ = 1/√(π f μ₀ σ), in mm."""
    return 1e3 / math.sqrt(400 * math.pi**2 * frequency_ghz * conductivity_s_per_m)


def thin_width(width: Floats, pitch: Floats | float, metal: float, skin: float = 0.0) -> Floats:
    """Return the width of the thin strip that acts as a thick one does, in wavelengths.

    It is w + (t/π)(1 + ln(4 d sin(πw/d)/t)), where the width w and the thickness t are both reduced
    by the skin depth, and d is the pitch.
    """
    if not metal:
        return width
    w, t = width - skin, metal - skin
    return w + t / np.pi * (1 + np.log(4 * pitch * np.sin(np.pi * w / pitch) / t))


def shrinkage(stack: Stack, fills: Floats) -> Floats:
    """Return the length that each gap loses to the metal, t (F₁ + F₂)/2, in wavelengths.

    ``fills`` holds each thin plane's metal fraction F, shape (..., planes).
    """
    return (stack.metal - stack.skin) * (fills[..., 1:] + fills[..., :-1]) / 2


def fills_of(stack: Stack) -> Floats:
    """Return the share of each plane that is metal, shape (planes,)."""
    return np.array([sum(plane.widths) for plane in stack.planes]) / stack.period


def thin(stack: Stack) -> Stack:
    """Return the stack of thin, resistive strips that scatters as this one does."""
    if not stack.metal:
        return stack
    planes = tuple(_thin_plane(p, stack.period, stack.metal, stack.skin) for p in stack.planes)
    found = replace(stack, planes=planes, metal=0.0, skin=0.0)
    return found.with_gaps(stack.gaps - shrinkage(stack, fills_of(found)))


def to_etch(stack: Stack) -> Stack:
    """Return the thick stack whose thin equivalent has the widths and gaps of ``stack``.

    This is the inverse of `thin`, for planes with one strip per period.
    """
    if not stack.metal:
        return stack
    wanted = fills_of(stack) * stack.period
    widths = wanted
    for _ in range(12):  # each step gains a factor of πw/t or more
        widths = widths + wanted - thin_width(widths, stack.period, stack.metal, stack.skin)
    planes = tuple(Plane((width,)) for width in widths.tolist())
    return replace(stack, planes=planes).with_gaps(stack.gaps + shrinkage(stack, fills_of(stack)))


def overhangs(stack: Stack) -> Floats:
    """Return the air between each face of the stack and that of its thin equivalent.

    The two lengths are in wavelengths, the front one first.
    """
    return (stack.metal - (stack.metal - stack.skin) * fills_of(thin(stack))[[0, -1]]) / 2


def widened(plane: Plane, period: float, metal: float, skin: float = 0.0) -> Plane:
    """Return the plane with each strip at its `thin_width`."""
    widths = np.array(plane.widths)
    pitches = widths + plane.sides(period).mean(axis=0)
    return Plane(tuple(thin_width(widths, pitches, metal, skin).tolist()), plane.offsets)


@lru_cache(maxsize=256)
def _thin_plane(plane: Plane, period: float, metal: float, skin: float) -> Plane:
    receded = widened(plane, period, metal, skin)
    if not skin:
        return receded
    perfect = widened(plane, period, metal)
    edges = 1 / susceptance(perfect, period) - 1 / susceptance(receded, period)
    faces = np.pi * (metal * sum(perfect.widths) - (metal - skin) * sum(receded.widths)) / period
    return replace(receded, resistance=edges + faces)
