"""The plots of what real hardware does to an emission."""

import numpy as np

from arraydash import plots
from arraydash.arrays.factor import power_db
from arraydash.plots import Figure

from .result import Result


def errors(result: Result) -> Figure | None:
    """Draw the share of the transmitters that reach each null depth."""
    if not result.trials_db.size:
        return None
    depths, axis = np.sort(result.trials_db), plots.axis("Null depth (dB)")
    shares = np.arange(1, depths.size + 1) / depths.size
    wanted_db, exact_db = result.design.null_depth_db, result.metrics["pcfm_null_peak_db"]
    return plots.share_of_trials(depths, shares, axis, "below", wanted_db, exact_db)


def reflection(result: Result) -> Figure | None:
    """Draw the share of each port's power that is reflected over the pulse."""
    if (shares := result.emission.reflected) is None:
        return None
    return plots.by_number(
        power_db(shares), "Over the pulse", "Port", plots.axis("Reflection (dB)")
    )
