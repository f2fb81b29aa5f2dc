"""Meanings and formats that were once misread, and real files of them."""

import os
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, Pattern, reflector
from arraydash.inputs.upload import AmbiguousFileError, import_file
from arraydash.patterns import FieldSphere

from . import synthetic
from .kinds import ANGLES, KINDS, beam, table
from .synthetic import lines
from .test_sphere import assert_is_huygens, ffd, huygens


def read(text, **choices):
    return import_file(Pattern, text.encode(), "export.txt", choices).upload


@pytest.mark.parametrize(("text", "choices", "peak"), KINDS.values(), ids=KINDS)
def test_each_is_the_beam(text, choices, peak):
    cut = read(text, **choices)
    assert cut.theta_deg[0] < -89.9 < 10 <= cut.theta_deg[-1]
    assert cut.gain_db == approx(beam(cut.theta_deg, peak), abs=2e-4)


@pytest.mark.parametrize("key", ["zero span", "one column"])
def test_levels_with_no_angles_are_asked_about(key):
    with pytest.raises(AmbiguousFileError, match="--angles"):
        read(KINDS[key][0])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (KINDS["a count and a phase"][0], "(taso) is taken as the level"),
        (KINDS["MSI with surplus rows"][0], "says HORIZONTAL 18, but has 36"),
        (table("angle|Vaimennus (dB)", ANGLES, beam(ANGLES)), '"vaimennus" is not understood'),
        (table("angle|gain_db|korjaus", ANGLES, beam(ANGLES), ANGLES / 9), "not used: korjaus"),
        (table("angle|gain_db", ANGLES, np.abs(ANGLES) / 2), "45 dB under its peak"),
        (table("Angle (furlong)|dBm", ANGLES, beam(ANGLES)), '"furlong" does not fit'),
        (table("angle|loss (dB)", ANGLES, beam(ANGLES)), "is a negative loss"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_doubt_names_its_cause(text, said):
    assert said in " ".join(read(text).doubts())


def test_a_scattered_field_and_touchstone_are_refused():
    fed = synthetic.nec(synthetic.sphere())
    lit = fed.replace("- - - ANTENNA INPUT PARAMETERS", "PLANE WAVE - THETA: 90.00 deg")
    with pytest.raises(InputError, match="scattered from a plane wave"):
        read(lit)
    with pytest.raises(InputError, match="Touchstone"):
        read("# GHz S DB R 50\n" + lines([f, -3, 0] for f in range(1, 9)))


def test_a_narrow_beam_on_the_pole_has_its_directivity():
    def pencil(theta, phi, _):
        field = ((1 + np.cos(np.radians(theta + 0 * phi))) / 2) ** 200
        return field + 0j, 0j * field

    cut = Pattern.read(ffd(phi=(0, 360, 5), field=pencil), "a.ffd")
    assert (max(cut.gain_db), cut.unit) == (approx(10 * np.log10(401), abs=0.02), "dBi")


def test_four_planes_are_too_few_to_integrate_a_beam_on_the_horizon():
    def sideways(theta, phi, _):
        field = ((1 + np.sin(np.radians(theta)) * np.cos(np.radians(phi))) / 2) ** 30
        return field + 0j, 0j * field

    assert Pattern.read(ffd(phi=(0, 360, 5), field=sideways), "a.ffd").unit == "dB"
    fine = Pattern.read(ffd(phi=(0, 360, 73), field=sideways), "a.ffd")
    assert max(fine.gain_db) == approx(10 * np.log10(61), abs=0.01)


@pytest.mark.parametrize(("kind", "limit"), [(1, 0.5), (4, 30), (5, 30), (6, 30)])
def test_grasp_grids_of_other_kinds(kind, limit):
    """The beam leans to +x, which is a negative azimuth."""
    y, x = np.mgrid[-limit:limit:61j, -limit:limit:61j].reshape(2, -1)
    angle = np.degrees(np.arcsin(x)) if kind == 1 else -x
    rows = lines([field, 0, 0, 0] for field in 10 ** (beam(angle) / 20 - (y / limit) ** 2))
    cut = read(
        f"Field\n++++\n1\n1 3 2 {kind}\n0 0\n{-limit} {-limit} {limit} {limit}\n61 61 0\n{rows}"
    )
    assert cut.theta_deg[0] <= -29.9 < 29.9 <= cut.theta_deg[-1]
    assert cut.gain_db == approx(beam(cut.theta_deg), abs=0.01)


def test_a_table_of_levels_and_phases_gives_fields():
    theta, phi = np.mgrid[0:181:5, 0:360:15].reshape(2, -1)
    parts = [(20 * np.log10(np.abs(e) + 1e-9), np.angle(e, deg=True)) for e in huygens(theta, phi)]
    header = "Theta [deg.]|Phi [deg.]|Abs(Dir.)[dBi]|Abs(Theta)[dBi]|"
    header += "Phase(Theta)[deg.]|Abs(Phi)[dBi]|Phase(Phi)[deg.]"
    total = 10 * np.log10(sum(10 ** (level / 10) for level, _ in parts))
    assert_is_huygens(
        FieldSphere.read(table(header, theta, phi, total, *parts[0], *parts[1]).encode(), "cst")
    )


def test_the_designs_frequency_picks_the_cut_however_it_was_loaded(tmp_path):
    angles = np.tile(ANGLES, 2)
    levels = -(angles**2) / np.repeat([900, 300], ANGLES.size)
    (path := tmp_path / "f.csv").write_text(
        table("frequency_ghz|theta|gain_db", np.repeat([2.4, 10], 19), angles, levels)
    )
    for feed in (str(path), Pattern.load(path)):
        design = reflector.Design(feed_e_file=feed, feed_h_file=feed, frequency_ghz="9800 MHz")
        assert design.feed_e_file.gain_db == approx(levels[19:], abs=1e-3)
        assert design.upload_warnings() == []
        low = design.replace(frequency_ghz=3)
        assert low.feed_e_file.gain_db == approx(levels[:19], abs=1e-3)
        assert "is for 2.4 GHz, far from the design's 3 GHz" in low.upload_warnings()[0]
    chosen = Pattern.load(path, frequency=2.4)
    design = reflector.Design(feed_e_file=chosen, feed_h_file=chosen, frequency_ghz=10)
    assert "far from the design's 10 GHz" in design.upload_warnings()[0]


@pytest.mark.parametrize(
    ("name", "choices", "peak_db", "at_deg"),
    [
        ("xfdtd_dipole.uan", {}, 1.43, 90),
        ("edx_fm_array.pat", {}, 16.65, 269),
        ("splat_tv.az", {}, 0, 110),
        ("splat_tv.el", {}, 0, -0.5),
        ("atoll_five_antennas.txt", {"plane": "vertical"}, 14.11, -3),
        ("zero_span_turntable.dat", {"angles": "0:360"}, -35.79, 46.55 / 95 * 360),
    ],
)
def test_real_files(name, choices, peak_db, at_deg):
    if not (folder := os.environ.get("ARRAYDASH_FILE_CORPUS")):
        pytest.skip("ARRAYDASH_FILE_CORPUS does not name the folder of real planning files")
    cut = Pattern.load(Path(folder, name), boresight_deg=at_deg, **choices)
    assert max(cut.gain_db) == approx(peak_db, abs=0.005)
    assert float(cut.relative_db(0)) == approx(0, abs=0.02)


@pytest.mark.parametrize("stored_before", [False, True])
def test_a_design_s_frequency_settles_the_warning_that_none_was_chosen(stored_before):
    values = read(KINDS["a row of frequencies"][0]).model_dump(mode="json")
    if stored_before:
        del values["frequency_warning"]
        values["warnings"] = ["Of its several frequencies, this is 2.4 GHz. Choose the frequency."]
    cut = Pattern.model_validate(values)
    assert (len(cut.warnings), cut.tuned(2.45).warnings) == (1, ())
