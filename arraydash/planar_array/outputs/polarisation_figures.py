"""The plots of polarisation, for an array whose complex fields are known."""

import numpy as np

from arraydash import plots
from arraydash.arrays.directions import from_polar, is_visible, mesh
from arraydash.arrays.factor import field_db
from arraydash.arrays.polarisation import CROSS, axial_ratio_db, component
from arraydash.plots import Figure

from .figures import DIRECTIVITY, level_span, map_axis
from .mask_figures import graticule, mask, plane_axes
from .result import Result

_NAMES = {"x": "Ludwig x", "y": "Ludwig y", "rhcp": "RHCP", "lhcp": "LHCP"}
_LINEAR_DB = 30  # a beam with a higher axial ratio is linearly polarised
_RADIATING_DB = 25  # below the peak; in nulls the axial ratio means nothing


def cut(result: Result) -> Figure | None:
    """Draw the co- and cross-polar levels in the plane of the peak.

    The legend can add the other pair of components.
    """
    if not (co := result.co_polar):
        return None
    phi, theta = result.cut_planes_deg()[0], result.cut_angles_deg()
    antenna, weights = result.radiator()
    field = antenna.vector_field(weights, from_polar(theta, phi))
    titles = {co: f"Co-polar ({_NAMES[co]})", CROSS[co]: f"Cross-polar ({_NAMES[CROSS[co]]})"}
    traces = [
        plots.line(
            theta,
            field_db(component(field, name)) - result.measurement.isotropic_db,
            titles.get(name, _NAMES[name]),
            color=color,
            width=1.5,
            compare=name in titles,
            visible=True if name in titles else "legendonly",
        )
        for name, color in zip(titles | _NAMES, plots.COLORS, strict=False)
    ]
    low, high = level_span(result.design, max(trace["y"].max() for trace in traces))
    across = plots.axis(f"θ (°), at φ = {phi:g}°", (-90, 90), dtick=30)
    return plots.figure(traces, across, plots.axis(DIRECTIVITY, (low, high + 2)))


def cross_polar_map(result: Result) -> Figure | None:
    """Draw the cross-polar directivity, on the main map's scale."""
    if not result.co_polar:
        return None
    axis = map_axis(result.design, 100)
    level = result.directivity_dbi(axis, axis, CROSS[result.co_polar])
    span = level_span(result.design, max(result.measurement.directivity_dbi, np.nanmax(level)))
    image = plots.heatmap(axis, axis, level, "Cross-polar (dBi)", limits=span, zsmooth="fast")
    return plots.figure([image, graticule(), *mask(result.design)], *plane_axes())


def axial_ratio_map(result: Result) -> Figure | None:
    """Draw the axial ratio wherever the array radiates, unless its polarisation is linear."""
    if result.metrics.get("axial_ratio_db", np.inf) > _LINEAR_DB:
        return None
    axis = map_axis(result.design, 100)
    points = mesh(axis, axis)
    antenna, weights = result.radiator()
    field = antenna.vector_field(weights, points)
    level_db = field_db(np.linalg.norm(field, axis=0))
    is_shown = is_visible(points) & (level_db > level_db.max() - _RADIATING_DB)
    ratio_db = np.where(is_shown, axial_ratio_db(field), np.nan)
    top = max(6.0, float(np.ceil(result.metrics["axial_ratio_db"])))
    image = plots.heatmap(axis, axis, ratio_db, "Axial ratio (dB)", limits=(0, top))
    return plots.figure([image, graticule(), *mask(result.design)], *plane_axes())
