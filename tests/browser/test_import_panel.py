"""The import panel: what was read, the choices, the questions, and files that are refused."""

import tomllib

import pytest
from playwright.sync_api import expect
from pytest import approx

from ..patterns import synthetic
from ..patterns.synthetic import PHI, SIGNED, THETA, gain

KEY = "element_pattern_file"


@pytest.fixture
def drop(app, tmp_path):
    """Uploads this text under this name, and gives the panel."""

    def upload(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return app.upload(KEY, tmp_path / name).part("panel", KEY)

    app.visit("shaped-beam")
    return upload


def saved(app):
    return tomllib.loads(app.settle().download("design.toml").decode())[KEY]


def test_the_choices_reach_the_design_and_are_shown_when_it_is_reopened(app, drop, tmp_path):
    app.set(frequency_ghz=2.4)
    panel = drop("horn.ffe", synthetic.feko_ffe())
    expect(panel).to_contain_text("FEKO .ffe · 2.4 GHz · Gain · φ = 0°")
    expect(panel.locator(".js-plotly-plot")).to_be_visible()
    panel.get_by_label("Frequency").select_option("5.8 GHz")
    expect(panel).to_contain_text("FEKO .ffe · 5.8 GHz · Gain · φ = 0°")
    expect(panel).to_contain_text("Choose the plane")
    panel.get_by_label("Mirror").check()
    expect(panel).to_contain_text("Mirrored")
    panel.get_by_role("button", name="Confirm").click()
    expect(panel).not_to_contain_text("Choose the plane")
    cut = saved(app)
    assert cut["gain_db"] == approx(gain(-SIGNED, 0, 5.8), abs=1e-6)
    assert app.serious_faults() == []

    (tmp_path / "design.toml").write_bytes(app.download("design.toml"))
    panel.get_by_role("button", name="Remove").click()
    expect(panel).to_be_empty()
    app.open_files(tmp_path / "design.toml")
    expect(panel).to_contain_text("FEKO .ffe · 5.8 GHz · Gain · φ = 0°")
    expect(panel).to_contain_text("Mirrored")


def test_a_choice_that_is_made_while_the_file_is_being_read_keeps_the_earlier_one(app, drop):
    app.set(frequency_ghz=2.4)
    panel, held = drop("horn.ffe", synthetic.feko_ffe()), []
    app.page.route("**/_dash-update-component*", lambda route: held.append(route))
    panel.get_by_label("Frequency").select_option("5.8 GHz")
    panel.get_by_label("Mirror").check()
    panel.get_by_role("button", name="Confirm").click()
    app.page.wait_for_function("() => app.uploads.reading === 3")
    app.page.unroute_all()
    assert saved(app)["gain_db"] == approx(gain(-SIGNED, 0, 5.8), abs=1e-6)
    expect(panel).not_to_contain_text("Choose the plane")


def test_an_ambiguous_file_waits_for_its_answers(app, drop):
    before = saved(app)
    panel = drop("bare.csv", synthetic.csv(10 ** (gain(THETA[:, None], PHI) / 10)))
    expect(panel).to_contain_text("What are its axes?")
    panel.get_by_label("Axes").select_option("theta=0:180,phi=0:360")
    expect(panel).to_contain_text("Are they dB, linear power or linear field?")
    assert saved(app) == before
    panel.get_by_label("Levels").select_option("power")
    expect(panel).to_contain_text("Linear power converted to dB")
    assert saved(app)["gain_db"] == approx(gain(SIGNED), abs=1e-6)


def test_a_bad_or_oversized_file_leaves_the_design_as_it_was(app, drop, tmp_path):
    before = saved(app)
    panel = drop("<b>s11.csv", "freq_ghz,s11_db\n1,-3\n2,-20\n")
    expect(panel).to_contain_text("<b>s11.csv holds values against frequency")
    drop("empty.csv", "\n")
    expect(app.part("error", KEY)).to_contain_text("empty.csv is empty")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(50_100_000)
    app.control(KEY).locator("input[type=file]").set_input_files(tmp_path / "huge.csv")
    expect(app.part("error", KEY)).to_contain_text("50.1 MB, and the limit is 50 MB")
    assert saved(app) == before


def test_any_column_can_be_read_otherwise(app, tmp_path):
    key, path = "excitations_file", tmp_path / "weights.csv"
    rows = "".join(f"{n},{p},{n / 3},x\n" for n, p in enumerate([0.25, 1, 1, 0.25], 1))
    path.write_text(f"nro,teho,vaihe,<i>huom\n{rows}")
    app.visit("shaped-beam").set(method="given")
    panel = app.upload(key, path).part("panel", key)
    expect(panel).to_contain_text("degrees or radians?")
    panel.get_by_label("vaihe").select_option("phase (rad)")
    expect(panel).to_contain_text('"teho" is not understood')
    expect(panel).to_contain_text("Not used: its column 4 (<i>huom)")
    expect(panel.locator(".import-column").nth(1)).to_contain_text("0.25,  1,  1,  0.25")
    panel.get_by_label("teho").select_option("power (linear)")
    expect(panel).not_to_contain_text('"teho" is not understood')
    assert app.serious_faults() == []
    panel.get_by_role("button", name="Confirm").click()
    expect(panel.locator(".note")).to_have_count(0)
    weights = tomllib.loads(app.settle().download("design.toml").decode())[key]
    assert (weights["amplitude"], weights["warnings"]) == ([0.5, 1, 1, 0.5], [])


def test_a_table_that_is_refused_gets_one_message_and_can_be_mended(app, tmp_path):
    (path := tmp_path / "beams.csv").write_text("suunta,level_db\n30,0\n")
    panel = app.visit("mimo-emission").upload("beams", path).part("panel", "beams")
    expect(panel).to_contain_text("beams.csv needs a column sin_theta")
    expect(app.toast()).to_have_count(0)
    panel.get_by_label("suunta").select_option("angle (deg)")
    expect(panel.locator(".note")).to_have_count(0)
    (beam,) = tomllib.loads(app.settle().download("design.toml").decode())["beams"]
    assert beam["sin_theta"] == 0.5
