"""Draws a sweep's metric as a curve or a map."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import plots
from ..arrays import Floats
from ..inputs.display import Display
from ..plots import Figure
from ..results.problem import Problem
from .sweep import Axis, Outcome

_CROSSES = ("x", "cross", "x-open", "cross-open", "diamond-open", "square-open")


def draw(
    problem: Problem,
    display: Display,
    axes: Sequence[Axis],
    outcomes: Sequence[Outcome | None],
    key: str,
) -> Figure:
    """Return the figure of one metric over the axes.

    Unsolved and failed points are gaps. A cross is named for the limits that its point misses.
    """
    title = problem.result.METRICS[key].title
    shape = [len(axis.values) for axis in axes]
    metric = np.array([(outcome or {}).get(key) for outcome in outcomes], float).reshape(shape)
    missed = np.array([_missed(outcome or {}) for outcome in outcomes]).reshape(shape)
    steps = [np.array(shown_values(display, axis)) for axis in axes]
    x_axis, *rest = [
        _axis(display.title(display.fields[axis.key]), values)
        for axis, values in zip(axes, steps, strict=True)
    ]
    if rest:
        traces = [plots.heatmap(steps[0], steps[1], metric.T, title)]
        x, y = np.meshgrid(*steps, indexing="ij")
    else:
        traces = [plots.markers(steps[0], metric, title, joined=True, size=8)]
        x, y = steps[0], metric
    for index, limits in enumerate(filter(None, dict.fromkeys(missed.flat))):
        look: Any = {"color": plots.RED, "symbol": _CROSSES[index % len(_CROSSES)], "size": 10}
        here = missed == limits
        traces.append(plots.markers(x[here], y[here], f"Misses {limits}", showlegend=True, **look))
    y_axis = rest[0] if rest else plots.axis(title)
    return plots.figure(traces, x_axis, y_axis, uirevision=f"{axes}{key}{x_axis['title']}")


def shown_values(display: Display, axis: Axis) -> list[float]:
    """Return an axis's values in the unit that the page shows."""
    return [display.number(display.fields[axis.key], value) for value in axis.values]


def _missed(outcome: Outcome) -> str:
    return outcome.get("missed", "the specification" if outcome.get("meets_spec") is False else "")


def _axis(title: str, values: Floats) -> dict[str, Any]:
    """Return an axis that has its whole range from the start, so that the plot holds still."""
    low, high = values.min(), values.max()
    margin = (high - low) / (values.size - 1) / 2 if high > low else 0.5
    return plots.axis(title, (low - margin, high + margin))
