"""The solve designs the waveforms, measures them as exported, and then tries the channel errors."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.model import directivity_dbi
from arraydash.progress import Progress, part, silent

from .inputs.design import Design
from .inputs.specify import (
    built,
    errors_of,
    generator_per_chip,
    geometry_of,
    grating_lobe,
    ideal_scene_of,
    scale_of,
    scene_of,
)
from .outputs import sigmf, verdict
from .outputs.result import Result
from .physics import projections, tolerance
from .physics.beamforming import beamformer, phasors
from .physics.depth import depth, worst_db
from .physics.manifold import degrees
from .physics.measure import Measurement, measure
from .physics.nulling import NullProjector
from .physics.pcfm import Recording, Signal
from .physics.projections import Run
from .physics.refine import refine
from .physics.scene import Scene

_PHASE_DECIMALS = 6
_SET_UP, _ITERATED, _MEASURED = 0.08, 0.86, 0.96
"""The fractions of a solve after which it has set up, iterated, and measured."""
_ROOM_FOR_ERRORS_DB = 12
"""With channel errors the nulls are designed this much deeper, to leave room for the errors."""


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Design the waveforms, and measure them as they are exported.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        This is called often, with a step that has ``fraction``, ``stage`` and ``costs``.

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
    scene, ideal = scene_of(design), ideal_scene_of(design) if design.is_coupled else None
    if design.method == "paper":
        run = _by_paper(design, ideal or scene, progress)
    else:
        run = _by_refining(design, scene if design.design_as_built else ideal or scene, progress)
    phase_deg = np.degrees(run.phases).round(_PHASE_DECIMALS)
    phases = np.radians(phase_deg)
    emission = measure(scene, ideal, phases, part(progress, _ITERATED, _MEASURED))
    trials_db, of_errors = _under_errors(design, scene, phases, part(progress, _MEASURED, 1))
    result = Result(
        design=design,
        metrics=_metrics(design, emission) | of_errors,
        judged_on=built(design).judged_on,
        converged=not run.stopped,
        phase_deg=phase_deg,
        costs=run.costs,
        null_costs=run.null_costs,
        emission=emission,
        trials_db=trials_db,
    )
    return redraw(result, design)


def redraw(result: Result, design: Design) -> Result:
    """Return the same waveforms with this design's I/Q files measured, and with the verdict."""
    scene, phases = scene_of(design), np.radians(result.phase_deg)
    metrics = dict(result.metrics)
    per_chip = scale_of(design).iq_per_chip
    recorded: Signal | Recording = Signal.recorded(phases, design.shaping, per_chip)
    if design.iq_format == "int16":
        recorded = sigmf.recording(design, phases, per_chip)
    iq_peaks_db = tuple(depth(recorded, region, scene).peak_db for region in scene.regions)
    if lobe := grating_lobe(design):
        metrics["grating_lobe_db"] = lobe[1]
    if lobe := grating_lobe(design, 1 + design.fractional_bandwidth / 2):
        metrics["band_grating_lobe_db"] = lobe[1]
    if design.nulls:
        metrics["iq_null_peak_db"] = max(iq_peaks_db)
    if design.nulls and (generator := generator_per_chip(design)):
        played = sigmf.recording(design, phases, generator)
        metrics["collection_null_peak_db"] = worst_db(played, scene)
    judged = tuple(verdict.judge(design, metrics, result.emission))
    return replace(result, design=design, metrics=metrics, iq_peaks_db=iq_peaks_db, verdict=judged)


def _by_paper(design: Design, scene: Scene, progress: Progress) -> Run:
    geometry = scene.geometry
    start = projections.noise((geometry.elements, geometry.samples), design.seed)
    if design.start_file:
        start = phasors(design.start_file.phases)
    elif design.start == "omnidirectional":
        start = projections.independent(start, scene.window)
    projector = None
    if design.nulls and design.iterations and design.null_iterations:
        projector = NullProjector(
            geometry,
            scene.regions,
            design.loading,
            element=scene.element,
            progress=part(progress, 0, _SET_UP),
        )
    return projections.alternate(
        start,
        beamformer(geometry, scene.beamlets.sines),
        scene.beamlets,
        projector,
        iterations=design.iterations,
        null_iterations=design.null_iterations,
        adaptive=design.adaptive_scaling,
        progress=part(progress, _SET_UP, _ITERATED),
    )


def _by_refining(design: Design, scene: Scene, progress: Progress) -> Run:
    depth_db = design.null_depth_db
    if depth_db is not None and design.has_errors:
        depth_db -= _ROOM_FOR_ERRORS_DB
    return refine(
        projections.noise((scene.geometry.elements, scene.geometry.samples), design.seed),
        scene,
        evaluations=design.evaluations,
        depth_db=depth_db,
        per_chip=generator_per_chip(design),
        progress=part(progress, 0, _ITERATED),
    )


def _under_errors(
    design: Design, scene: Scene, phases: Floats, progress: Progress
) -> tuple[Floats, dict[str, Any]]:
    """Return each trial's null depth, and the metrics of the errors and their calibration."""
    signal, errors = Signal.continuous(phases, design.shaping), errors_of(design)
    trials_db = np.zeros(0)
    metrics: dict[str, Any] = {}
    if design.nulls and design.has_errors:
        trials_db = tolerance.depths_db(scene, signal, errors, part(progress, 0, 0.4))
        metrics["null_p50_db"], metrics["null_p95_db"] = np.percentile(trials_db, [50, 95])
    if design.nulls and (wanted_db := design.null_depth_db) is not None:
        allowed: tuple[float | None, ...] = (None, None)
        if worst_db(signal, scene) < wanted_db:
            allowed = tolerance.calibration(
                scene, signal, errors, wanted_db, part(progress, 0.4, 1)
            )
        metrics["max_amplitude_sigma_db"], metrics["max_phase_sigma_deg"] = allowed
    return trials_db, metrics


def _metrics(design: Design, emission: Measurement) -> dict[str, Any]:
    geometry, scale, beamlets = geometry_of(design), scale_of(design), emission.beamlets
    metrics = {
        "cost_j": beamlets.cost_j,
        "frp_percent": 100 * emission.reactive_frac,
        "pcfm_frp_percent": 100 * emission.pcfm_reactive_frac,
        "psl_db": beamlets.psl_db.max(),
        "level_error_db": np.ptp(beamlets.level_db - beamlets.wanted_db),
        "peak_level_db": beamlets.level_db.max(),
        "beamwidth_deg": emission.lobe.beamwidth_deg,
        "peak_sidelobe_db": emission.lobe.sidelobe_db,
        "total_directivity_dbi": directivity_dbi(degrees(emission.sines), emission.pattern_db),
        "samples": geometry.samples,
        "beamlet_limit": geometry.beamlet_limit,
        "spacing_mm": scale.spacing_mm,
        "pulse_us": scale.chip_us * (geometry.samples - 1),
        "bandwidth_ghz": geometry.bandwidth * design.frequency_ghz,
        "sample_rate_ghz": geometry.sample_rate * design.frequency_ghz,
    }
    if emission.reflected is not None:
        metrics["reflected_power_frac"] = emission.reflected.mean()
    if (misfit := built(design).misfit) is not None:
        metrics["coupling_misfit_frac"] = misfit
    if emission.nulls:
        metrics["null_peak_db"] = max(null.samples.peak_db for null in emission.nulls)
        metrics["pcfm_null_peak_db"] = max(null.pcfm.peak_db for null in emission.nulls)
    if uncoupled := [null.ideal.peak_db for null in emission.nulls if null.ideal]:
        metrics["ideal_null_peak_db"] = max(uncoupled)
    return metrics
