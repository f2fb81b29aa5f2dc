"""Each format, in its variations, gives back the analytic pattern that was written into it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from arraydash import InputError, Pattern

from . import synthetic as s
from .synthetic import BANDS, PHI, SIGNED, THETA, csv, gain, lines, parts, sphere

HIGH = {"frequency": "5800 MHz", "plane": "phi=90"}
UPRIGHT = {"plane": "vertical"}


def linear(*where):
    return 10 ** (gain(*where) / 10)


def long_rows(*extra):
    return [[f, p, t, gain(t, p, f), *extra] for f in BANDS for t, p in sphere()]


# The file, its format, and choices that lead to a second cut. The first is φ = 0 at 2.4 GHz.
FILES = {
    "hfss wide": (
        s.hfss_wide("\"dB(GainTotal) [] - Freq='{ghz}GHz' Phi='{phi}.0000000000002deg'\"", gain),
        "hfss-csv-wide",
        HIGH,
    ),
    "hfss halves": (
        s.hfss_wide("dB(DirTotal) - Phi={phi}deg Freq={ghz}GHz", gain, THETA, (0, 90, 180, 270)),
        "hfss-csv-wide",
        HIGH,
    ),
    "hfss linear": (
        s.hfss_wide("RealizedGainTotal [] - Freq='{ghz}GHz' Phi='{phi}deg'", linear),
        "hfss-csv-wide",
        HIGH,
    ),
    "hfss components": (s.hfss_components(), "hfss-csv-wide", HIGH),
    "hfss in capitals": (s.hfss_components().upper(), "hfss-csv-wide", HIGH),
    "hfss long": (
        s.hfss_long(
            ["ang_deg(rETheta) [deg]", "dB(rETotal) []", "abs(GainTotal) []"],
            lambda *at: (170, gain(*at) + 17, linear(*at)),
        ),
        "hfss-csv-long",
        HIGH,
    ),
    "hfss fields": (
        s.hfss_long(
            ["re(rETheta) [mV]", "im(rETheta) [V]", "re(rEPhi) [V]", "im(rEPhi) [mV]"],
            lambda *at: np.multiply(s.fields(*at), (1000, 1, 1, 1000)),
        ),
        "hfss-csv-long",
        HIGH,
    ),
    "ffd signed": (s.hfss_ffd(SIGNED[3:-3], PHI[:6], "Freq 2"), "hfss-ffd", HIGH),
    "cst sphere": (s.cst_text(sphere(phi=PHI[:-1])), "cst-txt", {"plane": 90}),
    "cst out and back": (
        s.cst_text(sphere(THETA, [0]) + sphere(THETA[-2:0:-1], [180])),
        "cst-txt",
        {},
    ),
    "cst linear": (s.cst_text(sphere(), "Grlz", "", lambda x: 10 ** (x / 10)), "cst-txt", {}),
    "cst field": (s.cst_text(sphere(), "E   ", "V/m", lambda x: 10 ** (x / 20)), "cst-txt", {}),
    "cst plot": (s.cst_plot(), "cst-plot", HIGH),
    "ffs": (s.cst_ffs(), "cst-ffs", HIGH),
    "ffe": (s.feko_ffe(), "feko-ffe", HIGH),
    "feko graph": (s.feko_graph(), "feko-graph", {}),
    "nec": (s.nec(sphere()), "nec-out", HIGH),
    "nec negative": (s.nec(sphere(-THETA), "FREQUENCY : {:.4E} MHz"), "nec-out", HIGH),
    "nec full turn": (s.nec(sphere(SIGNED + 180, [0, 90])), "nec-out", HIGH),
    "nec pasted": (s.nec_rows(sphere(SIGNED, [0])), "nec-out", {}),
    "grasp sets": (s.grasp(), "grasp-cut", {"variation": "set 2", "plane": "φ = 90°"}),
    "grasp halves": (s.grasp(THETA, PHI[:-1], "1 horn at {} MHz"), "grasp-cut", HIGH),
    "grasp measured": (s.grasp(title="{} MHz", codes=[1]), "grasp-cut", HIGH),
    "grasp conical": (s.grasp_conical(), "grasp-cut", {"plane": "phi=90"}),
    "msi": (s.msi(), "msi", UPRIGHT),
    "msi dBi": (s.msi("Gain 8 dBi", "\t"), "msi", UPRIGHT),
    "msi no unit": (s.msi("GAIN 5.85").replace(".", ","), "msi", UPRIGHT),
    "nsma": (s.nsma(), "nsma-adf", HIGH | UPRIGHT),
    "nsma dBd": (s.nsma("DBD/DBD", 5.85, lambda x: x - 2.15), "nsma-adf", UPRIGHT),
    "nsma linear": (s.nsma("DBD/LIN", 5.85, lambda x: 10 ** ((x - 8) / 20)), "nsma-adf", UPRIGHT),
    "chamber pairs": (s.chamber_pairs(), "chamber-txt", {"frequency": 5.8}),
    "chamber axes": (s.chamber_axes(), "chamber-txt", {"plane": "90"}),
    "chamber blocks": (s.chamber_blocks(), "chamber-matrix", HIGH),
    "matrix": (csv([["Gain (dBi)"], *s.matrix("Theta\\Phi")]), "chamber-matrix", {"plane": 90}),
    "matrix, no corner": (csv(s.matrix("")), "chamber-matrix", {"plane": 90}),
    "matrix on its side": (csv(zip(*s.matrix(0), strict=True)), "chamber-matrix", {"plane": 90}),
    "angles along a row": (
        csv([["Angle (deg)", *SIGNED], *([f"{f} GHz", *gain(SIGNED, 0, f)] for f in BANDS)]),
        "chamber-matrix",
        {"frequency": "5.8GHz"},
    ),
    "frequencies down the side": (
        csv([["MHz/deg", *SIGNED], *([f * 1000, *gain(SIGNED, 0, f)] for f in BANDS)]),
        "chamber-matrix",
        {"frequency": 5800},
    ),
    "sheet a frequency": (
        s.workbook({f"{f}GHz": [["Report", 7]] * 20 + s.matrix("θ/φ", f) for f in BANDS}),
        "xlsx",
        HIGH,
    ),
    "long": (csv([["freq_ghz", "phi", "theta", "gain_dbi", "S11 (dB)"], *long_rows(30)]), "", HIGH),
    "long, no header": (csv(row[1:] for row in long_rows()[:247]), "", {"plane": 90}),
    "radians, azimuth and elevation": (
        csv(
            [["Frequency", "Azimuth", "Elevation", "Gain . dB"]]
            + [
                [f * 1e9, np.radians(p), np.radians(t), gain(t, p, f)]
                for f in BANDS
                for t, p in sphere(SIGNED, PHI[:6])
            ]
        ),
        "",
        HIGH,
    ),
    "column a frequency": (
        csv([["Angle", 2400, 5800], *([t, gain(t), gain(t, 0, 5.8)] for t in SIGNED)]),
        "",
        {"frequency": 5800},
    ),
    "column a plane": (
        csv([["Angle", "0°", "90°"], *([t, gain(t), gain(t, 90)] for t in SIGNED)]),
        "",
        {"plane": 90},
    ),
    "planes are not summed": (
        csv(
            [["Angle", "Horizontal (dB)", "Vertical (dB)"]]
            + [[t, gain(t), gain(t, 90)] for t in SIGNED]
        ),
        "",
        {"column": "vertical"},
    ),
    "tables side by side": (
        csv(
            [["Azimuth", "Gain (dB)", "", "Elevation", "Vertical gain (dB)"]]
            + [[t, gain(t), "", -t, gain(-t, 90)] for t in SIGNED]
        ),
        "",
        {"column": "vertical"},
    ),
    "merged headings": (
        csv(
            [["", "2.4 GHz", "", "5.8 GHz", ""], ["Angle", *["Mag (dB)", "Phase"] * 2]]
            + [[t, gain(t), 9, gain(t, 0, 5.8), 9] for t in SIGNED]
        ),
        "",
        {"frequency": 5.8},
    ),
    "captioned blocks": (
        "Angle Level(dB)\n"
        + "".join(f"Frequency {f}GHz\n" + lines([t, gain(t, 0, f)] for t in SIGNED) for f in BANDS),
        "",
        {"frequency": 5.8},
    ),
    "co and cross": (
        csv([["deg", "Co-pol (dB)", "X-pol (dB)"], *([t, *parts(t)] for t in SIGNED)]),
        "",
        {},
    ),
    "real and imaginary": (
        csv(
            [["theta", "S21_re", "S21_im"]]
            + [[t, *np.multiply(linear(t) ** 0.5, (0.6, -0.8))] for t in SIGNED]
        ),
        "",
        {},
    ),
    "phase by its unit": (
        csv(
            [
                ["", "deg", "S21 (deg)", "S21 (dB)"],
                *([i, t, t / 3, gain(t)] for i, t in enumerate(SIGNED)),
            ]
        ),
        "",
        {},
    ),
    "planes with angles of their own": (
        "".join(
            f"{name}\nAngle,dB\n" + csv([t, gain(t, p)] for t in SIGNED[1:-1] + p / 30)
            for name, p in (("E-plane", 0), ("H-plane", 90))
        ),
        "",
        {"variation": "h-plane"},
    ),
    "a column of planes": (
        csv(
            [
                ["Cut", "Angle", "dB"],
                *(
                    [name, t, gain(t, p)]
                    for name, p in (("E", 0), ("H", 90))
                    for t in SIGNED[1:-1] + p / 30
                ),
            ]
        ),
        "",
        {"plane": "H"},
    ),
    "a total beside its parts": (
        "Deg V dB H dB Tot dB V Pha\n" + lines([t, *parts(t), gain(t), 9] for t in SIGNED),
        "",
        {},
    ),
    "two planes, each co and cross": (
        csv(
            [["theta", "E co (dB)", "E cross (dB)", "H co (dB)", "H cross (dB)"]]
            + [[t, *parts(t), *parts(t, 90)] for t in SIGNED]
        ),
        "",
        {"column": "total h"},
    ),
    "our own export": (csv([["theta_deg", "element_db"], *([t, gain(t)] for t in SIGNED)]), "", {}),
    "dBd": (csv([["Angle", "Gain (dBd)"], *([t, gain(t) - 2.15] for t in SIGNED)]), "", {}),
    "counted rows": (csv([i, t, gain(t)] for i, t in enumerate(SIGNED)), "", {}),
    "digitised, radius first": (
        csv([gain(t), t] for t in np.random.default_rng(1).uniform(0, 360, 200)),
        "",
        {},
    ),
}


def read(content, **choices):
    data = content if isinstance(content, bytes) else content.encode()
    return Pattern.offer(data, "export.txt", choices)[0]


def assert_is_cut(pattern, phi=0, ghz=2.4, offset=0):
    theta = np.array(pattern.theta_deg)
    assert theta[0] <= -90 < 90 <= theta[-1]
    # The files keep four decimals or more.
    assert_allclose(pattern.gain_db, gain(theta, phi, ghz) + offset, atol=2e-4)


@pytest.mark.parametrize(("content", "kind", "choices"), FILES.values(), ids=FILES)
def test_the_cut_read_is_the_cut_written(content, kind, choices):
    pattern = read(content)
    assert pattern.format == (kind or "plain-csv")
    assert_is_cut(pattern)
    is_high = "frequency" in choices or choices.get("variation") == "set 2"
    is_upright = choices.keys() - {"frequency"}
    assert_is_cut(read(content, **choices), 90 if is_upright else 0, 5.8 if is_high else 2.4)


@pytest.mark.parametrize("content", [entry[0] for entry in FILES.values()], ids=FILES)
def test_the_saved_choices_give_the_same_cut_with_nothing_left_to_ask(content):
    first = read(content)
    again = read(content, **first.choices.model_dump(exclude_none=True))
    assert (again.theta_deg, again.gain_db) == (first.theta_deg, first.gain_db)
    assert not any("several cuts" in warning for warning in again.warnings)


@pytest.mark.parametrize("key", [key for key in FILES if isinstance(FILES[key][0], str)])
def test_any_format_may_come_from_windows(key):
    content = FILES[key][0].replace("\n", "\r\n").encode("utf-16")
    assert_is_cut(read(content))


@pytest.mark.parametrize("vertical", [180, 181, 360])
@pytest.mark.parametrize("decimal", ".,")
def test_radio_mobile_starts_at_the_zenith(vertical, decimal):
    content = s.radio_mobile(vertical).replace(".", decimal)
    assert_is_cut(read(content), offset=-8)
    upright = read(content, **UPRIGHT)
    assert_allclose(upright.gain_db, gain(np.array(upright.theta_deg), 90) - 8, atol=1e-4)


@pytest.mark.parametrize("grid", [(THETA, PHI), (THETA, PHI[:-1] - 180), (SIGNED, PHI[:7])])
def test_fields_over_a_sphere_give_the_directivity(grid):
    """For a gain of exp(κ(r·b − 1)) the mean over the sphere is (1 − exp(−2κ)) / 2κ."""
    kappa = 1.2 * np.log(10)
    pattern = read(s.hfss_ffd(*grid))
    error = np.array(pattern.gain_db) - gain(np.array(pattern.theta_deg)) + 8
    assert pattern.unit == "dBi"
    # The 10° grid costs 0.05 dB.
    assert error == approx(-10 * np.log10(-np.expm1(-2 * kappa) / (2 * kappa)), abs=0.06)


def test_the_powers_of_a_cst_source_give_three_kinds_of_gain():
    for column, power in {"directivity": 0.4, "realized gain": 0.5}.items():
        assert_is_cut(read(s.cst_ffs(), column=column), offset=10 * np.log10(0.45 / power))


def test_a_design_variable_in_degrees_is_a_variation():
    pattern = read(FILES["hfss long"][0], variation="slant [deg]=60", boresight_deg=0)
    assert np.interp(30, pattern.theta_deg, pattern.gain_db) == approx(gain(45))


@pytest.mark.parametrize("key", ["ffd signed", "ffs", "ffe", "grasp sets", "msi", "nsma"])
def test_a_file_that_was_cut_short_is_refused(key):
    with pytest.raises(InputError, match="cut short"):
        read("\n".join(FILES[key][0].splitlines()[:-9]))


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (s.hfss_wide("ang_deg(rEPhi) [deg] - Phi='{phi}deg'", gain), "phase but no level"),
        (s.hfss_wide("dB(AxialRatioValue) [] - Phi='{phi}deg'", gain), "no level"),
        (csv([["Freq [GHz]", "dB(GainTotal) []"], *enumerate(range(9))]), "against frequency"),
        (csv([["theta", "MHz", "dBi"], *([0, f, 3] for f in range(9))]), "against frequency"),
        (csv([f, -3] for f in range(800, 900)), "holds no pattern"),
        (csv([["element", "x_mm", "phase"], *([n, n, n] for n in range(9))]), "holds no pattern"),
        ("NUMERICAL ELECTROMAGNETICS CODE\n1 2 3\n", "Add an RP card"),
        (s.grasp(codes=(5, 1, 2)), "ICOMP 5"),
        (s.feko_ffe().replace("Type: Gain", "Type: RCS"), "not an antenna's far field"),
        (s.feko_ffe().replace("Far Field", "Electric near field"), "not a far field"),
        (csv([t, -999.99] for t in SIGNED), "no radiation"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_pattern_is_refused(content, why):
    with pytest.raises(InputError, match=why):
        read(content)
