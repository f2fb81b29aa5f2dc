"""The plots of the hardware: the stack to scale, and the design chart of one grid."""

from itertools import cycle

import numpy as np

from arraydash import plots
from arraydash.plots import Figure, Trace

from .result import Result


def section(result: Result) -> Figure:
    """Draw a section across the strips to scale, a few periods tall."""
    stack, mm = result.stack, result.design.wavelength_mm
    x, period, backing = stack.positions * mm, stack.period * mm, stack.thickness * mm
    depth = max(x[-1] + backing, period)
    count = int(np.clip(round(0.45 * depth / period), 2, 40))
    height = count * period
    traces = []
    if stack.gaps and stack.spacer != 1:
        traces.append(_slabs([(0, x[-1])], height, "Spacer", plots.SKY))
    if backing:
        traces.append(_slabs([(at, at + backing) for at in x], height, "Substrate", plots.GREEN))
    along, across, notes = [], [], []
    for at, plane, b in zip(x, stack.planes, result.susceptances, strict=True):
        for width, offset in zip(plane.widths, plane.offsets, strict=True):
            centres = (offset * mm + period / 2) % period + period * np.arange(-1, count + 1)
            ends = (centres[:, None] + np.array([-0.5, 0.5, np.nan]) * width * mm).clip(0, height)
            ends = ends[ends[:, 1] > ends[:, 0]].ravel()
            across += ends.tolist()
            along += [at] * ends.size
            notes += [f"{width * mm:.3f} mm wide; B = {b:.2f}"] * ends.size
    name = f"Strips, period {period:.4g} mm"
    name += f", {1000 * stack.metal * mm:.4g} µm thick" if stack.metal else ""
    traces.append(plots.line(along, across, name, color=plots.ORANGE, width=4, hovertext=notes))
    if stack.gaps:
        middles, level = (x[1:] + x[:-1]) / 2, np.full(len(stack.gaps), height / 2)
        labels = [f"{gap:.5g}" if len(x) <= 6 else f"{gap:.3g}" for gap in np.diff(x)]
        gaps = plots.line(middles, level, "Gaps (mm)", showlegend=False, text=labels)
        traces.append(gaps | {"mode": "text", "textfont": {"color": plots.GREY}})
    return plots.figure(
        traces,
        plots.axis(
            "Depth from the first plane (mm)", (-0.06 * depth, 1.06 * depth), showgrid=False
        ),
        plots.axis("Across the strips (mm)", (0, height), scaleanchor="x", showgrid=False),
        showlegend=True,
    )


def _slabs(spans: list[tuple[float, float]], height: float, name: str, color: str) -> Trace:
    x = np.ravel([[start, stop, stop, start, start, np.nan] for start, stop in spans])
    y = np.tile([0, 0, height, height, 0, np.nan], len(spans))
    fill = {"fill": "toself", "fillcolor": plots.translucent(color, 0.25), "hoverinfo": "skip"}
    return plots.line(x, y, name, color=color, width=0) | fill


def susceptance(result: Result) -> Figure:
    """Draw one grid's −B against its strip width for several periods, and this stack's planes."""
    stack, traces = result.stack, []
    colors = cycle((plots.GREEN, plots.PINK, plots.SKY, plots.GREY))
    for period, (fills, values) in result.chart.items():
        own = period == stack.period
        color, width = (plots.BLUE, 2.5) if own else (next(colors), 1.3)
        traces.append(plots.line(fills, -values, f"d = {period:g} λ", color=color, width=width))
    metal = [sum(plane.widths) / stack.period for plane in stack.planes]
    traces.append(
        plots.markers(
            metal, np.abs(result.susceptances), "These planes", color=plots.ORANGE, size=9
        )
    )
    return plots.figure(
        traces,
        plots.axis("Strip width over period, a/d", (0, 1)),
        plots.axis("Susceptance −B (normalised)", None, type="log", dtick=1),
    )
