"""Quantisation, random errors, and the analysis of given excitations."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.results.csv_file import to_csv
from arraydash.shaped_beam import Design, Excitations, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..recompute import exported_db, ripple_and_sidelobes

RAMP = PROBLEM.example("shaped-beam").replace(overlay=False)
BROADSIDE = Design(shape="flat", theta_start_deg=-1, theta_stop_deg=1)


def given(amplitude, **changes):
    excitations = Excitations(amplitude=amplitude, phase_deg=[0] * len(amplitude))
    return solve(BROADSIDE.replace(method="given", excitations_file=excitations, **changes))


def test_quantised_excitations_lie_on_the_steps_and_beat_plain_rounding():
    result = solve(RAMP.replace(phase_bits=5, amplitude_step_db=0.5))
    table = result.table("excitations.csv")
    for steps in (table["phase_deg"] / 11.25, 20 * np.log10(table["amplitude"]) / 0.5):
        assert steps == approx(steps.round(), abs=1e-9)
    ripple, sidelobes = ripple_and_sidelobes(exported_db(table, result.table("pattern.csv")), RAMP)
    # Plain rounding gives ±0.37 and −24.2, and a descent from there ±0.20 and −28.9.
    assert (ripple, sidelobes) == approx((0.12, -30.0), abs=0.02)
    assert result.metrics["ripple_db"] == approx(ripple, abs=0.002)


def test_random_errors_match_an_independent_simulation():
    metrics = solve(RAMP.replace(amplitude_sigma_db=0.25, phase_sigma_deg=2)).metrics
    # Each tolerance is about three standard errors of that percentile in 1000 trials.
    assert metrics["ripple_p50_db"] == approx(0.46, abs=0.02)
    assert metrics["sidelobe_p50_db"] == approx(-24.9, abs=0.35)
    assert metrics["sidelobe_p95_db"] == approx(-21.6, abs=0.5)


def test_errors_fill_a_null_to_the_rayleigh_median():
    bands = given([1] * 16, phase_sigma_deg=3, trials=2000).table("tolerance.csv")
    at_null = np.interp(30, bands["theta_deg"], bands["p50_db"])
    assert at_null == approx(10 * np.log10(np.log(2) * np.radians(3) ** 2 / 16), abs=0.4)


def test_the_seed_decides_the_errors():
    first, again, other = (
        solve(RAMP.replace(phase_sigma_deg=2, trials=50, seed=seed)).metrics for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_uniform_array_has_its_textbook_figures():
    metrics = given([1] * 32).metrics
    assert metrics["directivity_dbi"] == approx(10 * np.log10(32), abs=1e-6)
    assert metrics["taper_efficiency_frac"] == approx(1)


def test_exported_excitations_analyse_to_the_same_figures():
    designed = solve(RAMP)
    excitations = Excitations.read(to_csv(designed.table("excitations.csv")), "excitations.csv")
    analysed = solve(RAMP.replace(method="given", excitations_file=excitations))
    for key in ("ripple_db", "sidelobe_db", "dynamic_range_db", "directivity_dbi"):
        assert analysed.metrics[key] == approx(designed.metrics[key], abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "element,amplitude,phase_deg\n2,0.5,90\n1,1,0\n",
        "Amplitude (dB);Phase (rad)\n0;0\n-6,0206;1,570796\n",
        "real imag\n1 0\n0 0.5\n",
    ],
)
def test_excitations_are_read_in_each_form(text):
    assert Excitations.read(text.encode(), "x.csv").weights == approx([1, 0.5j], abs=1e-5)


def test_a_repeated_element_is_refused_with_its_line():
    with pytest.raises(InputError, match="line 3: element 1 repeats"):
        Excitations.read(b"element,amplitude,phase_deg\n1,1,0\n1,1,0\n", "x.csv")
