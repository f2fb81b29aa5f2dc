"""The beams of a table, what they cover, and the yield of every beam."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes
from arraydash.progress import Progress, Step, part
from arraydash.results.beam_metrics import link_metrics

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, Beams, BeamTable
from ..physics.coverage import Coverage, cover
from ..physics.mask import Mask
from ..physics.panel import Panel
from ..physics.tolerance import Trials, simulate, yield_frac
from .excite import judged_channels, on_steps


def amplitudes(design: Design, own_ideal: Complexes) -> Complexes:
    """Return the taper of the table's beams. Those of a thinned array use its kept sites."""
    return (np.abs(own_ideal) if design.method == "thinned" else specify.taper(design)) + 0j


def tabulate(
    design: Design, panel: Panel, mask: Mask, taper: Complexes, progress: Progress
) -> BeamTable:
    """Return the table, whose beams have the side-lobe limit of ``mask``."""
    aims, beams = specify.beams(design), []
    for index, (aim, (az, el)) in enumerate(zip(aims, design.beam_angles_deg, strict=True)):
        progress(Step(index / len(aims), "Beam table"))
        plain, ideal = mask.plain(aim), taper * panel.feed.steering(aim)
        weights = on_steps(design, panel, plain, ideal, design.table_codes_s)
        name = f"beam {index + 1}, at azimuth {az:g}° and elevation {el:g}°"
        beams.append(Beam.of(panel, plain, weights, name))

    def coverage(offsets_db: np.ndarray) -> Coverage:
        pairs = zip(beams, offsets_db, strict=True)
        scaled = [each.weights * 10 ** ((db - each.unit_gain_db) / 20) for each, db in pairs]
        antenna = panel.antenna.polarised(mask.polarisation)
        return cover(antenna, scaled, np.array(aims), *specify.coverage_deg(design))

    gain, eirp = coverage(np.zeros(len(beams))), None
    if design.element_power_dbm is not None:
        # Searched attenuator codes give each beam a total power of its own.
        powers_dbw = np.array([link_metrics(design, b.weights, 0)["eirp_dbw"] for b in beams])
        eirp = coverage(powers_dbw) if np.ptp(powers_dbw) > 1e-6 else gain.raised(powers_dbw[0])
    return BeamTable(tuple(beams), gain, eirp)


def with_yields(
    design: Design, panel: Panel, beams: Beams, progress: Progress
) -> tuple[Beams, Trials]:
    """Return the beams with their yields, and the trials of the one whose yield is the lowest.

    Every beam has the same draws of errors, as the beams of one built array do.
    """
    errors, every = specify.errors(design), beams.all
    ends = np.r_[0, 3 + np.arange(len(every))] / (2 + len(every))  # the first has every figure

    def trials_of(beam: Beam, progress: Progress) -> Trials:
        channels = judged_channels(design, panel, beam.centre.mask, exact=False)
        return simulate(channels, beam.weights, beam.centre, errors, progress)

    trials = trials_of(beams.own, part(progress, 0, ends[1]))
    yields = [float(trials.passes.mean())]
    for index, beam in enumerate(every[1:], 1):
        channels = judged_channels(design, panel, beam.centre.mask, exact=False)
        share = part(progress, ends[index], ends[index + 1])
        yields.append(yield_frac(channels, beam.weights, errors, share))
    if worst := int(np.argmin(yields)):
        trials = trials_of(every[worst], lambda step: progress(Step(1, step.stage)))
    own, *others = (replace(b, yield_frac=found) for b, found in zip(every, yields, strict=True))
    beside = others.pop(0) if beams.sum else None
    return Beams(own, beside, beams.table and replace(beams.table, beams=tuple(others))), trials
