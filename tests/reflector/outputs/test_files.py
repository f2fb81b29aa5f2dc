"""The build table and the GRASP files, read back as their users would."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import RectBivariateSpline

from arraydash import Pattern
from arraydash.reflector import Design, solve
from arraydash.reflector.problem import PROBLEM

from .. import real
from ..recompute import SIX_TERMS, exported_grid

DESIGN = Design(method="given", sigma_coefficients=SIX_TERMS, band_ghz=(6,), rim_currents=True)


@pytest.fixture(scope="module")
def result():
    return solve(DESIGN)


def test_the_cut_file_holds_each_frequency_with_its_phase(result):
    data = result.files()["elevation.cut"]()
    grid, lines = exported_grid(result.table("surface.csv")), data.decode().splitlines()
    for frequency in (6, 10):
        assert lines[1].split() == ["-90", "0.25", "721", "90", "1", "1", "2"]
        e_theta, e_phi = np.loadtxt(lines[2:723]).view(complex)[::12].T
        expected = real.co_polar(grid, DESIGN, frequency, np.arange(-90, 91, 3))
        assert (e_theta - e_phi) / np.sqrt(2) == approx(expected, abs=0.003 * abs(expected).max())
        lines = lines[723:]
    assert not lines
    assert max(Pattern.read(data, "elevation.cut").gain_db) == approx(
        result.table("band.csv")["peak_gain_dbi"][0], abs=0.02
    )


@pytest.mark.parametrize("name", ["reflector-go", "reflector-as-built", "reflector-table1"])
def test_the_sfc_grid_passes_through_the_sheet(name):
    result = solve(PROBLEM.example(name).replace(band_ghz=()))
    _, limits, counts, *rest = result.files()["surface.sfc"]().decode().splitlines()
    (xs, ys, xe, ye), (nx, ny) = map(float, limits.split()), map(int, counts.split())
    z = np.array(" ".join(rest).split(), float).reshape(nx, ny)
    spline = RectBivariateSpline(np.linspace(xs, xe, nx), np.linspace(ys, ye, ny), z)
    table = result.table("surface.csv")
    assert spline.ev(table["x_mm"], table["y_mm"]) == approx(table["z_mm"], abs=0.03)  # λ/1000


def test_each_rib_is_the_parabola_that_focuses_the_feed(result):
    table = PROBLEM.redraw(result, DESIGN.replace(ribs=5, rib_points=7)).table("build.csv")
    assert DESIGN.replace(ribs=5).search_fingerprint() == DESIGN.search_fingerprint()
    part, points = np.array(table["part"]), np.c_[table["x_mm"], table["y_mm"], table["z_mm"]]
    spine = points[part == "Central curve"]
    steps = np.linalg.norm(np.diff(spine, axis=0), axis=1)
    assert steps == approx(np.full(40, steps.mean()), rel=0.002)
    for number in range(5):
        rows = part == f"Rib {number + 1}"
        rib, depth = points[rows], np.array(table["rib_depth_mm"])[rows].astype(float)
        tilt = np.radians(np.array(table["rib_tilt_deg"])[rows][0])
        assert rib[3] == approx(spine[10 * number], abs=0.002)
        flat = (
            rib[3] + np.c_[np.linspace(-250, 250, 7), np.outer(depth, [np.sin(tilt), np.cos(tilt)])]
        )
        assert rib == approx(flat, abs=0.005)
        assert np.ptp(np.linalg.norm(rib, axis=1) - depth) < 0.005  # equal paths to a plane
    assert "(0, 0, 0) mm. It looks 15° above −z" in result.build_notes()[0]
    assert np.ptp(result.table("rim.csv")["y_mm"]) == approx(result.metrics["overall_height_mm"])
