"""Realistic emissions drawn at random, and recomputed from waveforms.csv."""

from functools import partial

import numpy as np

from arraydash.mimo_emission import Design, solve

from ..drawing import Outcome
from .cases import exported_phases, null
from .literal import Literal

COUNT = 50
_MESH_DB = 0.2
"""Between two meshes that share their edges, but few other points."""
_OTHER_SEARCHES = {"seed 1": {"seed": 1}, "twice the evaluations": {"evaluations": 1280}}


def draw(number):
    """One to three beams, a third of them wide, and a null within the band."""
    rng = np.random.default_rng(number)
    bandwidth = rng.uniform(0.1, 0.4)
    beams = [
        {
            "sin_theta": sine,
            "level_db": rng.uniform(-3, 0),
            "width_deg": rng.uniform(5, 20) * (rng.random() < 1 / 3),
        }
        for sine in rng.permutation([-0.55, 0, 0.55])[: rng.integers(1, 4)] + rng.uniform(-0.1, 0.1)
    ]
    low, left = 1 + bandwidth * rng.uniform(-0.5, 0.2), rng.uniform(-0.9, 0.7)
    high, right = low + bandwidth * rng.uniform(0.1, 0.3), left + rng.uniform(0.05, 0.2)
    design = Design(
        method="refined",
        elements=int(rng.integers(8, 33)),
        fractional_bandwidth=bandwidth,
        time_bandwidth=rng.uniform(30, 64),
        oversampling=rng.uniform(2, 5),
        beams=beams,
        nulls=[null(low, high, left, right)],
        null_depth_db=rng.uniform(-50, -30),
        strict=bool(rng.random() < 0.5),
    )
    if rng.random() < 1 / 4:
        design = design.replace(amplitude_sigma_db=0.01, phase_sigma_deg=rng.uniform(0.05, 0.5))
    if rng.random() < 1 / 4:
        rate_ghz = round(rng.uniform(4, 8) * bandwidth * design.frequency_ghz, 3)
        design = design.replace(
            iq_rate_ghz=rate_ghz, iq_format=str(rng.choice(["int16", "float32"]))
        )
    return design


def recomputed(result):
    paper, phases = Literal(result.design), exported_phases(result)
    return {
        "pcfm_null_peak_db": paper.null_db(partial(paper.pcfm_spectrum, phases)),
        "level_error_db": np.ptp(paper.level_db(phases, paper.sines) - paper.wanted_db),
        "psl_db": paper.psl_db(phases).max(),
        "cost_j": paper.cost(paper.g(phases, paper.sines)),
    }


def is_met(design, figures):
    is_deep = figures["pcfm_null_peak_db"] <= design.null_depth_db + _MESH_DB
    return is_deep and figures["level_error_db"] <= 3


def trial(number):
    design = draw(number)
    result = solve(design)
    figures, passed = recomputed(result), result.metrics["meets_spec"]
    contradictions = tuple(
        f"{key} is {result.metrics[key]:.4f}, but the phases give {value:.4f}"
        for key, value in figures.items()
        if abs(result.metrics[key] - value) > (_MESH_DB if "null" in key else 1e-4)
    )
    # Another search is judged on the waveform alone, and not on the errors or the files.
    is_plain = {each.metric for each in result.missed()} <= {"pcfm_null_peak_db", "level_error_db"}
    feasible = (
        name
        for name, changes in _OTHER_SEARCHES.items()
        if is_plain and not passed and is_met(design, recomputed(solve(design.replace(**changes))))
    )
    return Outcome(passed, is_met(design, figures), contradictions, next(feasible, ""), result)
