"""The plots of mismatch: each port's active reflection, and what scanning does to the gain."""

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.directions import from_polar, mesh, sines
from arraydash.arrays.factor import power_db
from arraydash.as_built.exports import active_reflection_db
from arraydash.plots import Figure

from ..inputs import specify
from ..physics.mismatch import scan_gain_dbi, scanned, worst_reflection_db
from .array_figures import on_aperture
from .mask_figures import graticule, plane_axes
from .result import Result

_LABEL = "Active reflection (dB)"
_RANGE_DB = (-25.0, 0.0)
_SCAN_PLANES_DEG = (0, 45, 90)
_MANY_PORTS = 256  # beyond which the scan is sampled more coarsely


def reflection(result: Result) -> Figure | None:
    """Each port's active reflection, at its place on the aperture."""
    if "active_reflection_db" not in result.metrics:
        return None
    levels = active_reflection_db(specify.antenna(result.design), result.weights)
    return on_aperture(result, levels, _LABEL, colorscale="Viridis", cmin=_RANGE_DB[0], cmax=0)


def _scanned_amplitudes(result: Result) -> Floats:
    """The (sum) beam's amplitudes. A footprint is not scanned, so it has the design's taper."""
    design = result.design
    if design.has_footprint:
        return specify.taper(design) * specify.working(design)
    if result.beams.sum:
        return np.abs(result.beams.sum.weights)
    return np.abs(result.weights)


def scan_reflection(result: Result) -> Figure | None:
    """The worst active reflection, with the beam steered to each direction."""
    if "active_reflection_db" not in result.metrics:
        return None
    antenna = specify.antenna(result.design)
    axis, s_matrix = sines(40 if antenna.elements <= _MANY_PORTS else 20), antenna.s_matrix()
    assert s_matrix is not None
    points = mesh(axis, axis)
    levels, seen = np.full(points.shape, np.nan), np.abs(points) <= 1
    weights = scanned(specify.feed(result.design), _scanned_amplitudes(result), points[seen])
    levels[seen] = worst_reflection_db(s_matrix, weights)
    traces = [plots.heatmap(axis, axis, levels, "Worst port (dB)", limits=_RANGE_DB), graticule()]
    if not result.design.has_footprint:
        at = result.measurement.mask.steer
        traces.append(plots.markers([at.real], [at.imag], "This beam", color=plots.RED, size=8))
    return plots.figure(traces, *plane_axes())


def scan_gain(result: Result) -> Figure | None:
    """The realised gain in the steered direction, against the scan angle in three planes."""
    if "realised_gain_dbi" not in result.metrics:
        return None
    beam = specify.antenna(result.design).polarised(result.measurement.mask.polarisation)
    theta, amplitudes = np.linspace(-85, 85, 69), _scanned_amplitudes(result)
    feed = specify.feed(result.design)
    gains = [
        scan_gain_dbi(beam, feed, amplitudes, from_polar(theta, phi)) for phi in _SCAN_PLANES_DEG
    ]
    traces = [
        plots.line(theta, gain, f"φ = {phi}°", color=color, compare=not phi)
        for phi, gain, color in zip(_SCAN_PLANES_DEG, gains, plots.COLORS, strict=False)
    ]
    ideal = gains[0][theta.size // 2] + power_db(np.cos(np.radians(theta)))
    traces.append(plots.line(theta, ideal, "cos θ", color=plots.GREY, dash="dot", width=1.2))
    top = np.ceil(np.max(gains))
    across = plots.axis("Scan angle θ (°)", (-90, 90), dtick=30)
    return plots.figure(traces, across, plots.axis("Realised gain (dBi)", (top - 15, top + 1)))
