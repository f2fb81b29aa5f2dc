"""The faults that users of other tools have met, and every guess being said."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from arraydash import InputError, Pattern, load_design, shaped_beam
from arraydash.inputs.design_file import to_toml
from arraydash.inputs.upload import AmbiguousFileError

from ..tables import read_csv
from . import synthetic as s
from .synthetic import PHI, SIGNED, THETA, csv, gain
from .test_formats import FILES, assert_is_cut, read

TURN = np.arange(0, 361)


def table(angle, level, header=("angle_deg", "gain_db")):
    return csv([header, *zip(angle, level, strict=True)])


def at(pattern, theta):
    return np.interp(theta, pattern.theta_deg, pattern.gain_db)


def test_negative_db_stay_negative():
    assert_is_cut(read(s.cst_text(s.sphere(), convert=lambda level: level - 40)), offset=-40)
    assert_is_cut(read(table(SIGNED, gain(SIGNED) - 70, ("a", "Abs"))), offset=-70)


@pytest.mark.parametrize("header", ["theta", "theta_rad"])
def test_angles_are_converted_once(header):
    assert_is_cut(read(table(np.radians(SIGNED), gain(SIGNED), (header, "dB"))))
    assert_is_cut(read(table(SIGNED, gain(SIGNED), (header, "dB"))))
    with pytest.raises(InputError, match="not in radians"):
        read(table(SIGNED, gain(SIGNED)), radians=True)


def test_a_narrow_beam_is_not_taken_for_radians():
    theta = np.linspace(-3, 3, 61)
    assert read(table(theta, -(theta**2))).theta_deg == approx(theta)
    with pytest.raises(AmbiguousFileError, match="--radians"):
        read(table(theta, -(theta**2), ("theta", "dB")))
    assert read(table(theta, -(theta**2), ("theta", "dB")), radians=False).theta_deg[-1] == 3


def test_a_lobe_across_the_seam_is_joined():
    pattern = read(table(TURN, gain(TURN)))
    assert_is_cut(pattern)
    assert pattern.coverage_warnings(-180, 180) == []


@pytest.mark.parametrize("boresight", [90, 180, 285])
def test_a_beam_far_from_zero_is_proposed_as_boresight(boresight):
    content = table(TURN, -(((TURN - boresight + 180) % 360 - 180) ** 2) / 500)
    pattern = read(content)
    assert at(pattern, [-50, 0, 50]) == approx([-5, 0, -5])
    assert f"boresight is taken at {boresight}°" in pattern.coverage_warnings()[0]
    assert read(content, boresight_deg=boresight).coverage_warnings() == []


def test_a_scanned_beam_stays_where_it_is():
    theta = np.arange(-180, 181)
    pattern = read(table(theta, -np.abs(theta - 55) / 4))
    assert at(pattern, 55) == 0
    assert pattern.warnings == ()


def test_frequencies_are_never_mixed():
    pattern = read(s.feko_ffe(), plane=0)
    assert_is_cut(pattern)
    assert "2.4 GHz is used. Choose the frequency" in pattern.coverage_warnings()[0]
    with pytest.raises(InputError, match=r"no frequency '3'. Choose from 2.4 GHz; 5.8 GHz"):
        read(s.feko_ffe(), frequency=3)
    unmarked = table(np.r_[SIGNED, SIGNED], np.r_[gain(SIGNED), gain(SIGNED, 0, 5.8)])
    assert "separate sweeps" in read(unmarked).warnings[0]


def test_a_downtilt_points_down_unless_mirrored():
    rows = "".join(f"{a} {min(abs((a - 4 + 180) % 360 - 180), 30)}\n" for a in range(360))
    content = f"NAME x\nGAIN 10 dBi\nVERTICAL 360\n{rows}"
    assert at(read(content), [-4, 4]) == approx([10, 2])
    assert at(read(content, mirror=True), [-4, 4]) == approx([2, 10])


def test_a_beam_along_x_is_cut_in_elevation_and_azimuth():
    def level(theta, phi):  # 10° below the horizon, and 30° towards y
        t, p = np.radians(theta), np.radians(phi - 30)
        return 20 * (np.sin(t) * np.cos(p) * np.sin(np.radians(100)) - np.cos(t) * 0.173648 - 1)

    content = csv([["theta", "phi", "dB"], *([t, p, level(t, p)] for t, p in s.sphere())])
    assert at(read(content, plane=30), [-10, 20]) == approx([0, level(70, 30)], abs=1e-4)
    assert at(read(content, plane="theta=90"), [-30, 30]) == approx(level(90, np.array([-30, 30])))


def test_a_cut_through_the_pole_takes_each_side_from_its_own_half():
    for phi in PHI[:6]:
        assert_is_cut(read(s.feko_ffe(), plane=int(phi)), phi)


def test_a_missing_half_is_mirrored_with_a_warning_or_left_out():
    content = s.grasp(THETA, [0])
    assert at(read(content), [-30, 30]) == approx(gain(30))
    assert "mirror image" in read(content).warnings[-1]
    assert "covers only 0° to 180°" in read(content, symmetric=False).coverage_warnings()[0]


@pytest.mark.parametrize("marker", [-999.99, -1000, -200, -np.inf])
def test_null_markers_are_not_levels(marker):
    pattern = read(table(SIGNED, np.where(np.abs(SIGNED) > 90, marker, gain(SIGNED))))
    assert min(pattern.gain_db) == approx(max(pattern.gain_db) - 60)
    dropout = read(table(SIGNED, np.where(SIGNED == 0, marker, gain(SIGNED))))
    assert_is_cut(dropout)
    assert "missing sample" in dropout.warnings[0]


def test_a_gap_is_not_bridged_silently():
    theta = SIGNED[(SIGNED < 20) | (SIGNED > 60)]
    assert "between 10° and 70°" in read(table(theta, gain(theta))).coverage_warnings()[0]


@pytest.mark.parametrize(("scale", "decade"), [("power", 10), ("field", 20)])
def test_positive_levels_with_no_unit_are_asked_about(scale, decade):
    content = table(SIGNED, 10 ** (gain(SIGNED) / decade), ("angle", "level"))
    with pytest.raises(AmbiguousFileError, match="--scale on the command line, or scale beside"):
        read(content)
    assert_is_cut(read(content, scale=scale))


def test_a_bare_matrix_is_asked_about():
    levels = gain(THETA[:, None], PHI)
    with pytest.raises(AmbiguousFileError, match="--axes"):
        read(csv(levels))
    assert_is_cut(read(csv(levels), axes="theta=0:180,phi=0:360"))
    assert_is_cut(read(csv(levels.T), axes="phi=0:360, theta=0:180"))


def test_a_slip_of_typing_is_named():
    content = table(SIGNED, gain(SIGNED))
    with pytest.raises(InputError, match="line 20: gain_db needs a number"):
        read(content.replace("\n0,", "\n0,x"))
    for slip in (",0x,", ",,"):
        with pytest.raises(InputError, match="line 1: an angle needs a number"):
            read(csv(s.matrix("θ/φ")).replace(",0,", slip, 1))
    with pytest.raises(InputError, match="line 2: dB needs a number"):
        read(FILES["a column of planes"][0].replace("E,-170,", "E,-170,x"))
    assert "before line 21" in read(content.replace("\n0,", "\nO,")).warnings[0]


def test_a_design_keeps_its_choices_and_passes_on_its_guesses(tmp_path):
    (tmp_path / "horn.ffe").write_text(s.feko_ffe())
    (tmp_path / "a.toml").write_text(
        'problem = "shaped-beam"\nelement_pattern_file = {path = "horn.ffe", frequency = 5.8}'
    )
    design = load_design(tmp_path / "a.toml")
    (tmp_path / "b.toml").write_text(to_toml(design), encoding="utf-8")
    reopened = load_design(tmp_path / "b.toml")
    assert reopened == design
    assert_is_cut(reopened.element_pattern_file, ghz=5.8)
    assert reopened.element_pattern_file.facts()[0] == "FEKO .ffe · 5.8 GHz · Gain · φ = 0°"
    assert any("Choose the plane" in text for text in shaped_beam.solve(reopened).warnings)
    with pytest.raises(InputError, match=r"plain is not a known key. Did you mean plane"):
        Pattern.load(tmp_path / "horn.ffe", plain=0)


def test_the_command_lists_the_cuts_and_writes_one(cli, tmp_path):
    (path := tmp_path / "horn.ffe").write_text(s.feko_ffe())
    options = ["--frequency=5.8GHz", "--plane=90", "--mirror", "--out", tmp_path / "cut.csv"]
    summary = json.loads(cli("pattern", path, "--json", *options).stdout)
    assert summary["format"] == "feko-ffe"
    assert summary["peak_gain_db"] == approx(gain(10, 30))
    assert {cut["frequency"] for cut in summary["cuts"]} == {"2.4 GHz", "5.8 GHz"}
    assert {"phi=150", "theta=90"} < set(summary["cuts"][0]["planes"])
    cut = read_csv(tmp_path / "cut.csv")
    assert list(cut) == ["theta_deg", "gain_db"]
    assert_allclose(cut["gain_db"], gain(-cut["theta_deg"], 90, 5.8), atol=1e-6)
    assert "--frequency: 2.4 GHz; 5.8 GHz" in cli("pattern", path).stdout
    assert "overwrite" in cli("pattern", path, "--out", path, exit_code=2).stderr
