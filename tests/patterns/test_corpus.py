"""Real exports, against the peaks that were found in them independently."""

import csv
import json

import pytest
from pytest import approx

from arraydash import Pattern

REFUSED = {
    "hfss_wide_phase_only.csv": "phase but no level",
    "hfss_long_scattering_not_a_pattern.csv": "scattered fields",
    "horn_gain_vs_frequency_not_a_pattern.xlsx": "against frequency",
    "measured_patch_array_linear.dat": "--scale",
    "script_horn_bare_matrix.csv": "--axes",
}


def test_every_sample_has_its_format_and_peak(corpus, cli):
    with (corpus / "expected.csv").open(encoding="utf-8") as listing:
        samples = [row for row in csv.DictReader(listing) if row["file"] not in REFUSED]
    for sample in samples:
        summary = json.loads(cli("pattern", corpus / sample["file"], "--json").stdout)
        assert summary["format"] == sample["format"]
        if sample["peak_gain_db"]:
            assert summary["peak_gain_db"] == approx(float(sample["peak_gain_db"]), abs=0.01)


@pytest.mark.parametrize(("name", "why"), REFUSED.items())
def test_the_rest_are_refused_or_asked_about(corpus, cli, name, why):
    assert why in cli("pattern", corpus / name, exit_code=2).stderr


@pytest.mark.parametrize(
    ("name", "options", "peak_db"),
    [
        ("hfss_patch_3p5ghz.ffd", [], 6.62),
        ("measured_two_freq.ffd", [], 25.75),
        ("cst_source_10ghz.ffs", [], 15.48),
        ("measured_nsi_3150mhz.cut", [], 2.15),
        ("nsma_omni_791mhz.adf", [], 10),
        ("measured_patch_array_linear.dat", ["--scale=field"], 19.29),
    ],
)
def test_peaks_that_rest_on_a_convention(corpus, cli, name, options, peak_db):
    summary = json.loads(cli("pattern", corpus / name, "--json", *options).stdout)
    assert summary["peak_gain_db"] == approx(peak_db, abs=0.02)


def test_a_converter_s_wrong_unit_is_flagged(corpus):
    assert "ambiguous" in Pattern.load(corpus / "nsma_omni_791mhz.adf").warnings[0]


def test_a_downtilt_of_four_degrees(corpus):
    assert "at -4°" in Pattern.load(corpus / "msi_b800a065_tilt4.pln", plane="vertical").facts()[2]
