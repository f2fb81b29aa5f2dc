"""The paper's figures, and the minimax designs that beat them.

Expected values that are not the paper's come from an independent implementation.
"""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid

from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import specify
from arraydash.reflector.physics import minimax
from arraydash.reflector.physics.geometric import Limits
from arraydash.reflector.physics.weeds import Colony
from arraydash.reflector.problem import PROBLEM

from ..recompute import (
    SIX_TERMS,
    cosine_planes,
    direct_sum,
    exported_grid,
    facets,
    ripple_and_sidelobes,
)


def figures(result):
    return [result.metrics[key] for key in ("peak_gain_dbi", "ripple_db", "sidelobe_db")]


def is_unfolded(result):
    middles, areas = facets(exported_grid(result.table("surface.csv")))
    return np.all(np.sum(middles * areas, axis=1) < 0)


@pytest.mark.parametrize(("branch", "height_mm"), [("rising", 492), ("falling", 438)])
def test_geometrical_optics_shares_the_power_as_cosecant_squared(branch, height_mm):
    result = solve(Design(method="go", branch=branch))
    curve = result.table("central_curve.csv")
    phi, theta = np.radians([curve["phi_deg"], curve["theta_deg"]])
    power = cosine_planes(56)[0](phi - np.radians(15)) ** 2 / curve["rho_mm"]
    share = cumulative_trapezoid(power, phi, initial=0) / np.trapezoid(power, phi)
    cotangent = 1 / np.tan(theta)
    assert (cotangent - cotangent[0]) / (cotangent[-1] - cotangent[0]) == approx(share, abs=1e-4)
    assert curve["theta_deg"][[0, -1]] == approx([5, 50] if branch == "rising" else [50, 5])
    assert result.metrics["height_mm"] == approx(height_mm, abs=1)
    assert np.interp(15, curve["phi_deg"], curve["rho_mm"]) == approx(440)


def test_geometrical_optics_has_a_large_ripple():
    assert figures(solve(Design(method="go"))) == approx([29.59, 7.55, -27.9], abs=0.05)


def test_table_one_is_no_cosecant_squared_beam():
    result = solve(PROBLEM.example("reflector-table1"))
    assert figures(result) == approx([25.21, 18.5, -16.7], abs=0.06)
    assert result.metrics["peak_deg"] == approx(20.2, abs=0.1)
    assert not result.metrics["meets_spec"]


def test_the_best_six_terms_across_the_band_of_table_two():
    result = solve(Design(method="given", sigma_coefficients=SIX_TERMS, band_ghz=(18, 2, 6, 14)))
    band = result.table("band.csv")
    assert band["frequency_ghz"].tolist() == [2, 6, 10, 14, 18]
    assert band["peak_gain_dbi"] == approx([18.7, 26.9, 30.5, 32.8, 34.5], abs=0.06)
    assert band["ripple_db"] == approx([9.2, 4.4, 2.0, 2.1, 2.2], abs=0.06)
    assert result.metrics["sidelobe_db"] == approx(-25, abs=0.05)
    assert result.metrics["cross_polar_db"] == approx(-50, abs=0.5)
    assert result.metrics["azimuth_cross_polar_db"] == approx(-30, abs=0.5)
    assert any("3.3 λ across" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", [0, 1])
def test_weeds_reach_the_papers_ripple_if_that_is_plus_or_minus(seed):
    result = solve(Design(seed=seed))
    gain, ripple, sidelobe = figures(result)
    assert (gain >= 29.5, ripple <= 3, sidelobe <= -23) == (True, True, True)
    assert len(result.search.costs) == 101
    assert np.all(np.diff(result.search.costs) <= 0)
    assert np.bincount(result.search.plants[:, 0].astype(int)).max() == 20
    sigma = tuple(result.table("sigma.csv")["coefficient"])
    again = solve(Design(method="given", sigma_coefficients=sigma))
    assert len(sigma) == 6
    assert again.mesh.points == approx(result.mesh.points, abs=1e-5)


def test_the_seed_fixes_the_weeds_and_optional_keys_do_not_move_them():
    design = Design(iterations=8, initial_sd_deg=1)
    first = solve(design)
    extras = design.replace(feed_diameter_mm=100, surface_rms_mm=0.3, trials=10, band_ghz=(8,))
    assert figures(solve(extras)) == figures(first)
    assert figures(solve(design.replace(seed=1))) != figures(first)


def test_the_colonys_spread_and_seeds():
    colony = Colony(100, 10, 20, 1, 5, 10, 0.2, 3)
    assert [colony.sd_deg(i) for i in (0, 50, 100)] == approx([10, 9.8 / 8 + 0.2, 0.2])
    assert colony.seeds(np.array([1.0, 2.0, 3.0])).tolist() == [5, 3, 1]


def test_minimax_beats_the_paper_and_its_exported_sheet_does_too():
    design = Design(method="minimax", branch="falling", feed_diameter_mm=100)
    result, theta = solve(design), np.arange(-90, 90.1, 0.5)
    field, _ = direct_sum(*facets(exported_grid(result.table("surface.csv"))), design, 10, theta)
    ripple, sidelobe = ripple_and_sidelobes(theta, 20 * np.log10(field), design)
    assert figures(result) == approx([20 * np.log10(field.max()), ripple, sidelobe], abs=0.05)
    assert (ripple <= 1.4, sidelobe <= -25.3, figures(result)[0] >= 29.7) == (True, True, True)
    assert result.metrics["meets_spec"]
    assert result.metrics["blocked_power_percent"] < 0.5
    assert is_unfolded(result)


def test_minimax_holds_six_to_eighteen_gigahertz_and_between():
    result = solve(PROBLEM.example("reflector-wideband").replace(surface_rms_mm=None))
    band, between = result.table("band.csv"), result.band.trend
    assert band["ripple_db"].max() <= 2.2
    assert band["sidelobe_db"].max() <= -23
    assert result.metrics["peak_gain_dbi"] >= 29.7
    assert [cut.frequency_ghz for cut in between] == list(range(6, 19))
    assert max(cut.ripple_db for cut in between) <= 2.5
    assert max(cut.sidelobe_db for cut in between) <= -22
    assert is_unfolded(result)


def test_two_to_eighteen_gigahertz_is_out_of_reach_and_says_so():
    goals = {"ripple_goal_db": 5.5, "sidelobe_goal_db": -22}
    result = solve(Design(method="minimax", band_ghz=(2, 4, 6, 8, 10, 14, 18), **goals))
    assert result.metrics["band_ripple_db"] <= 6.5
    assert result.metrics["band_sidelobe_db"] <= -19
    assert not result.metrics["meets_spec"]
    assert "narrow the band" in result.warnings[0]


@pytest.mark.parametrize(("goal_db", "rising"), [(-10, False), (-60, True)])
def test_either_branch_keeps_the_one_nearer_the_goals(goal_db, rising):
    design = Design(method="go", branch="either", sidelobe_goal_db=goal_db)
    either, chosen = solve(design), design.replace(branch="rising" if rising else "falling")
    assert (either.metrics["rising"], figures(either)) == (rising, figures(solve(chosen)))


def test_the_limits_on_a_curve_have_the_derivatives_that_they_state():
    limits = Limits(specify.frame(Design()), 8)
    bent = np.random.default_rng(0).normal(0.14, 0.2, 8)  # σ reaches 139°, near to folding
    change = limits.slack(bent + 1e-6 * np.eye(8)) - limits.slack(bent - 1e-6 * np.eye(8))
    assert limits.slopes(bent) == approx(change.T / 2e-6, abs=1e-5)


def test_a_design_frequency_outside_the_band_is_reported_but_not_shaped_for():
    result = solve(Design(method="minimax", branch="falling", band_ghz=(14,)))
    assert (result.table("band.csv")["ripple_db"] <= 1.5).tolist() == [False, True]
    assert "does not include 10 GHz" in result.warnings[0]


def test_minimax_with_its_constraints_thinned_as_for_a_large_antenna(monkeypatch):
    monkeypatch.setattr(minimax, "_MOST_CONSTRAINTS", 150)
    assert solve(Design(method="minimax", branch="falling")).metrics["meets_spec"]


@pytest.mark.parametrize("method", ["iwo", "minimax"])
def test_a_wide_sheet_that_geometrical_optics_would_fold_is_shaped_unfolded(method):
    wide = {"width_mm": 1400, "frequency_ghz": 4, "branch": "falling", "csc_stop_deg": 70}
    result = solve(Design(method=method, iterations=10, minimax_steps=10, **wide))
    assert result.baseline is None
    assert is_unfolded(result)


@pytest.mark.parametrize("method", ["iwo", "minimax"])
def test_progress_rises_and_feeds_the_live_plots(method):
    steps = []
    design = Design(method=method, branch="either", iterations=5, minimax_steps=5, frequency_ghz=6)
    solve(design, progress=steps.append)
    assert np.all(np.diff([step.fraction for step in steps]) >= 0)
    live = [step for step in steps if step.pattern][3]
    drawn = PROBLEM.plots["convergence"].live(design, live)["data"]
    assert next(tuple(trace["y"]) for trace in drawn if trace["name"] == "Best") == live.costs
    names = {trace["name"] for trace in PROBLEM.plots["elevation"].live(design, live)["data"]}
    assert names == {"Geometrical optics", "Co-polar", "Mask"}
    assert bool(PROBLEM.plots["population"].live(design, live)) == (method == "iwo")
