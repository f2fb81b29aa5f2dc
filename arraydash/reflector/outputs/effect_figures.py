"""The plots of what the feed, the rim and the rest cost the elevation pattern."""

import textwrap

import numpy as np

from arraydash import plots
from arraydash.plots import Figure

from ..inputs import specify
from .result import Result

_RANGE_DB = 70


def fields(result: Result) -> Figure | None:
    """Draw the field that each effect adds. It matters within about 25 dB of the pattern."""
    if not result.effects:
        return None
    own, peak = result.elevation, result.measurement.peak_dbi
    mask = specify.mask(result.design)
    traces = [
        plots.line(own.angle_deg, own.co_dbi - peak, "Pattern", color=plots.GREY, width=2.5),
        *(
            plots.line(own.angle_deg, effect.added_dbi - peak, effect.name, color=color, width=1.4)
            for effect, color in zip(result.effects, plots.COLORS, strict=False)
        ),
    ]
    angles = max(mask.below - 25, -90), min(mask.above + 25, 90)
    return plots.figure(
        traces,
        plots.axis("Elevation θ (°)", angles),
        plots.axis("Level from the peak (dB)", (-_RANGE_DB, 3)),
    )


def costs(result: Result) -> Figure | None:
    """Draw what each effect costs in ripple, SLL and gain.

    A reflector that was shaped for an effect is worse without it, so those bars point down.
    """
    if not result.effects:
        return None
    own, names = result.measurement, [effect.name for effect in result.effects]
    traces = []
    for label, key, sign, color in (
        ("Ripple", "ripple_db", 1, plots.BLUE),
        ("Elevation SLL", "sidelobe_db", 1, plots.ORANGE),
        ("Lost gain", "peak_dbi", -1, plots.GREEN),
    ):
        if np.isfinite(level := getattr(own, key)):
            cost = [sign * (level - getattr(effect.without, key)) for effect in result.effects]
            traces.append(plots.bars(np.arange(len(names)), cost, label, color=color))
    short = [name.removeprefix("Feed's ").capitalize() for name in names]
    ticks = {
        "tickvals": list(range(len(names))),
        "ticktext": ["<br>".join(textwrap.wrap(name, 10)) for name in short],
        "tickangle": 0,
        "automargin": True,
    }
    return plots.figure(
        traces, plots.axis("Effect", None, **ticks), plots.axis("Change due to the effect (dB)")
    )
