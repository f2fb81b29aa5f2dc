"""From keys and files to the array: each model against nec2c, and every refusal and warning."""

import numpy as np
import pytest

from arraydash import InputError, Pattern, as_built
from arraydash.arrays.model import Array
from arraydash.as_built import Coupling, EmbeddedPatterns, build, figures
from arraydash.inputs.settings import settings
from arraydash.patterns.element import element_gain

from .. import nec
from .line import BAND, ROW, Design, Fields, design, error_db

GHZ = 2.4 * np.array(BAND)
WEIGHTS = np.array([0.4, 0.8j, -1, 0, 0.7 - 0.2j, 0.3])


def patterns(shift_wl=0.0, step_deg=5.0):
    """About an origin that is moved along the array by this much, for each element or for all."""
    theta, fields = ROW.embedded(BAND, step_deg)
    fields = fields * Array.line(shift_wl + np.zeros(6)).phases(theta, BAND).conj()
    return EmbeddedPatterns.from_fields(theta, fields, GHZ)


def matrix():
    return Coupling.read(ROW.touchstone(BAND), "row.s6p")


def mended(design, note):
    return design.replace(**note.remedy.changes)


def test_without_its_keys_the_array_is_ideal_and_they_come_last():
    built = build(Design())
    assert (built.judged_on, built.freq_ratios, built.notes) == ("ideal array", (1.0,), ())
    assert not built.array.is_coupled
    assert next(iter(settings(Design))) == "elements"


@pytest.mark.parametrize("origin_wl", [0.0, 1.5, -7.0])
def test_patterns_every_five_degrees_hold_between_angles_and_frequencies(origin_wl):
    built = build(Design(embedded_patterns_file=patterns(origin_wl), fractional_bandwidth=0.05))
    assert built.notes == ()
    assert built.freq_ratios == (0.975, 1.0, 1.025)
    assert error_db(built.array) < -58
    assert error_db(built.array, 1.025) < -38  # ±5 % is a wide step for a resonant dipole
    many = built.array.fields(np.array([10.0, 33.0]), np.linspace(0.95, 1.05, 5))
    assert many[3] == pytest.approx(built.array.fields(np.array([10.0, 33.0]), 1.025))


def test_own_origins_are_detected_and_the_guess_is_said():
    guessed = Design(embedded_patterns_file=patterns(np.array(ROW.positions_wl)))
    (note,) = build(guessed).notes
    assert "phase_reference" in note.text
    assert error_db(build(guessed).array) < -58
    assert build(mended(guessed, note)).notes == ()
    wrong = guessed.replace(phase_reference="common")
    assert "count from each element's own" in build(wrong).notes[0].text


def test_a_common_origin_needs_no_positions():
    wrong = Design(embedded_patterns_file=patterns(), spacing_wl=0.4)
    (note,) = build(wrong).notes
    assert error_db(build(wrong).array) < -58
    assert note.remedy.changes == {"spacing_wl": 0.6}
    assert build(mended(wrong, note)).notes == ()


@pytest.mark.parametrize("choice", ["reverse", "conjugate"])
def test_elements_that_run_backwards_are_said_and_can_be_turned(choice):
    theta, fields = ROW.embedded(BAND, 5.0)
    turned = fields[:, ::-1] if choice == "reverse" else fields.conj()
    files = {"a.csv": nec.embedded_csv(theta, turned, GHZ)}
    (note,) = build(design(files, embedded_patterns_file="a.csv")).notes
    assert "negative θ" in note.text
    built = build(design(files, embedded_patterns_file={"path": "a.csv", choice: True}))
    assert built.notes == ()
    assert error_db(built.array) < -58


def test_one_angle_calibrates_the_channels():
    gains = np.exp(np.linspace(-0.1, 0.1, 6) + 1j * np.linspace(0, 2, 6) ** 2)
    at = np.array([20.0])
    measured = gains[:, None] * Array.line(np.array(ROW.positions_wl)).phases(at)
    file = EmbeddedPatterns.from_fields(at, measured)
    array = build(Design(embedded_patterns_file=file, fractional_bandwidth=0.2)).array
    own = array.own_fields(np.array([-50.0]), 1.1)[:, 0]
    assert own / own[0] == pytest.approx(gains / gains[0], rel=1e-4)


def test_the_matrix_and_one_pattern_give_the_embedded_ones():
    lone = element_gain(Pattern.read(ROW.isolated_csv(), "lone.csv"))
    built = build(Design(coupling_file=matrix()), lone)
    theta, truth = ROW.driven_db(WEIGHTS)
    field = np.abs(built.array.field(WEIGHTS, theta))
    wanted = 10 ** (truth[0] / 20)
    assert field / field.max() == pytest.approx(wanted / wanted.max(), abs=0.002)
    assert built.misfit < 0.001
    assert built.notes == ()


def test_a_wrong_reference_plane_is_said():
    wrong = Design(coupling_file=matrix(), coupling_phase_deg=90)
    (note,) = build(wrong).notes
    assert "embedded patterns" in note.text
    assert build(mended(wrong, note)).notes == ()


def test_gain_and_reflections_are_those_of_nec():
    built = build(Design(embedded_patterns_file=patterns(), coupling_file=matrix()))
    theta, gain_db = ROW.driven_db(WEIGHTS)
    returned = ROW.s_matrices(BAND)[1] @ WEIGHTS
    assert as_built.metrics(built, WEIGHTS, theta) == pytest.approx(
        {
            "realised_gain_dbi": gain_db.max(),
            "reflected_power_frac": np.sum(abs(returned) ** 2) / np.sum(abs(WEIGHTS) ** 2),
        },
        rel=1e-3,
    )
    reflection = as_built.tables(built.array, WEIGHTS)["ports.csv"]()["active_reflection_db"]
    assert np.isnan(reflection[3])
    assert reflection[1] == pytest.approx(20 * np.log10(abs(returned[1] / 0.8)), abs=0.01)
    levels = figures.port_levels(built.array)
    drawn = figures.patterns(levels), figures.matrix(levels)
    assert all([*drawn, figures.reflection(built, WEIGHTS)])


@pytest.mark.parametrize("height_wl", [0.25, 0])
def test_nec_gives_the_models_pattern_from_our_deck(height_wl):
    values = {"dipole_length_wl": 0.47, "dipole_height_wl": height_wl, "frequency_ghz": 9.4}
    array = build(Design(positions_wl=(-1, -0.5, 0.1, 0.6, 1.3, 1.8), **values)).array
    theta, level_db = nec.pattern_db(as_built.files(array, WEIGHTS, 9.4)["array.nec"]())
    assert theta == pytest.approx(np.linspace(-90, 90, 721))
    field = np.abs(array.field(WEIGHTS, theta))
    assert 10 ** ((level_db - level_db.max()) / 20) == pytest.approx(field / field.max(), abs=0.02)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"elements": 8}, "has 6 (elements|ports), but elements = 8"),
        ({"frequency_ghz": 3.0}, "2.28 to 2.52 GHz, but frequency_ghz = 3"),
        ({"fractional_bandwidth": 0.2}, "does not span the band from 2.16 to 2.64 GHz"),
    ],
)
@pytest.mark.parametrize("key", ["embedded_patterns_file", "coupling_file"])
def test_a_file_that_does_not_fit_is_refused_with_a_remedy(key, values, words):
    values = values | {key: matrix() if key == "coupling_file" else patterns()}
    with pytest.raises(InputError, match=words) as caught:
        Design.from_values(values)
    assert Design.from_values(values | caught.value.remedy.changes).frequency_ghz == 2.4


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"positions_wl": [0, 1, 2]}, "lists 3 elements"),
        ({"positions_wl": [0, 1, 2, 2, 3, 4]}, "must rise"),
        ({"dipole_length_wl": 0.3, "dipole_radius_wl": 0.02}, "too thick"),
        ({"dipole_length_wl": 0.5, "dipole_height_wl": 0.001}, "too thick"),
        ({"dipole_length_wl": 0.5, "elements": 200}, "128 at most"),
    ],
)
def test_an_impossible_array_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        Design.from_values(values)


def test_a_file_sets_the_elements_the_frequency_and_the_spacing():
    before = {"elements": 16, "spacing_wl": 0.5, "frequency_ghz": 9.4}
    after = before | {"embedded_patterns_file": patterns()}
    for dependent in as_built.DEPENDENT_DEFAULTS:
        after |= dependent.rule(Fields.from_values(before), Fields.from_values(after))
    assert [after[key] for key in before] == [6, 0.6, 2.4]
