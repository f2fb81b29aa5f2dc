"""The figures of McCormick, Blunt and Metcalf, and the refined method's targets.

The paper shows one random draw, so each range is that of many seeds.
"""

import numpy as np
import pytest
from pytest import approx

from arraydash.mimo_emission import Design, solve
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.progress import Enough

from ..cases import case, mended, null, small


@pytest.mark.parametrize(
    ("number", "frp", "cost", "null_db"),
    [
        (1, (0.7, 2.9), (0.025, 0.06), -47),  # the paper's FRP is 1.88 %
        (2, (1.0, 1.65), (0.093, 0.113), -38),  # 1.35 %
        (3, (1.35, 2.1), (0.09, 0.112), -34),  # 1.74 %
    ],
)
def test_the_three_cases(number, frp, cost, null_db):
    result = case(number)
    assert frp[0] < result.metrics["frp_percent"] < frp[1]
    assert cost[0] < result.metrics["cost_j"] < cost[1]
    assert result.costs[[0, -1]] == approx([1.2, result.metrics["cost_j"]], rel=0.1)
    assert result.metrics["null_peak_db"] < null_db
    assert -34 < result.metrics["pcfm_null_peak_db"] < -22
    assert result.null_costs.shape == (100, 20)
    assert np.all(np.diff(result.null_costs) < 0)
    assert result.warnings == ()  # Case 2 sits exactly on the beamlet limit


def test_the_defaults_are_case_1():
    assert Design(seed=1, half_wave_freq_ratio=1.2) == case(1).design


def test_case_1_has_the_papers_levels_and_side_lobes():
    assert case(1).table("beamlets.csv")["level_db"] == approx([-6.25, -3.23, -6.25], abs=0.25)
    assert case(1).metrics["psl_db"] < -13.5
    assert case(1).metrics["beamlet_limit"] == approx(0.9)


def test_adaptive_scaling_flattens_case_2():
    def variation_db(result):
        pattern = result.table("pattern.csv")
        return np.ptp(pattern["level_db"][np.abs(pattern["sin_theta"]) <= 0.9])

    assert variation_db(case(2)) <= 1  # 0.74 dB
    assert 1.9 < variation_db(case(2, adaptive_scaling=False)) < 3.9  # 2 dB


def test_adaptive_scaling_lifts_the_secondary_beam_of_case_3():
    def secondary_db(result):
        levels = result.table("beamlets.csv")["level_db"]
        return levels[-1] - levels[:-1].max()

    assert secondary_db(case(3)) == approx(2, abs=0.15)
    assert secondary_db(case(3, adaptive_scaling=False)) == approx(-5, abs=0.6)


def test_a_wide_beam_resolves_better_than_a_narrow_one():
    cuts = case(3).table("ambiguity.csv")
    wide, narrow = (np.sum(cuts["zero_delay_db"][cuts["sin_theta"] == u] > -3) for u in (0, 0.75))
    assert wide < 0.85 * narrow


def test_an_omnidirectional_emission_is_a_sixth_reactive():
    result = solve(PROBLEM.example("mimo-emission-omnidirectional"))
    assert result.metrics["frp_percent"] == approx(17.4, abs=2)


@pytest.mark.parametrize(
    ("number", "most", "least_level_db"),
    [
        (1, (0.022, 0.45, -22, -55, 0.15), -7.0),
        (2, (0.12, 1.0, -17.5, -55, 0.6), -14.0),
        (3, (0.09, 0.85, -18, -55, 0.4), -11.6),
    ],
)
def test_the_refined_method_reaches_its_targets(number, most, least_level_db):
    result = case(number, method="refined")
    keys = ("cost_j", "frp_percent", "psl_db", "pcfm_null_peak_db", "level_error_db")
    for key, limit in zip(keys, most, strict=True):
        assert result.metrics[key] <= limit, key
    for key in ("frp_percent", "psl_db"):
        assert result.metrics[key] < case(number).metrics[key]
    level_db = result.table("beamlets.csv")["level_db"]
    wanted_db = np.concatenate([beam.points()[1] for beam in result.design.beams])
    assert np.mean(level_db - wanted_db) >= least_level_db
    assert result.metrics["iq_null_peak_db"] <= -55


@pytest.mark.parametrize("method", ["paper", "refined"])
def test_a_missed_depth_is_flagged_with_its_remedy(method):
    result = solve(small(method=method, null_depth_db=-110, evaluations=100))
    assert result.metrics["meets_spec"] is False
    assert "refined" in result.warnings[0] or "smaller" in result.warnings[0]


def test_a_null_in_the_band_goes_as_deep_as_asked_and_the_beams_have_the_rest():
    design = Design(
        method="refined",
        elements=16,
        time_bandwidth=40,
        oversampling=4,
        fractional_bandwidth=0.3,
        beams=[{"sin_theta": -0.4}, {"sin_theta": 0.35}],
        nulls=[null(0.9, 1.1, -0.1, 0)],
        null_depth_db=-50,
    )
    metrics = solve(design).metrics
    assert metrics["pcfm_null_peak_db"] <= -50
    assert metrics["cost_j"] < 0.013  # 0.024 with the null as deep as it goes
    assert metrics["frp_percent"] < 0.6  # 1.15


def test_a_miss_is_marked_in_its_null_and_the_refined_method_mends_it():
    result = solve(small(nulls=[null(1.2, 1.3, 0.5, 0.6)], null_depth_db=-45))
    ((theta_deg, ghz),) = result.misses()
    assert 29.99 < theta_deg < 36.88
    assert 3.599 < ghz < 3.901
    assert mended(result).metrics["meets_spec"] is True


def test_levels_that_cannot_be_had_fail_beside_a_good_null():
    beams = [{"sin_theta": 0}, {"sin_theta": 0.02, "level_db": -30}]
    result = solve(small(method="refined", beams=beams, null_depth_db=-20, evaluations=100))
    assert [key for key, each in result.checks().items() if not each.passed] == ["level_error_db"]


@pytest.mark.parametrize(("method", "after"), [("paper", 3), ("refined", 3), ("refined", 230)])
def test_a_search_stops_with_its_best(method, after):
    def listen(step):
        if step.can_stop and len(step.costs) >= after:
            raise Enough

    result = solve(small(method=method), progress=listen)
    assert not result.converged
    assert after <= result.costs.size <= after + 1


@pytest.mark.parametrize(
    ("shaping", "seed"), [("raised-cosine", 0), *(("rectangular", seed) for seed in range(5))]
)
def test_overlapping_nulls_hold_on_a_small_array(shaping, seed):
    """Some of these starts stick near −30 dB in the first descent."""
    nulls = [null(1.2, 1.35, 0.2, 0.4), null(1.3, 1.4, 0.3, 0.5)]
    result = solve(
        small(method="refined", nulls=nulls, shaping=shaping, seed=seed, null_depth_db=-55)
    )
    assert result.metrics["meets_spec"] is True
