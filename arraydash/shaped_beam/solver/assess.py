"""The metrics of final excitations, on the array as built."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes
from arraydash.arrays.factor import field_db, power_db, taper_efficiency
from arraydash.arrays.lobes import main_lobe
from arraydash.arrays.model import Array, directivity_dbi
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Progress
from arraydash.results.beam_metrics import difference_slope_frac, link_metrics

from ..inputs.design import Design
from ..inputs.specify import built, working
from ..physics.mask import Specification
from ..physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement, skirt
from ..physics.tolerance import Tolerance, simulate

_DEEPEST_NULL_DB = -120
"""A null below this is only rounding error."""


def pattern_metrics(
    design: Design, spec: Specification, weights: Complexes, band: Sequence[Measurement]
) -> dict[str, Any]:
    """Return the metrics.

    Those with limits are the band's worst, and the rest are at its centre.
    """
    model, centre = built(design), band[spec.freq_ratios.index(1)]
    theta, lobe = centre.theta_deg, main_lobe(centre.theta_deg, centre.total_db)
    # An uploaded zero has no range, but an element that is known to be off does not count.
    weakest = np.abs(weights[working(design) if design.given else weights != 0]).min()
    metrics: dict[str, Any] = {
        "sidelobe_db": max(each.sidelobe_db for each in band),
        "dynamic_range_db": -field_db(weakest) if weakest else None,
        "beamwidth_deg": lobe.beamwidth_deg,
        "peak_sidelobe_db": lobe.sidelobe_db,
        "peak_deg": lobe.peak_deg,
        "total_directivity_dbi": directivity_dbi(theta, centre.total_db),
        "directivity_dbi": _factor_directivity_dbi(model.array, weights, centre),
        "taper_efficiency_frac": taper_efficiency(weights),
    }
    if design.has_contour:
        metrics["ripple_db"] = max(each.ripple_db for each in band)
        metrics["overshoot_db"] = max(0.0, *(each.overshoot_db for each in band))
        metrics["skirt_db"] = max(0.0, *(skirt(each, spec)[1] for each in band))
    elif centre.null_deg is not None:
        aim_deg = design.steer_deg if design.is_difference else centre.null_deg
        metrics |= _difference_metrics(spec, weights, centre, aim_deg)
    if design.shape == "pencil":
        metrics |= _pencil_metrics(design, spec, weights, band)
    metrics |= as_built.metrics(model, weights, np.array([lobe.peak_deg]))
    gain_dbi = metrics.get("realised_gain_dbi", metrics["total_directivity_dbi"])
    return metrics | link_metrics(design, weights, gain_dbi)


def _difference_metrics(
    spec: Specification, weights: Complexes, centre: Measurement, aim_deg: float
) -> dict[str, Any]:
    fields = spec.fields(weights.size, np.array([aim_deg]))[:, 0]
    positions_wl = spec.array(weights.size).positions_wl
    return {
        "beamwidth_deg": None,
        "peak_sidelobe_db": centre.sidelobe_db,
        "difference_null_db": max(
            field_db(fields @ weights) - centre.reference_db, _DEEPEST_NULL_DB
        ),
        "difference_slope_frac": difference_slope_frac(weights, fields, positions_wl),
    }


def _pencil_metrics(
    design: Design, spec: Specification, weights: Complexes, band: Sequence[Measurement]
) -> dict[str, Any]:
    centre = band[spec.freq_ratios.index(1)]
    metrics = {"peak_deg": centre.shaped_deg[0]}
    if len(band) > 1:
        metrics["squint_deg"] = max(abs(each.aim_deg - centre.aim_deg) for each in band)
    if design.is_difference:
        return metrics
    if design.upper_sidelobe_db is not None:
        metrics["upper_sidelobe_db"] = max(each.upper_lobe[1] for each in band)
    if design.null_fill_db is not None:
        metrics["null_fill_db"] = min(each.lowest_fill[1] for each in band)
    if len(band) > 1:
        steered = np.array([design.steer_deg])
        at_centre, *at_edges = (
            field_db(weights @ spec.fields(weights.size, steered, ratio))[0]
            for ratio in (1, min(spec.freq_ratios), max(spec.freq_ratios))
        )
        metrics["band_loss_db"] = max(at_centre - min(at_edges), 0)
    return metrics


def _factor_directivity_dbi(array: Array, weights: Complexes, centre: Measurement) -> float:
    """Return the array factor's directivity. The mean of |AF|² is Σ w_m w_n* sinc 2(x_m − x_n)."""
    positions = array.positions_wl
    peak = np.abs(Array.line(positions).field(weights, centre.theta_deg)).max()
    mean = weights.conj() @ np.sinc(2 * np.subtract.outer(positions, positions)) @ weights
    return float(power_db(peak**2 / mean.real))


def with_errors(
    design: Design,
    weights: Complexes,
    spec: Specification,
    band: Sequence[Measurement],
    progress: Progress,
) -> Tolerance:
    """Measure the design's random trials of these weights, at every frequency of the band."""
    gains = random_gains(
        np.random.default_rng(design.seed),
        (design.trials, weights.size),
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )
    gains *= weights
    return simulate(gains, spec, band, progress)


def tolerance_metrics(tolerance: Tolerance, spec: Specification) -> dict[str, Any]:
    """Return the yield, and the median and 95th percentile of the ripple and the SLL."""
    holds_ripple = tolerance.ripple_db <= spec.ripple_db + RIPPLE_ALLOWANCE_DB
    passes = holds_ripple & (tolerance.sidelobe_excess_db <= SIDELOBE_ALLOWANCE_DB)
    spreads = {} if spec.from_peak else {"ripple": tolerance.ripple_db}
    return {"yield_frac": passes.mean()} | {
        f"{name}_p{rank}_db": np.percentile(levels, rank, method="nearest")
        for name, levels in (spreads | {"sidelobe": tolerance.sidelobe_db}).items()
        for rank in (50, 95)
    }
