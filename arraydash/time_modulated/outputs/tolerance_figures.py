"""The plots of the phase tolerance: its region, its two maps, and the yield."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.plots import Figure, Trace

from ..inputs import specify
from ..physics.region import Map
from .figures import label, style
from .result import Result

_MOST_OUTLINES = 8


def region(result: Result) -> Figure | None:
    """Draw the pairs of phase errors that pass, beside the region of the published formula."""
    if result.region is None:
        return None
    island = result.region.island
    strain = island.grid(island.outcome.strain.max(axis=0))
    traces = [_boundary(island, strain, "Computed", plots.BLUE, filled=True)]
    traces += _parallelograms(result) or _true_outlines(result, island)
    traces.append(_present(result, island))
    lines = [trace for trace in traces if "z" not in trace]
    a_span, b_span = [
        _padded(np.concatenate([own, *(trace[name] for trace in lines)]))
        for name, own in (("x", island.a_deg), ("y", island.b_deg))
    ]
    return _figure(result, traces, a_span, b_span, margin={"l": 64, "r": 16, "t": 52, "b": 44})


def shift_map(result: Result) -> Figure | None:
    """Draw the worst beam shift as a map over the two elements' phase errors."""
    if result.region is None:
        return None
    whole, limit = result.region.whole, result.design.max_shift_deg
    shift = whole.grid(whole.outcome.shift_deg.max(axis=0))
    top = min(6 * limit, max(shift.max(), limit))
    heat = plots.heatmap(
        whole.a_deg, whole.b_deg, shift, "Beam shift (°)", limits=(0, top), reversescale=True
    )
    return _map(result, whole, heat, shift / limit, f"{limit:g}°")


def ratio_map(result: Result) -> Figure | None:
    """Draw the worst lobe ratio as a map over the two elements' phase errors."""
    if result.region is None:
        return None
    whole, limit = result.region.whole, result.design.min_lobe_ratio
    ratio = whole.grid(whole.outcome.lobe_ratio.min(axis=0))
    if np.isinf(ratio).all():
        return None
    finite = np.where(np.isinf(ratio), np.nan, ratio)
    top = min(np.nanmax(finite), 20 * limit)
    heat = plots.heatmap(whole.a_deg, whole.b_deg, finite, "Lobe ratio", limits=(1, top))
    return _map(result, whole, heat, limit / ratio, f"Ratio {limit:g}")


def shift_yield(result: Result) -> Figure | None:
    """Draw the share of the trials whose beam shift is within each value."""
    if result.trials is None:
        return None
    limit = result.design.max_shift_deg
    axis = plots.axis("Beam shift (°)", (0, 1.1 * max(result.trials.shift_deg[-5], limit)))
    return plots.share_of_trials(
        result.trials.shift_deg, result.trials.shares, axis, "within", limit
    )


def ratio_yield(result: Result) -> Figure | None:
    """Draw the share of the trials whose lobe ratio is above each value."""
    if result.trials is None or not (finite := np.isfinite(result.trials.lobe_ratio)).any():
        return None
    ratio, shares = result.trials.lobe_ratio[finite], 1 - result.trials.shares[finite]
    axis = plots.axis("Lobe ratio")
    return plots.share_of_trials(ratio, shares, axis, "above", result.design.min_lobe_ratio)


def _map(result: Result, whole: Map, heat: Trace, strain: Floats, name: str) -> Figure:
    traces = [heat | {"zsmooth": "best"}, _boundary(whole, strain, name, plots.RED)]
    return _figure(result, [*traces, _present(result, whole)], (-180, 180), (-180, 180), ticks=60)


def _figure(
    result: Result,
    traces: list[Trace],
    a_span: tuple[float, float],
    b_span: tuple[float, float],
    ticks: float | None = None,
    **layout: Any,
) -> Figure:
    a, b = (
        plots.axis(f"Error of element {n} (°)", span, **({"dtick": ticks} if ticks else {}))
        for n, span in zip(result.design.region_elements, (a_span, b_span), strict=True)
    )
    return plots.figure(traces, a, b, **layout)


def _boundary(found: Map, strain: Floats, name: str, color: str, filled: bool = False) -> Trace:
    """Return the outline of the errors that use at most all of their limit."""
    return {
        "type": "contour",
        "x": found.a_deg,
        "y": found.b_deg,
        "z": np.minimum(strain, 2),
        "name": name,
        # Plotly shades the side that breaks a constraint.
        "contours": {"type": "constraint", "operation": ">" if filled else "=", "value": 1},
        "line": {"color": color, "width": 2 if filled else 1.5},
        "showlegend": True,
        "hoverinfo": "x+y",
        **({"fillcolor": plots.translucent(color, 0.18)} if filled else {}),
    }


def _true_outlines(result: Result, island: Map) -> list[Trace]:
    harmonics = result.judged
    if not 1 < len(harmonics) <= _MOST_OUTLINES:
        return []
    return [
        _boundary(island, island.grid(strain), label(h), style(result.beams.harmonics, h)["color"])
        for h, strain in zip(harmonics, island.outcome.strain, strict=True)
    ]


def _parallelograms(result: Result) -> list[Trace]:
    """Return the formula's region for each harmonic, and their intersection, before re-timing."""
    design, recipe = result.design, result.recipe
    is_papers = set(design.region_elements) == {2, 3} and design.mode != "compensate"
    if not (is_papers and recipe and (band := recipe.half_band_deg) is not None):
        return []
    origin = (specify.errors_deg(design)[0] + 180) % 360 - 180

    def outline(low: float, high: float, name: str, **look: Any) -> Trace:
        phi3 = np.array([low, low, high, high, low])
        phases = {2: origin + phi3 / 2 + band * np.array([-1, 1, 1, -1, -1]), 3: origin + phi3}
        a, b = design.region_elements
        return plots.line(phases[a], phases[b], name, hoverinfo="skip", **look)

    limits = zip(result.judged, recipe.phi3_min_deg, recipe.phi3_max_deg, strict=True)
    traces = [
        outline(low, high, label(h), width=1.2, **style(result.beams.harmonics, h))
        for h, low, high in list(limits)[:_MOST_OUTLINES]
    ]
    fill: dict[str, Any] = {"fill": "toself", "fillcolor": plots.translucent(plots.GREY, 0.3)}
    return [
        outline(*recipe.common_deg, "By formula", color=plots.GREY, compare=True, **fill),
        *traces,
    ]


def _present(result: Result, found: Map) -> Trace:
    """Mark the design's own errors, in the turn that is nearest to the map."""
    errors = specify.errors_deg(result.design)[np.array(result.design.region_elements) - 1]
    middle = np.array([found.a_deg.mean(), found.b_deg.mean()])
    a, b = (errors - middle + 180) % 360 - 180 + middle
    mark = {"color": plots.RED, "symbol": "x", "size": 12, "line": {"color": "white", "width": 1}}
    return plots.markers([a], [b], "This design") | {"marker": mark}


def _padded(values: Floats) -> tuple[float, float]:
    margin = 0.04 * np.ptp(values)
    return values.min() - margin, values.max() + margin
