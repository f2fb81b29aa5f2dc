"""From a design to its result."""

from typing import Any

import numpy as np

from arraydash.progress import Progress, part, silent

from .inputs.design import Design
from .inputs.specify import (
    beamlets_of,
    element_of,
    geometry_of,
    regions_of,
    scale_of,
    scene_of,
    window_of,
)
from .outputs import verdict
from .outputs.result import Result
from .physics import projections
from .physics.beamforming import Beamformer, phasors
from .physics.measure import Measurement, measure
from .physics.nulling import NullProjector
from .physics.objective import PcfmNulls
from .physics.projections import Run
from .physics.refine import refine

_PHASE_DECIMALS = 6
_SET_UP, _ITERATED = 0.08, 0.88
"""The fractions of a solve after which it has set up, and iterated."""


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Design the waveforms, and measure them as they are exported.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        Called often with a step that has ``fraction``, ``stage`` and ``costs``.

    Returns
    -------
    Result
        If a requirement is out of reach, the best design found, with ``meets_spec`` false and
        a warning that says what to relax.

    Notes
    -----
    Every element sends e^{jφ(t)}, of constant envelope. Time goes as e^{+jωt}.

    References
    ----------
    McCormick, Blunt and Metcalf, IEEE Journal of Selected Topics in Signal Processing, 2017.

    Examples
    --------
    >>> from arraydash.mimo_emission import Design, solve
    >>> result = solve(Design(iterations=5))
    >>> result.phase_deg.shape
    (30, 250)
    """
    run = (_by_paper if design.method == "paper" else _by_refining)(design, progress)
    phase_deg = np.degrees(run.phases).round(_PHASE_DECIMALS)
    emission = measure(scene_of(design), np.radians(phase_deg), part(progress, _ITERATED, 1))
    metrics = _metrics(design, emission)
    if checks := verdict.checks(design, metrics):
        metrics["meets_spec"] = all(check.passed for check in checks.values())
    return Result(
        design=design,
        metrics=metrics,
        warnings=tuple(verdict.warnings(design, metrics)),
        phase_deg=phase_deg,
        costs=run.costs,
        null_costs=run.null_costs,
        emission=emission,
    )


def _by_paper(design: Design, progress: Progress) -> Run:
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    start = projections.noise((geometry.elements, geometry.samples), design.seed)
    if design.start_file:
        start = phasors(design.start_file.phases)
    elif design.start == "omnidirectional":
        start = projections.independent(start, window_of(design))
    projector = None
    if design.nulls and design.iterations and design.null_iterations:
        projector = NullProjector(
            geometry,
            regions_of(design),
            design.loading,
            element=element_of(design),
            progress=part(progress, 0, _SET_UP),
        )
    return projections.alternate(
        start,
        Beamformer(geometry, beamlets.sines),
        beamlets,
        projector,
        iterations=design.iterations,
        null_iterations=design.null_iterations,
        adaptive=design.adaptive_scaling,
        progress=part(progress, _SET_UP, _ITERATED),
    )


def _by_refining(design: Design, progress: Progress) -> Run:
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    nulls = None
    if design.nulls:
        nulls = PcfmNulls(
            geometry,
            regions_of(design),
            design.shaping,
            element=element_of(design),
            progress=part(progress, 0, _SET_UP),
        )
    return refine(
        projections.noise((geometry.elements, geometry.samples), design.seed),
        geometry,
        Beamformer(geometry, beamlets.sines),
        beamlets,
        nulls,
        evaluations=design.evaluations,
        progress=part(progress, _SET_UP, _ITERATED),
    )


def _metrics(design: Design, emission: Measurement) -> dict[str, Any]:
    geometry, scale, beamlets = geometry_of(design), scale_of(design), emission.beamlets
    metrics = {
        "cost_j": beamlets.cost_j,
        "frp_percent": 100 * emission.reactive_frac,
        "pcfm_frp_percent": 100 * emission.pcfm_reactive_frac,
        "psl_db": beamlets.psl_db.max(),
        "level_error_db": np.ptp(beamlets.level_db - beamlets.wanted_db),
        "peak_level_db": beamlets.level_db.max(),
        "samples": geometry.samples,
        "beamlet_limit": geometry.beamlet_limit,
        "spacing_mm": scale.spacing_mm,
        "pulse_us": scale.chip_us * (geometry.samples - 1),
        "bandwidth_ghz": geometry.bandwidth * design.frequency_ghz,
        "sample_rate_ghz": geometry.sample_rate * design.frequency_ghz,
    }
    if not emission.nulls:
        return metrics
    return metrics | {
        "null_peak_db": max(null.samples.peak_db for null in emission.nulls),
        "pcfm_null_peak_db": max(null.pcfm.peak_db for null in emission.nulls),
        "iq_null_peak_db": max(null.iq_peak_db for null in emission.nulls),
    }
