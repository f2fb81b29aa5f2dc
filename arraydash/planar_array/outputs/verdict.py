"""Whether the pattern keeps its mask, where it does not, and what to change."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arraydash.arrays.directions import to_polar
from arraydash.errors import Remedy
from arraydash.message import Key, Message
from arraydash.results.requirement import Note, Requirement, judge_yield

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import BeamTable
from ..physics.mask import LOBE_ALLOWANCE_DB, RIPPLE_ALLOWANCE_DB
from ..physics.measure import Measurement
from .model_notes import model_notes

Metrics = Mapping[str, Any]


@dataclass(frozen=True)
class Mends:
    """The remedies that the solver has tried and found to work."""

    mask: Remedy | None = None
    errors: Remedy | None = None
    blames_steps: bool = False
    """Whether the mask is met before the weights are rounded."""


def judge(
    design: Design,
    metrics: Metrics,
    nominal: Measurement,
    band: Sequence[Measurement],
    table: BeamTable | None,
    mends: Mends,
    *,
    converged: bool,
) -> Iterator[Requirement | Note | str]:
    repair = None if mends.blames_steps else _repair(design)
    remedy = repair or mends.mask or _acceptance(design, nominal, metrics)
    cause = _cause(design, nominal, metrics, mends)
    if design.has_footprint:
        yield _ripple(design, nominal, cause, remedy)
    yield Requirement.at_most(
        "sidelobe_db",
        nominal.sidelobe_db,
        design.sidelobe_db,
        "dB",
        allowance=LOBE_ALLOWANCE_DB,
        key="sidelobe_db",
        worst=_place(nominal.lobe.at),
        advice=f"Side lobes reach {nominal.sidelobe_db:z.1f} dB at {_angles(nominal.lobe.at)}. "
        + cause,
        remedy=remedy,
    )
    if nominal.nulls:
        yield _nulls(design, nominal, cause, remedy)
    if table:
        yield _beams(design, table, remedy)
    if design.has_errors:
        deeper = "taper_sidelobe_db" if design.method == "taper" else "margin_db"
        is_free = design.method == "pencil" and not design.nulls
        more = "a wider main lobe" if is_free else Key(deeper)
        advice = Message("Lower the errors, or leave more room by {more}.", more=more)
        if design.given:
            advice = Message("Lower the errors, or find weights that leave more room.")
        yield from judge_yield(design, metrics["yield_frac"], advice, mends.errors)
    yield from _band(design, nominal, band)
    yield from _cautions(design, nominal, metrics, converged)
    yield from model_notes(design, metrics)
    yield from design.upload_warnings()


def _place(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _angles(point: complex) -> str:
    return "θ = {:z.1f}°, φ = {:z.1f}°".format(*to_polar(point))


def _ripple(design: Design, nominal: Measurement, cause: str, remedy: Remedy | None) -> Requirement:
    return Requirement.at_most(
        "ripple_db",
        nominal.ripple_db,
        design.ripple_db,
        "dB",
        target=f"≤ ±{design.ripple_db:g} dB",
        allowance=RIPPLE_ALLOWANCE_DB,
        key="ripple_db",
        worst=_place(nominal.lowest.at),
        advice=f"The ripple is ±{nominal.ripple_db:.2f} dB, with its dip at "
        f"{_angles(nominal.lowest.at)}. " + cause,
        remedy=remedy,
    )


def _nulls(design: Design, nominal: Measurement, cause: str, remedy: Remedy | None) -> Requirement:
    worst = int(np.argmax(nominal.null_excesses_db))
    excess, at, mask = nominal.null_excesses_db[worst], nominal.nulls[worst].at, nominal.mask
    if not mask.side_region.contains(np.r_[mask.nulls[worst][0].rim(0.01), at]).all():
        cause = "It reaches into the beam or its skirt: move it, or narrow it. " + cause
    return Requirement.at_most(
        "null_depth_db",
        excess + mask.nulls[worst][1],
        mask.nulls[worst][1],
        "dB",
        allowance=LOBE_ALLOWANCE_DB,
        key="nulls",
        worst=_place(at),
        advice=f"Null {worst + 1} is {excess:.1f} dB too high at {_angles(at)}. " + cause,
        remedy=remedy,
    )


def _beams(design: Design, table: BeamTable, remedy: Remedy | None) -> Requirement:
    worst = int(table.sidelobe_db.argmax())
    (az, el), level_db = design.beam_angles_deg[worst], float(table.sidelobe_db[worst])
    misses = np.sum(table.sidelobe_db > design.sidelobe_db + LOBE_ALLOWANCE_DB)
    return Requirement.at_most(
        "beam_sidelobe_db",
        level_db,
        design.sidelobe_db,
        "dB",
        allowance=LOBE_ALLOWANCE_DB,
        key="beams_az_deg",
        advice=f"Side lobes are too high in {misses} of the {table.sidelobe_db.size} beams: "
        f"{level_db:.1f} dB in beam {worst + 1}, at azimuth {az:g}° and elevation {el:g}°. "
        "Deepen the taper, refine the steps, or scan less far.",
        remedy=remedy,
    )


def _is_grating_lobe(design: Design, nominal: Measurement) -> bool:
    """Whether the worst side lobe is on a copy of the beam, or on its skirt."""
    if not (grid := specify.lattice(design)) or not math.isfinite(nominal.sidelobe_db):
        return False
    sources = nominal.lobe.at - grid.grating_offsets()
    if nominal.mask.footprint or nominal.mask.main_lobe:
        sources = sources[np.abs(sources) < 1]
        return not nominal.mask.side_region.contains(sources).all()
    gaps = sources - nominal.mask.steer
    return bool(
        (np.hypot(gaps.real * grid.widths_wl[0], gaps.imag * grid.widths_wl[1]) < 1.5).any()
    )


def _cause(design: Design, nominal: Measurement, metrics: Metrics, mends: Mends) -> str:
    if mends.blames_steps:
        return "The weights meet the mask until they are rounded to the hardware's steps."
    if _is_grating_lobe(design, nominal):
        return Message(
            "A grating lobe is in view: lower {spacing_x_wl} and {spacing_y_wl}, or scan less far."
        )
    if design.given:
        return "These are the given weights: a synthesis on this model may do better."
    if design.method == "taper":
        if design.failed_elements and not mends.mask:
            return Message("Failed elements lift them, and {method=pencil} can make up for those.")
        return Message(
            "Deepen the taper." if mends.mask else "Try {method=pencil}, or a larger array."
        )
    if not design.optimise:
        return "This is the classical design, with no search."
    if design.failed_elements and not design.reoptimise:
        return "The weights were found before the elements failed."
    if design.method == "footprint":
        free = ", or free the amplitudes" if design.is_phase_only else ""
        return Message(
            "Widen {transition_uv}, enlarge the array{free}, or relax a limit.", free=free
        )
    bound_db = metrics.get("sidelobe_bound_db")
    is_proven = bound_db is not None and bound_db > design.sidelobe_db
    proof = f"No weights can do better than {bound_db:.1f} dB. " if is_proven else ""
    is_held = metrics["taper_efficiency_frac"] < design.min_efficiency_frac + 0.02
    lower = Message(", lower {min_efficiency_frac}" if is_held else "")
    return proof + Message(
        "Widen {mainlobe_u} and {mainlobe_v}{lower}, or enlarge the array.", lower=lower
    )


def _repair(design: Design) -> Remedy | None:
    """The search that has not been tried, so it is offered unmeasured."""
    if design.is_searched and design.failed_elements and not design.reoptimise:
        return Remedy("Repair the weights", {"reoptimise": True})
    return None


def _acceptance(design: Design, nominal: Measurement, metrics: Metrics) -> Remedy | None:
    """The limits that were reached. A search that they steer is left some room."""
    room = 0.5 + design.margin_db + design.has_steps if design.is_searched else 0
    changes: dict[str, Any] = {}
    labels = []
    if design.has_footprint and nominal.ripple_db > design.ripple_db + RIPPLE_ALLOWANCE_DB:
        changes["ripple_db"] = math.ceil(20 * (nominal.ripple_db + room / 4)) / 20
        labels.append(f"±{changes['ripple_db']:g} dB")
    level_db = max(nominal.sidelobe_db, metrics.get("beam_sidelobe_db", -math.inf))
    misses_null = max(nominal.null_excesses_db, default=0) > LOBE_ALLOWANCE_DB
    if level_db > design.sidelobe_db + LOBE_ALLOWANCE_DB:
        is_steering = design.method == "footprint" or misses_null
        changes["sidelobe_db"] = math.ceil(10 * (level_db + room * is_steering)) / 10
        labels.append(f"−{-changes['sidelobe_db']:g} dB")
        if design.uses_taper:  # named so that it stays: the page would have it follow the limit
            changes["taper_sidelobe_db"] = design.taper_sidelobe_db
            changes["nbar"] = design.nbar
    if misses_null:
        rows = zip(design.nulls, nominal.null_excesses_db, strict=True)
        changes["nulls"] = [
            row.model_dump() | {"level_db": math.ceil(row.level_db + excess + room)}
            if excess > 0
            else row.model_dump()
            for row, excess in rows
        ]
        labels.append("shallower nulls")
    levels = [changes.get("sidelobe_db", -99), *(n["level_db"] for n in changes.get("nulls", ()))]
    is_a_beam = max(levels) < -6 and changes.get("ripple_db", 0) < 10
    return Remedy(f"Accept {', '.join(labels)}", changes) if labels and is_a_beam else None


def _band(design: Design, nominal: Measurement, band: Sequence[Measurement]) -> Iterator[Note]:
    if not nominal.passes or all(edge.passes for edge in band):
        return
    figures = [f"side lobes reach {max(edge.sidelobe_db for edge in band):.1f} dB"]
    if nominal.mask.footprint:
        figures.append(f"the ripple is ±{max(edge.ripple_db for edge in band):.2f} dB")
    excess = max(max(edge.null_excesses_db, default=0) for edge in band)
    if excess > LOBE_ALLOWANCE_DB:
        figures.append(f"a null is {excess:.1f} dB too high")
    yield Note(
        f"The mask holds at the centre, but not at the band's edges: {', '.join(figures)}."
        " Leave more room, or set the weights for each channel.",
        "fractional_bandwidth",
    )


def _cautions(
    design: Design, nominal: Measurement, metrics: Metrics, converged: bool
) -> Iterator[Note | str]:
    grid = specify.lattice(design)
    if grid and not design.has_footprint:
        top = 1 + design.fractional_bandwidth / 2
        copies = (nominal.mask.steer + grid.grating_offsets(3)) / top
        is_said = not nominal.passes and _is_grating_lobe(design, nominal)
        if (seen := copies[np.abs(copies) < 1]).size and not is_said:
            where = f"{_angles(seen[np.abs(seen).argmin()])}{' at the top of the band' * (top > 1)}"
            yield Note(f"A grating lobe is in view, at {where}.", "spacing_x_wl")
    is_round = design.outline != "rectangle" or not grid
    if design.uses_taper and design.taper == "circular-taylor" and not is_round:
        yield Note(
            "Circular Taylor is drawn for an ellipse, and the corners beyond it keep its rim's "
            "amplitude.",
            "outline",
            None if design.failed_elements else Remedy("Use an ellipse", {"outline": "ellipse"}),
        )
    if "pointing_error_deg" in metrics:
        width_deg = min(metrics["beamwidth_scan_deg"] or 180, metrics["beamwidth_cross_deg"] or 180)
        if metrics["pointing_error_deg"] > width_deg / 2:
            yield f"The peak is at {_angles(nominal.peak.at)}, far from the steered direction."
    inner_db = metrics.get("peak_sidelobe_db", -math.inf)
    if inner_db > max(design.sidelobe_db, nominal.sidelobe_db) + LOBE_ALLOWANCE_DB:
        yield Note(
            f"A lobe of {inner_db:.1f} dB lies within the main lobe's ellipse, where the mask sets "
            "no limit. "
            + Message("Narrow {mainlobe_u} and {mainlobe_v}, or lower {min_efficiency_frac}."),
            "mainlobe_u",
        )
    if not converged:
        yield "The search ended before it had converged, so better weights may exist."
