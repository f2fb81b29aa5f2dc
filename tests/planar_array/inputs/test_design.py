"""Geometry, uploads, refusals, and what clicks and dependent defaults do."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.planar_array import Corner, Design, Footprint, Positions, solve
from arraydash.planar_array.inputs import clicks, specify
from arraydash.planar_array.problem import PROBLEM
from arraydash.results.csv_file import to_csv


def rows(*corners):
    return [{"u": u, "v": v} for u, v in corners]


SQUARE = rows((-0.3, -0.3), (0.3, -0.3), (0.3, 0.3), (-0.3, 0.3))
AREA = Design(method="footprint", footprint=SQUARE)


def scattered(count):
    x, y = np.random.default_rng(0).uniform(0, 40, (2, count)).tolist()
    return Positions(x=x, y=y)


def test_a_triangular_lattice_is_numbered_along_x():
    aperture = specify.aperture(Design(columns=2, rows=2, lattice="triangular", spacing_x_wl=1))
    assert aperture.x_wl == approx([-0.75, 0.25, -0.25, 0.75])
    assert aperture.y_wl == approx([-0.25, -0.25, 0.25, 0.25])


def test_a_circle_takes_the_smaller_axis():
    assert Design(columns=20, rows=4, outline="circle").elements == 12


@pytest.mark.parametrize(
    "text",
    [
        "x_wl,y_wl\n0,0\n0.5,0\n0,0.75",
        "Element;Y (mm);X (mm);Z (mm)\n1;0;0;2\n2;0;15;2\n3;22,5;0;2",
        "x [m]\ty [m]\n0\t0\n0.015\t0\n0\t0.0225",
        "element,x_wl,y_wl,x_mm,y_mm\n1,0,0,0,0\n2,0.5,0,15,0\n3,0,0.75,0,22.5",
    ],
)
def test_positions_in_any_unit(text):
    positions = Positions.read(text.encode(), "p.csv")
    design = Design(positions_file=positions, frequency_ghz=299.792458 / 30)
    assert specify.aperture(design).x_wl == approx([0, 0.5, 0])
    assert specify.aperture(design).y_wl == approx([0, 0, 0.75])
    assert not design.upload_warnings()


def test_positions_with_no_unit_are_doubted_or_asked_about():
    positions = Positions.read(b"1,0,0\n2,0.5,0\n3,0,0.5", "p.csv")
    assert positions.x == (0, 0.5, 0)
    assert "assumed to be in λ" in positions.doubts()[0]
    with pytest.raises(InputError, match="about 15 apart"):
        Positions.read(b"x,y\n0,0\n15,0\n0,15", "p.csv")


def test_the_build_table_reads_back_as_positions():
    result = solve(Design(columns=5, rows=4, lattice="triangular", frequency_ghz=28))
    read = Positions.read(to_csv(result.table("build.csv")), "build.csv")
    again = solve(Design(positions_file=read, frequency_ghz=28))
    assert np.c_[again.x_wl, again.y_wl] == approx(np.c_[result.x_wl, result.y_wl])


@pytest.mark.parametrize(
    "text",
    [
        "u,v\n0,0\n0.5,0\n0,0.5",
        "point;V;U\n1;0;0\n2;0;0,5\n3;0,5;0",
        "Theta (deg),Phi (deg)\n0,0\n30,0\n30,90",
        "Elevation [deg],Azimuth [deg]\n0,0\n0,30\n30,0",
    ],
)
def test_a_footprint_in_sines_or_angles(text):
    read = Footprint.read(text.encode(), "f.csv")
    assert read.corners == approx([0, 0.5, 0.5j])
    assert not read.doubts()
    assert Corner.read(text.encode(), "f.csv", {})["rows"][1] == approx({"u": 0.5, "v": 0})


def test_a_closed_ring_is_the_same_polygon():
    closed = AREA.replace(footprint=[*SQUARE, SQUARE[0]])
    assert specify.mask(closed).footprint.polygon.area == approx(0.36)


def test_coincident_positions_are_named():
    with pytest.raises(InputError, match="elements 1 and 3 coincide"):
        Positions.read(b"x_wl,y_wl\n0,1\n0.5,0\n0,1", "p.csv")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"columns": 101, "rows": 100}, "10,100 elements"),
        ({"columns": 33, "rows": 32, "method": "pencil"}, "at most 1,024"),
        ({"positions_file": scattered(4097)}, "4,096"),
        (
            {"positions_file": scattered(257), "method": "pencil"},
            "off any lattice, where synthesis takes at most 256",
        ),
        ({"positions_file": scattered(30), "taper": "taylor"}, "evenly spaced rows and columns"),
        ({"positions_file": Positions(x=(0, 9), y=(0, 0), unit="mm")}, "frequency_ghz needs"),
        ({"spacing_x_wl": 10}, "160 λ wide"),
        ({"failed_elements": [3, 257]}, "names element 257"),
        ({"columns": 1, "rows": 1, "failed_elements": [1]}, "no element working"),
        ({"beams_az_deg": range(40), "beams_el_deg": range(40)}, "1,600 beams"),
        ({"steer_theta_deg": 90}, "60 dB below"),
        ({"method": "pencil", "columns": 2, "rows": 2}, "no directions for side lobes"),
        ({"method": "footprint"}, "three corners"),
        ({"footprint": [SQUARE[n] for n in (0, 2, 1, 3)]}, "corner 1 meets the edge from corner 3"),
        ({"footprint": rows((0, 0), (0.2, 0.2), (0.4, 0.4))}, "no area"),
        ({"footprint": rows((0, 0), (0.8, 0.8), (0, 0.4))}, "Corner 2.*unit circle"),
        ({"footprint": SQUARE, "shape": "isoflux", "altitude_km": 35786}, "ends at 8.7°"),
    ],
)
def test_a_refusal_names_its_cause_and_its_remedy_mends_it(changes, words):
    values = ({"method": "footprint"} if "footprint" in changes else {}) | changes
    with pytest.raises(InputError, match=words) as caught:
        Design.from_values(values)
    assert caught.value.key
    if caught.value.remedy:
        Design.from_values(values | dict(caught.value.remedy.changes))


def test_clicks_steer_and_fail():
    assert clicks.on_map(Design(), 0, -0.5) == {"steer_theta_deg": 30, "steer_phi_deg": -90}
    design = Design(columns=4, rows=4, frequency_ghz=10, failed_elements=[16])
    assert clicks.on_aperture(design, 7, -22) == {"failed_elements": [3, 16]}
    assert clicks.on_aperture(design, 22, 22) == {"failed_elements": []}


def test_a_click_adds_a_corner_and_another_removes_it():
    larger = AREA.replace(**clicks.on_map(AREA, 0.5, 0.1))
    assert larger.footprint[2] == Corner(u=0.5, v=0.1)
    assert larger.replace(**clicks.on_map(larger, 0.51, 0.1)) == AREA


def test_a_shaky_outline_that_overshoots_becomes_a_few_corners():
    turn = np.linspace(0, 2.15 * np.pi, 300)
    drawn = 0.4 * np.exp(1j * turn) + np.random.default_rng(0).normal(0, 0.004, turn.size)
    design = AREA.replace(**clicks.on_outline(AREA, drawn.real, drawn.imag))
    assert 6 <= len(design.footprint) <= 24
    assert specify.mask(design).footprint.polygon.area == approx(np.pi * 0.16, rel=0.08)


def test_a_handle_sets_the_main_lobe():
    across, _ = clicks.handles(Design(method="pencil", steer_theta_deg=30))
    assert across.at == approx(0.5 - 1.5 / 8)
    assert across.move(0.25) == {"mainlobe_u": 0.25}


@pytest.mark.parametrize(
    "edit",
    [
        {"sidelobe_db": -42},
        {"outline": "circle"},
        {"columns": 40, "rows": 9},
        {"steer_theta_deg": 45},
        {"method": "pencil"},
        {"method": "footprint"},
    ],
    ids=str,
)
def test_the_opening_example_follows_an_edit_and_still_passes(edit):
    start = PROBLEM.example().values()
    design = Design.from_values(start | edit | PROBLEM.dependent_changes(start, edit))
    assert solve(design).warnings == ()


def test_a_larger_array_keeps_its_beamwidths_and_forgets_its_failures():
    start = PROBLEM.example("planar-array").values()
    followed = PROBLEM.dependent_changes(start, {"columns": 32, "rows": 32})
    assert followed == {"failed_elements": [], "transition_uv": 0.1}
