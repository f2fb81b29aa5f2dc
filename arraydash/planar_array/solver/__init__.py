"""The solve finds the weights, measures their pattern, and then runs the table and the errors."""

from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes
from arraydash.as_built.exports import active_reflection_db
from arraydash.progress import Progress, Step, part, silent

from ..inputs import specify
from ..inputs.design import Design
from ..outputs import verdict
from ..outputs.result import Result
from ..physics.beams import Beam, Beams
from ..physics.mask import Mask
from ..physics.measure import find_peak
from ..physics.mismatch import scan
from ..physics.panel import Panel
from ..physics.polarisation import purity
from . import assess, table
from .excite import excite, judged_channels


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Find the weights of a planar array, and measure their pattern over the hemisphere.

    Parameters
    ----------
    design
        The specification, the array and the method.
    progress
        This is called often, with a step that has ``fraction``, ``stage`` and ``costs``.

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
    count, search = len(design.beam_angles_deg), 10 if design.is_searched else 0.1
    works = [search, search if design.is_difference else 0, count / 20]
    works.append(3 + count / 2 if design.has_errors else 0)
    searched, summed, tabled, _ = np.cumsum(works) / sum(works)
    built = specify.built(design)
    panel = specify.panel(design, built.array)
    mask = _mask(design, panel)
    own = excite(design, panel, mask, part(progress, 0, searched))
    beam, converged = Beam.of(panel, mask, own.weights), own.found.converged
    ideals, sum_beam, beam_table, trials = [own.found.weights], None, None, None
    if design.is_difference:
        summing = design.model_copy(update={"difference": "none"})
        sum_mask, share = specify.mask(summing), part(progress, searched, summed)
        # The live plots stay on the difference beam.
        found = excite(summing, panel, sum_mask, lambda s: share(Step(s.fraction, "The sum beam")))
        sum_beam = Beam.of(panel, sum_mask, found.weights, "the sum beam")
        ideals, converged = [*ideals, found.found.weights], converged and found.found.converged
    if design.beams_az_deg:
        taper = table.amplitudes(design, own.found.weights)
        beam_table = table.tabulate(design, panel, mask, taper, part(progress, summed, tabled))
    beams = Beams(beam, sum_beam, beam_table)
    if design.has_errors:
        beams, trials = table.with_yields(design, panel, beams, part(progress, tabled, 1))

    co_polar, figures = purity(panel.antenna, mask, own.weights)
    metrics = assess.metrics(design, panel, beams, trials) | figures
    if built.misfit is not None:
        metrics["coupling_misfit_frac"] = built.misfit
    if design.method == "pencil" and design.optimise and not (design.envelope or sum_beam):
        metrics["sidelobe_bound_db"] = own.found.bound_db
    blames_steps = design.has_steps and _blames_steps(design, panel, beams, ideals)
    judged = verdict.judge(design, beams, metrics, blames_steps=blames_steps, converged=converged)
    element = f"{'uploaded' if design.element_pattern_file else 'ideal'} element"
    model = built.judged_on if design.is_coupled else "uncoupled"
    return Result(
        design=design,
        metrics=metrics,
        verdict=(*judged, *built.notes),
        judged_on=f"{element}, {model}" if design.takes_element_pattern else model,
        converged=converged,
        weights=own.weights,
        x_wl=panel.antenna.aperture.x_wl,
        y_wl=panel.antenna.aperture.y_wl,
        costs=own.found.costs,
        measurement=beam.centre,
        beams=beams,
        trials=trials,
        blames_steps=blames_steps,
        co_polar=co_polar,
        **(_of_coupling(design, panel, beams) if design.is_coupled else {}),
    )


def _of_coupling(design: Design, panel: Panel, beams: Beams) -> dict[str, Any]:
    """Return the result's fields from which a coupled array's plots are drawn."""
    antenna, own = panel.antenna, beams.own
    # A footprint is not scanned, so the design's taper stands in for its amplitudes.
    if design.has_footprint:
        amplitudes = specify.taper(design) * panel.working
    else:
        amplitudes = np.abs((beams.sum or own).weights)
    found: dict[str, Any] = {
        "port_levels": as_built.port_levels(antenna),
        "scan": scan(antenna.polarised(own.centre.mask.polarisation), panel.feed, amplitudes),
    }
    if antenna.scattering:
        found["reflections_db"] = active_reflection_db(antenna, own.weights)
    if antenna.mixing:
        found["currents"] = tuple(
            antenna.mixing.at(ratio)
            @ (beam.weights * panel.feed.factors(beam.centre.mask.aim, ratio))
            for beam in filter(None, (own, beams.sum))
            for ratio in panel.freq_ratios
        )
    return found


def _mask(design: Design, panel: Panel) -> Mask:
    """Return the mask. Given weights state no aim, so it is steered to their highest peak."""
    mask = specify.mask(design)
    if not design.given or design.has_footprint:
        return mask
    evaluator, weights = panel.channels(mask)[0].evaluator, panel.rounded(design.given.weights, 0j)
    return mask.steered(find_peak(evaluator.beam, weights, evaluator.whole.extreme(weights).at).at)


def _blames_steps(design: Design, panel: Panel, beams: Beams, ideals: list[Complexes]) -> bool:
    """Return whether every beam that misses its mask would meet it without the hardware's steps.

    ``ideals`` are the weights, before those steps, of the beams that are not the table's.
    """
    judged = slice(None if design.strict else 1)
    every = beams.all
    missing = [n for n, b in enumerate(every) if not all(p.passes for p in b.patterns[judged])]
    # The worst few decide, so that a large table is not measured twice.
    missing.sort(key=lambda n: -max(pattern.excess_db for pattern in every[n].patterns[judged]))
    for index in missing[:3]:
        mask = every[index].centre.mask
        if index < len(ideals):
            ideal = ideals[index]
        else:
            ideal = table.amplitudes(design, ideals[0]) * panel.feed.steering(mask.aim)
        channels = judged_channels(design, panel, mask)
        if not all(each.measure(ideal * panel.working).passes for each in channels):
            return False
    return bool(missing)
