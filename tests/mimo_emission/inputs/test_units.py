"""A specification in degrees, GHz, MHz and µs, and what follows it on the page."""

import numpy as np
import pytest
from pytest import approx

from arraydash.errors import InputError
from arraydash.inputs.wording import describe
from arraydash.mimo_emission import Beam, Design
from arraydash.mimo_emission.inputs.specify import beamlets_of
from arraydash.mimo_emission.problem import PROBLEM

from ..cases import null


def edited(design, **edit):
    values = design.values()
    return Design.from_values(values | edit | PROBLEM.dependent_changes(values, edit))


def test_quantities_become_the_released_keys_and_are_shown_as_given():
    design = Design(
        frequency_ghz="9400 MHz",
        fractional_bandwidth="470 MHz",
        time_bandwidth="100 ns",
        beams=[{"sin_theta": "−30°"}],
        nulls=[null("9.4 GHz", "9870 MHz", "0°", "30 deg")],
    )
    assert (design.fractional_bandwidth, design.time_bandwidth) == approx((0.05, 47))
    assert design.nulls[0].model_dump() == approx(null(1, 1.05, 0, 0.5))
    words = describe(design)
    assert (words["fractional_bandwidth"], words["time_bandwidth"]) == ("470 MHz", "0.1 µs")
    assert words["nulls"] == "f min 9.4 GHz, f max 9.87 GHz, θ min 0°, θ max 30°"


def test_a_span_in_degrees_sets_the_edges_and_is_filled():
    design = Design(elements=16, beams=[{"sin_theta": "30°", "width_deg": 60}])
    assert beamlets_of(design).sines == approx(np.linspace(0, np.sqrt(3) / 2, 15))
    for cells, message in [
        ({"sin_width": "20°"}, "does not fit"),
        ({"width_deg": 130}, "outside visible space"),
        ({"width_deg": 10, "sin_width": 0.1}, "leave the other"),
    ]:
        with pytest.raises(InputError, match=message):
            design.replace(beams=[{"sin_theta": 0.5, **cells}])


@pytest.mark.parametrize(
    ("text", "edges_deg", "width_deg"),
    [
        ("angle_deg,width_deg\n30,60", [0, 60], 60),
        ("Angle (°),Span (°)\n30,60", [0, 60], 60),
        ("sin_theta,sin_width\n0.25,0.5", [0, 30], 0),
        ("sin θ,Width\n0.25,0.5", [0, 30], 0),
        ("angle_deg,sin_width\n0,1", [-30, 30], 0),
        ("0.25,0,9,0.5", [0, 30], 0),
    ],
)
def test_an_uploaded_width_keeps_its_unit(text, edges_deg, width_deg):
    beam = Beam(**Beam.read(text.encode(), "beams.csv", {})["rows"][0])
    assert np.degrees(np.arcsin(beam.edges)) == approx(edges_deg, abs=1e-6)
    assert beam.width_deg == width_deg


def test_a_null_keeps_its_gigahertz_and_the_sampled_band_holds_it():
    moved = edited(PROBLEM.example(), frequency_ghz=2.2)
    assert 2.2 * np.array(moved.nulls[0].region.freqs) == approx([3.3, 3.45])
    assert 2.2 * (1 + moved.oversampling * moved.fractional_bandwidth / 2) > 3.45
    with pytest.raises(InputError, match=r"3\.3 to 3\.45 GHz leaves") as caught:
        edited(PROBLEM.example(), frequency_ghz=1.5)
    assert caught.value.remedy.changes == {"nulls": []}


def test_a_null_far_out_of_band_is_the_fault_that_is_named_and_the_map_follows():
    values = PROBLEM.example().values()
    edits = {"frequency_ghz": 9.5}, {"fractional_bandwidth": "200 MHz"}, {"time_bandwidth": "2 us"}
    for edit in edits:
        values |= edit | PROBLEM.dependent_changes(values, edit)
    with pytest.raises(InputError, match=r"3\.3 to 3\.45 GHz leaves") as caught:
        Design.from_values(values)
    design = Design.from_values(values | caught.value.remedy.changes)
    assert design.oversampling == 4
    assert PROBLEM.plots["map"].layout(design)["yaxis"]["range"] == approx([9.18, 9.82])


@pytest.mark.parametrize(
    "edit",
    [{"fractional_bandwidth": 0.9}, {"fractional_bandwidth": 0.01}, {"time_bandwidth": 1000}],
)
def test_the_oversampling_follows_or_is_offered(edit):
    design = Design.from_values(PROBLEM.example().values())  # as numbers, which the page holds
    with pytest.raises(InputError) as caught:
        design.replace(**edit)
    assert design.replace(**edit, **caught.value.remedy.changes) == edited(design, **edit)


def test_edges_drag_in_degrees_and_gigahertz():
    def dragged(design, label, to):
        (handle,) = (each for each in PROBLEM.plots["map"].handles(design) if each.label == label)
        return design.replace(**handle.move(to))

    design = dragged(dragged(PROBLEM.example(), "Null 1 f max", 3.1), "Null 1 θ min", 30)
    assert design.nulls[0].model_dump() == approx(null(3.1 / 3.2, 3.3 / 3.2, 0.5, 0.573576436))
    assert dragged(design, "Beam 2", -30).beams[1].sin_theta == approx(-0.5)
    wide = dragged(Design(beams=[{"sin_theta": 0, "sin_width": 1, "beamlets": 9}]), "Beam 1 to", 50)
    assert np.degrees(np.arcsin(beamlets_of(wide).sines[[0, -1]])) == approx([-30, 50])
