"""The metrics of the weights as set."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.directions import angle_between_deg, to_az_el, to_polar
from arraydash.arrays.factor import field_db, power_db

from ..inputs import specify
from ..inputs.design import Design
from ..physics.measure import Measurement, PatternEvaluator, beamwidths_deg, find_peak


def band_edges(
    design: Design, evaluator: PatternEvaluator, weights: Complexes
) -> list[Measurement]:
    """The lower and the upper. A main lobe moves with its beam; footprint and nulls stay."""
    half, mask, found = design.fractional_bandwidth / 2, evaluator.mask, []
    for ratio in (1 - half, 1 + half) if half else ():
        steer = mask.steer / max(ratio, abs(mask.steer) / 0.999)
        lobe = mask.main_lobe and (mask.main_lobe[0] / ratio, mask.main_lobe[1] / ratio)
        moved = replace(mask, steer=steer, main_lobe=lobe)
        found.append(
            PatternEvaluator(evaluator.antenna.at_frequency(ratio), moved).measure(weights)
        )
    return found


def metrics(
    design: Design,
    evaluator: PatternEvaluator,
    weights: Complexes,
    nominal: Measurement,
    band: Sequence[Measurement],
) -> dict[str, Any]:
    amplitudes = np.abs(weights[weights != 0 if design.given else specify.working(design)])
    found: dict[str, Any] = {
        "elements": weights.size,
        "directivity_dbi": nominal.directivity_dbi,
        "sidelobe_db": nominal.sidelobe_db,
        "dynamic_range_db": -field_db(amplitudes.min()),
        "power_efficiency_frac": np.mean(amplitudes**2),
    }
    if nominal.nulls:
        worst = nominal.nulls[int(np.argmax(nominal.null_excesses_db))]
        found["null_depth_db"] = worst.level_db - nominal.reference_db
        found["null_excess_db"] = max(nominal.null_excesses_db)
    if grid := specify.lattice(design):
        top = 1 + design.fractional_bandwidth / 2
        found["grating_free_scan_deg"] = grid.grating_free_scan_deg(top)
    if band:
        found["band_sidelobe_db"] = max(edge.sidelobe_db for edge in band)
    if not design.has_footprint:
        return found | _of_beam(design, evaluator, weights, nominal, band)
    if band:
        found["band_ripple_db"] = max(edge.ripple_db for edge in band)
    edge_dbi = nominal.edge_directivity_dbi
    return found | {"ripple_db": nominal.ripple_db, "edge_directivity_dbi": edge_dbi}


def _of_beam(
    design: Design,
    evaluator: PatternEvaluator,
    weights: Complexes,
    nominal: Measurement,
    band: Sequence[Measurement],
) -> dict[str, Any]:
    antenna, steer, peak = evaluator.beam, evaluator.mask.steer, nominal.peak
    shown = peak.at if abs(peak.at) > 1e-5 else 0j  # or rounding would set φ at broadside
    steer_deg = to_polar(shown) if design.given else (design.steer_theta_deg, design.steer_phi_deg)
    scan_deg, cross_deg = beamwidths_deg(antenna, weights, peak, steer_deg)
    row = evaluator.steering_row(steer, specify.working(design))
    spent = np.vdot(row, row).real * np.vdot(weights, weights).real
    angles = zip(("theta", "phi", "az", "el"), (*to_polar(shown), *to_az_el(shown)), strict=True)
    found = {
        "beamwidth_scan_deg": scan_deg,
        "beamwidth_cross_deg": cross_deg,
        "taper_efficiency_frac": abs(row @ weights) ** 2 / (spent or 1),
        "squint_deg": max((angle_between_deg(peak.at, edge.peak.at) for edge in band), default=0.0),
        **{f"peak_{name}_deg": angle for name, angle in angles},
    }
    if design.given:
        return found
    found["pointing_error_deg"] = angle_between_deg(peak.at, steer)
    if design.method == "pencil":
        plain = PatternEvaluator(evaluator.antenna, evaluator.mask.plain(steer))
        found["peak_sidelobe_db"] = plain.measure(weights).sidelobe_db
    else:
        (level,) = specify.tapered_beams(design, [0j])
        level_dbi = find_peak(antenna, level, 0j, 1e-3).level_db - power_db(
            evaluator.antenna.mean_power(level)
        )
        found["scan_loss_db"] = level_dbi - nominal.directivity_dbi if steer else 0.0
    return found
