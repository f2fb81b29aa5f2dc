"""Counted bit errors and constellations, against exact probabilities."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, norm

from arraydash.sidelobe_scrambling import Design, solve
from arraydash.sidelobe_scrambling.physics.curves import SIMULATED_DEG
from arraydash.sidelobe_scrambling.problem import PROBLEM

from .. import recompute
from ..recompute import exported

ANGLES = np.linspace(-90, 90, 361)


def assert_within_confidence(simulated, exact, symbols):
    """99.9 % for all angles together."""
    low, high = binom.interval(1 - 0.001 / exact.size, 2 * symbols, exact.clip(1e-100))
    errors = np.rint(2 * symbols * simulated)
    assert np.all((low <= errors) & (errors <= high))


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"interference_frac": 0, "snr_db": 9},
        {"ports": 8, "steer_deg": -33, "phase_sigma_deg": 15, "symbols": 70_001},
        dict(PROBLEM.example("sidelobe-scrambling-lens")) | {"allocation": "optimised"},
    ],
)
def test_gaussian_interference_follows_the_closed_form(values):
    result = solve(Design(**values))
    table = exported(result, "ber.csv")
    rows = ~np.isnan(table["ber_monte_carlo"])
    assert table["theta_deg"][rows] == approx(ANGLES)
    symbols = result.design.symbols
    assert_within_confidence(table["ber_monte_carlo"][rows], table["ber"][rows], symbols)


def test_qpsk_interference_follows_the_sum_over_every_symbol():
    result = solve(Design(ports=4, interference="qpsk", interference_frac=0.3, steer_deg=7))
    gains = np.exp(1j * np.pi * np.outer(np.sin(np.radians(ANGLES)), range(4))) @ result.weights
    gains *= np.exp(-1j * np.angle(gains[:, :1]))
    qpsk = np.exp(1j * np.pi * np.array([1, 3, 5, 7]) / 4)
    in_phase = (gains @ np.array(list(product(qpsk[:1], qpsk, qpsk, qpsk))).T).real
    exact = norm.sf(in_phase / np.sqrt(4 / 10**2.5 / 2)).mean(axis=1)
    assert_within_confidence(result.simulated_ber, exact, 20_000)


def test_qpsk_interference_leaves_the_closed_form():
    result = solve(Design(interference="qpsk"))
    closed = recompute.ber(result.weights, result.design, ANGLES)
    assert np.abs(result.simulated_ber - closed).max() == approx(0.11, abs=0.015)


def test_the_constellations_scatter_is_the_sinr():
    result = solve(Design(symbols=1))
    table = exported(result, "constellation.csv")
    sent = table["sent_i"] + 1j * table["sent_q"]
    assert np.abs([sent.real, sent.imag]) == approx(np.full((2, 2000), 0.5**0.5))
    probe = table["received_i"] + 1j * table["received_q"]
    for theta, received in {13.0: probe, 0.0: result.received_wanted}.items():
        sinr = recompute.sinr(result.weights, result.design, theta)[0]
        assert np.mean(np.abs(received - sent) ** 2) == approx(1 / sinr, rel=4 / np.sqrt(2000))


def test_in_another_ports_direction_there_is_no_constellation():
    result = solve(Design(ports=8, probe_deg=30, symbols=1))
    assert result.metrics["probe_ber"] == approx(0.5)
    assert np.isnan(exported(result, "constellation.csv")["received_i"]).all()
    assert "No information reaches" in result.warnings[0]
    assert "no information" in result.figure("probe").layout.annotations[0].text


def test_the_seed_alone_decides_the_draws():
    design = Design(phase_sigma_deg=5, symbols=600)
    first, moved = solve(design), solve(design.replace(probe_deg=40))
    assert np.array_equal(first.simulated_ber, moved.simulated_ber)
    assert np.array_equal(first.weights, solve(design.replace(symbols=5)).weights)
    assert not np.allclose(first.weights, solve(design.replace(seed=1)).weights)


def test_progress_carries_the_count_so_far():
    steps, design = [], Design(symbols=3000)
    result = solve(design, progress=steps.append)
    fractions = [step.fraction for step in steps]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    early, last = (PROBLEM.plots["ber"].live(design, steps[at])["data"][1] for at in (1, -1))
    final = dict(zip(SIMULATED_DEG, result.simulated_ber, strict=True))
    assert last["x"].size > 90
    assert last["y"] == approx([final[theta] or np.nan for theta in last["x"]], nan_ok=True)
    assert early["y"] != approx([final[theta] or np.nan for theta in early["x"]], nan_ok=True)
