"""The tolerance region of two elements' errors, found numerically for an array of any size."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Floats
from arraydash.progress import Progress, part, silent

from .tolerance import Criterion, Outcome

_TURN = np.linspace(-180, 180, 61)
_SEARCH_POINTS, _POINTS = 21, 61
_MOST_ZOOMS = 6
POINTS_JUDGED = _TURN.size**2 + _POINTS**2 + 2 * _SEARCH_POINTS**2
"""A usual search judges this many pairs of errors."""

_Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Map:
    """The outcome for a grid of the errors of elements a and b, in which a's runs fastest."""

    a_deg: Floats
    b_deg: Floats
    outcome: Outcome

    def grid(self, values: Floats | Bools) -> Floats:
        """Return one value per grid point as a matrix, shape (errors of b, errors of a)."""
        return np.asarray(values, float).reshape(self.b_deg.size, self.a_deg.size)


@dataclass(frozen=True, eq=False)
class Region:
    """Two maps of the tolerance: an overview, and a close view of the errors that pass."""

    whole: Map
    """The map over a full turn of both errors."""
    island: Map
    """The close view of the errors that pass, or the full turn if none do."""


def find_region(
    criterion: Criterion, errors_deg: Floats, pair: tuple[int, int], progress: Progress = silent
) -> Region:
    """Map which phase errors of a pair of elements pass.

    ``pair`` counts from 0. The other elements keep their ``errors_deg``, shape (elements,).
    """

    def survey(a_deg: Floats, b_deg: Floats, listener: Progress) -> Map:
        errors = np.tile(errors_deg, (a_deg.size * b_deg.size, 1))
        errors[:, pair[0]], errors[:, pair[1]] = (g.ravel() for g in np.meshgrid(a_deg, b_deg))
        return Map(a_deg, b_deg, criterion.judge(errors, listener))

    whole = latest = survey(_TURN, _TURN, part(progress, 0, 0.45))
    spans = _framing(whole)
    for _ in range(_MOST_ZOOMS):
        a_deg, b_deg = (np.linspace(*span, _SEARCH_POINTS) for span in spans)
        latest = survey(a_deg, b_deg, part(progress, 0.45, 0.45))
        before, spans = spans, _framing(latest)
        growth = np.ptp(spans, axis=1) / np.ptp(before, axis=1)
        if latest.outcome.passes.any() and np.all((growth > 0.6) & (growth < 1.2)):
            break
    if not latest.outcome.passes.any():
        return Region(whole, whole)
    a_deg, b_deg = (np.linspace(*span, _POINTS) for span in spans)
    return Region(whole, survey(a_deg, b_deg, part(progress, 0.5, 1)))


def _framing(found: Map) -> tuple[_Span, _Span]:
    """Return the spans round the points that pass, or else round the one that comes nearest."""
    strain = found.grid(found.outcome.strain.max(axis=0))
    kept = strain <= max(strain.min(), 1)
    return _span(found.a_deg, kept.any(axis=0)), _span(found.b_deg, kept.any(axis=1))


def _span(axis_deg: Floats, kept: Bools) -> _Span:
    """Return the shortest arc that holds the kept angles, with a margin. It may cross ±180°."""
    angles = axis_deg[kept]
    gaps = np.diff(angles, append=angles[0] + 360)
    widest = gaps.size - 1 - gaps[::-1].argmax()
    width = 360 - gaps[widest]
    middle = (angles[widest] - width / 2 + 180) % 360 - 180
    half = 0.6 * width + 1.5 * (axis_deg[1] - axis_deg[0])
    return (-180, 180) if half >= 180 else (middle - half, middle + half)
