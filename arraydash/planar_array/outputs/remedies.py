"""The changes that may cure a panel's miss. Each is solved before the page offers it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, fitting_nbar
from arraydash.errors import Changes, Remedy
from arraydash.results.proposals import ERROR_KEYS, MOST_BITS, finer_steps, smaller_errors
from arraydash.results.requirement import STRICT_LIMITS

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beams
from ..physics.mask import LOBE_ALLOWANCE_DB, Mask
from ..physics.measure import Measurement
from ..physics.tolerance import Trials
from . import causes

_DEEPER_DB = (1, 3, 6, 10)
_MORE_MARGIN_DB = (2, 4, 8)
_PENCIL_LOBES = (1.0, 4 / 3)  # times the default main lobe, so 1.5/L and 2/L
_DB_PER_LOBE = 23  # for each 1/L more of main lobe; Dolph's line gains 27
_SKIRTS = (1.5, 2, 3)  # in units of 1/L
_CLOSEST_WL = 0.3
_ERROR_FLOOR_DB, _LEAST_SHARE = 6, 0.031
"""Errors that lift the pattern this far over its mask are beyond any margin in the weights."""
_LARGER = (1.25, 1.5)


def proposals(
    design: Design,
    beams: Beams,
    metrics: Mapping[str, Any],
    missed: Collection[str],
    blames_steps: bool,
    trials: Trials | None,
) -> Iterator[Remedy]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    failing = causes.missing(design, beams)
    if trials and "yield_frac" in missed and (blames_steps or not failing):
        wanted_frac = design.min_yield_frac or STRICT_LIMITS["min_yield_frac"]
        nominal_db = max((each.excess_db for each in failing), default=0)
        if (by_errors_db := trials.excess_at_db(wanted_frac) - nominal_db) > _ERROR_FLOOR_DB:
            yield from _far_smaller_errors(design, by_errors_db, blames_steps)
            return
    yield from _for_every_cause(design, beams, metrics, missed, blames_steps)


def _far_smaller_errors(design: Design, excess_db: float, blames_steps: bool) -> Iterator[Remedy]:
    """Yield the reductions of the errors that are large enough to remove this excess.

    The field that the errors scatter is proportional to their size.
    """
    key = next(key for key in ERROR_KEYS if getattr(design, key))
    most = getattr(design, key) * max(10 ** (-excess_db / 20), _LEAST_SHARE)
    cuts = [*(() if blames_steps else smaller_errors(design))]
    cuts += _steps_and_errors(design) if design.has_steps else ()
    return (each for each in cuts if each.changes[key] <= most)


def _for_every_cause(
    design: Design,
    beams: Beams,
    metrics: Mapping[str, Any],
    missed: Collection[str],
    blames_steps: bool,
) -> Iterator[Remedy]:
    failing = causes.missing(design, beams)
    has_grating = not blames_steps and any(causes.is_grating_lobe(design, p) for p in failing)
    # No weights remove a grating lobe whose peak is in view.
    is_hopeless = has_grating and any(causes.grating_lobes_in_view(design, p).size for p in failing)
    if blames_steps and not design.search_codes:
        yield Remedy("Search the codes", {"search_codes": True})
    if (failing or "yield_frac" in missed) and not is_hopeless:
        needs_room = blames_steps or not failing
        yield from _methods(design, beams, failing, has_grating, needs_room)
    if specify.lattice(design) and not (design.swept_files or design.given):
        yield from _geometry(design, beams, missed, has_grating, bool(failing) and not blames_steps)
    if not design.given:
        at_edges = "band_loss_db" in missed or any(each.mask.freq_ratio != 1 for each in failing)
        yield from _delays(design) if at_edges else ()
        if design.has_subarrays and (at_edges or (failing and design.shares_weights)):
            yield from _subarrays(design, at_edges)
    if blames_steps or "yield_frac" in missed or (failing and design.is_searched):
        yield from finer_steps(design)
    if "yield_frac" in missed:
        yield from _steps_and_errors(design) if blames_steps else smaller_errors(design)
    if (
        design.method == "pencil"
        and causes.efficiency_frac(metrics) < design.min_efficiency_frac + 0.02
    ):
        lower = round(0.7 * design.min_efficiency_frac, 2)
        yield Remedy("Allow a lower efficiency", {"min_efficiency_frac": lower}, "limit")


def relaxed_with(design: Design, beams: Beams, spare_steps: int) -> Changes:
    """Return the rows of the nulls and the envelope, moved out to what was reached.

    The taper is named too, since on the page it would follow the side-lobe limit.
    """
    changes: dict[str, Any] = {}
    if design.uses_taper:
        changes = {"taper_sidelobe_db": design.taper_sidelobe_db, "nbar": design.nbar}
    patterns = causes.judged(design, beams.own)
    if patterns[0].nulls:
        excesses_db = np.max([each.null_excesses_db for each in patterns], axis=0)
        if excesses_db.max() > LOBE_ALLOWANCE_DB:
            changes["nulls"] = [
                row.model_dump() | {"level_db": min(math.ceil(row.level_db + db) + spare_steps, 0)}
                if db > LOBE_ALLOWANCE_DB
                else row.model_dump()
                for row, db in zip(design.nulls, excesses_db, strict=True)
            ]
    lobes_db = [each.worst_lobe.level_db for each in causes.missing(design, beams)]
    if design.envelope and max(lobes_db, default=0) > LOBE_ALLOWANCE_DB:
        higher_db = (math.ceil(10 * max(lobes_db)) + spare_steps) / 10
        changes["envelope"] = [
            row.model_dump() | {"level_dbi": round(row.level_dbi + higher_db, 6)}
            for row in design.envelope
        ]
    return changes


def _methods(
    design: Design,
    beams: Beams,
    failing: Sequence[Measurement],
    has_grating: bool,
    needs_room: bool,
) -> Iterator[Remedy]:
    """Yield better weights. ``needs_room`` says that only the steps or the errors miss."""
    own = beams.own
    misses_own = any(
        not each.passes for beam in (own, beams.sum or own) for each in causes.judged(design, beam)
    )
    tabled = beams.table.beams if beams.table else ()
    misses_table = any(not each.passes for beam in tabled for each in causes.judged(design, beam))
    if design.uses_taper and not (design.is_phase_only or has_grating):
        blames_taper = design.method == "taper" or misses_table or (beams.table and not failing)
        yield from _tapers(design) if blames_taper else ()
    if design.method == "taper" and not misses_table and (misses_own or not beams.table):
        for times in _PENCIL_LOBES:
            automatic = {"method": "pencil", "mainlobe_u": None, "mainlobe_v": None}
            semi_axes = specify.mask(design.model_copy(update=automatic)).main_lobe
            assert semi_axes
            lobe = _main_lobe(times * np.array(semi_axes))
            yield Remedy("Optimise the weights", {"method": "pencil", "optimise": True, **lobe})
    if design.method not in ("taper", "given") and (misses_own or not misses_table):
        yield from _searches(design, own.centre.mask, failing, needs_room)


def _searches(
    design: Design, mask: Mask, failing: Sequence[Measurement], needs_room: bool
) -> Iterator[Remedy]:
    if not design.optimise:
        yield Remedy("Optimise the weights", {"optimise": True})
        return
    if design.failed_elements and not design.reoptimise:
        yield Remedy("Repair the weights", {"reoptimise": True})
    if needs_room and (mask.footprint or mask.nulls) and not design.strict:
        for more_db in _MORE_MARGIN_DB:
            margin_db = round(design.margin_db + more_db, 1)
            yield Remedy(f"Leave a margin of {margin_db:g} dB", {"margin_db": margin_db})
    if design.method != "pencil":
        yield Remedy("Search from other starts", {"seed": design.seed + 1})
    if mask.main_lobe:
        widths = np.array(specify.widths_wl(design))
        excess_db = max((each.worst_lobe.level_db for each in failing), default=0)
        lobes = np.min(widths * mask.main_lobe) + (max(excess_db, 0) + 0.3) / _DB_PER_LOBE
        wider = np.maximum(mask.main_lobe, lobes / widths)
        for times in (1, 1.15) if excess_db > LOBE_ALLOWANCE_DB else (1.15,):
            yield Remedy("Widen the main lobe", _main_lobe(times * wider))


def _main_lobe(semi_axes: Any) -> dict[str, float]:
    u, v = np.minimum(np.ceil(1000 * np.asarray(semi_axes) - 1e-6) / 1000, 4).tolist()
    return {"mainlobe_u": u, "mainlobe_v": v}


def _tapers(design: Design) -> Iterator[Remedy]:
    kind = "taylor" if design.is_difference else specify.fitting_taper(design)
    if design.taper == "chebyshev" and kind == "taylor":
        kind = design.taper
    top_db = design.taper_sidelobe_db if design.envelope else design.sidelobe_db
    deepest_db = BAYLISS_LIMITS_DB[0] if design.is_difference else -120
    levels = (min(max(math.floor(top_db) - deeper, deepest_db), -15) for deeper in _DEEPER_DB)
    for level in dict.fromkeys(levels):
        changes = {"taper": kind, "taper_sidelobe_db": level}
        if kind != "chebyshev":
            changes["nbar"] = fitting_nbar(level)
        yield Remedy(f"Taper to {level:g} dB", changes)


def _steps_and_errors(design: Design) -> Iterator[Remedy]:
    """Yield smaller errors with finer steps, for a design that neither alone would cure."""
    for finer, errors in enumerate(smaller_errors(design), 1):
        changes = dict(errors.changes)
        if bits := design.phase_bits:
            changes["phase_bits"] = max(min(bits + finer, MOST_BITS), bits)
        if design.amplitude_step_db:
            changes["amplitude_step_db"] = design.amplitude_step_db / 2**finer
        if design.is_searched and not design.strict and (design.nulls or design.has_footprint):
            changes["margin_db"] = design.margin_db + _MORE_MARGIN_DB[1]
        yield Remedy("Use finer steps and smaller errors", changes, "hardware")


def _geometry(
    design: Design, beams: Beams, missed: Collection[str], has_grating: bool, is_too_small: bool
) -> Iterator[Remedy]:
    if has_grating:
        yield from _closer(design, beams)
    elif {"reflected_power_frac", "worst_reflected_frac"} & {*missed}:
        yield from _apart(design)
    elif is_too_small and design.is_searched and not design.failed_elements:
        yield from _larger(design, beams.own.centre)


def _closer(design: Design, beams: Beams) -> Iterator[Remedy]:
    """Yield the lattice, shrunk until the skirt of every grating lobe is beyond the horizon."""
    grid, mask = specify.lattice(design), beams.own.centre.mask
    assert grid
    top = 1 + design.fractional_bandwidth / 2
    aims = [beam.centre.mask.steer for beam in beams.all]
    points = np.r_[aims, mask.footprint.polygon.corners] if mask.footprint else np.array(aims)
    if design.has_delays or mask.footprint:  # such a beam does not squint towards broadside
        points = points * top
    offsets = grid.grating_offsets()[:8]
    lobes = np.hypot(offsets.real / grid.widths_wl[0], offsets.imag / grid.widths_wl[1])
    scales = np.geomspace(1, _CLOSEST_WL / max(grid.dx, grid.dy, _CLOSEST_WL), 100)
    for skirt in _SKIRTS:
        reach = (skirt + abs(mask.difference)) * lobes / np.abs(offsets)
        is_clear = (np.abs(s * points[:, None] + offsets) >= s * top + reach for s in scales)
        scale = next((s for s, clear in zip(scales, is_clear, strict=True) if clear.all()), 1)
        if scale == 1:
            continue
        x, y = (math.floor(100 * scale * each) / 100 for each in (grid.dx, grid.dy))
        changes = {"spacing_x_wl": x, "spacing_y_wl": y}
        # The beam widens as the aperture shrinks.
        for key in ("mainlobe_u", "mainlobe_v") if mask.main_lobe else ():
            if stated := getattr(design, key):
                changes[key] = round(min(stated * grid.dx / x, 4), 3)
        yield Remedy("Move the elements closer", changes, "geometry")


def _apart(design: Design) -> Iterator[Remedy]:
    if min(design.spacing_x_wl, design.spacing_y_wl) < 0.5:
        changes = {key: max(getattr(design, key), 0.5) for key in ("spacing_x_wl", "spacing_y_wl")}
        yield Remedy("Move the elements apart", changes, "geometry")


def _larger(design: Design, nominal: Measurement) -> Iterator[Remedy]:
    """Yield larger arrays on the same mask, whose automatic widths would otherwise narrow."""
    mask, changes = nominal.mask, dict[str, Any]()
    if mask.main_lobe:
        changes |= _main_lobe(mask.main_lobe)
    elif mask.footprint:
        changes["transition_uv"] = design.transition_uv or round(mask.footprint.transition, 3)
    for times in _LARGER:
        columns, rows = (
            size * math.ceil(times * count / size) if count > 1 else 1
            for count, size in (
                (design.columns, design.subarray_columns),
                (design.rows, design.subarray_rows),
            )
        )
        changes |= {"columns": columns, "rows": rows}
        if design.method == "thinned" and design.kept_elements:
            growth = columns * rows / (design.columns * design.rows)
            changes["kept_elements"] = round(design.kept_elements * growth)
        yield Remedy("Enlarge the array", dict(changes), "geometry")


def _delays(design: Design) -> Iterator[Remedy]:
    """Yield time delays in place of phases, or finer ones."""
    if design.has_subarrays and design.subarray_steering == "phase":
        changes = {"subarray_steering": "delay"}
        yield Remedy("Steer the subarrays by time delay", changes, "hardware")
    if not (design.has_subarrays or design.has_delays):
        yield Remedy("Steer by time delay", {"element_steering": "delay"}, "hardware")
    if design.has_delays and (step_ps := design.delay_step_ps):
        for finer_ps in (step_ps / 2, step_ps / 4, step_ps / 8):
            label = f"Use delay steps of {finer_ps:g} ps"
            yield Remedy(label, {"delay_step_ps": finer_ps}, "hardware")


def _subarrays(design: Design, at_edges: bool) -> Iterator[Remedy]:
    """Yield feeds with lower quantisation lobes."""
    sizes = design.subarray_columns, design.subarray_rows
    for _ in range(2):
        columns, rows = sizes = _next_divisor(sizes[0]), _next_divisor(sizes[1])
        if columns * rows > 1:
            changes = {"subarray_columns": columns, "subarray_rows": rows}
            yield Remedy("Use smaller subarrays", changes, "hardware")
    if design.element_steering == "none":
        yield Remedy("Steer each element", {"element_steering": "phase"}, "hardware")
    if not design.element_weights:
        yield Remedy("Weight each element", {"element_weights": True}, "hardware")
    if at_edges:
        both = {"element_steering": "delay", "subarray_steering": "delay"}
        yield Remedy("Steer each element by time delay", both, "hardware")


def _next_divisor(size: int) -> int:
    """Return the largest smaller size that still divides the lattice."""
    return max((n for n in range(1, size) if size % n == 0), default=1)
