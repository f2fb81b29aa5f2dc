"""The convex method: its optimum, its proof, and the fewest elements."""

import numpy as np
import pytest
from pytest import approx

from arraydash.shaped_beam import Design, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..recompute import THETA, contour_db, exported_db

STEEP = PROBLEM.example("shaped-beam-convex").replace(overlay=False, find_min_elements=False)


def test_a_mask_out_of_reach_brings_a_proof_and_the_fewest_elements():
    result = solve(STEEP.replace(find_min_elements=True))
    assert result.metrics["sidelobe_db"] == approx(-17.8, abs=0.1)
    assert result.metrics["sidelobe_bound_db"] == approx(result.metrics["sidelobe_db"], abs=0.05)
    assert result.metrics["min_elements"] == 22
    assert result.excitations.size == 16
    assert "proves" in result.warnings[0]


def test_the_fewest_elements_are_the_fewest():
    assert not solve(STEEP.replace(elements=21)).metrics["meets_spec"]
    assert solve(STEEP.replace(elements=22)).metrics["meets_spec"]


@pytest.mark.parametrize("seed", range(5))
def test_the_excitations_hold_the_whole_mask(seed):
    rng = np.random.default_rng(seed)
    left, right = rng.uniform(8, 14, 2)
    design = STEEP.replace(
        elements=int(rng.integers(16, 28)),
        theta_start_deg=-20,
        theta_stop_deg=int(rng.integers(0, 25)),
        ripple_db=rng.uniform(0.1, 0.6),
        transition_left_deg=left,
        transition_right_deg=right,
    )
    result = solve(design)
    total = exported_db(result.table("excitations.csv"), result.table("pattern.csv"))
    inside = np.abs(THETA - np.mean(design.interval_deg)) <= np.ptp(design.interval_deg) / 2
    deviation = total[inside] - contour_db(design, THETA[inside])
    level = total - (deviation.max() + deviation.min()) / 2
    outside = np.logical_or(-20 - left >= THETA, design.theta_stop_deg + right <= THETA)
    assert np.ptp(deviation) / 2 <= design.ripple_db + 0.01
    assert level.max() <= design.overshoot_db + 0.1
    # The skirt is steep where the side lobes begin, and our grid steps past that point.
    assert level[outside].max() == approx(result.metrics["sidelobe_db"], abs=0.1)


def test_it_is_no_worse_than_root_synthesis_given_the_same_skirts():
    pinned = solve(Design())
    left, right = np.abs(np.subtract(pinned.pattern.beam_deg, (-45, -5)))
    best = solve(Design(method="convex", transition_left_deg=left, transition_right_deg=right))
    assert best.metrics["sidelobe_db"] < pinned.metrics["sidelobe_db"]
