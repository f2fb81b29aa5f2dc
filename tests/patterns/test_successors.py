"""Choices that the first release offered, and stored in design files, still take their cut."""

import numpy as np
import pytest
from pytest import approx

from arraydash import Pattern
from arraydash.inputs.upload import import_file

SIGNED, HALF = np.arange(-90, 91, 10), np.arange(0, 91, 10)


def beam(angle):
    return -12 * ((angle - 10) / 80) ** 2


def rows(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


NSMA = "GUNITS:,DBI/DBI\n" + "".join(
    f"PATCUT:,{phi}\nPOLARI:,V/V\n{rows(HALF, beam(side * HALF))}"
    for phi, side in ((0, 1), (180, -1))
)
POLARISED = "".join(
    f"{name}\nAngle,Level (dB)\n{rows(SIGNED, beam(SIGNED) - down)}\n"
    for name, down in (("Polarisation: H", 9), ("Polarisation: V", 0))
)
ELEVATIONS = "".join(
    f"Elevation angle = {up} deg.\nDeg,Tot dB\n{rows(SIGNED, beam(SIGNED) - 30 + up)}\n"
    for up in (0, 30)
)
UAN = (
    "begin_<parameters>\nformat free\nphi_min 0\nphi_max 0\ntheta_min -90\ntheta_max 90\ncomplex\n"
    "mag_phase\npattern gain\nmagnitude dB\ndirection degrees\nphase degrees\nend_<parameters>\n"
    + rows(SIGNED, 0 * SIGNED, beam(SIGNED), *[0 * SIGNED] * 3).replace(",", " ")
)


@pytest.mark.parametrize(
    ("text", "choices", "side"),
    [
        (NSMA, {"plane": "cut 0", "symmetric": True, "mirror": False}, 1),
        (NSMA, {"plane": "cut 180", "boresight_deg": 0}, -1),
        (POLARISED, {"variation": "Polarisation: V", "column": "Level (dB)"}, 1),
        (ELEVATIONS, {"variation": "Elevation angle = 30 deg."}, 1),
        (UAN, {"column": "column 3", "angle_column": "column 1", "scale": "db"}, 1),
        ("Угол,Level (dB)\n" + rows(SIGNED, beam(SIGNED)), {"angle_column": "Угол"}, 1),
    ],
    ids=["nsma", "nsma from behind", "polarisation", "elevation", "uan", "a word now known"],
)
def test_an_old_choice(text, choices, side):
    cut = import_file(Pattern, text.encode(), "f", choices).upload
    assert cut.theta_deg == approx(SIGNED)
    assert cut.gain_db == approx(beam(side * SIGNED), abs=1e-4)


@pytest.mark.parametrize("hertz", ["1.000000e+010", "1.0E+10"])
def test_a_frequency_with_an_exponent_of_any_length(hertz):
    text = f"0 180 5\n0 315 8\nFrequencies 1\nFrequency {hertz}\n" + "1 0 0 0\n" * 40
    assert Pattern.read(text.encode(), "a.ffd").held_ghz(None) == 10
    # The first release took the longer for 10 Hz.
    assert (
        import_file(Pattern, text.encode(), "a.ffd", {"frequency": "10 Hz"}).upload.held_ghz(None)
        == 10
    )
