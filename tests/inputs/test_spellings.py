"""Numbers, senses and layouts that could pass for others are read rightly, or doubted by name."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern, grid_filter, mimo_emission
from arraydash.inputs.column_map import importing
from arraydash.inputs.tables import read_table
from arraydash.mimo_emission import Beam, Null, Waveforms, Window
from arraydash.reflector import Surface
from arraydash.shaped_beam import Excitations
from arraydash.time_modulated import HarmonicPatterns, SequenceFile

from .test_meanings import DB, PHASE, SIZE, WEIGHTS, N, read, spelt, table

ANGLE = np.arange(-90, 91, 10)
BEAM = -12 * ((ANGLE - 10) / 80) ** 2
WATTS = (2400 * SIZE**2).round()


def on_its_side(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


WEIGHT_LAYOUTS = {
    "sideways": on_its_side(["Element", *N], ["Level (dB)", *DB], ["Phase (deg)", *PHASE]),
    "sideways under labels": on_its_side(
        ["Element", *spelt("E{}", N[::-1])], ["Amplitude", *SIZE[::-1]], ["Phase", *PHASE[::-1]]
    ),
    "unit last": table("n,mag,phase,unit", N, DB + 20, PHASE, ["dBm"] * 6),
    "back-off": table("n,Back-off (dB),Phase (x pi rad)", N, -DB, PHASE / 180),
}
LAYOUTS = WEIGHT_LAYOUTS | {
    "thousands": table("n;Power (W);Phase", N, spelt("{:,.0f}", WATTS), PHASE, separator=";"),
    "phases": b"t (ns),ch2 (deg),ch1 (deg)\n1,90,180\n0,-90,0",
    "I and Q": b"I1,Q1,I2,Q2\n1,0,0,-1\n-1,0,0,1",
    "null": b"Angle (deg),Width (deg),Centre (GHz),Bandwidth (MHz)\n15,30,3,300",
}


@pytest.mark.parametrize("kind", WEIGHT_LAYOUTS)
def test_weights(kind):
    found = read(Excitations, LAYOUTS[kind])
    assert (found.weights, found.doubts()) == (approx(WEIGHTS), [])


@pytest.mark.parametrize("mark", [b",", b"."])
def test_thousands_among_hundreds(mark):
    found = read(Excitations, LAYOUTS["thousands"].replace(b",", mark))
    assert found.weights == approx(WEIGHTS)
    assert "taken as thousands: 2400" in found.doubts()[0]


@pytest.mark.parametrize(
    "cells",
    [["-200", "-133.333", "-66.667", "0", "100"], ["-999", "-3.125", "-1.250"], ["1.000", "2.500"]],
)
def test_three_decimals_are_not_thousands(cells):
    found = read_table(table("n,x", range(len(cells)), cells), "t.csv")
    assert (found.values[:, 1].tolist(), found.column_map.warnings()) == ([*map(float, cells)], [])


def test_megahertz_that_could_be_thousands():
    data = b"Frequenz (MHz);Pegel (dB)\n2.400;-20\n3.000;0\n3.600;-20"
    assert "If they are thousands, head it GHz" in read(Window, data).doubts()[0]
    mended = read(Window, data, columns={"1": "frequency (GHz)"})
    assert (mended.freq, mended.doubts()) == ((2.4, 3, 3.6), [])
    cut = read(Pattern, table("Frequency: 2,400 MHz\nAngle,Gain (dBi)", ANGLE, BEAM))
    assert "mean thousands" in cut.cautions(2.4)[0]


@pytest.mark.parametrize(
    ("header", "levels", "words"),
    [
        ("Amplitude", DB + 20, "If it is in dB"),
        ("Magnitude", 0 * DB + 6.9, "If it is in dB"),
        ("Taper (dB)", -DB, "as a loss does"),
        ("Gain (0.1 dB)", 10 * DB, '"0.1" in its header'),
        ("Gain (dB x100)", 100 * DB, '"x100" in its header'),
        ("Transmission (%)", 100 * SIZE**2, "not power"),
    ],
)
def test_a_level_that_could_be_another_is_doubted(header, levels, words):
    data = table(f"n,{header},Phase", N, levels, PHASE)
    assert words in read(Excitations, data).doubts()[0]
    assert read(Excitations, data, columns={"2": "as read"}).doubts() == []


@pytest.mark.parametrize("levels", [SIZE, SIZE / SIZE.min(), 100 * SIZE, 4095 * SIZE])
def test_usual_amplitudes_are_not_doubted(levels):
    assert read(Excitations, table("n,Amplitude,Phase", N, levels, PHASE)).doubts() == []


@pytest.mark.parametrize("header", ["dB down", "dB below peak", "Relative level (-dB)"])
def test_a_pattern_counted_downward(header):
    cut = read(Pattern, table(f"Angle,{header}", ANGLE, -BEAM))
    assert (cut.gain_db, cut.doubts()) == (approx(BEAM, abs=1e-4), [])


def test_a_loss_under_a_word_that_is_not_known():
    cut = read(Pattern, table("Angle,Vaimennus (dB)", ANGLE, -BEAM))
    assert any("as a loss does" in doubt for doubt in cut.doubts())


def test_a_surface_in_the_unit_of_its_title():
    y, x = np.mgrid[0:40:5j, -20:20:5j].reshape(2, -1)
    found = read(Surface, table("Units: inches\nx,y,z", x, y, (x**2 + y**2) / 160 - 40))
    assert found.size_mm == approx(1016)


@pytest.mark.parametrize("kind", ["phases", "I and Q"])
def test_waveforms_with_a_column_for_each_element(kind):
    found = read(Waveforms, LAYOUTS[kind])
    assert (found.elements, found.phase_deg, found.doubts()) == (2, (0, 180, -90, 90), [])


def test_a_null_as_a_centre_and_a_width():
    values = mimo_emission.Design().values() | {"frequency_ghz": 3}
    (row,) = Null.read(LAYOUTS["null"], "t.csv", values)["rows"]
    assert list(row.values()) == approx([0.95, 1.05, 0, 0.5])


@pytest.mark.parametrize(
    "header",
    [
        "Carrier,USB1,LSB2",
        "Fundamental harmonic,Harmonic 1,Harmonic -2",
        "f0 (dBm),f0+fp (dBm),f0-2fp (dBm)",
    ],
)
def test_sidebands_up_to_a_rounded_right_angle(header):
    radians = np.radians(ANGLE).round(4)
    found = read(
        HarmonicPatterns, table(f"Angle (rad),{header}", radians, BEAM, BEAM - 5, BEAM - 9)
    )
    assert (found.orders, found.doubts()) == ([-2, 0, 1], [])
    assert found.cut(-2)[1] == approx(BEAM - 9)


def test_a_word_after_a_known_name_is_not_passed_over():
    assert '"off"' in read(SequenceFile, b"Element,Start,Duty (off)\n1,0,0.2\n2,0,0.3").doubts()[0]
    for row, text, word in (
        (grid_filter.Grid, b"Position (mm),Width of gap (mm)\n0,1\n14,1", '"gap"'),
        (Beam, b"Angle (deg),Level error (dB)\n20,1", '"error"'),
    ):
        with importing({}, "t.csv") as opened:
            row.read(text, "t.csv", {"frequency_ghz": 10})
        assert word in opened.column_map.warnings()[0]


def test_beams_by_their_attenuation():
    rows = Beam.read(b"Angle (deg),Attenuation (dB)\n20,0\n-20,6", "t.csv", {})["rows"]
    assert [row["level_db"] for row in rows] == [0, -6]


def test_a_cut_over_the_zenith_is_one_plane():
    angle = np.arange(0, 181, 10)
    data = table("Azimuth angle = 0 deg.\nDeg,Tot dB", angle, -angle / 10)
    assert not any("several cuts" in doubt for doubt in read(Pattern, data).doubts())


def test_pulses_by_their_edges():
    found = read(SequenceFile, b"Port,Rise,Fall\nSW2,0.5,0.75\nSW1,0,0.5")
    assert np.array(found.pulses(1)).T.tolist() == [[2, 0.5, 0.25], [1, 0, 0.5]]


def test_the_carrier_s_frequency_is_not_the_switching_frequency():
    text = "n,start_us,duty_us,Carrier frequency (MHz),Modulation period (us)\n1,0,5,900,10"
    assert read(SequenceFile, text.encode()).switching_khz == 100
