"""The null projector P = ηR⁻¹ of eqs. 28 and 37, without its MN × MN matrix.

R − ηI is the average of t·tᴴ over the regions. A region spans few spatial vectors E_s and few
temporal ones E_t, so its share is C·Cᴴ with C = (E_s ⊗ E_t)·L, and by Woodbury's identity

    I − P = C (CᴴC + ηI)⁻¹ Cᴴ = (E_s ⊗ E_t) · core · (E_s ⊗ E_t)ᴴ.

With elements and times counted from their middles, e^{jx} is a fixed unitary map of the real
cos x + sin x. So all of the set-up is real, and so is the core. Elements that couple, or are
unevenly spaced, have no such symmetry: their spatial vectors and their core are complex.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from arraydash.arrays import Complexes, Floats, Integers
from arraydash.progress import Progress, Step, silent

from .beamforming import from_real_basis
from .geometry import Element, Geometry, Region, gauss_legendre, isotropic

TRUNCATION = 1e-4
"""Terms below this share of η are dropped. Six RUWO steps then differ by under 0.1° rms."""
_NOISE = 1e-15
"""Eigenvalues below this share of the largest are rounding errors."""
_LARGEST_SINGLE = 10
"""Regions that overlap give a core whose large entries cancel, which needs double precision."""
_STAGE = "Building the null projector"


def core_rows(geometry: Geometry, regions: Sequence[Region], is_coupled: bool = False) -> int:
    """Estimate the number of rows of the projector's core, from the sizes of the nulls."""

    def vectors(cells: float, most: int) -> float:
        return min(cells + 4 + 2 * math.log1p(3 * cells), most)

    rows = 0.0
    for region in regions:
        spread = np.ptp(geometry.electrical_angle(region.freqs, region.sines)) / (2 * np.pi)
        spatial = vectors(float(spread) * geometry.elements, geometry.elements)
        if is_coupled:  # the array's ends scatter, which adds vectors
            spatial = min(2 * spatial, geometry.elements)
        rows += spatial * vectors(region.cells(geometry)[0], 2 * geometry.samples)
    return round(rows)


@dataclass(frozen=True)
class _Factor:
    """One region's C, in the real basis where there is one."""

    spatial: Floats
    """The spatial basis E_s, shape (vectors, elements)."""
    temporal: Floats
    """The temporal basis E_t, shape (vectors, times)."""
    pairs: Integers
    """The flat indices of the products of a spatial and a temporal vector that matter."""
    lower: Floats
    """The factor L, shape (pairs, rank)."""

    def gram(self, other: "_Factor") -> Floats:
        """Return CᴴC between two regions."""
        if other is self:
            return self.lower.conj().T @ self.lower
        own, others = (np.divmod(f.pairs, len(f.temporal)) for f in (self, other))
        overlap = (self.spatial.conj() @ other.spatial.T)[np.ix_(own[0], others[0])]
        overlap *= (self.temporal @ other.temporal.T)[np.ix_(own[1], others[1])]
        return self.lower.conj().T @ (overlap @ other.lower)


class NullProjector:
    """The operator I − P, for signals of shape (elements, times).

    ``times`` are in samples and symmetric about their middle. ``weights`` are those of a
    quadrature over the times; a signal then carries their square roots. Whatever is weaker than
    ``truncation`` times the loading is left out.
    """

    def __init__(
        self,
        geometry: Geometry,
        regions: Sequence[Region],
        loading: float,
        *,
        times: Floats | None = None,
        weights: Floats | float = 1.0,
        element: Element = isotropic,
        truncation: float = TRUNCATION,
        dtype: Any = np.complex64,
        progress: Progress = silent,
    ) -> None:
        times = np.arange(float(geometry.samples)) if times is None else times
        times, area = times - times.mean(), sum(region.area for region in regions)
        factors: list[_Factor] = []
        for region in regions:
            progress(Step(len(factors) / (len(regions) + 1), _STAGE))
            samples = _sample(geometry, region, times, weights, element)
            factors.append(_factor(*samples, region.area / area, truncation * loading))
        progress(Step(len(factors) / (len(regions) + 1), _STAGE))
        core = _core(factors, loading)
        if np.diag(core).real.max() > _LARGEST_SINGLE:
            dtype = complex
        self._is_real = geometry.manifold is None
        self._lay_out(factors, dtype)
        self._core = core.astype(self._mixed.real.dtype if self._is_real else dtype, order="F")
        self._times = linalg.get_blas_funcs("symv" if self._is_real else "hemv", [self._core])

    def _lay_out(self, factors: Sequence[_Factor], dtype: Any) -> None:
        """Prepare the complex bases, and buffers that spare each of the many calls its
        allocations.
        """
        stacked = np.vstack([factor.spatial for factor in factors])
        spatial = (from_real_basis(stacked) if self._is_real else stacked).astype(dtype)
        self._to_space, self._from_space = spatial.conj(), np.ascontiguousarray(spatial.T)
        self._mixed = np.empty((len(spatial), factors[0].temporal.shape[1]), dtype)
        starts = np.cumsum([0, *(len(f.spatial) * len(f.temporal) for f in factors)])
        rows = np.cumsum([len(factor.spatial) for factor in factors])
        self._amounts = np.empty(starts[-1], dtype)
        self._pairs = np.concatenate([f.pairs + starts[i] for i, f in enumerate(factors)])
        self._blocks = []
        for factor, mixed, amounts in zip(
            factors,
            np.split(self._mixed, rows[:-1]),
            np.split(self._amounts, starts[1:-1]),
            strict=True,
        ):
            temporal = from_real_basis(factor.temporal).astype(dtype)
            to_time = np.ascontiguousarray(temporal.conj().T)
            self._blocks.append((mixed, to_time, amounts.reshape(len(mixed), -1), temporal))

    def rejected(self, signal: Complexes) -> Complexes:
        """Return (I − P)·signal, which is the part of the signal that goes into the nulls."""
        np.matmul(self._to_space, signal, out=self._mixed)
        for mixed, to_time, amounts, _ in self._blocks:
            np.matmul(mixed, to_time, out=amounts)
        kept = self._amounts[self._pairs]
        if self._is_real:
            kept.real = self._times(1, self._core, kept.real, lower=1)
            kept.imag = self._times(1, self._core, kept.imag, lower=1)
        else:
            kept = self._times(1, self._core, kept, lower=1)
        self._amounts.fill(0)
        self._amounts[self._pairs] = kept
        for mixed, _, amounts, from_time in self._blocks:
            np.matmul(amounts, from_time, out=mixed)
        return (self._from_space @ self._mixed).astype(signal.dtype, copy=False)


def _cas(angle: Floats) -> Floats:
    return np.sqrt(2) * np.sin(angle + np.pi / 4)


def _sample(
    geometry: Geometry, region: Region, times: Floats, weights: Floats | float, element: Element
) -> tuple[Floats, Floats, Floats]:
    """Return the steering vectors at the quadrature's nodes, and the weight of each frequency.

    The spatial ones are frequencies by directions by elements, and carry the root of the
    directions' weights. The temporal ones are frequencies by times.
    """
    along, across = region.cells(geometry)
    # Off broadside the spatial vector turns with frequency too, as if the pulse were longer.
    slant = 2 if geometry.manifold else max(map(abs, region.sines))  # coupling runs along the array
    along *= 1 + geometry.transit_samples * slant / geometry.samples
    freqs, freq_weights = gauss_legendre(math.ceil(1.7 * along + 10), region.freqs)
    sines, sine_weights = gauss_legendre(math.ceil(1.7 * across + 10), region.sines)
    if geometry.manifold:
        spatial = geometry.manifold.steering(freqs, sines).conj().transpose(0, 2, 1).copy()
    else:
        positions = np.arange(geometry.elements) - (geometry.elements - 1) / 2
        spatial = _cas(-geometry.electrical_angle(freqs, sines)[..., None] * positions)
    spatial *= (np.sqrt(sine_weights) * element(sines))[:, None]
    return spatial, _cas(np.outer(geometry.omega(freqs), times)) * np.sqrt(weights), freq_weights


def _lower_triangle(size: int) -> list[tuple[int, int]]:
    return [(row, column) for row in range(size) for column in range(row + 1)]


def _principal(rows: Floats, floor: float) -> Floats:
    """Return an orthonormal basis, as rows, of the eigenvectors of rowsᵀ·rows* above the floor.

    The smaller Gram matrix is used, since LAPACK's fast SVD fails on such clustered values.
    """
    is_wide = rows.shape[0] < rows.shape[1]
    values, vectors = np.linalg.eigh(rows.conj() @ rows.T if is_wide else rows.T @ rows.conj())
    kept = vectors[:, values >= np.clip(floor, _NOISE * values[-1], values[-1])][:, ::-1]
    return (np.linalg.qr(rows.T @ kept).Q if is_wide else kept).T


def _factor(
    spatial: Floats, temporal: Floats, weights: Floats, share: float, floor: float
) -> _Factor:
    """Factor one region's covariance, leaving out whatever is below the floor."""
    elements, energy = spatial.shape[-1], temporal[0] @ temporal[0]
    root = np.sqrt(share * weights)
    space = _principal((spatial * root[:, None, None]).reshape(-1, elements), floor / energy)
    time = _principal(temporal * root[:, None], floor / elements)
    in_space, in_time = spatial @ space.conj().T, temporal @ time.T * root[:, None]
    per_freq = in_space.transpose(0, 2, 1) @ in_space.conj()
    strength = np.einsum("fss->sf", per_freq).real @ in_time**2
    used = strength >= min(floor, strength.max())
    columns = [in_time[:, row] for row in used]
    starts = np.cumsum([0, *used.sum(axis=1)])
    covariance = np.zeros((starts[-1], starts[-1]), spatial.dtype, order="F")
    for i, j in _lower_triangle(len(space)):
        block = (columns[i].T * per_freq[:, i, j]) @ columns[j]
        covariance[starts[i] : starts[i + 1], starts[j] : starts[j + 1]] = block
    cholesky = linalg.get_lapack_funcs("pstrf", [covariance])
    pivoted, order, rank, _ = cholesky(covariance, floor, lower=1, overwrite_a=1)
    lower = np.tril(pivoted[:, : max(rank, 1)])
    return _Factor(space, time, np.flatnonzero(used)[order - 1], lower)


def _core(factors: Sequence[_Factor], loading: float) -> Floats:
    """Return the lower triangle of L (CᴴC + ηI)⁻¹ Lᴴ."""
    starts = np.cumsum([0, *(factor.lower.shape[1] for factor in factors)])
    gram = np.zeros((starts[-1], starts[-1]), factors[0].lower.dtype, order="F")
    for i, j in _lower_triangle(len(factors)):
        gram[starts[i] : starts[i + 1], starts[j] : starts[j + 1]] = factors[i].gram(factors[j])
    gram[np.diag_indices_from(gram)] += loading
    root = linalg.cholesky(gram, lower=True, overwrite_a=True, check_finite=False)
    lower = linalg.block_diag(*(factor.lower for factor in factors))
    half = linalg.solve_triangular(
        root, lower.conj().T, lower=True, overwrite_b=True, check_finite=False
    )
    if np.iscomplexobj(half):
        return linalg.blas.zherk(1.0, half, trans=2, lower=1)
    return linalg.blas.dsyrk(1.0, half, trans=1, lower=1)
