"""Coupled panels: the exported weights drive nec2c, which must give the figures on the cards.

The array is synthetic and oblong, and no beam has a symmetry.
"""

import copy

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.planar_array import Coupling, Design, EmbeddedSpheres, Positions, solve
from arraydash.planar_array.inputs import specify
from arraydash.planar_array.physics.measure import PatternEvaluator
from arraydash.planar_array.physics.samples import Samples
from arraydash.planar_array.problem import PROBLEM

from .. import nec
from . import recompute
from .coupled import (
    CORNERS,
    DIPOLES,
    LATTICE,
    NULL,
    PANEL,
    PENCIL,
    STEERED,
    levels_db,
    model,
    pencil_figures,
    solved,
    weights_of,
)


def test_nec_runs_the_exported_deck_and_finds_the_cards_figures():
    result = solved("dipoles")
    theta, phi, (volts,) = nec.hemispheres(nec.run(result.files()["array.nec"]().decode()))
    level = levels_db(volts) + 10 * np.log10(
        8 * 120 / 59.9585 / np.sum(np.abs(result.weights) ** 2)
    )
    lobe, null = pencil_figures(theta, phi, level)
    assert lobe == approx(result.metrics["sidelobe_db"], abs=0.5)
    assert null == approx(result.metrics["null_depth_db"], abs=1.5)
    assert level.max() == approx(result.metrics["realised_gain_dbi"], abs=0.1)
    peak = theta[level.argmax()], phi[level.argmax()]
    assert peak == approx((result.metrics["peak_theta_deg"], result.metrics["peak_phi_deg"]), abs=2)
    assert result.metrics["sidelobe_db"] - result.metrics["sidelobe_bound_db"] < 0.3


@pytest.mark.parametrize(("name", "lobe_db"), [("embedded", 0.2), ("matrix", 0.5)])
def test_a_pencil_beam_designed_on_the_files_holds_in_nec(name, lobe_db):
    result = solved(name)
    theta, phi, fields = PANEL.driven(weights_of(result), 2.0)
    lobe, null = pencil_figures(theta, phi, levels_db(fields))
    assert lobe == approx(result.metrics["sidelobe_db"], abs=lobe_db)
    assert null == approx(result.metrics["null_depth_db"], abs=1.5)
    assert result.metrics["sidelobe_db"] - result.metrics["sidelobe_bound_db"] < 0.3


def test_weights_designed_without_coupling_are_found_to_miss_on_it():
    hopeful = solved("lone")
    files = {"w.csv": recompute.to_csv(hopeful.table("build.csv"))}
    given = {"method": "given", "excitations_file": "w.csv", "nulls": [NULL]}
    result = solve(Design.from_values(LATTICE | model("embedded") | given, files.__getitem__))
    theta, phi, fields = PANEL.driven(weights_of(hopeful), 2.0)
    level = levels_db(fields)
    null = pencil_figures(theta, phi, level)[1] + level[(theta == 18) & (phi == 30)].item()
    assert null - level.max() > hopeful.metrics["null_depth_db"] + 5
    # The null is highest on its rim, which NEC's samples, 2° apart, fall short of.
    assert 0 < result.metrics["null_depth_db"] - (null - level.max()) < 1
    assert not result.checks()["null_depth_db"].passed
    assert not result.design.upload_warnings()


@pytest.mark.parametrize("name", ["embedded", "dipoles"])
def test_a_footprint_keeps_its_mask_in_nec(name):
    result = solved(name, "footprint")
    theta, phi, fields = PANEL.driven(weights_of(result), 2.0)
    level = levels_db(fields)
    inside, distance = recompute.from_polygon(np.array(CORNERS), *recompute.sines(theta, phi))
    middle = (level[inside].max() + level[inside].min()) / 2
    assert result.metrics["meets_spec"]
    assert np.ptp(level[inside]) / 2 <= 0.5
    assert level[~inside & (distance >= 0.6)].max() - middle <= -24


def test_reflections_are_those_of_necs_s_matrix_for_every_beam_of_a_table():
    beams = {"beams_az_deg": [-50, 20], "beams_el_deg": [35], "taper": "taylor", "phase_bits": 4}
    models = model("embedded") | {"coupling_file": model("matrix")["coupling_file"]}
    result = solve(Design(**LATTICE, **STEERED, **beams, **models, failed_elements=[8]))
    s_matrix, table, codes = (
        PANEL.s_matrix(),
        result.table("beams.csv"),
        result.table("codebook.csv"),
    )
    rows = (codes["amplitude"] * np.exp(1j * np.radians(codes["phase_deg"]))).reshape(2, -1)
    fields = PANEL.embedded()[2]
    for beam, weights in enumerate(rows):
        returned, is_strong = s_matrix @ weights, np.abs(weights) ** 2 >= 0.1
        worst = np.abs(returned[is_strong] / weights[is_strong]).max()
        assert table["active_reflection_db"][beam] == approx(20 * np.log10(worst), abs=0.01)
        frac = np.sum(np.abs(returned) ** 2) / np.sum(np.abs(weights) ** 2)
        assert table["reflected_power_frac"][beam] == approx(frac, rel=1e-3)
        sampled = levels_db(np.tensordot(weights, fields, 1) / np.linalg.norm(weights)).max()
        assert 0 <= table["realised_gain_dbi"][beam] - sampled < 0.3  # NEC's samples are 6° apart
        # The wires are lossless, so only reflection parts the gain from the directivity.
        lost_db = table["directivity_dbi"][beam] - table["realised_gain_dbi"][beam]
        assert lost_db == approx(-10 * np.log10(1 - frac), abs=0.05)
    ports = result.table("ports.csv")
    assert list(ports) == ["element", "x_wl", "y_wl", "active_reflection_db"]
    assert np.flatnonzero(np.isnan(ports["active_reflection_db"])).tolist() == [7]


def test_the_scan_plots_pass_through_the_beams_own_figures():
    steered = {"steer_theta_deg": 30, "steer_phi_deg": 90, "taper": "taylor"}
    result = solve(Design(**LATTICE, **DIPOLES, **steered, failed_elements=[2]))
    image = result.figure("scan_reflection").data[0]
    at = np.abs(image.y - 0.5).argmin(), np.abs(image.x).argmin()
    assert image.z[at] == approx(result.metrics["active_reflection_db"])
    (curve,) = (each for each in result.figure("scan_gain").data if each.name == "φ = 90°")
    mismatch_db = result.metrics["realised_gain_dbi"] - result.metrics["directivity_dbi"]
    assert curve.y[curve.x == 30] == approx(result.directivity_dbi(0, 0.5)[0] + mismatch_db)


def test_the_band_is_judged_on_the_coupling_at_its_edges():
    ratios, small = (0.94, 1.0, 1.06), nec.Panel(4, 3)
    patterns = EmbeddedSpheres.read(small.embedded_csv(9.0, ratios), "a.csv")
    keys = LATTICE | STEERED | {"columns": 4, "rows": 3, "fractional_bandwidth": 0.12}
    keys |= {"taper": "chebyshev", "taper_sidelobe_db": -25}
    sampled, dipoles = (
        solve(Design(**keys, **each)).metrics
        for each in ({"embedded_patterns_file": patterns}, DIPOLES)
    )
    assert sampled["band_sidelobe_db"] > sampled["sidelobe_db"] + 0.5
    assert sampled["band_sidelobe_db"] == approx(dipoles["band_sidelobe_db"], abs=0.15)
    assert sampled["squint_deg"] == approx(dipoles["squint_deg"], abs=0.1)
    with pytest.raises(ValueError, match="does not span the band"):
        Design(**keys | {"fractional_bandwidth": 0.2}, embedded_patterns_file=patterns)


def test_random_errors_are_drawn_on_the_coupled_model():
    errors = {"phase_sigma_deg": 10, "failure_frac": 0.05, "trials": 6, "taper": "taylor"}
    sampled, dipoles, alone = (
        solve(Design(**LATTICE, **STEERED, **errors, **model(name))).trials.sidelobe_db
        for name in ("embedded", "dipoles", "lone")
    )
    assert sampled == approx(dipoles, abs=0.25)
    assert np.abs(sampled - alone).max() > 0.5


@pytest.mark.parametrize("name", ["embedded", "dipoles", "matrix"])
def test_the_searchs_curvature_is_the_second_derivative(name):
    design = Design(**LATTICE, **PENCIL, **model(name))
    evaluator = PatternEvaluator(specify.antenna(design), specify.mask(design))
    samples = Samples(evaluator.antenna, [evaluator.side], memory=1)
    weights, move = np.random.default_rng(0).standard_normal((2, 24, 2)) @ [1, 1j]

    def size(step):
        return np.linalg.norm(samples.field(weights + step * move), axis=0)

    outer, inner = samples.curvature(size(0) ** 4, samples.field(weights), 6)
    bend = np.sum(size(1e-4) ** 6 - 2 * size(0) ** 6 + size(-1e-4) ** 6) / 6e-8
    assert (move.conj() @ outer @ move + move @ inner @ move).real == approx(bend, rel=1e-5)


def test_dipoles_off_any_lattice_reach_their_bound():
    x, y = PANEL.places_wl.T * 1.15 + np.random.default_rng(2).uniform(-0.05, 0.05, (2, 24))
    metrics = solve(Design(positions_file=Positions(x=x, y=y), **DIPOLES, **PENCIL)).metrics
    assert 0 <= metrics["sidelobe_db"] - metrics["sidelobe_bound_db"] < 0.3


def test_a_calibration_multiplies_each_channel():
    gains = np.exp(np.random.default_rng(1).standard_normal((24, 2)) @ [0.1, 0.3j])
    rows = [f"{n},{20 * np.log10(abs(g))},{np.angle(g, deg=True)}" for n, g in enumerate(gains, 1)]
    channels = EmbeddedSpheres.read(
        "\n".join(["element,gain_db,phase_deg", *rows]).encode(), "c.csv"
    )
    result = solve(Design(**LATTICE, **PENCIL, embedded_patterns_file=channels))
    table = recompute.exported(result)
    table["amplitude"] *= np.abs(gains)
    table["phase_deg"] += np.angle(gains, deg=True)
    found = recompute.figures(recompute.Array(table), result.design)
    assert not recompute.contradictions(result.metrics, found, result.design)


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"dipole_length_wl": 0.5}, "dipole_length_wl", "Dipoles 1 and 17 touch"),
        ({**DIPOLES, "columns": 40, "rows": 30}, "dipole_length_wl", "1024 at most"),
        (
            {**DIPOLES, "columns": 17, "method": "pencil"},
            "columns",
            "with coupling takes at most 256",
        ),
        ({**DIPOLES, "polarisation": "x"}, "polarisation", "60 dB below its peak"),
        ({"method": "given"}, "excitations_file", "needs excitations_file"),
    ],
)
def test_what_cannot_be_modelled_is_refused_with_its_key(keys, key, words):
    with pytest.raises(InputError, match=words) as caught:
        Design.from_values(keys)
    assert caught.value.key == key


def test_a_spacing_that_the_phases_contradict_warns():
    design = Design(**LATTICE, **model("embedded"), sidelobe_db=0)
    assert solve(design).warnings == ()
    (warning,) = solve(design.replace(spacing_y_wl=0.5)).warnings
    assert "1.11 times as far apart along y" in warning


def test_a_files_count_of_ports_sets_the_lattice():
    before = Design().values()
    for name, lattice in (("embedded", (6, 4, 0.5, 0.55)), ("matrix", (6, 4, 0.5, 0.5))):
        edit = {key: file.model_dump(mode="json") for key, file in model(name).items()}
        with pytest.raises(InputError, match="has 24 ports, but columns = 16") as caught:
            Design.from_values(before | edit)
        for changes in (PROBLEM.dependent_changes(before, edit), caught.value.remedy.changes):
            design = Design.from_values({**before, **edit, **changes})
            found = design.columns, design.rows, design.spacing_x_wl, design.spacing_y_wl
            assert found == approx(lattice, abs=0.011)


@pytest.mark.parametrize("name", ["dipoles", "matrix"])
def test_no_plot_of_a_stored_result_solves_the_coupling_again(name, monkeypatch):
    keys = {"difference": "x", "element_steering": "delay", "fractional_bandwidth": 0.1}
    files = model(name)
    if name == "matrix":
        swept = nec.touchstone(
            [PANEL.s_matrix() * size for size in (0.8, 1, 0.9)], (0.9, 1, 1.1), 120
        )
        files = files | {"coupling_file": Coupling.read(swept, "a.s24p")}
    design = Design(**LATTICE, **STEERED, **keys, **files)
    result = copy.deepcopy(solve(design))
    panel = specify.panel(design, specify.antenna(design))
    monkeypatch.delattr("arraydash.as_built.build")
    drawn = PROBLEM.figures(result).keys()
    assert {"monopulse", "band_cuts", "reflection", "scan_reflection", "embedded"} <= drawn
    points = np.array([0.3 + 0.1j, -0.5 + 0.4j])
    for beam in (result.beams.own, result.beams.sum):
        for index, channel in enumerate(panel.channels(beam.centre.mask)):
            antenna, weights = result.radiator(beam, index)
            solved_power = channel.evaluator.antenna.power(beam.weights * channel.factors, points)
            assert antenna.power(weights, points) == approx(solved_power)
