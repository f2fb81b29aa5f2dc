"""The taper, suppression, steering, re-timing and the clock."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import approx_fprime

from arraydash.results.csv_file import to_csv
from arraydash.time_modulated import Design, SequenceFile, solve
from arraydash.time_modulated.inputs import specify
from arraydash.time_modulated.physics import suppress
from arraydash.time_modulated.problem import PROBLEM

from .. import recompute

CHEBYSHEV = PROBLEM.example("time-modulated-suppress")
STEERED = CHEBYSHEV.replace(mode="steer", max_duty_frac=0.5)


def analysed(result, name="sequence.csv"):
    """An exported sequence, read back."""
    file = SequenceFile.read(to_csv(result.table(name)), name)
    return solve(result.design.replace(mode="analyse", sequence_file=file, clock_mhz=None))


@pytest.mark.parametrize(("pulses", "target_db"), [(1, -19.5), (2, -24.0), (4, -27.3)])
def test_suppression_of_sixteen_elements(pulses, target_db):
    design = CHEBYSHEV.replace(pulses_per_element=pulses)
    result = solve(design)
    sequence, metrics = result.table("sequence.csv"), result.metrics
    level_db = recompute.sideband_level_db(sequence, design)
    assert level_db <= target_db
    assert metrics["sideband_level_db"] == approx(level_db, abs=0.02)
    assert metrics["sideband_level_db"] + metrics["suppression_db"] == approx(-12.39, abs=0.01)
    assert metrics["carrier_sidelobe_db"] == approx(-30, abs=0.01)
    assert metrics["sideband_power_frac"] == approx(0.242, abs=5e-4)
    assert np.bincount(sequence["element"]).max() == pulses
    assert analysed(result).metrics["sideband_level_db"] == approx(metrics["sideband_level_db"])


def test_suppression_leaves_room_for_the_ramps_and_reports_its_progress():
    design = Design(
        mode="suppress",
        elements=6,
        pulses_per_element=3,
        rise_frac=0.06,
        fall_frac=0.02,
        spacing_wl=0.7,
        sidelobe_db=-22,
        max_duty_frac=0.9,
    )
    steps = []
    result = solve(design, progress=steps.append)
    assert result.timing.shortest() >= 0.04 - 1e-9
    level_db = recompute.sideband_level_db(result.table("sequence.csv"), design)
    assert result.metrics["sideband_level_db"] == approx(level_db, abs=0.02)
    fractions = [step.fraction for step in steps]
    assert fractions == sorted(fractions)
    assert all(plot.live(design, steps[-1]) for plot in PROBLEM.plots.values() if plot.live)
    assert solve(design).metrics == result.metrics


def test_the_gradient_is_exact():
    design = Design(mode="suppress", elements=5, rise_frac=0.05, fall_frac=0.01, spacing_wl=0.8)
    array = specify.array(design)
    layout = suppress.Layout(specify.wanted_duties(design, design.sidelobe_db), 3, array.switch)
    objective = suppress.Objective(layout, array, suppress._ROUNDS[1])
    point = layout.draw(np.random.default_rng(0))
    assert objective(point)[1] == approx(approx_fprime(point, lambda x: objective(x)[0]), abs=1e-5)


@pytest.mark.parametrize("sidelobe_db", [-20, -30, -40])
def test_the_taper_allows_for_the_leak(sidelobe_db):
    metrics = solve(STEERED.replace(sidelobe_db=sidelobe_db, on_off_db=34)).metrics
    assert metrics["carrier_sidelobe_db"] == approx(sidelobe_db, abs=0.01)


def test_a_switch_that_leaks_too_much_misses_the_taper():
    result = solve(STEERED.replace(sidelobe_db=-50, on_off_db=15))
    assert not result.metrics["meets_spec"]
    assert "Raise on_off_db" in result.warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_a_steered_harmonic_adds_in_phase(seed):
    rng = np.random.default_rng(seed)
    design = STEERED.replace(
        target_harmonic=int(rng.choice([-3, -1, 1, 2, 5])),
        steer_deg=rng.uniform(-60, 60),
        spacing_wl=rng.uniform(0.3, 1),
        max_duty_frac=rng.uniform(0.3, 0.9),
        rise_frac=rng.uniform(0, 0.05),
    )
    result = solve(design)
    waveform = recompute.sampled(result.table("sequence.csv"), design)
    weights = recompute.fourier(waveform, [design.target_harmonic])
    power = recompute.patterns(weights, design, np.array([design.steer_deg]))
    assert power.item() == approx(np.abs(weights).sum() ** 2, rel=1e-6)
    assert result.metrics["target_peak_deg"] == approx(design.steer_deg, abs=0.01)


def test_long_pulses_hollow_the_steered_aperture():
    assert solve(STEERED).metrics["target_sidelobe_db"] == approx(-19, abs=0.5)
    hollow = solve(STEERED.replace(max_duty_frac=1))
    assert hollow.metrics["target_sidelobe_db"] == approx(-4, abs=0.5)
    assert "central elements" in hollow.warnings[0]


def test_re_timing_is_exact_at_its_harmonic_only():
    result = solve(PROBLEM.example("time-modulated-table2").replace(mode="compensate"))
    table = result.table("harmonics.csv")
    assert table["peak_deg"][[0, 3]] == approx([np.degrees(np.arcsin(0.66)), 8.7], abs=0.05)
    assert table["shift_deg"][0] == 0
    assert any("larger at harmonics 3 and 4" in warning for warning in result.warnings)
    at_target = result.design.replace(harmonics=(-2,), target_harmonic=-2, trials=10)
    assert solve(at_target).metrics["yield_frac"] == 1


@pytest.mark.parametrize("ticks", [7, 24, 1000])
def test_the_cost_of_the_clock_is_that_of_the_exported_ticks(ticks):
    result = solve(STEERED.replace(clock_mhz=ticks / 100))
    table, rounded = result.table("ticks.csv"), analysed(result, "ticks.csv").metrics
    assert set(table["period_ticks"]) == {ticks}
    assert table["duty_ticks"] == approx(result.timing.duty * ticks, abs=1)
    for key in ("carrier_sidelobe_db", "sideband_level_db", "sideband_power_frac"):
        assert result.metrics[f"clocked_{key}"] == approx(rounded[key])
    assert any("faster clock" in warning for warning in result.warnings) == (ticks < 1000)
