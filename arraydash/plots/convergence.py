"""The plot of how a search went."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .layout import Figure, axis, figure
from .traces import Trace, limit, markers


def convergence(
    costs: Sequence[float],
    title: str,
    name: str = "",
    *,
    step: str = "Iteration",
    goal: str = "",
    behind: Sequence[Trace] = (),
    **scale: Any,
) -> Figure | None:
    """Plot the cost at each step, or return None before the first. ``goal`` names a line at 0."""
    if not len(costs):
        return None
    steps = np.arange(len(costs))
    size = 6 if steps.size <= 30 else 3
    traces = [*behind, markers(steps, costs, name or title, size=size, joined=True, compare=True)]
    if goal:
        traces.append(limit(steps[[0, -1]], [0, 0], goal))
    ticks = {"dtick": 1} if steps.size <= 12 else {}
    return figure(traces, axis(step, None, **ticks), axis(title, None, **scale))
