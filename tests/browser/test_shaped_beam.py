"""The shaped-beam page, from a measured element to the excitations that are to be built."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.shaped_beam import Design
from arraydash.shaped_beam.problem import PROBLEM

from ..shaped_beam.recompute import exported_db, ripple_and_sidelobes
from ..tables import read_csv


def test_from_a_measured_patch_to_excitations(app, corpus, cli, tmp_path):
    patch = corpus / "measured_patch_5ghz.csv"
    app.visit("", wait=False).page.locator(".problem-card", has_text="Shaped beam").click()
    app.settle().upload("element_pattern_file", patch)
    expect(app.part("panel", "element_pattern_file")).to_contain_text(patch.name)
    assert app.metric("ripple_db") == approx(0.06, abs=0.01)
    assert app.metric("sidelobe_db") == approx(-30, abs=0.05)

    app.drag("sidelobe_db", 0.5)
    assert float(app.value("sidelobe_db")) == approx(-35, abs=1)
    assert app.metric("sidelobe_db") == approx(float(app.value("sidelobe_db")), abs=0.05)

    app.set(sidelobe_db=-30, method="convex", elements=64)
    assert app.is_stale()
    app.press("Run")
    assert not app.is_stale()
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
