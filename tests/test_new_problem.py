"""The minimal problem of docs/architecture.md works, with nothing but the files shown there."""

import json
import re
import sys

import dash
import pytest

import arraydash
import layouts
from arraydash import problems
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part
from arraydash.workbench.share import from_link, to_link
from layouts.page import page

from . import reference
from .tables import read_csv

KEY = "uniform-line"
_FILE = re.compile(r"^```\w+ title=(\S+/\S+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture
def problem(tmp_path, monkeypatch):
    """The problem, written to a folder that both packages then search too."""
    for name, text in _FILE.findall((reference.DOCS / "architecture.md").read_text("utf-8")):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    for package in (arraydash, layouts):
        folders = [*package.__path__, str(tmp_path / package.__name__)]
        monkeypatch.setattr(package, "__path__", folders)
    monkeypatch.setattr(problems, "KEYS", (*problems.KEYS, KEY))
    yield problems.find(KEY)
    for name in [name for name in sys.modules if ".uniform_line" in name]:
        del sys.modules[name]


def test_it_solves_judges_and_draws(problem):
    result = problem.solve(problem.example())
    # The half-power points of sin(Nψ/2)/(N sin(ψ/2)) for N = 8 lie at ψ = ±0.3503.
    assert result.metrics == {"beamwidth_deg": pytest.approx(12.80, abs=0.02), "meets_spec": True}
    assert result.figure().data[0].name == "Pattern"
    assert from_link(to_link(result.design)) == result.design
    assert Problem.of(result.design) is problem

    missed = problem.solve(result.design.replace(elements=4))
    assert missed.metrics["meets_spec"] is False
    assert "misses ≤ 15°" in missed.warnings[0]


def test_the_command_line_runs_it(problem, cli, tmp_path):
    cli("run", problem.example_path(KEY), "--set", "elements=12", "--out", tmp_path / "out")
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["metrics"]["meets_spec"]
    assert read_csv(tmp_path / "out" / "build.csv")["position_wl"][-1] == 5.5


def test_its_page_has_a_control_for_each_key_and_its_main_plot(problem):
    dash.Dash(__name__)  # the page's links need an app's configuration
    layout = page(KEY)
    assert layout[part("input", "elements")].value == "8"
    assert getattr(layout["main-plot"], "data-plot") == "pattern"


def test_its_manual_page_is_started_for_it(problem):
    text = reference.page(problem)
    assert text.startswith("# Uniform linear array")
    assert "| `elements` | `8` | 2 to 64 |" in text
    assert "| `meets_spec` |" in text
