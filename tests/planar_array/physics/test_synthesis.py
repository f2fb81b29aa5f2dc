"""The two syntheses: against a linear programme, Dolph, and their weights summed again."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from arraydash.planar_array import Design, Null, Positions, solve
from arraydash.planar_array.problem import PROBLEM
from arraydash.progress import Enough

from .. import recompute

PENCIL = Design(method="pencil", mainlobe_u=0.19, mainlobe_v=0.19)
SMALL = PENCIL.replace(columns=8, rows=8, mainlobe_u=0.33, mainlobe_v=0.33)
AREA = PROBLEM.example("planar-array").replace(nulls=[], failed_elements=[])


def checked(design):
    result = solve(design)
    array = recompute.Array(recompute.exported(result), design.element_cos_power)
    found = recompute.figures(array, design)
    assert not recompute.contradictions(result.metrics, found, design)
    return result.metrics


def test_a_linear_programme_lies_between_the_bound_and_the_result():
    """By symmetry the best weights are real and even, so one quadrant holds the whole problem."""
    radius, turn = np.meshgrid(np.linspace(0.33, 1, 70), np.linspace(0, np.pi / 2, 61))
    u, v, x = (radius * np.cos(turn)).ravel(), (radius * np.sin(turn)).ravel(), np.arange(4) + 0.5
    rows = np.einsum("ki,kj->kij", *(np.cos(np.pi * np.outer(each, x)) for each in (u, v)))
    rows = rows.reshape(-1, 16) * (1 - radius.reshape(-1, 1) ** 2) ** 0.25
    limits = np.c_[np.r_[rows, -rows], -np.ones(2 * u.size)]
    cost, peak = np.r_[np.zeros(16), 1], [np.r_[np.ones(16), 0]]
    best = linprog(cost, limits, np.zeros(2 * u.size), peak, [1], bounds=(None, None))
    metrics = checked(SMALL.replace(min_efficiency_frac=0.05))
    best_db = 20 * np.log10(best.fun)
    # The programme's samples step over the lobes' very tops, by under 0.02 dB.
    assert (
        metrics["sidelobe_bound_db"] - 0.02 <= best_db <= metrics["sidelobe_db"] <= best_db + 0.15
    )


def test_a_single_row_comes_to_dolphs_level():
    row = {"rows": 1, "columns": 20, "element_cos_power": 0, "mainlobe_u": 0.15, "mainlobe_v": 4}
    metrics = solve(PENCIL.replace(**row)).metrics
    # The ellipse is narrowest on the horizon.
    edges = 0.15 * np.sqrt(1 - (1 - 0.15**2) / 16)
    dolph_db = -20 * np.log10(np.cosh(19 * np.arccosh(1 / np.cos(np.pi * edges / 2))))
    assert metrics["sidelobe_bound_db"] <= dolph_db <= metrics["sidelobe_db"] <= dolph_db + 0.15


def test_sixteen_by_sixteen_beats_taylor_even_with_twelve_failures():
    whole = checked(PENCIL)
    assert whole["sidelobe_bound_db"] <= whole["sidelobe_db"] <= -33.7
    assert solve(PENCIL.replace(optimise=False)).metrics["sidelobe_db"] > whole["sidelobe_db"] + 1
    failed = PROBLEM.example("planar-array-repair")
    repaired = solve(failed)
    assert repaired.metrics["sidelobe_db"] <= -33.7
    assert not repaired.weights[np.array(failed.failed_elements) - 1].any()
    assert solve(failed.replace(reoptimise=False)).metrics["sidelobe_db"] > -29


def test_a_deep_null_and_the_efficiency_are_kept_off_any_lattice():
    x, y = np.random.default_rng(0).uniform(-0.1, 0.1, (2, 64)) + np.divmod(
        range(64), 8
    ) * np.array(0.5)
    design = SMALL.replace(
        positions_file=Positions(x=x.tolist(), y=y.tolist()),
        nulls=[Null(theta_deg=50, phi_deg=200, radius_deg=4, level_db=-70)],
        steer_theta_deg=15,
        min_efficiency_frac=0.8,
    )
    metrics = checked(design)
    assert metrics["null_excess_db"] <= 0
    assert 0.8 <= metrics["taper_efficiency_frac"] < 0.81
    assert 0 <= metrics["sidelobe_db"] - metrics["sidelobe_bound_db"] < 0.3


def test_a_null_on_the_beam_still_gives_a_result():
    result = solve(SMALL.replace(nulls=[Null(theta_deg=0, radius_deg=3, level_db=-40)]))
    assert result.metrics["null_excess_db"] >= 40
    assert any("reaches into the beam" in text for text in result.warnings)


def test_a_footprint_by_amplitude_and_phase():
    design = AREA.replace(ripple_db=0.35, sidelobe_db=-29)
    metrics, classical = checked(design), solve(design.replace(optimise=False)).metrics
    assert metrics["meets_spec"]
    assert metrics["edge_directivity_dbi"] > 14.15 > classical["edge_directivity_dbi"] + 0.5
    assert classical["ripple_db"] > 0.8


def test_a_footprint_by_phase_alone_keeps_its_amplitudes():
    metrics = checked(AREA.replace(control="phase", ripple_db=0.9, sidelobe_db=-15.2))
    # The search is local. Over eight seeds on two BLAS kernels it gives 13.08 to 13.42 dBi,
    # side lobes of −15.36 to −14.98 dB, and ±0.84 to ±0.89 dB.
    assert metrics["edge_directivity_dbi"] > 12.95
    assert metrics["sidelobe_db"] < -14.8
    assert metrics["ripple_db"] < 0.92
    assert metrics["power_efficiency_frac"] == approx(1)


@pytest.mark.parametrize("design", [SMALL, AREA], ids=["pencil", "footprint"])
def test_a_stopped_search_keeps_its_best_and_says_so(design):
    drawn = []

    def stop(step):
        if step.can_stop and len(step.costs) == 3:
            drawn.extend(plot.live(design, step) for plot in PROBLEM.plots.values() if plot.live)
            raise Enough

    result = solve(design, progress=stop)
    assert (result.converged, len(result.costs), len(drawn), all(drawn)) == (False, 3, 2, True)
    assert result.metrics["sidelobe_db"] < -15
    assert "before it had converged" in result.warnings[-1]
