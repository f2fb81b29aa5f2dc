"""The files, read as another program would, and the verdict's warnings."""

import numpy as np
import pytest
from pytest import approx

from arraydash.planar_array import Design, solve
from arraydash.planar_array.problem import PROBLEM

from .. import recompute
from ..recompute import exported

TAYLOR = PROBLEM.example()


@pytest.fixture(scope="module")
def tabled():
    design = PROBLEM.example("planar-array-beams")
    return solve(design.replace(failed_elements=[7], steer_theta_deg=20, steer_phi_deg=60))


def test_the_pattern_and_the_cuts_are_those_of_the_weights(tabled):
    array, pattern = recompute.Array(exported(tabled)), exported(tabled, "pattern.csv")
    seen = pattern["directivity_dbi"] > -40
    level = array.dbi(pattern["u"][seen], pattern["v"][seen])
    assert pattern["directivity_dbi"][seen] == approx(level, abs=0.001)
    assert np.diff(np.unique(pattern["u"])).max() <= 1 / (4 * 12 * 0.55)
    cuts = exported(tabled, "cuts.csv")
    for name in ("along_u_dbi", "along_v_dbi"):
        assert np.nanmax(cuts[name]) == approx(tabled.metrics["directivity_dbi"], abs=0.01)


def test_the_codes_alone_give_the_weights(tabled):
    build, weights = exported(tabled, "build.csv"), exported(tabled)
    assert weights["amplitude"][6] == 0
    level = np.nan_to_num(10 ** (-0.5 * build["attenuator_code"] / 20))
    assert level * np.exp(2j * np.pi * build["phase_code"] / 64) == approx(tabled.weights)
    assert build["x_mm"] == approx(weights["x_wl"] * 299.792458 / 28)


def test_each_beams_figures_are_those_of_its_codes(tabled):
    beams, book = exported(tabled, "beams.csv"), exported(tabled, "codebook.csv")
    assert (beams["az_deg"][10], beams["el_deg"][10]) == (-30, 0)
    for index in (0, 10, 26):
        own = book["beam"] == index + 1
        codes = {
            "amplitude": book["amplitude"][own],
            "phase_deg": book["phase_code"][own] * 360 / 64,
        }
        az, el = np.radians([beams["az_deg"][index], beams["el_deg"][index]])
        aim = np.cos(el) * np.sin(az) + 1j * np.sin(el)
        steer = {
            "steer_theta_deg": np.degrees(np.arcsin(abs(aim))),
            "steer_phi_deg": np.angle(aim, 1),
        }
        found = recompute.figures(recompute.Array(exported(tabled) | codes), Design(**steer))
        for key, value in found.items():
            assert beams[key][index] == approx(value, abs=0.02), key


def test_the_yield_and_the_percentiles_are_those_of_the_trials():
    result = solve(TAYLOR.replace(phase_sigma_deg=6, trials=40))
    trials, metrics = exported(result, "tolerance.csv"), result.metrics
    assert 0 < metrics["yield_frac"] == np.mean(trials["sidelobe_db"] <= -26.9) < 1
    assert metrics["sidelobe_p95_db"] == approx(np.percentile(trials["sidelobe_db"], 95))
    assert metrics["directivity_p05_dbi"] == approx(np.percentile(trials["directivity_dbi"], 5))


PENCIL = {"method": "pencil", "columns": 10, "rows": 10}


def test_a_grating_lobe_is_named_and_marked_where_it_is():
    result = solve(TAYLOR.replace(spacing_x_wl=1, steer_theta_deg=30, steer_phi_deg=0))
    assert "A grating lobe is in view" in result.warnings[0]
    assert result.misses()[0] == approx((-0.5, 0), abs=0.005)


def test_a_lobe_that_hides_in_a_wide_main_lobe_is_said():
    wide = {"mainlobe_u": 0.7, "mainlobe_v": 0.7, "min_efficiency_frac": 0.8}
    result = solve(Design(**PENCIL, **wide))
    assert result.metrics["sidelobe_db"] < -30 < result.metrics["peak_sidelobe_db"]
    assert "within the main lobe's ellipse" in result.warnings[0]


def test_a_synthesis_makes_up_for_a_real_patch(corpus):
    (path,) = corpus.rglob("hfss_patch_3p5ghz.ffd")
    area = PROBLEM.example("planar-array").replace(ripple_db=0.37, sidelobe_db=-29, nulls=[])
    metrics = solve(Design(**dict(area) | {"element_pattern_file": path})).metrics
    assert metrics["meets_spec"]
    assert metrics["edge_directivity_dbi"] > 14.1


def test_the_codebook_has_the_columns_of_the_build_table_and_counts_delays():
    design = PROBLEM.example("planar-array-beams").replace(beams_az_deg=[20], beams_el_deg=[0])
    result = solve(design.replace(phase_codes="delay", steer_theta_deg=20))
    build, book = exported(result, "build.csv"), exported(result, "codebook.csv")
    assert list(book)[:5] == ["beam", "element", "amplitude", "phase_deg", "phase_code"]
    for column in ("amplitude_db", "attenuator_code", "phase_code"):
        assert book[column] == approx(build[column])
    shifted = recompute.Array(exported(result) | {"phase_deg": -book["phase_code"] * 360 / 64})
    assert shifted.dbi(np.sin(np.radians(20)), 0) > result.metrics["directivity_dbi"] - 0.02
    assert "phase delay (lag)" in " ".join(result.build_notes())


def test_eirp_and_g_over_t_follow_their_definitions():
    link = {"element_power_dbm": 10, "noise_figure_db": 3, "antenna_temperature_k": 50}
    result = solve(TAYLOR.replace(**link))
    metrics, milliwatts = result.metrics, 10 * np.sum(exported(result)["amplitude"] ** 2)
    gain = 10 ** (metrics["directivity_dbi"] / 10)
    assert 10 ** (metrics["eirp_dbw"] / 10) == approx(milliwatts / 1000 * gain)
    assert 10 ** (metrics["g_over_t_dbk"] / 10) == approx(gain / (50 + 290 * (10**0.3 - 1)))


@pytest.mark.parametrize("rows", [1, 9])
def test_a_tapers_mask_limits_all_but_its_main_lobe(rows):
    uniform = {"columns": 14, "rows": rows, "sidelobe_db": -12, "element_cos_power": 0}
    mask = exported(solve(Design(**uniform, steer_theta_deg=20, steer_phi_deg=30)), "mask.csv")
    gaps = np.subtract(recompute.sines(mask["theta_deg"], mask["phi_deg"]), np.c_[[0.2962, 0.171]])
    # A uniform array's first nulls lie 1/L from its peak. A single row has none across it.
    reach = np.maximum(7 * np.abs(gaps[0]), 4.5 * np.abs(gaps[1]) if rows > 1 else 0)
    assert np.isnan(mask["upper_db"][reach < 0.8]).all()
    assert (mask["upper_db"][reach > 1.1] == -12).all()
    assert np.isnan(mask["lower_db"]).all()


def test_a_footprints_pattern_lies_within_its_exported_mask():
    result = solve(PROBLEM.example("planar-array"))
    mask = exported(result, "mask.csv")
    level = recompute.Array(exported(result)).dbi(
        *recompute.sines(mask["theta_deg"], mask["phi_deg"])
    )
    level -= result.metrics["edge_directivity_dbi"] + result.metrics["ripple_db"]
    assert not ((level > mask["upper_db"] + 0.1) | (level < mask["lower_db"] - 0.01)).any()
    assert set(mask["upper_db"][np.isfinite(mask["upper_db"])]) == {0.5, -27, -40}
