"""The Floquet solvers against closed forms, invariants, each other and the paper's filter."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.inputs.specify import given_stack
from arraydash.grid_filter.physics import cascade, coupled
from arraydash.grid_filter.physics.mask import falling_angles
from arraydash.grid_filter.physics.measure import Survey
from arraydash.grid_filter.physics.sheet import susceptance
from arraydash.grid_filter.physics.stack import Plane, Stack, Waves, decibels

from ..literal import Literal

PAPER = given_stack(Design())
PRINTED = replace(PAPER, spacer=1.07, substrate=3.4, thickness=0.008)
_rng = np.random.default_rng(0)
WAVES = Waves.at(_rng.uniform(0.95, 1.05, 60), _rng.uniform(0, 85, 60), _rng.uniform(0, 360, 60))
each_polarisation = pytest.mark.parametrize("polarisation", ["parallel", "perpendicular"])


def random_stack(seed):
    """Unequal, staggered and close planes."""
    rng = np.random.default_rng(seed)
    period = rng.uniform(0.1, 0.45)
    planes = [
        Plane(tuple(period * rng.uniform(0.05, 0.3, 2)), (shift, shift + 0.4 * period))
        for shift in rng.uniform(0, period, 3)
    ]
    return Stack(period, tuple(planes), tuple(rng.uniform(0.03, 0.5, 2)))


@pytest.mark.parametrize(
    ("model", "b", "broadside", "angles", "beyond", "moved", "long_gap"),
    [
        ("paper", [-3.659, -13.727], -0.225, [16.74, 24.62], -55.2, [12.24, 20.15], -2.55),
        ("converged", [-3.952, -15.669], -0.001, [14.52, 22.34], -55.8, [8.93, 18.37], -3.43),
    ],
)
def test_the_papers_filter(model, b, broadside, angles, beyond, moved, long_gap):
    """The figures are those of an independent implementation, to their last digit."""
    result = solve(Design(model=model))
    metrics, level = result.metrics, Survey(result.stack).level
    assert result.susceptances[:2] == approx(b, abs=0.001)
    assert metrics["broadside_db"] == approx(broadside, abs=0.001)
    assert [metrics["half_power_angle_deg"], metrics["angle_30db_deg"]] == approx(angles, abs=0.01)
    assert level(Waves.at(1, angles[0] + 20))[0] == approx(beyond, abs=0.1)
    half_power = np.radians(angles[0])
    assert metrics["bandwidth_limit_percent"] == approx(100 - 100 * np.cos(half_power), rel=2e-3)
    assert metrics["size_step_mm"] == approx(30.906 / (2 * np.sin(half_power)), rel=1e-3)

    def angle(threshold, frequency=1, azimuth=0):
        def turned(waves):
            return level(Waves.at(frequency, np.degrees(np.arcsin(waves.u)), azimuth))

        return falling_angles(turned, (threshold,))[0]

    assert [angle(-3, 0.98), angle(-3, 1.02)] == approx(moved, abs=0.02)
    assert np.ptp([angle(-30, azimuth=azimuth) for azimuth in (0, 30, 60, 90)]) < 0.2
    warped = result.stack.with_gaps(np.add(result.stack.gaps, [0, 0.0247, 0]))  # 0.03 inch
    assert Survey(warped).level(Waves.at(1, 0))[0] == approx(long_gap, abs=0.01)


def test_three_size_steps_hold_most_of_a_slots_power():
    u = np.arange(-999, 1000) / 1000
    through = Survey(PAPER).scatter(Waves(np.ones(u.size), u, 0 * u)).transmission
    power = np.abs(np.fft.fft(through, 2**16)) ** 2
    steps = np.abs(np.fft.fftfreq(2**16, 0.001)) * 2 * np.sin(np.radians(14.52))
    shares = [power[steps <= count].sum() / power.sum() for count in (1, 2, 3)]
    assert shares == approx([0.63, 0.90, 0.96], abs=0.02)


@pytest.mark.parametrize("period", [0.1, 0.5, 0.9])
def test_weinsteins_exact_half_filled_grid(period):
    n, x = np.arange(1, 2_000_000), period / 2
    phase = np.sum(np.arcsin(x / (n - 0.5)) - np.arcsin(x / n)) + x / (2 * n[-1])
    assert susceptance(Plane((period / 2,)), period) == approx(-2 / np.tan(phase), rel=1e-5)


@pytest.mark.parametrize("fill", [0.001, 0.02, 0.169, 0.338, 0.5, 0.99])
def test_marcuvitzs_strip_formula(fill):
    """Inductive strips, with the correction for two harmonics.

    Near a/d = 0.9 the third and higher ones add 6e-4, so Babinet's principle tests that range.
    """
    d, s2 = 0.1866, np.sin(np.pi * fill / 2) ** 2
    q, c4 = 1 / np.sqrt(1 - d**2) - 1, (1 - s2) ** 2
    correction = q * c4 / (1 + q * s2**2) + (d / 4) ** 2 * (1 - 3 * s2) ** 2 * c4
    reactance = d * (-np.log(s2) / 2 + correction)
    assert susceptance(Plane((fill * d,)), d) == approx(-1 / reactance, rel=5e-4)


@pytest.mark.parametrize(("period", "fill"), [(0.2, 0.05), (0.2, 0.9), (0.45, 0.3), (0.8, 0.6)])
def test_babinets_principle(period, fill):
    strips, slots = (Stack(period, (Plane((share * period,)),)) for share in (fill, 1 - fill))
    along = cascade.scatter(strips, WAVES).transmission
    assert along + cascade.scatter(slots, WAVES, "perpendicular").transmission == approx(
        1, abs=1e-4
    )


@each_polarisation
@pytest.mark.parametrize("stack", [PAPER, *map(random_stack, range(4))])
def test_energy_is_conserved_in_air(stack, polarisation):
    found = cascade.scatter(stack, WAVES, polarisation)
    assert abs(found.transmission) ** 2 + abs(found.reflection) ** 2 == approx(1, abs=1e-10)


@each_polarisation
@pytest.mark.parametrize("solver", [cascade, coupled])
def test_dielectrics_conserve_energy_and_lossy_ones_absorb(solver, polarisation):
    principal = Waves.at(1, np.arange(0, 85, 6), [[0], [90]])  # where nothing is cross-polar

    def power(stack):
        found = solver.scatter(stack, principal, polarisation)
        return abs(found.transmission) ** 2 + abs(found.reflection) ** 2

    assert power(PRINTED) == approx(1, abs=1e-7)
    assert np.all(power(replace(PRINTED, substrate=3.4 - 0.03j)) < 1)


@pytest.mark.parametrize("seed", range(3))
def test_coupled_planes_against_the_plain_sum(seed):
    stack, waves = random_stack(seed), WAVES[:6]
    rows = [
        (x, width, offset)
        for x, plane in zip(stack.positions, stack.planes, strict=True)
        for width, offset in zip(plane.widths, plane.offsets, strict=True)
    ]
    plain = Literal(rows, stack.period, functions=8)
    expected = list(map(plain.level_db, waves.u, waves.v, waves.frequency))
    assert not cascade.is_valid(stack, 1)
    assert Survey(stack).level(waves) == approx(expected, abs=0.002)


@each_polarisation
@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("stack", [PAPER, PRINTED, replace(PAPER, spacer=1.07 - 0.001j)])
def test_the_cascade_agrees_with_the_coupled_solver(stack, backward, polarisation):
    assert cascade.is_valid(stack, 1.05)
    fast = cascade.scatter(stack, WAVES, polarisation, backward=backward)
    full = coupled.scatter(stack, WAVES, polarisation, backward=backward)
    assert decibels(fast.transmission) == approx(decibels(full.transmission), abs=0.01)
    assert fast.reflection == approx(full.reflection, abs=1e-3)
    assert fast.cross_polar == approx(full.cross_polar, abs=1e-3)


def test_the_papers_model_cascades_too():
    stack = replace(PAPER, model="paper")
    full = decibels(coupled.scatter(stack, WAVES).transmission)
    assert Survey(stack).level(WAVES) == approx(full, abs=0.01)


@each_polarisation
def test_a_substrate_of_air_changes_nothing(polarisation):
    """Both currents on TE and TM lines, against the scalar problem."""
    stack = random_stack(7)
    scalar = coupled.scatter(stack, WAVES, polarisation)
    vector = coupled.scatter(replace(stack, thickness=1e-9), WAVES, polarisation)
    assert vector.transmission == approx(scalar.transmission, abs=1e-4)
    assert vector.cross_polar == approx(0, abs=1e-4)


def test_a_grid_on_a_thick_slab_has_the_mean_permittivity():
    """A short period: ln sec capacitance on the face of a half-wave slab, which is transparent."""
    period, eps = 0.01, 4
    stack = Stack(period, (Plane((period / 2,)),), substrate=eps, thickness=0.25)
    through = cascade.scatter(stack, Waves.at(1, 0), "perpendicular").transmission[0]
    expected = 4 * period * np.log(np.sqrt(2)) * (1 + eps) / 2
    assert -2 / through - 2 == approx(1j * expected, rel=1e-3)


def test_foam_detunes_the_papers_filter():
    foam = Design(spacer_permittivity=1.07, spacer_loss_tangent=0.001, map_points=11)
    assert solve(foam).metrics["broadside_db"] == approx(-6.2, abs=0.05)


def test_a_thin_spurious_pass_band_is_found():
    """A cavity of one wavelength resonates again near 60°, where it passes everything."""
    rows = [{"position_wl": x, "width_wl": 0.12} for x in (0, 0.995)]
    assert solve(Design(grids=rows, map_points=11)).metrics["stop_rejection_db"] < 0.01


def test_a_leak_near_grazing_between_the_azimuths_is_found():
    result = solve(Design(spacer_permittivity=1.02, stop_angle_deg=50, map_points=11))
    frequencies, theta = np.array([0.99, 1.01])[:, None, None], np.linspace(50, 85, 36)[:, None]
    levels = Survey(result.stack).level(Waves.at(frequencies, theta, np.linspace(0, 90, 301)))
    assert result.metrics["stop_rejection_db"] == approx(-levels.max(), abs=0.05)
