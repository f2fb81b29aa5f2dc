"""The closed forms, against reference figures, the defining sums and invariants."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern
from arraydash.sidelobe_scrambling import Design, solve
from arraydash.sidelobe_scrambling.problem import PROBLEM

from .. import recompute
from ..recompute import exported, matrix

PATCH = PROBLEM.example("sidelobe-scrambling-lens").element_pattern_file


def solved(**values):
    return solve(Design(symbols=1, **values))


@pytest.mark.parametrize(
    ("values", "width", "conventional_width", "least_ber", "sinr_db"),
    [
        ({}, 8.08, 14.99, 0.224, 21.99),
        ({"snr_db": 60}, 8.44, 17.65, 0.216, 56.99),
        ({"interference_frac": 0.1}, 12.81, 14.99, 0.023, 24.54),
        ({"interference_frac": 0.9}, 2.91, 14.99, 0.399, 15.00),
    ],
)
def test_an_independent_implementations_figures(
    values, width, conventional_width, least_ber, sinr_db
):
    metrics = solved(**values).metrics
    assert metrics["ber_beamwidth_deg"] == approx(width, abs=0.02)  # theirs come from a grid
    assert metrics["conventional_beamwidth_deg"] == approx(conventional_width, abs=0.02)
    assert metrics["min_sidelobe_ber"] == approx(least_ber, abs=0.0005)
    assert metrics["wanted_sinr_db"] == approx(sinr_db, abs=0.005)
    assert metrics["meets_spec"] is (least_ber > 0.1)  # a code reads through 2 % of errors


@pytest.mark.parametrize(("snr_db", "ber"), [(25, 4.1e-5), (12, 0.19), (60, 0)])
def test_the_conventional_side_lobes(snr_db, ber):
    assert solved(snr_db=snr_db).metrics["conventional_sidelobe_ber"] == approx(ber, rel=0.03)


def random_design(seed):
    rng = np.random.default_rng(seed)
    return Design(
        ports=int(rng.integers(3, 33)),
        spacing_wl=rng.uniform(0.4, 0.9),
        steer_deg=rng.uniform(-75, 75),
        interference_frac=rng.uniform(0, 0.9),
        snr_db=rng.uniform(15, 45),
        allocation=["equal", "fixed", "optimised"][seed % 3],
        amplitude_sigma_db=rng.choice([0, 1]),
        phase_sigma_deg=rng.choice([0, 8]),
        element_pattern_file=PATCH if seed % 2 else None,
        seed=seed,
        symbols=1,
    )


@pytest.mark.parametrize("seed", range(18))
def test_exports_and_metrics_follow_from_the_exported_weights(seed):
    design = random_design(seed)
    result = solve(design)
    weights, table = matrix(exported(result, "weights.csv")), exported(result, "ber.csv")
    alone = weights * (np.arange(len(weights)) == 0) / np.sqrt(1 - design.interference_frac)
    theta, wanted = table["theta_deg"], recompute.sinr(weights, design, design.wanted_deg)[0]
    assert table["ber"] == approx(recompute.ber(weights, design, theta), abs=1e-9)
    assert table["ber_conventional"] == approx(recompute.ber(alone, design, theta), abs=1e-9)
    secrecy = np.log2(1 + wanted) - np.log2(1 + recompute.sinr(weights, design, theta))
    assert table["secrecy_bits"] == approx(secrecy.clip(0), abs=1e-7)
    assert result.metrics["wanted_sinr_db"] == approx(10 * np.log10(wanted))
    lens, drives = (matrix(exported(result, name)) for name in ("lens.csv", "drives.csv"))
    assert lens @ drives == approx(weights, abs=1e-10)
    assert np.linalg.norm(drives) == approx(1)

    dense = np.linspace(-90, 90, 36_001)
    for key, each in {"conventional": alone, "ber": weights}.items():
        ber = recompute.ber(each, design, dense)
        lost = dense[ber > design.ber_threshold]
        right = lost[lost > design.wanted_deg].min(initial=90)
        left = lost[lost < design.wanted_deg].max(initial=-90)
        assert result.metrics[f"{key}_beamwidth_deg"] == approx(right - left, abs=0.01)  # 2 steps
    offset = np.sin(np.radians(dense)) - np.sin(np.radians(design.wanted_deg))
    least = ber[np.abs(offset) >= 1 / design.aperture_wl].min()
    assert least - 1e-4 <= result.metrics["min_sidelobe_ber"] <= least + 1e-10


@pytest.mark.parametrize("allocation", ["equal", "optimised"])
@pytest.mark.parametrize("aim", [{"port": 0}, {"port": -3}, {"steer_deg": 4.4}, {"steer_deg": 90}])
def test_an_ideal_lens_does_not_leak(aim, allocation):
    result = solved(allocation=allocation, **aim)
    power = recompute.powers(result.weights, result.design, result.metrics["wanted_deg"])[0]
    assert power == approx([6.5] + [0] * 12, abs=1e-12)
    assert result.metrics["leak_db"] == -300
    assert np.linalg.norm(result.weights) == approx(1)


def test_between_ports_the_interference_fills_all_that_is_orthogonal_to_the_beam():
    weights = solved(steer_deg=17, interference_frac=0.3).weights
    beam = np.exp(-1j * np.pi * np.arange(13) * np.sin(np.radians(17))) / np.sqrt(13)
    assert weights[:, 0] == approx(np.sqrt(0.7) * beam)
    covariance = 0.3 * (np.eye(13) - np.outer(beam, beam.conj())) / 12
    assert weights[:, 1:] @ weights[:, 1:].conj().T == approx(covariance)


def test_on_a_port_each_stream_drives_one_port():
    result = solved(port=-2)
    assert result.metrics["wanted_deg"] == approx(np.degrees(np.arcsin(-2 / 6.5)))
    drives = exported(result, "drives.csv")
    used = np.hypot(drives["real"], drives["imag"]) > 1e-12
    assert drives["port"][used].tolist() == [*range(-2, 7), *range(-6, -2)]
    assert solved(port=-2, allocation="fixed").weights == approx(result.weights)


def test_interference_on_fixed_ports_leaks_half_way_between_them():
    result = solved(steer_deg=np.degrees(np.arcsin(0.5 / 6.5)), allocation="fixed")
    assert result.metrics["leak_db"] == approx(-13, abs=0.1)
    assert "Steer the interference beams" in result.warnings[0]


def test_the_mean_leak_of_lens_errors():
    errors = {"amplitude_sigma_db": 0.5, "phase_sigma_deg": 5, "steer_deg": 10}
    draws = [solved(seed=seed, **errors).metrics for seed in range(100)]
    small_errors = ((0.5 / 8.6859) ** 2 + np.radians(5) ** 2) / 13
    assert draws[0]["mean_leak_db"] == approx(10 * np.log10(small_errors), abs=0.05)
    mean = np.mean([10 ** (metrics["leak_db"] / 10) for metrics in draws])
    assert mean == approx(small_errors, rel=3.5 / np.sqrt(100 * 12))  # 12 exponentials a draw


def test_the_element_cannot_move_the_floor():
    plain, patch = (solved(snr_db=100, element_pattern_file=each).metrics for each in (None, PATCH))
    assert patch["min_sidelobe_ber"] == approx(plain["min_sidelobe_ber"], abs=1e-8)


def test_a_span_ends_in_a_null_or_a_notch_narrower_than_any_grid():
    null_to_null = 2 * np.degrees(np.arcsin(1 / 6.5))
    assert solved(snr_db=100).metrics["conventional_beamwidth_deg"] == approx(
        null_to_null, abs=1e-3
    )
    notch = Pattern.from_samples([-90, 2.11, 2.12, 2.13, 90], [0, 0, -40, 0, 0], "notch")
    width = solved(element_pattern_file=notch).metrics["ber_beamwidth_deg"]
    assert width == approx(8.08 / 2 + 2.115, abs=0.01)


def test_the_trade_off_and_the_largest_share_agree_with_solving_there():
    result = solved(phase_sigma_deg=6)
    table, there = (
        exported(result, "trade_off.csv"),
        solved(phase_sigma_deg=6, interference_frac=0.8),
    )
    for key in ("ber_beamwidth_deg", "wanted_sinr_db"):
        assert table[key][table["interference_frac"] == 0.8] == approx([there.metrics[key]])
    limit = solved(phase_sigma_deg=6, interference_frac=result.metrics["max_interference_frac"])
    assert limit.metrics["wanted_ber"] == approx(1e-3)


@pytest.mark.parametrize(
    ("ports", "allocation", "width", "ber"),
    [(13, "optimised", 5.89, 0.305), (64, "equal", 2.35, 0.069), (64, "optimised", 1.22, 0.305)],
)
def test_the_manuals_figures_for_the_split(ports, allocation, width, ber):
    metrics = solved(ports=ports, allocation=allocation).metrics
    assert metrics["ber_beamwidth_deg"] == approx(width, abs=0.005)
    assert metrics["min_sidelobe_ber"] == approx(ber, abs=0.0005)


@pytest.mark.parametrize("values", [{}, {"spacing_wl": 0.35, "steer_deg": 25}])
def test_no_other_split_scrambles_the_worst_side_lobe_more(values):
    result = solved(ports=5, snr_db=100, allocation="optimised", **values)
    design, theta = result.design, np.linspace(-90, 90, 721)
    offset = np.sin(np.radians(theta)) - np.sin(np.radians(design.wanted_deg))
    lobes = theta[np.abs(offset) >= 1 / design.aperture_wl]
    equal = recompute.powers(solved(ports=5, **values).weights, design, lobes)
    splits = np.random.default_rng(0).dirichlet(np.ones(4), 5000).T
    best = (equal[:, :1] / (4 * equal[:, 1:] @ splits)).max(axis=0).min()
    assert (
        recompute.sinr(result.weights, design, lobes).max() <= best * 1.002
    )  # the slack, and the grids
