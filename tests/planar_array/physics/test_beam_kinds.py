"""Difference beams, the envelope, thinning, and syntheses across a band or for a yield."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from arraydash.planar_array import Design, Null, solve
from arraydash.progress import Enough

from .. import recompute
from ..recompute import exported

SMALL = Design(method="pencil", columns=10, rows=8, mainlobe_u=0.33, mainlobe_v=0.41)


def checked(design, name="excitations.csv"):
    result = solve(design)
    array = recompute.Array(exported(result, name), design.element_cos_power)
    assert not recompute.contradictions(result.metrics, recompute.figures(array, design), design)
    return result


def test_a_split_aperture_has_the_textbook_slope_and_lobes():
    metrics = solve(Design(columns=6, rows=64, difference="y", element_cos_power=0)).metrics
    # The slope of sign(x) over that of x is √3/2, and the pattern is sin²(Nψ/4) / sin(ψ/2).
    psi = np.linspace(1e-6, 8 * np.pi / 64, 2001)
    peak, lobe = (np.sin(16 * psi) ** 2 / np.sin(psi / 2))[1:].reshape(2, -1).max(axis=1)
    assert metrics["difference_slope_frac"] == approx(np.sqrt(3) / 2, abs=2e-4)
    assert metrics["sidelobe_db"] == approx(20 * np.log10(lobe / peak), abs=0.005)
    assert metrics["difference_null_db"] == -120


def test_bayliss_reaches_its_level_and_its_sum_beam_is_taylors():
    steered = {"steer_theta_deg": 15, "steer_phi_deg": 110, "element_cos_power": 0}
    design = Design(columns=28, rows=20, taper="taylor", nbar=6, **steered)
    result = checked(design.replace(difference="x"))
    assert result.metrics["sidelobe_db"] == approx(-30, abs=0.3)
    beside, plain = exported(result, "sum_build.csv"), exported(solve(design), "build.csv")
    assert all(beside[key] == approx(plain[key]) for key in plain)


def test_the_difference_pencil_is_a_linear_programmes_optimum():
    """The best weights are odd in x and even in y, so one quadrant holds the whole problem."""
    radius, turn = np.meshgrid(np.linspace(1, 2.4, 80), np.linspace(0, np.pi / 2, 61))
    u, v = (0.55 * radius * np.cos(turn)).ravel(), (0.42 * radius * np.sin(turn)).ravel()
    u, v, x = u[np.hypot(u, v) < 1], v[np.hypot(u, v) < 1], np.arange(4) + 0.5
    rows = np.einsum("ki,kj->kij", np.sin(np.pi * np.outer(u, x)), np.cos(np.pi * np.outer(v, x)))
    rows = rows.reshape(-1, 16) * (1 - u**2 - v**2)[:, None] ** 0.25
    limits, slope = np.c_[np.r_[rows, -rows], -np.ones(2 * u.size)], [np.r_[np.repeat(x, 4), 0]]
    best = linprog(np.r_[np.zeros(16), 1], limits, np.zeros(2 * u.size), slope, [1], (None, None))
    sine = np.linspace(0, 0.5, 501)
    peak = np.sin(np.pi * np.outer(sine, x)) @ best.x[:16].reshape(4, 4).sum(axis=1)
    best_db = 20 * np.log10(best.fun / np.max(peak * (1 - sine**2) ** 0.25))
    lobes = {"columns": 8, "mainlobe_u": 0.55, "mainlobe_v": 0.42, "min_efficiency_frac": 0.05}
    metrics = checked(SMALL.replace(**lobes, difference="x")).metrics
    assert metrics["sidelobe_db"] == approx(best_db, abs=0.2)


def test_a_synthesis_restores_the_null_that_failed_elements_fill():
    design = Design(
        columns=10, rows=8, difference="y", failed_elements=[23, 24], steer_theta_deg=20
    )
    tapered, searched = (
        solve(design),
        solve(design.replace(method="pencil", min_efficiency_frac=0.6)),
    )
    level = recompute.Array(exported(tapered)).dbi(np.sin(np.radians(20)), 0)
    depth_db = level - tapered.metrics["directivity_dbi"]
    assert tapered.metrics["difference_null_db"] == approx(depth_db, abs=0.01)
    assert searched.metrics["difference_null_db"] < -100 < -35 < depth_db
    assert searched.metrics["difference_slope_frac"] ** 2 >= 0.6


def test_an_envelope_is_met_where_a_flat_mask_exceeds_it():
    rows = [{"angle_deg": 1, "level_dbi": 29}, {"angle_deg": 10**1.56, "level_dbi": -10}]
    flat = Design(method="pencil", steer_theta_deg=30, mainlobe_u=0.19, mainlobe_v=0.19)
    shaped = checked(design := flat.replace(envelope=rows))
    unshaped = recompute.figures(recompute.Array(exported(solve(flat))), design)
    assert shaped.metrics["envelope_excess_db"] < -3 < 2 < unshaped["envelope_excess_db"]
    assert shaped.metrics["sidelobe_db"] > design.sidelobe_db
    assert shaped.metrics["meets_spec"]


def test_a_tapers_lobes_are_judged_against_the_envelope():
    """A uniform row's first lobe is −13.26 dB, and 1.43/L from its peak."""
    rows = [{"angle_deg": 10**n, "level_dbi": 20 - 10 * n} for n in (0, 2)]
    metrics = solve(Design(columns=40, rows=1, element_cos_power=0, envelope=rows)).metrics
    limit_dbi = 20 - 10 * np.log10(np.degrees(np.arcsin(1.43 / 20)))
    # Along the fan beam the lobe keeps its level out to the horizon, 90° from broadside.
    assert metrics["envelope_excess_db"] > metrics["directivity_dbi"] - 13.26 - limit_dbi
    far_dbi = metrics["directivity_dbi"] - 13.26 - (20 - 10 * np.log10(90))
    assert metrics["envelope_excess_db"] == approx(far_dbi, abs=0.05)


def test_thinning_finds_the_best_of_all_choices():
    row = {"columns": 14, "rows": 1, "mainlobe_u": 0.19, "mainlobe_v": 4, "element_cos_power": 2}
    result = solve(Design(**row, method="thinned", kept_elements=9, failed_elements=[7]))
    u = np.linspace(0.19, 1, 400)
    terms = np.exp(1j * np.pi * np.outer(np.arange(14), u)) * np.sqrt(1 - u**2)
    choices = np.array(list(combinations(np.delete(np.arange(14), 6), 9)))
    best_db = 20 * np.log10(np.abs(terms[choices].sum(axis=1)).max(axis=1).min() / 9)
    assert result.metrics["sidelobe_db"] == approx(best_db, abs=0.02)


def test_a_thinned_panel_drives_its_kept_sites_alike_and_beats_a_random_choice():
    design = SMALL.replace(method="thinned", columns=14, rows=12, mainlobe_u=0.22, mainlobe_v=0.26)
    design = design.replace(kept_elements=90, steer_theta_deg=20, beams_az_deg=[10])
    result = checked(design)
    amplitudes = exported(result)["amplitude"]
    assert np.sort(amplitudes) == approx(np.r_[np.zeros(78), np.ones(90)])
    assert exported(result, "codebook.csv")["amplitude"] == approx(amplitudes)
    drawn = solve(design.replace(optimise=False)).metrics
    assert result.metrics["sidelobe_db"] < min(drawn["sidelobe_db"] - 4, -20)


def test_a_stopped_thinning_keeps_its_best():
    def stop(step):
        if step.can_stop:
            raise Enough

    result = solve(SMALL.replace(method="thinned"), progress=stop)
    assert (result.converged, result.metrics["kept_elements"]) == (False, 40)


@pytest.mark.parametrize("steering", ["phase", "delay"])
def test_a_strict_pencil_holds_its_null_across_the_band(steering):
    band = {"frequency_ghz": 10, "fractional_bandwidth": 0.1, "element_steering": steering}
    null = Null(theta_deg=50, phi_deg=170, radius_deg=2, level_db=-55)
    design = SMALL.replace(**band, nulls=[null], steer_theta_deg=20, sidelobe_db=-25)
    assert solve(design).metrics["band_null_depth_db"] > -50
    result = solve(design.replace(strict=True))
    assert result.metrics["meets_spec"]
    for ratio in (0.95, 1.05):
        array = recompute.Array(recompute.at_frequency(exported(result), ratio, 10))
        steer = np.sin(np.radians(20)) / (ratio if steering == "phase" else 1), 0
        assert recompute.meets(recompute.figures(array, design, steer, ratio), design)
    gap_db = result.metrics["band_sidelobe_db"] - result.metrics["sidelobe_bound_db"]
    assert 0 <= gap_db < 0.3


def test_no_yield_is_bought_with_a_miss_of_the_mask():
    errors = {"phase_sigma_deg": 8, "trials": 5, "strict": True}
    result = solve(
        SMALL.replace(**errors, columns=6, rows=6, mainlobe_u=0.6, mainlobe_v=0.6, sidelobe_db=-35)
    )
    assert [each.metric for each in result.missed()] == ["yield_frac"]


def test_a_strict_footprint_holds_across_the_band():
    corners = [{"u": u, "v": v} for u, v in ((0.05, -0.1), (0.4, 0), (0.15, 0.3))]
    area = {"method": "footprint", "footprint": corners, "transition_uv": 0.5, "ripple_db": 1}
    design = Design(columns=7, rows=7, **area, sidelobe_db=-23, fractional_bandwidth=0.1)
    plain, result = solve(design), solve(design.replace(strict=True))
    assert plain.metrics["meets_spec"]
    assert plain.metrics["band_sidelobe_db"] > -22
    assert result.metrics["meets_spec"]
    for ratio in (0.95, 1.05):
        array = recompute.Array(recompute.at_frequency(exported(result), ratio))
        assert recompute.meets(recompute.figures(array, design), design)


@pytest.mark.parametrize("flaw", [{"phase_bits": 5}, {"phase_sigma_deg": 2, "min_yield_frac": 0.7}])
def test_a_strict_synthesis_finds_its_own_margin(flaw):
    null = Null(theta_deg=56, phi_deg=120, radius_deg=5, level_db=-42)
    design = SMALL.replace(**flaw, nulls=[null], steer_theta_deg=9, sidelobe_db=-25, trials=20)
    assert not solve(design).metrics["meets_spec"]
    assert solve(design.replace(strict=True)).metrics["meets_spec"]
