"""Editing a design on a page with units, dependent defaults, a mask, warnings and jobs."""

import tomllib

from playwright.sync_api import expect
from pytest import approx

from arraydash.grid_filter import Design
from arraydash.inputs.settings import settings

from ..tables import read_csv

LIGHT_MM_GHZ = 299.792458
_HELP = """(label) => {
    const {content, visibility} = getComputedStyle(label, "::before");
    return [content, visibility];
}"""


def saved(app):
    return tomllib.loads(app.download("design.toml").decode())


def undo(app):
    app.page.keyboard.press("Control+Z")
    return app.settle()


def test_boxes_keep_their_text_and_speak_the_unit_shown(app):
    app.visit("grid-filter").example("grid-filter-dish")
    for text in ("9,4", "9400 MHz"):
        assert app.set(frequency_ghz=text).value("frequency_ghz") == text
        assert saved(app)["frequency_ghz"] == 9.4
        if text == "9,4":  # lengths that are held in λ have changed in mm, and the page says so
            expect(app.part("followed")).to_contain_text("Period")
    app.set(frequency_ghz="9,4 parsecs")
    expect(app.part("error", "frequency_ghz")).to_contain_text("Frequency = '9,4 parsecs'")
    assert app.value("frequency_ghz") == "9,4 parsecs"
    assert undo(app).value("frequency_ghz") == "9400 MHz"

    wavelength_mm = LIGHT_MM_GHZ / 9.4
    app.units("mm").set(period_wl="6,5").edit_cell("grids", 0, "width_wl", "1,25")
    design = saved(app)
    assert design["period_wl"] == approx(6.5 / wavelength_mm)
    assert design["grids"][0]["width_wl"] == approx(1.25 / wavelength_mm)
    app.units("λ")
    assert float(app.value("period_wl")) == approx(6.5 / wavelength_mm, abs=1e-6)
    cell = app.cell("grids", 0, "width_wl")
    assert float(cell.input_value()) == approx(1.25 / wavelength_mm, abs=1e-6)
    assert saved(app) == design
    assert saved(app.set(period_wl=0.21))["period_wl"] == 0.21

    app.units("mm").set(period_wl=900)
    expect(app.part("error", "period_wl")).to_contain_text("Period = 900 mm: must be from")
    box = undo(app).knob("Gap 1").get_by_role("textbox")
    box.fill("1,45 cm")
    box.blur()
    assert read_csv(app.settle().download("grids.csv"))["position_mm"][1] == approx(14.5, abs=1e-4)

    # A step from beyond a slider's end is one step.
    slider = app.set(rejection_db=110).control("rejection_db").get_by_role("slider")
    slider.press("ArrowLeft")
    step = settings(Design)["rejection_db"].slider[2]
    assert float(app.settle().value("rejection_db")) == 110 - step

    form = {"x.key": "period_wl", "x.start": "6,0", "x.stop": "0.7 cm", "x.count": "3"}
    app.tab("Sweep").sweep_form(form)
    curve, *crosses = app.press("Run sweep").traces("parameter-sweep").items()
    assert curve[1]["x"] == approx([6, 6.5, 7])
    assert crosses
    assert all(name.startswith("Misses") and "Rejection" in name for name, _ in crosses)


def test_values_follow_in_one_step_until_they_are_set(app):
    app.visit("grid-filter")
    opening = app.value("cut_frequencies_ghz")
    app.set(frequency_ghz=28)
    assert app.value("cut_frequencies_ghz") == "27.72, 28, 28.28"
    expect(app.part("followed")).to_contain_text("Also changed")
    app.page.locator("h1").click()
    assert undo(app).value("frequency_ghz") == "9.7"
    assert app.value("cut_frequencies_ghz") == opening
    expect(app.part("undo")).to_be_disabled()

    # They wait for a wrong value to be mended, and are then not lost.
    app.set(ripple_db="x", frequency_ghz=10).set(ripple_db=0.5)
    assert app.value("cut_frequencies_ghz") == "9.9, 10, 10.1"
    app.set(cut_frequencies_ghz="10,0; 10,05").set(frequency_ghz=10.02)
    assert app.value("cut_frequencies_ghz") == "10,0; 10,05"

    # The mask is drawn at once, and can be dragged, while the result is out of date.
    app.press("Reset").set(spacing_sigma_mm=0.02, trials=20000, stop_angle_deg=33)
    assert app.is_stale()
    assert 33 in app.traces("cuts")["Specification"]["x"]
    assert 25 not in app.traces("cuts")["Specification"]["x"]
    app.drag_handle("cuts", "Stop angle", 5)  # within the pass band, and back
    expect(app.status()).to_have_text("Not solved")
    app.drag_handle("cuts", "Rejection", -42).drag_handle("cuts", "Stop angle", 40)
    assert float(app.value("rejection_db")) == approx(42, abs=0.5)
    assert float(app.value("stop_angle_deg")) == approx(40, abs=0.3)

    # A message leads to its control, and mends the fault, without moving the plot.
    place = app.set(spacing_sigma_mm=0).part("plot", "cuts").bounding_box()
    app.set(stop_end_deg=35).part("problem").get_by_role("link").first.click()
    assert app.page.evaluate("document.activeElement.closest('[data-field]') !== null")
    expect(app.part("problem")).not_to_contain_text("_deg")
    assert app.part("plot", "cuts").bounding_box() == place
    assert app.remedy("End the stop band at 85°").value("stop_end_deg") == "85"
    assert not app.is_stale()
    assert app.part("plot", "cuts").bounding_box() == place

    thickness = [float(cell) for cell in app.build()["Thickness (mm)"]]
    assert thickness == approx(read_csv(app.download("build.csv"))["thickness_mm"], abs=1e-4)
    app.part("input", "stop_angle_deg").press("F1")
    text, visibility = app.control("stop_angle_deg").locator("label").evaluate(_HELP)
    assert ("Key: stop_angle_deg" in text, visibility) == (True, "visible")


def test_a_search_is_watched_and_stopped_for_its_best(app):
    app.visit("grid-filter").set(stop_angle_deg=17, substrate_thickness_mm=0.5)
    app.control("map_points")
    app.press("Run", wait=False)
    expect(app.part("plot", "convergence")).to_be_in_viewport()
    expect(app.part("time", "solve")).to_contain_text("spent")
    token = app.page.evaluate("app.solving.job.token")
    assert app.set(map_points=41).page.evaluate("app.solving.job.token") == token
    app.press("Stop and keep the best")
    expect(app.status()).to_contain_text("Stopped")
    assert not app.is_stale()
    assert sum("was stopped" in warning for warning in app.warnings()) == 1
    assert b'"converged": false' in app.download("summary.json")

    # No one else is given it as the design's result.
    app.page.evaluate("app.server.user.owner = 'another'; app.solving.redraw()")
    assert app.settle().is_stale()
