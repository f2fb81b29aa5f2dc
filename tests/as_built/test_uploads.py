"""One synthetic array, written as each solver and as a table, reads as the same patterns."""

import json
import re

import numpy as np
import pytest

from arraydash import InputError
from arraydash.as_built import EmbeddedPatterns, build
from arraydash.inputs.archive import zipped
from arraydash.inputs.design_file import read_document, to_toml

from .. import nec
from .line import BAND, ROW, Design, design, error_db

THETA, PHI = np.arange(0, 181, 5.0), np.arange(0, 361, 90.0)
GHZ = 2.4 * np.array(BAND)
METRES = np.array(ROW.positions_wl) * nec.LIGHT_M_GHZ / 2.4


def sphere(element, frequency, *, own_origin=False, axis_deg=0):
    """rE_φ for 1 W, θ by φ. Only the array's own plane is real; the other is the same for all."""
    theta, fields = ROW.embedded(BAND, 5.0)
    cut = np.sqrt(59.9585) * fields[frequency, element]
    if own_origin:
        turns = ROW.positions_wl[element] * BAND[frequency] * np.sin(np.radians(theta))
        cut = cut * np.exp(-2j * np.pi * turns)
    volts = np.zeros((THETA.size, PHI.size), complex)
    volts[:19] = 10 * np.cos(np.radians(THETA[:19, None]))
    volts[:19, axis_deg == PHI % 360] = cut[18:, None]
    volts[:19, axis_deg != PHI % 180] *= [1, -1, 1][: np.sum(axis_deg != PHI % 180)]
    volts[:19, axis_deg + 180 == PHI] = -cut[18::-1, None]
    volts[0, axis_deg != PHI % 180] = 0
    return volts


def pole_mended(volts, axis_deg):
    """E_θ, so that the pole has one field whichever way it is reached."""
    e_theta = np.zeros_like(volts)
    e_theta[0] = volts[0, axis_deg == PHI] * np.sin(np.radians(PHI - axis_deg))
    return e_theta


def cells(volts, axis_deg=0):
    pair = zip(pole_mended(volts, axis_deg).ravel(), volts.ravel(), strict=True)
    texts = [f"{t.real:.7e} {t.imag:.7e} {p.real:.7e} {p.imag:.7e}" for t, p in pair]
    return np.reshape(texts, volts.shape)


def ffd(element, **how):
    lines = ["0 180 37", "0 360 5", "Frequencies 3"]
    for f, ghz in enumerate(GHZ):
        rows = cells(sphere(element, f, **how), how.get("axis_deg", 0))
        lines += [f"Frequency {ghz * 1e9:.6e}", *rows.ravel()]
    return "\n".join(lines).encode()


def ffs(element):
    lines = ["// CST Farfield Source File", "// Version:", "3.0", "// #Frequencies", "3"]
    lines += ["// Position", "0.1 0 0", "// Radiated/Accepted/Stimulated Power , Frequency"]
    lines += [f"0.4\n0.45\n0.5\n{ghz * 1e9:.6e}\n" for ghz in GHZ]
    for f in range(3):
        rows = cells(sphere(element, f) * np.sqrt(0.5))
        lines += ["// >> Total #phi samples, total #theta samples", "5 37", "// >> Phi, Theta"]
        lines += [f"{p} {t} {rows[i, j]}" for j, p in enumerate(PHI) for i, t in enumerate(THETA)]
    return "\n".join(lines).encode()


def ffe():
    lines = ["##File Type: Far field"]
    for element, f in np.ndindex(6, 3):
        rows = cells(sphere(element, f, own_origin=True))
        lines += [f"#Configuration Name: Port{element + 1}", f"#Frequency: {GHZ[f] * 1e9:.8E}"]
        lines += [f"#Origin: ({METRES[element]:.8E}, 0.0, 0.0)"]
        lines += ['#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"']
        lines += [f"{t} {p} {rows[i, j]}" for j, p in enumerate(PHI) for i, t in enumerate(THETA)]
    return {"row.ffe": "\n".join(lines).encode()}


def hfss(index, **how):
    """Its sources run 8 to 13, which sort wrongly as text."""
    files = {f"run/eep_{n + 8}.ffd": ffd(n, **how) for n in range(6)}
    if index == "text":
        rows = [f"Port{n + 8}:1 eep_{n + 8} {METRES[n]} 0 0" for n in range(6)]
        files["run/eep.txt"] = "\n".join(["Source File X Y Z", *sorted(rows)]).encode()
    if index == "json":
        listed = {
            f"Port{n + 8}": {
                "file_name": f"eep_{n + 8}.ffd",
                "location": [METRES[n], 0, 0],
                "incident_power": {"2400000000.0": 1.0},
            }
            for n in range(6)
        }
        files["run/metadata.json"] = json.dumps({"element_pattern": listed}).encode()
    return files


EXPORTS = {
    "table": (lambda: {"a.csv": ROW.embedded_csv(BAND)}, True),
    "nec": (lambda: {"row.out": ROW.output(BAND, 5.0).encode()}, True),
    "hfss with no index": (lambda: hfss(None), False),
    "hfss along y": (lambda: hfss(None, axis_deg=90), False),
    "hfss with eep.txt": (lambda: hfss("text", own_origin=True), False),
    "hfss with json": (lambda: hfss("json", own_origin=True), True),
    "hfss listing feeds, with one origin": (lambda: hfss("json"), True),
    "cst": (lambda: {f"farfield [{n + 1}].ffs": ffs(n) for n in range(6)}, True),
    "feko": (ffe, False),
}
UNLISTED = {"hfss with no index": "x+z", "hfss along y": "y+z", "cst": "x+z"}
"""The plane of each export that has several, and no positions to tell which is meant."""


@pytest.mark.parametrize("kind", EXPORTS)
def test_each_export_gives_necs_patterns(kind):
    make, has_gain = EXPORTS[kind]
    files = make()
    listed = design(files, embedded_patterns_file=list(files))
    whole = design({"a.zip": zipped(files)}, embedded_patterns_file="a.zip")
    assert whole.embedded_patterns_file.packed == listed.embedded_patterns_file.packed
    built = build(listed)
    assert built.notes == ()
    if plane := UNLISTED.get(kind):
        assert "its plane is a guess" in listed.upload_warnings()[0]
        chosen = design(files, embedded_patterns_file={"path": list(files), "plane": plane})
        assert chosen.embedded_patterns_file.packed == listed.embedded_patterns_file.packed
        listed = chosen
    assert listed.upload_warnings() == []
    assert built.array.has_gain == has_gain
    scale = 1 if has_gain else 59.9585**-0.5
    assert error_db(built.array, 1.0, scale) < -55
    assert error_db(built.array, 1.05, scale) < -55


def test_listed_origins_place_the_elements():
    wrong = design(ffe(), embedded_patterns_file="row.ffe", spacing_wl=0.5)
    assert build(wrong).array.positions_wl == pytest.approx(ROW.positions_wl, abs=1e-5)


def test_fekos_ports_in_one_configuration_with_long_exponents():
    text = re.sub(rb"Name: Port\d", b"Name: SParameters", ffe()["row.ffe"])
    found = EmbeddedPatterns.read(re.sub(rb"(E[-+])(\d\d)", rb"\g<1>0\2", text), "row.ffe")
    plain = EmbeddedPatterns.read(ffe()["row.ffe"], "row.ffe")
    assert found.frequencies_ghz == pytest.approx(GHZ)
    assert found.origins_mm == pytest.approx(1e3 * METRES)
    assert found.packed == plain.packed


def test_a_planar_export_is_not_one_row_in_silence():
    files = hfss("text", own_origin=True)
    files["run/eep.txt"] = files["run/eep.txt"].replace(b" 0 0", b" 0.08 0", 3)
    assert "80 mm apart across" in EmbeddedPatterns.read(zipped(files), "a.zip").doubts()[0]


def test_a_table_with_a_pair_of_columns_for_each_element():
    header = "Theta,Mag 2 (dB),Phase 2 (deg),Mag 1 (dB),Phase 1 (deg)"
    text = "\n".join([header, *(f"{angle},-6.0206,{angle},0,0" for angle in range(-90, 91, 45))])
    found = EmbeddedPatterns.read(text.encode(), "wide.csv").values[0, :, ::2]
    assert found == pytest.approx(np.array([[1, 1, 1], [-0.5j, 0.5, 0.5j]]), abs=1e-4)


def test_a_table_with_no_angles_is_a_calibration():
    found = EmbeddedPatterns.read(b"Channel,Loss (dB),Phase (deg)\n2,6.0206,90\n1,0,0", "cal.csv")
    assert (found.theta_deg, found.doubts()) == ((0,), [])
    assert found.values.ravel() == pytest.approx([1, 0.5j], abs=1e-4)


def table(header="element,theta_deg,gain_db,phase_deg", angles=(-90, -45, 0, 45, 90), cut=0):
    rows = [f"{n},{angle},{-abs(angle) / 10},{n * angle}" for angle in angles for n in (2, 1)]
    return "\n".join([header, *rows[cut:]]).encode()


def test_a_table_in_any_order_with_angles_to_360():
    file = EmbeddedPatterns.read(table(angles=(0, 45, 90, 180, 270, 315)), "a.csv")
    assert file.theta_deg == (-90, -45, 0, 45, 90)
    assert file.values[0, 1, 3] == pytest.approx(10 ** (-4.5 / 20) * 1j, abs=1e-4)


def test_a_design_file_holds_the_patterns():
    first = Design(embedded_patterns_file=EmbeddedPatterns.read(ROW.embedded_csv(BAND), "a.csv"))
    document = read_document(to_toml(first).encode(), "design.toml")
    assert document["embedded_patterns_file"]["packed"] == first.embedded_patterns_file.packed
    with pytest.raises(InputError, match=r"damaged|do not match"):
        first.replace(
            embedded_patterns_file=document["embedded_patterns_file"] | {"packed": "AAAA"}
        )


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: table("element,theta_deg,gain_db,other"), "no phases"),
        (lambda: table(""), "needs a header"),
        (lambda: table(cut=1), "lacks element 2, -90°"),
        (lambda: table() + b"\n1,0,-3,0", "element 1, 0° is listed twice"),
        (lambda: table() + b"\n4,0,-3,0", "no gap"),
        (lambda: table(angles=(0, 10)), "five angles"),
        (lambda: ffd(0), "one source only"),
        (lambda: zipped(hfss("text") | {"b.ffd": ffd(0)}), "does not list b.ffd"),
        (lambda: nec.run(ROW.deck([np.ones(6)], step_deg=30)).encode(), "one port at a time"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(make, words):
    with pytest.raises(InputError, match=words):
        design({"a": make()}, embedded_patterns_file="a", elements=2)


def test_nec_ports_without_loads_are_doubted():
    deck = ROW.deck(np.eye(6), step_deg=5.0)
    output = nec.run("\n".join(card for card in deck.split("\n") if not card.startswith("LD")))
    file = EmbeddedPatterns.read(output.encode(), "a.out")
    assert not file.is_gain
    assert "no loads" in file.doubts()[0]
