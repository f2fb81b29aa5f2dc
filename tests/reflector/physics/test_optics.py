"""The integral, against aperture theory and against a plain sum over the exported points."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import j0

from arraydash import Pattern
from arraydash.arrays.lobes import half_power_width
from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import specify
from arraydash.reflector.physics.fast_cut import FastCut
from arraydash.reflector.physics.feed import CosinePattern, Feed
from arraydash.reflector.physics.optics import Cut, Source
from arraydash.reflector.solver.shaping import shape

from ..recompute import SIX_TERMS, direct_sum, exported_grid, facets

PLANES = (lambda psi: np.exp(-5 * psi**2), lambda psi: np.exp(-2 * psi**2))


def cut_of(plane, theta_deg, offset_db=0.0):
    level = 20 * np.log10(plane(np.radians(theta_deg))) + offset_db
    return Pattern.from_samples(theta_deg, level, "cut")


MEASURED = {
    "feed_e_file": cut_of(PLANES[0], np.arange(-180, 181, 3), 12.0),
    "feed_h_file": cut_of(PLANES[1], np.arange(0, 181, 2), -40.0),
}


def test_a_round_dish_agrees_with_aperture_theory():
    feed, half_angle = Feed(CosinePattern(1.0), 10.0, 0.0, 0.0), np.radians(66)
    radius = 20 * feed.wavelength_mm
    focal = radius / (2 * np.tan(half_angle / 2))
    nodes, weights = np.polynomial.legendre.leggauss(90)
    r, turn = np.meshgrid(radius * (nodes + 1) / 2, np.arange(200) * np.pi / 100)
    x, y = r * np.cos(turn), r * np.sin(turn)
    area = r * weights * radius / 2 * np.pi / 100
    normals = np.array([-x / (2 * focal), -y / (2 * focal), np.ones_like(x)]) * area
    source = Source.at(feed, np.array([x, y, r**2 / (4 * focal) - focal]), normals)
    theta = np.linspace(-4, 4, 801)
    gain = Cut.elevation(source).co_dbi(theta)

    def aperture(angle_deg):
        def ring(psi):
            reach = 2 * focal * np.tan(psi / 2) * np.sin(np.radians(angle_deg))
            return np.sqrt(6) * np.cos(psi) * np.tan(psi / 2) * j0(feed.wavenumber * reach)

        return (40 * np.pi * quad(ring, 0, half_angle)[0] / np.tan(half_angle / 2)) ** 2

    theory = 10 * np.log10([aperture(angle) for angle in theta])
    assert 10 ** (gain.max() / 10) / (40 * np.pi) ** 2 == approx(0.8290, abs=0.0005)
    assert half_power_width(theta, gain) == approx(1.661, rel=0.003)
    assert gain[theta > 2.3].max() - gain.max() == approx(-25.07, abs=0.1)
    assert 10 ** ((gain - gain.max()) / 20) == approx(10 ** ((theory - gain.max()) / 20), abs=0.002)


def test_sigma_equal_to_phi_is_a_paraboloid():
    result = solve(Design(method="given", sigma_coefficients=(0, 1)))
    x, y, z = result.mesh.points
    focal = 440 * np.cos(np.radians(7.5)) ** 2
    assert z == approx((x**2 + y**2) / (4 * focal) - focal, abs=1e-6)
    assert result.metrics["peak_gain_dbi"] == approx(33.63, abs=0.02)
    assert result.metrics["azimuth_beamwidth_deg"] == approx(3.82, abs=0.02)


def random_design(seed):
    rng = np.random.default_rng(seed)
    tilt, frequency = rng.uniform(-10, 35), rng.uniform(4, 9)
    return Design(
        method="go",
        branch=("rising", "falling")[seed % 2],
        polarisation=("slant45", "vertical", "horizontal")[seed % 3],
        frequency_ghz=frequency,
        band_ghz=(0.7 * frequency,),
        feed_tilt_deg=tilt,
        phi_min_deg=tilt - rng.uniform(15, 35),
        phi_max_deg=tilt + rng.uniform(15, 30),
        width_mm=rng.uniform(300, 600),
        feed_beamwidth_deg=rng.uniform(50, 120),
        feed_beamwidth_exponent=rng.uniform(0, 1),
        csc_start_deg=rng.uniform(3, 12),
        csc_stop_deg=rng.uniform(25, 55),
        **(MEASURED if seed >= 3 else {}),
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_exported_points_radiate_the_exported_patterns(seed):
    design = random_design(seed)
    result, planes = solve(design), PLANES if design.feed_e_file else None
    cells = facets(exported_grid(result.table("surface.csv")))

    def check(table, chosen, fields):
        for name, field in zip(("co_dbi", "cross_dbi"), fields, strict=True):
            # The facets are flat, which alone is worth about 0.1 % of the peak.
            assert 10 ** (table[name][chosen] / 20) == approx(field, abs=0.002 * fields[0].max())

    table = result.table("elevation.csv")
    for frequency in (design.frequency_ghz, *design.band_ghz):
        chosen = np.flatnonzero(table["frequency_ghz"] == frequency)[::16]
        theta = table["theta_deg"][chosen]
        check(table, chosen, direct_sum(*cells, design, frequency, theta, planes=planes))
    table, chosen, peak = result.table("azimuth.csv"), np.s_[::12], result.metrics["peak_deg"]
    azimuth = table["azimuth_deg"][chosen]
    check(table, chosen, direct_sum(*cells, design, design.frequency_ghz, peak, azimuth, planes))

    sky = result.sky
    angles = sky.elevation_deg[20], sky.azimuth_deg
    row, _ = direct_sum(*cells, design, design.frequency_ghz, *angles, planes)
    assert 10 ** (sky.co_dbi[20] / 20) == approx(row, abs=0.002 * 10 ** (sky.co_dbi.max() / 20))


@pytest.mark.parametrize(
    "design",
    [Design(method="given", sigma_coefficients=SIX_TERMS), *map(random_design, range(6))],
    ids=range(7),
)
def test_the_fast_cut_and_its_derivatives(design):
    curve, feed = shape(design, lambda step: None).curve, specify.feed(design)
    theta = np.linspace(-90, 90, 181)
    fast, dense = FastCut(curve, feed, theta), Cut.elevation(Source.on(curve, feed))
    field = np.abs(fast.fields(curve.coefficients[None])[0])
    assert field == approx(10 ** (dense.co_dbi(theta) / 20), abs=10 ** (-55 / 20) * field.max())

    nudges = 1e-3 * np.eye(curve.coefficients.size)[:6]
    change = fast.fields(curve.coefficients + nudges) - fast.fields(curve.coefficients - nudges)
    slopes = fast.jacobian(curve.coefficients, np.arange(181))[:, :6]
    assert slopes == approx(change.T / 2e-3, abs=0.002 * np.abs(slopes).max())


@pytest.mark.parametrize("polarisation", ["vertical", "horizontal"])
def test_symmetry_leaves_no_cross_polar_field_in_elevation(polarisation):
    assert solve(Design(method="go", polarisation=polarisation)).metrics["cross_polar_db"] < -95


def test_scaling_size_and_wavelength_together_changes_nothing():
    scaled = Design(method="go", frequency_ghz=2.5, width_mm=2000, focal_distance_mm=1760)
    assert solve(scaled).elevation.co_dbi == approx(
        solve(Design(method="go")).elevation.co_dbi, abs=0.02
    )


def test_a_cut_that_ends_on_the_sheet_is_integrated_across_its_step():
    cut = cut_of(PLANES[1], np.arange(-20, 21.0))
    design = Design(method="go", feed_e_file=cut, feed_h_file=cut)
    result, planes = solve(design), (lambda psi: PLANES[1](psi) * (psi <= np.radians(20.025)),) * 2
    grid, _ = result.search.curve.patch(np.linspace(-1, 1, 400), np.linspace(-1, 1, 301))
    theta = result.elevation.angle_deg[300:600:10]
    field, _ = direct_sum(*facets(np.moveaxis(grid, 0, -1)), design, 10, theta, planes=planes)
    ours = 10 ** (result.elevation.co_dbi[300:600:10] / 20)
    assert ours == approx(field, abs=0.002 * field.max())


def test_a_real_horn_keeps_its_gain_and_loses_nothing_to_a_wide_dish(corpus):
    e_cut, h_cut = (Pattern.load(corpus / "grasp_horn.cut", plane=f"phi={phi}") for phi in (0, 90))
    design = Design(method="go", feed_e_file=e_cut, feed_h_file=h_cut)
    on_axis, _ = specify.feed(design).pattern.amplitudes(np.ones(1))
    assert 20 * np.log10(on_axis) == approx(24.96, abs=0.1)  # the file's own calibration
    assert solve(design).metrics["spillover_db"] < 0.1


def test_a_lopsided_cut_is_averaged_in_amplitude_and_ends_with_its_file():
    theta = np.arange(-60, 61.0)
    cut = cut_of(lambda psi: 1 - np.where(psi < 0, 0.2, 0.6) * np.abs(psi), theta)
    design = Design(method="go", feed_e_file=cut, feed_h_file=cut)
    plane, _ = specify.feed(design).pattern.amplitudes(np.cos([0, 0.5, 1.1]))
    assert plane / plane[0] == approx([1, 0.8, 0], abs=1e-4)
    assert sum("ends at 60°" in warning for warning in solve(design).warnings) == 1
