"""The MIMO page, from a null drawn on the map to the waveforms that keep it."""

from functools import partial

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.mimo_emission import Design

from ..mimo_emission.literal import Literal
from ..tables import read_csv


def test_a_null_drawn_on_the_map_survives_in_the_download(app):
    app.visit("mimo-emission")
    assert app.metric("null_peak_db") < -47 < app.metric("pcfm_null_peak_db")
    app.draw_box("map", (-0.5, 0.7), (-0.3, 0.85))
    app.set(method="refined", elements=16, evaluations=200)
    assert app.is_stale()
    app.press("Run")

    table = read_csv(app.download("nulls.csv"))
    keys = ("freq_ratio_min", "freq_ratio_max", "sin_min", "sin_max")
    nulls = [{key: table[key][row] for key in keys} for row in (0, 1)]
    assert list(nulls[1].values()) == approx([0.7, 0.85, -0.5, -0.3], abs=0.01)
    phases = np.radians(read_csv(app.download("waveforms.csv"))["phase_deg"]).reshape(16, 250)
    paper = Literal(Design(elements=16, nulls=nulls))
    found_db = paper.null_db(partial(paper.pcfm_spectrum, phases))
    assert found_db == approx(app.metric("pcfm_null_peak_db"), abs=0.2)
    assert found_db < -55
    assert len(app.download("waveforms.sigmf-data")) == 16 * 249 * 16 * 8


def test_uploads_and_the_table_of_beams_take_effect(app, tmp_path):
    rows = [f"{element + 1},{sample},0" for element in range(30) for sample in range(250)]
    (tmp_path / "focused.csv").write_text("\n".join(["element,sample,phase_deg", *rows]))
    (tmp_path / "element.csv").write_text("theta,gain_db\n-90,0\n-45,0\n0,-2\n45,0\n90,0\n")
    app.visit("mimo-emission").set(iterations=0).upload("start_file", tmp_path / "focused.csv")
    assert max(app.traces("pattern")["Pattern"]["y"]) == approx(0, abs=0.001)
    app.upload("element_pattern_file", tmp_path / "element.csv")
    assert max(app.traces("pattern")["Pattern"]["y"]) == approx(-2, abs=0.001)
    app.edit_cell("beams", 0, "sin_theta", -0.4)
    assert app.traces("pattern")["Wanted"]["x"] == approx([-0.4, 0, 0.17])


def test_a_job_shows_its_map_and_costs_and_can_be_cancelled(app):
    app.visit("mimo-emission").set(iterations=2000, null_iterations=500)
    app.press("Run", wait=False)
    for name in ("map", "cost", "null-cost"):
        expect(app.part("plot", name)).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()
