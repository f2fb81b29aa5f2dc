"""The plots that several problems share: a figure over a band, by element, and over trials."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .layout import Figure, axis, figure
from .traces import GREY, Trace, limit, line, markers

_MOST_TICKED, _MOST_LARGE_MARKERS = 16, 48


def against_frequency(
    frequencies_ghz: ArrayLike,
    values: ArrayLike,
    name: str,
    value_axis: dict[str, Any],
    allowed: float | None = None,
    more: Sequence[Trace] = (),
) -> Figure:
    """Plot one value at each rising frequency, with its limit. An infinite value is left out."""
    ghz = np.asarray(frequencies_ghz)
    shown = np.where(np.isinf(values), np.nan, values)
    traces = [markers(ghz, shown, name, size=5, joined=True, compare=True), *more]
    if allowed is not None:
        traces.append(limit(ghz[[0, -1]], [allowed] * 2, "Limit"))
    return figure(traces, axis("Frequency (GHz)"), value_axis)


def number_axis(title: str, count: int) -> dict[str, Any]:
    """Return an axis of things that are numbered from 1, with no ticks between the numbers."""
    return axis(title, (0.3, count + 0.7), **({"dtick": 1} if count <= _MOST_TICKED else {}))


def by_number(
    values: ArrayLike, name: str, noun: str, value_axis: dict[str, Any], more: Sequence[Trace] = ()
) -> Figure:
    """Plot one value for each element or port, which ``noun`` names, against its number."""
    count = np.size(values)
    size = 7 if count <= _MOST_LARGE_MARKERS else 4
    own = markers(np.arange(count) + 1, values, name, size=size, joined=True, compare=True)
    return figure([own, *more], number_axis(noun, count), value_axis)


def share_of_trials(
    values: ArrayLike,
    shares: ArrayLike,
    value_axis: dict[str, Any],
    side: str,
    allowed: float | None,
    without_errors: float | None = None,
) -> Figure:
    """Plot the share of the random trials, from 0 to 1, that lie on one ``side`` of each value.

    The curve crosses the limit ``allowed`` at the yield.
    """
    traces = [line(values, 100 * np.asarray(shares), "With errors", compare=True)]
    if without_errors is not None:
        traces.append(line([without_errors] * 2, [0, 100], "Without errors", color=GREY, width=1.5))
    if allowed is not None:
        traces.append(limit([allowed] * 2, [0, 100], "Limit"))
    return figure(traces, value_axis, axis(f"Trials {side} this value (%)", (0, 102)))
