"""The plots of mismatch: each port's active reflection, and what scanning does to the gain."""

import numpy as np

from arraydash import plots
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure

from ..physics.mismatch import SCAN_PLANES_DEG, SCAN_THETA_DEG
from .array_figures import on_aperture
from .mask_figures import graticule, plane_axes
from .result import Result

_LABEL = "Active reflection (dB)"
_RANGE_DB = (-25.0, 0.0)


def reflection(result: Result) -> Figure | None:
    """Draw each port's active reflection at its place on the aperture."""
    if (levels := result.reflections_db) is None:
        return None
    return on_aperture(result, levels, _LABEL, colorscale="Viridis", cmin=_RANGE_DB[0], cmax=0)


def scan_reflection(result: Result) -> Figure | None:
    """Draw the worst port's active reflection, with the beam steered to each direction."""
    if not result.scan or (levels := result.scan.reflection_db) is None:
        return None
    axis = np.linspace(-1, 1, len(levels))
    traces = [plots.heatmap(axis, axis, levels, "Worst port (dB)", limits=_RANGE_DB), graticule()]
    if not result.design.has_footprint:
        at = result.measurement.mask.steer
        traces.append(plots.markers([at.real], [at.imag], "This beam", color=plots.RED, size=8))
    return plots.figure(traces, *plane_axes())


def scan_gain(result: Result) -> Figure | None:
    """Draw the realised gain in the steered direction, against the scan angle in three planes."""
    if not result.scan or (gains := result.scan.gain_dbi) is None:
        return None
    theta = SCAN_THETA_DEG
    traces = [
        plots.line(theta, gain, f"φ = {phi}°", color=color, compare=not phi)
        for phi, gain, color in zip(SCAN_PLANES_DEG, gains, plots.COLORS, strict=False)
    ]
    ideal = gains[0][theta.size // 2] + power_db(np.cos(np.radians(theta)))
    traces.append(plots.line(theta, ideal, "cos θ", color=plots.GREY, dash="dot", width=1.2))
    top = np.ceil(np.max(gains))
    across = plots.axis("Scan angle θ (°)", (-90, 90), dtick=30)
    return plots.figure(traces, across, plots.axis("Realised gain (dBi)", (top - 15, top + 1)))
