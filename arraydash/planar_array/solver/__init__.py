"""From a design to its result: the weights, their pattern, the beam table, then the errors."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays.model import Array
from arraydash.progress import Progress, Step, part, silent
from arraydash.results.beam_metrics import link_metrics

from ..inputs import specify
from ..inputs.design import Design
from ..outputs import verdict
from ..outputs.result import Result
from ..physics.beams import BeamTable, tabulate
from ..physics.measure import PatternEvaluator, find_peak
from ..physics.mismatch import port_figures
from ..physics.polarisation import purity
from ..physics.tolerance import Trials, simulate
from . import assess, remedies
from .excite import excite


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Find the weights of a planar array, and measure their pattern over the hemisphere.

    Parameters
    ----------
    design
        The specification, the array and the method.
    progress
        Called often with a step that has ``fraction``, ``stage`` and ``costs``.

    Returns
    -------
    Result
        If a requirement is out of reach, the best design found, with ``meets_spec`` false and
        a warning that says what to relax.

    Notes
    -----
    The field is Σ w_n e_n(θ, φ), where e_n is the embedded pattern of port n. Without a model of
    coupling, the power pattern is then G(θ, φ)·|Σ w_n e^{+j2π(x_n u + y_n v)}|², with one G for
    every element. Every figure is measured on the weights as set: with failed elements off, and on
    the steps of the shifters and attenuators.

    Examples
    --------
    >>> from arraydash.planar_array import Design, solve
    >>> result = solve(Design(columns=8, rows=8, method="pencil"))
    >>> result.metrics["sidelobe_db"] - result.metrics["sidelobe_bound_db"] < 0.3
    True
    """
    progress(Step(0, "Sampling the hemisphere"))
    works = [10 * design.is_searched, len(design.beam_angles_deg) / 20, 3 * design.has_errors]
    searched, tabled, _ = np.cumsum(works) / (sum(works) or 1)
    built = specify.built(design)
    evaluator = _evaluator(design, built.array)
    found = excite(design, evaluator, part(progress, 0, searched))
    weights = specify.as_set(design, found.weights)
    nominal = evaluator.measure(weights)
    band = assess.band_edges(design, evaluator, weights)
    table = _beam_table(design, evaluator, part(progress, searched, tabled))
    trials = None
    if design.has_errors:
        rough = PatternEvaluator(evaluator.antenna, evaluator.mask, exact=False)
        trials = simulate(
            rough, weights, nominal, specify.errors(design), part(progress, tabled, 1)
        )
    metrics = assess.metrics(design, evaluator, weights, nominal, band) | _spreads(table, trials)
    co_polar, figures = purity(evaluator.antenna, evaluator.mask, weights)
    metrics |= figures | port_figures(evaluator.antenna, weights, nominal.peak.level_db)
    served_db = nominal.lowest.level_db if design.has_footprint else nominal.peak.level_db
    incident_db = 10 * np.log10(np.vdot(weights, weights).real)
    gain_dbi = served_db - (incident_db if built.array.has_gain else nominal.isotropic_db)
    metrics |= link_metrics(design, weights, gain_dbi)
    if built.misfit is not None:
        metrics["coupling_misfit_frac"] = built.misfit
    if design.method == "pencil" and design.optimise:
        metrics["sidelobe_bound_db"] = found.bound_db
    mends = remedies.find(design, evaluator, found, nominal, metrics, progress)
    judged = verdict.judge(design, metrics, nominal, band, table, mends, converged=found.converged)
    element = f"{'uploaded' if design.element_pattern_file else 'ideal'} element"
    model = built.judged_on if design.is_coupled else "uncoupled"
    mixing = evaluator.antenna.mixing_matrices
    return Result(
        design=design,
        metrics=metrics,
        verdict=(*judged, *built.notes),
        judged_on=f"{element}, {model}" if design.takes_element_pattern else model,
        converged=found.converged,
        weights=weights,
        x_wl=evaluator.antenna.aperture.x_wl,
        y_wl=evaluator.antenna.aperture.y_wl,
        costs=found.costs,
        measurement=nominal,
        beam_table=table,
        trials=trials,
        co_polar=co_polar,
        currents=None if mixing is None else mixing @ weights,
    )


def _evaluator(design: Design, antenna: Array) -> PatternEvaluator:
    """Given weights say nothing of their aim, so their highest peak is taken for it."""
    evaluator = PatternEvaluator(antenna, specify.mask(design))
    if not design.given or design.has_footprint:
        return evaluator
    weights = specify.as_set(design, design.given.weights)
    peak = find_peak(evaluator.beam, weights, evaluator.whole.extreme(weights).at)
    return PatternEvaluator(antenna, replace(evaluator.mask, steer=peak.at))


def _beam_table(
    design: Design, evaluator: PatternEvaluator, progress: Progress
) -> BeamTable | None:
    if not (points := specify.beams(design)):
        return None
    if design.method != "taper":
        evaluator = PatternEvaluator(evaluator.antenna, evaluator.mask.plain())
    return tabulate(evaluator, points, specify.tapered_beams(design, points), progress)


def _spreads(table: BeamTable | None, trials: Trials | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if table:
        found["beam_sidelobe_db"] = table.sidelobe_db.max()
        found["beam_directivity_dbi"] = table.directivity_dbi.min()
    if trials:
        found["yield_frac"] = trials.passes.mean()
        found["directivity_p05_dbi"] = np.percentile(trials.directivity_dbi, 5)
        found["sidelobe_p95_db"] = np.percentile(np.maximum(trials.sidelobe_db, -300), 95)
    return found
