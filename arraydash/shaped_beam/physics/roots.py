"""An array factor as its roots round the Schelkunoff circle, w = e^{jψ}."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arraydash.arrays import Complexes, Floats

DB_PER_LN = 10 / np.log(10)


@dataclass(frozen=True)
class Roots:
    """Filled roots e^{a + jb}, nulls e^{jz}, and the level C (Bruintjes et al., eq. 5).

    With K = 10/ln 10, the pattern is C + K Σ ln 2(cosh a − cos(ψ − b)) in dB, where a null is a
    root with a = 0. The nulls rise from the beam's upper edge, once round to its lower edge.
    """

    depth: Floats
    """The logarithm a of each filled root's radius."""
    filled: Floats
    """The angle b of each filled root, in radians."""
    nulls: Floats
    """The angle z of each null, in radians."""
    level_db: float = 0.0

    @cached_property
    def _factors(self) -> Floats:
        """Return the coefficients of 1, cos ψ and sin ψ in each root's factor of the
        power pattern.
        """
        angles = np.concatenate([self.filled, self.nulls])
        radial = np.concatenate([np.cosh(self.depth), np.ones(self.nulls.size)])
        return 2 * np.stack([radial, -np.cos(angles), -np.sin(angles)], axis=1)

    @property
    def positions(self) -> Complexes:
        """Return the complex roots, the filled ones first, shape (elements − 1,)."""
        return np.exp(np.concatenate([self.depth + 1j * self.filled, 1j * self.nulls]))

    def pattern_db(self, psi: Floats) -> Floats:
        """Return the array factor in dB at the electrical angles ``psi``, in their shape.

        Each root's factor is at most about 4, so 255 of them multiply safely and need only one
        logarithm.
        """
        flat = psi.ravel()
        power = (self._factors @ np.array([np.ones(flat.size), np.cos(flat), np.sin(flat)])).prod(0)
        return self.level_db + DB_PER_LN * np.log(np.abs(power) + 1e-300).reshape(psi.shape)

    def jacobian(self, psi: Floats) -> Floats:
        """Return the derivatives of `pattern_db` by a, b, z and C, shape (angles, unknowns)."""
        offset = psi[:, None] - self.filled
        distance = np.cosh(self.depth) - np.cos(offset)
        by_null = -1 / np.tan((psi[:, None] - self.nulls) / 2)
        by_roots = np.hstack([np.sinh(self.depth) / distance, -np.sin(offset) / distance, by_null])
        return np.hstack([DB_PER_LN * by_roots, np.ones((psi.size, 1))])

    def stepped(self, step: Floats, beam_psi: Floats) -> "Roots":
        """Return the roots after a Newton step, which is shortened to keep them in order.

        No gap between nulls, or between a null and ``beam_psi`` (the two ends of the points in
        the beam), shrinks by over half, and no filled root moves by over half its depth.
        """
        count = self.depth.size
        by_depth, by_angle, by_null = step[:count], step[count : 2 * count], step[2 * count : -1]
        gaps = np.diff(np.concatenate([beam_psi[1:], self.nulls, beam_psi[:1] + 2 * np.pi]))
        closing = -np.diff(np.concatenate([[0], by_null, [0]])) / gaps
        moving = np.hypot(by_depth, by_angle) / self.depth
        share = 0.5 / max(0.5, closing.max(), moving.max(initial=0))
        return Roots(
            self.depth + share * by_depth,
            self.filled + share * by_angle,
            self.nulls + share * by_null,
            self.level_db + step[-1] * share,
        )

    def rotated(self, angle: float) -> "Roots":
        """Return the roots of the same pattern, shifted in ψ by ``angle`` radians."""
        return Roots(self.depth, self.filled + angle, self.nulls + angle, self.level_db)

    def mirrored(self) -> "Roots":
        """Return the roots of the same pattern with ψ negated."""
        nulls = 2 * np.pi - self.nulls[::-1]
        return Roots(self.depth[::-1], -self.filled[::-1], nulls, self.level_db)


@dataclass(frozen=True)
class Snapshot:
    """The state of a running synthesis. Calling it gives the present excitations."""

    path: tuple[Roots, ...]
    mirrored: bool = False

    @property
    def loci(self) -> Complexes:
        """Return the complex roots at each iteration, shape (iterations, roots)."""
        return np.array([(r.mirrored() if self.mirrored else r).positions for r in self.path])

    def __call__(self) -> Complexes:
        return excitations(self.loci[-1])


def unit_roots(elements: int) -> Complexes:
    """Return the N roots of unity for N = ``elements``, shape (elements,)."""
    return np.exp(2j * np.pi * np.arange(elements) / elements)


def circle_samples(positions: Complexes) -> Complexes:
    """Return the array factor at the N roots of unity, scaled so that the largest is 1.

    ``positions`` holds the N − 1 complex roots. The FFT of the result gives the excitations.
    Multiplying the polynomial out instead loses every digit by 128 elements.
    """
    factors = unit_roots(positions.size + 1)[:, None] - positions
    samples = (factors / np.maximum(np.abs(positions), 1)).prod(axis=1)
    return samples / np.abs(samples).max()


def normalised(weights: Complexes) -> Complexes:
    """Return the weights scaled so that the strongest element is 1 at 0°."""
    return weights / weights[np.argmax(np.abs(weights))]


def excitations(positions: Complexes) -> Complexes:
    """Return the normalised weights, shape (N,), of the polynomial with these N − 1 roots.

    They are the coefficients of the product in eq. 4 of Bruintjes et al.
    """
    return normalised(np.fft.fft(circle_samples(positions)))
