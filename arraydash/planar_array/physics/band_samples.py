"""The samples of a pencil or thinned beam at all of its frequencies, as one linear map."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers

from .panel import Channel
from .samples import Samples


class BandSamples:
    """The field A·c of the controls c, shape (components, samples).

    The elements' weights are Tc at the centre frequency, times each channel's factors. The samples
    are those of each null at every frequency, and then from `split` on those of the side lobes.
    """

    def __init__(self, channels: Sequence[Channel], matrix: Any = None, **options: Any) -> None:
        """``matrix`` is the feed's T, or None. The ``options`` are those of `Samples`."""
        self.channels, self._matrix = channels, matrix
        self._each = [
            Samples(one.antenna, [*one.nulls, one.limited], **options)
            for one in (channel.evaluator for channel in channels)
        ]
        self._maps = [_scaled_rows(matrix, channel.factors) for channel in channels]
        self._arrange()

    def weights(self, controls: Complexes) -> Complexes:
        """Return the elements' weights at the centre frequency."""
        return controls if self._matrix is None else self._matrix @ controls

    def add_peaks(self, controls: Complexes) -> None:
        """Add samples at the directions in which these controls do worst."""
        for samples, to_elements in zip(self._each, self._maps, strict=True):
            samples.add_peaks(_applied(to_elements, controls))
        self._arrange()

    def _arrange(self) -> None:
        self._counts = np.array([[s.stop - s.start for s in each.slices] for each in self._each]).T
        starts = np.r_[0, self._counts.cumsum()]
        self.split = int(starts[-1 - len(self._each)])
        runs = [np.arange(*ends) for ends in pairwise(starts)]
        count = len(self._each)
        self._places = [np.concatenate(runs[index::count]) for index in range(count)]

    def for_each_sample(self, values: Floats) -> Floats:
        """Return a value for each sample, from values of shape (zones, frequencies)."""
        return np.repeat(values.ravel(), self._counts.ravel())

    def field(self, controls: Complexes) -> Complexes:
        """Return A·controls."""
        pairs = zip(self._each, self._maps, strict=True)
        fields = [samples.field(_applied(to_elements, controls)) for samples, to_elements in pairs]
        if len(fields) == 1:
            return fields[0]
        joined = np.empty((len(fields[0]), self._counts.sum()), fields[0].dtype)
        for field, places in zip(fields, self._places, strict=True):
            joined[:, places] = field
        return joined

    def columns(self, elements: Integers, wanted: Integers) -> Complexes:
        """Return some elements' own fields at some samples: (components, elements, samples)."""
        found, order = [], []
        for samples, channel, places in zip(self._each, self.channels, self._places, strict=True):
            own = np.minimum(np.searchsorted(places, wanted), places.size - 1)
            order.append(np.flatnonzero(places[own] == wanted))
            factors = np.broadcast_to(channel.factors, samples.antenna.elements)[elements, None]
            found.append(samples.columns(elements, own[order[-1]]) * factors.astype(np.complex64))
        return np.concatenate(found, axis=-1)[..., np.argsort(np.concatenate(order))]

    def adjoint(self, values: Complexes) -> Complexes:
        """Return Aᴴ·values, shape (controls,)."""
        total: Any = 0
        for samples, to_elements, (own,) in self._parts(values):
            slope = samples.adjoint(own)
            total = total + (slope if to_elements is None else (slope.conj() @ to_elements).conj())
        return total

    def hermitian(self, shares: Floats) -> Complexes:
        """Return Aᴴ diag(shares) A."""
        total: Any = 0
        for samples, to_elements, (own,) in self._parts(shares):
            total = total + _between(to_elements, samples.hermitian(own), conjugate=True)
        return total

    def curvature(self, shares: Floats, field: Complexes, p: float) -> tuple[Complexes, Complexes]:
        """Return H and K, as `Samples.curvature` does, in the controls."""
        found = []
        for samples, to_elements, own in self._parts(shares, field):
            outer, inner = samples.curvature(own[0], own[1], p)
            found.append((_between(to_elements, outer, True), _between(to_elements, inner, False)))
        for more in found[1:]:
            for total, part in zip(found[0], more, strict=True):
                total += part
        return found[0]

    def significant(self, shares: Floats) -> Floats:
        """Return the shares with 0 for those too small to matter."""
        kept = np.empty_like(shares)
        for samples, places in zip(self._each, self._places, strict=True):
            kept[places] = samples.significant(shares[places])
        return kept

    def _parts(self, *values: Any) -> list[tuple[Samples, Any, list[Any]]]:
        """Return each frequency's samples, its map to the elements, and its part of each value."""
        if len(self._each) == 1:
            return [(self._each[0], self._maps[0], list(values))]
        parts = ([each[..., places] for each in values] for places in self._places)
        return list(zip(self._each, self._maps, parts, strict=True))


def _scaled_rows(matrix: Any, factors: Complexes | float) -> Any:
    """Return diag(factors)·matrix, where None stands for the identity."""
    if not np.ndim(factors):
        return matrix
    from scipy.sparse import diags_array

    diagonal = diags_array(factors, format="csr")
    return diagonal if matrix is None else diagonal @ matrix


def _applied(matrix: Any, values: Complexes) -> Complexes:
    return values if matrix is None else matrix @ values


def _between(matrix: Any, middle: Complexes, conjugate: bool) -> Complexes:
    """Return Lᴴ·middle·L, or without ``conjugate`` Lᵀ·middle·L."""
    if matrix is None:
        return middle
    return (matrix.conj() if conjugate else matrix).T @ (middle @ matrix)
