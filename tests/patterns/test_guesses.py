"""Numbers that could be taken for something else are read rightly, and the guess is a warning."""

import os

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, Pattern
from arraydash.inputs.upload import import_file
from arraydash.patterns import Sphere

from .kinds import TURN, beam
from .synthetic import csv, lines


def read(text, kind=Pattern, **choices):
    return import_file(kind, text.encode(), "export.txt", choices).upload


def sweep(first_row, angles, with_phases=False, header=()):
    """Three frequencies, which peak at −40, −41 and −42 dB."""
    columns = [angles]
    for peak in (-40, -41, -42):
        columns += [beam(angles, peak), angles / 3] if with_phases else [beam(angles, peak)]
    return "Unit: GHz\n" + csv([header, first_row, *zip(*columns, strict=True)])


SWEEPS = {
    "0° twice": sweep([0, 2.4, 2.45, 2.5], TURN),
    "no sample at 0°": sweep([0, 2.4, 2.45, 5.8], TURN - 175),
    "a corner that continues the angles": sweep([0, 2.4, 2.45, 2.5], TURN + 10),
    "an empty corner": sweep(["", 2.4, 2.45, 5.8], TURN),
    "under a header": sweep([0, 2.4, 2.45, 2.5], TURN, header=["Angle", *["S21 (dB)"] * 3]),
    "each twice": sweep([0, 2.4, 2.4, 2.45, 2.45, 2.5, 2.5], TURN, True),
    "with zeros": sweep([0, 2.4, 0, 2.45, 0, 2.5, 0], TURN, True),
    "with blanks": sweep([0, 2.4, "", 2.45, "", 2.5, ""], TURN, True),
    "a short row": sweep([0, 2.4, 2.45, 2.5], TURN, True),
}


@pytest.mark.parametrize("key", SWEEPS)
def test_a_first_row_of_frequencies(key):
    cut = read(SWEEPS[key], frequency="2450 MHz")
    assert cut.gain_db == approx(beam(cut.theta_deg, -41), abs=1e-4)
    assert "taken as frequencies" in cut.warnings[0]
    assert read(SWEEPS[key], frequency=2.45, first_row="frequencies").warnings == ()


def test_a_first_row_of_levels_is_kept():
    gains = csv(zip(TURN, *(beam(TURN, peak) for peak in (5, 6, 7)), strict=True))
    assert (len(read(gains).theta_deg), read(gains).choices.first_row) == (36, None)
    assert max(read(SWEEPS["no sample at 0°"], first_row="levels").gain_db) == 2.4
    with pytest.raises(InputError, match="no choice of first_row"):
        read(csv(zip(TURN, beam(TURN), strict=True)), first_row="frequencies")


def test_the_real_chamber_file():
    if not (folder := os.environ.get("ARRAYDASH_FILE_CORPUS")):
        pytest.skip("ARRAYDASH_FILE_CORPUS does not name the folder of real files")
    cut = Pattern.load(f"{folder}/chamber_frequency_row.txt", frequency=2.56, boresight_deg=0)
    peak = np.argmax(cut.gain_db)
    assert (cut.gain_db[peak], abs(cut.theta_deg[peak])) == approx((-31.18, 92), abs=0.01)


def tilted(theta_deg, phi_deg):
    """A gain in dB with no symmetry about z."""
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return 8 * np.cos(theta) + 3 * np.sin(theta) * np.cos(phi - 0.7)


def sphere(header, true_theta):
    theta, phi = np.mgrid[-90:91:5, 0:361:15].reshape(2, -1)
    level = tilted(true_theta(theta), phi)
    return csv([[header, "phi_deg", "gain_dbi"], *zip(theta, phi, level, strict=True)])


@pytest.mark.parametrize(
    ("header", "true_theta", "choices", "warnings"),
    [
        ("theta_deg", lambda theta: 90 - theta, {}, 1),
        ("theta_deg", lambda theta: 90 - theta, {"theta_from": "horizon"}, 0),
        ("elevation_deg", lambda theta: 90 - theta, {}, 0),
        ("theta_deg", lambda theta: theta, {}, 0),
    ],
    ids=["guessed", "chosen", "headed", "signed"],
)
def test_theta_from_the_horizon(header, true_theta, choices, warnings):
    found = read(sphere(header, true_theta), Sphere, **choices)
    theta, phi = np.array([[20, 40, 70], [30, 120, 225]])
    assert found.gain()(theta, phi) == approx(tilted(theta, phi), abs=0.01)
    assert sum("from the horizon" in text for text in found.warnings) == warnings


def source(scale, powers):
    """A short dipole along z, whose directivity is 1.5; with ``scale`` 1 it radiates 1 W."""
    phi, theta = np.mgrid[0:361:45, 0:181:10].reshape(2, -1)
    field = scale * np.sqrt(1.5 * 59.9585) * np.sin(np.radians(theta))
    head = f"// CST Farfield Source File\n// Radiated\n{lines([each] for each in powers)}1e9\n"
    rows = lines([p, t, e, 0, 0, 0] for p, t, e in zip(phi, theta, field, strict=True))
    return f"{head}// samples\n9 19\n// fields\n{rows}"


def test_a_cst_source_is_checked_against_its_radiated_power():
    def peak_and_warnings(text):
        cut = read(text, column="Gain", plane="phi=0", boresight_deg=90)
        return max(cut.gain_db), " ".join(cut.warnings)

    gain_dbi = approx(10 * np.log10(1.5 / 1.25), abs=1e-3)
    assert peak_and_warnings(source(1, [1, 1.25, 1.6])) == (gain_dbi, "")
    peak, said = peak_and_warnings(source(0.1, [1, 1.25, 1.6]))
    assert (peak, "scaled to 1 W" in said) == (gain_dbi, True)
    assert "off by -3.0 dB" in peak_and_warnings(source(1, [2, 2.5, 3.2]))[1]


@pytest.mark.parametrize("kind", [9, 10])
def test_grasp_s_edx_grids(kind):
    def field(x, y):
        return np.exp(-8 * (x - 0.2) ** 2 - 5 * (y + 0.1) ** 2)

    up, across = np.radians(np.mgrid[-50:51, -50:51].reshape(2, -1))
    x = np.sin(across) * (np.cos(up) if kind == 9 else 1)
    y = np.sin(up) * (1 if kind == 9 else np.cos(across))
    head = f"Field\n++++\n1\n1 3 2 {kind}\n0 0\n-50 -50 50 50\n101 101 0\n"
    cut = read(head + lines([each, 0, 0, 0] for each in field(x, y)), plane="phi=45")
    along = np.sin(np.radians(cut.theta_deg)) / np.sqrt(2)
    assert cut.gain_db == approx(20 * np.log10(field(along, along)), abs=0.1)
