"""The plots of an array as built. Each is None where the model has nothing to show."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import plots
from ..arrays import Complexes, Floats
from ..arrays.factor import field_db
from ..arrays.model import Array
from ..plots import Figure
from ..results.problem import Plot
from .exports import active_reflection_db
from .model import Built

PLOT_NAMES = ("embedded", "coupling", "reflection")
_DEPTH_DB = 30
_MOST_CURVES = 32
_MOST_PORTS = 256
_THETA_DEG = np.linspace(-90, 90, 181)


@dataclass(frozen=True, eq=False)
class PortLevels:
    """What the plots of a coupled array's patterns and matrix show. A result can keep it."""

    patterns_db: dict[int, Floats]
    """The embedded patterns of some of the ports in the x, z plane, by their index."""
    named: tuple[int, int, int]
    """The indices of the first port, the middle one and the last."""
    limits_db: tuple[float, float]
    is_gain: bool
    matrix_db: Floats | None
    """|S| among the first ports. A larger matrix has more entries than its plot has pixels."""


def port_levels(array: Array) -> PortLevels | None:
    """Return the levels to plot, or None if the elements do not couple."""
    if not array.is_coupled:
        return None
    fields = array.port_fields(np.sin(np.radians(_THETA_DEG)) + 0j)
    levels = field_db(np.linalg.norm(fields, axis=0)).T
    levels -= 0 if array.has_gain else levels.max()
    places, last = array.aperture.places_wl, array.elements - 1
    middle = int(np.linalg.norm(places - places.mean(axis=0), axis=1).argmin())
    shown = {middle, *np.linspace(0, last, _MOST_CURVES).round().astype(int).tolist()}
    top, s_matrix = levels.max(), array.s_matrix()
    return PortLevels(
        {n: levels[n].copy() for n in sorted(shown)},
        (0, middle, last),
        (max(levels.min(), top - _DEPTH_DB) - 1, top + 1),
        array.has_gain,
        None if s_matrix is None else field_db(s_matrix[:_MOST_PORTS, :_MOST_PORTS]),
    )


def shared_plots(of: Callable[[Any], tuple[Built, Complexes]]) -> dict[str, Plot]:
    """Return the plots of `PLOT_NAMES`. ``of`` gives a result's array and its weights."""
    driven = Plot("Active reflection", lambda result: reflection(*of(result)))
    return array_plots(lambda result: port_levels(of(result)[0].array)) | {"reflection": driven}


def array_plots(of: Callable[[Any], PortLevels | None]) -> dict[str, Plot]:
    """Return the plots that need no weights. ``of`` gives a result's array."""
    return {
        "embedded": Plot("Embedded element patterns", lambda result: patterns(of(result))),
        "coupling": Plot("Coupling matrix", lambda result: matrix(of(result))),
    }


def patterns(found: PortLevels | None) -> Figure | None:
    """Draw the ports' embedded patterns in the x, z plane."""
    if not found:
        return None
    theta, levels = _THETA_DEG, found.patterns_db
    named = dict(zip(found.named, (plots.ORANGE, plots.BLUE, plots.GREEN), strict=True))
    faint: dict[str, Any] = {"color": plots.translucent(plots.GREY, 0.5), "showlegend": False}
    traces = [
        plots.line(theta, levels[n], f"Element {n + 1}", width=1, **faint)
        for n in levels
        if n not in named
    ]
    traces += [plots.line(theta, levels[n], f"Element {n + 1}", color=c) for n, c in named.items()]
    title = "Realised gain (dBi)" if found.is_gain else "Level (dB)"
    return plots.figure(traces, plots.theta_axis(), plots.axis(title, found.limits_db))


def matrix(found: PortLevels | None) -> Figure | None:
    """Draw the size of each entry of the S-matrix."""
    if not found or (levels := found.matrix_db) is None:
        return None
    ports = np.arange(len(levels)) + 1
    limits = (max(levels.min(), -60), max(levels.max(), -50))
    return plots.figure(
        [plots.heatmap(ports, ports, levels, "|S| (dB)", limits=limits)],
        plots.axis("Driven element", constrain="domain", showgrid=False),
        plots.axis("Receiving element", autorange="reversed", scaleanchor="x", showgrid=False),
    )


def reflection(built: Built, weights: Complexes) -> Figure | None:
    """Draw each port's active reflection under these weights, and its reflection alone."""
    array = built.array
    if (s_matrix := array.s_matrix()) is None:
        return None
    ports = np.arange(array.elements) + 1
    band = np.array([active_reflection_db(array, weights, ratio) for ratio in built.freq_ratios])
    centre = band[built.freq_ratios.index(1)]
    traces = [
        plots.line(
            ports, field_db(s_matrix.diagonal()), "One port driven", color=plots.GREY, width=1.2
        ),
    ]
    if len(band) > 1:
        worst = band.max(axis=0)
        traces.append(plots.markers(ports, worst, "Worst in the band", color=plots.ORANGE, size=5))
    return plots.by_number(
        centre, "All ports driven", "Port", plots.axis("Reflection (dB)"), traces
    )
