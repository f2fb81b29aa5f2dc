"""The scrambling page: its probe, a measured lens, and a long simulation."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.sidelobe_scrambling import Design
from arraydash.sidelobe_scrambling.problem import PROBLEM

from ..sidelobe_scrambling import recompute
from ..tables import read_csv


def test_eight_ports_at_twenty_degrees(app):
    app.visit("sidelobe-scrambling").set(frequency_ghz="5,8 GHz", ports=8, steer_deg="20 deg")
    expect(app.page.locator(".metric.fail")).to_have_count(0)
    assert app.value("probe_deg") == "-0.9"
    app.set(interference_frac=0, snr_db=22)
    expect(app.page.locator("[data-metric=min_sidelobe_ber]")).to_contain_class("fail")
    app.remedy("Use a share of").drag_handle("ber", "Side-lobe BER", 0.05)
    assert float(app.value("eavesdropper_ber")) == approx(0.05, rel=0.15)
    expect(app.page.locator(".metric.fail")).to_have_count(0)

    build = read_csv(app.download("build.csv"))
    assert np.diff(build["position_mm"]) == approx(299.792458 / 5.8 / 2)
    assert np.diff(np.unwrap(build["phase_deg"], period=360)) == approx(
        -180 * np.sin(np.radians(20))
    )
    weights = recompute.matrix(read_csv(app.download("weights.csv")))
    design = Design(ports=8, steer_deg=20, snr_db=22)
    assert recompute.ber(weights, design, 20.0) < 1e-3
    assert recompute.ber(weights, design, np.r_[-90:5.2:0.1, 36.4:90:0.1]).min() > 0.1


def test_the_probe_follows_a_click_and_a_slider(app):
    app.visit("sidelobe-scrambling").example("sidelobe-scrambling")
    assert app.metric("ber_beamwidth_deg") == 8.08
    app.click_plot("ber", 2, 1e-4)
    assert float(app.value("probe_deg")) == approx(2, abs=0.3)
    assert min(app.traces("probe")["00"]["x"]) > 0
    app.drag("probe_deg", 0.75)
    assert float(app.value("probe_deg")) == approx(45, abs=3)
    assert min(app.traces("probe")["00"]["x"]) < 0
    assert min(app.traces("wanted")["00"]["x"]) > 0
    app.press("Probe the worst lobe")
    expect(app.part("input", "probe_deg")).to_have_value("12.74")
    app.settle().tab("Interference share").click_plot("beamwidth", 0.9, 5)
    assert app.metric("wanted_sinr_db") == approx(15, abs=0.5)


def test_from_a_measured_lens_to_calibrated_weights(app):
    path = PROBLEM.folder / "examples" / "sidelobe-scrambling-lens-synthetic.csv"
    app.visit("sidelobe-scrambling").example("sidelobe-scrambling").upload("lens_file", path)
    expect(app.part("panel", "lens_file")).to_contain_text("9 ports by 9 elements")
    weights = recompute.matrix(read_csv(app.download("weights.csv")))
    power = recompute.powers(weights, Design(), 0.0)[0]
    assert app.metric("leak_db") == approx(10 * np.log10(power[1:].sum() / power[0]), abs=0.05)
    table = read_csv(app.download("ber.csv"))
    assert table["ber"] == approx(recompute.ber(weights, Design(), table["theta_deg"]), abs=1e-9)
    expect(app.set(calibrate=True).page.locator("[data-metric=leak_db]")).to_contain_text("none")


def test_a_long_simulation_shows_its_progress_and_can_be_cancelled(app):
    app.visit("sidelobe-scrambling").set(allocation="equal", symbols=1_000_000, ports=128)
    expect(app.status()).to_contain_text("Preview")
    assert not app.is_stale()
    assert app.metric("ber_beamwidth_deg") < 2  # the closed form follows; 13 ports give 8°
    app.press("Run", wait=False)
    expect(app.part("plot", "ber")).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
