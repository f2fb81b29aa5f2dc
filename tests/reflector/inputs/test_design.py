"""Designs and files that are refused, and untidy ones that are not."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, Pattern
from arraydash.patterns import FieldSphere
from arraydash.reflector import Design, Surface, solve
from arraydash.reflector.problem import PROBLEM

from ..feeds import sphere

HEADER, *LINES = (
    (PROBLEM.folder / "examples/reflector-survey-synthetic.csv").read_text().splitlines()
)
CUT = Pattern.from_samples(np.arange(10, 90, 5), np.zeros(16), "skirt.csv")
_ROWS = [f"{t},{p},{-t / 6}" for t in range(0, 181, 30) for p in range(0, 360, 45)]
LEVELS = FieldSphere.read("\n".join(["theta_deg,phi_deg,gain_db", *_ROWS]).encode(), "levels.csv")


def read(*lines):
    return Surface.read("\n".join(lines).encode(), "survey.csv")


def moved(change):
    x, y, z = change(read(HEADER, *LINES).points).reshape(3, -1).tolist()
    return {"method": "surface", "surface_file": Surface(columns=11, x_mm=x, y_mm=y, z_mm=z)}


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({"csc_stop_deg": 5}, "csc_stop_deg", "above csc_start_deg"),
        ({"feed_tilt_deg": 43}, "feed_tilt_deg", "between the rims"),
        ({"phi_max_deg": -20}, "phi_max_deg", "above phi_min_deg"),
        ({"frequency_ghz": 61}, "frequency_ghz", "limit is 100 λ"),
        ({"band_ghz": [10, 80]}, "band_ghz", "limit is 100 λ"),
        ({"band_ghz": list(range(1, 18))}, "band_ghz", "over 16"),
        ({"focal_distance_mm": 20}, "width_mm", "enclose the feed"),
        ({"min_seeds": 6}, "min_seeds", "exceeds max_seeds"),
        ({"band_ghz": [60], "feed_beamwidth_exponent": 2}, "feed_beamwidth_exponent", "narrows"),
        ({"feed_e_file": CUT}, "feed_e_file", "the feed's axis"),
        ({"feed_h_file": CUT}, "feed_e_file", "both planes"),
        (
            {"surface_rms_mm": 1, "surface_correlation_mm": 1},
            "surface_correlation_mm",
            "least 5 mm",
        ),
        ({"method": "given"}, "sigma_coefficients", "needs"),
        ({"method": "given", "sigma_coefficients": [5, 1]}, "sigma_coefficients", "radians"),
        (
            {"method": "given", "sigma_coefficients": [0, 0, 0, 0, 0, 0, 0, -12]},
            "sigma_coefficients",
            "folds",
        ),
        ({"method": "go", "branch": "falling", "width_mm": 2500}, "width_mm", "folds"),
        ({"feed_file": sphere(), "feed_e_file": CUT}, "feed_file", "cannot go with"),
        ({"feed_file": sphere().model_copy(update={"whole": False})}, "feed_file", "whole sphere"),
        ({"feed_file": LEVELS}, "feed_file", "no phase"),
        ({"feed_offset_mm": [1, 2]}, "feed_offset_mm", "three numbers"),
        ({"feed_offset_mm": [0, 0, -400]}, "feed_offset_mm", "limit is 220 mm"),
        ({"second_bounce": True, "frequency_ghz": 30}, "second_bounce", "up to 40 λ"),
        (
            {"method": "go", "feed_diameter_mm": 5000, "feed_shadow": True},
            "feed_diameter_mm",
            "hides",
        ),
        ({"method": "surface"}, "surface_file", "needs"),
        (moved(lambda points: -points), "surface_file", "does not light"),
        (moved(lambda points: points[:, np.r_[0:20, 39:19:-1, 40:57]]), "surface_file", "folds"),
    ],
)
def test_a_fault_names_its_key(values, key, words):
    with pytest.raises(InputError, match=words) as caught:
        solve(Design.from_values(values))
    assert caught.value.key == key


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([HEADER, *LINES[:14], *LINES[15:]], "lacks row 2, column 4"),
        ([HEADER, *LINES[:-1]], "lacks row 57, column 11"),
        ([HEADER, *LINES, LINES[14]], "line 629: row 2, column 4 is listed twice"),
        ([HEADER, *LINES, LINES[-1]], "row 57, column 11 is listed twice"),
        ([HEADER, *LINES[:33]], "needs at least 4 rows"),
        ([HEADER.replace("z_mm", "depth"), *LINES], "needs a column z"),
        ([HEADER, "1,1,0,0,0", *LINES[1:]], "touches the feed"),
    ],
)
def test_a_faulty_surface_says_where(lines, words):
    with pytest.raises(ValueError, match=words):
        read(*lines)


def test_a_surface_may_be_shuffled_bare_or_in_other_units():
    clean = read(HEADER, *LINES).points
    assert read(HEADER, *np.random.default_rng(0).permutation(LINES)).points == approx(clean)
    assert read(*LINES).points == approx(clean)
    assert read("Row,Col,X (cm),Y (cm),Z (cm)", *LINES).points == approx(10 * clean)


def test_fields_of_other_methods_are_ignored():
    unused = {"sigma_coefficients": (99,), "min_seeds": 9, "surface_correlation_mm": 0.01}
    assert solve(Design(method="go", **unused)).metrics == solve(Design(method="go")).metrics


def test_transitions_that_leave_no_side_lobes():
    result = solve(Design(method="go", band_ghz=(0.5,)))
    assert np.isfinite(result.table("band.csv")["sidelobe_db"]).tolist() == [False, True]
    assert len(PROBLEM.figures(result)["band_sidelobes"]["data"]) == 3
