"""What holds on every page, whatever its problem."""

import pytest
from playwright.sync_api import expect

from arraydash import problems

_FITS = "() => document.documentElement.scrollWidth <= innerWidth"
_HOVER_LABELS_NAME_THEIR_AXES = """() => document.querySelector(".verdict .js-plotly-plot").data
    .every((trace) => trace.hoverinfo === "skip" || trace.hovertemplate.includes("%{"))"""


def test_the_home_page_leads_to_each_problem(app):
    app.visit("?utm_source=mail", wait=False)
    expect(app.page.locator(".problem-card h2")).to_have_text([p.title for p in problems.every()])
    assert app.serious_faults() == []
    app.visit("no-such-page", wait=False)
    expect(app.page.get_by_role("heading", level=1)).to_have_text("There is no such page")


@pytest.mark.parametrize("key", problems.KEYS)
def test_it_opens_solved_every_tab_works_and_it_fits_a_phone(app, key):
    app.visit(key)
    assert not app.is_stale()
    expect(app.status()).to_contain_text("Solved")
    main_plot = app.page.locator("#main-plot").bounding_box()
    assert main_plot["y"] + main_plot["height"] <= 768
    assert main_plot["height"] > 330
    specification = app.page.locator(".accordion-item:visible").first.bounding_box()
    assert specification["y"] + specification["height"] <= 768
    expect(app.page.get_by_role("tab", selected=True)).to_have_text("Build")
    expect(app.page.get_by_role("tab", name="Build")).to_be_in_viewport()
    assert app.page.evaluate(_HOVER_LABELS_NAME_THEIR_AXES)
    if problems.KEYS.index(key) % 2:  # the check is slow, so the pages share the two themes
        app.press("Switch between light and dark")
    assert app.serious_faults() == []
    for title in app.page.get_by_role("tab").all_inner_texts():
        app.tab(title)
    expect(app.part("theory").locator("mjx-container").first).to_be_visible()
    expect(app.part("theory")).not_to_contain_text("$")
    expect(app.part("theory").locator("[data-mjx-error]")).to_have_count(0)
    app.tab("Tables")
    app.page.set_viewport_size({"width": 375, "height": 740})
    app.page.wait_for_function(_FITS)
    plot, controls = (app.page.locator(name).bounding_box() for name in (".stage", ".sidebar"))
    assert controls["y"] + controls["height"] - plot["y"] <= 740
