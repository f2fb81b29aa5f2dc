"""Coupled and uneven arrays against nec2c and the literal sums, and errors against their mean."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest
from pytest import approx

from arraydash.as_built import Coupling, EmbeddedPatterns
from arraydash.errors import InputError
from arraydash.mimo_emission import Design, Waveforms, solve
from arraydash.mimo_emission.inputs.specify import scene_of
from arraydash.mimo_emission.physics.beamforming import beamformer, steering
from arraydash.mimo_emission.physics.nulling import NullProjector
from arraydash.mimo_emission.physics.objective import Objective, PcfmNulls
from arraydash.mimo_emission.physics.projections import noise
from arraydash.patterns import Pattern
from tests import nec

from ..cases import exported, exported_phases, mended, null, small
from ..literal import Literal

ROW = nec.Row(tuple(0.45 * n for n in range(10)))
RATIOS = tuple(np.linspace(0.9, 1.1, 9))
BETWEEN = (1.031, 1.0437, 1.0562, 1.0688)
"""In the null, and none of the file's."""
UNEVEN = (0.3, 0.7, 1.15, 1.5, 2.0, 2.35, 2.8, 3.3)


def radar(**changes):
    stated = {
        "method": "refined",
        "frequency_ghz": 1,
        "elements": 10,
        "spacing_wl": 0.45,
        "fractional_bandwidth": 0.2,
        "time_bandwidth": 30,
        "oversampling": 4,
        "beams": [{"sin_theta": -0.4}, {"sin_theta": 0.1}],
        "nulls": [null(1.03, 1.07, 0.45, 0.6)],
        "null_depth_db": -50,
    }
    return Design(**stated | changes)


@cache
def patterns():
    return EmbeddedPatterns.read(ROW.embedded_csv(RATIOS), "synthetic.csv")


def in_nec_db(result):
    """The exported waveforms' spectra drive the wires; the highest level in the null."""
    paper = Literal(result.design)
    spectra = paper.pcfm_spectrum(exported_phases(result), np.array(BETWEEN))
    peak_gain = np.mean(np.abs(ROW.embedded(RATIOS)[1][4]) ** 2, axis=0).max()
    levels = []
    for ratio, volts in zip(BETWEEN, spectra, strict=True):
        theta, (gain_db,) = ROW.driven_db(volts, (ratio,))
        inside = np.abs(np.sin(np.radians(theta)) - 0.525) <= 0.075
        scale = np.sum(np.abs(volts) ** 2) / (peak_gain * paper.M * paper.N * 4)
        levels.append(gain_db[inside].max() + 10 * np.log10(scale))
    return max(levels)


def test_coupling_fills_the_null_in_nec_and_designing_as_built_restores_it():
    blind = solve(radar(embedded_patterns_file=patterns(), design_as_built=False))
    assert (blind.metrics["meets_spec"], blind.judged_on) == (False, "embedded patterns")
    assert blind.metrics["ideal_null_peak_db"] < -50 < -28 < blind.metrics["pcfm_null_peak_db"]
    # Four frequencies need not hit the peak.
    assert -4 < in_nec_db(blind) - blind.metrics["pcfm_null_peak_db"] < 0.1
    aware = mended(blind)
    assert (aware.metrics["meets_spec"], aware.warnings) == (True, ())
    assert in_nec_db(aware) < -50
    assert aware.metrics["cost_j"] < 1.5 * blind.metrics["cost_j"]


def test_frequencies_too_far_apart_cannot_pass_a_deep_null():
    theta, fields = ROW.embedded(RATIOS)
    coarse = EmbeddedPatterns.read(nec.embedded_csv(theta, fields[::4], RATIOS[::4]), "coarse.csv")
    result = solve(radar(embedded_patterns_file=coarse))
    assert in_nec_db(result) > result.metrics["pcfm_null_peak_db"] + 10
    assert "frequencies 100 MHz apart" in result.warnings[0]
    assert result.metrics["meets_spec"] is False


def test_a_matrix_gives_the_null_in_nec_and_the_reflections():
    matrix = Coupling.read(ROW.touchstone(RATIOS), "synthetic.s10p")
    element = Pattern.read(ROW.isolated_csv(), "isolated.csv")
    result = solve(radar(coupling_file=matrix, element_pattern_file=element))
    assert result.metrics["meets_spec"] is True
    assert in_nec_db(result) < -48

    f = np.linspace(0.6, 1.4, 801)
    incident = Literal(result.design).pcfm_spectrum(exported_phases(result), f)
    weights = np.array([np.interp(f, RATIOS, row) for row in np.eye(len(RATIOS))])
    returned = np.einsum("kf,kmn,fn->fm", weights, ROW.s_matrices(RATIOS), incident)
    shares = np.sum(np.abs(returned) ** 2, axis=0) / np.sum(np.abs(incident) ** 2, axis=0)
    found_db = exported(result, "ports.csv")["active_reflection_db"]
    assert found_db == approx(10 * np.log10(shares), abs=0.15)  # straight lines, not a spline


def test_the_deck_of_the_dipoles_gives_the_map_at_the_centre():
    result = solve(radar(dipole_length_wl=0.46, source_ohm=70, evaluations=100))
    theta, nec_db = nec.pattern_db(result.files()["array.nec"]())
    shown = result.emission.pcfm_map
    ours = 10 ** (np.interp(theta, shown.x, shown.level_db[np.abs(shown.y - 1).argmin()]) / 20)
    assert ours / ours.max() == approx(10 ** ((nec_db - nec_db.max()) / 20), abs=0.02)


def test_a_file_must_span_the_band_and_a_null_beyond_it_does_not_pass():
    with pytest.raises(ValueError, match="does not span the band"):
        radar(embedded_patterns_file=patterns(), fractional_bandwidth=0.3)
    with pytest.raises(InputError, match="has 10 elements"):
        radar().replace(embedded_patterns_file=patterns(), elements=12)
    far = [null(1.2, 1.25, 0.45, 0.6)]
    result = solve(radar(embedded_patterns_file=patterns(), nulls=far, evaluations=100))
    assert result.metrics["meets_spec"] is False
    assert "is not known" in result.warnings[0]


def test_an_uneven_array_is_designed_and_measured_at_its_own_positions():
    nulls = [null(1.1, 1.2, 0.6, 0.7)]
    result = solve(small(method="refined", positions_wl=UNEVEN, nulls=nulls, null_depth_db=-45))
    paper, phases = Literal(result.design), exported_phases(result)
    found_db = paper.null_db(partial(paper.pcfm_spectrum, phases))
    assert result.metrics["pcfm_null_peak_db"] == approx(found_db, abs=0.15)
    assert found_db < -45
    assert result.metrics["cost_j"] == approx(paper.cost(paper.g(phases, paper.sines)))
    cuts = exported(result, "ambiguity.csv")
    betas, cut_db = (cuts[key][cuts["sin_theta"] == 0.3] for key in ("sin_beta", "zero_delay_db"))
    wanted = paper.ambiguity(phases, 0.3, betas)[0] / paper.ambiguity(phases, 0.3, [0.3])[0]
    assert 10 ** (cut_db / 20) == approx(np.sqrt(wanted), abs=1e-4)
    assert exported(result, "build.csv")["position_mm"] == approx(np.array(UNEVEN) * 299.792458 / 3)


def test_all_but_even_positions_give_the_figures_of_even_ones():
    places = np.arange(8) / 2.4 + 1e-7 * (np.arange(8) == 3)
    even, uneven = (solve(small(iterations=0, positions_wl=each)) for each in ((), tuple(places)))
    known = {key: value for key, value in even.metrics.items() if value is not None}
    assert {key: uneven.metrics[key] for key in known} == approx(known, rel=1e-4)


def test_the_projector_of_coupled_elements_is_the_dense_inverse():
    scene = scene_of(small(dipole_length_wl=0.46))
    geometry, (x, weights) = scene.geometry, np.polynomial.legendre.leggauss(30)
    columns, area = [], sum(region.area for region in scene.regions)
    for region in scene.regions:
        f, u = (np.interp(x, [-1, 1], edges) for edges in (region.freqs, region.sines))
        in_time = np.exp(1j * np.outer(geometry.omega(f), np.arange(40)))
        root = np.sqrt(np.outer(weights, weights) * region.area / area / 4)
        t = np.einsum("fmu,fn,fu->mnfu", steering(f, u, geometry).conj(), in_time, root)
        columns.append(t.reshape(320, -1))
    t, s = np.hstack(columns), noise((8, 40), 2)
    dense = 1e-3 * np.linalg.solve(t @ t.conj().T + 1e-3 * np.eye(320), s.ravel())
    fast = s - NullProjector(geometry, scene.regions, 1e-3, dtype=complex).rejected(s)
    assert np.linalg.norm(fast.ravel() - dense) < 0.01 * np.linalg.norm(s)  # its truncation


def test_the_gradient_holds_for_uneven_coupled_elements():
    scene, rng = (
        scene_of(small(dipole_length_wl=0.46, positions_wl=UNEVEN)),
        np.random.default_rng(4),
    )
    nulls = PcfmNulls(scene.geometry, scene.regions, "rectangular", dtype=float)
    former = beamformer(scene.geometry, scene.beamlets.sines, float)
    objective = Objective(scene.geometry, former, scene.beamlets, nulls, float)
    objective.null_weight = 3.0
    phases = np.cumsum(rng.uniform(-3, 3, (8, 40)), axis=1)
    gradient = objective(phases)[1]
    for direction in rng.standard_normal((4, 8, 40)):
        ahead, behind = (objective(phases + h * direction)[0] for h in (1e-5, -1e-5))
        assert np.vdot(gradient, direction) == approx((ahead - behind) / 2e-5, rel=1e-5)


def test_channel_errors_fill_the_null_as_independent_draws_do_and_calibration_mends_it():
    result = solve(radar(amplitude_sigma_db=0.1, phase_sigma_deg=1, null_depth_db=-40, trials=1000))
    paper, phases, rng = Literal(result.design), exported_phases(result), np.random.default_rng(7)
    spectrum = cache(lambda f: paper.pcfm_spectrum(phases, np.array(f)))
    gains = 10 ** (rng.normal(0, 0.1, (400, 10)) / 20) * np.exp(
        1j * rng.normal(0, np.pi / 180, (400, 10))
    )
    depths = [paper.null_db(lambda f, gain=gain: spectrum(tuple(f)) * gain) for gain in gains]
    found = [result.metrics[key] for key in ("null_p50_db", "null_p95_db")]
    assert found == approx(np.percentile(depths, [50, 95]), abs=0.6)  # 3 σ of the two samples
    assert np.median(exported(result, "trials.csv")["pcfm_null_peak_db"]) == approx(found[0])
    assert result.metrics["pcfm_null_peak_db"] < -50
    assert not result.checks()["null_p95_db"].passed

    allowed = {k: result.metrics[f"max_{k}"] for k in ("amplitude_sigma_db", "phase_sigma_deg")}
    assert allowed["phase_sigma_deg"] == approx(10 * allowed["amplitude_sigma_db"])
    start = Waveforms(elements=10, phase_deg=result.phase_deg.ravel().tolist())
    same = result.design.replace(method="paper", iterations=0, start_file=start)
    assert solve(same.replace(**allowed)).metrics["null_p95_db"] == approx(-40, abs=0.05)
    assert mended(replace(result, design=same)).metrics["meets_spec"] is True

    # The card is of the 95th percentile, so a depth that only the median reaches must fail.
    between = solve(same.replace(null_depth_db=round(np.mean(found), 2)))
    assert between.metrics["null_p50_db"] < between.design.null_depth_db
    assert [each.metric for each in between.missed()] == ["null_p95_db"]


def test_large_errors_that_are_allowed_do_keep_the_depth():
    design = small(iterations=5, null_depth_db=-5, amplitude_sigma_db=1)
    allowed_db = solve(design).metrics["max_amplitude_sigma_db"]
    assert allowed_db > 1
    assert -6.5 < solve(design.replace(amplitude_sigma_db=allowed_db)).metrics["null_p95_db"] <= -5
