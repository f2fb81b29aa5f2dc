"""What every page has from the frame, tried on one: history, pins, links, sweeps and files."""

import io
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect
from pytest import approx

from arraydash.shaped_beam import Design, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..tables import read_csv
from .driver import Workbench

ELEMENT = "element_pattern_file"
MARKUP = "<img src=x onerror=alert(1)> $a$ =1+1"


@pytest.fixture
def element_file(tmp_path):
    """A synthetic element, 6 dB down at ±60°."""
    path = tmp_path / "my element.csv"
    path.write_text("theta,gain\n" + "".join(f"{t},{-(t**2) / 600}\n" for t in range(-90, 91, 5)))
    return path


def clipboard(app):
    return app.page.evaluate("navigator.clipboard.readText()")


def test_a_wrong_value_is_flagged_and_the_last_result_stays(app):
    app.visit("shaped-beam").set(elements=1000)
    expect(app.part("error", "elements")).to_have_text("Elements = 1000: must be from 4 to 256.")
    assert app.is_stale()
    assert app.metric("sidelobe_db") == -30
    app.press("Export", wait=False).press("excitations.csv")
    expect(app.toast()).to_contain_text("must be from 4 to 256")
    app.set(elements=20, spacing_wl=0.4567)
    expect(app.part("error", "elements")).to_be_empty()
    assert not app.is_stale()
    assert app.value("spacing_wl") == "0.4567"


def test_a_button_pressed_straight_after_typing_acts_on_what_was_typed(app):
    app.visit("shaped-beam").part("input", "elements").fill("18")
    assert len(read_csv(app.download("excitations.csv"))["element"]) == 18
    app.part("input", "elements").fill("25")
    app.press("Reset").page.wait_for_timeout(1000)
    assert app.value("elements") == "16"
    app.part("input", "sidelobe_db").fill("-31")
    expect(app.page.locator("[data-metric=sidelobe_db]")).to_contain_text("−31.00 dB")
    assert app.press("Undo").value("sidelobe_db") == "-30"


def test_a_slider_works_by_keyboard(app):
    app.visit("shaped-beam").control("sidelobe_db").get_by_role("slider").press("ArrowLeft")
    expect(app.page.locator("[data-metric=sidelobe_db]")).to_contain_text("−30.50 dB")


def test_a_reload_and_a_visit_elsewhere_lose_nothing(app, element_file):
    app.visit("shaped-beam").set(sidelobe_db=-35).upload(ELEMENT, element_file).press("Pin")
    app.visit("", wait=False).visit("shaped-beam").page.reload()
    assert app.settle().metric("sidelobe_db") == -35
    expect(app.part("panel", ELEMENT)).to_contain_text("my element.csv")
    assert "Same design" in app.traces("pattern")

    app.press("Undo")
    expect(app.part("panel", ELEMENT)).to_contain_text("synthetic")
    assert app.press("Undo").metric("sidelobe_db") == -30
    assert app.press("Redo").value("sidelobe_db") == "-35"
    assert app.press("Reset").value("sidelobe_db") == "-30"

    app.part("reuse", ELEMENT).select_option(label="my element.csv")
    expect(app.part("panel", ELEMENT)).to_contain_text("my element.csv")


def test_a_job_that_outlives_its_page_shows_its_result(app):
    app.visit("shaped-beam").set(method="convex", elements=81).press("Run", wait=False)
    expect(app.status()).to_contain_text("%")
    app.page.reload()
    assert not app.settle().is_stale()
    assert len(app.traces("amplitudes")["Amplitude"]["x"]) == 81


def test_pins_are_overlaid_and_compared(app):
    app.visit("shaped-beam").press("Compare with the published method", menu="Compare")
    table = app.part("comparison")
    expect(table.get_by_role("row", name="Contour edges")).to_contain_text(
        "Peak on the higher edge"
    )
    expect(table.get_by_role("row", name="Elements")).to_have_count(0)
    assert "Published method" in app.traces("deviation")
    for level in (-31, -32, -33):
        app.set(sidelobe_db=level).press("Pin")
    app.press("Pin")
    expect(app.toast()).to_contain_text("room for 4 pins")
    assert app.serious_faults() == []

    app.part("pin", "1").fill(MARKUP)
    app.part("pin", "1").press("Enter")
    expect(app.plot("pattern").locator(".legend")).to_contain_text(MARKUP)
    table.get_by_role("button", name="Load").nth(1).click()
    assert app.settle().metric("sidelobe_db") == -31
    assert "Published method" not in app.press("Unpin").traces("pattern")


def test_a_link_opens_the_same_design_in_another_browser(app, browser, element_file):
    app.visit("shaped-beam").set(elements=21).upload(ELEMENT, element_file)
    link = clipboard(app.press("Copy link", menu="Share"))
    other = Workbench(browser, app.url).visit(link.removeprefix(f"{app.url}/"))
    assert other.download("excitations.csv") == app.download("excitations.csv")
    other.page.goto(link[:-20])
    expect(other.toast()).to_contain_text("damaged or cut short")
    assert other.value("elements") == "21"
    other.close()


def test_exports_and_design_files_open_again(app, tmp_path):
    app.visit("shaped-beam").set(elements=19)
    (tmp_path / "all.zip").write_bytes(app.download("zip"))
    assert app.press("Reset").open_files(tmp_path / "all.zip").value("elements") == "19"

    design = PROBLEM.example_path("shaped-beam-contour")
    app.open_files(design)
    expect(app.toast()).to_contain_text("together with the design file")
    assert app.value("elements") == "19"
    assert (
        app.open_files(design, design.with_name("shaped-beam-isoflux.csv")).value("shape")
        == "table"
    )


def test_the_script_reproduces_the_result(app):
    script = clipboard(
        app.visit("shaped-beam").set(elements=23).press("Copy as Python", menu="Share")
    )
    expect(app.part("copy-text")).to_have_value(script)
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == str(solve(PROBLEM.example().replace(elements=23)).metrics)


def test_a_users_text_stays_text_on_the_page_and_in_the_report(app, element_file, tmp_path):
    named = element_file.rename(tmp_path / f"{MARKUP}.csv")
    app.visit("shaped-beam").upload(ELEMENT, named).tab("Polar and element")
    expect(app.part("panel", ELEMENT)).to_contain_text(MARKUP)
    expect(app.plot("element").locator(".legend")).to_contain_text(MARKUP)
    with zipfile.ZipFile(io.BytesIO(app.download("zip"))) as archive:
        app.page.goto("about:blank")
        app.page.set_content(archive.read("report.html").decode())
    expect(app.page.get_by_role("cell", name=MARKUP)).to_be_visible()
    expect(app.page.locator("#plot-element .legend")).to_contain_text(MARKUP)
    expect(app.page.locator("img")).to_have_count(0)


def test_a_plots_data_comes_as_csv_and_its_zoom_is_kept(app):
    app.visit("shaped-beam").plot("amplitudes")
    data = app.received(app.page.get_by_role("button", name="Amplitudes: download").click)
    assert read_csv(data)["Amplitude (linear)"] == approx(
        app.traces("amplitudes")["Amplitude"]["y"]
    )
    start, end = app.point("pattern", -50, 2), app.point("pattern", 0, -20)
    app.page.mouse.move(*start)
    app.page.mouse.down()
    app.page.mouse.move(*end, steps=5)
    app.page.mouse.up()
    zoom = "(plot) => plot.layout.xaxis.range"
    assert app.set(ramp_db=-8).plot("pattern").evaluate(zoom) == approx([-50, 0], abs=1)
    assert app.press("Reset").plot("pattern").evaluate(zoom) == [-90, 90]


def test_a_sweep_fills_in_and_a_click_loads_its_design(app):
    app.visit("shaped-beam").press("Remove").tab("Sweep")
    app.sweep_form({"x.start": 0, "x.stop": 24, "x.count": 4, "metric": "dynamic_range_db"})
    app.tab("Build").tab("Sweep").press("Run sweep")  # the form outlives its tab
    expect(app.part("sweep-failures")).to_contain_text("Elements = 0: must be from 4 to 256")
    table = read_csv(app.received(app.page.get_by_role("button", name="Sweep: download").click))
    at_24 = solve(Design(elements=24)).metrics["dynamic_range_db"]
    assert table["elements"].tolist() == [0, 8, 16, 24]
    assert table["dynamic_range_db"][3] == approx(at_24)
    assert app.click_plot("parameter-sweep", 24, at_24).value("elements") == "24"

    app.part("sweep", "y.key").select_option("sidelobe_db")
    expect(app.part("sweep", "y.start")).to_have_value("-45")
    app.part("sweep", "y.count").fill("2")
    app.press("Run sweep").click_plot("parameter-sweep", 16, -44)
    assert (app.value("elements"), app.value("sidelobe_db")) == ("16", "-45")
    assert app.serious_faults() == []
