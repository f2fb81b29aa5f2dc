"""The reflector page, from a feed's cuts to a sheet that is to be built, and back."""

import io

import numpy as np
import trimesh
from playwright.sync_api import expect
from pytest import approx

from arraydash import load_design
from arraydash.reflector import Design
from arraydash.reflector.problem import PROBLEM

from ..reflector import real
from ..reflector.recompute import direct_sum, exported_grid, facets, ripple_and_sidelobes
from ..tables import read_csv


def test_a_radar_at_2_8_ghz_is_sized_shaped_and_exported(app, tmp_path):
    """From the page as it opens, with nothing but the specification."""
    app.visit("reflector")
    assert app.warnings() == []
    assert {"Rim currents", "Feed's shadow"} < set(app.traces("effect_fields"))
    app.set(frequency_ghz="2,8")
    assert float(app.value("width_mm")) == approx(500 * 10 / 2.8, abs=1)
    app.set(azimuth_beamwidth_goal_deg=3, gain_goal_dbi=30.5, polarisation="vertical")
    app.drag_handle("elevation", "Sector stop", 40).press("Run")
    assert app.warnings() == []

    (tmp_path / "design.toml").write_bytes(app.download("design.toml"))
    design = load_design(tmp_path / "design.toml")
    assert (design.frequency_ghz, design.csc_stop_deg) == (2.8, 40)
    grid, theta = exported_grid(read_csv(app.download("surface.csv"))), np.arange(-90, 90.1, 0.5)
    gain = 20 * np.log10(np.abs(real.co_polar(grid, design, 2.8, theta)))
    ripple, sidelobe = ripple_and_sidelobes(theta, gain, design)
    shown = [app.metric(key) for key in ("ripple_db", "sidelobe_db", "peak_gain_dbi")]
    assert [ripple, sidelobe, gain.max()] == approx(shown, abs=0.1)
    assert (ripple <= 1.5, sidelobe <= -25, gain.max() >= 30.5) == (True, True, True)
    assert 2.7 < app.metric("azimuth_beamwidth_deg") <= 3

    app.set(ribs=4)
    assert not app.is_stale()
    assert app.build()["Part"][-1] == "Rib 4"
    build = read_csv(app.download("build.csv"))
    corner = [build[f"{axis}_mm"][-1] for axis in "xyz"]
    assert corner == approx(grid[-1, -1], abs=0.001)
    assert corner[0] == approx(design.width_mm / 2)
    app.units("λ")
    assert float(app.value("width_mm")) == approx(design.width_mm / 107.069, abs=0.01)


def test_a_sheet_is_shaped_exported_and_read_back(app, tmp_path):
    app.visit("reflector").example("reflector")
    assert len(app.traces("population")["Plants"]["x"]) > 100
    app.remedy("Shape by minimax").set(branch="falling").press("Run")
    ripple = app.metric("ripple_db")
    assert ripple <= 1.4
    assert {"Co-polar", "Mask", "Geometrical optics"} < set(app.traces("elevation"))

    path, theta = tmp_path / "surface.csv", np.arange(-90, 90.1, 0.5)
    path.write_bytes(app.download("surface.csv"))
    grid = exported_grid(read_csv(path))
    field, _ = direct_sum(*facets(grid), Design(), 10, theta)
    recomputed = ripple_and_sidelobes(theta, 20 * np.log10(field), Design())
    assert recomputed == approx((ripple, app.metric("sidelobe_db")), abs=0.1)
    mesh = trimesh.load(io.BytesIO(app.download("surface.stl")), file_type="stl")
    assert mesh.extents == approx(np.ptp(grid, axis=(0, 1)), abs=1e-3)

    app.set(method="surface").upload("surface_file", path).press("Run")
    expect(app.part("panel", "surface_file")).to_contain_text("201 rows by 81 columns")
    expect(app.tab("Convergence").part("plot", "convergence")).to_be_hidden()
    assert app.metric("ripple_db") == approx(ripple, abs=0.011)


def test_geometrical_optics_follows_a_slider_and_takes_a_measured_feed(app):
    app.visit("reflector").example("reflector-go")
    narrow = app.metric("azimuth_beamwidth_deg")
    app.drag("width_mm", 0.1)
    assert app.metric("azimuth_beamwidth_deg") > 1.5 * narrow
    app.set(width_mm=500, feed_diameter_mm=100)
    assert app.metric("blocked_power_percent") > 3
    assert "Blocked" in app.traces("section")

    cuts = {
        f"feed_{plane}_file": PROBLEM.folder / f"examples/reflector-horn-{plane}-synthetic.csv"
        for plane in "eh"
    }
    app.upload("feed_e_file", cuts["feed_e_file"])
    expect(app.control("feed_h_file")).to_contain_text("both planes")
    app.upload("feed_h_file", cuts["feed_h_file"]).press("Run")
    shadow = {"feed_diameter_mm": 100, "feed_shadow": True}  # it followed the diameter
    expected = PROBLEM.solve(Design(method="go", **cuts, **shadow)).metrics["peak_gain_dbi"]
    assert app.metric("peak_gain_dbi") == approx(expected, abs=0.006)
    assert expected < 29.59 - 0.3


def test_the_weeds_grow_live_and_can_be_cancelled(app):
    app.visit("reflector").set(method="iwo", iterations=5000)
    app.press("Run", wait=False)
    for plot in ("elevation", "convergence", "population"):
        expect(app.part("plot", plot)).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()
