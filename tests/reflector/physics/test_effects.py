"""Real feeds, rims, shadows and the second bounce.

The moment-method figures are from bempp-cl 0.4, with the synthetic feed of `feeds`.
"""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

from arraydash.patterns import FieldSphere
from arraydash.progress import silent
from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import specify
from arraydash.reflector.physics.curve import CHECKED
from arraydash.reflector.physics.full_cut import FullCut
from arraydash.reflector.physics.measure import measured
from arraydash.reflector.physics.optics import Cut
from arraydash.reflector.physics.waves import SphericalWaves
from arraydash.reflector.solver.shaping import shape

from .. import feeds, real
from ..recompute import SIX_TERMS, exported_grid

SIX = Design(method="given", sigma_coefficients=SIX_TERMS)
FALLING = Design(method="minimax", branch="falling")
EVERYTHING = {
    "frequency_ghz": 6,
    "feed_file": feeds.sphere(6),
    "feed_offset_mm": (7, -4, 9),
    "rim_currents": True,
    "feed_diameter_mm": 100,
    "feed_shadow": True,
}


def figures(design, curve=None):
    curve = curve or shape(design, silent).curve
    cut = measured(specify.scene(design), curve, design.frequency_ghz)[1]
    return cut.peak_dbi, cut.ripple_db, cut.sidelobe_db


@pytest.fixture(scope="module")
def falling():
    return shape(FALLING, silent).curve


@pytest.mark.parametrize(("noise_db", "error_db"), [(-200, -65), (-50, -53)])
def test_spherical_waves_give_the_exact_near_field(noise_db, error_db):
    rng, k = np.random.default_rng(0), 0.21
    fields = np.array(feeds.far_field(*np.radians(np.mgrid[0:181:3, 0:360:10])))
    noise = rng.normal(size=(*fields.shape, 2)).view(complex)[..., 0] * 10 ** (noise_db / 20) / 2
    waves = SphericalWaves.of_far_field(*(1e-6 * (fields + noise)))
    points = np.r_[rng.uniform(-250, 250, (2, 200)), rng.uniform(200, 400, (1, 200))]
    distance = np.linalg.norm(points, axis=0)
    found = waves.envelope(points / distance, k * distance) * np.exp(-1j * k * distance) / distance
    on_axis = waves.envelope(np.array([[0.0], [0], [1]]))[0, 0]
    exact = np.vstack(feeds.exact_fields(points, k)) * on_axis
    assert np.std(found - exact) < 10 ** (error_db / 20) * np.abs(exact).max()
    assert abs(on_axis) ** 2 == approx(1 / (1 / 37.2 - 1 / 691.9 + 1 / 25740), rel=0.005)


@pytest.mark.parametrize(
    ("polarisation", "optics", "moments"),
    [
        ("slant45", (23.17, 7.41, -23.8), (23.17, 7.51, -23.7)),
        ("vertical", (23.26, 8.39, -24.0), (23.24, 8.76, -23.6)),
    ],
)
def test_a_small_sheet_agrees_with_the_moment_method(polarisation, optics, moments):
    wide = {"lower_transition_deg": 18, "upper_transition_deg": 18, "polarisation": polarisation}
    plain = SIX.replace(frequency_ghz=3.5, **wide)
    found = figures(plain.replace(feed_file=feeds.sphere(3.5), rim_currents=True))
    assert found == approx(optics, abs=0.05)
    assert found[0] == approx(moments[0], abs=0.1)
    assert found[1:] == approx(moments[1:], abs=0.5)
    assert abs(figures(plain)[2] - moments[2]) > 3


def test_the_second_bounce_shows_part_of_a_falling_sheets_fault(falling):
    """The moment method has 30.12 dBi, 2.97 dB and −22.6 dB on a sheet of this kind."""
    design = FALLING.replace(feed_file=feeds.sphere(), rim_currents=True, polarisation="vertical")
    assert figures(design, falling) == approx((30.12, 1.46, -24.5), abs=0.15)
    assert figures(design.replace(second_bounce=True), falling)[1] == approx(2.1, abs=0.15)


def test_a_bound_on_curvature_ends_the_second_bounce_and_costs_ripple():
    bounded = FALLING.replace(max_ray_slope=2.5)
    curve = shape(bounded, silent).curve
    assert np.abs(curve.slope(CHECKED)).max() < 2.6  # it is held at samples
    design = bounded.replace(feed_file=feeds.sphere(), rim_currents=True, polarisation="vertical")
    ripple, again = (figures(design.replace(second_bounce=b), curve)[1] for b in (False, True))
    assert (ripple, again) == approx((3, ripple), abs=0.15)


@pytest.mark.parametrize(
    ("offset", "ripple_db"), [((0, -1.3, 4.8), 1.7), ((0, 4.8, 1.3), 2.2), ((5, 0, 0), 1.33)]
)
def test_five_millimetres_of_offset_either_way(falling, offset, ripple_db):
    moved = (FALLING.replace(feed_offset_mm=[sign * mm for mm in offset]) for sign in (1, -1))
    assert max(figures(design, falling)[1] for design in moved) == approx(ripple_db, abs=0.15)


@pytest.mark.parametrize(
    "changes",
    [
        {"feed_file": feeds.sphere(back_db=-25, ahead_rad=1.68)},
        {"rim_currents": True, "polarisation": "horizontal"},
        {"feed_offset_mm": (0, 5, 0), "shape_for_offset": True},
    ],
    ids=["sphere", "rim", "offset"],
)
def test_minimax_wins_back_what_an_effect_costs(falling, changes):
    design = FALLING.replace(**changes)
    assert figures(design, falling)[1] > 1.85
    _, ripple, sidelobe = figures(design)
    assert (ripple <= 1.4, sidelobe <= -25.3) == (True, True)


def test_an_offset_moves_the_feed_after_shaping(falling):
    moved = shape(FALLING.replace(feed_offset_mm=(0, 5, 0)), silent).curve
    assert moved.coefficients == approx(falling.coefficients)


def test_an_offset_is_the_same_as_a_sphere_whose_origin_is_elsewhere():
    ahead = 10 * np.array([0, np.sin(np.radians(15)), -np.cos(np.radians(15))])
    moved = SIX.replace(feed_file=feeds.sphere(back_db=-20), feed_offset_mm=list(ahead))
    phased = SIX.replace(feed_file=feeds.sphere(back_db=-20, ahead_rad=2 * np.pi / 2.99792))
    assert figures(moved) == approx(figures(phased), abs=0.02)


def test_each_frequency_takes_its_own_sphere():
    both = FieldSphere.read(feeds.ffd({6: {"b": 5}, 10: {}}), "two.ffd")
    band = solve(SIX.replace(feed_file=both, band_ghz=(6,))).table("band.csv")
    alone = (
        SIX.replace(feed_file=feeds.sphere(6, b=5), frequency_ghz=6),
        SIX.replace(feed_file=feeds.sphere()),
    )
    assert band["peak_gain_dbi"] == approx([figures(each)[0] for each in alone], abs=0.005)


@pytest.mark.parametrize("polarisation", ["slant45", "vertical", "horizontal"])
def test_every_effect_at_once_against_a_sum_over_the_exported_points(polarisation):
    design = SIX.replace(polarisation=polarisation, **EVERYTHING)
    curve, theta = shape(design, silent).curve, np.arange(-90, 90.1, 2.5)
    grid = np.moveaxis(curve.patch(np.linspace(-1, 1, 301), np.linspace(-1, 1, 101))[0], 0, -1)
    expected = real.co_polar(grid, design, 6, theta, 9.3)
    found = Cut.elevation(specify.model(design).source(curve)).co(theta)
    # The rim alone is worth 2 % of the peak, and the steps of the shadow's edge 0.1 %.
    assert found == approx(expected, abs=0.002 * np.abs(expected).max())


def test_the_searchs_cut_and_its_derivatives():
    design = SIX.replace(**EVERYTHING)
    curve, theta, model = shape(design, silent).curve, np.arange(-90, 91.0), specify.model(design)
    cut, dense = FullCut(curve, model, theta), Cut.elevation(model.source(curve)).co(theta)
    assert -1j * cut.fields(curve.coefficients[None])[0] == approx(
        dense, abs=0.002 * abs(dense).max()
    )

    nudges = 1e-3 * np.eye(curve.coefficients.size)
    change = cut.fields(curve.coefficients + nudges) - cut.fields(curve.coefficients - nudges)
    slopes = cut.jacobian(curve.coefficients, np.arange(181))
    assert slopes == approx(change.T / 2e-3, abs=0.05 * np.abs(slopes).max())  # less the rim's


def test_the_effects_enter_the_azimuth_cut_the_trials_and_their_own_table():
    design = SIX.replace(**EVERYTHING, surface_rms_mm=1e-4, trials=10)
    result = solve(design)
    metrics, table = result.metrics, result.table("effects.csv")
    assert metrics["ripple_p90_db"] == approx(metrics["ripple_db"], abs=0.02)
    ahead = np.interp(0, result.sky.cut.angle_deg, result.sky.cut.co_dbi)
    assert ahead == approx(metrics["peak_gain_dbi"], abs=0.01)
    assert metrics["blocked_ripple_db"] == approx(metrics["ripple_db"])
    assert len(table["left_out"]) == 5
    bare = figures(design.replace(rim_currents=False))
    assert (table["left_out"][-1], table["ripple_db"][-1]) == ("Rim currents", approx(bare[1]))
    grid, theta = exported_grid(result.table("surface.csv")), result.elevation.angle_deg[::30]
    rim = np.subtract(
        *(
            real.co_polar(grid, design.replace(rim_currents=on), 6, theta, 9.3)
            for on in (True, False)
        )
    )
    assert 10 ** (result.effects[-1].added_dbi[::30] / 20) == approx(np.abs(rim), abs=0.015)


def test_a_real_horn_keeps_its_directivity_and_an_aliased_sphere_is_found_out(corpus):
    sphere = FieldSphere.load(corpus / "cst_source_10ghz.ffs")
    power, theta = 10 ** (sphere.gain_db() / 10), np.radians(sphere.theta_deg)
    directivity = power[0, 0] / simpson(power.mean(axis=1) * np.sin(theta) / 2, x=theta)
    feed = specify.feed(SIX.replace(feed_file=sphere))
    assert feed.gain(feed.axes[:, 2:]) == approx(directivity, rel=0.005)
    assert feed.waves.unresolved < 1e-6
    far_from_its_origin = FieldSphere.load(corpus / "hfss_patch_3p5ghz.ffd")
    assert specify.feed(SIX.replace(feed_file=far_from_its_origin)).waves.unresolved > 0.01
