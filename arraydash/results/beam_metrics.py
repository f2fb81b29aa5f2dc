"""The figures that line and planar arrays share: EIRP, G/T, squint and difference beams."""

from typing import Any

import numpy as np

from ..arrays import Complexes, Floats
from ..arrays.factor import power_db
from .solution import Metric

_REFERENCE_K = 290.0
"""The temperature at which a noise figure is defined."""
_GAIN = "The gain is the realised gain if the model knows it, and otherwise the directivity."

LINK_METRICS = {
    "eirp_dbw": Metric(
        "EIRP",
        f"The EIRP is the total power into the elements times the beam's gain. {_GAIN} Add 30 for "
        "dBm.",
        "dBW",
        "{:.1f}",
        True,
    ),
    "g_over_t_dbk": Metric(
        "G/T",
        f"G/T is the beam's gain divided by the system noise temperature. {_GAIN}",
        "dB/K",
        "{:.1f}",
        True,
    ),
}
DIFFERENCE_METRICS = {
    "difference_null_db": Metric(
        "Difference null depth",
        "The difference beam has this level in the steered direction, relative to its higher peak.",
        "dB",
        "{:.1f}",
        True,
    ),
    "difference_slope_frac": Metric(
        "Difference slope",
        "The slope through the null is this share of the steepest slope that the aperture can "
        "give.",
        "",
        "{:.1%}",
        True,
    ),
}
BAND_LOSS = Metric(
    "Squint loss",
    "The steered direction loses this much gain at the worse edge of the band.",
    "dB",
)


def link_metrics(design: Any, weights: Complexes, gain_dbi: float) -> dict[str, float]:
    """Return the EIRP and the G/T that the design's keys ask for.

    EIRP = P − 30 + 10 log(Σ|w|²/max|w|²) + G, where P is the strongest element's power in dBm.
    G/T = G − 10 log(T_a + 290 K·(F − 1)), where F is the noise factor.
    """
    found = {}
    if design.element_power_dbm is not None:
        powers = np.abs(weights) ** 2
        total_dbm = design.element_power_dbm + float(power_db(powers.sum() / powers.max()))
        found["eirp_dbw"] = total_dbm - 30 + gain_dbi
    if design.noise_figure_db is not None:
        receiver_k = _REFERENCE_K * (10 ** (design.noise_figure_db / 10) - 1)
        found["g_over_t_dbk"] = gain_dbi - float(
            power_db(design.antenna_temperature_k + receiver_k)
        )
    return found


def difference_slope_frac(weights: Complexes, fields: Complexes, along_wl: Floats) -> float:
    """Return |Σ x_n a_n w_n| / (‖xa‖‖w‖), with x counted from the elements' centroid.

    ``fields`` holds a_n, each port's field in the steered direction. All have shape (elements,).
    """
    slopes = (along_wl - along_wl.mean()) * fields
    return float(abs(slopes @ weights) / (np.linalg.norm(slopes) * np.linalg.norm(weights)))
