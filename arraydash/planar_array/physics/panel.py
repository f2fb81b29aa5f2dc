"""An array with its feed and its hardware's steps, at the centre of the band and at its edges."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from arraydash.arrays import Bools, Complexes
from arraydash.arrays.delays import delay_phase
from arraydash.arrays.model import Array
from arraydash.arrays.steps import Steps

from .feed import Feed
from .mask import Mask
from .measure import Measurement, PatternEvaluator
from .peaks import Zone


@dataclass(frozen=True, eq=False)
class Channel:
    """One beam's mask on the array at one frequency."""

    evaluator: PatternEvaluator
    factors: Complexes | float = 1.0
    """The factor that the time delays put on each weight at this frequency."""

    def measure(self, weights: Complexes) -> Measurement:
        """Measure the weights that are set at the centre frequency."""
        return self.evaluator.measure(weights * self.factors)


@dataclass(frozen=True, eq=False)
class Panel:
    """All the hardware, which every beam of a design shares."""

    antenna: Array
    feed: Feed
    working: Bools
    steps: Steps
    freq_ratios: tuple[float, ...] = (1.0,)
    """The centre frequency, and then any edges of the band."""

    def channels(self, mask: Mask, *, exact: bool = True) -> list[Channel]:
        """Return a channel for each frequency, the centre first."""
        return self._channels(mask, exact)

    @cached_property
    def _channels(self) -> Callable[[Mask, bool], list[Channel]]:
        """A cached maker of channels. Tapered beams share their samples of the hemisphere."""
        antennas = [self.antenna, *map(self.antenna.at_frequency, self.freq_ratios[1:])]
        hemispheres: list[dict[bool, Zone]] = [{} for _ in antennas]
        feed, ratios = self.feed, self.freq_ratios

        @lru_cache(maxsize=2)
        def make(mask: Mask, exact: bool) -> list[Channel]:
            delayed = feed.delayed_part(mask.aim) if len(antennas) > 1 else 0j
            return [
                Channel(
                    PatternEvaluator(antenna, mask.at_frequency(ratio, delayed), exact, shared),
                    feed.factors(mask.aim, ratio),
                )
                for antenna, ratio, shared in zip(antennas, ratios, hemispheres, strict=True)
            ]

        return make

    def steps_towards(self, aim: complex) -> Steps:
        """Return the hardware's steps, whose phases count from those of this beam's delays."""
        phases = delay_phase(self.feed.delays_ps(aim), self.feed.frequency_ghz)
        return replace(self.steps, delay_phase=phases)

    def scaled(self, weights: Complexes, aim: complex) -> Complexes:
        """Return the weights with failed elements off, and the strongest of amplitude 1.

        Behind delays, the strongest element's shifter is put at 0. Exact delays leave one phase to
        all shifters, which must not fall between two steps.
        """
        left = weights * self.working
        left = left / (np.abs(left).max() or 1)
        if self.feed.has_delays:
            trims = left * np.exp(-1j * self.steps_towards(aim).delay_phase)
            left = left * np.exp(-1j * np.angle(trims[np.abs(left).argmax()]))
        return left + 0  # which turns −0 into 0

    def rounded(self, weights: Complexes, aim: complex) -> Complexes:
        """Return the `scaled` weights, each on its nearest steps."""
        return self.steps_towards(aim).rounded(self.scaled(weights, aim)) + 0
