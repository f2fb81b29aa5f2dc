"""Elements on a rectangular or triangular lattice, and its grating lobes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import Complexes, Floats, Integers
from .aperture import Aperture
from .directions import mesh


@dataclass(frozen=True)
class Lattice:
    """A lattice of sites, with the spacings ``dx`` and ``dy`` in wavelengths."""

    columns: int
    rows: int
    dx: float
    dy: float
    is_triangular: bool = False
    outline: str = "rectangle"

    @property
    def widths_wl(self) -> tuple[float, float]:
        """The outline's widths along x and y."""
        widths = self.columns * self.dx, self.rows * self.dy
        return (min(widths), min(widths)) if self.outline == "circle" else widths

    @cached_property
    def sites(self) -> tuple[Floats, Floats, Integers, Integers]:
        """The x, y, column and row of each element within the outline, x fastest."""
        row, column = np.divmod(np.arange(self.rows * self.columns), self.columns)
        stagger = (row % 2 - 0.5) / 2 if self.is_triangular else 0
        x = (column - (self.columns - 1) / 2 + stagger) * self.dx
        y = (row - (self.rows - 1) / 2) * self.dy
        reach = np.hypot(2 * x / self.widths_wl[0], 2 * y / self.widths_wl[1])
        kept = (reach <= 1 + 1e-9) | (self.outline == "rectangle")
        return x[kept], y[kept], column[kept], row[kept]

    def grating_offsets(self, reach: float = 2.0) -> Complexes:
        """Return the offsets u + jv from a beam to its grating lobes, the nearest first.

        They are the points of the reciprocal lattice: at least one, and all that lie within
        ``reach``. A single row or column repeats its beam only along itself.
        """
        is_staggered = self.is_triangular and self.rows > 1
        counts = int(reach * self.dx) + 2, int(reach * self.dy) + 2
        across = counts[0] if self.columns > 1 or is_staggered else 0
        down = counts[1] if self.rows > 1 else 0
        m, n = np.arange(-across, across + 1), np.arange(-down, down + 1)
        offsets = mesh(m / self.dx, n / self.dy)
        if is_staggered:
            offsets = offsets + 0.5j * (m % 2) / self.dy
        offsets = np.unique(offsets[offsets != 0])
        return offsets[np.argsort(np.abs(offsets), kind="stable")]

    def of_subarrays(self, columns: int, rows: int) -> "Lattice":
        """Return the lattice of the centres of subarrays that have so many columns and rows."""
        counts = self.columns // columns, self.rows // rows
        is_triangular = self.is_triangular and columns == 1 and rows % 2 == 1
        return Lattice(*counts, self.dx * columns, self.dy * rows, is_triangular, self.outline)

    def grating_free_scan_deg(self, freq_ratio: float = 1.0) -> float:
        """Return how far a beam may scan in any plane before a grating lobe's peak is visible."""
        shortest = np.abs(self.grating_offsets()).min(initial=np.inf) / freq_ratio
        return float(np.degrees(np.arcsin(np.clip(shortest - 1, 0, 1))))

    def sites_of(self, aperture: Aperture, within_wl: float) -> Integers | None:
        """Return the site at which each element lies, or None unless they fill the lattice.

        The elements may be in any order, and about any origin.
        """
        from scipy.spatial import KDTree

        if aperture.size != self.sites[0].size or aperture.z_wl is not None:
            return None
        sites, places = np.array(self.sites[:2]).T, aperture.places_wl[:, :2]
        gaps, nearest = KDTree(sites).query(places - places.mean(axis=0) + sites.mean(axis=0))
        return nearest if gaps.max() <= within_wl and np.unique(nearest).size == gaps.size else None


def fitted_lattice(aperture: Aperture, within_wl: float) -> Lattice | None:
    """Return the rectangle of sites that these elements fill, if there is one."""
    order = np.argsort(aperture.y_wl)
    rows = np.split(order, np.flatnonzero(np.diff(aperture.y_wl[order]) > within_wl) + 1)
    if len({row.size for row in rows}) > 1:
        return None
    x, y = np.sort(aperture.x_wl[rows], axis=1), aperture.y_wl[rows].mean(axis=1)
    # Positions that come from phases are rough, and coupling moves those at the edges outwards.
    decimals = 6 if within_wl < 0.05 else 2
    across, down = (s[..., 1:-1] if s.shape[-1] > 2 else s for s in (np.diff(x), np.diff(y)))
    dx, dy = (
        round(float(np.median(steps)), decimals) if steps.size else 0.5 for steps in (across, down)
    )
    lattices = (Lattice(x.shape[1], y.size, dx, dy, staggered) for staggered in (False, True))
    return next((each for each in lattices if each.sites_of(aperture, within_wl) is not None), None)
