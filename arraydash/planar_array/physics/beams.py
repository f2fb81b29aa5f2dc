"""A table of tapered beams: each one's figures, and what they cover together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import angle_between_deg
from arraydash.arrays.factor import power_db
from arraydash.progress import Progress, Step, silent

from .measure import PatternEvaluator
from .mismatch import port_figures

_COVERAGE_SAMPLES = 161
_LOBES_BEYOND = 1.5


@dataclass(frozen=True)
class BeamTable:
    directivity_dbi: Floats
    sidelobe_db: Floats
    pointing_error_deg: Floats
    """An entry for each beam, as have the two before."""
    u: Floats
    v: Floats
    best_dbi: Floats
    """The directivity of the best beam in each direction, shape (v, u)."""
    port_figures: dict[str, Floats]
    """Each beam's realised gain and reflections, as far as the model knows them."""


def tabulate(
    evaluator: PatternEvaluator,
    points: Sequence[complex],
    beams: Sequence[Complexes],
    progress: Progress = silent,
) -> BeamTable:
    aperture, rows, at_ports = evaluator.antenna.aperture, [], []
    beyond = _LOBES_BEYOND / aperture.width_wl
    u, v = (
        np.linspace(max(part.min() - beyond, -1), min(part.max() + beyond, 1), _COVERAGE_SAMPLES)
        for part in (np.real(points), np.imag(points))
    )
    grid, best = evaluator.beam.grid_probe(u, v), np.zeros((v.size, u.size))
    for done, (point, weights) in enumerate(zip(points, beams, strict=True)):
        progress(Step(done / len(points), "Beam table"))
        found = evaluator.measure(weights, point)
        error_deg = angle_between_deg(found.peak.at, point)
        rows.append((found.directivity_dbi, found.sidelobe_db, error_deg))
        at_ports.append(port_figures(evaluator.antenna, weights, found.peak.level_db))
        best = np.maximum(best, grid.power(weights) / 10 ** (found.isotropic_db / 10))
    directivity, sidelobe, error = np.array(rows).T
    columns = {key: np.array([each[key] for each in at_ports]) for key in at_ports[0]}
    return BeamTable(directivity, sidelobe, error, u, v, power_db(best), columns)
