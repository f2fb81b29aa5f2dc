"""On a line, a port keeps its identity from the solver's files to the exported tables."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, mimo_emission, shaped_beam, sidelobe_scrambling, time_modulated
from arraydash.as_built import Coupling, EmbeddedPatterns, Excitations
from arraydash.inputs.archive import zipped
from arraydash.inputs.guesses import AmbiguousFileError
from arraydash.inputs.upload import import_file
from arraydash.results.csv_file import to_csv

from .. import nec
from . import hfss

NAMES = [f"Feed{n}:1" for n in range(1, 5)]
ALONG_X = np.outer(0.5 * np.arange(4), [1, 0, 0])
WEIGHTS = b"element,amplitude,phase_deg\n1,0.5,0\n2,1,-70\n3,0.9,-140\n4,0.4,-210"
S_MATRIX = 0.1 * np.random.default_rng(0).standard_normal((4, 4, 2)) @ [1, 1j]
THETA = np.linspace(-90, 90, 1801)
IN_PLANE = np.c_[np.sin(np.radians(THETA)), 0 * THETA, np.cos(np.radians(THETA))]


def export(names=NAMES, places=ALONG_X, **how):
    return hfss.export(names, places, phi_step=90, along=(0, 1, 0), **how)


def patterns(files, **choices):
    return import_file(EmbeddedPatterns, zipped(files), "a.zip", choices).upload


def matrix(s_matrix=S_MATRIX, names=(), **choices):
    comments = "".join(f"! Port[{n}] = {name}\n" for n, name in enumerate(names, 1)).encode()
    data = comments + nec.touchstone([s_matrix], [hfss.GHZ])
    return import_file(Coupling, data, f"a.s{len(s_matrix)}p", choices).upload


def analysed(weights=WEIGHTS, **keys):
    given = Excitations.read(weights, "w.csv")
    keys = {"method": "given", "shape": "none", "sidelobe_db": -10, "frequency_ghz": 10} | keys
    return shaped_beam.solve(shaped_beam.Design(excitations_file=given, **keys))


def reflection_db(s_matrix, weights):
    return 20 * np.log10(np.abs(s_matrix @ weights / weights))


@pytest.mark.parametrize("names", [NAMES, ()])
def test_reversed_elements_keep_their_sources_and_their_coupling(names):
    file = patterns(export(places=-ALONG_X), reverse=True)
    result = analysed(embedded_patterns_file=file, coupling_file=matrix(names=names))
    sources = result.files()["hfss_sources.csv"]()
    power = hfss.power(sources, NAMES, -ALONG_X, IN_PLANE, along=(0, 1, 0))
    assert THETA[power.argmax()] == approx(result.metrics["peak_deg"], abs=0.1)
    assert result.metrics["peak_deg"] > 15
    wanted = reflection_db(S_MATRIX, result.excitations[::-1])[::-1]
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)
    assert result.table("build.csv")["port"] == NAMES[::-1]
    for exported in (sources, to_csv(result.table("build.csv"))):
        again = analysed(exported, embedded_patterns_file=file)
        assert again.excitations == approx(result.excitations, abs=1e-6)
        assert not again.warnings


def test_a_design_that_was_saved_reversed_before_ports_had_numbers_is_mended():
    stored = patterns(export(places=-ALONG_X), reverse=True).model_dump()
    old = {
        key: stored[key] for key in stored.keys() - {"port_numbers", "port_names", "exported_ports"}
    }
    result = analysed(embedded_patterns_file=old)
    assert result.table("build.csv")["port"] == [4, 3, 2, 1]
    assert result.files()["hfss_sources.csv"]().split()[1].startswith(b"Port1:1,0.16W")


@pytest.mark.parametrize("package", [time_modulated, mimo_emission, sidelobe_scrambling])
def test_every_line_problem_names_its_ports(package):
    file = patterns(export([f"F{n}:1" for n in range(8)], np.outer(np.arange(8) / 2, [1, 0, 0])))
    keys = {"ports" if package is sidelobe_scrambling else "elements": 8, "frequency_ghz": 10}
    if package is mimo_emission:
        values = {"frequencies_ghz": (5, 15), "packed": 2 * file.packed}
        file = EmbeddedPatterns.model_validate(file.model_dump() | values)
    build = package.solve(package.Design(embedded_patterns_file=file, **keys)).table("build.csv")
    ports = build.get("array_port") or build["port"]
    assert ports == [f"F{n - 1}:1" for n in build["element"]]


def test_a_touchstone_files_ports_are_matched_by_name():
    order = [2, 0, 3, 1]
    shuffled = matrix(S_MATRIX[np.ix_(order, order)], [NAMES[n].removesuffix(":1") for n in order])
    result = analysed(embedded_patterns_file=patterns(export()), coupling_file=shuffled)
    wanted = reflection_db(S_MATRIX, result.excitations)
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)
    assert not result.warnings
    other = matrix(names="abcd")
    (warning,) = analysed(embedded_patterns_file=patterns(export()), coupling_file=other).warnings
    assert "matched by number" in warning


def test_a_lone_touchstone_file_out_of_order_warns_until_its_order_is_chosen():
    order = [2, 0, 3, 1]
    given = S_MATRIX[np.ix_(order, order)], [NAMES[n] for n in order]
    assert any("not the order" in text for text in analysed(coupling_file=matrix(*given)).warnings)
    result = analysed(coupling_file=matrix(*given, order="name"))
    assert not any("not the order" in text for text in result.warnings)
    wanted = reflection_db(S_MATRIX, result.excitations)
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)
    assert result.files()["hfss_sources.csv"]().split()[2].startswith(b"Feed2:1,1W")


def test_a_terminal_design_gets_volts():
    file = patterns(export([f"Feed{n}_T1" for n in range(1, 5)]))
    sources = analysed(embedded_patterns_file=file).files()["hfss_sources.csv"]()
    assert sources.split()[1].startswith(b"Feed1_T1,0.5V,")


def test_the_xml_index_gives_positions_and_incident_power():
    files = export(index=False)
    sources = [
        f'<Source name="{name}"><Filename>e_{n + 1}.ffd</Filename>'
        f"<ReferenceLocation>{0.0195 * n},0,0</ReferenceLocation><PowerInfo>"
        '<Power Freq="10GHz"><IncidentPower>0.5</IncidentPower></Power></PowerInfo></Source>'
        for n, name in enumerate(NAMES)
    ]
    xml = f"<Any><ElementPatterns>{''.join(sources)}</ElementPatterns></Any>".encode()
    file = patterns(files | {"metadata.xml": xml})
    assert (file.port_names, file.is_gain, file.doubts()) == (tuple(NAMES), True, [])
    assert file.origins_mm == approx(19.5 * np.arange(4))
    assert abs(file.values[0, 0, 9]) ** 2 == approx(15**2 / 59.9585 / 0.5, rel=1e-3)
    assert "metadata.xml is no index" in patterns(files | {"metadata.xml": xml[:-9]}).doubts()[0]


TWO_ROWS = [f"A[{row},{column}]P:1" for row in (1, 2) for column in range(1, 5)]
TWO_ROWS_WL = np.r_[ALONG_X, ALONG_X + np.array([0, 0.6, 0])]


@pytest.mark.parametrize("by", ["files", "choice"])
@pytest.mark.parametrize("names", [TWO_ROWS, ()])
def test_one_row_of_a_panel_takes_its_own_part_of_the_matrix(by, names):
    files, s_matrix = export(TWO_ROWS, TWO_ROWS_WL), np.kron([[0.5, 0.2], [0.3, 1]], S_MATRIX)
    if by == "files":
        file = patterns({path: data for path, data in files.items() if path[2] not in "1234"})
    else:
        assert "row 1 alone is used" in patterns(files).doubts()[0]
        file = patterns(files, row=2)
    assert "4 of the 8 exported ports are used" in file.facts()
    result = analysed(embedded_patterns_file=file, coupling_file=matrix(s_matrix, names))
    assert (result.table("build.csv")["port"], result.warnings) == (TWO_ROWS[4:], ())
    wanted = reflection_db(S_MATRIX, result.excitations)
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)


def test_one_mode_of_each_element_is_chosen():
    names = [f"A[1,{n}]1:{mode}" for n in range(1, 5) for mode in (1, 2)]
    files = export(names, np.repeat(ALONG_X, 2, axis=0))
    assert "Each element has 2 ports" in patterns(files).doubts()[0]
    file = patterns(files, mode=2)
    assert (file.port_names, file.port_numbers, file.doubts()) == (
        tuple(names[1::2]),
        (2, 4, 6, 8),
        [],
    )


def test_modal_sources_with_no_unit_are_powers():
    table = "Source,Magnitude,Phase\nP1{0},0.25,0deg\nP2{0},1,-60deg"
    modal, terminal = (
        Excitations.read(table.format(end).encode(), "s.csv") for end in (":1", "_T1")
    )
    assert (modal.amplitude, terminal.amplitude) == ((0.5, 1), (0.25, 1))
    assert "taken as watts" in modal.doubts()[0]


def test_unequal_references_are_renormalised():
    impedance = 50 * np.linalg.solve(np.eye(4) - S_MATRIX, np.eye(4) + S_MATRIX)
    ohms = np.array([36, 38 + 2j, 75, 35])
    scaled = impedance / np.sqrt(np.outer(ohms, ohms))
    own = np.linalg.solve(scaled + np.eye(4), scaled - np.eye(4))
    stated = " ".join(f"{ohm.real} {ohm.imag}" for ohm in ohms)
    data = nec.touchstone([own]).replace(b" R 50", b"") + f"! Port Impedance {stated}\n".encode()
    guessed = Coupling.read(data, "a.s4p")
    assert guessed.values[0] == approx(S_MATRIX, abs=1e-4)
    assert "unequal reference impedances, from 35 to 75 Ω" in guessed.doubts()[0]
    chosen = import_file(Coupling, data, "a.s4p", {"reference_ohm": 100}).upload
    wanted = np.linalg.solve(impedance + 100 * np.eye(4), impedance - 100 * np.eye(4))
    assert (chosen.values[0], chosen.doubts()) == (approx(wanted, abs=1e-4), [])


@pytest.mark.parametrize("offset_wl", [(0, 0, 0), (-3.3, 0, 0)])
def test_own_origins_at_different_heights_and_with_a_common_offset(offset_wl):
    places = ALONG_X + np.outer([0, 0.1, 0.3, -0.15], [0, 0, 1])
    result = analysed(embedded_patterns_file=patterns(export(places=places, offset_wl=offset_wl)))
    table, sources = result.table("pattern.csv"), result.files()["hfss_sources.csv"]()
    power = hfss.power(sources, NAMES, places, IN_PLANE, along=(0, 1, 0))
    found = np.interp(
        THETA, table["theta_deg"], 10 ** ((table["total_db"] - table["total_db"].max()) / 20)
    )
    assert found == approx(np.sqrt(power / power.max()), abs=0.003)


def test_a_plane_that_phases_and_power_dispute_is_asked():
    """The ports step along y towards the weak back, and hardly at all in front."""
    files = hfss.export(
        NAMES, np.outer([0, 0.5, 0.2, 0.9], [0, 1, 0]), own=False, index=False, phi_step=90
    )
    with pytest.raises(AmbiguousFileError, match="Which is the array's plane") as caught:
        patterns(files)
    assert "steps of 0.50 λ" in caught.value.options[0].choices["y+z"]
    assert not patterns(files, plane="y+z").doubts()


def test_reading_stops_at_the_first_port_past_the_limit():
    small = hfss.ffd(0, step=45, phi_step=180)
    files = {f"e_{n}.ffd": small if n <= 257 else b"never read" for n in range(1, 400)}
    with pytest.raises(InputError, match="over 256 ports"):
        patterns(files)


def table(angles, row, header="element,theta_deg,real,imag"):
    """Four elements at λ/2 about a far origin; ``row`` writes each sample."""
    lines = [header]
    for n, angle in np.ndindex(4, len(angles)):
        theta = np.radians(angles[angle])
        value = np.cos(theta / 1.2) * np.exp(2j * np.pi * (4 + n / 2) * np.sin(theta))
        lines.append(row(n + 1, angles[angle], f"{value.real},{value.imag}"))
    return EmbeddedPatterns.read("\n".join(lines).encode(), "a.csv")


def test_tables_with_gaps_with_phi_or_counted_from_the_axis_read_like_a_clean_one():
    angles = np.arange(-90, 91, 5)
    clean = table(angles, lambda n, angle, value: f"{n},{angle},{value}")
    gaps = table(angles, lambda n, angle, value: f"{n},{angle},{',' if angle == 10 * n else value}")
    assert gaps.values == approx(clean.values, abs=0.02)
    assert "interpolated: 4 of 148" in gaps.doubts()[-1]
    folded = table(
        angles,
        lambda n, angle, value: f"{n},{abs(angle)},{180 * (angle < 0)},{value}",
        "element,theta_deg,phi_deg,real,imag",
    )
    assert (folded.packed, folded.doubts()) == (clean.packed, [])
    turned = table(angles, lambda n, angle, value: f"{n},{angle + 90},{value}")
    assert (turned.packed, turned.theta_deg) == (clean.packed, clean.theta_deg)
    assert "Choose its boresight_deg" in turned.doubts()[0]
