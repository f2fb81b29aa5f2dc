"""The beams and nulls as the main map draws them, and the changes that dragging them makes."""

import math
from functools import partial
from typing import Any, Literal

import numpy as np

from arraydash import plots
from arraydash.errors import Changes
from arraydash.plots import Trace
from arraydash.results.problem import Handle

from ..inputs.fields import Fields
from ..inputs.rows import HIGHEST_FREQ_RATIO
from ..physics.geometry import Geometry
from ..physics.manifold import degrees
from ..physics.maps import shown_band

OUTLINE = "#ff5a47"
_BEAM = "#e0309b"  # shows on the map's yellow, and on both themes
_MOST_HANDLED_ROWS = 16


def mask(design: Fields) -> list[Trace]:
    """Return the outlines of each beam over the bandwidth, and of each null."""
    low, high = _band_ghz(design)
    beams = [(*degrees(beam.edges), low, high) for beam in design.beams]
    traces = [_boxes(beams, "Beams", _BEAM, "dot")]
    if design.nulls:
        nulls = [
            (*degrees(np.array(region.sines)), *(design.frequency_ghz * np.array(region.freqs)))
            for region in (null.region for null in design.nulls)
        ]
        traces.append(_boxes(nulls, "Nulls", OUTLINE, "solid"))
    return traces


def handles(design: Fields) -> list[Handle]:
    """Return the handles that drag each beam and each edge of a null."""
    found = []
    for row, beam in enumerate(design.beams[:_MOST_HANDLED_ROWS]):
        left, right = degrees(beam.edges).tolist()
        name, band = f"Beam {row + 1}", _band_ghz(design)
        if left == right:
            found.append(Handle(name, "x", left, band, partial(_steer, design, row)))
        else:
            for end, at, other in (("from", left, right), ("to", right, left)):
                move = partial(_widen, design, row, other)
                found.append(Handle(f"{name} {end}", "x", at, band, move))
    for row, null in enumerate(design.nulls[:_MOST_HANDLED_ROWS]):
        left, right = degrees(np.array(null.region.sines)).tolist()
        low, high = (design.frequency_ghz * freq for freq in null.region.freqs)
        edges: list[tuple[str, str, Literal["x", "y"], float, tuple[float, float]]] = [
            ("θ min", "sin_min", "x", left, (low, high)),
            ("θ max", "sin_max", "x", right, (low, high)),
            ("f min", "freq_ratio_min", "y", low, (left, right)),
            ("f max", "freq_ratio_max", "y", high, (left, right)),
        ]
        for label, key, axis, at, span in edges:
            move = partial(_move_edge, design, row, key)
            found.append(Handle(f"Null {row + 1} {label}", axis, at, span, move))
    return found


def map_layout(design: Fields) -> dict[str, Any]:
    """Return the map's frequency range, so that a null can be drawn before any solve."""
    geometry = Geometry(design.elements, 2, design.fractional_bandwidth, design.oversampling, 1)
    band = shown_band(geometry, design.null_reach)
    return {"yaxis": {"range": [design.frequency_ghz * f for f in band]}}


def add_null(design: Fields, theta_deg: tuple[float, float], ghz: tuple[float, float]) -> Changes:
    """Return the changes that add a drawn box as a null, trimmed to the map and rounded."""
    centre, half = design.frequency_ghz, design.oversampling * design.fractional_bandwidth / 2
    decimals = 2 - math.floor(math.log10(centre * half))
    low, high = (min(max(round(f, decimals) / centre, 1 - half), 1 + half) for f in ghz)
    left, right = (_sine(round(angle, 1)) for angle in theta_deg)
    if low == high or left == right:
        return {}
    drawn = {"freq_ratio_min": low, "freq_ratio_max": high, "sin_min": left, "sin_max": right}
    return {"nulls": [*(null.model_dump() for null in design.nulls), drawn]}


def _band_ghz(design: Fields) -> tuple[float, float]:
    half = design.fractional_bandwidth / 2
    return design.frequency_ghz * (1 - half), design.frequency_ghz * (1 + half)


def _boxes(edges: list[tuple[float, ...]], name: str, color: str, dash: str) -> Trace:
    """Return a trace of boxes from each one's left, right, bottom and top edge."""
    corners = np.c_[edges, np.full(len(edges), np.nan)]
    corners[corners[:, 0] == corners[:, 1], 1] = np.nan
    x, y = corners[:, [0, 0, 1, 1, 0, 4]].ravel(), corners[:, [2, 3, 3, 2, 2, 4]].ravel()
    return plots.line(x, y, name, color=color, width=1.5, dash=dash, hoverinfo="skip")


def _sine(theta_deg: float) -> float:
    return math.sin(math.radians(min(max(theta_deg, -90), 90)))


def _edited(design: Fields, key: str, row: int, cells: dict[str, float]) -> Changes:
    rows = [each.model_dump() for each in getattr(design, key)]
    rows[row] |= cells
    return {key: rows}


def _steer(design: Fields, row: int, theta_deg: float) -> Changes:
    return _edited(design, "beams", row, {"sin_theta": _sine(theta_deg)})


def _widen(design: Fields, row: int, other_deg: float, theta_deg: float) -> Changes:
    theta_deg = min(max(theta_deg, -90), 90)
    span = {"sin_width": 0.0, "width_deg": round(abs(theta_deg - other_deg), 9)}
    return _edited(design, "beams", row, {"sin_theta": _sine((theta_deg + other_deg) / 2)} | span)


def _move_edge(design: Fields, row: int, key: str, to: float) -> Changes:
    """Return the changes that move one edge of a null.

    An edge that is dragged past the opposite one swaps with it. One that is dropped on it goes
    back.
    """
    stem, _, end = key.rpartition("_")
    value = min(max(to / design.frequency_ghz, 0), HIGHEST_FREQ_RATIO)
    value = _sine(to) if stem == "sin" else value
    other = getattr(design.nulls[row], f"{stem}_{'max' if end == 'min' else 'min'}")
    if math.isclose(value, other, abs_tol=1e-8):
        return {}
    edges = {f"{stem}_min": min(value, other), f"{stem}_max": max(value, other)}
    return _edited(design, "nulls", row, edges)
