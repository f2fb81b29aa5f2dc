"""A list takes ranges, in a box and in a design file."""

import pytest
from pytest import approx

from arraydash import InputError, planar_array, reflector


def azimuths(value):
    return planar_array.Design.from_values({"beams_az_deg": value}, typed=True).beams_az_deg


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("-60:30:60", [-60, -30, 0, 30, 60]),
        ("−60 : 40 : 50°", [-60, -20, 20]),
        ("60:-60:-60", [60, 0, -60]),
        ("0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
        ("-60 to 60 step 60", [-60, 0, 60]),
        ("-45, -10:10:10, 45", [-45, -10, 0, 10, 45]),
        ("5:1:5", [5]),
        (["-20:20:20", 33, "0:0.5:1 rad"], [-20, 0, 20, 33, 0, 28.6479, 57.2958]),
    ],
)
def test_a_range_stands_for_its_numbers(value, expected):
    assert azimuths(value) == approx(expected, abs=1e-4)


def test_a_range_keeps_its_unit():
    assert reflector.Design(band_ghz="9000:500:10000 MHz, 11 GHz").band_ghz == (9, 9.5, 10, 11)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("-60:60", "start, step and stop"),
        ("-60..60", "start, step and stop"),
        ("-60 to 60", "start, step and stop"),
        ("0:0,5:2", "start, step and stop"),
        ("0:1:2,5", "start, step and stop"),
        (["1:2:3:4"], "start, step and stop"),
        ("0:0:10", "never leads"),
        ("0:-1:10", "never leads"),
        ("0:0.000001:60", "60,000,001 entries"),
    ],
)
def test_a_faulty_range_is_refused_with_its_cause(value, words):
    with pytest.raises(InputError, match=words) as caught:
        azimuths(value)
    assert caught.value.key == "beams_az_deg"
