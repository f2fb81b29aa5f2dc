"""Each task is judged on its own goals, remedies mend, and dependent values follow."""

import numpy as np
import pytest
from pytest import approx

from arraydash.progress import Enough
from arraydash.results.cache import solve_cached
from arraydash.time_modulated import Design, SequenceFile, solve
from arraydash.time_modulated.problem import PROBLEM

from ... import drawing, remedies
from .. import random_designs, recompute

STEER = {"mode": "steer", "max_duty_frac": 0.5, "harmonics": [1]}


def edited(design, **edit):
    return design.replace(**edit, **PROBLEM.dependent_changes(design.values(), edit))


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"mode": "steer", "elements": 16, "sidelobe_db": -25}, "central elements"),
        (
            STEER | {"elements": 20, "spacing_wl": 0.67, "steer_deg": 34, "element_cos_power": 0},
            "grating lobe",
        ),
    ],
)
def test_a_poor_steered_beam_fails_and_the_remedy_mends_it(values, named):
    result = solve(Design(**values))
    assert not result.checks()["target_sidelobe_db"].passed
    assert named in result.warnings[0]
    assert remedies.mended(result, "method" if named == "central elements" else "geometry")


def test_a_peak_that_a_grating_lobe_takes_over_offers_closer_spacing():
    result = solve(Design(**STEER, elements=16, spacing_wl=0.7, steer_deg=65))
    assert result.metrics["target_peak_deg"] < 0
    assert "grating lobe" in result.warnings[0]
    assert remedies.mended(result, "geometry") == {"spacing_wl": 0.47}


@pytest.mark.parametrize("asked", [{"min_yield_frac": 0.95}, {"strict": True}])
def test_a_yield_that_is_judged_runs_its_trials(asked):
    result = solve(Design(phase_sigma_deg=40, **asked))
    assert result.metrics["yield_frac"] == approx(0.238, abs=0.03)  # 2 σ of 1000 trials
    assert remedies.mended(result, "hardware")["phase_sigma_deg"] < 40


def test_errors_with_no_trials_are_said_to_be_unchecked():
    result = solve(Design(phase_sigma_deg=40))
    assert result.metrics["meets_spec"]
    assert result.warnings == ("phase_sigma_deg = 40 is not checked, since trials = 0.",)


def test_suppression_deepens_its_taper_for_reflective_switches():
    dipoles = {"dipole_length_wl": 0.47, "dipole_height_wl": 0.25, "frequency_ghz": 0.915}
    switches = {"switch_type": "reflective", "off_phase_deg": 180, "on_off_db": 200}
    limits = {"sidelobe_db": -25, "sideband_level_db": -12, "pulses_per_element": 2}
    result = solve(Design(mode="suppress", elements=12, seed=66, **dipoles, **switches, **limits))
    assert result.metrics["meets_spec"]


def test_a_miss_that_is_due_to_the_clock_offers_a_clock():
    result = solve(Design(**STEER, elements=12, sidelobe_db=-32, switching_khz=100, clock_mhz=1))
    assert "Rounding to the clock" in result.warnings[0]
    assert {*remedies.mended(result, "hardware")} == {"clock_mhz"}


def test_a_given_sequence_is_checked_after_rounding_to_the_clock():
    design = Design(switching_khz=100, clock_mhz=0.7, max_shift_deg=1, harmonics=[1, 2])
    result = solve(design.replace(strict=True))
    build = result.table("build.csv")
    times = zip(build["element"], build["on_us"] / 10, build["width_us"] / 10, strict=True)
    pulses = [{"element": n, "start_frac": start, "duty_frac": duty} for n, start, duty in times]
    rounded = solve(Design(pulses=pulses, harmonics=[1, 2]))
    moved = np.abs(rounded.beams.peak_deg - result.beams.peak_deg)[1:].max()
    assert result.metrics["clocked_pointing_deg"] == approx(moved, abs=0.01)
    assert result.metrics["clocked_lobe_ratio"] == approx(rounded.metrics["lobe_ratio"])
    assert not result.checks()["clocked_pointing_deg"].passed
    assert solve(design).metrics["meets_spec"]


def test_reflected_power_is_judged_on_dipoles():
    design = Design(**STEER, elements=8, sidelobe_db=-20, dipole_length_wl=0.47)
    found = solve(design).metrics["reflected_power_frac"]
    result = solve(design.replace(max_reflected_frac=found / 2))
    assert not result.checks()["reflected_power_frac"].passed


def test_the_taper_deepens_for_the_targets_side_lobes():
    design = Design(**STEER, elements=16, sidelobe_db=-20, target_sidelobe_db=-16)
    result = solve(design)
    assert result.metrics["meets_spec"]
    assert random_designs.figures(design, result)["target_sidelobe_db"] <= -15.9


def test_the_element_is_in_the_steering_loop():
    design = Design(**STEER, elements=4, spacing_wl=0.45, steer_deg=40)
    result = solve(design)
    assert random_designs.figures(design, result)["target_peak_deg"] == approx(40, abs=0.06)
    assert result.metrics["meets_spec"]


def test_a_given_sequence_with_a_grating_lobe_fails():
    result = solve(Design(spacing_wl=1.2, element_cos_power=0))
    assert result.metrics["grating_lobe_db"] == approx(0, abs=0.01)
    assert not result.metrics["meets_spec"]


def test_an_array_that_fails_without_errors_has_no_tolerance():
    assert solve(Design(min_lobe_ratio=20)).metrics["fibre_tolerance_mm"] is None


def test_suppression_from_the_papers_example_passes_and_a_view_does_not_search_again():
    design = edited(edited(PROBLEM.example("time-modulated"), elements=8), mode="suppress")
    result = solve_cached(design.replace(region_elements=(2, 3))).result
    assert result.metrics["meets_spec"]
    assert set(result.checks()) == {"carrier_sidelobe_db", "sideband_level_db"}
    again = solve_cached(result.design.replace(harmonics=(5,)))
    assert again.cached
    assert again.result.beams.harmonics == (0, 5)


@pytest.mark.parametrize("elements", [2, 4, 8, 16])
def test_the_sequence_grows_with_the_array(elements):
    before = PROBLEM.example("time-modulated").replace(phase_errors_deg=(0, 3, 5))
    result = solve(edited(before, elements=elements))
    assert result.timing.on_time == approx(np.full(elements, 0.8))
    assert result.metrics["meets_spec"]


def test_a_file_sets_the_number_of_elements():
    file = SequenceFile(element=range(1, 6), start=np.arange(5) / 5, duty=[0.2] * 5)
    changes = PROBLEM.dependent_changes(
        Design().values(), {"sequence_file": file}, own={"elements"}
    )
    assert changes["elements"] == 5


def test_a_wanted_yield_deepens_the_taper():
    design = Design(**STEER, elements=16, sidelobe_db=-25, phase_sigma_deg=3, trials=300)
    assert solve(design).metrics["yield_frac"] < 0.2
    result = solve(design.replace(min_yield_frac=0.9))
    assert result.metrics["meets_spec"]
    waveform = recompute.sampled(result.table("sequence.csv"), design)
    errors = np.random.default_rng(7).normal(0, 3, (300, 16))
    powers = recompute.patterns(recompute.fourier(waveform, [0]), design, errors_deg=errors)
    counted = np.mean([random_designs.sidelobe_db(power) <= -24.9 for power in powers])
    assert result.metrics["yield_frac"] == approx(counted, abs=0.05)


def test_the_build_table_is_the_clocked_sequence_and_that_is_judged():
    result = solve(Design(**STEER, elements=12, sidelobe_db=-25, switching_khz=100, clock_mhz=20))
    build = result.table("build.csv")
    assert build["on_ticks"] == approx(20 * build["on_us"])
    assert (build["off_us"] - build["on_us"]) % 10 == approx(build["width_us"])
    sequence = {
        "element": build["element"],
        "start_frac": build["on_us"] / 10,
        "duty_frac": build["width_us"] / 10,
    }
    carrier = recompute.fourier(recompute.sampled(sequence, result.design), [0])
    assert random_designs.sidelobe_db(recompute.patterns(carrier, result.design)[0]) <= -25
    assert result.checks()["clocked_carrier_sidelobe_db"].passed


def test_times_may_be_typed_as_times():
    design = Design(switching_khz="1 MHz", rise_frac="20 ns", fall_frac="3 %")
    assert (design.rise_frac, design.fall_frac) == (0.02, 0.03)


def test_a_stopped_search_keeps_its_best():
    def soon_enough(step):
        if step.can_stop and len(step.costs) > 3:
            raise Enough

    result = solve(Design(mode="suppress", elements=8), progress=soon_enough)
    assert not result.converged
    assert result.metrics["sideband_level_db"] == approx(min(result.costs))


@pytest.mark.parametrize("number", range(4))
def test_a_random_design(number):
    drawing.assert_sound(random_designs.trial(number))
