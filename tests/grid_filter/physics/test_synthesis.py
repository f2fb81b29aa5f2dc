"""Synthesised stacks, judged again from their exported dimensions."""

import numpy as np
import pytest
from pytest import approx

from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.physics import prototype
from arraydash.grid_filter.problem import PROBLEM

from ..literal import from_csv


def synthesise(**changes):
    return solve(Design(mode="synthesise", map_points=11, **changes))


def test_the_prototypes_match_the_tables():
    """Matthaei, Young and Jones: 0.5 dB Chebyshev of order 4, and Butterworth of order 3."""
    table = [1, 1.6703, 1.1926, 2.3661, 0.8419, 1.9841]
    assert prototype.element_values(4, 0.5, "chebyshev") == approx(table, abs=2e-4)
    assert prototype.element_values(3, 3.0103, "maximally-flat") == approx([1, 1, 2, 1, 1])


def test_the_textbook_design_just_misses():
    result = synthesise(refine=False)
    grids = result.table("grids.csv")
    assert grids["susceptance"] == approx([-5.14, -23.63, -23.63, -5.14], abs=0.01)
    assert np.diff(grids["position_mm"]) == approx([14.454, 15.160, 14.454], abs=0.001)
    assert result.metrics["pass_loss_db"] == approx(0.53, abs=0.005)
    assert not result.metrics["meets_spec"]
    assert "refine" in result.warnings[0]


def test_a_maximally_flat_design_has_no_ripple():
    result = synthesise(refine=False, response="maximally-flat", bandwidth_percent=0)
    loss = -result.cuts_db[0, 0, :41]
    assert loss[[0, -1]] == approx(0.5, abs=0.05)
    assert np.all(np.diff(loss[: loss.argmin() + 1]) <= 1e-6)
    assert np.all(np.diff(loss[loss.argmin() :]) >= -1e-6)


def test_refinement_gains_margin_on_both_sides():
    metrics = synthesise().metrics
    assert metrics["planes"] == 4
    assert metrics["pass_loss_db"] == approx(0.11, abs=0.01)
    assert metrics["stop_rejection_db"] == approx(36.7, abs=0.1)


@pytest.mark.parametrize(
    "changes",
    [
        {"pass_angle_deg": 25, "stop_angle_deg": 45, "bandwidth_percent": 4},
        {"pass_angle_deg": 4, "stop_angle_deg": 14, "bandwidth_percent": 0.5, "rejection_db": 40},
        {"frequency_ghz": 35, "min_width_mm": 0.4},
    ],
)
def test_the_exported_stack_meets_its_specification(changes):
    result = synthesise(**changes)
    design, grids = result.design, result.table("grids.csv")
    assert result.metrics["meets_spec"]
    assert grids["width_mm"].min() >= design.min_width_mm
    assert (grids["period_mm"] - grids["width_mm"]).min() >= design.min_width_mm
    plain, rng = from_csv(grids, design.frequency_ghz), np.random.default_rng(1)
    for _ in range(25):
        frequency = 1 + design.bandwidth_percent / 200 * rng.choice([-1, rng.uniform(-1, 1), 1])
        azimuth = rng.uniform(0, 2 * np.pi)
        sines = np.sin(np.radians([design.pass_angle_deg * rng.random(), design.stop_angle_deg]))
        passed, stopped = (
            plain.level_db(s * np.cos(azimuth), s * np.sin(azimuth), frequency) for s in sines
        )
        assert -passed <= result.metrics["pass_loss_db"] + 0.005
        assert -stopped >= result.metrics["stop_rejection_db"] - 0.01


@pytest.mark.parametrize(("sigma", "share"), [(0.05, 0.87), (0.1, 0.65), (0.2, 0.3), (0.762, 0.01)])
def test_the_yield_of_the_papers_filter(sigma, share):
    """Against an independent simulation, within three standard errors of the two."""
    design = Design(ripple_db=1, bandwidth_percent=0, spacing_sigma_mm=sigma, trials=4000)
    assert solve(design).metrics["yield_frac"] == approx(share, abs=0.04)


def test_centring_doubles_the_yield_and_carrying_changes_nothing():
    def carried(result):
        changes = PROBLEM.actions[0].apply(result) | {"spacing_sigma_mm": 0.05, "trials": 4000}
        return solve(result.design.replace(**changes)).metrics

    centred = synthesise(spacing_sigma_mm=0.05, trials=4000)
    assert carried(centred) == approx(centred.metrics)
    assert centred.metrics["meets_spec"]
    assert centred.metrics["planes"] == 4
    assert centred.metrics["yield_frac"] > 0.8
    assert carried(synthesise())["yield_frac"] == approx(0.4, abs=0.04)
    assert carried(synthesise(refine=False))["yield_frac"] < 0.01


def test_dielectrics_are_part_of_the_design():
    assert solve(PROBLEM.example("grid-filter-printed")).metrics["meets_spec"]
    lossy = synthesise(spacer_loss_tangent=0.02, stop_angle_deg=45, rejection_db=15, ripple_db=0.2)
    assert not lossy.metrics["meets_spec"]
    assert "loss tangents" in lossy.warnings[0]
