"""What the boxes and sliders show of a value, and the tables' escaping."""

import html

import pytest
from pytest import approx

from arraydash.inputs.display import Display
from arraydash.shaped_beam import Design
from arraydash.workbench import readings
from layouts.tables import markdown

# At this frequency a wavelength is 100 mm.
VALUES = Design(frequency_ghz=2.99792458).values()


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        ("λ", 0.5, "0.5"),
        ("mm", 0.5, "50"),
        ("λ", "0,5", "0,5"),
        ("mm", "0,5", "50"),
        ("mm", "45,5 mm", "45,5"),
        ("λ", "45,5 mm", "0.455"),
        ("λ", "4 cm", "4 cm"),
        ("mm", "1..2", "1..2 λ"),
        ("mm", None, ""),
    ],
)
def test_a_box_keeps_what_was_typed_wherever_that_is_still_true(unit, value, text):
    display = Display(Design, VALUES, {"length": unit})
    assert readings.box_text(display, display.fields["spacing_wl"], value) == text


@pytest.mark.parametrize("value", [-70, -12.5, -3])
def test_a_sliders_range_grows_to_hold_its_value_on_the_same_steps(value):
    display = Display(Design, VALUES)
    field = display.fields["sidelobe_db"]
    value = min(max(value, field.limits[0]), field.limits[1])
    found = readings.slider_props(display, field, value, (-40, -10, 0.5))
    assert field.limits[0] <= found["min"] <= found["value"] == value <= found["max"]
    assert (found["min"] + 40) % 0.5 == approx(0)


def test_an_edit_names_the_lengths_that_it_rescaled():
    later = VALUES | {"frequency_ghz": 2 * VALUES["frequency_ghz"]}
    now, before = (Display(Design, values, {"length": "mm"}) for values in (later, VALUES))
    found = readings.also_changed(now, later, before, VALUES, ["frequency_ghz"])
    assert [(field.key, change) for field, change in found] == [("spacing_wl", "50 → 25 mm")]


def test_a_cells_text_stays_text_in_a_table():
    text = "<b>a|b</b> *c* [d](e) `f` $g$ www.example.org\nh"
    (cell,) = markdown(["Name"], [[text]]).splitlines()[2].strip("|").split("|")
    assert not set(cell) & set("<>*[]()`$.")
    assert html.unescape(cell) == text
