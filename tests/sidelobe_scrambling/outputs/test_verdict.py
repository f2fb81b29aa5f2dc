"""Green means scrambled, remedies mend, and the link holds on the array that is built."""

import numpy as np
import pytest
from pytest import approx

from arraydash.results.cache import solve_cached
from arraydash.sidelobe_scrambling import Design, solve
from arraydash.sidelobe_scrambling.inputs import specify
from arraydash.sidelobe_scrambling.problem import PROBLEM

from ... import drawing, nec, remedies
from .. import random_designs, recompute


def solved(**values):
    return solve(Design(symbols=10, **values))


@pytest.mark.parametrize(
    "values",
    [
        {"port": 6},
        {"ports": 8, "steer_deg": 20, "interference_frac": 0, "snr_db": 22},
        {"ports": 64, "ber_threshold": 1e-9},
        {"interference_frac": 0.99},
        {"spacing_wl": 0.8, "steer_deg": 30},
    ],
)
def test_a_readable_lobe_or_a_lost_link_fails_and_the_remedy_mends_it(values):
    result = solved(**values)
    assert remedies.mended(result, "geometry" if "spacing_wl" in values else "method")


def test_optimised_shares_are_never_worse_than_equal_ones():
    values = {"ports": 4, "steer_deg": 42, "interference_frac": 0.28, "snr_db": 24}
    values |= {"amplitude_sigma_db": 0.5, "phase_sigma_deg": 6, "trials": 400}
    equal, optimised = solved(**values), solved(**values, allocation="optimised")
    assert optimised.metrics["yield_frac"] == equal.metrics["yield_frac"] > 0.35
    assert optimised.weights == approx(equal.weights)
    assert any("Equal shares do better" in text for text in optimised.warnings)
    assert not solved(allocation="optimised").metrics["equal_shares"]


def test_a_low_yield_fails_a_strict_verdict_and_gets_a_remedy():
    values = {"ports": 8, "amplitude_sigma_db": 1, "phase_sigma_deg": 8, "eavesdropper_ber": 0.3}
    result = solved(**values, strict=True, trials=60)
    assert not result.checks()["yield_frac"].passed
    assert remedies.remedy_of(result).kind != "limit"


def test_the_reflected_power_counts_the_interference_too():
    result = solved(ports=6, spacing_wl=0.3, dipole_length_wl=0.47, max_reflected_frac=0.3)
    weights = recompute.matrix(recompute.exported(result, "weights.csv"))
    returned = specify.built(result.design).array.s_matrix() @ weights
    share = np.sum(np.abs(returned) ** 2) / np.sum(np.abs(weights) ** 2)
    assert result.metrics["total_reflected_frac"] == approx(share, rel=1e-4)
    assert result.metrics["reflected_power_frac"] < 0.3 < share
    assert not result.checks()["total_reflected_frac"].passed


def test_the_least_share_just_scrambles():
    least = solved(ports=20, steer_deg=11).metrics["min_interference_frac"]
    again = solved(ports=20, steer_deg=11, interference_frac=least)
    assert again.metrics["min_sidelobe_ber"] == approx(0.1, rel=1e-4)


def test_the_yield_is_that_of_single_draws():
    values = {"amplitude_sigma_db": 1, "phase_sigma_deg": 10, "eavesdropper_ber": 0.2}
    result = solved(trials=1000, **values)
    counted = np.mean([solved(seed=n, trials=1, **values).metrics["meets_spec"] for n in range(60)])
    assert 0.1 < counted < 0.9
    assert result.metrics["yield_frac"] == approx(counted, abs=0.15)  # 2.5 σ of 60 draws
    assert any("of the builds" in warning for warning in result.warnings)
    assert not solved(min_yield_frac=0.95, **values).checks()["yield_frac"].passed


@pytest.mark.parametrize("calibrate", [False, True])
def test_the_leak_is_the_one_that_nec_finds(calibrate, tmp_path):
    row = nec.Row(tuple(0.5 * n for n in range(8)))
    (tmp_path / "patterns.csv").write_bytes(row.embedded_csv())
    files = {"embedded_patterns_file": tmp_path / "patterns.csv"}
    result = solved(ports=8, steer_deg=40, calibrate=calibrate, **files)
    streams = recompute.matrix(recompute.exported(result, "weights.csv")).T
    theta, fields = nec.far_fields(nec.run(row.deck(streams)))
    power = np.abs(fields[:, theta == 40][:, 0]) ** 2
    leak_db = 10 * np.log10(power[1:].sum() / power[0])
    assert result.judged_on == "embedded patterns"
    if calibrate:
        assert leak_db < -70  # NEC prints five digits
    else:
        assert result.metrics["leak_db"] == approx(leak_db, abs=0.05)
        assert leak_db > -35


def test_the_coupled_example_shows_the_loss_and_its_recovery():
    result = solve(PROBLEM.example("sidelobe-scrambling-coupled"))
    assert not result.metrics["meets_spec"]
    assert solve(result.design.replace(calibrate=True)).metrics["meets_spec"]


def test_calibration_makes_up_for_uneven_positions():
    values = {"ports": 5, "steer_deg": 25, "positions_wl": (0, 0.45, 1.05, 1.5, 2)}
    assert solved(**values).metrics["leak_db"] > -30
    assert solved(calibrate=True, **values).metrics["leak_db"] == -300


def test_the_probe_follows_the_beam_and_only_redraws():
    before = Design().values()
    assert PROBLEM.dependent_changes(before, {"ports": 26}) == {"probe_deg": 6.3}
    assert PROBLEM.dependent_changes(before, {"ports": 26}, own={"probe_deg"}) == {}
    solve_cached(Design())
    moved = solve_cached(Design(probe_deg=3))
    assert moved.cached
    assert moved.result.metrics == solve(Design(probe_deg=3)).metrics


@pytest.mark.parametrize("number", range(6))
def test_a_random_design(number):
    drawing.assert_sound(random_designs.trial(number))
