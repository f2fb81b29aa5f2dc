"""One synthetic beam as more tools write it. Each entry is a file, its choices and its peak."""

import re

import numpy as np

from .synthetic import csv, lines

ANGLES, TURN = np.arange(-90, 91, 10), np.arange(0, 360, 10)


def beam(angle, peak=0):
    """In dB: highest at +10°, 3 dB down at −30° and +50°, and never 25 dB down."""
    return peak - np.minimum(3 * (((np.asarray(angle) - 10 + 180) % 360 - 180) / 40) ** 2, 25)


def field(angle):
    return 10 ** (beam(angle) / 20)


def table(header, *columns):
    return csv([header.split("|"), *zip(*columns, strict=True)])


def uan():
    rows = [
        [theta, phi, *(beam(sign * theta, 7) + 10 * np.log10([0.2, 0.8])), 170, 80]
        for theta in range(0, 181, 10)
        for phi, sign in ((0, 1), (180, -1))
    ]
    head = "begin_<parameters>\nformat free\npattern gain\nmagnitude dB\nend_<parameters>\n"
    return head + lines(rows)


def edx(kind=1):
    level = field if kind == 1 else beam
    vertical = csv(zip(ANGLES[::-1], level(ANGLES[::-1]), strict=True))
    return (
        f"'made', 12.0, {kind}\n"
        + csv(zip(TURN, level(TURN), strict=True))
        + f"999\n1, 19\n0,\n{vertical}"
    )


def atoll():
    cuts = [" ".join(f"{a} {-beam(sign * a):.6f}" for a in TURN) for sign in (1, -1)]
    rows = [
        f"{name}\t{dbi}\t2 0 0 36 {cuts[0]} 1 0 36 {cuts[1]} 0\t900"
        for name, dbi in (("A", 14), ("B", 9))
    ]
    return "\n".join(["Name\tGain (dBi)\tPattern\tFREQUENCY", *rows])


def eznec():
    return "EZNEC ver. 6.0\nFrequency = 144 MHz\n" + "".join(
        f"Azimuth Pattern   Elevation angle = {up} deg.\n Deg   V dB   H dB   Tot dB\n"
        + lines([a, -99.99, *[beam(a, 9) - abs(up) / 3] * 2] for a in TURN)
        for up in (-60, -30, 0, 30, 60)
    )


def satimo(radians):
    theta = np.arange(-180, 181, 10)
    across = np.radians(theta[1:]) if radians else theta[1:]
    rows = [[np.radians(p) if radians else p, *beam(theta, 4 - p / 90)] for p in range(0, 180, 30)]
    return "Frequency=900(MHz)\n" + csv([["Phi", "E Total. dB=-3.1415926536", *across], *rows])


def grasp_cut(title, code, first, second):
    rows = lines([a, 0, b, 0] for a, b in zip(first, second, strict=True))
    return f"{title}\n-90 10 19 0 {code} 1 2\n{rows}"


def grasp_grid():
    rows = lines(
        [field(t * np.cos(np.radians(p))), 0, 0, 0] for t in ANGLES[9:] for p in range(0, 360, 90)
    )
    return f"Field\nFREQUENCIES [GHz]:\n 10.0\n++++\n1\n1 3 2 7\n0 0\n0 0 270 90\n4 10 0\n{rows}"


def nsma():
    return "REVNUM:,x\nGUNITS:,DBI/DBR\nMDGAIN:,8\n" + "".join(
        f"PATCUT:,{phi}\nNUPOIN:,19\n" + csv([t, beam(sign * t)] for t in range(0, 181, 10))
        for phi, sign in ((0, 1), (180, -1))
    )


def polarised(form):
    parts = {"Theta ( H )": 0.3, "Phi ( V )": 0.7}
    return "".join(
        f"{name}\n" + form(beam(TURN, 9) + 10 * np.log10(share)) for name, share in parts.items()
    )


_CARTESIAN = [field(ANGLES) * part for part in (0.06, 0.08, 0.6, -0.7, 0.3, np.sqrt(0.05))]
_FREQUENCY_ROW = "Frequency:,2400 MHz to 2500 MHz\n,FREQUENCY,2400,MHz,2450,MHz\n" + table(
    "Azimuth|Elevation|dB|Phase|dB|Phase",
    TURN,
    0 * TURN,
    beam(TURN, -40),
    TURN,
    beam(TURN, -41),
    TURN,
)
_ZERO_SPAN = (
    "Type;made;\nCenter Freq;2400000000;Hz\nRBW;1000;Hz\nx-Unit;s;\ny-Unit;dBm;\nValues;19;\n"
    + "".join(f"{time / 2};{level}\n" for time, level in enumerate(beam(ANGLES, -40)))
)
_MSI = "NAME x\nGAIN 8.45 [dBi]\nHORIZONTAL 18\n" + lines(zip(TURN, -beam(TURN), strict=True))
KINDS = {
    "dB(V/m)": (table("Theta [deg.]|Abs(E   )[dB(V/m)]", ANGLES, beam(ANGLES, 28)), {}, 28),
    "attenuation": (table("Angle|Atten. (dB)", ANGLES, -beam(ANGLES)), {}, 0),
    "Dämpfung": (table("Winkel|Dämpfung", ANGLES, -beam(ANGLES)), {}, 0),
    "dB10": (table("Theta [deg]|dB10(rETotal) []", ANGLES, beam(ANGLES, 8) / 2), {}, 8),
    "dB20": (table("Theta [deg]|dB20(GainTotal) []", ANGLES, beam(ANGLES, 8) * 2), {}, 8),
    "sine": (table("sin(theta)|gain_db", np.sin(np.radians(ANGLES)), beam(ANGLES)), {}, 0),
    "linear and dB": (
        table("Angle|Level_linear|Level_dB", ANGLES, field(ANGLES), beam(ANGLES)),
        {},
        0,
    ),
    "watts in cells": (table("Angle|Reading", ANGLES, [f"{x**2}W" for x in field(ANGLES)]), {}, 0),
    "complex cells": (
        table("Angle|S21", ANGLES, [f"{0.6 * x}-{0.8 * x}i" for x in field(ANGLES)]),
        {},
        0,
    ),
    "Cartesian": (
        table(
            "theta|" + "|".join(f"r*{p}{{E_{a}}} (V)" for a in "xyz" for p in ("Re", "Im")),
            ANGLES,
            *_CARTESIAN,
        ),
        {},
        0,
    ),
    "GainX": (
        table(
            "Theta [deg]|dB(GainX) []|dB(GainY) []|dB(GainZ) []",
            ANGLES,
            *(beam(ANGLES, 10 * np.log10(s)) for s in (0.1, 0.6, 0.3)),
        ),
        {},
        0,
    ),
    "a repeated trace": (
        table(
            "Theta [deg]|dB(GainTotal) [] - Phi='0deg'|dB(GainTotal)_1 [] - Phi='90deg'",
            ANGLES,
            -ANGLES / 9,
            beam(ANGLES, 7),
        ),
        {"plane": "phi=90"},
        7,
    ),
    "a count and a phase": (
        table("#|kulma|vaihe|taso", range(1, 20), ANGLES, 2 * ANGLES, beam(ANGLES)).replace(
            "#", "rivi"
        ),
        {},
        0,
    ),
    "headers of the user's": (
        table("a|b|c", ANGLES / 7, field(ANGLES) ** 2, np.radians(ANGLES)),
        {"columns": ["ignore", "power (linear)", "angle (rad)"]},
        0,
    ),
    "a row of frequencies": (_FREQUENCY_ROW, {"frequency": 2.45}, -41),
    "the same, quoted": (re.sub(r"[^,\n]+", r'"\g<0>"', _FREQUENCY_ROW), {"frequency": 2.45}, -41),
    "a row of polarisations": (
        "Polarisation,H,V\n"
        + table("Angle|dB|dB", ANGLES, *[beam(ANGLES, 10 * np.log10(0.5))] * 2),
        {},
        0,
    ),
    "captioned matrices": (polarised(lambda db: csv([["Theta \\ Phi", *TURN], [90, *db]])), {}, 9),
    "captioned tables": (polarised(lambda db: table("Angle|Gain (dB)", TURN, db)), {}, 9),
    "zero span": (_ZERO_SPAN, {"angles": "-90:90"}, -40),
    "one column": (table("gain_db", beam(np.arange(720) / 2)), {"angles": "0:359.5"}, 0),
    "uan": (uan(), {}, 7),
    "EDX": (edx(), {}, 12),
    "EDX in dB": (edx(2), {"plane": "vertical"}, 12),
    "Atoll": (atoll(), {"variation": "B", "plane": "vertical"}, 9),
    "SPLAT! azimuth": ("0\n" + lines(zip(TURN, field(TURN), strict=True)), {}, 0),
    "SPLAT! elevation": ("0 0\n" + lines(zip(ANGLES[8:], field(-ANGLES[8:]), strict=True)), {}, 0),
    "EZNEC": (eznec(), {}, 9),
    "Satimo": (satimo(False), {}, 4),
    "Satimo in radians": (satimo(True), {}, 4),
    "MSI with surplus rows": (_MSI, {}, 8.45),
    "NSMA over a sphere": (nsma(), {}, 8),
    "GRASP ellipse": (
        grasp_cut("A planar array", 4, 0.8 * field(ANGLES), 0.6 * field(ANGLES)),
        {},
        0,
    ),
    "GRASP total": (grasp_cut("Field", 9, field(ANGLES), 3 + 0 * ANGLES), {}, 0),
    "GRASP grid": (grasp_grid(), {}, 0),
}
