"""The metrics of the weights as the hardware sets them."""

from typing import Any

import numpy as np

from arraydash.arrays.directions import to_az_el, to_polar
from arraydash.arrays.factor import field_db, power_db
from arraydash.results.beam_metrics import difference_slope_frac, link_metrics

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, Beams, BeamTable
from ..physics.measure import Measurement, along, beamwidths_deg, find_peak
from ..physics.panel import Panel
from ..physics.tolerance import Trials

_DEEPEST_NULL_DB = -120.0  # less is only rounding


def metrics(design: Design, panel: Panel, beams: Beams, trials: Trials | None) -> dict[str, Any]:
    """Return the figures of the design's own beam, and the worst of every beam's."""
    own, nominal = beams.own, beams.own.centre
    is_driven = own.weights != 0 if design.method in ("given", "thinned") else panel.working
    amplitudes = np.abs(own.weights[is_driven])
    # An odd array's difference beam has an element that is off by design.
    weakest = amplitudes[amplitudes > 0].min() if design.is_difference else amplitudes.min()
    found: dict[str, Any] = {
        "elements": own.weights.size,
        "directivity_dbi": nominal.directivity_dbi,
        "sidelobe_db": nominal.sidelobe_db,
        "dynamic_range_db": -field_db(weakest),
        "power_efficiency_frac": np.mean(amplitudes**2),
        **own.port_figures,
        **link_metrics(design, own.weights, own.gain_dbi),
    }
    if design.method == "thinned":
        found["kept_elements"] = amplitudes.size
    if design.has_subarrays:
        found["subarrays"] = panel.feed.subarray.max() + 1
    if grid := specify.lattice(design):
        found["grating_free_scan_deg"] = grid.grating_free_scan_deg(max(panel.freq_ratios))
    if nominal.nulls:
        found["null_depth_db"] = _null_depth_db(nominal)
        found["null_excess_db"] = max(nominal.null_excesses_db)
    if design.has_footprint:
        found["ripple_db"] = nominal.ripple_db
        found["edge_directivity_dbi"] = nominal.edge_directivity_dbi
    else:
        found |= _of_beam(design, panel, own)
    if beams.sum:
        found["sum_sidelobe_db"] = beams.sum.centre.sidelobe_db
        found["sum_directivity_dbi"] = beams.sum.centre.directivity_dbi
    if beams.table:
        found |= _of_table(design, beams.table)
    if trials:
        found["yield_frac"] = trials.passes.mean()
        found["directivity_p05_dbi"] = np.percentile(trials.directivity_dbi, 5)
        found["sidelobe_p95_db"] = np.percentile(np.maximum(trials.sidelobe_db, -300), 95)
    return found | _of_every_beam(design, panel, beams)


def _null_depth_db(pattern: Measurement) -> float:
    worst = pattern.nulls[int(np.argmax(pattern.null_excesses_db))]
    return worst.level_db - pattern.reference_db


def _of_every_beam(design: Design, panel: Panel, beams: Beams) -> dict[str, Any]:
    every, own = beams.all, beams.own
    found: dict[str, Any] = {}
    if design.envelope:
        found["envelope_excess_db"] = max(each.centre.worst_lobe.level_db for each in every)
    if design.has_delays:
        delays = (panel.feed.delay_levels_ps(each.centre.mask.aim).sum(axis=0) for each in every)
        found["longest_delay_ps"] = max(each.max() for each in delays)
    if len(reflected := [frac for each in every for frac in each.reflected_fracs]) > 1:
        found["worst_reflected_frac"] = max(reflected)
    pencils = [b for b in every if not (b.centre.mask.footprint or b.centre.mask.difference)]
    if pencils:
        found["squint_deg"] = max(each.squint_deg for each in pencils)
    if not own.edges:
        return found
    edges = [edge for each in every for edge in each.edges]
    found["band_sidelobe_db"] = max(edge.sidelobe_db for edge in edges)
    if pencils:
        found["band_loss_db"] = max(each.band_loss_db or 0.0 for each in pencils)
    if design.envelope:
        found["band_envelope_excess_db"] = max(edge.worst_lobe.level_db for edge in edges)
    if design.has_footprint:
        found["band_ripple_db"] = max(edge.ripple_db for edge in own.edges)
    if own.centre.nulls:
        worst = max(own.edges, key=lambda edge: max(edge.null_excesses_db))
        found["band_null_depth_db"] = _null_depth_db(worst)
    return found


def _of_table(design: Design, table: BeamTable) -> dict[str, Any]:
    found = {
        "beams": len(table.beams),
        "beam_sidelobe_db": table.sidelobe_db.max(),
        "beam_directivity_dbi": table.directivity_dbi.min(),
        "coverage_gain_dbi": table.gain.worst_db,
    }
    if table.eirp:
        found["coverage_eirp_dbw"] = table.eirp.worst_db
        links = (link_metrics(design, each.weights, each.gain_dbi) for each in table.beams)
        found["peak_eirp_dbw"] = max(each["eirp_dbw"] for each in links)
    if design.noise_figure_db is not None:
        worst = link_metrics(design, table.beams[0].weights, table.gain.worst_db)
        found["coverage_g_over_t_dbk"] = worst["g_over_t_dbk"]
    return found


def _of_beam(design: Design, panel: Panel, beam: Beam) -> dict[str, Any]:
    nominal, weights, mask = beam.centre, beam.weights, beam.centre.mask
    evaluator, peak = panel.channels(mask)[0].evaluator, nominal.peak
    shown = peak.at if abs(peak.at) > 1e-5 else 0j  # or rounding would set φ at broadside
    angles = zip(("theta", "phi", "az", "el"), (*to_polar(shown), *to_az_el(shown)), strict=True)
    found = {f"peak_{name}_deg": angle for name, angle in angles}
    if mask.main_lobe:
        found["peak_sidelobe_db"] = (
            panel.channels(mask.plain(mask.steer))[0].measure(weights).sidelobe_db
        )
    if mask.difference:
        own = (weights, evaluator.steering_row(mask.steer), along(panel.antenna, mask.difference))
        return found | {
            "difference_null_db": max(nominal.steered_db, _DEEPEST_NULL_DB),
            "difference_slope_frac": difference_slope_frac(*(each[panel.working] for each in own)),
        }
    steer_deg = to_polar(shown) if design.given else (design.steer_theta_deg, design.steer_phi_deg)
    scan_deg, cross_deg = beamwidths_deg(evaluator.beam, weights, peak, steer_deg)
    found |= {"beamwidth_scan_deg": scan_deg, "beamwidth_cross_deg": cross_deg}
    found["taper_efficiency_frac"] = evaluator.efficiency(weights, panel.working)
    if not design.given:
        found["pointing_error_deg"] = beam.pointing_error_deg
    if design.method == "taper":
        level = panel.rounded(specify.taper(design) * panel.feed.steering(0j), 0j)
        level_dbi = find_peak(evaluator.beam, level, 0j, 1e-3).level_db - power_db(
            panel.antenna.mean_power(level)
        )
        found["scan_loss_db"] = level_dbi - nominal.directivity_dbi if mask.steer else 0.0
    return found
