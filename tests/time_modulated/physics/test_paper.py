"""Giovannini et al., Journal of Lightwave Technology, 2021, and the tolerance beyond it."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from arraydash.time_modulated import Design, solve
from arraydash.time_modulated.problem import PROBLEM

from .. import recompute


def test_table_1():
    result = solve(PROBLEM.example("time-modulated"))
    table, metrics = result.table("harmonics.csv"), result.metrics
    assert table["peak_deg"] == approx([34, -35, -1, 33], abs=0.3)  # printed in whole degrees
    assert table["phi3_max_deg"] == approx([26.8, 24.9, 31.3, 27.1], abs=0.15)
    assert table["phi3_min_deg"] == approx([-25.2, -26.5, -31.4, -25.6], abs=0.15)
    assert table["lobe_ratio"] == approx(9, abs=1e-3)
    assert (metrics["phi3_min_deg"], metrics["phi3_max_deg"]) == approx((-25.2, 24.9), abs=0.05)
    assert metrics["phi2_half_band_deg"] == approx(37.3, abs=0.01)
    assert metrics["fibre_tolerance_mm"] == approx(5.8, abs=0.05)
    assert (metrics["true_phi3_min_deg"], metrics["true_phi3_max_deg"]) == approx(
        (-34.6, 34.6), abs=0.1
    )
    assert metrics["meets_spec"]
    assert not result.warnings


@pytest.mark.parametrize(
    ("table", "main", "second", "passes"),
    [
        (2, [55.5, -31, 8, 53.5], [-10, 29, -59, -11.5], False),
        (3, [-21.5, 17, 72.5, -23], [39.5, -45, -2.5, 38], False),
        (4, [40, -44.5, -2.5, 38.5], [-21, 17.5, 73.5, -22.5], True),
    ],
)
def test_the_three_scenarios(table, main, second, passes):
    result = solve(PROBLEM.example(f"time-modulated-table{table}"))
    found = result.table("harmonics.csv")
    assert found["af_main_deg"] == approx(main, abs=0.5)  # printed in half degrees
    assert found["af_second_deg"] == approx(second, abs=0.5)
    _, phi2, phi3 = np.radians(result.design.phase_errors_deg)
    cosine = abs(np.cos(phi2 - phi3 / 2))
    assert found["lobe_ratio"] == approx((5 + 4 * cosine) / (5 - 4 * cosine), rel=1e-4)  # eq. 6
    assert result.metrics["meets_spec"] is passes


@pytest.mark.parametrize(("on_off_db", "sideband"), [(200, 0.2), (34, 0.1921)])
def test_sideband_power(on_off_db, sideband):
    metrics = solve(Design(on_off_db=on_off_db)).metrics
    assert metrics["sideband_power_frac"] == approx(sideband, abs=1e-4)
    assert metrics["switch_efficiency_frac"] == approx(0.8, abs=1e-4)


@pytest.mark.parametrize(("first_deg", "shift_deg"), [(0, 5), (170, 5), (-41, 0.1)])
def test_with_isotropic_elements_the_true_region_is_the_parallelogram(first_deg, shift_deg):
    """Also where it lies across ±180°, and where it is thinner than the first grid's step."""
    design = Design(
        element_cos_power=0,
        region_elements=(2, 3),
        phase_errors_deg=(first_deg, 0, 0),
        max_shift_deg=shift_deg,
    )
    result = solve(design)
    region, metrics = result.table("region.csv"), result.metrics
    phi2, phi3 = ((region[k] - first_deg + 180) % 360 - 180 for k in ("phi_a_deg", "phi_b_deg"))
    inside = np.minimum.reduce(
        [
            phi3 - metrics["phi3_min_deg"],
            metrics["phi3_max_deg"] - phi3,
            metrics["phi2_half_band_deg"] - np.abs(phi2 - phi3 / 2),
        ]
    )
    clear = np.abs(inside) > 0.01
    assert np.array_equal(region["passes"][clear], inside[clear] > 0)
    passes = region["passes"].reshape(61, 61)
    assert passes.mean() > 0.2
    assert passes[1:-1, 1:-1].sum() == passes.sum()
    assert metrics["true_phi3_max_deg"] == approx(metrics["phi3_max_deg"], abs=0.01)


def test_the_region_of_a_longer_array_agrees_with_dense_patterns():
    errors = np.array([0, 10, -20, 5, 0, 15, -5, 0.0])
    design = PROBLEM.example("time-modulated-slots").replace(
        phase_errors_deg=errors.tolist(), region_elements=(7, 2)
    )
    result = solve(design)
    region = result.table("region.csv")
    weights = recompute.fourier(
        recompute.sampled(result.table("sequence.csv"), design), design.harmonics
    )
    aims = recompute.THETA[recompute.patterns(weights, design, errors_deg=0).argmax(axis=1)]
    for row in np.random.default_rng(0).choice(region["passes"].size, 40):
        errors[[6, 1]] = region["phi_a_deg"][row], region["phi_b_deg"][row]
        peaks = recompute.THETA[
            recompute.patterns(weights, design, errors_deg=errors).argmax(axis=1)
        ]
        ratio = min(map(recompute.lobe_ratio, weights * np.exp(1j * np.radians(errors))))
        assert region["shift_deg"][row] == approx(np.abs(peaks - aims).max(), abs=0.05)  # its step
        assert region["lobe_ratio"][row] == approx(ratio, rel=2e-3)
    assert 0 < region["passes"].mean() < 1


def test_yield_against_its_closed_form():
    """φ₃ − φ₁ and φ₂ − (φ₁ + φ₃)/2 are independent, with σ√2 and σ√1.5."""
    design = Design(element_cos_power=0, phase_sigma_deg=10, trials=20_000)
    metrics = solve(design).metrics
    in_place = np.diff(norm.cdf([-22.67, 22.07], scale=10 * 2**0.5))[0]
    in_shape = np.diff(norm.cdf([-37.3, 37.3], scale=10 * 1.5**0.5))[0]
    assert metrics["yield_frac"] == approx(in_place * in_shape, abs=3 * metrics["yield_sigma_frac"])
    assert solve(design).metrics == metrics
    assert solve(design.replace(element_cos_power=1.65)).metrics["yield_frac"] == approx(
        0.98, abs=0.005
    )
    assert solve(design.replace(phase_errors_deg=(0, 0, 90), trials=500)).metrics["yield_frac"] == 0


def test_grating_lobes_of_one_height_do_not_count_as_a_shift():
    design = Design(element_cos_power=0, spacing_wl=1.3, phase_sigma_deg=1, trials=500)
    assert solve(design).metrics["yield_frac"] == 1


def test_a_longer_fibre_lags():
    quarter_wave_mm = 299.792458 / 2.45 / 1.47 / 4
    by_length = solve(Design(fibre_errors_mm=(0, quarter_wave_mm, 0), phase_errors_deg=(0, 0, 7)))
    assert by_length.metrics == approx(solve(Design(phase_errors_deg=(0, -90, 7))).metrics)
