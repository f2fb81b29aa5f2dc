"""Real chamber cuts and real shifters, which may not be redistributed. See docs/validation.md."""

import os
from pathlib import Path

import numpy as np
import pytest

from arraydash import shaped_beam
from arraydash.calibration import Design, States, solve
from arraydash.results.csv_file import to_csv

from . import chamber
from .test_codes import looked_up


@pytest.fixture(scope="module")
def measured():
    if not os.environ.get("ARRAYDASH_MEASURED_CORPUS"):
        pytest.skip("ARRAYDASH_MEASURED_CORPUS does not name the folder of real measurements")
    return Path(os.environ["ARRAYDASH_MEASURED_CORPUS"])


@pytest.fixture(scope="module")
def row(measured):
    """Four printed monopoles behind 4-bit shifters, in eleven settings."""
    names = {"measurements": "cuts", "settings": "settings", "element_pattern": "element"}
    files = {f"{key}_file": measured / "row4" / f"{name}.csv" for key, name in names.items()}
    states = measured / "row4" / "states.csv"
    return Design(**files, states_file=states, frequency_ghz=2.4, spacing_wl="50 mm")


@pytest.mark.parametrize("max_angle_deg", [70, 90])
def test_the_real_arrays_faults_are_found_and_its_misfit_is_admitted(row, max_angle_deg):
    result = solve(row.replace(max_angle_deg=max_angle_deg))
    fits = result.table("fits.csv")
    assert result.table("channels.csv")["feeds_element"].tolist() == [4, 3, 2, 1]
    assert (fits["fit_error_db"].argmax(), fits["status"][5]) == (5, "suspect")
    assert -12 < result.metrics["fit_error_db"] < -6
    assert result.metrics["meets_spec"] is False
    assert any("Design again on embedded_patterns.csv" in text for text in result.warnings)


@pytest.mark.parametrize("skipped", [[], [6, 8]])
def test_its_embedded_patterns_load_on_the_array_page(row, skipped):
    table = solve(row.replace(skipped_settings=skipped)).table("embedded_patterns.csv")
    patterns = shaped_beam.EmbeddedPatterns.read(to_csv(table), "unit.csv")
    stated = {"elements": 4, "spacing_wl": "50 mm", "frequency_ghz": 2.4, "method": "minimax"}
    result = shaped_beam.solve(shaped_beam.Design(**stated, embedded_patterns_file=patterns))
    assert not [text for text in result.warnings if "unit.csv" in text]
    assert result.table("build.csv")["port"] == [4, 3, 2, 1]


def test_the_chambers_own_file_holds_the_same_cut_as_the_table(row, measured):
    own = row.replace(
        measurements_file=measured / "row4" / "chamber_setting3.txt"
    ).measurements_file
    table = row.measurements_file
    expected = table.readings[table["setting"] == 3]
    assert own.readings[np.abs(own.theta_deg) <= 90] == pytest.approx(expected, rel=1e-4)
    assert own.frequency_ghz == 2.4


def highest_side_lobe_db(field):
    """Outside the first minima on each side of the peak, that are 3 dB down or more."""
    level, peak = 20 * np.log10(np.abs(field) / np.abs(field).max()), np.abs(field).argmax()
    dips = np.flatnonzero((np.diff(np.sign(np.diff(level))) > 0) & (level[1:-1] < -3)) + 1
    left, right = dips[dips < peak].max(initial=0), dips[dips > peak].min(initial=level.size)
    return np.r_[level[:left], level[right:]].max()


def held_out_errors(row):
    """For each valid cut: the misses of one element's pattern, and of the other cuts' solution.

    Each is the side-lobe level's error and the rms error of the field's size, both in dB.
    """
    row = row.replace(max_angle_deg=70)
    whole, errors = solve(row).measured, []
    for index in (0, 1, 2, 3, 4, 6, 8, 9, 10):
        result = solve(row.replace(skipped_settings=[6, 8, index + 1]))
        real, u = whole.values[whole.setting == index], whole.points[whole.setting == index].real
        lone = 10 ** (row.element_pattern_file.cut.relative_db(np.degrees(np.arcsin(u))) / 20)
        ideal = lone * np.exp(2j * np.pi * row.spacing_wl * np.outer([3, 2, 1, 0], u))
        for fields in (ideal, result.measured.embedded[1]):
            size = np.abs(whole.settings[index] @ fields)
            left = np.abs(real) - size * (size @ np.abs(real)) / (size @ size)
            misfit_db = 20 * np.log10(np.linalg.norm(left) / np.linalg.norm(real))
            errors.append((highest_side_lobe_db(real) - highest_side_lobe_db(size), misfit_db))
    return np.reshape(errors, (-1, 2, 2))


def test_its_solved_patterns_predict_cuts_that_they_have_not_seen(row):
    (lone_db, _), (solved_db, _) = np.median(np.abs(errors := held_out_errors(row)), axis=0)
    assert lone_db > 4
    assert solved_db < 1
    assert np.median(errors[:, 1, 1]) < -19


@pytest.mark.parametrize(
    ("folder", "frequency_ghz", "count"), [("shifter_4bit", 2.4, 16), ("shifter_varactor", 5.8, 44)]
)
def test_codes_for_a_real_shifter(measured, folder, frequency_ghz, count):
    """Behind a synthetic attenuator. Rounding by the nominal codes gives −20 dB at best."""
    paths = sorted((measured / folder).glob("*.s2p"))
    codes, _, (values,) = Design(states_file=paths, frequency_ghz=frequency_ghz).states_file.grid()
    assert codes.size == count
    states = chamber.with_attenuator(codes, values)
    build = solve(chamber.ramp_design(0.2, -28, states_file=States.from_table(states))).table(
        "build.csv"
    )
    ripple_db, sidelobe_db = chamber.Unit(np.ones(16), np.arange(16)).figures(
        looked_up(states, build)
    )
    assert ripple_db < 0.3
    assert sidelobe_db < -24.5
