"""A design's phase tolerance: its present errors, the paper's recipe, the maps and the yield."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.tolerance import yield_sigma
from arraydash.progress import Progress, part

from ..inputs import specify
from ..inputs.design import Design
from ..physics import goals
from ..physics.assessment import Assessment
from ..physics.recipe import Recipe, fibre_lag_deg_per_mm, is_applicable, paper_recipe
from ..physics.region import Region, find_region
from ..physics.sidebands import Array
from ..physics.switching import Timing, coefficients, in_ticks
from ..physics.tolerance import Criterion, run_trials, tilt_limits

_last_region: dict[object, Region] = {}


def assess(
    design: Design,
    array: Array,
    intended: Timing,
    final: Timing,
    aims_deg: Floats,
    progress: Progress,
) -> Assessment:
    """Judge the final sequence against the aims of the intended one, before any re-timing."""
    aims = dict(zip(specify.drawn(design), aims_deg, strict=True))
    harmonics = tuple(h for h in specify.listed(design) if not np.isnan(aims[h]))
    first = 0.5 if design.is_synthesised and design.trial_count else 0.0
    counted = _yield_of_goals(design, array, final, part(progress, 0, first))
    progress = part(progress, first, 1)
    if not harmonics:
        unmeasured = {} if design.is_synthesised or not design.harmonics else {"shift_deg": None}
        return Assessment(metrics=counted | unmeasured)
    criterion = Criterion(
        array.line,
        array.mixing(final, harmonics),
        np.array([aims[h] for h in harmonics]),
        design.max_shift_deg,
        design.min_lobe_ratio,
    )
    metrics: dict[str, Any] = {}
    present = recipe = region = trials = None
    if _holds_tolerance(design, array):
        present = criterion.judge(array.errors_deg[None])
        metrics["shift_deg"] = present.shift_deg.max().round(9)
        metrics["lobe_ratio"] = present.lobe_ratio.min()
    if design.clock_mhz and not design.is_synthesised:
        clocked = array.mixing(in_ticks(final, specify.period_ticks(design)), harmonics)
        rounded = replace(criterion, coefficients=clocked).judge(array.errors_deg[None])
        metrics["clocked_pointing_deg"] = rounded.shift_deg.max().round(9)
        metrics["clocked_lobe_ratio"] = rounded.lobe_ratio.min()
    original = replace(criterion, coefficients=array.mixing(intended, harmonics))
    if design.elements == 3 and design.mode != "suppress":
        limits = design.max_shift_deg, design.min_lobe_ratio
        recipe = paper_recipe(criterion.aims_deg, array.line.spacing_wl, *limits)
        metrics |= _recipe_metrics(design, recipe, original)
    mapped = (0.5 if design.trial_count else 1.0) if design.region_elements else 0.0
    if design.region_elements:
        region = _region(design, criterion, array.errors_deg, part(progress, 0, mapped))
    if design.trial_count and design.mode != "suppress":
        drawn = design.phase_sigma_deg, design.trial_count, design.seed
        trials = run_trials(criterion, array.errors_deg, *drawn, part(progress, mapped, 1))
        metrics |= _yield_metrics(trials.yield_frac, design.trial_count)
    applies = recipe is None or is_applicable(coefficients(intended, array.switch, harmonics))
    return Assessment(harmonics, metrics | counted, present, recipe, applies, region, trials)


def _yield_of_goals(
    design: Design, array: Array, timing: Timing, progress: Progress
) -> dict[str, Any]:
    if not (design.is_synthesised and design.trial_count):
        return {}
    shape = design.trial_count, design.elements
    errors = np.random.default_rng(design.seed).normal(0, design.phase_sigma_deg, shape)
    built = in_ticks(timing, specify.period_ticks(design)) if design.clock_mhz else timing
    passed = goals.passes(array, built, specify.goals(design), errors, progress)
    return _yield_metrics(float(passed.mean()), design.trial_count)


def _yield_metrics(yield_frac: float, trials: int) -> dict[str, Any]:
    return {"yield_frac": yield_frac, "yield_sigma_frac": yield_sigma(yield_frac, trials)}


def _holds_tolerance(design: Design, array: Array) -> bool:
    """Return whether the tolerance applies. Suppressed sidebands are not meant as beams."""
    is_asked = bool(design.trial_count or design.region_elements or array.errors_deg.any())
    return not design.is_synthesised or (design.mode == "steer" and is_asked)


def _recipe_metrics(design: Design, recipe: Recipe, criterion: Criterion) -> dict[str, Any]:
    low, high = recipe.common_deg
    lag = fibre_lag_deg_per_mm(design.frequency_ghz, design.fibre_index)
    holds = criterion.judge(np.zeros((1, 3))).passes[0]
    true_low, true_high = tilt_limits(criterion) or (None, None)
    return {
        "phi3_min_deg": low,
        "phi3_max_deg": high,
        "phi2_half_band_deg": recipe.half_band_deg,
        "fibre_tolerance_mm": min(-low, high) / lag if holds else None,
        "true_phi3_min_deg": true_low,
        "true_phi3_max_deg": true_high,
    }


def _region(design: Design, criterion: Criterion, errors_deg: Floats, progress: Progress) -> Region:
    """Return the maps, reusing the last ones while only the two mapped errors change."""
    pair = design.region_elements[0] - 1, design.region_elements[1] - 1
    others = errors_deg.copy()
    others[list(pair)] = 0
    arrays = (each.tobytes() for each in (criterion.coefficients, criterion.aims_deg, others))
    key = (criterion.line, pair, criterion.max_shift_deg, criterion.min_lobe_ratio, *arrays)
    region = _last_region.get(key) or find_region(criterion, others, pair, progress)
    _last_region.clear()
    _last_region[key] = region
    return region
