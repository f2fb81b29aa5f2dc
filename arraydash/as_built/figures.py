"""The plots of an array as built. Each is None where the model has nothing to show."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import plots
from ..arrays import Complexes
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


def shared_plots(of: Callable[[Any], tuple[Built, Complexes]]) -> dict[str, Plot]:
    """The plots of `PLOT_NAMES`; ``of`` gives a result's array and the weights that drive it."""
    driven = Plot("Active reflection", lambda result: reflection(*of(result)))
    return array_plots(lambda result: of(result)[0]) | {"reflection": driven}


def array_plots(of: Callable[[Any], Built]) -> dict[str, Plot]:
    """Those that need no weights."""
    return {
        "embedded": Plot("Embedded element patterns", lambda result: patterns(of(result).array)),
        "coupling": Plot("Coupling matrix", lambda result: matrix(of(result).array)),
    }


def patterns(array: Array) -> Figure | None:
    if not array.is_coupled:
        return None
    theta = np.linspace(-90, 90, 181)
    fields = array.port_fields(np.sin(np.radians(theta)) + 0j)
    levels = field_db(np.linalg.norm(fields, axis=0)).T
    levels -= 0 if array.has_gain else levels.max()
    places = array.aperture.places_wl
    last, middle = (
        array.elements - 1,
        int(np.linalg.norm(places - places.mean(axis=0), axis=1).argmin()),
    )
    named = {0: plots.ORANGE, middle: plots.BLUE, last: plots.GREEN}
    shown = np.unique(np.linspace(0, last, _MOST_CURVES).round().astype(int))
    faint: dict[str, Any] = {"color": plots.translucent(plots.GREY, 0.5), "showlegend": False}
    traces = [
        plots.line(theta, levels[n], f"Element {n + 1}", width=1, **faint)
        for n in shown
        if n not in named
    ]
    traces += [plots.line(theta, levels[n], f"Element {n + 1}", color=c) for n, c in named.items()]
    top = levels.max()
    limits = (max(levels.min(), top - _DEPTH_DB) - 1, top + 1)
    title = "Realised gain (dBi)" if array.has_gain else "Level (dB)"
    return plots.figure(traces, plots.theta_axis(), plots.axis(title, limits))


def matrix(array: Array) -> Figure | None:
    if (s_matrix := array.s_matrix()) is None:
        return None
    # A larger matrix has more entries than the plot has pixels, and megabytes of them.
    s_matrix = s_matrix[:_MOST_PORTS, :_MOST_PORTS]
    ports, levels = np.arange(len(s_matrix)) + 1, field_db(s_matrix)
    limits = (max(levels.min(), -60), max(levels.max(), -50))
    return plots.figure(
        [plots.heatmap(ports, ports, levels, "|S| (dB)", limits=limits)],
        plots.axis("Driven element", constrain="domain", showgrid=False),
        plots.axis("Receiving element", autorange="reversed", scaleanchor="x", showgrid=False),
    )


def reflection(built: Built, weights: Complexes) -> Figure | None:
    array = built.array
    if (s_matrix := array.s_matrix()) is None:
        return None
    ports = np.arange(array.elements) + 1
    band = np.array([active_reflection_db(array, weights, ratio) for ratio in built.freq_ratios])
    centre = band[built.freq_ratios.index(1)]
    traces = [
        plots.markers(ports, centre, "All ports driven", joined=True, compare=True),
        plots.line(
            ports, field_db(s_matrix.diagonal()), "One port driven", color=plots.GREY, width=1.2
        ),
    ]
    if len(band) > 1:
        worst = band.max(axis=0)
        traces.append(plots.markers(ports, worst, "Worst in the band", color=plots.ORANGE, size=5))
    return plots.figure(traces, plots.axis("Port"), plots.axis("Reflection (dB)"))
