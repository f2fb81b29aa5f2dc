"""What users stored with format 1 still opens whole. The files in frozen/ must never change."""

import json
import tomllib
from pathlib import Path

import pytest

from arraydash import load_design, problems
from arraydash.workbench.share import from_link

FROZEN = Path(__file__).parent / "frozen" / "format-1"
SAVED = sorted(FROZEN.parent.glob("*/saved-*.toml"))
SECOND = FROZEN.parent / "2253654"
FIGURES = json.loads((SECOND / "metrics.json").read_text(encoding="utf-8"))
# That release gave the band's figures of a table's broadside beam alone, and not the worst beam's.
FIGURES["planar-array-beams"] |= {"squint_deg": 0.74, "band_sidelobe_db": -22.18}


def assert_holds(value, stored, where=""):
    """Everything stored is there. A later release may add keys."""
    if isinstance(stored, dict):
        for key, entry in stored.items():
            assert key in value, f"{where}.{key} is gone"
            assert_holds(value[key], entry, f"{where}.{key}")
    elif isinstance(stored, list):
        for found, entry in zip(value, stored, strict=True):
            assert_holds(found, entry, where)
    else:
        assert value == stored, where


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_saved_design_and_its_link(path):
    stored, design = tomllib.loads(path.read_text(encoding="utf-8")), load_design(path)
    assert (stored.pop("format"), stored.pop("problem")) == (1, design.problem)
    assert_holds(design.values(), stored)
    assert from_link(path.with_suffix(".link").read_text().strip()) == design


@pytest.mark.parametrize("name", FIGURES)
def test_a_saved_design_that_needs_no_search_keeps_its_figures(name):
    design = load_design(SECOND / f"saved-{name}.toml")
    metrics = problems.find(design.problem).solve(design).metrics
    assert {key: metrics[key] for key in FIGURES[name]} == pytest.approx(FIGURES[name], abs=0.01)


def test_every_problem_has_a_sample():
    assert {load_design(path).problem for path in SAVED} == set(problems.KEYS)


def test_an_exported_zip():
    assert load_design(FROZEN / "export.zip") == load_design(FROZEN / "saved-shaped-beam.toml")


def test_a_design_that_names_a_file_and_its_choices():
    element = load_design(FROZEN / "typed.toml").element_pattern_file
    assert element.theta_deg == (-90, -45, 0, 45, 90)
    assert element.gain_db == (-12, -4, 0, -2, -9)


def test_an_exported_zip_with_embedded_patterns():
    saved = load_design(SECOND / "saved-shaped-beam-embedded.toml")
    assert load_design(SECOND / "export.zip") == saved
