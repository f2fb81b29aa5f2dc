"""Patterns, directivity and lobes, against direct sums, closed forms and textbook figures."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.signal.windows import taylor

from arraydash.arrays.aperture import Aperture, Grid, Points
from arraydash.arrays.element import CosineElement
from arraydash.arrays.lattice import Lattice
from arraydash.arrays.model import Array
from arraydash.arrays.tapers import circular_taylor, line_taper
from arraydash.patterns import Sphere
from arraydash.planar_array import Design, Positions, solve
from arraydash.planar_array.inputs import specify
from arraydash.planar_array.physics.measure import PatternEvaluator
from arraydash.planar_array.physics.polygon import Polygon

from .. import recompute

RNG = np.random.default_rng(0)
APERTURES = {
    "rectangular": Aperture(*Lattice(12, 7, 0.5, 0.8).sites[:2]),
    "triangular": Aperture(*Lattice(15, 14, 0.6, 0.52, True, "ellipse").sites[:2]),
    "irregular": Aperture(*RNG.uniform(-3, 5, (2, 90))),
}
each_aperture = pytest.mark.parametrize("aperture", APERTURES.values(), ids=APERTURES)


def noise(*shape):
    return np.random.default_rng(1).standard_normal((*shape, 2)) @ [1, 1j]


def sphere(gain_db):
    rows = [f"{t},{p},{gain_db(t, p)}" for t in range(0, 181, 3) for p in range(0, 360, 10)]
    return Sphere.read("\n".join(["theta_deg,phi_deg,gain_dbi", *rows]).encode(), "element.csv")


@each_aperture
def test_the_products_and_their_transposes_are_the_direct_sum(aperture):
    u, v, weights = np.linspace(-1, 1, 41), np.linspace(-0.3, 0.9, 23), noise(aperture.size)
    points = (u + 1j * v[:, None]).ravel()
    turns = np.outer(points.real, aperture.x_wl) + np.outer(points.imag, aperture.y_wl)
    terms, values = np.exp(2j * np.pi * turns), noise(v.size, u.size)
    grid, listed = Grid(aperture, u, v), Points(aperture, points)
    for field in (grid.field(weights).ravel(), listed.field(weights)):
        assert field == approx(terms @ weights, abs=1e-9)
    for back in (grid.transposed(values), listed.transposed(values.ravel())):
        assert back == approx(values.ravel() @ terms, abs=1e-9)


@each_aperture
@pytest.mark.parametrize("q", [0, 0.3, 1, 2, 9])
def test_the_integral_is_the_closed_form(aperture, q):
    for weights in (noise(aperture.size), aperture.steering(0.8 + 0.55j).conj()):
        polar = {"amplitude": np.abs(weights), "phase_deg": np.angle(weights, deg=True)}
        exact = recompute.Array({"x_wl": aperture.x_wl, "y_wl": aperture.y_wl, **polar}, q).mean
        found = Array(aperture, CosineElement(q)).mean_power(weights)
        assert 10 * np.log10(found / exact) == approx(0, abs=0.001)


def test_ten_by_ten_isotropic_elements_radiate_behind_too():
    steered = Design(columns=10, rows=10, steer_theta_deg=30, steer_phi_deg=45)
    result = solve(steered.replace(element_pattern_file=sphere(lambda t, p: 5)))
    gaps = np.hypot(*(np.subtract.outer(each, each) for each in (result.x_wl, result.y_wl)))
    mean = (result.weights.conj() @ np.sinc(2 * gaps) @ result.weights).real
    assert result.metrics["directivity_dbi"] == approx(10 * np.log10(100**2 / mean), abs=0.001)
    half = solve(steered.replace(element_cos_power=0)).metrics
    assert half["directivity_dbi"] - result.metrics["directivity_dbi"] == approx(3.0103, abs=0.001)

    def excess(theta):  # in the diagonal plane both factors are a line's
        psi = np.pi * (np.sin(theta) - 0.5) / np.sqrt(2)
        return (np.sin(5 * psi) / (10 * np.sin(psi / 2))) ** 4 - 0.5

    width = brentq(excess, 0.53, 0.7) - brentq(excess, 0.35, 0.52)
    assert half["beamwidth_scan_deg"] == approx(np.degrees(width), abs=0.001)


def test_an_uneven_element_keeps_its_own_phi():
    def gain_db(theta, phi):
        return 4 * np.sin(np.radians(theta)) * np.sin(np.radians(phi)) - theta / 12

    result = solve(Design(columns=1, rows=1, element_pattern_file=sphere(gain_db)))
    up, down = result.directivity_dbi(0, [0.5, -0.5]).ravel()
    assert up - down == approx(4, abs=0.01)


def test_a_uniform_disc_has_airys_pattern():
    disc = Design(columns=64, rows=64, outline="circle", element_cos_power=0)
    metrics = solve(disc).metrics
    # The lattice's stepped rim is not quite a circle.
    assert metrics["sidelobe_db"] == approx(-17.57, abs=0.05)
    assert np.radians(metrics["beamwidth_scan_deg"]) * 32 == approx(1.029, abs=0.003)


@pytest.mark.parametrize(("nbar", "efficiency"), [(4, 0.848), (8, 0.884)])
def test_circular_taylor_has_the_tabulated_efficiency(nbar, efficiency):
    taper = circular_taylor(np.sqrt((np.arange(4000) + 0.5) / 4000), -30, nbar)
    assert taper.mean() ** 2 / np.mean(taper**2) == approx(efficiency, abs=0.001)


@pytest.mark.parametrize(
    ("columns", "rows", "level_db"), [(16, 9, -30), (24, 1, -25), (70, 8, -60)]
)
def test_chebyshev_lobes_are_at_their_level_and_a_fan_beams_ridge_is_none(columns, rows, level_db):
    taper = {"taper": "chebyshev", "taper_sidelobe_db": level_db, "element_cos_power": 0}
    metrics = solve(Design(columns=columns, rows=rows, steer_theta_deg=10, **taper)).metrics
    assert metrics["sidelobe_db"] == approx(level_db, abs=0.01)


@pytest.mark.parametrize("shape", [(16, 4, 30), (33, 9, 45), (5, 1, 20), (1, 4, 30)])
def test_taylors_line_is_scipys(shape):
    elements, nbar, depth_db = shape
    ours, theirs = line_taper("taylor", elements, -depth_db, nbar), taylor(*shape, norm=False)
    assert ours / ours.max() == approx(theirs / theirs.max())


def test_a_pattern_with_one_lobe_has_no_side_lobe_and_passes():
    metrics = solve(Design(columns=2, rows=2)).metrics
    assert (metrics["sidelobe_db"], metrics["meets_spec"]) == (None, True)


def test_a_grating_lobe_may_be_higher_than_the_peak():
    metrics = solve(Design(spacing_x_wl=1.0, steer_theta_deg=50)).metrics
    assert metrics["pointing_error_deg"] < 0.5
    copy = np.sin(np.radians(50)) - 1
    lift = 10 * np.log10(np.sqrt(1 - copy**2) / np.cos(np.radians(50)))
    assert metrics["sidelobe_db"] == approx(lift, abs=0.02)


def test_the_skirt_of_a_grating_lobe_counts_on_the_horizon():
    design = Design(spacing_x_wl=0.64, steer_theta_deg=30, element_cos_power=0)
    result = solve(design)
    array = recompute.Array(recompute.exported(result), 0)
    assert result.metrics["sidelobe_db"] == approx(
        array.dbi(-1.0, 0.0) - array.dbi(0.5, 0), abs=0.01
    )


@pytest.mark.parametrize(
    ("lattice", "shortest"),
    [
        (Lattice(8, 8, 0.6, 0.5), 1 / 0.6),
        (Lattice(8, 8, 0.7, 0.7 * 3**0.5 / 2, True), 2 / 3**0.5 / 0.7),
        (Lattice(8, 8, 1.2, 0.3, True), 2 / 1.2),
        (Lattice(8, 1, 0.6, 3.0), 1 / 0.6),
    ],
)
def test_grating_lobes_are_where_every_element_is_in_phase(lattice, shortest):
    aperture = Aperture(*lattice.sites[:2])
    copies = aperture.phases(lattice.grating_offsets()).sum(axis=1)
    assert np.abs(copies) == approx(aperture.size)
    expected = np.degrees(np.arcsin(shortest / 1.05 - 1))
    assert lattice.grating_free_scan_deg(1.05) == approx(expected)


def test_squint_and_scan_loss_follow_their_laws():
    wide = Design(columns=48, rows=48, steer_theta_deg=40, fractional_bandwidth=0.1)
    metrics = solve(wide).metrics
    squint_deg = np.degrees(np.arcsin(np.sin(np.radians(40)) / 0.95)) - 40
    # The element pulls both peaks towards broadside, by a few hundredths of a degree.
    assert metrics["squint_deg"] == approx(squint_deg, abs=0.02)
    assert metrics["scan_loss_db"] == approx(-10 * np.log10(np.cos(np.radians(40))), abs=0.03)


def test_own_positions_match_their_lattice_wherever_they_lie():
    design = Design(columns=9, rows=6, taper="taylor", steer_theta_deg=25, steer_phi_deg=70)
    lattice = solve(design)
    moved = Positions(x=(lattice.x_wl[::-1] + 40).tolist(), y=(lattice.y_wl[::-1] - 7).tolist())
    for key, value in solve(design.replace(positions_file=moved)).metrics.items():
        assert value == approx(lattice.metrics[key], abs=1e-4), key


def test_errors_lose_the_directivity_that_theory_gives():
    sizes = {"amplitude_sigma_db": 1, "phase_sigma_deg": 15, "failure_frac": 0.1}
    result = solve(Design(columns=24, rows=24, trials=60, **sizes))
    lost_db = result.metrics["directivity_dbi"] - result.trials.directivity_dbi.mean()
    scattered = np.exp(np.radians(15) ** 2 + (1 / 8.686) ** 2) / 0.9 - 1
    # Scattered power goes out with the element's own directivity, 4, and the beam with π each.
    assert lost_db == approx(10 * np.log10(1 + scattered * np.pi / 4), abs=0.03)


@pytest.mark.parametrize("method", ["taper", "pencil"])
def test_a_trials_quick_figures_are_near_the_exact_ones(method):
    design = Design(method=method, taper="taylor", phase_sigma_deg=8, steer_theta_deg=30, trials=8)
    antenna, mask = specify.antenna(design), specify.mask(design)
    exact, quick = PatternEvaluator(antenna, mask), PatternEvaluator(antenna, mask, exact=False)
    for built in specify.errors(design).builds(
        specify.taper(design) * specify.feed(design).steering(mask.steer)
    ):
        assert quick.measure(built).sidelobe_db == approx(exact.measure(built).sidelobe_db, abs=0.1)


def test_a_polygons_distance_is_that_of_its_nearest_edge():
    corners = RNG.uniform(0.1, 0.6, 9) * np.exp(-2j * np.pi * np.arange(9) / 9)
    points = noise(500) / 3
    inside, gap = recompute.from_polygon(
        np.c_[corners.real, corners.imag], points.real, points.imag
    )
    assert Polygon(corners).distance(points) == approx(np.where(inside, -gap, gap))
