"""The plots of what real hardware does to an emission."""

import numpy as np

from arraydash import plots
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure

from .result import Result


def errors(result: Result) -> Figure | None:
    """The share of the transmitters whose nulls are at least so deep."""
    if not result.trials_db.size:
        return None
    depths, ends = np.sort(result.trials_db), [0, 100]
    shares = 100 * np.arange(1, depths.size + 1) / depths.size
    exact = [result.metrics["pcfm_null_peak_db"]] * 2
    traces = [
        plots.line(depths, shares, "With errors", compare=True),
        plots.line(exact, ends, "Without errors", color=plots.GREY, width=1.5),
    ]
    if result.design.null_depth_db is not None:
        traces.append(plots.limit([result.design.null_depth_db] * 2, ends, "Required"))
    axes = plots.axis("Null depth (dB)"), plots.axis("Transmitters that reach it (%)", (0, 101))
    return plots.figure(traces, *axes)


def reflection(result: Result) -> Figure | None:
    if (shares := result.emission.reflected) is None:
        return None
    ports = np.arange(shares.size) + 1
    trace = plots.markers(ports, power_db(shares), "Over the pulse", joined=True, compare=True)
    return plots.figure([trace], plots.axis("Port"), plots.axis("Reflection (dB)"))
