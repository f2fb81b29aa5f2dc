"""The tutorial's steps on the page. ARRAYDASH_PICTURES=docs/pictures retakes its pictures."""

import os
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from arraydash import calibration
from arraydash.shaped_beam.problem import PROBLEM

from .. import nec
from . import pictures

PICTURES = os.environ.get("ARRAYDASH_PICTURES")


def shows(app, picture, *, misses, model):
    expect(app.page.locator(".metric.fail")).to_have_count(misses)
    expect(app.page.locator(".messages")).to_contain_text(f"Model: {model}")
    if PICTURES:
        pictures.save(app, Path(PICTURES, f"tutorial-{picture}.png"))


def test_from_the_specification_to_a_deck_that_nec_passes(app):
    app.page.set_viewport_size({"width": 1366, "height": 900})
    app.visit("shaped-beam").name("Radar column")
    app.set(shape="csc2", theta_start_deg=5, theta_stop_deg=45, ripple_db="0,4", sidelobe_db="−28")
    app.set(elements=24, frequency_ghz="2800 MHz", spacing_wl="53.5 mm")
    app.set(phase_bits=6, amplitude_step_db=0.5)
    element = PROBLEM.folder / "examples" / "shaped-beam-dipole-synthetic.csv"
    app.upload("element_pattern_file", element).control("shape").scroll_into_view_if_needed()
    shows(app, "ideal", misses=0, model="ideal array")

    app.set(dipole_length_wl="0.46 λ", source_ohm=70).settle()
    shows(app, "coupled", misses=2, model="coupled dipoles")

    app.remedy("Design on the array as built").press("Remove").press("Run")
    app.control("shape").scroll_into_view_if_needed()
    shows(app, "built", misses=0, model="coupled dipoles")
    assert (app.value("transition_left_deg"), app.value("transition_right_deg")) == ("11", "7")

    theta, level = nec.pattern_db(app.download("array.nec"))
    beam = (theta >= 5) & (theta <= 45)
    error = level[beam] + 20 * np.log10(np.sin(np.radians(theta[beam])) / np.sin(np.radians(5)))
    assert np.ptp(error) / 2 <= 0.4
    assert level[(theta <= -6) | (theta >= 52)].max() - (error.max() + error.min()) / 2 <= -28

    app.press("Calibrate the built array", menu="Share", wait=False)
    app.page.wait_for_url("**/calibration")
    folder = calibration.problem.PROBLEM.folder / "examples"
    settings = folder / "calibration-tutorial-settings.csv"
    app.settle().name("Radar column, unit 1")
    if PICTURES:
        app.toast().get_by_role("button").click()
    assert app.download("next_settings.csv") == settings.read_bytes()
    app.upload("settings_file", settings)
    app.upload("measurements_file", folder / "calibration-tutorial-cuts-synthetic.csv")
    shows(app, "calibrated", misses=0, model="coupled dipoles")
    assert "channel 7 feeds element 8" in " ".join(app.warnings())
    assert app.build()["Feeds element"][5:9] == ["6", "8", "7", "9"]
