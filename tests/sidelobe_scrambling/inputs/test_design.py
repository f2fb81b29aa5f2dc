"""Measured lenses, refusals and warnings."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, Pattern
from arraydash.results.csv_file import to_csv
from arraydash.sidelobe_scrambling import Design, Lens, solve
from arraydash.sidelobe_scrambling.problem import PROBLEM

from .. import recompute

_RIPPLE = np.random.default_rng(0).normal(size=(2, 5, 5))
IDEAL = np.fft.fft(np.eye(5)) / np.sqrt(5)
REAL = 0.6 * IDEAL * np.exp(0.1 * (_RIPPLE[0] + 1j * _RIPPLE[1]))
PAIRS = {
    "real,imag": lambda s: (s.real, s.imag),
    "amplitude,phase_rad": lambda s: (abs(s), np.angle(s)),
    "Mag (dB),Phase (deg)": lambda s: (20 * np.log10(abs(s)), np.angle(s, deg=True)),
    "S21 dB,S21 ang": lambda s: (20 * np.log10(abs(s)), np.angle(s, deg=True) % 360),
}


def listed(matrix, pair="real,imag"):
    rows = [(p + 1, n + 1, *PAIRS[pair](s)) for (n, p), s in np.ndenumerate(matrix)]
    return "\n".join([f"port,element,{pair}", *(",".join(map(str, row)) for row in rows[::-1])])


def wide(matrix, pair):
    heads = [f"Port {p + 1} {name}" for p in range(len(matrix)) for name in pair.split(",")]
    rows = [[n + 1, *np.ravel([PAIRS[pair](s) for s in row])] for n, row in enumerate(matrix)]
    return "\n".join(",".join(map(str, row)) for row in [["element", *heads], *rows[::-1]])


def lens(text):
    return Lens.read(text.encode(), "lens.csv")


def solved(**values):
    return solve(Design.from_values({"symbols": 1, **values}))


@pytest.mark.parametrize("form", [listed, wide])
@pytest.mark.parametrize("pair", PAIRS)
def test_every_form_and_numbering_reads_alike(form, pair):
    read = lens(form(REAL[:, [2, 1, 0, 4, 3]], pair))
    assert read.matrix == approx(REAL)
    assert "1 to 5 are ports 2 to −2" in read.facts()[1]
    assert read.doubts() == []


def test_columns_pair_up_by_their_port_in_any_order():
    order = np.random.default_rng(1).permutation(11)
    rows = [np.array(row.split(","))[order] for row in wide(REAL, "real,imag").splitlines()]
    assert lens("\n".join(map(",".join, rows))).matrix == approx(REAL)


def test_a_measured_lens_takes_the_ideal_ones_place():
    ideal = solved(ports=5, steer_deg=11).weights
    measured = {"lens_file": lens(listed(REAL)), "steer_deg": 11}
    weights = REAL @ IDEAL.conj().T @ ideal
    assert solved(include_lens_loss=True, **measured).weights == approx(weights)
    assert solved(**measured).weights == approx(weights * np.sqrt(5) / np.linalg.norm(REAL))


def test_an_exported_lens_gives_the_same_weights():
    drawn = solved(phase_sigma_deg=10, amplitude_sigma_db=1, steer_deg=-20)
    read = Lens.read(to_csv(drawn.table("lens.csv")), "lens.csv")
    again = solved(lens_file=read, include_lens_loss=True, steer_deg=-20)
    assert again.weights == approx(drawn.weights)


def test_calibration_restores_the_null_with_the_same_drive_power():
    centred = REAL * np.exp(2j * np.pi * 2 * np.arange(5) / 5)  # phases from the middle element
    values = {"lens_file": lens(listed(centred)), "steer_deg": 11}
    assert "Calibrate the drives" in " ".join(solved(**values).warnings)
    result = solved(calibrate=True, **values)
    assert recompute.powers(result.weights, result.design, 11.0)[0, 1:] == approx(0, abs=1e-20)
    assert np.linalg.norm(result.drives) == approx(1)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed(REAL).partition("\n")[2], "no header"),
        (listed(REAL[:, :4]), "4 ports and 5 elements"),
        (listed(REAL).rpartition("\n")[0], "lacks port 1, element 1"),
        (listed(REAL) + "\n2,3,0,1", "line 27: port 2, element 3 is listed twice"),
        (listed(REAL) + "\n2.5,3,0,1", "line 27: port = 2.5 needs a whole number"),
        (listed(REAL).replace("real,imag", "amplitude,phase"), "amplitude is negative"),
        (listed(REAL).replace("imag", "other"), "two columns for each"),
        (listed(REAL).rpartition(",")[0] + ",", "line 26: imag needs a number"),
        (listed(REAL * [1, 1, 0, 1, 1]), "port 3 reaches no element"),
    ],
    ids=range(9),
)
def test_a_faulty_lens_file_is_explained(text, message):
    with pytest.raises(ValueError, match=message):
        lens(text)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"interference_frac": 1}, "must be below 1"),
        ({"port": 4, "spacing_wl": 0.3}, "not in visible space.*-3 to 3"),
        ({"port": 7, "spacing_wl": 1}, "does not exist"),
        ({"symbols": 1_000_001}, "from 1 to 1000000"),
        ({"lens_file": lens(listed(REAL[:, [0, 0, 2, 3, 4]])), "calibrate": True}, "singular"),
        (
            {"element_pattern_file": Pattern.from_samples(range(5), [-70, 0, 0, 0, 0], "e")},
            "60 dB below its peak",
        ),
    ],
)
def test_an_impossible_design_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        Design.from_values(values)


def test_unused_keys_are_ignored():
    assert solved(port=40, steer_deg=0, calibrate=True).weights == approx(solved().weights)


@pytest.mark.parametrize(
    ("values", "message", "meets_spec"),
    [
        ({"spacing_wl": 0.8, "steer_deg": 30}, "unscrambled, at −48.6°", False),
        ({"steer_deg": 70}, "skirt of a grating lobe", False),
        ({"snr_db": 12}, "Lower interference_frac to 0.397", False),
        ({"snr_db": 5}, "Raise snr_db", False),
        ({"interference_frac": 0}, "side lobe at 12.7° can be read", False),
        ({"ports": 2, "spacing_wl": 0.3}, "no side lobe", False),
        ({"lens_file": lens(listed(5 * IDEAL)), "include_lens_loss": True}, "gain of 14.0", True),
        ({"lens_file": lens(listed(np.eye(5))), "interference_frac": 0.01}, "only 20 %", False),
    ],
)
def test_warnings_say_what_to_change(values, message, meets_spec):
    result = solved(**values)
    assert message in " ".join(result.warnings)
    assert result.metrics["meets_spec"] is meets_spec


@pytest.mark.parametrize("name", [name for name in PROBLEM.examples if "grating" not in name])
def test_our_additions_beat_the_plain_idea(name):
    design = PROBLEM.example(name).replace(symbols=1)
    plain, ours = (solve(design.replace(**each)).metrics for each in PROBLEM.baseline(design))
    assert ours["min_sidelobe_ber"] > plain["min_sidelobe_ber"]
    assert ours["wanted_sinr_db"] > plain["wanted_sinr_db"] - 0.3  # one draw of the lens errors
