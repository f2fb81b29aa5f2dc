"""A panel's ports, from a solver's files and tables of positions to the exported sources."""

import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, shaped_beam
from arraydash.as_built import EmbeddedPatterns
from arraydash.inputs.archive import zipped
from arraydash.inputs.guesses import AmbiguousFileError
from arraydash.inputs.upload import import_file
from arraydash.planar_array import (
    Coupling,
    Design,
    EmbeddedSpheres,
    PanelExcitations,
    Positions,
    solve,
)
from arraydash.planar_array.problem import PROBLEM
from arraydash.results.csv_file import to_csv

from ... import nec
from ...as_built import hfss

# Three columns by four rows, numbered with y fastest, as HFSS numbers them.
NAMES = [f"A[{column},{row}]P:1" for column in range(1, 4) for row in range(1, 5)]
FLAT = np.array([(0.5 * column, 0.6 * row, 0) for column in range(3) for row in range(4)])
KEYS = {"columns": 3, "rows": 4, "spacing_y_wl": 0.6, "sidelobe_db": 0}
STEERED = {"steer_theta_deg": 25, "steer_phi_deg": 110, "taper": "taylor"}
U, V = np.linspace(-0.6, 0.6, 7), np.linspace(-0.7, 0.5, 6)
UPRIGHT = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
TILTED = np.array([[1, 0, 0], [0, 0.8, 0.6], [0, -0.6, 0.8]])


def spheres(files, **choices):
    return import_file(EmbeddedSpheres, zipped(files), "a.zip", choices).upload


def assert_hfss_would_agree(result, names, places, axes=np.eye(3), **how):  # noqa: B008
    """The exported sources, summed over the solver's own ports, give the result's pattern."""
    u, v = (each.ravel() for each in np.meshgrid(U, V))
    towards = np.c_[u, v, np.sqrt(1 - u**2 - v**2)] @ axes
    wanted = np.sqrt(
        hfss.power(result.files()["hfss_sources.csv"](), names, places, towards, **how)
    )
    found = 10 ** (result.directivity_dbi(U, V).ravel() / 20)
    assert found / found.max() == approx(wanted / wanted.max(), abs=0.003)


@pytest.mark.parametrize(
    ("axes", "how"),
    [
        (np.eye(3), {}),
        (np.eye(3), {"offset_wl": (-3.3, 0.8, 0.4)}),
        (np.eye(3), {"own": False, "offset_wl": (0.3, -1, 1.5)}),
        (UPRIGHT, {}),
        (TILTED, {"own": False}),
    ],
    ids=["own origins", "all far from them", "one origin", "upright", "tilted"],
)
def test_a_listed_panel_in_any_plane(axes, how):
    element = {"facing": axes[2], "along": axes[0]}
    file = spheres(hfss.export(NAMES, FLAT @ axes, **element, **how))
    result = solve(Design(embedded_patterns_file=file, **KEYS, **STEERED))
    assert result.warnings == ()
    assert_hfss_would_agree(result, NAMES, FLAT @ axes, axes, **element)
    build = result.table("build.csv")
    assert [f"A[{c},{r}]P:1" for c, r in zip(build["column"], build["row"], strict=True)] == NAMES
    assert (build["port"], result.co_polar) == (NAMES, "x")
    assert result.metrics["peak_phi_deg"] == approx(110, abs=6)  # the element pulls a broad beam


def test_a_listed_panel_needs_no_lattice_and_offers_its_own():
    file = spheres(hfss.export(NAMES, FLAT))
    result = solve(Design(embedded_patterns_file=file, sidelobe_db=0))
    (note,) = result.notes()
    assert {key: note.remedy.changes[key] for key in ("columns", "rows", "spacing_y_wl")} == {
        "columns": 3,
        "rows": 4,
        "spacing_y_wl": approx(0.6),
    }
    followed = PROBLEM.dependent_changes(
        Design().values(), {"embedded_patterns_file": file.model_dump()}
    )
    assert followed.items() >= note.remedy.changes.items()


def test_unlisted_ports_in_another_order_are_placed_by_their_phases():
    names = [f"Port{n}:1" for n in range(1, 13)]
    file = spheres(hfss.export(names, FLAT, own=False, index=False))
    result = solve(Design(embedded_patterns_file=file, **KEYS, **STEERED))
    (warning,) = result.warnings
    assert "put port 2 at this design's site 4" in warning
    assert result.table("build.csv")["row"][:5].tolist() == [1, 2, 3, 4, 1]
    assert_hfss_would_agree(result, names, FLAT)


def test_unlisted_own_origins_take_the_designs_positions_with_a_warning():
    file = spheres(hfss.export(NAMES, FLAT, index=False))
    (note,) = solve(Design(embedded_patterns_file=file, **KEYS)).notes()
    assert note.remedy.changes == {"phase_reference": "element"}


def positions(places, header="x_wl,y_wl,z_wl", labels=None):
    rows = [",".join(map(str, row)) for row in np.asarray(places).tolist()]
    if labels is not None:
        rows = [f'"{label}",{row}' for label, row in zip(labels, rows, strict=True)]
    return Positions.read("\n".join([header, *rows]).encode(), "p.csv")


def test_a_curved_array_needs_embedded_patterns_and_is_steered_by_its_heights():
    curved = FLAT - np.outer((FLAT[:, 1] - 0.9) ** 2 / 3, [0, 0, 1])
    names = [f"Port{n}:1" for n in range(1, 13)]
    with pytest.raises(ValueError, match="lie in no plane"):
        Design(positions_file=positions(curved))
    file = spheres(hfss.export(names, curved, own=False, index=False))
    design = Design(positions_file=positions(curved), embedded_patterns_file=file, **STEERED)
    result = solve(design)
    assert_hfss_would_agree(result, names, curved)
    towards = np.array([np.sin(0.4363) * np.cos(1.9199), np.sin(0.4363) * np.sin(1.9199), 0.9063])
    assert np.angle(result.weights * np.exp(2j * np.pi * curved @ towards)) == approx(0, abs=0.002)
    assert result.table("excitations.csv")["z_wl"] == approx(curved[:, 2])


@pytest.mark.parametrize(
    "axes", [UPRIGHT, TILTED, np.eye(3)[[0, 2, 1]]], ids=["yz", "tilted", "xz"]
)
def test_positions_in_any_plane_are_turned_into_ours(axes):
    flat, turned = (
        solve(Design(positions_file=positions(each), sidelobe_db=0, **STEERED))
        for each in (FLAT, FLAT @ axes + 2 * axes[2])
    )
    assert turned.metrics == approx(flat.metrics, abs=1e-4)
    assert turned.weights == approx(flat.weights)
    (warning,) = turned.warnings
    assert "turned into it" in warning


@pytest.mark.parametrize("first", [1, 0])
def test_elements_keep_their_own_numbers(first):
    numbers = np.random.default_rng(0).permutation(12) + first
    file = positions(np.c_[numbers, FLAT[:, :2]], "element,x_wl,y_wl")
    build = solve(Design(positions_file=file, **STEERED)).table("build.csv")
    own = np.array(build.get("port", build["element"]))
    assert ("port" in build, file.doubts()) == (first == 0, [])
    assert np.c_[build["x_wl"], build["y_wl"]][np.searchsorted(own, numbers)] == approx(FLAT[:, :2])
    again = Positions.read(to_csv(build), "build.csv")
    assert (again.x, again.port_numbers) == (file.x, file.port_numbers)
    with pytest.raises(InputError, match="a whole number of its own"):
        positions(np.c_[numbers // 2, FLAT[:, :2]], "element,x_wl,y_wl")


def test_positions_the_matrix_and_weights_follow_the_patterns_by_name():
    order = np.random.default_rng(1).permutation(12)
    shuffled = [NAMES[n] for n in order]
    s_matrix = 0.05 * np.random.default_rng(0).standard_normal((12, 12, 2)) @ [1, 1j]
    comments = "".join(f"! Port[{n}] = {name}\n" for n, name in enumerate(shuffled, 1)).encode()
    files = {"a.s12p": comments + nec.touchstone([s_matrix[np.ix_(order, order)]], [10])}
    keys = {
        "embedded_patterns_file": spheres(hfss.export(NAMES, FLAT)),
        "positions_file": positions(FLAT[order[::-1]], "port,x_wl,y_wl,z_wl", shuffled[::-1]),
        "coupling_file": "a.s12p",
        "sidelobe_db": 0,
    }
    result = solve(Design.from_values(keys | STEERED, files.__getitem__))
    wanted = 20 * np.log10(np.abs(s_matrix @ result.weights / result.weights))
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)
    header, *rows = result.files()["hfss_sources.csv"]().splitlines()
    given = PanelExcitations.read(b"\n".join([header, *rows[::-1]]), "sources.csv")
    again = solve(result.design.replace(method="given", excitations_file=given))
    assert again.weights == approx(result.weights, abs=1e-6)
    assert again.metrics["sidelobe_db"] == approx(result.metrics["sidelobe_db"], abs=1e-3)
    assert result.warnings == again.warnings == ()


def test_positions_set_the_order_without_patterns_and_follow_the_ports_numbers_with_them():
    """Element n is wired to port order[n] + 1, which the matrix and the sources know by name."""
    order = np.random.default_rng(2).permutation(12)
    file = positions(np.c_[np.arange(12) + 1, FLAT[order, :2], order + 1], "element,x_wl,y_wl,port")
    s_matrix = 0.05 * np.random.default_rng(0).standard_normal((12, 12, 2)) @ [1, 1j]
    comments = "".join(f"! Port[{n}] = {name}\n" for n, name in enumerate(NAMES, 1)).encode()
    matrix = Coupling.read(comments + nec.touchstone([s_matrix], [10]), "a.s12p")
    design = Design(positions_file=file, coupling_file=matrix, **STEERED)
    result = solve(design)
    assert result.table("build.csv")["port"] == [NAMES[n] for n in order]
    returned = s_matrix[np.ix_(order, order)] @ result.weights / result.weights
    wanted = 20 * np.log10(np.abs(returned))
    assert result.table("ports.csv")["active_reflection_db"] == approx(wanted, abs=0.01)
    given = PanelExcitations.read(result.files()["hfss_sources.csv"](), "s.csv")
    again = solve(design.replace(method="given", excitations_file=given))
    assert (again.weights, again.design.upload_warnings()) == (approx(result.weights, abs=1e-6), [])
    patterns = spheres(hfss.export(NAMES, FLAT, index=False))
    assert_hfss_would_agree(solve(design.replace(embedded_patterns_file=patterns)), NAMES, FLAT)


def test_one_watt_gives_realised_gain():
    files = hfss.export(NAMES, FLAT)
    relative, absolute = (
        solve(Design(embedded_patterns_file=spheres(files, one_watt=said), **KEYS)).metrics
        for said in (False, True)
    )
    volts = 15 * sum(hfss.field(np.eye(3)[2:], port)[0, 0] for port in range(12))
    assert "realised_gain_dbi" not in relative
    assert absolute["realised_gain_dbi"] == approx(
        10 * np.log10(abs(volts) ** 2 / 59.9585 / 12), abs=0.01
    )


def test_a_footprints_own_table_is_analysed_to_the_same_figures():
    corners = [{"u": u, "v": v} for u, v in ((-0.3, -0.2), (0.35, -0.2), (0.1, 0.3))]
    design = Design(columns=9, rows=7, method="footprint", footprint=corners, optimise=False)
    first = solve(design.replace(failed_elements=[5], frequency_ghz=3))
    given = PanelExcitations.read(to_csv(first.table("build.csv")), "build.csv")
    keys = {"method": "given", "judged_as": "footprint", "excitations_file": given}
    again = solve(design.replace(frequency_ghz=3, **keys))
    for key in ("ripple_db", "sidelobe_db", "edge_directivity_dbi", "dynamic_range_db"):
        assert again.metrics[key] == approx(first.metrics[key], abs=1e-4), key


def test_a_table_of_spheres_in_any_order_with_signed_theta_is_the_solvers_set():
    panel = nec.Panel(2, 2, segments=11)
    solver = EmbeddedSpheres.read(panel.output(10.0).encode(), "a.out")
    header, *lines = panel.embedded_csv(10.0).decode().split()
    rows = np.array([line.split(",") for line in lines], float)
    is_far = rows[:, 3] >= 180
    rows[is_far] = rows[is_far] * [1, 1, -1, 1, -1, -1, -1, -1] - [0, 0, 0, 180, 0, 0, 0, 0]
    lines = [",".join(map(str, row)) for row in np.random.default_rng(0).permutation(rows).tolist()]
    table = EmbeddedSpheres.read("\n".join([header, *lines]).encode(), "a.csv")
    assert (table.theta_deg, table.phi_deg, table.doubts()) == (
        solver.theta_deg,
        solver.phi_deg,
        [],
    )
    assert table.spheres == approx(solver.spheres, abs=1e-3)
    cut = EmbeddedPatterns.read(panel.embedded_csv(10.0), "a.csv")
    assert cut.values[0, :, 9:] == approx(solver.spheres[0, :, :, 0, 1], abs=1e-3)
    short = "\n".join(line.rpartition(",")[0] for line in [header, *lines])
    with pytest.raises(InputError, match="only part of the field"):
        EmbeddedSpheres.read(short.encode(), "a.csv")
    lines = [line for line in lines if ",20.0,30.0," not in line]
    with pytest.raises(InputError, match="element 1 lacks θ = 20°, φ = 30°"):
        EmbeddedSpheres.read("\n".join([header, *lines]).encode(), "a.csv")


def test_a_large_set_is_thinned_as_it_is_read(monkeypatch):
    files = hfss.export(NAMES[:2], FLAT[:2], step=3)
    whole = spheres(files)
    monkeypatch.setattr("arraydash.as_built.uploads.spheres._ROOMY_VALUES", 9000)
    assert spheres(files).spheres == approx(whole.spheres[:, :, ::2, ::2])


def test_cuts_are_refused_and_a_sphere_too_coarse_for_its_phases_warns():
    with pytest.raises(InputError, match="Export φ all round"):
        spheres(hfss.export(NAMES, FLAT, phi_step=90))
    cuts = EmbeddedSpheres.read(
        nec.embedded_csv(np.arange(-90, 91, 30), np.ones((1, 12, 7))), "c.csv"
    )
    with pytest.raises(ValueError, match="holds one cut of each element"):
        Design(embedded_patterns_file=cuts, **KEYS)
    file = spheres(hfss.export(NAMES, 3 * FLAT, own=False))
    warnings = solve(Design(embedded_patterns_file=file, phase_reference="element")).warnings
    assert any("change too fast between their samples" in text for text in warnings)


def test_nulls_are_offered_to_a_tapered_beam_and_shown_at_their_depth():
    null = {"theta_deg": 50, "phi_deg": 200, "radius_deg": 3, "level_db": -60}
    tapered = Design(columns=8, rows=6, sidelobe_db=-10)
    assert PROBLEM.dependent_changes(tapered.values(), {"nulls": [null]}) == {"method": "pencil"}
    (note,) = solve(tapered.replace(nulls=[null])).notes()
    result = solve(tapered.replace(nulls=[null], **note.remedy.changes))
    assert result.checks()["null_depth_db"].target == "≤ −60 dB"
    assert result.metrics["null_depth_db"] == approx(-60 + result.metrics["null_excess_db"])
    table, peak_dbi = result.table("theta_cuts.csv"), result.metrics["directivity_dbi"]
    within = (table["phi_deg"] == 20) & (np.abs(table["theta_deg"] + 50) <= 3)
    assert table["directivity_dbi"][within].max() < peak_dbi - 60
    assert result.figure("theta_cuts").layout.yaxis.range[0] < peak_dbi - 70


def test_beams_off_both_axes_and_the_rows_of_an_oblong_array():
    result = solve(Design(columns=12, rows=9, beams_az_deg=[40], beams_el_deg=[-30]))
    build, codes = result.table("build.csv"), result.table("codebook.csv")
    assert build["x_wl"] == approx((build["column"] - 6.5) / 2)
    assert build["y_wl"] == approx((build["row"] - 5) / 2)
    u, v = np.cos(np.radians(30)) * np.sin(np.radians(40)), -0.5
    turns = codes["phase_deg"] / 360 + build["x_wl"] * u + build["y_wl"] * v
    assert np.exp(2j * np.pi * turns) == approx(np.ones(108))


@pytest.fixture
def real():
    if not (folder := os.environ.get("ARRAYDASH_FILE_CORPUS")):
        pytest.skip("ARRAYDASH_FILE_CORPUS does not name the folder of real files")
    return Path(folder)


def test_a_real_hfss_panel_is_the_sum_over_its_own_samples(real):
    path = real / "hfss_patches_4x16_sphere.zip"
    design = Design(embedded_patterns_file=path, columns=4, rows=16, sidelobe_db=0)
    # A uniform aperture of 2 by 8 wavelengths has 4πA/λ². Its samples are 6° apart, and its
    # lobes 7°, so that figure needs the interpolation to be right.
    assert solve(design).metrics["directivity_dbi"] == approx(10 * np.log10(64 * np.pi), abs=0.1)
    result = solve(design.replace(**STEERED))
    assert result.warnings == ()
    theta, phi = np.meshgrid(
        np.radians(np.arange(0, 90, 6)), np.radians(np.arange(0, 361, 6)), indexing="ij"
    )
    points, total = np.sin(theta) * np.exp(1j * phi), 0
    with zipfile.ZipFile(path) as files:
        listed = [
            line.split()
            for line in files.read("exportelement.txt").decode().strip().splitlines()[1:]
        ]
        weights = dict(zip(result.table("build.csv")["port"], result.weights, strict=True))
        for source, stem, x, y, _ in listed:
            volts = np.loadtxt(files.open(f"{stem}.ffd"), skiprows=4).view(complex)
            turns = (float(x) * points.real + float(y) * points.imag) * 3.5 / hfss.LIGHT_M_GHZ
            total += weights[source] * volts[: 15 * 61] * np.exp(2j * np.pi * turns).reshape(-1, 1)
    wanted = np.linalg.norm(total, axis=1)
    found = 10 ** (result.levels_dbi(points.ravel())["directivity_dbi"] / 20)
    assert found / found.max() == approx(wanted / wanted.max(), abs=2e-4)


def test_one_row_of_it_and_real_cst_ports_serve_a_line(real):
    row = EmbeddedPatterns.load(real / "hfss_patches_4x16.zip", row=2)
    result = shaped_beam.solve(shaped_beam.Design(embedded_patterns_file=row, method="minimax"))
    assert result.table("build.csv")["port"][15].startswith("A[2,16]")
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())
    with pytest.raises(AmbiguousFileError, match="Which is the array's plane"):
        EmbeddedPatterns.load(real / "cst_slot_11_ports.zip")
    ports = EmbeddedPatterns.load(real / "cst_slot_11_ports.zip", plane="x+z")
    assert "Peak -0.55 dBi" in ports.facts()
