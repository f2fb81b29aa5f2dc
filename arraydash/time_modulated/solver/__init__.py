"""From a design to its result: make or take the sequence, then measure it."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import main_lobe
from arraydash.arrays.model import directivity_dbi
from arraydash.progress import Progress, part, silent

from ..inputs import specify
from ..inputs.design import Design
from ..inputs.uploads.harmonics import MAX_HARMONIC
from ..outputs import verdict
from ..outputs.result import Result
from ..physics import measure, synthesis
from ..physics.measure import Beams, Summary
from ..physics.sidebands import Array
from ..physics.suppress import Search
from ..physics.switching import Timing, in_ticks
from . import sequence
from .assess import assess

_LEAST_REACH = 10


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Analyse a switching sequence, or make one. Every output has the phase errors on.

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
    Harmonic h radiates Σ c_hn e^{+jnkd sin θ}, where c_hn is the Fourier coefficient of the
    waveform of switch n. Levels are in dB from the carrier's peak.

    References
    ----------
    Giovannini et al., Journal of Lightwave Technology, 2021.

    Examples
    --------
    >>> from arraydash.time_modulated import Design, solve
    >>> result = solve(Design())
    >>> round(result.metrics["fibre_tolerance_mm"], 1)
    5.8
    """
    searched = 0.8 if design.mode == "suppress" else 0.0
    search = sequence.intended(design, specify.array(design), part(progress, 0, searched))
    return _measured(design, search, part(progress, searched, 1))


def redraw(result: Result, design: Design) -> Result:
    """Return the result of a suppressed sequence with other harmonics drawn."""
    return _measured(design, Search(result.timing, result.costs, not result.converged), silent)


def _measured(design: Design, search: Search, progress: Progress) -> Result:
    array = specify.array(design)
    timing = intended = search.timing
    if design.mode == "compensate":
        timing = intended.delayed(synthesis.compensation(array.errors_deg, design.target_harmonic))

    aims_deg = _aims(design, array, intended)
    beams = measure.beams(array, timing, specify.drawn(design), np.nan_to_num(aims_deg))
    summary = measure.summarise(array, timing)
    assessment = assess(design, array, intended, timing, aims_deg, progress)
    metrics = _summary_metrics(summary) | assessment.metrics
    metrics["shortest_frac"] = timing.shortest() if timing.switched.any() else None
    metrics |= _mode_metrics(design, array, timing, beams, search.levels_db)
    metrics |= _beam_metrics(design, array, timing, beams)

    clocked = in_ticks(timing, specify.period_ticks(design)) if design.clock_mhz else None
    if clocked:
        metrics |= _clock_metrics(design, array, clocked, beams)
    reference_db = 0.0
    if measured := design.measured_patterns_file:
        agreement = measure.agreement(beams, {h: measured.cut(h) for h in measured.orders})
        reference_db, metrics["measured_rms_db"] = agreement.reference_db, agreement.rms_db

    judged = (design.target_harmonic,) if design.mode == "steer" else (0, *assessment.harmonics)
    grating = None if design.mode == "suppress" else measure.grating_lobe(array, timing, judged)
    target = (
        measure.sidelobe(array, timing, design.main_harmonic) if design.mode == "steer" else None
    )
    if grating:
        metrics["grating_lobe_db"] = grating.level_db
    if design.mode == "steer":
        metrics["target_sidelobe_db"] = target.level_db if target else None
    findings = verdict.Findings(timing, clocked, beams, summary, target, grating, assessment)
    highest = min(2 * abs(summary.sideband.harmonic or 0), MAX_HARMONIC)
    reach = max(_LEAST_REACH, highest, *map(abs, beams.harmonics))
    return Result(
        design=design,
        metrics=metrics | {"meets_spec": True},  # until a requirement says otherwise
        verdict=tuple(verdict.judge(design, metrics, findings)),
        judged_on=specify.built(design).judged_on
        + (", reflective switches" if array.reflection else ""),
        converged=not search.stopped,
        timing=timing,
        clocked=clocked,
        beams=beams,
        aims_deg=aims_deg,
        spectrum=measure.spectrum(array, timing, reach, summary.power.total),
        judged=assessment.harmonics,
        recipe=assessment.recipe,
        region=assessment.region,
        trials=assessment.trials,
        measured_reference_db=reference_db,
        costs=search.levels_db,
    )


def _aims(design: Design, array: Array, intended: Timing) -> Floats:
    """Return where each drawn harmonic peaks without errors or re-timing; NaN if it has no beam."""
    harmonics = np.array(specify.drawn(design))
    is_steered = (design.mode == "steer") & (harmonics == design.target_harmonic)
    weights = replace(array, errors_deg=np.zeros(design.elements)).weights(intended, harmonics)
    peaks_deg = array.line.peaks(weights, np.where(is_steered, design.steer_deg, 0.0))[0]
    return np.where(measure.has_beam(weights), peaks_deg, np.nan)


def _summary_metrics(summary: Summary) -> dict[str, Any]:
    return {
        "carrier_sidelobe_db": summary.carrier_sidelobe_db,
        "sideband_level_db": summary.sideband.level_db,
        "sideband_harmonic": summary.sideband.harmonic,
        "sideband_power_frac": summary.power.sideband_frac,
        "switch_efficiency_frac": summary.power.total / summary.power.always_on,
    }


def _mode_metrics(
    design: Design, array: Array, timing: Timing, beams: Beams, costs: tuple[float, ...]
) -> dict[str, Any]:
    if design.mode == "suppress":
        return {"suppression_db": costs[0] - min(costs) if costs else None}
    if design.mode == "analyse":
        return {}
    row = beams.harmonics.index(design.target_harmonic)
    return {"target_peak_deg": beams.peak_deg[row], "target_level_db": beams.level_db[row]}


def _beam_metrics(design: Design, array: Array, timing: Timing, beams: Beams) -> dict[str, Any]:
    """Return the beam metrics of the harmonic that the array is for."""
    row = beams.harmonics.index(design.main_harmonic)
    if np.isnan(beams.peak_deg[row]):
        return dict.fromkeys(("beamwidth_deg", "peak_sidelobe_db", "total_directivity_dbi"))
    theta, level_db = beams.theta_deg, beams.power_db[row]
    lobe, weights = main_lobe(theta, level_db), array.weights(timing, [design.main_harmonic])[0]
    found = as_built.metrics(specify.built(design), weights, theta)
    if "realised_gain_dbi" in found:  # over the power offered to the switches
        found["realised_gain_dbi"] += float(power_db(np.mean(np.abs(weights) ** 2)))
    return found | {
        "beamwidth_deg": lobe.beamwidth_deg,
        "peak_sidelobe_db": lobe.sidelobe_db,
        "total_directivity_dbi": directivity_dbi(theta, level_db),
    }


def _clock_metrics(design: Design, array: Array, clocked: Timing, exact: Beams) -> dict[str, Any]:
    ticks, summary = specify.period_ticks(design), measure.summarise(array, clocked)
    rounded = measure.beams(array, clocked, exact.harmonics, np.nan_to_num(exact.peak_deg))
    shifts = np.abs(rounded.peak_deg - exact.peak_deg)
    if design.mode == "suppress":
        shifts = shifts[:1]  # its sidebands are level, so their peaks lie anywhere
    steered = {}
    if design.mode == "steer":
        lobe = measure.sidelobe(array, clocked, design.target_harmonic)
        steered["clocked_target_sidelobe_db"] = lobe.level_db if lobe else None
    return steered | {
        "period_ticks": ticks,
        "clocked_switching_khz": 1e3 * (design.clock_mhz or 0) / ticks,
        "clocked_carrier_sidelobe_db": summary.carrier_sidelobe_db,
        "clocked_sideband_level_db": summary.sideband.level_db,
        "clocked_sideband_power_frac": summary.power.sideband_frac,
        "clocked_shift_deg": max(shifts[~np.isnan(shifts)], default=None),
    }
