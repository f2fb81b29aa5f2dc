"""Coefficients, levels and powers against a finely sampled time waveform."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern
from arraydash.time_modulated import Design, solve
from arraydash.time_modulated.inputs import specify
from arraydash.time_modulated.physics.switching import coefficients

from .. import recompute


def random_design(seed):
    rng = np.random.default_rng(seed)
    elements, theta = int(rng.integers(2, 10)), np.arange(-90, 91, 2)
    tilted = Pattern.from_samples(theta, 5 - ((theta - 20) / 25) ** 2, "tilted")
    return Design(
        elements=elements,
        pulses=recompute.random_pulses(rng, elements),
        spacing_wl=rng.uniform(0.3, 1.2),
        on_off_db=rng.uniform(10, 60),
        rise_frac=rng.choice([0, 0.01, 0.03]),
        fall_frac=rng.choice([0, 0.02]),
        phase_errors_deg=rng.normal(0, 25, elements).tolist(),
        element_cos_power=rng.uniform(0, 3),
        element_pattern_file=tilted if seed % 3 == 0 else None,
        harmonics=(-3, 1, 7),
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_sequences(seed):
    design = random_design(seed)
    result = solve(design)
    given = {key: [getattr(p, key) for p in design.pulses] for key in result.table("sequence.csv")}
    waveform, harmonics = recompute.sampled(given, design), np.arange(-20, 21)
    ours = coefficients(result.timing, specify.array(design).switch, harmonics)
    assert ours == approx(recompute.fourier(waveform, harmonics), abs=1e-7)

    level_db = recompute.sideband_level_db(result.table("sequence.csv"), design)
    assert result.metrics["sideband_level_db"] == approx(level_db, abs=0.02)

    weights, table = recompute.fourier(waveform, [0, -3, 1, 7]), result.table("patterns.csv")
    dense = recompute.patterns(weights, design)
    exported = 10 ** (table["power_db"].reshape(4, -1) / 10)
    expected = recompute.patterns(weights, design, np.unique(table["theta_deg"])) / dense[0].max()
    assert exported == approx(expected, rel=1e-3, abs=1e-9)
    peaks = result.table("harmonics.csv")["peak_deg"]
    assert peaks == approx(recompute.THETA[dense[1:].argmax(axis=1)], abs=0.1)


@pytest.mark.parametrize("seed", range(8))
def test_power_is_the_integral_over_time_and_the_sphere(seed):
    design = random_design(seed)
    result = solve(design)
    waveform = recompute.sampled(result.table("sequence.csv"), design, 2**15)
    sine, weight = np.polynomial.legendre.leggauss(64)
    bare = design.replace(element_cos_power=0, element_pattern_file=None)

    def power(currents):
        return np.mean(recompute.patterns(currents, bare, np.degrees(np.arcsin(sine))) @ weight)

    total, carrier = power(waveform.T), power(waveform.mean(axis=1))
    # A sampled step is a ramp one sample long, which costs about 1/6 of a sample an edge.
    assert result.metrics["sideband_power_frac"] == approx(1 - carrier / total, abs=1e-4)
    efficiency = total / power(np.ones(design.elements))
    assert result.metrics["switch_efficiency_frac"] == approx(efficiency, abs=1e-4)
    spectrum = result.table("spectrum.csv")
    shares = [power(row) / total for row in recompute.fourier(waveform, spectrum["harmonic"])]
    assert spectrum["power_frac"] == approx(shares, abs=1e-4)


def pulses(*rows):
    return [dict(zip(("element", "start_frac", "duty_frac"), row, strict=True)) for row in rows]


def test_a_repeated_pulse_moves_its_sideband_to_a_high_harmonic():
    rows = [(n, k / 60, 0.5 / 60) for n in (1, 2, 3) for k in range(60)]
    result = solve(Design(pulses=pulses(*rows), on_off_db=200))
    assert result.metrics["sideband_harmonic"] == 60
    assert result.metrics["sideband_level_db"] == approx(20 * np.log10(2 / np.pi), abs=1e-3)
    assert "no beam at harmonics 1, 2, 3 and 4" in result.warnings[0]


def test_pulses_that_touch_have_no_edge_between_them():
    ramps = {"rise_frac": 0.1, "fall_frac": 0.02}
    split = pulses((1, 0, 0.3), (1, 0.3, 0.5), (2, 0.33, 0.8), (3, 0.66, 0.34), (3, 0, 0.46))
    assert solve(Design(pulses=split, **ramps)).metrics == approx(solve(Design(**ramps)).metrics)


def test_an_array_that_never_switches_has_no_sidebands():
    rows = pulses(*((n, 0.2, 1) for n in range(1, 41)))
    metrics = solve(Design(elements=40, pulses=rows, rise_frac=0.1, element_cos_power=0)).metrics
    assert metrics["sideband_level_db"] is None
    assert (metrics["sideband_power_frac"], metrics["switch_efficiency_frac"]) == approx((0, 1))
    assert metrics["carrier_sidelobe_db"] == approx(-13.25, abs=0.01)  # a uniform line


def test_ripple_on_a_measured_element_is_no_side_lobe():
    theta = np.arange(-90, 90.1, 0.5)
    noisy = Pattern.from_samples(theta, 0.1 * (-1) ** np.arange(theta.size), "noisy")
    for smooth in (False, True):
        metrics = solve(Design(element_pattern_file=noisy, smooth_element=smooth)).metrics
        assert metrics["carrier_sidelobe_db"] == approx(-9.54, abs=0.2)  # 1/9, and the ripple
