"""The one plot style. A figure is a plain dict in Plotly's schema, holding numpy arrays.

Backgrounds are clear and every colour reads on white and on black, so one figure serves both
themes; the page's style sheet colours the text.
"""

from .common import against_frequency, by_number, number_axis, share_of_trials
from .convergence import convergence
from .layout import Figure, axis, figure, polar_figure, scene_figure, theta_axis
from .marks import lobe_marks, miss_marks
from .traces import (
    BLUE,
    COLORS,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    Trace,
    band,
    bars,
    color_bar,
    heatmap,
    limit,
    line,
    markers,
    plain,
    polar,
    translucent,
)

__all__ = [
    "BLUE",
    "COLORS",
    "GREEN",
    "GREY",
    "ORANGE",
    "PINK",
    "RED",
    "SKY",
    "Figure",
    "Trace",
    "against_frequency",
    "axis",
    "band",
    "bars",
    "by_number",
    "color_bar",
    "convergence",
    "figure",
    "heatmap",
    "limit",
    "line",
    "lobe_marks",
    "markers",
    "miss_marks",
    "number_axis",
    "plain",
    "polar",
    "polar_figure",
    "scene_figure",
    "share_of_trials",
    "theta_axis",
    "translucent",
]
