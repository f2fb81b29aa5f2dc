"""The planar page: from a specification to its codes, a codebook, and a drawn footprint."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.planar_array import Design

from ..planar_array import recompute
from ..tables import read_csv


def finish(app):
    """Press Run if the design is too slow to start by itself."""
    if app.settle().is_stale():
        app.press("Run")
    assert not app.is_stale()


def from_codes(table, frequency_ghz, bits, step_db=None):
    """The array that the hardware makes of a build table's positions in mm and its codes."""
    level_db = -step_db * table["attenuator_code"] if step_db else table["amplitude_db"]
    return {
        "x_wl": table["x_mm"] * frequency_ghz / 299.792458,
        "y_wl": table["y_mm"] * frequency_ghz / 299.792458,
        "amplitude": np.nan_to_num(10 ** (level_db / 20)),
        "phase_deg": table["phase_code"] * 360 / 2**bits,
    }


def test_from_a_specification_to_checked_weights(app):
    app.visit("planar-array").set(frequency_ghz="28 GHz", columns=20, rows=12, spacing_x_wl="5 mm")
    app.set(sidelobe_db=-25).click_plot("map", 0, -0.5)
    theta, phi = (float(app.value(key)) for key in ("steer_theta_deg", "steer_phi_deg"))
    assert (theta, phi) == approx((30, -90), abs=2)
    app.click_plot("amplitudes", -47.5, -27.5).set(phase_bits=4, search_codes=False)
    assert app.value("failed_elements") == "1"
    expect(app.page.locator("[data-metric=sidelobe_db]")).to_contain_class("fail")
    app.remedy("Search the codes")
    expect(app.page.locator(".metric.fail")).to_have_count(0)

    build, bits = read_csv(app.download("build.csv")), int(app.value("phase_bits"))
    assert (np.diff(build["x_mm"][:20]), np.diff(build["y_mm"][::20])) == (approx(5), approx(5))
    steered = Design(steer_theta_deg=theta, steer_phi_deg=phi)
    found = recompute.figures(recompute.Array(from_codes(build, 28, bits)), steered)
    assert found["sidelobe_db"] <= -24.9
    assert app.metric("sidelobe_db") == approx(found["sidelobe_db"], abs=0.07)
    assert app.metric("directivity_dbi") == approx(found["directivity_dbi"], abs=0.01)


def test_a_codebook_gives_its_worst_gain_and_eirp(app):
    app.visit("planar-array").set(frequency_ghz="28 GHz", columns=8, rows=8, taper="uniform")
    app.set(sidelobe_db=-9, phase_bits=6, amplitude_step_db=0.5, element_power_dbm=10)
    app.set(beams_az_deg="-60:6:60", beams_el_deg="-10:10:10", coverage_el_deg="-15, 15")
    finish(app)
    cards = app.page.locator(".metric").evaluate_all("(all) => all.map((c) => c.dataset.metric)")
    assert {"coverage_gain_dbi", "coverage_eirp_dbw"} < {*cards}
    assert not {"directivity_dbi", "beamwidth_scan_deg", "sidelobe_db"} & {*cards}
    assert len(app.traces("map")["Beams"]["x"]) == app.metric("beams") == 63

    book = read_csv(app.download("codebook.csv"))
    az, el = np.meshgrid(np.radians(np.arange(-60, 61)), np.radians(np.arange(-15, 16)))
    gains = []
    for beam in range(1, 64):
        rows = {key: values[book["beam"] == beam] for key, values in book.items()}
        array = recompute.Array(from_codes(rows, 28, 6, 0.5))
        gains.append(array.dbi(np.cos(el) * np.sin(az), np.sin(el)))
    worst_dbi = np.max(gains, axis=0).min()
    assert app.metric("coverage_gain_dbi") == approx(worst_dbi, abs=0.02)
    assert worst_dbi == approx(18.5, abs=0.1)
    full_drive_dbw = 10 * np.log10(64 * 0.01)
    assert app.metric("coverage_eirp_dbw") == approx(worst_dbi + full_drive_dbw, abs=0.06)
    assert app.metric("peak_eirp_dbw") == approx(21.1, abs=0.06)


def test_a_round_terminal_with_a_null_and_then_a_drawn_footprint(app):
    lattice = {"lattice": "triangular", "outline": "circle", "columns": 32, "rows": 37}
    app.visit("planar-array").set(frequency_ghz="14.25 GHz", **lattice)
    app.set(spacing_x_wl="0.56 λ", spacing_y_wl="0.485 λ", steer_theta_deg=60, steer_phi_deg=0)
    app.control("nulls").get_by_role("button", name="Add").click()
    app.settle().edit_cell("nulls", 0, "theta_deg", 48).edit_cell("nulls", 0, "radius_deg", 1)
    assert app.value("method") == "pencil"
    finish(app)
    expect(app.page.locator(".metric.fail")).to_have_count(0)
    array = recompute.Array(read_csv(app.download("excitations.csv")))
    beam_dbi, null_dbi = array.dbi(np.sin(np.radians([60, 48])), 0)
    peak_dbi = array.dbi(np.linspace(0.85, 0.88, 61), 0).max()
    assert app.metric("directivity_dbi") == approx(peak_dbi, abs=0.02)
    assert null_dbi - beam_dbi <= app.metric("null_depth_db") + 0.05 < -49.8

    app.set(method="footprint", columns=16, rows=18)  # a smaller panel keeps this search short
    corners = [(-0.4, -0.3), (0.4, -0.3), (0.0, 0.4)]
    app.draw_outline("map", corners).click_plot("map", 0.4, 0.2)
    finish(app)
    expect(app.page.locator(".metric.fail")).to_have_count(0)
    drawn = app.traces("map")["Footprint"]
    found = sorted(zip(drawn["x"][1:], drawn["y"][1:], strict=True), key=sum)
    assert np.array(found) == approx(np.array([*corners, (0.4, 0.2)]), abs=0.03)

    array = recompute.Array(read_csv(app.download("excitations.csv")))
    inside, outside = array.dbi([0, -0.3, 0.3, 0.3], [0, -0.25, -0.25, 0.15]), array.dbi(-0.5, 0.4)
    assert np.ptp(inside) <= 1
    assert outside < inside.min() - 26
