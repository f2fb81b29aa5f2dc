"""The units that are shown, and messages in the page's words, on a stand-in design."""

import pickle
from typing import Literal

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.inputs.design import BaseDesign, Row
from arraydash.inputs.display import Display
from arraydash.inputs.settings import setting
from arraydash.inputs.wording import Link, column_title, describe, labelled
from arraydash.message import Message, Quantity, from_json, to_json

TEN_MM_GHZ = 29.9792458


class Beam(Row):
    sin_theta: float = setting(..., "Direction", "", unit="sin θ", shown_in="°", limits=(-1, 1))


class Design(BaseDesign):
    problem = "stand-in"
    frequency_ghz: float | None = setting(TEN_MM_GHZ, "Frequency", "", unit="GHz")
    elements: int = setting(8, "Elements", "")
    spacing_wl: float = setting(0.5, "Spacing", "", unit="λ", shown_in="mm", limits=(0.1, 2))
    board_mm: float = setting(1.5, "Board", "", unit="mm")
    stop_deg: float = setting(5, "Stop angle", "", unit="°")
    method: Literal["lp"] = setting("lp", "Method", "", choices={"lp": "Linear programme"})
    beams: tuple[Beam, ...] = setting((Beam(sin_theta=0.5),), "Beams", "")


def worded(message, key=None, chosen=None):
    pieces = labelled(message, Display.of(Design(), chosen), key, {"peak_db": "Peak"})
    return "".join(f"[{p.text}|{p.key}]" if isinstance(p, Link) else p for p in pieces)


def test_a_switch_converts_its_fields_and_leaves_a_data_sheets_millimetres():
    words = describe(Design())
    assert (words["spacing_wl"], words["beams"]) == ("5 mm", "Direction 30°")
    words = describe(Design(), {"length": "λ", "angle": "sin θ"})
    assert (words["spacing_wl"], words["board_mm"]) == ("0.5 λ", "1.5 mm")
    assert words["beams"] == "Direction 0.5 sin θ"


@pytest.mark.parametrize("frequency", [None, "many", -1, [3]])
def test_without_a_frequency_lengths_stay_in_wavelengths(frequency):
    assert Display(Design, {"frequency_ghz": frequency}).switches()["length"] == "λ"


def test_a_converted_slider_has_round_steps_within_the_stored_range():
    for ghz in 10 ** np.random.default_rng(0).uniform(-2, 3, 50):
        display = Display.of(Design(frequency_ghz=ghz))
        field = display.fields["spacing_wl"]
        start, stop, step = display.slider(field, (0.1, 2, 0.01))
        assert f"{step:e}"[:8] in ("1.000000", "2.000000", "5.000000")
        assert start / step == approx(round(start / step))
        low, high = (display.read(field, f"{end} mm") for end in (start, stop))
        assert 0.1 - 1e-6 <= low <= 0.11
        assert 1.99 <= high <= 2 + 1e-5


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"spacing_wl": "30 mm"}, "[Spacing|spacing_wl] = 30 mm: must be from 1 to 20 mm."),
        ({"spacing_wl": "3 x"}, "[Spacing|spacing_wl] = '3 x': 'x' is not a known unit."),
        ({"beams": [{}]}, "[Beams|beams], row 1, [Direction|beams] needs a value."),
    ],
)
def test_an_error_speaks_in_labels_and_the_unit_shown(values, expected):
    with pytest.raises(InputError) as caught:
        Design.from_values(values)
    assert worded(caught.value.message, caught.value.key) == expected


STOP = {"stop_deg": -5}
CLEAR = Quantity("spacing_wl", 0.4)


@pytest.mark.parametrize(
    ("message", "in_a_file", "on_the_page"),
    [
        (
            Message("{stop_deg=} must lie above 0°.", STOP),
            "stop_deg = -5 must lie above 0°.",
            "[Stop angle|stop_deg] = −5° must lie above 0°.",
        ),
        (
            "First, " + Message("keep {spacing_wl} under {clear}", clear=CLEAR) + ".",
            "First, keep spacing_wl under 0.4 λ.",
            "First, keep [Spacing|spacing_wl] under 4 mm.",
        ),
        (
            Message("Add elements: {elements=}.", Design()),
            "Add elements: elements = 8.",
            "Add elements: [Elements|elements] = 8.",
        ),
        (
            Message("With {method=lp}, {peak_db}."),
            'With method = "lp", peak_db.',
            "With [Method|method] = Linear programme, Peak.",
        ),
        (
            Message("{name} has no {stop_deg}.", name="{spacing_wl} = 1.csv"),
            "{spacing_wl} = 1.csv has no stop_deg.",
            "{spacing_wl} = 1.csv has no [Stop angle|stop_deg].",
        ),
    ],
)
def test_a_message_reads_in_keys_or_in_labels(message, in_a_file, on_the_page):
    assert message == in_a_file
    for copy in (message, pickle.loads(pickle.dumps(message)), from_json(to_json(message))):
        assert worded(copy) == on_the_page


def test_a_header_becomes_a_label_with_its_unit():
    headers = ("position_mm", "x_wl", "start_us", "phase_code", "sigma_s_per_m")
    titles = ["Position (mm)", "x (λ)", "Start (µs)", "Phase code", "Sigma (S/m)"]
    assert list(map(column_title, headers)) == titles
