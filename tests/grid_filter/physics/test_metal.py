"""Thick, lossy strips against finite elements, and the quick solvers against the full one."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.inputs.specify import given_stack
from arraydash.grid_filter.physics import cascade, coupled, metal
from arraydash.grid_filter.physics.measure import Survey
from arraydash.grid_filter.physics.nearby import Errors, Nearby, serves
from arraydash.grid_filter.physics.stack import Plane, Stack, Waves, decibels
from arraydash.grid_filter.physics.tolerance import Sigmas

from ..literal import Layered
from .test_analysis import PAPER, WAVES, each_polarisation

COPPER = {"strip_thickness_mm": 0.035, "conductivity_s_per_m": 5.8e7}
STEEL = {"strip_thickness_mm": 0.2, "conductivity_s_per_m": 1.4e6}
FOAM = {"spacer_permittivity": 1.05, "spacer_loss_tangent": 0.001}
FILM = {"substrate_thickness_mm": 0.1, "substrate_permittivity": 3.4}
THIN_DESIGN = {
    "period_wl": "6.181288 mm",
    "grids": [
        {"position_wl": f"{x} mm", "width_wl": f"{w} mm"}
        for x, w in [
            (0, 1.213739),
            (14.216475, 3.515812),
            (29.29283, 3.515812),
            (43.509306, 1.213739),
        ]
    ],
}
LONG = Stack(
    0.44, (Plane((0.05,), (0.1,)), Plane((0.2,)), Plane((0.06,))), (0.42, 0.43), 1.05, 3, 0.02
)


@pytest.mark.parametrize(
    ("strips", "expected"),
    [
        ({}, [-0.11, -0.11, -36.65]),
        (COPPER, [-2.43, -0.09, -40.03]),
        (STEEL, [-23.93, -1.3, -51.22]),
    ],
)
def test_against_finite_elements(strips, expected):
    """NGSolve 6.2 on one period, with the strips meshed as they are."""
    design = Design(**THIN_DESIGN, **strips, cut_frequencies_ghz=[9.603, 9.7, 9.797], map_points=11)
    cuts = solve(design).cuts_db
    assert cuts[[0, 1, 2], 0, [40, 0, 100]] == approx(expected, abs=0.15)


def test_the_papers_thin_stack_against_finite_elements():
    levels = Survey(PAPER).level(Waves.at([1, 1, 1, 0.98], [10, 25, 60, 10]))
    assert levels == approx([-0.461, -36.691, -89.722, -5.535], abs=0.005)


def test_the_skin_depth_of_copper():
    assert metal.skin_depth_mm(5.8e7, 10) == approx(0.000661, rel=1e-3)


@pytest.mark.parametrize("more", [STEEL, COPPER | FOAM | FILM])
def test_synthesis_allows_for_the_metal(more):
    result = solve(Design(mode="synthesise", ripple_db=1.2, stop_end_deg=70, map_points=11, **more))
    assert result.metrics["meets_spec"]
    plain, worst = Layered(result.table("build.csv"), 9.7), result.findings.worst
    for wave, loss in ((worst.passing, worst.pass_loss_db), (worst.stopped, worst.rejection_db)):
        assert -plain.level_db(wave.u[0], wave.v[0], wave.frequency[0]) == approx(loss, abs=0.15)


def test_etching_inverts_the_equivalent_stack():
    etched = given_stack(Design(**THIN_DESIGN, **STEEL))
    again = metal.to_etch(replace(metal.thin(etched), metal=etched.metal, skin=etched.skin))
    assert again.gaps == approx(etched.gaps, abs=1e-10)
    assert metal.fills_of(again) == approx(metal.fills_of(etched), abs=1e-10)


def test_two_rows_are_one_grid_of_half_the_period():
    one, two = (
        Stack(0.1 * rows, (Plane((0.03,) * rows, (0, 0.1)[:rows]),), metal=0.003, skin=1e-4)
        for rows in (1, 2)
    )
    assert Survey(two).level(WAVES) == approx(Survey(one).level(WAVES), abs=1e-3)


@each_polarisation
@pytest.mark.parametrize("more", [{}, FOAM | FILM])
def test_metal_absorbs_alike_in_both_solvers_and_never_gives(more, polarisation):
    stack = given_stack(Design(**STEEL, **more))
    fast = cascade.scatter(stack, WAVES, polarisation)
    full = coupled.scatter(metal.thin(stack), WAVES, polarisation)
    assert decibels(fast.transmission) == approx(decibels(full.transmission), abs=0.01)
    assert np.all(abs(fast.transmission) ** 2 + abs(fast.reflection) ** 2 < 1 + 1e-9)


@each_polarisation
@pytest.mark.parametrize("backward", [False, True])
def test_three_harmonics_agree_with_all(backward, polarisation):
    stack = metal.thin(replace(LONG, metal=0.002, skin=1e-4))
    assert not cascade.is_valid(stack, 1.05)
    assert cascade.is_valid(stack, 1.05, harmonic=2)
    few = cascade.scatter(stack, WAVES, polarisation, backward=backward)
    full = coupled.scatter(stack, WAVES, polarisation, backward=backward)
    assert decibels(few.transmission) == approx(decibels(full.transmission), abs=0.005)
    assert few.reflection == approx(full.reflection, abs=5e-4)
    assert few.cross_polar == approx(full.cross_polar, abs=5e-4)


@pytest.mark.parametrize(
    "stack", [given_stack(Design(**COPPER)), given_stack(Design(**COPPER, **FOAM, **FILM)), LONG]
)
def test_builds_with_errors_agree_with_solving_each(stack):
    """Errors of 0.1 mm, 30 µm, 0.005 and 0.05 at X band, which move the levels by decibels.

    The most error is where the planes couple, since that is held as it is in the exact stack.
    """
    assert serves(stack, 1.05)
    errors = Errors.of(Sigmas(0.003, 0.001, 0.005, 0.05).draw(stack, 5, seed=1)).possible(stack)
    exact = np.array([Survey(built).level(WAVES) for built in errors.built(stack)])
    assert np.ptp(exact, axis=0).max() > 1
    assert Nearby(stack, WAVES).levels(errors) == approx(
        exact, abs=0.03 if stack is LONG else 0.02, rel=0.002
    )
