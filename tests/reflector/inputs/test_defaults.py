"""The size follows the specification, and the sliders the size."""

import numpy as np
import pytest
from pytest import approx

from arraydash.reflector import Design, solve
from arraydash.reflector.problem import PROBLEM

START = Design(method="minimax", feed_diameter_mm=70, band_ghz=(9, 10)).values()


def edited(edit, own=(), start=START):
    return Design(**start | edit | PROBLEM.dependent_changes(start, edit, own))


def test_the_antenna_scales_with_the_wavelength_until_the_user_sizes_it():
    design = edited({"frequency_ghz": 2.5})
    assert (design.width_mm, design.focal_distance_mm, design.feed_diameter_mm) == (2000, 1760, 280)
    assert design.band_ghz == (2.25, 2.5)
    assert edited({"frequency_ghz": 2.5}, own=["width_mm"]).width_mm == 500
    given = START | {"method": "given", "sigma_coefficients": [0, 1]}
    assert edited({"frequency_ghz": 2.5}, start=given).width_mm == 500


@pytest.mark.parametrize(
    ("edit", "metric", "low", "high"),
    [
        ({"frequency_ghz": 2.8, "azimuth_beamwidth_goal_deg": 2}, "azimuth_beamwidth_deg", 1.8, 2),
        ({"frequency_ghz": 35, "azimuth_beamwidth_goal_deg": 7}, "azimuth_beamwidth_deg", 6.3, 7),
        ({"frequency_ghz": 5.6, "gain_goal_dbi": 32}, "peak_gain_dbi", 32, 33),
    ],
)
def test_the_size_meets_a_wanted_gain_or_width_with_little_to_spare(edit, metric, low, high):
    start = Design(method="minimax", terms=12, minimax_steps=15).values()
    assert low <= solve(edited(edit, start=start)).metrics[metric] <= high


@pytest.mark.parametrize("height", [{}, {"height_mm": 6000}])
def test_an_l_band_search_antenna_comes_out_wider_than_it_is_tall(height):
    wanted = {"frequency_ghz": 1.3, "gain_goal_dbi": 34, "azimuth_beamwidth_goal_deg": 1.5}
    quick = PROBLEM.example().replace(minimax_steps=10).values()
    result = solve(edited(wanted | height, start=quick))
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())
    width, tall = np.ptp([result.table("surface.csv")[f"{axis}_mm"] for axis in "xy"], axis=1)
    assert tall < width < 11_000
    assert result.card_text("overall_width_mm") == f"{width:.0f} × {tall:.0f} mm"
    assert result.metrics["height_mm"] == approx(6000, rel=1e-4 if height else 0.15)


def test_a_falling_reflector_keeps_its_round_feed_since_a_flatter_one_would_miss():
    wanted = {"frequency_ghz": 1.3, "gain_goal_dbi": 34, "azimuth_beamwidth_goal_deg": 1.5}
    quick = PROBLEM.example().replace(minimax_steps=10).values()
    result = solve(edited(wanted | {"branch": "falling"}, start=quick))
    assert (result.metrics["meets_spec"], result.design.feed_azimuth_beamwidth_deg) == (True, None)
    width, tall = np.ptp([result.table("surface.csv")[f"{axis}_mm"] for axis in "xy"], axis=1)
    assert tall < width < 11_000
    assert solve(edited(wanted, start=quick).replace(branch="falling")).metrics["ripple_db"] > 4


def test_the_size_follows_a_feed_that_the_user_has_set():
    wanted = {"azimuth_beamwidth_goal_deg": 1.5}
    oval, kept = edited(wanted), edited(wanted, own=["feed_azimuth_beamwidth_deg"])
    assert (oval.feed_azimuth_beamwidth_deg > 90, kept.feed_azimuth_beamwidth_deg) == (True, None)
    assert kept.focal_distance_mm > 1.5 * oval.focal_distance_mm
    assert edited(wanted | {"branch": "falling"}).focal_distance_mm == kept.focal_distance_mm


@pytest.mark.parametrize("method", ["go", "given", "iwo", "minimax"])
def test_a_stated_height_is_kept(method):
    quick = {"sigma_coefficients": (0, 1), "iterations": 3}
    result = solve(Design(method=method, height_mm="18 λ", focal_distance_mm=5, **quick))
    curve = result.table("central_curve.csv")
    assert np.ptp(curve["y_mm"]) == approx(18 * 29.9792458, abs=0.01)
    focal = np.interp(15, curve["phi_deg"], curve["rho_mm"])
    assert result.metrics["focal_distance_mm"] == approx(focal, abs=0.01)
    assert result.metrics["meets_spec"] == (method == "minimax")


def test_the_rims_follow_the_tilt_and_the_shadow_a_diameter():
    design = edited({"feed_tilt_deg": 45})
    assert (design.phi_min_deg, design.phi_max_deg) == (17, 73)
    assert edited({"feed_diameter_mm": 50}, start=Design().values()).feed_shadow


@pytest.mark.parametrize(("ghz", "width"), [(2.8, 5000), (2.8, 9000), (94, 50), (0.1, 50_000)])
def test_the_sliders_hold_the_size(ghz, width):
    design = Design(frequency_ghz=ghz, width_mm=width, focal_distance_mm=width)
    start, stop, step = PROBLEM.sliders(design)["width_mm"]
    assert start < width <= stop
    assert step <= width / 40


def test_no_handle_can_be_dragged_to_a_design_that_is_refused():
    design = Design(method="go")
    handles = [
        *PROBLEM.plots["elevation"].handles(design),
        *PROBLEM.plots["deviation"].handles(design),
    ]
    assert len(handles) == 8
    for handle in handles:
        assert design.replace(**handle.move(handle.at)) == design
        assert all(design.replace(**handle.move(far)) != design for far in (-200, 200))
