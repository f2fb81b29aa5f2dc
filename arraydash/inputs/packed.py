"""Large arrays as short text, so that a design can hold them."""

import base64
import binascii

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError

LETTERS = 4
"""Each packed number takes this many characters."""


def pack(values: ArrayLike) -> str:
    """Return real numbers as base64 text, in C order.

    The top three bytes of each float32 are kept, which is exact to 2 parts in 10⁵.
    """
    bits = np.ascontiguousarray(values, "<f4").ravel().view("<u4") + np.uint32(0x80)
    return base64.b64encode(bits.view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()).decode()


def unpack(text: str, *shape: int) -> Floats:
    """Return the array that `pack` was given, in this shape, or raise `InputError`."""
    try:
        top = np.frombuffer(base64.b64decode(text, validate=True), np.uint8).reshape(-1, 3)
        values = np.pad(top, ((0, 0), (1, 0))).view("<f4").reshape(shape)
    except (binascii.Error, ValueError):
        values = np.array([np.nan], "<f4")
    if not np.isfinite(values).all():
        raise InputError("its stored data is damaged. Load the file again.")
    return values.astype(float)
