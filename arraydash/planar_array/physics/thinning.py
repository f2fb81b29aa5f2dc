"""Thinning chooses which sites to drive, all with one amplitude, for the lowest side lobes.

The start is the iterative Fourier technique (Keizer, IEEE Transactions on Antennas and Propagation,
2008): clip the side lobes, transform back, and keep the strongest sites. A tabu search of swaps
follows. It ranks the sites by the gradient of the side lobes' p-norm, tries the best pairs exactly,
makes the best swap even if that is uphill, and then freezes both sites for a few moves.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.probes import power_of

from .band_samples import BandSamples
from .limits import lobe_axes
from .panel import Channel
from .search import Found, Search

_STARTS, _TRANSFORMS = 4, 12
_SQUARINGS = (2, 3, 3, 3, 3, 4)
"""In each stage, a sample's power is squared this many times, so that p is 8, 16 or 32."""
_SHORTLIST = 8  # sites to switch off, and as many to switch on
_WORST_SAMPLES = 600
_FROZEN_MOVES = (3, 9)
_REPORT_EVERY = 20


class _Thinner:
    """The pattern of any choice of sites, as each sample's power over its limit."""

    def __init__(
        self, channels: Sequence[Channel], steering: Complexes, working: Bools, margin_db: float
    ) -> None:
        self.channels, self.steering, self.working = channels, steering, working
        axes = lobe_axes(channels[0].evaluator.antenna.aperture, 4, least=1)
        self.samples = BandSamples(channels, memory=3, kind=np.complex64, axes=axes)
        self._margin_db = margin_db

    def set_limits(self, is_on: Bools) -> None:
        """Take the limits from this beam. A swap hardly changes its peak or its directivity."""
        limits_db = np.array(
            [
                each.evaluator.limits_db(self.steering * is_on * each.factors)
                for each in self.channels
            ]
        ).T
        limits_db[:-1] -= self._margin_db
        self._scale = self.samples.for_each_sample(10 ** (-limits_db / 20)).astype(np.float32)

    def field(self, is_on: Bools) -> Complexes:
        return self.samples.field(self.steering * is_on) * self._scale

    def worst(self, is_on: Bools) -> float:
        return float(power_of(self.field(is_on)).max())

    def slopes(self, values: Complexes) -> Floats:
        """Return how fast Re⟨values, field⟩ rises with each site's amplitude."""
        return (self.samples.adjoint(values * self._scale) * self.steering.conj()).real

    def transformed(self, is_on: Bools) -> Bools:
        """Return the best choice met while clipping the side lobes and transforming back."""
        kept, tried, amplitudes = int(is_on.sum()), [is_on], is_on.astype(float)
        for _ in range(_TRANSFORMS):
            field = self.field(is_on)
            size = np.sqrt(power_of(field))
            slopes = self.slopes(field * np.maximum(1 - size.max() / (3 * size + 1e-20), 0))
            amplitudes = (amplitudes + is_on) / 2 - 0.7 * slopes / (np.abs(slopes).max() or 1)
            is_on = _strongest(amplitudes, self.working, kept)
            tried.append(is_on)
        return min(tried, key=self.worst)

    def swaps(
        self, is_on: Bools, squarings: int, rng: np.random.Generator
    ) -> Iterator[tuple[float, Bools]]:
        """Yield the worst power over its limit, and the sites, before each swap."""
        is_on, thaws = is_on.copy(), np.zeros(is_on.size, int)
        for move in range(1, 10**9):
            field = self.field(is_on)
            power = power_of(field)
            yield (top := float(power.max())), is_on.copy()
            worst = np.argpartition(-power, min(_WORST_SAMPLES, power.size - 1))[:_WORST_SAMPLES]
            pull = np.zeros_like(field)
            pull[:, worst] = field[:, worst] * (power[worst] / top) ** (2**squarings - 1)
            slopes = self.slopes(pull)
            off, on = (
                _shortlisted(among, thaws <= move, rank)
                for among, rank in ((is_on, -slopes), (self.working & ~is_on, slopes))
            )
            sites = np.r_[off, on]
            own = self.samples.columns(sites, worst) * self._scale[worst]
            own *= self.steering[sites, None].astype(np.complex64)
            without = field[:, None, worst] - own[:, : off.size]
            costs = power_of(without[:, :, None] + own[:, None, off.size :]) / np.float32(top)
            costs = np.clip(costs, 0.02, 50)  # which keeps its powers within single precision
            for _ in range(squarings):
                costs *= costs
            best = np.unravel_index(costs.sum(axis=-1).argmin(), costs.shape[:2])
            pair = [off[best[0]], on[best[1]]]
            is_on[pair], thaws[pair] = [False, True], move + rng.integers(*_FROZEN_MOVES, 2)


def _shortlisted(among: Bools, is_thawed: Bools, rank: Floats) -> np.ndarray:
    """Return the few sites of the lowest rank. Frozen ones serve only if there is no other."""
    sites = np.flatnonzero(among & is_thawed if (among & is_thawed).any() else among)
    return sites[np.argsort(rank[sites])[:_SHORTLIST]]


def _strongest(amplitudes: Floats, working: Bools, kept: int) -> Bools:
    is_on = np.zeros(working.size, bool)
    is_on[np.argsort(np.where(working, -amplitudes, np.inf))[:kept]] = True
    return is_on


def statistical(density: Floats, working: Bools, kept: int, rng: np.random.Generator) -> Bools:
    """Return ``kept`` sites, each drawn with a chance in proportion to ``density``."""
    return _strongest(density / (rng.random(density.size) + 1e-12), working, kept)


def moves(sites: int) -> int:
    """Return the number of swaps that the search makes on an array of so many sites."""
    return min(900 + 2 * sites, 2400)


def synthesise(
    channels: Sequence[Channel],
    steering: Complexes,
    density: Floats,
    kept: int,
    search: Search,
    *,
    margin_db: float,
    seed: int,
) -> Found:
    """Return the weights of the best ``kept`` sites. The search's costs are the excess in dB.

    ``steering`` holds each site's phase, and ``density`` the taper from which the first choices
    are drawn. A site of density 0 is never driven. Both have shape (sites,).
    """
    rng, working = np.random.default_rng(seed), density > 0
    if kept >= working.sum():
        return Found(steering * working)
    thinner = _Thinner(channels, steering, working, margin_db)
    starts = [statistical(density, working, kept, rng) for _ in range(_STARTS)]
    thinner.set_limits(starts[0])
    best = min(map(thinner.transformed, starts), key=thinner.worst)
    count, leaders = moves(working.size) // len(_SQUARINGS), [best]
    with search:
        for stage, squarings in enumerate(_SQUARINGS):
            record, swaps = thinner.worst(best), thinner.swaps(best, squarings, rng)
            for move, (worst, is_on) in zip(range(count), swaps, strict=False):
                if worst < record:
                    best, record = is_on, worst
                if move % _REPORT_EVERY == 0:
                    done = (stage + move / count) / len(_SQUARINGS)
                    search.report(done, "Swapping sites", 10 * np.log10(record), steering * best)
            # The true peaks lie between the samples, and may undo a stage's seeming gain.
            thinner.samples.add_peaks(steering * best)
            thinner.set_limits(best)
            leaders = [*leaders[-2:], best]
            best = min(leaders, key=thinner.worst)
    return Found(
        steering * best, tuple(search.costs), not search.was_stopped, was_stopped=search.was_stopped
    )
