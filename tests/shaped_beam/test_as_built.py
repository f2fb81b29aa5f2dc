"""Shaped beams on 16 synthetic coupled dipoles, with nec2c as the judge."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, Pattern
from arraydash.shaped_beam import Coupling, Design, EmbeddedPatterns, Excitations, solve
from arraydash.shaped_beam.problem import PROBLEM

from .. import nec
from .recompute import THETA, figures, total_db, weights_of

ROW, BAND, WIDTHS = nec.Row(), (0.975, 1.0, 1.025), (20, 8)
MINIMAX = Design(method="minimax", transition_left_deg=20, transition_right_deg=8, overlay=False)


def on_patterns(design=MINIMAX, **changes):
    file = EmbeddedPatterns.read(ROW.embedded_csv(BAND), "row.csv")
    return solve(design.replace(embedded_patterns_file=file, **changes))


def in_nec(result, ratios=(1.0,), widths=WIDTHS):
    """The worst ripple and side lobes of the exported excitations, which the metrics must be."""
    theta, gains = ROW.driven_db(weights_of(result.table("excitations.csv")), ratios)
    return np.max([figures(gain, result.design, widths, theta)[:2] for gain in gains], axis=0)


def assert_nec_agrees(result, *how):
    ripple, sidelobes = in_nec(result, *how)
    assert result.metrics["ripple_db"] == approx(ripple, abs=0.005)
    assert result.metrics["sidelobe_db"] == approx(sidelobes, abs=0.05)
    return ripple, sidelobes


def test_root_synthesis_is_measured_on_the_model_and_not_designed_on_it():
    result = on_patterns(Design())
    assert result.excitations == approx(solve(Design()).excitations)
    assert assert_nec_agrees(result, (1.0,), None)[0] > 0.3
    assert (result.metrics["meets_spec"], result.judged_on) == (False, "embedded patterns")
    assert result.ideal.ripple_db < 0.1


def test_minimax_on_embedded_patterns():
    result = on_patterns()
    ripple, sidelobes = assert_nec_agrees(result)
    assert ripple <= 0.08
    assert sidelobes <= -32
    gain_dbi = ROW.driven_db(result.excitations)[1].max()
    assert result.metrics["realised_gain_dbi"] == approx(gain_dbi, abs=0.01)
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())


def test_minimax_on_the_matrix_and_one_pattern():
    matrix = Coupling.read(ROW.touchstone(BAND), "row.s16p")
    lone = Pattern.read(ROW.isolated_csv(), "lone.csv")
    result = solve(MINIMAX.replace(coupling_file=matrix, element_pattern_file=lone))
    ripple, sidelobes = assert_nec_agrees(result)
    assert ripple <= 0.08
    assert sidelobes <= -32
    assert result.metrics["coupling_misfit_frac"] < 0.001
    assert "realised_gain_dbi" not in result.metrics


def test_the_examples_deck_holds_in_nec():
    """The model of dipoles is itself good to about 0.07 dB of ripple."""
    result = solve(PROBLEM.example("shaped-beam-minimax"))
    theta, level = nec.pattern_db(result.files()["array.nec"]())
    ripple, sidelobes, _ = figures(level, result.design, WIDTHS, theta)
    assert ripple <= 0.15
    assert sidelobes <= -32
    assert result.other_case.ripple_db > 0.2 > 2 * result.metrics["ripple_db"]


def test_over_a_band():
    result = on_patterns(fractional_bandwidth=0.05, ripple_db=0.15, sidelobe_db=-26)
    ripple, sidelobes = assert_nec_agrees(result, BAND)
    assert ripple <= 0.15
    assert sidelobes <= -26
    band = result.table("band.csv")
    assert band["frequency_ghz"] == approx(BAND)
    assert band["ripple_db"][0] == approx(in_nec(result, BAND[:1])[0], abs=0.005)


@pytest.mark.parametrize(
    ("range_db", "ripple_db", "sidelobe_db"),
    [(15, 0.085, -31.3), (6, 0.235, -22.6), (0, 0.62, -14.1)],
)
def test_within_an_amplitude_range(range_db, ripple_db, sidelobe_db):
    """The limits are what an independent implementation reached."""
    result = on_patterns(max_range_db=range_db)
    assert np.all(assert_nec_agrees(result) <= np.array([ripple_db, sidelobe_db]))
    assert np.ptp(20 * np.log10(np.abs(result.excitations))) <= range_db + 1e-6


def test_round_a_failed_element():
    broken, mended = on_patterns(Design(), failed_elements=[8]), on_patterns(failed_elements=[8])
    assert broken.excitations[7] == mended.excitations[7] == 0
    assert assert_nec_agrees(broken, (1.0,), None)[0] > 1
    assert np.all(assert_nec_agrees(mended) <= np.array([0.08, -31.8]))
    assert mended.metrics["dynamic_range_db"] <= 25


def test_on_the_shifters_steps():
    result = on_patterns(phase_bits=6, amplitude_step_db=0.5, max_range_db=20.2)
    table = result.table("excitations.csv")
    for steps in (table["phase_deg"] / 5.625, 20 * np.log10(table["amplitude"]) / 0.5):
        assert steps == approx(steps.round(), abs=1e-9)
    assert result.metrics["dynamic_range_db"] <= 20 + 1e-9
    assert np.all(assert_nec_agrees(result) <= np.array([0.11, -29.9]))


def test_centred_for_yield():
    errors = {
        "amplitude_sigma_db": 0.25,
        "phase_sigma_deg": 2,
        "ripple_db": 0.5,
        "sidelobe_db": -25,
    }
    result = on_patterns(**errors)
    theta, (fields,) = ROW.embedded((1.0,), 0.5)
    amplitude, phase = np.random.default_rng(7).standard_normal((2, 1000, 16))
    builds = result.excitations * 10 ** (0.25 * amplitude / 20) * np.exp(2j * np.radians(phase))
    levels = 20 * np.log10(np.abs(builds @ fields))
    found = np.array([figures(level, result.design, WIDTHS, theta)[:2] for level in levels])
    yield_frac = np.all(found <= [0.51, -24.9], axis=1).mean()
    assert yield_frac >= 0.9
    assert result.metrics["yield_frac"] == approx(yield_frac, abs=0.035)  # three standard errors
    assert on_patterns(method="convex", **errors).metrics["yield_frac"] < 0.05


def test_uneven_positions():
    positions = 0.5 * np.arange(16) + np.random.default_rng(1).uniform(-0.06, 0.06, 16)
    result = solve(MINIMAX.replace(positions_wl=positions.tolist(), ripple_db=0.2, sidelobe_db=-22))
    waves = np.exp(2j * np.pi * np.outer(np.sin(np.radians(THETA)), positions))
    level = 20 * np.log10(np.abs(waves @ result.excitations))
    assert np.all(figures(level, result.design, WIDTHS)[:2] <= np.array([0.2, -22]))
    assert "roots" not in PROBLEM.figures(result)


def test_without_coupling_minimax_comes_close_to_the_convex_bound():
    reached = solve(MINIMAX.replace(max_range_db=60))
    ripple, sidelobes, _ = figures(total_db(reached.table("excitations.csv")), MINIMAX, WIDTHS)
    bound = solve(MINIMAX.replace(method="convex", ripple_db=ripple)).metrics["sidelobe_bound_db"]
    assert -0.05 < sidelobes - bound < 0.3


def test_given_weights_must_match_the_model():
    weights = Excitations(amplitude=[1] * 12, phase_deg=[0] * 12)
    with pytest.raises(InputError, match="16 elements, but the array has 12"):
        on_patterns(method="given", excitations_file=weights)
    with pytest.raises(InputError, match="failed_elements lists 17"):
        MINIMAX.replace(failed_elements=[17])
