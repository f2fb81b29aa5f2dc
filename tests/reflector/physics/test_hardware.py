"""Blockage, surface errors, coverage, and the sheet as a file."""

import io

import numpy as np
import pytest
import trimesh
from pytest import approx

from arraydash.reflector import Design, Surface, solve
from arraydash.reflector.physics.tolerance import Roughness
from arraydash.reflector.problem import PROBLEM
from arraydash.results.csv_file import to_csv

from .. import feeds
from ..recompute import SIX_TERMS, direct_sum, exported_grid, facets

SIX = Design(method="given", sigma_coefficients=SIX_TERMS)


@pytest.fixture(scope="module")
def six():
    return solve(SIX)


@pytest.mark.parametrize("feed_shadow", [False, True])
def test_a_feed_from_a_sphere_that_no_ray_strikes_changes_nothing(feed_shadow):
    tilted = {"feed_tilt_deg": 40, "phi_min_deg": 15, "phi_max_deg": 65}
    design = Design(method="go", feed_file=feeds.sphere(), **tilted)
    clear = solve(design).metrics
    metrics = solve(design.replace(feed_diameter_mm=20, feed_shadow=feed_shadow)).metrics
    assert metrics["blocked_power_percent"] == 0
    for key in ("ripple_db", "sidelobe_db", "peak_gain_dbi"):
        assert metrics[key] == approx(clear[key], abs=1e-4)


def test_a_centred_feed_blocks_the_cone_behind_it():
    dish = {"feed_tilt_deg": 0, "phi_min_deg": -50, "phi_max_deg": 50, "width_mm": 820}
    design = SIX.replace(sigma_coefficients=(0, 1), feed_diameter_mm=150, **dish)
    metrics = solve(design).metrics
    q, cone = -0.5 / np.log10(np.cos(np.radians(28))), 2 * np.arctan(75 / (2 * 440))
    caught = 10 ** (-metrics["spillover_db"] / 10)
    inside = 1 - np.cos(cone) ** (2 * q + 1)
    assert metrics["blocked_power_percent"] == approx(100 * inside / caught, rel=0.01)
    assert caught == approx(1, abs=0.001)


def test_the_papers_offset_does_not_clear_the_feed():
    design = SIX.replace(feed_diameter_mm=100)
    result = solve(design)
    assert result.metrics["blocked_power_percent"] == approx(5.5, abs=0.5)
    assert result.metrics["blocked_gain_dbi"] == approx(30.49 - 0.6, abs=0.05)
    assert any("The feed blocks" in warning for warning in result.warnings)
    raised = {"feed_tilt_deg": 30, "phi_min_deg": 2, "phi_max_deg": 58}
    for changes in (raised, {"branch": "falling"}, {"feed_diameter_mm": 0}):
        assert solve(design.replace(method="go", **changes)).metrics["blocked_power_percent"] < 0.05


def test_errors_have_the_stated_covariance(six):
    points = six.mesh.points[:, ::10, ::8]
    roughness, rng = Roughness(points, 100), np.random.default_rng(0)
    errors = np.array([roughness.draw(rng).ravel() for _ in range(8000)])
    places = points.reshape(3, -1).T
    distance = np.linalg.norm(places - places[115], axis=1)
    # Sampling leaves about 0.01 in each of 231 entries.
    assert errors[:, 115] @ errors / len(errors) == approx(
        np.exp(-((distance / 100) ** 2)), abs=0.06
    )


def test_the_papers_accuracy_spoils_the_side_lobes():
    metrics = solve(SIX.replace(surface_rms_mm=0.3, surface_correlation_mm=100)).metrics
    assert metrics["ripple_p90_db"] == approx(2.7, abs=0.15)
    assert metrics["sidelobe_p90_db"] == approx(-22.1, abs=0.4)


def test_fine_errors_cost_the_gain_that_ruze_predicts():
    rough = {"surface_rms_mm": 1.0, "surface_correlation_mm": 15, "trials": 40}
    result = solve(SIX.replace(sigma_coefficients=(0, 1), **rough))
    # 0.955 is the mean of cos²(ψ/2) over the illumination.
    ruze_db = 10 * np.log10(np.e) * 0.955 * (4 * np.pi / 29.979) ** 2
    loss_db = result.metrics["peak_gain_dbi"] - result.tolerance.peak_dbi.mean()
    assert loss_db == approx(ruze_db, abs=0.05)


def test_no_error_leaves_the_figures_as_they_are():
    metrics = solve(SIX.replace(surface_rms_mm=0)).metrics
    assert metrics["ripple_p90_db"] == metrics["ripple_db"]


def test_coverage_is_level_over_the_sector(six):
    table = solve(SIX.replace(radar_range_km=10)).table("coverage.csv")
    theta, slant = np.radians(table["theta_deg"]), table["slant_range_km"]
    textbook = slant * np.sin(theta) + (slant * np.cos(theta)) ** 2 / (2 * 8495)
    assert table["height_km"] == approx(textbook, abs=1e-4)
    assert slant.max() == approx(10, abs=0.01)
    flat = (slant * np.sin(theta))[(table["theta_deg"] >= 5) & (table["theta_deg"] <= 50)]
    assert 20 * np.log10(flat.max() / flat.min()) == approx(six.metrics["ripple_db"], abs=0.02)


def test_a_mesh_library_reads_the_stl_as_one_sheet(six):
    mesh = trimesh.load(io.BytesIO(six.files()["surface.stl"]()), file_type="stl")
    grid = exported_grid(six.table("surface.csv"))
    rows, columns, _ = grid.shape
    assert (rows >= 101, columns >= 41) == (True, True)
    assert (len(mesh.vertices), mesh.euler_number) == (rows * columns, 1)
    assert mesh.is_winding_consistent
    assert np.sort(mesh.vertices, axis=0) == approx(np.sort(grid.reshape(-1, 3), axis=0), abs=1e-4)
    assert np.all(np.sum(mesh.face_normals * mesh.triangles_center, axis=1) < 0)
    areas = mesh.face_normals * mesh.area_faces[:, None]
    peak, _ = direct_sum(mesh.triangles_center, areas, SIX, 10, six.metrics["peak_deg"])
    assert 20 * np.log10(peak) == approx(30.49, abs=0.02)


def as_file(grid):
    row, column = np.indices(grid.shape[:2]).reshape(2, -1)
    x, y, z = grid.reshape(-1, 3).T
    return to_csv({"row": row, "column": column, "x_mm": x, "y_mm": y, "z_mm": z})


@pytest.mark.parametrize(
    "rearranged",
    [lambda g: g, lambda g: g[::-4, ::5], lambda g: g[::2, ::4].transpose(1, 0, 2)],
    ids=["as exported", "thinned and upside down", "rows for columns"],
)
def test_an_exported_surface_reads_back_with_the_same_figures(six, rearranged):
    surface = Surface.read(as_file(rearranged(exported_grid(six.table("surface.csv")))), "s.csv")
    again = solve(Design(method="surface", surface_file=surface, phi_min_deg=80, width_mm=9e4))
    for key in ("peak_gain_dbi", "ripple_db", "sidelobe_db", "azimuth_beamwidth_deg", "height_mm"):
        assert again.metrics[key] == approx(six.metrics[key], abs=0.01), key


def test_a_dent_on_one_side_of_an_uploaded_surface_counts(six):
    grid = exported_grid(six.table("surface.csv")).copy()
    grid[..., 2] += 3 * np.exp(-((grid[..., 0] - 90) ** 2 + (grid[..., 1] - 60) ** 2) / 70**2)
    result = solve(Design(method="surface", surface_file=Surface.read(as_file(grid[::2]), "d.csv")))
    field, _ = direct_sum(*facets(grid), SIX, 10, result.elevation.angle_deg[::8])
    assert 10 ** (result.elevation.co_dbi[::8] / 20) == approx(field, abs=0.002 * field.max())
    assert result.metrics["sidelobe_db"] > six.metrics["sidelobe_db"] + 1


def test_the_elevation_cut_is_handed_on(six):
    sent = PROBLEM.hand_overs[0].values(six)
    assert sent["frequency_ghz"] == 10
    assert sent["aperture_mm"] == approx(np.ptp(six.table("surface.csv")["y_mm"]), abs=0.1)
    pattern = sent["pattern_file"]
    assert (pattern.theta_deg[0], pattern.theta_deg[-1]) == (-90, 90)
    assert max(pattern.gain_db) == approx(30.49, abs=0.02)
