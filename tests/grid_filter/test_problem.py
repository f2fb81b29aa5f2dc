"""What the page asks of the problem: dependent defaults, sliders, handles, redraws and plots."""

import re

import numpy as np
import pytest

from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.problem import PROBLEM

OPENING = PROBLEM.example()


def follows(design=OPENING, own=(), **edit):
    return PROBLEM.dependent_changes(design.values(), edit, own)


def test_cuts_follow_the_frequency_and_the_band():
    assert follows(frequency_ghz=14) == {"cut_frequencies_ghz": [13.86, 14, 14.14]}
    assert follows(bandwidth_percent=0) == {"cut_frequencies_ghz": [9.7]}
    assert follows(own=["cut_frequencies_ghz"], frequency_ghz=14) == {}
    paper = PROBLEM.example("grid-filter")
    assert follows(paper, frequency_ghz=10) == {"cut_frequencies_ghz": [9.8, 10, 10.2]}


def test_materials_and_their_numbers_follow_each_other():
    assert follows(spacer_material="rohacell-31-hf")["spacer_permittivity"] == 1.046
    assert follows(conductivity_s_per_m=1e7) == {"strip_material": "other"}
    assert follows(conductivity_s_per_m=None) == {"strip_material": "other"}
    foil = follows(Design(), strip_material="copper")
    assert foil == {"conductivity_s_per_m": 5.8e7, "strip_thickness_mm": 0.035}


def test_the_foil_follows_the_frequency_and_a_laminate_gets_a_thickness():
    assert follows(frequency_ghz=35)["strip_thickness_mm"] == 0.018
    assert "strip_thickness_mm" not in follows(own=["strip_thickness_mm"], frequency_ghz=35)
    assert follows(substrate_material="ro3003")["substrate_thickness_mm"] == 0.127


@pytest.mark.parametrize("ghz", [0.1, 9.7, 77, 1000])
def test_sliders_scale_with_the_wavelength(ghz):
    design = Design(frequency_ghz=ghz)
    start, stop, step = PROBLEM.sliders(design)["spacing_sigma_mm"]
    assert 0.005 < stop / design.wavelength_mm < 0.04
    assert 100 <= round((stop - start) / step) <= 200


def test_handles_move_their_own_limit_and_never_spoil_the_design():
    design = Design()
    for handle in PROBLEM.plots["cuts"].handles(design):
        assert design.replace(**handle.move(handle.at)) == design
        for place in (-200, 200):
            assert design.replace(**handle.move(place)) != design


def test_redrawing_equals_solving_again():
    pattern = PROBLEM.example("grid-filter-dish").pattern_file
    views = {
        "map_points": 21,
        "cut_frequencies_ghz": [9],
        "aperture_mm": 500,
        "pattern_file": pattern,
    }
    design = OPENING.replace(**views, pattern_azimuth_deg=45)
    assert design.search_fingerprint() == OPENING.search_fingerprint()
    redrawn, solved = PROBLEM.redraw(solve(OPENING), design), solve(design)
    assert redrawn.metrics["meets_spec"]
    assert (redrawn.metrics, redrawn.warnings) == (solved.metrics, solved.warnings)
    for name in solved.tables():
        np.testing.assert_equal(redrawn.table(name), solved.table(name))


def test_the_allowed_error_of_a_gap_is_where_the_specification_ends():
    design = Design(ripple_db=1, bandwidth_percent=0, map_points=11)
    names = [trace["name"] for trace in PROBLEM.plots["lengths"].draw(solve(design))["data"]]
    short, long = map(float, re.search(r"Gap 2: −(\S+) to \+(\S+) mm", "|".join(names)).groups())
    gap = PROBLEM.knobs(design)[1]
    for share, holds in ((0.93, True), (1.07, False)):  # the window is given to two figures
        for error in (-short, long):
            built = design.replace(**gap.turn(gap.value + share * error))
            assert solve(built).metrics["meets_spec"] == holds
