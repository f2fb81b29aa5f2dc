"""The elevation cuts and the sheet in the formats of TICRA's GRASP."""

from collections.abc import Iterable, Mapping

import numpy as np

from arraydash.arrays import Floats

from ..physics.measure import Gains

_PER_LINE = 6
_LEAST_LINES = (201, 81)


def to_cut(cuts: Mapping[float, Gains]) -> bytes:
    """Return a .cut file of E_θ and E_φ at φ = 90° for each frequency, where |E|² is the gain."""
    lines = []
    for frequency_ghz, cut in cuts.items():
        angle, (upright, level) = cut.angle_deg, cut.fields
        lines += [
            f"Field data in cuts, {frequency_ghz:.10g} GHz",
            f"{angle[0]:g} {angle[1] - angle[0]:.12g} {angle.size} 90 1 1 2",
            *map(_line, np.column_stack([upright, -level]).view(float)),  # φ̂ is −x there
        ]
    return _text(lines)


def is_height_field(points: Floats) -> bool:
    """Return whether a grid of points, shape (3, rows, columns), has one z at each x and y."""
    steps = np.diff(points[0], axis=1), np.diff(points[1], axis=0)
    return all(np.all(step > 0) or np.all(step < 0) for step in steps)


def to_sfc(points: Floats) -> bytes:
    """Return a .sfc file of z on a regular grid, with y running fastest.

    Beyond the rim, the surface continues along its tangent.
    """
    rows, columns = np.maximum(points.shape[1:], _LEAST_LINES)
    x, y = (np.linspace(p.min(), p.max(), n) for p, n in ((points[0], columns), (points[1], rows)))
    along = np.array(
        [_resampled(column[1], column[::2].T, y) for column in points.transpose(2, 0, 1)]
    )
    z = np.array([_resampled(row[:, 0], row[:, 1:], x)[:, 0] for row in along.swapaxes(0, 1)])
    values = z.T.ravel()
    return _text(
        [
            "arraydash reflector: z(x, y) in mm, with the feed at the origin",
            _line([x[0], y[0], x[-1], y[-1]]),
            f"{columns} {rows}",
            *(_line(values[at : at + _PER_LINE]) for at in range(0, values.size, _PER_LINE)),
        ]
    )


def _resampled(places: Floats, values: Floats, wanted: Floats) -> Floats:
    """Interpolate values of shape (places, parts) by a cubic spline, extended by its tangents."""
    from scipy.interpolate import CubicSpline

    places, first = np.unique(places, return_index=True)
    spline, within = CubicSpline(places, values[first]), np.clip(wanted, places[0], places[-1])
    return spline(within) + spline(within, 1) * (wanted - within)[:, None]


def _line(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.8E}" for number in numbers)


def _text(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode("ascii")
