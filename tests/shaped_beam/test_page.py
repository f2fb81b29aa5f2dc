"""What the page asks of the problem: dependent defaults, handles, redraws, stops and the build."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.progress import Enough
from arraydash.shaped_beam import Design, Excitations, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..tables import read_csv
from .recompute import exported_db, ripple_and_sidelobes

OPENING = PROBLEM.example()


def edited(*edits):
    """The opening design after these edits, each followed as on the page."""
    values, own = OPENING.values(), set()
    for edit in edits:
        values |= edit | PROBLEM.dependent_changes(values, edit, own)
        own |= {*edit}
        design = Design.from_values(values)
    return design


def test_a_sector_moves_in_either_order():
    assert edited({"theta_start_deg": 5}).interval_deg == (5, 45)
    assert edited({"theta_stop_deg": -20}, {"theta_stop_deg": -60}).interval_deg == (-85, -60)


@pytest.mark.parametrize("shape", ["csc2", "csc2cos"])
def test_choosing_a_cosecant_leaves_the_page_green(shape):
    design = edited({"shape": shape})
    assert design.csc_start_deg == design.theta_start_deg > 0
    assert solve(design).metrics["meets_spec"]


def test_the_elevation_keeps_in_step_until_it_is_set():
    assert edited({"shape": "csc2"}, {"theta_start_deg": 8}).csc_start_deg == 8
    own = edited({"shape": "csc2"}, {"csc_start_deg": 12}, {"theta_start_deg": 8})
    assert own.csc_start_deg == 12


def test_tilting_the_array_leaves_the_sector_in_the_sky():
    sector = {"shape": "csc2"}, {"theta_start_deg": 6}, {"theta_stop_deg": 45}
    design = edited(*sector, {"tilt_deg": 10}, {"tilt_deg": 15})
    assert (design.interval_deg, design.start_elevation_deg) == ((-9, 30), 6)
    assert edited(*sector, {"tilt_deg": 15}, {"tilt_deg": None}).start_elevation_deg == 6
    with pytest.raises(InputError, match="-14° of elevation"):
        design.replace(tilt_deg=-5)


def test_a_file_sets_the_number_of_elements():
    weights = Excitations(amplitude=[1] * 12, phase_deg=[0] * 12)
    assert edited({"elements": 20}, {"excitations_file": weights}).elements == 12


def test_the_radar_example_follows_a_plain_cosecant_and_can_be_built():
    result = solve(PROBLEM.example("shaped-beam-radar"))
    build = result.table("build.csv")
    assert np.diff(build["position_mm"]) == approx(16)
    weights = {
        "amplitude": 10 ** (-0.25 * build["attenuator_code"] / 20),
        "phase_deg": 360 / 64 * build["phase_code"],
    }
    total = exported_db(weights, result.table("pattern.csv"), 16 * 9.4 / 299.792458)
    ripple, sidelobes = ripple_and_sidelobes(total, result.design)
    assert ripple <= 0.5
    assert sidelobes <= -30
    watts = [
        float(cell[:-1]) for cell in read_csv(result.files()["hfss_sources.csv"]())["Magnitude"]
    ]
    assert watts == approx(weights["amplitude"] ** 2)


@pytest.mark.parametrize("design", [OPENING, OPENING.replace(method="convex", ramp_db=6)])
def test_each_handle_follows_its_drag(design):
    plot = PROBLEM.plots["pattern"]
    assert np.nanmin(plot.mask(design)[0]["y"]) == design.sidelobe_db
    for index, handle in enumerate(plot.handles(design)):
        moved = plot.handles(design.replace(**handle.move(handle.at - 2)))[index]
        assert (moved.label, moved.at) == (handle.label, approx(handle.at - 2, abs=0.06))


def test_the_comparison_is_only_redrawn():
    plain = solve(OPENING.replace(overlay=False))
    assert plain.design.search_fingerprint() == OPENING.search_fingerprint()
    drawn = PROBLEM.redraw(plain, OPENING)
    assert drawn.excitations is plain.excitations
    assert drawn.other_case.ripple_db == approx(2.3, abs=0.1)
    assert PROBLEM.redraw(drawn, plain.design).other_case is None


def test_the_root_loci_are_live():
    steps = []
    result = solve(OPENING, progress=steps.append)
    last = [step for step in steps if step.pattern][-1]
    traces = {t["name"]: t for t in PROBLEM.plots["roots"].live(OPENING, last)["data"]}
    angles = np.arctan2(traces["Roots"]["y"], traces["Roots"]["x"])
    assert angles == approx(np.angle(result.roots))
    assert traces["Iterations"]["x"].size == 15 * (result.metrics["iterations"] + 2)


@pytest.mark.parametrize(
    "changes",
    [
        {"method": "minimax", "phase_bits": 6, "phase_sigma_deg": 1, "trials": 50},
        {"method": "convex", "find_min_elements": True},
        {"spacing_wl": 0.54},
    ],
)
def test_a_stopped_search_keeps_its_best_and_says_so(changes):
    design, stopped = OPENING.replace(**changes), []

    def stop_at_once(step):
        assert 0 <= step.fraction <= 1
        if step.can_stop and not stopped:
            stopped.append(step)
            assert step.pattern is None or PROBLEM.plots["pattern"].live(design, step)
            raise Enough

    result = solve(design, progress=stop_at_once)
    assert not result.converged
    assert result.excitations.size == 16
    assert "did not converge" in " ".join(result.warnings)
