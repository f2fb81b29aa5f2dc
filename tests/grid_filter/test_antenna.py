"""A pattern behind the filter: what comes with it, and the figures of its beam."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern, problems, reflector, shaped_beam, time_modulated
from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.problem import PROBLEM

from .literal import Layered

THETA = np.arange(-89.9, 90, 0.1)


def uniform(length_wl, steer_deg=0, fill=0.0):
    field = np.sinc(length_wl * (np.sin(np.radians(THETA)) - np.sin(np.radians(steer_deg))))
    return Pattern.from_samples(THETA, 10 * np.log10(field**2 + fill + 1e-12), "synthetic")


def received(sent):
    offered = problems.find(sent.design.problem).hand_overs
    (hand_over,) = (each for each in offered if each.target == PROBLEM.key)
    assert hand_over.plot in PROBLEM.plots
    start, edit = PROBLEM.example().values(), hand_over.values(sent)
    return solve(
        Design(**start | edit | PROBLEM.dependent_changes(start, edit) | {"map_points": 11})
    )


def test_the_figures_of_a_uniform_aperture_before_and_after():
    result = solve(Design(mode="synthesise", pattern_file=uniform(4, steer_deg=2), map_points=11))
    metrics, sine = result.metrics, np.sin(np.radians(2))
    edges = np.degrees(np.arcsin(sine + np.array([-1, 1]) * 0.44295 / 4))
    assert metrics["antenna_sidelobe_db"] == approx(-13.26, abs=0.01)
    assert metrics["antenna_beamwidth_deg"] == approx(np.ptp(edges), abs=0.01)

    plain, theta = Layered(result.table("build.csv"), 9.7), np.arange(-21, 21, 0.25)
    sines = np.sin(np.radians(theta))
    after = 20 * np.log10(np.abs(np.sinc(4 * (sines - sine))))
    after += [plain.level_db(u, 0, 1) for u in sines]
    beyond_the_nulls = np.abs(sines - sine) > 1 / 4
    assert metrics["gain_loss_db"] == approx(-after.max(), abs=0.02)
    lobe_db = after[beyond_the_nulls].max() - after.max()
    assert metrics["filtered_sidelobe_db"] == approx(lobe_db, abs=0.15)  # sampled by the 1/4°
    width = np.ptp(theta[after > after.max() - 3.01])
    assert metrics["filtered_beamwidth_deg"] == approx(width + 0.25, abs=0.25)


def test_a_lobe_behind_a_filled_null_counts():
    metrics = solve(Design(pattern_file=uniform(4, fill=0.05), map_points=11)).metrics
    assert metrics["antenna_sidelobe_db"] == approx(10 * np.log10(0.0972 / 1.05), abs=0.02)


def test_a_beam_outside_the_cone_is_said_to_be_lost():
    result = solve(Design(pattern_file=uniform(20, steer_deg=-30), map_points=11))
    assert result.metrics["gain_loss_db"] > 30
    assert any("outside the pass cone" in text for text in result.warnings)


def test_the_figures_go_with_the_pattern():
    result = solve(Design(pattern_file=uniform(4), map_points=11))
    bare = PROBLEM.redraw(result, result.design.replace(pattern_file=None))
    assert bare.metrics == solve(bare.design).metrics


def test_a_flat_top_at_35_ghz_brings_its_frequency_and_aperture():
    flat = {"shape": "flat", "theta_start_deg": -8, "theta_stop_deg": 8}
    sent = shaped_beam.solve(shaped_beam.Design(**flat, elements=24, frequency_ghz=35))
    result = received(sent)
    design, metrics = result.design, result.metrics
    assert (design.frequency_ghz, design.aperture_mm) == approx((35, 12 * 299.79 / 35), abs=0.1)
    assert metrics["meets_spec"]
    assert ["perpendicular" in text for text in result.warnings] == [True]
    assert metrics["antenna_sidelobe_db"] == approx(sent.metrics["peak_sidelobe_db"], abs=0.1)
    assert metrics["filtered_stop_band_db"] < metrics["antenna_stop_band_db"] - 29
    assert metrics["gain_loss_db"] < 0.5
    assert metrics["filtered_beamwidth_deg"] == approx(metrics["antenna_beamwidth_deg"], rel=0.02)


def test_a_cosecant_beam_passes_whole_and_its_ripple_is_no_side_lobe():
    sent = reflector.solve(reflector.Design(method="minimax", minimax_steps=20))
    result = received(sent)
    assert result.design.pass_angle_deg >= 48
    assert result.metrics["antenna_sidelobe_db"] == approx(sent.metrics["sidelobe_db"], abs=0.3)


@pytest.mark.parametrize("positions", [(), (0, 0.5, 1.3)])
def test_a_line_array_brings_its_length(positions):
    sent = time_modulated.solve(time_modulated.Design(positions_wl=positions))
    values = problems.find("time-modulated").hand_overs[0].values(sent)
    assert values["aperture_mm"] == approx((1.95 if positions else 1.5) * 299.79 / 2.45, abs=0.1)
