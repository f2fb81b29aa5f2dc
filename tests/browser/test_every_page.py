"""What holds on every page, whatever its problem."""

import pytest
from playwright.sync_api import expect

from arraydash import problems

from .driver import Workbench

_TOO_WIDE = "() => document.documentElement.scrollWidth > innerWidth"


def test_the_home_page_leads_to_each_problem(app):
    app.visit("?utm_source=mail", wait=False)
    expect(app.page.locator(".problem-card h2")).to_have_text([p.title for p in problems.every()])
    assert app.serious_faults() == []
    app.visit("no-such-page", wait=False)
    expect(app.page.get_by_role("heading", level=1)).to_have_text("There is no such page")


@pytest.mark.parametrize("key", problems.KEYS)
def test_it_opens_solved_and_every_tab_works(app, key):
    app.visit(key)
    assert not app.is_stale()
    expect(app.status()).to_contain_text("Solved")
    main_plot = app.page.locator(".verdict .plot").bounding_box()
    assert main_plot["y"] + main_plot["height"] <= 768
    assert app.serious_faults() == []
    for title in app.page.get_by_role("tab").all_inner_texts():
        app.tab(title)
    expect(app.part("theory").locator("mjx-container").first).to_be_visible()
    expect(app.part("theory")).not_to_contain_text("$")
    expect(app.part("theory").locator("[data-mjx-error]")).to_have_count(0)
    app.tab("Tables").press("Switch between light and dark")
    assert app.serious_faults() == []


@pytest.mark.parametrize("key", problems.KEYS)
def test_it_fits_a_phone(browser, server, key):
    phone = Workbench(browser, server.url, size=(375, 740), theme="dark").visit(key)
    assert not phone.page.evaluate(_TOO_WIDE)
    phone.close()
