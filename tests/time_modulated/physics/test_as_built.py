"""Coupled elements behind real switches, against nec2c with each state of the switches solved."""

import itertools

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.time_modulated import Design, solve
from arraydash.time_modulated.problem import PROBLEM

from ... import nec, remedies

ROW = nec.Row(tuple(0.5 * n for n in range(5)))
STARTS, DUTIES = np.array([0, 0.125, 0.25, 0.5, 0.625]), np.array([0.375, 0.5, 0.75, 0.5, 0.25])
EDGES = np.arange(9) / 8


def in_nec(off_ohm):
    """Harmonics 0, 1 and −2, with each port that is off loaded by this resistance."""
    spectrum, h = 0, np.array([0, 1, -2])[:, None]
    for start, stop in itertools.pairwise(EDGES):
        middle = (start + stop) / 2
        is_on = (middle - STARTS) % 1 < DUTIES
        deck = ROW.deck([is_on], step_deg=2)
        for tag in np.flatnonzero(~is_on) + 1:
            deck = deck.replace(f"LD 4 {tag} 11 11 {ROW.ohm}", f"LD 4 {tag} 11 11 {off_ohm}")
        theta, (field,) = nec.far_fields(nec.run(deck))
        spectrum = spectrum + field * np.sinc(h / 8) * np.exp(-2j * np.pi * h * middle)
    return theta, np.abs(spectrum) / np.abs(spectrum[0]).max()


@pytest.mark.parametrize(
    ("switch", "off_ohm"),
    [
        ({}, ROW.ohm),
        ({"switch_type": "reflective"}, 1e9),
        ({"switch_type": "reflective", "off_phase_deg": 180}, 1e-9),
    ],
)
def test_every_harmonic_is_the_one_that_nec_radiates(switch, off_ohm, tmp_path):
    (tmp_path / "patterns.csv").write_bytes(ROW.embedded_csv())
    (tmp_path / "row.s5p").write_bytes(ROW.touchstone())
    pulses = [{"element": n + 1, "start_frac": STARTS[n], "duty_frac": DUTIES[n]} for n in range(5)]
    files = {
        "embedded_patterns_file": tmp_path / "patterns.csv",
        "coupling_file": tmp_path / "row.s5p",
    }
    design = Design(elements=5, pulses=pulses, harmonics=(1, -2), on_off_db=300, **files, **switch)
    result = solve(design)
    theta, expected = in_nec(off_ohm)
    ours = [np.interp(theta, result.beams.theta_deg, row) for row in result.beams.power_db]
    assert 10 ** (np.array(ours) / 20) == approx(expected, abs=2e-3)  # −54 dB of the carrier
    listed = result.table("spectrum.csv")["power_frac"].sum()
    assert 0.95 < listed <= 1  # Parseval, short of the harmonics beyond the tenth


def test_errors_pass_through_the_reflections_in_the_trials_too():
    design = PROBLEM.example("time-modulated-reflective").replace(mode="analyse", elements=3)
    result = solve(design.replace(phase_errors_deg=(0, 9, 20), rise_frac=0.02))
    shifts = result.table("harmonics.csv")["shift_deg"]
    assert result.metrics["shift_deg"] == approx(np.abs(shifts).max(), abs=1e-4)


def test_the_example_shows_the_loss_and_its_recovery():
    result = solve(PROBLEM.example("time-modulated-reflective"))
    assert not result.metrics["meets_spec"]
    assert remedies.mended(result, "hardware") == {"switch_type": "absorptive"}


def test_reflective_switches_need_the_matrix():
    with pytest.raises(InputError, match="needs an S-matrix"):
        Design.from_values({"switch_type": "reflective"})
