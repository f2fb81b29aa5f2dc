"""The page as a Dash app: short jobs, upgrades, what a release stored, the keyboard and phones."""

import json
import re
from pathlib import Path

from playwright.sync_api import expect

from ..servers import serving
from ..tables import read_csv
from .driver import Workbench
from .test_keeping import STORE_AS_RELEASED

RELEASED = Path(__file__).parents[1] / "frozen" / "2253654" / "browser-storage.json"
_TYPES_AS_ON_WINDOWS = """import mimetypes
for suffix in (".js", ".css", ".svg"):
    mimetypes.add_type("text/plain", suffix)
"""
_DROP = """(node, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "dropped.toml"));
    node.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def test_a_short_job_starts_by_itself_and_a_newer_edit_replaces_it(app):
    app.visit("shaped-beam").set(method="convex")
    box = app.part("input", "elements")
    box.fill("68")
    app.page.wait_for_function("() => app.solving.job.token")
    box.fill("30")
    box.blur()
    assert not app.settle().is_stale()
    assert len(app.build()["Element"]) == 30

    app.set(elements=120)
    expect(app.status()).to_have_text("Out of date: press Run")
    assert app.is_stale()


def test_the_plot_follows_a_slider_while_it_is_held(app):
    thumb = app.visit("shaped-beam").control("sidelobe_db").get_by_role("slider").bounding_box()
    app.page.mouse.move(thumb["x"] + 6, thumb["y"] + 6)
    app.page.mouse.down()
    app.page.mouse.move(thumb["x"] - 14, thumb["y"] + 6, steps=20)
    held = float(app.settle().value("sidelobe_db"))
    assert held < -35
    assert abs(app.metric("sidelobe_db") - held) < 0.05
    app.page.mouse.up()


def test_a_slow_answer_dims_the_result_only_if_the_design_has_changed(app):
    held = []
    app.visit("time-modulated").page.route("**/_dash-update-component*", lambda r: held.append(r))
    app.page.evaluate("app.solving.redraw()")  # as when a remedy is found, or the window narrows
    app.page.wait_for_timeout(900)
    assert (len(held), app.is_stale()) == (1, False)
    app.page.unroute_all()
    app.settle().page.route("**/_dash-update-component*", lambda r: held.append(r))
    app.control("steer_deg").get_by_role("slider").press("ArrowRight")
    expect(app.part("workbench")).to_contain_class("stale")
    app.page.unroute_all()
    assert not app.settle().is_stale()


def test_long_tables_turn_their_pages_and_the_links_lead_to_groups(app):
    app.visit("planar-array").set(columns=15, rows=14)
    assert app.build()["Element"] == [str(number) for number in range(1, 211)]
    expect(app.part("build-count")).to_have_text("Rows 201 to 210 of 210")
    expect(app.set(rows=6).part("build-count")).to_have_text("90 rows")
    expect(app.part("build-page")).to_be_hidden()

    app.tab("Tables").part("table").select_option("pattern.csv")
    rows = len(read_csv(app.settle().download("pattern.csv"))["u"])
    app.part("table-page").locator(".page-item").nth(-2).click()
    expect(app.part("table-count")).to_contain_text(f"to {rows} of {rows}")
    assert rows > 1000

    group = app.page.locator(".accordion-item:visible").last
    app.part("jumps").get_by_text(group.locator(".accordion-button").inner_text()).click()
    expect(group.locator(".control:visible").first).to_be_in_viewport()

    # A message may lead to a field that the design does not use, whose control is not mounted.
    unused = app.page.locator(".control-number[hidden]").first.get_attribute("data-field")
    app.page.evaluate("(key) => app.controls.reveal(key)", unused)
    expect(app.part("input", unused)).to_be_focused()


def test_what_release_2253654_stored_opens_whole(app):
    stored = json.loads(RELEASED.read_text(encoding="utf-8"))
    app.page.goto(f"{app.url}/assets/icon.svg")
    app.page.evaluate(STORE_AS_RELEASED, stored)
    app.page.evaluate("(local) => Object.assign(localStorage, local)", stored["local"])
    recent = app.visit("", wait=False).part("recent")
    expect(recent).to_contain_text(re.compile("Metal-grid.*Mast 2.*1 pin"))
    expect(app.page.locator("html")).to_have_attribute("data-bs-theme", "dark")

    app.visit("shaped-beam")
    typed = [app.value(key) for key in ("elements", "frequency_ghz", "spacing_wl")]
    assert typed == ["20", "9,4", "15,5"]  # the last in mm, as its switch was left
    assert (app.part("name").input_value(), app.metric("sidelobe_db")) == ("Mast 2", -33)
    assert not app.part("input", "strict").is_checked()  # a later key takes its default
    assert any("18 elements" in name for name in app.traces("pattern"))
    expect(app.part("panel", "element_pattern_file")).to_contain_text("bench element.csv")
    expect(app.part("reuse", "element_pattern_file")).to_contain_text("bench element.csv")
    assert next(iter(app.traces("parameter-sweep").values()))["x"] == [18, 20, 22]
    assert app.part("sweep", "x.stop").input_value() == "22"
    assert app.press("Redo").value("ripple_db") == "0.3"
    assert app.press("Undo").press("Undo").value("sidelobe_db") == "-30"


def test_tabs_come_into_view_and_the_keyboard_reaches_tabs_and_cells(app):
    app.visit("grid-filter").example("grid-filter-dish")
    app.page.get_by_role("tab", name="Build").press("ArrowRight")
    expect(app.page.get_by_role("tab", selected=True)).to_have_text("Map and stack")
    expect(app.settle().part("plot", "map")).to_be_in_viewport(ratio=1)

    rows = len(app.page.evaluate("app.history.state.values.grids"))
    app.cell("grids", 0, "width_wl").press("ArrowDown")
    expect(app.cell("grids", 1, "width_wl")).to_be_focused()
    expect(app.press("Remove row").cell("grids", rows - 1, "width_wl")).to_have_count(0)
    expect(app.press("Add row").cell("grids", rows - 1, "width_wl")).to_be_visible()


def test_a_file_can_be_pasted_or_dropped_anywhere(app):
    app.visit("shaped-beam").press("Paste: Element pattern", wait=False)
    app.part("paste-text").fill("theta\tgain\n-90\t-9\n-45\t-3\n0\t0\n45\t-3\n90\t-9\n")
    expect(app.press("Read").part("panel", "element_pattern_file")).to_contain_text("pasted")
    app.page.locator("h1").evaluate(_DROP, 'problem = "shaped-beam"\nelements = 19')
    expect(app.part("input", "elements")).to_have_value("19")


def test_an_outline_is_drawn_before_any_run_and_a_phone_stacks_the_panels(app):
    app.visit("planar-array").set(columns=30, rows=30, method="footprint")
    assert app.is_stale()
    app.draw_outline("map", [(-0.4, -0.3), (0.4, -0.3), (0.0, 0.4)])
    assert len(app.traces("map")["Footprint"]["x"]) == 4

    app.page.set_viewport_size({"width": 375, "height": 740})
    app.page.wait_for_selector("[data-stacked]", state="attached")
    width = app.settle().plot("map").evaluate("(plot) => plot._fullLayout.xaxis2._length")
    assert width > 200


def test_it_loads_where_scripts_are_registered_as_text_and_asks_to_be_reloaded(browser, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(_TYPES_AS_ON_WINDOWS)
    with serving(tmp_path, PYTHONPATH=str(tmp_path)) as server:
        app = Workbench(browser, server.url).visit("shaped-beam")
        assert (app.metric("sidelobe_db"), app.complaints) == (-30, [])

        def as_another_build(route):
            page = route.fetch()
            older = re.sub(r'(arraydash-build" content=")\w+', r"\1older", page.text())
            route.fulfill(response=page, body=older)

        # The page is laid out by its own build, and the server has changed by its first solve.
        app.page.route("**/shaped-beam", as_another_build, times=1)
        app.page.route("**/_dash-update-component*", _laid_out_by_any_build)
        app.visit("shaped-beam")
        expect(app.part("problem")).to_contain_text("arraydash was updated: reload")
        assert app.is_stale()
        with app.page.expect_navigation():
            app.press("Reload", wait=False)
        assert not app.settle().is_stale()
        app.close()


def _laid_out_by_any_build(route):
    body = route.request.post_data_json
    if "_pages_content" in body["output"]:
        del body["build"]
    route.continue_(post_data=json.dumps(body))
