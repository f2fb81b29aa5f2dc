"""Strict verdicts, and remedies in an engineer's order. Each must end green in one press."""

import pytest
from pytest import approx

from arraydash.planar_array import Design, solve
from arraydash.planar_array.problem import PROBLEM

from ...remedies import mended

TAYLOR = PROBLEM.example().replace(columns=10, rows=10, search_codes=False, sidelobe_db=-26)
PENCIL = {"method": "pencil", "columns": 8, "rows": 8}
NULL = {"theta_deg": 56, "phi_deg": 120, "radius_deg": 5, "level_db": -45}
SQUINT = {"columns": 32, "rows": 1, "steer_theta_deg": 45, "steer_phi_deg": 0, "sidelobe_db": -22}
SQUINT |= {"spacing_x_wl": 0.48, "fractional_bandwidth": 0.12}
SPACINGS = {"spacing_x_wl", "spacing_y_wl"}
MISSES = {
    "a shallow taper": ({"taper": "uniform"}, "method", {"taper"}),
    "failed elements": ({"failed_elements": [35, 46, 57]}, "method", {"method"}),
    "no repair": (
        PENCIL | {"failed_elements": [28, 37], "reoptimise": False},
        "method",
        {"reoptimise"},
    ),
    "a narrow main lobe": (PENCIL | {"sidelobe_db": -40}, "method", {"mainlobe_u"}),
    "rounding": ({"phase_bits": 4}, "method", {"search_codes"}),
    "a grating lobe": ({"spacing_x_wl": 0.9, "spacing_y_wl": 0.9}, "geometry", SPACINGS),
    "its edge": ({"columns": 8, "rows": 8, "beams_az_deg": [0, 60]}, "geometry", SPACINGS),
    "two bits": (
        {"phase_bits": 2, "search_codes": True, "columns": 12, "rows": 1},
        "hardware",
        {"phase_bits"},
    ),
    "squint": (SQUINT, "hardware", {"element_steering"}),
    "coarse delays": (
        SQUINT | {"element_steering": "delay", "delay_step_ps": 300},
        "hardware",
        {"delay_step_ps"},
    ),
    "large subarrays": (
        SQUINT | {"subarray_steering": "delay", "subarray_columns": 8},
        "hardware",
        {"subarray_columns"},
    ),
    "large errors": (
        {"phase_sigma_deg": 25, "trials": 10, "columns": 6, "rows": 6, "sidelobe_db": -22},
        "hardware",
        {"phase_sigma_deg"},
    ),
}


@pytest.mark.parametrize("cause", MISSES)
def test_a_remedy_addresses_the_cause(cause):
    changes, kind, keys = MISSES[cause]
    assert keys <= {*mended(solve(TAYLOR.replace(**changes)), kind)}


def test_a_pencil_comes_before_a_lower_limit():
    scanned = {"steer_theta_deg": 60, "steer_phi_deg": 120, "element_cos_power": 1.3}
    design = Design(columns=8, rows=8, **scanned, failed_elements=[13, 25], taper="chebyshev")
    changes = mended(solve(design.replace(taper_sidelobe_db=-38)), "method")
    assert changes["method"] == "pencil"


def test_more_margin_comes_before_more_bits():
    lattice = {"columns": 10, "rows": 8, "spacing_x_wl": 0.49, "spacing_y_wl": 0.49}
    beam = {"steer_theta_deg": 9, "steer_phi_deg": -120, "mainlobe_u": 0.327, "mainlobe_v": 0.408}
    design = Design(**lattice, **beam, method="pencil", sidelobe_db=-25, nulls=[NULL], phase_bits=5)
    changes = mended(solve(design.replace(element_cos_power=2, margin_db=2)), "method")
    assert {*changes} <= {"margin_db", "search_codes"}


def test_steps_and_errors_that_both_fill_a_null_are_mended_in_one_press():
    row = {"columns": 8, "rows": 1, "method": "pencil", "mainlobe_u": 0.45, "sidelobe_db": -20}
    flaws = {"phase_bits": 4, "phase_sigma_deg": 5, "trials": 10, "min_yield_frac": 0.9}
    null = {"theta_deg": 48, "phi_deg": 180, "radius_deg": 1, "level_db": -55}
    changes = mended(solve(Design(**row, **flaws, nulls=[null], steer_theta_deg=7)), "hardware")
    assert {"phase_bits", "phase_sigma_deg"} <= {*changes}


def test_a_grating_lobes_edge_is_named_in_a_table():
    result = solve(TAYLOR.replace(columns=8, rows=8, beams_az_deg=[0, 60]))
    assert "in beam 2" in result.warnings[0]
    assert "The edge of a grating lobe" in result.warnings[0]
    assert result.misses() == [approx((60, 0))]


def test_given_weights_can_only_have_their_limits_relaxed():
    weights = {"amplitude": [1] * 36, "phase_deg": [0] * 36}
    envelope = [{"angle_deg": 10, "level_dbi": 0}, {"angle_deg": 50, "level_dbi": -5}]
    limits = {"nulls": [NULL], "envelope": envelope}
    result = solve(Design(columns=6, rows=6, method="given", excitations_file=weights, **limits))
    changes = mended(result, "limit")
    raised_db = changes["envelope"][1]["level_dbi"] + 5
    assert raised_db == approx(result.metrics["envelope_excess_db"] + 0.05, abs=0.05)
    assert changes["nulls"][0]["level_db"] == approx(result.metrics["null_depth_db"] + 0.5, abs=0.5)


@pytest.mark.parametrize(
    ("changes", "metric", "stated"),
    [
        (SQUINT, "band_loss_db", {"max_band_loss_db": 2}),
        ({"spacing_x_wl": 0.66, "fractional_bandwidth": 0.3}, "band_sidelobe_db", {}),
        ({"phase_sigma_deg": 15, "trials": 10}, "yield_frac", {"min_yield_frac": 0.4}),
        (
            {"columns": 5, "rows": 4, "dipole_length_wl": 0.3, "sidelobe_db": -3},
            "reflected_power_frac",
            {"max_reflected_frac": 0.6},
        ),
    ],
)
def test_a_condition_warns_unless_it_is_strict_or_its_limit_is_stated(changes, metric, stated):
    design = TAYLOR.replace(**changes)
    lenient = solve(design.replace(strict=False))
    assert [each.metric for each in solve(design).missed()] == [metric]
    assert (lenient.metrics["meets_spec"], bool(lenient.warnings)) == (True, True)
    assert solve(design.replace(strict=False, **stated)).metrics["meets_spec"] == (not stated)
