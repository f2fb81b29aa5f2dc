"""Each goal is judged, each remedy mends its fault, and a doubtful result says so."""

import numpy as np
import pytest
from pytest import approx

from arraydash.patterns import FieldSphere, Pattern
from arraydash.progress import Enough
from arraydash.reflector import Design, solve
from arraydash.reflector.problem import PROBLEM

from ... import remedies
from .. import feeds
from ..recompute import SIX_TERMS

SIX = Design(method="given", sigma_coefficients=SIX_TERMS, ripple_goal_db=2.5, sidelobe_goal_db=-23)
NARROW = Design(method="go", frequency_ghz=2.8, width_mm=1490, focal_distance_mm=2000)


def note(result, words):
    (found,) = (each for each in result.notes() if words in each.text)
    return found


def mended(result, words):
    return solve(result.design.replace(**note(result, words).remedy.changes))


def test_the_page_opens_on_a_design_that_passes_and_can_be_trusted():
    result = solve(PROBLEM.example().replace(second_bounce=True))
    assert (result.design.method, result.design.rim_currents) == ("minimax", True)
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())


def test_azimuth_side_lobes_warn_unasked_and_fail_when_asked():
    result = solve(NARROW)
    assert result.metrics["azimuth_sidelobe_db"] == approx(-18, abs=0.1)
    assert result.checks()["sidelobe_db"].passed
    assert note(result, "azimuth side lobes are −18.0").key == "azimuth_sidelobe_goal_db"
    assert "azimuth_sidelobe_db" not in result.checks()


@pytest.mark.parametrize(
    ("goal", "metric"),
    [
        ({"azimuth_sidelobe_goal_db": -25}, "azimuth_sidelobe_db"),
        ({"azimuth_beamwidth_goal_deg": 3}, "azimuth_beamwidth_deg"),
        ({"gain_goal_dbi": 31}, "peak_gain_dbi"),
    ],
)
def test_a_goal_is_judged_and_its_remedy_meets_it(goal, metric):
    result = solve(NARROW.replace(**goal, ripple_goal_db=12, sidelobe_goal_db=-20))
    assert [each.metric for each in result.missed()] == [metric]
    assert "width_mm" in remedies.mended(result, "geometry")


def test_a_remedy_that_widens_keeps_a_typed_height():
    wanted = {"height_mm": 500, "azimuth_beamwidth_goal_deg": 2.4, "ripple_goal_db": 12}
    changes = remedies.mended(solve(Design(method="go", **wanted)), "geometry")
    assert {*changes} == {"width_mm", "feed_azimuth_beamwidth_deg"}


def test_the_band_is_checked_under_every_method():
    design = Design(method="go", band_ghz=[7, 10, 13], ripple_goal_db=7.6, sidelobe_goal_db=-20)
    result = solve(design)
    assert result.metrics["meets_spec"]
    assert note(result, "ripple is 8.27 dB peak to peak at").key == "ripple_goal_db"
    strict = solve(design.replace(strict=True))
    assert [each.metric for each in strict.missed()] == ["band_ripple_db"]


@pytest.mark.parametrize(
    ("goal", "metric", "own"),
    [
        ({"gain_goal_dbi": 29}, "band_gain_dbi", "peak_gain_dbi"),
        (
            {"azimuth_beamwidth_goal_deg": 4.5},
            "band_azimuth_beamwidth_deg",
            "azimuth_beamwidth_deg",
        ),
    ],
)
def test_a_gain_or_a_beamwidth_is_checked_at_the_bottom_of_the_band(goal, metric, own):
    design = Design(method="go", ripple_goal_db=12, sidelobe_goal_db=-18, **goal)
    result = solve(design.replace(band_ghz=[7.5, 10], strict=True))
    assert [each.metric for each in result.missed()] == [metric]
    assert result.metrics[metric] == approx(solve(design.replace(frequency_ghz=7.5)).metrics[own])
    assert solve(design.replace(band_ghz=[7.5, 10])).metrics["meets_spec"]


def test_a_shadow_is_checked_across_the_band():
    design = SIX.replace(feed_diameter_mm=100, band_ghz=[10, 12], strict=True)
    result, shadowed = solve(design), solve(design.replace(feed_shadow=True))
    assert result.metrics["blocked_band_ripple_db"] == approx(shadowed.metrics["band_ripple_db"])
    assert not result.checks()["blocked_band_ripple_db"].passed


def test_a_strict_yield_counts_the_edges_of_the_band():
    rough = {"surface_rms_mm": 0.7, "trials": 30, "ripple_goal_db": 4, "sidelobe_goal_db": -20}
    result = solve(SIX.replace(**rough, band_ghz=[10, 14], strict=True, min_yield_frac=0.7))
    assert result.metrics["band_yield_frac"] < 0.7 < result.metrics["yield_frac"]
    assert remedies.mended(result, "hardware")["surface_rms_mm"] < 0.7


def test_a_miss_is_marked_where_it_is_worst():
    result = solve(SIX.replace(ripple_goal_db=1, sidelobe_goal_db=-30))
    (in_sector, _), (beyond, level) = points = result.misses()
    assert (5 <= in_sector <= 50, -5 < beyond < 60) == (True, False)
    assert level == approx(result.metrics["sidelobe_db"])
    traces = {trace["name"]: trace for trace in PROBLEM.figures(result)["elevation"]["data"]}
    on_curve = np.interp(traces["Worst miss"]["x"], *map(traces["Co-polar"].get, "xy"))
    assert on_curve == approx([y for _, y in points], abs=0.05)


def test_a_shadow_that_breaks_the_goals_fails_and_minimax_can_design_with_it():
    result = solve(Design(method="minimax", feed_diameter_mm=100))
    assert (result.checks()["ripple_db"].passed, result.metrics["meets_spec"]) == (True, False)
    assert result.metrics["blocked_ripple_db"] == approx(2.37, abs=0.05)
    better = mended(result, "peak to peak in the feed's shadow")
    assert (better.metrics["meets_spec"], better.metrics["ripple_db"] <= 1.45) == (True, True)
    assert "estimated by rays" in note(better, "The feed blocks").text


def test_rim_currents_that_would_break_the_goals_are_named_when_left_out():
    result = solve(PROBLEM.example("reflector-horn"))
    assert result.metrics["meets_spec"]
    better = mended(result, "leaves out the rim currents")
    assert (better.metrics["meets_spec"], better.judged_on[-12:]) == (True, "rim currents")


def test_goals_out_of_reach_offer_those_that_are_not():
    changes = remedies.mended(solve(SIX.replace(ripple_goal_db=1)), "limit")
    assert changes == {"ripple_goal_db": approx(solve(SIX).metrics["ripple_db"] + 0.05, abs=0.05)}


def test_a_reflector_that_is_too_small_for_its_sector_is_enlarged_before_a_goal_is_lowered():
    result = solve(Design(method="minimax", frequency_ghz=6, ripple_goal_db=2, minimax_steps=15))
    assert remedies.mended(result, "geometry")["focal_distance_mm"] > 440


def test_a_low_yield_warns_and_a_wanted_one_is_judged():
    rough = SIX.replace(surface_rms_mm=0.3, trials=30)
    result = solve(rough)
    assert result.metrics["meets_spec"]
    assert note(result, "of the builds").key == "min_yield_frac"
    assert not solve(rough.replace(min_yield_frac=0.9)).metrics["meets_spec"]


def test_a_falling_sheet_is_doubted_even_when_it_comes_as_points():
    result = solve(Design(method="minimax", branch="falling", minimax_steps=3, terms=12))
    doubt = "optimistic, most of all for vertical polarisation"
    assert not any(doubt in text for text in mended(result, doubt).warnings)
    assert note(solve(PROBLEM.example("reflector-as-built")), doubt).remedy is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"feed_file": feeds.sphere(2.4)}, "is for 2.4 GHz, far from"),
        ({"feed_file": feeds.sphere(), "band_ghz": (7,)}, "no data near 7 GHz"),
        ({"feed_file": feeds.sphere(ahead_rad=150)}, "too coarse"),
        ({"feed_file": feeds.sphere(1, ahead_rad=15), "frequency_ghz": 1}, "too high an order"),
        (
            {"feed_file": FieldSphere.offer(feeds.ffd({10: {}}), "y.ffd", {"turn_deg": 90})[0]},
            "turn it by 90°",
        ),
    ],
)
def test_a_sphere_that_does_not_suit_says_so(changes, words):
    assert note(solve(SIX.replace(**changes)), words)


def test_cuts_for_another_frequency_say_so(tmp_path):
    rows = [f"{f},{t},{-((t / 9) ** 2)}" for f in (2.4, 10) for t in range(-90, 91, 5)]
    path = tmp_path / "two.csv"
    path.write_text("\n".join(["frequency_ghz,theta_deg,gain_db", *rows]))
    cut = Pattern.load(path, frequency="2.4 GHz")
    assert note(solve(SIX.replace(feed_e_file=cut, feed_h_file=cut)), "is for 2.4 GHz")
    assert Design(feed_e_file=path, feed_h_file=path).feed_e_file.held_ghz(10) == 10


@pytest.mark.parametrize("method", ["iwo", "minimax"])
def test_a_search_can_be_stopped_and_keeps_its_best(method):
    steps = []

    def listener(step):
        if step.can_stop:
            steps.append(step)
            if len(steps) >= 5:
                raise Enough

    result = solve(Design(method=method, branch="either", rim_currents=True), progress=listener)
    assert (len(steps), result.converged) == (5, False)
    assert result.search.curve.coefficients == approx(steps[-1].pattern().curve.coefficients)
