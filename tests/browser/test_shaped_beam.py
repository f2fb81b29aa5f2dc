"""The shaped-beam page, from a measured element to the excitations that are to be built."""

import json

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.shaped_beam import Design
from arraydash.shaped_beam.problem import PROBLEM

from .. import nec
from ..shaped_beam.recompute import exported_db, figures, ripple_and_sidelobes, weights_of
from ..tables import read_csv


def test_from_a_measured_patch_to_excitations(app, corpus, cli, tmp_path):
    patch = corpus / "measured_patch_5ghz.csv"
    app.visit("", wait=False).page.locator(".problem-card", has_text="shaped beam").click()
    app.settle().upload("element_pattern_file", patch)
    expect(app.part("panel", "element_pattern_file")).to_contain_text(patch.name)
    assert app.metric("ripple_db") == approx(0.06, abs=0.01)
    assert app.metric("sidelobe_db") == approx(-30, abs=0.05)

    app.drag("sidelobe_db", 0.5)
    assert float(app.value("sidelobe_db")) == approx(-35, abs=1)
    assert app.metric("sidelobe_db") == approx(float(app.value("sidelobe_db")), abs=0.05)

    app.set(sidelobe_db=-30, method="convex", elements=64)
    assert not app.is_stale()  # a job of about two seconds starts by itself
    downloaded = app.download("excitations.csv")
    total = exported_db(read_csv(downloaded), read_csv(app.download("pattern.csv")))
    ripple, sidelobes = ripple_and_sidelobes(total, Design())
    assert read_csv(downloaded)["element"].tolist() == list(range(1, 65))
    assert ripple == approx(app.metric("ripple_db"), abs=0.002)
    assert ripple <= 0.11
    assert sidelobes <= min(app.metric("sidelobe_db") + 0.05, -30)

    changes = ["method=convex", "elements=64", f"element_pattern_file={patch}"]
    options = [f"--set={change}" for change in changes]
    cli("run", PROBLEM.example_path("shaped-beam"), *options, "--out", tmp_path)
    assert (tmp_path / "excitations.csv").read_bytes() == downloaded


def test_a_radars_cosecant_from_its_specification_to_shifter_codes(app, corpus):
    app.visit("shaped-beam").set(shape="csc2", theta_start_deg=5, theta_stop_deg=45)
    assert app.value("csc_start_deg") == "5"
    app.set(elements=24, frequency_ghz="9,4", spacing_wl="16 mm", ripple_db="0,5", phase_bits=6)
    app.upload("element_pattern_file", corpus / "measured_patch_5ghz.csv")
    assert json.loads(app.download("summary.json"))["metrics"]["meets_spec"]

    build = read_csv(app.download("build.csv"))
    assert build["position_mm"] == approx(16 * np.arange(24))
    assert app.build()["Phase code"] == [f"{code:.0f}" for code in build["phase_code"]]
    weights = {
        "amplitude": 10 ** (build["amplitude_db"] / 20),
        "phase_deg": build["phase_code"] * 360 / 64,
    }
    total = exported_db(weights, read_csv(app.download("pattern.csv")), 16 * 9.4 / 299.792458)
    asked = Design(shape="csc2", theta_start_deg=5, theta_stop_deg=45, csc_start_deg=5)
    ripple, sidelobes, overshoot = figures(total, asked)
    assert (ripple, sidelobes) == approx(
        (app.metric("ripple_db"), app.metric("sidelobe_db")), abs=0.01
    )
    assert np.all(np.array([ripple, sidelobes, overshoot]) <= [0.51, -29.9, 3.1])

    app.drag_handle("pattern", "Stop angle", 38)
    assert float(app.value("theta_stop_deg")) == approx(38, abs=0.5)


def test_from_a_solvers_files_to_a_beam_that_holds_in_nec(app, tmp_path):
    row = nec.Row(tuple(0.5 * np.arange(18)), frequency_ghz=2.4)
    paths = [tmp_path / "first.out", tmp_path / "rest.out"]
    for path, drives in zip(paths, np.split(np.eye(18), [5]), strict=True):
        path.write_text(nec.run(row.deck(drives, step_deg=3.0)))
    app.visit("shaped-beam").press("Remove").upload("embedded_patterns_file", paths)
    assert (app.value("elements"), app.value("frequency_ghz")) == ("18", "2.4")
    assert app.metric("ripple_db") > 0.3
    assert {"Ideal array", "Your array"} <= app.traces("pattern").keys()

    app.remedy("Design on the array as built")
    if app.is_stale():
        app.press("Run")
    assert app.warnings() == []
    widths = [float(app.value(f"transition_{side}_deg")) for side in ("left", "right")]
    theta, (gain,) = row.driven_db(weights_of(read_csv(app.download("excitations.csv"))))
    ripple, sidelobes, _ = figures(gain, Design(), widths, theta)
    assert ripple == approx(app.metric("ripple_db"), abs=0.005)
    assert ripple <= 0.1
    assert sidelobes <= -30
    assert "Element 18" in app.traces("embedded")


def test_a_job_shows_its_progress_and_can_be_cancelled(app):
    app.visit("shaped-beam").set(method="convex", elements=128, find_min_elements=True)
    app.press("Run", wait=False)
    expect(app.part("plot", "convergence")).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()


def test_a_click_chooses_another_root_flip(app):
    app.visit("shaped-beam").tab("Roots")
    ranges = app.traces("flips")["Same pattern"]["y"]
    app.click_plot("flips", 9, ranges[8])
    assert app.value("flip_rank") == "9"
    amplitudes = read_csv(app.download("excitations.csv"))["amplitude"]
    assert -20 * np.log10(amplitudes.min()) == approx(ranges[8])
