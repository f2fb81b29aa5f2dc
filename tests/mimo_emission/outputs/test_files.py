"""Metrics and files, recomputed from the exported phases."""

import json
from functools import partial

import numpy as np
import pytest
import sigmf
from pytest import approx

from arraydash.mimo_emission import Design, Waveforms, solve
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.patterns import Pattern
from arraydash.results.csv_file import to_csv

from ..cases import case, exported, exported_phases, null, small
from ..literal import Literal

THETA_DEG = np.arange(-90, 91, 5)
SKEWED = Pattern.from_samples(THETA_DEG, 7 - ((THETA_DEG - 15) / 25) ** 2, "synthetic")


def random_design(seed):
    rng = np.random.default_rng(seed)
    low, left = rng.uniform(0.75, 1.15), rng.uniform(-0.9, 0.6)
    return small(
        method=("paper", "refined")[seed % 2],
        elements=int(rng.integers(5, 14)),
        time_bandwidth=rng.uniform(10, 20),
        oversampling=rng.uniform(3, 4),
        fractional_bandwidth=rng.uniform(0.25, 0.5),
        half_wave_freq_ratio=rng.uniform(0.9, 1.5),
        nulls=[null(low, low + 0.08, left, left + 0.2)],
        element_pattern_file=SKEWED if seed % 3 == 0 else None,
        evaluations=200,
        seed=seed,
    )


@pytest.mark.parametrize("seed", range(8))
def test_every_metric_is_that_of_the_exported_phases(seed):
    result = solve(random_design(seed))
    paper, phases, metrics = Literal(result.design), exported_phases(result), result.metrics
    assert metrics["cost_j"] == approx(paper.cost(paper.g(phases, paper.sines)))
    assert exported(result, "cost.csv")["cost_j"][-1] == approx(metrics["cost_j"], abs=1e-5)
    assert metrics["psl_db"] == approx(paper.psl_db(phases).max())
    errors_db = paper.level_db(phases, paper.sines) - paper.wanted_db
    assert metrics["level_error_db"] == approx(np.ptp(errors_db), abs=1e-6)
    assert metrics["frp_percent"] == approx(paper.frp_percent(phases), rel=5e-3)  # its own grid
    for key, spectrum in (("null", paper.spectrum), ("pcfm_null", paper.pcfm_spectrum)):
        # Two meshes that share their edges, but few other points.
        assert metrics[f"{key}_peak_db"] == approx(
            paper.null_db(partial(spectrum, phases)), abs=0.15
        )

    pattern, cuts = exported(result, "pattern.csv"), exported(result, "ambiguity.csv")
    assert pattern["sin_theta"][[0, -1]].tolist() == [-1, 1]
    levels_db = paper.level_db(phases, pattern["sin_theta"][::10])
    assert pattern["level_db"][::10] == approx(levels_db, abs=1e-3)
    for u in (-0.3, 0.3):
        betas, cut_db = (cuts[key][cuts["sin_theta"] == u] for key in ("sin_beta", "zero_delay_db"))
        wanted = paper.ambiguity(phases, u, betas)[0] / paper.ambiguity(phases, u, [u])[0]
        assert 10 ** (cut_db / 20) == approx(np.sqrt(wanted), abs=1e-5)


def test_the_deep_nulls_of_case_2_are_real():
    result = case(2, method="refined")
    paper = Literal(result.design)
    found_db = paper.null_db(partial(paper.pcfm_spectrum, exported_phases(result)))
    assert result.metrics["pcfm_null_peak_db"] == approx(found_db, abs=0.15)


def test_a_narrow_lobe_of_the_element_counts_in_a_null():
    lobed = Pattern.from_samples([-90, 17.3, 17.4, 17.5, 90], [-30, -30, 0, -30, -30], "synthetic")
    result = solve(
        small(element_pattern_file=lobed, nulls=[null(1.1, 1.3, 0.2, 0.4)], iterations=0)
    )
    paper, f = Literal(result.design), np.linspace(1.1, 1.3, 200)
    field = paper.field(paper.spectrum(exported_phases(result), f), f, np.sin(np.radians([17.4])))
    peak_db = 10 * np.log10(np.abs(field).max() ** 2 / 20)
    assert result.metrics["null_peak_db"] == approx(peak_db, abs=0.05)


def test_the_maps_show_the_equations():
    result = solve(small(element_pattern_file=SKEWED))
    paper, phases = Literal(result.design), exported_phases(result)
    shown = {name: figure["data"][0] for name, figure in PROBLEM.figures(result).items()}
    for name, spectrum in (("map", paper.pcfm_spectrum), ("samples", paper.spectrum)):
        theta, ghz, level_db = (shown[name][key] for key in "xyz")
        u, f = np.sin(np.radians(theta)), ghz / 3
        field = paper.field(spectrum(phases, f), f, u) / np.sqrt(40 * 4 / 8)
        assert 10 ** (level_db / 20) == approx(np.abs(field), abs=1e-4)

    phi, ghz, level_db = (shown["electrical"][key] for key in "xyz")
    field = (
        paper.pcfm_spectrum(phases, ghz / 3) @ np.exp(1j * np.outer(range(8), np.radians(phi))) / 8
    )
    assert 10 ** (level_db / 20) == approx(np.abs(field) / np.sqrt(20), abs=1e-4)

    *angles, level_db = (shown["cross-correlation"][key] for key in "xyz")
    u, betas = np.sin(np.radians(angles))
    peaks = np.transpose(
        [paper.ambiguity(phases, x, betas, range(80)).max(axis=0) for x in u[::20]]
    )
    offset_db = level_db[:, ::20] - 10 * np.log10(peaks)
    assert np.ptp(offset_db) < 0.01

    theta, delays_us, level_db = (shown["autocorrelation-map"][key] for key in "xyz")
    u, delays = np.sin(np.radians(theta)), delays_us * 1200 / 10  # B is 1200 MHz, and BT is 10
    r = np.abs(np.exp(1j * np.outer(40 * delays, paper.w(paper.f))) @ abs(paper.g(phases, u)) ** 2)
    assert 10 ** (level_db / 20) == approx(r / r.max(axis=0), abs=1e-4)


def test_one_focused_beam_is_0_db_and_a_tone_has_its_frequency():
    tone = Waveforms(elements=8, phase_deg=np.tile(36.0 * np.arange(40), 8).tolist())
    design = small(beams=[{"sin_theta": 0}], iterations=0, start_file=tone, frequency_ghz=10)
    result = solve(design)
    assert result.metrics["peak_level_db"] == approx(0, abs=1e-9)
    assert result.metrics["spacing_mm"] == approx(299.792458 / 12 / 2)
    assert result.metrics["pulse_us"] == approx(39 / 16e3)
    assert exported(result, "chips.csv")["frequency_ghz"] == approx(11.6)
    assert PROBLEM.plots["frequency"].draw(result)["data"][0]["y"] == approx(11.6)
    assert exported(result, "build.csv")["mean_frequency_ghz"] == approx(11.6)
    assert exported(result, "build.csv")["rms_deviation_mhz"] == approx(0, abs=1e-6)
    assert exported(result, "nulls.csv")["frequency_min_ghz"] == approx([11, 7])
    assert exported(result, "cost.csv")["cost_j"] == approx([result.metrics["cost_j"]], abs=1e-5)


def test_a_uniform_beam_has_its_width_and_side_lobes_and_a_second_beam_is_none():
    tone = Waveforms(elements=20, phase_deg=[0] * 800)
    stated = {"elements": 20, "fractional_bandwidth": 0.01, "spacing_wl": 0.5, "nulls": []}
    result = solve(small(**stated, beams=[{"sin_theta": 0}], iterations=0, start_file=tone))
    assert result.metrics["beamwidth_deg"] == approx(np.degrees(0.886 / 10), abs=0.02)
    assert result.metrics["peak_sidelobe_db"] == approx(-13.2, abs=0.05)
    assert result.metrics["total_directivity_dbi"] == approx(10 * np.log10(20), abs=0.01)
    assert case(1).metrics["peak_sidelobe_db"] < -8  # the other beams are at −3 dB


@pytest.mark.parametrize("method", ["paper", "refined"])
def test_a_measured_element_is_compensated(method):
    beams = [{"sin_theta": -0.7}, {"sin_theta": 0.2, "level_db": 2}]
    result = solve(Design(method=method, beams=beams, elements=16, element_pattern_file=SKEWED))
    first, second = Literal(result.design).level_db(exported_phases(result), [-0.7, 0.2])
    assert second - first == approx(2, abs=0.1)  # the element alone would make it 7.6 dB


def test_exported_waveforms_are_analysed_as_they_were(tmp_path):
    result = solve(small())
    (tmp_path / "waveforms.csv").write_bytes(to_csv(result.table("waveforms.csv")))
    again = solve(
        small(iterations=0, seed=9, start_file=Waveforms.load(tmp_path / "waveforms.csv"))
    )
    assert again.metrics == approx(result.metrics)
    assert solve(small()).metrics == result.metrics != solve(small(seed=1)).metrics


@pytest.mark.parametrize("shaping", ["rectangular", "raised-cosine"])
def test_the_recording_is_valid_sigmf_of_constant_modulus(shaping, tmp_path):
    result = solve(small(method="refined", shaping=shaping, iq_oversampling=15, frequency_ghz=2))
    result.save(tmp_path)
    recording = sigmf.fromfile(tmp_path / "waveforms.sigmf-meta")  # which checks the hash
    recording.validate()
    iq = recording.read_samples().T
    assert iq.shape == (8, 39 * 15)
    assert np.abs(iq) == approx(1, abs=1e-6)
    assert recording.get_global_field("core:sample_rate") == approx(2e9 * 1.6 * 15)
    assert recording.get_captures()[0]["core:frequency"] == 2e9

    phases, paper = exported_phases(result), Literal(result.design)
    halfway = phases[:, :-1] + np.angle(np.exp(1j * np.diff(phases))) / 2
    assert iq[:, 7::15] == approx(np.exp(1j * halfway), abs=1e-6)
    times = np.arange(39 * 15) / 15
    found_db = paper.null_db(lambda f: np.exp(-1j * np.outer(paper.w(f), times)) @ iq.T / 15)
    assert result.metrics["iq_null_peak_db"] == approx(found_db, abs=0.15)


def test_a_recording_that_would_alias_or_pass_1_thz_says_so():
    coarse = solve(small(method="refined", nulls=[null(1.2, 1.3, 0.2, 0.4)], iq_oversampling=1))
    assert any("Raise iq_oversampling" in text for text in coarse.warnings)
    fast = solve(small(frequency_ghz=140))
    metadata = json.loads(fast.files()["waveforms.sigmf-meta"]())
    assert metadata["global"]["core:sample_rate"] == approx(4 * 1.6 * 140e9)
    assert any("4 samples per chip" in text for text in fast.warnings)
