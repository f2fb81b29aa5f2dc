"""An array that was given in mm stays that array: in `replace`, in a sweep and with --set."""

import json

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, load_design, shaped_beam

from ..tables import read_csv

LIGHT = 299.792458
PANEL = """problem = "planar-array"
frequency_ghz = "9400 MHz"
columns = 8
rows = 6
spacing_x_wl = "16 mm"
spacing_y_wl = 0.45
steer_theta_deg = 45
sidelobe_db = -10
"""


@pytest.fixture
def panel(tmp_path):
    (tmp_path / "panel.toml").write_text(PANEL)
    return tmp_path / "panel.toml"


def test_replace_keeps_millimetres_and_wavelengths(panel):
    moved = load_design(panel).replace(rows=7).replace(frequency_ghz=12)
    assert (moved.spacing_x_wl, moved.spacing_y_wl) == approx((16 * 12 / LIGHT, 0.45))
    assert moved == load_design(panel, frequency_ghz=12, rows=7)
    assert moved.replace(spacing_x_wl=0.5).replace(frequency_ghz=3).spacing_x_wl == 0.5


def test_the_unit_does_not_make_two_designs_differ(panel):
    design = load_design(panel)
    plain = type(design).from_values(design.values())
    assert (plain, hash(plain), plain.fingerprint()) == (design, hash(design), design.fingerprint())


def test_a_sweep_agrees_with_set(panel, cli, tmp_path):
    ranges = ("--vary", "frequency_ghz=9.4:12:2", "--vary", "spacing_y_wl=10 mm:14 mm:2")
    cli("sweep", panel, *ranges, "--out", tmp_path)
    swept = read_csv(tmp_path / "sweep.csv")
    assert swept["spacing_y_wl"] == approx(np.outer([9.4, 12], [10, 14]).ravel() / LIGHT)
    changes = ("--set", "frequency_ghz=12", "--set", "spacing_y_wl=14 mm")
    cli("run", panel, *changes, "--out", tmp_path / "run")
    metrics = json.loads((tmp_path / "run" / "summary.json").read_text())["metrics"]
    assert swept["sidelobe_db"][-1] == approx(metrics["sidelobe_db"], abs=1e-4)
    assert metrics["sidelobe_db"] > -3  # the grating lobe of 0.64 λ at 45°


def test_a_bandwidth_may_be_given_in_megahertz():
    design = shaped_beam.Design(frequency_ghz=8, fractional_bandwidth="400 MHz")
    assert design.fractional_bandwidth == approx(0.05)
    assert shaped_beam.Design(fractional_bandwidth="5 %").fractional_bandwidth == approx(0.05)
    with pytest.raises(InputError, match="needs a frequency_ghz"):
        shaped_beam.Design().replace(fractional_bandwidth="400 MHz")


def test_replace_reads_a_path_as_the_constructor_does(tmp_path):
    path = tmp_path / "element.csv"
    path.write_text("theta_deg,gain_db\n-90,-12\n-45,-4\n0,0\n45,-2\n90,-9\n")
    replaced = shaped_beam.Design().replace(element_pattern_file=str(path))
    assert replaced == shaped_beam.Design(element_pattern_file=path)
