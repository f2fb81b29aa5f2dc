"""The two commonest jobs of a line array, from the page as it opens to the table that is built."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from ..shaped_beam.pencils import THETA, lobes
from ..tables import read_csv


def pattern_db(weights, positions_wl, element_db=0):
    field = np.exp(2j * np.pi * np.outer(np.sin(np.radians(THETA)), positions_wl)) @ weights
    level_db = 20 * np.log10(np.abs(field) + 1e-12) + element_db
    return level_db - level_db.max()


def test_a_steered_taylor_taper_on_five_bits_takes_seven_steps_from_the_home_page(app):
    app.visit("", wait=False).page.locator(".problem-card", has_text="Linear array").click()
    app.settle().set(shape="pencil", elements=32, steer_deg=25, taper_sidelobe_db=-35, phase_bits=5)
    build = read_csv(app.download("build.csv"))

    expect(app.part("warnings")).to_contain_text("Meets the specification")
    weights = 10 ** (build["amplitude_db"] / 20) * np.exp(2j * np.pi * build["phase_code"] / 32)
    angles, levels = lobes(pattern_db(weights, build["position_wl"]))
    assert angles[0] == approx(25, abs=0.3)
    assert levels[1] == approx(app.metric("sidelobe_db"), abs=0.02)
    assert levels[1] < -31.5  # rounding gives −27.9 dB
    drawn = app.traces("pattern")["Pattern"]
    assert drawn["x"][np.argmax(drawn["y"])] == approx(25, abs=0.3)


def test_a_base_station_column_with_downtilt_upper_suppression_and_null_fill(app, tmp_path):
    def patch_db(theta_deg):
        return -((theta_deg / 22) ** 2)

    element = tmp_path / "patch-synthetic.csv"
    rows = (f"{angle},{7 + patch_db(angle):.3f}" for angle in range(-90, 91, 2))
    element.write_text("\n".join(["theta_deg,gain_dbi", *rows]))
    app.visit("shaped-beam").set(shape="pencil", frequency_ghz=1.85, elements=10, spacing_wl=0.85)
    app.upload("element_pattern_file", element)
    app.set(steer_deg=-6, sidelobe_db=-12, upper_sidelobe_db=-18, null_fill_db=-20)

    expect(app.part("warnings")).to_contain_text("Meets the specification")
    build = read_csv(app.download("build.csv"))
    weights = 10 ** (build["amplitude_db"] / 20) * np.exp(1j * np.radians(build["phase_deg"]))
    level_db = pattern_db(weights, build["position_mm"] * 1.85 / 299.792458, patch_db(THETA))
    angles, levels = lobes(level_db)
    assert angles[0] == approx(-6, abs=0.02)
    assert levels[(angles > -5) & (angles < 14)].max() < -17.95
    assert level_db[np.abs(THETA + 11) <= 5].min() == approx(app.metric("null_fill_db"), abs=0.05)
    assert app.metric("null_fill_db") > -20.1
