"""Known faults are hidden in arrays that nec2c solved, and must be found again."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern
from arraydash.calibration import Design, solve

from .. import nec
from . import chamber
from .chamber import THETA, Unit, error_left, quarter_turns, ramp_design, uploads

BROADSIDE = np.zeros(1)


def planned(**keys):
    return solve(ramp_design(**keys)).next_settings


def calibrated(unit, settings, theta_deg=THETA, *, phase=True, **keys):
    values = unit.read(settings, theta_deg)
    return solve(ramp_design(**uploads(settings, values, theta_deg, phase=phase), **keys))


def warning(result, words):
    (found,) = [text for text in result.warnings if words in text]
    return found


@pytest.mark.parametrize("seed", range(3))
def test_four_cuts_bring_the_beam_back(seed):
    unit = Unit.drawn(seed)
    result = calibrated(unit, planned())
    assert unit.figures(chamber.ramp_weights())[1] > -20
    ripple_db, sidelobe_db = unit.figures(result.excitations)
    assert ripple_db <= 0.1
    assert sidelobe_db <= -31.5
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())
    assert result.metrics["ripple_db"] == approx(ripple_db, abs=0.02)
    assert result.metrics["sidelobe_db"] == approx(sidelobe_db, abs=0.6)
    assert result.metrics["offset_wl"] == approx(np.hypot(*unit.offset_wl), abs=0.005)
    assert result.metrics["phase_rms_deg"] == approx(np.angle(unit.gains, deg=True).std(), abs=0.1)
    assert result.metrics["fit_error_db"] <= result.metrics["holdout_error_db"] < -37


@pytest.mark.parametrize(
    ("kind", "theta_deg"),
    [("patterns", THETA), ("power patterns", THETA), ("field", BROADSIDE), ("power", BROADSIDE)],
)
def test_the_stated_uncertainty_is_the_real_one(kind, theta_deg):
    """64 errors over their σ have an rms of 1, give or take 0.1; σ is itself only estimated."""
    scores = []
    for seed in range(2):
        unit, phase = Unit.drawn(seed), "power" not in kind
        result = calibrated(unit, planned(planned_measurement=kind), theta_deg, phase=phase)
        table, logs = result.table("channels.csv"), np.log(result.gains / unit.gains)
        assert set(table["status"]) == {"ok"}
        scores += [8.686 * logs.real / table["gain_sigma_db"]]
        scores += [np.degrees(logs.imag) / table["phase_sigma_deg"]]
    assert 0.65 < np.sqrt(np.mean(np.square(scores))) < 1.5


@pytest.mark.parametrize("phase", [True, False], ids=["phases", "powers"])
def test_all_faults_at_once(phase):
    """A dead channel, two swaps, a far offset, a pointing error, and cuts at any level."""
    faults = {"dead": [5], "swapped": [(3, 11), (7, 8)], "pointing_deg": -1.5}
    unit = Unit.drawn(7, **faults, offset_wl=(3.75, -2.4))
    settings = planned(planned_measurement="patterns" if phase else "power patterns")
    values = unit.read(settings) * chamber.errors(unit.rng, len(settings), 4, 120)[:, None]
    result = solve(ramp_design(**uploads(settings, values, phase=phase)))
    table = result.table("channels.csv")
    assert table["feeds_element"].tolist() == (unit.wiring + 1).tolist()
    assert table["status"] == ["ok"] * 4 + ["dead"] + ["ok"] * 11
    assert (result.metrics["dead_elements"], result.metrics["swapped_elements"]) == (1, 4)
    assert result.metrics["pointing_error_deg"] == approx(1.5, abs=0.03)
    assert error_left(result.gains, unit.gains) < (0.03, 0.3)
    assert "failed_elements = [5]" in warning(result, "Channel 5 is dead")
    assert "channel 3 feeds element 11" in warning(result, "swapped")
    assert result.excitations[4] == 0
    predicted = result.metrics["ripple_db"], result.metrics["sidelobe_db"]
    assert unit.figures(result.excitations) == approx(predicted, abs=0.1)


def test_more_than_half_of_the_channels_may_be_dead():
    result = calibrated(Unit.drawn(2, dead=range(1, 11)), planned())
    assert result.table("channels.csv")["status"] == ["dead"] * 10 + ["ok"] * 6


def test_one_element_at_a_time_determines_them_but_cannot_be_cross_validated():
    unit = Unit.drawn(2)
    result = calibrated(unit, np.eye(16))
    assert error_left(result.gains, unit.gains)[1] < 0.2
    assert result.metrics["holdout_error_db"] == approx(0, abs=0.1)


def test_reversed_numbering_is_corrected():
    unit = Unit.drawn(1).reversed()
    result = calibrated(unit, planned())
    assert warning(result, "reversed")
    assert result.metrics["swapped_elements"] == 16
    assert unit.figures(result.excitations)[1] < -31.5


def test_one_cut_fits_even_when_it_is_wrong_and_so_warns():
    unit, beam = Unit.drawn(0), chamber.ramp_weights()[None]
    right = calibrated(unit, beam)
    wrong = calibrated(unit, beam, embedded_patterns_file=None, element_cos_power=2)
    assert error_left(right.gains, unit.gains)[1] < 1
    assert error_left(wrong.gains, unit.gains)[1] > 5
    assert wrong.metrics["fit_error_db"] < -35
    for result in (right, wrong):
        assert warning(result, "One cut always fits")
        assert result.metrics["holdout_error_db"] is None
    # The measurement has noise and steps of 1°, and the truth neither.
    measured = right.metrics["measured_ripple_db"], right.metrics["measured_sidelobe_db"]
    assert measured == approx(unit.figures(beam[0]), abs=0.4)


STEERED = np.exp(1j * np.outer(np.linspace(-2, 2, 5), np.arange(16)))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("settings", "theta_deg", "phase"),
    [
        (None, THETA, False),
        (STEERED, THETA, False),
        (None, np.arange(-20.0, 21), True),
        (quarter_turns(0, 64) ** 2, BROADSIDE, False),
        (quarter_turns(0, 36), BROADSIDE, False),
    ],
    ids=["one power cut", "steered power cuts", "a narrow cut", "0° and 180°", "too few"],
)
def test_what_cannot_determine_the_errors_gives_no_correction(settings, theta_deg, phase, seed):
    settings = chamber.ramp_weights()[None] if settings is None else settings
    result = calibrated(Unit.drawn(seed), settings, theta_deg, phase=phase)
    assert (result.metrics["determined"], result.metrics["meets_spec"]) == (False, False)
    assert result.tables().keys().isdisjoint({"build.csv", "excitations.csv"})
    assert result.metrics["sidelobe_db"] is None
    assert "next_settings.csv" in warning(result, "do not determine")
    assert result.table("next_settings.csv")["setting"][0] == len(settings) + 1


def test_the_next_settings_then_determine_them():
    unit, beam = Unit.drawn(3), chamber.ramp_weights()[None]
    table = calibrated(unit, beam, phase=False).table("all_settings.csv")
    weights = 10 ** (table["amplitude_db"] / 20) * np.exp(1j * np.radians(table["phase_deg"]))
    result = calibrated(unit, weights.reshape(-1, 16), phase=False)
    assert unit.figures(result.excitations)[1] < -31.5


@pytest.mark.parametrize("phase", [True, False], ids=["phases", "powers"])
def test_shifters_that_count_the_other_way_are_named(phase):
    settings = planned(planned_measurement="power patterns")
    values = Unit.drawn(0).read(settings.conj())
    result = solve(ramp_design(**uploads(settings, values, phase=phase), phase_bits=6))
    assert result.metrics["determined"] is False
    assert result.missed()[0].remedy.changes == {"phase_codes": "delay"}


def test_a_spoilt_cut_is_suspect_and_can_be_skipped():
    unit, settings = Unit.drawn(4), quarter_turns(4, 7)
    values = unit.read(settings)
    values[2] = unit.read(quarter_turns(9, 1))[0]
    design = ramp_design(**uploads(settings, values))
    result = solve(design)
    assert result.table("fits.csv")["status"] == ["ok", "ok", "suspect", *["ok"] * 4]
    (remedy,) = [note.remedy for note in result.notes() if note.key == "skipped_settings"]
    assert solve(design.replace(**remedy.changes)).warnings == ()


def test_without_the_coupling_the_fit_admits_its_limit():
    unit, lone = Unit.drawn(0), Pattern.read(chamber.ROW.isolated_csv(), "lone.csv")
    result = calibrated(unit, planned(), embedded_patterns_file=None, element_pattern_file=lone)
    assert -25 < result.metrics["fit_error_db"] < -15
    assert unit.figures(result.excitations)[1] < -26
    assert result.metrics["expected_sidelobe_db"] > unit.figures(result.excitations)[1]


@pytest.mark.parametrize("phase", [True, False], ids=["phases", "powers"])
def test_a_panel_numbered_from_behind_on_the_dipole_model(phase):
    panel, rng = nec.Panel(), np.random.default_rng(1)
    theta, phi, fields = chamber.panel_fields(panel, 10.0)
    gains, wiring = chamber.errors(rng, 24), np.arange(24).reshape(4, 6)[:, ::-1].ravel()
    places = np.c_[panel.places_wl, np.zeros(24)].tolist()
    design = Design(
        excitations_file=chamber.as_upload(np.ones(24), places=places),
        dipole_length_wl=0.47,
        source_ohm=120,
    )
    settings = solve(design.replace(planned_measurement="power patterns")).next_settings
    values = chamber.noisy(rng, (settings * gains) @ fields[wiring])
    result = solve(design.replace(**uploads(settings, values, theta, phi, phase=phase)))
    assert result.wiring.tolist() == wiring.tolist()
    assert error_left(result.gains, gains)[1] < 0.5
    assert result.metrics["offset_wl"] == (approx(1.179, abs=0.01) if phase else None)


@pytest.mark.parametrize("seed", range(12))
def test_any_small_array_with_exact_readings_is_recovered_exactly(seed):
    """Uneven lines and scattered panels of cosine elements, against their closed form."""
    rng = np.random.default_rng(seed)
    count, is_panel, phase = int(rng.integers(2, 13)), seed % 3 == 0, bool(seed % 2)
    x = np.cumsum(rng.uniform(0.4, 0.8, count))
    y = rng.uniform(-1, 1, count) if is_panel else np.zeros(count)
    theta, phi = rng.uniform(-75, 75, 150), rng.uniform(0, 180 if is_panel else 0, 150)
    down, around = np.radians([theta, phi])
    turns = np.outer(x, np.sin(down) * np.cos(around)) + np.outer(y, np.sin(down) * np.sin(around))
    fields = np.exp(2j * np.pi * (turns + 1.7 * np.cos(down))) * np.cos(down) ** 0.5
    gains, wanted = chamber.errors(rng, count, 2, 50), chamber.errors(rng, count, 3, 90)
    design = Design(
        excitations_file=chamber.as_upload(wanted, places=np.c_[x, y, 0 * x].tolist()),
        planned_measurement="power patterns",
    )
    settings = solve(design).next_settings
    values = 1e-4 * (settings * gains) @ fields
    result = solve(design.replace(**uploads(settings, values, theta, phi, phase=phase)))
    radiated = result.excitations * gains / wanted
    assert radiated / radiated[0] == approx(1, abs=1e-3)
    assert result.metrics["swapped_elements"] == 0
