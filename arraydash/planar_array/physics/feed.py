"""The network between the controls and the elements: subarrays, and true time delay.

Steering is split in two. The subarrays' centres are steered against each other, and the elements
are steered against their own subarray's centre. Either level may use time delays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.delays import delay_factors, steering_delays_ps


@dataclass(frozen=True, eq=False)
class Feed:
    """A feed network. Without subarrays, each element is a subarray of its own."""

    aperture: Aperture
    subarray: Integers
    """Each element's subarray, counted from 0, shape (elements,)."""
    subarray_steering: str = "phase"
    element_steering: str = "phase"
    shares_weights: bool = False
    """Whether each subarray has one weight, and not each element."""
    frequency_ghz: float = 1.0
    delay_step_ps: float | None = None

    @property
    def has_delays(self) -> bool:
        return "delay" in (self.subarray_steering, self.element_steering)

    def centred(self, values: Floats) -> Floats:
        """Return for each element the mean of ``values`` over its subarray, shape (elements,)."""
        return (np.bincount(self.subarray, values) / np.bincount(self.subarray))[self.subarray]

    def steering(self, aim: complex) -> Complexes:
        """Return the phases that steer the beam to u + jv, as weights of amplitude 1."""
        if self.element_steering != "none":
            return self.aperture.steering(aim).conj()
        return np.exp(-2j * np.pi * self.centred(self.aperture.paths_wl(aim)))

    def delay_levels_ps(self, aim: complex) -> Floats:
        """Return each element's delay in its subarray's unit and in its own: (2, elements)."""
        paths_wl = self.aperture.paths_wl(aim)
        centres_wl = self.centred(paths_wl)
        levels = (
            (self.subarray_steering, centres_wl),
            (self.element_steering, paths_wl - centres_wl),
        )
        delays_ps = np.zeros((2, paths_wl.size))
        for level, (steering, ahead_wl) in enumerate(levels):
            if steering == "delay":
                delays_ps[level] = steering_delays_ps(
                    ahead_wl, self.frequency_ghz, self.delay_step_ps
                )
        return delays_ps

    def delays_ps(self, aim: complex) -> Floats | None:
        """Return each element's whole delay, shape (elements,), or None if there are no delays."""
        return self.delay_levels_ps(aim).sum(axis=0) if self.has_delays else None

    def factors(self, aim: complex, freq_ratio: float) -> Complexes | float:
        """Return the factor that the delays put on each weight, at this ratio f/f₀."""
        if freq_ratio == 1 or (delays_ps := self.delays_ps(aim)) is None:
            return 1.0
        return delay_factors(delays_ps, self.frequency_ghz, freq_ratio)

    def delayed_part(self, aim: complex) -> complex:
        """Return the u + jv to which the delays alone would steer, by their mean slope."""
        if (delays_ps := self.delays_ps(aim)) is None:
            return 0j
        places = self.aperture.places_wl
        cycles = delays_ps * self.frequency_ghz / 1000
        slope = np.linalg.lstsq(places - places.mean(axis=0), cycles - cycles.mean(), 1e-9)[0]
        # A single row has no slope across itself, and its beam does not squint that way.
        u, v = np.where(np.ptp(places, axis=0)[:2] > 0, slope[:2], [aim.real, aim.imag])
        return complex(u, v)

    def matrix(self, aim: complex, working: Bools) -> Any:
        """Return T, which turns the subarrays' weights c into the elements' weights Tc.

        It is sparse, with an orthonormal column for each subarray that has a working element. It
        is None if every element has a weight of its own.
        """
        if not self.shares_weights:
            return None
        from scipy.sparse import csr_array

        elements = np.flatnonzero(working)
        _, column, counts = np.unique(
            self.subarray[elements], return_inverse=True, return_counts=True
        )
        entries = self.steering(aim)[elements] / np.sqrt(counts[column])
        return csr_array((entries, (elements, column)), shape=(working.size, counts.size))
