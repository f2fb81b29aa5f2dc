"""What embedded patterns and S-matrices share: complex values at each of several frequencies."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ...arrays import Complexes, Floats
from ...errors import InputError
from ...inputs.packed import LETTERS, pack, unpack
from ...inputs.upload import Upload
from .port_names import PortName

MAX_ELEMENTS = 256
MAX_FREQUENCIES = 2001
MAX_VALUES = 2_000_000
MAX_SPHERE_VALUES = 4_500_000
SAME_FREQUENCY = 1e-4
"""Frequencies within this share are the same, since solvers print only five digits."""

_LARGEST = 1e15


class Swept(Upload):
    """Complex values at several frequencies, held as text so that hashing a design stays quick."""

    frequencies_ghz: tuple[float, ...] = Field(default=(), max_length=MAX_FREQUENCIES)
    """The frequencies in rising order. There are none if the file does not say."""
    elements: int = Field(ge=2, le=MAX_ELEMENTS)
    packed: str = Field(max_length=2 * LETTERS * MAX_SPHERE_VALUES)
    """The packed real and imaginary parts in turn, in the order of `values`."""
    port_names: tuple[PortName, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """The name of each element's port; empty if the file names none."""

    @property
    def values(self) -> Complexes:
        """Return the complex values, shape (frequencies, elements, values of each)."""
        return _unpacked(self.packed).reshape(len(self.frequencies_ghz) or 1, self.elements, -1)

    @property
    def middle_ghz(self) -> float | None:
        """Return the middle one of the file's frequencies, or None if it states none."""
        listed = self.frequencies_ghz
        return listed[len(listed) // 2] if listed else None

    def freq_ratios(self, frequency_ghz: float) -> Floats:
        """Return the file's frequencies divided by this one."""
        return np.array(self.frequencies_ghz or [frequency_ghz]) / frequency_ghz

    def spans(self, low_ghz: float, high_ghz: float) -> bool:
        """Return whether the file covers this band.

        With no stated frequency it holds at any one.
        """
        listed = self.frequencies_ghz or (low_ghz,)
        return max(listed[0] / low_ghz, high_ghz / listed[-1]) <= 1 + SAME_FREQUENCY

    def frequencies_in_words(self) -> str:
        """Return the file's frequencies as words for a message."""
        listed = self.frequencies_ghz
        if len(listed) > 1:
            return f"{len(listed)} frequencies, {listed[0]:g} to {listed[-1]:g} GHz"
        return f"only {listed[0]:g} GHz" if listed else "no stated frequency"

    def _check_shape(self, last: int) -> None:
        if np.any(np.diff([0, *self.frequencies_ghz]) <= 0):
            raise InputError("the frequencies must be above 0, and rise.")
        if _unpacked(self.packed).size != (len(self.frequencies_ghz) or 1) * self.elements * last:
            raise InputError("its values do not match its elements and frequencies.")
        if len(self.port_names) not in (0, self.elements):
            raise InputError("it must name the port of every element, or of none.")


def packed(values: ArrayLike, name: str, most: int = MAX_VALUES) -> dict[str, Any]:
    """Return the fields of a `Swept` for values of shape (frequencies, elements, any)."""
    array = np.asarray(values, complex)
    if not 2 <= array.shape[1] <= MAX_ELEMENTS:
        raise InputError(
            f"An array's data must have 2 to {MAX_ELEMENTS} elements, and {name} describes "
            f"{array.shape[1]}. Give the data of all its elements at once."
        )
    if array.size > most or len(array) > MAX_FREQUENCIES:
        raise InputError(
            f"{name} has {array.size} values at {len(array)} frequencies, and the limits are "
            f"{most} and {MAX_FREQUENCIES}. Export fewer frequencies or angles."
        )
    if not np.all(np.abs(array) < _LARGEST):
        raise InputError(f"{name} has values beyond {_LARGEST:g}. Check its columns and units.")
    text = pack(np.stack([array.real, array.imag], axis=-1))
    return {"name": name[-255:], "elements": array.shape[1], "packed": text}


@lru_cache(maxsize=4)
def _unpacked(text: str) -> Complexes:
    values = unpack(text, -1, 2) @ [1, 1j]
    values.flags.writeable = False
    return values
