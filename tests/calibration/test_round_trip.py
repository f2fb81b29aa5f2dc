"""From an array page to the calibration, and with its exports back to that page."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, planar_array, shaped_beam
from arraydash.as_built.hand_over import calibration_values
from arraydash.calibration import Design, solve
from arraydash.calibration.problem import PROBLEM
from arraydash.results.csv_file import to_csv

from .. import nec
from . import chamber
from .chamber import Unit, quarter_turns, ramp_design, uploads

MINIMAX = {"method": "minimax", "transition_left_deg": 20, "transition_right_deg": 8}
CORNERS = ((-0.2, -0.1), (0.4, -0.2), (0.1, 0.4))


def read_back(result, name, kind=shaped_beam.EmbeddedPatterns):
    return kind.read(to_csv(result.table(name)), name)


def commands(result):
    """The weight for each channel, by the column port of the array page's build.csv."""
    build = result.table("build.csv")
    return result.excitations[np.argsort(build.get("port", build["element"]))]


@pytest.mark.parametrize(
    "name", ["shaped-beam", "shaped-beam-csc2cos", "shaped-beam-coupled", "shaped-beam-tutorial"]
)
def test_a_line_arrives_with_its_own_figures_and_nothing_of_the_example(name):
    sent = shaped_beam.solve(shaped_beam.problem.PROBLEM.example(name))
    design = PROBLEM.example().replace(**calibration_values(sent), search_codes=False)
    result = solve(Design.from_values(design.values()))
    assert (design.measurements_file, result.shown_table()) == (None, "next_settings.csv")
    assert result.judged_on == sent.judged_on
    assert result.metrics["ripple_db"] == approx(sent.metrics["ripple_db"], abs=0.005)
    assert result.metrics["sidelobe_db"] == approx(sent.metrics["sidelobe_db"], abs=0.05)


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "taper", "steer_theta_deg": 25, "steer_phi_deg": 40, "phase_bits": 5},
        {"method": "pencil", "dipole_length_wl": 0.47, "spacing_y_wl": 0.6, "steer_theta_deg": 15},
        {
            "method": "footprint",
            "footprint": [{"u": u, "v": v} for u, v in CORNERS],
            "optimise": False,
        },
    ],
    ids=lambda keys: keys["method"],
)
def test_a_panel_arrives_with_its_own_figures(keys):
    """The mask has eight rows a lobe, which miss a crest by up to 0.3 dB."""
    sent = planar_array.solve(planar_array.Design(columns=8, rows=6, **keys))
    result = solve(Design.from_values(calibration_values(sent) | {"search_codes": False}))
    assert result.table("build.csv")["y_wl"] == approx(sent.y_wl)
    assert result.metrics["sidelobe_db"] == approx(sent.metrics["sidelobe_db"], abs=0.3)
    assert result.metrics["ripple_db"] == approx(sent.metrics.get("ripple_db"), abs=0.1)


def test_too_large_a_panel_is_refused():
    with pytest.raises(InputError, match=r"289 elements.*256 at most"):
        calibration_values(
            planar_array.solve(planar_array.Design(columns=17, rows=17, method="taper"))
        )


@pytest.mark.parametrize("name", ["embedded_patterns.csv", "modelled_patterns.csv"])
def test_a_unit_with_a_dead_and_swapped_channels_is_designed_for_again(name):
    unit, settings = Unit.drawn(0, dead=[8], swapped=[(2, 13)]), quarter_turns(1, 32)
    result = solve(ramp_design(**uploads(settings, unit.read(settings))))
    assert unit.figures(result.excitations)[0] > 1
    patterns = read_back(result, name)
    again = shaped_beam.solve(
        shaped_beam.Design(**MINIMAX, embedded_patterns_file=patterns, failed_elements=[8])
    )
    assert not [text for text in again.warnings if name in text]
    ripple_db, sidelobe_db = unit.figures(commands(again))
    assert ripple_db < 0.15
    assert sidelobe_db < -30


def test_embedded_patterns_need_more_cuts_than_elements():
    settings = quarter_turns(1, 16)
    result = solve(ramp_design(**uploads(settings, Unit.drawn(0).read(settings))))
    assert "embedded_patterns.csv" not in result.tables()


def test_channels_load_on_both_pages_without_a_warning():
    unit, settings = Unit.drawn(1, dead=[4], swapped=[(1, 6)]), quarter_turns(2, 6)
    result = solve(ramp_design(**uploads(settings, unit.read(settings))))
    line = shaped_beam.Design(embedded_patterns_file=read_back(result, "channels.csv"))
    patterns = read_back(result, "channels.csv", planar_array.EmbeddedSpheres)
    panel = planar_array.Design(columns=4, rows=4, method="taper", embedded_patterns_file=patterns)
    for solved in (shaped_beam.solve(line), planar_array.solve(panel)):
        assert not [text for text in solved.warnings if "channels.csv" in text]
        assert solved.table("build.csv")["port"] == (unit.wiring + 1).tolist()
    assert patterns.values[0, :, 0] == approx(unit.gains[unit.wiring], abs=0.05)


def test_channels_that_are_not_determined_do_warn():
    patterns = read_back(solve(PROBLEM.example("calibration-undetermined")), "channels.csv")
    assert patterns.doubts() == ["Its calibration did not determine 16 of the channels."]


@pytest.mark.parametrize("name", ["embedded_patterns.csv", "modelled_patterns.csv"])
def test_a_panels_patterns_predict_nec_on_its_page(name):
    panel, rng = nec.Panel(), np.random.default_rng(2)
    theta, phi, fields = chamber.panel_fields(panel, 10.0)
    gains, settings = chamber.errors(rng, 24), quarter_turns(3, 40, 24)
    files = uploads(settings, chamber.noisy(rng, (settings * gains) @ fields), theta, phi)
    design = PROBLEM.example("calibration-panel").replace(**files)
    patterns = read_back(solve(design), name, planar_array.EmbeddedSpheres)
    lattice = {"columns": 6, "rows": 4, "spacing_y_wl": 0.55, "frequency_ghz": 2.4}
    again = planar_array.solve(
        planar_array.Design(**lattice, method="taper", embedded_patterns_file=patterns)
    )
    assert not [text for text in again.warnings if name in text]
    level = 10 ** (again.directivity_dbi(np.sin(np.radians(theta[phi == 0][:8])), 0)[0] / 20)
    real = np.abs((again.weights * gains) @ fields[:, phi == 0][:, :8])
    assert level / level.max() == approx(real / real.max(), abs=0.02)
