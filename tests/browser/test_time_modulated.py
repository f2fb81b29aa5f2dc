"""The time-modulated page, from phase sliders and files to the sequence that is to be built."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.time_modulated import Design
from arraydash.time_modulated.problem import PROBLEM

from ..tables import read_csv
from ..time_modulated import recompute


def peak_deg(app, name):
    trace = app.traces("patterns")[name]
    return trace["x"][np.argmax(trace["y"])]


def test_phase_sliders_fibres_and_clicks_move_the_beams(app):
    app.visit("time-modulated").example("time-modulated")
    assert app.metric("fibre_tolerance_mm") == 5.76
    app.set(element_cos_power=0).drag(app.knob("Element 3"), 0.35)
    present = app.traces("region")["This design"]
    assert (present["x"][0], present["y"][0]) == approx((0, -54), abs=5)
    expected = np.degrees(np.arcsin(0.66 - present["y"][0] / 360))  # eq. 4a
    assert peak_deg(app, "h = 1") == approx(expected, abs=0.3)
    expect(app.page.locator("[data-metric=shift_deg]")).to_contain_class("fail")

    app.set(mode="compensate")
    assert peak_deg(app, "h = 1") == approx(41.3, abs=0.3)
    app.set(mode="analyse").click_plot("region", 15, 10)
    present = app.traces("region")["This design"]
    assert (present["x"][0], present["y"][0]) == approx((15, 10), abs=2)
    expect(app.page.locator("[data-metric=shift_deg]")).to_contain_class("pass")

    box = app.control("fibre_errors_mm").locator("input")
    box.fill("0, 0, 10")
    box.blur()
    expect(app.page.locator("[data-metric=shift_deg]")).to_contain_class("fail")
    assert app.settle().traces("region")["This design"]["y"][0] == approx(
        present["y"][0] - 43.25, abs=0.01
    )


def test_sequences_from_the_table_and_from_files(app, tmp_path):
    app.visit("time-modulated").example("time-modulated").set(on_off_db=200)
    app.edit_cell("pulses", 1, "duty_frac", 0.5)
    assert app.metric("sideband_power_frac") == approx(100 - 153 / 2.1, abs=0.05)  # 1 − Σc²/Σc
    app.edit_cell("pulses", 1, "element", 1)
    expect(app.part("error", "pulses")).to_contain_text("row 1 overlaps row 2")

    times = tmp_path / "times.csv"
    times.write_text("element,start_us,width_us\n1,0,25\n2,25,25\n3,50,25\n4,75,25\n")
    app.upload("pulses", times)
    assert (app.value("elements"), app.metric("sideband_power_frac")) == ("4", 75)
    expect(app.knob("Element 4")).to_be_attached()

    examples = PROBLEM.folder / "examples"
    app.upload("sequence_file", examples / "time-modulated-slots.csv")
    assert app.value("elements") == "8"
    expect(app.part("panel", "sequence_file")).to_contain_text("16 time slots")
    assert app.metric("sideband_power_frac") == approx(100 * 13 / 16, abs=0.06)
    app.upload("measured_patterns_file", examples / "time-modulated-patterns-synthetic.csv")
    assert max(app.traces("patterns")["Carrier, measured"]["y"]) == 0


def test_eight_then_sixteen_elements_with_low_sidebands(app):
    app.visit("time-modulated").set(mode="suppress", frequency_ghz="5800 MHz")
    for elements in (8, 16):
        app.set(elements=elements).press("Run")
        expect(app.page.locator(".metric.fail")).to_have_count(0)
        build = read_csv(app.download("build.csv"))
        assert build["position_mm"].max() == approx((elements - 1) * 299.792458 / 5.8 / 2)
        times = {"start_frac": build["on_us"] / 100, "duty_frac": build["width_us"] / 100}
        design = Design(mode="suppress", elements=elements)
        level_db = recompute.sideband_level_db(build | times, design)
        assert level_db <= -20
        assert app.metric("sideband_level_db") == approx(level_db, abs=0.06)

    app.press("Edit this sequence")
    expect(app.part("input", "mode")).to_have_value("analyse")
    app.set(clock_mhz=0.5)
    ticks = read_csv(app.download("ticks.csv"))
    rounded = {
        "element": ticks["element"],
        "start_frac": ticks["start_ticks"] / 50,
        "duty_frac": ticks["duty_ticks"] / 50,
    }
    level_db = recompute.sideband_level_db(rounded, design)
    assert app.metric("clocked_sideband_level_db") == approx(level_db, abs=0.06)


def test_a_job_shows_its_progress_and_can_be_cancelled(app):
    app.visit("time-modulated").set(mode="suppress", elements=64, pulses_per_element=8)
    app.press("Run", wait=False)
    for plot in ("patterns", "timing", "convergence"):
        expect(app.part("plot", plot)).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()
