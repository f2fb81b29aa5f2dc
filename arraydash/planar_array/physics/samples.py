"""The directions on which a synthesis works: a coarse grid, every rim, and the latest peaks."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.aperture import Aperture, Grid, Points, distinct, phasors
from arraydash.arrays.directions import mesh, sines
from arraydash.arrays.element import Element
from arraydash.arrays.model import Array
from arraydash.arrays.probes import ModeProbe, power_of

from .peaks import Zone, horizon

_GRID_DENSITY = 4
_RIM_DENSITY = 8
_NEAR_WORST_DB = 3.0
_NEGLIGIBLE = 1e-9  # of a zone's largest term in a sum of outer products
_ROWS_AT_ONCE = 4096


def needs_rows(antenna: Array) -> bool:
    """Return whether a synthesis must hold each port's field at every sample."""
    if not isinstance(antenna.element, Element):
        return True
    return antenna.is_coupled and not antenna.aperture.is_regular


class Samples:
    """The field A·w in several zones: shape (components, samples), with a slice for each zone."""

    def __init__(
        self,
        antenna: Array,
        zones: Sequence[Zone],
        memory: int,
        kind: type = complex,
        axes: tuple[Floats, Floats] | None = None,
    ) -> None:
        """Choose the samples.

        A grid point belongs to the first zone that holds it. An added peak stays for ``memory``
        rounds.

        ``axes`` are the grid's u and v. By default both suit the aperture's greater width. With
        them the samples are sparse: a fan beam's ridges and the horizon have few.
        """
        self.antenna, self.zones, self._memory, self._kind = antenna, zones, memory, kind
        axis = sines(math.ceil(_GRID_DENSITY * antenna.aperture.width_wl))
        self._factor = _Factor(antenna.aperture, kind, *(axes or (axis, axis)))
        self._on_grid: list[Integers] = []
        is_free = np.ones(self._factor.mesh.size, bool)
        for zone in zones:
            self._on_grid.append(np.flatnonzero(is_free & zone.region.contains(self._factor.mesh)))
            is_free[self._on_grid[-1]] = False
        step = 1 / (_RIM_DENSITY * antenna.aperture.width_wl)
        self._is_sparse = axes is not None
        self._rims = [self._spaced(zone.region.rim(step)) for zone in zones]
        if not self._is_sparse:
            horizons = (horizon(zone.antenna, zone.region, 2 * step) for zone in zones)
            self._rims = [np.r_[both] for both in zip(self._rims, horizons, strict=True)]
        self._peaks: list[list[Complexes]] = [[] for _ in zones]
        self._rows: Complexes | None = None
        self._arrange()

    def add_peaks(self, weights: Complexes, with_dips: Zone | None = None) -> None:
        """Add samples at the directions, between the others, in which these weights do worst."""
        for zone, rounds in zip(self.zones, self._peaks, strict=True):
            signs = (1, -1) if zone is with_dips else (1,)
            found = [zone.candidates(weights, sign) for sign in signs]
            near = [at[np.abs(level - level[:1]) < _NEAR_WORST_DB] for at, level in found]
            rounds[:] = [*rounds, self._spaced(np.concatenate(near))][-self._memory :]
        self._arrange()

    def _spaced(self, points: Complexes) -> Complexes:
        """Return the points, or of sparse samples only the first within each 1/16 of a lobe."""
        if not self._is_sparse:
            return points
        across, down = 16 * np.ptp(self.antenna.aperture.places_wl[:, :2], axis=0)
        cells = (across * points.real).round() + 1j * (down * points.imag).round()
        return points[np.unique(cells, return_index=True)[1]]

    def _arrange(self) -> None:
        own = [np.concatenate([rim, *p]) for rim, p in zip(self._rims, self._peaks, strict=True)]
        starts = self._factor.mesh.size + np.cumsum([0, *map(len, own)])
        each = [np.r_[i, a:b] for i, (a, b) in zip(self._on_grid, pairwise(starts), strict=True)]
        self._factor.select(np.concatenate(own), np.concatenate(each))
        self.slices = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, each)]))]
        directions = self._factor.directions
        parts = [(zone.antenna, part) for zone, part in zip(self.zones, self.slices, strict=True)]
        if needs_rows(self.antenna):
            components = len(self.antenna.port_fields(directions[:1]))
            self._rows = np.zeros((components, directions.size, self.antenna.elements), self._kind)
            for antenna, part in parts:  # a co-polar zone leaves its second component 0
                rows = antenna.port_fields(directions[part])
                self._rows[: len(rows), part] = rows
            return
        gains = np.concatenate([antenna.gains(directions[part]) for antenna, part in parts], axis=1)
        gains = gains.astype(self._kind if np.iscomplexobj(gains) else np.finfo(self._kind).dtype)
        self._modes = ModeProbe(self._factor, gains, self.antenna.mixing_matrices)

    def field(self, weights: Complexes) -> Complexes:
        """Return A·weights."""
        if self._rows is not None:
            return self._rows @ weights.astype(self._kind)
        return self._modes.field(weights)

    def columns(self, ports: Integers, samples: Integers) -> Complexes:
        """Return some ports' own fields at some samples, shape (components, ports, samples)."""
        if self._rows is not None:
            return self._rows[:, samples[None], ports[:, None]]
        if self._modes.mixing is not None:
            alone = np.arange(self.antenna.elements) == ports[:, None]
            return np.stack([self.field(each + 0j)[:, samples] for each in alone], axis=1)
        aperture, at = self.antenna.aperture, self._factor.directions[samples]
        turns = np.outer(aperture.x_wl[ports], at.real) + np.outer(aperture.y_wl[ports], at.imag)
        angles = (2 * np.pi * turns).astype(np.float32)
        return (self._modes.gains[0, samples] * (np.cos(angles) + 1j * np.sin(angles)))[None]

    def adjoint(self, values: Complexes) -> Complexes:
        """Return Aᴴ·values, shape (ports,), for values in the shape of `field`."""
        if self._rows is not None:
            return np.tensordot(values.conj().astype(self._kind), self._rows, 2).conj()
        return self._modes.transposed(values.conj()).conj()

    def hermitian(self, shares: Floats) -> Complexes:
        """Return Aᴴ diag(shares) A, summed over the components."""
        if self._rows is None:
            return self._mode_sum(shares, -1)
        used = np.flatnonzero(shares)
        return _gram(
            (self._rows[:, used] * np.sqrt(shares[used])[:, None]).reshape(
                -1, self.antenna.elements
            )
        )

    def curvature(self, shares: Floats, field: Complexes, p: float) -> tuple[Complexes, Complexes]:
        """Return H and K, where δᴴHδ + Re δᵀKδ is the second derivative of Σ |F|ᵖ/p along δ.

        ``shares`` is each sample's |F|^(p − 2). Each sample adds |Aδ|² + (p − 2)(Re bδ)², where the
        row b = Σ_c F_c* A_c/|F| sums the components.
        """
        if self._rows is None:
            turns = np.exp(-2j * np.angle(field[0]))
            return self.hermitian(shares * p / 2), self._mode_sum(shares * (p / 2 - 1) * turns, 1)
        used = np.flatnonzero(shares)
        sizes = np.sqrt(shares[used] * (p / 2 - 1) / np.maximum(power_of(field[:, used]), 1e-300))
        along = np.einsum("cs,csn->sn", field[:, used].conj() * sizes, self._rows[:, used])
        # One real product of the rows' real and imaginary parts gives both bᴴb and bᵀb.
        (xx, xy), (yx, yy) = _real_products(along)
        return self.hermitian(shares) + (xx + yy + 1j * (xy - yx)), xx - yy + 1j * (xy + yx)

    def significant(self, shares: Floats) -> Floats:
        """Return the shares with 0 for those too small to matter, so that a sum can skip them."""
        kept = shares.copy()
        for part in self.slices:
            kept[part][shares[part] <= _NEGLIGIBLE * shares[part].max(initial=0)] = 0
        return kept

    def _mode_sum(self, shares: Complexes, sign: int) -> Complexes:
        """Return Aᵀ diag(shares) A, or with ``sign`` −1, Aᴴ diag(shares) A."""
        gains, mixing = self._modes.gains, self._modes.mixing
        lefts = gains if sign > 0 else gains.conj()
        if mixing is None:
            return self._factor.outer_sum(shares * lefts[0] * gains[0], sign)
        total = np.zeros((self.antenna.elements,) * 2, complex)
        for left, matrix in zip(lefts, mixing if sign > 0 else mixing.conj(), strict=True):
            blocks = [self._factor.outer_sum(shares * left * gain, sign) for gain in gains]
            total += matrix.T @ (np.hstack(blocks) @ mixing.reshape(-1, len(total)))
        return total


def _real_products(rows: Complexes) -> Floats:
    """Return XᵀX, XᵀY; YᵀX, YᵀY for rows X + jY, shape (2, 2, ports, ports)."""
    parts, ports = np.ascontiguousarray(rows).view(float), rows.shape[1]
    return (parts.T @ parts).reshape(ports, 2, ports, 2).transpose(1, 3, 0, 2)


def _gram(rows: Complexes) -> Complexes:
    """Return rowsᴴ rows. In real numbers the product is symmetric, which halves its cost."""
    (xx, xy), (yx, yy) = _real_products(rows)
    return xx + yy + 1j * (xy - yx)


class _Factor:
    """The array factor at some points of a grid, and at some directions off it."""

    def __init__(self, aperture: Aperture, kind: type, u: Floats, v: Floats) -> None:
        self._aperture, self._kind, self._u, self._v = aperture, kind, u, v
        self._grid, self.mesh = Grid(aperture, u, v, kind), mesh(u, v).ravel()

    def select(self, off_grid: Complexes, index: Integers) -> None:
        """Choose the samples: ``index`` picks from the grid's points followed by ``off_grid``."""
        self._off_grid, self._index = off_grid, index
        self._points = Points(self._aperture, off_grid, self._kind)
        self.directions = np.r_[self.mesh, off_grid][index]

    def field(self, weights: Complexes) -> Complexes:
        every = np.concatenate([self._grid.field(weights).ravel(), self._points.field(weights)])
        return every[self._index]

    def transposed(self, values: Complexes) -> Complexes:
        on_grid, off_grid = self._scattered(values)
        return self._grid.transposed(on_grid) + self._points.transposed(off_grid)

    def _scattered(self, values: Complexes) -> tuple[Complexes, Complexes]:
        every: Complexes = np.zeros(self.mesh.size + self._off_grid.size, self._kind)
        every[self._index] = values
        return every[: self.mesh.size].reshape(self._v.size, -1), every[self.mesh.size :]

    def outer_sum(self, shares: Complexes, sign: int) -> Complexes:
        """Return Σ shares · e^{j2π(r_n ± r_m)·r̂}, shape (elements, elements).

        On a lattice an entry depends only on r_n ± r_m, so one transform gives them all.
        """
        if not self._aperture.is_regular:
            total = np.zeros((self._aperture.size,) * 2, complex)
            used = np.flatnonzero(shares)
            for some in np.array_split(used, used.size // _ROWS_AT_ONCE + 1):
                rows = self._aperture.phases(self.directions[some])
                total += (rows if sign > 0 else rows.conj()).T @ (shares[some, None] * rows)
            return total
        x, y, index = self._pairs[sign]
        on_grid, off_grid = self._scattered(shares)
        used = np.flatnonzero(off_grid)
        at = self._off_grid[used]
        table = phasors(self._v, y).T @ on_grid @ phasors(self._u, x)
        table += phasors(at.imag, y).T @ (off_grid[used, None] * phasors(at.real, x))
        return table.ravel()[index]

    @cached_property
    def _pairs(self) -> dict[int, tuple[Floats, Floats, Integers]]:
        """For each sign, the distinct x_n ± x_m and y_n ± y_m, and each pair's index among them."""
        x, y, sites = self._aperture.layout
        assert sites
        row, column = sites
        found = {}
        for sign in (1, -1):
            (xs, across), (ys, down) = (distinct(each + sign * each[:, None]) for each in (x, y))
            found[sign] = xs, ys, down[np.ix_(row, row)] * xs.size + across[np.ix_(column, column)]
        return found
