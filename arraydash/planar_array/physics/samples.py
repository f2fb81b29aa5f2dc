"""The directions on which a synthesis works: a coarse grid, every rim, and the latest peaks."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers

from .aperture import Aperture, Grid, Points, distinct, phasors
from .directions import mesh, sines
from .peaks import Zone, horizon

_GRID_DENSITY = 4
_RIM_DENSITY = 8
_NEAR_WORST_DB = 3.0
_NEGLIGIBLE = 1e-9  # of a zone's largest term in a sum of outer products


class Samples:
    """The field √G·AF in several zones, as one vector with a slice for each zone."""

    def __init__(
        self, aperture: Aperture, zones: Sequence[Zone], memory: int, kind: type = complex
    ) -> None:
        """A grid point goes to the first zone that holds it. Peaks stay for ``memory`` rounds."""
        self.aperture, self.zones, self._memory, self._kind = aperture, zones, memory, kind
        self._axis = axis = sines(math.ceil(_GRID_DENSITY * aperture.width_wl))
        self._grid, self._mesh = Grid(aperture, axis, axis, kind), mesh(axis, axis).ravel()
        self._on_grid: list[Integers] = []
        is_free = np.ones(self._mesh.size, bool)
        for zone in zones:
            self._on_grid.append(np.flatnonzero(is_free & zone.region.contains(self._mesh)))
            is_free[self._on_grid[-1]] = False
        step = 1 / (_RIM_DENSITY * aperture.width_wl)
        self._rims = [
            np.r_[zone.region.rim(step), horizon(zone.antenna, zone.region, 2 * step)]
            for zone in zones
        ]
        self._peaks: list[list[Complexes]] = [[] for _ in zones]
        self._arrange()

    def add_peaks(self, weights: Complexes, with_dips: Zone | None = None) -> None:
        """Take in the places where these weights are worst, which lie between the samples."""
        for zone, rounds in zip(self.zones, self._peaks, strict=True):
            found = [zone.candidates(weights, sign) for sign in (1, -1)[: 1 + (zone is with_dips)]]
            near = [at[np.abs(level - level[:1]) < _NEAR_WORST_DB] for at, level in found]
            rounds[:] = [*rounds, np.concatenate(near)][-self._memory :]
        self._arrange()

    def _arrange(self) -> None:
        own = [np.concatenate([rim, *p]) for rim, p in zip(self._rims, self._peaks, strict=True)]
        self._off_grid = np.concatenate(own)
        self._points = Points(self.aperture, self._off_grid, self._kind)
        starts = self._mesh.size + np.cumsum([0, *map(len, own)])
        each = [np.r_[i, a:b] for i, (a, b) in zip(self._on_grid, pairwise(starts), strict=True)]
        self._index = np.concatenate(each)
        self.slices = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, each)]))]
        self.directions = np.r_[self._mesh, self._off_grid][self._index]
        gains = [
            zone.antenna.element.gain(self.directions[part])
            for zone, part in zip(self.zones, self.slices, strict=True)
        ]
        self._gain = np.sqrt(np.concatenate(gains)).astype(np.finfo(self._kind).dtype)

    def field(self, weights: Complexes) -> Complexes:
        every = np.concatenate([self._grid.field(weights).ravel(), self._points.field(weights)])
        return self._gain * every[self._index]

    def adjoint(self, values: Complexes) -> Complexes:
        """Aᴴ values, where `field` is A weights."""
        on_grid, off_grid = self._scattered(self._gain * values.conj())
        return (self._grid.transposed(on_grid) + self._points.transposed(off_grid)).conj()

    def hermitian(self, shares: Floats) -> Complexes:
        """Aᴴ diag(shares) A."""
        return self._outer_sum(shares, -1)

    def symmetric(self, shares: Complexes) -> Complexes:
        """Aᵀ diag(shares) A."""
        return self._outer_sum(shares, 1)

    def significant(self, shares: Floats) -> Floats:
        """With 0 for those too small to matter, which an irregular array then need not sum."""
        kept = shares.copy()
        for part in self.slices:
            kept[part] *= shares[part] > _NEGLIGIBLE * shares[part].max(initial=0)
        return kept

    def _scattered(self, values: Complexes) -> tuple[Complexes, Complexes]:
        every: Complexes = np.zeros(self._mesh.size + self._off_grid.size, self._kind)
        every[self._index] = values
        return every[: self._mesh.size].reshape(self._axis.size, -1), every[self._mesh.size :]

    def _outer_sum(self, shares: Complexes, sign: int) -> Complexes:
        """On a lattice an entry depends only on r_n ± r_m, so one transform gives them all."""
        shares = shares * self._gain**2
        if not self.aperture.is_regular:
            total = np.zeros((self.aperture.size,) * 2, complex)
            used = np.flatnonzero(shares)
            for some in np.array_split(used, used.size // 4096 + 1):
                at = self.directions[some]
                rows = phasors(at.real, self.aperture.x_wl) * phasors(at.imag, self.aperture.y_wl)
                total += (rows if sign > 0 else rows.conj()).T @ (shares[some, None] * rows)
            return total
        x, y, index = self._pairs[sign]
        on_grid, off_grid = self._scattered(shares)
        used = np.flatnonzero(off_grid)
        at = self._off_grid[used]
        table = phasors(self._axis, y).T @ on_grid @ phasors(self._axis, x)
        table += phasors(at.imag, y).T @ (off_grid[used, None] * phasors(at.real, x))
        return table.ravel()[index]

    @cached_property
    def _pairs(self) -> dict[int, tuple[Floats, Floats, Integers]]:
        """By the sign: the distinct x_n ± x_m and y_n ± y_m, and each pair's place among them."""
        x, y, sites = self.aperture.layout
        assert sites
        row, column = sites
        found = {}
        for sign in (1, -1):
            (xs, across), (ys, down) = (distinct(each + sign * each[:, None]) for each in (x, y))
            found[sign] = xs, ys, down[np.ix_(row, row)] * xs.size + across[np.ix_(column, column)]
        return found
