"""The one plot style. A figure is a plain dict in Plotly's schema, holding numpy arrays.

Backgrounds are clear and every colour reads on white and on black, so one figure serves both
themes; the page's style sheet colours the text.
"""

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
    "axis",
    "band",
    "bars",
    "convergence",
    "figure",
    "heatmap",
    "limit",
    "line",
    "lobe_marks",
    "markers",
    "miss_marks",
    "plain",
    "polar",
    "polar_figure",
    "scene_figure",
    "theta_axis",
    "translucent",
]
