"""The MIMO page, from a null drawn on the map to the waveforms that keep it."""

import io
import zipfile
from functools import partial

import numpy as np
from playwright.sync_api import expect
from pytest import approx

from arraydash.mimo_emission import Design

from ..mimo_emission.literal import Literal
from ..tables import read_csv


def sine(theta_deg):
    return np.sin(np.radians(theta_deg))


def test_two_beams_and_a_null_from_a_specification_in_degrees_and_gigahertz(app):
    app.visit("mimo-emission")
    assert app.metric("pcfm_null_peak_db") <= -50
    app.set(frequency_ghz="3300 MHz", fractional_bandwidth="800", time_bandwidth="0,08", wait=False)
    assert app.cell("nulls", 0, "freq_ratio_min").input_value() == "3.3"  # where it was
    for row, text in enumerate(["−30", "20"]):
        app.edit_cell("beams", row, "sin_theta", text, wait=False)
    for key, text in {"freq_ratio_max": 3.6, "freq_ratio_min": 3.4, "sin_max": 45}.items():
        app.edit_cell("nulls", 0, key, text, wait=False)
    app.drag_handle("map", "Null 1 θ min", 35, wait=False)
    app.set(null_depth_db=-55, iq_rate_ghz="10000")
    drawn = app.traces("map")
    assert drawn["Nulls"]["x"][:4] == approx([35, 35, 45, 45])
    assert drawn["Nulls"]["y"][:2] == approx([3.4, 3.6])
    assert drawn["Beams"]["x"][::6] == approx([-30, 20])
    expect(app.part("warnings")).to_contain_text("Meets the specification")

    edges = {"freq_ratio_min": 3.4 / 3.3, "freq_ratio_max": 3.6 / 3.3}
    null = edges | {"sin_min": sine(35), "sin_max": sine(45)}
    stated = {"elements": 16, "fractional_bandwidth": 0.8 / 3.3, "time_bandwidth": 64}
    paper = Literal(Design(**stated, oversampling=4, nulls=[null]))
    phases = np.radians(read_csv(app.download("waveforms.csv"))["phase_deg"]).reshape(16, 256)
    found_db = paper.null_db(partial(paper.pcfm_spectrum, phases))
    assert found_db == approx(app.metric("pcfm_null_peak_db"), abs=0.2)
    assert found_db < -55
    levels_db = paper.level_db(phases, sine([-30, 20]))
    assert np.ptp(levels_db) < 0.1
    assert levels_db.mean() == approx(20 * np.log10(2 / np.pi), abs=1)  # two beams, hard limited
    spacing_mm = 299.792458 / 3.7 / 2
    assert read_csv(app.download("build.csv"))["position_mm"] == approx(spacing_mm * np.arange(16))
    assert float(app.build()["Position (mm)"][1]) == approx(spacing_mm, abs=0.01)
    assert len(app.download("waveforms.sigmf-data")) == 16 * 255 * 16 * 8
    assert len(zipfile.ZipFile(io.BytesIO(app.download("collection.zip"))).namelist()) == 33

    app.draw_box("map", (-70, 2.6), (-50, 2.8), wait=False)
    keys = ("sin_min", "sin_max", "freq_ratio_min", "freq_ratio_max")
    cells = [float(app.cell("nulls", 1, key).input_value().replace("−", "-")) for key in keys]
    assert cells == approx([-70, -50, 2.6, 2.8], rel=0.02)


def test_uploads_and_the_table_of_beams_take_effect(app, tmp_path):
    rows = [f"{element + 1},{sample},0" for element in range(30) for sample in range(250)]
    (tmp_path / "focused.csv").write_text("\n".join(["element,sample,phase_deg", *rows]))
    (tmp_path / "element.csv").write_text("theta,gain_db\n-90,0\n-45,0\n0,-2\n45,0\n90,0\n")
    app.visit("mimo-emission").example("mimo-emission-case1")
    app.set(iterations=0).upload("start_file", tmp_path / "focused.csv")
    assert max(app.traces("pattern")["Pattern"]["y"]) == approx(0, abs=0.001)
    app.upload("element_pattern_file", tmp_path / "element.csv")
    assert max(app.traces("pattern")["Pattern"]["y"]) == approx(-2, abs=0.001)
    app.edit_cell("beams", 0, "sin_theta", -40)
    assert app.traces("pattern")["Wanted"]["x"] == approx([-40, 0, 9.788], abs=1e-3)
    expect(app.cell("beams", 0, "sin_width")).to_have_count(0)
    expect(
        app.example("mimo-emission-omnidirectional").cell("beams", 0, "sin_width")
    ).to_be_visible()


def test_a_job_shows_its_map_and_costs_and_can_be_cancelled(app):
    app.visit("mimo-emission").example("mimo-emission-case1")
    app.set(iterations=2000, null_iterations=500)
    app.press("Run", wait=False)
    for name in ("map", "cost", "null-cost"):
        expect(app.part("plot", name)).to_contain_class("live")
    app.press("Cancel")
    expect(app.status()).to_have_text("Cancelled")
    assert app.is_stale()
