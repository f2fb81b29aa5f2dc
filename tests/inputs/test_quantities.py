"""A typed quantity is read whole, or refused by name."""

import math
import random

import pytest
from pytest import approx

from arraydash import InputError, grid_filter, reflector, shaped_beam
from arraydash.inputs import quantities, units


def grid(**values):
    return grid_filter.Design.from_values(values)


@pytest.mark.parametrize(
    "text",
    ["9,4", "9.4", " 9.4 GHz", "9400 MHz", "9 400MHz", "9,4ghz", "9.4e9 Hz", "９.４", "+9.4"],
)
def test_a_frequency(text):
    assert grid(frequency_ghz=text).frequency_ghz == 9.4


@pytest.mark.parametrize("text", ["−20", "–20", "- 20", "-20°", "−20 deg", "-20,0", "-20º"])
def test_a_negative_angle(text):
    assert shaped_beam.Design(theta_start_deg=text).theta_start_deg == -20


def test_a_length_goes_by_the_designs_own_frequency_in_boxes_and_cells():
    cells = [{"position_wl": 0, "width_wl": "20 mil"}]
    design = grid(frequency_ghz="28000 MHz", period_wl="2 mm", aperture_mm="30 λ", grids=cells)
    wavelength_mm = 299.792458 / 28
    assert design.period_wl == approx(2 / wavelength_mm)
    assert design.aperture_mm == approx(30 * wavelength_mm)
    assert design.grids[0].width_wl == approx(0.508 / wavelength_mm)
    assert grid(frequency_ghz=10, bandwidth_percent="200 MHz").bandwidth_percent == approx(2)


def test_other_spellings():
    design = shaped_beam.Design(ripple_db="±0,5 dB", trials="10,000", spacing_wl=",5", seed="7")
    assert (design.ripple_db, design.trials, design.spacing_wl) == (0.5, 10_000, 0.5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("6, 18", (6, 18)),
        ("6,18", (6, 18)),
        ("6,12,18", (6, 12, 18)),
        ("[6.5,18]", (6.5, 18)),
        ("9,4; 9,6", (9.4, 9.6)),
        ("9,4 9,6", (9.4, 9.6)),
        ("9,4, 9,6 GHz", (9.4, 9.6)),
        ("9400 9600 MHz", (9.4, 9.6)),
        ("9400 MHz,10 GHz", (9.4, 10)),
        ("", ()),
    ],
)
def test_a_list(text, expected):
    assert reflector.Design(band_ghz=text).band_ghz == expected


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"frequency_ghz": "9,400"}, "could be 9.400 or 9400"),
        ({"frequency_ghz": "9.4.1"}, "must be a number"),
        ({"frequency_ghz": "10²"}, "'²' is not a known unit"),
        ({"frequency_ghz": "9.4 GHz x"}, "is not a known unit"),
        ({"frequency_ghz": "2 f0"}, "multiple of itself"),
        ({"frequency_ghz": "16 mm"}, "mm does not fit here. Use Hz, kHz"),
        ({"period_wl": "2 mm", "frequency_ghz": "nine"}, "^frequency_ghz = 'nine'"),
        ({"cut_frequencies_ghz": "9,4"}, "could be 9.4 or 9, 4"),
        ({"grids": [{"position_wl": 0, "width_wl": "1 dB"}]}, "grids, row 1, width_wl = '1 dB'"),
    ],
)
def test_what_cannot_be_read_whole_is_refused(values, message):
    with pytest.raises(InputError, match=message) as refusal:
        grid_filter.Design.from_values(values, typed=True)
    assert refusal.value.key in values


def test_any_unit_goes_to_any_of_its_kind_and_back():
    rng = random.Random(0)
    for symbol in ("°", "GHz", "mm", "µs", "%"):
        for one in units.alike(units.find(symbol)):
            other, value = rng.choice(units.alike(one)), rng.uniform(0.01, 0.25)
            there = quantities.read(f"{value} {one.symbol or 'frac'}", other.symbol, lambda _: 3)
            assert units.convert(there, other, one, lambda _: 3) == approx(value)
    assert quantities.read("30°", units.SINE, float) == approx(math.sin(math.pi / 6))
