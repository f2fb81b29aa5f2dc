"""The changes that may cure a missed line array, beyond those that its verdict names."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from arraydash.arrays.grating import clear_spacing_wl, is_grating_lobe
from arraydash.arrays.tapers import fitting_nbar
from arraydash.errors import Changes, Remedy
from arraydash.results.proposals import finer_steps, respaced, smaller_errors

from ..inputs.design import Design
from ..inputs.specify import specify
from ..physics.mask import Specification
from ..physics.measure import Measurement

_DEEPER_DB = (1, 3, 6, 10)
_MORE_ELEMENTS = (1.15, 1.3, 1.5, 2)


def proposals(
    design: Design, band: Sequence[Measurement], metrics: Mapping[str, Any], missed: Collection[str]
) -> Iterator[Remedy]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    if design.given:
        return
    spec = specify(design)
    yield from _methods(design, spec, band, missed)
    if not (design.swept_files or design.positions_wl):
        yield from _geometry(design, spec, band, metrics, missed)
    if "band_loss_db" in missed and design.element_steering == "phase":
        yield Remedy("Steer by time delay", {"element_steering": "delay"}, "hardware")
    yield from finer_steps(design)
    if (
        design.method == "minimax"
        and (metrics["dynamic_range_db"] or 0) > design.max_range_db - 0.1
    ):
        for range_db in (design.max_range_db + 6, design.max_range_db + 20):
            label = f"Allow an amplitude range of {range_db:g} dB"
            yield Remedy(label, {"max_range_db": range_db}, "hardware")
    if "yield_frac" in missed:
        yield from smaller_errors(design)


def has_grating_lobe(spec: Specification, pattern: Measurement, elements: int) -> bool:
    """Return whether the worst side lobe is a copy of the beam, or lies on the skirt of one."""
    if np.isnan(pattern.worst_lobe_deg):
        return False
    if not spec.from_peak:
        return pattern.beam_returns(spec)
    lobe, *beam = np.sin(np.radians(np.clip([pattern.worst_lobe_deg, *pattern.beam_deg], -90, 90)))
    return is_grating_lobe(lobe, beam, spec.spacing_wl * pattern.freq_ratio, elements, skirt=0)


def stated_transitions(widths_deg: Any) -> dict[str, float]:
    """Return the transitions as keys, since automatic ones change with the elements and the SLL."""
    keys = () if widths_deg is None else ("transition_left_deg", "transition_right_deg")
    return {key: math.ceil(100 * widths_deg[side] - 1e-9) / 100 for side, key in enumerate(keys)}


def by_minimax(design: Design, spec: Specification, nominal: Measurement) -> Changes:
    """Return the changes that choose minimax, with transitions that fit this pattern's flanks."""
    widths = np.abs(np.clip(nominal.beam_deg, -91, 91) - spec.edges_deg)
    flanks = np.radians(np.clip(nominal.beam_deg, -80, 80))
    widths += np.degrees(design.fractional_bandwidth / 2 * np.abs(np.tan(flanks)))
    return {"method": "minimax", **stated_transitions(np.maximum(np.ceil(widths), 1))}


def _methods(
    design: Design, spec: Specification, band: Sequence[Measurement], missed: Collection[str]
) -> Iterator[Remedy]:
    if design.method == "taper":
        kind = "taylor" if design.taper == "uniform" else design.taper
        levels = (math.floor(design.sidelobe_db) - deeper for deeper in _DEEPER_DB)
        for level in dict.fromkeys(min(level, -15) for level in levels):
            changes = {"taper": kind, "taper_sidelobe_db": level}
            if kind == "taylor":
                changes["nbar"] = fitting_nbar(level)
            yield Remedy(f"Taper to {level} dB", changes)
        yield Remedy("Optimise the weights", {"method": "minimax"})
    elif design.method == "minimax":
        if not spec.from_peak:  # only a contour's search starts at random
            yield Remedy(f"Search again with seed {design.seed + 1}", {"seed": design.seed + 1})
    elif not (spec.left_db or spec.right_db):
        if design.method == "orchard" and design.edges == "peak" and "ripple_db" in missed:
            yield Remedy("Hold the ripple to both edges", {"edges": "pinned"})
        centre = band[spec.freq_ratios.index(1)]
        is_stated = spec.transitions_deg is not None
        minimax = {"method": "minimax"} if is_stated else by_minimax(design, spec, centre)
        yield Remedy("Use the minimax method", minimax)


def _geometry(
    design: Design,
    spec: Specification,
    band: Sequence[Measurement],
    metrics: Mapping[str, Any],
    missed: Collection[str],
) -> Iterator[Remedy]:
    kept = stated_transitions(spec.transitions_deg)
    if any(has_grating_lobe(spec, each, design.elements) for each in band):
        aims = [design.steer_deg] if spec.from_peak else spec.edges_deg
        top = max(spec.freq_ratios)
        for skirt in (1.5, 2.5):
            clear = clear_spacing_wl(np.sin(np.radians(aims)), design.elements, top, skirt)
            if clear < design.spacing_wl:
                yield respaced(clear)
        return
    if "reflected_power_frac" in missed and design.spacing_wl < 0.5:
        yield respaced(0.5)
    counts = [
        metrics.get("min_elements"),
        *(math.ceil(f * design.elements) for f in _MORE_ELEMENTS),
    ]
    for count in filter(None, counts):
        yield Remedy(f"Use {count} elements", {"elements": count, **kept}, "geometry")
