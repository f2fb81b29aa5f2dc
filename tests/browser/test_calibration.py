"""The calibration page: from a panel's design, through its measurements, to its codes."""

import io

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.results.csv_file import to_csv

from .. import nec
from ..calibration import chamber


def test_a_panel_is_handed_over_measured_and_corrected(app, tmp_path):
    app.visit("planar-array").set(columns=5, rows=4, phase_bits=6)
    app.press("Calibrate the built array", menu="Share", wait=False)
    app.page.wait_for_url("**/calibration")
    expect(app.settle().toast()).to_contain_text("Received from")
    assert "Nothing has been measured yet" in app.warnings()[0]
    app.set(planned_measurement="power")
    assert len(set(app.build()["Setting"])) > 10
    link = app.part("build").get_by_role("button", name="next_settings.csv")
    (tmp_path / "settings.csv").write_bytes(plan := app.received(link.click))

    codes = np.genfromtxt(io.BytesIO(plan), delimiter=",", names=True)["phase_code"]
    gains = chamber.errors(np.random.default_rng(0), 20)
    gains[6] = 0
    powers = np.exp(2j * np.pi * codes / 64).reshape(-1, 20) @ gains
    table = {"setting": np.arange(powers.size) + 1, "gain_db": 20 * np.log10(np.abs(powers))}
    (tmp_path / "powers.csv").write_bytes(to_csv(table))
    app.upload("measurements_file", tmp_path / "powers.csv")
    expect(app.page.locator(".messages")).to_contain_text("only the design, as setting 1")
    app.upload("settings_file", tmp_path / "settings.csv")

    live = np.angle(gains[gains != 0], deg=True)
    assert app.metric("phase_rms_deg") == approx(live.std(), abs=0.06)
    assert any("Channel 7 is dead" in text for text in app.warnings())
    assert len(app.build()["Phase code"]) == 20
    assert app.traces("phase_errors")["Known, ±2σ"]["y"] == approx(live - live.mean(), abs=0.01)
    assert len(app.traces("phase_map")["Dead"]["x"]) == 1


def test_the_wrong_sense_of_the_codes_is_mended_by_its_button(app):
    app.visit("calibration").set(phase_codes="delay")
    assert any("count the other way" in text for text in app.warnings())
    assert "Setting" in app.build()
    app.remedy("Codes advance the phase")
    expect(app.page.locator(".metric.fail")).to_have_count(0)
    app.click_plot("fits", 2, app.traces("fits")["Fit error"]["y"][1])
    assert "Setting 2, measured" in app.traces("fitted")


def test_a_touchstone_file_for_each_state_is_dropped_at_once(app, tmp_path):
    for code in range(32):
        matrix = np.array([[0, 0], [0.7 * np.exp(-2j * np.pi * code / 32), 0]])
        (tmp_path / f"state_{code}.s2p").write_bytes(nec.touchstone([matrix] * 2, [2, 3]))
    app.visit("calibration").example("calibration-plan")
    app.upload("states_file", sorted(tmp_path.glob("*.s2p")))
    expect(app.part("panel", "states_file")).to_contain_text("32 phase codes")
    build = app.build()
    phase_deg = np.array([float(cell.replace("−", "-")) for cell in build["Phase (°)"]])
    turns = np.exp(1j * np.radians(phase_deg + 11.25 * np.array(build["Phase code"], int)))
    assert turns == approx(1, abs=1e-3)
