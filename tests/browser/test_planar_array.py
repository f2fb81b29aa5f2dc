"""The planar page: from a specification to its codes, and a footprint drawn by hand."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.planar_array import Design

from ..planar_array import recompute
from ..tables import read_csv


def test_from_a_specification_to_checked_weights(app):
    app.visit("planar-array").set(frequency_ghz="28 GHz", columns=20, rows=12, spacing_x_wl="5 mm")
    app.set(sidelobe_db=-25).click_plot("map", 0, -0.5)
    theta, phi = (float(app.value(key)) for key in ("steer_theta_deg", "steer_phi_deg"))
    assert (theta, phi) == approx((30, -90), abs=2)
    app.click_plot("amplitudes", -47.5, -27.5).set(phase_bits=2)
    assert app.value("failed_elements") == "1"
    expect(app.page.locator("[data-metric=sidelobe_db]")).to_contain_class("fail")
    app.remedy("bits")
    expect(app.page.locator(".metric.fail")).to_have_count(0)

    build, bits = read_csv(app.download("build.csv")), int(app.value("phase_bits"))
    assert (np.diff(build["x_mm"][:20]), np.diff(build["y_mm"][::20])) == (approx(5), approx(5))
    as_built = {
        "x_wl": build["x_mm"] * 28 / 299.792458,
        "y_wl": build["y_mm"] * 28 / 299.792458,
        "amplitude": np.nan_to_num(10 ** (build["amplitude_db"] / 20)),
        "phase_deg": build["phase_code"] * 360 / 2**bits,
    }
    steered = Design(steer_theta_deg=theta, steer_phi_deg=phi)
    found = recompute.figures(recompute.Array(as_built), steered)
    assert found["sidelobe_db"] <= -24.9
    assert app.metric("sidelobe_db") == approx(found["sidelobe_db"], abs=0.07)
    assert app.metric("directivity_dbi") == approx(found["directivity_dbi"], abs=0.01)


def test_a_footprint_drawn_on_the_map_is_covered(app):
    app.visit("planar-array").set(method="footprint").press("Run")
    corners = [(-0.4, -0.3), (0.4, -0.3), (0.0, 0.4)]
    app.draw_outline("map", corners).click_plot("map", 0.4, 0.2).press("Run")
    assert not app.is_stale()
    expect(app.page.locator(".metric.fail")).to_have_count(0)
    drawn = app.traces("map")["Footprint"]
    found = sorted(zip(drawn["x"][1:], drawn["y"][1:], strict=True), key=sum)
    assert np.array(found) == approx(np.array([*corners, (0.4, 0.2)]), abs=0.03)

    array = recompute.Array(read_csv(app.download("excitations.csv")))
    inside, outside = array.dbi([0, -0.3, 0.3, 0.3], [0, -0.25, -0.25, 0.15]), array.dbi(-0.5, 0.4)
    assert np.ptp(inside) <= 1
    assert outside < inside.min() - 26
