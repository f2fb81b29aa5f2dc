"""Root synthesis against the paper, and against an independent implementation's figures."""

import itertools

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern
from arraydash.shaped_beam import Contour, Design, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..recompute import THETA, exported_db, ripple_and_sidelobes, total_db

RAMP = PROBLEM.example("shaped-beam").replace(overlay=False)
SHAPES = ("flat", "ramp", "csc2cos")
# Root synthesis alone lets the skirt come back at the far horizon in four cases of Table I.
RETURNING_SKIRTS_DB = {
    ("flat", -60): -12,
    ("ramp", -60): 0.5,
    ("csc2cos", -60): 9,
    ("flat", 20): -14,
}


def recomputed(result):
    tables = result.table("excitations.csv"), result.table("pattern.csv")
    return exported_db(*tables, result.design.spacing_wl)


def test_the_papers_ramp_with_pinned_edges():
    result = solve(RAMP)
    ripple, sidelobes = ripple_and_sidelobes(recomputed(result), RAMP)
    assert ripple == approx(0.051, abs=0.002)
    assert sidelobes == approx(-30, abs=0.02)
    assert result.metrics["filled_roots"] == 5
    assert result.metrics["dynamic_range_db"] == approx(16.5, abs=0.1)
    assert result.metrics["meets_spec"]
    assert result.warnings == ()


def test_the_papers_own_rule_puts_the_peak_on_the_edge():
    metrics = solve(RAMP.replace(edges="peak")).metrics
    assert metrics["peak_deg"] == approx(-45, abs=0.5)
    assert metrics["ripple_db"] == approx(0.13, abs=0.01)
    assert metrics["sidelobe_db"] == approx(-29.97, abs=0.05)
    assert metrics["dynamic_range_db"] == approx(14.2, abs=0.1)
    assert not metrics["meets_spec"]


def test_uncompensated_the_beam_is_nearly_5_db_low_at_its_far_edge():
    result = solve(RAMP.replace(compensate=False))
    far, near = np.interp([-45, -5], THETA, recomputed(result))
    assert (near + 10) - far == approx(4.65, abs=0.3)
    assert result.metrics["ripple_db"] == approx(2.3, abs=0.1)
    assert "not compensated" in result.warnings[0]


def test_the_papers_polynomial_fit_is_worse_than_the_spline():
    spline = solve(RAMP)
    excitations = solve(RAMP.replace(element_fit="polynomial")).table("excitations.csv")
    ripple, _ = ripple_and_sidelobes(exported_db(excitations, spline.table("pattern.csv")), RAMP)
    assert 2 * spline.metrics["ripple_db"] < ripple < 0.5


@pytest.mark.parametrize("start", [None, -60, -40, -20, 0, 20])
@pytest.mark.parametrize("shape", SHAPES)
def test_table_one(shape, start):
    """None is the column for isotropic elements."""
    edge = -20 if start is None else start
    design = RAMP.replace(shape=shape, theta_start_deg=edge, theta_stop_deg=edge + 40)
    if start is None:
        design = design.replace(element_pattern_file=None)
    result = solve(design)
    ripple, sidelobes = ripple_and_sidelobes(recomputed(result), design)
    assert ripple <= 0.11
    assert result.metrics["iterations"] <= 22  # the paper's slowest case
    assert result.metrics["sidelobe_db"] == approx(sidelobes, abs=0.02)
    if (shape, start) in RETURNING_SKIRTS_DB:
        assert sidelobes < RETURNING_SKIRTS_DB[shape, start] - 6
        assert not result.metrics["meets_spec"]
        assert "above its side-lobe level" in result.warnings[0]
    else:
        assert ripple <= 0.1
        assert sidelobes == approx(-30, abs=0.05)
        assert result.metrics["meets_spec"]


@pytest.mark.parametrize("seed", range(12))
def test_a_random_specification_is_met_and_truly_reported(seed):
    rng = np.random.default_rng(seed)
    start = int(rng.integers(-25, 0))
    design = RAMP.replace(
        shape=str(rng.choice(SHAPES)),
        elements=int(rng.integers(20, 64)),
        spacing_wl=rng.uniform(0.4, 0.55),
        theta_start_deg=start,
        theta_stop_deg=start + int(rng.integers(15, 30)),
        ramp_db=rng.uniform(-12, 12),
        ripple_db=rng.uniform(0.05, 0.5),
        sidelobe_db=rng.uniform(-40, -25),
    )
    result = solve(design)
    ripple, sidelobes = ripple_and_sidelobes(recomputed(result), design)
    assert result.metrics["ripple_db"] == approx(ripple, abs=0.002)
    assert result.metrics["sidelobe_db"] == approx(sidelobes, abs=0.02)
    assert result.metrics["meets_spec"]


def test_256_elements_keep_their_precision():
    design = Design(elements=256)
    ripple, sidelobes = ripple_and_sidelobes(recomputed(solve(design)), design)
    assert ripple <= 0.1
    assert sidelobes == approx(-30, abs=0.05)


def test_each_lobe_lands_on_its_own_level():
    design = Design(
        elements=24,
        shape="flat",
        theta_start_deg=-10,
        theta_stop_deg=10,
        sidelobes_left_db=[-45, -40],
        sidelobes_right_db=[-20],
    )
    pattern = solve(design).table("pattern.csv")
    level, theta = pattern["total_db"], pattern["theta_deg"][1:-1]
    is_lobe = (level[1:-1] > level[:-2]) & (level[1:-1] > level[2:]) & (level[1:-1] < -5)
    lobes, angles = level[1:-1][is_lobe], theta[is_lobe]
    assert lobes[angles < 0][::-1][:3] == approx([-45, -40, -30], abs=0.05)
    assert lobes[angles > 0][:2] == approx([-20, -30], abs=0.05)


def test_a_contour_table_gives_what_its_formula_gives():
    table = Contour(theta_deg=(-45, -5), level_db=(17, 7))
    from_table = solve(Design(shape="table", contour_file=table))
    assert from_table.excitations == approx(solve(Design()).excitations, abs=1e-4)


def test_flips_keep_the_pattern_and_the_first_has_the_least_range():
    first, fifth = solve(RAMP), solve(RAMP.replace(flip_rank=5))
    assert np.abs(first.excitations) != approx(np.abs(fifth.excitations), abs=0.01)
    levels = [total_db(each.table("excitations.csv")) for each in (first, fifth)]
    assert np.ptp((levels[0] - levels[1])[levels[0] > -30]) < 1e-6

    filled = np.abs(np.abs(first.roots) - 1) > 1e-6
    ranges = []
    for flipped in itertools.product([False, True], repeat=filled.sum()):
        roots = first.roots.copy()
        roots[filled] = np.where(flipped, 1 / roots[filled].conj(), roots[filled])
        amplitudes = np.abs(np.poly(roots))
        ranges.append(20 * np.log10(amplitudes.max() / amplitudes.min()))
    assert first.metrics["dynamic_range_db"] == approx(min(ranges), abs=1e-6)


def test_a_kink_in_the_element_gives_the_best_design_and_says_so():
    theta = np.arange(-90, 91.0)
    kinked = Pattern.from_samples(theta, -3 * np.exp(-np.abs(theta + 25) / 2), "kinked")
    result = solve(Design(element_pattern_file=kinked))
    assert 0.1 < result.metrics["ripple_db"] < 1
    assert not result.metrics["meets_spec"]
    assert "best design found" in result.warnings[0]


def test_a_grating_lobe_is_flagged():
    steps = []
    result = solve(Design(spacing_wl=0.9), progress=steps.append)
    assert not any("Trying" in step.stage for step in steps)  # no fall-back could help
    assert result.metrics["sidelobe_db"] > -1
    assert "returns there" in " ".join(result.warnings)


def test_a_measured_patch(corpus):
    result = solve(Design(element_pattern_file=corpus / "measured_patch_5ghz.csv"))
    ripple, sidelobes = ripple_and_sidelobes(recomputed(result), result.design)
    assert ripple == approx(0.06, abs=0.01)
    assert sidelobes == approx(-30, abs=0.05)
