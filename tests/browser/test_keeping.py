"""Nothing is lost: named designs, what the first release stored, and blocked storage."""

import json
from pathlib import Path

from playwright.sync_api import expect

from .driver import Workbench

RELEASED = Path(__file__).parents[1] / "frozen" / "format-1" / "browser-storage.json"
STORE_AS_RELEASED = """async ({tab, kept}) => {
    sessionStorage.arraydashTab = tab;
    const opening = indexedDB.open("arraydash", 1);
    opening.onupgradeneeded = () =>
        opening.result.createObjectStore("kept").createIndex("at", "at");
    await new Promise((resolve) => opening.onsuccess = resolve);
    const writing = opening.result.transaction("kept", "readwrite");
    for (const [key, value] of Object.entries(kept))
        writing.objectStore("kept").put({value, at: Date.now()}, key);
    await new Promise((resolve) => writing.oncomplete = resolve);
}"""
_BLOCK_STORAGE = """for (const name of ["localStorage", "sessionStorage", "indexedDB"])
    Object.defineProperty(window, name, {get() { throw new DOMException("", "SecurityError") }})"""


def test_a_named_design_outlives_its_tab_and_travels_with_its_pins(app, browser, tmp_path):
    first = Workbench(browser, app.url, profile=app.context).visit("shaped-beam")
    first.set(elements=18).press("Pin").set(elements=21).name("Mast <2> / 9 GHz")
    assert "18 elements" in first.traces("pattern")
    link = first.press("Copy link", menu="Share").page.evaluate("navigator.clipboard.readText()")
    with first.page.expect_download() as download:
        first.press("Everything (zip)", menu="Export")
    assert download.value.suggested_filename == "Mast-2-9-GHz.zip"
    download.value.save_as(tmp_path / "renamed.zip")
    assert b"<h1>Mast &lt;2&gt; / 9 GHz</h1>" in first.download("report.html")

    def expect_it_whole():
        assert app.settle().part("name").input_value() == "Mast <2> / 9 GHz"
        assert app.value("elements") == "21"
        assert "18 elements" in app.traces("pattern")

    recent = app.visit("", wait=False).part("recent").locator(".list-group-item")
    expect(recent).to_contain_text(["Elements 21 · 1 pin"])
    recent.get_by_role("link").click()
    app.page.wait_for_url("**/shaped-beam*")
    expect_it_whole()

    # Two tabs that edit one design each keep their own.
    app.set(elements=22)
    first.set(elements=23).close()
    for arrive in (lambda: app.page.goto(link), lambda: app.open_files(tmp_path / "renamed.zip")):
        app.tab("Comparison").press("Unpin").example("shaped-beam-flat")
        expect(app.part("name")).to_have_value("")
        arrive()
        expect(app.part("name")).not_to_have_value("")
        expect_it_whole()
    app.visit("", wait=False)
    expect(recent.filter(has_text="Elements 22")).to_have_count(1)
    recent.filter(has_text="Elements 23").get_by_role("button", name="Delete").click()
    expect(recent.filter(has_text="Elements 23")).to_have_count(0)
    app.press("Undo", wait=False)
    expect(recent.filter(has_text="Elements 23")).to_have_count(1)


def test_what_the_first_release_stored_opens_whole(app):
    app.page.goto(f"{app.url}/assets/icon.svg")
    app.page.evaluate(STORE_AS_RELEASED, json.loads(RELEASED.read_text(encoding="utf-8")))
    expect(app.visit("", wait=False).part("recent")).to_contain_text("shaped beam · 1 pin")
    app.visit("shaped-beam")
    assert (app.value("elements"), app.metric("sidelobe_db")) == ("20", -33)
    assert "Pin 1" in app.traces("pattern")
    expect(app.part("panel", "element_pattern_file")).to_contain_text("bench element.csv")
    expect(app.part("reuse", "element_pattern_file")).to_contain_text("bench element.csv")
    assert app.press("Undo").press("Undo").metric("sidelobe_db") == -30


def test_it_works_where_the_browser_stores_nothing_and_says_so_once(app, tmp_path):
    app.page.add_init_script(_BLOCK_STORAGE)
    note = app.visit("shaped-beam", wait=False).toast()
    expect(note).to_contain_text("keeps no data")
    assert app.settle().set(sidelobe_db="−32").metric("sidelobe_db") == -32

    # A pattern that is given to Open is offered as the element.
    pattern = tmp_path / "horn.csv"
    pattern.write_text("theta,gain_db\n" + "".join(f"{t},{-t * t / 900}\n" for t in range(-90, 91)))
    app.open_files(pattern).press("Use it as Element pattern")
    expect(app.part("panel", "element_pattern_file")).to_contain_text("horn.csv")

    design = tmp_path / "filter.toml"
    design.write_text('problem = "grid-filter"\npass_angle_deg = 7')
    app.part("open").locator("input").set_input_files(design)
    app.page.wait_for_url("**/grid-filter")
    assert app.settle().value("pass_angle_deg") == "7"
    expect(note).to_have_count(0)
