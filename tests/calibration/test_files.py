"""The uploads as ranges and analysers write them, and files that do not belong together."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.calibration import Design, Mask, Measurements, Settings, States, solve
from arraydash.inputs.archive import zipped
from arraydash.results.csv_file import to_csv

from .. import nec
from . import chamber

CUT = "theta_deg,gain_db,phase_deg\n-20,-6,10\n0,0,20\n20,-12,-30\n"
FIELDS = 10 ** (np.array([-6, 0, -12]) / 20) * np.exp(1j * np.radians([10, 20, -30]))
PARTS = "\n".join(
    f"{t};{v.real:.6f};{v.imag:.6f}" for t, v in zip((340, 0, 20), FIELDS, strict=True)
)


@pytest.mark.parametrize(
    "text",
    [
        CUT,
        "Azimuth (°),Elevation (°),S21 (dB),S21 (deg)\n-20,0,-6,10\n0,0,0,20\n20,0,-12,-30",
        "Beam,Turntable [deg],Level [dB],Phase lag [deg]\n1,-20,-6,-10\n1,0,0,-20\n1,20,-12,30",
        "Winkel (Grad);Re;Im\n" + PARTS.replace(".", ","),
    ],
)
def test_a_cut_in_other_words(text):
    read = Measurements.read(text.encode(), "cut.csv")
    assert (read.theta_deg.tolist(), read.doubts()) == ([-20, 0, 20], [])
    assert read.readings == approx(FIELDS, abs=2e-5)


def test_an_empty_column_of_phases_means_powers_alone():
    read = Measurements.read(b"theta_deg,phase_deg,gain_db\n0,,-1\n10,,-2", "a.csv")
    assert (read.has("phase_deg"), read["gain_db"].tolist(), read.doubts()) == (False, [-1, -2], [])


def test_a_chambers_file_with_a_row_of_frequencies_and_idle_axes():
    rows = [f"{t} 0 0 {-t - 40} 5 {-t / 2 - 30} {3 * t} -70 9" for t in range(-20, 21, 5)]
    text = "\n".join(["Frequencies in GHz", "0 0 0 2.3 2.3 2.4 2.4 2.5 2.5", *rows])
    read = Measurements.offer(text.encode(), "a.txt", {"near_ghz": 2.4})[0]
    assert (read["gain_db"][0], read["phase_deg"][0], read.frequency_ghz) == (-20, -60, 2.4)


def test_azimuth_and_elevation_become_theta_and_phi():
    read = Measurements.read(b"az_deg,el_deg,gain_db\n0,30,-1\n-45,0,-2\n90,45,-3", "a.csv")
    assert read["theta_deg"] == approx([30, 45, 90])
    assert np.abs(read["phi_deg"]) == approx([90, 180, 45])


def test_files_are_numbered_by_their_names_or_else_in_order_with_a_warning():
    named = Measurements.read(zipped({f"2.4GHz_beam{n}.csv": CUT.encode() for n in (10, 2)}), "z")
    assert (np.unique(named["setting"]).tolist(), named.doubts()) == ([2, 10], [])
    plain = Measurements.read(zipped({f"{n}.csv": CUT.encode() for n in "ba"}), "z")
    assert "from a.csv as setting 1" in plain.doubts()[0]


def test_a_solvers_outputs_serve_as_measurements(tmp_path):
    row, gains = nec.Row((0, 0.5, 1.0, 1.5)), chamber.errors(np.random.default_rng(0), 4)
    design = Design(elements=4, dipole_length_wl=0.46, source_ohm=70, frequency_ghz=1)
    settings = solve(design).next_settings
    for number, weights in enumerate(settings, 1):
        (tmp_path / f"run{number}.out").write_text(nec.run(row.deck([weights * gains], step_deg=3)))
    design = design.replace(
        measurements_file=sorted(tmp_path.glob("*.out")),
        settings_file=Settings.from_table(chamber.setting_table(settings)),
    )
    result = solve(design)
    assert result.gains == approx(gains, abs=0.01)
    assert (result.metrics["offset_wl"], result.warnings) == (approx(0.75, abs=0.005), ())


def two_port(level_db, phase_deg):
    """Its phase turns by a further −170° from 2 to 3 GHz, and S12 is not S21."""
    s21 = 10 ** (level_db / 20) * np.exp(1j * np.radians(phase_deg - np.array([0, 170])))
    return nec.touchstone([np.array([[0.1, 0.01], [each, 0.2]]) for each in s21], [2, 3])


def test_touchstone_states_are_interpolated_and_named_by_their_codes(tmp_path):
    names = {"PS2_V0.s2p": (-2, 0), "PS2_V10.5.s2p": (-3, -100), "PS2_att3_V10.5.s2p": (-6, -90)}
    for name, state in names.items():
        (tmp_path / name).write_bytes(two_port(*state))
    states = Design(states_file=sorted(tmp_path.iterdir()), frequency_ghz=2.5).states_file
    phase_code, attenuator_code, (values,) = states.grid()
    assert (phase_code.tolist(), attenuator_code.tolist()) == ([0, 10.5, 10.5], [0, 0, 3])
    assert 20 * np.log10(np.abs(values)) == approx([0, -1, -4], abs=1e-3)
    assert np.angle(values, deg=True) == approx([-85, 175, -175], abs=1e-3)


def test_the_pages_own_tables_read_back_without_a_doubt():
    design = chamber.ramp_design(phase_bits=5, amplitude_step_db=1, frequency_ghz=3)
    result = solve(design.replace(search_codes=False))
    for name in ("next_settings.csv", "build.csv"):
        table = result.table(name)
        read = Settings.read(to_csv(table), name)
        assert (read.doubts(), read["phase_code"].tolist()) == ([], table["phase_code"].tolist())
    theta, lower, upper = chamber.ramp_limits()
    table = {"theta_deg": theta, "phi_deg": 0 * theta, "lower_db": lower, "upper_db": upper}
    assert Mask.read(to_csv(table), "table") == Mask.from_table(table)


def test_a_spacing_that_the_weights_overrule_is_named():
    weights = chamber.as_upload(np.ones(2), places=[(0, 0, 0), (0.6, 0, 0)])
    for spacing_wl, count in ((0.5, 0), (0.6, 0), (0.7, 1)):
        warnings = solve(Design(excitations_file=weights, spacing_wl=spacing_wl)).warnings
        assert sum("spacing_wl is not used" in text for text in warnings) == count


def readings(text="setting,theta_deg,gain_db\n1,0,-1\n2,0,-2"):
    return Measurements.read(text.encode(), "read.csv")


def settings(text="setting,element,phase_code\n1,1,0\n1,2,0\n2,1,0\n2,2,3"):
    return Settings.read(text.encode(), "set.csv")


def states(text="phase_code,gain_db,phase_deg\n0,-1,0\n1,-1,90"):
    return States.read(text.encode(), "states.csv")


AT_5_GHZ = "frequency_ghz,theta_deg,gain_db\n5,0,-1\n5,10,-2"
REFUSALS = {
    "read.csv has setting 2, but with no settings_file": lambda: {"measurements_file": readings()},
    "read.csv has setting 7, which set.csv lacks": lambda: {
        "measurements_file": readings("setting,gain_db\n1,-1\n7,-2"),
        "settings_file": settings(),
    },
    "set.csv has 2 elements, but the array has 4": lambda: {
        "settings_file": settings(),
        "elements": 4,
    },
    "lacks setting 2, element 2": lambda: {
        "settings_file": settings("setting,element,phase_code\n1,1,0\n1,2,0\n2,1,0")
    },
    "phase_bits or states_file": lambda: {
        "measurements_file": readings(),
        "settings_file": settings(),
    },
    "Setting 2 gives element 2 phase code 3": lambda: {
        "measurements_file": readings(),
        "settings_file": settings(),
        "states_file": states(),
    },
    "read at 5 GHz, but the calibration is at 5.1 GHz": lambda: {
        "measurements_file": readings(AT_5_GHZ),
        "frequency_ghz": 5.1,
    },
    "states.csv was read at 2 GHz": lambda: {
        "measurements_file": readings(AT_5_GHZ),
        "states_file": states("frequency_ghz,state,gain_db,phase_deg\n2,0,-1,0\n2,1,-1,90"),
    },
    "skipped_settings names setting 4": lambda: {
        "measurements_file": readings(AT_5_GHZ),
        "skipped_settings": [4],
    },
    "No reading of read.csv is left": lambda: {
        "measurements_file": readings("theta_deg,gain_db\n120,-1\n180,-2")
    },
    "a cut across the line": lambda: {
        "measurements_file": readings("theta_deg,phi_deg,gain_db\n10,90,-1\n20,90,-2")
    },
    "in mm, which need frequency_ghz": lambda: {
        "excitations_file": chamber.as_upload(
            np.ones(2), places=[(0, 0, 0), (15, 0, 0)], position_unit="mm"
        )
    },
    "phase code 1 with attenuator code 0 is listed twice": lambda: {
        "states_file": states("phase_code,gain_db,phase_deg\n0,-1,0\n1,-1,90\n1,-1,80")
    },
    "only one of them has phases": lambda: {
        "measurements_file": Measurements.read(
            zipped({"1.csv": CUT.encode(), "2.csv": b"theta_deg,gain_db\n0,-1\n10,-2"}), "z"
        )
    },
    "lower limit is above its upper limit at θ = 10°": lambda: {
        "mask_file": Mask.read(b"theta_deg,lower_db,upper_db\n0,-1,1\n10,1,-1", "m.csv")
    },
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        Design.from_values(REFUSALS[cause]())


def test_readings_towards_one_direction_are_not_described_as_a_cut():
    file = Measurements.read(b"setting,gain_db,phase_deg\n1,-3,10\n2,-5,70\n3,-4,20", "probe.csv")
    assert "θ = 0°, in the plane φ = 0°" in file.facts()
