"""The grid-filter page: gap sliders, synthesis, and patterns handed over by other pages."""

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from ..grid_filter.literal import Layered
from ..tables import read_csv

PAPER = "grid-filter-dish"


def knob(app, number):
    return app.knob(f"Gap {number}")


def exported_gaps(app):
    return np.diff(np.unique(read_csv(app.download("grids.csv"))["position_mm"]))


def expect_gap(app, number, gap_mm):
    """The slider's thumb and the number beside it."""
    box, thumb = (knob(app, number).get_by_role(role) for role in ("textbox", "slider"))
    assert float(box.input_value()) == approx(gap_mm, abs=0.0005)
    assert float(thumb.get_attribute("aria-valuenow")) == approx(gap_mm, abs=0.011)


def test_each_gap_has_a_slider(app):
    app.visit("grid-filter").example(PAPER)
    assert app.metric("half_power_angle_deg") == 14.52
    expect_gap(app, 2, 14.866)
    app.drag(knob(app, 2), 0.7)
    first, middle, last = exported_gaps(app)
    assert [first, last] == approx([14.0006, 14.0006], abs=1e-4)
    assert middle > 15.5
    expect_gap(app, 2, middle)
    assert app.metric("pass_loss_db") > 3

    app.drag(knob(app, 1), 0.2)
    app.page.evaluate("app.history.undo()")  # at once, while the turn is still fresh
    expect_gap(app.settle(), 1, first)
    expect_gap(app, 2, middle)

    # Quick turns of several sliders all count.
    app.page.evaluate("() => [13, 15, 16].forEach((mm, gap) => app.controls.turn(`${gap}`, mm))")
    assert exported_gaps(app.settle()) == approx([13, 15, 16])


def test_an_uploaded_stack_brings_its_own_sliders(app, tmp_path):
    stack = tmp_path / "stack.csv"
    stack.write_text("spacing_mm,width_mm,period_mm\n,1.3,6\n14.2,2.5,6\n14.3,1.3,6\n")
    app.visit("grid-filter").example(PAPER).upload("grids", stack)
    assert app.metric("planes") == 3
    expect(app.part("knobs").get_by_role("slider")).to_have_count(2)
    expect_gap(app, 2, 14.3)
    assert exported_gaps(app) == approx([14.2, 14.3])
    app.edit_cell("grids", 0, "width_wl", "0.3 λ")
    expect(app.part("error", "grids")).to_contain_text("touch")


def test_a_printed_filter_at_28_ghz_from_its_specification_to_its_stack_up(app):
    app.visit("grid-filter")
    assert app.metric("pass_loss_db") < 0.5
    expect(app.part("knobs").get_by_role("slider")).to_have_count(0)
    app.set(frequency_ghz=28, pass_angle_deg=8, ripple_db=1, stop_angle_deg=30)
    app.set(substrate_thickness_mm=0.254, substrate_material="ro3003")
    assert not app.is_stale()
    assert app.metric("stop_rejection_db") < 30
    assert {"27.72 GHz", "28 GHz", "28.28 GHz", "Worst miss"} <= set(app.traces("cuts"))
    assert app.remedy("Etch on a laminate").metric("stop_rejection_db") >= 30
    # An antenna that sends little near grazing can keep the board instead.
    app.set(stop_end_deg=77, substrate_thickness_mm=0.254, substrate_material="ro3003")
    loss, rejection = app.metric("pass_loss_db"), app.metric("stop_rejection_db")
    assert (loss <= 1, rejection >= 30) == (True, True)

    build = read_csv(app.download("build.csv"))
    assert build["material"][:3] == ["Copper", "RO3003", "Air"]
    assert build["thickness_mm"][:2] == approx([0.018, 0.254])  # the foil follows the frequency
    plain = Layered(build, 28)

    def losses(places):
        sines = [np.sin(np.radians(theta)) * np.exp(1j * np.radians(phi)) for theta, phi in places]
        return [-plain.level_db(s.real, s.imag, f) for s in sines for f in (0.99, 1.01)]

    assert max(losses([(0, 0), (8, 0), (8, 90)])) == approx(loss, abs=0.03)
    assert min(losses([(30, 0), (30, 90), (77, 78), (77, 80)])) == approx(rejection, abs=0.15)

    app.set(map_points=51)  # a view setting needs no Run
    assert not app.is_stale()
    app.press("Edit this stack")
    assert app.value("mode") == "analyse"
    assert app.metric("stop_rejection_db") == rejection
    expect_gap(app, 1, build["depth_mm"][3])


def test_a_job_shows_its_progress_and_can_be_cancelled(app):
    app.visit("grid-filter").set(stop_angle_deg=20, stop_end_deg=70, substrate_thickness_mm=0.1)
    app.set(spacing_sigma_mm=0.02, trials=20000).press("Run", wait=False)
    expect(app.part("plot", "convergence")).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()


@pytest.mark.parametrize(
    ("page", "name", "plot"),
    [("shaped-beam", "shaped beam", "pattern"), ("reflector", "reflector at", "elevation")],
)
def test_another_page_hands_over_its_pattern(app, page, name, plot):
    app.visit(page, wait=False)
    if page == "reflector":
        app.page.wait_for_function("() => window.app?.solving.result.status")
        app.example("reflector-go", wait=False)
    else:  # the opening beam reaches 60°, and no filter with so wide a cone meets the limits
        app.settle().set(theta_stop_deg=10, theta_start_deg=-15)
    sent = [trace for trace in app.settle().traces(plot).values() if len(trace["x"]) > 100]
    app.press("Send the pattern to the grid filter", menu="Share", wait=False)
    app.page.wait_for_url("**/grid-filter")
    expect(app.toast()).to_contain_text("Received from")  # it may close before the solve ends
    expect(app.toast()).to_contain_text("Frequency (10 GHz)")
    expect(app.settle().part("panel", "pattern_file")).to_contain_text(name)
    expect(app.part("plot", "antenna")).to_be_in_viewport(ratio=0.9)
    (label, before), (_, after), *_ = app.traces("antenna").items()
    assert label.startswith(name)
    peak_deg = before["x"][np.argmax(before["y"])]
    assert any(
        t["x"][np.nanargmax(np.array(t["y"], float))] == approx(peak_deg, abs=0.5) for t in sent
    )
    gained = np.subtract(after["y"], before["y"])
    angles = [-app.metric("angle_30db_deg"), app.metric("half_power_angle_deg")]
    assert np.interp(angles, after["x"], gained) == approx([-30, -3], abs=0.1)
