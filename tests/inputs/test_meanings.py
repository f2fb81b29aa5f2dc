"""One array, contour, window, lens and surface, written in every unit and sense, read alike."""

import json

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, load_design, shaped_beam
from arraydash.inputs.header_parser import heading
from arraydash.inputs.upload import AmbiguousFileError, import_file
from arraydash.mimo_emission import Beam, Null, Waveforms, Window
from arraydash.reflector import Surface
from arraydash.results.csv_file import to_csv
from arraydash.shaped_beam import Contour, Excitations
from arraydash.sidelobe_scrambling import Lens
from arraydash.time_modulated import HarmonicPatterns

N = np.arange(1, 7)
SIZE, PHASE = np.array([0.3, 0.6, 1, 1, 0.6, 0.25]), np.arange(-125, 126, 50)
DB, WEIGHTS = 20 * np.log10(SIZE), SIZE * np.exp(1j * np.radians(PHASE))
SHUFFLED = [0, 2, 4, 1, 3, 5]


def table(header, *columns, separator=","):
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows]).encode()


def spelt(form, *columns):
    return [form.format(*row) for row in zip(*columns, strict=True)]


def read(kind, data, name="t.csv", **choices):
    return import_file(kind, data, name, choices).upload


EXCITATIONS = {
    "watts": table("Element,Magnitude [W],Phase [deg]", N, SIZE**2, PHASE),
    "power": table("Port,Power,Phase", N, 5 * SIZE**2, PHASE),
    "dBm": table("Element,Amplitude (dBm),Phase (deg)", N, DB + 20, PHASE),
    "dB(V/m)": table("No.,Abs(E)[dB(V/m)],Phase angle", N, DB + 60, PHASE),
    "attenuation": table("Channel,Attenuation (dB),Phase (deg)", N, 3 - DB, PHASE),
    "radians": table("ElementId,AmplitudeDb,PhaseRad", N, DB, np.radians(PHASE)),
    "shuffled": table("Port,Amplitude,Phase", N[SHUFFLED], SIZE[SHUFFLED], PHASE[SHUFFLED]),
    "sources": table(
        "Source,Magnitude,Phase",
        spelt("Port{}:1", N[SHUFFLED]),
        spelt("{}W", SIZE[SHUFFLED] ** 2),
        spelt("{}deg", PHASE[SHUFFLED]),
    ),
    "mixed cells": table(
        "Source;Magnitude;Phase",
        spelt("E{}", N),
        ["90 mW", "0,36W", "30dBm", "0 dBW", "0.36 W", "62.5mW"],
        [*spelt("{}°", PHASE[:5]), f"{np.radians(125)}rad"],
        separator=";",
    ),
    "a column of units": table("Element,Level,Unit,Phase", N, DB, ["dBm"] * 6, PHASE),
    "MATLAB": table("", spelt("{0.real:.6f}{0.imag:+.6f}i", WEIGHTS)),
    "MATLAB printed": table("", spelt("   {0.real:.6f} + {0.imag:.6f}i", WEIGHTS)).replace(
        b"+ -", b"- "
    ),
    "MATLAB row": ",".join(spelt("{0.real:.6f}{0.imag:+.6f}i", WEIGHTS)).encode(),
    "NumPy": table("element,weight", N, spelt(" ({0.real:.9e}{0.imag:+.9e}j)", WEIGHTS)),
    "polar cells": table("", N, spelt("{}∠{}°", SIZE, PHASE)),
    "I and Q": table("Element,I,Q", N, WEIGHTS.real, WEIGHTS.imag),
    "symbols": table("n,Re(w),Im(w)", N, WEIGHTS.real, WEIGHTS.imag),
    "squared": table("n,|a|² (linear),∠a (cycles)", N, SIZE**2, PHASE / 360),
    "lag": table("n,amplitude,phase lag", N, SIZE, -PHASE),
    "pandas": table(",0", N - 1, spelt("({0.real}{0.imag:+}j)", WEIGHTS)),
    "German": table("Kanal;Dämpfung (dB);Phase (Grad)", N, -DB, PHASE, separator=";"),
    "Russian": table("№,Мощность,Фаза", N, SIZE**2, PHASE).decode().encode("cp1251"),
    "Chinese": table("通道,相位,幅度", N, PHASE, SIZE).decode().encode("gbk"),
    "said twice": table(
        "element,amplitude,amplitude_db,power_w,phase_deg", N, SIZE, DB, SIZE**2, PHASE
    ),
}


@pytest.mark.parametrize("key", EXCITATIONS)
def test_weights_read_alike_with_no_doubt(key):
    found = Excitations.read(EXCITATIONS[key], "w.csv")
    assert found.weights == approx(WEIGHTS, abs=2e-6)
    # A power with no unit is the one guess among them.
    assert len(found.doubts()) == (key in ("power", "Russian"))


def test_a_negative_weight_is_in_antiphase():
    assert read(Excitations, b"Element,Weight\n1,-0.1\n2,1").weights == approx([-0.1, 1])


def test_phases_within_a_turn_are_not_taken_for_degrees():
    whole = read(Excitations, table("element,amplitude,phase", N, SIZE, np.radians(PHASE).round(4)))
    assert whole.weights == approx(WEIGHTS, abs=1e-4)
    assert "taken as radians" in whole.doubts()[0]
    data = table("element,amplitude,phase", N, SIZE, N / 3)
    with pytest.raises(AmbiguousFileError, match="degrees or radians"):
        read(Excitations, data)
    assert read(Excitations, data, columns={"phase": "phase (deg)"}).phase_deg == approx(N / 3)
    assert read(Excitations, data, columns={3: "phase (rad)"}).phase_deg == approx(
        np.degrees(N / 3)
    )


@pytest.mark.parametrize(
    ("data", "named", "settled"),
    [
        (
            table("element,amplitude,phase,delay_ps", N, SIZE, PHASE, 7 * N),
            "delay_ps",
            {4: "ignore"},
        ),
        (table("element,amplitude (Np),phase", N, SIZE, PHASE), '"np"', {2: "as read"}),
        (
            table("elementti,voimakkuus,vaihe", N, SIZE, PHASE),
            "voimakkuus",
            ["element", "amplitude", "phase"],
        ),
        (table("element,gain (dB),phase", N, SIZE, PHASE), "as linear levels do", {2: "amplitude"}),
        (
            table("element,amplitude,power,phase", N, SIZE, SIZE, PHASE),
            "power",
            {"power": "ignore"},
        ),
        (table("# in dB\nn,amplitude,phase", N, DB + 20, PHASE), "speak of dB", {2: "level (dB)"}),
    ],
    ids=["unused", "a strange unit", "Finnish", "contradicted", "two that differ", "a title"],
)
def test_what_is_not_understood_is_named_until_the_user_settles_it(data, named, settled):
    assert named in " ".join(read(Excitations, data).doubts())
    again = read(Excitations, data, columns=settled)
    assert (again.weights, again.doubts()) == (approx(WEIGHTS), [])


@pytest.mark.parametrize(
    "data",
    [
        table(
            "Beam,Port,Amplitude,Phase", [1] * 6 + [2] * 6, [*N, *N], [*SIZE] * 2, [*PHASE, *-PHASE]
        ),
        table("Port,Amp 1,Phase 1,Amp 2,Phase 2", N, SIZE, PHASE, SIZE, -PHASE),
    ],
    ids=["long", "wide"],
)
def test_several_beams_are_a_choice(data):
    first, second = read(Excitations, data), read(Excitations, data, beam=2)
    assert (first.weights, second.weights) == (approx(WEIGHTS), approx(WEIGHTS.conj()))
    assert ("Choose the beam" in first.doubts()[0], second.doubts()) == (True, [])


def test_positions_are_kept_and_planar_ones_are_said():
    line = read(
        Excitations, table("x (cm),amplitude,phase", 1.5 * N[::-1], SIZE[::-1], PHASE[::-1])
    )
    assert (line.weights, line.positions_wl(30)) == (approx(WEIGHTS), approx(N / 2))
    assert line.positions_wl(None) is None
    planar = read(Excitations, table("x_wl,y_wl,amplitude,phase", N % 3, N // 4, SIZE, PHASE))
    assert "planar" in planar.doubts()[0]


def test_our_own_exports_raise_no_doubt():
    result = shaped_beam.solve(shaped_beam.Design())
    assert read(Excitations, to_csv(result.table("excitations.csv"))).doubts() == []


def test_the_command_line_changes_a_column_and_passes_on_doubts(cli, tmp_path):
    (path := tmp_path / "w.csv").write_bytes(table("n,teho,phase", N, SIZE**2, PHASE))
    arguments = "inspect", "shaped-beam", "excitations_file", path, "--json"
    summary = json.loads(cli(*arguments, "--columns", "teho=power (W)").stdout)
    assert [each["taken_for"] for each in summary["columns"]] == ["element", "power, W", "phase, °"]
    design = tmp_path / "a.toml"
    start = 'problem = "shaped-beam"\nmethod = "given"\nelements = 6\nexcitations_file = '
    design.write_text(start + '{ path = "w.csv", columns = { teho = "power (W)" } }')
    assert load_design(design).excitations_file.weights == approx(WEIGHTS)
    design.write_text(start + '"w.csv"')
    assert "teho" in load_design(design).upload_warnings()[0]
    cli("run", design, "--out", tmp_path, "--set", "excitations_file.columns.2=power (W)")
    assert load_design(tmp_path / "design.toml").excitations_file.weights == approx(WEIGHTS)
    with pytest.raises(InputError, match="has no single column 'x'"):
        Excitations.load(path, columns={"x": "ignore"})


@pytest.mark.parametrize(
    ("header", "theta", "level"),
    [
        ("Angle,Amplitude", 10 * N, SIZE),
        ("theta (rad),Power (mW)", np.radians(10 * N), 7 * SIZE**2),
        ("sin(theta),loss_db", np.sin(np.radians(10 * N)), -DB),
        ("u,dB10(field)", np.sin(np.radians(10 * N)), DB / 2),
    ],
)
def test_contours_read_alike(header, theta, level):
    contour = read(Contour, table(header, theta, level))
    assert contour.theta_deg == approx(10 * N)
    assert np.subtract(contour.level_db, max(contour.level_db)) == approx(DB)


def test_a_contour_between_0_and_1_is_asked_about():
    with pytest.raises(AmbiguousFileError, match="Is it in dB"):
        read(Contour, table("theta,level", 10 * N, SIZE))


def touchstone(s, gigahertz):
    lines = ["# GHz S RI R 50"]
    for frequency, matrix in zip(gigahertz, s, strict=True):
        rows = [" ".join(spelt("{0.real} {0.imag}", row)) for row in matrix]
        lines.append(f"{frequency} " + "\n".join(rows))
    return "\n".join(lines).encode()


@pytest.mark.parametrize(
    "data",
    [
        table("Frequency (MHz),Level (dBuV)", 1000 * N, DB + 80),
        table("f [kHz],Insertion loss (dB)", 1e6 * N, 1 - DB),
        table("Freq,PSD (W/Hz)", spelt("{} GHz", N), SIZE**2),
        table("frequency_ghz,S21", N, spelt("{0.real}{0.imag:+}j", WEIGHTS)),
        touchstone([np.array([[0.1, w], [0.01, 0.1]]) for w in WEIGHTS], N).replace(
            b"\n0.01", b" 0.01"
        ),
    ],
    ids=["dBuV", "loss", "cells", "complex", "Touchstone"],
)
def test_windows_read_alike(data):
    window = read(Window, data)
    assert (window.magnitude(N / 2, 2), window.doubts()) == (approx(SIZE), [])


BUTLER = 0.4 * np.fft.fft(np.eye(4)) * np.array([[0.75], [1], [1], [0.75]])


def test_a_lens_of_losses():
    element, port = np.indices((4, 4)).reshape(2, -1) + 1
    loss, phase = -20 * np.log10(np.abs(BUTLER.ravel())), np.angle(BUTLER.ravel(), deg=True)
    lens = read(
        Lens,
        table("Input,Output,Insertion loss (dB),Phase", port, element + 4, loss, phase.round()),
    )
    assert (lens.matrix, lens.doubts()) == (approx(BUTLER), [])


@pytest.mark.parametrize(("beams", "said"), [([0, 1, 2, 3], "1-4"), ([0, 2, 4, 6], "1, 3, 5, 7")])
def test_a_touchstone_lens_finds_its_sides_and_follows_the_frequency(beams, said):
    s, elements = np.full((8, 8), 0.01 + 0j), np.setdiff1d(range(8), beams)
    s[np.ix_(elements, beams)], s[np.ix_(beams, elements)] = BUTLER, BUTLER.T
    data = touchstone([s / 4, s / 2, s], [8, 9, 10])
    lens = read(Lens, data, "lens.s8p")
    assert f"ports {said} are taken as the beams" in lens.doubts()[0]
    assert (lens.matrix, lens.tuned(9.8).matrix) == (approx(BUTLER / 2), approx(BUTLER, abs=1e-5))
    chosen = read(Lens, data, "lens.s8p", beam_ports=said, frequency="8000 MHz")
    assert (chosen.tuned(10).matrix, chosen.doubts()) == (approx(BUTLER / 4), [])
    assert "far from the design's 10 GHz" in chosen.cautions(10)[0]
    with pytest.raises(InputError, match="is a Touchstone file"):
        read(Excitations, data)


def dish(x, y):
    return (x**2 + y**2) / 1200 - 300


def test_survey_points_on_a_grid_need_no_numbers():
    y, x = np.random.default_rng(0).permutation(np.mgrid[-2:3, -2:3].reshape(2, -1).T * 100).T
    data = table("Point,X (m),Y,Z", spelt("P{}", range(25)), x / 1e3, y / 1e3, dish(x, y) / 1e3)
    surface = read(Surface, data)
    assert surface.points[0] == approx(np.tile(np.arange(-200, 201, 100), (5, 1)))
    assert (surface.points[2], surface.doubts()) == (approx(dish(*surface.points[:2])), [])


def test_scattered_points_keep_the_shape_and_the_rim():
    turn = np.r_[np.arange(300) * 2.39996, np.linspace(0, 2 * np.pi, 60, endpoint=False)]
    radius = 250 * np.r_[np.sqrt((np.arange(300) + 0.5) / 320), np.ones(60)]

    def dented(x, y):
        return dish(x, y) + 2 * np.exp(-((x - 60) ** 2 + y**2) / 80**2)

    x, y = radius * np.cos(turn), radius * np.sin(turn)
    surface = read(Surface, table("", x, y, dented(x, y)))
    x, y, z = surface.points
    assert z == approx(dented(x, y), abs=0.01)
    assert np.hypot(x, y)[[0, -1]] == approx(250, abs=0.4)  # the chords' sag
    assert "scattered" in surface.doubts()[0]


def test_beams_and_nulls_load_in_degrees_and_megahertz():
    design = {"frequency_ghz": 10}
    text = b"Angle (deg),Level (dB),Beamlets,Width (deg)\n30,-3,1,0\n-20,0,5,20"
    narrow, wide = Beam.read(text, "b.csv", design)["rows"]
    assert narrow == {"sin_theta": 0.5, "level_db": -3, "beamlets": 1, "sin_width": 0}
    assert np.degrees(np.arcsin(Beam(**wide).edges)) == approx([-30, -10])
    for text in (
        "theta max (deg),Theta min (deg),f start (MHz),Stop frequency (GHz)\n90,30,10500,11",
        "f min,f max,angle min,angle max\n10.5 GHz,11000 MHz,30°,90°",
        "freq_ratio_min,freq_ratio_max,sin_min,sin_max\n1.05,1.1,0.5,1",
        "1.05,1.1,0.5,1",
    ):
        (null,) = Null.read(text.encode(), "n.csv", design)["rows"]
        assert list(null.values()) == approx([1.05, 1.1, 0.5, 1]), text


def test_harmonics_in_milliwatts_and_waveforms_as_complex_cells():
    found = read(HarmonicPatterns, table("theta,h0 (mW),h1 (dBm)", 10 * N, SIZE**2, DB - 4))
    assert (found.cut(0)[1], found.cut(1)[1]) == (approx(DB), approx(DB - 4))
    cells = spelt("{0.real}{0.imag:+}j", WEIGHTS / SIZE)
    assert read(Waveforms, table("element,sample,signal", [1] * 6, N, cells)).phase_deg == approx(
        PHASE
    )


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Output power (mW)", "power", "mW"),
        ("Width in mm", "position", "mm"),
        ("S21 (deg)", "phase", "°"),
        ("Level [dBµV/m]", "level", "dBµV"),
        ("Array port", "element", None),
        ("Current A", "field", "A"),
        ("Pattern A", "level", None),
        ("Gain V", "level", None),
        ("Gain at 3 m", "level", None),
        ("dB(GainTotal) [] - Freq='28GHz' Phi='0deg'", "level", "dB"),
        ("f/f0", "frequency", None),
    ],
)
def test_headers(header, name, unit):
    said = heading(header)
    assert (said.name, said.unit and said.unit.symbol, said.unknown) == (name, unit, ())


def test_a_build_table_with_an_element_that_is_off_reads_back():
    text = "element,amplitude_db,phase_deg,attenuator_code\n1,-6,0,12\n2,,0,\n3,0,90,0\n4,-6,0,12\n"
    read = Excitations.read(text.encode(), "build.csv")
    assert read.amplitude == approx([0.5012, 0, 1, 0.5012], abs=1e-4)
    assert "is empty on line 3, which is taken as off" in " ".join(read.doubts())
