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

from ..inputs.design import Design
from ..inputs.specify import working
from ..physics.mask import Specification
from ..physics.measure import RIPPLE_ALLOWANCE_DB, SIDELOBE_ALLOWANCE_DB, Measurement
from ..physics.tolerance import Tolerance, simulate


def pattern_metrics(
    design: Design, built: as_built.Built, weights: Complexes, band: Sequence[Measurement]
) -> dict[str, Any]:
    """Ripple, side lobes and overshoot are the worst in the band, and the rest at its centre."""
    centre = band[built.freq_ratios.index(1)]
    theta, lobe = centre.theta_deg, main_lobe(centre.theta_deg, centre.total_db)
    # An uploaded zero has no range, but an element that is known to be off does not count.
    weakest = np.abs(weights[working(design) if design.given else weights != 0]).min()
    metrics = {
        "sidelobe_db": max(each.sidelobe_db for each in band),
        "dynamic_range_db": -field_db(weakest) if weakest else None,
        "beamwidth_deg": lobe.beamwidth_deg,
        "peak_sidelobe_db": lobe.sidelobe_db,
        "peak_deg": lobe.peak_deg,
        "total_directivity_dbi": directivity_dbi(theta, centre.total_db),
        "directivity_dbi": _factor_directivity_dbi(built.array, weights, centre),
        "taper_efficiency_frac": taper_efficiency(weights),
    }
    if design.shape != "none":
        metrics["ripple_db"] = max(each.ripple_db for each in band)
        metrics["overshoot_db"] = max(0.0, *(each.overshoot_db for each in band))
    return metrics | as_built.metrics(built, weights, np.array([lobe.peak_deg]))


def _factor_directivity_dbi(array: Array, weights: Complexes, centre: Measurement) -> float:
    """The mean of |AF|² over the sphere is Σ_mn w_m w_n* sinc 2(x_m − x_n), exactly."""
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
    gains = random_gains(
        np.random.default_rng(design.seed),
        (design.trials, weights.size),
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )
    gains *= weights
    return simulate(gains, spec, band, progress)


def tolerance_metrics(tolerance: Tolerance, spec: Specification) -> dict[str, Any]:
    holds_ripple = tolerance.ripple_db <= spec.ripple_db + RIPPLE_ALLOWANCE_DB
    passes = holds_ripple & (tolerance.sidelobe_excess_db <= SIDELOBE_ALLOWANCE_DB)
    spreads = {} if spec.from_peak else {"ripple": tolerance.ripple_db}
    return {"yield_frac": passes.mean()} | {
        f"{name}_p{rank}_db": np.percentile(levels, rank, method="nearest")
        for name, levels in (spreads | {"sidelobe": tolerance.sidelobe_db}).items()
        for rank in (50, 95)
    }
