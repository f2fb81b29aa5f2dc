"""A sweep's metric as a curve or a map."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import plots
from ..inputs.settings import settings
from ..plots import Figure
from ..results.problem import Problem
from .sweep import Axis, Outcome


def draw(
    problem: Problem, axes: Sequence[Axis], outcomes: Sequence[Outcome | None], key: str
) -> Figure:
    """Unsolved and failed points are gaps; a cross marks a missed specification."""
    title = problem.result.METRICS[key].title
    shape = [len(axis.values) for axis in axes]
    metric = np.array([(outcome or {}).get(key) for outcome in outcomes], float).reshape(shape)
    missed = np.array([(o or {}).get("meets_spec") is False for o in outcomes]).reshape(shape)
    x, *rest = [np.array(axis.values) for axis in axes]
    x_axis, *rest_axes = [_axis(problem, axis) for axis in axes]
    if rest:
        across, up = np.nonzero(missed)
        traces = [plots.heatmap(x, rest[0], metric.T, title)]
        crosses, y_axis = (x[across], rest[0][up]), rest_axes[0]
    else:
        traces = [plots.markers(x, metric, title, joined=True, size=8)]
        crosses, y_axis = (x[missed], metric[missed]), plots.axis(title)
    if missed.any():
        name = "Misses the specification"
        traces.append(plots.markers(*crosses, name, color=plots.RED, symbol="x", showlegend=True))
    return plots.figure(traces, x_axis, y_axis, uirevision=f"{axes}{key}")


def _axis(problem: Problem, axis: Axis) -> dict[str, Any]:
    """Its whole range from the start, so that the plot holds still as it fills in."""
    low, high = min(axis.values), max(axis.values)
    margin = (high - low) / (len(axis.values) - 1) / 2 if high > low else 0.5
    return plots.axis(settings(problem.design)[axis.key].title, (low - margin, high + margin))
